//! Patterns and sets of characters, as people write them.

use lathe_grammar::regular::{CharacterSet, Pattern};

use crate::wording;

const LONGEST_TEXT: usize = 48;

pub fn shortened(text: &str) -> String {
    wording::shortened(text, LONGEST_TEXT)
}

fn spell_character(code: u32) -> String {
    match char::from_u32(code) {
        Some(' ') => "␣".into(),
        Some('ε') => "\\ε".into(),
        Some(character @ ('\'' | '"')) => character.into(),
        Some(character) => character.escape_debug().collect(),
        None => format!("\\u{{{code:x}}}"),
    }
}

pub fn spell_set(set: &CharacterSet) -> String {
    let ranges = |set: &CharacterSet| -> String {
        let range = |&(low, high): &(u32, u32)| match high - low {
            0 => spell_character(low),
            length => format!("{}{}{}", spell_character(low), if length > 1 { "-" } else { "" }, spell_character(high)),
        };
        set.ranges().iter().map(range).collect()
    };
    match set.ranges() {
        [(low, high)] if low == high => spell_character(*low),
        _ if set.contains(char::MAX.into()) => format!("[^{}]", ranges(&set.complement(char::MAX.into()))),
        _ => format!("[{}]", ranges(set)),
    }
}

/// The label of a node in the pattern's tree.
pub fn operator(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Set(set) => return spell_set(set),
        Pattern::Sequence(parts) if parts.is_empty() => "ε",
        Pattern::Sequence(_) => "·",
        Pattern::Choice(_) => "|",
        Pattern::Star(_) => "*",
        Pattern::Plus(_) => "+",
        Pattern::Optional(_) => "?",
    }
    .into()
}

pub fn spell_pattern(pattern: &Pattern) -> String {
    let mut text = String::new();
    write_pattern(&mut text, pattern, 0);
    shortened(&text)
}

/// A pattern that binds less tightly than `context` gets parentheses.
fn write_pattern(out: &mut String, pattern: &Pattern, context: u8) {
    let (binding, between, after) = match pattern {
        _ if out.len() > 4 * LONGEST_TEXT => return,
        _ if pattern.parts().is_empty() => {
            let text = operator(pattern);
            out.extend((text.len() == 1 && "|*+?()[.{".contains(&text)).then_some('\\'));
            return out.push_str(&text);
        }
        Pattern::Choice(_) => (0, "|", String::new()),
        Pattern::Sequence(_) => (1, "", String::new()),
        _ => (2, "", operator(pattern)),
    };
    out.extend((binding < context).then_some('('));
    for (position, part) in pattern.parts().iter().enumerate().take(LONGEST_TEXT) {
        out.push_str(if position > 0 { between } else { "" });
        write_pattern(out, part, binding);
    }
    out.push_str(&after);
    out.extend((binding < context).then_some(')'));
}
