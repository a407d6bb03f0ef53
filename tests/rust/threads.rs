use std::cell::Cell;
use std::sync::atomic::{Ordering::*, *};
use std::sync::*;

thread_local!(static OWN: Cell<u64> = const { Cell::new(1) });
thread_local!(static LAST: Farewell = Farewell(String::from("gone")));
static LEFT: AtomicUsize = AtomicUsize::new(0);

struct Farewell(String);

impl Drop for Farewell {
    fn drop(&mut self) {
        LEFT.fetch_add(self.0.len(), SeqCst);
    }
}

fn main() {
    let (sender, receiver) = mpsc::sync_channel(2);
    let shared = Arc::new((Mutex::new(0u64), Barrier::new(4), RwLock::new(vec![]), AtomicI16::new(0), AtomicU8::new(255)));
    let workers = (0..4i16).map(|index| {
        let (sender, shared) = (sender.clone(), shared.clone());
        std::thread::spawn(move || {
            shared.1.wait();
            for _ in 0..2000 {
                *shared.0.lock().unwrap() += OWN.replace(OWN.get() + index as u64);
                shared.3.fetch_min(-index, Relaxed);
                shared.4.fetch_and(!(1 << index), AcqRel);
            }
            shared.2.write().unwrap().push(LAST.with(|last| last.0.len()));
            sender.send(OWN.get()).unwrap();
        })
    });
    let workers: Vec<_> = workers.collect();
    println!("{}", receiver.iter().take(4).sum::<u64>());
    workers.into_iter().for_each(|worker| worker.join().unwrap());
    println!("{:?} {:?} {:?} {:?} {LEFT:?} {}", shared.0, shared.2, shared.3, shared.4, OWN.get());
    let (flag, word, once) = (AtomicBool::new(true), AtomicU32::new(9), OnceLock::new());
    std::thread::scope(|scope| _ = scope.spawn(|| once.get_or_init(|| word.fetch_nand(12, SeqCst).wrapping_add(word.fetch_max(3, SeqCst)))));
    println!("{once:?} {} {:?} {:?}", flag.fetch_xor(true, SeqCst), word.compare_exchange(1, 2, SeqCst, SeqCst), flag);
}
