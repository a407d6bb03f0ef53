//! Floating arithmetic, comparisons and conversions.

use lathe_ir::BinaryOp::{self, *};
use lathe_ir::{Condition, UnaryOp};

use super::*;
use crate::types::{Scalar, container};

/// These allow results that are less exact. The exact ones are allowed too.
pub(super) const FAST_MATH: [&str; 8] = ["fast", "nnan", "ninf", "nsz", "arcp", "contract", "afn", "reassoc"];

impl Translator<'_, '_> {
    pub(super) fn float_unary(&mut self, op: UnaryOp, operand: &Operand) -> Operand {
        self.by_lanes([operand], |this, [lane]| {
            let value = lane.parts[0];
            Operand::new(lane.ty.clone(), this.builder.unary(op, this.builder.ty(value), value))
        })
    }

    pub(super) fn negate_float(&mut self, operand: &Operand) -> Operand {
        self.float_unary(UnaryOp::FloatNegate, operand)
    }

    pub(super) fn float_arithmetic(&mut self, opcode: &str, left: &Operand, right: &Operand) -> Operand {
        // Lathe's IR has the same spellings, but no remainder.
        match BinaryOp::from_spelling(opcode) {
            Some(op) if let Type::Vector(_) = left.ty => self.vector_binary(op, left, right),
            Some(op) => self.float_binary(op, left, right),
            None => self.by_lanes([left, right], |this, operands| this.mathematics("fmod", &operands)),
        }
    }

    pub(super) fn float_binary(&mut self, op: BinaryOp, left: &Operand, right: &Operand) -> Operand {
        Operand::new(left.ty.clone(), self.builder.binary(op, left.parts[0], right.parts[0]))
    }

    /// Calls the library's function for the type of the first operand, which is a scalar.
    pub(super) fn mathematics(&mut self, name: &str, operands: &[&Operand]) -> Operand {
        let ty = self.builder.ty(operands[0].parts[0]);
        let [suffix, mode] = match ty {
            ir::Type::F32 => ["f", "sf"],
            ir::Type::F64 => ["", "df"],
            _ => ["l", "xf"],
        };
        let name = if name == "powi" { format!("__powi{mode}2") } else { format!("{name}{suffix}") };
        let arguments = Vec::from_iter(operands.iter().map(|operand| operand.parts[0]));
        Operand::new(operands[0].ty.clone(), self.call_library(&name, &arguments, ty))
    }

    /// The unordered form of a comparison is the negation of the opposite ordered one.
    pub(super) fn compare_floats(&mut self) -> Parsed<Operand> {
        use Condition::*;
        let (conditions, is_negated): (&[Condition], _) = match self.scanner.word() {
            word @ ("false" | "true") => (&[], word == "true"),
            word @ ("oeq" | "une") => (&[if word == "oeq" { FloatEqual } else { FloatNotEqual }], false),
            word @ ("olt" | "uge") => (&[FloatLess], word == "uge"),
            word @ ("ole" | "ugt") => (&[FloatLessEqual], word == "ugt"),
            word @ ("ogt" | "ule") => (&[FloatGreater], word == "ule"),
            word @ ("oge" | "ult") => (&[FloatGreaterEqual], word == "ult"),
            word @ ("one" | "ueq") => (&[FloatLess, FloatGreater], word == "ueq"),
            word @ ("uno" | "ord") => (&[Unordered], word == "ord"),
            _ => return self.scanner.error("expected a comparison of floats"),
        };
        let [left, right] = self.two_operands(Type::is_floating)?;
        let tests = Vec::from_iter(conditions.iter().map(|&condition| self.compare(condition, &left, &right)));
        let any = tests.into_iter().reduce(|first, second| self.binary(Or, &first, &second));
        let any = any.unwrap_or_else(|| self.number(&left.ty.with_lane(Scalar::Int(1)), 0));
        Ok(if is_negated { self.binary_with(Xor, &any, 1) } else { any })
    }

    /// To a float from any scalar, or from a float to an integer.
    pub(super) fn convert(&mut self, operand: &Operand, to: &Type, is_signed: bool) -> Operand {
        let Some(lane) = to.lane().filter(|lane| lane.bits().max(operand.ty.lane_bits()) <= 128) else {
            return self.refuse("converting so wide an integer", to);
        };
        // What is narrower than 32 bits fits in a signed 32.
        let by_sign = |bits, signed, unsigned| if is_signed || bits < 32 { signed } else { unsigned };
        self.by_lanes([operand], |this, [from]| match lane {
            Scalar::Int(bits) => {
                let op = by_sign(bits, UnaryOp::FloatToSigned, UnaryOp::FloatToUnsigned);
                let whole = this.builder.unary(op, container(bits.max(32)), from.parts[0]);
                this.narrowed(whole, bits)
            }
            Scalar::Float(ty) if from.ty.is_floating() => {
                Operand::new(Type::Scalar(lane), this.builder.unary(UnaryOp::FloatToFloat, ty, from.parts[0]))
            }
            Scalar::Float(ty) => {
                let op = by_sign(from.ty.bits(), UnaryOp::SignedToFloat, UnaryOp::UnsignedToFloat);
                let whole = this.promoted(from, is_signed);
                Operand::new(Type::Scalar(lane), this.builder.unary(op, ty, whole))
            }
        })
    }

    fn float(&mut self, ty: &Type, number: f64) -> Operand {
        match ty.lane_bits() {
            32 => self.repeated_pattern(ty, &[(number as f32).to_bits().into()]),
            64 => self.repeated_pattern(ty, &[number.to_bits()]),
            _ => self.refuse("this operation on 'x86_fp80'", ty),
        }
    }

    /// A value out of range gives the nearest in range, and a NaN gives zero.
    pub(super) fn convert_saturating(&mut self, operand: &Operand, to: &Type, is_signed: bool) -> Operand {
        let end = 2f64.powi(to.lane_bits() as i32 - i32::from(is_signed));
        let least = if is_signed { self.sign_bit(to) } else { self.number(to, 0) };
        let (most, zero) = (self.binary_with(Xor, &least, -1), self.number(to, 0));
        let tests = [
            (Condition::FloatGreaterEqual, self.float(&operand.ty, end), most),
            (Condition::FloatLessEqual, self.float(&operand.ty, if is_signed { -end } else { 0.0 }), least),
            (Condition::Unordered, operand.clone(), zero),
        ];
        tests.into_iter().fold(self.convert(operand, to, is_signed), |result, (condition, limit, special)| {
            let holds = self.compare(condition, operand, &limit);
            self.select(&holds, &special, &result)
        })
    }

    /// The right operand if it stands so to the left, or if the left is a NaN.
    pub(super) fn float_extreme(&mut self, condition: Condition, left: &Operand, right: &Operand) -> Operand {
        let (chosen, is_nan) = (self.extreme(condition, right, left), self.compare(Condition::Unordered, left, left));
        self.select(&is_nan, right, &chosen)
    }

    fn float_bits(&mut self, operand: &Operand) -> Operand {
        self.reinterpret(operand, &operand.ty.with_lane(Scalar::Int(operand.ty.lane_bits())))
    }

    pub(super) fn copy_sign(&mut self, magnitude: &Operand, sign: &Operand) -> Operand {
        let [kept, sign] = [magnitude, sign].map(|operand| self.float_bits(operand));
        let (differences, mask) = (self.binary(Xor, &kept, &sign), self.sign_bit(&kept.ty));
        let change = self.binary(And, &differences, &mask);
        let result = self.binary(Xor, &kept, &change);
        self.reinterpret(&result, &magnitude.ty)
    }

    /// Whether a float is in one of `classes`: a bit each for signalling and quiet NaNs, and then for negative infinity
    /// up to positive infinity. Each class is a range of the float's bits.
    pub(super) fn classify(&mut self, operand: &Operand, classes: u64) -> Operand {
        let bits = self.float_bits(operand);
        let (sign, normal) = if bits.ty.lane_bits() == 32 { (1 << 31, 1 << 23) } else { (1u64 << 63, 1 << 52) };
        let infinity = sign - normal;
        let starts = [0, 1, normal, infinity, infinity + 1, infinity + normal / 2, sign];
        let mut result = self.number(&operand.ty.with_lane(Scalar::Int(1)), 0);
        for (base, positions) in [(0, [6, 7, 8, 9, 0, 1]), (sign, [5, 4, 3, 2, 0, 1])] {
            for (range, _) in starts.windows(2).zip(positions).filter(|(_, position)| classes >> position & 1 != 0) {
                let distance = self.binary_with(Sub, &bits, (base + range[0]) as i64);
                let is_within = self.compare_with(Condition::UnsignedLess, &distance, (range[1] - range[0]) as i64);
                result = self.binary(Or, &result, &is_within);
            }
        }
        result
    }
}
