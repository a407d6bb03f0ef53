//! Random loops of the kind that the vectoriser takes, on arrays that may overlap, compared with gcc's results.

use std::process::Command;
use std::time::Duration;

use fastrand::Rng;

use crate::runner::*;
use crate::support::process::{compare_output, run_successfully};

const LOOPS: usize = 40;
const LIMIT: Duration = Duration::from_secs(60);
const INTEGERS: [&str; 8] =
    ["signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "unsigned long"];
const NUMBERS: [i32; 12] = [0, 1, 2, 3, 7, 16, 127, 128, 255, 32767, -1, -128];
/// Each walks `a`, `b` and `c` by `i`, or by themselves with `i` at zero.
const HEADS: [&str; 10] = [
    "for (int i = 0; i < n; i++)",
    "for (int i = 0; i < n; i++)",
    "for (unsigned i = 1; i <= n; i++)",
    "for (long i = 2; i != n + 2; i++)",
    "for (unsigned long i = 0; i + 3 < n; i++)",
    "for (unsigned char i = 200; i != (unsigned char)(200 + n); i++)",
    "for (int i = 0; i < 64; i++)",
    "for (int i = 0; i < *limit; i++)",
    "for (int i = 0; n--; a++, b++, c++)",
    "for (int i = 0; n > 0; n -= 2, a++, b++, c++)",
];

const PRELUDE: &str = r#"
int printf(const char *, ...);
typedef unsigned long U;
static union { unsigned char bytes[12000]; float singles[3000]; double doubles[1500]; } memory;
static U state = 1;
static U next(void) { return (state = state * 6364136223846793005 + 1442695040888963407) >> 33; }
static void fill(int kind) {
    static const unsigned char edges[] = {0, 255, 128, 127, 1};
    for (int i = 0; i < 12000; i++) memory.bytes[i] = next() % 3 ? next() : edges[next() % 5];
    for (int i = 0; kind == 4 && i < 3000; i++) memory.singles[i] = (int)(next() % 2001 - 1000) / 8.0;
    for (int i = 0; kind == 8 && i < 1500; i++) memory.doubles[i] = (int)(next() % 2001 - 1000) / 8.0;
}
static U sum(void) { U sum = 0; for (int i = 0; i < 12000; i++) sum = sum * 31 + memory.bytes[i]; return sum; }
#define RUN(f, kind, may_overlap, A, B, C) for (int round = 0; round < 14; round++) { \
    int n = next() % 100, spread = round % 2 && may_overlap ? 0 : 3600; \
    fill(kind); \
    int a = 40 + next() % 40, b = 40 + next() % 40, c = 40 + next() % 40, shift = next() % 8; \
    U result = f((A *)memory.bytes + a, (B *)(memory.bytes + spread) + b, (C *)(memory.bytes + 2 * spread) + c, n, &n, \
        shift, next()); \
    printf(#f " %lx %lx\n", result, sum()); }
"#;

pub fn run() -> Result<String, String> {
    let counts = for_each_seed(seeds(8, 400), check)?;
    let (all, vectorised) = (counts.len() * LOOPS, counts.into_iter().sum::<usize>());
    if vectorised < all / 4 {
        return Err(format!("only {vectorised} of {all} loops were vectorised"));
    }
    Ok(format!("{all} loops agree with gcc; {vectorised} of them were vectorised"))
}

/// Returns how many of the loops were vectorised.
fn check(seed: u64) -> Result<usize, String> {
    let source = kept_folder("loops").join(format!("{seed}.c"));
    std::fs::write(&source, generate(seed)).map_err(|error| error.to_string())?;
    // Without this flag, gcc 12 takes `-(float)i + 0.0f` for `-(float)i`, which is the wrong zero.
    let expected =
        Outcome::of(Command::new("gcc").args(["-w", "-frounding-math"]).arg(&source).arg("-lm"), LIMIT).output()?;
    let compiler = |machine: &str| {
        let mut compiler = checked_compiler("-O2");
        compiler.args(["-fno-strict-aliasing", machine]).arg(&source);
        compiler
    };
    for machine in ["-march=x86-64", "-march=native"] {
        let output = Outcome::of(&mut compiler(machine), LIMIT).output();
        output
            .and_then(|it| compare_output(&expected, &it))
            .map_err(|error| format!("{source:?} {machine}: {error}"))?;
    }
    let text = run_successfully(compiler("-march=x86-64").args(["--emit-ir", "-o", "-"]))?.stdout;
    std::fs::remove_file(source).map_err(|error| error.to_string())?;
    Ok(text.split("\nfunction @").filter(|it| it.starts_with("loop") && it.contains("v128 load")).count())
}

fn generate(seed: u64) -> String {
    let (mut writer, mut text, mut main) = (Writer(Rng::with_seed(seed)), PRELUDE.to_owned(), String::new());
    for number in 0..LOOPS {
        let real = writer.pick(&[None, None, None, Some(("float", 4)), Some(("double", 8))]);
        let usual = writer.pick(&INTEGERS);
        let [a, b, c] = [(); 3].map(|()| if writer.0.bool() { usual } else { writer.pick(&INTEGERS[..7]) });
        let ([a, b, c], body) = match real {
            Some((real, _)) => {
                let stored = writer.pick(&[real, real, "float", "double", "int", "short"]);
                ([stored, real, real], format!("a[i] = {};", writer.real(2)))
            }
            None => ([a, b, c], (0..writer.0.u32(1..3)).map(|_| writer.statement()).collect()),
        };
        let (head, total) = (writer.pick(&HEADS), writer.pick(&INTEGERS[2..]));
        // Floats that were written as another type would leave the range of their conversions.
        let (kind, may_overlap) = real.map_or((0, 1), |(real, size)| (size, u8::from(real == a)));
        text += &format!(
            "__attribute__((noinline)) U loop{number}({a} *a, {b} *b, {c} *c, int n, int *limit, int shift, int x) {{
    {total} best = x; unsigned {} total = x, other = ~x; U last = 0;
    {head} {{ {body} }}
    return best + 3 * (U)total + 5 * (U)other + 7 * last + (char *)a - (char *)&memory;\n}}\n",
            writer.pick(&["int", "long"])
        );
        main += &format!("    RUN(loop{number}, {kind}, {may_overlap}, {a}, {b}, {c})\n");
    }
    format!("{text}int main(void) {{\n{main}}}\n")
}

struct Writer(Rng);

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn statement(&mut self) -> String {
        let depth = self.0.u32(1..4);
        let (value, test) = (self.integer(depth), self.test(0));
        match self.0.u32(..14) {
            12 | 13 => {
                let [one, other] = ["b", "c"].map(|it| format!("({}){it}[i]", self.pick(&INTEGERS[..4])));
                let terms = [format!("(unsigned){one} * {other}"), format!("__builtin_abs({one} - {other})"), one];
                format!("total += {};", terms[self.0.usize(..3)])
            }
            0 => format!("total {}= {value};", self.pick(&["+", "+", "-", "^"])),
            1 => format!("other {}= {value};", self.pick(&["+", "|", "&"])),
            2 => format!("{{ typeof(best) v = {value}; if (v {} best) best = v; }}", self.pick(&["<", ">", ">="])),
            3 => format!("if ({test}) total += x;"),
            4 => format!("last = a[i] = {value};"),
            5 => format!("(b + {})[i] = {value};", self.pick(&[0, 0, 1, 16, -3])),
            _ => format!("a[i] = {value};"),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        format!("{} {} {}", self.integer(depth), self.pick(&["<", "<=", "==", "!=", ">", ">="]), self.integer(0))
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            let number = format!("({})", self.pick(&NUMBERS));
            return self
                .pick(&[
                    "a[i]",
                    "b[i]",
                    "b[i]",
                    "b[i]",
                    "c[i]",
                    "c[i]",
                    "b[i + 1]",
                    "(a - 4)[i]",
                    "c[2]",
                    "i",
                    "x",
                    &number,
                    &number,
                ])
                .into();
        }
        let (one, other, ty) = (self.integer(depth - 1), self.integer(depth / 2), self.pick(&INTEGERS));
        let (small, op) = (self.pick(&INTEGERS[..3]), self.pick(&["+", "-", "*"]));
        match self.0.u32(..12) {
            0 => format!("((U){one} {op} {other})"),
            1 => format!("((unsigned){one} {op} (unsigned){other})"),
            2 | 3 => format!("(({small}){one} {op} ({}){other})", self.pick(&INTEGERS[..4])),
            4 => format!("({one} {} {other})", self.pick(&["&", "|", "^"])),
            5 => format!("(({ty}){one})"),
            6 => format!("({one} >> {})", self.pick(&["1", "3", "8", "15", "17", "31", "shift"])),
            7 => format!("((unsigned){one} << {})", self.pick(&["1", "4", "9", "31", "shift"])),
            8 => format!("({{ {ty} p = {one}, q = {other}; p {} q ? p : q; }})", self.pick(&["<", ">"])),
            9 => format!("({{ long p = {one}; int q = p; q < 0 ? 0 : q > 255 ? 255 : q; }})"),
            10 => format!("({})", self.test(depth - 1)),
            _ => format!("({{ {ty} p = {one}, q = {other}; {} ? p : q; }})", self.test(0)),
        }
    }

    /// Its value is never far from its operands'.
    fn real(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self
                .pick(&["b[i]", "b[i]", "c[i]", "c[i + 1]", "c[3]", "2.5f", "0.1", "(float)i", "(double)(short)x / 99"])
                .into();
        }
        let (one, other) = (self.real(depth - 1), self.real(depth - 1));
        match self.0.u32(..7) {
            0 | 1 => format!("(({one} {} {other}) * 0.5f)", self.pick(&["+", "-"])),
            2 => format!("({one} / (__builtin_fabs({other}) + 1))"),
            3 => format!("(-{one})"),
            4 => format!("({{ typeof(+*b) p = {one}, q = {other}; p {} q ? p : q; }})", self.pick(&["<", ">"])),
            5 => format!("(__builtin_sqrtf(__builtin_fabsf({one})) + ({other} {} 1))", self.pick(&["<", ">=", "!="])),
            _ => format!("((float)(int){one})"),
        }
    }
}
