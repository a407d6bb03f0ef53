//! The program's signal handlers.
//!
//! The process's real handler only notes that a signal came. The program's is called between two instructions.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU64, Ordering};

use super::kernel;
use crate::execute::Machine;
use crate::fault::{Checked, Fault};
use crate::memory::Kind;

/// A bit for each signal that has come, from signal 1 up. A real handler can reach nothing but a static.
static PENDING: AtomicU64 = AtomicU64::new(0);
const IGNORE: u64 = 1;

/// As the kernel has it.
#[derive(Clone, Copy, Default)]
struct Action {
    handler: u64,
    flags: u64,
    mask: u64,
}

pub(crate) struct Signals {
    actions: [Action; 64],
}

#[inline]
pub(crate) fn are_pending() -> bool {
    PENDING.load(Ordering::Relaxed) != 0
}

extern "C" fn note(signal: i32) {
    PENDING.fetch_or(1 << (signal - 1), Ordering::Relaxed);
}

/// Gives whether the signal was ignored until now, or nothing if it cannot be handled.
fn install(signal: i32, handler: u64) -> Option<bool> {
    // SAFETY: zeros are a valid `sigaction`, and `note` does only what a handler may.
    unsafe {
        let [mut new, mut old]: [libc::sigaction; 2] = std::mem::zeroed();
        new.sa_sigaction = if handler > IGNORE { note as extern "C" fn(i32) as usize } else { handler as usize };
        (libc::sigaction(signal, &new, &mut old) == 0).then_some(old.sa_sigaction == libc::SIG_IGN)
    }
}

fn change_mask(how: i32, mask: u64) -> u64 {
    let mut old = 0u64;
    // SAFETY: the call reads one word and writes one.
    unsafe { kernel(libc::SYS_rt_sigprocmask, [how as u64, &raw const mask as u64, &raw mut old as u64, 8, 0, 0]) };
    old
}

impl Signals {
    /// Undoes what Rust's start-up code has done to the signals.
    pub fn new() -> Signals {
        [libc::SIGPIPE, libc::SIGSEGV, libc::SIGBUS].into_iter().for_each(|signal| _ = install(signal, 0));
        Signals { actions: [Action::default(); 64] }
    }

    pub fn mask(&self) -> u64 {
        change_mask(libc::SIG_BLOCK, 0)
    }

    pub fn restore(&self, mask: u64) {
        change_mask(libc::SIG_SETMASK, mask);
    }

    pub fn has_handlers(&self) -> bool {
        self.actions.iter().any(|action| action.handler > IGNORE)
    }

    /// Whether the signal that has interrupted a system call asks for it to be made again.
    pub fn restart(&self) -> bool {
        let first = PENDING.load(Ordering::Relaxed).trailing_zeros() as usize;
        self.actions.get(first).is_some_and(|action| action.flags & libc::SA_RESTART as u64 != 0)
    }
}

impl Machine<'_, '_> {
    pub(super) fn set_action(&mut self, signal: u64, new: u64, old: u64) -> Checked<i64> {
        let Some(mut before) = self.signals.actions.get((signal as usize).wrapping_sub(1)).copied() else {
            return Ok((-libc::EINVAL).into());
        };
        if new != 0 {
            let mask = self.memory.load(new + 24, 8)?.bits as u64;
            let action = Action { handler: self.memory.word(new)?, flags: self.memory.word(new + 8)?, mask };
            let Some(was_ignored) = install(signal as i32, action.handler) else { return Ok((-libc::EINVAL).into()) };
            before.handler = if was_ignored { IGNORE } else { before.handler };
            self.signals.actions[signal as usize - 1] = action;
        }
        if old != 0 {
            self.memory.write_words(old, &[before.handler, before.flags, 0, before.mask])?;
        }
        Ok(0)
    }

    #[cold]
    pub fn deliver_signal(&mut self) -> Checked<()> {
        let position = PENDING.load(Ordering::Relaxed).trailing_zeros();
        PENDING.fetch_and(!(1 << position), Ordering::Relaxed);
        let (signal, Action { handler, flags, mask }) = (position + 1, self.signals.actions[position as usize]);
        let has = |flag: i32| flags & u64::from(flag as u32) != 0;
        if handler <= IGNORE {
            return Ok(());
        } else if !self.memory.object(handler).is_some_and(|it| matches!(it.kind, Kind::Function { .. })) {
            return Err(Fault::other(format!(
                "the handler of signal {signal} is not a function that can be interpreted"
            )));
        } else if has(libc::SA_RESETHAND) {
            install(signal as i32, 0);
            self.signals.actions[position as usize] = Action::default();
        }
        let saved_mask = change_mask(libc::SIG_BLOCK, mask | u64::from(!has(libc::SA_NODEFER)) << position);
        // Of the signal's details, only its number is known here.
        let details = self
            .memory
            .create_with(&[&signal.to_le_bytes()[..], &[0; 124]].concat(), Kind::StackBlock)
            .ok_or_else(Fault::no_room)?;
        self.call_with_words(handler, &[signal.into(), details, details])?;
        self.thread.objects.push(details);
        self.thread.frames.last_mut().into_iter().for_each(|frame| frame.saved_mask = Some(saved_mask));
        Ok(())
    }
}
