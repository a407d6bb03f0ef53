//! The tests before a vector loop: how many iterations are sure to run, and whether their accesses may change places.

use lathe_ir::BinaryOp::{Add, And, Mul, Or, Sub, UnsignedDiv};
use lathe_ir::Condition::{self, *};
use lathe_ir::{Inst, Type, UnaryOp, Value};
use rustc_hash::FxHashSet;

use super::Vectorizer;
use super::plan::{Access, Test};

/// Each costs a few instructions on every entry to the loop.
const MOST_TESTS: usize = 10;

impl Vectorizer<'_> {
    /// How many iterations the vector loop is to do, and the tests that it is any.
    pub(super) fn count(&mut self) -> (Value, [Value; 2]) {
        let Test { condition, moving, limit } = self.plan.test;
        let (stride, first, limit) = (self.plan.stride(moving), self.first(moving), self.first(limit));
        let distance = if stride > 0 { self.out.binary(Sub, limit, first) } else { self.out.binary(Sub, first, limit) };
        // The test passes until the value has gone that far.
        let reaches_limit = matches!(condition.unsigned(), UnsignedLessEqual | UnsignedGreaterEqual);
        let distance = self.out.binary_with(Add, distance, i64::from(reaches_limit) - 1);
        let distance = self.out.resize(UnaryOp::ZeroExtend, Type::I64, distance);
        let steps = self.out.binary_with(UnsignedDiv, distance, stride.abs().max(1));
        let iterations = self.out.binary_with(Add, steps, 1 + i64::from(self.plan.has_known_results));
        let count = self.out.binary_with(And, iterations, -i64::from(self.factor));
        let (starts, is_long) = (self.out.compare(condition, first, limit), self.out.compare_with(NotEqual, count, 0));
        (count, [starts, is_long])
    }

    /// Whether the original loop would go on after iteration number `last`.
    pub(super) fn passes_test(&mut self, last: Value) -> Value {
        let Test { condition, moving, limit } = self.plan.test;
        let (moving, limit) = (self.at_iteration(moving, last), self.first(limit));
        self.out.compare(condition, moving, limit)
    }

    /// The tests that `count` iterations may run as vectors. `None` if they never may, or if finding out costs too much.
    pub(super) fn test_overlaps(&mut self, count: Value) -> Option<Vec<Value>> {
        let plan = self.plan;
        let approaches_limit = match (plan.test.condition.unsigned(), plan.stride(plan.test.moving)) {
            (NotEqual, stride) => stride != 0,
            (UnsignedLess | UnsignedLessEqual, stride) => stride > 0,
            (UnsignedGreater | UnsignedGreaterEqual, stride) => stride < 0,
            _ => false,
        };
        let (mut tests, mut seen) = (Vec::new(), FxHashSet::default());
        let forms = plan.accesses.iter().map(|access| &access.form).chain(plan.forms.get(&plan.test.moving));
        for &extension in forms.chain(plan.forms.get(&plan.test.limit)).flat_map(|form| &form.extensions) {
            tests.extend(seen.insert(extension).then(|| self.does_not_wrap(extension, count)));
        }
        for &[earlier, later] in plan.conflicts.iter().filter(|_| approaches_limit) {
            let (earlier, later) = (&plan.accesses[earlier], &plan.accesses[later]);
            // At one pace, the danger is that the later access leads the earlier by less than a vector.
            let reach = i64::from(self.factor * earlier.size) - 1;
            if earlier.form.stride != later.form.stride {
                tests.push(self.are_apart(earlier, later, count));
            } else if earlier.form.terms == later.form.terms {
                let start = |access: &Access| access.form.constant.wrapping_add(access.offset.into());
                (!(1..=reach).contains(&start(later).wrapping_sub(start(earlier)))).then_some(())?;
            } else {
                let [earlier, later] = [earlier, later].map(|access| self.start_of(access));
                let lead = self.out.binary(Sub, later, earlier);
                let lead = self.out.binary_with(Add, lead, -1);
                tests.push(self.out.compare_with(UnsignedGreaterEqual, lead, reach));
            }
            (tests.len() <= MOST_TESTS).then_some(())?;
        }
        // The tests' own arithmetic must not overflow, and a count that comes from memory may be absurd.
        if !seen.is_empty() || plan.accesses.iter().any(|access| access.form.stride == 0) {
            tests.push(self.out.compare_with(UnsignedLess, count, 1 << 40));
        }
        approaches_limit.then_some(tests)
    }

    fn start_of(&mut self, access: &Access) -> Value {
        let address = self.first(access.address);
        self.out.binary_with(Add, address, access.offset.into())
    }

    fn are_apart(&mut self, one: &Access, other: &Access, count: Value) -> Value {
        let [[start, end], [other_start, other_end]] = [one, other].map(|access| {
            let (start, length) = (self.start_of(access), self.out.binary_with(Mul, count, access.form.stride));
            let end = self.out.binary(Add, start, length);
            [start, self.out.binary_with(Add, end, if access.form.stride == 0 { access.size.into() } else { 0 })]
        });
        let is_before = self.out.compare(Condition::UnsignedLessEqual, end, other_start);
        let is_after = self.out.compare(Condition::UnsignedLessEqual, other_end, start);
        self.out.binary(Or, is_before, is_after)
    }

    /// An extension whose operand wraps falls short of where its stride would take it.
    fn does_not_wrap(&mut self, extension: Value, count: Value) -> Value {
        let Inst::Unary { op, operand } = self.out.function.inst(extension) else { unreachable!("it is an extension") };
        let last = self.out.binary_with(Add, count, -1);
        let (first, distance) = (self.first(operand), self.out.binary_with(Mul, last, self.plan.stride(operand)));
        let first = self.out.unary(op, Type::I64, first);
        let (steady, real) = (self.out.binary(Add, first, distance), self.at_iteration(operand, last));
        let real = self.out.unary(op, Type::I64, real);
        self.out.compare(Equal, steady, real)
    }
}
