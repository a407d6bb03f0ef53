//! The manual's `console` blocks are true: each `$` command, run among the files of `examples/`, prints the lines
//! after it. A line `…` stands for any number of lines.

use std::path::Path;
use std::process::Command;

use crate::scratch::Scratch;
use crate::support::process::{Finished, run};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["…", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == *line) && matches(rest, &actual[1..])
        }
    }
}

/// Single quotes group words, as in a shell.
fn command_of(scratch: &Scratch, line: &str) -> Command {
    let mut pieces = line.split('\'');
    let mut command = scratch.command(pieces.next().unwrap());
    for (position, piece) in pieces.enumerate() {
        command.args(if position % 2 == 0 { vec![piece] } else { piece.split_whitespace().collect() });
    }
    command
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let root = glob::Pattern::escape(env!("CARGO_MANIFEST_DIR"));
    let files = |pattern: &str| {
        glob::glob(&format!("{root}/{pattern}")).unwrap().map(Result::unwrap).filter(|path| path.is_file())
    };
    let (scratch, mut count) = (Scratch::new(), 0);
    for example in files("examples/**/*") {
        let name = example.strip_prefix(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
        scratch.write(name.to_str().unwrap(), std::fs::read(&example).unwrap());
    }
    for page in files("docs/*.md").chain(files("README.md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for session in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = session.lines().collect();
            let Finished { stdout, stderr, .. } = run(&mut command_of(&scratch, lines[0]), "").unwrap();
            let printed = stdout + &stderr;
            assert!(matches(&lines[1..], &Vec::from_iter(printed.lines())), "{page:?}: {}\n{printed}", lines[0]);
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_flags_that_the_manual_calls_refused_are_refused_by_name() {
    let scratch = Scratch::with("p.c", "int main(void) {}");
    let sections = include_str!("../../docs/commands.md").split("\n## ");
    let mut count = 0;
    for (command, text) in sections.filter_map(|section| section.split_once('\n')) {
        let rows = text.lines().filter_map(|row| Some(row.split_once(" | refused")?.0));
        for flag in rows.flat_map(|flags| flags.split('`').skip(1).step_by(2)) {
            scratch.fails(&format!("{command} {flag} p.c"), &[flag.trim_start_matches('-')]);
            count += 1;
        }
    }
    assert!(count > 30);
}
