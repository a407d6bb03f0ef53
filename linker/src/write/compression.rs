//! Compresses the debug information of a file whose sections are written, but not yet its headers.

use object::{LittleEndian as LE, elf};

use super::Link;

/// zlib's quickest level; higher ones gain little on debug information.
const LEVEL: u8 = 1;

/// Where a section is once the file has been packed.
pub(super) struct Packed {
    pub offset: u64,
    pub size: u64,
    pub is_compressed: bool,
}

/// Rewrites the end of `file`, from its first section that is not loaded. Gives the new places of those that move.
pub(super) fn compress(link: Link, file: &mut Vec<u8>, workers: &crate::workers::Workers) -> Vec<(usize, Packed)> {
    let sections = link.collection.sections.iter().zip(&link.layout.sections).enumerate();
    let written = sections.filter(|(_, (section, placement))| section.kind != elf::SHT_NOBITS && placement.size > 0);
    let is_debug = |section: &crate::collect::OutputSection| {
        !section.flags.contains(elf::SHF_ALLOC) && section.name.starts_with(b".debug")
    };
    let Some(start) = written.clone().filter(|it| is_debug(it.1.0)).map(|it| it.1.1.offset).min() else {
        return Vec::new();
    };
    let contents =
        workers.map(written.filter(|it| it.1.1.offset >= start).collect(), |(index, (section, placement))| {
            let bytes = &file[placement.offset as usize..][..placement.size as usize];
            let header = elf::CompressionHeader64 {
                ch_type: object::U32::new(LE, elf::ELFCOMPRESS_ZLIB),
                ch_reserved: Default::default(),
                ch_size: object::U64::new(LE, placement.size),
                ch_addralign: object::U64::new(LE, placement.alignment),
            };
            let compress =
                || [object::bytes_of(&header), &miniz_oxide::deflate::compress_to_vec_zlib(bytes, LEVEL)].concat();
            match is_debug(section).then(compress).filter(|it| it.len() < bytes.len()) {
                Some(compressed) => (index, compressed, 8, true),
                None => (index, bytes.to_vec(), placement.alignment as usize, false),
            }
        });
    file.truncate(start as usize);
    let append = |(index, bytes, alignment, is_compressed): (_, Vec<u8>, usize, _)| {
        file.resize(file.len().next_multiple_of(alignment), 0);
        let packed = Packed { offset: file.len() as u64, size: bytes.len() as u64, is_compressed };
        file.extend(bytes);
        (index, packed)
    };
    contents.into_iter().map(append).collect()
}
