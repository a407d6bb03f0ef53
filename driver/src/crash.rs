//! Reports a panic as Lathe's own fault, with the function and the pass that it happened in.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

use lathe_source::Activity;

/// gcc's status for an internal error.
pub const STATUS: u8 = 4;

/// `None` if `work` panics, on whatever thread. Only the first panic is given to `tell`.
pub fn guarded<T>(command: &'static str, tell: fn(&str), work: impl FnOnce() -> T) -> Option<T> {
    let first = Once::new();
    std::panic::set_hook(Box::new(move |panic| first.call_once(|| tell(&report(command, panic)))));
    std::panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

fn report(command: &str, panic: &PanicHookInfo) -> String {
    let mut text = format!("{command}: internal error: this is a bug in Lathe, not a fault in your input\n");
    if let Some((step, function)) = Activity::current() {
        text += &format!("note: it happened in the pass '{step}', on the function '{function}'\n");
    }
    let place = panic.location().map(|it| format!("{}:{}", it.file(), it.line())).unwrap_or_default();
    let (version, reason) = (env!("CARGO_PKG_VERSION"), panic.payload_as_str().unwrap_or("no reason is given"));
    text += &format!("note: Lathe {version} stopped at {place}: {reason}\n");
    text += "help: please report it, with the command line and the input (for C, the output of -E)\n";
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured { format!("{text}{backtrace}") } else { text }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use lathe_ir::{Block, Definition, Terminator};
    use lathe_optimizer::{Level, Options};

    static TOLD: Mutex<String> = Mutex::new(String::new());

    #[test]
    fn a_crash_on_another_thread_names_the_function_and_the_pass() {
        let text = "symbol @victim external\nfunction @victim() -> void {\nb0:\n    return\n}\n";
        let mut module = lathe_ir::text::parse(text).unwrap();
        let Definition::Function(function) = &mut module.definitions[0] else { panic!() };
        function.blocks[Block::ENTRY].terminator = Terminator::Jump(Block(7));
        let options = Options { level: Level::O2, verify: false, builtins: true, vectorizes: true, watcher: None };
        let module = Mutex::new(module);
        let optimize = |_| lathe_optimizer::optimize(&mut module.lock().unwrap(), &options);
        let result =
            super::guarded("lathe-cc", |it| *TOLD.lock().unwrap() += it, || crate::threads::map(1, 1, optimize));
        drop(std::panic::take_hook());
        let told = TOLD.lock().unwrap();
        assert!(result.is_none());
        assert!(told.starts_with("lathe-cc: internal error: this is a bug in Lathe"), "{told}");
        assert!(told.contains("in the pass 'clean', on the function 'victim'"), "{told}");
        assert_eq!(told.matches("internal error").count(), 1);
    }
}
