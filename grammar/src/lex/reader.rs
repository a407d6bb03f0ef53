//! Reads a lex file: definitions, `%%`, rules, and perhaps `%%` and code.

use std::sync::Arc;

use lathe_source::{Diagnostic, Diagnostics, FileKind, LineDirective, SourceMap, Span};

use super::code::{self, find};
use super::expression::{Definitions, Expander, name_length};
use super::specification::{Action, Code, Condition, Rule, Specification};
use super::{Options, Read};
use crate::c_text::{is_c_name, is_word_byte};

/// In nodes of all the patterns together.
const LARGEST_RULE_SET: usize = 2_000_000;

pub fn read(
    sources: &mut SourceMap,
    files: Vec<(String, Vec<u8>)>,
    options: &mut Options,
    warnings: &mut Diagnostics,
) -> Read<Specification> {
    let (text, start) = join(sources, files)?;
    let read = Specification { text: text.clone(), start, ..Default::default() };
    let mut parser = Parser { text: &text, at: 0, definitions: Definitions::default(), options, warnings, read };
    parser.declare("INITIAL".into(), false);
    parser.definitions_section()?;
    parser.rules_section()?;
    let Parser { mut read, at, options, .. } = parser;
    read.epilogue = at..text.len();
    let uses = |code: &Code, name: &str| code::tokens(&text[code.clone()]).any(|token| token == name.as_bytes());
    let in_yylex = || read.prologue.iter().chain(&read.locals).chain(read.actions.iter().map(|action| &action.code));
    let uses_yymore = in_yylex().chain([&read.epilogue]).any(|code| uses(code, "yymore"));
    read.uses_reject = options.has("reject") || in_yylex().any(|code| uses(code, "REJECT"));
    read.uses_yymore = options.has("yymore") || uses_yymore;
    Ok(read)
}

/// Enters the files as one, whose lines keep their own names and numbers, or those that `#line` gives them.
fn join(sources: &mut SourceMap, files: Vec<(String, Vec<u8>)>) -> Read<(Arc<Vec<u8>>, Span)> {
    let first_name = files.first().map(|(name, _)| name.clone()).unwrap_or_default();
    let id = sources.add_file(first_name, files.iter().flat_map(|(_, text)| text).copied().collect())?;
    let (start, mut at) = (sources.file(id).start, 0);
    for (mut name, text) in files {
        let mut mark = |at, name: &str, line| {
            let directive =
                LineDirective { start: start.offset(at), file: name.into(), line, kind: FileKind::default() };
            sources.add_line_directive(id, directive);
        };
        mark(at, &name, 1);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            at += line.len();
            if let Some((number, file)) = line_directive(line) {
                name = file.map_or(name, str::to_owned);
                mark(at, &name, number);
            }
        }
    }
    Ok((sources.file(id).text.clone(), start))
}

fn line_directive(line: &[u8]) -> Option<(u32, Option<&str>)> {
    let rest = str::from_utf8(line.strip_prefix(b"#")?).ok()?.trim_start();
    let mut parts = rest.strip_prefix("line").unwrap_or(rest).split('"');
    Some((parts.next()?.trim().parse().ok()?, parts.next()))
}

struct Parser<'a> {
    /// Ends with a newline.
    text: &'a [u8],
    at: usize,
    definitions: Definitions<'a>,
    options: &'a mut Options,
    warnings: &'a mut Diagnostics,
    read: Specification,
}

/// `<A,B>{`, until its `}`.
struct Scope {
    brace: usize,
    /// With those of the scopes around it.
    conditions: Vec<usize>,
}

impl<'a> Parser<'a> {
    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.read.start.offset(at.min(self.text.len() - 1)), message)
    }

    fn warn(&mut self, at: usize, message: impl Into<String>) {
        self.warnings.push(Diagnostic::warning(self.read.start.offset(at), message));
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn is_at(&self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes())
    }

    fn accept(&mut self, text: &str) -> bool {
        let is_there = self.is_at(text);
        self.at += if is_there { text.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let taken = &self.rest()[..self.rest().iter().take_while(|&&byte| test(byte)).count()];
        self.at += taken.len();
        taken
    }

    /// Says whether there were any.
    fn skip_blanks(&mut self) -> bool {
        !self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0c')).is_empty()
    }

    /// Gives the rest of the line, without its newline.
    fn finish_line(&mut self) -> Code {
        let first = self.at;
        let length = self.take_while(|byte| byte != b'\n').len();
        self.accept("\n");
        first..first + length
    }

    fn skip_token(&mut self) -> Read<()> {
        self.at += code::token_length(self.rest()).ok_or_else(|| self.error(self.at, "this comment is not closed"))?;
        Ok(())
    }

    /// Skips blanks and comments, and the newline if that is next.
    fn ends_line(&mut self) -> Read<bool> {
        self.skip_blanks();
        while self.is_at("/*") || self.is_at("//") {
            self.skip_token()?;
            self.skip_blanks();
        }
        Ok(self.accept("\n"))
    }

    /// A line of C, with any further lines that its comments or backslashes take.
    fn code_line(&mut self, first: usize) -> Read<Code> {
        while self.at < self.text.len() && !self.accept("\n") {
            if !self.accept("\\\n") {
                self.skip_token()?;
            }
        }
        Ok(first..self.at)
    }

    /// The lines between `%{`, which has been read, and `%}`.
    fn code_block(&mut self) -> Read<Code> {
        let first = self.at;
        let mut at = first;
        // A `%}` in a comment or a string ends nothing, unless it begins a line.
        for token in code::tokens(self.rest()) {
            let length =
                if self.text[at..].starts_with(b"%}") { Some(0) } else { find(token, "\n%}").map(|at| at + 1) };
            if let Some(length) = length {
                self.at = at + length;
                self.finish_line();
                return Ok(first..at + length);
            }
            at += token.len();
        }
        Err(self.error(first - 2, "this '%{' has no '%}'"))
    }

    /// C up to the first of `end` that is outside braces.
    fn balanced_code(&mut self, end: &str) -> Read<Code> {
        let (first, mut braces) = (self.at, Vec::new());
        while !(braces.is_empty() && self.is_at(end)) {
            match self.rest() {
                [] | [b'\n', b'%', b'%', ..] => {
                    return Err(self.error(braces.first().map_or(first - 1, |&at| at), "this '{' is not closed"));
                }
                [b'{', ..] => braces.push(self.at),
                [b'}', ..] if braces.pop().is_none() => return Err(self.error(self.at, "this '}' closes nothing")),
                _ => {}
            }
            self.skip_token()?;
        }
        self.at += end.len();
        Ok(first..self.at - end.len())
    }

    fn skip_line_directive(&mut self) -> bool {
        let line = self.rest().split(|&byte| byte == b'\n').next().filter(|line| line_directive(line).is_some());
        self.at += line.map_or(0, |line| line.len() + 1);
        line.is_some()
    }

    fn definitions_section(&mut self) -> Read<()> {
        loop {
            let first = self.at;
            let is_indented = !self.take_while(|byte| byte == b' ' || byte == b'\t').is_empty();
            self.skip_blanks();
            if self.at == self.text.len() {
                return Err(self.error(self.at, "expected '%%' and the rules before the end of the file"));
            } else if self.accept("\n") || self.skip_line_directive() {
                continue;
            } else if self.accept("%{") {
                let code = self.code_block()?;
                self.read.prologue.push(code);
            } else if is_indented || self.is_at("/*") || self.is_at("//") {
                let code = self.code_line(first)?;
                self.read.prologue.push(code);
            } else if self.accept("%%") {
                self.finish_line();
                return Ok(());
            } else if self.accept("%") {
                self.directive()?;
            } else {
                self.definition()?;
            }
        }
    }

    /// definition: name pattern
    fn definition(&mut self) -> Read<()> {
        let (first, name) = (self.at, &self.rest()[..name_length(self.rest())]);
        if name.is_empty() {
            let error = self.error(first, "expected a definition, a '%' directive or '%%'");
            return Err(error.with_help("C code here must be indented, or stand between '%{' and '%}'"));
        }
        self.at += name.len();
        self.skip_blanks();
        let line = self.finish_line();
        let range = line.start..line.start + self.text[line].trim_ascii_end().len();
        if range.is_empty() {
            return Err(self.error(first, format!("the definition of '{}' has no pattern", name.escape_ascii())));
        } else if let Some(earlier) = self.definitions.insert(name, range) {
            let error = self.error(first, format!("'{}' is defined twice", name.escape_ascii()));
            return Err(error.with_note(self.read.start.offset(earlier.start), "the first definition is here"));
        }
        Ok(())
    }

    fn directive(&mut self) -> Read<()> {
        let first = self.at - 1;
        let word = self.take_while(|byte| byte.is_ascii_alphabetic()).to_ascii_lowercase();
        match &word[..] {
            b"option" | b"options" => return self.option_line(),
            [kind @ (b's' | b'x'), ..] => return self.condition_line(*kind == b'x'),
            b"array" | b"pointer" => self.set_option(first, &String::from_utf8_lossy(&word), None)?,
            b"top" => {
                self.skip_blanks();
                if !self.accept("{") {
                    return Err(self.error(self.at, "expected '{' after '%top'"));
                }
                let code = self.balanced_code("}")?;
                self.read.top.push(code);
            }
            // The sizes of the first lex's tables.
            [b'a' | b'e' | b'k' | b'n' | b'o' | b'p'] => {
                self.skip_blanks();
                self.take_while(|byte| byte.is_ascii_digit());
            }
            _ => return Err(self.error(first, format!("'%{}' is not a directive of lathe-lex", word.escape_ascii()))),
        }
        if self.ends_line()? { Ok(()) } else { Err(self.error(self.at, "expected the end of the line")) }
    }

    /// option: name (`=` `"` value `"`)?
    fn option_line(&mut self) -> Read<()> {
        while !self.ends_line()? {
            let first = self.at;
            let name = self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'=');
            self.skip_blanks();
            let value = if self.accept("=") { Some(self.option_value()?) } else { None };
            self.set_option(first, &String::from_utf8_lossy(name).to_ascii_lowercase(), value.as_deref())?;
        }
        Ok(())
    }

    fn option_value(&mut self) -> Read<String> {
        self.skip_blanks();
        let (first, is_opened) = (self.at, self.accept("\""));
        let value = self.take_while(|byte| byte != b'"' && byte != b'\n');
        if !is_opened || !self.accept("\"") {
            return Err(self.error(first, "expected a value between double quotes"));
        }
        Ok(String::from_utf8_lossy(value).into())
    }

    fn set_option(&mut self, at: usize, name: &str, value: Option<&str>) -> Read<()> {
        self.options.set(name, value).map_err(|error| self.error(at, format!("'{name}' {error}")))
    }

    fn condition_line(&mut self, is_exclusive: bool) -> Read<()> {
        while !self.ends_line()? {
            let (first, name) = (self.at, self.condition_name()?);
            match self.condition(name) {
                Some(_) => self.warn(first, format!("the start condition '{name}' is declared twice")),
                None => self.declare(name.into(), is_exclusive),
            }
            self.accept(",");
        }
        Ok(())
    }

    fn declare(&mut self, name: String, is_exclusive: bool) {
        self.read.conditions.push(Condition { name, is_exclusive, end_action: None, has_own_end: false });
    }

    fn condition(&self, name: &str) -> Option<usize> {
        self.read.conditions.iter().position(|condition| condition.name == name)
    }

    fn condition_name(&mut self) -> Read<&'a str> {
        let first = self.at;
        let name = str::from_utf8(self.take_while(is_word_byte)).ok().filter(|name| is_c_name(name));
        name.ok_or_else(|| self.error(first, "expected the name of a start condition"))
    }

    /// Indented lines are code before the first rule. After it they are rules, unless they start with a comment.
    fn rules_section(&mut self) -> Read<()> {
        let (mut scopes, mut has_begun, mut size) = (Vec::<Scope>::new(), false, 0);
        // The `|` that is waiting for an action.
        let mut bar = None;
        while self.at < self.text.len() {
            let first = self.at;
            let is_indented = self.skip_blanks() && self.text[self.at - 1] != b'\x0c';
            let code = if self.accept("\n") || (self.is_at("#line") && self.skip_line_directive()) {
                continue;
            } else if !is_indented && self.accept("%%") {
                self.finish_line();
                break;
            } else if self.accept("%{") {
                self.code_block()?
            } else if (is_indented && !has_begun) || self.is_at("/*") || self.is_at("//") {
                self.code_line(first)?
            } else if !scopes.is_empty() && self.accept("}") {
                scopes.pop();
                self.code_line(self.at)?
            } else {
                has_begun = true;
                let mut conditions = scopes.last().map(|scope| scope.conditions.clone()).unwrap_or_default();
                if !self.is_at("<<EOF>>") && self.accept("<") {
                    self.condition_list(&mut conditions)?;
                    if self.is_at("{") && name_length(&self.rest()[1..]) == 0 {
                        scopes.push(Scope { brace: self.at, conditions });
                        self.at += 1;
                        self.ends_line()?;
                        continue;
                    }
                }
                size += self.pattern(conditions)?;
                if size > LARGEST_RULE_SET {
                    let message = format!("written out, the rules have more than {LARGEST_RULE_SET} parts");
                    return Err(self.error(first, message));
                }
                bar = self.action()?;
                continue;
            };
            self.read.actions.last_mut().map_or(&mut self.read.locals, |action| &mut action.following).push(code);
        }
        match (bar, scopes.last()) {
            (Some(bar), _) => Err(self.error(bar, "'|' means the action of the next rule, but there is none")),
            (_, Some(scope)) => Err(self.error(scope.brace, "this scope of start conditions is not closed")),
            _ => Ok(()),
        }
    }

    /// conditions: `<` (`*` | name (`,` name)*) `>`
    fn condition_list(&mut self, conditions: &mut Vec<usize>) -> Read<()> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            if self.accept("*") {
                conditions.extend(0..self.read.conditions.len());
            } else {
                let first = self.at;
                let name = self.condition_name().map_err(|error| error.with_help("write \"<\" for the character"))?;
                let undeclared = || self.error(first, format!("the start condition '{name}' is not declared"));
                conditions.push(self.condition(name).ok_or_else(undeclared)?);
            }
            self.skip_blanks();
            if self.accept(">") {
                break;
            } else if !self.accept(",") {
                return Err(self.error(self.at, "expected ',' or '>' after a start condition"));
            }
        }
        conditions.sort_unstable();
        conditions.dedup();
        self.take_while(|byte| byte.is_ascii_whitespace());
        Ok(())
    }

    /// Adds a rule whose action is the next to be read, and gives its size.
    fn pattern(&mut self, mut conditions: Vec<usize>) -> Read<usize> {
        let (first, action) = (self.at, self.read.actions.len());
        if self.accept("<<EOF>>") {
            return self.end_rule(first, &conditions, action).map(|()| 0);
        }
        let (expression, end) =
            Expander::new(self.text, self.read.start, &self.definitions, self.options).read(first)?;
        self.at = end;
        if conditions.is_empty() {
            conditions.extend((0..self.read.conditions.len()).filter(|&at| !self.read.conditions[at].is_exclusive));
        }
        let size = expression.head.size() + expression.tail.as_ref().map_or(0, |tail| tail.size()) + conditions.len();
        self.read.rules.push(Rule { written: first..end, expression, conditions, action });
        Ok(size)
    }

    fn end_rule(&mut self, first: usize, named: &[usize], action: usize) -> Read<()> {
        let all = &mut self.read.conditions;
        if named.is_empty() || (named.len() == all.len() && named.len() > 1) {
            let open = all.iter_mut().filter(|condition| condition.end_action.is_none());
            if open.map(|condition| condition.end_action = Some(action)).count() == 0 {
                self.warn(first, "this rule can never match: every start condition has an <<EOF>> rule already");
            }
            return Ok(());
        }
        for &number in named {
            let condition = &mut self.read.conditions[number];
            if std::mem::replace(&mut condition.has_own_end, true) {
                let message = format!("the start condition '{}' has an <<EOF>> rule already", condition.name);
                return Err(self.error(first, message));
            }
            condition.end_action = Some(action);
        }
        Ok(())
    }

    /// action: `|` | `%{` code `%}` | code to the end of a line outside braces. Says where the `|` is, if it is one.
    fn action(&mut self) -> Read<Option<usize>> {
        self.skip_blanks();
        if self.is_at("|") {
            return Ok(Some(self.code_line(self.at)?.start));
        }
        let code = match self.rest() {
            [] => self.at..self.at,
            _ if self.accept("%{") => self.code_block()?,
            _ => self.balanced_code("\n")?,
        };
        self.read.actions.push(Action { code, following: Vec::new() });
        Ok(None)
    }
}
