//! Rewrites the accesses to promoted slots so that each loads or stores exactly one cell.
//!
//! Copies and fills fall into pieces. An access to part of a cell shifts and masks the whole.

use lathe_ir::BinaryOp::{And, Or, ShiftLeft, UnsignedShiftRight};
use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Access, Argument, CallId, Function, Inst, Passing, Slot, Type, UnaryOp, Value};

use super::cells::{Cell, Cells, widest_integer};
use crate::analysis::bounds::all_bits;
use crate::emitter::Emitter;
use crate::replacements::Replacements;

struct Rewriter<'a> {
    out: Emitter<'a>,
    cells: &'a Cells,
}

pub(super) fn make_whole(function: &mut Function, graph: &FlowGraph, cells: &Cells) {
    if !cells.has_partial_accesses {
        return;
    }
    let mut replacements = Replacements::default();
    let mut rewriter = Rewriter { out: Emitter::new(function), cells };
    for &block in &graph.order {
        for value in std::mem::take(&mut rewriter.out.function.blocks[block].insts) {
            let node = rewriter.out.function.nodes[value];
            rewriter.out.span = node.span;
            let is_promoted = |address| rewriter.cells.place(address, 0).is_some();
            match node.inst {
                Inst::Load { address, offset, .. } if rewriter.is_partial(address, offset, node.ty) => {
                    replacements.replace(value, rewriter.read(address, offset, node.ty));
                }
                Inst::Store { address, offset, value, .. }
                    if rewriter.is_partial(address, offset, rewriter.out.function.ty(value)) =>
                {
                    rewriter.write(address, offset, value);
                }
                Inst::Copy { to, from, size, .. } if is_promoted(to) || is_promoted(from) => {
                    rewriter.copy(to, from, size)
                }
                Inst::Fill { to, byte, size, .. } if is_promoted(to) => rewriter.fill(to, byte, size),
                Inst::Call(call) => {
                    rewriter.gather_arguments(call);
                    rewriter.out.insts.push(value);
                }
                _ => rewriter.out.insts.push(value),
            }
        }
        rewriter.out.append_to(block);
    }
    replacements.apply(function);
}

impl Rewriter<'_> {
    /// The cell at `address + offset`, and how many of its bytes come before that point.
    fn cell(&self, address: Value, offset: i32) -> Option<(Cell, u32)> {
        let place = self.cells.place(address, offset)?;
        let cell = self.cells.cells[self.cells.at(place)?];
        Some((cell, place.offset - cell.offset))
    }

    fn is_partial(&self, address: Value, offset: i32, ty: Type) -> bool {
        self.cell(address, offset).is_some_and(|(cell, _)| cell.ty != ty)
    }

    fn reinterpret(&mut self, ty: Type, value: Value) -> Value {
        if self.out.function.ty(value) == ty { value } else { self.out.unary(UnaryOp::Bitcast, ty, value) }
    }

    fn bits_of(&mut self, value: Value) -> Value {
        self.reinterpret(same_size_integer(self.out.function.ty(value)), value)
    }

    fn read(&mut self, address: Value, offset: i32, ty: Type) -> Value {
        let Some((cell, before)) = self.cell(address, offset) else {
            return self.out.load(ty, address, offset, Access::ANY);
        };
        let mut value = self.out.load(cell.ty, address, offset - before as i32, Access::ANY);
        if ty.bytes() < cell.ty.bytes() {
            value = self.bits_of(value);
            value = self.out.binary_with(UnsignedShiftRight, value, (8 * before).into());
            value = self.out.unary(UnaryOp::Truncate, same_size_integer(ty), value);
        }
        self.reinterpret(ty, value)
    }

    fn write(&mut self, address: Value, offset: i32, mut value: Value) {
        let Some((cell, before)) = self.cell(address, offset) else {
            return self.out.store(address, offset, value, Access::ANY);
        };
        let (ty, offset) = (self.out.function.ty(value), offset - before as i32);
        if ty.bytes() < cell.ty.bytes() {
            let old = self.out.load(cell.ty, address, offset, Access::ANY);
            let old = self.bits_of(old);
            let kept = self.out.binary_with(And, old, !(all_bits(ty) << (8 * before)) as i64);
            value = self.bits_of(value);
            value = self.out.unary(UnaryOp::ZeroExtend, same_size_integer(cell.ty), value);
            value = self.out.binary_with(ShiftLeft, value, (8 * before).into());
            value = self.out.binary(Or, kept, value);
        }
        let value = self.reinterpret(cell.ty, value);
        self.out.store(address, offset, value, Access::ANY);
    }

    /// The type of the piece that starts `done` bytes into a move: it crosses no cell's end on any side.
    fn piece(&self, sides: &[Value], done: u32, size: u32) -> Type {
        let cells = || sides.iter().filter_map(|&side| self.cell(side, done as i32));
        let room = cells().map(|(cell, before)| cell.ty.bytes() - before).fold(size - done, u32::min);
        let whole = cells().find(|&(cell, before)| before == 0 && cell.ty.bytes() == room);
        whole.map_or(widest_integer(0, room), |(cell, _)| cell.ty)
    }

    fn copy(&mut self, to: Value, from: Value, size: u32) {
        let mut done = 0;
        while done < size {
            let ty = self.piece(&[to, from], done, size);
            let value = self.read(from, done as i32, ty);
            self.write(to, done as i32, value);
            done += ty.bytes();
        }
    }

    /// Gives a call its own copy of each promoted aggregate that it takes by value.
    fn gather_arguments(&mut self, call: CallId) {
        for position in 0..self.out.function.calls[call].arguments.len() {
            let Argument { value, passing } = self.out.function.calls[call].arguments[position];
            if let (Passing::Memory { size, align }, Some(_)) = (passing, self.cells.place(value, 0)) {
                let copy = self.out.function.add_slot(Slot { size, align: align.into(), span: self.out.span });
                self.copy(copy, value, size);
                self.out.function.calls[call].arguments[position].value = copy;
            }
        }
    }

    fn fill(&mut self, to: Value, byte: u8, size: u32) {
        let mut done = 0;
        while done < size {
            let ty = self.piece(&[to], done, size);
            let value = match ty {
                _ if ty.is_integer() => self.out.function.int(ty, i64::from_le_bytes([byte; 8])),
                Type::V128 | Type::V256 if byte != 0 => self.filled_vector(ty, byte),
                _ => {
                    let high = if ty == Type::F80 { u16::from_le_bytes([byte; 2]) } else { 0 };
                    let low = u64::from_le_bytes([byte; 8]) & all_bits(ty);
                    self.out.function.constant(Inst::Float { low, high }, ty)
                }
            };
            self.write(to, done as i32, value);
            done += ty.bytes();
        }
    }

    /// Zero is the only vector constant. The volatile fill keeps its slot out of later runs.
    fn filled_vector(&mut self, ty: Type, byte: u8) -> Value {
        let to = self.out.function.add_slot(Slot { size: ty.bytes(), align: 16, span: self.out.span });
        self.out.emit(Inst::Fill { to, byte, size: ty.bytes(), volatile: true }, Type::Void);
        self.out.load(ty, to, 0, Access::ANY)
    }
}

fn same_size_integer(ty: Type) -> Type {
    Type::integer(ty.bytes()).expect("only cells that fit a register are taken apart")
}
