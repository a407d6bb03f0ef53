//! Joins neighbouring stores of constants, or of the bytes of one value, into wider ones.
//!
//! A run is the stores through one pointer with only arithmetic between them. If they do not overlap their order is
//! free, so a joined store takes the place of the last of its parts.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Access, Function, Inst, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::bytes::{Byte, Stretch, Tracer};
use crate::emitter::Emitter;
use crate::unit::Unit;

/// The back end clears more than this with an instruction that is slow to start.
const MOST_CLEARED: u32 = 256;
const FEWEST_CLEARED: u32 = 16;
const LONGEST_RUN: usize = 64;

#[derive(Clone, Copy)]
struct Part {
    store: Value,
    /// Its place in the run, in the order of the program.
    turn: usize,
    offset: i32,
    value: Value,
    size: u32,
}

struct Joiner<'a> {
    out: Emitter<'a>,
    tracer: Tracer,
    /// The instructions that take the place of each joined store.
    substitutes: FxHashMap<Value, Vec<Value>>,
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let order = FlowGraph::new(function).order;
    let mut joiner = Joiner { out: Emitter::new(function), tracer: Tracer::default(), substitutes: Default::default() };
    let (mut run, mut base, mut changed) = (Vec::new(), None, false);
    for block in order {
        let mut insts = std::mem::take(&mut joiner.out.function.blocks[block].insts);
        for &store in &insts {
            match joiner.out.function.inst(store) {
                Inst::Store { address, offset, value, access: Access { volatile: false, .. } } => {
                    if base != Some(address) || run.len() == LONGEST_RUN {
                        joiner.finish(base.replace(address), &mut run);
                    }
                    let size = joiner.out.function.ty(value).bytes();
                    run.push(Part { store, turn: run.len(), offset, value, size });
                }
                inst if inst.is_arithmetic() => _ = joiner.tracer.trace(joiner.out.function, store, |_, _| None),
                _ => joiner.finish(base, &mut run),
            }
        }
        joiner.finish(base, &mut run);
        if !joiner.substitutes.is_empty() {
            insts = insts.iter().flat_map(|&it| joiner.substitutes.remove(&it).unwrap_or_else(|| vec![it])).collect();
            changed = true;
        }
        joiner.out.function.blocks[block].insts = insts;
    }
    changed
}

impl Joiner<'_> {
    fn finish(&mut self, base: Option<Value>, run: &mut Vec<Part>) {
        run.sort_unstable_by_key(|part| part.offset);
        let end = |part: &Part| i64::from(part.offset) + i64::from(part.size);
        if let Some(base) = base.filter(|_| run.is_sorted_by(|one, next| end(one) <= next.offset.into())) {
            for mut rest in run.chunk_by(|one, next| end(one) == next.offset.into()) {
                while rest.len() > 1 {
                    rest = &rest[self.join_first(base, rest).unwrap_or(1)..];
                }
            }
        }
        run.clear();
    }

    /// Joins as many of the first `parts`, which lie side by side, as it can. Returns how many.
    fn join_first(&mut self, base: Value, parts: &[Part]) -> Option<usize> {
        self.out.span = self.out.function.nodes[parts[0].store].span;
        let joined = self.clear(base, parts).or_else(|| {
            [8, 4, 2].into_iter().find_map(|size| {
                let joined = exactly(parts, size)?;
                let value = self.constant(joined).or_else(|| self.stretch(joined))?;
                self.out.store(base, parts[0].offset, value, Access::ANY);
                Some(joined)
            })
        })?;
        self.substitutes.extend(joined.iter().map(|part| (part.store, Vec::new())));
        self.substitutes.insert(joined.iter().max_by_key(|part| part.turn)?.store, std::mem::take(&mut self.out.insts));
        Some(joined.len())
    }

    fn clear<'a>(&mut self, base: Value, parts: &'a [Part]) -> Option<&'a [Part]> {
        let zeros = &parts[..parts.iter().take_while(|part| self.bits(part) == Some(0)).count()];
        let size = zeros.iter().map(|part| part.size).sum();
        if !(FEWEST_CLEARED..=MOST_CLEARED).contains(&size) {
            return None;
        }
        let to = self.out.binary_with(lathe_ir::BinaryOp::PtrAdd, base, parts[0].offset.into());
        self.out.emit(Inst::Fill { to, byte: 0, size, volatile: false }, Type::Void);
        Some(zeros)
    }

    fn bits(&self, part: &Part) -> Option<u64> {
        match self.out.function.inst(part.value) {
            Inst::Int(number) => Some(self.out.function.ty(part.value).zero_extend(number)),
            Inst::Float { low, .. } if part.size <= 8 => Some(low),
            _ => None,
        }
    }

    fn constant(&mut self, parts: &[Part]) -> Option<Value> {
        let bits =
            parts.iter().rev().try_fold(0, |high: u64, part| Some(high << (8 * part.size) | self.bits(part)?))?;
        let ty = Type::integer(parts.iter().map(|part| part.size).sum())?;
        // A large constant must first go to a register.
        let pays = parts.len() > 2 || i32::try_from(ty.sign_extend(bits as i64)).is_ok();
        pays.then(|| self.out.function.int(ty, bits as i64))
    }

    fn stretch(&mut self, parts: &[Part]) -> Option<Value> {
        let function = &*self.out.function;
        let source = self.tracer.bytes(function, parts[0].value).source;
        let mut bytes = SmallVec::<[Byte; 8]>::new();
        for part in parts {
            let traced = Some(self.tracer.bytes(function, part.value)).filter(|it| it.source == source)?;
            bytes.extend_from_slice(&traced.bytes[..part.size as usize]);
        }
        let ty = function.ty(source);
        let stretch = Stretch::of(&bytes).filter(|it| ty.is_integer() && it.lies_within(ty))?;
        Some(self.out.bytes_of(source, &stretch))
    }
}

/// The first parts, if two or more of them have `size` bytes together.
fn exactly(parts: &[Part], size: u32) -> Option<&[Part]> {
    let mut total = 0;
    let last = parts.iter().position(|part| {
        total += part.size;
        total >= size
    })?;
    (total == size && last > 0).then(|| &parts[..=last])
}
