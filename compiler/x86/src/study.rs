//! Describes what the back end did to one function, for those who study it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lathe_ir::{Function, Symbols};
use lathe_source::Span;

use crate::allocate::{is_added, live_instructions};
use crate::frame::Frame;
use crate::machine::*;
use crate::registers::*;

pub struct FunctionStudy {
    pub name: String,
    pub span: Span,
    pub instructions: Vec<InstructionStudy>,
    pub values: Vec<ValueStudy>,
    pub frame_register: &'static str,
    /// From high addresses to low.
    pub frame: Vec<FrameEntry>,
}

pub struct InstructionStudy {
    /// Its number and text before allocation, unless allocation added it.
    pub selected: Option<(usize, String)>,
    pub allocated: String,
    pub span: Span,
}

pub struct ValueStudy {
    pub name: String,
    /// The numbers of the instructions over which it is live.
    pub live: Vec<RangeInclusive<u32>>,
    pub locations: Vec<String>,
    pub is_spilled: bool,
    pub span: Span,
}

pub struct FrameEntry {
    pub offset: i32,
    pub size: u32,
    pub content: Content,
}

pub enum Content {
    /// Where it is declared.
    Variable(Span),
    Other(String),
}

struct Speller<'a> {
    function: &'a MachineFunction,
    frame: &'a Frame,
    symbols: &'a Symbols,
}

pub(crate) fn describe(
    source: &Function,
    symbols: &Symbols,
    before: &MachineFunction,
    after: &MachineFunction,
    frame: &Frame,
) -> FunctionStudy {
    let [old, new] = [before, after].map(|function| Speller { function, frame, symbols });
    let (mut instructions, mut values) = (Vec::new(), BTreeMap::<Virtual, ValueStudy>::new());
    let (mut originals, live) = (before.insts.iter().enumerate(), live_instructions(&mut before.clone()));
    let [mut old_transfers, mut new_transfers] = [before, after].map(|it| it.transfers.clone());
    for (inst, &span) in after.insts.iter().zip(&after.spans) {
        let original = if is_added(before, inst) { None } else { originals.next() };
        let selected = original.map(|(number, inst)| (number, old.inst(inst)));
        instructions.push(InstructionStudy { selected, allocated: new.inst(inst), span });
        let mut locations = Vec::new();
        { *inst }.visit(&mut new_transfers, |reg, _, _| locations.push(*reg));
        let (Some((_, original)), mut locations) = (original, locations.into_iter()) else { continue };
        { *original }.visit(&mut old_transfers, |reg, _, _| {
            let (Some(location), Some(register)) = (locations.next(), reg.as_virtual()) else { return };
            let value = values.entry(register).or_insert_with(|| {
                let live = live.lookup(register).cloned().unwrap_or_default();
                ValueStudy { name: old.reg(*reg), live, locations: Vec::new(), is_spilled: false, span }
            });
            value.is_spilled |= matches!(location.place(), Place::Spill(_));
            if location != Reg::NONE && !value.locations.contains(&new.reg(location)) {
                value.locations.push(new.reg(location));
            }
        });
    }
    let mut values: Vec<ValueStudy> = values.into_values().collect();
    values.sort_by_key(|value| value.live.first().map(|range| *range.start()));
    let frame_register = if frame.has_pointer { "rbp" } else { "rsp" };
    FunctionStudy {
        name: source.name.to_string(),
        span: source.span,
        instructions,
        values,
        frame_register,
        frame: entries(after, frame),
    }
}

fn entries(function: &MachineFunction, frame: &Frame) -> Vec<FrameEntry> {
    let offset = |anchor| frame.locate(anchor).map_or(0, |place| place.1);
    let other = |offset, size, text: &str| FrameEntry { offset, size, content: Content::Other(text.into()) };
    let top = offset(Anchor::IncomingArguments);
    let mut entries =
        vec![other(top, function.incoming_size, "arguments on the stack"), other(top - 8, 8, "return address")];
    let pushed = frame.has_pointer.then_some(&RBP).into_iter().chain(&frame.saved);
    entries.extend(
        (2..).zip(pushed).map(|(depth, it)| other(top - 8 * depth, 8, &format!("caller's {}", it.spelling(8)))),
    );
    entries.extend(function.areas.entries().map(|(id, area)| match function.variables.iter().find(|it| it.0 == id) {
        Some(&(_, span)) => {
            FrameEntry { offset: offset(Anchor::Area(id)), size: area.size, content: Content::Variable(span) }
        }
        None => other(offset(Anchor::Area(id)), area.size, "spilled or saved values"),
    }));
    let bottom = top - 8 * (1 + i32::from(frame.has_pointer) + frame.saved.len() as i32) - frame.size;
    entries.push(other(bottom, function.outgoing_size, "arguments for calls"));
    entries.retain(|entry| entry.size > 0);
    entries.sort_by_key(|entry| -entry.offset);
    let (mut lowest, mut gaps) = (top, Vec::new());
    for next in entries.iter().map(Some).chain([None]) {
        let end = next.map_or(bottom, |entry| entry.offset + entry.size as i32);
        if end < lowest {
            gaps.push(other(end, (lowest - end) as u32, "padding"));
        }
        lowest = lowest.min(next.map_or(bottom, |entry| entry.offset));
    }
    entries.append(&mut gaps);
    entries.sort_by_key(|entry| -entry.offset);
    entries
}

impl Speller<'_> {
    fn reg(&self, reg: Reg) -> String {
        match reg.place() {
            Place::Spill(area) => self.memory(&Address::at(Anchor::Area(area), 0)),
            Place::Constant(constant) => match &self.function.constants[constant] {
                Constant::Int(number) => number.to_string(),
                Constant::ZeroVector => "0.0".into(),
                Constant::AddressOf(address) => format!("&{}", self.memory(address)),
                Constant::Memory { address, .. } => self.memory(address),
            },
            _ => format!("{reg:?}"),
        }
    }

    fn memory(&self, address: &Address) -> String {
        let in_frame = self.frame.locate(address.anchor);
        let anchor = match address.anchor {
            Anchor::Symbol(symbol, _) => Some(self.symbols[symbol].name.to_string()),
            Anchor::Literal(literal) => Some(format!("{literal:?}")),
            Anchor::Table(table) => Some(format!("{table:?}")),
            Anchor::Thread => Some("fs".into()),
            _ => in_frame.map(|(register, _)| register.spelling(8)),
        };
        let present = |reg: Reg| (reg != Reg::NONE).then(|| self.reg(reg));
        let index = present(address.index).map(|index| format!("{index}*{}", address.scale));
        let terms = [anchor, present(address.base), index].into_iter().flatten().collect::<Vec<_>>().join("+");
        match address.displacement + in_frame.map_or(0, |place| place.1) {
            0 => format!("[{terms}]"),
            displacement => format!("[{terms}{displacement:+}]"),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Reg(reg) => self.reg(reg),
            Operand::Immediate(number) => number.to_string(),
            Operand::Memory(address) => self.memory(&address),
        }
    }

    fn moves(&self, transfers: Transfers) -> Option<String> {
        let moves = self.function.transfers[transfers.range()].iter().filter(|it| it.to != it.from);
        moves
            .map(|it| format!("{} = {}", self.reg(it.to), self.reg(it.from)))
            .reduce(|one, other| format!("{one}, {other}"))
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Symbol(symbol) => self.symbols[symbol].name.to_string(),
            Callee::Indirect(None) => "r11".into(),
            Callee::Indirect(Some(offset)) => self.memory(&Address::based(R11, offset)),
        }
    }

    fn inst(&self, inst: &Inst) -> String {
        let simple = |it| match it {
            Simple::Reg(reg) => Operand::Reg(reg),
            Simple::Immediate(number) => Operand::Immediate(number),
        };
        let form = |to: &[Reg], name: &dyn std::fmt::Debug, operands: &[Operand]| {
            let results: String = to.iter().filter(|&&it| it != Reg::NONE).map(|&it| self.reg(it) + " = ").collect();
            let operands: Vec<_> =
                operands.iter().filter(|&&it| it != Operand::Reg(Reg::NONE)).map(|&it| self.operand(it)).collect();
            format!("    {results}{} {}", format!("{name:?}").to_lowercase(), operands.join(", "))
        };
        let sequence =
            |steps: [Option<String>; 3]| format!("    {}", steps.into_iter().flatten().collect::<Vec<_>>().join("; "));
        let text = match *inst {
            Inst::Start(block) => format!("{block:?}:"),
            Inst::Move(Transfer { to, from, .. }) => format!("    {} = {}", self.reg(to), self.reg(from)),
            Inst::Unary { op, to, from, .. } => form(&[to], &op.mnemonic, &[from]),
            Inst::InPlace { op, to, from } => form(&[to], &op.mnemonic, &[Operand::Reg(from)]),
            Inst::Binary { op, to, left, right } | Inst::Carry { op, to, left, right } => {
                form(&[to], &op.mnemonic, &[Operand::Reg(left), right])
            }
            Inst::Packed { op, to, left, right, .. } | Inst::Shift { op, to, from: left, count: right } => {
                form(&[to], &op.mnemonic, &[left, right].map(Operand::Reg))
            }
            Inst::Vex { op, to, sources, .. } | Inst::Fused { op, to, sources, .. } => {
                form(&[to], &op.mnemonic, &sources.map(Operand::Reg))
            }
            Inst::Wide { op, low, high, left, right } => {
                form(&[low, high], &op.mnemonic, &[left, right].map(Operand::Reg))
            }
            Inst::Store { op, address, from } => form(&[], &op.mnemonic, &[Operand::Memory(address), simple(from)]),
            Inst::Compare { op, left, right } => form(&[], &op.mnemonic, &[left, simple(right)]),
            Inst::CompareRegisters { op, left, right } => form(&[], &op.mnemonic, &[Operand::Reg(left), right]),
            Inst::Set { flag, to } => form(&[to], &flag.set(), &[]),
            Inst::Choose { flag, to, if_set, if_clear, .. } => {
                form(&[to], &flag.choose(), &[if_set, if_clear].map(Operand::Reg))
            }
            Inst::OnMemory { op, address } => form(&[], &op.mnemonic, &[Operand::Memory(address)]),
            Inst::Fixed { before, body, after, .. } => {
                let body = match body {
                    Body::Nothing => None,
                    Body::Call(callee) => Some(format!("call {}", self.callee(callee))),
                    Body::Code(code) => Some(match &self.function.code[code] {
                        Code::Instructions(all) => {
                            all.iter().map(|it| format!("{:?} ", it.mnemonic).to_lowercase()).collect()
                        }
                        Code::Template(..) => "asm".into(),
                    }),
                };
                sequence([self.moves(before), body, self.moves(after)])
            }
            Inst::Leave { before, tail_call } => sequence([
                self.moves(before),
                Some(tail_call.map_or("ret".into(), |it| format!("jmp {}", self.callee(it)))),
                None,
            ]),
            Inst::EnterFrame => "    make the frame".into(),
            Inst::Jump => format!("    jmp {}", self.targets(inst)),
            Inst::Branch(flag) => format!("    if {} goto {}", format!("{flag:?}").to_lowercase(), self.targets(inst)),
            Inst::JumpIndirect { address, .. } => format!("    jmp *{}", self.operand(address)),
            Inst::Trap | Inst::Unreachable => "    ud2".into(),
        };
        text.trim_end().into()
    }

    /// The successors of the block that `terminator`, one of the function's instructions, ends.
    fn targets(&self, terminator: &Inst) -> String {
        let function = self.function;
        let end = function.insts.element_offset(terminator).map_or(0, |position| position as u32 + 1);
        let block = function.order[function.order.partition_point(|&block| function.blocks[block].insts.end < end)];
        function.blocks[block]
            .successors
            .iter()
            .map(|edge| format!("{:?}", edge.target))
            .collect::<Vec<_>>()
            .join(" else ")
    }
}
