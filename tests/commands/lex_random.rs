//! On seeded random rules and inputs, the scanners of `lathe-lex` and of flex find the same tokens.
//!
//! `LATHE_LEX_SEEDS` gives the number of scanners.

use fastrand::Rng;

use crate::scratch::{Scratch, lacks};

const ATOMS: [&str; 12] = ["a", "b", "c", "a", "b", "\\n", "\\0", ".", "[ab]", "[^a]", "\"ab\"", "(?i:B)"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn pattern(random: &mut Rng, depth: u32) -> String {
    match if depth == 0 { 0 } else { random.u32(..6) } {
        0 => pick(random, &ATOMS).to_owned(),
        1 => format!("({}|{})", pattern(random, depth - 1), pattern(random, depth - 1)),
        2 | 3 => format!("({}){}", pattern(random, depth - 1), pick(random, &["*", "+", "?", "{2}", "{1,3}", "{2,}"])),
        _ => pattern(random, depth - 1) + &pattern(random, depth - 1),
    }
}

fn rules(random: &mut Rng) -> String {
    // With REJECT or variable trailing context, flex cannot grow its buffer, and miscounts lines.
    let is_plain = random.bool();
    let (options, size) = if is_plain { ("yylineno", random.u32(8..40)) } else { ("", 4096) };
    let mut text = format!("%top{{\n#define YY_BUF_SIZE {size}\n#define YY_READ_BUF_SIZE {}\n}}\n", random.u32(1..9));
    text += &format!(
        "%option {options} {}\n%s S\n%x X\n",
        pick(random, &["", "", "array", "full 8bit"][..3 + usize::from(is_plain)])
    );
    text += "%{\n#define YY_USER_ACTION printf(\"\\n%d %d %d:\", yy_act, yyleng, yylineno); ECHO;\n%}\n%%\n";
    for _ in 0..random.u32(1..12) {
        let start = [pick(random, &["", "", "", "<S>", "<X>", "<*>", "<INITIAL,X>"]), pick(random, &["", "", "", "^"])];
        let (first, middle) = (pick(random, &ATOMS), pattern(random, 3));
        let written = match random.u32(..8) {
            0 => format!("{first}{middle}$"),
            1 => format!("{first}{middle}/{}", pick(random, &ATOMS[..10])),
            2 => format!("{}/{middle}", pick(random, &ATOMS[..10])),
            3 if !is_plain => format!("{}+/c{middle}", pick(random, &["a", "[ab]", "(ab|b)"])),
            _ => format!("{first}{middle}"),
        };
        let special = if is_plain { "if (yyleng > 1) yyless(yyleng - 1);" } else { "REJECT;" };
        let actions =
            [";", ";", "BEGIN S;", "BEGIN X;", "BEGIN 0;", "return 1;", "if (yyleng > 1) unput('c');", special];
        text += &format!("{}{written} {}\n", start.concat(), pick(random, &actions));
    }
    // flex does not count the lines that the default rule takes.
    text + "<*>\\n ;\n"
}

#[test]
fn random_scanners_agree_with_flexs() {
    if lacks(&["flex"]) {
        return;
    }
    let scratch = Scratch::new();
    for seed in 0..std::env::var("LATHE_LEX_SEEDS").map_or(30, |count| count.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let rules = rules(&mut random);
        let input =
            String::from_iter((0..1500).map(|_| pick(&mut random, &["a", "a", "a", "b", "b", "c", "B", "\n", "\0"])));
        scratch.write("s.l", &rules);
        let [theirs, ours] = ["flex", "lathe-lex"].map(|generator| {
            scratch.succeeds(&format!("{generator} -w s.l"));
            let finished = scratch.run_with_input("lathe run -w lex.yy.c -lfl", &input);
            assert!(finished.status.success(), "seed {seed}, {generator}: {}\n{rules}", finished.stderr);
            finished.stdout
        });
        let same = theirs.bytes().zip(ours.bytes()).take_while(|(theirs, ours)| theirs == ours).count();
        let near = |text: &str| String::from_iter(text.chars().skip(same.saturating_sub(60)).take(100));
        assert!(theirs == ours, "seed {seed}:\n{rules}\nflex:  {:?}\nLathe: {:?}", near(&theirs), near(&ours));
    }
}
