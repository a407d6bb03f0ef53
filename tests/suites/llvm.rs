//! Random LLVM IR, on integers of odd widths and vectors of odd lengths, must print what it does when clang builds it.

use std::process::Command;
use std::time::Duration;

use fastrand::Rng;

use crate::runner::*;
use crate::support::process::compare_output;

const WIDTHS: [u32; 20] = [1, 2, 7, 8, 8, 9, 16, 16, 24, 32, 32, 33, 56, 64, 64, 65, 96, 128, 129, 256];
const COUNTS: [u32; 12] = [0, 0, 0, 0, 1, 2, 3, 4, 4, 8, 16, 32];
const OPERATIONS: usize = 120;
const LIMIT: Duration = Duration::from_secs(60);

const FRAME: &str = r#"target triple = "x86_64-pc-linux-gnu"
@format = constant [15 x i8] c"%d %lx %lx %lx\00"
declare i32 @printf(ptr, ...)
declare i32 @putchar(i32)
define void @show(i32 %step, i512 %bits) #0 {
  %low = trunc i512 %bits to i64
  %second = lshr i512 %bits, 64
  %middle = trunc i512 %second to i64
  %words = bitcast i512 %bits to <8 x i64>
  %sum = call i64 @llvm.vector.reduce.add.v8i64(<8 x i64> %words)
  %1 = call i32 (ptr, ...) @printf(ptr @format, i32 %step, i64 %low, i64 %middle, i64 %sum)
  %2 = call i32 @putchar(i32 10)
  ret void
}
attributes #0 = { noinline }
"#;

pub fn run() -> Result<String, String> {
    let programs = for_each_seed(seeds(20, 600), check)?.len();
    Ok(format!("{programs} programs of {OPERATIONS} operations agree with clang"))
}

fn check(seed: u64) -> Result<(), String> {
    let source = kept_folder("llvm").join(format!("{seed}.ll"));
    std::fs::write(&source, program(seed)).map_err(|error| error.to_string())?;
    let expected = Outcome::of(Command::new("clang-19").args(["-w", "-O1"]).arg(&source), LIMIT).output()?;
    LEVELS.into_iter().try_for_each(|level| {
        let output = Outcome::of(checked_compiler(level).arg(&source), LIMIT).output();
        output.and_then(|it| compare_output(&expected, &it)).map_err(|error| format!("{source:?} {level}: {error}"))
    })
}

/// An integer, or with a count a vector of them.
#[derive(Clone, Copy, PartialEq)]
struct Type {
    width: u32,
    count: u32,
}

impl Type {
    fn bits(self) -> u32 {
        self.width * self.count.max(1)
    }

    fn of_width(self, width: u32) -> Type {
        Type { width, ..self }
    }

    fn suffix(self) -> String {
        if self.count == 0 { self.to_string() } else { format!("v{}i{}", self.count, self.width) }
    }

    fn constant(self, number: u32) -> String {
        if self.count == 0 { number.to_string() } else { format!("splat (i{} {number})", self.width) }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.count == 0 { write!(out, "i{}", self.width) } else { write!(out, "<{} x i{}>", self.count, self.width) }
    }
}

struct Writer {
    random: Rng,
    lines: Vec<String>,
}

impl Writer {
    fn emit(&mut self, instruction: String) -> String {
        let name = format!("%v{}", self.lines.len());
        self.lines.push(format!("  {name} = {instruction}\n"));
        name
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&Vec::from_iter(words.split(' ')))
    }

    fn operand(&mut self, ty: Type) -> String {
        let offset = self.random.u32(..192);
        let bytes = self.emit(format!("load volatile i520, ptr getelementptr (i8, ptr @data, i64 {offset}), align 1"));
        let bits = self.emit(format!("trunc i520 {bytes} to i{}", ty.bits()));
        self.emit(format!("bitcast i{} {bits} to {ty}", ty.bits()))
    }

    fn intrinsic(&mut self, name: &str, ty: Type, operands: &[&String], last: &str) -> String {
        let operands = Vec::from_iter(operands.iter().map(|operand| format!("{ty} {operand}"))).join(", ");
        self.emit(format!("call {ty} @llvm.{name}.{}({operands}{last})", ty.suffix()))
    }

    /// No operation is given operands for which LLVM leaves it undefined.
    fn operation(&mut self, ty: Type) -> (String, Type) {
        let ([a, b, c], mask, is_narrow) = ([(); 3].map(|()| self.operand(ty)), ty.of_width(1), ty.width <= 128);
        let (test, binary) = (self.word("eq ne slt sle sgt sge ult ule ugt uge"), self.word("add sub mul and or xor"));
        let test = self.emit(format!("icmp {test} {ty} {a}, {b}"));
        let result = match self.random.u32(..13) {
            0 => return (test, mask),
            1 => self.emit(format!("select {mask} {test}, {ty} {a}, {ty} {c}")),
            2 => {
                let (shift, fixed) = (self.word("shl lshr ashr"), ty.constant(self.random.u32(..ty.width)));
                let is_variable = is_narrow && ty.width > 2 && self.random.bool();
                let count =
                    if is_variable { self.emit(format!("urem {ty} {b}, {}", ty.constant(ty.width))) } else { fixed };
                self.emit(format!("{shift} {ty} {a}, {count}"))
            }
            3 if is_narrow && ty.width > 1 => {
                let (half, division) =
                    (self.emit(format!("lshr {ty} {b}, {}", ty.constant(1))), self.word("sdiv udiv srem urem"));
                let divisor = self.emit(format!("or {ty} {half}, {}", ty.constant(1)));
                self.emit(format!("{division} {ty} {a}, {divisor}"))
            }
            4 => {
                let ((value, from), to) =
                    (self.pick(&[(&a, ty), (&test, mask)]), ty.of_width(self.pick(&WIDTHS[..18])));
                let cast = if to.width < from.width { "trunc" } else { self.word("zext sext") };
                if to != from && to.bits() < 512 {
                    return (self.emit(format!("{cast} {from} {value} to {to}")), to);
                } else {
                    a
                }
            }
            5 if ty.width > 1 => {
                let name = self.word("smin smax umin umax sadd.sat ssub.sat uadd.sat usub.sat");
                self.intrinsic(name, ty, &[&a, &b], "")
            }
            6 => {
                let name = self.word("ctlz cttz abs ctpop");
                self.intrinsic(name, ty, &[&a], if name == "ctpop" { "" } else { ", i1 false" })
            }
            7 if is_narrow => {
                let name = if ty.width.is_multiple_of(16) { self.word("bswap bitreverse") } else { "bitreverse" };
                self.intrinsic(name, ty, &[&a], "")
            }
            8 if is_narrow && ty.width > 2 => {
                let (name, low) = (self.word("fshl fshr"), self.pick(&[&a, &b]));
                self.intrinsic(name, ty, &[&a, low, &c], "")
            }
            9 if is_narrow && ty.width > 1 => {
                let name = format!("{}.with.overflow.{}", self.word("sadd uadd ssub usub smul umul"), ty.suffix());
                let pair = self.emit(format!("call {{ {ty}, {mask} }} @llvm.{name}({ty} {a}, {ty} {b})"));
                return (self.emit(format!("extractvalue {{ {ty}, {mask} }} {pair}, 1")), mask);
            }
            10 if ty.count > 0 => {
                let (start, is_run) = (self.random.u32(..2 * ty.count), self.random.bool());
                let index = |at| {
                    format!(
                        "i32 {}",
                        if is_run { (start + at) % (2 * ty.count) } else { self.random.u32(..2 * ty.count) }
                    )
                };
                let indices = Vec::from_iter((0..ty.count).map(index)).join(", ");
                self.emit(format!("shufflevector {ty} {a}, {ty} {b}, {} <{indices}>", ty.of_width(32)))
            }
            11 if ty.count > 0 => {
                let (name, lane, at) =
                    (self.word("add mul xor smax umin"), Type { count: 0, ..ty }, self.random.u32(..ty.count));
                let all = self.emit(format!("call {lane} @llvm.vector.reduce.{name}.{}({ty} {a})", ty.suffix()));
                self.emit(format!("insertelement {ty} {b}, {lane} {all}, i32 {at}"))
            }
            _ => self.emit(format!("{binary} {ty} {a}, {b}")),
        };
        (result, ty)
    }
}

fn program(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), lines: Vec::new() };
    // Runs of extreme bytes make operands that are equal, zero or at a limit.
    let mut data = Vec::new();
    while data.len() < 260 {
        let (any, length) = (writer.random.u8(..), writer.pick(&[1, 1, 1, 1, 3, 9, 20]));
        data.extend(vec![format!("\\{:02X}", writer.pick(&[0, 0xff, 0x80, 0x7f, any, any])); length]);
    }
    for step in 0..OPERATIONS {
        let (width, count) = (writer.pick(&WIDTHS), writer.pick(&COUNTS));
        let (value, ty) =
            writer.operation(Type { width, count: if width > 128 || width * count > 256 { 0 } else { count } });
        let bits = writer.emit(format!("bitcast {ty} {value} to i{}", ty.bits()));
        let wide = writer.emit(format!("zext i{} {bits} to i512", ty.bits()));
        writer.lines.push(format!("  call void @show(i32 {step}, i512 {wide})\n"));
    }
    let (data, body) = (format!("@data = global [{} x i8] c\"{}\"", data.len(), data.concat()), writer.lines.concat());
    format!("{FRAME}{data}\ndefine i32 @main() {{\n{body}  ret i32 0\n}}\n")
}
