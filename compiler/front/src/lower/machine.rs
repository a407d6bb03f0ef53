//! The built-ins that are short runs of machine code, given to the back end as `asm` statements.

use lathe_ir::{self as ir, Terminator, Value};

use super::{Lowering, Rvalue};
use crate::builtins::processor::{self, Feature};
use crate::tree::{ExpressionId, MachineCode};

/// The buffer has five words. Every register that is not saved here counts as lost.
const SET_JUMP: &str = "lea 1f(%%rip), %%rax; mov %%rbp, (%%rdi); mov %%rax, 8(%%rdi); mov %%rsp, 16(%%rdi)
    mov %%rbx, 24(%%rdi); xor %%eax, %%eax
    1:";
const LOST_BY_JUMP: &str = "rcx rdx rsi r8 r9 r10 r11 r12 r13 r14 r15 memory xmm0 xmm1 xmm2 xmm3 xmm4 xmm5 xmm6 xmm7 \
    xmm8 xmm9 xmm10 xmm11 xmm12 xmm13 xmm14 xmm15";
const LONG_JUMP: &str =
    "mov 8(%%rdi), %%rdx; mov (%%rdi), %%rbp; mov 24(%%rdi), %%rbx; mov 16(%%rdi), %%rsp; mov $1, %%eax; jmp *%%rdx";

impl Lowering<'_, '_> {
    pub(super) fn machine_code(&mut self, code: MachineCode, arguments: &[ExpressionId]) -> Rvalue {
        let argument = arguments.first().map(|&id| self.scalar(id));
        let operand = |constraint: &str, input, output| ir::AsmOperand { constraint: constraint.into(), input, output };
        let result = match code {
            MachineCode::Prefetch { locality } => {
                let hint = ["nta", "t2", "t1", "t0"][usize::from(locality)];
                self.run(format!("prefetch{hint} (%0)"), vec![operand("r", argument, ir::Type::Void)], "")
            }
            MachineCode::SetJump => {
                self.builder.function.attributes.calls_setjmp = true;
                let operands = vec![operand("=a", None, ir::Type::I32), operand("+D", argument, ir::Type::POINTER)];
                self.run(SET_JUMP.into(), operands, LOST_BY_JUMP)
            }
            MachineCode::LongJump => {
                self.run(LONG_JUMP.into(), vec![operand("D", argument, ir::Type::Void)], "memory");
                self.builder.terminate(Terminator::Unreachable);
                None
            }
            MachineCode::TestProcessor { feature } => {
                let template = feature_test(processor::FEATURES[usize::from(feature)]);
                self.run(template, vec![operand("=S", None, ir::Type::I32)], "rax rbx rcx rdx")
            }
        };
        result.map_or(Rvalue::Void, Rvalue::Scalar)
    }

    /// Gives the first operand's output.
    fn run(&mut self, template: String, operands: Vec<ir::AsmOperand>, clobbers: &str) -> Option<Value> {
        let clobbers = clobbers.split_whitespace().map(String::from).collect();
        self.builder.asm(ir::Asm { template, operands, clobbers, volatile: true })[0]
    }
}

/// Code that leaves 0 or 1 in `%esi`.
fn feature_test(Feature { leaf, register, bit, saved_state, .. }: Feature) -> String {
    let range = leaf & 1 << 31;
    let mut code = format!("xor %%esi, %%esi; mov ${range}, %%eax; cpuid; cmp ${leaf}, %%eax; jb 1f\n");
    if saved_state != 0 {
        code += "mov $1, %%eax; cpuid; bt $27, %%ecx; jnc 1f\n";
        code += &format!("xor %%ecx, %%ecx; xgetbv; not %%eax; test ${saved_state}, %%eax; jnz 1f\n");
    }
    code + &format!("mov ${leaf}, %%eax; xor %%ecx, %%ecx; cpuid; bt ${bit}, %%{register}; adc $0, %%esi\n1:")
}
