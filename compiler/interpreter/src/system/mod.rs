//! The program's system calls.
//!
//! Those that concern memory, threads or signal handlers are about the interpreter's own world, and are served
//! here. The others go to the kernel with checked copies of what their pointers name.

pub(crate) mod signals;
mod table;

use std::time::Duration;

use self::table::{Argument, Size};
use crate::execute::Machine;
use crate::fault::{Checked, Fault};
use crate::memory::{Datum, Initially, Kind, offset_of};

const PAGE_SIZE: u64 = 4096;

/// Gives the result, or a negated error number.
///
/// # Safety
///
/// Each word that the call takes as a pointer must point to as much memory as the call touches.
#[allow(unsafe_code)]
unsafe fn kernel(number: i64, words: [u64; 6]) -> i64 {
    let [a, b, c, d, e, f] = words;
    // SAFETY: the caller answers for the pointers.
    match unsafe { libc::syscall(number, a, b, c, d, e, f) } {
        -1 => -i64::from(std::io::Error::last_os_error().raw_os_error().unwrap_or(libc::EIO)),
        result => result,
    }
}

#[allow(unsafe_code)]
pub(crate) fn now(clock: i32) -> Duration {
    let mut time = [0u64; 2];
    // SAFETY: the call writes two words.
    unsafe { kernel(libc::SYS_clock_gettime, [clock as u64, time.as_mut_ptr() as u64, 0, 0, 0, 0]) };
    Duration::new(time[0], time[1] as u32)
}

/// A caller may pass an `int` where the kernel takes a word, and leave the upper half unset.
fn number(datum: Datum) -> Checked<u64> {
    datum.used().or_else(|_| Ok(datum.masked(u32::MAX.into()).used()? as i32 as u64))
}

impl Machine<'_, '_> {
    pub fn system_call(&mut self, [call, arguments @ ..]: [Datum; 7]) -> Checked<()> {
        let (call, word) = (number(call)? as i64, |at: usize| number(arguments[at]));
        let result = match call {
            libc::SYS_exit_group => return Err(Box::new(Fault::Exit(word(0)? as u8))),
            libc::SYS_exit => return self.end_thread(),
            libc::SYS_futex => self.futex(word(0)?, word(1)?, word(2)?, arguments[3])?,
            libc::SYS_rt_sigaction => self.set_action(word(0)?, word(1)?, word(2)?)?,
            libc::SYS_mmap => self.map(word(1)?, word(2)?, word(3)?, word(4)?, word(5)?)?,
            libc::SYS_munmap => self.unmap(word(0)?, word(1)?),
            libc::SYS_mprotect | libc::SYS_madvise => 0,
            libc::SYS_arch_prctl => {
                self.thread.pointer = word(1)?;
                0
            }
            libc::SYS_set_tid_address | libc::SYS_gettid => {
                self.thread.id_address = if call == libc::SYS_gettid { self.thread.id_address } else { word(0)? };
                self.thread_id(self.thread.number) as i64
            }
            libc::SYS_tkill => {
                self.pass_on(libc::SYS_kill, [Datum::known(std::process::id()), arguments[1]].as_slice())?
            }
            _ => self.pass_on(call, &arguments)?,
        };
        if call == libc::SYS_fork && result == 0 {
            self.forget_other_threads();
        }
        let can_restart =
            matches!(call, libc::SYS_read | libc::SYS_write | libc::SYS_wait4 | libc::SYS_openat | libc::SYS_flock);
        match self.thread.frames.last_mut() {
            Some(frame) if can_restart && result == (-libc::EINTR).into() && self.signals.restart() => {
                frame.position -= 1
            }
            _ => self.give_result(Datum::known(result as u64)),
        }
        self.take_turns()
    }

    #[allow(unsafe_code)]
    fn pass_on(&mut self, call: i64, arguments: &[Datum]) -> Checked<i64> {
        let kinds = table::arguments(call, arguments[1].bits as u32);
        let kinds = kinds.ok_or_else(|| Box::new(Fault::CannotRun(format!("system call {call}"))))?;
        let mut given = [0; 6];
        for (at, kind) in kinds.iter().enumerate() {
            given[at] =
                if let Argument::Optional = kind { arguments[at].bits as u32 as u64 } else { number(arguments[at])? };
        }
        let bytes = |size| match size {
            Size::Fixed(bytes) => bytes,
            Size::Counted(at, each) => given[at].saturating_mul(each),
        };
        let (mut words, mut buffers, mut texts) = (given, [const { Vec::new() }; 6], Vec::new());
        for (at, &kind) in kinds.iter().enumerate().filter(|&(at, _)| given[at] != 0) {
            buffers[at] = match kind {
                Argument::Number | Argument::Optional => continue,
                Argument::Text => [self.memory.string(given[at])?, &[0]].concat(),
                Argument::Texts => self.list_of_texts(given[at], &mut texts)?,
                Argument::In(size) => self.memory.range(given[at], bytes(size))?[0].to_vec(),
                Argument::Out(size) | Argument::Filled(size) | Argument::Both(size) => {
                    self.memory.range_mut(given[at], bytes(size))?[0].to_vec()
                }
            };
            words[at] = buffers[at].as_mut_ptr() as u64;
        }
        if call == libc::SYS_select && given[0] > 1024 {
            return Ok((-libc::EINVAL).into());
        }
        // SAFETY: each pointer is null, or points to a buffer of the size that the table gives for it.
        let result = unsafe { kernel(call, words) };
        for (at, &kind) in kinds.iter().enumerate().filter(|&(at, _)| given[at] != 0) {
            match kind {
                Argument::Out(_) | Argument::Both(_) if result >= 0 || result == (-libc::EINTR).into() => {
                    self.memory.write(given[at], &buffers[at])?
                }
                Argument::Filled(_) => {
                    self.memory.write(given[at], buffers[at].get(..result as usize).unwrap_or_default())?
                }
                _ => {}
            }
        }
        Ok(result)
    }

    /// The list as the kernel wants it. Its pointers point into `texts`.
    fn list_of_texts(&self, mut list: u64, texts: &mut Vec<Vec<u8>>) -> Checked<Vec<u8>> {
        let mut pointers = Vec::new();
        while let text @ 1.. = self.memory.word(list)? {
            let text = [self.memory.string(text)?, &[0]].concat();
            pointers.extend((text.as_ptr() as u64).to_le_bytes());
            texts.push(text);
            list += 8;
        }
        Ok([pointers, vec![0; 8]].concat())
    }

    /// A mapping is an object, which starts as a copy of its file if it has one.
    fn map(&mut self, size: u64, protection: u64, flags: u64, file: u64, offset: u64) -> Checked<i64> {
        let has = |flag: i32| flags & flag as u64 != 0;
        if has(libc::MAP_FIXED) || (has(libc::MAP_SHARED) && protection & libc::PROT_WRITE as u64 != 0) {
            return Err(Box::new(Fault::CannotRun("a fixed or shared mapping".into())));
        }
        let pages = size.checked_next_multiple_of(PAGE_SIZE).filter(|&pages| pages > 0);
        let Some(address) =
            pages.and_then(|size| self.memory.create(size, Kind::Mapping, self.site(), Initially::Zero))
        else {
            return Ok((-if size == 0 { libc::EINVAL } else { libc::ENOMEM }).into());
        };
        let read = if has(libc::MAP_ANONYMOUS) {
            0
        } else {
            self.pass_on(libc::SYS_pread64, &[file, address, size, offset].map(Datum::known))?
        };
        Ok(if read < 0 { read } else { address as i64 })
    }

    /// A part of a mapping stays until the whole goes.
    fn unmap(&mut self, address: u64, size: u64) -> i64 {
        let object = self.memory.object(address).filter(|it| it.kind == Kind::Mapping && it.end.is_none());
        if object.is_some_and(|it| offset_of(address) == 0 && size.saturating_add(PAGE_SIZE) > it.size.into()) {
            self.memory.end(address, self.site());
        }
        0
    }
}
