//! Selects a `switch`: runs of cases become jump tables or bit tests, and a binary search finds the run.

use lathe_ir::Case;

use super::*;
use crate::conditions::Flag;

const FEWEST_IN_TABLE: usize = 5;
/// A table may have this many entries for each case.
const SPARSENESS: i128 = 8;
/// So many runs are tried one after another.
const MOST_IN_SEQUENCE: usize = 3;

#[derive(Clone, Copy)]
struct Run<'a> {
    cases: &'a [Case],
    kind: RunKind,
    frequency: f32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum RunKind {
    Range,
    Table,
    /// All the cases have one target and lie within 64 of each other.
    Bits,
}

impl Run<'_> {
    fn low(&self) -> i64 {
        self.cases[0].low
    }

    fn high(&self) -> i64 {
        self.cases[self.cases.len() - 1].high
    }
}

struct Search {
    subject: Reg,
    ty: Type,
    default: Edge,
    /// The value is known to be one of the cases.
    is_exhaustive: bool,
    /// For each successor of the switch, the frequency of one case that goes there.
    case_frequencies: Vec<f32>,
}

fn span(low: i64, high: i64) -> i128 {
    i128::from(high) - i128::from(low) + 1
}

/// The run that starts `cases`.
fn first_run(cases: &[Case]) -> (usize, RunKind) {
    let low = cases[0].low;
    let alike = cases.iter().take_while(|case| case.target == cases[0].target && span(low, case.high) <= 64).count();
    // A gap may be made up for by a dense stretch after it, so look a little past the first failure.
    let mut dense = 0;
    for (count, case) in (1..).zip(cases) {
        if span(low, case.high) <= SPARSENESS * count as i128 {
            dense = count;
        } else if count > dense + 16 {
            break;
        }
    }
    match (dense, alike) {
        (FEWEST_IN_TABLE.., _) if dense > alike + 2 => (dense, RunKind::Table),
        (_, 3..) => (alike, RunKind::Bits),
        _ => (1, RunKind::Range),
    }
}

impl Selector<'_> {
    pub(super) fn switch(&mut self, value: Value, cases: &[Case], default: Block) {
        let mut merged: Vec<Case> = Vec::with_capacity(cases.len());
        for &case in cases.iter().filter(|case| case.target != default) {
            match merged.last_mut() {
                Some(last) if last.target == case.target && last.high + 1 == case.low => last.high = case.high,
                _ => merged.push(case),
            }
        }
        let block = BlockId(self.block.0);
        let edges = std::mem::take(&mut self.out.blocks[block].successors);
        let mut counts = vec![0.0f32; edges.len()];
        merged.iter().for_each(|case| counts[self.successor_positions[case.target] as usize] += 1.0);
        let fallback = &self.function.blocks[default];
        let search = Search {
            subject: self.reg(value),
            ty: self.function.ty(value),
            default: edges[self.successor_positions[default] as usize],
            is_exhaustive: fallback.insts.is_empty() && fallback.terminator == Terminator::Unreachable,
            case_frequencies: edges.iter().zip(counts).map(|(edge, count)| edge.frequency / count.max(1.0)).collect(),
        };
        let (mut runs, mut rest) = (Vec::new(), &merged[..]);
        while !rest.is_empty() {
            let (length, kind) = first_run(rest);
            let frequency = rest[..length].iter().map(|case| self.case_frequency(&search, case)).sum();
            runs.push(Run { cases: &rest[..length], kind, frequency });
            rest = &rest[length..];
        }
        self.search(&search, block, &runs, search.default.frequency);
    }

    fn case_frequency(&self, search: &Search, case: &Case) -> f32 {
        search.case_frequencies[self.successor_positions[case.target] as usize]
    }

    fn new_block(&mut self, frequency: f32) -> Edge {
        Edge { target: self.out.blocks.add(MachineBlock { frequency, ..Default::default() }), frequency }
    }

    pub(super) fn end_block(&mut self, block: BlockId, terminator: Inst, successors: &[Edge]) {
        self.emit(terminator);
        self.out.blocks[block].successors = successors.into();
    }

    /// Ends the open `block` with code that finds the run. `missed` is its share of the default's frequency.
    fn search(&mut self, search: &Search, block: BlockId, runs: &[Run], missed: f32) {
        let total = |runs: &[Run]| runs.iter().map(|run| run.frequency).sum::<f32>();
        let default = Edge { frequency: missed, ..search.default };
        let Some((first, rest)) = runs.split_first() else { return self.end_block(block, Inst::Jump, &[default]) };
        if runs.len() > MOST_IN_SEQUENCE {
            let (lower, upper) = runs.split_at(runs.len() / 2);
            let halves = [lower, upper].map(|half| self.new_block(total(half) + missed / 2.0));
            self.compare_with(search.subject, search.ty, upper[0].low());
            self.end_block(block, Inst::Branch(Flag::Less), &halves);
            for (half, edge) in [lower, upper].into_iter().zip(halves) {
                self.emit(Inst::Start(edge.target));
                self.search(search, edge.target, half, missed / 2.0);
            }
            return;
        }
        let otherwise = if rest.is_empty() { default } else { self.new_block(total(rest) + missed) };
        self.try_run(search, block, first, Some(otherwise).filter(|_| !(rest.is_empty() && search.is_exhaustive)));
        if !rest.is_empty() {
            self.emit(Inst::Start(otherwise.target));
            self.search(search, otherwise.target, rest, missed);
        }
    }

    /// Without `otherwise`, the value is known to be in the run.
    fn try_run(&mut self, search: &Search, mut block: BlockId, run: &Run, otherwise: Option<Edge>) {
        let (ty, hit) = (search.ty, Edge { target: BlockId(run.cases[0].target.0), frequency: run.frequency });
        if run.low() == run.high() {
            self.compare_with(search.subject, ty, run.low());
            return self.end_block(block, Inst::Branch(Flag::Equal), &[hit, otherwise.unwrap_or(search.default)]);
        }
        let low = run.low();
        let index = self.temporary(Width::Int64);
        if low == 0 && ty == Type::I32 {
            self.extend_into(index, ir::UnaryOp::ZeroExtend, Type::I64, ty, Operand::Reg(search.subject));
        } else {
            let right = match self.case_operand(ty.sign_extend(low.wrapping_neg())) {
                Simple::Reg(reg) => Operand::Reg(reg),
                Simple::Immediate(number) => Operand::Immediate(number),
            };
            self.emit(Inst::Binary { op: op(Mnemonic::Add, ty.bytes() as u8), to: index, left: search.subject, right });
        }
        if otherwise.is_some() || run.kind == RunKind::Range {
            let inside = if run.kind == RunKind::Range { hit } else { self.new_block(run.frequency) };
            self.compare_with(index, ty, ty.sign_extend(run.high().wrapping_sub(low)));
            self.end_block(block, Inst::Branch(Flag::BelowEqual), &[inside, otherwise.unwrap_or(search.default)]);
            if run.kind == RunKind::Range {
                return;
            }
            block = inside.target;
            self.emit(Inst::Start(block));
        }
        if run.kind == RunKind::Table {
            if let Some(lookup) = self.plan_lookup(run.cases, Block(search.default.target.0)) {
                return self.look_up(lookup, block, index, run.frequency);
            }
            return self.jump_table(search, block, run, index);
        }
        let bits =
            run.cases.iter().flat_map(|case| case.low..=case.high).fold(0, |bits, value| bits | 1 << (value - low));
        let bits = self.constant(Constant::Int(bits));
        let left = self.in_register(bits, Width::Int64);
        self.emit(Inst::CompareRegisters { op: op(Mnemonic::Bt, 8), left, right: Operand::Reg(index) });
        self.end_block(block, Inst::Branch(Flag::Below), &[hit, search.default]);
    }

    /// The entries are distances from the table, so that it needs no relocation when the program is loaded.
    fn jump_table(&mut self, search: &Search, block: BlockId, run: &Run, index: Reg) {
        let mut successors: Vec<Edge> = Vec::new();
        let mut positions: FxHashMap<BlockId, u32> = FxHashMap::default();
        let mut position_of = |target: BlockId, frequency: f32| {
            let position = *positions.entry(target).or_insert(successors.len() as u32);
            if position as usize == successors.len() {
                successors.push(Edge { target, frequency: 0.0 });
            }
            successors[position as usize].frequency += frequency;
            position
        };
        let mut entries = Vec::new();
        for case in run.cases {
            let start = (case.low - run.low()) as usize;
            if entries.len() < start {
                entries.resize(start, position_of(search.default.target, 1e-6));
            }
            let position = position_of(BlockId(case.target.0), self.case_frequency(search, case));
            entries.resize((case.high - run.low()) as usize + 1, position);
        }
        let table = self.out.tables.add(Table::Jumps(entries));
        let address = Operand::Reg(self.address_in_table(table, index));
        self.end_block(block, Inst::JumpIndirect { address, table: Some(table) }, &successors);
    }

    fn case_operand(&mut self, number: i64) -> Simple {
        i32::try_from(number).map(Simple::Immediate).unwrap_or_else(|_| {
            let constant = self.constant(Constant::Int(number));
            Simple::Reg(self.in_register(constant, Width::Int64))
        })
    }

    fn compare_with(&mut self, subject: Reg, ty: Type, number: i64) {
        let right = self.case_operand(number);
        self.emit(Inst::Compare { op: op(Mnemonic::Cmp, ty.bytes() as u8), left: Operand::Reg(subject), right });
    }
}
