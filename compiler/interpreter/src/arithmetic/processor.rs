//! The x87 unit and the floating-point environment, which Rust can reach only in assembly.
#![allow(unsafe_code)]

use std::arch::asm;
use std::cmp::Ordering;

use lathe_ir::Type;

/// The operations on `long double`. Each takes the first operand, or both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extended {
    Add,
    Subtract,
    Multiply,
    Divide,
    SquareRoot,
    Round,
    Arctangent,
    Exp2Minus1,
    ScaledLog2,
    ScaledLog2Plus1,
    Scale,
    Sine,
    Cosine,
    Tangent,
    Modulo,
    Remainder,
}

/// Runs instructions that may use `%ax` and the 32 bytes at `%rdi`, and that leave the x87 stack empty.
macro_rules! x87 {
    ($cells:expr, $($text:expr),+) => {{
        let (mut cells, status): ([u128; 2], u16);
        cells = $cells;
        // SAFETY: the instructions touch only `cells`, and the registers that are declared here.
        unsafe {
            asm!($($text),+, in("rdi") cells.as_mut_ptr(), inout("ax") 0u16 => status, out("st(0)") _, out("st(1)") _,
                out("st(2)") _, out("st(3)") _, out("st(4)") _, out("st(5)") _, out("st(6)") _, out("st(7)") _,
                options(att_syntax, nostack));
        }
        (cells, status)
    }};
}

/// Gives the result and, for a remainder, the status word.
pub(crate) fn extended(operation: Extended, first: u128, second: u128) -> (u128, u16) {
    // The first operand is on top of the second, and the result is left on top of something.
    macro_rules! run {
        ($text:literal) => {
            x87!([first, second], "fldt 16(%rdi); fldt (%rdi)", $text, "fstpt (%rdi); fstp %st(0)")
        };
    }
    let (cells, status) = match operation {
        Extended::Add => run!("fadd %st(1), %st"),
        Extended::Subtract => run!("fsub %st(1), %st"),
        Extended::Multiply => run!("fmul %st(1), %st"),
        Extended::Divide => run!("fdiv %st(1), %st"),
        Extended::SquareRoot => run!("fsqrt"),
        Extended::Round => run!("frndint"),
        Extended::Arctangent => run!("fxch; fpatan; fld %st(0)"),
        Extended::Exp2Minus1 => run!("f2xm1"),
        Extended::ScaledLog2 => run!("fyl2x; fld %st(0)"),
        Extended::ScaledLog2Plus1 => run!("fyl2xp1; fld %st(0)"),
        Extended::Scale => run!("fscale"),
        Extended::Sine => run!("fsin"),
        Extended::Cosine => run!("fcos"),
        Extended::Tangent => run!("fptan; fstp %st(0)"),
        Extended::Modulo => run!("2: fprem; fnstsw %ax; testb $4, %ah; jnz 2b"),
        Extended::Remainder => run!("2: fprem1; fnstsw %ax; testb $4, %ah; jnz 2b"),
    };
    (cells[0] & (u128::MAX >> 48), status)
}

/// To an `F80`, exactly.
pub(crate) fn widen(from: Type, bits: u128) -> u128 {
    match from {
        Type::F32 => x87!([bits, 0], "flds (%rdi); fstpt 16(%rdi)").0[1],
        Type::F64 => x87!([bits, 0], "fldl (%rdi); fstpt 16(%rdi)").0[1],
        _ => bits,
    }
}

/// From an `F80`.
pub(crate) fn narrow(to: Type, bits: u128) -> u128 {
    match to {
        Type::F32 => x87!([bits, 0], "fldt (%rdi); fstps 16(%rdi)").0[1],
        Type::F64 => x87!([bits, 0], "fldt (%rdi); fstpl 16(%rdi)").0[1],
        _ => bits,
    }
}

/// Of two `F80`s.
pub(crate) fn order(first: u128, second: u128) -> Option<Ordering> {
    // The condition bits C3, C2 and C0.
    match x87!([first, second], "fldt 16(%rdi); fldt (%rdi); fucompp; fnstsw %ax").1 & 0x4500 {
        0 => Some(Ordering::Greater),
        0x100 => Some(Ordering::Less),
        0x4000 => Some(Ordering::Equal),
        _ => None,
    }
}

/// A `fenv_t`.
pub(crate) fn environment() -> [u8; 32] {
    let cells = x87!([0, 0], "fnstenv (%rdi); fldcw (%rdi); stmxcsr 28(%rdi)").0;
    std::array::from_fn(|at| cells[at / 16].to_le_bytes()[at % 16])
}

/// Takes the rounding modes and the flags. The interpreter does no arithmetic of its own that they could change,
/// and no exception is ever unmasked.
pub(crate) fn set_environment(wanted: &[u8; 32]) {
    let mut bytes = environment();
    for (at, taken) in [(1, 0x0c), (4, 0x3f), (28, 0x3f), (29, 0x60)] {
        bytes[at] = bytes[at] & !taken | wanted[at] & taken;
    }
    x87!(
        [0, 16].map(|half| u128::from_le_bytes(std::array::from_fn(|at| bytes[half + at]))),
        "fldenv (%rdi); ldmxcsr 28(%rdi)"
    );
}
