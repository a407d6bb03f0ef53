//! Replaces a load with the value that was last loaded from or stored to its address.
//!
//! The states of memory form a tree beside the dominator tree: each write and each join starts a new one.
//! A remembered value still holds if nothing on the way back to its state may have changed it. For a
//! join, that is whatever the blocks between it and its dominator write.

use lathe_ir::analysis::Lists;
use lathe_ir::{Access, AliasClass, Data, Reach, index_type};

use super::*;
use crate::analysis::alias::{self, Aliases, Location, Object, Touches, fits_register, split_offset};
use crate::analysis::journal::Journal;

/// How many writes one load may be checked against.
const MOST_WRITES: usize = 100;
const MOST_BLOCKS_IN_JOIN: usize = 120;

index_type!(pub(super) StateId, "state");

enum Change {
    Write(Touches),
    Join(Block),
    /// A join, once its writes have been collected.
    Writes(Vec<Touches>),
    Anything,
}

struct State {
    change: Change,
    previous: StateId,
}

#[derive(Clone, Copy)]
struct Content {
    value: Value,
    class: AliasClass,
    state: StateId,
}

type Key = (Value, i64);

pub(super) struct Memory<'a> {
    aliases: Aliases<'a>,
    /// The instructions of each block that wrote when the walk began.
    writers: Lists<Block, Value>,
    states: IndexVec<StateId, State>,
    current: StateId,
    at_exit: IndexVec<Block, StateId>,
    contents: FxHashMap<Key, Content>,
    undo: Journal<(Key, Option<Content>)>,
    /// The last join whose region included each block.
    marks: IndexVec<Block, Block>,
}

impl<'a> Memory<'a> {
    pub fn new(function: &Function, graph: &FlowGraph, unit: &'a Unit) -> Self {
        let mut writers = Vec::new();
        for &block in &graph.order {
            let insts = function.blocks[block].insts.iter();
            writers.extend(insts.filter(|&&it| alias::may_write(function, it)).map(|&it| (block, it)));
        }
        let mut states = IndexVec::default();
        let current = states.add(State { change: Change::Anything, previous: StateId(0) });
        Memory {
            aliases: Aliases::new(function, graph, unit),
            writers: Lists::group(graph.block_count(), &writers),
            states,
            current,
            at_exit: IndexVec::filled(current, graph.block_count()),
            contents: FxHashMap::default(),
            undo: Journal::default(),
            marks: IndexVec::filled(Block::ENTRY, graph.block_count()),
        }
    }

    pub fn enter(&mut self, graph: &FlowGraph, dominators: &Dominators, block: Block) {
        self.undo.enter(dominators, block, |(key, old)| match old {
            Some(content) => _ = self.contents.insert(key, content),
            None => _ = self.contents.remove(&key),
        });
        self.current = self.at_exit[dominators.parent(block)];
        if graph.predecessors[block].len() > 1 {
            self.advance(Change::Join(block));
        }
    }

    pub fn leave(&mut self, block: Block) {
        self.at_exit[block] = self.current;
    }

    pub fn state(&self) -> StateId {
        self.current
    }

    fn advance(&mut self, change: Change) {
        self.current = self.states.add(State { change, previous: self.current });
    }

    /// Steps over an instruction that stays.
    pub fn pass(&mut self, function: &Function, value: Value) {
        match alias::writes(function, value) {
            Touches::Nothing => {}
            written => self.advance(Change::Write(written)),
        }
    }

    fn remember(&mut self, location: &Location, value: Value) {
        let key = (location.base, location.offset);
        let old = self.contents.insert(key, Content { value, class: location.class, state: self.current });
        self.undo.push((key, old));
    }
}

impl Simplifier<'_> {
    /// What `location` holds, if that is known. The value may be wider than the location.
    fn content(&mut self, location: &Location) -> Option<Content> {
        let content = *self.memory.contents.get(&(location.base, location.offset))?;
        let is_intact = self.is_spared_since(content.state, |aliases, written| aliases.touches(written, location));
        (is_intact && self.ty(content.value).bytes() >= location.size).then_some(content)
    }

    /// `earlier` must be a state on the way here.
    pub(super) fn is_memory_as_in(&mut self, earlier: StateId) -> bool {
        self.is_spared_since(earlier, |_, written| !matches!(written, Touches::Nothing))
    }

    /// Whether no write since the state `earlier` is one that `harms`.
    #[inline]
    fn is_spared_since(&mut self, earlier: StateId, harms: impl Fn(&Aliases, &Touches) -> bool) -> bool {
        let (mut state, mut checked) = (self.memory.current, 0);
        while state != earlier {
            if let Change::Join(block) = self.memory.states[state].change {
                self.memory.states[state].change = self.writes_before(block);
            }
            let writes = match &self.memory.states[state].change {
                Change::Write(written) => std::slice::from_ref(written),
                Change::Writes(writes) => writes,
                _ => return false,
            };
            checked += writes.len().max(1);
            if checked > MOST_WRITES || writes.iter().any(|written| harms(&self.memory.aliases, written)) {
                return false;
            }
            state = self.memory.states[state].previous;
        }
        true
    }

    /// The writes on the paths from `join`'s dominator to it.
    fn writes_before(&mut self, join: Block) -> Change {
        let (top, memory) = (self.dominators.parent(join), &mut self.memory);
        let (mut writes, mut has_call, mut seen) = (Vec::new(), false, 0);
        let mut pending: SmallVec<[Block; 16]> = SmallVec::new();
        let mut next = Some(join);
        while let Some(below) = next {
            for &block in self.graph.predecessors[below].iter().filter(|&&block| block != top) {
                if std::mem::replace(&mut memory.marks[block], join) == join {
                    continue;
                }
                seen += 1;
                if seen > MOST_BLOCKS_IN_JOIN || writes.len() + memory.writers[block].len() > MOST_WRITES {
                    return Change::Anything;
                }
                for &writer in &memory.writers[block] {
                    match alias::writes(self.function, writer) {
                        Touches::Escaped if std::mem::replace(&mut has_call, true) => {}
                        written => writes.push(written),
                    }
                }
                pending.push(block);
            }
            next = pending.pop();
        }
        Change::Writes(writes)
    }

    /// Moves the constant part of an access's address into its offset.
    fn fold_offset(&mut self, value: Value) {
        let (Inst::Load { address, offset, .. } | Inst::Store { address, offset, .. }) = self.inst(value) else {
            return;
        };
        let (base, more) = split_offset(self.function, address);
        if let Ok(total) = i32::try_from(more.saturating_add(offset.into()))
            && let Inst::Load { address, offset, .. } | Inst::Store { address, offset, .. } =
                &mut self.function.nodes[value].inst
        {
            self.changed |= *address != base;
            (*address, *offset) = (base, total);
        }
    }

    pub(super) fn visit_load(&mut self, value: Value) -> Option<Value> {
        self.fold_offset(value);
        let Inst::Load { access: Access { volatile: false, .. }, .. } = self.inst(value) else { return None };
        let (location, ty) = (Location::of(self.function, value)?, self.ty(value));
        if let Some(constant) = self.read_constant(&location, ty) {
            return Some(constant);
        }
        let content = self.content(&location);
        let known = content.and_then(|content| self.reinterpreted(content.value, ty));
        self.memory.remember(&location, known.unwrap_or(value));
        known
    }

    /// The first bytes of `value`, as a `ty`.
    fn reinterpreted(&mut self, value: Value, ty: Type) -> Option<Value> {
        match self.ty(value) {
            from if from == ty => Some(value),
            from if from.is_integer() && ty.is_integer() => Some(self.unary(UnaryOp::Truncate, ty, value)),
            from if from.bytes() == ty.bytes() && fits_register(ty) => Some(self.unary(UnaryOp::Bitcast, ty, value)),
            _ => None,
        }
    }

    pub(super) fn visit_store(&mut self, store: Value) {
        self.fold_offset(store);
        let (Inst::Store { value, access, .. }, Some(location)) =
            (self.inst(store), Location::of(self.function, store))
        else {
            return;
        };
        if access.volatile {
            return self.keep(store);
        }
        let is_there = |content: Content| content.value == value && content.class == access.class;
        let may_be_there = self.memory.contents.get(&(location.base, location.offset)).copied().is_some_and(is_there);
        if self.inst(value) == Inst::Undefined || may_be_there && self.content(&location.untyped()).is_some() {
            self.changed = true;
        } else {
            self.keep(store);
            self.memory.remember(&location, value);
        }
    }

    /// The constant object that `location` starts in, and how far in.
    pub(super) fn constant_at(&self, location: &Location) -> Option<(&Data, usize)> {
        let (Object::Symbol(symbol), Inst::Symbol { offset, .. }) = (location.object, self.inst(location.base)) else {
            return None;
        };
        let data = self.unit.constant(symbol).filter(|_| location.is_always_readable(self.function, self.unit))?;
        Some((data, (location.offset + i64::from(offset)) as usize))
    }

    fn read_constant(&mut self, location: &Location, ty: Type) -> Option<Value> {
        let (data, start) = self.constant_at(location).filter(|_| fits_register(ty))?;
        let end = start as u64 + u64::from(location.size);
        let first = data.relocations.partition_point(|it| it.offset + u64::from(it.size) <= start as u64);
        if let Some(&pointer) = data.relocations.get(first).filter(|it| it.offset < end) {
            if (pointer.offset, pointer.size, pointer.minus, ty) != (start as u64, 8, None, Type::POINTER) {
                return None;
            }
            let reach = if self.unit.symbols[pointer.symbol].is_local() { Reach::Near } else { Reach::Far };
            let symbol = self.constant(Inst::Symbol { symbol: pointer.symbol, offset: 0, reach }, ty);
            return Some(self.binary_with(BinaryOp::PtrAdd, symbol, pointer.addend));
        }
        let bytes = (start..end as usize).rev().map(|position| data.bytes.get(position).copied().unwrap_or(0));
        let low = bytes.fold(0, |bits, byte| bits << 8 | u64::from(byte));
        Some(if ty.is_integer() { self.int(ty, low as i64) } else { self.constant(Inst::Float { low, high: 0 }, ty) })
    }
}
