//! `.macro`, `.rept`, `.irp` and `.irpc`.
//!
//! A body is kept as text. Each use puts the arguments in place of `\name`, and gives the result to a parser of its
//! own, which shares the program.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scanner::is_name_byte;
use super::{Origin, Parsed, Parser, fault, quoted};

const DEEPEST_EXPANSION: u32 = 100;
/// How much text all the expansions of one file may come to.
const MOST_EXPANDED_BYTES: usize = 1 << 26;

#[derive(Default)]
pub(super) struct Macros {
    /// By name in lower case.
    definitions: FxHashMap<Vec<u8>, Arc<Macro>>,
    /// The value of `\@`.
    uses: usize,
    pub depth: u32,
    expanded_bytes: usize,
    pub flow: Flow,
    /// `.altmacro` is in force.
    pub is_alternate: bool,
    /// How many names `LOCAL` has made.
    pub locals: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Flow {
    #[default]
    Reading,
    /// `.exitm` has ended the innermost expansion.
    Leaving,
    /// A limit was passed, and nothing more is read.
    Stopped,
}

struct Macro {
    parameters: Vec<Parameter>,
    body: Vec<u8>,
}

#[derive(Default)]
struct Parameter {
    name: Vec<u8>,
    default: Vec<u8>,
    is_required: bool,
    takes_rest: bool,
}

impl Macros {
    pub fn new(is_alternate: bool) -> Macros {
        Macros { is_alternate, ..Macros::default() }
    }

    #[inline]
    pub fn defines(&self, name: &[u8]) -> bool {
        !self.definitions.is_empty() && self.definitions.contains_key(&name.to_ascii_lowercase())
    }
}

impl<'a> Parser<'a> {
    /// `None` if `name` is not such a directive.
    pub(super) fn macro_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        Some(match name {
            b".macro" => self.define_macro(),
            b".rept" | b".rep" => self.repeat(),
            b".altmacro" | b".noaltmacro" => {
                self.state.macros.is_alternate = name == b".altmacro";
                Ok(())
            }
            b".irp" | b".irep" => self.repeat_for_each(|text| Arguments::new(text).collect()),
            b".irpc" | b".irepc" => self.repeat_for_each(|text| unquoted(text).chunks(1).collect()),
            b".purgem" => match self.state.macros.definitions.remove(&self.scanner.word().to_ascii_lowercase()) {
                Some(_) => Ok(()),
                None => fault(self.start, "there is no such macro"),
            },
            b".exitm" if self.state.macros.depth > 0 => {
                self.state.macros.flow = Flow::Leaving;
                Ok(())
            }
            b".exitm" | b".endm" => fault(self.start, format!("{} is not in a macro", quoted(name))),
            b".endr" => fault(self.start, "'.endr' has no '.rept', '.irp' or '.irpc'"),
            _ => return None,
        })
    }

    /// Takes the statements up to `closer`, and that too. Returns where they lie in the text.
    fn body(&mut self, opens: fn(&[u8]) -> bool, closer: &[u8]) -> Parsed<std::ops::Range<usize>> {
        self.scanner.operand_text();
        let start = self.scanner.at;
        let Some(end) = self.skip_block(opens, closer, &[]) else {
            return fault(self.start, format!("this block has no {}", quoted(closer)));
        };
        self.scanner.at = end + closer.len();
        Ok(start..end)
    }

    fn repeated_body(&mut self) -> Parsed<std::ops::Range<usize>> {
        self.body(|word| matches!(word, b".rept" | b".rep" | b".irp" | b".irep" | b".irpc" | b".irepc"), b".endr")
    }

    /// `.rept count`
    fn repeat(&mut self) -> Parsed<()> {
        let count = self.number_in::<usize>();
        let (body, count) = (self.repeated_body()?, count?);
        self.charge(count.saturating_mul(body.len() + 1))?;
        // The text is the file's own, so an error in it has its true place.
        let (text, errors) = (&self.scanner.text[..body.end], self.program.error_count());
        for _ in 0..count {
            if !self.read_expansion(text, body.start, self.origin)? || self.program.error_count() > errors {
                break;
            }
        }
        Ok(())
    }

    /// `.irp name, values` and `.irpc name, characters`. With no value the body is read once.
    fn repeat_for_each(&mut self, split: fn(&[u8]) -> Vec<&[u8]>) -> Parsed<()> {
        let name = self.scanner.word();
        self.scanner.eat(b',');
        let mut values = split(self.scanner.operand_text());
        let body = &self.scanner.text[self.repeated_body()?];
        if name.is_empty() {
            return fault(self.start, "expected the name of a parameter");
        }
        values.resize(values.len().max(1), b"");
        for value in values {
            if !self.expand(body, &[(name, value)], self.state.macros.uses)? {
                break;
            }
        }
        Ok(())
    }

    /// `.macro name { parameter [ ':req' | ':vararg' ] [ '=' default ] }`
    fn define_macro(&mut self) -> Parsed<()> {
        let name = self.scanner.word().to_ascii_lowercase();
        self.scanner.eat(b',');
        let heading = self.scanner.operand_text();
        let body = self.scanner.text[self.body(|word| word == b".macro", b".endm")?].to_vec();
        let Some(parameters) = Arguments::new(heading).map(Parameter::read).collect::<Option<_>>() else {
            return fault(self.start, "a parameter is a name, with ':req', ':vararg' or '=' and a default");
        };
        if name.is_empty() {
            return fault(self.start, "the macro needs a name");
        }
        if self.state.macros.defines(&name) {
            return fault(self.start, format!("the macro {} is already defined", quoted(&name)));
        }
        self.state.macros.definitions.insert(name, Arc::new(Macro { parameters, body }));
        self.state.memo.forget();
        Ok(())
    }

    pub(super) fn use_macro(&mut self, name: &[u8]) -> Parsed<()> {
        let definition = Arc::clone(&self.state.macros.definitions[&name.to_ascii_lowercase()]);
        let parameters = &definition.parameters;
        let mut values: Vec<_> = parameters.iter().map(|each| (&each.name[..], &each.default[..])).collect();
        let mut arguments = Arguments { rest: self.scanner.operand_text(), has_angles: self.state.macros.is_alternate };
        let mut position = 0;
        while let (rest, Some(argument)) = (arguments.rest, arguments.next()) {
            let (word, after) = split_name(argument);
            let named = parameters.iter().position(|parameter| parameter.name == word);
            if let Some((index, value)) = named.zip(after.strip_prefix(b"=")) {
                values[index].1 = unquoted(value.trim_ascii());
                continue;
            }
            let Some(parameter) = parameters.get(position) else {
                return fault(self.start, format!("too many arguments for the macro {}", quoted(name)));
            };
            if parameter.takes_rest {
                values[position].1 = rest;
                break;
            } else if !argument.is_empty() {
                values[position].1 = argument;
            }
            position += 1;
        }
        let mut given = parameters.iter().zip(&values);
        if let Some((missing, _)) = given.find(|(parameter, (_, value))| parameter.is_required && value.is_empty()) {
            return fault(self.start, format!("the macro needs a value for {}", quoted(&missing.name)));
        }
        self.state.macros.uses += 1;
        self.expand(&definition.body, &values, self.state.macros.uses - 1).map(drop)
    }

    /// Reads `body` with each `\name` replaced by its value, and `\@` by `number`. False if it was cut short.
    fn expand(&mut self, body: &[u8], values: &[(&[u8], &[u8])], number: usize) -> Parsed<bool> {
        if !self.state.macros.is_alternate {
            return self.substitute(body, values, number);
        }
        let names = Vec::from_iter(values.iter().map(|(name, _)| *name));
        let texts = values.iter().map(|(_, text)| self.alternate_argument(text)).collect::<Parsed<Vec<_>>>()?;
        let body = self.usual_body(body, &names);
        self.substitute(&body, &Vec::from_iter(names.into_iter().zip(texts.iter().map(|text| &**text))), number)
    }

    fn substitute(&mut self, mut body: &[u8], values: &[(&[u8], &[u8])], number: usize) -> Parsed<bool> {
        let (mut text, number) = (Vec::new(), number.to_string());
        self.charge(body.len() + 1)?;
        while let Some(backslash) = body.iter().position(|&byte| byte == b'\\') {
            text.extend_from_slice(&body[..backslash]);
            let after = &body[backslash + 1..];
            let (name, after_name) = split_name(after);
            let (value, rest) = match (after, values.iter().find(|(parameter, _)| *parameter == name)) {
                (_, Some(&(_, value))) => (value, after_name),
                ([b'@', rest @ ..], _) => (number.as_bytes(), rest),
                ([b'(', b')', rest @ ..], _) => (&b""[..], rest),
                _ => (&b"\\"[..], after),
            };
            self.charge(value.len())?;
            text.extend_from_slice(value);
            body = rest;
        }
        text.extend_from_slice(body);
        self.read_expansion(&text, 0, Origin::Inline(self.span(self.start)))
    }

    /// False if the text was not read to its end.
    pub(super) fn read_expansion(&mut self, text: &[u8], start: usize, origin: Origin) -> Parsed<bool> {
        if self.state.macros.depth == DEEPEST_EXPANSION {
            return self
                .stop(format!("macros, repetitions and included files are nested more than {DEEPEST_EXPANSION} deep"));
        }
        self.state.macros.depth += 1;
        let mut parser = Parser::new(self.program, self.state, text, origin);
        parser.scanner.at = start;
        parser.run();
        let macros = &mut self.state.macros;
        macros.depth -= 1;
        if macros.flow == Flow::Leaving {
            macros.flow = Flow::Reading;
            return Ok(false);
        }
        Ok(macros.flow == Flow::Reading)
    }

    pub(super) fn charge(&mut self, bytes: usize) -> Parsed<()> {
        let macros = &mut self.state.macros;
        macros.expanded_bytes = macros.expanded_bytes.saturating_add(bytes);
        if macros.expanded_bytes > MOST_EXPANDED_BYTES {
            return self.stop(format!("macros and repetitions expand to more than {} MiB", MOST_EXPANDED_BYTES >> 20));
        }
        Ok(())
    }

    fn stop<T>(&mut self, message: String) -> Parsed<T> {
        self.state.macros.flow = Flow::Stopped;
        fault(self.start, message)
    }
}

impl Parameter {
    fn read(text: &[u8]) -> Option<Parameter> {
        let (name, rest) = split_name(text);
        let (qualifier, rest) = rest.trim_ascii().strip_prefix(b":").map_or((&b""[..], rest), split_name);
        let rest = rest.trim_ascii();
        let default = if rest.is_empty() { rest } else { unquoted(rest.strip_prefix(b"=")?.trim_ascii()) };
        (!name.is_empty() && matches!(qualifier, b"" | b"req" | b"vararg")).then(|| Parameter {
            name: name.to_vec(),
            default: default.to_vec(),
            is_required: qualifier == b"req",
            takes_rest: qualifier == b"vararg",
        })
    }
}

pub(super) fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|&&byte| is_name_byte(byte)).count())
}

fn unquoted(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).unwrap_or(text)
}

/// Splits text at commas, and at the blanks that are neither in parentheses nor beside an operator.
struct Arguments<'a> {
    rest: &'a [u8],
    /// Whether `<` and `>` are quotes.
    has_angles: bool,
}

impl<'a> Arguments<'a> {
    fn new(rest: &'a [u8]) -> Self {
        Arguments { rest, has_angles: false }
    }
}

impl<'a> Iterator for Arguments<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let text = Some(self.rest).filter(|text| !text.is_empty())?;
        let is_operator = |byte: Option<&u8>| byte.is_some_and(|byte| b"+-*/&|^<>=!:".contains(byte));
        let (mut end, mut depth, mut in_string) = (0, 0usize, false);
        let is_in_angles = self.has_angles && text[0] == b'<';
        while let Some(&byte) = text.get(end) {
            match byte {
                b'>' if is_in_angles && depth == 1 => {
                    end += 1;
                    break;
                }
                b'>' if is_in_angles => depth -= 1,
                b'<' if is_in_angles => depth += 1,
                b'!' if is_in_angles => end += 1,
                _ if is_in_angles => {}
                b'"' => in_string = !in_string,
                b'\\' if in_string => end += 1,
                _ if in_string => {}
                b',' => break,
                b'(' => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                b' ' | b'\t' if depth == 0 => {
                    let after = text[end..].trim_ascii_start();
                    if !is_operator(text[..end].last()) && !is_operator(after.first()) {
                        break;
                    }
                    end = text.len() - after.len() - 1;
                }
                _ => {}
            }
            end += 1;
        }
        let (argument, rest) = text.split_at(end.min(text.len()));
        let rest = rest.trim_ascii_start();
        self.rest = rest.strip_prefix(b",").unwrap_or(rest).trim_ascii_start();
        Some(if self.has_angles { argument.trim_ascii() } else { unquoted(argument.trim_ascii()) })
    }
}
