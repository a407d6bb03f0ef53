//! Pass 1: assigns addresses.
//!
//! A jump takes two bytes if its target is within 128, but how far the target is depends on the
//! sizes of the jumps between. Every jump starts short. Each round then walks the sections in
//! order, moving the location counter, and grows the jumps that cannot reach; it ends when a round
//! moves nothing. Jumps never shrink, so it does end. Padding hides growth from the jumps across
//! it, so a large section settles from its start, in many rounds. These are the steps that GNU `as`
//! takes, which is why the sizes are the same.

use gimli::leb128::write::Leb128;
use lathe_source::Diagnostics;
use object::elf;

pub use crate::expression::Place;
use crate::expression::{Evaluator, Expression, Value};
use crate::program::{
    Binding, Definition, Position, Program, SectionIndex, Stretch, StretchKind, SymbolIndex, error_at,
};

pub(crate) const SHORT_JUMP_SIZE: u64 = 2;
pub(crate) const SHORT_JMP: u8 = 0xeb;

/// A chain of jumps can be built so that each round grows only one. After this many rounds the
/// remaining jumps are all made long, which bounds the work.
const PATIENT_ROUNDS: usize = 48;
/// A section of plain jumps and padding gets one more round for each so many stretches...
const STRETCHES_PER_ROUND: usize = 32;
/// ...until those rounds would visit this many.
const MOST_VISITS: usize = 1 << 28;
/// Sizes that depend on one another in a circle may never settle.
const MOST_COMPUTED_ROUNDS: usize = 2 * PATIENT_ROUNDS;

#[derive(Clone, Debug)]
pub struct Layout {
    pub sections: Vec<SectionLayout>,
}

#[derive(Clone, Debug)]
pub struct SectionLayout {
    /// Entry `n` is the total size of the first `n` stretches.
    shifts: Vec<u64>,
    /// For each stretch, how many alignments come before it.
    runs: Vec<u32>,
}

/// The first guess, and then each round.
#[derive(Default)]
pub struct History {
    pub rounds: Vec<RoundRecord>,
}

pub struct RoundRecord {
    /// As the round left it.
    pub layout: Layout,
    pub growths: Vec<Growth>,
}

/// A jump that was made long.
pub struct Growth {
    pub section: SectionIndex,
    pub stretch: u32,
    /// How far its target was when the round came to it. `None` if the pass had run out of patience.
    pub distance: Option<i64>,
}

impl SectionLayout {
    pub(crate) fn stretch_size(&self, index: usize) -> u64 {
        self.shifts[index + 1] - self.shifts[index]
    }

    pub(crate) fn shift(&self, stretches: u32) -> u64 {
        self.shifts[stretches as usize]
    }

    pub(crate) fn total_shift(&self) -> u64 {
        self.shifts[self.shifts.len() - 1]
    }
}

impl Layout {
    pub fn locate(&self, position: Position) -> Place {
        let shift = self.sections[position.section.0 as usize].shift(position.stretches);
        Place { section: position.section, address: position.offset + shift }
    }

    pub(crate) fn evaluator<'a>(&'a self, program: &'a Program) -> Evaluator<'a, impl Fn(Position) -> Place> {
        Evaluator::new(program, |position| self.locate(position))
    }
}

pub(crate) fn assign_addresses(program: &Program, mut history: Option<&mut History>) -> Result<Layout, Diagnostics> {
    let indices = || (0..program.sections.len() as u32).map(SectionIndex);
    let mut layout = Layout { sections: indices().map(|section| first_guess(program, section)).collect() };
    // A size may be given by labels of another section, so those sections go round together.
    let is_computed = |stretch: &Stretch| !matches!(stretch.kind, StretchKind::Jump { .. } | StretchKind::Align { .. });
    let (computed, plain): (Vec<_>, Vec<_>) =
        indices().partition(|&section| program.section(section).stretches.iter().any(is_computed));
    let is_recorded = history.is_some();
    let mut record = |layout: &Layout, growths| {
        if let Some(history) = &mut history {
            history.rounds.push(RoundRecord { layout: layout.clone(), growths });
        }
    };
    record(&layout, Vec::new());
    // Each plain section that still moves, and the stretch before which it has settled.
    let mut unsettled = Vec::from_iter(plain.into_iter().map(|section| (section, 0)));
    let (mut round, mut computed_rounds) = (0, 0);
    while computed_rounds < MOST_COMPUTED_ROUNDS {
        let mut growths = Vec::new();
        let mut relax = |section, start, impatient| {
            let growths = is_recorded.then_some(&mut growths);
            Round { program, layout: &mut layout, section, impatient, growths }.run(start)
        };
        unsettled.retain_mut(|(section, start)| {
            let impatient = round >= patience(program.section(*section).stretches.len());
            // A jump with an addend may depend on a label far ahead, so the last round is a whole one.
            let next =
                relax(*section, *start, impatient).or_else(|| (*start > 0).then(|| relax(*section, 0, impatient))?);
            next.map(|next| *start = next).is_some()
        });
        // Nothing in the plain sections depends on these, so they wait for those.
        let is_settled = unsettled.is_empty() && {
            computed_rounds += 1;
            computed.iter().filter_map(|&section| relax(section, 0, computed_rounds > PATIENT_ROUNDS)).count() == 0
        };
        record(&layout, growths);
        if is_settled {
            return check(program, layout);
        }
        round += 1;
    }
    let culprit =
        computed.iter().flat_map(|&section| &program.section(section).stretches).find(|each| is_computed(each));
    let span = culprit.map(|stretch| stretch.span).unwrap_or_default();
    Err(vec![error_at(span, "the addresses never settle: a size depends on itself")])
}

fn patience(stretches: usize) -> usize {
    PATIENT_ROUNDS + (stretches / STRETCHES_PER_ROUND).min(MOST_VISITS / stretches.max(1))
}

/// Makes every jump short that could be, and every computed size as small as it could be.
fn first_guess(program: &Program, section: SectionIndex) -> SectionLayout {
    let stretches = &program.section(section).stretches;
    let (mut shifts, mut runs) = (Vec::with_capacity(stretches.len() + 1), Vec::with_capacity(stretches.len() + 1));
    let (mut shift, mut run) = (0, 0);
    for stretch in stretches {
        shifts.push(shift);
        runs.push(run);
        shift += match stretch.kind {
            StretchKind::Jump { opcode, target, through_table, width } => {
                match near_target(program, target, through_table) {
                    Some(target) if target.position.section == section => SHORT_JUMP_SIZE,
                    _ => long_jump_size(opcode, width),
                }
            }
            StretchKind::Align { power, max_skip, .. } => {
                run += 1;
                padding(stretch.offset + shift, power, max_skip)
            }
            StretchKind::Leb128 { .. } => 1,
            StretchKind::Space { .. } | StretchKind::Idle { .. } | StretchKind::Origin { .. } => 0,
        };
    }
    shifts.push(shift);
    runs.push(run);
    SectionLayout { shifts, runs }
}

fn long_jump_size(opcode: u8, width: u8) -> u64 {
    u64::from(width) + if opcode == SHORT_JMP { 1 } else { 2 }
}

fn padding(address: u64, power: u8, max_skip: u32) -> u64 {
    let padding = address.wrapping_neg() & ((1 << power) - 1);
    if max_skip != 0 && padding > max_skip.into() { 0 } else { padding }
}

pub(crate) struct JumpTarget {
    pub position: Position,
    pub addend: i64,
}

/// Where a jump goes, if that is settled here rather than by the linker.
#[inline]
pub(crate) fn near_target(program: &Program, target: SymbolIndex, through_table: bool) -> Option<JumpTarget> {
    const LONGEST_ALIAS_CHAIN: usize = 8;
    let (mut symbol, mut addend) = (program.symbol(target), 0i64);
    for _ in 0..LONGEST_ALIAS_CHAIN {
        let replaceable = through_table && symbol.binding == Binding::Global && symbol.visibility == elf::STV_DEFAULT;
        if replaceable || symbol.binding == Binding::Weak || symbol.kind == elf::STT_GNU_IFUNC {
            return None;
        }
        match symbol.definition {
            Definition::Label(position) => return Some(JumpTarget { position, addend }),
            _ => {
                let alias = program.alias_of(symbol).filter(|alias| alias.minus.is_none())?;
                (symbol, addend) = (program.symbol(alias.plus?), addend.wrapping_add(alias.addend));
            }
        }
    }
    None
}

/// One walk over one section. It updates the shifts in place, so those behind it are new and those
/// ahead are the last round's.
struct Round<'a> {
    program: &'a Program,
    layout: &'a mut Layout,
    section: SectionIndex,
    impatient: bool,
    growths: Option<&'a mut Vec<Growth>>,
}

impl Round<'_> {
    /// Starts at stretch number `start`. If anything moved, returns where the next round must start.
    fn run(mut self, start: usize) -> Option<usize> {
        let stretches = &self.program.section(self.section).stretches;
        let (mut first_moved, mut old_shift) = (None, self.own().shifts[start]);
        for (stretch, index) in stretches[start..].iter().zip(start..) {
            let shifts = &self.own().shifts;
            let (shift, old_size) = (shifts[index], shifts[index + 1] - old_shift);
            let address = stretch.offset + shift;
            let size = match stretch.kind {
                StretchKind::Jump { opcode, target, through_table, width } if old_size == SHORT_JUMP_SIZE => {
                    let target = near_target(self.program, target, through_table).filter(|_| !self.impatient);
                    let growth = shift.wrapping_sub(old_shift) as i64;
                    match target.map(|target| self.distance(index, address, target, growth)) {
                        Some(-128..=127) => old_size,
                        distance => {
                            if let Some(growths) = &mut self.growths {
                                growths.push(Growth { section: self.section, stretch: index as u32, distance });
                            }
                            long_jump_size(opcode, width)
                        }
                    }
                }
                StretchKind::Jump { .. } => old_size,
                StretchKind::Align { power, max_skip, .. } => padding(address, power, max_skip),
                // An error now may be the fault of addresses that are not final. `check` looks again.
                _ => computed_size(self.program, self.layout, self.section, stretch, address).unwrap_or(0).max(
                    // A number that could shrink might swing between two sizes for ever.
                    if matches!(stretch.kind, StretchKind::Leb128 { .. }) { old_size } else { 0 },
                ),
            };
            if size != old_size && first_moved.is_none() {
                first_moved = Some(index);
            }
            old_shift = std::mem::replace(&mut self.own_mut().shifts[index + 1], shift + size);
        }
        // Of the jumps before that, only those within a short one's reach can be affected.
        let address = |index: usize| stretches[index].offset + self.own().shifts[index];
        let first_moved = first_moved?;
        let is_near = |&index: &usize| address(first_moved) - address(index) <= SHORT_JUMP_SIZE + i8::MAX as u64;
        Some((0..first_moved).rev().take_while(is_near).last().unwrap_or(first_moved))
    }

    fn own(&self) -> &SectionLayout {
        &self.layout.sections[self.section.0 as usize]
    }

    fn own_mut(&mut self) -> &mut SectionLayout {
        &mut self.layout.sections[self.section.0 as usize]
    }

    /// How far jump number `index` must go if it stays short. `growth` is how far this round has moved it.
    fn distance(&self, index: usize, address: u64, target: JumpTarget, growth: i64) -> i64 {
        let own = self.own();
        let ahead = target.position.stretches as usize;
        let to = (target.position.offset + own.shifts[ahead]).wrapping_add_signed(target.addend);
        let mut distance = to.wrapping_sub(address + SHORT_JUMP_SIZE) as i64;
        if ahead > index && growth != 0 {
            // A target ahead will move as the jump has, unless padding on the way takes up the growth.
            if growth < 0 || own.runs[ahead] == own.runs[index] {
                distance = distance.wrapping_add(growth);
            } else if distance < 0 {
                // The jump has overtaken its target's old address. The next round will tell.
                return 0;
            }
        }
        distance
    }
}

fn computed_size(
    program: &Program,
    layout: &Layout,
    section: SectionIndex,
    stretch: &Stretch,
    address: u64,
) -> Result<u64, &'static str> {
    let value = |symbol| layout.evaluator(program).expression(Expression::symbol(symbol));
    let number = |value: Value| value.as_number().ok_or("the value must be a number, or a distance within one section");
    let amount = |count| u64::try_from(number(value(count)?)?).map_err(|_| "the size is negative");
    let size = match stretch.kind {
        StretchKind::Leb128 { value: symbol, signed } => leb128(number(value(symbol)?)?, signed).len() as u64,
        StretchKind::Space { count, size, .. } => amount(count)?.saturating_mul(size.into()),
        StretchKind::Idle { count, .. } => amount(count)?,
        StretchKind::Origin { target, .. } => {
            let value = value(target)?;
            let place = value.as_place().filter(|place| place.section == section);
            let target = place.map_or_else(|| number(value), |place| Ok(place.address as i64))?;
            u64::try_from(target.saturating_sub(address as i64)).map_err(|_| "'.org' cannot move backwards")?
        }
        StretchKind::Jump { .. } | StretchKind::Align { .. } => 0,
    };
    let fits = address.saturating_add(size) <= program.section(section).header.largest_size();
    if fits { Ok(size) } else { Err("the section would be too large") }
}

pub(crate) fn leb128(value: i64, signed: bool) -> Leb128 {
    if signed { Leb128::signed(value) } else { Leb128::unsigned(value as u64) }
}

/// Reports the sizes that cannot be worked out even with the final addresses.
fn check(program: &Program, layout: Layout) -> Result<Layout, Diagnostics> {
    let mut errors = Vec::new();
    for ((section, own), index) in program.sections.iter().zip(&layout.sections).zip(0..) {
        for (stretch, shift) in section.stretches.iter().zip(&own.shifts) {
            if !matches!(stretch.kind, StretchKind::Jump { .. })
                && let Err(problem) =
                    computed_size(program, &layout, SectionIndex(index), stretch, stretch.offset + shift)
            {
                errors.push(error_at(stretch.span, problem));
                break;
            }
        }
    }
    if errors.is_empty() { Ok(layout) } else { Err(errors) }
}
