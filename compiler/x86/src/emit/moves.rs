//! Emits moves between registers, spill areas and constants, singly and in parallel.

use smallvec::SmallVec;

use super::*;

impl Emitter<'_> {
    /// Emits the moves so that each reads its source before another writes there.
    pub(super) fn parallel_move(&mut self, transfers: &[Transfer]) {
        let is_needed = |it: &&Transfer| it.to != it.from && it.to != Reg::NONE;
        if let [transfer] = transfers {
            return transfers.iter().filter(is_needed).for_each(|_| self.transfer(*transfer));
        }
        let mut pending: SmallVec<[Transfer; 8]> = transfers.iter().filter(is_needed).copied().collect();
        if pending.len() > 16 {
            self.move_unread_destinations(&mut pending);
        }
        while !pending.is_empty() {
            match pending.iter().position(|candidate| pending.iter().all(|other| other.from != candidate.to)) {
                Some(ready) => self.transfer(pending.remove(ready)),
                None if self.needs_care(&pending) => self.break_cycle_of_vectors(&mut pending),
                None => {
                    // Only cycles are left. An exchange does one move, and leaves the old value at its source.
                    let Transfer { to, from, .. } = pending.remove(0);
                    let is_vector =
                        pending.iter().any(|it| it.width == Width::Vector && (it.from == to || it.to == from));
                    self.exchange(to, from, if is_vector { Width::Vector } else { Width::Int64 });
                    pending.iter_mut().filter(|it| it.from == to).for_each(|it| it.from = from);
                    pending.retain(|it| it.to != it.from);
                }
            }
        }
    }

    /// Whether an exchange could put a vector in a place that is too small for it.
    fn needs_care(&self, pending: &[Transfer]) -> bool {
        pending.iter().any(|it| it.width >= Width::Vector)
            && (self.has_avx || pending.iter().any(|it| it.from.as_physical().is_none()))
    }

    /// Does one move by an exchange. A register is best as its source, since it has room for any old value.
    fn break_cycle_of_vectors(&mut self, pending: &mut SmallVec<[Transfer; 8]>) {
        let position = pending.iter().position(|it| it.from.as_physical().is_some());
        let Transfer { to, from, width } = pending.remove(position.unwrap_or(0));
        let old = pending.iter().filter(|it| it.from == to).map(|it| it.width).fold(Width::Int64, Width::max);
        if position.is_some() {
            let scratch = Reg::from(self.scratch);
            self.transfer(Transfer { to: scratch, from: to, width: old });
            self.transfer(Transfer { to, from, width });
            self.transfer(Transfer { to: from, from: scratch, width: old });
        } else {
            self.exchange(to, from, width.max(old));
        }
        pending.iter_mut().filter(|it| it.from == to).for_each(|it| it.from = from);
        pending.retain(|it| it.to != it.from);
    }

    /// Does the easy part of a large parallel move in linear time.
    fn move_unread_destinations(&mut self, pending: &mut SmallVec<[Transfer; 8]>) {
        let sources: rustc_hash::FxHashSet<Reg> = pending.iter().map(|it| it.from).collect();
        pending.retain(|it| {
            let is_read = sources.contains(&it.to);
            if !is_read {
                self.transfer(*it);
            }
            is_read
        });
    }

    fn exchange(&mut self, one: Reg, other: Reg, width: Width) {
        let scratch = Reg::from(self.scratch);
        match (one.as_physical(), other.as_physical()) {
            (Some(first), Some(second)) if first.is_general() && second.is_general() => {
                self.put(Mnemonic::Xchg, 0, &[self.reg(one, 8), self.reg(other, 8)])
            }
            (None, None) => {
                // The scratch register holds one side, so the other borrows `rax`, eight bytes at a time.
                let rax = self.reg(RAX.into(), 8);
                self.transfer(Transfer { to: scratch, from: RAX.into(), width: Width::Int64 });
                for offset in (0..width.spill_size() as i32).step_by(8) {
                    let [one, other] = [one, other].map(|reg| self.offset_operand(reg, offset));
                    self.put(Mnemonic::Mov, 8, &[rax, one]);
                    self.put(Mnemonic::Xchg, 8, &[other, rax]);
                    self.put(Mnemonic::Mov, 8, &[one, rax]);
                }
                self.transfer(Transfer { to: RAX.into(), from: scratch, width: Width::Int64 });
            }
            _ => {
                for (to, from) in [(scratch, one), (one, other), (other, scratch)] {
                    self.transfer(Transfer { to, from, width });
                }
            }
        }
    }

    fn offset_operand(&self, spill: Reg, offset: i32) -> items::Operand {
        match self.reg(spill, 8) {
            items::Operand::Memory(memory) => {
                items::Operand::Memory(Memory { displacement: memory.displacement + offset, ..memory })
            }
            register => register,
        }
    }

    #[inline]
    pub(super) fn transfer(&mut self, Transfer { to, from, width }: Transfer) {
        match (to.place(), from.place()) {
            _ if to == from => {}
            (Place::Physical(to), Place::Constant(constant)) => {
                self.make_constant(to, self.function.constants[constant])
            }
            (_, Place::Constant(constant)) => self.store_constant(to, self.function.constants[constant], width),
            (Place::Physical(target), Place::Physical(source)) => {
                let (mnemonic, size) = match (target.is_general(), source.is_general()) {
                    (true, true) => (Mnemonic::Mov, if width == Width::Int32 { 4 } else { 8 }),
                    (false, false) => (Mnemonic::Movaps, width.spill_size().max(16) as u8),
                    _ => (Mnemonic::Movq, 8),
                };
                self.put(mnemonic, 0, &[self.reg(to, size), self.reg(from, size)]);
            }
            (Place::Physical(register), _) | (_, Place::Physical(register)) => {
                let (mnemonic, size) = match width {
                    Width::Int32 if register.is_general() && to == register.into() => (Mnemonic::Mov, 4),
                    _ if register.is_general() => (Mnemonic::Mov, 8),
                    Width::Vector => (Mnemonic::Movaps, 16),
                    // The frame is aligned to 16 bytes only.
                    Width::WideVector => (Mnemonic::Movups, 32),
                    _ => (Mnemonic::Movsd, 8),
                };
                self.put(mnemonic, size, &[self.reg(to, size), self.reg(from, size)]);
            }
            _ => {
                self.transfer(Transfer { to: self.scratch.into(), from, width });
                self.transfer(Transfer { to, from: self.scratch.into(), width });
            }
        }
    }

    fn make_constant(&mut self, to: Physical, constant: Constant) {
        let named = |size| items::Operand::Register(to.named(size));
        match constant {
            Constant::ZeroVector | Constant::Int(0) if !to.is_general() => {
                self.put(Mnemonic::Xorps, 0, &[named(16); 2])
            }
            Constant::ZeroVector => self.make_constant(to, Constant::Int(0)),
            Constant::Int(0) if !self.flags_are_live => self.put(Mnemonic::Xor, 0, &[named(4); 2]),
            Constant::Int(number @ 0..=0xffff_ffff) if to.is_general() => {
                self.put(Mnemonic::Mov, 0, &[named(4), items::Operand::Immediate((number as i32).into())])
            }
            Constant::Int(number) if to.is_general() => {
                self.put(Mnemonic::Mov, 0, &[named(8), items::Operand::Immediate(number)])
            }
            Constant::AddressOf(address) if to.is_general() => {
                self.put(Mnemonic::Lea, 0, &[named(8), items::Operand::Memory(self.memory(&address))])
            }
            Constant::Memory { address, size } => {
                let mnemonic = match size {
                    _ if to.is_general() => Mnemonic::Mov,
                    4 => Mnemonic::Movss,
                    8 => Mnemonic::Movsd,
                    _ => Mnemonic::Movaps,
                };
                self.put(mnemonic, size, &[named(size), items::Operand::Memory(self.memory(&address))]);
            }
            Constant::Int(_) | Constant::AddressOf(_) => self.by_way_of_rax(to.into(), constant),
        }
    }

    fn store_constant(&mut self, to: Reg, constant: Constant, width: Width) {
        match constant {
            Constant::Int(number) if i32::try_from(number).is_ok() => {
                self.put(Mnemonic::Mov, 8, &[self.reg(to, 8), items::Operand::Immediate(number)])
            }
            // A load from the global offset table must go to a general register, for the linker to relax it.
            Constant::Int(_) | Constant::AddressOf(_) | Constant::Memory { .. } if width <= Width::Int64 => {
                self.by_way_of_rax(to, constant)
            }
            _ => {
                self.make_constant(self.scratch, constant);
                self.transfer(Transfer { to, from: self.scratch.into(), width });
            }
        }
    }

    fn by_way_of_rax(&mut self, to: Reg, constant: Constant) {
        let (rax, scratch, width) = (RAX.into(), self.scratch.into(), Width::Int64);
        self.transfer(Transfer { to: scratch, from: rax, width });
        self.make_constant(RAX, constant);
        self.transfer(Transfer { to, from: rax, width });
        self.transfer(Transfer { to: rax, from: scratch, width });
    }
}
