//! Programs for a machine with no operating system: their disk images, and running them under QEMU.

mod disk;
mod qemu;

pub use disk::disk_image;
pub use qemu::boot;
