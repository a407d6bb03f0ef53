//! Splits each 128-bit integer into two 64-bit halves.
//!
//! Blocks are taken in reverse postorder, so an operand is split before its uses. Phis are the
//! exception, and get their entries at the end. Division and floating conversions call the library.

use lathe_ir::BinaryOp::*;
use lathe_ir::analysis::FlowGraph;
use lathe_ir::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::emitter::Emitter;
use crate::replacements::Replacements;

const HALF: Type = Type::I64;
const FIRST_HALF: Passing = Passing::Pair { align: 16 };

/// The low half, then the high.
type Halves = [Value; 2];

struct Splitter<'a> {
    out: Emitter<'a>,
    halves: FxHashMap<Value, Halves>,
    replacements: Replacements,
    phis: Vec<(PhiId, Halves)>,
}

pub(super) fn split(function: &mut Function, graph: &FlowGraph) {
    let parameters = std::mem::take(&mut function.parameters);
    if function.returns[0] == Type::I128 {
        function.returns = [HALF; 2];
    }
    let mut splitter = Splitter {
        out: Emitter::new(function),
        halves: FxHashMap::default(),
        replacements: Replacements::default(),
        phis: Vec::new(),
    };
    for &block in &graph.order {
        for value in std::mem::take(&mut splitter.out.function.blocks[block].insts) {
            splitter.out.span = splitter.out.function.nodes[value].span;
            match splitter.out.function.inst(value) {
                Inst::Parameter(index) => splitter.parameter(value, parameters[index as usize]),
                _ => splitter.instruction(value),
            }
        }
        if let Terminator::Return(values) = &splitter.out.function.blocks[block].terminator
            && let Some(&value) = values.first().filter(|&&value| splitter.is_wide(value))
        {
            splitter.out.function.blocks[block].terminator = Terminator::Return(splitter.of(value).into());
        }
        splitter.out.append_to(block);
    }
    for (old, new) in std::mem::take(&mut splitter.phis) {
        for entry in splitter.out.function.phis[old].clone() {
            for (phi, value) in new.into_iter().zip(splitter.of(entry.value)) {
                let Inst::Phi(phi) = splitter.out.function.inst(phi) else { unreachable!("the halves are phis") };
                splitter.out.function.phis[phi].push(Incoming { value, ..entry });
            }
        }
    }
    splitter.replacements.apply(function);
}

impl Splitter<'_> {
    fn is_wide(&self, value: Value) -> bool {
        self.out.function.ty(value) == Type::I128
    }

    fn of(&mut self, value: Value) -> Halves {
        match self.out.function.inst(value) {
            Inst::Int(number) => [number, number >> 63].map(|half| self.out.function.int(HALF, half)),
            Inst::Undefined => [self.out.function.constant(Inst::Undefined, HALF); 2],
            _ => self.halves[&value],
        }
    }

    fn parameter(&mut self, value: Value, parameter: Parameter) {
        let mut add = |ty, passing| {
            self.out.function.parameters.push(Parameter { ty, passing });
            self.out.emit(Inst::Parameter(self.out.function.parameters.len() as u32 - 1), ty)
        };
        if parameter.ty == Type::I128 {
            self.halves.insert(value, [add(HALF, FIRST_HALF), add(HALF, Passing::Direct)]);
        } else {
            self.replacements.replace(value, add(parameter.ty, parameter.passing));
        }
    }

    fn instruction(&mut self, value: Value) {
        let Node { inst, ty, .. } = self.out.function.nodes[value];
        if ty == Type::I128 {
            let halves = self.wide_result(inst);
            self.halves.insert(value, halves);
            return;
        }
        let replacement = match inst {
            Inst::Unary { op, operand } if self.is_wide(operand) => self.narrow(op, ty, operand),
            Inst::Compare { condition, left, right } if self.is_wide(left) => self.compare(condition, left, right),
            Inst::Binary { op, overflow, left, right } if self.is_wide(right) => {
                let right = self.of(right)[0];
                self.out.emit(Inst::Binary { op, overflow, left, right }, ty)
            }
            Inst::Store { address, offset, value, access } if self.is_wide(value) => {
                let [low, high] = self.of(value);
                self.out.store(address, offset, low, access);
                let address = self.out.binary_with(PtrAdd, address, 8);
                return self.out.store(address, offset, high, access);
            }
            _ => {
                if let Inst::Call(call) = inst {
                    self.split_arguments(call);
                }
                return self.out.insts.push(value);
            }
        };
        self.replacements.replace(value, replacement);
    }

    fn wide_result(&mut self, inst: Inst) -> Halves {
        match inst {
            Inst::Phi(phi) => {
                let halves = [(); 2].map(|()| self.out.function.create_phi(HALF, SmallVec::new(), self.out.span));
                self.out.insts.extend(halves);
                self.phis.push((phi, halves));
                halves
            }
            Inst::Unary { op, operand } => self.widen(op, operand),
            Inst::Binary { op, left, right, .. } if op.is_shift() => self.shift(op, left, right),
            Inst::Binary { op, left, right, .. } => self.binary(op, left, right),
            Inst::Select { condition, if_true, if_false } => {
                let (if_true, if_false) = (self.of(if_true), self.of(if_false));
                [0, 1].map(|half| self.out.select(condition, if_true[half], if_false[half]))
            }
            Inst::Load { address, offset, access } => {
                let upper = self.out.binary_with(PtrAdd, address, 8);
                [address, upper].map(|address| self.out.load(HALF, address, offset, access))
            }
            Inst::Call(call) => self.call(call),
            _ => unreachable!("{inst:?} has no 128-bit form"),
        }
    }

    fn split_arguments(&mut self, call: CallId) {
        for argument in std::mem::take(&mut self.out.function.calls[call].arguments) {
            if self.is_wide(argument.value) {
                let halves = self.of(argument.value).into_iter().zip([FIRST_HALF, Passing::Direct]);
                self.out.function.calls[call]
                    .arguments
                    .extend(halves.map(|(value, passing)| Argument { value, passing }));
            } else {
                self.out.function.calls[call].arguments.push(argument);
            }
        }
    }

    fn call(&mut self, call: CallId) -> Halves {
        self.split_arguments(call);
        self.out.function.calls[call].returns = [HALF; 2];
        let low = self.out.emit(Inst::Call(call), HALF);
        [low, self.out.emit(Inst::Result { of: low, index: 1 }, HALF)]
    }

    fn helper(&mut self, helper: Helper, arguments: &[Value], result: Type) -> CallId {
        let callee = Inst::Symbol { symbol: helper.symbol(), offset: 0, reach: Reach::Far };
        let callee = self.out.function.constant(callee, Type::POINTER);
        self.out.function.calls.add(Call {
            callee,
            arguments: arguments.iter().map(|&value| Argument { value, passing: Passing::Direct }).collect(),
            returns: [result, Type::Void],
            variadic: false,
            effects: Effects::Nothing,
            temperature: Temperature::Normal,
        })
    }

    /// A place in which to change a value's type between 128-bit integers and vectors.
    fn scratch(&mut self) -> Value {
        self.out.function.add_slot(Slot { size: 16, align: 16, span: self.out.span })
    }

    fn widen(&mut self, op: UnaryOp, operand: Value) -> Halves {
        use Helper::*;
        let from = self.out.function.ty(operand);
        let helpers = match op {
            UnaryOp::SignExtend | UnaryOp::ZeroExtend => {
                let low = self.out.resize(op, HALF, operand);
                let signed = op == UnaryOp::SignExtend;
                return [low, if signed { self.out.binary_with(SignedShiftRight, low, 63) } else { self.zero() }];
            }
            UnaryOp::ByteSwap => {
                let [low, high] = self.of(operand);
                return [high, low].map(|half| self.out.unary(op, HALF, half));
            }
            UnaryOp::Bitcast => {
                let scratch = self.scratch();
                self.out.store(scratch, 0, operand, Access::ANY);
                return [0, 8].map(|offset| self.out.load(HALF, scratch, offset, Access::ANY));
            }
            UnaryOp::FloatToSigned => [F32ToSigned, F64ToSigned, F80ToSigned],
            _ => [F32ToUnsigned, F64ToUnsigned, F80ToUnsigned],
        };
        let call = self.helper(by_precision(from, helpers), &[operand], Type::I128);
        self.call(call)
    }

    fn narrow(&mut self, op: UnaryOp, ty: Type, operand: Value) -> Value {
        use Helper::*;
        let [low, high] = self.of(operand);
        let helpers = match op {
            UnaryOp::Truncate => return self.out.resize(UnaryOp::ZeroExtend, ty, low),
            UnaryOp::Bitcast => {
                let scratch = self.scratch();
                self.out.store(scratch, 0, low, Access::ANY);
                self.out.store(scratch, 8, high, Access::ANY);
                return self.out.load(ty, scratch, 0, Access::ANY);
            }
            UnaryOp::SignedToFloat => [SignedToF32, SignedToF64, SignedToF80],
            _ => [UnsignedToF32, UnsignedToF64, UnsignedToF80],
        };
        let call = self.helper(by_precision(ty, helpers), &[operand], ty);
        self.split_arguments(call);
        self.out.emit(Inst::Call(call), ty)
    }

    fn zero(&mut self) -> Value {
        self.out.function.int(HALF, 0)
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Halves {
        let ([left_low, left_high], [right_low, right_high]) = (self.of(left), self.of(right));
        let helper = match op {
            Add | Sub => {
                let low = self.out.binary(op, left_low, right_low);
                let carry =
                    self.out.compare(Condition::UnsignedLess, if op == Add { low } else { left_low }, right_low);
                let carry = self.out.unary(UnaryOp::ZeroExtend, HALF, carry);
                let high = self.out.binary(op, left_high, right_high);
                return [low, self.out.binary(op, high, carry)];
            }
            Mul => return [self.out.binary(Mul, left_low, right_low), self.upper_product(left, right)],
            SignedDiv => Helper::SignedDiv,
            UnsignedDiv => Helper::UnsignedDiv,
            SignedRem => Helper::SignedRem,
            UnsignedRem => Helper::UnsignedRem,
            _ => return [self.out.binary(op, left_low, right_low), self.out.binary(op, left_high, right_high)],
        };
        let call = self.helper(helper, &[left, right], Type::I128);
        self.call(call)
    }

    fn upper_product(&mut self, left: Value, right: Value) -> Value {
        let ([left_low, left_high], [right_low, right_high]) = (self.of(left), self.of(right));
        let is_extended =
            |value| matches!(self.out.function.inst(value), Inst::Int(_) | Inst::Unary { op: UnaryOp::SignExtend, .. });
        if is_extended(left) && is_extended(right) {
            return self.out.binary(SignedMulHigh, left_low, right_low);
        }
        let carried = self.out.binary(UnsignedMulHigh, left_low, right_low);
        let crossed = [self.out.binary(Mul, left_low, right_high), self.out.binary(Mul, left_high, right_low)];
        crossed.into_iter().fold(carried, |sum, term| self.out.binary(Add, sum, term))
    }

    /// Shifts by the count's low six bits, then moves a whole half if the seventh is set.
    fn shift(&mut self, op: BinaryOp, value: Value, count: Value) -> Halves {
        let [low, high] = self.of(value);
        let count = if self.is_wide(count) { self.of(count)[0] } else { count };
        // Bits leave `source` and enter `target`.
        let (source, target, along, against) = match op {
            ShiftLeft => (low, high, ShiftLeft, UnsignedShiftRight),
            _ => (high, low, UnsignedShiftRight, ShiftLeft),
        };
        let small = self.out.binary_with(And, count, 63);
        let rest = self.out.binary_with(Xor, small, 63);
        let crossing = self.out.binary_with(against, source, 1);
        let crossing = self.out.binary(against, crossing, rest);
        let staying = self.out.binary(along, target, small);
        let target = self.out.binary(Or, staying, crossing);
        let filler = if op == SignedShiftRight { self.out.binary_with(op, source, 63) } else { self.zero() };
        let source = self.out.binary(op, source, small);
        let is_large = self.out.binary_with(And, count, 64);
        let (source, target) = (self.out.select(is_large, filler, source), self.out.select(is_large, source, target));
        if op == ShiftLeft { [source, target] } else { [target, source] }
    }

    fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        let ([left_low, left_high], [right_low, right_high]) = (self.of(left), self.of(right));
        if condition.is_equality() {
            let (low, high) = (self.out.binary(Xor, left_low, right_low), self.out.binary(Xor, left_high, right_high));
            let differences = self.out.binary(Or, low, high);
            return self.out.compare_with(condition, differences, 0);
        }
        let by_low = self.out.compare(condition.unsigned(), left_low, right_low);
        let by_high = self.out.compare(condition, left_high, right_high);
        let is_tied = self.out.compare(Condition::Equal, left_high, right_high);
        self.out.select(is_tied, by_low, by_high)
    }
}

fn by_precision(ty: Type, [single, double, extended]: [Helper; 3]) -> Helper {
    match ty {
        Type::F32 => single,
        Type::F64 => double,
        _ => extended,
    }
}
