//! Instruction selection: from IR to machine forms on virtual registers.
//!
//! The function is walked backwards, so that uses are met before definitions. An instruction with no
//! effect is emitted only if a use has asked for its register. A pattern that absorbs an operand (an
//! address, a comparison, a load) just does not ask. Phis become parallel moves in the predecessors.

mod address;
mod arithmetic;
mod bits;
mod calls;
mod compare;
mod convert;
mod inline_asm;
mod lookup;
mod memory;
mod pairs;
mod switch;
mod template;
mod thread_local;
mod values;
mod vectors;
mod x87;

use lathe_assembler::items::Mnemonic;
use lathe_ir::analysis::{Dominators, FlowGraph, Frequencies, Loops};
use lathe_ir::{self as ir, Block, Extensions, Function, IndexVec, SlotId, Terminator, Type, Value};
use lathe_source::Diagnostic;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Goal;
use crate::abi::Arguments;
use crate::machine::*;
use crate::registers::*;

/// What only optimised code knows of its blocks.
pub(crate) struct Profile {
    dominators: Dominators,
    loops: Loops,
    frequencies: Frequencies,
    allows_tail_calls: bool,
}

impl Profile {
    pub fn new(function: &Function, graph: &FlowGraph) -> Profile {
        let dominators = Dominators::new(graph);
        let loops = Loops::new(graph, &dominators);
        let allows_tail_calls = calls::frame_is_private(function, graph);
        Profile { frequencies: Frequencies::new(function, graph, &loops), dominators, loops, allows_tail_calls }
    }
}

#[derive(Clone, Copy)]
struct ValueState {
    /// Set once a use has asked for it. For a `long double` it is an area of the frame.
    reg: Reg,
    block: Block,
    /// Two instructions have the same epoch if they are in one block, with no effect between them.
    epoch: u32,
    uses: u8,
    feeds_phi: bool,
    /// A later instruction has made it.
    is_adopted: bool,
}

struct Selector<'a> {
    function: &'a Function,
    graph: &'a FlowGraph,
    profile: Option<&'a Profile>,
    out: MachineFunction,
    values: IndexVec<Value, ValueState>,
    slots: IndexVec<SlotId, Option<AreaId>>,
    literals: FxHashMap<Literal, LiteralId>,
    /// Constants that a loop needs in registers, by the block before the loop that will make them.
    hoisted: FxHashMap<Block, Vec<Transfer>>,
    /// The moves that each predecessor owes to the phis of its successor.
    phi_entries: ir::analysis::Lists<Block, (Value, Value)>,
    /// Where a `long double` phi's predecessors leave its next value.
    phi_inboxes: FxHashMap<Value, AreaId>,
    parameters: Arguments,
    /// Where a variadic function keeps its argument registers.
    saved_arguments: Option<AreaId>,
    block: Block,
    /// Where in its block the instruction being selected stands.
    position: usize,
    epoch: u32,
    /// A switch has become a table of values, which may have left some of its cases unreachable.
    has_lookup: bool,
    /// The position of each successor of the block being selected.
    successor_positions: IndexVec<Block, u32>,
    options: &'a crate::Options,
    error: Option<Diagnostic>,
}

/// Each edge into a block with phis must come from a plain jump.
pub(crate) fn select(
    function: &Function,
    graph: &FlowGraph,
    profile: Option<&Profile>,
    options: &crate::Options,
) -> Result<MachineFunction, Diagnostic> {
    let mut selector = Selector::new(function, graph, profile, options);
    for &block in graph.order.iter().rev() {
        selector.select_block(block);
    }
    let Selector { mut out, error, slots, parameters, has_lookup, .. } = selector;
    if options.lines {
        let variables = slots.iter().zip(function.slots.iter());
        out.variables = variables.filter_map(|(area, slot)| Some(((*area)?, slot.span))).collect();
    }
    out.incoming_size = parameters.stack_size;
    out.insts.reverse();
    out.spans.reverse();
    out.find_blocks();
    if has_lookup {
        out.drop_unreachable_blocks();
    }
    if options.goal == Goal::Size {
        weigh_by_size(&mut out);
    }
    error.map_or(Ok(out), Err)
}

/// An instruction has the same size however often it runs, so frequencies should only settle what is nearly a tie.
fn weigh_by_size(function: &mut MachineFunction) {
    let flattened = |frequency: f32| frequency.sqrt().sqrt().sqrt();
    for block in function.blocks.iter_mut() {
        block.frequency = flattened(block.frequency);
        block.successors.iter_mut().for_each(|edge| edge.frequency = flattened(edge.frequency));
    }
}

impl<'a> Selector<'a> {
    fn new(
        function: &'a Function,
        graph: &'a FlowGraph,
        profile: Option<&'a Profile>,
        options: &'a crate::Options,
    ) -> Self {
        let unseen =
            ValueState { reg: Reg::NONE, block: Block::ENTRY, epoch: 0, uses: 0, feeds_phi: false, is_adopted: false };
        let mut values = IndexVec::filled(unseen, function.nodes.len());
        let mut phi_entries = Vec::new();
        let mut epoch = 0;
        for &block in &graph.order {
            epoch += 1;
            let body = &function.blocks[block];
            for &value in &body.insts {
                let state: &mut ValueState = &mut values[value];
                (state.block, state.epoch) = (block, epoch);
                epoch += u32::from(function.has_effect(value));
                function
                    .for_each_operand(value, |operand| values[operand].uses = values[operand].uses.saturating_add(1));
                if let ir::Inst::Phi(phi) = function.inst(value) {
                    for entry in &function.phis[phi] {
                        values[entry.value].feeds_phi = true;
                        phi_entries.push((entry.block, (value, entry.value)));
                    }
                }
            }
            body.terminator.operands().iter().for_each(|&it| values[it].uses = values[it].uses.saturating_add(1));
        }
        let mut out = MachineFunction::default();
        out.blocks.resize(function.blocks.len(), MachineBlock::default());
        out.insts.reserve(function.nodes.len() + 2 * graph.order.len());
        out.virtuals.reserve(function.nodes.len());
        out.stack_align = calls::stack_alignment(function);
        out.extensions = function.attributes.extensions;
        out.needs_frame_pointer = out.stack_align > 16;
        out.reserved = if options.limits.no_sse { RegisterSet::of(&[R10]) } else { RegisterSet::EMPTY };
        let saved_arguments = function.attributes.variadic.then(|| out.areas.add(calls::SAVED_ARGUMENTS));
        Selector {
            function,
            graph,
            profile,
            out,
            values,
            slots: IndexVec::filled(None, function.slots.len()),
            literals: FxHashMap::default(),
            hoisted: FxHashMap::default(),
            phi_entries: ir::analysis::Lists::group(function.blocks.len(), &phi_entries),
            phi_inboxes: FxHashMap::default(),
            parameters: Arguments::assign(function.parameters.iter().map(|it| (it.ty, it.passing))),
            saved_arguments,
            block: Block::ENTRY,
            position: 0,
            epoch: 0,
            has_lookup: false,
            successor_positions: IndexVec::filled(0, function.blocks.len()),
            options,
            error: None,
        }
    }

    #[inline]
    fn emit(&mut self, inst: Inst) {
        self.out.insts.push(inst);
    }

    #[inline]
    fn has(&self, extension: Extensions) -> bool {
        self.out.extensions.contains(extension)
    }

    /// Runs `select`, which emits forwards, in the midst of the backward walk.
    #[inline]
    fn forwards<T>(&mut self, select: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.out.insts.len();
        let result = select(self);
        self.out.insts[start..].reverse();
        result
    }

    /// Says where the instructions since the last such note come from.
    #[inline]
    fn note_origin(&mut self, span: lathe_source::Span) {
        if self.options.lines {
            self.out.spans.resize(self.out.insts.len(), span);
        }
    }

    fn select_block(&mut self, block: Block) {
        let function = self.function;
        let insts = &function.blocks[block].insts;
        self.block = block;
        self.epoch = insts.last().map_or(0, |&last| self.values[last].epoch + u32::from(function.has_effect(last)));
        self.connect_block();
        let remaining = self.forwards(Self::terminator);
        for hoisted in self.hoisted.remove(&block).unwrap_or_default() {
            self.emit(Inst::Move(hoisted));
        }
        self.note_origin(insts.get(remaining).map_or(function.blocks[block].span, |&last| function.nodes[last].span));
        for (position, &value) in insts[..remaining].iter().enumerate().rev() {
            if self.values[value].reg != Reg::NONE && !self.values[value].is_adopted
                || function.has_effect(value)
                || self.results_are_wanted(value, position)
            {
                (self.position, self.epoch) = (position, self.values[value].epoch);
                self.forwards(|selector| selector.instruction(value, &insts[position + 1..]));
                self.note_origin(function.nodes[value].span);
            }
        }
        if block == Block::ENTRY {
            self.forwards(Self::receive_parameters);
        }
        self.emit(Inst::Start(BlockId(block.0)));
        self.note_origin(if block == Block::ENTRY { function.span } else { lathe_source::Span::NONE });
    }

    /// Gives the machine block the frequency and the edges of the IR's.
    fn connect_block(&mut self) {
        let (block, frequencies) = (self.block, self.profile.map(|profile| &profile.frequencies));
        let machine = &mut self.out.blocks[BlockId(block.0)];
        machine.frequency = frequencies.map_or(1.0, |it| it.of(block));
        for (position, &target) in self.graph.successors(block).iter().enumerate() {
            self.successor_positions[target] = position as u32;
            let frequency = frequencies.map_or(1.0, |it| it.of_edge(block, position));
            machine.successors.push(Edge { target: BlockId(target.0), frequency });
        }
    }

    #[inline]
    fn results_are_wanted(&self, value: Value, position: usize) -> bool {
        matches!(self.function.inst(value), ir::Inst::Call(_) | ir::Inst::Asm(_))
            && self
                .results(&self.function.blocks[self.block].insts[position + 1..])
                .any(|it| self.values[it.1].reg != Reg::NONE)
    }

    /// The index and value of each `Result` that leads `following`.
    fn results<'b>(&self, following: &'b [Value]) -> impl Iterator<Item = (usize, Value)> + use<'a, 'b> {
        let function = self.function;
        following.iter().map_while(move |&value| match function.inst(value) {
            ir::Inst::Result { index, .. } => Some((index as usize, value)),
            _ => None,
        })
    }

    fn instruction(&mut self, value: Value, following: &[Value]) {
        use ir::Inst::*;
        let ty = self.function.ty(value);
        match self.function.inst(value) {
            Phi(_) if ty == Type::F80 => self.receive_x87_phi(value),
            Unary { op, operand } => self.unary(value, op, operand),
            Binary { op, left, right, .. } => self.binary(value, op, left, right),
            Packed { op, immediate, left, right } => self.packed(value, op, immediate, left, right),
            Ternary { op, first, second, third } => self.ternary(value, op, [first, second, third]),
            Compare { .. } => self.compare_to_register(value),
            Select { condition, if_true, if_false } => self.choose(value, condition, if_true, if_false),
            ThreadLocal { symbol, model } => self.thread_local(value, symbol, model),
            Load { address, offset, .. } => self.load(value, address, offset),
            Store { address, offset, value, access } => self.store(address, offset, value, access),
            Copy { to, from, size, .. } => self.copy(to, from, size),
            Fill { to, byte, size, .. } => self.fill(to, byte, size),
            Atomic { op, address, value: operand } => self.atomic(value, op, address, operand),
            CompareSwap { address, expected, new } => self.compare_swap(value, address, expected, new),
            Fence { processor: true } => self.plain(Mnemonic::Mfence, &[]),
            Call(call) => self.call(value, &self.function.calls[call], following),
            Asm(asm) => self.inline_asm(value, &self.function.asms[asm], following),
            Allocate { size, align } => {
                self.out.has_variables_in_memory = true;
                self.allocate(value, size, align)
            }
            SaveStack => self.read_frame_register(value, RSP),
            FrameAddress => self.read_frame_register(value, RBP),
            RestoreStack { saved } => self.restore_stack(saved),
            StartArguments { list } => self.start_arguments(list),
            // These get their values from another instruction's moves, or need no code.
            _ => {}
        }
    }

    /// Returns how many of the block's instructions are still to be selected: a tail call or `asm goto` takes the last.
    fn terminator(&mut self) -> usize {
        let body = &self.function.blocks[self.block];
        match &body.terminator {
            Terminator::Branch { condition, if_true, if_false, .. } if if_true != if_false => {
                let flag = self.flags(*condition);
                self.emit(Inst::Branch(flag));
            }
            Terminator::Jump(_) | Terminator::Branch { .. } => {
                self.feed_phis();
                self.emit(Inst::Jump);
            }
            Terminator::Switch { value, cases, default } => self.switch(*value, cases, *default),
            Terminator::IndirectJump { labels, .. } if labels.is_empty() => self.emit(Inst::Trap),
            Terminator::IndirectJump { address, labels } => {
                self.out.labels = labels.iter().map(|it| (it.symbol, self.successor_positions[it.target])).collect();
                let address = self.register_or_memory(*address);
                self.emit(Inst::JumpIndirect { address, table: None });
            }
            Terminator::AsmGoto { .. } => {
                let last = body.insts.len() - 1;
                self.epoch = self.values[body.insts[last]].epoch;
                self.instruction(body.insts[last], &[]);
                return last;
            }
            Terminator::Return(values) => return self.leave(values),
            Terminator::Trap => self.emit(Inst::Trap),
            Terminator::Unreachable => self.emit(Inst::Unreachable),
        }
        body.insts.len()
    }

    fn feed_phis(&mut self) {
        let mut transfers: SmallVec<[Transfer; 8]> = SmallVec::new();
        for position in 0..self.phi_entries[self.block].len() {
            let (phi, value) = self.phi_entries[self.block][position];
            if self.function.ty(phi) == Type::F80 {
                self.feed_x87_phi(phi, value);
            } else {
                let to = self.result(phi);
                transfers.push(Transfer { to, from: self.source(value), width: Width::of(self.function.ty(phi)) });
            }
        }
        if !transfers.is_empty() {
            let moves = self.out.parallel_move(transfers);
            self.emit(moves);
        }
    }

    /// Emits instructions that name their own registers, between the moves that they need.
    fn fixed_code(&mut self, before: &[Transfer], code: Code, clobbers: RegisterSet, after: &[Transfer]) {
        let body = Body::Code(self.out.code.add(code));
        self.fixed(before, body, clobbers, after);
    }

    fn fixed(&mut self, before: &[Transfer], body: Body, mut clobbers: RegisterSet, after: &[Transfer]) {
        let named = before.iter().map(|it| it.to).chain(after.iter().map(|it| it.from));
        named.filter_map(Reg::as_physical).for_each(|register| clobbers.insert(register));
        clobbers.remove(RSP);
        let (before, after) =
            (self.out.add_transfers(before.iter().copied()), self.out.add_transfers(after.iter().copied()));
        self.emit(Inst::Fixed { before, body, clobbers, after });
    }

    /// Emits one instruction that touches no allocated register.
    fn plain(&mut self, mnemonic: Mnemonic, operands: &[lathe_assembler::items::Operand]) {
        let code = Code::Instructions([crate::emit::instruction(mnemonic, 0, operands)].into());
        self.fixed_code(&[], code, RegisterSet::EMPTY, &[]);
    }
}
