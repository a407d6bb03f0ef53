//! The allocator for unoptimised code: one forward sweep, with no liveness analysis.
//!
//! A virtual register that stays within one block gets a free register until its last use, and is spilled
//! if a call or another value needs that. One that is seen in several blocks lives in the frame.

use lathe_ir::IndexVec;
use smallvec::SmallVec;

use crate::machine::*;
use crate::registers::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpillAreas {
    Reused,
    /// After `longjmp`, a spilled value must still be where `setjmp` left it.
    Distinct,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// The position of the marker of the block that first mentions it, plus one.
    block: u32,
    last_mention: u32,
    is_shared: bool,
    register: Option<Physical>,
    area: Option<AreaId>,
    preferred: Option<Physical>,
}

struct Sweep<'a> {
    function: &'a mut MachineFunction,
    variables: IndexVec<Virtual, Variable>,
    holders: [Virtual; 32],
    occupied: RegisterSet,
    free_areas: Vec<AreaId>,
    policy: SpillAreas,
    position: u32,
    /// The registers that the current instruction's operands have taken.
    locked: RegisterSet,
    clobbers: RegisterSet,
}

pub(crate) fn one_sweep(function: &mut MachineFunction, policy: SpillAreas) {
    let mut insts = std::mem::take(&mut function.insts);
    let mut transfers = std::mem::take(&mut function.transfers);
    let spans = std::mem::take(&mut function.spans);
    function.insts.reserve(insts.len() + insts.len() / 4);
    let mut sweep = Sweep {
        variables: survey(&mut insts, &mut transfers, function.virtuals.len()),
        function,
        holders: [Virtual(0); 32],
        occupied: RegisterSet::EMPTY,
        free_areas: Vec::new(),
        policy,
        position: 0,
        locked: RegisterSet::EMPTY,
        clobbers: RegisterSet::EMPTY,
    };
    for inst in &mut insts {
        sweep.instruction(inst, &mut transfers);
        if let Some(&span) = spans.get(sweep.position as usize) {
            sweep.function.spans.resize(sweep.function.insts.len(), span);
        }
        sweep.position += 1;
    }
    function.transfers = transfers;
    function.find_blocks();
}

fn survey(insts: &mut [Inst], transfers: &mut [Transfer], count: usize) -> IndexVec<Virtual, Variable> {
    let mut variables: IndexVec<Virtual, Variable> = IndexVec::filled(Variable::default(), count);
    let mut block = 0;
    for (position, inst) in (0..).zip(insts) {
        match inst {
            Inst::Start(_) => block = position + 1,
            Inst::Fixed { .. } | Inst::Leave { .. } => inst.affinities(transfers, |to, from| {
                if let (Some(register), Some(variable)) = (to.as_physical(), from.as_virtual()) {
                    variables[variable].preferred = Some(register);
                }
            }),
            _ => {}
        }
        inst.visit(transfers, |reg, timing, _| {
            let Some(variable) = reg.as_virtual() else { return };
            let variable = &mut variables[variable];
            variable.is_shared |= if timing.is_def() { variable.block != 0 } else { variable.block != block };
            (variable.block, variable.last_mention) = (block, position);
        });
    }
    variables
}

impl Sweep<'_> {
    fn instruction(&mut self, inst: &mut Inst, transfers: &mut [Transfer]) {
        self.locked = RegisterSet::EMPTY;
        self.clobbers = inst.clobbers();
        self.function.used_registers |= self.clobbers;
        let mut mentioned: SmallVec<[Virtual; 8]> = SmallVec::new();
        let mut late = RegisterSet::EMPTY;
        let mut uses_are_done = false;
        let mut stores: SmallVec<[Transfer; 2]> = SmallVec::new();
        let mut first_use = None;
        inst.visit(transfers, |reg, timing, accepts| {
            let Some(variable) = reg.as_virtual() else { return };
            if timing.is_def() {
                if !std::mem::replace(&mut uses_are_done, true) {
                    self.finish_uses(&mentioned, late);
                }
                *reg = self.define(variable, timing, accepts, first_use, &mut stores);
            } else {
                *reg = self.read(variable, timing, accepts);
                first_use = first_use.or(reg.as_physical());
                if let (Timing::LateUse, Some(register)) = (timing, reg.as_physical()) {
                    late.insert(register);
                }
            }
            mentioned.push(variable);
        });
        if !uses_are_done {
            self.finish_uses(&mentioned, late);
        }
        self.function.insts.push(*inst);
        self.function.insts.extend(stores.into_iter().map(Inst::Move));
        for &variable in &mentioned {
            if self.release_if_done(variable)
                && !self.variables[variable].is_shared
                && self.policy == SpillAreas::Reused
            {
                self.free_areas
                    .extend(self.variables[variable].area.take().filter(|&it| self.function.areas[it].size == 8));
            }
        }
    }

    #[inline]
    fn release_if_done(&mut self, variable: Virtual) -> bool {
        let variable = &mut self.variables[variable];
        let is_done = variable.is_shared || variable.last_mention == self.position;
        if is_done && let Some(register) = variable.register.take() {
            self.occupied.remove(register);
        }
        is_done
    }

    /// Frees the registers of the uses that end here, and saves what the clobbers would destroy.
    #[inline]
    fn finish_uses(&mut self, uses: &[Virtual], late: RegisterSet) {
        for &variable in uses {
            self.release_if_done(variable);
        }
        (self.occupied & self.clobbers).iter().for_each(|register| self.evict(register));
        self.locked = late;
    }

    #[inline]
    fn read(&mut self, variable: Virtual, timing: Timing, accepts: Accepts) -> Reg {
        let avoided = if timing == Timing::LateUse { self.clobbers } else { RegisterSet::EMPTY };
        match self.variables[variable].register {
            Some(register) if !avoided.contains(register) => {
                self.locked.insert(register);
                return register.into();
            }
            Some(register) => self.evict(register),
            None => {}
        }
        let home = self.area(variable).into();
        if accepts != Accepts::Register {
            return home;
        }
        let to = self.take(variable, avoided, None).into();
        self.function.insts.push(Inst::Move(Transfer {
            to,
            from: home,
            width: self.function.virtuals[variable].width,
        }));
        to
    }

    #[inline]
    fn define(
        &mut self,
        variable: Virtual,
        timing: Timing,
        accepts: Accepts,
        hint: Option<Physical>,
        stores: &mut SmallVec<[Transfer; 2]>,
    ) -> Reg {
        let (state, width) = (self.variables[variable], self.function.virtuals[variable].width);
        if accepts != Accepts::Register && (state.is_shared || (self.candidates(width) - self.occupied).is_empty()) {
            return self.area(variable).into();
        }
        let avoided = if timing == Timing::EarlyDef { self.clobbers } else { RegisterSet::EMPTY };
        let from = self.take(variable, avoided, state.preferred.or(hint)).into();
        if state.is_shared {
            stores.push(Transfer { to: self.area(variable).into(), from, width });
        }
        from
    }

    /// Callee-saved registers are left alone, so that no function has to save them.
    #[inline]
    fn candidates(&self, width: Width) -> RegisterSet {
        (width.registers() & RegisterSet::CALLER_SAVED) - self.locked - self.function.reserved
    }

    #[inline]
    fn take(&mut self, variable: Virtual, avoided: RegisterSet, hint: Option<Physical>) -> Physical {
        let candidates = self.candidates(self.function.virtuals[variable].width) - avoided;
        let free = candidates - self.occupied;
        let register = hint.filter(|&hint| free.contains(hint)).or(free.first()).unwrap_or_else(|| {
            let needed_last = |&register: &Physical| self.variables[self.holders[usize::from(register.0)]].last_mention;
            let register = candidates.iter().max_by_key(needed_last).expect("no instruction needs every register");
            self.evict(register);
            register
        });
        self.occupied.insert(register);
        self.locked.insert(register);
        self.holders[usize::from(register.0)] = variable;
        self.variables[variable].register = Some(register);
        register
    }

    fn evict(&mut self, register: Physical) {
        let variable = self.holders[usize::from(register.0)];
        self.occupied.remove(register);
        self.variables[variable].register = None;
        if self.variables[variable].area.is_none() {
            let (to, width) = (self.area(variable).into(), self.function.virtuals[variable].width);
            self.function.insts.push(Inst::Move(Transfer { to, from: register.into(), width }));
        }
    }

    fn area(&mut self, variable: Virtual) -> AreaId {
        let (state, width) = (&mut self.variables[variable], self.function.virtuals[variable].width);
        let may_reuse = !state.is_shared && width < Width::Vector;
        *state.area.get_or_insert_with(|| {
            self.free_areas.pop_if(|_| may_reuse).unwrap_or_else(|| self.function.add_spill_area(width))
        })
    }
}
