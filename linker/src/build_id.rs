//! The note by which debuggers and profilers recognise an executable: a hash of all its other bytes.

use object::elf;

const OWNER: &[u8; 4] = b"GNU\0";
const HASH_SIZE: usize = size_of::<u128>();
/// Three words of header come first.
pub(crate) const NOTE_SIZE: usize = 12 + OWNER.len() + HASH_SIZE;

/// Writes the note at `offset` in a file that is otherwise complete.
pub(crate) fn write(file: &mut [u8], offset: usize) {
    let hash = xxhash_rust::xxh3::xxh3_128(file).to_le_bytes();
    let header = [OWNER.len() as u32, HASH_SIZE as u32, elf::NT_GNU_BUILD_ID.0].map(u32::to_le_bytes);
    file[offset..][..NOTE_SIZE].copy_from_slice(&[header.as_flattened(), OWNER, &hash].concat());
}
