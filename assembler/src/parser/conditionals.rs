//! `.if` and its family. A branch that is not taken is passed over unread, but for the directives that nest.

use lathe_source::Span;

use super::{Parsed, Parser, fault, quoted};
use crate::program::Definition;

/// An `.if` whose `.endif` has not been reached.
pub(super) struct Conditional {
    pub span: Span,
    /// One of its branches has been chosen, so the rest are skipped.
    is_decided: bool,
    has_else: bool,
}

impl Parser<'_> {
    /// `None` if `name` is not such a directive.
    pub(super) fn conditional_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        if name.starts_with(b".if") {
            self.conditionals.push(Conditional { span: self.span(self.start), is_decided: false, has_else: false });
        } else if !matches!(name, b".else" | b".elseif" | b".endif") {
            return None;
        }
        let Some(open) = self.conditionals.last_mut() else {
            return Some(fault(self.start, format!("{} has no '.if'", quoted(name))));
        };
        let outcome = match name {
            b".endif" => return self.conditionals.pop().map(|_| Ok(())),
            _ if open.has_else => fault(self.start, "only '.endif' may follow '.else'"),
            _ => {
                open.has_else = name == b".else";
                if open.is_decided { Ok(false) } else { self.test(name) }
            }
        };
        // After a mistake in the test, no branch is read.
        let is_taken = outcome.map_err(|fault| self.report(*fault));
        if let Some(open) = self.conditionals.last_mut() {
            open.is_decided |= is_taken != Ok(false);
        }
        if is_taken != Ok(true) {
            self.skip_block(|word| word.starts_with(b".if"), b".endif", &[b".else", b".elseif"]);
        }
        Some(Ok(()))
    }

    fn test(&mut self, name: &[u8]) -> Parsed<bool> {
        Ok(match name {
            b".else" => true,
            b".if" | b".ifne" | b".elseif" => self.number()? != 0,
            b".ifeq" => self.number()? == 0,
            b".ifgt" => self.number()? > 0,
            b".ifge" => self.number()? >= 0,
            b".iflt" => self.number()? < 0,
            b".ifle" => self.number()? <= 0,
            b".ifdef" => self.names_defined_symbol()?,
            b".ifndef" | b".ifnotdef" => !self.names_defined_symbol()?,
            b".ifb" => self.scanner.operand_text().is_empty(),
            b".ifnb" => !self.scanner.operand_text().is_empty(),
            b".ifc" => self.texts_are_equal()?,
            b".ifnc" => !self.texts_are_equal()?,
            b".ifeqs" => self.strings_are_equal()?,
            b".ifnes" => !self.strings_are_equal()?,
            _ => return fault(self.start, format!("the directive {} is not supported", quoted(name))),
        })
    }

    fn names_defined_symbol(&mut self) -> Parsed<bool> {
        let Some(name) = self.scanner.name()? else { return self.scanner.expected("a symbol") };
        let symbol = self.program.find_symbol(&name);
        Ok(symbol.is_some_and(|symbol| self.program.symbol(symbol).definition != Definition::Undefined))
    }

    fn texts_are_equal(&mut self) -> Parsed<bool> {
        let text = self.scanner.operand_text();
        let Some(comma) = text.iter().position(|&byte| byte == b',') else { return self.scanner.expected("','") };
        Ok(text[..comma].trim_ascii() == text[comma + 1..].trim_ascii())
    }

    fn strings_are_equal(&mut self) -> Parsed<bool> {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        self.scanner.string(&mut left)?;
        self.scanner.expect(b',')?;
        self.scanner.string(&mut right)?;
        Ok(left == right)
    }

    /// Passes over statements up to the `closer` or one of the `dividers` that belongs to the block in hand, and
    /// stops at the end of the statement before it. Returns where that directive starts.
    pub(super) fn skip_block(&mut self, opens: fn(&[u8]) -> bool, closer: &[u8], dividers: &[&[u8]]) -> Option<usize> {
        let mut depth = 0usize;
        self.scanner.operand_text();
        loop {
            let before = self.scanner;
            if self.scanner.end_statement().is_err() || self.scanner.is_finished() {
                return None;
            }
            let mut word = self.scanner.word();
            while self.scanner.ahead(0) == b':' {
                self.scanner.at += 1;
                word = self.scanner.word();
            }
            let (start, word) = (self.scanner.at - word.len(), word.to_ascii_lowercase());
            if depth == 0 && (word == closer || dividers.contains(&&word[..])) {
                self.scanner = before;
                return Some(start);
            } else if word == closer {
                depth -= 1;
            } else if opens(&word) {
                depth += 1;
            }
            self.scanner.operand_text();
        }
    }
}
