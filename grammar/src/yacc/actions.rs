//! Turns the `$` and `@` references in C code into places on the parser's stacks.

use lathe_source::{Diagnostic, Diagnostics, Span};

use super::scanner::{Code, tag_length};
use super::symbols::{Class, Entry, Symbols, quoted};
use crate::c_text::{is_c_name, is_word_byte};

/// C that is ready for the output.
#[derive(PartialEq)]
pub struct Translated {
    pub text: Vec<u8>,
    pub span: Span,
}

/// A symbol of a rule, with the name by which an action can refer to it.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub symbol: usize,
    pub name: Option<&'a str>,
}

/// What the references in a piece of code can mean.
pub struct Scope<'a> {
    /// What `$$` is the value of, if that is a symbol.
    pub result: Option<Slot<'a>>,
    /// The C for `$$` and for `@$`.
    pub value: &'static str,
    pub location: &'static str,
    /// The symbols before the action. `None` outside a rule.
    pub stack: Option<&'a [Slot<'a>]>,
}

impl<'a> Scope<'a> {
    pub fn of_action(result: Slot<'a>, stack: &'a [Slot<'a>]) -> Scope<'a> {
        Scope { result: Some(result), value: "yyval", location: "yyloc", stack: Some(stack) }
    }
}

#[derive(Clone, Copy)]
enum Target {
    Result,
    /// 1 is the rule's first symbol, and 0 is what lies under it on the stack.
    Position(i64),
}

pub struct Translator<'a> {
    pub symbols: &'a Symbols<'a>,
    /// Every value needs a tag, once the grammar has a `%union` or any tag.
    pub is_typed: bool,
    /// `Some` of the tokens' prefix, if tags are C types and the members are named after the symbols.
    pub member_prefix: Option<&'a str>,
    pub uses_locations: bool,
    /// For each symbol, whether some code has referred to its value.
    pub is_value_used: Vec<bool>,
}

/// The member that holds a symbol's value, under `%define api.value.type union`.
pub fn member_name(entry: &Entry, position: usize, token_prefix: &str) -> String {
    match entry.class {
        _ if !is_c_name(&entry.name) => format!("yymember{position}"),
        Class::Token => format!("{token_prefix}{}", entry.name),
        _ => entry.name.clone(),
    }
}

impl Translator<'_> {
    pub fn translate(&mut self, code: &Code, scope: &Scope, diagnostics: &mut Diagnostics) -> Translated {
        let (mut text, mut done) = (Vec::new(), 0);
        for &mark in &code.marks {
            if mark < done {
                continue;
            }
            let span = code.span.offset(mark);
            let Some(reference) = Reference::parse(&code.text[mark..]) else {
                let message = format!("stray '{}' in C code", char::from(code.text[mark]));
                diagnostics.push(Diagnostic::warning(span, message));
                continue;
            };
            text.extend(&code.text[done..mark]);
            done = mark + reference.length;
            match self.place(&reference, scope) {
                Ok(place) => text.extend(place.bytes()),
                Err(problem) => {
                    let written = String::from_utf8_lossy(&code.text[mark..done]);
                    diagnostics.push(Diagnostic::error(span, format!("'{written}' {problem}")));
                }
            }
        }
        text.extend(&code.text[done..]);
        Translated { text, span: code.span }
    }

    fn place(&mut self, reference: &Reference, scope: &Scope) -> Result<String, String> {
        let (value, location, slot) = match (reference.target(scope)?, scope.stack) {
            (Target::Result, _) => (scope.value.to_owned(), scope.location.to_owned(), scope.result),
            (Target::Position(_), None) => return Err("has no meaning outside a rule".to_owned()),
            (Target::Position(position), Some(stack)) => {
                let (count, offset) = (stack.len(), position - stack.len() as i64);
                if offset > 0 {
                    let symbols = if count == 1 { "symbol comes" } else { "symbols come" };
                    return Err(format!("is out of range: {count} {symbols} before this action"));
                }
                let slot = usize::try_from(position - 1).ok().map(|index| stack[index]);
                (format!("yyvsp[{offset}]"), format!("yylsp[{offset}]"), slot)
            }
        };
        if reference.is_location {
            self.uses_locations = true;
            return Ok(format!("({location})"));
        }
        let entry = slot.map(|slot| {
            self.is_value_used[slot.symbol] = true;
            (&self.symbols.entries[slot.symbol], slot.symbol)
        });
        match (reference.tag, self.member_prefix, entry) {
            (Some(tag), Some(_), _) => Ok(format!("(*({tag} *) &{value})")),
            (None, Some(prefix), Some((entry @ Entry { tag: Some(_), .. }, position))) => {
                Ok(format!("({value}.{})", member_name(entry, position, prefix)))
            }
            (Some(tag), ..) => Ok(format!("({value}.{tag})")),
            (None, None, Some((Entry { tag: Some(tag), .. }, _))) => Ok(format!("({value}.{tag})")),
            _ if !self.is_typed || scope.stack.is_none() => Ok(format!("({value})")),
            (.., Some((entry, _))) if !entry.name.starts_with('$') => {
                Err(format!("has no type: give {} one with %type", quoted(&entry.name)))
            }
            _ => Err("has no type: name one, as in $<tag>1".to_owned()),
        }
    }
}

/// reference: (`$` tag? | `@`) (`$` | `-`? digits | name | `[` name `]`)
struct Reference<'a> {
    is_location: bool,
    tag: Option<&'a str>,
    subject: &'a str,
    length: usize,
}

impl<'a> Reference<'a> {
    fn parse(text: &'a [u8]) -> Option<Reference<'a>> {
        let tag_end = 1 + if text.starts_with(b"$<") { tag_length(&text[1..])? } else { 0 };
        let tag = text.get(2..tag_end - 1).and_then(|tag| str::from_utf8(tag).ok()).map(str::trim);
        let rest = &text[tag_end..];
        let run = |from: usize, is_wanted: fn(u8) -> bool| {
            from + rest[from..].iter().take_while(|&&byte| is_wanted(byte)).count()
        };
        let length = match *rest {
            [b'$', ..] => 1,
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => run(1, |byte| byte.is_ascii_digit()),
            [b'[', ..] => {
                let end = run(1, |byte| is_word_byte(byte) || matches!(byte, b'.' | b'-'));
                rest.get(end).filter(|&&byte| byte == b']').map(|_| end + 1)?
            }
            [first, ..] if is_word_byte(first) => run(1, is_word_byte),
            _ => return None,
        };
        let subject = str::from_utf8(&rest[..length]).ok()?.trim_matches(['[', ']']);
        let tag = tag.filter(|tag| !tag.is_empty());
        Some(Reference { is_location: text[0] == b'@', tag, subject, length: tag_end + length })
    }

    fn target(&self, scope: &Scope) -> Result<Target, String> {
        if self.subject == "$" {
            return Ok(Target::Result);
        }
        if let Ok(position) = self.subject.parse::<i32>() {
            return Ok(Target::Position(position.into()));
        }
        let stack = scope.stack.unwrap_or_default().iter().zip((1..).map(Target::Position));
        let slots = scope.result.iter().zip([Target::Result]).chain(stack);
        match Vec::from_iter(slots.filter(|(slot, _)| slot.name == Some(self.subject)))[..] {
            [(_, target)] => Ok(target),
            [] => Err("names nothing that this action can see".to_owned()),
            _ => Err(format!("is ambiguous: label the symbols, as in {}[left]", self.subject)),
        }
    }
}
