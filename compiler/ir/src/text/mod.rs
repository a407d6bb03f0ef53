//! The IR as text, which parses back to the same module.
//!
//! ```text
//! symbol @twice external
//! function @twice(i32) -> i32 {
//! b0:
//!     v0 = i32 parameter 0
//!     v1 = i32 mul nsw v0, 2:i32
//!     return v1
//! }
//! ```
//!
//! Constants are written where they are used: `2:i32`, `0x3f800000:f32`, `undefined:i8`, `s0` for a
//! slot's address, `@name+8` for a symbol's (`@name#1` is a second symbol of that name).
//! Values and blocks are numbered afresh, in order.

mod parse;
mod print;
mod scan;

pub use parse::{SyntaxError, parse};
pub use print::{Names, TextLine, print_function, print_module};
