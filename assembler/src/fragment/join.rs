//! Joins fragments into one program, in order: copies their bytes, and enters what their marks say.
//!
//! Only here do symbols get their names, and is inline assembly parsed.

use lathe_source::{Diagnostics, Span};
use object::elf;

use super::{Event, Fragment, Mark};
use crate::Options;
use crate::encoder::Mode;
use crate::expression::Expression;
use crate::items::{self, Cfi, Item, Modifier, SymbolId, Target, TextPart};
use crate::parser::{self, ParserState};
use crate::printer::{self, Speller};
use crate::program::{Binding, Field, LineRow, Program, SectionHeader, SourceFile, StretchKind, SymbolIndex};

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
        let pieces = 1 + fragment.appended as usize;
        joiner.add_fragment(fragment);
        joiner.speller.piece += pieces;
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
