//! What each thread is working on, for the report of a crash.
//!
//! This is the one global of the stages. Nothing reads it but the driver's panic hook.

use std::cell::RefCell;

#[derive(Default)]
struct Activities {
    /// Each step, and where its function's name starts in `names`. The innermost is last.
    steps: Vec<(&'static str, usize)>,
    names: Vec<u8>,
}

thread_local! {
    static ACTIVITIES: RefCell<Activities> = RefCell::default();
}

/// Lasts as long as this thread takes a function through a step.
#[must_use]
pub struct Activity(std::marker::PhantomData<*const ()>);

impl Activity {
    pub fn begin(step: &'static str, function: impl AsRef<[u8]>) -> Activity {
        ACTIVITIES.with_borrow_mut(|it| {
            it.steps.push((step, it.names.len()));
            it.names.extend_from_slice(function.as_ref());
        });
        Activity(std::marker::PhantomData)
    }

    /// Goes on to the next step for the same function.
    pub fn go_on(&self, step: &'static str) {
        ACTIVITIES.with_borrow_mut(|it| it.steps.last_mut().into_iter().for_each(|last| last.0 = step));
    }

    /// This thread's step and function.
    pub fn current() -> Option<(&'static str, String)> {
        let read = |it: &RefCell<Activities>| {
            let it = it.try_borrow().ok()?;
            it.steps.last().map(|&(step, start)| (step, String::from_utf8_lossy(&it.names[start..]).into_owned()))
        };
        ACTIVITIES.try_with(read).ok()?
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        ACTIVITIES.with_borrow_mut(|it| it.steps.pop().into_iter().for_each(|(_, start)| it.names.truncate(start)));
    }
}
