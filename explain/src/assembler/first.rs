//! Pass 1: macros, the location counter, the symbol table and forward references.

use std::collections::{HashMap, HashSet};

use lathe_assembler::program::{Definition, SectionIndex, SymbolIndex};
use lathe_assembler::second_pass::{OutputSymbol, SymbolPlace};
use lathe_assembler::study::{Reference, Statement, StatementKind};
use object::elf;

use super::{Assembled, rounds};
use crate::report::{Cell, Part, Row, cells, with_rows};
use crate::wording::binding_name;

pub(super) const ABOUT: &str = "Pass 1 gives everything an address. Each section has a location counter, which every \
    statement advances by its size; a label takes the counter's value. A jump's size depends on how far it goes, so \
    jumps start short and grow, round by round, until nothing moves. The addresses shown are the final ones.";

struct SymbolTable<'a> {
    assembled: &'a Assembled<'a>,
    /// Those that go in the object.
    written: HashMap<SymbolIndex, &'a OutputSymbol>,
}

pub(super) fn parts(assembled: &Assembled) -> Vec<Part> {
    let written = assembled.study.contents.symbols.iter().map(|symbol| (symbol.index, symbol)).collect();
    let table = SymbolTable { assembled, written };
    let tables = [expansions(assembled), location_counter(assembled), table.symbols(), table.forward_references()];
    with_rows(tables.into_iter().chain(rounds::part(assembled)))
}

fn expansions(assembled: &Assembled) -> Part {
    let (mut rows, mut uses) = (Vec::new(), Vec::new());
    for statement in &assembled.study.journal.statements[..assembled.shown.end] {
        uses.truncate(statement.depth as usize);
        rows.push(uses.last().map(|&written| (written, statement)));
        uses.push(&*statement.text);
    }
    let rows = rows[assembled.shown.start..].iter().flatten().map(|&(written, statement)| {
        Row::new(cells![statement.depth as usize, written, &*statement.text], assembled.line(statement))
    });
    Part::table("Macro expansion", &["depth", "use", "becomes"], rows)
}

fn location_counter(assembled: &Assembled) -> Part {
    let statements = &assembled.study.journal.statements;
    let rows = assembled.shown.clone().map(|index| {
        let (statement, mut counter) = (&statements[index], &statements[index]);
        let range = assembled.study.range_of(statement);
        // A change of section is shown with the counter that it turns to.
        if range.is_empty() && statement.kind == StatementKind::Directive {
            counter = statements.get(index + 1).unwrap_or(statement);
        }
        let address = Cell::Address(assembled.study.range_of(counter).start);
        let size = (!range.is_empty()).then(|| range.end - range.start);
        let cells = cells![assembled.section_name(counter.start.section), address, size, indented(statement)];
        Row::new(cells, assembled.line(statement))
    });
    Part::table("Location counter", &["section", "address", "size", "statement"], rows)
}

/// Has a `>` for each expansion that the statement is within.
fn indented(statement: &Statement) -> String {
    format!("{}{}", "> ".repeat(statement.depth as usize), statement.text)
}

impl SymbolTable<'_> {
    fn references(&self) -> impl Iterator<Item = &Reference> {
        self.assembled.study.journal.references.iter().filter(|it| self.assembled.shown.contains(&it.statement))
    }

    /// A symbol's section, or what it has in place of one, and its value.
    fn place(&self, index: SymbolIndex) -> (&str, Cell) {
        let (assembled, study) = (self.assembled, self.assembled.study);
        match (study.program.symbol(index).definition, self.written.get(&index).map(|it| (it.place, it.value))) {
            (Definition::Label(position), _) => {
                (assembled.section_name(position.section), Cell::Address(study.layout.locate(position).address))
            }
            (_, Some((SymbolPlace::Section(section), value))) => {
                (assembled.section_name(SectionIndex(section)), Cell::Address(value))
            }
            (_, Some((SymbolPlace::Absolute, value))) => ("absolute", value.into()),
            (Definition::Common { .. }, _) => ("common", Cell::Empty),
            (Definition::Undefined, _) => ("undefined", Cell::Empty),
            (Definition::Formula(_), _) => ("expression", Cell::Empty),
        }
    }

    fn symbols(&self) -> Part {
        let (assembled, study) = (self.assembled, self.assembled.study);
        let used: HashSet<_> = self.references().map(|reference| reference.symbol).collect();
        let rows = study.program.symbols.iter().zip((0..).map(SymbolIndex)).filter_map(|(symbol, index)| {
            let name = study.program.name_of(index);
            let is_within = assembled.extent.as_ref().is_none_or(|extent| match symbol.definition {
                Definition::Label(at) => extent.contains(at.section.0 as usize, study.layout.locate(at).address),
                _ => false,
            });
            if name.is_empty() || !(is_within || used.contains(&index)) {
                return None;
            }
            let ((section, value), written) = (self.place(index), self.written.get(&index));
            let binding = written.map_or("temporary", |it| binding_name(it.binding));
            let kind = written.and_then(|it| match it.kind {
                elf::STT_FUNC | elf::STT_GNU_IFUNC => Some("function"),
                elf::STT_OBJECT => Some("object"),
                elf::STT_TLS => Some("thread-local"),
                _ => None,
            });
            let size = written.map(|it| it.size).filter(|&size| size > 0);
            Some(Row::new(cells![&*name, section, value, size, kind, binding], (assembled.line_of)(symbol.span)))
        });
        Part::table("Symbol table", &["symbol", "section", "value", "size", "type", "binding"], rows)
    }

    fn forward_references(&self) -> Part {
        let (assembled, study) = (self.assembled, self.assembled.study);
        let rows = self.references().filter(|reference| reference.is_forward).map(|reference| {
            let statement = &study.journal.statements[reference.statement];
            let outcome = match self.place(reference.symbol) {
                (section, Cell::Address(address)) => format!("defined later, at {section}+{address:#x}"),
                (_, Cell::Number(number)) => format!("defined later, as {number}"),
                _ if matches!(study.program.symbol(reference.symbol).definition, Definition::Formula(_)) => {
                    "defined later, by an expression".into()
                }
                _ => "not defined here: left to the linker".into(),
            };
            let (section, address) = (assembled.section_name(statement.start.section), study.range_of(statement).start);
            let cells = cells![section, Cell::Address(address), &*statement.text, &*reference.spelling, outcome];
            Row::new(cells, assembled.line(statement))
        });
        Part::table("Forward references", &["section", "address", "statement", "symbol", "outcome"], rows)
    }
}
