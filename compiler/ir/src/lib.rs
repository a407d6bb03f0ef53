//! The intermediate representation: one SSA form, shared by the front end, the optimiser and the back end.
//!
//! A translation unit is a [`Symbols`] table and a sequence of [`Definition`]s. A [`Function`] is a
//! flow graph of basic blocks. Each instruction is also the [`Value`] that it computes. Constants and
//! addresses of slots and symbols are values too, but stand in no block, so they can be used anywhere.
//!
//! IR is built through a [`Builder`] or parsed by [`text`], and comes out checked by [`verify()`] or printed again. Start
//! reading at `instruction.rs`.
//!
//! # What a front end emits
//!
//! - Variables are [`Slot`]s, read and written by loads and stores; the optimiser promotes them. A value
//!   must dominate its uses, so whatever must survive a jump to a label (a VLA's size) goes in a slot.
//! - Pointers are `I64`. Arithmetic that stays inside one object is [`BinaryOp::PtrAdd`], and the constant
//!   offset of a member goes in the load or store.
//! - Aggregates are not values. They move by [`Inst::Copy`], and through calls as the scalars or memory
//!   that the ABI classifies them into (see [`Passing`]). A result in memory is a hidden first parameter,
//!   which the callee also returns. Arguments and results narrower than `I32` are extended by the side
//!   that sends them, and truncated by the side that receives them.
//! - Both operands of a binary operation or comparison have one type, but a shift count is any integer.
//! - Blocks that cannot be reached are allowed, and are never compiled.

pub mod analysis;
mod builder;
pub mod debug;
mod edit;
mod extensions;
mod function;
mod index;
mod instruction;
mod module;
mod packed;
mod terminator;
pub mod text;
mod types;
mod verify;

pub use builder::Builder;
pub use extensions::{ExtensionChoice, Extensions};
pub use function::{Attributes, BasicBlock, Entry, Function, Inlining, Node, Parameter, Slot};
pub use index::{AsmId, Block, CallId, Index, IndexVec, PhiId, SlotId, SymbolId, Value};
pub use instruction::{
    Access, AliasClass, Argument, Asm, AsmOperand, AtomicOp, BinaryOp, Call, Condition, Effects, Incoming, Inst,
    Overflow, Passing, Reach, Temperature, ThreadModel, UnaryOp,
};
pub use module::{Data, Definition, Helper, Linkage, Module, Relocation, Storage, Symbol, Symbols, Visibility};
pub use packed::{PackedOp, Shape};
pub use terminator::{Case, Label, Likelihood, Terminator};
pub use types::Type;
pub use verify::verify;
