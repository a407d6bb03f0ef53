//! Notes each statement and each use of a symbol, when the text is being studied.

use super::scanner::Scanner;
use super::{Parsed, Parser};
use crate::program::{Definition, SymbolIndex};
use crate::study::{Reference, Statement, StatementKind};

impl Parser<'_> {
    /// Reads a statement, and enters it in the journal ahead of any that it expands to.
    #[cold]
    pub(super) fn noted_statement(&mut self) -> Parsed<()> {
        let is_blank = b"\n;#/".contains(&self.scanner.peek()) || self.scanner.is_finished();
        let (at, start, depth) = (self.scanner.at, self.program.here(), self.state.macros.depth);
        let span = self.span(at);
        let Some(journal) = self.state.journal.as_mut().filter(|_| !is_blank) else { return self.statement() };
        let (index, kind) = (journal.statements.len(), StatementKind::Directive);
        journal.statements.push(Statement { text: String::new(), kind, span, last: span, depth, start, end: start });
        self.statement()?;

        let read = &self.scanner.text[at..self.scanner.at.min(self.scanner.text.len())];
        let (last, end) = (self.span(at + read.len() - 1), self.program.here());
        let Some(journal) = &mut self.state.journal else { return Ok(()) };
        let kind = match read {
            _ if journal.statements.len() > index + 1 => StatementKind::Expansion,
            [.., b':'] => StatementKind::Label,
            [first, ..] if *first != b'.' && end != start => StatementKind::Instruction,
            _ => StatementKind::Directive,
        };
        let text = String::from_utf8_lossy(Scanner::new(read).operand_text().trim_ascii()).replace('\t', " ");
        let statement = &mut journal.statements[index];
        (statement.text, statement.kind, statement.last) = (text, kind, last);
        if kind != StatementKind::Expansion && end.section == start.section {
            statement.end = end;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn note_reference(&mut self, symbol: SymbolIndex, spelling: &[u8]) {
        self.state.reference_count += 1;
        if let Some(journal) = &mut self.state.journal {
            let is_forward = self.program.symbol(symbol).definition == Definition::Undefined;
            let (statement, spelling) = (journal.statements.len() - 1, String::from_utf8_lossy(spelling).into_owned());
            journal.references.push(Reference { statement, symbol, spelling, is_forward });
        }
    }
}
