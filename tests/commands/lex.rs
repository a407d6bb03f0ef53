//! `lathe-lex`: its files and flags, its messages, and the scanners that it makes.
//!
//! Each file in `scanners/` is a whole program. The `.out` file beside it is what flex's scanner prints for the `.in`.

use crate::saved_files::SAVINGS;
use crate::scratch::{Scratch, lacks};

struct Program {
    name: &'static str,
    rules: &'static str,
    input: &'static str,
    output: &'static str,
}

macro_rules! programs {
    ($($name:literal),*) => {
        &[$(Program {
            name: $name,
            rules: include_str!(concat!("scanners/", $name, ".l")),
            input: include_str!(concat!("scanners/", $name, ".in")),
            output: include_str!(concat!("scanners/", $name, ".out")),
        }),*]
    };
}

const PROGRAMS: &[Program] =
    programs!("patterns", "conditions", "actions", "reject", "buffers", "reentrant", "original");

const WORDS: &str = "%%\n[a-z]+ printf(\"(%s)\", yytext);\n";

fn generated(rules: &str, flags: &str) -> Scratch {
    let scratch = Scratch::with("s.l", rules);
    scratch.succeeds(&format!("lathe-lex {flags} s.l"));
    scratch
}

/// What the scanner prints. The interpreter checks each of its accesses to memory.
#[track_caller]
fn scanned(rules: &str, flags: &str, input: &str) -> String {
    let finished = generated(rules, flags).run_with_input("lathe run --interpret -ll lex.yy.c", input);
    assert!(finished.status.success(), "{}", finished.stderr);
    finished.stdout
}

fn check_programs(generator: &str, compilers: &[&str]) {
    for Program { name, rules, input, output } in PROGRAMS {
        let scratch = Scratch::with("s.l", rules);
        scratch.succeeds(&format!("{generator} -o s.c s.l"));
        for compiler in compilers {
            scratch.succeeds(&format!("{compiler} s.c -lfl -o scanner"));
            assert_eq!(scratch.run_with_input("./scanner", input).stdout, *output, "{name} with {compiler}");
        }
    }
}

#[test]
fn scanners_print_what_flexs_do() {
    check_programs("lathe-lex", &["lathe-cc -Wall -Wextra -std=c89", "lathe-cc -Wall -Wextra -std=c99 -O2"]);
    check_programs("lathe-lex -Cf", &["lathe-cc -Wall -Wextra"]);
}

#[test]
fn the_expected_outputs_are_flexs() {
    if !lacks(&["flex"]) {
        check_programs("flex", &["lathe-cc -w"]);
    }
}

#[test]
fn gcc_has_no_warning_for_a_scanner() {
    // Its -lfl comes with flex.
    if !lacks(&["gcc", "flex"]) {
        let strict = "gcc -Wall -Wextra -pedantic -Wshadow -Wundef -Wcast-qual";
        check_programs("lathe-lex", &[&format!("{strict} -std=c89 -O2"), &format!("{strict} -std=c99")]);
    }
}

#[test]
fn scanners_touch_only_their_own_memory() {
    for Program { name, rules, input, output } in PROGRAMS {
        assert_eq!(scanned(rules, "-o lex.yy.c", input), *output, "{name}");
    }
}

#[test]
fn every_option_gives_clean_c() {
    let rules = "%{\ntypedef int YYSTYPE, YYLTYPE;\n%}\n%%\n^a+/b*c yymore();\nab\\n? REJECT;\n";
    let without = "--noyy_scan_string --noyy_scan_bytes --noyy_scan_buffer --noyyget_in --noyyset_lineno --noinput";
    let options =
        ["", "-l --stack", "-d -s -Cfr", "--bison-locations --stdinit", "--always-interactive --nounput", without];
    for (rules, reentrant) in [(rules, ""), (rules, "-R"), ("%%\n", "--main"), ("%%\n", "-R --main")] {
        for option in options.iter().filter(|option| rules.len() > 3 || !option.contains("bison")) {
            let scratch = generated(rules, &format!("-w {reentrant} {option} --header-file=s.h"));
            scratch.succeeds("lathe-cc -Wall -Wextra -std=c89 -c lex.yy.c");
        }
    }
}

#[test]
fn flags_and_options_name_the_files() {
    for (options, flags, expected) in [
        ("", "", "lex.yy.c"),
        ("", "-8BIcn -Cem -os.c", "s.c"),
        ("", "-P calc -b", "lex.backup lex.calc.c"),
        ("", "--outfile s.c --header-file=s.h --", "s.c s.h"),
        ("%option outfile=\"o.c\" header-file = \"o.h\"\n", "-o s.c", "o.c o.h"),
        ("%option outfile=\"o.c\"\n", "-it", ""),
    ] {
        let files = generated(&format!("{options}{WORDS}"), flags).files();
        let names = Vec::from_iter(files.keys().filter_map(|name| name.to_str()).filter(|&name| name != "s.l"));
        assert_eq!(names.join(" "), expected, "{options}{flags}");
    }
    let scratch = Scratch::with("s.l", WORDS);
    assert!(scratch.run_with_input("lathe-lex -t", WORDS).stdout.contains("#line 2 \"<stdin>\""));
    scratch.fails("lathe-lex -o s.l s.l", &["is the same file as the input"]);
    scratch.fails("lathe-lex -o x --header-file=./x s.l", &["two outputs would both be x"]);
    scratch.fails("lathe-lex -+ s.l", &["'-+' is not supported", "C++"]);
    scratch.fails("lathe-lex --tables-file=t s.l", &["'--tables-file' is not supported"]);
    scratch.fails("lathe-lex -Cz s.l", &["'-Cz'"]);
}

#[test]
fn two_scanners_share_a_program_through_their_headers() {
    let scratch = generated(WORDS, "-Pone --noyywrap --header-file=one.h");
    scratch.succeeds("lathe-lex -Ptwo -R --noyywrap -i --header-file=two.h s.l");
    let calls =
        "one_scan_string(\"aB\"); onelex(); twolex_init(&two); two_scan_string(\"aB\", two); return twolex(two);";
    scratch.write("p.c", format!("#include \"one.h\"\n#include \"two.h\"\nint main(void) {{ yyscan_t two; {calls} }}"));
    assert_eq!(scratch.succeeds("lathe run -Wall -Wextra p.c lex.one.c lex.two.c"), "(a)B(aB)");
}

#[test]
fn the_compiler_names_the_place_in_the_rules() {
    let scratch = Scratch::with("first.l", "%{\nint a = one;\n%}\n");
    scratch.write("second.l", "%%\nx    return two;\n#line 40 \"source.w\"\ny return three;\n");
    scratch.succeeds("lathe-lex first.l second.l");
    scratch.fails("lathe-cc -c lex.yy.c", &["first.l:2:9: ", "second.l:2:13: ", "source.w:40:10: "]);
    let text = scratch.text("lex.yy.c");
    let returns = Vec::from_iter(text.lines().enumerate().filter(|(_, line)| line.ends_with("\"lex.yy.c\"")));
    assert!(returns.len() == 3 && returns.iter().all(|(at, line)| line.starts_with(&format!("#line {} ", at + 2))));
    assert!(!scratch.succeeds("lathe-lex -Lt first.l second.l").contains("#line"));
}

/// flex calls the first of these dangerous and gets it wrong, counts lines twice after `REJECT`, and has no room for
/// so much `unput`.
#[test]
fn hard_cases_follow_posix() {
    assert_eq!(scanned("%%\nzx*/xy* printf(\"(%s)\", yytext);\n", "", "zxxx"), "(zxx)x");
    assert_eq!(scanned("%%\na\\n REJECT;\n! printf(\"%d\", yylineno);\n", "--yylineno", "a\n!"), "a\n2");
    let rules = "%%\n! { int n = 20000; while (n--) unput('a'); }\na+ printf(\"%d\", yyleng);\n";
    assert_eq!(scanned(rules, "", "!a."), "20001.");
    assert_eq!(scanned("%%\n[[.^.][=a=]]+ printf(\"(%s)\", yytext);\n", "", "^a.="), "(^a).=");
    let rules = "%array\n%%\nab yymore();\ncd { yyless(1); ECHO; }\n";
    assert_eq!(scanned(rules, "", "abcd"), "abcd");
}

#[test]
fn a_token_may_be_far_longer_than_the_buffer() {
    let scratch = generated("%%\na+/a*b printf(\"%d\", yyleng); REJECT;\n[ab]+ printf(\" %d\", yyleng);\n", "");
    assert_eq!(scratch.run_with_input("lathe run -ll lex.yy.c", &("a".repeat(999_999) + "b")).stdout, "999999 1000000");
}

#[test]
fn an_interactive_scanner_reads_no_further_than_the_line() {
    let rules = "%%\n.*\\n printf(\"(%c)\", getchar());\n";
    assert_eq!(scanned(rules, "--always-interactive", "one\ntwo\n!"), "(t)(!)");
}

#[test]
fn a_scanner_reports_its_matches_and_its_failures() {
    let finished = generated(WORDS, "-dsw").run_with_input("lathe run -ll lex.yy.c", "ab!");
    assert_eq!(finished.status.code(), Some(2));
    let expected = "--accepting rule at line 2 (\"ab\")\n--accepting default rule (\"!\")\nthe scanner is jammed";
    assert!(finished.stderr.starts_with(expected), "{}", finished.stderr);
    let finished = generated(WORDS, "--array -DYYLMAX=4").run_with_input("lathe run -ll lex.yy.c", "abc abcd");
    assert!(finished.stdout == "(abc) " && finished.stderr.contains("YYLMAX"));
}

#[test]
fn the_libraries_give_main_only_when_asked() {
    let scratch = generated(WORDS, "");
    scratch.fails("lathe-cc lex.yy.c", &["main", "yywrap"]);
    scratch.write("own.c", "int yylex(void);\nint main(void) { return yylex() + 7; }");
    assert_eq!(scratch.status("lathe run -lfl lex.yy.c own.c"), Some(7));
    scratch.write("parser.c", "int yyerror(const char *);\nint yyparse(void) { yyerror(\"wrong\"); return 1; }");
    for run in ["lathe run", "lathe run --interpret"] {
        let finished = scratch.run(&format!("{run} parser.c lex.yy.c -ly -ll"));
        assert_eq!((finished.status.code(), &*finished.stderr), (Some(1), "wrong\n"));
    }
}

#[test]
fn the_printed_tables_scan_as_the_rules_say() {
    let scratch = Scratch::with("s.l", "%%\nif ;\n[a-z]+ ;\n");
    let text = scratch.succeeds("lathe-lex --tables s.l");
    let tables = Vec::from_iter(
        text.split("\n\n")
            .map(|table| Vec::from_iter(table.lines().skip(1).map(|row| Vec::from_iter(row.split_whitespace())))),
    );
    let [classes, states, slots] = &tables[..] else { panic!("{text}") };
    let number = |text: &str| text.parse::<usize>().unwrap();
    let meaning = |word: &str| {
        let mut state = states.iter().position(|row| row.ends_with(&["starts", "INITIAL"])).unwrap();
        for letter in word.split(' ') {
            let class = classes.iter().position(|row| row[1..] == [letter]).unwrap();
            let own = |state: usize| {
                slots.iter().find(|row| number(row[0]) == number(states[state][2]) + class && number(row[2]) == state)
            };
            state = number(own(state).or(own(number(states[state][1]))).unwrap()[1]);
        }
        states[state][3..].join(" ")
    };
    assert_eq!(
        ["i", "i f", "i f f", "f"].map(meaning),
        ["accepts [a-z]+", "accepts if", "accepts [a-z]+", "accepts [a-z]+"]
    );
    assert!(scratch.run("lathe-lex -v s.l").stderr.contains(&format!(" {} DFA states", states.len())));
    assert_eq!(generated(WORDS, "-b").text("lex.backup"), "No backing up.\n");
    assert!(generated("%%\nabc ;\n", "-b").text("lex.backup").contains("one of these follows: c\n"));
}

#[test]
fn mistakes_are_located() {
    for (rules, message) in [
        ("A a\n", "1:4: error: expected '%%'"),
        ("%{\nint x;\n%%\n", "1:1: error: this '%{' has no '%}'"),
        ("#include <a.h>\n%%\n", "1:1: error: expected a definition"),
        ("/* open\n%%\n", "1:1: error: this comment is not closed"),
        ("%union\n%%\n", "1:1: error: '%union' is not a directive"),
        ("%option stack c++\n%%\n", "1:15: error: 'c++' is not supported"),
        ("%option noyywarp\n%%\n", "1:9: error: 'noyywarp' is not an option"),
        ("%option prefix=\"a b\"\n%%\n", "1:9: error: 'prefix' must be"),
        ("A a\nA b\n%%\n", "2:1: error: 'A' is defined twice"),
        ("A a{B}\nB {A}\n%%\n{A} ;\n", "2:4: error: 'A' is defined in terms of itself"),
        ("A a[z-a]\n%%\nx{A} ;\n", "1:5: error: this range runs backwards"),
        ("A a /* no */\n%%\n{A} ;\n", "1:4: error: the definition of 'A' goes on after a blank"),
        ("%%\nab{X} ;\n", "2:4: error: 'X' is not defined"),
        ("%%\na(b c) ;\n", "2:2: error: this '(' is not closed"),
        ("%%\n[a ;\n", "2:1: error: this '[' is not closed"),
        ("%%\n(?q:a) ;\n", "2:3: error: expected the options"),
        ("%%\na/b$ ;\n", "2:4: error: a rule can have only one trailing context"),
        ("%%\n(a/b) ;\n", "2:3: error: trailing context cannot be inside parentheses"),
        ("%%\n<A>a ;\n", "2:2: error: the start condition 'A' is not declared"),
        ("%x A\n%%\n<A>{\na ;\n", "3:4: error: this scope of start conditions is not closed"),
        ("%x A\n%%\n<A><<EOF>> ;\n<A><<EOF>> ;\n", "4:4: error: the start condition 'A' has an <<EOF>> rule already"),
        ("%%\na { if (x) {\nb ;\n%%\n}}", "2:3: error: this '{' is not closed"),
        ("%%\na |\n", "2:3: error: '|' means the action of the next rule"),
        ("%%\nx ;\n.*a.{20} ;\ny ;\n", "3:1: error: the rules up to this one need more than 30000 states"),
        ("%%\n(a{999}){999} ;\n", "2:9: error: written out, the pattern has more than"),
    ] {
        Scratch::with("s.l", rules).fails("lathe-lex s.l", &[&format!("s.l:{message}")]);
    }
}

#[test]
fn a_rule_that_can_never_match_is_a_warning() {
    let scratch = Scratch::with("s.l", "%%\n[a-z]+ ;\nif ;\n[a]{-}[a] ;\n");
    let finished = scratch.run("lathe-lex -s s.l");
    for text in
        ["s.l:3:1: warning: this rule can never match", "s.l:2:1: note: ", "s.l:4:1: warning: this", "no default"]
    {
        assert!(finished.status.success() && finished.stderr.contains(text), "{}", finished.stderr);
    }
    scratch.succeeds("lathe-lex -w s.l");
}

#[test]
fn every_way_of_saving_gives_the_same_scanner() {
    let scratch = Scratch::new();
    let scanner = |text: &[u8]| {
        scratch.write("s.l", text);
        scratch.succeeds("lathe-lex -t s.l")
    };
    let rules = "%option noyywrap\nD [0-9]\n%x A\n%{\nint n;\n%}\n%%\n<A>{\n{D}+$ |\n}\nx {\nn++; }\ny\n";
    for (way, save) in SAVINGS {
        assert!(scanner(&save(rules)) == scanner(rules.as_bytes()), "{way}");
    }
}
