//! Writes `.eh_frame`: a description (FDE) of each function's frame, after the common record (CIE)
//! that it builds on. The Linux Standard Base gives the format. `.debug_frame` is its plainer ancestor
//! (DWARF 6.4.1), with absolute addresses and no augmentation.

use gimli::constants as dwarf;
use gimli::leb128::write::Leb128;
use lathe_source::Span;
use object::elf;

use super::{Base, Emitter, Output, OutputSection, Relocation};
use crate::program::{
    DATA_ALIGNMENT, Field, FieldKind, Frame, Pointer, RETURN_ADDRESS, SectionHeader, SectionIndex, SlotUse,
};

const STACK_POINTER: u8 = 7;
const VERSION: u8 = 1;
const CODE_ALIGNMENT: u8 = 1;
/// What holds just after a `call`.
const ENTRY_RULES: [u8; 5] = [dwarf::DW_CFA_def_cfa.0, STACK_POINTER, 8, dwarf::DW_CFA_offset.0 | RETURN_ADDRESS, 1];

/// What frames must agree on to share a common record.
#[derive(Clone, Copy, PartialEq)]
struct Common {
    personality: Option<Pointer>,
    handler_encoding: Option<gimli::DwEhPe>,
    is_signal_handler: bool,
    is_simple: bool,
    return_column: u8,
}

impl Emitter<'_> {
    pub(super) fn frames(&mut self, index: SectionIndex) -> OutputSection {
        if self.program.frames.only_for_debuggers {
            return self.debug_frames(index);
        }
        let mut output = Output::new(index, SectionHeader::usual(b".eh_frame"), 8);
        let mut written: Vec<(Common, usize)> = Vec::new();
        let frames = &self.program.frames.finished;
        for (number, frame) in frames.iter().enumerate() {
            let common = Common {
                personality: frame.personality,
                handler_encoding: frame.handler_table.map(|pointer| pointer.encoding),
                is_signal_handler: frame.is_signal_handler,
                is_simple: frame.is_simple,
                return_column: frame.return_column,
            };
            let common_start = match written.iter().find(|(other, _)| *other == common) {
                Some(&(_, start)) => start,
                None => written.push_mut((common, self.common_record(&mut output, common, frame.span))).1,
            };
            let start = self.description(&mut output, frame, common_start);
            // A linker that only concatenates must not leave a gap, which would read as the end.
            end_record(&mut output.section.bytes, start, if number + 1 == frames.len() { 8 } else { 4 });
        }
        output.section.size = output.section.bytes.len() as u64;
        output.section
    }

    fn debug_frames(&self, index: SectionIndex) -> OutputSection {
        let mut section = Output::new(index, SectionHeader::usual(b".debug_frame"), 8).section;
        let commons = [&ENTRY_RULES[..], &[]].map(|rules| {
            let start = section.bytes.len();
            section.bytes.extend([0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, VERSION, 0, CODE_ALIGNMENT]);
            section.bytes.extend(Leb128::signed(DATA_ALIGNMENT).bytes().iter().chain(&[RETURN_ADDRESS]).chain(rules));
            end_record(&mut section.bytes, start, 8);
            start as i64
        });
        for frame in &self.program.frames.finished {
            let (function, start) = (self.layout.locate(frame.start), section.bytes.len());
            section.bytes.extend([0; 16]);
            section.bytes.extend((self.layout.locate(frame.end).address - function.address).to_le_bytes());
            let field = |at, kind, base, addend| Relocation {
                offset: start as u64 + at,
                kind,
                base: Base::Section(base),
                addend,
            };
            section.relocations.extend([
                field(4, elf::R_X86_64_32, index, commons[usize::from(frame.is_simple)]),
                field(8, elf::R_X86_64_64, function.section, function.address as i64),
            ]);
            self.rules(&mut section.bytes, frame);
            end_record(&mut section.bytes, start, 8);
        }
        section.size = section.bytes.len() as u64;
        section
    }

    /// Returns the record's offset.
    fn common_record(&mut self, output: &mut Output, common: Common, span: Span) -> usize {
        let bytes = &mut output.section.bytes;
        let start = bytes.len();
        bytes.extend([0; 8]);
        // Each letter after 'z' announces a field of the augmentation data.
        bytes.extend([VERSION, b'z']);
        bytes.extend(common.personality.map(|_| b'P'));
        bytes.extend(common.handler_encoding.map(|_| b'L'));
        bytes.push(b'R');
        bytes.extend(common.is_signal_handler.then_some(b'S'));
        bytes.extend([0, CODE_ALIGNMENT]);
        bytes.extend(Leb128::signed(DATA_ALIGNMENT).bytes());
        let personality_size = common.personality.map_or(0, |pointer| 1 + pointer.size());
        bytes.extend([common.return_column, personality_size + u8::from(common.handler_encoding.is_some()) + 1]);
        if let Some(pointer) = common.personality {
            bytes.push(pointer.encoding.0);
            self.pointer(output, pointer, span);
        }
        let bytes = &mut output.section.bytes;
        bytes.extend(common.handler_encoding.map(|encoding| encoding.0));
        bytes.push(dwarf::DW_EH_PE_pcrel.0 | dwarf::DW_EH_PE_sdata4.0);
        if !common.is_simple {
            bytes.extend(ENTRY_RULES);
        }
        end_record(bytes, start, 4);
        start
    }

    /// Returns the record's offset.
    fn description(&mut self, output: &mut Output, frame: &Frame, common_start: usize) -> usize {
        let function = self.layout.locate(frame.start);
        let size = self.layout.locate(frame.end).address - function.address;
        let start = output.section.bytes.len();
        for word in [0, (start + 4 - common_start) as u32, 0, size as u32] {
            output.section.bytes.extend(word.to_le_bytes());
        }
        output.section.relocations.push(Relocation {
            offset: start as u64 + 8,
            kind: elf::R_X86_64_PC32,
            base: Base::Section(function.section),
            addend: function.address as i64,
        });
        output.section.bytes.push(frame.handler_table.map_or(0, Pointer::size));
        if let Some(pointer) = frame.handler_table {
            self.pointer(output, pointer, frame.span);
        }
        self.rules(&mut output.section.bytes, frame);
        start
    }

    fn rules(&self, bytes: &mut Vec<u8>, frame: &Frame) {
        let frames = &self.program.frames;
        let mut address = self.layout.locate(frame.start).address;
        for step in &frames.steps[frame.steps.clone()] {
            let next = self.layout.locate(step.position).address;
            let distance = next - std::mem::replace(&mut address, next);
            let [a, b, c, d] = (distance as u32).to_le_bytes();
            match distance {
                0 => {}
                1..0x40 => bytes.push(dwarf::DW_CFA_advance_loc.0 | a),
                0x40..0x100 => bytes.extend([dwarf::DW_CFA_advance_loc1.0, a]),
                0x100..0x1_0000 => bytes.extend([dwarf::DW_CFA_advance_loc2.0, a, b]),
                _ => bytes.extend([dwarf::DW_CFA_advance_loc4.0, a, b, c, d]),
            }
            bytes.extend_from_slice(&frames.rules[step.rule.start as usize..step.rule.end as usize]);
        }
    }

    fn pointer(&mut self, output: &mut Output, pointer: Pointer, span: Span) {
        let (offset, size) = (output.section.bytes.len(), pointer.size());
        output.section.bytes.resize(offset + usize::from(size), 0);
        let kind = match pointer.encoding.application() {
            dwarf::DW_EH_PE_pcrel => FieldKind::RipRelative { to_end: 0, slot_use: SlotUse::Fixed },
            _ => FieldKind::Plain,
        };
        self.fill(output, Field { offset: offset as u64, size, kind }, pointer.target, span);
    }
}

/// Pads the record that begins at `start` with no-ops, and fills in its length.
fn end_record(bytes: &mut Vec<u8>, start: usize, alignment: usize) {
    bytes.resize(bytes.len().next_multiple_of(alignment), dwarf::DW_CFA_nop.0);
    let length = (bytes.len() - start - 4) as u32;
    bytes[start..start + 4].copy_from_slice(&length.to_le_bytes());
}
