//! The source map: which file or macro expansion each [`Span`] belongs to.
//!
//! Entering a file or an expansion only appends a record. Everything else (binary searches, line
//! tables) is done on demand, so a compilation with no diagnostic pays nothing for positions.

use std::sync::{Arc, OnceLock};

use crate::{Diagnostic, Span};

/// Bounds the map's memory when macros run away. Later expansions are located at their call.
const MAXIMUM_EXPANSIONS: usize = 1 << 23;

/// Lines are counted once for each block of this many bytes, and within a block each time.
const BLOCK_SIZE: usize = 1024;

/// One inclusion of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

/// Warnings are not given for system headers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileKind {
    #[default]
    User,
    System,
}

/// The effect of `#line` or a line marker.
#[derive(Clone, Debug)]
pub struct LineDirective {
    /// The start of the first line that it renumbers.
    pub start: Span,
    pub line: u32,
    pub file: Arc<str>,
    pub kind: FileKind,
}

#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    /// Decoded text, which ends with a newline.
    pub text: Arc<Vec<u8>>,
    /// The span of the first byte; byte `n` has `start.offset(n)`.
    pub start: Span,
    /// The `#include` that brought the file in, or [`Span::NONE`].
    pub included_from: Span,
    pub kind: FileKind,
    /// The number of newlines before each block of the text.
    lines_before: OnceLock<Vec<u32>>,
    line_directives: Vec<LineDirective>,
}

impl SourceFile {
    /// The end of the file counts as being on its last line.
    fn offset_of(&self, span: Span) -> usize {
        span.distance_from(self.start).min(self.text.len().saturating_sub(1))
    }

    /// The physical line of a position, counted from 0.
    fn line_index(&self, span: Span) -> u32 {
        let newlines = |text: &[u8]| memchr::memchr_iter(b'\n', text).count() as u32;
        let lines_before = self.lines_before.get_or_init(|| {
            let totals = self.text.chunks(BLOCK_SIZE).scan(0, |total, block| {
                *total += newlines(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        let offset = self.offset_of(span);
        lines_before[offset / BLOCK_SIZE] + newlines(&self.text[offset - offset % BLOCK_SIZE..offset])
    }

    /// The name of the file and the number of the line, after `#line`.
    fn presumed(&self, span: Span) -> (&str, u32, FileKind) {
        let index = self.line_index(span);
        match self.directive_before(span) {
            None => (&self.name, index + 1, self.kind),
            Some(directive) => {
                let line = directive.line.wrapping_add(index - self.line_index(directive.start));
                (&directive.file, line, directive.kind)
            }
        }
    }

    fn directive_before(&self, span: Span) -> Option<&LineDirective> {
        self.line_directives[..self.line_directives.partition_point(|directive| directive.start <= span)].last()
    }
}

#[derive(Clone, Copy, Debug)]
struct ExpansionRecord {
    start: Span,
    definition: Span,
    call: Span,
}

/// One step back from a token that a macro produced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expansion {
    /// The macro's name in its `#define`.
    pub definition: Span,
    /// The token in the macro's body.
    pub spelling: Span,
    /// The macro's name where it was used, which may itself come from a macro.
    pub call: Span,
}

/// A position as people name it, after `#line`. Lines and columns count from 1; columns count bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
    pub kind: FileKind,
    /// The physical line, without its newline.
    pub line_text: &'a [u8],
}

#[derive(Debug, Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
    expansions: Vec<ExpansionRecord>,
    expansion_bytes: u32,
}

impl SourceMap {
    pub fn new() -> SourceMap {
        SourceMap::default()
    }

    /// Enters a file that no other includes. `text` comes from [`crate::read_file`] or [`crate::decode`].
    pub fn add_file(&mut self, name: impl Into<String>, text: Vec<u8>) -> Result<FileId, Diagnostic> {
        self.add_included_file(name.into(), Arc::new(text), Span::NONE, FileKind::User)
    }

    pub fn add_included_file(
        &mut self,
        name: String,
        text: Arc<Vec<u8>>,
        included_from: Span,
        kind: FileKind,
    ) -> Result<FileId, Diagnostic> {
        let start = self.files.last().map_or(Span(1), |last| last.start.offset(last.text.len() + 1));
        if start.0 as usize + text.len() + 1 >= Span::FIRST_EXPANSION as usize {
            return Err(Diagnostic::error(included_from, "the source and its includes exceed 2 GiB"));
        }
        let (lines_before, line_directives) = (OnceLock::new(), Vec::new());
        self.files.push(SourceFile { name, text, start, included_from, kind, lines_before, line_directives });
        Ok(FileId(self.files.len() as u32 - 1))
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// Directives must be added in the order they stand in the file.
    pub fn add_line_directive(&mut self, id: FileId, directive: LineDirective) {
        self.files[id.0 as usize].line_directives.push(directive);
    }

    /// Records a use at `call` of the macro whose name and body are the `length` bytes at
    /// `definition`. The result stands for `definition` within this use; `None` if the map is full.
    #[inline]
    pub fn add_expansion(&mut self, definition: Span, length: u32, call: Span) -> Option<Span> {
        let end = self
            .expansion_bytes
            .checked_add(length)
            .filter(|&end| end < Span::FIRST_NUMBERED - Span::FIRST_EXPANSION)?;
        if self.expansions.len() >= MAXIMUM_EXPANSIONS {
            return None;
        }
        let start = Span(Span::FIRST_EXPANSION + self.expansion_bytes);
        self.expansion_bytes = end;
        self.expansions.push(ExpansionRecord { start, definition, call });
        Some(start)
    }

    /// The expansion that produced a token, if a macro did.
    pub fn expansion(&self, span: Span) -> Option<Expansion> {
        if !span.is_from_macro() {
            return None;
        }
        let record = self.expansions[..self.expansions.partition_point(|record| record.start <= span)].last()?;
        let spelling = record.definition.offset(span.distance_from(record.start));
        Some(Expansion { definition: record.definition, spelling, call: record.call })
    }

    /// The place in a file that led to a token: the token itself, or the outermost macro use.
    pub fn use_site(&self, mut span: Span) -> Span {
        while let Some(expansion) = self.expansion(span) {
            span = expansion.call;
        }
        span
    }

    /// The file that holds a token's [use site](Self::use_site).
    pub(crate) fn file_of(&self, span: Span) -> Option<FileId> {
        let span = self.use_site(span);
        let index = self.files.partition_point(|file| file.start <= span).checked_sub(1)?;
        let file = &self.files[index];
        (span.distance_from(file.start) <= file.text.len()).then_some(FileId(index as u32))
    }

    pub fn is_in_first_file(&self, span: Span) -> bool {
        self.file_of(span) == Some(FileId(0))
    }

    /// The line that holds a token's [use site](Self::use_site), whatever `#line` has said.
    pub fn physical_line(&self, span: Span) -> Option<u32> {
        Some(self.file(self.file_of(span)?).line_index(self.use_site(span)) + 1)
    }

    /// The file name and line number that [`Self::locate`] gives, without the search for the line's ends.
    pub fn file_and_line(&self, span: Span) -> Option<(&str, u32)> {
        let span = self.use_site(span);
        let (file, line, _) = self.file(self.file_of(span)?).presumed(span);
        Some((file, line))
    }

    /// Locates a token's [use site](Self::use_site).
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        let span = self.use_site(span);
        let file = self.file(self.file_of(span)?);
        let line_start = memchr::memrchr(b'\n', &file.text[..file.offset_of(span)]).map_or(0, |newline| newline + 1);
        let rest = &file.text[line_start..];
        let line_text = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        let column = (span.distance_from(file.start) - line_start).min(line_text.len()) as u32 + 1;
        let (file, line, kind) = file.presumed(span);
        Some(Location { file, line, column, kind, line_text })
    }

    /// The text of the file from a token's [use site](Self::use_site) on.
    pub fn text_from(&self, span: Span) -> &[u8] {
        let file = self.file_of(span).map(|id| self.file(id));
        file.map_or(&[], |file| &file.text[file.offset_of(self.use_site(span))..])
    }

    /// Whether a token was written in a system header, even if in a macro that is used elsewhere.
    pub fn is_in_system_header(&self, span: Span) -> bool {
        let span = self.expansion(span).map_or(span, |expansion| expansion.spelling);
        self.file_of(span).is_some_and(|id| {
            let file = self.file(id);
            file.directive_before(span).map_or(file.kind, |directive| directive.kind) == FileKind::System
        })
    }
}
