//! Maps the program's segments and its stack.
//!
//! The whole span of an image is reserved first, in a way that fails rather than replace anything
//! of the loader's own. Everything after that happens inside the reservation.

use std::ops::Range;
use std::path::Path;
use std::{fmt, io, ptr};

use goblin::elf::program_header::{PF_R, PF_W, PF_X};

use crate::image::Image;
use crate::stack::Stack;

pub(crate) const PAGE_SIZE: u64 = 0x1000;
/// As wide as the kernel's, so that a large frame cannot step over it.
const STACK_GUARD_SIZE: u64 = 256 * PAGE_SIZE;

/// Pages that the loader has mapped.
#[derive(Clone, Debug)]
pub struct Region {
    pub addresses: Range<u64>,
    pub permissions: Permissions,
    pub name: String,
}

/// A segment's `p_flags`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Permissions(pub u32);

struct Permission {
    flag: u32,
    protection: i32,
    letter: char,
}

const PERMISSIONS: [Permission; 3] = [
    Permission { flag: PF_R, protection: libc::PROT_READ, letter: 'r' },
    Permission { flag: PF_W, protection: libc::PROT_WRITE, letter: 'w' },
    Permission { flag: PF_X, protection: libc::PROT_EXEC, letter: 'x' },
];

impl Permissions {
    pub(crate) fn executable(self) -> bool {
        self.0 & PF_X != 0
    }

    fn protection(self) -> i32 {
        PERMISSIONS.iter().filter(|each| self.0 & each.flag != 0).map(|each| each.protection).sum()
    }
}

impl fmt::Display for Permissions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let letter = |each: &Permission| if self.0 & each.flag != 0 { each.letter } else { '-' };
        PERMISSIONS.iter().try_for_each(|each| write!(formatter, "{}", letter(each)))
    }
}

/// Maps `image`, and returns how far it is from the addresses in its headers.
pub(crate) fn map_image(
    image: &Image,
    base: Option<u64>,
    path: &Path,
    regions: &mut Vec<Region>,
) -> Result<u64, String> {
    let first = image.segments[0].pages(0).start;
    let size = image.segments.iter().map(|segment| segment.pages(0).end - first).max().unwrap_or(0);
    let start = match base {
        Some(base) if base % PAGE_SIZE != 0 => {
            return Err(format!("the base {base:#x} is not a multiple of the page size"));
        }
        Some(base) if base != first && !image.position_independent => {
            return Err(format!("cannot be moved from {first:#x}, because it is not position-independent"));
        }
        Some(base) => reserve(Some(base), size)?,
        None if image.position_independent => {
            let alignment = image.alignment();
            reserve(None, size + alignment)?.next_multiple_of(alignment)
        }
        None => reserve(Some(first), size)?,
    };
    let bias = start.wrapping_sub(first);
    for segment in &image.segments {
        let addresses = segment.pages(bias);
        protect(&addresses, Permissions(PF_R | PF_W))?;
        // SAFETY: the segment is inside the reservation, and its pages were just made writable.
        unsafe { copy_to(segment.address.wrapping_add(bias), segment.contents) };
        protect(&addresses, segment.permissions)?;
        regions.push(Region { addresses, permissions: segment.permissions, name: path.display().to_string() });
    }
    Ok(bias)
}

pub(crate) fn map_stack(size: u64, permissions: Permissions) -> Result<Region, String> {
    let size = size.next_multiple_of(PAGE_SIZE);
    let bottom = reserve(None, STACK_GUARD_SIZE + size)? + STACK_GUARD_SIZE;
    let addresses = bottom..bottom + size;
    protect(&addresses, permissions)?;
    Ok(Region { addresses, permissions, name: "[stack]".to_owned() })
}

/// Puts `stack` at the top of a region from [`map_stack`], and returns the stack pointer.
pub(crate) fn fill_stack(region: &Region, stack: &Stack) -> Result<u64, String> {
    let bytes = stack.bytes_ending_at(region.addresses.end);
    if bytes.len() as u64 > region.addresses.end - region.addresses.start {
        return Err("the arguments and environment do not fit on the stack".to_owned());
    }
    let stack_pointer = region.addresses.end - bytes.len() as u64;
    // SAFETY: the bytes fit in the region, which is writable and holds nothing of the loader's.
    unsafe { copy_to(stack_pointer, &bytes) };
    Ok(stack_pointer)
}

/// # Safety
/// The destination must be writable memory that no Rust value owns.
unsafe fn copy_to(address: u64, bytes: &[u8]) {
    // SAFETY: the caller vouches for the destination, which therefore cannot overlap the source.
    unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), ptr::with_exposed_provenance_mut(address as usize), bytes.len()) }
}

fn reserve(address: Option<u64>, size: u64) -> Result<u64, String> {
    let placement = if address.is_some() { libc::MAP_FIXED_NOREPLACE } else { 0 };
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | placement;
    let wanted = ptr::without_provenance_mut(address.unwrap_or(0) as usize);
    // SAFETY: without MAP_FIXED, mmap never replaces an existing mapping.
    let mapped = unsafe { libc::mmap(wanted, size as usize, libc::PROT_NONE, flags, -1, 0) };
    let error = match mapped {
        libc::MAP_FAILED => io::Error::last_os_error(),
        // Old kernels take the address as a mere hint.
        _ if address.is_some() && mapped != wanted => io::ErrorKind::AddrInUse.into(),
        _ => return Ok(mapped.expose_provenance() as u64),
    };
    let place = address.map(|address| format!(" at {address:#x}")).unwrap_or_default();
    Err(format!("cannot map {size} bytes{place}: {error}"))
}

/// Changes the permissions of pages from [`reserve`].
fn protect(pages: &Range<u64>, permissions: Permissions) -> Result<(), String> {
    let start = ptr::with_exposed_provenance_mut(pages.start as usize);
    // SAFETY: reserved pages belong to the program, and no Rust value lives in them.
    match unsafe { libc::mprotect(start, (pages.end - pages.start) as usize, permissions.protection()) } {
        0 => Ok(()),
        _ => Err(format!("cannot make {:#x} {permissions}: {}", pages.start, io::Error::last_os_error())),
    }
}
