//! What the test programs and the benchmark share.

#![allow(dead_code, reason = "each program uses a part")]

pub mod process;
pub mod qemu;
pub mod workload;
