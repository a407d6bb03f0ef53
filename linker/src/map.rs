//! Writes the link map, with the headings and columns of GNU ld's so that the same tools can read it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::collect::Source;
use crate::error::text;
use crate::resolve::{Definition, GlobalId, Target};
use crate::{Input, Linked, Role};

/// Where the second column starts, in each table.
const MEMBER_WIDTH: usize = 30;
const COMMON_WIDTH: usize = 20;
const SECTION_WIDTH: usize = 16;

/// A first column, with the line broken after it if it is too long.
fn padded(name: &str, width: usize) -> String {
    if name.len() + 1 < width { format!("{name:width$}") } else { format!("{name}\n{:width$}", "") }
}

fn section_line(name: &str, addresses: Range<u64>, file: &str) -> String {
    let (name, size) = (padded(name, SECTION_WIDTH), addresses.end - addresses.start);
    format!("{name}{:#018x} {size:#10x} {file}", addresses.start).trim_end().to_owned() + "\n"
}

fn symbol_line(address: u64, name: &str) -> String {
    format!("{0:SECTION_WIDTH$}{address:#018x}{0:SECTION_WIDTH$}{name}\n", "")
}

/// Nothing if there are no lines.
fn table(heading: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: String = lines.collect();
    if lines.is_empty() { lines } else { format!("{heading}\n{lines}\n") }
}

impl Linked<'_> {
    /// `output` is the name of the executable.
    pub fn map(&self, inputs: &[Input], output: &str) -> String {
        let discarded = self.discarded().map(|(at, _)| {
            let section = self.resolution.section(at);
            section_line(&format!(" {}", text(section.name)), 0..section.size, self.file(at.unit))
        });
        [
            table("Archive member included to satisfy reference by file (symbol)\n", self.member_lines()),
            table("Allocating common symbols\nCommon symbol       size              file\n", self.common_lines()),
            table("Discarded input sections\n", discarded),
            table(
                "Memory Configuration\n\nName             Origin             Length             Attributes",
                self.region_lines(),
            ),
            table("Linker script and memory map\n", inputs.iter().map(|input| format!("LOAD {}\n", input.name))),
            self.memory_map(),
            format!("OUTPUT({output} elf64-x86-64)\n"),
        ]
        .concat()
    }

    fn region_lines(&self) -> impl Iterator<Item = String> {
        let regions = self.options.script.regions.iter().zip(&self.layout.regions);
        let regions = regions
            .map(|(it, (range, _))| (&*it.names[0], range.start, range.end.wrapping_sub(range.start), &*it.attributes));
        regions.chain([("*default*", 0, u64::MAX, "")]).map(|(name, origin, length, attributes)| {
            format!("{name:16} {origin:#018x} {length:#018x} {attributes}").trim_end().to_owned() + "\n"
        })
    }

    /// How full each of the script's regions is.
    pub fn memory_usage(&self) -> String {
        let size = |bytes: u64| {
            let units = [(30, "GB"), (20, "MB"), (10, "KB")];
            let (shift, unit) =
                units.into_iter().find(|it| bytes != 0 && bytes.trailing_zeros() >= it.0).unwrap_or((0, "B"));
            format!("{:>10} {unit:>2}", bytes >> shift)
        };
        let lines = self.options.script.regions.iter().zip(&self.layout.regions).map(|(region, (range, next))| {
            let (used, length) = (next.wrapping_sub(range.start), range.end.wrapping_sub(range.start));
            let share = 100.0 * used as f64 / length.max(1) as f64;
            format!("{:>16}: {}{}    {share:6.2}%\n", region.names[0], size(used), size(length))
        });
        "Memory region         Used Size  Region Size  %age Used\n".to_owned() + &String::from_iter(lines)
    }

    fn file(&self, unit: u32) -> &str {
        &self.resolution.object(unit).name
    }

    fn member_lines(&self) -> impl Iterator<Item = String> {
        let whole = self.resolution.units.iter().filter(|unit| unit.role == Role::WholeArchive);
        let whole = whole.map(|unit| format!("{}(--whole-archive)\n", padded(&unit.object.name, MEMBER_WIDTH)));
        whole.chain(self.members().into_iter().map(|taken| {
            let wanter = taken.wanted_by.map(|unit| format!("{} ", self.file(unit))).unwrap_or_default();
            let symbol = self.name(Target::Global(taken.symbol));
            format!("{}{wanter}({symbol})\n", padded(self.file(taken.unit), MEMBER_WIDTH))
        }))
    }

    fn common_lines(&self) -> impl Iterator<Item = String> {
        self.resolution.globals.iter().filter_map(|global| {
            let Definition::Common { first, size, .. } = global.definition else { return None };
            Some(format!("{}{size:<#18x}{}\n", padded(&text(global.name), COMMON_WIDTH), self.file(first.unit)))
        })
    }

    /// Each output section with its pieces and their global symbols, and then the symbols that belong to no piece.
    fn memory_map(&self) -> String {
        let mut symbols: FxHashMap<Option<Source>, Vec<_>> = FxHashMap::default();
        for id in (0..self.resolution.globals.len() as u32).map(GlobalId) {
            let target = Target::Global(id);
            let Some(location) = self.locate(target) else { continue };
            let home = self.resolution.home(target).filter(|&at| self.collection.live.contains(at));
            let source = match self.resolution.definition(target) {
                Definition::Common { .. } => Some(Source::Common(id)),
                _ => home.map(Source::Section),
            };
            symbols.entry(source).or_default().push((location.address, self.name(target)));
        }
        let mut symbol_lines = |source| {
            let mut found = symbols.remove(&source).unwrap_or_default();
            found.sort();
            found.into_iter().map(|(address, name)| symbol_line(address, &name))
        };
        let mut map = String::new();
        for (index, (section, placement)) in self.collection.sections.iter().zip(&self.layout.sections).enumerate() {
            let mut end = placement.address;
            let load =
                (placement.load_address != end).then(|| format!("load address {:#018x}", placement.load_address));
            map += &section_line(&text(section.name), end..end + placement.size, &load.unwrap_or_default());
            for piece in self.pieces(index) {
                if piece.addresses.start > end {
                    map += &section_line(" *fill*", end..piece.addresses.start, "");
                }
                end = piece.addresses.end;
                let file = piece.unit.map_or("linker stubs", |unit| self.file(unit));
                map += &section_line(&format!(" {}", piece.name), piece.addresses, file);
                map.extend(symbol_lines(Some(piece.source)));
            }
            map.push('\n');
        }
        map.extend(symbol_lines(None));
        map
    }
}
