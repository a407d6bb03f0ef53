//! Selects both sides of the calling convention: calls, parameters, returns and variable arguments.

use lathe_ir::{Call, Passing};

use super::memory::store_op;
use super::*;
use crate::abi::{INTEGER_ARGUMENTS, Location, VECTOR_ARGUMENTS, result_registers};

/// ABI 3.5.7: the register save area has the six integer registers, then the eight vector registers.
pub(super) const SAVED_ARGUMENTS: Area = Area { size: 176, align: 16 };
const SAVED_VECTORS: i32 = 48;

type Moves = SmallVec<[Transfer; 8]>;

impl Selector<'_> {
    fn arguments_of(&self, call: &Call) -> Arguments {
        Arguments::assign(call.arguments.iter().map(|it| (self.function.ty(it.value), it.passing)))
    }

    /// Stores the stack arguments, and returns the moves for the others.
    fn pass_arguments(&mut self, call: &Call, arguments: &Arguments) -> (Moves, Callee) {
        self.out.outgoing_size = self.out.outgoing_size.max(arguments.stack_size);
        let mut moves = Moves::new();
        for (argument, &location) in call.arguments.iter().zip(&arguments.locations) {
            match (location, argument.passing) {
                (Location::Register(register), _) => moves.push(self.pass(argument.value, register)),
                (Location::Stack(offset), Passing::Memory { size, .. }) => {
                    let from = self.address(argument.value, 0);
                    self.copy_block(Address::at(Anchor::OutgoingArguments, offset), from, size);
                }
                (Location::Stack(offset), _) => {
                    self.store_at(Address::at(Anchor::OutgoingArguments, offset), argument.value)
                }
            }
        }
        if call.variadic {
            let from = self.constant(Constant::Int(arguments.vectors.into()));
            moves.push(Transfer { to: RAX.into(), from, width: Width::Int32 });
        }
        if let ir::Inst::Symbol { symbol, offset: 0, .. } = self.function.inst(call.callee) {
            return (moves, Callee::Symbol(symbol));
        }
        let loaded = self.foldable_load(call.callee).filter(|&(address, _)| !self.function.is_constant(address));
        moves.push(self.pass(loaded.map_or(call.callee, |it| it.0), R11));
        (moves, Callee::Indirect(loaded.map(|it| it.1)))
    }

    pub(super) fn call(&mut self, value: Value, call: &Call, following: &[Value]) {
        self.out.calls = true;
        let (before, callee) = self.pass_arguments(call, &self.arguments_of(call));
        let results = [Some(value), self.results(following).next().map(|result| result.1)];
        let results = results.map(|result| result.filter(|&it| self.values[it].reg != Reg::NONE));
        let mut after = Moves::new();
        for (result, register) in results.into_iter().zip(result_registers(call.returns)) {
            if let (Some(result), Some(register)) = (result, register) {
                after.push(self.receive(result, register));
            }
        }
        self.fixed(&before, Body::Call(callee), RegisterSet::CALLER_SAVED, &after);
        for (result, _) in results.into_iter().zip(call.returns).filter(|(_, ty)| *ty == Type::F80) {
            self.x87_pop(result);
        }
    }

    /// Returns how many of the block's instructions are still to be selected.
    pub(super) fn leave(&mut self, values: &[Value]) -> usize {
        let insts = &self.function.blocks[self.block].insts;
        if let Some((position, call)) = self.tail_call(values) {
            self.epoch = self.values[insts[position]].epoch;
            let call = &self.function.calls[call];
            let (before, callee) = self.pass_arguments(call, &self.arguments_of(call));
            let before = self.out.add_transfers(before);
            self.emit(Inst::Leave { before, tail_call: Some(callee) });
            return position;
        }
        let mut before = Moves::new();
        for (&value, register) in values.iter().zip(result_registers(self.function.returns)).rev() {
            match register {
                Some(register) => before.push(self.pass(value, register)),
                None => self.x87_push(value),
            }
        }
        let before = self.out.add_transfers(before);
        self.emit(Inst::Leave { before, tail_call: None });
        insts.len()
    }

    /// The call that ends this block, if the frame can be given up before it.
    fn tail_call(&self, returned: &[Value]) -> Option<(usize, ir::CallId)> {
        let function = self.function;
        self.profile.filter(|profile| profile.allows_tail_calls)?;
        let insts = &function.blocks[self.block].insts;
        let position = insts.iter().rposition(|&it| !matches!(function.inst(it), ir::Inst::Result { .. }))?;
        let ir::Inst::Call(id) = function.inst(insts[position]) else { return None };
        let call = &function.calls[id];
        let passes_results_on = match returned {
            [] => call.returns[0] != Type::F80,
            _ => returned == &insts[position..] && call.returns == function.returns,
        };
        (passes_results_on && self.arguments_of(call).stack_size == 0).then_some((position, id))
    }

    /// The function's first instruction, which takes every register argument at once.
    pub(super) fn receive_parameters(&mut self) {
        let function = self.function;
        let mut moves = Moves::new();
        let mut on_stack: SmallVec<[(Value, Passing, Address); 4]> = SmallVec::new();
        for &value in &function.blocks[Block::ENTRY].insts {
            let ir::Inst::Parameter(index) = function.inst(value) else { break };
            match self.parameters.locations[index as usize] {
                _ if self.values[value].reg == Reg::NONE => {}
                Location::Register(register) => moves.push(self.receive(value, register)),
                Location::Stack(offset) => on_stack.push((
                    value,
                    function.parameters[index as usize].passing,
                    Address::at(Anchor::IncomingArguments, offset),
                )),
            }
        }
        self.save_unnamed_arguments();
        self.fixed(&[], Body::Nothing, RegisterSet::EMPTY, &moves);
        for (value, passing, address) in on_stack {
            let to = self.result(value);
            match (passing, function.ty(value)) {
                (Passing::Memory { .. }, _) => self.load_address(to, 8, address),
                (_, Type::F80) => self.x87_load(value, address),
                (_, ty) => self.load_into(to, ty, address),
            }
        }
    }

    fn save_unnamed_arguments(&mut self) {
        let Some(area) = self.saved_arguments else { return };
        let integers =
            (0..).zip(INTEGER_ARGUMENTS).skip(self.parameters.integers.into()).map(|(at, it)| (it, 8 * at, Type::I64));
        let vectors = (self.parameters.vectors..if self.options.limits.no_sse { 0 } else { VECTOR_ARGUMENTS })
            .map(|number| (Physical::xmm(number), SAVED_VECTORS + 16 * i32::from(number), Type::V128));
        for (register, offset, ty) in integers.chain(vectors) {
            let address = Address::at(Anchor::Area(area), offset);
            self.emit(Inst::Store { op: store_op(ty), address, from: Simple::Reg(register.into()) });
        }
    }

    /// ABI 3.5.7: `gp_offset`, `fp_offset`, `overflow_arg_area` and `reg_save_area`.
    pub(super) fn start_arguments(&mut self, list: Value) {
        let list = self.address(list, 0);
        let offsets =
            [8 * i32::from(self.parameters.integers), SAVED_VECTORS + 16 * i32::from(self.parameters.vectors)];
        for (field, offset) in [0, 4].into_iter().zip(offsets) {
            self.emit(Inst::Store {
                op: store_op(Type::I32),
                address: list.plus(field),
                from: Simple::Immediate(offset),
            });
        }
        let overflow = Address::at(Anchor::IncomingArguments, self.parameters.stack_size as i32);
        let saved = self.saved_arguments.map(|area| (16, Address::at(Anchor::Area(area), 0)));
        for (field, pointer) in [(8, overflow)].into_iter().chain(saved) {
            let from = self.temporary(Width::Int64);
            self.load_address(from, 8, pointer);
            self.emit(Inst::Store { op: store_op(Type::I64), address: list.plus(field), from: Simple::Reg(from) });
        }
    }
}

/// ABI 3.2.2: the stack is as aligned as the most demanding argument on it.
pub(super) fn stack_alignment(function: &Function) -> u32 {
    let arguments = function.calls.iter().flat_map(|call| &call.arguments);
    let align = |it: &ir::Argument| if let Passing::Memory { align, .. } = it.passing { align.into() } else { 0 };
    arguments.map(align).fold(16, u32::max)
}

/// Whether no callee can hold a pointer into the frame: its addresses are only loaded from and stored to.
pub(super) fn frame_is_private(function: &Function, graph: &FlowGraph) -> bool {
    let mut private = !function.attributes.variadic
        && function.parameters.iter().all(|it| !matches!(it.passing, Passing::Memory { .. }));
    let is_slot = |value| matches!(function.inst(value), ir::Inst::Slot(_));
    for &value in graph.order.iter().flat_map(|&block| &function.blocks[block].insts) {
        match function.inst(value) {
            ir::Inst::Load { .. } | ir::Inst::Copy { .. } | ir::Inst::Fill { .. } => {}
            ir::Inst::Store { value, .. } => private &= !is_slot(value),
            ir::Inst::Allocate { .. } | ir::Inst::FrameAddress => private = false,
            _ => function.for_each_operand(value, |operand| private &= !is_slot(operand)),
        }
    }
    private
}
