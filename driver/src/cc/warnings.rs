//! Applies `-w`, `-Werror` and `-Wno-NAME` to the warnings that the stages give.

use std::collections::HashMap;

use lathe_source::{Diagnostics, Severity};

#[derive(Default)]
pub struct Warnings {
    pub silent: bool,
    are_errors: bool,
    by_name: HashMap<String, Choice>,
}

#[derive(Clone, Copy, Default)]
struct Choice {
    is_off: bool,
    /// `None` leaves it to `-Werror`.
    is_error: Option<bool>,
}

impl Warnings {
    /// Takes what follows `-W`. Names that no stage uses are accepted, and do nothing.
    pub fn take_flag(&mut self, flag: &str) {
        let (flag, on) = flag.strip_prefix("no-").map_or((flag, true), |flag| (flag, false));
        if flag == "error" {
            self.are_errors = on;
        } else if let Some(name) = flag.strip_prefix("error=") {
            let choice = self.by_name.entry(name.to_owned()).or_default();
            *choice = Choice { is_off: choice.is_off && !on, is_error: Some(on) };
        } else {
            self.by_name.entry(flag.to_owned()).or_default().is_off = !on;
        }
    }

    pub fn apply(&self, diagnostics: &mut Diagnostics) {
        diagnostics.retain_mut(|diagnostic| {
            if diagnostic.severity != Severity::Warning {
                return true;
            }
            let choice = diagnostic.warning_name.and_then(|name| self.by_name.get(name)).copied().unwrap_or_default();
            if choice.is_error.unwrap_or(self.are_errors) {
                diagnostic.severity = Severity::Error;
            }
            !self.silent && !choice.is_off
        });
    }
}
