//! The functions named `llvm.*`, which stand for operations.

use lathe_ir::BinaryOp::{self, *};
use lathe_ir::Condition::{self, *};
use lathe_ir::{Access, Inst, Terminator, UnaryOp};

use super::instructions::integer_operator;
use super::*;
use crate::outline::MATHEMATICS;
use crate::types::Scalar;

/// These tell LLVM something, and do nothing.
const ADVICE: [&str; 9] = [
    "lifetime.start",
    "lifetime.end",
    "assume",
    "experimental.noalias.scope.decl",
    "donothing",
    "sideeffect",
    "prefetch",
    "va_end",
    "fake.use",
];
/// The size of the ABI's `va_list`.
const ARGUMENT_LIST: u32 = 24;

/// A name without `llvm.`, and without the types that end it.
fn operation_of(name: &str) -> &str {
    let mut name = name.trim_start_matches("llvm.");
    while let Some((stem, last)) = name.rsplit_once('.')
        && matches!(last.as_bytes(), [b'i' | b'f' | b'p' | b'v', b'0'..=b'9', ..])
    {
        name = stem;
    }
    name
}

fn extreme_condition(name: &str) -> Option<Condition> {
    Some(match name {
        "smax" => SignedGreater,
        "smin" => SignedLess,
        "umax" => UnsignedGreater,
        "umin" => UnsignedLess,
        "maxnum" | "maximumnum" | "fmax" => FloatGreater,
        "minnum" | "minimumnum" | "fmin" => FloatLess,
        _ => return None,
    })
}

/// Reads a name such as `sadd` as an operation, and whether it is signed.
fn signed_operator(name: &str) -> Option<(BinaryOp, bool)> {
    let (sign, operator) = name.split_at_checked(1)?;
    integer_operator(operator).filter(|op| matches!(op, Add | Sub | Mul)).map(|op| (op, sign == "s"))
}

impl Translator<'_, '_> {
    pub(super) fn intrinsic(&mut self, full_name: &str, ty: &Type) -> Parsed<Operand> {
        let name = operation_of(full_name);
        if ADVICE.contains(&name) || name.starts_with("dbg.") {
            self.scanner.advance(self.scanner.line().len());
            return Ok(Operand::void());
        }
        let arguments = Vec::from_iter(self.arguments()?.0.into_iter().map(|argument| argument.operand));
        let result = match arguments.first() {
            _ if arguments.iter().any(|argument| argument.ty.lane().is_none()) => None,
            _ if let Some(name) = name.strip_prefix("x86.") => self.processor_intrinsic(name, &arguments, ty),
            _ if let Some(name) = name.strip_prefix("vector.reduce.") => self.reduce(name, &arguments),
            _ if let Some(name) = name.strip_prefix("masked.") => self.masked_access(name, &arguments),
            Some(first) if first.ty.is_floating() => self.float_intrinsic(name, &arguments, ty),
            _ => self.integer_intrinsic(name, &arguments, ty).or_else(|| self.other_intrinsic(name, &arguments, ty)),
        };
        Ok(result.filter(|result| result.ty == *ty).unwrap_or_else(|| self.refuse(format!("'@{full_name}'"), ty)))
    }

    fn integer_intrinsic(&mut self, name: &str, arguments: &[Operand], ty: &Type) -> Option<Operand> {
        let are_alike = arguments.iter().all(|argument| argument.ty == arguments[0].ty);
        Some(match (name, arguments) {
            ("ctlz" | "cttz" | "ctpop", [operand, rest @ ..]) => {
                let op = match name {
                    "ctlz" => UnaryOp::LeadingZeros,
                    "cttz" => UnaryOp::TrailingZeros,
                    _ => UnaryOp::CountOnes,
                };
                let may_be_zero = rest.first().and_then(|flag| self.known(flag)) != Some(1);
                self.by_lanes([operand], |this, [lane]| this.count_bits(op, lane, may_be_zero))
            }
            ("bswap" | "bitreverse", [operand]) => {
                self.by_lanes([operand], |this, [lane]| this.reverse(lane, name != "bswap"))
            }
            ("abs", [operand, _]) => {
                let zero = self.number(&operand.ty, 0);
                let (negated, is_negative) =
                    (self.binary(Sub, &zero, operand), self.compare(SignedLess, operand, &zero));
                self.select(&is_negative, &negated, operand)
            }
            _ if !are_alike => return None,
            ("fshl" | "fshr", [high, low, count]) => self.funnel([high, low, count], name == "fshl"),
            ("ptrmask", [address, mask]) => self.binary(And, address, mask),
            ("scmp" | "ucmp", [left, right]) if ty.is_integral() => {
                let [above, below] = [SignedGreater, SignedLess].map(|condition| {
                    let holds =
                        self.compare(if name == "scmp" { condition } else { condition.unsigned() }, left, right);
                    self.resize(&holds, ty.lane_bits(), false)
                });
                self.binary(Sub, &above, &below)
            }
            (_, [left, right]) if let Some(operator) = name.strip_suffix(".with.overflow") => {
                let (op, is_signed) = signed_operator(operator)?;
                let [result, overflows] = self.overflowing(op, is_signed, left, right);
                Operand::pair(result, overflows)
            }
            (_, [left, right]) if let Some(operator) = name.strip_suffix(".sat") => {
                let (op, is_signed) = signed_operator(operator).filter(|it| it.0 != Mul)?;
                self.saturating(op, is_signed, left, right)
            }
            (_, [left, right]) => self.extreme(extreme_condition(name).filter(|it| !it.is_float())?, left, right),
            _ => return None,
        })
    }

    fn float_intrinsic(&mut self, name: &str, arguments: &[Operand], ty: &Type) -> Option<Operand> {
        let are_alike = arguments.iter().all(|argument| argument.ty == arguments[0].ty);
        let is_in_library = name != "ldexp" && MATHEMATICS.split_whitespace().any(|known| known == name);
        Some(match (name, arguments) {
            ("fabs", [operand]) => self.float_unary(UnaryOp::FloatAbs, operand),
            ("sqrt", [operand]) => self.float_unary(UnaryOp::SquareRoot, operand),
            ("fptosi.sat" | "fptoui.sat", [operand]) if ty.is_integral() && operand.ty.with_lane(ty.lane()?) == *ty => {
                self.convert_saturating(operand, ty, name == "fptosi.sat")
            }
            ("is.fpclass", [operand, classes]) => self.classify(operand, self.known(classes)?),
            ("is.constant", _) => self.number(&Type::int(1), 0),
            ("powi" | "ldexp", [operand, exponent]) if exponent.ty == Type::int(32) => {
                self.by_lanes([operand], |this, [lane]| this.mathematics(name, &[lane, exponent]))
            }
            _ if !are_alike => return None,
            ("copysign", [magnitude, sign]) => self.copy_sign(magnitude, sign),
            ("fmuladd", [left, right, addend]) => {
                let product = self.float_arithmetic("fmul", left, right);
                self.float_arithmetic("fadd", &product, addend)
            }
            (_, [a]) if is_in_library => self.by_lanes([a], |this, lanes| this.mathematics(name, &lanes)),
            (_, [a, b]) if is_in_library => self.by_lanes([a, b], |this, lanes| this.mathematics(name, &lanes)),
            (_, [a, b, c]) if is_in_library => self.by_lanes([a, b, c], |this, lanes| this.mathematics(name, &lanes)),
            (_, [left, right]) => self.float_extreme(extreme_condition(name).filter(|it| it.is_float())?, left, right),
            _ => return None,
        })
    }

    /// Joins the lanes of the last argument, in order, starting from the one before it if there is one.
    fn reduce(&mut self, name: &str, arguments: &[Operand]) -> Option<Operand> {
        let (vector, start) = arguments.split_last().filter(|it| matches!(it.0.ty, Type::Vector(_)))?;
        let (lanes, is_floating) = ([start, &self.lanes(vector)].concat(), vector.ty.is_floating());
        let ty = lanes[0].ty.clone();
        lanes.into_iter().map(|lane| Some(lane).filter(|lane| lane.ty == ty)).reduce(|left, right| {
            let (left, right) = (&left?, &right?);
            Some(match (extreme_condition(name), is_floating) {
                (Some(condition), true) => self.float_extreme(condition, left, right),
                (Some(condition), false) => self.extreme(condition, left, right),
                (None, true) => self.float_binary(BinaryOp::from_spelling(name)?, left, right),
                (None, false) => self.binary(integer_operator(name)?, left, right),
            })
        })?
    }

    fn other_intrinsic(&mut self, name: &str, arguments: &[Operand], ty: &Type) -> Option<Operand> {
        let is_word = |operand: &Operand| matches!(operand.ty, Type::Scalar(Scalar::Int(..=64)));
        let pointer = |value| Some(Operand::new(Type::POINTER, value));
        let effect = match (name, arguments) {
            ("expect" | "expect.with.probability" | "threadlocal.address" | "launder.invariant.group", [first, ..]) => {
                return Some(first.clone());
            }
            ("is.constant", _) => return Some(self.number(&Type::int(1), 0)),
            _ if !arguments.iter().all(is_word) => return None,
            ("objectsize", [_, wants_least, ..]) => return Some(self.number(ty, self.known(wants_least)? as i64 - 1)),
            ("load.relative", [table, offset]) => {
                let offset = self.resize(offset, 64, true).parts[0];
                let entry = self.builder.binary(PtrAdd, table.parts[0], offset);
                let distance = self.builder.load(ir::Type::I32, entry, 0, Access::ANY);
                let distance = self.refit(distance, ir::Type::I64, true);
                return pointer(self.builder.binary(Add, table.parts[0], distance));
            }
            ("stacksave", []) => return pointer(self.builder.emit(Inst::SaveStack, ir::Type::POINTER)),
            ("stackrestore", [saved]) => Inst::RestoreStack { saved: saved.parts[0] },
            ("va_start", [list]) if self.builder.function.attributes.variadic => {
                Inst::StartArguments { list: list.parts[0] }
            }
            ("va_copy", [to, from]) => {
                Inst::Copy { to: to.parts[0], from: from.parts[0], size: ARGUMENT_LIST, volatile: false }
            }
            ("trap" | "ubsantrap", _) => {
                self.builder.terminate(Terminator::Trap);
                return Some(Operand::void());
            }
            (_, [to, source, size, volatile]) => {
                let name =
                    ["memcpy", "memmove", "memset"].into_iter().find(|it| *it == name.trim_end_matches(".inline"))?;
                self.block_operation(name, to.parts[0], source, size, self.known(volatile)? != 0);
                return Some(Operand::void());
            }
            _ => return None,
        };
        self.builder.emit(effect, ir::Type::Void);
        Some(Operand::void())
    }
}
