//! The few `asm` statements that can be interpreted: hints, fences, and those of Lathe's own intrinsics headers.

use lathe_ir::{Asm, Type};

use crate::arithmetic::processor;
use crate::execute::{Frame, Machine};
use crate::fault::{Checked, Fault};
use crate::memory::Datum;

/// Where a `fenv_t` has the SSE unit's register.
const MXCSR: usize = 28;

impl Machine<'_, '_> {
    pub fn run_asm(&mut self, frame: &Frame, asm: &Asm) -> Checked<()> {
        let refusal = || Fault::other("the interpreter cannot run inline assembly, or a built-in that is made of it");
        let inputs = asm.operands.iter().map(|it| it.input.filter(|_| it.output == Type::Void));
        let inputs = inputs.collect::<Option<Vec<_>>>().ok_or_else(refusal)?;
        let datums = Vec::from_iter(inputs.iter().map(|&input| self.get(frame, input)));
        match (asm.template.trim(), &datums[..]) {
            ("" | "nop" | "pause" | "mfence" | "lfence" | "sfence" | "clflush (%0)", _) => Ok(()),
            (template, _) if template.starts_with("prefetch") && template.ends_with(" (%0)") => Ok(()),
            ("movnti %1, %0" | "%vmovntps %1, %0", &[address, value]) => {
                self.memory.store(address.used()?, frame.code.function.ty(inputs[1]).bytes(), value)
            }
            ("%vmaskmovdqu %1, %0", &[value, mask, address]) => {
                (0..16).filter(|at| mask.bits >> (8 * at + 7) & 1 == 1).try_for_each(|at| {
                    self.memory.store(
                        address.used()? + at,
                        1,
                        Datum { bits: value.bits >> (8 * at), undefined: value.undefined >> (8 * at) },
                    )
                })
            }
            ("stmxcsr %0", &[address]) => self.memory.write(address.used()?, &processor::environment()[MXCSR..]),
            ("ldmxcsr %0", &[address]) => {
                let mut environment = processor::environment();
                environment[MXCSR..].copy_from_slice(self.memory.range(address.used()?, 4)?[0]);
                // The interpreter converts numbers with the x87 unit, so that takes the rounding mode too.
                environment[1] = environment[MXCSR + 1] >> 3;
                processor::set_environment(&environment);
                Ok(())
            }
            _ => Err(refusal()),
        }
    }
}
