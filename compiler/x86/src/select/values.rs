//! Gives a value in the shape that an instruction wants: a register, an immediate, memory or a constant.

use lathe_assembler::items::Modifier;
use lathe_ir::{BinaryOp, Reach, UnaryOp};

use super::*;

/// How far [`Selector::is_zero_extended`] follows phis.
const PHI_DEPTH: u32 = 2;

/// The size at which an integer of this type is computed.
#[inline]
pub(super) fn operation_size(ty: Type) -> u8 {
    ty.bytes().max(4) as u8
}

impl Selector<'_> {
    #[inline]
    pub(super) fn temporary(&mut self, width: Width) -> Reg {
        self.out.virtuals.add(VirtualInfo { width, constant: None }).into()
    }

    /// The register that `value`'s own instruction defines.
    #[inline]
    pub(super) fn result(&mut self, value: Value) -> Reg {
        if self.values[value].reg == Reg::NONE {
            self.values[value].reg = match self.function.ty(value) {
                Type::F80 => self.out.areas.add(Area { size: 16, align: 16 }).into(),
                ty => self.temporary(Width::of(ty)),
            };
        }
        self.values[value].reg
    }

    /// A register that holds `value`.
    #[inline]
    pub(super) fn reg(&mut self, value: Value) -> Reg {
        let source = self.source(value);
        self.in_register(source, Width::of(self.function.ty(value)))
    }

    /// `value` as the source of a move: a register or a constant.
    pub(super) fn source(&mut self, value: Value) -> Reg {
        let ty = self.function.ty(value);
        let constant = match self.function.inst(value) {
            ir::Inst::Unary { op: UnaryOp::Truncate, operand } => return self.source(operand),
            ir::Inst::Unary { op: UnaryOp::ZeroExtend, operand } if self.is_zero_extended(operand, PHI_DEPTH) => {
                return self.source(operand);
            }
            ir::Inst::Int(number) => Constant::Int(ty.zero_extend(number) as i64),
            ir::Inst::Unary { op: UnaryOp::IsConstant, .. } => Constant::Int(0),
            ir::Inst::Undefined if ty.is_integer() => Constant::Int(0),
            ir::Inst::Undefined | ir::Inst::Float { low: 0, .. } => Constant::ZeroVector,
            ir::Inst::Float { low, .. } => {
                Constant::Memory { address: self.literal(low.into(), ty.bytes() as u8), size: ty.bytes() as u8 }
            }
            ir::Inst::Symbol { symbol, offset, reach: Reach::Near } => {
                Constant::AddressOf(Address::at(Anchor::Symbol(symbol, Modifier::None), offset))
            }
            ir::Inst::Symbol { symbol, offset, reach: Reach::Far } => {
                let address = Address::at(Anchor::Symbol(symbol, Modifier::GotPcRel), 0);
                let entry = self.constant(Constant::Memory { address, size: 8 });
                return if offset == 0 {
                    entry
                } else {
                    self.combine(op(Mnemonic::Add, 8), entry, Operand::Immediate(offset))
                };
            }
            ir::Inst::Slot(slot) if self.function.slots[slot].align > 16 => return self.overaligned_slot(slot),
            ir::Inst::Slot(slot) => Constant::AddressOf(Address::at(Anchor::Area(self.slot_area(slot)), 0)),
            _ => return self.result(value),
        };
        self.constant(constant)
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Reg {
        self.out.constants.add(constant).into()
    }

    /// Puts a constant in a register, before the loop if it is needed on most iterations.
    pub(super) fn in_register(&mut self, source: Reg, width: Width) -> Reg {
        let Place::Constant(constant) = source.place() else { return source };
        let before_loop = self.block_before_loop();
        if let Some(block) = before_loop {
            let wanted = self.out.constants[constant];
            let same =
                |it: &&Transfer| matches!(it.from.place(), Place::Constant(id) if self.out.constants[id] == wanted);
            let made = self.hoisted.get(&block).and_then(|made| made.iter().rev().take(32).find(same));
            if let Some(made) = made {
                return made.to;
            }
        }
        let to = self.out.virtuals.add(VirtualInfo { width, constant: Some(constant) }).into();
        let transfer = Transfer { to, from: source, width };
        match before_loop {
            Some(block) => self.hoisted.entry(block).or_default().push(transfer),
            None => self.emit(Inst::Move(transfer)),
        }
        to
    }

    fn block_before_loop(&self) -> Option<Block> {
        let profile = self.profile.filter(|_| self.options.goal != Goal::Size)?;
        let header = profile.loops.loops[profile.loops.around(self.block)?].header;
        let before = profile.dominators.parent(header);
        let frequency = |block| profile.frequencies.of(block);
        (frequency(self.block) >= 0.2 * frequency(header) && frequency(self.block) > frequency(before))
            .then_some(before)
    }

    /// Whether all the bits of `value`'s register above its own are known to be zero.
    fn is_zero_extended(&self, value: Value, depth: u32) -> bool {
        let is_word = self.function.ty(value) == Type::I32;
        match self.function.inst(value) {
            ir::Inst::Int(_) | ir::Inst::Load { .. } | ir::Inst::Compare { .. } => true,
            ir::Inst::Unary { op: UnaryOp::ZeroExtend, .. } => true,
            // Writing half of a register clears the other half.
            ir::Inst::Unary { op, .. } => is_word && op != UnaryOp::Truncate,
            ir::Inst::Binary { op, .. } => is_word && op != BinaryOp::RotateLeft,
            ir::Inst::Select { .. } => is_word,
            ir::Inst::Phi(phi) if depth > 0 && self.function.phis[phi].len() <= 4 => {
                self.function.phis[phi].iter().all(|entry| self.is_zero_extended(entry.value, depth - 1))
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn immediate(&self, value: Value) -> Option<i32> {
        self.function.as_int(value).and_then(|number| i32::try_from(number).ok())
    }

    #[inline]
    pub(super) fn simple(&mut self, value: Value) -> Simple {
        self.immediate(value).map_or_else(|| Simple::Reg(self.reg(value)), Simple::Immediate)
    }

    /// Memory, if `value` is a load that can happen in the instruction being selected.
    #[inline]
    pub(super) fn register_or_memory(&mut self, value: Value) -> Operand {
        match self.foldable_load(value) {
            Some((address, offset)) => Operand::Memory(self.address(address, offset)),
            None => Operand::Reg(self.reg(value)),
        }
    }

    /// Packed SSE instructions need aligned memory, which a load does not promise. Those of AVX do not.
    #[inline]
    pub(super) fn foldable_load(&self, value: Value) -> Option<(Value, i32)> {
        match self.function.inst(value) {
            ir::Inst::Load { address, offset, access }
                if !access.volatile && (self.function.ty(value) != Type::V128 || self.has(Extensions::AVX)) =>
            {
                (self.has_one_use(value) && self.values[value].epoch == self.epoch).then_some((address, offset))
            }
            _ => None,
        }
    }

    #[inline]
    pub(super) fn has_one_use(&self, value: Value) -> bool {
        self.values[value].uses == 1
    }

    /// Whether a pattern may absorb `value`'s instruction without repeating it or moving it into a loop.
    #[inline]
    pub(super) fn can_absorb(&self, value: Value) -> bool {
        self.has_one_use(value) && self.values[value].block == self.block
    }

    pub(super) fn literal(&mut self, bits: u128, size: u8) -> Address {
        let literal = Literal { bits, size };
        Address::at(Anchor::Literal(*self.literals.entry(literal).or_insert_with(|| self.out.literals.add(literal))), 0)
    }

    /// The frame is aligned to 16 bytes. A slot that needs more gets spare room, and is found by rounding.
    pub(super) fn slot_area(&mut self, slot: SlotId) -> AreaId {
        let ir::Slot { size, align, .. } = self.function.slots[slot];
        let area = Area { size: size.max(1).saturating_add(align.saturating_sub(16)), align: align.clamp(1, 16) };
        self.out.has_variables_in_memory = true;
        *self.slots[slot].get_or_insert_with(|| self.out.areas.add(area))
    }

    fn overaligned_slot(&mut self, slot: SlotId) -> Reg {
        let align = self.function.slots[slot].align as i32;
        let highest = Address::at(Anchor::Area(self.slot_area(slot)), align - 16);
        let highest = self.constant(Constant::AddressOf(highest));
        self.combine(op(Mnemonic::And, 8), highest, Operand::Immediate(-align))
    }

    /// Emits an integer operation into a new register.
    pub(super) fn combine(&mut self, op: Op, left: Reg, right: Operand) -> Reg {
        let width = if op.size == 8 { Width::Int64 } else { Width::Int32 };
        let (to, left) = (self.temporary(width), self.in_register(left, width));
        self.emit(Inst::Binary { op, to, left, right });
        to
    }

    /// The move of `value` into a fixed register.
    pub(super) fn pass(&mut self, value: Value, register: Physical) -> Transfer {
        Transfer { to: register.into(), from: self.source(value), width: Width::of(self.function.ty(value)) }
    }

    /// The move that defines `value` from a fixed register.
    pub(super) fn receive(&mut self, value: Value, register: Physical) -> Transfer {
        Transfer { to: self.result(value), from: register.into(), width: Width::of(self.function.ty(value)) }
    }
}
