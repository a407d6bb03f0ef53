//! Entering and leaving functions, and the objects that live on the stack.

use lathe_ir::{Block, Call, Passing, Type, Value};
use smallvec::SmallVec;

use crate::code::{Code, mask};
use crate::execute::{Frame, Machine};
use crate::fault::{Checked, Fault};
use crate::memory::{Datum, Initially, Kind, Site, offset_of};

/// The usual limit of a compiled program.
const STACK_LIMIT: u64 = 8 << 20;
const MOST_REGISTERS: usize = 1 << 25;
/// Functions such as `syscall` fetch more arguments than they are given.
const SPARE_ARGUMENT_BYTES: u64 = 48;
/// ABI 3.5.7: with these offsets in a `va_list`, the registers are used up and every argument is on the stack.
const REGISTERS_USED_UP: u64 = 48 | 176 << 32;

#[derive(Clone, Copy)]
pub(crate) struct Passed {
    pub datum: Datum,
    pub ty: Type,
    pub passing: Passing,
}

impl<'r> Machine<'_, 'r> {
    pub fn call_from(&mut self, frame: &Frame, call: &Call) -> Checked<()> {
        let ty = |value| frame.code.function.ty(value);
        let passed = call.arguments.iter().map(|it| Passed {
            datum: self.get(frame, it.value),
            ty: ty(it.value),
            passing: it.passing,
        });
        let arguments: SmallVec<[Passed; 6]> = passed.collect();
        self.call(self.get(frame, call.callee).used()?, &arguments)
    }

    pub fn call_with_words(&mut self, callee: u64, words: &[u64]) -> Checked<()> {
        let passed =
            words.iter().map(|&word| Passed { datum: Datum::known(word), ty: Type::I64, passing: Passing::Direct });
        self.call(callee, &Vec::from_iter(passed))
    }

    fn call(&mut self, callee: u64, arguments: &[Passed]) -> Checked<()> {
        match self.memory.object(callee).filter(|_| offset_of(callee) == 0).map(|object| object.kind) {
            Some(Kind::Function { code }) => self.enter(&self.program.codes[code as usize], arguments),
            Some(Kind::Native(native)) if !self.thread.frames.is_empty() => {
                self.trace_native(native, arguments);
                let datums = std::array::from_fn(|at| arguments.get(at).map_or(Datum::UNDEFINED, |it| it.datum));
                self.serve(native, datums).map_err(|fault| Box::new(Fault::Within(native, fault)))
            }
            Some(Kind::Missing { name }) => Err(Box::new(Fault::CannotRun(self.program.names[name as usize].clone()))),
            _ if callee == 0 => Err(Fault::other("a call through a null pointer")),
            _ => Err(Fault::other("a call through a pointer that is not a function's")),
        }
    }

    fn enter(&mut self, code: &'r Code<'r>, arguments: &[Passed]) -> Checked<()> {
        let (function, caller) = (&*code.function, self.thread.frames.last());
        let base = caller.map_or(0, |caller| caller.base + caller.code.function.nodes.len() + 1);
        let stack_size = caller.map_or(0, |caller| caller.stack_size) + code.stack_size;
        let end = base + function.nodes.len() + 1;
        if stack_size > STACK_LIMIT || end > MOST_REGISTERS {
            return Err(Fault::other(format!("stack overflow, {} calls deep", self.thread.frames.len())));
        }
        if code.needs_extensions {
            let name = &function.name;
            return Err(Fault::other(format!(
                "'{name}' uses vector instructions beyond SSE2, which the interpreter lacks"
            )));
        }
        if self.thread.registers.len() < end {
            self.thread.registers.resize(end, Datum::default());
        }
        self.calls_made += 1;
        let (position, first_object, serial) = (function.parameters.len(), self.thread.objects.len(), self.calls_made);
        let frame =
            Frame { code, base, block: Block::ENTRY, position, first_object, serial, stack_size, saved_mask: None };
        let site = Site { unit: code.unit, span: function.span };
        code.presets.iter().for_each(|&(value, datum)| self.set(&frame, value, datum));
        for &(value, slot) in &code.objects {
            let address = self.allocate_on_stack(slot.size.into(), Kind::Variable, Site { span: slot.span, ..site })?;
            self.set(&frame, value, Datum::known(address));
        }
        for (number, (parameter, &value)) in
            function.parameters.iter().zip(&function.blocks[Block::ENTRY].insts).enumerate()
        {
            let mut datum = arguments.get(number).map_or(Datum::UNDEFINED, |it| it.datum);
            if let Passing::Memory { size, .. } = parameter.passing {
                let copy = self.allocate_on_stack(size.into(), Kind::StackBlock, site)?;
                self.memory.copy(copy, datum.used()?, size.into())?;
                datum = Datum::known(copy);
            }
            self.set(&frame, value, datum.masked(mask(parameter.ty)));
        }
        if function.attributes.variadic {
            let area = self.lay_out(arguments.get(position..).unwrap_or_default(), site)?;
            self.thread.registers[end - 1] = Datum::known(area);
        }
        self.trace_entry(code, arguments);
        self.thread.frames.push(frame);
        Ok(())
    }

    /// Puts variadic arguments in one object, as the ABI does on the stack.
    fn lay_out(&mut self, arguments: &[Passed], site: Site) -> Checked<u64> {
        let mut end = 0u64;
        let offsets = arguments.iter().map(|it| {
            let (size, align) = match it.passing {
                Passing::Memory { size, align } => (size, align.into()),
                Passing::Pair { align } => (it.ty.bytes(), align.into()),
                Passing::Direct => (it.ty.bytes(), it.ty.bytes().next_power_of_two()),
            };
            let start = end.next_multiple_of(align.max(8).into());
            end = start + u64::from(size).next_multiple_of(8);
            start
        });
        let offsets: SmallVec<[u64; 6]> = offsets.collect();
        let area = self.allocate_on_stack(end + SPARE_ARGUMENT_BYTES, Kind::VariadicArguments, site)?;
        for (it, offset) in arguments.iter().zip(offsets) {
            match it.passing {
                Passing::Memory { size, .. } => self.memory.copy(area + offset, it.datum.used()?, size.into())?,
                _ => self.memory.store(area + offset, it.ty.bytes(), it.datum)?,
            }
        }
        Ok(area)
    }

    /// The register after a frame's last holds the address of its variadic arguments.
    pub fn start_arguments(&mut self, frame: &Frame, list: u64) -> Checked<()> {
        let area = self.thread.registers[frame.base + frame.code.function.nodes.len()].bits as u64;
        self.memory.write_words(list, &[REGISTERS_USED_UP, area, 0])
    }

    pub fn return_from(&mut self, frame: &Frame, values: &[Value]) -> Checked<()> {
        let [first, second] = [0, 1].map(|at| values.get(at).map_or(Datum::UNDEFINED, |&value| self.get(frame, value)));
        // The exit status is a use, and this is the last place of the program's that could be blamed.
        let is_status = first.undefined != 0 && !values.is_empty() && &*frame.code.function.name == "main";
        if is_status {
            return Err(Fault::uninitialised(None));
        }
        self.end_objects(frame.first_object, frame.site());
        self.thread.frames.pop();
        self.trace_return(frame.code, first);
        if let Some(mask) = frame.saved_mask {
            self.signals.restore(mask);
        } else {
            self.second_result = second;
            // A `main` that returns nothing ends with status 0.
            self.give_result(if values.is_empty() { Datum::default() } else { first });
        }
        Ok(())
    }

    /// Completes the call that the innermost frame is making.
    pub fn give_result(&mut self, result: Datum) {
        if let Some(&caller) = self.thread.frames.last() {
            let call = caller.code.function.blocks[caller.block].insts[caller.position - 1];
            self.set(&caller, call, result.masked(mask(caller.code.function.ty(call))));
        }
    }

    pub fn allocate_on_stack(&mut self, size: u64, kind: Kind, site: Site) -> Checked<u64> {
        let address =
            (size <= STACK_LIMIT).then(|| self.memory.create(size, kind, site, Initially::Uninitialised)).flatten();
        let address =
            address.ok_or_else(|| Fault::other(format!("stack overflow, by an object of {} bytes", size as i64)))?;
        self.thread.objects.push(address);
        Ok(address)
    }

    pub fn end_objects(&mut self, first: usize, site: Site) {
        let first = first.min(self.thread.objects.len());
        self.thread.objects.drain(first..).for_each(|address| self.memory.end(address, site));
    }
}

impl Frame<'_> {
    /// Of the instruction that has begun last.
    pub fn site(&self) -> Site {
        let (function, block) = (&self.code.function, &self.code.function.blocks[self.block]);
        let span =
            block.insts.get(self.position.saturating_sub(1)).map_or(block.span, |&value| function.nodes[value].span);
        Site { unit: self.code.unit, span }
    }
}
