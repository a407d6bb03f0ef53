//! Machine code before it is final: the forms that selection makes, allocation rewrites and emission prints.
//!
//! Instructions have three addresses; emission adds the move that x86's two need, if the allocator did not
//! make it unnecessary. Whatever needs particular registers (calls, inline assembly, phis) is one
//! [`Inst::Fixed`], with parallel moves in and out, so no physical register is live between instructions.

mod operands;

use std::ops::Range;

use lathe_assembler::items::{Instruction, Mnemonic, Modifier};
use lathe_ir::{IndexVec, SymbolId, index_type};
use lathe_source::Span;
use smallvec::SmallVec;

use crate::conditions::Flag;
use crate::registers::*;
pub(crate) use operands::{Accepts, Timing};

index_type!(pub(crate) BlockId, "block");
index_type!(pub(crate) TableId, "table");
index_type!(pub(crate) LiteralId, "literal");
index_type!(pub(crate) CodeId, "code");

#[derive(Clone, Default)]
pub(crate) struct MachineFunction {
    /// Each block is a run of these: an [`Inst::Start`], the body and one terminator.
    pub insts: Vec<Inst>,
    /// Where each instruction comes from. Empty unless lines are wanted.
    pub spans: Vec<Span>,
    pub blocks: IndexVec<BlockId, MachineBlock>,
    /// The blocks that have instructions, as they stand in `insts`. The first is the entry.
    pub order: Vec<BlockId>,
    pub virtuals: IndexVec<Virtual, VirtualInfo>,
    pub transfers: Vec<Transfer>,
    pub constants: IndexVec<ConstantId, Constant>,
    pub areas: IndexVec<AreaId, Area>,
    /// The areas that hold slots, and where those are declared. Also only with lines.
    pub variables: Vec<(AreaId, Span)>,
    pub incoming_size: u32,
    pub literals: IndexVec<LiteralId, Literal>,
    pub tables: IndexVec<TableId, Table>,
    /// Each label of a computed `goto`, and its position among the successors of the block that jumps.
    pub labels: Vec<(SymbolId, u32)>,
    pub code: IndexVec<CodeId, Code>,
    /// Room for the stack arguments of calls, at the bottom of the frame.
    pub outgoing_size: u32,
    /// What the stack pointer must be a multiple of at a call: 16, or more for the sake of an argument.
    pub stack_align: u32,
    pub needs_frame_pointer: bool,
    pub has_variables_in_memory: bool,
    /// An `asm` statement that changes `rbp`.
    pub asm_with_rbp: Option<Span>,
    /// Something may write below the stack pointer, or needs it aligned.
    pub calls: bool,
    pub extensions: lathe_ir::Extensions,
    pub used_registers: RegisterSet,
    /// What is kept as a scratch register when the usual one may not be used.
    pub reserved: RegisterSet,
    /// Set if the frame is not made until an [`Inst::EnterFrame`]: the first virtual register of the code before that.
    pub frameless: Option<Virtual>,
}

#[derive(Clone, Debug)]
pub(crate) enum Table {
    /// Each entry is a position among the successors of the block that jumps.
    Jumps(Vec<u32>),
    Numbers {
        bytes: Vec<u8>,
        size: u8,
    },
    /// Each entry is the distance from the table to a symbol and an offset.
    Symbols(Vec<(SymbolId, i32)>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MachineBlock {
    pub insts: Range<u32>,
    /// Terminators name their targets by position here, so an edge can be moved in constant time.
    pub successors: SmallVec<[Edge; 2]>,
    pub frequency: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub target: BlockId,
    pub frequency: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct VirtualInfo {
    pub width: Width,
    /// What it always holds, if that is a constant: it is then made again, never spilled.
    pub constant: Option<ConstantId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    Int(i64),
    ZeroVector,
    AddressOf(Address),
    /// The `size` bytes at an address whose content never changes.
    Memory {
        address: Address,
        size: u8,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub size: u32,
    pub align: u32,
}

/// Read-only bytes that the code refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub bits: u128,
    pub size: u8,
}

/// `anchor + base + index * scale + displacement`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub anchor: Anchor,
    pub base: Reg,
    pub index: Reg,
    pub scale: u8,
    pub displacement: i32,
}

/// An anchor in the frame takes the place of the base. One outside it allows no registers at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    None,
    Area(AreaId),
    IncomingArguments,
    OutgoingArguments,
    /// The first byte above the outgoing arguments, where dynamic allocations start.
    DynamicArea,
    Symbol(SymbolId, Modifier),
    Literal(LiteralId),
    Table(TableId),
    /// The thread's control block, which starts with its own address.
    Thread,
}

impl Address {
    #[inline]
    pub fn at(anchor: Anchor, displacement: i32) -> Address {
        Address { anchor, base: Reg::NONE, index: Reg::NONE, scale: 1, displacement }
    }

    #[inline]
    pub fn based(base: impl Into<Reg>, displacement: i32) -> Address {
        Address { base: base.into(), ..Address::at(Anchor::None, displacement) }
    }

    #[inline]
    pub fn plus(self, offset: u32) -> Address {
        Address { displacement: self.displacement + offset as i32, ..self }
    }

    pub fn has_registers(&self) -> bool {
        self.base != Reg::NONE || self.index != Reg::NONE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Reg(Reg),
    Immediate(i32),
    Memory(Address),
}

/// An operand that stands beside one that may be memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Simple {
    Reg(Reg),
    Immediate(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transfer {
    pub to: Reg,
    pub from: Reg,
    pub width: Width,
}

/// An instruction's name, and the bytes that it works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Op {
    pub mnemonic: Mnemonic,
    pub size: u8,
}

#[inline]
pub(crate) fn op(mnemonic: Mnemonic, size: u8) -> Op {
    Op { mnemonic, size }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transfers {
    pub start: u32,
    pub end: u32,
}

impl Transfers {
    pub const NONE: Transfers = Transfers { start: 0, end: 0 };

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inst {
    Start(BlockId),
    Move(Transfer),
    /// `to = op(from)`: loads, extensions, conversions, `lea`. `op.size` is the size of `to`.
    Unary {
        op: Op,
        from_size: u8,
        to: Reg,
        from: Operand,
    },
    /// `to = op(from)` for `neg`, `not` and `bswap`, which have one operand.
    InPlace {
        op: Op,
        to: Reg,
        from: Reg,
    },
    /// `to = left op right`, shifts by constants included.
    Binary {
        op: Op,
        to: Reg,
        left: Reg,
        right: Operand,
    },
    /// The same for `add` and `sub` whose carry is needed, and for `adc` and `sbb`, which take it in.
    Carry {
        op: Op,
        to: Reg,
        left: Reg,
        right: Operand,
    },
    /// An SSE instruction on registers alone, or `shrd`. `left`, which is moved to `to` first, or `right` may be absent.
    /// `op.size` is that of a general register among the operands.
    Packed {
        op: Op,
        immediate: Option<u8>,
        to: Reg,
        left: Reg,
        right: Reg,
    },
    /// An instruction of AVX or BMI that writes `to` from up to three other registers, each of its size in `sizes`.
    Vex {
        op: Op,
        immediate: Option<u8>,
        to: Reg,
        sources: [Reg; 3],
        sizes: [u8; 3],
    },
    /// `first * second + third` and its like. `op` is the form that overwrites `first`.
    Fused {
        op: Op,
        /// It computes one lane, and the others are those of `first`.
        is_scalar: bool,
        to: Reg,
        sources: [Reg; 3],
    },
    /// A shift by a count that goes in `cl`.
    Shift {
        op: Op,
        to: Reg,
        from: Reg,
        count: Reg,
    },
    /// A division, or a multiplication to double width: `low` comes from `rax` and `high` from `rdx`.
    Wide {
        op: Op,
        low: Reg,
        high: Reg,
        left: Reg,
        right: Reg,
    },
    /// A store, or an update of memory.
    Store {
        op: Op,
        address: Address,
        from: Simple,
    },
    /// `cmp` or `test`.
    Compare {
        op: Op,
        left: Operand,
        right: Simple,
    },
    /// A comparison whose left side must be a register: `bt`, or one of floats.
    CompareRegisters {
        op: Op,
        left: Reg,
        right: Operand,
    },
    /// `to` is 1 if the flag is set, and 0 if not.
    Set {
        flag: Flag,
        to: Reg,
    },
    Choose {
        flag: Flag,
        width: Width,
        to: Reg,
        if_set: Reg,
        if_clear: Reg,
    },
    /// An instruction whose one operand is memory, as most of the x87's.
    OnMemory {
        op: Op,
        address: Address,
    },
    /// Moves `before` at once, runs `body`, which may change `clobbers`, and moves `after` at once.
    /// An `asm goto` is one of these that ends its block, and falls through to the first successor.
    Fixed {
        before: Transfers,
        body: Body,
        clobbers: RegisterSet,
        after: Transfers,
    },

    /// The prologue, in a function that does not need it on every path. The moves after it stay moves.
    EnterFrame,
    Jump,
    /// Goes to the first successor if the flag is set, and to the second if not.
    Branch(Flag),
    /// Goes to an address from a jump table, or else to one of the function's `labels`.
    JumpIndirect {
        address: Operand,
        table: Option<TableId>,
    },
    /// Leaves the function by returning, or by jumping to `tail_call`.
    Leave {
        before: Transfers,
        tail_call: Option<Callee>,
    },
    Trap,
    Unreachable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Body {
    Nothing,
    Call(Callee),
    Code(CodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Symbol(SymbolId),
    /// The address is in `r11`, or in memory at this distance from it.
    Indirect(Option<i32>),
}

#[derive(Clone, Debug)]
pub(crate) enum Code {
    Instructions(SmallVec<[Instruction; 1]>),
    Template(Vec<TemplatePart>, Span),
}

/// A part of an inline assembly statement, after its operands have their registers.
#[derive(Clone, Debug)]
pub(crate) enum TemplatePart {
    Text(String),
    Symbol(SymbolId),
    /// One with no virtual registers.
    Address(Address),
    Successor(u32),
    UniqueNumber,
}

impl MachineFunction {
    pub fn add_transfers(&mut self, transfers: impl IntoIterator<Item = Transfer>) -> Transfers {
        let start = self.transfers.len() as u32;
        self.transfers.extend(transfers);
        Transfers { start, end: self.transfers.len() as u32 }
    }

    /// One instruction that does these moves at once.
    pub fn parallel_move(&mut self, transfers: impl IntoIterator<Item = Transfer>) -> Inst {
        let before = self.add_transfers(transfers);
        Inst::Fixed { before, body: Body::Nothing, clobbers: RegisterSet::EMPTY, after: Transfers::NONE }
    }

    pub fn add_spill_area(&mut self, width: Width) -> AreaId {
        self.areas.add(Area { size: width.spill_size(), align: width.spill_size().min(16) })
    }

    /// Sets `order` and the blocks' ranges from the [`Inst::Start`] markers.
    pub fn find_blocks(&mut self) {
        self.order.clear();
        for (position, inst) in (0..).zip(&self.insts) {
            if let Inst::Start(block) = *inst {
                if let Some(&previous) = self.order.last() {
                    self.blocks[previous].insts.end = position;
                }
                self.blocks[block].insts = position..self.insts.len() as u32;
                self.order.push(block);
            }
        }
    }

    pub fn drop_unreachable_blocks(&mut self) {
        let mut is_reached = IndexVec::filled(false, self.blocks.len());
        let mut pending = vec![self.order[0]];
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_reached[block], true) {
                pending.extend(self.blocks[block].successors.iter().map(|edge| edge.target));
            }
        }
        let mut length = 0;
        for &block in self.order.iter().filter(|&&block| is_reached[block]) {
            let kept = self.blocks[block].insts.start as usize..self.blocks[block].insts.end as usize;
            self.insts.copy_within(kept.clone(), length);
            if !self.spans.is_empty() {
                self.spans.copy_within(kept.clone(), length);
            }
            length += kept.len();
        }
        self.insts.truncate(length);
        self.spans.truncate(length);
        self.find_blocks();
    }

    /// The instructions after the block's marker.
    #[inline]
    pub fn body(&self, block: BlockId) -> &[Inst] {
        let range = &self.blocks[block].insts;
        &self.insts[range.start as usize + 1..range.end as usize]
    }

    pub fn allocatable(&self) -> RegisterSet {
        let reserved = if self.needs_frame_pointer { RegisterSet::of(&[RBP]) } else { RegisterSet::EMPTY };
        (RegisterSet::GENERAL | RegisterSet::VECTOR) - reserved - self.reserved
    }
}
