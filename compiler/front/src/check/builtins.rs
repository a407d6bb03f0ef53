//! Calls of the built-in operations. Most are rewritten into C's own operators, and so are folded with them.

use lathe_ir::{Likelihood, UnaryOp};
use lathe_source::{Name, Span};

use super::{Destination, Image};
use crate::builtins::{Builtin, RealClass, processor};
use crate::globals::GlobalKind;
use crate::parse::{Parsed, Parser};
use crate::real::Landmark;
use crate::tree::{ExpressionId, ExpressionKind, Intrinsic, MachineCode, Operator};
use crate::types::{RecordKind, Type, TypeKind};

const DEEPEST_FRAME: i128 = 1 << 16;

/// The number of arguments that a built-in takes.
fn arity(builtin: Builtin) -> std::ops::RangeInclusive<usize> {
    use crate::builtins::BitOperation::{Count, RotateLeft, RotateRight};
    use Builtin::*;
    match builtin {
        Atomic(operation) => super::atomics::arity(operation),
        PrepareProcessorTests | Trap | Unreachable | Landmark(self::Landmark::Infinity, _) => 0..=0,
        Classify(RealClass::Any) => 6..=6,
        Overflow(..) | WouldOverflow(_) => 3..=3,
        Expect | Shuffle => 2..=3,
        PickLanes | TypedPacked => 3..=usize::MAX,
        Packed(_) => 4..=4,
        BitsOfAnyType(Count(UnaryOp::LeadingZeros | UnaryOp::TrailingZeros)) => 1..=2,
        StartArguments => 1..=usize::MAX,
        Bits(RotateLeft | RotateRight, _) | CompareQuietly(_) | MakeComplex => 2..=2,
        CopyArguments | ObjectSize | AllocateAligned | LongJump => 2..=2,
        Prefetch | FirstPointer | Nothing => 1..=3,
        _ => 1..=1,
    }
}

impl Parser<'_> {
    pub(crate) fn builtin_call(
        &mut self,
        builtin: Builtin,
        name: Name,
        arguments: &mut [ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        if !arity(builtin).contains(&arguments.len()) {
            return self.error(
                span,
                format!("'{}' takes {} arguments, not {}", self.text(name), arity(builtin).start(), arguments.len()),
            );
        }
        for argument in arguments.iter_mut() {
            *argument = self.value(*argument)?;
        }
        match builtin {
            Builtin::Atomic(operation) => self.atomic_builtin(operation, arguments, span),
            Builtin::Bits(operation, ty) => self.bit_builtin(operation, ty, arguments, span),
            Builtin::BitsOfAnyType(operation) => self.bits_of_any_type(operation, arguments, span),
            Builtin::Shuffle => self.shuffle(arguments, span),
            Builtin::PickLanes => self.pick_lanes(arguments, span),
            Builtin::Packed(integer) => self.packed(arguments, integer, span),
            Builtin::TypedPacked => self.typed_packed(arguments, span),
            Builtin::Identity => Ok(self.rvalue(arguments[0])),
            Builtin::SetJump => self.machine_code(MachineCode::SetJump, arguments[0], Type::INT, span),
            Builtin::LongJump if self.folded_integer(arguments[1]) != Some(1) => {
                self.error(span, "the second argument of '__builtin_longjmp' must be 1")
            }
            Builtin::LongJump => self.machine_code(MachineCode::LongJump, arguments[0], Type::VOID, span),
            Builtin::Prefetch => self.prefetch(arguments, span),
            Builtin::ProcessorSupports => self.processor_supports(arguments[0], span),
            Builtin::PrepareProcessorTests => Ok(self.truth(false, span)),
            Builtin::Overflow(operator, ty) => self.overflow_builtin(operator, ty, arguments, span),
            Builtin::WouldOverflow(operator) => self.would_overflow(operator, arguments, span),
            Builtin::Landmark(landmark, kind) => self.landmark_builtin(landmark, kind, arguments, span),
            Builtin::Classify(class) => self.classify(class, arguments, span),
            Builtin::CompareQuietly(relation) => self.compare_quietly(relation, arguments, span),
            Builtin::MakeComplex => self.complex_builtin(arguments, span),
            Builtin::StartArguments => self.start_arguments(arguments, span),
            Builtin::CopyArguments => self.copy_arguments(arguments, span),
            Builtin::Expect => self.expect_builtin(arguments, span),
            Builtin::ConstantP => Ok(self.constant_p(arguments[0], span)),
            Builtin::ObjectSize => self.object_size(arguments[0], arguments[1], span),
            Builtin::ClassifyType => Ok(self.integer(self.type_class(self.type_of(arguments[0])), Type::INT, span)),
            Builtin::Trap => Ok(self.intrinsic(Intrinsic::Trap, &[], Type::VOID, span)),
            Builtin::Unreachable => Ok(self.intrinsic(Intrinsic::Unreachable, &[], Type::VOID, span)),
            Builtin::AllocateAligned => self.allocate_aligned(arguments, span),
            Builtin::FrameAddress => self.frame_address(arguments[0], Type::VOID_POINTER, span),
            Builtin::ReturnAddress => self.return_address(arguments, span),
            Builtin::FirstPointer => {
                let pointer = self.cast(arguments[0], Type::VOID_POINTER, span)?;
                Ok(self.after_all(&arguments[1..], pointer))
            }
            Builtin::Nothing | Builtin::Form(_) | Builtin::Library(_) => {
                let nothing = self.cast(arguments[0], Type::VOID, span)?;
                Ok(self.after_all(&arguments[1..], nothing))
            }
        }
    }

    fn complex_builtin(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let ty = self.type_of(arguments[0]);
        if self.types.as_real(ty).is_none() || ty != self.type_of(arguments[1]) {
            return self.error(span, "'__builtin_complex' needs two arguments of one floating type");
        }
        Ok(self.make_complex(arguments[0], arguments[1], span))
    }

    fn start_arguments(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        if !self.function.definition.is_some_and(|function| function.variadic) {
            return self.error(span, "'va_start' must be in a function with '...'");
        }
        let list = self.argument_list(arguments[0])?;
        Ok(self.intrinsic(Intrinsic::StartArguments, &[list], Type::VOID, span))
    }

    fn copy_arguments(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let (to, from) = (self.argument_list(arguments[0])?, self.argument_list(arguments[1])?);
        let (to, from) = (self.dereference(to, span)?, self.dereference(from, span)?);
        self.assignment(to, from, span).and_then(|copy| self.cast(copy, Type::VOID, span))
    }

    fn allocate_aligned(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let size = self.assignable(arguments[0], Type::SIZE, Destination::Argument(0))?;
        let bytes = (self.alignment_value(arguments[1])? / 8).max(16);
        let align = self.integer(i128::from(bytes), Type::INT, span);
        Ok(self.intrinsic(Intrinsic::Allocate, &[size, align], Type::VOID_POINTER, span))
    }

    fn return_address(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let words = self.types.pointer_to(Type::VOID_POINTER);
        let (frame, one) = (self.frame_address(arguments[0], words, span)?, self.truth(true, span));
        let saved = self.advance_pointer(Operator::Add, frame, one, span)?;
        self.dereference(saved, span).map(|address| self.rvalue(address))
    }

    fn machine_code(&mut self, code: MachineCode, address: ExpressionId, ty: Type, span: Span) -> Parsed<ExpressionId> {
        let address = self.cast(address, Type::VOID_POINTER, span)?;
        Ok(self.intrinsic(Intrinsic::Machine(code), &[address], ty, span))
    }

    /// (address, whether for writing, locality). x86-64's baseline has no prefetch for writing.
    fn prefetch(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let locality = arguments.get(2).and_then(|&id| self.folded_integer(id)).unwrap_or(3).clamp(0, 3) as u8;
        let prefetch = self.machine_code(MachineCode::Prefetch { locality }, arguments[0], Type::VOID, span)?;
        Ok(self.after_all(&arguments[1..], prefetch))
    }

    /// `cpuid` is slow, so each use keeps its answer, plus one, in a static variable.
    fn processor_supports(&mut self, name: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let name = self.string_constant(name);
        let Some(feature) = processor::FEATURES.iter().position(|feature| Some(feature.name.as_bytes()) == name) else {
            return self.error(span, "'__builtin_cpu_supports' needs a string that names a feature that it knows");
        };
        let global = self.globals.add_unnamed(GlobalKind::Unnamed, Type::INT, span);
        self.define_object(global, Image::default());
        self.globals[global].image = None;
        let kept = self.node(ExpressionKind::Global(global), Type::INT, span);
        let test = Intrinsic::Machine(MachineCode::TestProcessor { feature: feature as u8 });
        let answer = self.intrinsic(test, &[], Type::INT, span);
        let answer = self.with_number(Operator::Add, answer, 1, span)?;
        let first_time = self.assignment(kept, answer, span)?;
        let answer = self.choice(kept, kept, first_time, span);
        self.with_number(Operator::Subtract, answer, 1, span)
    }

    /// Evaluates arguments that only give advice, for their side effects, and then `result`.
    pub(super) fn after_all(&mut self, advice: &[ExpressionId], result: ExpressionId) -> ExpressionId {
        advice
            .iter()
            .rev()
            .fold(result, |result, &first| self.after(Some(first).filter(|&id| !self.is_number(id)), result))
    }

    /// A `va_list` as an operand.
    pub(crate) fn argument_list(&mut self, id: ExpressionId) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        if self.types.pointee(self.tree[id].ty).map(Type::unqualified) != self.types.pointee(self.va_list_pointer) {
            return self
                .error(self.tree[id].span, format!("expected a 'va_list', not '{}'", self.spell(self.type_of(id))));
        }
        Ok(id)
    }

    fn expect_builtin(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let value = self.assignable(arguments[0], Type::LONG, Destination::Argument(0))?;
        let hinted = match self.folded_truth(arguments[1]).filter(|_| !self.is_number(value)) {
            Some(true) => self.intrinsic(Intrinsic::Expect(Likelihood::Likely), &[value], Type::LONG, span),
            Some(false) => self.intrinsic(Intrinsic::Expect(Likelihood::Unlikely), &[value], Type::LONG, span),
            None => self.rvalue(value),
        };
        Ok(self.after_all(&arguments[1..], hinted))
    }

    fn frame_address(&mut self, levels: ExpressionId, ty: Type, span: Span) -> Parsed<ExpressionId> {
        if !(0..DEEPEST_FRAME).contains(&self.integer_constant(levels, "the number of frames")?) {
            return self.error(span, format!("the number of frames must be less than {DEEPEST_FRAME}"));
        }
        Ok(self.intrinsic(Intrinsic::FrameAddress, &[levels], ty, span))
    }

    /// gcc's number for the kind of a promoted argument's type.
    fn type_class(&self, ty: Type) -> i128 {
        match self.types.kind(ty) {
            TypeKind::Void => 0,
            TypeKind::Integer(_) | TypeKind::Enum(_) => 1,
            TypeKind::Pointer(_) | TypeKind::Array(_) | TypeKind::Function(_) => 5,
            TypeKind::Vector(_) => -1,
            TypeKind::Real(_) => 8,
            TypeKind::Complex(_) => 9,
            TypeKind::Record(record) if self.types.record(record).kind == RecordKind::Struct => 12,
            TypeKind::Record(_) => 13,
        }
    }
}
