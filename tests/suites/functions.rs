//! Random functions that strain the register allocator and the loop passes, compared with gcc's results.
//!
//! They have more live variables than there are registers, calls, shifts, divisions, switches, jumps
//! into loops, and arrays that may overlap. All their arithmetic is defined.

use fastrand::Rng;

use crate::runner::*;

const FUNCTIONS: usize = 20;
const LABELS: u32 = 4;
const INTEGERS: [&str; 8] =
    ["signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "unsigned long"];
const NUMBERS: [i64; 16] = [0, 1, 2, 3, 5, 7, 8, 10, 31, 64, 255, 256, 65535, -1, -8, i32::MAX as i64];

const PRELUDE: &str = r#"
int printf(const char *, ...);
typedef unsigned long U;
static U trace;
static int ints[48];
static unsigned char bytes[48];
static double reals[48];
static struct node { int count; U sum; short part; double real; } nodes[2];
__attribute__((noinline)) U mix(U a, double b, U c, U d, U e, U f, U g, U h) {
    return trace = trace * 31 + a + (b > 0) + (c ^ d) + e * f + g - h;
}
static U small(U a, int b) { return b > 3 ? a * 3 : a + b; }
static void note(const void *object, U size) {
    for (U i = 0; i < size; i++) trace = trace * 31 + ((const unsigned char *)object)[i];
}
"#;

pub fn run() -> Result<String, String> {
    let count = for_each_seed(seeds(10, 300), |seed| agrees_at_every_level("functions", seed, &generate(seed)))?.len()
        * FUNCTIONS;
    Ok(format!("{count} functions pass the allocator's checker and agree with gcc"))
}

fn generate(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (mut text, mut main) = (PRELUDE.to_owned(), String::new());
    for number in 0..FUNCTIONS {
        let (integers, reals) = (random.u32(2..28), random.u32(1..22));
        text += &Writer { integers, reals, has_gotos: random.bool(), loops: 0, random: &mut random }.function(number);
        for _ in 0..3 {
            let [n, p, q, s] = [20, 8, 8, 2].map(|end| random.u32(..end));
            main += &format!(
                "note(&(U){{f{number}({}u, {n}, ints + {p}, ints + {q}, nodes + {s})}}, 8);\n",
                random.u64(..)
            );
        }
        main += "note(ints, sizeof ints), note(bytes, sizeof bytes), printf(\"%lx\\n\", trace);\n";
    }
    format!("{text}int main(void) {{\n{main}}}\n")
}

struct Writer<'a> {
    random: &'a mut Rng,
    integers: u32,
    reals: u32,
    has_gotos: bool,
    /// How many counted loops are open. Their counters are `i0`, `i1` and so on, each from 0 to below 20.
    loops: u32,
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn function(&mut self, number: usize) -> String {
        let mut text = format!("U f{number}(U x, int n, int *p, int *q, struct node *s) {{\nint fuel = 12;\n");
        for it in 0..self.integers {
            text += &format!("{} v{it} = x * {};\n", self.pick(&INTEGERS), 2 * it + 1);
        }
        for it in 0..self.reals {
            text += &format!("{} r{it} = n + {it};\n", self.pick(&["double", "double", "float"]));
        }
        for label in 0..LABELS {
            text += &match self.random.u32(..3) {
                0 if self.has_gotos => {
                    format!("while (--fuel > 0) {{ {} l{label}: {} }}\n", self.block(1), self.block(2))
                }
                _ => format!("l{label}: {}\n", self.block(3)),
            };
        }
        text.extend((0..self.integers).map(|it| format!("x = x * 31 + v{it};\n")));
        text.extend((0..self.reals).map(|it| format!("x += r{it} > -1e9 && r{it} < 1e9 ? (long)r{it} : 1;\n")));
        text + "return x + s->sum + s->count + s->part;\n}\n"
    }

    fn block(&mut self, depth: u32) -> String {
        format!("{{\n{}}}", (0..self.random.u32(1..4)).map(|_| self.statement(depth) + "\n").collect::<String>())
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 11 } else { 19 }) {
            0..4 => format!("{} = {};", self.place(), self.integer(3)),
            4..6 => format!("{} {}= {};", self.place(), self.pick(&["+", "-", "^", "|", "&"]), self.unsigned(2)),
            6..8 => format!("{} = {};", self.real_place(), self.real(2)),
            8 => {
                let rest: Vec<String> = (0..6).map(|_| self.integer(0)).collect();
                format!("{} = mix({}, {}, {});", self.variable(), self.integer(1), self.real(1), rest.join(", "))
            }
            9 if self.has_gotos => format!("if ({} && --fuel > 0) goto l{};", self.test(), self.random.u32(..LABELS)),
            9 if self.loops > 0 => format!("if ({}) {};", self.test(), self.pick(&["break", "continue"])),
            9 | 10 => {
                let (one, other) = (self.variable(), self.variable());
                format!("{{ U t = {one}; {one} = {other}; {other} = t; }}")
            }
            11 | 12 => format!("if ({}) {}", self.test(), self.block(depth - 1)),
            13 => format!("if ({}) {} else {}", self.test(), self.block(depth - 1), self.block(depth - 1)),
            14 => {
                let (subject, step) = (self.unsigned(1), self.pick(&[1, 1, 3]));
                let case =
                    |it| format!("case {}: {} {}\n", it * step, self.block(0), self.pick(&["break;", "break;", ""]));
                format!("switch ({subject} % 9) {{\n{}}}", (0..6).map(case).collect::<String>())
            }
            _ => self.counted_loop(depth),
        }
    }

    fn counted_loop(&mut self, depth: u32) -> String {
        let (i, limit) = (format!("i{}", self.loops), self.pick(&["n", "n", "n", "3", "4", "16", "19"]));
        let head = match self.random.u32(..6) {
            0 => format!("int {i} = {limit}; {i} > 0; {i}--"),
            1 => format!("int {i} = 1; {i} <= {limit}; {i} += 2"),
            _ => format!("{} {i} = 0; {i} < {limit}; {i}++", self.pick(&["int", "int", "unsigned", "long", "U"])),
        };
        self.loops += 1;
        let depth = self.pick(&[0, depth - 1]);
        let body = self.block(depth);
        self.loops -= 1;
        format!("for ({head}) {body}")
    }

    fn variable(&mut self) -> String {
        format!("v{}", self.random.u32(..self.integers))
    }

    /// An index below 40.
    fn index(&mut self) -> String {
        match self.random.u32(..8) {
            0..6 if self.loops > 0 => {
                format!("i{}{}", self.random.u32(..self.loops), self.pick(&["", "", " + 1", " * 2", " + n"]))
            }
            0..4 => self.random.u32(..4).to_string(),
            _ => format!("{} & 15", self.variable()),
        }
    }

    fn place(&mut self) -> String {
        match self.random.u32(..10) {
            0..3 => format!("{}[{}]", self.pick(&["p", "q", "ints", "bytes"]), self.index()),
            3 => format!("{}{}", self.pick(&["s->", "nodes[0]."]), self.pick(&["count", "sum", "part"])),
            _ => self.variable(),
        }
    }

    fn real_place(&mut self) -> String {
        match self.random.u32(..8) {
            0 => format!("reals[{}]", self.index()),
            1 => "s->real".into(),
            _ => format!("r{}", self.random.u32(..self.reals)),
        }
    }

    fn unsigned(&mut self, depth: u32) -> String {
        format!("({}){}", self.pick(&["unsigned", "U"]), self.integer(depth))
    }

    fn integer(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 5 } else { 18 }) {
            0 => format!("({})", self.pick(&NUMBERS)),
            1 if self.loops > 0 => format!("i{}", self.random.u32(..self.loops)),
            1..5 => self.place(),
            5..10 => format!("((U){} {} {})", self.integer(below), self.pick(&["+", "-", "*"]), self.integer(below)),
            10 | 11 => format!("({} {} {})", self.integer(below), self.pick(&["&", "|", "^"]), self.integer(below)),
            12 => match self.random.bool() {
                true => format!("({} << ({} & 31))", self.unsigned(below), self.integer(0)),
                false => format!("({} >> ({} & 31))", self.integer(below), self.integer(0)),
            },
            13 => format!("({} {} (({} & 255) + 1))", self.integer(below), self.pick(&["/", "%"]), self.integer(0)),
            14 => format!("({} ? {} : {})", self.test(), self.integer(below), self.integer(below)),
            15 => format!("small({}, (signed char){})", self.integer(below), self.integer(0)),
            16 => {
                format!("((short){} {} (short){})", self.integer(below), self.pick(&["+", "-", "*"]), self.integer(0))
            }
            _ => format!("({}){}", self.pick(&INTEGERS), self.integer(below)),
        }
    }

    fn real(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 4 } else { 9 }) {
            0 => format!("(short){} * 0.25", self.variable()),
            1..4 => self.real_place(),
            _ => format!("({} {} {})", self.real(depth - 1), self.pick(&["+", "-", "* 0.5 +"]), self.real(depth - 1)),
        }
    }

    fn test(&mut self) -> String {
        let relation = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match self.random.u32(..8) {
            0 => format!("({} {relation} {})", self.real(0), self.real(0)),
            1 => format!("({} {} {})", self.test(), self.pick(&["&&", "||"]), self.test()),
            _ => format!("({} {relation} {})", self.integer(1), self.integer(0)),
        }
    }
}
