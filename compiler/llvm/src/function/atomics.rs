//! Atomic accesses. The processor orders all but a load after a store, so most orderings restrain only the compiler.

use lathe_ir::{Access, AtomicOp, BinaryOp, Condition, Incoming, Inst, Likelihood};

use super::*;

const EXACT: Access = Access { volatile: true, ..Access::ANY };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ordering {
    Relaxed,
    /// Acquiring, releasing or both, or any ordering within one thread.
    ForCompiler,
    Sequential,
}

impl Translator<'_, '_> {
    /// (`syncscope` `(` string `)`)? ordering
    fn ordering(&mut self) -> Parsed<Ordering> {
        let is_local = self.scanner.eat_word("syncscope") && self.scanner.rest().starts_with(b"(\"singlethread\")");
        self.scanner.skip_group()?;
        match self.scanner.word() {
            "unordered" | "monotonic" => Ok(Ordering::Relaxed),
            "seq_cst" if !is_local => Ok(Ordering::Sequential),
            "acquire" | "release" | "acq_rel" | "seq_cst" => Ok(Ordering::ForCompiler),
            _ => self.scanner.error("expected an ordering"),
        }
    }

    /// The integer type that one instruction can access in place of `ty`.
    fn atomic_type(&mut self, ty: &Type) -> Parsed<Type> {
        match ty.bits() {
            bits @ (8 | 16 | 32 | 64) => Ok(Type::int(bits)),
            bits => self.scanner.unsupported(format!("an atomic access of {bits} bits")),
        }
    }

    fn restrain(&mut self, ordering: Ordering) {
        if ordering != Ordering::Relaxed {
            self.builder.emit(Inst::Fence { processor: false }, ir::Type::Void);
        }
    }

    pub(super) fn fence(&mut self) -> Parsed<Operand> {
        let processor = self.ordering()? == Ordering::Sequential;
        self.builder.emit(Inst::Fence { processor }, ir::Type::Void);
        Ok(Operand::void())
    }

    pub(super) fn atomic_load(&mut self, ty: &Type, address: Value) -> Parsed<Operand> {
        let (word, ordering) = (self.atomic_type(ty)?, self.ordering()?);
        let bits = self.load(&word, address, EXACT);
        self.restrain(ordering);
        Ok(self.reinterpret(&bits, ty))
    }

    pub(super) fn atomic_store(&mut self, value: &Operand, address: Value) -> Parsed<()> {
        let (word, ordering) = (self.atomic_type(&value.ty)?, self.ordering()?);
        let bits = self.reinterpret(value, &word);
        if ordering == Ordering::Sequential {
            self.atomic(AtomicOp::Swap, address, &bits);
        } else {
            self.restrain(ordering);
            self.store(&bits, address, EXACT);
        }
        Ok(())
    }

    fn atomic(&mut self, op: AtomicOp, address: Value, operand: &Operand) -> Operand {
        let value = operand.parts[0];
        Operand::new(operand.ty.clone(), self.builder.emit(Inst::Atomic { op, address, value }, self.builder.ty(value)))
    }

    /// The old content, and whether it was the one expected.
    fn compare_and_swap(&mut self, address: Value, expected: &Operand, new: &Operand) -> [Operand; 2] {
        let inst = Inst::CompareSwap { address, expected: expected.parts[0], new: new.parts[0] };
        let old = Operand::new(new.ty.clone(), self.builder.emit(inst, self.builder.ty(new.parts[0])));
        let is_done = self.compare(Condition::Equal, &old, expected);
        [old, is_done]
    }

    /// address `,` value
    fn atomic_operands(&mut self) -> Parsed<(Value, Operand)> {
        let address = self.pointer()?;
        self.scanner.expect(b',')?;
        let operand = self.integer()?;
        self.atomic_type(&operand.ty).map(|_| (address, operand))
    }

    /// `weak`? `volatile`? address `,` expected `,` new ordering ordering
    pub(super) fn compare_exchange(&mut self) -> Parsed<Operand> {
        self.scanner.skip_words(&["weak", "volatile"]);
        let (address, expected) = self.atomic_operands()?;
        self.scanner.expect(b',')?;
        let new = self.operand_of(&expected.ty)?;
        self.ordering().and_then(|_| self.ordering())?;
        let [old, is_done] = self.compare_and_swap(address, &expected, &new);
        Ok(Operand::pair(old, is_done))
    }

    /// `volatile`? operation address `,` value ordering
    pub(super) fn atomic_update(&mut self) -> Parsed<Operand> {
        self.scanner.eat_word("volatile");
        let (operation, (address, operand)) = (self.scanner.word(), self.atomic_operands()?);
        self.ordering()?;
        Ok(match operation {
            "xchg" => self.atomic(AtomicOp::Swap, address, &operand),
            "add" => self.atomic(AtomicOp::Add, address, &operand),
            "sub" => {
                let negated = self.binary_with(BinaryOp::Mul, &operand, -1);
                self.atomic(AtomicOp::Add, address, &negated)
            }
            _ => self.update_in_loop(operation, address, &operand),
        })
    }

    fn update_in_loop(&mut self, operation: &str, address: Value, operand: &Operand) -> Operand {
        let first =
            Incoming { value: self.load(&operand.ty, address, EXACT).parts[0], block: self.builder.current_block() };
        let (again, done) = (self.builder.new_block(), self.builder.new_block());
        self.builder.start_block(again);
        let phi = self.builder.phi(self.builder.ty(first.value), &[first]);
        let old = Operand::new(operand.ty.clone(), phi);
        let new = match operation {
            "and" | "nand" => {
                let both = self.binary(BinaryOp::And, &old, operand);
                self.binary_with(BinaryOp::Xor, &both, -i64::from(operation == "nand"))
            }
            "or" => self.binary(BinaryOp::Or, &old, operand),
            "xor" => self.binary(BinaryOp::Xor, &old, operand),
            "max" => self.extreme(Condition::SignedGreater, &old, operand),
            "min" => self.extreme(Condition::SignedLess, &old, operand),
            "umax" => self.extreme(Condition::UnsignedGreater, &old, operand),
            "umin" => self.extreme(Condition::UnsignedLess, &old, operand),
            _ => self.refuse(format!("the atomic operation '{operation}'"), &old.ty),
        };
        let [found, is_done] = self.compare_and_swap(address, &old, &new);
        self.builder.function.entries_mut(phi).push(Incoming { block: again, value: found.parts[0] });
        self.builder.branch(is_done.parts[0], done, again, Likelihood::Likely);
        self.builder.start_block(done);
        old
    }
}
