//! Reads a regular expression, as textbooks or lex write it.
//!
//! Both have `|`, `*`, `+`, `?`, `{m,n}`, `( )`, `[ ]`, `.`, C's escapes, quoted strings and `{name}`. They also have
//! flex's `(?i:…)` and `(?s:…)`, and its `{-}` and `{+}` between brackets.

use lathe_source::{Diagnostic, Span};

use super::{CharacterSet, Pattern};

/// In nodes, once counts and names are written out.
pub(crate) const LARGEST_PATTERN: usize = 200_000;
const DEEPEST_NESTING: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Of Unicode characters. Blanks are ignored, `ε` is the empty string, and `\d`, `\w` and `\s` are classes.
    Textbook,
    /// Of bytes. A pattern ends at a blank, at a `/`, or at a `$` before a blank.
    Lex,
}

/// What `{name}` means, given the name and its place.
pub type Definitions<'a> = &'a dyn Fn(&str, Span) -> Result<Pattern, Diagnostic>;

pub struct Reader<'a> {
    text: &'a [u8],
    /// Of the first byte of `text`.
    start: Span,
    /// How far the text has been read.
    pub(crate) at: usize,
    pub(crate) ignores_case: bool,
    /// Whether `ab{2}` means `abab`, as in POSIX's lex.
    pub(crate) counts_sequences: bool,
    dot_takes_newline: bool,
    dialect: Dialect,
    definitions: Definitions<'a>,
    depth: usize,
    size: usize,
}

type Read<T> = Result<T, Diagnostic>;

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], start: Span, dialect: Dialect, definitions: Definitions<'a>) -> Reader<'a> {
        let (ignores_case, counts_sequences, dot_takes_newline) = Default::default();
        Reader {
            text,
            start,
            at: 0,
            ignores_case,
            counts_sequences,
            dot_takes_newline,
            dialect,
            definitions,
            depth: 0,
            size: 0,
        }
    }

    fn error<T>(&self, at: usize, message: impl Into<String>) -> Read<T> {
        Err(Diagnostic::error(self.start.offset(at), message))
    }

    fn last_character(&self) -> u32 {
        if self.dialect == Dialect::Lex { 0xff } else { char::MAX.into() }
    }

    pub(crate) fn accept(&mut self, text: &str) -> bool {
        let is_there = self.text[self.at..].starts_with(text.as_bytes());
        self.at += if is_there { text.len() } else { 0 };
        is_there
    }

    /// The next byte that is not an ignored blank, unless the pattern ends here.
    fn peek(&mut self) -> Option<u8> {
        let is_blank = |at: usize| self.text.get(at).is_none_or(u8::is_ascii_whitespace);
        while self.dialect == Dialect::Textbook && self.at < self.text.len() && is_blank(self.at) {
            self.at += 1;
        }
        let byte = *self.text.get(self.at)?;
        let ends = self.dialect == Dialect::Lex
            && (is_blank(self.at) || byte == b'/' || (byte == b'$' && is_blank(self.at + 1)));
        (!ends).then_some(byte)
    }

    /// pattern: sequence (`|` sequence)*
    pub fn pattern(&mut self) -> Read<Pattern> {
        let mut parts = vec![self.sequence()?];
        while self.accept("|") {
            parts.push(self.sequence()?);
        }
        if self.depth == 0 && self.peek() == Some(b')') {
            return self.error(self.at, "this ')' closes nothing");
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Choice(parts) })
    }

    /// sequence: (atom repetition*)*
    fn sequence(&mut self) -> Read<Pattern> {
        let (mut parts, outer_depth) = (Vec::new(), self.depth);
        while self.peek().is_some_and(|byte| !matches!(byte, b'|' | b')')) {
            let (mut part, depth) = (self.atom()?, self.depth);
            while let Some(repeated) = self.repetition(&mut parts, &mut part)? {
                part = repeated;
                self.descend()?;
            }
            // A count that has taken in the sequence so far stays around it.
            self.depth = if self.counts_sequences && parts.is_empty() { self.depth } else { depth };
            parts.push(part);
        }
        self.depth = outer_depth;
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) })
    }

    fn descend(&mut self) -> Read<()> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            self.error(self.at, format!("the pattern is nested more than {DEEPEST_NESTING} deep"))
        } else {
            Ok(())
        }
    }

    fn charge(&mut self, at: usize, nodes: usize) -> Read<()> {
        self.size = self.size.saturating_add(nodes);
        if self.size > LARGEST_PATTERN {
            self.error(at, format!("written out, the pattern has more than {LARGEST_PATTERN} parts"))
        } else {
            Ok(())
        }
    }

    /// repetition: `*` | `+` | `?` | `{` number (`,` number?)? `}`
    fn repetition(&mut self, before: &mut Vec<Pattern>, part: &mut Pattern) -> Read<Option<Pattern>> {
        let wrap = match self.peek() {
            Some(b'*') => Pattern::Star,
            Some(b'+') => Pattern::Plus,
            Some(b'?') => Pattern::Optional,
            Some(b'{') if self.text.get(self.at + 1).is_some_and(u8::is_ascii_digit) => {
                if self.counts_sequences {
                    *part = Pattern::Sequence(before.drain(..).chain([part.clone()]).collect());
                }
                return self.counted(part).map(Some);
            }
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(wrap(Box::new(std::mem::replace(part, Pattern::EMPTY)))))
    }

    fn counted(&mut self, part: &Pattern) -> Read<Pattern> {
        let brace = self.at;
        self.at += 1;
        let least = self.number(10, usize::MAX).unwrap_or(0) as usize;
        let most = if self.accept(",") { self.number(10, usize::MAX).map(|most| most as usize) } else { Some(least) };
        if !self.accept("}") {
            return self.error(self.at, "expected '}' to end the count");
        } else if most.is_some_and(|most| most < least) {
            return self.error(brace, "the greatest count is below the least");
        }
        self.charge(brace, (part.size() + 1).saturating_mul(most.unwrap_or(least)))?;
        let mut parts = vec![part.clone(); least];
        match most {
            Some(most) => parts.resize(most, Pattern::Optional(Box::new(part.clone()))),
            None => parts.push(Pattern::Star(Box::new(part.clone()))),
        }
        Ok(Pattern::Sequence(parts))
    }

    fn number(&mut self, radix: u32, most_digits: usize) -> Option<u32> {
        let digits = self.text[self.at..].iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix));
        let (count, number) = digits
            .fold((0, 0u32), |(count, number), digit| (count + 1, number.saturating_mul(radix).saturating_add(digit)));
        self.at += count;
        (count > 0).then_some(number)
    }

    fn atom(&mut self) -> Read<Pattern> {
        let (first, is_textbook) = (self.at, self.dialect == Dialect::Textbook);
        self.charge(first, 1)?;
        if self.accept("(") {
            self.descend()?;
            let outer = (self.ignores_case, self.dot_takes_newline);
            self.group_options()?;
            let inner = self.pattern()?;
            (self.ignores_case, self.dot_takes_newline) = outer;
            self.depth -= 1;
            return if self.accept(")") { Ok(inner) } else { self.error(first, "this '(' is not closed") };
        } else if self.accept("\"") {
            let mut parts = Vec::new();
            while !self.accept("\"") {
                let character = self.character(first, "this '\"' is not closed")?;
                parts.push(Pattern::Set(self.with_cases(CharacterSet::single(character))));
            }
            return Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) });
        } else if self.accept("{") {
            return self.named(first);
        } else if is_textbook && ["ε", "ϵ", "λ"].iter().any(|empty| self.accept(empty)) {
            return Ok(Pattern::EMPTY);
        }
        Ok(Pattern::Set(match self.text[first] {
            sign @ (b'*' | b'+' | b'?') => {
                return self.error(first, format!("'{}' has nothing before it to repeat", char::from(sign)));
            }
            b'^' | b'$' if is_textbook => {
                return self.error(first, "an automaton matches the whole input, so it has no anchors");
            }
            b'[' => self.brackets()?,
            b'.' => {
                self.at += 1;
                let newline = (!self.dot_takes_newline).then_some((b'\n'.into(), b'\n'.into()));
                CharacterSet::new(newline).complement(self.last_character())
            }
            _ => match self.shorthand() {
                Some(class) => class,
                None => {
                    let character = self.character(first, "the pattern ends after a backslash")?;
                    self.with_cases(CharacterSet::single(character))
                }
            },
        }))
    }

    /// group-options: `?` letter* (`-` letter*)? `:`
    fn group_options(&mut self) -> Read<()> {
        let (mut is_on, has_options) = (true, self.accept("?"));
        while has_options && !self.accept(":") {
            match self.text.get(self.at) {
                Some(b'i') => self.ignores_case = is_on,
                Some(b's') => self.dot_takes_newline = is_on,
                // Its blanks are gone by now, or are ignored anyway.
                Some(b'x') => {}
                Some(b'-') => is_on = false,
                _ => return self.error(self.at, "expected the options 'i', 's' or 'x', and then ':'"),
            }
            self.at += 1;
        }
        Ok(())
    }

    fn named(&mut self, brace: usize) -> Read<Pattern> {
        let length = self.text[self.at..]
            .iter()
            .take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | 0x80..))
            .count();
        let name = String::from_utf8_lossy(&self.text[self.at..self.at + length]);
        self.at += length;
        if length == 0 || !self.accept("}") {
            return self.error(brace, "expected a name or a count between '{' and '}'");
        }
        let pattern = (self.definitions)(&name, self.start.offset(brace + 1))?;
        self.charge(brace, pattern.size()).map(|()| pattern)
    }

    fn shorthand(&mut self) -> Option<CharacterSet> {
        let [b'\\', letter, ..] = self.text[self.at..] else { return None };
        let test: fn(&u8) -> bool = match letter.to_ascii_lowercase() {
            _ if self.dialect == Dialect::Lex => return None,
            b'd' => u8::is_ascii_digit,
            b'w' => |&byte| byte.is_ascii_alphanumeric() || byte == b'_',
            b's' => is_space,
            _ => return None,
        };
        self.at += 2;
        Some(if letter.is_ascii_uppercase() { ascii(test).complement(self.last_character()) } else { ascii(test) })
    }

    /// One character or escape. If the line ends first, that is the error `unfinished` at `opening`.
    fn character(&mut self, opening: usize, unfinished: &str) -> Read<u32> {
        let (first, is_escaped) = (self.at, self.accept("\\"));
        let Some(&byte) = self.text.get(self.at).filter(|&&byte| byte != b'\n') else {
            return self.error(opening, unfinished);
        };
        let number = match byte {
            b'0'..=b'7' if is_escaped => self.number(8, 3),
            b'x' if is_escaped && self.text.get(self.at + 1).is_some_and(u8::is_ascii_hexdigit) => {
                self.at += 1;
                self.number(16, 2)
            }
            _ => None,
        };
        if let Some(number) = number {
            return if number > self.last_character() {
                self.error(first, "this escape is too large for a byte")
            } else {
                Ok(number)
            };
        }
        let whole = self.text[self.at..self.text.len().min(self.at + 4)]
            .utf8_chunks()
            .next()
            .and_then(|chunk| chunk.valid().chars().next());
        let whole = whole.filter(|_| self.dialect == Dialect::Textbook);
        self.at += whole.map_or(1, char::len_utf8);
        let control = b"abtnvfr".iter().position(|&letter| is_escaped && letter == byte);
        Ok(control.map_or(whole.map_or(byte.into(), u32::from), |position| 7 + position as u32))
    }

    /// brackets: bracket ((`{-}` | `{+}`) bracket)*
    fn brackets(&mut self) -> Read<CharacterSet> {
        let (mut set, last) = (self.bracket()?, self.last_character());
        let union = |one: CharacterSet, other: CharacterSet| CharacterSet::new([one.ranges(), other.ranges()].concat());
        while let Some(sign) = ["{-}", "{+}"].into_iter().find(|sign| self.accept(sign)) {
            if self.text.get(self.at) != Some(&b'[') {
                return self.error(self.at, format!("expected '[' after '{sign}'"));
            }
            let other = self.bracket()?;
            set = if sign == "{+}" { union(set, other) } else { union(set.complement(last), other).complement(last) };
        }
        Ok(set)
    }

    /// bracket: `[` `^`? (character (`-` character)? | `[:` name `:]`)+ `]`
    fn bracket(&mut self) -> Read<CharacterSet> {
        const UNCLOSED: &str = "this '[' is not closed";
        let opening = self.at;
        self.at += 1;
        let (is_negated, first, mut ranges) = (self.accept("^"), self.at, Vec::new());
        while self.at == first || !self.accept("]") {
            if let Some(class) = self.named_class()?.or_else(|| self.shorthand()) {
                ranges.extend(self.with_cases(class).ranges());
                continue;
            }
            let (place, low) = (self.at, self.character(opening, UNCLOSED)?);
            let is_range = !self.text[self.at..].starts_with(b"-]") && self.accept("-");
            let high = if is_range { self.character(opening, UNCLOSED)? } else { low };
            if high < low {
                return self.error(place, "this range runs backwards");
            }
            // flex takes a range as it stands unless both its ends are letters.
            let is_letter = |end: u32| u8::try_from(end).is_ok_and(|end| end.is_ascii_alphabetic());
            let is_folded = self.dialect == Dialect::Textbook || (is_letter(low) && is_letter(high));
            let range = CharacterSet::new([(low, high)]);
            ranges.extend(if is_folded { self.with_cases(range) } else { range }.ranges());
        }
        let set = CharacterSet::new(ranges);
        Ok(if is_negated { set.complement(self.last_character()) } else { set })
    }

    fn named_class(&mut self) -> Read<Option<CharacterSet>> {
        let Some(inner) = inner_bracket(&self.text[self.at..]) else { return Ok(None) };
        if self.text[self.at + 1] != b':' {
            self.at += 5;
            return Ok(Some(CharacterSet::single(inner[0].into())));
        }
        let name = String::from_utf8_lossy(inner).to_ascii_lowercase();
        let set = ascii(match name.trim_start_matches('^') {
            "alnum" => u8::is_ascii_alphanumeric,
            "alpha" => u8::is_ascii_alphabetic,
            "blank" => |byte| matches!(byte, b' ' | b'\t'),
            "cntrl" => u8::is_ascii_control,
            "digit" => u8::is_ascii_digit,
            "graph" => u8::is_ascii_graphic,
            "lower" => u8::is_ascii_lowercase,
            "print" => |byte| matches!(byte, b' '..=b'~'),
            "punct" => u8::is_ascii_punctuation,
            "space" => is_space,
            "upper" => u8::is_ascii_uppercase,
            "xdigit" => u8::is_ascii_hexdigit,
            _ => return self.error(self.at, format!("there is no class '[:{name}:]'")),
        });
        self.at += inner.len() + 4;
        Ok(Some(if name.starts_with('^') { set.complement(self.last_character()) } else { set }))
    }

    fn with_cases(&self, set: CharacterSet) -> CharacterSet {
        if !self.ignores_case {
            return set;
        }
        let others =
            (b'A'..=b'z').filter(|letter| letter.is_ascii_alphabetic() && set.contains((letter ^ 0x20).into()));
        CharacterSet::new(others.map(|letter| (letter.into(), letter.into())).chain(set.ranges().iter().copied()))
    }
}

/// What is inside the `[:name:]`, `[.c.]` or `[=c=]` at the start of `text`.
pub(crate) fn inner_bracket(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'[', b'.', _, b'.', b']', ..] | [b'[', b'=', _, b'=', b']', ..] => Some(&text[2..3]),
        [b'[', b':', rest @ ..] => {
            let length = rest.iter().take_while(|&&byte| byte.is_ascii_alphabetic() || byte == b'^').count();
            (length > 0 && rest[length..].starts_with(b":]")).then(|| &rest[..length])
        }
        _ => None,
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn ascii(test: fn(&u8) -> bool) -> CharacterSet {
    CharacterSet::new((0..=127).filter(test).map(|byte| (byte.into(), byte.into())))
}
