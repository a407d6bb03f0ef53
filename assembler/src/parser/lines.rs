//! `.file` and `.loc`, which give the line table its files and its rows.

use super::{Parsed, Parser, fault, quoted};
use crate::expression::Expression;
use crate::program::{LineRow, SourceFile};

impl Parser<'_> {
    /// file: `.file` (number folder?)? name (`md5` number)?
    pub(super) fn file(&mut self) -> Parsed<()> {
        let number = self.scanner.peek().is_ascii_digit().then(|| self.small_integer()).transpose()?;
        let mut file = SourceFile { folder: None, name: Vec::new() };
        self.scanner.string(&mut file.name)?;
        let Some(number) = number else {
            self.program.file_name = Some(file.name);
            return Ok(());
        };
        if self.scanner.peek() == b'"' {
            file.folder = Some(std::mem::take(&mut file.name));
            self.scanner.string(&mut file.name)?;
        }
        self.program.add_source_file(number, file);
        // The table has no checksums.
        self.scanner.skip_arguments()
    }

    /// These are not expressions: `1 -2` would be one.
    fn small_integer(&mut self) -> Parsed<u32> {
        if !self.scanner.peek().is_ascii_digit() {
            return self.scanner.expected("a number");
        }
        u32::try_from(self.scanner.integer()?).or_else(|_| fault(self.start, "this number is too large"))
    }

    /// location: `.loc` file line column? option*
    pub(super) fn location(&mut self) -> Parsed<()> {
        let (rows, here) = (&self.program.lines.rows, self.program.here());
        let is_within_statement = rows.last().is_some_and(|last| last.1.is_within_statement);
        // A view tells apart the rows of one address.
        let view = rows.iter().rev().take(1 << 12).take_while(|row| row.0 == here).count();
        let mut row = LineRow {
            file: self.small_integer()?,
            line: self.small_integer()?,
            is_within_statement,
            ..LineRow::default()
        };
        if self.scanner.peek().is_ascii_digit() {
            row.column = self.small_integer()?;
        }
        while !self.scanner.at_end() {
            match self.scanner.word() {
                b"basic_block" => row.starts_block = true,
                b"prologue_end" => row.ends_prologue = true,
                b"epilogue_begin" => row.starts_epilogue = true,
                b"is_stmt" => row.is_within_statement = self.small_integer()? == 0,
                b"discriminator" => row.discriminator = self.small_integer()?,
                b"isa" => _ = self.small_integer()?,
                b"view" if self.scanner.eat(b'-') || self.scanner.peek() == b'0' => _ = self.small_integer()?,
                b"view" => {
                    let symbol = self.symbol()?;
                    self.program.set(symbol, Expression::number(view as i64));
                }
                other => return fault(self.start, format!("'.loc' has no option {}", quoted(other))),
            }
        }
        self.program.add_line(row);
        Ok(())
    }
}
