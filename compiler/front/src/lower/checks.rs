//! The run-time checks of `-fsanitize=undefined`.
//!
//! A check is a branch to a cold block, which gives the library a message and two numbers to put in it, and then
//! goes on. The messages have gcc's words, since test scripts look for them.

use lathe_ir::{self as ir, BinaryOp, Condition, Likelihood, UnaryOp, Value};

use super::{Lowering, Place};
use crate::globals::GlobalKind;
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{Length, Type};
use crate::{AfterCheck, Checks};

/// Why a place is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Load,
    Store,
    /// To read or write a member.
    Member,
    Address,
}

/// A number for a message, and whether it is signed.
type Shown = (Value, bool);

impl Lowering<'_, '_> {
    fn checks(&self, checks: Checks) -> bool {
        self.options.checks.contains(checks)
    }

    /// Each `%` in the message takes the next of `numbers`.
    fn report_if(&mut self, failed: Value, message: &str, numbers: &[Shown]) {
        let span = self.builder.span;
        let (report, rest) = (self.builder.new_block(), self.builder.new_block());
        self.builder.branch(failed, report, rest, Likelihood::Unlikely);
        self.builder.start_block(report);
        if self.options.after_check == AfterCheck::Trap {
            self.builder.terminate(ir::Terminator::Trap);
            return self.builder.start_block(rest);
        }
        let place = self.sources.locate(span).map(|it| format!("{}:{}:{}: ", it.file, it.line, it.column));
        let text = format!("{}\0{message}\0", place.unwrap_or_default());
        let bytes = self.globals.strings.add(text.as_bytes());
        let text = self.globals.add_unnamed(GlobalKind::String { bytes, align: 1 }, Type::VOID, span);
        let stops = self.builder.int(ir::Type::I32, i64::from(self.options.after_check == AfterCheck::Exit));
        let mut arguments = vec![self.global_address(text), stops];
        for position in 0..2 {
            let (number, signed) = numbers.get(position).copied().unwrap_or((stops, false));
            let wide = self.resize(number, ir::Type::I128, signed);
            let high = self.shift(BinaryOp::UnsignedShiftRight, wide, 64);
            arguments.extend([wide, high].map(|half| self.resize(half, ir::Type::I64, false)));
        }
        self.call_support("__report_undefined", &arguments, Type::VOID);
        self.builder.start_block(rest);
    }

    /// As gcc spells it.
    fn spelled(&self, ty: Type) -> String {
        let text = self.types.spell(ty, self.names).replace('[', " [").replace("] [", "][").replace("  ", " ");
        let (qualifiers, rest) = text.split_at(if text.starts_with("const ") { 6 } else { 0 });
        let (sign, rest) = rest.strip_prefix("unsigned ").map_or(("", rest), |rest| ("unsigned ", rest));
        match ["long long", "long", "short"].into_iter().find(|size| rest.starts_with(size)) {
            Some(size) if !rest.starts_with("long double") => {
                format!("{qualifiers}{size} {sign}int{}", &rest[size.len()..])
            }
            _ => text,
        }
    }

    fn compare_with(&mut self, condition: Condition, value: Value, number: i128) -> Value {
        let number = self.integer(self.builder.ty(value), number);
        self.builder.compare(condition, value, number)
    }

    /// An integer operation with whatever checks apply to it.
    #[cold]
    pub(super) fn checked_arithmetic(&mut self, op: BinaryOp, ty: Type, left: Value, right: Value) -> Option<Value> {
        let signed = self.types.is_signed(ty);
        let can_overflow = self.overflow(ty) == ir::Overflow::Undefined && self.checks(Checks::OVERFLOW);
        match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul if can_overflow => {
                return Some(self.check_overflow(op, ty, left, right));
            }
            _ if op.is_shift() && self.checks(Checks::SHIFT) => self.check_shift(op, ty, left, right),
            _ if op.is_division() => {
                if self.checks(Checks::DIVISION) {
                    let is_zero = self.compare_with(Condition::Equal, right, 0);
                    self.report_if(is_zero, "division by zero", &[]);
                }
                if can_overflow {
                    let failed = self.are_least_and_minus_one(left, right);
                    let message = format!("division of % by -1 cannot be represented in type '{}'", self.spelled(ty));
                    self.report_if(failed, &message, &[(left, signed)]);
                }
            }
            _ => {}
        }
        None
    }

    fn are_least_and_minus_one(&mut self, first: Value, second: Value) -> Value {
        let is_least = self.compare_with(Condition::Equal, first, -1 << (self.builder.ty(first).bits() - 1));
        let is_minus_one = self.compare_with(Condition::Equal, second, -1);
        self.builder.binary(BinaryOp::And, is_least, is_minus_one)
    }

    fn check_overflow(&mut self, op: BinaryOp, ty: Type, left: Value, right: Value) -> Value {
        let result = self.builder.binary(op, left, right);
        let failed = if op == BinaryOp::Mul {
            self.product_overflowed(left, right, result)
        } else {
            // A sum overflows if its sign differs from both terms'; a difference is a term of the left operand.
            let (sum, terms) = if op == BinaryOp::Add { (result, [left, right]) } else { (left, [result, right]) };
            let [first, second] = terms.map(|term| self.builder.binary(BinaryOp::Xor, sum, term));
            let both = self.builder.binary(BinaryOp::And, first, second);
            self.compare_with(Condition::SignedLess, both, 0)
        };
        let (name, sign) = (
            self.spelled(ty),
            if op == BinaryOp::Add {
                '+'
            } else if op == BinaryOp::Sub {
                '-'
            } else {
                '*'
            },
        );
        if op == BinaryOp::Sub && self.builder.function.as_int(left) == Some(0) {
            let advice = "cast to an unsigned type to negate this value to itself";
            self.report_if(
                failed,
                &format!("negation of % cannot be represented in type '{name}'; {advice}"),
                &[(right, true)],
            );
        } else {
            let message = format!("signed integer overflow: % {sign} % cannot be represented in type '{name}'");
            self.report_if(failed, &message, &[(left, true), (right, true)]);
        }
        result
    }

    fn product_overflowed(&mut self, left: Value, right: Value, product: Value) -> Value {
        let ty = self.builder.ty(left);
        if let Some(wider) = ir::Type::integer(ty.bytes() * 2) {
            let [left, right, product] =
                [left, right, product].map(|it| self.builder.unary(UnaryOp::SignExtend, wider, it));
            let exact = self.builder.binary(BinaryOp::Mul, left, right);
            return self.builder.compare(Condition::NotEqual, exact, product);
        }
        // Dividing undoes a true product, but must not be by 0 or -1.
        let one = self.builder.int(ty, 1);
        let raised = self.builder.binary(BinaryOp::Add, left, one);
        let can_divide = self.builder.compare(Condition::UnsignedGreater, raised, one);
        let divisor = self.builder.select(can_divide, left, one);
        let quotient = self.builder.binary(BinaryOp::SignedDiv, product, divisor);
        let differs = self.builder.compare(Condition::NotEqual, quotient, right);
        let (wrong, negates_least) =
            (self.builder.binary(BinaryOp::And, can_divide, differs), self.are_least_and_minus_one(right, left));
        self.builder.binary(BinaryOp::Or, wrong, negates_least)
    }

    fn check_shift(&mut self, op: BinaryOp, ty: Type, value: Value, count: Value) {
        let (bits, name) = (self.builder.ty(value).bits(), self.spelled(ty));
        let count = self.resize(count, self.working_type(self.builder.ty(count)), true);
        if !self.builder.function.as_int(count).is_some_and(|count| (0..bits.into()).contains(&count)) {
            let is_negative = self.compare_with(Condition::SignedLess, count, 0);
            self.report_if(is_negative, "shift exponent % is negative", &[(count, true)]);
            let is_large = self.compare_with(Condition::SignedGreaterEqual, count, bits.into());
            self.report_if(
                is_large,
                &format!("shift exponent % is too large for {bits}-bit type '{name}'"),
                &[(count, true)],
            );
        }
        if op != BinaryOp::ShiftLeft || self.overflow(ty) == ir::Overflow::Wraps {
            return;
        }
        let (valid, rest) = (self.builder.new_block(), self.builder.new_block());
        let is_valid = self.compare_with(Condition::UnsignedLess, count, bits.into());
        self.builder.branch(is_valid, valid, rest, Likelihood::Likely);
        self.builder.start_block(valid);
        let is_negative = self.compare_with(Condition::SignedLess, value, 0);
        self.report_if(is_negative, "left shift of negative value %", &[(value, true)]);
        let greatest = self.integer(self.builder.ty(value), i128::MAX >> (128 - bits));
        let limit = self.builder.binary(BinaryOp::SignedShiftRight, greatest, count);
        let is_large = self.builder.compare(Condition::SignedGreater, value, limit);
        let message = format!("left shift of % by % places cannot be represented in type '{name}'");
        self.report_if(is_large, &message, &[(value, true), (count, true)]);
        self.builder.start_block(rest);
    }

    /// Like [`Self::place`], which is for a load.
    #[inline]
    pub(super) fn place_for(&mut self, id: ExpressionId, purpose: Purpose) -> Place {
        if self.options.checks.is_empty() {
            return self.place(id);
        }
        self.descend(|this| this.checked_place(id, purpose), |_| None).unwrap_or_else(|| self.place(id))
    }

    /// `None` for a place that has nothing to check.
    #[cold]
    pub(super) fn checked_place(&mut self, id: ExpressionId, purpose: Purpose) -> Option<Place> {
        let node = &self.tree[id];
        let pointer = match node.kind {
            ExpressionKind::Member { record, member } => {
                let record =
                    self.place_for(record, if purpose == Purpose::Address { purpose } else { Purpose::Member });
                return Some(self.member_place(record, member, node.ty));
            }
            ExpressionKind::Dereference(pointer) => pointer,
            _ => return None,
        };
        if let ExpressionKind::Advance { pointer: base, index } = self.tree[pointer].kind
            && let ExpressionKind::Address(array) = self.tree[base].kind
            && self.types.as_array(self.type_of(array)).is_some()
        {
            let (start, position) = (self.place_for(array, purpose), self.scalar(index));
            self.builder.span = self.tree[pointer].span;
            self.check_index(array, position, purpose);
            return Some(Place { ty: node.ty, ..self.indexed(start, position, pointer) });
        }
        let place = Place { ty: node.ty, ..self.pointee(pointer) };
        let action = match purpose {
            _ if !self.checks(Checks::NULL) || self.types.is_void(node.ty) => return Some(place),
            Purpose::Address => return Some(place),
            Purpose::Load => "load of",
            Purpose::Store => "store to",
            Purpose::Member => "member access within",
        };
        self.builder.span = node.span;
        let is_null = self.compare_with(Condition::Equal, place.address, 0);
        self.report_if(is_null, &format!("{action} null pointer of type '{}'", self.spelled(node.ty)), &[]);
        Some(place)
    }

    fn check_index(&mut self, array: ExpressionId, index: Value, purpose: Purpose) {
        let ty = self.type_of(array);
        let Some(shape) = self.types.as_array(ty).filter(|_| self.checks(Checks::BOUNDS)) else { return };
        let (measure, limit) = match shape.length {
            Length::Fixed(length) if length > 0 && !self.may_be_longer(array) => {
                (index, self.builder.int(ir::Type::I64, length as i64))
            }
            Length::Variable(_) | Length::Fixed(1..) if self.types.size_variable(ty).is_some() => {
                let stride = self.stride(shape.element);
                (self.builder.binary(BinaryOp::Mul, index, stride), self.stride(ty))
            }
            _ => return,
        };
        let condition =
            if purpose == Purpose::Address { Condition::UnsignedGreater } else { Condition::UnsignedGreaterEqual };
        let failed = self.builder.compare(condition, measure, limit);
        self.report_if(failed, &format!("index % out of bounds for type '{}'", self.spelled(ty)), &[(index, true)]);
    }

    /// Programs allocate room past an array that ends a structure, whatever length it is declared with.
    fn may_be_longer(&self, mut id: ExpressionId) -> bool {
        let mut is_member = false;
        while let ExpressionKind::Member { record, member } = self.tree[id].kind {
            let (member, whole) = (self.types.member(member), self.types.as_record(self.type_of(record)));
            if !member.in_union
                && whole.is_some_and(|it| self.types.record(it).member_count != member.position as usize + 1)
            {
                return false;
            }
            (id, is_member) = (record, true);
        }
        is_member && matches!(self.tree[id].kind, ExpressionKind::Dereference(_))
    }
}
