//! The symbol table of each scope, and the layout of each structure.

use lathe_front::outline::{Declared, RecordOutline, ScopeOutline};

use super::Parsed;
use crate::report::{Part, Row, cells, is_users};

pub(super) const ABOUT: &str = "Each scope has a table of the names that it declares. A name is looked up from the \
    innermost scope outwards, so an inner declaration hides an outer one. Scope 1.2 is the second block within scope 1.";
const COLUMNS: [&str; 7] = ["scope", "name", "kind", "type", "size", "storage", "hides"];

pub(super) fn parts(parsed: &Parsed) -> Vec<Part> {
    let outline = parsed.outline;
    let globals = outline.file_scope.iter().filter(|it| is_users(parsed.sources, it.span));
    let mut parts = vec![Part::table("File scope", &COLUMNS, globals.map(|it| row(parsed, "file", it)))];
    parts.extend(outline.records.iter().map(|record| layout(parsed, record)));
    for function in parsed.functions() {
        let mut rows = Vec::new();
        add_scope(parsed, &function.scope, "1", &mut rows);
        parts.push(Part::table("Block scopes", &COLUMNS, rows).about(&function.name));
    }
    parts
}

fn add_scope(parsed: &Parsed, scope: &ScopeOutline, name: &str, rows: &mut Vec<Row>) {
    rows.extend(scope.declared.iter().map(|it| row(parsed, name, it)));
    for (number, inner) in (1..).zip(&scope.inner) {
        add_scope(parsed, inner, &format!("{name}.{number}"), rows);
    }
}

fn row(parsed: &Parsed, scope: &str, it: &Declared) -> Row {
    let hidden = it.hides.and_then(|span| match parsed.line(span) {
        Some(line) => Some(format!("line {line}")),
        None => parsed.sources.file_and_line(span).map(|(file, line)| format!("{file}:{line}")),
    });
    Row::new(cells![scope, &*it.name, it.kind, &*it.ty, it.size, &*it.detail, hidden], parsed.line(it.span))
}

fn layout(parsed: &Parsed, record: &RecordOutline) -> Part {
    let rows = record.members.iter().map(|it| {
        let bits =
            it.bits.as_ref().filter(|bits| !bits.is_empty()).map(|bits| format!("{}–{}", bits.start, bits.end - 1));
        Row::new(cells![it.offset, it.size, &*it.name, &*it.ty, bits], parsed.line(it.span))
    });
    let title = format!("{}: {} bytes, aligned to {}", record.name, record.size, record.align);
    Part::table(title, &["offset", "size", "member", "type", "bits"], rows)
}
