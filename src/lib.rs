//! Lathe, a C toolchain for x86-64 Linux, as a library for tests: build a program in memory, run it, and see how it ends.
//!
//! C or assembly goes into a [`Build`], from strings or files. Out come [`Object`]s or an [`Executable`], or else an
//! [`Error`] with the [`Diagnostic`]s. A [`Run`] of the executable gives an [`Outcome`]. Start with [`Build`].
//!
//! ```
//! use lathe::{Build, Ending};
//!
//! let text = r#"
//!     #include <stdio.h>
//!     int main(void) { int n; scanf("%d", &n); printf("%d\n", n * n); return 3; }
//! "#;
//! let program = Build::new().source("square.c", text).flag("-O2").executable()?;
//! let outcome = program.command().stdin("12").run()?;
//! assert_eq!(outcome.stdout, b"144\n");
//! assert_eq!(outcome.ending, Ending::Exit(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A build needs no other program, prints nothing and writes no file. Builds and runs share no state, so tests may use
//! them from many threads at once. A bug in Lathe itself is a panic.

#![warn(missing_docs)]

/// The examples in the manual are tests too.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/api.md"))]
struct Manual;

mod build;
mod run;

pub use build::{Build, Error, Executable, Object};
pub use lathe_source::{Message as Diagnostic, Place, Severity};
pub use run::{Ending, Outcome, Run};
