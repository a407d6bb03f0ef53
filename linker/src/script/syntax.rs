//! What a linker script says, once it is read.

use object::elf;

use super::patterns::{FilePattern, Wildcard};
use super::{Expression, Position};
use crate::Order;

/// The sum of all the scripts of a link.
#[derive(Clone, Debug, Default)]
pub struct Script {
    /// It stands in place of the standard layout, as with `-T`. Otherwise it adds to that.
    pub is_whole: bool,
    pub(crate) entry: Option<String>,
    pub(crate) is_binary: bool,
    pub(crate) regions: Vec<Region>,
    pub(crate) headers: Option<Vec<Header>>,
    /// Those in `SECTIONS` and those around it, in order.
    pub(crate) statements: Vec<Statement>,
    pub(crate) insertions: Vec<Insertion>,
    pub(crate) leaves_room_for_headers: bool,
}

/// The statements before an `INSERT`, and the output section beside which they go.
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub statements: Vec<Statement>,
    pub anchor: Name,
    pub is_after: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// Its own, and then its aliases.
    pub names: Vec<String>,
    /// Such as `rx` or `!w`: which sections go here if they name no region.
    pub attributes: String,
    pub origin: Expression,
    pub length: Expression,
}

/// A line of `PHDRS`.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub name: Name,
    pub kind: elf::ProgramType,
    pub has_file_header: bool,
    pub has_program_headers: bool,
    pub load_address: Option<Expression>,
    pub flags: Option<Expression>,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Assignment),
    /// An `ASSERT`.
    Check(Expression),
    Section(Box<Description>),
    // The rest stand only in an output section.
    Inputs(Rule),
    Datum {
        size: u8,
        value: Expression,
    },
    Fill(Fill),
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// A symbol, or `.`.
    pub target: Name,
    pub value: Expression,
    /// It counts only if the symbol is referred to, and no object defines it.
    pub is_provided: bool,
    pub is_hidden: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Fill {
    Bytes(Vec<u8>),
    /// Its four low bytes, the highest first.
    Value(Expression),
}

/// The description of an output section.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub name: Name,
    pub address: Option<Expression>,
    pub kind: SectionKind,
    pub load_address: Option<Expression>,
    pub alignment: Option<Expression>,
    pub aligns_with_input: bool,
    pub input_alignment: Option<Expression>,
    /// `ONLY_IF_RW` or `ONLY_IF_RO`.
    pub only_if_writable: Option<bool>,
    pub statements: Vec<Statement>,
    pub region: Option<Name>,
    pub load_region: Option<Name>,
    pub headers: Vec<Name>,
    pub fill: Option<Fill>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SectionKind {
    Ordinary,
    /// `NOLOAD`: it has room in memory, and none in the file.
    NoContents,
    /// `INFO` and its like: the reverse.
    NoMemory,
    ReadOnly,
}

/// Which input sections go to a place.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub is_kept: bool,
    pub files: FilePattern,
    pub sorts_files: bool,
    pub sections: Vec<SectionPattern>,
}

#[derive(Clone, Debug)]
pub(crate) struct SectionPattern {
    pub name: Wildcard,
    pub excluded_files: Vec<FilePattern>,
    /// The most significant first.
    pub order: Vec<Order>,
}

impl Assignment {
    pub fn moves_counter(&self) -> bool {
        self.target.text == "."
    }
}

impl Description {
    pub fn discards(&self) -> bool {
        self.name.text == "/DISCARD/"
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.statements.iter().filter_map(|it| if let Statement::Inputs(rule) = it { Some(rule) } else { None })
    }
}

impl Script {
    /// Every statement, with whether it is in an output section.
    pub(crate) fn all_statements(&self) -> impl Iterator<Item = (&Statement, bool)> {
        self.insertions.iter().flat_map(|it| &it.statements).chain(&self.statements).flat_map(|statement| {
            let inner = if let Statement::Section(section) = statement { &section.statements[..] } else { &[] };
            [(statement, false)].into_iter().chain(inner.iter().map(|it| (it, true)))
        })
    }

    /// The files that rules name with no wildcard. They are inputs, even if the command line lacks them.
    pub fn named_files(&self) -> impl Iterator<Item = &str> {
        self.all_statements()
            .filter_map(|it| if let Statement::Inputs(rule) = it.0 { rule.files.literal() } else { None })
    }

    pub(crate) fn region(&self, name: &Name) -> Result<usize, crate::LinkError> {
        let found = self.regions.iter().position(|region| region.names.contains(&name.text));
        found.ok_or_else(|| name.position.error(format_args!("there is no memory region '{}'", name.text)))
    }
}
