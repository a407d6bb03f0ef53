//! The system's allocator, told to take its memory from the kernel in huge pages.
//!
//! A stage touches tens of megabytes once and exits. In pages of 4 KiB, the faults are a fifth of the
//! time for `sqlite3.c`. So the heaps are made to grow in large steps, and each large allocation asks
//! for huge pages from there on. A small build makes no large allocation, and stays as it is.

#![expect(unsafe_code, reason = "an allocator is an unsafe trait, and the advice is given through libc")]

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::process::{Resource, getrlimit};

const HUGE_PAGE: usize = 2 << 20;
/// An allocation of this size shows that the input is large.
const LARGE: usize = 256 << 10;
/// How far a heap grows at a time. Only the pages that are touched cost anything.
const STEP: usize = 32 << 20;

/// The global allocator of the commands. A program that uses Lathe as a library keeps its own.
pub struct Allocator;

/// Makes the heaps grow in steps that hold huge pages, unless address space is short.
pub fn grow_in_large_steps() {
    if [Resource::As, Resource::Data].into_iter().any(|resource| getrlimit(resource).current.is_some()) {
        return;
    }
    #[cfg(target_env = "gnu")]
    for parameter in [libc::M_TOP_PAD, libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: this takes two numbers, and no other thread has started.
        unsafe { libc::mallopt(parameter, STEP as libc::c_int) };
    }
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        let start = block.map_addr(|address| address - address % HUGE_PAGE);
        // SAFETY: this advice changes no contents and no permission, whatever is mapped there.
        unsafe { libc::madvise(start.cast(), size + STEP, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every call goes to `System` unchanged, and returns what that returns.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
