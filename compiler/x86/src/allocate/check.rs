//! Proves that an allocation is right, by comparing the code before and after it.
//!
//! The code is walked backwards with a set of claims: "this location must hold that virtual register".
//! A use adds a claim and the definition settles it. A move that allocation added changes the claim's
//! location, and one that was there before also changes its virtual register. Any other write to a
//! claimed location is a fault, and so is a claim that reaches the entry. Claims flow along every edge
//! until no set grows, so the proof covers all paths. It shares no analysis with the allocators.

use lathe_ir::IndexVec;
use smallvec::SmallVec;

use crate::machine::*;
use crate::registers::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    location: Reg,
    /// A virtual register or a constant.
    content: Reg,
}

/// An operand, before and after allocation.
#[derive(Clone, Copy, Debug)]
struct Operand {
    claim: Claim,
    timing: Timing,
    accepts: Accepts,
}

enum Step {
    /// Simultaneous moves of locations, and of the virtual registers that they stand for.
    Moves {
        locations: SmallVec<[Transfer; 2]>,
        contents: SmallVec<[Transfer; 2]>,
    },
    Work {
        operands: SmallVec<[Operand; 4]>,
        clobbers: RegisterSet,
    },
}

type Checked<T = ()> = Result<T, String>;

pub(crate) fn check(before: &MachineFunction, after: &MachineFunction) -> Checked {
    let mut steps: IndexVec<BlockId, Vec<Step>> = after.blocks.iter().map(|_| Vec::new()).collect();
    let mut pairing = Pairing { before, after, transfers: [before.transfers.clone(), after.transfers.clone()] };
    let mut predecessors = IndexVec::filled(Vec::new(), after.blocks.len());
    for &block in &after.order {
        steps[block] = pairing.block(block).map_err(|fault| format!("in {block:?}, {fault}"))?;
        after.blocks[block].successors.iter().for_each(|edge| predecessors[edge.target].push(block));
    }
    let mut on_entry: IndexVec<BlockId, Vec<Claim>> = IndexVec::filled(Vec::new(), after.blocks.len());
    let mut is_stale = IndexVec::filled(true, after.blocks.len());
    while after.order.iter().any(|&block| is_stale[block]) {
        for &block in after.order.iter().rev() {
            if !std::mem::take(&mut is_stale[block]) {
                continue;
            }
            let edges = after.blocks[block].successors.iter();
            let mut claims = distinct(edges.flat_map(|edge| &on_entry[edge.target]).copied().collect());
            for step in steps[block].iter().rev() {
                step.undo(&mut claims).map_err(|fault| format!("in {block:?}, {fault}"))?;
            }
            let claims = distinct(claims);
            if claims != on_entry[block] {
                on_entry[block] = claims;
                predecessors[block].iter().for_each(|&from| is_stale[from] = true);
            }
        }
    }
    match on_entry[after.order[0]].first() {
        Some(claim) => Err(format!("nothing puts {:?} in {:?}", claim.content, claim.location)),
        None => Ok(()),
    }
}

/// Whether `inst`, of the allocated function, is a move or the start of a block that `before` lacks.
pub(crate) fn is_added(before: &MachineFunction, inst: &Inst) -> bool {
    match inst {
        Inst::Start(block) => before.blocks.lookup(*block).is_none(),
        Inst::Move(transfer) => !matches!(transfer.from.place(), Place::Constant(_)),
        Inst::Fixed { before: moves, .. } => moves.end as usize > before.transfers.len(),
        _ => false,
    }
}

fn distinct(mut claims: Vec<Claim>) -> Vec<Claim> {
    claims.sort_unstable();
    claims.dedup();
    claims
}

impl Step {
    /// Turns what must hold after the step into what must hold before it.
    fn undo(&self, claims: &mut Vec<Claim>) -> Checked {
        match self {
            Step::Moves { locations, contents } => {
                let source = |moves: &[Transfer], reg| moves.iter().find(|it| it.to == reg).map_or(reg, |it| it.from);
                claims.retain_mut(|claim| {
                    *claim =
                        Claim { location: source(locations, claim.location), content: source(contents, claim.content) };
                    claim.location != claim.content
                });
            }
            Step::Work { operands, clobbers } => {
                let results = || operands.iter().filter(|it| it.timing.is_def()).map(|it| it.claim);
                claims.retain(|claim| results().all(|result| result != *claim));
                let late_uses = operands.iter().filter(|it| it.timing == Timing::LateUse).map(|it| &it.claim);
                for Claim { location, content } in claims.iter().chain(late_uses) {
                    if location.as_physical().is_some_and(|it| clobbers.contains(it))
                        || results().any(|result| result.location == *location)
                    {
                        return Err(format!("{location:?} is overwritten while it holds {content:?}"));
                    }
                }
                if let Some(stale) = claims.iter().find(|claim| results().any(|it| it.content == claim.content)) {
                    return Err(format!("{:?} is defined, but not in {:?}", stale.content, stale.location));
                }
                for used in operands.iter().filter(|it| !it.timing.is_def()) {
                    if !claims.contains(&used.claim) {
                        claims.push(used.claim);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Matches the instructions after allocation with those before it.
struct Pairing<'a> {
    before: &'a MachineFunction,
    after: &'a MachineFunction,
    transfers: [Vec<Transfer>; 2],
}

impl Pairing<'_> {
    fn block(&mut self, block: BlockId) -> Checked<Vec<Step>> {
        // A block that allocation put on an edge stands for a plain jump.
        let is_new = self.before.blocks.lookup(block).is_none();
        let mut originals = if is_new { &[Inst::Jump] } else { self.before.body(block) }.iter();
        let mut steps = Vec::new();
        for inst in self.after.body(block) {
            let is_added = is_added(self.before, inst);
            let original = if is_added { None } else { Some(originals.next().ok_or("there is a new instruction")?) };
            steps.push(self.step(original, inst)?);
        }
        originals.next().map_or(Ok(steps), |lost| Err(format!("{lost:?} is lost")))
    }

    fn step(&mut self, original: Option<&Inst>, inst: &Inst) -> Checked<Step> {
        if let Some(mut locations) = moves_of(self.after, inst) {
            locations.retain(|it| !matches!(it.to.place(), Place::Constant(_) | Place::None));
            for (position, it) in locations.iter().enumerate() {
                self.check_location(it.to, it.width)?;
                if locations[..position].iter().any(|other| other.to == it.to && other.from != it.from) {
                    return Err(format!("two moves go to {:?}", it.to));
                }
            }
            let contents = original.and_then(|it| moves_of(self.before, it)).unwrap_or_default();
            return Ok(Step::Moves { locations, contents });
        }
        let mut original = *original.ok_or("allocation added something other than moves")?;
        let mut locations = SmallVec::<[Reg; 8]>::new();
        { *inst }.visit(&mut self.transfers[1], |reg, _, _| locations.push(*reg));
        let (mut locations, mut operands) = (locations.into_iter(), SmallVec::new());
        original.visit(&mut self.transfers[0], |&mut content, timing, accepts| {
            let claim = Claim { location: locations.next().unwrap_or(Reg::NONE), content };
            operands.extend(content.as_virtual().map(|_| Operand { claim, timing, accepts }));
        });
        operands.iter().try_for_each(|operand| self.check_operand(operand, inst.clobbers()))?;
        Ok(Step::Work { operands, clobbers: inst.clobbers() })
    }

    fn check_operand(&self, operand: &Operand, clobbers: RegisterSet) -> Checked {
        let Claim { location, content } = operand.claim;
        let suits = match location.place() {
            Place::Physical(register) => operand.timing != Timing::EarlyDef || !clobbers.contains(register),
            Place::Constant(constant) if !matches!(self.after.constants[constant], Constant::Memory { .. }) => {
                operand.accepts == Accepts::Anything
            }
            _ => operand.accepts != Accepts::Register,
        };
        match content.as_virtual().filter(|_| suits) {
            Some(register) => self.check_location(location, self.before.virtuals[register].width),
            None => Err(format!("{location:?} does not suit {operand:?}")),
        }
    }

    fn check_location(&self, location: Reg, width: Width) -> Checked {
        let is_legal = match location.place() {
            // The prologue saves only what is noted as used.
            Place::Physical(register) => {
                (width.registers() & self.after.allocatable() & (self.after.used_registers | RegisterSet::CALLER_SAVED))
                    .contains(register)
            }
            Place::Spill(area) => self.after.areas[area].size >= width.spill_size(),
            Place::Constant(_) => true,
            Place::Virtual(_) | Place::None => false,
        };
        if is_legal { Ok(()) } else { Err(format!("{location:?} cannot hold a value of kind {width:?}")) }
    }
}

/// The moves of an instruction that only moves values between allocated places.
fn moves_of(function: &MachineFunction, inst: &Inst) -> Option<SmallVec<[Transfer; 2]>> {
    match *inst {
        Inst::Move(transfer) => Some([transfer][..].into()),
        Inst::Fixed { before, body: Body::Nothing, clobbers: RegisterSet::EMPTY, .. } => {
            Some(function.transfers[before.range()].into())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use lathe_ir::analysis::FlowGraph;
    use lathe_ir::{Definition, text};

    use super::*;
    use crate::select::{Profile, select};

    /// Sums in a loop, with a value that lives across a call.
    const TEXT: &str = "symbol @f external\nfunction @f(i64, i64) -> i64 {
        b0:
            v0 = i64 parameter 0
            v1 = i64 parameter 1
            jump b1
        b1:
            v2 = i64 phi b0 v0, b2 v4
            v3 = i64 call @f(v2, v2)
            v4 = i64 sub v3, v1
            branch v3, b2, b3
        b2:
            jump b1
        b3:
            return v4
        }\n";

    fn allocated() -> [MachineFunction; 2] {
        let Definition::Function(function) = &text::parse(TEXT).unwrap().definitions[0] else { panic!() };
        let graph = FlowGraph::new(function);
        let before = select(function, &graph, Some(&Profile::new(function, &graph)), &Default::default()).unwrap();
        let mut after = before.clone();
        super::super::globally(&mut after);
        [before, after]
    }

    #[test]
    fn any_change_to_one_operand_is_found() {
        let [before, after] = allocated();
        assert_eq!(check(&before, &after), Ok(()));
        let mut changes = 0;
        for position in 0..before.insts.len() {
            let mut is_virtual = Vec::new();
            { before.insts[position] }
                .visit(&mut before.transfers.clone(), |it, _, _| is_virtual.push(it.as_virtual().is_some()));
            for chosen in (0..is_virtual.len()).filter(|&it| is_virtual[it]) {
                let (mut wrong, mut operands) = (after.clone(), 0..);
                wrong.insts[position].visit(&mut wrong.transfers, |reg, _, _| {
                    // A move that coalescing removed has no operands left.
                    if operands.next() == Some(chosen) && *reg != Reg::NONE {
                        *reg = R10.into();
                    }
                });
                let is_changed = wrong.insts != after.insts || wrong.transfers != after.transfers;
                assert_eq!(check(&before, &wrong).is_err(), is_changed, "{:?}", wrong.insts[position]);
                changes += usize::from(is_changed);
            }
        }
        assert!(changes >= 10);
    }

    #[test]
    fn a_value_left_in_a_register_that_a_call_destroys_is_found() {
        let [before, mut after] = allocated();
        for inst in &mut after.insts {
            inst.visit(&mut after.transfers, |reg, _, _| *reg = if *reg == RBX.into() { R10.into() } else { *reg });
        }
        assert!(check(&before, &after).unwrap_err().contains("r10 is overwritten"));
    }
}
