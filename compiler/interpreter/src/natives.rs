//! The library's functions that the interpreter serves itself: those that are written in assembly, and the heap,
//! whose blocks must be objects of their own. [`Native::ALL`] gives their names.

use lathe_ir::Block;

use crate::arithmetic::processor::{self, Extended};
use crate::execute::{Frame, Machine};
use crate::fault::{Checked, Fault};
use crate::memory::{Datum, Initially, Kind, Object, offset_of};

/// Where a `jmp_buf` says whether it holds a signal mask, and holds it.
const HAS_MASK: u64 = 64;
const MASK: u64 = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Native {
    Copy,
    Move,
    Fill,
    Length,
    Allocate,
    Free,
    BlockSize,
    SetJump,
    SetJumpWithMask,
    LongJump,
    SystemCall,
    ThreadPointer,
    StartThread,
    GetEnvironment,
    SetEnvironment,
    X87(Extended),
    ReportUndefined,
}

impl Native {
    pub const ALL: &[(&str, Native)] = &[
        ("memcpy", Native::Copy),
        ("memmove", Native::Move),
        ("memset", Native::Fill),
        ("strlen", Native::Length),
        ("__allocate", Native::Allocate),
        ("free", Native::Free),
        ("malloc_usable_size", Native::BlockSize),
        ("setjmp", Native::SetJump),
        ("_setjmp", Native::SetJump),
        ("sigsetjmp", Native::SetJumpWithMask),
        ("__restore_registers", Native::LongJump),
        ("__system_call", Native::SystemCall),
        ("__plain_system_call", Native::SystemCall),
        ("__thread_pointer", Native::ThreadPointer),
        ("__clone_thread", Native::StartThread),
        ("fegetenv", Native::GetEnvironment),
        ("__load_environment", Native::SetEnvironment),
        ("rintl", Native::X87(Extended::Round)),
        ("atan2l", Native::X87(Extended::Arctangent)),
        ("__x87_exp2_minus_1", Native::X87(Extended::Exp2Minus1)),
        ("__x87_scaled_log2", Native::X87(Extended::ScaledLog2)),
        ("__x87_scaled_log2_1p", Native::X87(Extended::ScaledLog2Plus1)),
        ("__x87_scale", Native::X87(Extended::Scale)),
        ("__x87_sin", Native::X87(Extended::Sine)),
        ("__x87_cos", Native::X87(Extended::Cosine)),
        ("__x87_tan", Native::X87(Extended::Tangent)),
        ("__x87_modulo", Native::X87(Extended::Modulo)),
        ("__x87_remainder", Native::X87(Extended::Remainder)),
        ("__report_undefined", Native::ReportUndefined),
    ];

    pub fn name(self) -> &'static str {
        Native::ALL.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

impl Machine<'_, '_> {
    pub fn serve(&mut self, native: Native, arguments: [Datum; 7]) -> Checked<()> {
        let word = |at: usize| arguments[at].used();
        let result = match native {
            Native::Copy | Native::Move => self.memory.copy(word(0)?, word(1)?, word(2)?).and(word(0))?,
            Native::Fill => self.memory.fill(word(0)?, word(2)?, arguments[1]).and(word(0))?,
            Native::Length => self.memory.string(word(0)?)?.len() as u64,
            Native::Allocate => {
                self.memory.create(word(0)?, Kind::Heap, self.site(), Initially::Uninitialised).unwrap_or(0)
            }
            Native::Free | Native::BlockSize if word(0)? == 0 => 0,
            Native::BlockSize => self.heap_block(word(0)?)?.size.into(),
            Native::Free => {
                self.heap_block(word(0)?)?;
                self.memory.end(word(0)?, self.site());
                0
            }
            Native::SetJump => self.set_jump(word(0)?, false)?,
            Native::SetJumpWithMask => self.set_jump(word(0)?, word(1)? != 0)?,
            Native::LongJump => self.long_jump(word(0)?).and(word(1))?,
            Native::SystemCall => return self.system_call(arguments),
            Native::ThreadPointer => self.thread.pointer,
            Native::StartThread => self.start_thread(word(2)?, word(3)?, word(4)?)?,
            Native::GetEnvironment => self.memory.write(word(0)?, &processor::environment()).map(|()| 0)?,
            Native::SetEnvironment => {
                self.memory.range(word(0)?, 32)?[0].first_chunk().into_iter().for_each(processor::set_environment);
                0
            }
            Native::X87(operation) => {
                let (result, status) = processor::extended(operation, arguments[0].bits, arguments[1].bits);
                if operation == Extended::Remainder {
                    self.memory.store(word(2)?, 4, Datum::known(status))?;
                }
                self.give_result(Datum::known(result));
                return Ok(());
            }
            Native::ReportUndefined => return Err(Fault::other(self.failed_check(arguments)?)),
        };
        self.give_result(Datum::known(result));
        Ok(())
    }

    fn heap_block(&self, address: u64) -> Checked<&Object> {
        let is_block = |it: &&Object| it.kind == Kind::Heap && it.end.is_none() && offset_of(address) == 0;
        self.memory.object(address).filter(is_block).ok_or_else(|| Box::new(Fault::BadFree(address)))
    }

    /// The message of one of the front end's checks; see `runtime/libc/compiler/checks.c`.
    fn failed_check(&self, arguments: [Datum; 7]) -> Checked<String> {
        let place = arguments[0].used()?;
        let text = self.memory.string(place + self.memory.string(place)?.len() as u64 + 1)?;
        let mut message = String::from_utf8_lossy(text).into_owned();
        for halves in arguments[2..6].chunks(2) {
            let number = u128::from(halves[1].used()?) << 64 | u128::from(halves[0].used()?);
            message = message.replacen('%', &(number as i128).to_string(), 1);
        }
        Ok(message)
    }

    fn set_jump(&mut self, buffer: u64, saves_mask: bool) -> Checked<u64> {
        let depth = self.thread.frames.len() - 1;
        let Frame { serial, block, position, .. } = self.thread.frames[depth];
        self.memory.write_words(buffer, &[depth as u64, serial, block.0.into(), position as u64])?;
        self.memory.write_words(buffer + HAS_MASK, &[saves_mask.into()])?;
        self.memory.write_words(buffer + MASK, &[self.signals.mask()]).map(|()| 0)
    }

    /// Leaves the frame that called `setjmp` innermost, and making that call.
    fn long_jump(&mut self, buffer: u64) -> Checked<()> {
        let [depth, serial, block, position] = [0, 8, 16, 24].map(|offset| self.memory.word(buffer + offset));
        let (depth, serial, block, position) = (depth? as usize, serial?, Block(block? as u32), position? as usize);
        let is_sound = |frame: &&Frame| {
            let insts = frame.code.function.blocks.lookup(block).map_or(0, |block| block.insts.len());
            frame.serial == serial && (1..=insts).contains(&position)
        };
        let Some(&frame) = self.thread.frames.get(depth).filter(is_sound) else {
            return Err(Fault::other("a jump to a function that has returned"));
        };
        if let Some(&Frame { first_object, .. }) = self.thread.frames.get(depth + 1) {
            self.end_objects(first_object, self.site());
        }
        self.thread.frames.truncate(depth);
        self.thread.frames.push(Frame { block, position, ..frame });
        Ok(())
    }
}
