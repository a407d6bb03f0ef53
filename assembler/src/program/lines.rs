//! What `.file` and `.loc` say: which line of which source each stretch of code comes from.

use std::collections::BTreeMap;

use super::{Position, Program};

/// Numbers may have gaps, and each gap takes room in the table.
const MOST_FILES: u32 = 1 << 20;

#[derive(Debug, Default)]
pub(crate) struct Lines {
    /// Number 0, which asks for DWARF 5, is the unit's own.
    pub files: BTreeMap<u32, SourceFile>,
    pub rows: Vec<(Position, LineRow)>,
    /// A version before 4, if the command line asks for one.
    pub(super) old_version: Option<u8>,
}

impl Lines {
    pub(crate) fn version(&self) -> u8 {
        if self.files.contains_key(&0) { 5 } else { self.old_version.unwrap_or(4) }
    }
}

#[derive(Debug)]
pub(crate) struct SourceFile {
    pub folder: Option<Vec<u8>>,
    pub name: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineRow {
    pub file: u32,
    pub line: u32,
    pub column: u32,
    pub discriminator: u32,
    /// A debugger does not stop here when it steps.
    pub is_within_statement: bool,
    pub starts_block: bool,
    pub ends_prologue: bool,
    pub starts_epilogue: bool,
}

impl Program {
    pub(crate) fn add_source_file(&mut self, number: u32, file: SourceFile) {
        if number > MOST_FILES || file.name.iter().chain(file.folder.iter().flatten()).any(|&byte| byte == 0) {
            return self.report(format!("a file needs a number up to {MOST_FILES}, and a name with no null byte"));
        }
        self.lines.files.insert(number, file);
    }

    pub(crate) fn add_line(&mut self, row: LineRow) {
        if !self.lines.files.contains_key(&row.file) {
            return self.report(format!("no '.file' has the number {}", row.file));
        }
        self.lines.rows.push((self.here(), row));
    }
}
