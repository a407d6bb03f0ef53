//! Selects a load from a table for a run of cases that only choose constants.
//!
//! Such a case is an empty block that returns, or that gives values to the phis of a join. Each result that differs
//! between the cases gets a table, of the narrowest numbers that hold it or of distances to symbols.

use lathe_ir::{Case, Reach, UnaryOp};

use super::*;

const MOST_TABLES: usize = 3;

pub(super) struct Lookup {
    /// `None` if the cases return.
    join: Option<Block>,
    columns: Vec<Column>,
}

struct Column {
    /// The phi that takes it.
    phi: Option<Value>,
    /// The first case's value.
    first: Value,
    /// `None` if all cases agree.
    table: Option<Table>,
}

impl Selector<'_> {
    pub(super) fn plan_lookup(&self, cases: &[Case], default: Block) -> Option<Lookup> {
        let profile = self.profile?;
        let exit_of = |block: Block| match &self.function.blocks[block] {
            body if !body.insts.is_empty() => None,
            ir::BasicBlock { terminator: Terminator::Jump(join), .. } => Some(Some(*join)),
            ir::BasicBlock { terminator: Terminator::Return(values), .. } if values.len() == 1 => Some(None),
            _ => None,
        };
        let (join, mut rows) = (exit_of(cases[0].target)?, Vec::new());
        for case in cases {
            rows.resize((case.low - cases[0].low) as usize, default);
            rows.resize((case.high - cases[0].low) as usize + 1, case.target);
        }
        // The block before a loop makes its constants, and cannot be skipped.
        let before_join = join.map(|join| profile.dominators.parent(join));
        if !rows.iter().all(|&row| exit_of(row) == Some(join) && Some(row) != before_join) {
            return None;
        }
        let mut columns = Vec::new();
        for number in 0..if join.is_some() { self.phi_entries[rows[0]].len() } else { 1 } {
            let value_in = |&row: &Block| match join {
                Some(_) => self.phi_entries[row][number].1,
                None => self.function.blocks[row].terminator.operands()[0],
            };
            let values: Vec<Value> = rows.iter().map(value_in).collect();
            let first = Some(values[0]).filter(|&it| self.function.ty(it).is_integer())?;
            let table = if values.iter().all(|&it| it == first) { None } else { Some(self.table_of(&values)?) };
            columns.push(Column { phi: join.map(|_| self.phi_entries[rows[0]][number].0), first, table });
        }
        (columns.iter().filter(|it| it.table.is_some()).count() <= MOST_TABLES).then_some(Lookup { join, columns })
    }

    fn table_of(&self, values: &[Value]) -> Option<Table> {
        let function = self.function;
        let symbol = |&value: &Value| match function.inst(value) {
            ir::Inst::Symbol { symbol, offset, reach: Reach::Near } => Some((symbol, offset)),
            _ => None,
        };
        if let Some(symbols) = values.iter().map(symbol).collect() {
            return Some(Table::Symbols(symbols));
        }
        // A constant's register is taken to be zero above it.
        let number = |&value: &Value| Some(function.ty(value).zero_extend(function.as_int(value)?));
        let numbers: Vec<u64> = values.iter().map(number).collect::<Option<_>>()?;
        let size = (numbers.iter().max()?.checked_ilog2().unwrap_or(0) / 8 + 1).next_power_of_two();
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes().into_iter().take(size as usize));
        Some(Table::Numbers { bytes: bytes.collect(), size: size as u8 })
    }

    /// Ends `block`, where `index` is known to be in range.
    pub(super) fn look_up(&mut self, lookup: Lookup, block: BlockId, index: Reg, frequency: f32) {
        self.has_lookup = true;
        let mut moves = Vec::new();
        for Column { phi, first, table } in lookup.columns {
            let from = match table {
                Some(table) => self.entry_of(table, index),
                None => self.source(first),
            };
            let to = phi.map_or(RAX.into(), |phi| self.result(phi));
            moves.push(Transfer { to, from, width: Width::of(self.function.ty(first)) });
        }
        if let Some(join) = lookup.join {
            let moves = self.out.parallel_move(moves);
            self.emit(moves);
            self.end_block(block, Inst::Jump, &[Edge { target: BlockId(join.0), frequency }]);
        } else {
            let before = self.out.add_transfers(moves);
            self.end_block(block, Inst::Leave { before, tail_call: None }, &[]);
        }
    }

    fn entry_of(&mut self, table: Table, index: Reg) -> Reg {
        let size = if let Table::Numbers { size, .. } = table { Type::integer(size.into()) } else { None };
        let table = self.out.tables.add(table);
        let Some(ty) = size else { return self.address_in_table(table, index) };
        let (base, to) = (self.start_of(table), self.temporary(Width::Int64));
        self.load_into(to, ty, Address { index, scale: ty.bytes() as u8, ..Address::based(base, 0) });
        to
    }

    fn start_of(&mut self, table: TableId) -> Reg {
        let start = self.constant(Constant::AddressOf(Address::at(Anchor::Table(table), 0)));
        self.in_register(start, Width::Int64)
    }

    /// The address that an entry in a table of distances stands for.
    pub(super) fn address_in_table(&mut self, table: TableId, index: Reg) -> Reg {
        let (base, distance) = (self.start_of(table), self.temporary(Width::Int64));
        let entry = Operand::Memory(Address { index, scale: 4, ..Address::based(base, 0) });
        self.extend_into(distance, UnaryOp::SignExtend, Type::I64, Type::I32, entry);
        self.combine(op(Mnemonic::Add, 8), distance, Operand::Reg(base))
    }
}
