//! The process that an executable becomes: its memory map, its first registers and its first stack.

use std::path::Path;

use lathe_loader::Request;
use lathe_loader::preview::{Contents, Mapping, Preview, StackItem, preview};

use super::executable::Executable;
use super::subject::LineRange;
use crate::report::{Cell, Part, Row, Stage, cells};
use crate::wording::counted;

pub(super) const ABOUT: &str = "The loader gives each LOAD segment whole pages with its permissions, fills with zeros \
    what the file does not hold, builds a stack and jumps to the entry point. Nothing is run here. The stack is shown \
    with no arguments and an empty environment, where it lies when addresses are not randomised; a blank value is one \
    that the kernel chooses.";

pub(super) fn stage(path: &Path, executable: &Executable, lines: &[LineRange]) -> Result<Stage, String> {
    let request = Request { path, bytes: executable.bytes, arguments: &[path.into()], base: None };
    let process = preview(&request).map_err(|error| error.to_string())?;
    let parts = vec![
        memory_map(&process, executable),
        Part::note("Relocation", relocation(&process)),
        start(&process, executable),
        Part::table("First stack", &["address", "from rsp", "size", "item", "value", "meaning"], stack(&process)),
        lines_in_memory(&process, lines),
    ];
    Ok(super::stage("load", ABOUT, parts))
}

fn memory_map(process: &Preview, executable: &Executable) -> Part {
    let unmoved = |address: u64| address.wrapping_sub(process.bias.unwrap_or(0));
    let rows = process.mappings.iter().map(|Mapping { addresses, permissions, contents }| {
        let (offset, filling) = match *contents {
            Contents::File { offset, zeros: 0 } => (Some(offset), "the file".into()),
            Contents::File { offset, zeros } => {
                (Some(offset), format!("the file, then {}", counted(zeros as usize, "zero")))
            }
            Contents::Zeros => (None, "zeros".into()),
            Contents::Stack => (None, "the stack, which grows down".into()),
        };
        let sections = executable.sections_in(unmoved(addresses.start)..unmoved(addresses.end), false);
        let cells = cells![
            Cell::Address(addresses.start),
            Cell::Address(addresses.end),
            permissions.to_string(),
            offset.map(Cell::Address),
            filling,
            Some(sections).filter(|sections| !sections.is_empty()),
        ];
        Row::new(cells, None)
    });
    Part::table("Memory map", &["start", "end", "access", "offset", "filled with", "sections"], rows)
}

fn relocation(process: &Preview) -> String {
    let moved = match process.bias {
        None => "None: the linker fixed every address, so the program can be loaded only here.".to_owned(),
        Some(bias) => format!(
            "The program is position-independent. The loader chooses a base, or takes that of lathe-load --base, and \
            adds it to each address in the headers: here {bias:#x}. It changes no byte. The addresses that are stored \
            in the data are adjusted afterwards, by the interpreter or by the program's start-up code."
        ),
    };
    match process.interpreter {
        None => moved,
        Some(path) => format!(
            "{moved} The loader also maps the interpreter, {}, and starts that first. It maps the shared libraries and \
            binds their symbols before it jumps to the entry point.",
            path.display()
        ),
    }
}

fn start(process: &Preview, executable: &Executable) -> Part {
    let name = executable.function_at(process.entry.wrapping_sub(process.bias.unwrap_or(0)));
    let entry = name.map_or("the entry point".into(), |name| format!("the entry point, {name}"));
    let mut rows = vec![
        cells!["rip", Cell::Address(process.entry), entry],
        cells!["rsp", Cell::Address(process.stack_pointer), "the address of argc"],
    ];
    if process.interpreter.is_none() {
        rows.push(cells!["rdx", Cell::Address(0), "a function for atexit: there is none"]);
    }
    Part::table("First registers", &["register", "value", "meaning"], rows.into_iter().map(|it| Row::new(it, None)))
}

fn stack(process: &Preview) -> impl Iterator<Item = Row> {
    process.stack.iter().map(|StackItem { addresses, name, value, meaning }| {
        let (start, size) = (addresses.start, addresses.end - addresses.start);
        let cells = cells![
            Cell::Address(start),
            start - process.stack_pointer,
            size,
            &**name,
            value.map(Cell::Address),
            &**meaning
        ];
        Row::new(cells, None)
    })
}

fn lines_in_memory(process: &Preview, lines: &[LineRange]) -> Part {
    let rows = lines.iter().filter_map(|LineRange { line, section, addresses }| {
        // Each thread has its own copy of these, made by the start-up code.
        if matches!(&**section, ".tdata" | ".tbss") {
            return None;
        }
        let mapping = process.mappings.iter().find(|it| it.addresses.contains(&addresses.start))?;
        let offset = match mapping.contents {
            Contents::File { offset, .. } if section != ".bss" => {
                Some(offset + addresses.start - mapping.addresses.start)
            }
            _ => None,
        };
        let (start, end) = (Cell::Address(addresses.start), Cell::Address(addresses.end));
        let cells = cells![start, end, mapping.permissions.to_string(), offset.map(Cell::Address)];
        Some(Row::new(cells, Some(*line)))
    });
    Part::table("Source lines in memory", &["start", "end", "access", "offset"], rows)
}
