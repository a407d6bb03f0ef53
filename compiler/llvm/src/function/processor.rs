//! The intrinsics named `llvm.x86.*`. An AVX2 operation is SSE's on each half.

use lathe_ir::{Asm, AsmOperand, Inst, PackedOp, Shape};

use super::*;

/// The instructions beyond SSE2 that take two registers. A program that uses one has made sure that it may.
const LATER: [&str; 12] = [
    "pshufb",
    "pmaddubsw",
    "pmulhrsw",
    "psignb",
    "psignw",
    "psignd",
    "packusdw",
    "phaddw",
    "phaddd",
    "aesenc",
    "aesenclast",
    "aesdec",
];

/// The instruction that a name such as `pmadd.wd`, `pslli.d` or `packsswb.128` stands for.
fn mnemonic_of(name: &str) -> String {
    let joined = name.trim_end_matches(".128").trim_end_matches(".256").replace('.', "");
    match joined.split_at_checked(4) {
        Some((shift @ ("psll" | "psrl" | "psra"), lane)) => format!("{shift}{}", lane.trim_start_matches('i')),
        _ => joined,
    }
}

impl Translator<'_, '_> {
    pub(super) fn processor_intrinsic(&mut self, name: &str, arguments: &[Operand], ty: &Type) -> Option<Operand> {
        let is_packed = |ty: &Type| matches!(ty, Type::Vector(vector) if vector.is_packed());
        let mnemonic = mnemonic_of(name.split_once('.').map_or(name, |(_, rest)| rest));
        match (mnemonic.as_str(), arguments) {
            ("pause" | "lfence" | "sfence" | "mfence", []) => {
                self.machine_code(&mnemonic, Vec::new());
                Some(Operand::void())
            }
            // Lathe's code never dirties the upper halves.
            ("vzeroupper", []) => Some(Operand::void()),
            ("xgetbv" | "rdtsc", _) => {
                let mut operands = vec![output("=a", ir::Type::I64)];
                operands.extend(arguments.first().map(|register| input("c", register.parts[0])));
                operands.insert(1, output("=d", ir::Type::I64));
                let text = format!("{mnemonic}; shlq $32, %%rdx; orq %%rdx, %%rax");
                Some(Operand::new(Type::int(64), self.machine_code(&text, operands)?))
            }
            (_, [left, rest @ ..]) if is_packed(&left.ty) && is_packed(ty) && left.ty.bits() == ty.bits() => {
                let op =
                    PackedOp::from_spelling(&mnemonic).filter(|op| op.is_available(ir::Type::V128, Default::default()));
                let mut parts = left.parts.clone();
                for (index, part) in parts.iter_mut().enumerate() {
                    *part = self.on_register(&mnemonic, op, *part, index, rest)?;
                }
                Some(Operand { ty: ty.clone(), parts })
            }
            _ => None,
        }
    }

    /// `left` is the register number `index` of the first argument, and `rest` are the other arguments.
    fn on_register(
        &mut self,
        mnemonic: &str,
        op: Option<PackedOp>,
        left: Value,
        index: usize,
        rest: &[Operand],
    ) -> Option<Value> {
        use Shape::*;
        let (right, immediate) = match (op.map_or(Binary, PackedOp::shape), rest) {
            (Binary | Commutative | Partial, [right]) => (*right.parts.get(index)?, 0),
            (Selecting, [right, choice]) => (*right.parts.get(index)?, self.known(choice).filter(|&it| it < 8)? as u8),
            (Shift, [count]) => (count.parts[0], 0),
            (Unary | Widen | Narrow | Partial, []) => (left, 0),
            _ => return None,
        };
        match op {
            Some(op) => Some(self.builder.emit(Inst::Packed { op, immediate, left, right }, ir::Type::V128)),
            None if LATER.contains(&mnemonic) => {
                let operands = vec![output("=x", ir::Type::V128), input("0", left), input("x", right)];
                self.machine_code(&format!("{mnemonic} %2, %0"), operands)
            }
            None => None,
        }
    }

    /// Returns the first output. It is volatile, so that it cannot move to before the test for its extension.
    fn machine_code(&mut self, template: &str, operands: Vec<AsmOperand>) -> Option<Value> {
        let clobbers = Vec::from_iter(operands.is_empty().then(|| "memory".into()));
        self.builder
            .asm(Asm { template: template.into(), operands, clobbers, volatile: true })
            .into_iter()
            .next()
            .flatten()
    }
}

pub(super) fn output(constraint: &str, ty: ir::Type) -> AsmOperand {
    AsmOperand { constraint: constraint.into(), input: None, output: ty }
}

pub(super) fn input(constraint: &str, value: Value) -> AsmOperand {
    AsmOperand { constraint: constraint.into(), input: Some(value), output: ir::Type::Void }
}
