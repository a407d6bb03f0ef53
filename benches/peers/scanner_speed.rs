//! How fast `lathe-lex` makes a scanner, and how fast that scanner runs, as ratios to flex.

use crate::generators::Comparison;
use crate::{Bench, Outcome};

const TOKENS: &str = include_str!("tokens.l");

/// The rules of `tokens.l` with many more keywords, in either case, as SQL has them.
fn many_keywords() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut keyword = |number| {
        let word = String::from_iter((0..random.usize(5..12)).map(|_| random.lowercase()));
        format!("(?i:{word}) return {number};\n")
    };
    TOKENS.replacen("%%\n", &format!("%%\n{}", String::from_iter((1000..1800).map(&mut keyword))), 1)
}

pub fn run(bench: &Bench) -> Outcome {
    let mut comparison = Comparison::new(bench, ["flex", "lathe-lex"], "rules.l")?;
    comparison.generating("Generating for 800 keywords", &many_keywords(), "")?;
    comparison.generating("Generating for `tokens.l`", TOKENS, "")?;
    let (text, root) = (bench.folder.join("library.txt"), glob::Pattern::escape(env!("CARGO_MANIFEST_DIR")));
    let files = glob::glob(&format!("{root}/runtime/libc/**/*.c"))?.map(|path| Ok(std::fs::read(path?)?));
    std::fs::write(&text, files.collect::<Outcome<Vec<_>>>()?.concat())?;
    for (compiler, flags) in
        [("gcc -O2", ""), ("gcc -O2", "-8 -Cf"), ("gcc -O2", "--yylineno"), ("gcc -O0", ""), ("lathe-cc -O2", "")]
    {
        let with = if flags.is_empty() { String::new() } else { format!(" with `{flags}`") };
        comparison.running(&format!("Scanning{with}, by `{compiler}`"), flags, compiler, &[&text])?;
    }
    comparison.print("Processor time of lathe-lex and its scanners over that of flex and its");
    Ok(())
}
