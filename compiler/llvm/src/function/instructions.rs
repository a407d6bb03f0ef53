//! Reads an instruction, and hands it to the operation that does it.

use lathe_ir::{BinaryOp, Condition, Terminator};

use super::*;
use crate::types::Scalar;

/// These only let LLVM assume more.
const PROMISES: [&str; 6] = ["nuw", "nsw", "exact", "disjoint", "nneg", "samesign"];

pub(super) fn integer_operator(word: &str) -> Option<BinaryOp> {
    use BinaryOp::*;
    Some(match word {
        "add" => Add,
        "sub" => Sub,
        "mul" => Mul,
        "sdiv" => SignedDiv,
        "udiv" => UnsignedDiv,
        "srem" => SignedRem,
        "urem" => UnsignedRem,
        "and" => And,
        "or" => Or,
        "xor" => Xor,
        "shl" => ShiftLeft,
        "ashr" => SignedShiftRight,
        "lshr" => UnsignedShiftRight,
        _ => return None,
    })
}

impl Translator<'_, '_> {
    /// (`%`name `=`)? opcode operands. Returns whether that ended the block.
    pub(super) fn line(&mut self) -> Parsed<bool> {
        // A record for a debugger starts with `#`.
        while matches!(self.scanner.peek(), b'\n' | b'#') && !self.scanner.rest().is_empty() {
            self.scanner.next_line();
        }
        self.builder.span = self.scanner.span();
        let (mut start, mut name) = (self.scanner, None);
        if self.scanner.peek() == b'%' {
            name = Some(self.scanner.name(b'%')?);
            self.scanner.expect(b'=')?;
        }
        let (mut at_opcode, opcode) = (self.scanner, self.scanner.word());
        match opcode {
            "br" => self.branch()?,
            "switch" => self.switch()?,
            "ret" => self.leave()?,
            "unreachable" => self.builder.terminate(Terminator::Unreachable),
            "" => return at_opcode.error("expected an instruction"),
            "invoke" if !self.outline.never_unwinds() => {
                let error = Diagnostic::error(at_opcode.span(), "unwinding ('invoke') is not supported in LLVM IR");
                return Err(Box::new(error.with_help("give rustc -C panic=abort")));
            }
            _ => {
                let Some(result) = self.instruction(opcode)? else {
                    return at_opcode.unsupported(format!("the instruction '{opcode}'"));
                };
                name.map_or(Ok(()), |name| self.define(&mut start, name, result))?;
            }
        }
        if let Some(what) = self.refusal.take() {
            return at_opcode.unsupported(what);
        }
        if self.scanner.has_more_operands() || !matches!(self.scanner.peek(), b'\n' | b',') {
            return self.scanner.error("expected the end of the instruction");
        }
        self.scanner.next_line();
        if opcode == "invoke" {
            self.scanner.expect_word("to")?;
            self.jump()?;
        }
        Ok(matches!(opcode, "br" | "switch" | "ret" | "unreachable" | "invoke"))
    }

    fn instruction(&mut self, opcode: &str) -> Parsed<Option<Operand>> {
        self.scanner.skip_words(&floats::FAST_MATH);
        Ok(Some(match opcode {
            "load" => self.load_instruction()?,
            "store" => self.store_instruction()?,
            "getelementptr" => self.element_address()?,
            "alloca" => self.allocate()?,
            "tail" | "notail" if self.scanner.eat_word("call") => self.call()?,
            "call" | "invoke" => self.call()?,
            "icmp" => self.compare_integers()?,
            "fcmp" => self.compare_floats()?,
            "select" => self.select_instruction()?,
            "freeze" => self.operand()?,
            "fneg" => self.operand_that(Type::is_floating).map(|operand| self.negate_float(&operand))?,
            "fadd" | "fsub" | "fmul" | "fdiv" | "frem" => self
                .two_operands(Type::is_floating)
                .map(|[left, right]| self.float_arithmetic(opcode, &left, &right))?,
            "trunc" | "zext" | "sext" | "ptrtoint" | "ptrtoaddr" | "inttoptr" | "bitcast" | "fptrunc" | "fpext"
            | "fptosi" | "fptoui" | "sitofp" | "uitofp" => self.cast(opcode)?,
            "extractvalue" | "insertvalue" => self.member(opcode == "insertvalue")?,
            "extractelement" | "insertelement" => self.lane_instruction(opcode == "insertelement")?,
            "shufflevector" => self.shuffle()?,
            "atomicrmw" => self.atomic_update()?,
            "cmpxchg" => self.compare_exchange()?,
            "fence" => self.fence()?,
            _ => {
                let Some(op) = integer_operator(opcode) else { return Ok(None) };
                self.scanner.skip_words(&PROMISES);
                self.two_operands(Type::is_integral).map(|[left, right]| self.binary(op, &left, &right))?
            }
        }))
    }

    /// type value `,` value
    pub(super) fn two_operands(&mut self, suits: fn(&Type) -> bool) -> Parsed<[Operand; 2]> {
        let left = self.operand_that(suits)?;
        self.scanner.expect(b',')?;
        self.value(&left.ty).map(|right| [left, right])
    }

    fn compare_integers(&mut self) -> Parsed<Operand> {
        self.scanner.skip_words(&PROMISES);
        // Lathe's IR spells these as LLVM's does.
        let Some(condition) = Condition::from_spelling(self.scanner.word()).filter(|it| !it.is_float()) else {
            return self.scanner.error("expected a comparison of integers");
        };
        self.two_operands(Type::is_integral).map(|[left, right]| self.compare(condition, &left, &right))
    }

    fn select_instruction(&mut self) -> Parsed<Operand> {
        let condition = self.operand_that(|ty| ty.lane() == Some(Scalar::Int(1)))?;
        self.scanner.expect(b',')?;
        let if_true = self.operand_that(|ty| [Type::int(1), ty.with_lane(Scalar::Int(1))].contains(&condition.ty))?;
        self.scanner.expect(b',')?;
        self.operand_of(&if_true.ty).map(|if_false| self.select(&condition, &if_true, &if_false))
    }

    /// operand `to` type
    fn cast(&mut self, opcode: &str) -> Parsed<Operand> {
        self.scanner.skip_words(&PROMISES);
        let operand = self.operand_that(|ty| ty.lane().is_some())?;
        self.scanner.expect_word("to")?;
        let (mut start, to) = (self.scanner, self.ty()?);
        let has_same_shape = to.lane().is_some_and(|lane| operand.ty.with_lane(lane) == to);
        let kinds = (has_same_shape, operand.ty.is_floating(), to.is_floating());
        Ok(match (opcode, kinds) {
            ("bitcast", _) if to.bits() == operand.ty.bits() => self.reinterpret(&operand, &to),
            ("fptrunc" | "fpext", (true, true, true))
            | ("fptosi" | "fptoui", (true, true, false))
            | ("sitofp" | "uitofp", (true, false, true)) => self.convert(&operand, &to, opcode.contains('s')),
            ("trunc" | "zext" | "sext" | "ptrtoint" | "ptrtoaddr" | "inttoptr", (true, false, false)) => {
                self.resize(&operand, to.lane_bits(), opcode == "sext")
            }
            _ => return start.error(format!("'{opcode}' cannot give this type")),
        })
    }

    /// aggregate (`,` member)? (`,` index)+
    fn member(&mut self, inserts: bool) -> Parsed<Operand> {
        let mut whole = self.operand()?;
        let new = if inserts && self.scanner.eat(b',') { Some(self.operand()?) } else { None };
        let (mut ty, mut first) = (whole.ty.clone(), 0);
        while self.scanner.has_more_operands() {
            let (mut start, index) = (self.scanner, self.scanner.number()?);
            let Type::Aggregate(aggregate) = ty else { return start.error("only an aggregate has members") };
            let Some(field) = aggregate.field(index) else { return start.error("there is no such member") };
            first += aggregate.fields().take(index as usize).map(|field| field.ty.parts().len()).sum::<usize>();
            ty = field.ty;
        }
        let parts = &mut whole.parts[first..][..ty.parts().len()];
        match new {
            None => return Ok(Operand { ty, parts: Parts::from_slice(parts) }),
            Some(new) if new.ty == ty => parts.copy_from_slice(&new.parts),
            Some(_) => return self.scanner.error("the member has another type"),
        }
        Ok(whole)
    }
}
