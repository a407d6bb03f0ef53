//! The note by which debuggers and profilers recognise an executable: a hash of all its other bytes.

use object::elf;

use crate::BuildId;

const OWNER: &[u8; 4] = b"GNU\0";

impl BuildId {
    /// Three words of header come first.
    pub(crate) fn note_size(&self) -> usize {
        12 + OWNER.len() + self.of(&[]).len().next_multiple_of(4)
    }

    fn of(&self, file: &[u8]) -> Vec<u8> {
        match self {
            BuildId::Fast => xxhash_rust::xxh3::xxh3_128(file).to_le_bytes().into(),
            BuildId::Sha1 => sha1_smol::Sha1::from(file).digest().bytes().into(),
            BuildId::Given(bytes) => bytes.clone(),
        }
    }

    /// Writes the note at `offset` in a file that is otherwise complete.
    pub(crate) fn write(&self, file: &mut [u8], offset: usize) {
        let hash = self.of(file);
        let header = [OWNER.len() as u32, hash.len() as u32, elf::NT_GNU_BUILD_ID.0].map(u32::to_le_bytes);
        let note = [header.as_flattened(), OWNER, &hash].concat();
        file[offset..][..note.len()].copy_from_slice(&note);
    }
}
