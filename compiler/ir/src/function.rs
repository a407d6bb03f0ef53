//! A function: its blocks, its values, and the tables that they point into.

use lathe_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::types::spelled_enum;
use crate::{
    Asm, AsmId, Block, Call, CallId, Effects, Incoming, IndexVec, Inst, Passing, PhiId, SlotId, SymbolId, Temperature,
    Terminator, Type, Value,
};

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: SymbolId,
    /// The symbol's name, for messages and for `-ffunction-sections`.
    pub name: Box<str>,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    /// Up to two results; the rest are `Void`.
    pub returns: [Type; 2],
    pub attributes: Attributes,
    /// The private symbols of the labels whose address is taken.
    pub labels: Vec<SymbolId>,
    pub blocks: IndexVec<Block, BasicBlock>,
    /// Every value ever made. An instruction exists only while a block lists it.
    pub nodes: IndexVec<Value, Node>,
    pub slots: IndexVec<SlotId, Slot>,
    pub calls: IndexVec<CallId, Call>,
    /// One entry for each predecessor.
    pub phis: IndexVec<PhiId, SmallVec<[Incoming; 2]>>,
    pub asms: IndexVec<AsmId, Asm>,
    /// Kept only for a debugger.
    pub inlined: Option<Box<crate::debug::Inlined>>,
    /// Equal constants are the same value.
    constants: FxHashMap<(Inst, Type), Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub ty: Type,
    pub passing: Passing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attributes {
    pub variadic: bool,
    pub entry: Entry,
    /// Calls `setjmp` or another function that returns twice, so its variables must stay in memory.
    pub calls_setjmp: bool,
    pub inlining: Inlining,
    pub temperature: Temperature,
    pub section: Option<Box<str>>,
    /// Zero leaves the choice to the back end.
    pub align: u32,
    pub extensions: crate::Extensions,
}

impl Default for Attributes {
    fn default() -> Attributes {
        Attributes {
            variadic: false,
            entry: Entry::Ordinary,
            calls_setjmp: false,
            inlining: Inlining::ByCost,
            temperature: Temperature::Normal,
            section: None,
            align: 0,
            extensions: crate::Extensions::empty(),
        }
    }
}

spelled_enum! {
    /// How a function is entered and left.
    Entry {
        Ordinary = "ordinary",
        /// Its `asm` statements are all its code.
        Naked = "naked",
        /// The processor calls it. It is passed the address of the interrupt's frame, and then any error code.
        Interrupt = "interrupt",
    }
}

spelled_enum! {
    Inlining {
        Never = "noinline",
        ByCost = "by_cost",
        /// Declared `inline`.
        Hinted = "inline",
        Always = "always_inline",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub inst: Inst,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct BasicBlock {
    pub insts: SmallVec<[Value; 8]>,
    pub terminator: Terminator,
    /// Where the terminator comes from.
    pub span: Span,
}

/// An object in the frame. It lives until the function returns.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub size: u32,
    pub align: u32,
    /// The name in the variable's declaration, or the expression that needs a temporary.
    pub span: Span,
}

impl Function {
    /// A function with an empty entry block and no parameters.
    pub fn new(symbol: SymbolId, name: impl Into<Box<str>>, span: Span) -> Function {
        let mut blocks = Vec::with_capacity(16);
        blocks.push(BasicBlock::default());
        Function {
            symbol,
            name: name.into(),
            span,
            parameters: Vec::new(),
            returns: [Type::Void; 2],
            attributes: Attributes::default(),
            labels: Vec::new(),
            blocks: blocks.into(),
            nodes: Vec::with_capacity(128).into(),
            slots: IndexVec::default(),
            calls: IndexVec::default(),
            phis: IndexVec::default(),
            asms: IndexVec::default(),
            inlined: None,
            constants: FxHashMap::with_capacity_and_hasher(28, Default::default()),
        }
    }

    #[inline]
    pub fn inst(&self, value: Value) -> Inst {
        self.nodes[value].inst
    }

    #[inline]
    pub fn ty(&self, value: Value) -> Type {
        self.nodes[value].ty
    }

    #[inline]
    pub fn as_int(&self, value: Value) -> Option<i64> {
        match self.nodes[value].inst {
            Inst::Int(number) => Some(number),
            _ => None,
        }
    }

    #[inline]
    pub fn is_constant(&self, value: Value) -> bool {
        self.nodes[value].inst.is_constant()
    }

    /// For a function that is to be kept while many others are made.
    pub fn release_spare_room(&mut self) {
        self.nodes.shrink_to_fit();
        self.blocks.shrink_to_fit();
        self.calls.shrink_to_fit();
        self.constants.shrink_to_fit();
    }

    /// Makes an instruction that is in no block yet.
    #[inline]
    pub fn create(&mut self, inst: Inst, ty: Type, span: Span) -> Value {
        self.nodes.add(Node { inst, ty, span })
    }

    pub fn constant(&mut self, inst: Inst, ty: Type) -> Value {
        let nodes = &mut self.nodes;
        *self.constants.entry((inst, ty)).or_insert_with(|| nodes.add(Node { inst, ty, span: Span::default() }))
    }

    #[inline]
    pub fn int(&mut self, ty: Type, number: i64) -> Value {
        self.constant(Inst::Int(ty.sign_extend(number)), ty)
    }

    /// Adds a slot and returns its address.
    pub fn add_slot(&mut self, slot: Slot) -> Value {
        let slot = self.slots.add(slot);
        self.create(Inst::Slot(slot), Type::POINTER, Span::default())
    }

    #[inline]
    pub fn add_block(&mut self) -> Block {
        self.blocks.add(BasicBlock::default())
    }

    /// Makes a phi that is in no block yet.
    pub fn create_phi(&mut self, ty: Type, incoming: SmallVec<[Incoming; 2]>, span: Span) -> Value {
        let phi = self.phis.add(incoming);
        self.create(Inst::Phi(phi), ty, span)
    }

    /// The phis that lead `block`.
    #[inline]
    pub fn phis_of(&self, block: Block) -> impl Iterator<Item = (Value, PhiId)> + '_ {
        self.blocks[block].insts.iter().map_while(|&value| match self.inst(value) {
            Inst::Phi(phi) => Some((value, phi)),
            _ => None,
        })
    }

    /// The entries of the phi `value`.
    #[inline]
    pub fn entries_mut(&mut self, value: Value) -> &mut SmallVec<[Incoming; 2]> {
        let Inst::Phi(phi) = self.inst(value) else { panic!("{value:?} is not a phi") };
        &mut self.phis[phi]
    }

    /// Makes a copy of an instruction, with the same operands, that is in no block yet.
    pub fn duplicate(&mut self, value: Value) -> Value {
        let Node { inst, ty, span } = self.nodes[value];
        let inst = match inst {
            Inst::Phi(phi) => Inst::Phi(self.phis.add(self.phis[phi].clone())),
            Inst::Call(call) => Inst::Call(self.calls.add(self.calls[call].clone())),
            Inst::Asm(asm) => Inst::Asm(self.asms.add(self.asms[asm].clone())),
            other => other,
        };
        self.create(inst, ty, span)
    }

    /// The value that `phi` takes when control comes from `predecessor`.
    pub fn incoming(&self, phi: PhiId, predecessor: Block) -> Value {
        let entry = self.phis[phi].iter().find(|entry| entry.block == predecessor);
        entry.expect("a phi has an entry for each predecessor").value
    }

    #[inline]
    pub fn for_each_operand(&self, value: Value, mut visit: impl FnMut(Value)) {
        match &self.nodes[value].inst {
            Inst::Phi(phi) => self.phis[*phi].iter().for_each(|entry| visit(entry.value)),
            Inst::Call(call) => {
                let call = &self.calls[*call];
                visit(call.callee);
                call.arguments.iter().for_each(|argument| visit(argument.value));
            }
            Inst::Asm(asm) => self.asms[*asm].operands.iter().filter_map(|operand| operand.input).for_each(visit),
            inst => inst.visit_inline_operands(|operand| visit(*operand)),
        }
    }

    #[inline]
    pub fn map_operands(&mut self, value: Value, mut map: impl FnMut(Value) -> Value) {
        let mut visit = |operand: &mut Value| *operand = map(*operand);
        match &mut self.nodes[value].inst {
            Inst::Phi(phi) => self.phis[*phi].iter_mut().for_each(|entry| visit(&mut entry.value)),
            Inst::Call(call) => {
                let call = &mut self.calls[*call];
                visit(&mut call.callee);
                call.arguments.iter_mut().for_each(|argument| visit(&mut argument.value));
            }
            Inst::Asm(asm) => {
                self.asms[*asm].operands.iter_mut().filter_map(|operand| operand.input.as_mut()).for_each(visit)
            }
            inst => inst.visit_inline_operands_mut(visit),
        }
    }

    /// Applies `map` to each address of a symbol, and to each thread-local variable's.
    pub fn map_symbols(&mut self, map: impl Fn(Inst) -> Inst) {
        let names_symbol = |inst: &Inst| matches!(inst, Inst::Symbol { .. } | Inst::ThreadLocal { .. });
        self.constants.retain(|(inst, _), _| !names_symbol(inst));
        self.nodes.iter_mut().filter(|node| names_symbol(&node.inst)).for_each(|node| node.inst = map(node.inst));
    }

    /// Whether the instruction must run even if nothing uses its value.
    #[inline]
    pub fn has_effect(&self, value: Value) -> bool {
        match self.inst(value) {
            Inst::Load { access, .. } => access.volatile,
            Inst::Call(call) => matches!(self.calls[call].effects, Effects::Anything | Effects::Waits),
            Inst::Store { .. }
            | Inst::Copy { .. }
            | Inst::Fill { .. }
            | Inst::Atomic { .. }
            | Inst::CompareSwap { .. }
            | Inst::Fence { .. }
            | Inst::RestoreStack { .. }
            | Inst::StartArguments { .. } => true,
            Inst::Asm(asm) => self.asms[asm].volatile || self.asms[asm].touches_memory(),
            _ => false,
        }
    }
}

impl Asm {
    pub fn touches_memory(&self) -> bool {
        self.clobbers.iter().any(|clobber| clobber == "memory")
            || self.operands.iter().any(|operand| operand.constraint == "m")
    }
}
