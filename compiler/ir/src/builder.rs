//! Appends instructions to a function, a block at a time.
//!
//! There is always a current block. After a terminator it is a new one that nothing jumps to, so code
//! that follows a `return` needs no special care.

use lathe_source::Span;

use crate::{
    Access, Asm, BinaryOp, Block, Call, Case, Condition, Function, Incoming, Inst, Label, Likelihood, Overflow,
    Parameter, Passing, Reach, Slot, SymbolId, Terminator, Type, UnaryOp, Value,
};

pub struct Builder {
    pub function: Function,
    /// Given to each instruction that follows.
    pub span: Span,
    /// `None` after a terminator, until something needs a block.
    current: Option<Block>,
    labels: Vec<Label>,
    /// Every computed `goto` jumps to this one block, which keeps the number of edges linear.
    dispatch: Option<Block>,
    dispatched: Vec<Incoming>,
}

impl Builder {
    pub fn new(function: Function) -> Builder {
        let span = function.span;
        Builder {
            function,
            span,
            current: Some(Block::ENTRY),
            labels: Vec::new(),
            dispatch: None,
            dispatched: Vec::new(),
        }
    }

    /// A block that was given no terminator ends in [`Terminator::Unreachable`].
    pub fn finish(mut self) -> Function {
        self.function.labels = self.labels.iter().map(|label| label.symbol).collect();
        if let Some(dispatch) = self.dispatch {
            self.current = Some(dispatch);
            let address = self.function.create_phi(Type::POINTER, self.dispatched.as_slice().into(), self.span);
            self.function.blocks[dispatch].insts.push(address);
            let labels = std::mem::take(&mut self.labels);
            self.terminate(Terminator::IndirectJump { address, labels });
        }
        self.function
    }

    #[inline]
    pub fn new_block(&mut self) -> Block {
        self.function.add_block()
    }

    #[inline]
    pub fn current_block(&mut self) -> Block {
        *self.current.get_or_insert_with(|| self.function.add_block())
    }

    /// Whether the last thing emitted was a terminator.
    #[inline]
    pub fn is_terminated(&self) -> bool {
        self.current.is_none()
    }

    /// Continues in `block`. If the current block has not ended, it falls through to it.
    #[inline]
    pub fn start_block(&mut self, block: Block) {
        self.jump(block);
        self.current = Some(block);
    }

    #[inline]
    pub fn ty(&self, value: Value) -> Type {
        self.function.ty(value)
    }

    /// Appends any instruction that is not a constant.
    #[inline]
    pub fn emit(&mut self, inst: Inst, ty: Type) -> Value {
        let value = self.function.create(inst, ty, self.span);
        let block = self.current_block();
        self.function.blocks[block].insts.push(value);
        value
    }

    /// Declares the next parameter. All of them come before any other instruction.
    pub fn parameter(&mut self, ty: Type, passing: Passing) -> Value {
        self.function.parameters.push(Parameter { ty, passing });
        self.emit(Inst::Parameter(self.function.parameters.len() as u32 - 1), ty)
    }

    #[inline]
    pub fn int(&mut self, ty: Type, number: i64) -> Value {
        self.function.int(ty, number)
    }

    /// An `I128` constant of any size.
    pub fn wide_int(&mut self, number: i128) -> Value {
        if let Ok(small) = i64::try_from(number) {
            return self.int(Type::I128, small);
        }
        let (low, high) = (self.int(Type::I64, number as i64), self.int(Type::I128, (number >> 64) as i64));
        let low = self.unary(UnaryOp::ZeroExtend, Type::I128, low);
        let half = self.int(Type::I32, 64);
        let high = self.binary(BinaryOp::ShiftLeft, high, half);
        self.binary(BinaryOp::Or, high, low)
    }

    /// The constant whose bytes in memory are the low bytes of `bits`.
    pub fn float(&mut self, ty: Type, bits: u128) -> Value {
        self.function.constant(Inst::Float { low: bits as u64, high: (bits >> 64) as u16 }, ty)
    }

    pub fn undefined(&mut self, ty: Type) -> Value {
        self.function.constant(Inst::Undefined, ty)
    }

    #[inline]
    pub fn symbol(&mut self, symbol: SymbolId, reach: Reach) -> Value {
        self.function.constant(Inst::Symbol { symbol, offset: 0, reach }, Type::POINTER)
    }

    /// Adds a slot and returns its address.
    #[inline]
    pub fn slot(&mut self, size: u32, align: u32, span: Span) -> Value {
        self.function.add_slot(Slot { size, align, span })
    }

    /// Makes the private `symbol` the address of `target`, and `target` a place that computed `goto`s can reach.
    pub fn define_label(&mut self, symbol: SymbolId, target: Block) {
        self.labels.push(Label { symbol, target });
    }

    /// Extending or truncating a constant gives a constant.
    #[inline]
    pub fn unary(&mut self, op: UnaryOp, ty: Type, operand: Value) -> Value {
        match (op, self.function.as_int(operand)) {
            (UnaryOp::SignExtend | UnaryOp::Truncate, Some(number)) => self.int(ty, number),
            (UnaryOp::ZeroExtend, Some(number)) if ty != Type::I128 => {
                self.int(ty, self.ty(operand).zero_extend(number) as i64)
            }
            _ => self.emit(Inst::Unary { op, operand }, ty),
        }
    }

    /// An operation that wraps on overflow.
    #[inline]
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.arithmetic(op, Overflow::Wraps, left, right)
    }

    #[inline]
    pub fn arithmetic(&mut self, op: BinaryOp, overflow: Overflow, left: Value, right: Value) -> Value {
        self.emit(Inst::Binary { op, overflow, left, right }, self.ty(left))
    }

    /// `address + offset`, inside one object.
    pub fn offset(&mut self, address: Value, offset: i64) -> Value {
        if offset == 0 {
            return address;
        }
        let offset = self.int(Type::I64, offset);
        self.binary(BinaryOp::PtrAdd, address, offset)
    }

    #[inline]
    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        self.emit(Inst::Compare { condition, left, right }, Type::I32)
    }

    pub fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        self.emit(Inst::Select { condition, if_true, if_false }, self.ty(if_true))
    }

    #[inline]
    pub fn load(&mut self, ty: Type, address: Value, offset: i32, access: Access) -> Value {
        self.emit(Inst::Load { address, offset, access }, ty)
    }

    #[inline]
    pub fn store(&mut self, address: Value, offset: i32, value: Value, access: Access) {
        self.emit(Inst::Store { address, offset, value, access }, Type::Void);
    }

    /// Returns the first result, and the second if there is one.
    pub fn call(&mut self, call: Call) -> (Value, Option<Value>) {
        let [first, second] = call.returns;
        let call = self.function.calls.add(call);
        let call = self.emit(Inst::Call(call), first);
        (call, (second != Type::Void).then(|| self.emit(Inst::Result { of: call, index: 1 }, second)))
    }

    /// Returns, for each operand, its output if it has one.
    pub fn asm(&mut self, asm: Asm) -> Vec<Option<Value>> {
        let outputs: Vec<Type> = asm.operands.iter().map(|operand| operand.output).collect();
        let asm = self.function.asms.add(asm);
        let of = self.emit(Inst::Asm(asm), Type::Void);
        (0..)
            .zip(outputs)
            .map(|(index, ty)| (ty != Type::Void).then(|| self.emit(Inst::Result { of, index }, ty)))
            .collect()
    }

    /// Starts the current block with a phi. Entries for blocks that do not jump here are left out.
    pub fn phi(&mut self, ty: Type, incoming: &[Incoming]) -> Value {
        let block = self.current_block();
        let blocks = &self.function.blocks;
        let incoming = incoming.iter().filter(|entry| blocks[entry.block].terminator.has_target(block)).copied();
        let phi = self.function.phis.add(incoming.collect());
        self.emit(Inst::Phi(phi), ty)
    }

    #[inline]
    pub fn terminate(&mut self, terminator: Terminator) {
        if let Some(block) = self.current.take() {
            self.set_terminator(block, terminator);
        }
    }

    /// Ends a block that was left earlier, as a `switch` must once its cases are known.
    #[inline]
    fn set_terminator(&mut self, block: Block, terminator: Terminator) {
        let block = &mut self.function.blocks[block];
        block.terminator = terminator;
        block.span = self.span;
    }

    #[inline]
    pub fn jump(&mut self, target: Block) {
        self.terminate(Terminator::Jump(target));
    }

    /// A branch on a constant becomes a jump.
    #[inline]
    pub fn branch(&mut self, condition: Value, if_true: Block, if_false: Block, likelihood: Likelihood) {
        match self.function.as_int(condition) {
            Some(0) => self.jump(if_false),
            Some(_) => self.jump(if_true),
            None => self.terminate(Terminator::Branch { condition, if_true, if_false, likelihood }),
        }
    }

    /// Ends `block` with a switch. The cases may come in any order.
    pub fn switch(&mut self, block: Block, value: Value, mut cases: Vec<Case>, default: Block) {
        cases.sort_unstable_by_key(|case| case.low);
        let terminator = match self.function.as_int(value) {
            Some(number) => Terminator::Jump(Case::find(&cases, number).unwrap_or(default)),
            None => Terminator::Switch { value, cases, default },
        };
        self.set_terminator(block, terminator);
    }

    /// A computed `goto`.
    pub fn indirect_jump(&mut self, address: Value) {
        let block = self.current_block();
        self.dispatched.push(Incoming { block, value: address });
        let dispatch = *self.dispatch.get_or_insert_with(|| self.function.add_block());
        self.jump(dispatch);
    }
}
