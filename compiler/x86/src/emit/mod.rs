//! Turns allocated machine code into the assembler's items.

mod align;
mod avx;
mod control;
mod forms;
mod interrupt;
mod moves;
mod prologue;
mod tails;

use lathe_assembler::items::{
    self, Item, LabelId, Memory, Mnemonic, Modifier, Piece, Prefix, Register, SectionKind, Target, TextPart,
};
use lathe_ir::{Entry, Function, IndexVec, Temperature};

use crate::data::{section, symbol};
use crate::frame::Frame;
use crate::machine::*;
use crate::registers::*;
use crate::{Goal, Options, Protection};

/// A loop's first block is aligned if it runs this often for one entry to the function.
const HOT: f32 = 4.0;

#[inline]
pub(crate) fn instruction(mnemonic: Mnemonic, memory_size: u8, given: &[items::Operand]) -> items::Instruction {
    let mut operands = [items::Operand::None; 3];
    operands[..given.len()].copy_from_slice(given);
    let has_memory = given.iter().any(|operand| matches!(operand, items::Operand::Memory(_)));
    items::Instruction {
        mnemonic,
        prefix: Prefix::None,
        memory_size: if has_memory { memory_size } else { 0 },
        operands,
    }
}

#[inline]
fn memory_at(base: Register, displacement: i32) -> Memory {
    Memory {
        segment: Register::None,
        base,
        index: Register::None,
        scale: 1,
        displacement,
        target: None,
        modifier: Modifier::None,
    }
}

pub(crate) fn based(base: Register, displacement: i32) -> items::Operand {
    items::Operand::Memory(memory_at(base, displacement))
}

struct Emitter<'a> {
    function: &'a MachineFunction,
    frame: &'a Frame,
    goal: Goal,
    protection: Protection,
    calls_setjmp: bool,
    scratch: Physical,
    has_avx: bool,
    /// The blocks at whose start the high half of an AVX register may be in use. Empty without AVX.
    dirty_blocks: IndexVec<BlockId, bool>,
    /// The same, for this point.
    is_dirty: bool,
    span: lathe_source::Span,
    items: Vec<Item>,
    label_count: u32,
    /// How many of the items only say where the others come from. They must not change the code.
    origins: usize,
    /// The label of each block that something jumps to.
    labels: IndexVec<BlockId, Option<LabelId>>,
    /// The block whose successors the terminators name.
    block: BlockId,
    next_block: Option<BlockId>,
    /// A comparison's result may still be needed, so a move must not change the flags.
    flags_are_live: bool,
    /// Each jump table, and the block whose successors it names.
    tables: Vec<(TableId, BlockId)>,
    /// Whether the frame has been made at this point.
    has_frame: bool,
    /// The block whose epilogue other returns jump to, and the label there.
    shared_exit: Option<(BlockId, LabelId)>,
    /// The block being placed. It is not `block` while that is copied into it.
    placed: BlockId,
    /// Where among the items each frequent loop starts.
    loop_starts: Vec<usize>,
}

pub(crate) fn emit(source: &Function, function: &MachineFunction, frame: &Frame, options: &Options) -> Piece {
    let has_avx = function.extensions.contains(lathe_ir::Extensions::AVX);
    let mut emitter = Emitter {
        has_avx,
        dirty_blocks: if has_avx { avx::dirty_blocks(function) } else { IndexVec::default() },
        is_dirty: false,
        span: source.span,
        function,
        frame,
        goal: options.goal,
        protection: options.protection,
        scratch: function.reserved.first().unwrap_or(SCRATCH),
        calls_setjmp: source.attributes.calls_setjmp,
        items: Vec::with_capacity(function.insts.len() + 32),
        // Literals and tables take the first labels.
        label_count: (function.literals.len() + function.tables.len()) as u32,
        origins: usize::from(options.lines),
        labels: IndexVec::filled(None, function.blocks.len()),
        block: function.order[0],
        next_block: None,
        flags_are_live: false,
        tables: Vec::new(),
        has_frame: function.frameless.is_none(),
        shared_exit: None,
        placed: function.order[0],
        loop_starts: Vec::new(),
    };
    emitter.items.extend(options.lines.then_some(Item::Origin(source.span)));
    let own_section = options.function_sections.then_some(&*source.name);
    emitter.items.push(section(".text", SectionKind::Code, source.attributes.section.as_deref(), own_section));
    let is_fast = options.goal == Goal::Speed && source.attributes.temperature != Temperature::Cold;
    let bytes = source.attributes.align.max(if is_fast { 16 } else { 1 });
    if bytes > 1 {
        emitter.items.push(Item::Align { bytes, max_skip: 0 });
    }
    emitter.items.push(Item::Type(symbol(source.symbol), items::SymbolType::Function));
    emitter.items.push(Item::Label(Target::Symbol(symbol(source.symbol))));
    emitter.items.push(Item::Cfi(items::Cfi::StartProc));
    if source.attributes.entry == Entry::Interrupt {
        emitter.interrupt_entry(source.parameters.len() > 1, options.limits);
    }
    emitter.blocks(source);
    emitter.loop_starts.iter().for_each(|&start| align::fit_loop(&mut emitter.items[start..]));
    emitter.items.push(Item::Cfi(items::Cfi::EndProc));
    emitter.items.push(Item::EndOf(symbol(source.symbol)));
    if !function.literals.is_empty() || !function.tables.is_empty() {
        emitter.items.push(section(".rodata", SectionKind::ReadOnly, None, own_section));
        emitter.read_only_data();
    }
    let mut piece = Piece { items: emitter.items, label_count: emitter.label_count };
    if options.goal == Goal::Size && !source.attributes.calls_setjmp {
        tails::merge(&mut piece);
    }
    piece
}

impl Emitter<'_> {
    fn blocks(&mut self, source: &Function) {
        let function = self.function;
        let plan = self.plan_labels();
        let is_before_frame = crate::defer_frame::blocks_before_frame(function);
        let has_frame = |block| is_before_frame.lookup(block) != Some(&true);
        self.choose_shared_exit(|block| plan[block].is_needed && has_frame(block));
        self.items.extend(function.frameless.map(|_| Item::Cfi(items::Cfi::RememberState)));
        let mut symbols = self.label_symbols(source).into_iter().peekable();
        for (position, &block) in function.order.iter().enumerate() {
            (self.block, self.next_block) = (block, function.order.get(position + 1).copied());
            self.placed = block;
            self.describe_frame(has_frame(block));
            if plan[block].starts_loop && self.goal == Goal::Speed && function.blocks[block].frequency >= HOT {
                self.loop_starts.push(self.items.len());
                self.items.push(align::USUAL);
            }
            let is_target = position == 0 || symbols.peek().is_some_and(|entry| entry.0 == position);
            while let Some((_, label)) = symbols.next_if(|entry| entry.0 == position) {
                self.items.push(Item::Label(Target::Symbol(symbol(label))));
            }
            if let Some(label) = self.labels[block] {
                self.items.push(Item::Label(Target::Label(label)));
            }
            if is_target {
                self.mark_target();
            }
            if position == 0 && source.attributes.entry != Entry::Naked && self.has_frame {
                self.prologue();
            }
            if plan[block].is_needed {
                self.body(block);
            }
        }
    }

    fn body(&mut self, block: BlockId) {
        let body = self.function.body(block);
        self.flags_are_live = false;
        self.is_dirty = self.has_avx && self.dirty_blocks[block];
        let spans = self.function.spans.get(self.function.blocks[block].insts.start as usize + 1..).unwrap_or_default();
        for (position, inst) in body.iter().enumerate() {
            if let Some(&span) = spans.get(position).filter(|span| !span.is_none()) {
                self.items.push(Item::Origin(span));
                self.origins += 1;
            }
            self.inst(inst, &body[position + 1..]);
            self.is_dirty = self.has_avx && avx::is_dirty_after(self.function, inst, self.is_dirty);
        }
        if let Some(Inst::Fixed { .. }) = body.last() {
            self.jump_to_successor(0);
        }
    }

    /// The symbols of the source's labels, by the position of their blocks. A label that no computed
    /// `goto` can reach only needs some address in the function.
    fn label_symbols(&self, source: &Function) -> Vec<(usize, lathe_ir::SymbolId)> {
        let function = self.function;
        let jumps =
            |&&block: &&BlockId| matches!(function.body(block).last(), Some(Inst::JumpIndirect { table: None, .. }));
        let Some(&dispatch) = function.order.iter().filter(|_| !source.labels.is_empty()).find(jumps) else {
            return source.labels.iter().map(|&label| (0, label)).collect();
        };
        let mut positions = IndexVec::filled(0, function.blocks.len());
        function.order.iter().enumerate().for_each(|(position, &block)| positions[block] = position);
        let successors = &function.blocks[dispatch].successors;
        let mut symbols: Vec<_> =
            function.labels.iter().map(|&(label, edge)| (positions[successors[edge as usize].target], label)).collect();
        symbols.sort_unstable();
        symbols
    }

    fn read_only_data(&mut self) {
        let function = self.function;
        let mut literals: Vec<_> = function.literals.entries().collect();
        literals.sort_by_key(|(_, literal)| std::cmp::Reverse(literal.size));
        self.items
            .push(Item::Align { bytes: literals.first().map_or(4, |(_, literal)| literal.size.into()), max_skip: 0 });
        for (id, literal) in literals {
            self.items.push(Item::Label(Target::Label(LabelId(id.0))));
            self.items.push(Item::Bytes(literal.bits.to_le_bytes()[..literal.size.into()].to_vec()));
        }
        for (table, block) in std::mem::take(&mut self.tables) {
            let (start, Table::Jumps(entries)) = (self.table_label(table), &function.tables[table]) else { continue };
            self.block = block;
            self.items.push(Item::Label(start));
            for &position in entries {
                let target = self.successor_label(position);
                self.items.push(Item::Address { size: 4, target, minus: Some(start), addend: 0 });
            }
        }
        for (id, table) in function.tables.entries() {
            let start = self.table_label(id);
            let opening = |size: u8| [Item::Align { bytes: size.into(), max_skip: 0 }, Item::Label(start)];
            let distance = |&(id, offset): &(lathe_ir::SymbolId, i32)| Item::Address {
                size: 4,
                target: Target::Symbol(symbol(id)),
                minus: Some(start),
                addend: offset.into(),
            };
            match table {
                Table::Jumps(_) => {}
                Table::Numbers { bytes, size } => {
                    self.items.extend(opening(*size).into_iter().chain([Item::Bytes(bytes.clone())]))
                }
                Table::Symbols(entries) => {
                    self.items.extend(opening(4).into_iter().chain(entries.iter().map(distance)))
                }
            }
        }
    }

    fn table_label(&self, table: TableId) -> Target {
        Target::Label(LabelId(self.function.literals.len() as u32 + table.0))
    }

    fn new_label(&mut self) -> LabelId {
        self.label_count += 1;
        LabelId(self.label_count - 1)
    }

    #[inline]
    fn put(&mut self, mnemonic: Mnemonic, memory_size: u8, operands: &[items::Operand]) {
        if self.has_avx {
            return self.put_with_avx(mnemonic, memory_size, operands);
        }
        self.items.push(Item::Instruction(instruction(mnemonic, memory_size, operands)));
    }

    #[inline]
    fn memory(&self, address: &Address) -> Memory {
        let full = |reg: Reg| reg.as_physical().map_or(Register::None, |register| register.named(8));
        let mut memory = memory_at(full(address.base), address.displacement);
        if address.index != Reg::NONE {
            (memory.index, memory.scale) = (full(address.index), address.scale);
        }
        let relative = |target| Memory { base: Register::RIP, target: Some(target), ..memory };
        match address.anchor {
            Anchor::Symbol(id, modifier @ (Modifier::TpOff | Modifier::DtpOff)) => {
                Memory { target: Some(Target::Symbol(symbol(id))), modifier, ..memory }
            }
            Anchor::Symbol(id, modifier) => Memory { modifier, ..relative(Target::Symbol(symbol(id))) },
            Anchor::Literal(literal) => relative(Target::Label(LabelId(literal.0))),
            Anchor::Table(table) => relative(self.table_label(table)),
            Anchor::Thread => Memory { segment: Register::FS, ..memory },
            anchor => match self.frame.locate(anchor) {
                Some((base, offset)) => {
                    Memory { base: base.named(8), displacement: offset + memory.displacement, ..memory }
                }
                None => memory,
            },
        }
    }

    /// A register or memory operand of `size` bytes.
    #[inline]
    fn reg(&self, reg: Reg, size: u8) -> items::Operand {
        match reg.place() {
            Place::Physical(register) => items::Operand::Register(register.named(size)),
            Place::Spill(area) => items::Operand::Memory(self.memory(&Address::at(Anchor::Area(area), 0))),
            Place::Constant(constant) if let Constant::Memory { address, .. } = &self.function.constants[constant] => {
                items::Operand::Memory(self.memory(address))
            }
            _ => unreachable!("{reg:?} is neither a register nor memory"),
        }
    }

    #[inline]
    fn operand(&self, operand: &Operand, size: u8) -> items::Operand {
        match operand {
            Operand::Reg(reg) => self.reg(*reg, size),
            Operand::Immediate(number) => items::Operand::Immediate((*number).into()),
            Operand::Memory(address) => items::Operand::Memory(self.memory(address)),
        }
    }

    fn code(&mut self, code: &Code) {
        let (parts, span) = match code {
            Code::Instructions(instructions) => {
                return self.items.extend(instructions.iter().copied().map(Item::Instruction));
            }
            Code::Template(parts, span) => (parts, *span),
        };
        let mut text = Vec::with_capacity(parts.len());
        for part in parts {
            match part {
                TemplatePart::Text(words) => text.push(TextPart::Text(words.clone())),
                TemplatePart::Symbol(id) => text.push(TextPart::Name(Target::Symbol(symbol(*id)))),
                TemplatePart::Successor(position) => text.push(TextPart::Name(self.successor_label(*position))),
                TemplatePart::UniqueNumber => text
                    .extend([TextPart::PieceNumber, TextPart::Text(format!("{:06}", self.items.len() - self.origins))]),
                TemplatePart::Address(address) => {
                    let memory = self.memory(address);
                    text.extend(memory.target.map(TextPart::Name));
                    let base = format!("{:?}", memory.base).to_lowercase();
                    let sign = if memory.target.is_some() && memory.displacement >= 0 { "+" } else { "" };
                    text.push(TextPart::Text(format!("{sign}{}(%{base})", memory.displacement)));
                }
            }
        }
        if text.iter().any(|part| !matches!(part, TextPart::Text(words) if words.trim().is_empty())) {
            self.items.push(Item::Text(text, span));
        }
    }
}
