//! Reads the lexical rules of a grammar's tokens, in the forms that course projects give them.
//!
//! A line is a list of keywords or marks, a definition or a token. Its expression is respelled as an ordinary pattern.

use lathe_source::{Diagnostic, Span};

use super::text::{Text, is_blank, is_in_name};
use crate::regular::syntax::{Dialect, LARGEST_PATTERN, Reader};
use crate::regular::{CharacterSet, Pattern};

pub struct LexicalRule {
    pub name: String,
    pub pattern: Pattern,
    pub kind: Kind,
}

/// In order of priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// A keyword or a punctuation mark.
    Listed,
    Expression,
    /// It gives tokens only if the grammar has a terminal of its name.
    Definition,
}

impl LexicalRule {
    /// The rule that matches its own name.
    pub fn listed(name: String) -> LexicalRule {
        let pattern = Pattern::Sequence(name.chars().map(|it| Pattern::Set(CharacterSet::single(it.into()))).collect());
        LexicalRule { name, pattern, kind: Kind::Listed }
    }
}

pub fn read(text: Text) -> Result<Vec<LexicalRule>, Diagnostic> {
    let (mut rules, mut size) = (Vec::new(), 0);
    for line in text.lines().filter(|it| !it.rest.starts_with('#') && !it.rest.starts_with("//")) {
        let count = rules.len();
        read_line(line, &mut rules)?;
        size += rules[count..].iter().map(|it| it.pattern.size()).sum::<usize>();
        if size > LARGEST_PATTERN {
            let message = format!("written out, the rules have more than {LARGEST_PATTERN} parts");
            return Err(Diagnostic::error(line.span, message));
        }
    }
    Ok(rules)
}

/// Respells a course's expression for [`Reader`], with the place in the file of each byte. There, definitions are named
/// without braces, `a-z` needs no brackets, `\L` is ε, and `.` is itself.
fn respelled(mut text: Text, rules: &[LexicalRule]) -> (String, Vec<Span>) {
    let (mut result, mut places) = (String::new(), Vec::new());
    while let Some(first) = text.rest.trim_start_matches(is_blank).chars().next() {
        text.skip_blanks();
        let (span, rest) = (text.span, text.rest);
        let is_named = |it: &&LexicalRule| {
            let after = rest.strip_prefix(&it.name).filter(|_| it.kind != Kind::Listed);
            after.is_some_and(|after| it.kind == Kind::Definition || !after.starts_with(is_in_name))
        };
        let named = rules.iter().filter(is_named).map(|it| it.name.len()).max();
        let mut range = text;
        range.take(first.len_utf8());
        range.skip_blanks();
        let last = range.accept("-").then(|| range.rest.trim_start().chars().next()).flatten();
        let class_end = rest.char_indices().skip(2).find(|it| it.1 == ']' && !rest[..it.0].ends_with('\\'));
        let is_count = |inside: &&str| !inside.is_empty() && inside.chars().all(|it| is_in_name(it) || it == ',');
        let count = rest.strip_prefix('{').and_then(|after| Some(after.split_once('}')?.0)).filter(is_count);
        let piece = match (first, named, last) {
            (_, Some(length), _) => format!("{{{}}}", text.take(length)),
            (_, _, Some(last)) if first.is_alphanumeric() && last.is_alphanumeric() => {
                range.skip_blanks();
                range.take(last.len_utf8());
                text = range;
                format!("[{first}-{last}]")
            }
            _ if text.accept("\\L") => "ε".into(),
            ('\\', ..) => text.take(1 + rest[1..].chars().next().map_or(0, char::len_utf8)).into(),
            ('[', ..) if class_end.is_some() => text.take(class_end.map_or(0, |it| it.0) + 1).into(),
            ('{', ..) if count.is_some() => text.take(count.map_or(0, str::len) + 2).into(),
            ('*' | '+' | '?', ..)
                if result.is_empty() || result.ends_with(['|', '(']) && !result[..result.len() - 1].ends_with('\\') =>
            {
                format!("\\{}", text.take(1))
            }
            ('.' | '"' | '[' | '{' | '^' | '$', ..) => format!("\\{}", text.take(1)),
            _ => text.take(first.len_utf8()).into(),
        };
        result += &piece;
        places.resize(result.len(), span);
    }
    places.push(text.span);
    (result, places)
}

/// line: `{` keyword* `}` | `[` mark* `]` | name `=` expression | name `:` expression | name pattern
fn read_line(mut line: Text, rules: &mut Vec<LexicalRule>) -> Result<(), Diagnostic> {
    let inside = |open, close| line.rest.strip_prefix(open)?.strip_suffix(close);
    if let Some(list) = inside('{', '}').or(inside('[', ']')) {
        let names =
            list.split_whitespace().map(|word| if word == "\\\\" { "\\".into() } else { word.replace('\\', "") });
        let names = names.filter(|name: &String| !name.is_empty());
        rules.extend(names.map(LexicalRule::listed));
        return Ok(());
    }
    let name = match line.take_while(|it| it.is_alphanumeric() || "_-".contains(it)) {
        "" => line.take_while(|it| !is_blank(it)),
        name => name,
    };
    let is_apart = !line.skip_blanks().is_empty();
    let has_sign = line.rest.starts_with([':', '=']) && (!is_apart || line.rest[1..].starts_with(is_blank));
    let kind = if has_sign && line.take(1) == "=" { Kind::Definition } else { Kind::Expression };
    if line.rest.is_empty() {
        let error = Diagnostic::error(line.span, format!("expected a pattern after '{name}'"));
        return Err(error.with_help("a lexical rule reads 'id: letter (letter|digit)*' or 'id  [a-z]+'"));
    }
    let used = std::cell::RefCell::new(Vec::new());
    let definition = |name: &str, span| {
        let found = rules.iter().rposition(|it| it.name == name).inspect(|&at| used.borrow_mut().push(at));
        let undefined = || Diagnostic::error(span, format!("'{name}' is not defined on an earlier line"));
        found.map(|at| rules[at].pattern.clone()).ok_or_else(undefined)
    };
    let (text, places) = if has_sign { respelled(line, rules) } else { (line.rest.into(), Vec::new()) };
    let pattern =
        Reader::new(text.as_bytes(), line.span, Dialect::Textbook, &definition).pattern().map_err(|error| {
            let place = error.span.and_then(|span| places.get(span.distance_from(line.span)).copied());
            Diagnostic { span: place.or(error.span), ..error }
        })?;
    used.into_inner().into_iter().for_each(|at| rules[at].kind = Kind::Definition);
    rules.push(LexicalRule { name: name.into(), pattern, kind });
    Ok(())
}
