//! Encodes the compiler's pieces.
//!
//! Encoding is most of the work and needs no name or address, so each piece is done alone, on any
//! thread. A fragment is the piece's bytes, with a mark wherever something else happens. [`join()`]
//! then makes a program of them.

mod join;

pub(crate) use self::join::join;
use crate::encoder::Request;
use crate::items::{self, Cfi, Instruction, Item, Modifier, Operand, Piece, SymbolId, Target};
use crate::program::{Field, FieldKind};

/// An encoded piece.
#[derive(Debug, Default)]
pub struct Fragment {
    /// The one that the piece starts by naming.
    section: Option<items::Section>,
    bytes: Vec<u8>,
    marks: Vec<Mark>,
    /// The rarer items, which are kept as they came.
    items: Vec<Item>,
    label_count: u32,
    /// How many more pieces have been appended to the first.
    appended: u32,
}

#[derive(Debug)]
struct Mark {
    offset: u32,
    event: Event,
}

#[derive(Clone, Copy, Debug)]
enum Event {
    Label(Target),
    Jump {
        opcode: u8,
        target: Target,
    },
    Field {
        size: u8,
        kind: FieldKind,
        modifier: Modifier,
        target: Target,
        addend: i32,
    },
    Frame(Cfi),
    // Every string literal is a piece with these, and an item takes several times the room of a mark.
    Align {
        bytes: u32,
        max_skip: u32,
    },
    Zeros(u64),
    Address {
        size: u8,
        target: Target,
        addend: i64,
    },
    Type(SymbolId, items::SymbolType),
    EndOf(SymbolId),
    /// The next of the fragment's items.
    Item,
}

/// Encodes what needs no other piece. Mistakes are reported by [`assemble`](crate::assemble).
pub fn encode(piece: &Piece) -> Fragment {
    let (section, rest) = match &piece.items[..] {
        [Item::Section(section), rest @ ..] => (Some(section.clone()), rest),
        all => (None, all),
    };
    let mut fragment = Fragment {
        section,
        bytes: Vec::with_capacity(4 * rest.len() + 16),
        marks: Vec::with_capacity((rest.len() / 2).max(rest.len().min(8))),
        items: Vec::new(),
        label_count: piece.label_count,
        appended: 0,
    };
    for item in rest {
        match item {
            Item::Instruction(instruction) if fragment.add_instruction(instruction).is_some() => {}
            Item::Label(target) => fragment.mark(Event::Label(*target)),
            Item::Origin(_) => {}
            Item::Cfi(rule) => fragment.mark(Event::Frame(*rule)),
            &Item::Align { bytes, max_skip } => fragment.mark(Event::Align { bytes, max_skip }),
            &Item::Zeros(count) => fragment.mark(Event::Zeros(count)),
            &Item::Address { size, target, minus: None, addend } => {
                fragment.mark(Event::Address { size, target, addend })
            }
            &Item::Type(symbol, kind) => fragment.mark(Event::Type(symbol, kind)),
            &Item::EndOf(symbol) => fragment.mark(Event::EndOf(symbol)),
            Item::Bytes(bytes) if fragment.bytes.len() + bytes.len() < 1 << 31 => {
                fragment.bytes.extend_from_slice(bytes)
            }
            _ => {
                fragment.mark(Event::Item);
                fragment.items.push(item.clone());
            }
        }
    }
    fragment
}

impl Fragment {
    /// Takes in the next piece's fragment if both are plain data of one section, and says whether it did. The object
    /// is the same either way, but many small fragments take several times the memory.
    pub fn append(&mut self, next: &Fragment) -> bool {
        let is_plain = |it: &Fragment| it.section.is_some() && it.items.is_empty() && it.label_count == 0;
        let start = self.bytes.len();
        if !is_plain(self) || !is_plain(next) || self.section != next.section || start + next.bytes.len() >= 1 << 31 {
            return false;
        }
        self.marks.extend(next.marks.iter().map(|mark| Mark { offset: start as u32 + mark.offset, ..*mark }));
        self.bytes.extend_from_slice(&next.bytes);
        self.appended += 1 + next.appended;
        true
    }

    fn mark(&mut self, event: Event) {
        self.marks.push(Mark { offset: self.bytes.len() as u32, event });
    }

    /// `None` if there is no such instruction. The join reports it, when it can spell the names.
    #[inline]
    fn add_instruction(&mut self, instruction: &Instruction) -> Option<()> {
        let request = Request::of(instruction);
        let open = request.encode(request.select()?, &mut self.bytes).ok()?;
        let mut mark_field = |Field { offset, size, kind }, modifier, target, addend| {
            self.marks
                .push(Mark { offset: offset as u32, event: Event::Field { size, kind, modifier, target, addend } });
        };
        if let Operand::Branch(target) = instruction.operands[0] {
            match open.jump {
                Some(opcode) => self.mark(Event::Jump { opcode, target }),
                None => mark_field(open.address?, Modifier::None, target, 0),
            }
        } else if let Some(field) = open.address {
            let memory = instruction.memory()?;
            mark_field(field, memory.modifier, memory.target?, memory.displacement);
        }
        Some(())
    }
}

impl Instruction {
    /// Its size in bytes, with a jump in its short form. Zero if there is no such instruction.
    pub fn length(&self) -> u32 {
        let (request, mut bytes) = (Request::of(self), Vec::new());
        let open = request.select().and_then(|form| request.encode(form, &mut bytes).ok());
        open.map_or(0, |open| bytes.len() as u32 + if open.jump.is_some() { 2 } else { 0 })
    }

    fn memory(&self) -> Option<&items::Memory> {
        self.operands.iter().find_map(|operand| if let Operand::Memory(memory) = operand { Some(memory) } else { None })
    }
}
