//! `lathe completions SHELL`: prints a script that completes every command's flags, and otherwise files.

use super::{Paragraph, TEXTS, flags, paragraphs};
use crate::arguments::Arguments;
use crate::output;
use crate::session::{Outcome, Session, Stop};

/// A command, perhaps with its subcommand, and its flags.
struct Choices {
    command: &'static str,
    flags: Vec<String>,
}

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let shell = arguments.only_operand(session, "a shell: bash, zsh or fish")?;
    let script = match shell.text() {
        "bash" => bash(),
        "zsh" => zsh(),
        "fish" => fish(),
        _ => return Err(Stop::error(format!("unknown shell '{shell}'; there are bash, zsh and fish"))),
    };
    output::print(script.as_bytes())
}

fn flags_of(command: &str) -> impl Iterator<Item = String> {
    TEXTS.iter().filter(move |it| it.0 == command).flat_map(|it| flags(it.1))
}

/// Subcommands come before `lathe` itself.
fn choices() -> Vec<Choices> {
    let with_compilers = |command, own| {
        let mut flags = Vec::from_iter(flags_of(own).chain(flags_of("lathe-cc")));
        flags.sort();
        flags.dedup();
        Choices { command, flags }
    };
    let plain = TEXTS
        .iter()
        .rev()
        .filter(|it| it.0 != "lathe explain")
        .map(|&(command, text)| Choices { command, flags: flags(text) });
    [with_compilers("lathe run", "lathe"), with_compilers("lathe explain", "lathe explain")]
        .into_iter()
        .chain(plain)
        .collect()
}

fn commands() -> String {
    Vec::from_iter(TEXTS.iter().map(|it| it.0).filter(|name| !name.contains(' '))).join(" ")
}

fn subcommands() -> String {
    let usages =
        paragraphs(TEXTS[0].1).filter_map(|it| if let Paragraph::Usage(lines) = it { Some(lines) } else { None });
    Vec::from_iter(usages.flatten().filter_map(|line| line.split(' ').nth(1))).join(" ")
}

/// The arms of a `case` on the line's first two words, as bash and zsh both write them.
fn arms() -> String {
    let arm = |it: Choices| format!("        '{} '*) flags='{}' ;;\n", it.command, it.flags.join(" "));
    choices().into_iter().map(arm).collect()
}

fn bash() -> String {
    let (arms, subcommands, commands) = (arms(), subcommands(), commands());
    format!(
        r#"_lathe() {{
    local command=${{1##*/}} word=$2 flags=
    case "$command ${{COMP_WORDS[1]}} " in
{arms}    esac
    if [[ $word == -* ]]; then
        COMPREPLY=($(compgen -W "$flags" -- "$word"))
        [[ ${{COMPREPLY[*]}} != *= ]] || compopt -o nospace 2>/dev/null
    elif [[ $command == lathe && $COMP_CWORD == 1 ]]; then
        COMPREPLY=($(compgen -W '{subcommands}' -- "$word"))
    else
        COMPREPLY=()
    fi
}}
complete -o default -F _lathe {commands}
"#
    )
}

fn zsh() -> String {
    let (arms, subcommands, commands) = (arms(), subcommands(), commands());
    format!(
        r#"#compdef {commands}
_lathe() {{
    local flags=
    case "$service $words[2] " in
{arms}    esac
    if [[ $PREFIX == -* ]]; then
        compadd -S '' -- ${{(M)${{=flags}}:#*=}}
        compadd -- ${{${{=flags}}:#*=}}
    elif [[ $service == lathe && $CURRENT == 2 ]]; then
        compadd {subcommands}
    else
        _files
    fi
}}
if [[ $funcstack[1] == _lathe ]]; then _lathe "$@"; else compdef _lathe {commands}; fi
"#
    )
}

fn fish() -> String {
    let mut script = format!("complete -c lathe -n __fish_use_subcommand -f -a '{}'\n", subcommands());
    for Choices { command, flags } in choices() {
        script += &match command.split_once(' ') {
            Some((command, subcommand)) => {
                format!("complete -c {command} -n '__fish_seen_subcommand_from {subcommand}'")
            }
            None => format!("complete -c {command}"),
        };
        for flag in flags {
            script +=
                &flag.strip_prefix("--").map_or_else(|| format!(" -o {}", &flag[1..]), |name| format!(" -l {name}"));
        }
        script.push('\n');
    }
    script
}
