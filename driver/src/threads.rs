//! Runs the stages on threads whose stacks are deep enough for any input that they accept.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use crate::session::{Outcome, Stop};

/// Only the pages that are touched cost anything.
const STACK_SIZE: usize = 1 << 30;
/// What to settle for, step by step, when the address space is limited.
const SMALLEST_STACK_SIZE: usize = 8 << 20;

/// Calls `work` with each number below `count`, on up to `threads` threads, and returns the
/// results in order. All the threads have ended by then.
pub fn map<T: Send>(count: usize, threads: usize, work: impl Fn(usize) -> T + Sync) -> Outcome<Vec<T>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let jobs = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&job| job < count);
        jobs.map(|job| (job, work(job))).collect::<Vec<_>>()
    };
    let joined: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..threads.min(count)).map_while(|_| spawn(scope, &worker)).collect();
        handles.into_iter().map(ScopedJoinHandle::join).collect()
    });
    let mut results = Vec::with_capacity(count);
    for done in joined {
        results.extend(done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    }
    if results.len() < count {
        return Err(Stop::error("cannot start a thread"));
    }
    results.sort_by_key(|&(job, _)| job);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    worker: &'scope (impl Fn() -> T + Sync),
) -> Option<ScopedJoinHandle<'scope, T>> {
    let sizes = std::iter::successors(Some(STACK_SIZE), |size| Some(size / 4));
    sizes
        .take_while(|&size| size >= SMALLEST_STACK_SIZE)
        .find_map(|size| Builder::new().stack_size(size).spawn_scoped(scope, worker).ok())
}
