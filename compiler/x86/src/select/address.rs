//! Matches sums against x86's addressing mode: base + index * scale + displacement.

use lathe_assembler::items::Modifier;
use lathe_ir::{BinaryOp, Reach};

use super::*;

/// A sum, before any of its terms has been asked for.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub base: Option<Value>,
    pub index: Option<Value>,
    pub scale: u8,
    pub displacement: i32,
}

/// Larger displacements could overflow once a frame offset or a copy's offset is added.
const MOST_DISPLACEMENT: i64 = 1 << 30;

impl Selector<'_> {
    /// The address `value + offset`.
    pub(super) fn address(&mut self, value: Value, offset: i32) -> Address {
        if i64::from(offset).abs() > MOST_DISPLACEMENT {
            let base = self.source(value);
            return Address::based(self.combine(op(Mnemonic::Add, 8), base, Operand::Immediate(offset)), 0);
        }
        let terms = self.terms(value, offset, false);
        self.address_of_terms(terms)
    }

    /// Splits `value` into terms. With `is_root`, its own addition is always taken apart.
    pub(super) fn terms(&self, value: Value, displacement: i32, is_root: bool) -> Terms {
        let mut terms = Terms { base: None, index: None, scale: 1, displacement };
        let mut base = self.without_constant(value, 1, is_root, &mut terms.displacement);
        if let ir::Inst::Binary { op: BinaryOp::Add | BinaryOp::PtrAdd, left, right, .. } = self.function.inst(base)
            && self.function.as_int(right).is_none()
            && (is_root && base == value || self.is_worth_absorbing(base))
        {
            let (left, right) = if self.scaled(left).is_some() || self.function.is_constant(right) {
                (right, left)
            } else {
                (left, right)
            };
            base = self.without_constant(left, 1, false, &mut terms.displacement);
            let right = self.without_constant(right, 1, false, &mut terms.displacement);
            let (index, scale) = self.scaled(right).unwrap_or((right, 1));
            terms.index = Some(self.without_constant(index, scale, false, &mut terms.displacement));
            terms.scale = scale;
        }
        terms.base = Some(base);
        terms
    }

    /// Absorbing a sum of two registers keeps both alive, which pays only close to where it is made.
    fn is_worth_absorbing(&self, value: Value) -> bool {
        let state = &self.values[value];
        let same_loop = || self.profile.is_some_and(|it| it.loops.around(state.block) == it.loops.around(self.block));
        !state.feeds_phi && (state.block == self.block && state.uses <= 4 || state.uses <= 2 && same_loop())
    }

    /// Moves constants that are added to `value` into the displacement.
    #[inline]
    fn without_constant(&self, mut value: Value, scale: u8, mut is_root: bool, displacement: &mut i32) -> Value {
        for _ in 0..4 {
            let ir::Inst::Binary { op: BinaryOp::Add | BinaryOp::PtrAdd, left, right, .. } = self.function.inst(value)
            else {
                break;
            };
            let Some(addend) = self.immediate(right) else { break };
            let sum = i64::from(*displacement) + i64::from(addend) * i64::from(scale);
            // Looking through the step of a variable would keep its old and new values alive together.
            if sum.abs() > MOST_DISPLACEMENT || self.values[value].feeds_phi && !is_root {
                break;
            }
            (value, *displacement, is_root) = (left, sum as i32, false);
        }
        value
    }

    /// `value` as an index and a scale above one.
    pub(super) fn scaled(&self, value: Value) -> Option<(Value, u8)> {
        let ir::Inst::Binary { op, left, right, .. } = self.function.inst(value) else { return None };
        let scale = match (op, self.function.as_int(right)?) {
            (BinaryOp::ShiftLeft, count @ 1..=3) => 1 << count,
            (BinaryOp::Mul, factor @ (2 | 4 | 8)) => factor as u8,
            _ => return None,
        };
        (!self.values[value].feeds_phi).then_some((left, scale))
    }

    pub(super) fn address_of_terms(&mut self, terms: Terms) -> Address {
        let mut address = Address { scale: terms.scale, ..Address::at(Anchor::None, terms.displacement) };
        if let Some(base) = terms.base {
            match self.function.inst(base) {
                ir::Inst::Slot(slot) if self.function.slots[slot].align <= 16 => {
                    address.anchor = Anchor::Area(self.slot_area(slot))
                }
                ir::Inst::Symbol { symbol, offset, reach: Reach::Near }
                    if terms.index.is_none()
                        && (i64::from(offset) + i64::from(terms.displacement)).abs() < MOST_DISPLACEMENT =>
                {
                    address = Address::at(Anchor::Symbol(symbol, Modifier::None), offset + terms.displacement)
                }
                _ => address.base = self.reg(base),
            }
        }
        if let Some(index) = terms.index {
            address.index = self.reg(index);
        }
        address
    }

    /// An address as the source of a move.
    pub(super) fn address_as_source(&mut self, address: Address) -> Reg {
        if !address.has_registers() {
            return self.constant(Constant::AddressOf(address));
        }
        if address == Address::based(address.base, 0) {
            return address.base;
        }
        let to = self.temporary(Width::Int64);
        self.load_address(to, 8, address);
        to
    }

    pub(super) fn load_address(&mut self, to: Reg, size: u8, address: Address) {
        self.emit(Inst::Unary { op: op(Mnemonic::Lea, size), from_size: 0, to, from: Operand::Memory(address) });
    }
}
