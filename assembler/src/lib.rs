//! Lathe's two-pass x86-64 assembler.
pub mod items;
