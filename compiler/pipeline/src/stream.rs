//! Generates unoptimised code while the parser reads on.
//!
//! Definitions travel in numbered batches. The queue is short: when it is full the parser's thread
//! compiles the batch itself, which bounds the memory. A small unit starts no thread at all.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, TrySendError, sync_channel};
use std::thread;

use lathe_ir::{Definition, Symbols};
use lathe_preprocessor::Preprocessor;

use crate::back_end::{Compiled, gather};
use crate::{Options, WORKER_STACK_SIZE};

const VALUES_PER_BATCH: usize = 2000;
const QUEUE_LENGTH: usize = 16;
/// The parser cannot feed more.
const MOST_WORKERS: usize = 3;

struct Batch<T> {
    number: usize,
    items: Vec<T>,
}

pub(crate) fn compile(source: &mut Preprocessor, options: &Options) -> Option<(Symbols, Vec<Compiled>)> {
    let (sender, receiver) = sync_channel(QUEUE_LENGTH);
    let receiver = Mutex::new(receiver);
    let (symbols, mut done) = thread::scope(|scope| {
        let (mut workers, mut done) = (Vec::new(), Vec::new());
        let (mut batch, mut values) = (Batch { number: 0, items: Vec::new() }, 0);
        let symbols = lathe_front::compile(source, &options.front, &mut |definition| {
            values += if let Definition::Function(function) = &definition { function.nodes.len() } else { 1 };
            batch.items.push(definition);
            if values < VALUES_PER_BATCH {
                return;
            }
            if workers.len() < options.threads.saturating_sub(1).min(MOST_WORKERS) {
                // Without another thread, the work is only slower.
                let builder = thread::Builder::new().stack_size(WORKER_STACK_SIZE);
                workers.extend(builder.spawn_scoped(scope, || drain(&receiver, options)));
            }
            let next = Batch { number: batch.number + 1, items: Vec::new() };
            let full = std::mem::replace(&mut batch, next);
            values = 0;
            if workers.is_empty() {
                done.push(compile_batch(full, options));
            } else if let Err(TrySendError::Full(full) | TrySendError::Disconnected(full)) = sender.try_send(full) {
                done.push(compile_batch(full, options));
            }
        });
        drop(sender);
        done.push(compile_batch(batch, options));
        done.extend(drain(&receiver, options));
        for worker in workers {
            done.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        (symbols, done)
    });
    done.sort_unstable_by_key(|batch| batch.number);
    Some((symbols?, done.into_iter().flat_map(|batch| batch.items).collect()))
}

fn drain(receiver: &Mutex<Receiver<Batch<Definition>>>, options: &Options) -> Vec<Batch<Compiled>> {
    std::iter::from_fn(|| receiver.lock().ok()?.recv().ok()).map(|batch| compile_batch(batch, options)).collect()
}

fn compile_batch(batch: Batch<Definition>, options: &Options) -> Batch<Compiled> {
    let items = gather(batch.items.into_iter().map(|definition| Compiled::unoptimized(definition, options)));
    Batch { number: batch.number, items }
}
