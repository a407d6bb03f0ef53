//! Every error and warning of the preprocessor and the compiler has a test.
//!
//! Messages are put together in many ways, so each string of several words in the sources counts as one, or as a
//! part of one, unless it is given to something in [`OTHER_USES`]. It must show in a diagnostic that a file under
//! `tests/programs/` expects, or in a string of a test in this folder.

use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use crate::support::process::{lathe, run};

const SOURCES: [&str; 3] = ["preprocessor/src", "compiler/front/src", "compiler/x86/src"];

/// The functions, macros and attributes whose strings are no errors or warnings.
const OTHER_USES: &str = "doc with_help with_note expect assert assert_eq debug_assert panic unreachable write writeln";

/// Files whose strings are lists of names, assembly text, labels for study, or reports of a fault in the compiler itself.
const OTHER_FILES: [&str; 9] = [
    "outline/symbols.rs",
    "outline/syntax.rs",
    "x86/src/study.rs",
    "builtins/library.rs",
    "standard_names.rs",
    "types/arithmetic.rs",
    "lower/machine.rs",
    "allocate/check.rs",
    "front/src/attributes.rs",
];

/// How the strings begin that are no errors or warnings though they stand among them.
const OTHER_STRINGS: [&str; 3] = ["int char void", "internal error", ".Lprobe"];

fn files(pattern: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let root = glob::Pattern::escape(env!("CARGO_MANIFEST_DIR"));
    glob::glob(&format!("{root}/{pattern}")).unwrap().map(Result::unwrap)
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()
}

/// The strings of a Rust file, less those of its unit tests.
fn strings(path: &Path) -> Vec<String> {
    let mut found = Vec::new();
    collect_strings(read(path).split("\n#[cfg(test)]").next().unwrap().parse().unwrap(), &mut found);
    found
}

fn collect_strings(tokens: TokenStream, found: &mut Vec<String>) {
    let mut is_other_use = false;
    for token in tokens {
        match token {
            TokenTree::Ident(name) => is_other_use = OTHER_USES.split(' ').any(|other| name == other),
            TokenTree::Punct(mark) => is_other_use &= matches!(mark.as_char(), '!' | '='),
            _ if is_other_use => is_other_use = false,
            TokenTree::Group(group) => collect_strings(group.stream(), found),
            TokenTree::Literal(literal) => {
                if let syn::Lit::Str(string) = syn::Lit::new(literal) {
                    found.push(string.value());
                }
            }
        }
    }
}

/// The text between the holes of a format string.
fn pieces(template: &str) -> Vec<String> {
    let mut pieces = vec![String::new()];
    let mut rest = template;
    while let Some(first) = rest.chars().next() {
        let is_doubled = rest.starts_with("{{") || rest.starts_with("}}");
        let hole = rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        if let Some((_, after)) = hole.filter(|(name, _)| !is_doubled && !name.contains([' ', '\''])) {
            pieces.push(String::new());
            rest = after;
        } else {
            pieces.last_mut().unwrap().push(first);
            rest = &rest[if is_doubled { 2 } else { first.len_utf8() }..];
        }
    }
    pieces
}

fn shows_in(pieces: &[String], text: &str) -> bool {
    pieces.iter().try_fold(text, |rest, piece| Some(rest.split_once(piece.as_str())?.1)).is_some()
}

/// What the programs that expect diagnostics get. Their own test checks that it is just what they expect.
fn expected_by_programs() -> Vec<String> {
    let mut lines = Vec::new();
    for path in files("tests/programs/**/*.c") {
        let text = read(&path);
        let is_expected = |line: &&str| {
            let is_quotation = line.starts_with(|c: char| c == ' ' || c.is_ascii_digit());
            let expects = |kind| line.contains(&format!(": {kind}: ")) && text.contains(&format!("// {kind}: "));
            !is_quotation && ["error", "warning", "note", "help"].into_iter().any(expects)
        };
        if text.contains("// error: ") || text.contains("// warning: ") {
            let flags = text.lines().filter_map(|line| line.strip_prefix("// flags: ")).flat_map(str::split_whitespace);
            let mut build = lathe("lathe-cc");
            build.current_dir(path.parent().unwrap()).args(["-S", "-o", "-"]).arg(&path).args(flags);
            lines.extend(run(&mut build, "").unwrap().stderr.lines().filter(is_expected).map(str::to_owned));
        }
    }
    lines
}

#[test]
fn every_message_is_expected_by_a_test() {
    let mut expected = expected_by_programs();
    expected.extend(files("tests/commands/*.rs").filter(|path| !path.ends_with(file!())).flat_map(|it| strings(&it)));
    let mut untested = Vec::new();
    for folder in SOURCES {
        let sources =
            files(&format!("{folder}/**/*.rs")).filter(|path| !OTHER_FILES.iter().any(|it| path.ends_with(it)));
        let mut count = 0;
        for path in sources {
            for template in strings(&path) {
                // In the message of a run-time check, `%` is a hole for a number.
                let is_check = path.ends_with("lower/checks.rs");
                let pieces = pieces(&if is_check { template.replace('%', "{}") } else { template.clone() });
                let is_word = |word: &&str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic());
                if pieces.join("_").split(' ').filter(is_word).count() < 2
                    || OTHER_STRINGS.iter().any(|start| template.starts_with(start))
                {
                    continue;
                }
                count += 1;
                if !expected.iter().any(|text| shows_in(&pieces, text)) {
                    untested.push(format!("{}: {template}", path.display()));
                }
            }
        }
        assert!(count > 0, "found no message in {folder}");
    }
    assert!(untested.is_empty(), "no test expects these messages:\n{}", untested.join("\n"));
}
