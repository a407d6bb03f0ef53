//! How fast `lathe-yacc` makes a parser, and how fast that parser runs, as ratios to bison.

use std::path::PathBuf;
use std::process::Command;

use crate::measure::least_costs;
use crate::report::{print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const STATEMENTS: &str = include_str!("statements.y");
const ROUNDS: usize = 9;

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
    let generators = [Tool::find("bison -y -Wnone")?, Tool::find("lathe-yacc")?];
    let file = |generator: usize, extension: &str| bench.folder.join(format!("parser{generator}.{extension}"));
    let grammar = bench.folder.join("grammar.y");
    let generate = |generator: usize, flags: &str| {
        let mut command = generators[generator].command();
        command.args(flags.split_whitespace()).arg(&grammar).arg("-o").arg(file(generator, "c"));
        command
    };
    let mut table = vec![["Work", "bison", "Lathe"].map(str::to_owned).to_vec()];
    let mut compare = |work: &str, mut commands: [Command; 2], expected: &str| -> Outcome {
        let costs = least_costs(&mut commands, bench.rounds.unwrap_or(ROUNDS), expected)?;
        let [theirs, ours] = [costs[0].processor, costs[1].processor];
        table.push(vec![work.to_owned(), time(theirs), rounded(ours.div_duration_f64(theirs))]);
        Ok(())
    };
    for (work, text, flags) in [
        ("Generating for SQL's shape, 3,209 rules", query_language().as_str(), ""),
        ("Generating canonical LR(1) for `statements.y`", STATEMENTS, "-Dlr.type=canonical-lr"),
        ("Generating for `statements.y`", STATEMENTS, ""),
    ] {
        std::fs::write(&grammar, text)?;
        compare(work, [0, 1].map(|generator| generate(generator, flags)), "")?;
    }
    for (compiler, flags) in [("gcc -O2", ""), ("gcc -O2", "--locations"), ("gcc -O0", ""), ("lathe-cc -O2", "")] {
        let programs: [PathBuf; 2] = [0, 1].map(|generator| file(generator, "out"));
        for (generator, program) in programs.iter().enumerate() {
            run_successfully(&mut generate(generator, flags))?;
            run_successfully(Tool::find(compiler)?.command().arg(file(generator, "c")).arg("-o").arg(program))?;
        }
        let expected = run_successfully(&mut Command::new(&programs[0]))?.stdout;
        let work = format!("Parsing{}, by `{compiler}`", if flags.is_empty() { "" } else { " with locations" });
        compare(&work, programs.map(Command::new), &expected)?;
    }
    print_table("Processor time of lathe-yacc and its parsers over that of bison and its", &table);
    Ok(())
}
