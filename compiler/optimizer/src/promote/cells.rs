//! Finds the slots that can leave memory, and cuts each into cells.
//!
//! Loads and stores decide the cuts. Those that overlap, as a union's do, share one integer cell. A
//! copy between two slots shows each the other's cuts, and bytes that only copies touch get cells last.

use std::ops::Range;

use lathe_ir::analysis::{FlowGraph, Lists};
use lathe_ir::{BinaryOp, Function, IndexVec, Inst, Passing, SlotId, Type, Value, index_type};
use smallvec::SmallVec;

use crate::analysis::alias::fits_register;

/// A copy or fill of more bytes keeps its slot in memory.
const LONGEST_BLOCK: u32 = 256;
/// Beyond these, moving a block cell by cell costs more than promotion gains.
const MOST_CELLS_IN_BLOCK: usize = 32;
const MOST_UNTYPED_CELLS: usize = 6;
const LARGEST_ARGUMENT: u32 = 64;

index_type!(pub(super) CellId, "cell");

/// A constant position inside a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub slot: SlotId,
    pub offset: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub offset: u32,
    pub ty: Type,
}

impl Cell {
    pub fn end(self) -> u32 {
        self.offset + self.ty.bytes()
    }
}

/// A copy or a fill. A side is `None` if it is not in a slot.
#[derive(Clone, Copy)]
struct BlockMove {
    sides: [Option<Place>; 2],
    size: u32,
}

pub(super) struct Cells {
    pub cells: IndexVec<CellId, Cell>,
    /// Each slot's cells, in order. A slot that stays in memory has none.
    ranges: IndexVec<SlotId, Range<u32>>,
    places: IndexVec<Value, Option<Place>>,
    /// Some access is not to exactly one cell.
    pub has_partial_accesses: bool,
}

/// What the sweep over the function finds.
struct Survey<'a> {
    function: &'a Function,
    places: IndexVec<Value, Option<Place>>,
    stays: IndexVec<SlotId, bool>,
    scalars: Vec<(SlotId, Cell)>,
    moves: Vec<BlockMove>,
    is_loaded: IndexVec<SlotId, bool>,
    /// The slots that calls take by value.
    passed: Vec<SlotId>,
}

impl Survey<'_> {
    fn keep(&mut self, value: Value) {
        if let Some(place) = self.places[value] {
            self.stays[place.slot] = true;
        }
    }

    /// The place of `size` bytes at `address + offset`. If they leave the slot, it stays in memory.
    fn place(&mut self, address: Value, offset: i64, size: u32, is_allowed: bool) -> Option<Place> {
        let Place { slot, offset: start } = self.places[address]?;
        let room = i64::from(self.function.slots[slot].size) - i64::from(size);
        let offset = offset.checked_add(start.into()).filter(|offset| is_allowed && (0..=room).contains(offset));
        self.stays[slot] |= offset.is_none();
        Some(Place { slot, offset: offset? as u32 })
    }

    fn scalar(&mut self, address: Value, offset: i32, ty: Type, volatile: bool) {
        if let Some(Place { slot, offset }) = self.place(address, offset.into(), ty.bytes(), !volatile) {
            self.scalars.push((slot, Cell { offset, ty }));
        }
    }

    fn block_move(&mut self, sides: [Option<Value>; 2], size: u32, volatile: bool) {
        let sides = sides.map(|side| self.place(side?, 0, size, !volatile && size <= LONGEST_BLOCK));
        if sides != [None; 2] {
            self.moves.push(BlockMove { sides, size });
        }
    }

    fn instruction(&mut self, value: Value) {
        let function = self.function;
        match function.inst(value) {
            Inst::Load { address, offset, access } => {
                self.scalar(address, offset, function.ty(value), access.volatile);
                self.places[address].into_iter().for_each(|place| self.is_loaded[place.slot] = true);
            }
            Inst::Store { address, offset, value, access } => {
                self.scalar(address, offset, function.ty(value), access.volatile);
                self.keep(value);
            }
            Inst::Copy { to, from, size, volatile } => self.block_move([Some(to), Some(from)], size, volatile),
            Inst::Fill { to, size, volatile, .. } => self.block_move([Some(to), None], size, volatile),
            Inst::Binary { op: BinaryOp::PtrAdd, left, right, .. } if let Some(offset) = function.as_int(right) => {
                self.places[value] = self.place(left, offset, 0, true);
            }
            Inst::Call(call) => {
                self.keep(function.calls[call].callee);
                for argument in &function.calls[call].arguments {
                    match (argument.passing, self.places[argument.value]) {
                        (Passing::Memory { size, .. }, Some(place)) if size <= LARGEST_ARGUMENT => {
                            self.block_move([None, Some(argument.value)], size, false);
                            self.passed.push(place.slot);
                        }
                        _ => self.keep(argument.value),
                    }
                }
            }
            Inst::Phi(_) => {}
            _ => function.for_each_operand(value, |operand| self.keep(operand)),
        }
    }

    /// Gives each side of a copy between slots the accesses of the other.
    fn share_cuts(&mut self) {
        let known = self.grouped();
        for BlockMove { sides, size } in self.moves.iter().copied() {
            let [Some(one), Some(other)] = sides else { continue };
            for (from, to) in [(one, other), (other, one)].into_iter().filter(|(from, _)| !self.stays[from.slot]) {
                let cells = &known[from.slot];
                let inside = cells[cells.partition_point(|cell| cell.offset < from.offset)..].iter();
                let inside = inside.take_while(|cell| cell.end() <= from.offset + size);
                let moved = |cell: &Cell| Cell { offset: cell.offset - from.offset + to.offset, ..*cell };
                self.scalars.extend(inside.map(|cell| (to.slot, moved(cell))));
            }
        }
    }

    /// Each slot's distinct accesses, by offset and then widest first.
    fn grouped(&mut self) -> Lists<SlotId, Cell> {
        self.scalars.retain(|(slot, _)| !self.stays[*slot]);
        self.scalars.sort_unstable_by_key(|(slot, cell)| (*slot, cell.offset, !cell.ty.bytes(), cell.ty as u8));
        self.scalars.dedup();
        Lists::group(self.stays.len(), &self.scalars)
    }
}

impl Cells {
    pub fn find(function: &Function, graph: &FlowGraph) -> Cells {
        let start = |node: &lathe_ir::Node| match node.inst {
            Inst::Slot(slot) => Some(Place { slot, offset: 0 }),
            _ => None,
        };
        let mut survey = Survey {
            function,
            places: function.nodes.iter().map(start).collect(),
            stays: IndexVec::filled(false, function.slots.len()),
            scalars: Vec::new(),
            moves: Vec::new(),
            is_loaded: IndexVec::filled(false, function.slots.len()),
            passed: Vec::new(),
        };
        for &block in &graph.order {
            function.blocks[block].insts.iter().for_each(|&value| survey.instruction(value));
            function.blocks[block].terminator.operands().iter().for_each(|&operand| survey.keep(operand));
        }
        for (phi, _) in graph.order.iter().flat_map(|&block| function.phis_of(block)) {
            function.for_each_operand(phi, |operand| survey.keep(operand));
        }
        // An argument is put together in memory, so only the function's own loads can gain.
        survey.passed.iter().for_each(|&slot| survey.stays[slot] |= !survey.is_loaded[slot]);
        if survey.moves.iter().any(|it| it.sides.iter().all(Option::is_some)) {
            survey.share_cuts();
            survey.share_cuts();
        }
        Cells::cut(survey)
    }

    fn cut(mut survey: Survey) -> Cells {
        let accesses = survey.grouped();
        let sides = survey.moves.iter().flat_map(|it| it.sides.into_iter().flatten().map(|side| (side, it.size)));
        let blocks: Vec<_> = sides.map(|(side, size)| (side.slot, [side.offset, side.offset + size])).collect();
        let blocks = Lists::group(survey.stays.len(), &blocks);
        let mut result = Cells {
            cells: IndexVec::default(),
            ranges: IndexVec::filled(0..0, survey.stays.len()),
            places: survey.places,
            has_partial_accesses: !survey.moves.is_empty(),
        };
        for slot in survey.stays.indices().filter(|&slot| !survey.stays[slot]) {
            if let Some(cells) = merge_overlaps(&accesses[slot]).and_then(|cells| cover_blocks(cells, &blocks[slot])) {
                result.has_partial_accesses |= cells[..] != accesses[slot];
                result.ranges[slot] = result.cells.len() as u32..(result.cells.len() + cells.len()) as u32;
                result.cells.extend(cells);
            }
        }
        for BlockMove { sides, size } in survey.moves {
            result.keep_wide_cells_whole(sides, size);
        }
        result
    }

    /// A cell that no integer register holds cannot be moved in parts, so its slot stays.
    fn keep_wide_cells_whole(&mut self, sides: [Option<Place>; 2], size: u32) {
        for (side, other) in [(sides[0], sides[1]), (sides[1], sides[0])] {
            let Some(side) = side else { continue };
            let is_whole = |cell: Cell| {
                let matches = |other: Place| {
                    let offset = cell.offset - side.offset + other.offset;
                    self.at(Place { offset, ..other }).is_none_or(|id| self.cells[id] == Cell { offset, ..cell })
                };
                cell.offset >= side.offset && cell.end() <= side.offset + size && other.is_none_or(matches)
            };
            let cells = self.of_slot(side.slot);
            let touched = cells[cells.partition_point(|cell| cell.end() <= side.offset)..].iter();
            let mut touched = touched.take_while(|cell| cell.offset < side.offset + size);
            if !touched.all(|&cell| fits_register(cell.ty) || is_whole(cell)) {
                self.ranges[side.slot] = 0..0;
            }
        }
    }

    fn of_slot(&self, slot: SlotId) -> &[Cell] {
        &self.cells.as_slice()[self.ranges[slot].start as usize..self.ranges[slot].end as usize]
    }

    /// Where `address + offset` lies, if in a slot that leaves memory.
    #[inline]
    pub fn place(&self, address: Value, offset: i32) -> Option<Place> {
        let place = (*self.places.lookup(address)?).filter(|place| !self.ranges[place.slot].is_empty())?;
        Some(Place { offset: place.offset.wrapping_add_signed(offset), ..place })
    }

    /// The cell that holds the byte at `place`.
    #[inline]
    pub fn at(&self, place: Place) -> Option<CellId> {
        let cells = self.of_slot(place.slot);
        let position = cells.partition_point(|cell| cell.end() <= place.offset);
        (position < cells.len()).then(|| CellId(self.ranges[place.slot].start + position as u32))
    }
}

type SlotCells = SmallVec<[Cell; 4]>;

fn merge_overlaps(accesses: &[Cell]) -> Option<SlotCells> {
    let mut cells = SlotCells::new();
    for &access in accesses {
        match cells.last_mut().filter(|last| access.offset < last.end()) {
            Some(last) => {
                last.ty = Type::integer(last.end().max(access.end()) - last.offset).filter(|&it| fits_register(it))?
            }
            None => cells.push(access),
        }
    }
    Some(cells)
}

/// Adds cells for the bytes of `blocks` that no load or store touches.
fn cover_blocks(mut cells: SlotCells, blocks: &[[u32; 2]]) -> Option<SlotCells> {
    let most = cells.len() + MOST_UNTYPED_CELLS + cells.len() / 2;
    for &[mut offset, end] in blocks {
        let first = cells.partition_point(|cell| cell.end() <= offset);
        let mut position = first;
        while offset < end {
            let next = cells.get(position).map_or(end, |cell| cell.offset.min(end));
            if offset < next {
                cells.insert(position, Cell { offset, ty: widest_integer(offset, next - offset) });
            }
            offset = cells[position].end();
            position += 1;
        }
        if cells.len() > most || position - first > MOST_CELLS_IN_BLOCK {
            return None;
        }
    }
    Some(cells)
}

/// The widest aligned integer at `offset` of at most `room` bytes.
pub(super) fn widest_integer(offset: u32, room: u32) -> Type {
    let fits = |ty: &Type| ty.bytes() <= room && offset.is_multiple_of(ty.bytes());
    [Type::I64, Type::I32, Type::I16].into_iter().find(fits).unwrap_or(Type::I8)
}
