//! How fast `lathe-yacc` makes a parser, and how fast that parser runs, as ratios to bison.

use crate::generators::Comparison;
use crate::{Bench, Outcome};

const STATEMENTS: &str = include_str!("statements.y");

/// Shaped like SQL: many statements whose keywords can also be names, which makes the rows of the table long.
fn query_language() -> String {
    const KEYWORDS: usize = 400;
    let rules = (0..KEYWORDS).map(|own| {
        let [a, b, c] = [7, 13, 29].map(|step| (own * step + 1) % KEYWORDS);
        format!(
            "%token K{own};\nname : K{own} ;\nstatement : K{own} K{a} name options{own} {{ $$ = $3; }} ;\n\
             options{own} : %empty | options{own} ',' option{own} ;\n\
             option{own} : K{b} '=' value | K{c} '(' values ')' | NAME name | '*' ;\n"
        )
    });
    let common = "%token NAME\n%left '+'\n%left '*'\n%%\nscript : statement | script ';' statement ;\nname : NAME ;\n\
                  values : value | values ',' value ;\n\
                  value : name | name '(' values ')' | value '+' value | value '*' value ;\n";
    common.to_owned() + &String::from_iter(rules)
}

pub fn run(bench: &Bench) -> Outcome {
    let mut comparison = Comparison::new(bench, ["bison -y -Wnone", "lathe-yacc"], "grammar.y")?;
    for (work, text, flags) in [
        ("Generating for SQL's shape, 3,209 rules", query_language().as_str(), ""),
        ("Generating canonical LR(1) for `statements.y`", STATEMENTS, "-Dlr.type=canonical-lr"),
        ("Generating for `statements.y`", STATEMENTS, ""),
    ] {
        comparison.generating(work, text, flags)?;
    }
    for (compiler, flags) in [("gcc -O2", ""), ("gcc -O2", "--locations"), ("gcc -O0", ""), ("lathe-cc -O2", "")] {
        let work = format!("Parsing{}, by `{compiler}`", if flags.is_empty() { "" } else { " with locations" });
        comparison.running(&work, flags, compiler, &[])?;
    }
    comparison.print("Processor time of lathe-yacc and its parsers over that of bison and its");
    Ok(())
}
