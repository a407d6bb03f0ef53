//! Loads, stores, addresses, the frame, and blocks of bytes.

use lathe_ir::{Access, BinaryOp, Inst};

use super::*;
use crate::constants::{ADDRESS_FLAGS, Walk};
use crate::types::{Field, Scalar};

/// The library is quicker at longer blocks.
const LONGEST_INLINE_BLOCK: u64 = 256;
/// Bytes that may overlap their target all go through registers at once.
const LONGEST_INLINE_MOVE: u64 = 64;

/// Whether each of a value's parts is simply its bytes in memory.
fn is_plain(ty: &Type) -> bool {
    match *ty {
        Type::Scalar(Scalar::Int(bits)) => matches!(bits, 8 | 16 | 32 | 64 | 128),
        Type::Vector(vector) => vector.is_packed(),
        _ => true,
    }
}

/// Covers `size` bytes with the widest integers that fit, and gives the offset and type of each.
fn pieces(size: u32) -> impl Iterator<Item = (u32, ir::Type)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let ty = ir::Type::integer(1 << (size - next).min(8).checked_ilog2()?)?;
        next += ty.bytes();
        Some((next - ty.bytes(), ty))
    })
}

impl Translator<'_, '_> {
    pub(super) fn load(&mut self, ty: &Type, address: Value, access: Access) -> Operand {
        let leaves = ty.leaves().into_iter().map(|Field { offset, ty }| {
            if is_plain(&ty) {
                let places = (offset as i32..).step_by(16).zip(ty.parts());
                return Operand {
                    parts: places.map(|(at, ty)| self.builder.load(ty, address, at, access)).collect(),
                    ty,
                };
            }
            let mut limbs = Parts::new();
            for (at, piece) in pieces(ty.bits().div_ceil(8)) {
                let piece = self.builder.load(piece, address, offset as i32 + at as i32, access);
                let piece = self.refit(piece, ir::Type::I64, false);
                match limbs.get_mut(at as usize / 8) {
                    Some(limb) => {
                        let piece = self.with_number(BinaryOp::ShiftLeft, piece, (at % 8 * 8).into());
                        *limb = self.builder.binary(BinaryOp::Or, *limb, piece);
                    }
                    None => limbs.push(piece),
                }
            }
            let bits = self.integer_of(&limbs, ty.bits());
            self.reinterpret(&bits, &ty)
        });
        Operand::joined(ty.clone(), leaves)
    }

    pub(super) fn store(&mut self, value: &Operand, address: Value, access: Access) {
        let leaves = value.ty.leaves();
        for (leaf, value) in leaves.iter().zip(value.split(leaves.iter().map(|leaf| leaf.ty.clone()))) {
            if is_plain(&leaf.ty) {
                let places = (leaf.offset as i32..).step_by(16).zip(value.parts);
                places.for_each(|(at, part)| self.builder.store(address, at, part, access));
                continue;
            }
            let limbs = self.limbs(&value);
            for (at, piece) in pieces(leaf.ty.bits().div_ceil(8)) {
                let piece = self.field(&limbs, 8 * at, Scalar::Int(piece.bits())).parts[0];
                self.builder.store(address, leaf.offset as i32 + at as i32, piece, access);
            }
        }
    }

    /// `atomic`? `volatile`? type `,` address ordering?
    pub(super) fn load_instruction(&mut self) -> Parsed<Operand> {
        let (is_atomic, volatile) = (self.scanner.eat_word("atomic"), self.scanner.eat_word("volatile"));
        let ty = self.ty()?;
        self.scanner.expect(b',')?;
        let address = self.pointer()?;
        if is_atomic {
            return self.atomic_load(&ty, address);
        }
        Ok(self.load(&ty, address, Access { volatile, ..Access::ANY }))
    }

    /// `atomic`? `volatile`? value `,` address ordering?
    pub(super) fn store_instruction(&mut self) -> Parsed<Operand> {
        let (is_atomic, volatile) = (self.scanner.eat_word("atomic"), self.scanner.eat_word("volatile"));
        let value = self.operand()?;
        self.scanner.expect(b',')?;
        let address = self.pointer()?;
        if is_atomic {
            self.atomic_store(&value, address)?;
        } else {
            self.store(&value, address, Access { volatile, ..Access::ANY });
        }
        Ok(Operand::void())
    }

    /// flags type `,` address (`,` index)*. The address or any index may be a vector.
    pub(super) fn element_address(&mut self) -> Parsed<Operand> {
        let stays_within = self.scanner.flags(&ADDRESS_FLAGS, "inbounds");
        let mut walk = Walk::new(self.outline.types.read(&mut self.scanner)?);
        self.scanner.expect(b',')?;
        let mut address = self.operand_that(|ty| ty.lane() == Some(Scalar::Int(64)))?;
        while self.scanner.has_more_operands() {
            let (mut start, index) = (self.scanner, self.operand_that(Type::is_integral)?);
            let mut index = self.resize(&index, 64, true);
            let known = self.known(&index).filter(|_| index.ty == Type::POINTER).map(|index| index as i64);
            let Some(step) = walk.step(known) else { return start.error("the type has no such element") };
            index = match known {
                Some(known) => self.number(&index.ty, step.offset.wrapping_add(known.wrapping_mul(step.stride))),
                None if step.stride == 1 => index,
                None => self.binary_with(BinaryOp::Mul, &index, step.stride),
            };
            address = match (&address.ty, &index.ty) {
                (Type::Scalar(_), Type::Scalar(_)) => {
                    let op = if stays_within { BinaryOp::PtrAdd } else { BinaryOp::Add };
                    Operand::new(Type::POINTER, self.builder.binary(op, address.parts[0], index.parts[0]))
                }
                (Type::Vector(one), Type::Vector(other)) if one != other => return start.error("the lengths differ"),
                (&Type::Vector(vector), _) | (_, &Type::Vector(vector)) => {
                    let [address, index] = [address, index].map(|it| match it.ty {
                        Type::Vector(_) => it,
                        _ => self.vector_of(vector.lane, &vec![it; vector.count as usize]),
                    });
                    self.binary(BinaryOp::Add, &address, &index)
                }
                _ => address,
            };
        }
        Ok(address)
    }

    /// type (`,` count)? (`,` `align` number)?
    pub(super) fn allocate(&mut self) -> Parsed<Operand> {
        let ty = self.outline.types.read(&mut self.scanner)?;
        let count = if self.scanner.has_more_operands() { self.integer()? } else { self.number(&Type::POINTER, 1) };
        let (mut after, mut align) = (self.scanner, ty.align() as u32);
        if after.eat(b',') && after.eat_word("align") {
            align = alignment(&mut after)?;
            self.scanner = after;
        }
        let size = self.known(&count).and_then(|count| u32::try_from(count.checked_mul(ty.size())?).ok());
        let address = match size.filter(|_| self.flow.is_in_entry()) {
            Some(size) => self.builder.slot(size, align, self.builder.span),
            None => {
                let count = self.resize(&count, 64, false).parts[0];
                let size = self.with_number(BinaryOp::Mul, count, ty.size() as i64);
                self.builder.emit(Inst::Allocate { size, align }, ir::Type::POINTER)
            }
        };
        Ok(Operand::new(Type::POINTER, address))
    }

    /// `memcpy`, `memmove` or `memset`, whose `source` is a byte.
    pub(super) fn block_operation(&mut self, name: &str, to: Value, source: &Operand, size: &Operand, volatile: bool) {
        let (from, access) = (source.parts[0], Access { volatile, ..Access::ANY });
        match (name, self.known(size).filter(|&size| size <= LONGEST_INLINE_BLOCK)) {
            (_, Some(0)) => {}
            ("memcpy", Some(size)) => {
                _ = self.builder.emit(Inst::Copy { to, from, size: size as u32, volatile }, ir::Type::Void)
            }
            ("memset", Some(size)) if let Some(byte) = self.known(source) => {
                self.builder.emit(Inst::Fill { to, byte: byte as u8, size: size as u32, volatile }, ir::Type::Void);
            }
            ("memmove", Some(size @ ..=LONGEST_INLINE_MOVE)) => {
                let loads =
                    pieces(size as u32).map(|(at, ty)| (at as i32, self.builder.load(ty, from, at as i32, access)));
                Vec::from_iter(loads).into_iter().for_each(|(at, value)| self.builder.store(to, at, value, access));
            }
            _ => {
                let (source, size) = (self.promoted(source, false), self.resize(size, 64, false).parts[0]);
                self.call_library(name, &[to, source, size], ir::Type::POINTER);
            }
        }
    }
}
