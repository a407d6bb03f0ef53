//! Fills in one open field, or leaves the linker a relocation for it (ABI 4.4).

use lathe_source::Span;
use object::elf;

use super::{Base, Emitter, Output, OutputSection, Relocation, Usage};
use crate::encoder::holds;
use crate::expression::{Expression, Place, Term, Value};
use crate::items::Modifier;
use crate::program::{Field, FieldKind, SlotUse, StatedRelocation, SymbolIndex};

/// Whether a field holds an address, or a distance from its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Absolute,
    Relative,
}

impl Emitter<'_> {
    /// `field` has its final offset.
    pub(super) fn fill(&mut self, output: &mut Output, field: Field, expression: Expression, span: Span) {
        let value = self.layout.evaluator(self.program).expression(expression);
        if let Err(problem) =
            value.map_err(str::to_owned).and_then(|value| self.fill_with(output, field, value, expression.modifier))
        {
            self.report(span, problem);
        }
    }

    pub(super) fn stated_relocation(&mut self, sections: &mut [OutputSection], stated: &StatedRelocation) {
        let [place, value] = [stated.place, stated.value].map(|it| self.layout.evaluator(self.program).expression(it));
        let place = place.ok().and_then(Value::as_place);
        let place = place.filter(|place| place.address <= sections[place.section.0 as usize].size);
        let (Some(place), Ok(Value { plus, minus: None, mut addend })) = (place, value) else {
            return self.report(stated.span, "'.reloc' needs a place in a section, and a symbol plus a number");
        };
        let base = match plus {
            None => Base::Zero,
            Some(Term { symbol, place: Some(target) }) if self.program.symbol(symbol).is_local() => {
                addend = addend.wrapping_add(target.address as i64);
                Base::Section(target.section)
            }
            Some(Term { symbol, .. }) => {
                self.note_usage(symbol, Usage::Used);
                Base::Symbol(symbol)
            }
        };
        let relocations = &mut sections[place.section.0 as usize].relocations;
        let at = relocations.partition_point(|other| other.offset <= place.address);
        relocations.insert(at, Relocation { offset: place.address, kind: stated.kind, base, addend });
    }

    pub(super) fn note_usage(&mut self, symbol: SymbolIndex, usage: Usage) {
        self.usage[symbol.0 as usize] = self.usage[symbol.0 as usize].max(usage);
    }

    fn fill_with(&mut self, output: &mut Output, field: Field, value: Value, modifier: Modifier) -> Result<(), String> {
        let (measure, adjustment) = self.measure(output, field, value)?;
        let mut addend = value.addend.wrapping_add(adjustment);
        let base = match value.plus {
            None if measure == Measure::Absolute && modifier == Modifier::None => {
                return store(output, field, addend, measure);
            }
            None => Base::Zero,
            Some(term) if let Some(place) = self.place_for(term, addend, modifier) => {
                addend = addend.wrapping_add(place.address as i64);
                if measure == Measure::Relative && place.section == output.index {
                    return store(output, field, addend.wrapping_sub(field.offset as i64), measure);
                }
                Base::Section(place.section)
            }
            Some(Term { symbol, .. }) => {
                self.note_usage(symbol, if modifier.is_thread_local() { Usage::ThreadLocal } else { Usage::Used });
                Base::Symbol(symbol)
            }
        };
        let is_table = self.offset_table.is_some_and(|table| base == Base::Symbol(table));
        let kind = match (base, measure, field.size) {
            (_, Measure::Relative, 4) if is_table => Some(elf::R_X86_64_GOTPC32),
            (_, Measure::Relative, 8) if is_table => Some(elf::R_X86_64_GOTPC64),
            (Base::Symbol(_), _, 4)
                if field.kind == FieldKind::Branch && modifier == Modifier::None && addend == -4 =>
            {
                Some(elf::R_X86_64_PLT32)
            }
            (Base::Section(_), ..) => relocation_kind(field, measure, Modifier::None),
            _ if modifier == Modifier::GotPcRel && self.program.forbids_rewriting => {
                relocation_kind(Field { kind: FieldKind::Plain, ..field }, measure, modifier)
            }
            _ => relocation_kind(field, measure, modifier),
        };
        let kind = kind.ok_or_else(|| format!("no relocation fits this use of a symbol in {} bytes", field.size))?;
        output.section.relocations.push(Relocation { offset: field.offset, kind, base, addend });
        Ok(())
    }

    /// Also gives what to add to the value, since a relocation's distance counts from the field's start.
    #[inline]
    fn measure(&self, output: &Output, field: Field, value: Value) -> Result<(Measure, i64), String> {
        Ok(match (field.kind, value.minus) {
            (FieldKind::RipRelative { .. }, None) if value.plus.is_none() => (Measure::Absolute, 0),
            (FieldKind::RipRelative { to_end, .. }, None) => (Measure::Relative, -i64::from(to_end)),
            (FieldKind::Branch, None) => (Measure::Relative, -i64::from(field.size)),
            (_, None) => (Measure::Absolute, 0),
            // With `start` in this section, `end - start` is `end - here` plus a known distance.
            (FieldKind::Plain | FieldKind::SignExtended, Some(Term { place: Some(start), .. }))
                if start.section == output.index =>
            {
                (Measure::Relative, field.offset.wrapping_sub(start.address) as i64)
            }
            (_, Some(start)) => {
                let name = self.program.name_of(start.symbol);
                return Err(format!(
                    "'{name}' cannot be subtracted: it is not defined in this section, or in the other operand's"
                ));
            }
        })
    }

    /// The symbol's place, if that says as much as the symbol would.
    #[inline]
    fn place_for(&self, Term { symbol, place }: Term, addend: i64, modifier: Modifier) -> Option<Place> {
        let record = self.program.symbol(symbol);
        let by_address = matches!(modifier, Modifier::None | Modifier::Plt) && record.kind != elf::STT_GNU_IFUNC;
        // In a section of merged constants the linker must know which one is meant, even if its label has no name.
        let is_ambiguous = |section| {
            addend != 0 && !record.is_section && self.program.section(section).header.flags.contains(elf::SHF_MERGE)
        };
        place.filter(|place| record.is_local() && by_address && !is_ambiguous(place.section))
    }
}

fn store(output: &mut Output, field: Field, value: i64, measure: Measure) -> Result<(), String> {
    // A 16-bit branch wraps within its segment.
    let wraps = field.kind == FieldKind::Branch && field.size == 2;
    let is_signed = !wraps && (measure == Measure::Relative || field.kind != FieldKind::Plain);
    if !holds(value, field.size, if is_signed { 8 } else { field.size }) {
        let what = if field.kind == FieldKind::Branch { "the distance to the target" } else { "the value" };
        return Err(format!("{what}, {value}, does not fit in {} bits", 8 * field.size));
    }
    let size = usize::from(field.size);
    output.section.bytes[field.offset as usize..][..size].copy_from_slice(&value.to_le_bytes()[..size]);
    Ok(())
}

fn relocation_kind(field: Field, measure: Measure, modifier: Modifier) -> Option<elf::RelocationType> {
    use Measure::{Absolute, Relative};
    Some(match (modifier, measure, field.size) {
        (Modifier::None, Absolute, 8) => elf::R_X86_64_64,
        (Modifier::None, Absolute, 4) if field.kind == FieldKind::SignExtended => elf::R_X86_64_32S,
        (Modifier::None, Absolute, 4) => elf::R_X86_64_32,
        (Modifier::None, Absolute, 2) => elf::R_X86_64_16,
        (Modifier::None, Absolute, 1) => elf::R_X86_64_8,
        (Modifier::None, Relative, 8) => elf::R_X86_64_PC64,
        (Modifier::None, Relative, 4) => elf::R_X86_64_PC32,
        (Modifier::None, Relative, 2) => elf::R_X86_64_PC16,
        (Modifier::None, Relative, 1) => elf::R_X86_64_PC8,
        (Modifier::Plt, _, 4) => elf::R_X86_64_PLT32,
        (Modifier::GotPcRel, _, 4) => match field.kind {
            FieldKind::RipRelative { slot_use: SlotUse::Rewritable, .. } => elf::R_X86_64_GOTPCRELX,
            FieldKind::RipRelative { slot_use: SlotUse::RewritableWithRex, .. } => elf::R_X86_64_REX_GOTPCRELX,
            _ => elf::R_X86_64_GOTPCREL,
        },
        (Modifier::GotPcRel, _, 8) => elf::R_X86_64_GOTPCREL64,
        (Modifier::Got, Absolute, 4) => elf::R_X86_64_GOT32,
        (Modifier::Got, Absolute, 8) => elf::R_X86_64_GOT64,
        (Modifier::GotPlt, Absolute, 8) => elf::R_X86_64_GOTPLT64,
        (Modifier::GotOff, Absolute, 8) => elf::R_X86_64_GOTOFF64,
        (Modifier::PltOff, Absolute, 8) => elf::R_X86_64_PLTOFF64,
        (Modifier::TpOff, Absolute, 4) => elf::R_X86_64_TPOFF32,
        (Modifier::TpOff, Absolute, 8) => elf::R_X86_64_TPOFF64,
        (Modifier::DtpOff, Absolute, 4) => elf::R_X86_64_DTPOFF32,
        (Modifier::DtpOff, Absolute, 8) => elf::R_X86_64_DTPOFF64,
        (Modifier::GotTpOff, Relative, 4) => elf::R_X86_64_GOTTPOFF,
        (Modifier::TlsGd, Relative, 4) => elf::R_X86_64_TLSGD,
        (Modifier::TlsLd, Relative, 4) => elf::R_X86_64_TLSLD,
        (Modifier::TlsDesc, Relative, 4) => elf::R_X86_64_GOTPC32_TLSDESC,
        (Modifier::TlsCall, Absolute, 0) => elf::R_X86_64_TLSDESC_CALL,
        (Modifier::Size, Absolute, 4) => elf::R_X86_64_SIZE32,
        (Modifier::Size, Absolute, 8) => elf::R_X86_64_SIZE64,
        _ => return None,
    })
}
