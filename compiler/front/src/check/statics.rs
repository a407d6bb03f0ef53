//! Objects with static storage: the bytes that an initialiser comes to, and the constants that are read from them.

use std::collections::BTreeMap;

use lathe_ir::{self as ir, Relocation, SymbolId};
use lathe_source::Span;

use super::addresses::StaticAddress;
use crate::attributes::Flag;
use crate::globals::{GlobalId, GlobalKind, Linkage, State};
use crate::parse::{Parsed, Parser};
use crate::real::Real;
use crate::tree::{ExpressionId, ExpressionKind, Initialization, InitializationAction};
use crate::types::{BitField, Type};

/// How far into an object an initialiser may put something other than zero.
const LONGEST_IMAGE: u64 = 1 << 29;
/// Later initialisers can read a constant object of up to this size.
const LARGEST_READABLE_CONSTANT: u64 = 1024;

/// The first bytes of an object; the rest are zero.
#[derive(Default)]
pub(crate) struct Image {
    bytes: Vec<u8>,
    relocations: BTreeMap<u64, Relocation>,
    /// A flexible array member can make an object longer than its type.
    pub least_size: u64,
}

impl Image {
    pub(crate) fn pointer_to(symbol: SymbolId) -> Image {
        let relocation = Relocation { offset: 0, size: 8, symbol, minus: None, addend: 0 };
        Image { bytes: vec![0; 8], relocations: BTreeMap::from([(0, relocation)]), least_size: 0 }
    }

    fn erase(&mut self, offset: u64, size: u64) {
        let end = (offset + size).min(self.bytes.len() as u64);
        if offset < end {
            self.bytes[offset as usize..end as usize].fill(0);
            self.relocations.extract_if(offset..end, |_, _| true).for_each(drop);
        }
    }

    /// The bytes from `offset`, which are added if they lie past the end. `None` if that is too far.
    fn room(&mut self, offset: u64, size: usize) -> Option<&mut [u8]> {
        let end = Some(offset + size as u64).filter(|&end| end <= LONGEST_IMAGE)? as usize;
        if end > self.bytes.len() {
            self.bytes.resize(end, 0);
        }
        Some(&mut self.bytes[offset as usize..end])
    }

    #[inline]
    fn put(&mut self, offset: u64, bytes: &[u8]) -> Option<()> {
        self.erase(offset, bytes.len() as u64);
        if bytes.iter().any(|&byte| byte != 0) {
            self.room(offset, bytes.len())?.copy_from_slice(bytes);
        }
        Some(())
    }

    fn put_bits(&mut self, offset: u64, bits: BitField, value: u128) -> Option<()> {
        let mask = (u128::MAX >> (128 - bits.width)) << bits.shift;
        let changes = mask.to_le_bytes().into_iter().zip((value << bits.shift).to_le_bytes());
        for (byte, (mask, value)) in self.room(offset, usize::from(bits.unit_size))?.iter_mut().zip(changes) {
            *byte = *byte & !mask | value & mask;
        }
        Some(())
    }

    fn put_relocation(&mut self, relocation: Relocation) -> Option<()> {
        self.erase(relocation.offset, u64::from(relocation.size));
        self.room(relocation.offset, usize::from(relocation.size))?;
        self.relocations.insert(relocation.offset, relocation);
        Some(())
    }

    /// Replaces `size` bytes at `offset` by an excerpt that starts at zero.
    fn put_excerpt(&mut self, offset: u64, size: u64, excerpt: Excerpt) -> Option<()> {
        self.erase(offset, size);
        self.put(offset, &excerpt.bytes)?;
        let mut moved = excerpt.relocations.into_iter().map(|each| Relocation { offset: offset + each.offset, ..each });
        moved.try_for_each(|relocation| self.put_relocation(relocation))
    }
}

/// A run of an object's bytes, without its last zeros perhaps, and the relocations in it.
struct Excerpt {
    bytes: Vec<u8>,
    relocations: Vec<Relocation>,
}

impl Excerpt {
    fn new<'a>(bytes: &[u8], relocations: impl Iterator<Item = &'a Relocation>, from: u64, size: u64) -> Excerpt {
        let rest = bytes.get(from as usize..).unwrap_or_default();
        let inside = relocations.filter(|each| (from..from + size).contains(&each.offset));
        Excerpt {
            bytes: rest[..rest.len().min(size as usize)].to_vec(),
            relocations: inside.map(|each| Relocation { offset: each.offset - from, ..*each }).collect(),
        }
    }
}

impl Parser<'_> {
    /// A part of a string, a compound literal or a small constant object.
    fn excerpt(&self, source: GlobalId, from: u64, size: u64) -> Option<Excerpt> {
        let global = &self.globals[source];
        if from.checked_add(size)? > self.types.size(global.ty) {
            return None;
        }
        match global.kind {
            GlobalKind::String { bytes, .. } => Some(Excerpt::new(&self.globals.strings[bytes], [].iter(), from, size)),
            _ => global.image.as_ref().map(|data| Excerpt::new(&data.bytes, data.relocations.iter(), from, size)),
        }
    }

    fn constant_content(&self, object: ExpressionId) -> Option<Excerpt> {
        self.content_at(object, self.types.size(self.tree[object].ty)).filter(|_| self.bit_field(object).is_none())
    }

    fn content_at(&self, object: ExpressionId, size: u64) -> Option<Excerpt> {
        let address = self.static_place(object)?;
        self.excerpt(address.base?, u64::try_from(address.offset).ok()?, size)
    }

    /// The number that a constant object holds. Like gcc, an initialiser may use one.
    pub(super) fn read_constant(&mut self, object: ExpressionId) -> Option<ExpressionId> {
        let (ty, span) = (self.type_of(object), self.tree[object].span);
        if let ExpressionKind::Local(local) = self.tree[object].kind {
            return self.tree.locals[local].constant;
        }
        if !self.is_lvalue(object) || !self.types.is_scalar(ty) || self.types.complex_part(ty).is_some() {
            return None;
        }
        let field = self.bit_field(object);
        let size = field.map_or(self.types.size(ty), |field| u64::from(field.unit_size));
        let content = self.content_at(object, size).filter(|content| content.relocations.is_empty())?;
        let mut bits = content.bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
        if let Some(BitField { shift, width, .. }) = field {
            let (top, spare) = (bits << (128 - shift - width), 128 - width);
            bits = if self.types.is_signed(ty) { (top as i128 >> spare) as u128 } else { top >> spare };
        }
        Some(match self.types.as_real(ty) {
            Some(kind) => self.real(Real { format: kind.format(), bits }, ty, span),
            None => self.integer(bits as i128, ty, span),
        })
    }

    /// Carries out one step of an initialiser at compile time.
    #[inline]
    pub(crate) fn write(&mut self, image: &mut Image, step: Initialization, span: Span) -> Parsed<()> {
        let Initialization { offset, action } = step;
        let written = match action {
            InitializationAction::Store { value, bits, .. } => return self.write_value(image, offset, bits, value),
            InitializationAction::Zero { size } => {
                image.erase(offset, size);
                Some(())
            }
            InitializationAction::CopyConstant { source, size } => {
                self.excerpt(source, 0, size).and_then(|excerpt| image.put_excerpt(offset, size, excerpt))
            }
            InitializationAction::Repeat { from, size } => {
                let relocations = image.relocations.range(from..from + size).map(|(_, relocation)| relocation);
                image.put_excerpt(offset, size, Excerpt::new(&image.bytes, relocations, from, size))
            }
        };
        written.map_or_else(|| self.image_too_long(span), Ok)
    }

    fn write_value(
        &mut self,
        image: &mut Image,
        offset: u64,
        bits: Option<BitField>,
        value: ExpressionId,
    ) -> Parsed<()> {
        let (size, span) = (self.types.size(self.tree[value].ty), self.tree[value].span);
        let number =
            self.folded_integer(value).map(|number| number as u128).or_else(|| Some(self.folded_real(value)?.bits));
        let written = match (number, bits) {
            (Some(number), None) => image.put(offset, &number.to_le_bytes()[..size as usize]),
            (Some(number), Some(bits)) => image.put_bits(offset, bits, number),
            (None, Some(_)) => return self.not_constant(span),
            (None, None) => return self.write_other_than_number(image, offset, value),
        };
        written.map_or_else(|| self.image_too_long(span), Ok)
    }

    fn write_other_than_number(&mut self, image: &mut Image, offset: u64, mut value: ExpressionId) -> Parsed<()> {
        let (size, span) = (self.types.size(self.tree[value].ty), self.tree[value].span);
        if let Some([real, imaginary]) = self.folded_complex(value) {
            self.write_value(image, offset, None, real)?;
            return self.write_value(image, offset + size / 2, None, imaginary);
        }
        let is_label = |id: GlobalId| self.globals[id].kind == GlobalKind::Unnamed && self.globals[id].ty == Type::VOID;
        let written = match self.static_address(value) {
            Some(StaticAddress { base: None, offset: number, .. }) => {
                image.put(offset, &number.to_le_bytes()[..size.min(8) as usize])
            }
            Some(StaticAddress { base: Some(base), minus, offset: addend })
                if size <= 8 && minus.is_none_or(|minus| is_label(minus) && is_label(base)) =>
            {
                let (symbol, minus) = (self.globals.symbol(base), minus.map(|minus| self.globals.symbol(minus)));
                image.put_relocation(Relocation { offset, size: size as u8, symbol, minus, addend })
            }
            _ => {
                while let ExpressionKind::Convert(operand) = self.tree[value].kind
                    && self.keeps_representation(self.type_of(operand), self.type_of(value))
                {
                    value = operand;
                }
                if let ExpressionKind::CompoundLiteral { initializer, .. } = self.tree[value].kind {
                    return (0..initializer.count()).try_for_each(|position| {
                        let step = self.tree.initializations[initializer][position];
                        self.write(image, Initialization { offset: offset + step.offset, ..step }, span)
                    });
                }
                let Some(content) = self.constant_content(value) else { return self.not_constant(span) };
                image.put_excerpt(offset, size, content)
            }
        };
        written.map_or_else(|| self.image_too_long(span), Ok)
    }

    fn keeps_representation(&self, from: Type, to: Type) -> bool {
        from == to
            || (self.types.is_pointer(from) && self.types.is_pointer(to))
            || (self.types.is_vector(from) && self.types.is_vector(to))
    }

    fn not_constant(&mut self, span: Span) -> Parsed<()> {
        self.error(span, "the initialiser of a static object must be constant")
    }

    fn image_too_long(&mut self, span: Span) -> Parsed<()> {
        self.error(span, format!("only the first {} MiB of an object can be initialised", LONGEST_IMAGE >> 20))
    }

    /// Emits or parks a static object.
    pub(crate) fn define_object(&mut self, id: GlobalId, image: Image) {
        let global = &self.globals[id];
        let (ty, attributes) = (global.ty, global.attributes);
        let element = self.types.innermost_element(ty);
        let is_constant = element.is_const() && !element.is_volatile() && !global.is_weak();
        let wants_common = attributes.has(Flag::Common) || (self.options.common && !attributes.has(Flag::NoCommon));
        let may_be_common =
            global.state == State::Tentative && global.linkage == Linkage::External && !global.is_weak();
        let storage = match global.thread_local {
            true => ir::Storage::ThreadLocal,
            false if wants_common && may_be_common && attributes.section.is_none() => ir::Storage::Common,
            false if is_constant => ir::Storage::Constant,
            false => ir::Storage::Writable,
        };
        let size = self.types.size(ty).max(image.least_size);
        // ABI 3.1.2 aligns arrays of 16 bytes or more to 16, but objects in a named section must lie end to end.
        let is_large_array = size >= 16 && element != ty && attributes.section.is_none();
        let natural = self.types.align(ty).max(if is_large_array { 16 } else { 1 });
        let data = ir::Data {
            symbol: self.globals.symbol(id),
            storage,
            section: attributes.section.map(|name| self.text(name).into()),
            size,
            align: attributes
                .alignment()
                .map_or(natural, |asked| if attributes.section.is_some() { asked } else { asked.max(natural) }),
            bytes: image.bytes,
            relocations: image.relocations.into_values().collect(),
        };
        let is_readable = is_constant && (size <= LARGEST_READABLE_CONSTANT || attributes.has(Flag::Constexpr));
        if global.kind == GlobalKind::Unnamed || is_readable {
            self.globals[id].image = Some(Box::new(data.clone()));
        }
        self.globals.define_data(id, data);
    }
}
