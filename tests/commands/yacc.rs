//! `lathe-yacc`: its files and flags, its messages, and the parsers that it makes.
//!
//! Each grammar in `parsers/` is a whole program. The `.out` file beside it is what bison's parser prints.

use crate::saved_files::SAVINGS;
use crate::scratch::{Scratch, lacks};

macro_rules! programs {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("parsers/", $name, ".y")), include_str!(concat!("parsers/", $name, ".out")))),*]
    };
}

const PROGRAMS: [(&str, &str, &str); 5] = programs!("posix", "recovery", "pure", "older", "canonical");

const SMALL: &str = "%token WORD\n%%\nlist : WORD | list WORD ;\n";
const DANGLING_ELSE: &str = "%token IF ELSE X\n%%\ns : IF s\n  | IF s ELSE s\n  | X ;\n";

fn generated(grammar: &str, flags: &str) -> Scratch {
    let scratch = Scratch::with("g.y", grammar);
    scratch.succeeds(&format!("lathe-yacc {flags} g.y"));
    scratch
}

#[test]
fn parsers_print_what_bisons_do() {
    for (name, grammar, expected) in PROGRAMS {
        let scratch = generated(grammar, "-d");
        for flags in ["-std=c89 -O0", "-std=c99 -O2 -DYYDEBUG"] {
            scratch.succeeds(&format!("lathe-cc -Wall -Wextra -pedantic {flags} y.tab.c -o parser"));
            assert_eq!(scratch.succeeds("./parser"), expected, "{name} with {flags}");
        }
    }
}

#[test]
fn the_expected_outputs_are_bisons() {
    if lacks(&["bison"]) {
        return;
    }
    for (name, grammar, expected) in PROGRAMS {
        let scratch = Scratch::with("g.y", grammar);
        scratch.succeeds("bison -Wnone g.y -o g.c");
        assert_eq!(scratch.succeeds("lathe run -w g.c"), expected, "{name}");
    }
}

#[test]
fn gcc_has_no_warning_for_a_parser() {
    if lacks(&["gcc"]) {
        return;
    }
    for (name, grammar, expected) in PROGRAMS {
        let scratch = generated(grammar, "");
        for flags in ["-std=c89 -O2", "-std=c99 -DYYDEBUG"] {
            scratch.succeeds(&format!("gcc -Wall -Wextra -pedantic -Wshadow -Wundef {flags} y.tab.c -o parser"));
            assert_eq!(scratch.succeeds("./parser"), expected, "{name} with {flags}");
        }
    }
}

#[test]
fn flags_and_directives_name_the_files() {
    for (directives, flags, expected) in [
        ("", "", "y.tab.c"),
        ("", "-y -dv", "y.output y.tab.c y.tab.h"),
        ("", "-vdb p", "p.output p.tab.c p.tab.h"),
        ("", "-d -v -op.c", "p.c p.h p.output"),
        ("", "--defines --report=all --output p.tab.cpp", "p.output p.tab.cpp p.tab.hpp"),
        ("", "--defines=t.h -v --report-file=r --", "r t.h y.tab.c"),
        ("", "-Ht.h -Wall -Wno-yacc", "t.h y.tab.c"),
        ("%defines %verbose %file-prefix \"q\"", "", "q.output q.tab.c q.tab.h"),
        ("%output \"q.c\" %header \"t.h\"", "", "q.c t.h"),
        ("%output \"q.c\"", "-o p.c", "p.c"),
    ] {
        let files = generated(&format!("{directives}\n{SMALL}"), flags).files();
        let names = files.keys().map(|name| name.to_str().unwrap()).filter(|&name| name != "g.y");
        assert_eq!(Vec::from_iter(names).join(" "), expected, "{directives} {flags}");
    }
    let scratch = Scratch::with("g.y", SMALL);
    assert!(scratch.run_with_input("lathe-yacc - -o -", SMALL).stdout.contains("int yyparse(void)"));
    scratch.fails("lathe-yacc -d g.y -o g.y", &["is the same file as the input"]);
    scratch.fails("lathe-yacc g.y -o a --header=a", &["two outputs are both named a"]);
    scratch.fails("lathe-yacc -dg g.y", &["'-g'"]);
    scratch.fails("lathe-yacc -Lc++ g.y", &["the language 'c++' is not supported"]);
    scratch.fails("lathe-yacc", &["no grammar file"]);
}

#[test]
fn two_parsers_with_prefixes_share_a_program() {
    let grammar = |token: &str| {
        format!(
            "%{{ int yylex(void); void yyerror(const char *); %}}\n%token {token}\n%%\ns : {token} {{ if ($1 != 7) YYABORT; }}\n%%\n\
             int yylex(void) {{ static int calls; yylval = 7; return calls++ ? 0 : {token}; }}\n\
             void yyerror(const char *message) {{ (void) message; }}"
        )
    };
    let scratch = generated(&grammar("ONE"), "-t -p one -d -b one");
    scratch.write("g.y", grammar("TWO"));
    scratch.succeeds("lathe-yacc -Dapi.prefix={two} -d -b two g.y");
    let main = "int main(void) { YYSTYPE a = ONE; TWOSTYPE b = TWO; onedebug = 1; \
                return oneparse() + twoparse() + onelval + twolval + (a == 258 && b == 258); }";
    scratch.write("main.c", format!("#include \"one.tab.h\"\n#include \"two.tab.h\"\n#include \"one.tab.h\"\n{main}"));
    let finished = scratch.run("lathe run main.c one.tab.c two.tab.c");
    assert_eq!(finished.status.code(), Some(15), "{}", finished.stderr);
    assert!(finished.stderr.contains("Shifting ONE ()\nEntering state 1\nReducing by rule 1 (line 4)\n"));
}

#[test]
fn line_directives_lead_to_the_grammar_and_back() {
    let grammar =
        "%{ int yylex(void); void yyerror(const char *); %}\n%%\ns : 'a' {\n  missing++; }\n%%\nint x = lost;";
    let scratch = generated(grammar, "");
    scratch.fails("lathe-cc -c y.tab.c", &["g.y:4:3: error", "g.y:6:9: error"]);
    let text = scratch.text("y.tab.c");
    let returns = Vec::from_iter(text.lines().zip(2..).filter(|(line, _)| line.ends_with("\"y.tab.c\"")));
    assert_eq!(returns.len(), 3);
    returns.iter().for_each(|(line, next)| assert_eq!(*line, format!("#line {next} \"y.tab.c\"")));
    assert!(!generated(grammar, "-l").text("y.tab.c").contains("#line"));
}

#[test]
fn a_conflict_comes_with_an_input_that_reaches_it() {
    let scratch = Scratch::with("g.y", DANGLING_ELSE);
    let finished = scratch.run("lathe-yacc -v g.y");
    assert!(finished.status.success() && finished.stderr.contains("warning: 1 shift/reduce conflict ["));
    assert!(finished.stderr.contains("g.y:3:5: note: at `IF X . ELSE` the parser shifts"), "{}", finished.stderr);
    let report = scratch.text("y.output");
    for line in ["State 4 conflicts: 1 shift/reduce", "2 s: IF s . ELSE s", "[reduce using rule 1 (s)]", "IF X . ELSE"]
    {
        assert!(report.contains(line), "{report}");
    }
    scratch.succeeds("lathe-yacc -Wno-conflicts-sr g.y");
    scratch.succeeds("lathe-yacc -Wnone g.y");
    scratch.fails("lathe-yacc -Werror g.y", &["1 shift/reduce conflict"]);
    generated(&format!("%expect 1\n{DANGLING_ELSE}"), "");
    generated("%expect 0 %expect-rr 1\n%%\ns : a 'x' | b 'x' | b 'y' ; a : ; b : ;", "");
}

#[test]
fn a_mistake_is_located_and_leaves_no_file() {
    for (grammar, place, message) in [
        ("s : 'a' ;", "1:1", "expected '%%' before the first rule"),
        ("%%\n", "1:3", "expected a rule"),
        ("%%\ns : t ;", "2:5", "'t' is not a token, and has no rules"),
        ("%%\ns -> t", "2:1", "expected a rule, such as 'name: symbols ;'"),
        ("%%\ns : ‘a’ ;", "2:5", "use straight quotes"),
        ("%%\ns : s 'a' ;", "2:1", "the start symbol 's' derives no sentence"),
        ("%token s\n%%\ns : ;", "3:1", "'s' is a token, so it cannot have rules"),
        ("%token A\n%start A\n%%\ns : ;", "2:8", "the start symbol 'A' is a token"),
        ("%token A 65\n%%\ns : 'A' ;", "3:5", "'A' has the number 65, and so has 'A'"),
        ("%token A 9999999\n%%\ns : ;", "1:8", "has a number above the limit"),
        ("%left A\n%right A\n%%\ns : ;", "2:8", "'A' already has a precedence"),
        ("%token <a> A\n%type <b> A\n%%\ns : ;", "2:11", "'A' already has the type <a>"),
        ("%%\ns : 'a' %prec s ;", "2:15", "'s' after %prec is not a token"),
        ("%%\ns : 'a' %empty ;", "2:9", "%empty is in a rule that is not empty"),
        ("%%\ns : 'ab' ;", "2:5", "a character literal must be one byte"),
        ("%%\ns : '\\q' ;", "2:5", "invalid escape"),
        ("%%\ns : { if (x) { } ;", "2:5", "this '{' has no '}'"),
        ("%{ int x;\n%%\ns : ;", "1:1", "this '%{' has no '%}'"),
        ("%%\ns : /* ;", "2:5", "this comment is not closed"),
        ("%%\ns : 'a' { $2; } 'b' ;", "2:11", "'$2' is out of range: 1 symbol comes before"),
        ("%%\ns : s s { $s; } | ;", "2:11", "'$s' is ambiguous"),
        ("%%\ns : 'a' { $t; } ;", "2:11", "'$t' names nothing"),
        ("%union { int n; }\n%%\ns : 'a' { $$ = 1; } ;", "3:11", "'$$' has no type: give 's' one"),
        ("%union { int n; }\n%%\ns : 'a' { $0; } ;", "3:11", "'$0' has no type: name one"),
        ("%destructor { $1; } s\n%%\ns : ;", "1:15", "'$1' has no meaning outside a rule"),
        ("%expect 2\n%%\ns : s s | 'a' ;", "1:1", "1 shift/reduce conflict, not 2"),
        ("%expect 0\n%%\ns : 'a' | 'a' ;", "1:1", "1 reduce/reduce conflict, not 0"),
        ("%glr-parser\n%%\ns : ;", "1:1", "'%glr-parser' is not supported"),
        ("%%\ns : 'a' %dprec 1 ;", "2:9", "'%dprec' is not supported"),
        ("%skeleton \"lalr1.cc\"\n%%\ns : ;", "1:1", "the skeleton 'lalr1.cc' is not supported"),
        ("%define api.push-pull push\n%%\ns : ;", "1:1", "'%define api.push-pull push' is not supported"),
        ("%define lr.type ielr\n%%\ns : ;", "1:1", "'%define lr.type ielr' is not supported"),
        ("%define colour blue\n%%\ns : ;", "1:1", "%define variable 'colour'"),
        ("%require \"4.0\"\n%%\ns : ;", "1:10", "requires bison 4.0"),
        ("%tokens A\n%%\ns : ;", "1:1", "directive '%tokens'"),
    ] {
        Scratch::with("g.y", grammar).fails("lathe-yacc -d g.y", &[&format!("g.y:{place}: error: "), message]);
    }
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    for (grammar, expected) in [
        ("%%\ns : ;\nt : ;", "3:1: warning: 't' is useless: the start symbol never leads to it"),
        ("%%\ns : | t ;\nt : t ;", "3:1: warning: 't' is useless: it derives no sentence"),
        ("%type <a> t\n%%\ns : ;", "1:11: warning: 't' is not a token, and has no rules"),
        ("%type <a> s\n%token <b> B\n%%\ns : B ;", "4:5: warning: 's' has the type <a>, but the default action gives"),
        ("%type <a> s\n%%\ns : ;", "3:3: warning: 's' has the type <a>, but this empty rule"),
        ("%%\ns : 'a' | 'a' ;", "2:11: warning: because of conflicts, the parser never reduces by s: 'a'"),
        ("%expect-rr 1\n%%\ns : ;", "1:1: warning: 0 reduce/reduce conflicts, not 1"),
        ("%%\ns : { $; } ;", "2:7: warning: stray '$'"),
    ] {
        let finished = Scratch::with("g.y", grammar).run("lathe-yacc g.y");
        assert!(finished.status.success() && finished.stderr.contains(expected), "{grammar}\n{}", finished.stderr);
    }
}

#[test]
fn too_many_states_are_refused() {
    // Each state is a set of the letters seen so far, so there are more than 2 to the power of 20.
    let rules = (0..20).map(|own| {
        let others = String::from_iter((0..20).filter(|&other| other != own).map(|other| format!("| T{other} n{own}")));
        format!("%token T{own};\ns : n{own} ;\nn{own} : T{own} {others} ;\n")
    });
    let grammar = format!("%%\n{}", String::from_iter(rules));
    Scratch::with("g.y", &grammar).fails("lathe-yacc g.y", &["the parser is too large"]);
}

#[test]
fn every_way_of_saving_gives_the_same_parser() {
    let grammar = format!("/* café */\n{SMALL}%%\nint after;\n");
    let scratch = generated(&grammar, "");
    let clean = scratch.read("y.tab.c");
    for (way, save) in SAVINGS.iter().filter(|saving| saving.0 != "form feeds") {
        scratch.write("g.y", save(&grammar));
        scratch.succeeds("lathe-yacc g.y");
        assert!(scratch.read("y.tab.c") == clean, "{way}");
    }
}

/// Builds a scanner and a parser from `examples/` into `program`.
fn example(stem: &str) -> Scratch {
    let scratch = Scratch::new();
    for extension in ["y", "l"] {
        let path = format!("{}/examples/{stem}.{extension}", env!("CARGO_MANIFEST_DIR"));
        scratch.write(&format!("g.{extension}"), std::fs::read(path).unwrap());
    }
    for line in ["lathe-yacc -d g.y", "lathe-lex g.l", "lathe-cc -Wall -Wextra y.tab.c lex.yy.c -lm -o program"] {
        scratch.succeeds(line);
    }
    scratch
}

#[test]
fn the_calculator_calculates_and_recovers() {
    let input = "x = 2 ^ 10 - 24\n\n-2 ^ 2 + x / .5e1\n1 2\n(1 + 2) * 3 - 4 - 1.5\n";
    let finished = example("calculator/calc").run_with_input("./program", input);
    assert_eq!(finished.stdout, "1000\n196\n3.5\n");
    assert!(finished.status.code() == Some(1) && finished.stderr.starts_with("syntax error, unexpected number"));
}

#[test]
fn the_tiny_compiler_emits_assembly_that_runs() {
    let scratch = example("tiny/tiny");
    let more = "if 1 >= 2 { print 1; } else { print -7 / 2 * 5000000000; } print (1 <= 1) + (2 > 1) - unset;";
    scratch.write("p.tiny", [include_str!("../../examples/tiny/primes.tiny"), more].concat());
    for line in ["./program p.tiny p.s", "lathe-as p.s -o p.o", "lathe-ld --runtime p.o -o p"] {
        scratch.succeeds(line);
    }
    assert_eq!(scratch.succeeds("./p"), "2\n3\n5\n7\n11\n13\n17\n19\n-15000000000\n2\n");
    scratch.write("p.tiny", "x = 1;\nprint 1 < 2 < 3;");
    assert!(scratch.run("./program p.tiny p.s").stderr.starts_with("p.tiny:2: syntax error, unexpected '<'"));
}

#[test]
fn the_yacc_library_supplies_main_and_yyerror() {
    let scratch = generated("%{ int yylex(void) { return 'b'; } int yyerror(const char *); %}\n%%\ns : 'a' ;", "");
    let finished = scratch.run("lathe run y.tab.c -ly");
    assert_eq!((finished.status.code(), finished.stderr.as_str()), (Some(1), "syntax error\n"));
}
