//! What each instruction asks of the register allocator: when it reads and writes its operands, and where they may be.

use super::*;

/// When an operand is live. An instruction reads, then changes its clobbers, then writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    Use,
    /// Still needed while the results are written, so it shares no register with them or the clobbers.
    LateUse,
    Def,
    /// May share a register with a use, but is not one of the clobbers.
    EarlyDef,
}

impl Timing {
    #[inline]
    pub fn is_def(self) -> bool {
        matches!(self, Timing::Def | Timing::EarlyDef)
    }
}

/// Where an operand may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Accepts {
    Register,
    /// Also a spill area, or a constant in memory.
    Memory,
    /// Also any constant.
    Anything,
}

impl Op {
    #[inline]
    pub fn is_commutative(self) -> bool {
        use Mnemonic::*;
        matches!(self.mnemonic, Add | Adc | Imul | And | Or | Xor | Addss | Addsd | Mulss | Mulsd)
            || matches!(self.mnemonic, Paddb | Paddw | Paddd | Paddq | Pmullw | Pmuludq | Pand | Por | Pxor)
            || matches!(self.mnemonic, Addps | Addpd | Mulps | Mulpd | Pcmpeqb | Pcmpeqw | Pcmpeqd)
            || matches!(self.mnemonic, Pmulld | Pminsd | Pmaxsd | Pminud | Pmaxud)
    }
}

impl Inst {
    #[inline]
    pub fn clobbers(&self) -> RegisterSet {
        match self {
            Inst::Shift { .. } => RegisterSet::of(&[RCX]),
            Inst::Wide { .. } => RegisterSet::of(&[RAX, RDX]),
            Inst::Fixed { clobbers, .. } => *clobbers,
            _ => RegisterSet::EMPTY,
        }
    }

    /// The memory that it names, apart from spill areas and constants.
    pub fn address(&self) -> Option<&Address> {
        match self {
            Inst::Unary { from: Operand::Memory(address), .. }
            | Inst::Binary { right: Operand::Memory(address), .. }
            | Inst::Carry { right: Operand::Memory(address), .. }
            | Inst::Compare { left: Operand::Memory(address), .. }
            | Inst::CompareRegisters { right: Operand::Memory(address), .. }
            | Inst::JumpIndirect { address: Operand::Memory(address), .. }
            | Inst::Store { address, .. }
            | Inst::OnMemory { address, .. } => Some(address),
            _ => None,
        }
    }

    /// Visits each register operand, virtual or not: first the uses, then the definitions.
    #[inline]
    pub fn visit(&mut self, transfers: &mut [Transfer], mut visit: impl FnMut(&mut Reg, Timing, Accepts)) {
        use {Accepts::*, Timing::*};
        let visit = &mut visit;
        match self {
            Inst::Move(transfer) => transfer_group(std::slice::from_mut(transfer), visit),
            Inst::Unary { to, from, .. } => {
                from.visit(Use, visit);
                visit(to, Def, Register);
            }
            Inst::InPlace { to, from, .. } => {
                visit(from, Use, Anything);
                visit(to, Def, Register);
            }
            Inst::Binary { op, to, left, right } | Inst::Carry { op, to, left, right } => {
                visit(left, Use, if op.is_commutative() { Memory } else { Anything });
                right.visit(if op.is_commutative() || *right == Operand::Reg(*left) { Use } else { LateUse }, visit);
                visit(to, Def, Register);
            }
            Inst::Packed { to, left, right, .. } => {
                let timing = if *left == Reg::NONE || left == right { Use } else { LateUse };
                visit(left, Use, Anything);
                visit(right, timing, Register);
                visit(to, Def, Register);
            }
            Inst::Vex { to, sources, .. } | Inst::Fused { to, sources, .. } => {
                sources.iter_mut().for_each(|source| visit(source, Use, Register));
                visit(to, Def, Register);
            }
            Inst::Shift { to, from, count, .. } => {
                visit(from, Use, Anything);
                visit(count, Use, Anything);
                visit(to, EarlyDef, Register);
            }
            Inst::Wide { low, high, left, right, .. } => {
                visit(left, Use, Anything);
                visit(right, LateUse, Memory);
                visit(low, Def, Memory);
                visit(high, Def, Memory);
            }
            Inst::Store { address, from: simple, .. } => {
                address.visit(Use, visit);
                simple.visit(visit);
            }
            Inst::Compare { left, right, .. } => {
                left.visit(Use, visit);
                right.visit(visit);
            }
            Inst::CompareRegisters { op, left, right } => {
                visit(left, Use, Register);
                match right {
                    Operand::Reg(right) if op.mnemonic == Mnemonic::Bt => visit(right, Use, Register),
                    _ => right.visit(Use, visit),
                }
            }
            Inst::Set { to, .. } => visit(to, Def, Register),
            Inst::Choose { to, if_set, if_clear, .. } => {
                visit(if_set, Use, Memory);
                visit(if_clear, Use, Memory);
                visit(to, Def, Register);
            }
            Inst::OnMemory { address, .. } => address.visit(Use, visit),
            Inst::Fixed { before, after, .. } => {
                transfer_group(&mut transfers[before.range()], visit);
                transfer_group(&mut transfers[after.range()], visit);
            }
            Inst::JumpIndirect { address, .. } => address.visit(Use, visit),
            Inst::Leave { before, .. } => transfer_group(&mut transfers[before.range()], visit),
            Inst::Start(_) | Inst::EnterFrame | Inst::Jump | Inst::Branch(_) | Inst::Trap | Inst::Unreachable => {}
        }
    }

    /// Visits the pairs of operands that save a move if they get the same register.
    #[inline]
    pub fn affinities(&self, transfers: &[Transfer], mut visit: impl FnMut(Reg, Reg)) {
        match *self {
            Inst::Move(Transfer { to, from, .. })
            | Inst::InPlace { to, from, .. }
            | Inst::Packed { to, left: from, .. } => visit(to, from),
            Inst::Fused { is_scalar, to, sources, .. } => visit(to, sources[if is_scalar { 0 } else { 2 }]),
            Inst::Binary { op, to, left, right } | Inst::Carry { op, to, left, right } => {
                visit(to, left);
                if let (Operand::Reg(right), true) = (right, op.is_commutative()) {
                    visit(to, right);
                }
            }
            Inst::Shift { to, from, count, .. } => {
                visit(to, from);
                visit(RCX.into(), count);
            }
            Inst::Wide { low, high, left, .. } => {
                visit(RAX.into(), left);
                visit(low, RAX.into());
                visit(high, RDX.into());
            }
            Inst::Choose { to, if_set, if_clear, .. } => {
                visit(to, if_clear);
                visit(to, if_set);
            }
            Inst::Fixed { before, after, .. } => {
                transfers[before.range()].iter().chain(&transfers[after.range()]).for_each(|it| visit(it.to, it.from))
            }
            Inst::Leave { before, .. } => transfers[before.range()].iter().for_each(|it| visit(it.to, it.from)),
            _ => {}
        }
    }
}

#[inline]
fn transfer_group(transfers: &mut [Transfer], visit: &mut impl FnMut(&mut Reg, Timing, Accepts)) {
    transfers.iter_mut().for_each(|transfer| visit(&mut transfer.from, Timing::Use, Accepts::Anything));
    transfers.iter_mut().for_each(|transfer| visit(&mut transfer.to, Timing::Def, Accepts::Anything));
}

impl Address {
    #[inline]
    fn visit(&mut self, timing: Timing, visit: &mut impl FnMut(&mut Reg, Timing, Accepts)) {
        visit(&mut self.base, timing, Accepts::Register);
        visit(&mut self.index, timing, Accepts::Register);
    }
}

impl Operand {
    #[inline]
    fn visit(&mut self, timing: Timing, visit: &mut impl FnMut(&mut Reg, Timing, Accepts)) {
        match self {
            Operand::Reg(reg) => visit(reg, timing, Accepts::Memory),
            Operand::Memory(address) => address.visit(timing, visit),
            Operand::Immediate(_) => {}
        }
    }
}

impl Simple {
    #[inline]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Reg, Timing, Accepts)) {
        if let Simple::Reg(reg) = self {
            visit(reg, Timing::Use, Accepts::Register);
        }
    }
}
