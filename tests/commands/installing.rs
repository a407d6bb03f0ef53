//! What a package holds besides the commands: manual pages, completions, and one file under many names.

use crate::scratch::{HELLO, Scratch, lacks};
use crate::support::process::{lathe_path, run_quietly};

const COMMANDS: [&str; 9] =
    ["lathe", "lathe-cpp", "lathe-cc", "lathe-as", "lathe-ld", "lathe-ar", "lathe-load", "lathe-lex", "lathe-yacc"];

fn completed(scratch: &Scratch, line: &str) -> Vec<String> {
    scratch.write("completions", scratch.succeeds("lathe completions bash"));
    let script = format!(
        "source completions; COMP_WORDS=({line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _lathe ${{COMP_WORDS[0]}} \"${{COMP_WORDS[-1]}}\"; echo ${{COMPREPLY[*]/#/ }}"
    );
    let output = run_quietly(scratch.command("bash -c").arg(script)).unwrap().stdout;
    output.split_whitespace().map(String::from).collect()
}

#[test]
fn bash_completes_subcommands_and_flags() {
    if lacks(&["bash"]) {
        return;
    }
    let scratch = Scratch::new();
    assert_eq!(completed(&scratch, "lathe gr"), ["grammar"]);
    assert_eq!(completed(&scratch, "lathe run --int"), ["--interpret"]);
    assert_eq!(completed(&scratch, "lathe explain p.c --st"), ["--stage"]);
    assert_eq!(completed(&scratch, "/usr/bin/lathe-cc p.c --libc"), ["--libc=system"]);
    assert_eq!(completed(&scratch, "lathe-ld --gc"), ["--gc-sections"]);
    assert!(completed(&scratch, "lathe-cc p").is_empty());
}

#[test]
fn every_flag_that_the_help_names_is_known_to_its_command() {
    if lacks(&["bash"]) {
        return;
    }
    let scratch = Scratch::new();
    for command in COMMANDS[1..].iter().chain(&["lathe run", "lathe explain", "lathe grammar", "lathe automaton"]) {
        let flags = completed(&scratch, &format!("{command} -"));
        assert!(flags.contains(&"--help".into()), "{command}");
        // Some have a value, and these files serve for it.
        for flag in flags.iter().filter(|flag| !flag.ends_with('=')) {
            let message = scratch.run(&format!("{command} {flag} absent absent")).stderr;
            assert!(!message.contains(&format!("option '{flag}'")), "{command}: {message}");
        }
    }
}

#[test]
fn the_other_shells_accept_their_completions() {
    let scratch = Scratch::new();
    scratch.fails("lathe completions csh", &["csh", "bash, zsh and fish"]);
    if lacks(&["zsh", "fish"]) {
        return;
    }
    for shell in ["zsh", "fish"] {
        scratch.write(shell, scratch.succeeds(&format!("lathe completions {shell}")));
    }
    let asked =
        |shell: &str, script| run_quietly(scratch.command(shell).arg(script).env("HOME", scratch.path(""))).unwrap();
    assert!(
        asked("fish --no-config -c", "source fish; complete -C 'lathe run --inter'").stdout.starts_with("--interpret")
    );
    // These two stand for zsh's own, which work only in its line editor.
    let script = "compdef() { : }; compadd() { print -l -- $@ }; source ./zsh
        service=lathe words=(lathe run --) PREFIX=-- CURRENT=3 _lathe";
    assert!(asked("zsh -fc", script).stdout.lines().any(|line| line == "--interpret"));
}

#[test]
fn each_command_has_a_manual_page_that_formats_cleanly() {
    let scratch = Scratch::new();
    scratch.succeeds("lathe manual man1");
    for command in COMMANDS {
        assert!(scratch.text(&format!("man1/{command}.1")).contains(&format!(".TH {} 1", command.to_uppercase())));
    }
    if lacks(&["groff"]) {
        return;
    }
    for page in std::fs::read_dir(scratch.path("man1")).unwrap() {
        let path = page.unwrap().path();
        let text = run_quietly(scratch.command("groff -k -man -Tutf8 -P-cbou -ww").arg(path)).unwrap().stdout;
        assert!(["NAME", "SYNOPSIS", "Example", "--threads=N"].iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn lathe_is_any_command_whose_name_its_file_has() {
    let scratch = Scratch::with("hello.c", HELLO);
    run_quietly(scratch.command("cp").arg(lathe_path("lathe")).arg("lathe-cc")).unwrap();
    std::fs::hard_link(scratch.path("lathe-cc"), scratch.path("lathe-ld")).unwrap();
    std::os::unix::fs::symlink("lathe-ld", scratch.path("ld")).unwrap();
    scratch.succeeds("./lathe-cc hello.c");
    assert_eq!(scratch.succeeds("./a.out"), scratch.succeeds("lathe run hello.c"));
    assert!(scratch.succeeds("./ld --version").starts_with("lathe-ld "));
}
