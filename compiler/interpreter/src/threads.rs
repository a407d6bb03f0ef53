//! The program's threads, which take turns on the interpreter's one in a fixed order.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::execute::{Frame, Machine};
use crate::fault::{Checked, Fault};
use crate::memory::{Datum, Initially, Kind, Site};
use crate::system;

const WAKE: u64 = 1;
const WAIT_UNTIL: u64 = 9;
const ON_REAL_TIME: u64 = 256;

#[derive(Default)]
pub(crate) struct Thread<'a> {
    pub frames: Vec<Frame<'a>>,
    pub registers: Vec<Datum>,
    /// The addresses of the objects on its stack.
    pub objects: Vec<u64>,
    pub pointer: u64,
    /// Zero for the first thread.
    pub number: u64,
    /// A word to clear when it ends.
    pub id_address: u64,
    /// Its copies of thread variables, by the address of their first values.
    copies: FxHashMap<u64, u64>,
    wait: Option<Wait>,
}

#[derive(Clone, Copy)]
struct Wait {
    word: u64,
    deadline: Option<Instant>,
}

#[derive(Default)]
pub(crate) struct Threads<'a> {
    queue: VecDeque<Thread<'a>>,
    started: u64,
}

impl Machine<'_, '_> {
    pub fn thread_copy(&mut self, original: u64) -> Checked<u64> {
        if let Some(&copy) = self.thread.copies.get(&original) {
            return Ok(copy);
        }
        let Some((size, kind @ Kind::Static { .. })) = self.memory.object(original).map(|it| (it.size.into(), it.kind))
        else {
            return Ok(original);
        };
        let copy = self.memory.create(size, kind, Site::default(), Initially::Zero).ok_or_else(Fault::no_room)?;
        self.thread.copies.insert(original, copy);
        self.memory.copy(copy, original, size).map(|()| copy)
    }

    pub fn thread_id(&self, number: u64) -> u64 {
        u64::from(std::process::id()) + (number << 22)
    }

    pub fn start_thread(&mut self, id_address: u64, pointer: u64, entry: u64) -> Checked<u64> {
        self.others.started += 1;
        let (number, id) = (self.others.started, self.thread_id(self.others.started));
        self.memory.store(id_address, 4, Datum::known(id))?;
        let parent = std::mem::replace(&mut self.thread, Thread { pointer, number, id_address, ..Thread::default() });
        let entered = self.call_with_words(entry, &[pointer]);
        self.others.queue.push_back(std::mem::replace(&mut self.thread, parent));
        entered.map(|()| id)
    }

    pub fn end_thread(&mut self) -> Checked<()> {
        self.end_objects(0, self.site());
        self.memory.store(self.thread.id_address, 4, Datum::default())?;
        self.wake(self.thread.id_address, u64::MAX);
        self.thread = self.others.queue.pop_front().ok_or_else(|| Box::new(Fault::Exit(0)))?;
        self.take_turns()
    }

    /// After a fork, only the calling thread goes on.
    pub fn forget_other_threads(&mut self) {
        (self.others, self.thread.number) = (Threads::default(), 0);
    }

    fn wake(&mut self, word: u64, most: u64) -> u64 {
        let waiting = self.others.queue.iter_mut().filter(|it| it.wait.is_some_and(|wait| wait.word == word));
        waiting.take(most as usize).map(|thread| thread.wait = None).count() as u64
    }

    /// Gives the result. A thread that is to wait has that result unless it times out.
    pub fn futex(&mut self, word: u64, operation: u64, number: u64, time: Datum) -> Checked<i64> {
        match operation & 0x7f {
            WAKE => Ok(self.wake(word, number) as i64),
            WAIT_UNTIL if self.memory.load(word, 4)?.bits as u32 != number as u32 => Ok((-libc::EAGAIN).into()),
            WAIT_UNTIL => {
                let deadline = match time.used()? {
                    0 => None,
                    time if self.memory.word(time + 8)? >= 1_000_000_000 => return Ok((-libc::EINVAL).into()),
                    time => {
                        let end = Duration::new(self.memory.word(time)?, self.memory.word(time + 8)? as u32);
                        let clock =
                            if operation & ON_REAL_TIME != 0 { libc::CLOCK_REALTIME } else { libc::CLOCK_MONOTONIC };
                        Instant::now().checked_add(end.saturating_sub(system::now(clock)))
                    }
                };
                self.thread.wait = Some(Wait { word, deadline });
                Ok(0)
            }
            _ => Err(Box::new(Fault::CannotRun(format!("the futex operation {operation}")))),
        }
    }

    /// Makes the next thread that can run the current one.
    pub fn take_turns(&mut self) -> Checked<()> {
        loop {
            for _ in 0..=self.others.queue.len() {
                if let Some(next) = self.others.queue.pop_front() {
                    self.others.queue.push_back(std::mem::replace(&mut self.thread, next));
                }
                let Some(wait) = self.thread.wait else { return Ok(()) };
                let is_late = wait.deadline.is_some_and(|deadline| deadline <= Instant::now());
                if is_late || system::signals::are_pending() {
                    self.thread.wait = None;
                    self.give_result(Datum::known(
                        -i64::from(if is_late { libc::ETIMEDOUT } else { libc::EINTR }) as u64
                    ));
                    return Ok(());
                }
            }
            let mut waits = self.others.queue.iter().chain([&self.thread]).filter_map(|thread| thread.wait);
            if waits.all(|wait| wait.deadline.is_none()) && !self.signals.has_handlers() {
                return Err(Fault::other("deadlock: every thread is waiting for another"));
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
