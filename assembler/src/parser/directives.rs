//! Sends a directive to the file for its subject, and has the few that need no file of their own.
//!
//! Each subject has a function that matches the name and gives `None` for any other. A directive reads its
//! arguments and adds to the program; the caller takes the end of the statement.

use super::{Parsed, Parser, fault, quoted};
use crate::Syntax;
use crate::encoder::Mode;
use crate::expression::Expression;
use crate::program::StatedRelocation;

impl Parser<'_> {
    pub(super) fn directive(&mut self, name: &[u8]) -> Parsed<()> {
        if let Some(rule) = name.strip_prefix(b".cfi_") {
            return self.frame_directive(rule);
        }
        let known =
            self.data_directive(name).or_else(|| self.symbol_directive(name)).or_else(|| self.section_directive(name));
        if known.is_none() && name.iter().any(u8::is_ascii_uppercase) {
            return self.directive(&name.to_ascii_lowercase());
        }
        let known = known.or_else(|| self.macro_directive(name)).or_else(|| self.conditional_directive(name));
        known.unwrap_or_else(|| match name {
            b".file" => self.file(),
            b".loc" => self.location(),
            b".include" => self.include(),
            b".incbin" => self.include_bytes(),
            b".reloc" => self.relocation(),
            b".code16" | b".code16gcc" => self.enter_mode(Mode::Bits16, name),
            b".code32" => self.enter_mode(Mode::Bits32, name),
            b".code64" => self.enter_mode(Mode::Bits64, name),
            b".att_syntax" => self.enter_syntax(Syntax::Att),
            b".intel_syntax" => self.enter_syntax(Syntax::Intel),
            // These speak to other tools, lay out a listing's pages, or only make more things errors.
            b".addrsig" | b".addrsig_sym" | b".extern" | b".arch" | b".sse_check" | b".operand_check" | b".list"
            | b".nolist" | b".title" | b".sbttl" | b".psize" | b".eject" => self.scanner.skip_arguments(),
            b".end" => {
                self.scanner.at = self.scanner.text.len();
                Ok(())
            }
            b".error" => self.message(name).and_then(|message| fault(self.start, message)),
            b".warning" => self.message(name).map(|message| self.program.warn(message)),
            b".err" => fault(self.start, "'.err' was reached"),
            _ => fault(self.start, format!("the directive {} is not supported", quoted(name))),
        })
    }

    fn message(&mut self, directive: &[u8]) -> Parsed<String> {
        let mut message = Vec::new();
        if self.scanner.at_end() {
            return Ok(format!("{} was reached", quoted(directive)));
        }
        self.scanner.string(&mut message)?;
        Ok(String::from_utf8_lossy(&message).into_owned())
    }

    fn enter_mode(&mut self, mode: Mode, directive: &[u8]) -> Parsed<()> {
        (self.program.mode, self.state.has_wide_stack) = (mode, directive == b".code16gcc");
        self.state.memo.forget();
        Ok(())
    }

    /// `.intel_syntax [ 'prefix' | 'noprefix' ]`, and likewise `.att_syntax`
    fn enter_syntax(&mut self, syntax: Syntax) -> Parsed<()> {
        self.state.has_bare_registers = match self.scanner.word() {
            b"" | b"prefix" => false,
            b"noprefix" => true,
            other => return fault(self.start, format!("expected 'prefix' or 'noprefix', not {}", quoted(other))),
        };
        self.state.syntax = syntax;
        self.state.memo.forget();
        Ok(())
    }

    /// `.reloc place, type [, value]`
    fn relocation(&mut self) -> Parsed<()> {
        let place = match self.expression()? {
            Expression { plus: None, minus: None, addend, .. } => {
                Expression { addend, ..Expression::symbol(self.program.label_at_start()) }
            }
            place => place,
        };
        self.scanner.expect(b',')?;
        let name = self.scanner.word();
        let Some(kind) = StatedRelocation::kind_named(name) else {
            return fault(self.start, format!("'.reloc' does not take the relocation {}", quoted(name)));
        };
        let value = if self.scanner.eat(b',') { self.expression()? } else { Expression::number(0) };
        self.program.stated_relocations.push(StatedRelocation { place, kind, value, span: self.program.span });
        Ok(())
    }

    /// A word after `@` or `%`, in quotes, or bare.
    pub(super) fn type_word(&mut self) -> Parsed<Vec<u8>> {
        let _ = self.scanner.eat(b'@') || self.scanner.eat(b'%');
        self.scanner.name()?.map_or_else(|| self.scanner.expected("a type"), |name| Ok(name.into_owned()))
    }
}
