//! Encodes the compiler's pieces, and joins them into one program.
//!
//! Encoding is most of the work and needs no name or address, so each piece is done alone, on any
//! thread. A fragment is the piece's bytes, with a mark wherever something else happens. Joining
//! copies the bytes and enters the marks.

use lathe_source::{Diagnostics, Span};
use object::elf;

use crate::Options;
use crate::encoder::{Mode, Request};
use crate::expression::Expression;
use crate::items::{self, Cfi, Instruction, Item, Modifier, Operand, Piece, SymbolId, Target, TextPart};
use crate::parser::{self, ParserState};
use crate::printer::{self, Speller};
use crate::program::{
    Binding, Field, FieldKind, LineRow, Program, SectionHeader, SourceFile, StretchKind, SymbolIndex,
};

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
}

#[derive(Debug)]
struct Mark {
    offset: u32,
    event: Event,
}

#[derive(Debug)]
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

struct Joiner<'a> {
    program: Program,
    parser: ParserState,
    speller: Speller<'a>,
    /// The symbol of each name that has been mentioned.
    symbols: Vec<Option<SymbolIndex>>,
    /// The symbol of the present piece's first label.
    first_label: SymbolIndex,
    /// The inline assembly that has left `.code16` or `.code32` in force.
    left_mode: Option<Span>,
}

pub(crate) fn join<'a>(
    names: &'a dyn Fn(SymbolId) -> &'a str,
    fragments: &mut dyn Iterator<Item = Fragment>,
    options: &Options,
) -> Result<Program, Diagnostics> {
    let mut joiner = Joiner {
        program: Program::new(),
        parser: ParserState::new(options),
        speller: Speller { names, piece: 0 },
        symbols: Vec::new(),
        first_label: SymbolIndex(0),
        left_mode: None,
    };
    for fragment in fragments {
        joiner.add_fragment(fragment);
        joiner.speller.piece += 1;
    }
    joiner.parser.finish(&mut joiner.program);
    joiner.program.finish()
}

impl Joiner<'_> {
    fn add_fragment(&mut self, fragment: Fragment) {
        self.first_label = self.program.new_symbols(fragment.label_count);
        fragment.section.into_iter().for_each(|section| self.add_item(Item::Section(section)));
        let mut items = fragment.items.into_iter();
        let mut copied = 0;
        for Mark { offset, event } in fragment.marks {
            if offset as usize > copied {
                self.add_encoded(&fragment.bytes[copied..offset as usize]);
                copied = offset as usize;
            }
            match event {
                Event::Label(target) => self.add_label(target),
                Event::Jump { opcode, target } => {
                    let target = self.resolve(target);
                    self.program.add_stretch(StretchKind::Jump { opcode, target, through_table: false, width: 4 });
                }
                Event::Field { size, kind, modifier, target, addend } => {
                    if modifier != Modifier::None {
                        self.name_label(target);
                    }
                    let value =
                        Expression { addend: addend.into(), modifier, ..Expression::symbol(self.resolve(target)) };
                    self.program.add_fixup(Field { offset: 0, size, kind }, value);
                }
                Event::Frame(rule) => self.add_frame_item(rule),
                Event::Align { bytes, max_skip } => self.add_item(Item::Align { bytes, max_skip }),
                Event::Zeros(count) => self.add_item(Item::Zeros(count)),
                Event::Address { size, target, addend } => {
                    self.add_item(Item::Address { size, target, minus: None, addend })
                }
                Event::Type(symbol, kind) => self.add_item(Item::Type(symbol, kind)),
                Event::EndOf(symbol) => self.add_item(Item::EndOf(symbol)),
                Event::Item => self.add_item(items.next().expect("each such mark has an item")),
            }
        }
        self.add_encoded(&fragment.bytes[copied..]);
    }

    #[inline]
    fn add_encoded(&mut self, bytes: &[u8]) {
        if let Some(span) = self.left_mode
            && !bytes.is_empty()
            && self.program.section(self.program.state.current).header.flags.contains(elf::SHF_EXECINSTR)
        {
            (self.program.span, self.left_mode) = (span, None);
            self.program.report("compiled code is 64-bit, so this assembly must end with '.code64'");
        }
        self.program.add_bytes(bytes);
    }

    fn add_item(&mut self, item: Item) {
        match item {
            Item::Instruction(instruction) => {
                let mut text = String::new();
                printer::write_instruction(&mut text, &instruction, &self.speller);
                self.program.report(format!("the compiler emitted '{}', which is not an instruction", text.trim()));
            }
            Item::Label(target) => self.add_label(target),
            Item::Origin(_) => {}
            Item::SourceFile { number, folder, name } => self.program.add_source_file(
                number,
                SourceFile { folder: folder.map(String::into_bytes), name: name.into_bytes() },
            ),
            Item::Location(items::Location { file, line, ends_prologue }) => {
                self.program.add_line(LineRow { file, line, ends_prologue, ..LineRow::default() })
            }
            Item::Cfi(rule) => self.add_frame_item(rule),
            Item::Section(section) => self.program.enter_section(SectionHeader::of_item(&section)),
            Item::Align { bytes, max_skip } => self.program.align(bytes.into(), None, max_skip),
            Item::Bytes(bytes) => self.program.add_bytes(&bytes),
            Item::Zeros(count) => self.program.add_repeated(&[0], count),
            Item::Address { size, target, minus, addend } => {
                let (plus, minus) = (Some(self.resolve(target)), minus.map(|minus| self.resolve(minus)));
                self.program.add_value(size, Expression { plus, minus, addend, modifier: Modifier::None });
            }
            Item::Binding(symbol, binding) => {
                let symbol = self.symbol(symbol);
                let binding = if binding == items::Binding::Weak { Binding::Weak } else { Binding::Global };
                self.program.set_binding(symbol, binding);
            }
            Item::Visibility(symbol, visibility) => {
                let symbol = self.symbol(symbol);
                self.program.symbol_mut(symbol).visibility = match visibility {
                    items::Visibility::Hidden => elf::STV_HIDDEN,
                    items::Visibility::Protected => elf::STV_PROTECTED,
                };
            }
            Item::Type(symbol, kind) => {
                let symbol = self.symbol(symbol);
                self.program.symbol_mut(symbol).kind = match kind {
                    items::SymbolType::Function => elf::STT_FUNC,
                    items::SymbolType::Object => elf::STT_OBJECT,
                };
            }
            Item::EndOf(symbol) => {
                let symbol = self.symbol(symbol);
                self.program.end_symbol(symbol);
            }
            Item::Alias { symbol, target } => {
                let (symbol, target) = (self.symbol(symbol), self.symbol(target));
                self.program.set(symbol, Expression::symbol(target));
            }
            Item::Common { symbol, size, align } => {
                let symbol = self.symbol(symbol);
                self.program.define_common(symbol, size, align, b".bss");
            }
            Item::Text(parts, span) => self.add_text(&parts, span),
        }
    }

    #[inline]
    fn add_label(&mut self, target: Target) {
        let symbol = self.resolve(target);
        self.program.define_label(symbol);
    }

    fn add_frame_item(&mut self, rule: Cfi) {
        if let Err(problem) = self.program.add_frame_item(rule) {
            self.program.report(problem);
        }
    }

    /// Parses inline assembly, spelt just as the printer would spell it.
    fn add_text(&mut self, parts: &[TextPart], span: Span) {
        for part in parts {
            if let TextPart::Name(target) = part {
                self.name_label(*target);
            }
        }
        let mut text = String::new();
        printer::write_inline_text(&mut text, parts, &self.speller);
        parser::parse_inline(&mut self.program, &mut self.parser, text.as_bytes(), span);
        self.left_mode = (self.program.mode != Mode::Bits64).then_some(span);
    }

    /// Labels have no names until text or a relocation must refer to them.
    fn name_label(&mut self, target: Target) {
        if let Target::Label(_) = target {
            let mut spelling = String::new();
            self.speller.write(&mut spelling, target);
            let (symbol, name) = (self.resolve(target), self.program.names.intern(spelling));
            self.program.give_name(symbol, name);
        }
    }

    #[inline]
    fn resolve(&mut self, target: Target) -> SymbolIndex {
        match target {
            Target::Label(label) => SymbolIndex(self.first_label.0 + label.0),
            Target::Symbol(symbol) => self.symbol(symbol),
        }
    }

    fn symbol(&mut self, id: SymbolId) -> SymbolIndex {
        let index = id.0 as usize;
        if index >= self.symbols.len() {
            self.symbols.resize(index + 1, None);
        }
        *self.symbols[index].get_or_insert_with(|| self.program.symbol_named((self.speller.names)(id).as_bytes()))
    }
}
