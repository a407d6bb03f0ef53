//! Reads operands, and makes constants.

use lathe_ir::{BinaryOp, Inst};

use super::*;
use crate::constants::Constant;
use crate::outline::Global;
use crate::scanner::shown;
use crate::types::{Scalar, container};

impl Operand {
    pub(super) fn new(ty: Type, value: Value) -> Operand {
        Operand { ty, parts: smallvec::smallvec![value] }
    }

    pub(super) fn void() -> Operand {
        Operand { ty: Type::Void, parts: Parts::new() }
    }

    pub(super) fn retyped(&self, ty: Type) -> Operand {
        Operand { ty, parts: self.parts.clone() }
    }

    pub(super) fn joined(ty: Type, members: impl IntoIterator<Item = Operand>) -> Operand {
        Operand { ty, parts: members.into_iter().flat_map(|member| member.parts).collect() }
    }

    /// The reverse of [`Operand::joined`].
    pub(super) fn split(&self, types: impl IntoIterator<Item = Type>) -> Vec<Operand> {
        let mut parts = self.parts.iter().copied();
        types.into_iter().map(|ty| Operand { parts: parts.by_ref().take(ty.parts().len()).collect(), ty }).collect()
    }

    pub(super) fn pair(first: Operand, second: Operand) -> Operand {
        let ty = Type::record(vec![first.ty.clone(), second.ty.clone()], false).unwrap_or(Type::Void);
        Operand::joined(ty, [first, second])
    }
}

impl<'a> Translator<'a, '_> {
    pub(super) fn define(&mut self, place: &mut Scanner, name: &'a [u8], value: Operand) -> Parsed<()> {
        match self.values.insert(name, value) {
            Some(_) => place.error(format!("'%{}' is defined twice", shown(name))),
            None => Ok(()),
        }
    }

    pub(super) fn value_type(&self, scanner: &mut Scanner<'a>) -> Parsed<Type> {
        let (mut start, ty) = (*scanner, self.outline.types.read(scanner)?);
        if ty.can_be_value() { Ok(ty) } else { start.unsupported("a value with so many elements") }
    }

    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let mut scanner = self.scanner;
        let ty = self.value_type(&mut scanner);
        self.scanner = scanner;
        ty
    }

    /// type value
    pub(super) fn operand(&mut self) -> Parsed<Operand> {
        self.ty().and_then(|ty| self.value(&ty))
    }

    pub(super) fn operand_that(&mut self, suits: impl FnOnce(&Type) -> bool) -> Parsed<Operand> {
        let (mut start, operand) = (self.scanner, self.operand()?);
        if suits(&operand.ty) { Ok(operand) } else { start.error("the operand has the wrong type") }
    }

    pub(super) fn operand_of(&mut self, wanted: &Type) -> Parsed<Operand> {
        self.operand_that(|ty| ty == wanted)
    }

    pub(super) fn integer(&mut self) -> Parsed<Operand> {
        self.operand_that(|ty| matches!(ty, Type::Scalar(Scalar::Int(_))))
    }

    pub(super) fn pointer(&mut self) -> Parsed<Value> {
        self.operand_of(&Type::POINTER).map(|pointer| pointer.parts[0])
    }

    /// LLVM's `undef` is some value, of which an operation may keep only a few bits. Zero is such a value.
    pub(super) fn value(&mut self, ty: &Type) -> Parsed<Operand> {
        if self.scanner.peek() != b'%' {
            let constant = self.outline.constant(&mut self.scanner, ty)?;
            return Ok(self.constant(ty, &constant));
        }
        let (mut start, name) = (self.scanner, self.scanner.name(b'%')?);
        match self.values.get(name) {
            Some(value) if value.ty == *ty => Ok(value.clone()),
            Some(_) => start.error(format!("'%{}' has another type", shown(name))),
            None => start.error(format!("'%{}' is not defined on the way here", shown(name))),
        }
    }

    /// For a value that is only passed on, where leaving it undefined saves a move. Spare bits must still be zero.
    pub(super) fn value_or_undefined(&mut self, ty: &Type) -> Parsed<Operand> {
        let is_whole = matches!(ty, Type::Scalar(scalar) if matches!(scalar.bits(), 8 | 16 | 32 | 64));
        if is_whole && (self.scanner.eat_word("undef") || self.scanner.eat_word("poison")) {
            return Ok(self.undefined(ty));
        }
        self.value(ty)
    }

    pub(super) fn undefined(&mut self, ty: &Type) -> Operand {
        Operand { ty: ty.clone(), parts: ty.parts().into_iter().map(|ty| self.builder.undefined(ty)).collect() }
    }

    fn constant(&mut self, ty: &Type, constant: &Constant) -> Operand {
        match (constant, ty) {
            (Constant::Bits(words), &Type::Scalar(scalar)) => self.bit_pattern(scalar, words),
            (&Constant::Address { plus, minus, offset }, _) => {
                let mut address = self.address_of(plus, offset);
                if let Some(minus) = minus {
                    let origin = self.address_of(minus, 0);
                    address = self.builder.binary(BinaryOp::Sub, address, origin);
                }
                self.resize(&Operand::new(Type::POINTER, address), ty.bits(), false)
            }
            (Constant::Elements(elements), &Type::Vector(vector)) => {
                let lanes = Vec::from_iter(elements.iter().map(|lane| self.constant(&Type::Scalar(vector.lane), lane)));
                self.vector_of(vector.lane, &lanes)
            }
            (Constant::Elements(elements), Type::Aggregate(aggregate)) => {
                let members = aggregate.fields().zip(elements).map(|(field, it)| self.constant(&field.ty, it));
                Operand::joined(ty.clone(), members)
            }
            (Constant::Bytes(bytes), _) => {
                let parts = bytes.iter().map(|&byte| self.builder.int(ir::Type::I8, byte.into())).collect();
                Operand { ty: ty.clone(), parts }
            }
            _ => {
                let zero =
                    |ty: ir::Type| if ty.is_integer() { self.builder.int(ty, 0) } else { self.builder.float(ty, 0) };
                Operand { ty: ty.clone(), parts: ty.parts().into_iter().map(zero).collect() }
            }
        }
    }

    fn address_of(&mut self, global: Global, offset: i64) -> Value {
        let address = match global.binding.is_thread_local {
            true => {
                let model = self.outline.thread_model(global);
                self.builder.emit(Inst::ThreadLocal { symbol: global.symbol, model }, ir::Type::POINTER)
            }
            false => self.builder.symbol(global.symbol, self.outline.reach(global)),
        };
        self.builder.offset(address, offset)
    }

    /// Missing words are zero.
    pub(super) fn bit_pattern(&mut self, scalar: Scalar, words: &[u64]) -> Operand {
        let word = |index: u32| {
            let kept = scalar.bits().saturating_sub(64 * index).min(64);
            words.get(index as usize).map_or(0, |word| word & u64::MAX.unbounded_shr(64 - kept))
        };
        let (ty, low) = (Type::Scalar(scalar), u128::from(word(1)) << 64 | u128::from(word(0)));
        match scalar {
            Scalar::Float(float) => Operand::new(ty, self.builder.float(float, low)),
            Scalar::Int(bits @ ..=64) => Operand::new(ty, self.builder.int(container(bits), low as i64)),
            Scalar::Int(..=128) => Operand::new(ty, self.builder.wide_int(low as i128)),
            Scalar::Int(bits) => {
                let parts = (0..bits.div_ceil(64)).map(|at| self.builder.int(ir::Type::I64, word(at) as i64)).collect();
                Operand { ty, parts }
            }
        }
    }

    /// An integer, or a vector with that in each lane.
    pub(super) fn number(&mut self, ty: &Type, number: i64) -> Operand {
        let mut words: SmallVec<[u64; 2]> =
            smallvec::smallvec![(number >> 63) as u64; ty.lane_bits().div_ceil(64) as usize];
        words.iter_mut().take(1).for_each(|word| *word = number as u64);
        self.repeated_pattern(ty, &words)
    }

    /// The value of `ty` whose highest bit alone is set, in each lane.
    pub(super) fn sign_bit(&mut self, ty: &Type) -> Operand {
        let highest = ty.lane_bits() - 1;
        let words = Vec::from_iter((0..=highest / 64).map(|at| u64::from(at == highest / 64) << (highest % 64)));
        self.repeated_pattern(ty, &words)
    }

    pub(super) fn repeated_pattern(&mut self, ty: &Type, words: &[u64]) -> Operand {
        let Some(scalar) = ty.lane() else { return self.undefined(ty) };
        let lane = self.bit_pattern(scalar, words);
        if let Type::Vector(vector) = ty { self.vector_of(scalar, &vec![lane; vector.count as usize]) } else { lane }
    }

    /// The value of a constant integer, read as unsigned, if it is small.
    pub(super) fn known(&self, operand: &Operand) -> Option<u64> {
        let (&first, rest) = operand.parts.split_first()?;
        let number = self.builder.function.as_int(first)?;
        let is_small = rest.iter().all(|&limb| self.builder.function.as_int(limb) == Some(0));
        let ty = self.builder.ty(first);
        (is_small && (ty != ir::Type::I128 || number >= 0)).then(|| ty.zero_extend(number))
    }
}
