//! The main loop: one instruction after another, in the innermost call of the current thread.
//!
//! Calls are frames on a stack of our own, so the program's recursion is not the interpreter's.
//!
//! An uninitialised value is a fault as soon as the program reads it as a number or a pointer. Characters,
//! bit-fields and the pieces of structures are often copied before they are set, so for them, and in the library,
//! the shadow bits travel with the value, and the fault comes when a decision depends on them.

use std::os::unix::ffi::OsStrExt;

use lathe_ir::{AliasClass, AtomicOp, BinaryOp, Block, Case, Inst, Node, Overflow, Terminator, Value};
use smallvec::SmallVec;

use crate::code::{Code, mask};
use crate::fault::{Checked, Fault};
use crate::link::Program;
use crate::memory::{Datum, Kind, Memory, Site, are_in_one_object};
use crate::system::signals::{self, Signals};
use crate::threads::{Thread, Threads};
use crate::{Request, Stopped, arithmetic};

/// After so many jumps, signals and other threads get their turn.
const TIME_SLICE: u32 = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub code: &'a Code<'a>,
    /// Where its registers start among the thread's.
    pub base: usize,
    pub block: Block,
    /// How many of the block's instructions have begun; one more than all of them at the terminator.
    pub position: usize,
    pub first_object: usize,
    /// Tells this call from all others.
    pub serial: u64,
    /// The stack in use, with this call's.
    pub stack_size: u64,
    /// In a signal handler, the mask to go back to.
    pub saved_mask: Option<u64>,
}

pub(crate) struct Machine<'a, 'r> {
    pub program: &'r Program<'a>,
    pub request: &'r Request<'a>,
    pub memory: Memory,
    pub thread: Thread<'r>,
    pub others: Threads<'r>,
    pub signals: Signals,
    pub calls_made: u64,
    /// Of the call that has just returned.
    pub second_result: Datum,
}

impl<'a, 'r> Machine<'a, 'r> {
    pub fn new(program: &'r Program<'a>, memory: Memory, request: &'r Request<'a>) -> Self {
        let (thread, others, signals) = (Thread::default(), Threads::default(), Signals::new());
        Machine { program, request, memory, thread, others, signals, calls_made: 0, second_result: Datum::default() }
    }

    pub fn run(mut self) -> Result<u8, Stopped<'a>> {
        let fault = match self.start().and_then(|()| self.finish()) {
            Ok(()) => return Ok(0),
            Err(fault) => fault,
        };
        if let Some(status) = fault.exit_status() {
            return Ok(status);
        }
        let stopped = self.explain(&fault);
        self.flush_streams();
        Err(stopped)
    }

    /// Calls the library's start-up code with the stack that the kernel would give it.
    fn start(&mut self) -> Checked<()> {
        let variables = std::env::vars_os().map(|(name, value)| [name.as_bytes(), b"=", value.as_bytes()].concat());
        let arguments = self.request.arguments.iter().map(|argument| argument.as_bytes().to_vec());
        let mut words = vec![arguments.len() as u64];
        for list in [Vec::from_iter(arguments), Vec::from_iter(variables)] {
            for text in list {
                words.push(
                    self.memory.create_with(&[&text, &[0][..]].concat(), Kind::Mapping).ok_or_else(Fault::no_room)?,
                );
            }
            words.push(0);
        }
        let bytes = Vec::from_iter(words.iter().chain(&[0, 0]).flat_map(|word| word.to_le_bytes()));
        let stack = self.memory.create_with(&bytes, Kind::Mapping).ok_or_else(Fault::no_room)?;
        self.call_with_words(self.program.globals["__start_program"], &[stack, self.program.globals["main"]])
    }

    /// Runs until the current thread's outermost call returns.
    fn finish(&mut self) -> Checked<()> {
        while !self.thread.frames.is_empty() {
            if signals::are_pending() {
                self.deliver_signal()?;
            }
            let depth = self.thread.frames.len() - 1;
            let mut frame = self.thread.frames[depth];
            let outcome = self.run_frame(&mut frame);
            self.thread.frames[depth] = frame;
            match outcome? {
                Some(Leaving::Call(call)) => self.call_from(&frame, call)?,
                Some(Leaving::Return(values)) => self.return_from(&frame, values)?,
                None => self.take_turns()?,
            }
        }
        Ok(())
    }

    /// What the program wrote before its fault belongs before the message.
    fn flush_streams(&mut self) {
        let flush = self.program.globals.get("__flush_at_exit").and_then(|&pointer| self.memory.word(pointer).ok());
        (self.thread.frames, self.others) = (Vec::new(), Threads::default());
        if let Some(flush) = flush.filter(|&flush| flush != 0) {
            // If the streams themselves are damaged, the first fault is still the one to report.
            let _ = self.call_with_words(flush, &[]).and_then(|()| self.finish());
        }
    }

    #[inline(always)]
    pub fn get(&self, frame: &Frame, value: Value) -> Datum {
        self.thread.registers[frame.base + value.0 as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, frame: &Frame, value: Value, datum: Datum) {
        self.thread.registers[frame.base + value.0 as usize] = datum;
    }

    /// `None` when its time is up.
    fn run_frame(&mut self, frame: &mut Frame<'r>) -> Checked<Option<Leaving<'r>>> {
        let function = &*frame.code.function;
        for _ in 0..TIME_SLICE {
            let block = &function.blocks[frame.block];
            for &value in block.insts.get(frame.position..).unwrap_or_default() {
                frame.position += 1;
                let node = &function.nodes[value];
                if let Inst::Call(call) = node.inst {
                    return Ok(Some(Leaving::Call(&function.calls[call])));
                }
                let result = self.step(frame, node)?;
                self.set(frame, value, result);
            }
            frame.position = block.insts.len() + 1;
            let target =
                match &block.terminator {
                    Terminator::Jump(target) => *target,
                    Terminator::Branch { condition, if_true, if_false, .. } => {
                        if self.get(frame, *condition).used()? != 0 { *if_true } else { *if_false }
                    }
                    Terminator::Return(values) => return Ok(Some(Leaving::Return(values))),
                    other => self.rare_target(frame, other)?,
                };
            self.enter_block(frame, target);
        }
        Ok(None)
    }

    fn rare_target(&mut self, frame: &Frame, terminator: &Terminator) -> Checked<Block> {
        match terminator {
            Terminator::Switch { value, cases, default } => {
                let number = frame.code.function.ty(*value).sign_extend(self.get(frame, *value).used()? as i64);
                Ok(Case::find(cases, number).unwrap_or(*default))
            }
            Terminator::IndirectJump { address, labels } => {
                let (address, addresses) =
                    (self.get(frame, *address).used()?, &self.program.addresses[frame.code.unit as usize]);
                let label = labels.iter().find(|label| addresses[label.symbol] == address);
                label
                    .map(|label| label.target)
                    .ok_or_else(|| Fault::other("a computed goto to no label of this function"))
            }
            Terminator::Trap => Err(Fault::other("the program reached a trap")),
            _ => Err(Fault::other("control reached a place that the program says is unreachable")),
        }
    }

    /// The phis all take their values at once.
    #[inline]
    fn enter_block(&mut self, frame: &mut Frame, target: Block) {
        let function = &*frame.code.function;
        let mut values = SmallVec::<[(Value, Datum); 2]>::new();
        for (value, phi) in function.phis_of(target) {
            values.push((value, self.get(frame, function.incoming(phi, frame.block))));
        }
        (frame.block, frame.position) = (target, values.len());
        values.iter().for_each(|&(value, datum)| self.set(frame, value, datum));
    }

    #[inline(always)]
    fn step(&mut self, frame: &Frame, node: &Node) -> Checked<Datum> {
        let (code, ty) = (frame.code, node.ty);
        let is_strict = |class| !code.is_library && class != AliasClass::Any;
        Ok(match node.inst {
            Inst::Load { address, access, .. } if code.is_private[address] => {
                let datum = self.get(frame, address).masked(mask(ty));
                if datum.undefined != 0 && is_strict(access.class) {
                    return Err(Box::new(Fault::UninitialisedVariable(address)));
                }
                datum
            }
            Inst::Load { address, offset, access } => {
                let address = self.get(frame, address).used()?.wrapping_add_signed(offset.into());
                let datum = self.memory.load(address, ty.bytes())?;
                if datum.undefined != 0 && is_strict(access.class) {
                    return Err(Fault::uninitialised(Some(address)));
                }
                datum
            }
            Inst::Store { address, offset, value, access } => {
                let datum = self.get(frame, value);
                if datum.undefined != 0 && is_strict(access.class) {
                    return Err(Fault::uninitialised(None));
                } else if code.is_private[address] {
                    self.set(frame, address, datum);
                } else {
                    let address = self.get(frame, address).used()?.wrapping_add_signed(offset.into());
                    self.memory.store(address, code.function.ty(value).bytes(), datum)?;
                }
                datum
            }
            Inst::Binary { op: BinaryOp::PtrAdd, left, right, .. } => {
                let (start, distance) = (self.get(frame, left).used()?, self.get(frame, right).used()?);
                let end = start.wrapping_add(distance);
                // A pointer that moves by gigabytes would lose its object.
                if !are_in_one_object(start, end) && !code.is_library && self.memory.object(start).is_some() {
                    return Err(Box::new(Fault::Leap { start, end }));
                }
                Datum::known(end)
            }
            Inst::Binary { op, overflow, left, right } => {
                let is_checked = overflow == Overflow::Undefined && !code.is_library;
                arithmetic::binary(op, ty, is_checked, self.get(frame, left), self.get(frame, right))?
            }
            Inst::Compare { condition, left, right } => {
                arithmetic::compare(condition, code.function.ty(left), self.get(frame, left), self.get(frame, right))
            }
            Inst::Unary { op, operand } => {
                arithmetic::unary(op, code.function.ty(operand), ty, self.get(frame, operand))
            }
            _ => self.rare_step(frame, node)?,
        })
    }

    #[inline(never)]
    fn rare_step(&mut self, frame: &Frame, node: &Node) -> Checked<Datum> {
        let (size, site) = (node.ty.bytes(), Site { unit: frame.code.unit, span: node.span });
        let word = |this: &Self, value| this.get(frame, value).used();
        match node.inst {
            Inst::Select { condition, if_true, if_false } => {
                return Ok(self.get(frame, if word(self, condition)? != 0 { if_true } else { if_false }));
            }
            Inst::Packed { op, immediate, left, right } => {
                return Ok(Datum::known(arithmetic::packed(
                    op,
                    immediate,
                    self.get(frame, left).bits,
                    self.get(frame, right).bits,
                    node.ty,
                )));
            }
            Inst::ThreadLocal { symbol, .. } => {
                return self.thread_copy(self.program.addresses[frame.code.unit as usize][symbol]).map(Datum::known);
            }
            Inst::Atomic { op, address, value } => {
                let (address, value) = (word(self, address)?, self.get(frame, value));
                let old = self.memory.load(address, size)?;
                let new = if op == AtomicOp::Add {
                    arithmetic::binary(BinaryOp::Add, node.ty, false, old, value)?
                } else {
                    value
                };
                return self.memory.store(address, size, new).map(|()| old);
            }
            Inst::CompareSwap { address, expected, new } => {
                let address = word(self, address)?;
                let old = self.memory.load(address, size)?;
                self.memory.store(
                    address,
                    size,
                    if old.bits == self.get(frame, expected).bits { self.get(frame, new) } else { old },
                )?;
                return Ok(Datum::known(old.bits));
            }
            Inst::Result { .. } => return Ok(self.second_result.masked(mask(node.ty))),
            Inst::Allocate { size, .. } => {
                return self.allocate_on_stack(word(self, size)?, Kind::StackBlock, site).map(Datum::known);
            }
            Inst::SaveStack => return Ok(Datum::known(self.thread.objects.len() as u64)),
            Inst::RestoreStack { saved } => self.end_objects(word(self, saved)? as usize, site),
            Inst::Copy { to, from, size, .. } => self.memory.copy(word(self, to)?, word(self, from)?, size.into())?,
            Inst::Fill { to, byte, size, .. } => self.memory.fill(word(self, to)?, size.into(), Datum::known(byte))?,
            Inst::StartArguments { list } => self.start_arguments(frame, word(self, list)?)?,
            Inst::Fence { .. } => {}
            Inst::Asm(asm) => self.run_asm(frame, &frame.code.function.asms[asm])?,
            _ => return Err(Fault::other("the interpreter cannot run '__builtin_frame_address' or its like")),
        }
        Ok(Datum::default())
    }
}

enum Leaving<'a> {
    Call(&'a lathe_ir::Call),
    Return(&'a [Value]),
}
