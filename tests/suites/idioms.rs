//! Random functions in the shapes that the optimiser looks for, and in shapes that just miss them.
//!
//! Other generators seldom put a number together from bytes, pass on a carry, or write a switch of constants.

use fastrand::Rng;

use crate::runner::*;

const FUNCTIONS: usize = 60;
const UNSIGNED: [(&str, u32); 4] = [("unsigned char", 1), ("unsigned short", 2), ("unsigned", 4), ("U", 8)];

const PRELUDE: &str = r#"
int printf(const char *, ...);
int memcmp(const void *, const void *, unsigned long);
typedef unsigned long U;
typedef unsigned __int128 W;
typedef unsigned short __attribute__((may_alias, aligned(1))) Half;
typedef unsigned __attribute__((may_alias, aligned(1))) Word;
struct triple { U a; unsigned b, c; U d; };
static U trace, state = 1;
static unsigned char bytes[80];
__attribute__((noinline)) U mix(U a, U b) { return trace = trace * 31 + (a ^ b >> 3); }
__attribute__((noinline)) U flip(U a, U b) { bytes[a & 15] ^= b; return ~a; }
__attribute__((noinline)) U peek(U a) { return bytes[a & 15] + a; }
__attribute__((noinline)) U take(struct triple t) { t.a += t.b; return mix(t.a + t.c, t.d); }
U (*actions[2])(U, U) = {mix, flip};
static U next(void) {
    static const U edges[] = {0, 1, 2, 255, -1, -2, 1ul << 63, 0xffffffff};
    state = state * 6364136223846793005 + 1442695040888963407;
    return state >> 62 == 0 ? edges[state >> 40 & 7] : state >> 62 == 1 ? state >> 59 & 7 : state ^ state >> 29;
}
static void try(U (*function)(U, U, U, unsigned char *, unsigned char *)) {
    for (int round = 0; round < 40; round++) {
        for (int i = 0; i < 80; i++) bytes[i] = round & 1 ? next() : i % 8 + (next() % 16 == 3);
        U x = next(), y = next(), z = next(), p = next() & 15, q = round & 2 ? p + 8 : next() & 15;
        mix(function(x, y, z, bytes + p, bytes + q), 0);
        for (int i = 0; i < 80; i++) mix(bytes[i], 0);
    }
    printf("%lx\n", trace);
}
"#;

pub fn run() -> Result<String, String> {
    let count = for_each_seed(seeds(6, 400), |seed| agrees_at_every_level("idioms", seed, &generate(seed)))?.len();
    Ok(format!("{} functions agree with gcc", count * FUNCTIONS))
}

fn generate(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), helpers: PRELUDE.into() };
    let (mut functions, mut main) = (String::new(), String::new());
    for number in 0..FUNCTIONS {
        let count = writer.random.u32(1..4);
        let body = writer.several(count, "\n", |writer, _| writer.statement(1));
        functions += &format!(
            "U f{number}(U x, U y, U z, unsigned char *p, unsigned char *q) {{\n{body}\nreturn x ^ y * 3 ^ z * 5;\n}}\n"
        );
        main += &format!("try(f{number});\n");
    }
    format!("{}{functions}int main(void) {{\n{main}}}\n", writer.helpers)
}

struct Writer {
    random: Rng,
    /// The functions that the statements call.
    helpers: String,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// `usual` nearly always, and otherwise a near miss.
    fn mostly<T>(&mut self, usual: T, miss: T) -> T {
        if self.random.u32(..14) == 0 { miss } else { usual }
    }

    fn several(&mut self, count: u32, between: &str, mut write: impl FnMut(&mut Self, u32) -> String) -> String {
        (0..count).map(|number| write(self, number)).collect::<Vec<_>>().join(between)
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["x", "y", "z"])
    }

    fn term(&mut self) -> String {
        let (one, other) = (self.variable(), self.variable());
        match self.random.u32(..8) {
            0 => format!("{}ul", self.random.u64(..) >> self.random.u32(..64)),
            1 => format!("(U)p[{}]", self.random.u32(..8)),
            2 => format!("({one} * {other} >> 3)"),
            3 => format!("({one} << {} | {other} >> {})", 64 - 13, self.mostly(13, 12)),
            _ => one.into(),
        }
    }

    fn test(&mut self) -> String {
        match self.random.u32(..6) {
            0 => format!("({} {} {})", self.test(), self.pick(&["&", "|"]), self.test()),
            1 => format!("({} % 4 == 0)", self.variable()),
            2 => format!("(memcmp(p, q, {}) {} 0)", self.random.u32(1..19), self.pick(&["==", "!=", "==", "<"])),
            _ => format!("({} {} {})", self.term(), self.pick(&["<", ">", "==", "!=", ">="]), self.term()),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (to, from) = (self.variable(), self.variable());
        match self.random.u32(..if depth == 0 { 13 } else { 17 }) {
            0 | 1 => self.gathering(),
            2 | 3 => self.scattering(),
            4 => self.carry(),
            5 => self.wide_arithmetic(),
            6 => {
                let (op, count) = (self.pick(&["+", "+", "^", "*", "|", "&"]), self.random.u32(3..20));
                let ty = self.pick(&["U", "unsigned"]);
                format!("{to} = {};", self.several(count, op, |writer, _| format!(" ({ty}){} ", writer.term())))
            }
            7 => self.lookup(),
            8 => self.recursion(),
            9 => format!("{to} += {}({from}, {});", self.pick(&["mix", "flip", "actions[y & 1]"]), self.term()),
            10 => format!("{to} += peek(z); {} x ^= peek(z);", self.pick(&["", "", "p[1]++;", "flip(y, 3);"])),
            11 => format!(
                "{{ struct triple t = {{x, y, z, {}}}; if ({}) take(t); t.b += t.d; {to} += t.a + t.b + take(t); }}",
                self.term(),
                self.test()
            ),
            12 => {
                format!("if ({}) return {};", self.test(), self.pick(&["x", "7", "mix(y, x)", "actions[z & 1](y, x)"]))
            }
            13 => {
                format!("for (U n = {from} & 7; n-- {};) {{ {} }}", self.pick(&["", "!= 0", "> 0"]), self.statement(0))
            }
            _ => {
                let (test, tail) = (self.test(), self.statement(0));
                let [one, other] = [(); 2].map(|()| self.statement(depth - 1));
                format!("if ({test}) {{ {one} {tail} }} else {{ {other} {tail} }}")
            }
        }
    }

    /// Pieces that cover a word, in some order: the offset of each, and its shift within the word.
    fn pieces(&mut self, size: u32, unit: u32) -> Vec<(u32, u32)> {
        let (start, is_reversed) = (self.random.u32(..8), self.random.bool());
        let mut pieces: Vec<(u32, u32)> = (0..size / unit)
            .map(|number| {
                let shift = 8 * unit * if is_reversed { size / unit - 1 - number } else { number };
                (start + self.mostly(number * unit, number * unit + 1), self.mostly(shift, shift / 2))
            })
            .collect();
        self.random.shuffle(&mut pieces);
        pieces
    }

    fn element(&mut self, unit: u32, offset: u32) -> String {
        let ty = match unit {
            1 => self.mostly("unsigned char", "signed char"),
            2 => "Half",
            _ => "Word",
        };
        format!("*({ty} *)({} + {offset})", self.mostly("p", "q"))
    }

    fn gathering(&mut self) -> String {
        let (ty, size) = self.pick(&UNSIGNED[1..]);
        let (unit, op, from_memory) =
            (self.pick(&[1, 1, size / 2]), self.pick(&["|", "|", "+", "^"]), self.random.u32(..3) > 0);
        let mut text = format!("{{ {ty} word = 0;");
        for (offset, shift) in self.pieces(size, unit) {
            let mask = u64::MAX >> (64 - 8 * unit);
            let piece =
                if from_memory { self.element(unit, offset) } else { format!("(x >> {} & {mask})", offset % 8 * 8) };
            text += &format!(" word {op}= (U){piece} << {shift};{}", self.mostly("", " q[3]++;"));
        }
        text + &format!(" {} += word; }}", self.variable())
    }

    fn scattering(&mut self) -> String {
        let (size, unit) = self.pick(&[(2, 1), (4, 1), (8, 1), (4, 2), (8, 2), (8, 4)]);
        let source = self.pick(&["x", "y", "(U)(int)z", "(long)x", "0ul", "0x123456789abcdef0ul", "0x1234ul"]);
        let mut pieces = self.pieces(size, unit);
        if source == "0ul" {
            pieces = (0..self.random.u32(2..12)).map(|number| (number * unit, 0)).collect();
        }
        let store = |(offset, shift)| {
            format!(
                "{} = {} >> {shift};{}",
                self.element(unit, offset),
                self.mostly(source, "z"),
                self.mostly("", " y += q[3];")
            )
        };
        pieces.into_iter().map(store).collect()
    }

    fn carry(&mut self) -> String {
        let ((ty, _), one, other) = (self.pick(&UNSIGNED), self.term(), self.term());
        let op = self.pick(&["+", "-"]);
        let test = self.pick(&["low < one", "low < other", "other > low", "one < other", "low <= one"]);
        let between = self.pick(&["", "", "", "z ^= low;", "p[0] = other;", "mix(x, y);"]);
        let high = format!("{} {op} {}", self.variable(), self.term());
        format!(
            "{{ {ty} one = {one}, other = {other}, low = one {op} other; {between} y = {high} {op} ({test}); x = low; }}"
        )
    }

    fn wide_arithmetic(&mut self) -> String {
        let count = self.random.u32(1..8);
        let steps = self.several(count, " ", |writer, _| match writer.random.u32(..6) {
            0 => format!("w >>= {};", writer.random.u32(1..128)),
            1 => format!("w <<= {};", writer.random.u32(1..128)),
            2 => format!("w -= (__int128)(long){} * (long){};", writer.term(), writer.term()),
            3 => format!("w {}= {}; z ^= w;", writer.pick(&["+", "-", "*"]), writer.term()),
            _ => format!("w += (W){} * {};", writer.term(), writer.term()),
        });
        format!("{{ W w = (W)x << 64 | y; {steps} x = w; y = w >> 64; }}")
    }

    fn lookup(&mut self) -> String {
        let (name, first, returns) = (self.helpers.len(), self.random.i32(-3..4), self.random.bool());
        let ty = self.pick(&["signed char", "unsigned short", "int", "long", "const char *"]);
        let (spare, has_second) = (self.pick(&[60, 52, 40, 0]), self.random.bool());
        let outcome = |writer: &mut Self| {
            let value = match writer.random.i64(..) >> spare {
                number if ty.ends_with('*') => format!("\"ab{number}\" + {}", number & 3),
                number => number.to_string(),
            };
            let second = if has_second { format!("*second = {};", writer.random.u8(..)) } else { String::new() };
            if returns { format!("return {value};") } else { format!("value = {value}; {second} break;") }
        };
        let cases = self.several(10, " ", |writer, number| match writer.random.u32(..12) {
            0 => String::new(),
            1 => format!("case {}:", first + number as i32),
            _ => format!("case {}: {}", first + number as i32, outcome(writer)),
        });
        let default = outcome(self);
        let kind = self.pick(&["static inline __attribute__((always_inline))", "__attribute__((noinline))"]);
        self.helpers += &format!(
            "{kind} {ty} choose{name}(int key, U *second) {{ {ty} value; switch (key) {{ {cases} default: {default} }} \
             return value; }}\n"
        );
        format!("y += {}choose{name}((int)(x % 16) - 4, &z);", if ty.ends_with('*') { "*" } else { "" })
    }

    fn recursion(&mut self) -> String {
        let (name, (ty, _)) = (format!("again{}", self.helpers.len()), self.pick(&UNSIGNED));
        let [one, other] = [(); 2].map(|()| {
            let call =
                format!("(U){name}(n - {}, {}, p)", self.random.u32(1..3), self.pick(&["b, a", "a + n, b", "a, b"]));
            match self.random.u32(..8) {
                0 => call,
                1 => format!("{call} + {name}(n - 2, a, b, p)"),
                2 => format!("(p[n] += a, a = {call}, a + p[1])"),
                3 => format!("{call} + p[n & 7] + 3"),
                4 => format!("a - {call}"),
                _ => format!("{call} {} {}", self.pick(&["+", "*"]), self.pick(&["a", "n", "3", "(b | 1)"])),
            }
        });
        // Where a function writes memory, the order of its two calls would matter.
        let other = if one.contains("p[n] +=") || other.contains("p[n] +=") { one.clone() } else { other };
        self.helpers += &format!(
            "{ty} {name}(int n, U a, U b, unsigned char *p) {{ if (n <= 0) return a + p[2]; return b & 1 ? {one} : {other}; }}\n"
        );
        format!("{} += {name}(x & 7, y, z, p);", self.variable())
    }
}
