//! On seeded random grammars, `lathe-yacc` finds bison's states and conflicts, and its parsers do what bison's do.
//!
//! The grammars are full of conflicts, empty rules and `error`. `LATHE_SEEDS=FIRST..END` chooses others.

use fastrand::Rng;

use crate::scratch::{Scratch, lacks};

const TOKENS: [&str; 4] = ["'a'", "'b'", "'c'", "'d'"];

const PROLOGUE: &str = r#"%{
#include <setjmp.h>
#include <stdio.h>
static jmp_buf stuck;
static int yylex(void), steps;
static void yyerror(const char *message) { printf("<%s>", message); }
/* A grammar with a cycle could reduce for ever. */
#define REDUCED(rule, value, place) \
    printf("[%d %d %d-%d]", rule, value, place.first_column, place.last_column); if (++steps > 40) YYABORT
%}
%locations
%define parse.error verbose
%destructor { printf("~%d", @$.first_column); } <>
/* Recovery never ends if the state after `error` rejects every token without reading one. */
%destructor { if (++steps > 80) longjmp(stuck, 1); } error
%initial-action { @$.first_column = @$.last_column = 0; }
"#;

/// Parses every input of up to five tokens, and shows each token as it is read.
const EPILOGUE: &str = r#"%%
static int rest;
static int yylex(void)
{
    int token = rest > 0 ? 'a' + (rest - 1) % 4 : 0;
    rest = (rest - 1) / 4;
    yylloc.first_column = yylloc.last_column = yylloc.last_column + 1;
    putchar(token ? token : '$');
    return yylval = token;
}
int main(void)
{
    for (int input = 0; input < 1365; input++) {
        rest = input, steps = yynerrs = 0;
        int result = -1;
        if (setjmp(stuck) == 0)
            result = yyparse();
        printf(" = %d, %d errors\n", result, yynerrs);
    }
}
"#;

fn grammar(seed: u64) -> String {
    let (mut random, mut text) = (Rng::with_seed(seed), PROLOGUE.to_owned());
    let (is_canonical, has_precedence) = (seed % 2 == 1, seed % 4 >= 2);
    text += if is_canonical { "%define lr.type canonical-lr\n" } else { "" };
    for token in TOKENS {
        let kind = ["left", "right", "nonassoc", "precedence", "token"][random.usize(..5)];
        text += &format!("%{} {token}\n", if has_precedence { kind } else { "token" });
    }
    text += "%%\n";
    let (count, mut number) = (random.usize(2..6), 0);
    for left in 0..count {
        for alternative in 0..random.usize(2..5) {
            // The first alternative has only tokens, so that the nonterminal derives a sentence.
            let mut right = Vec::from_iter((0..random.usize(..4)).map(|_| match random.usize(..20) {
                0..9 if alternative > 0 => format!("n{}", random.usize(..count)),
                9 => "error".to_owned(),
                10 => "{ $$ = 1; putchar('!'); if (++steps > 40) YYABORT; } 'd'".to_owned(),
                _ => TOKENS[random.usize(..4)].to_owned(),
            }));
            // bison 3.8 loses lookaheads in canonical LR(1) if a nonterminal is useless, so there each leads to the next.
            if is_canonical && alternative == 1 && left + 1 < count {
                right.insert(random.usize(..=right.len()), format!("n{}", left + 1));
            }
            text += &format!("n{left} : {}", right.join(" "));
            if has_precedence && random.usize(..4) == 0 {
                text += &format!(" %prec {}", TOKENS[random.usize(..4)]);
            }
            number += 1;
            let value = if right.is_empty() { "0" } else { "$1" };
            let extra = ["yyerrok;", "yyclearin;", "YYERROR;"].get(random.usize(..30)).unwrap_or(&"");
            if right.first().is_none_or(|first| !first.starts_with('\'')) || random.bool() {
                text += &format!(" {{ REDUCED({number}, {value}, @$); $$ = {number}; {extra} }}");
            }
            text += " ;\n";
        }
    }
    text + EPILOGUE
}

/// The number of states, and the counts of each that has conflicts. In canonical LR(1) the order of states differs.
fn states_and_conflicts(report: &str) -> (usize, Vec<&str>) {
    let headings = Vec::from_iter(report.lines().filter(|line| line.starts_with("State ")));
    let mut conflicts = Vec::from_iter(headings.iter().filter_map(|line| Some(line.split_once(':')?.1)));
    conflicts.sort_unstable();
    (headings.len() - conflicts.len(), conflicts)
}

#[test]
fn random_grammars_give_bisons_states_conflicts_and_parses() {
    if lacks(&["bison"]) {
        return;
    }
    let seeds = std::env::var("LATHE_SEEDS").unwrap_or("0..24".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let (scratch, mut all_output) = (Scratch::new(), String::new());
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let grammar = grammar(seed);
        scratch.write("g.y", &grammar);
        let [ours, theirs] = ["lathe-yacc", "bison -y"].map(|tool| {
            scratch.succeeds(&format!("{tool} -Wnone -v g.y"));
            (scratch.text("y.output"), scratch.succeeds("lathe run -w y.tab.c"))
        });
        assert_eq!(states_and_conflicts(&ours.0), states_and_conflicts(&theirs.0), "seed {seed}:\n{grammar}");
        if let Err(difference) = crate::support::process::compare_output(&theirs.1, &ours.1) {
            panic!("seed {seed}: {difference}\n{grammar}");
        }
        all_output += &ours.1;
    }
    for outcome in ["= 0, 0 errors", "= 0, 1 errors", "= 1, 1 errors"] {
        assert!(all_output.contains(outcome), "no parse ends with {outcome}");
    }
}
