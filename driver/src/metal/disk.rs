//! `--disk-image`: the boot sector, and after it the program as it will stand in memory.

use goblin::elf::Elf;
use goblin::elf::program_header::PT_LOAD;

use crate::session::{Outcome, Stop};

const SECTOR: usize = 512;
/// Where the boot sector wants the program's start, the ends of its contents and of its zeros, and its entry.
const PARAMETERS: usize = 8;
/// Where the partition table has the length of its first entry.
const PARTITION_LENGTH: usize = 458;
/// Below are the BIOS and the boot sector's own memory; above, devices.
const LOADABLE: std::ops::Range<u64> = 1 << 20..3 << 30;
/// The boot sector reads many sectors at once, and a BIOS cannot tell the shape of a very small disk.
const LAST_READ: usize = 64 * SECTOR;
const DISK_UNIT: usize = 1 << 20;
const PVH_ENTRY: u32 = 18;

pub fn disk_image(executable: &[u8]) -> Outcome<Vec<u8>> {
    let refusal = |reason| Stop::error(format!("cannot make a disk image: {reason}"));
    let elf = Elf::parse(executable).map_err(|_| refusal("the program is not an ELF executable"))?;
    let mut notes = elf.iter_note_headers(executable).into_iter().flatten().map_while(Result::ok);
    let entry = notes.find(|note| note.name == "Xen" && note.n_type == PVH_ENTRY).and_then(|it| it.desc.first_chunk());
    let entry = entry.ok_or_else(|| refusal("the program has no PVH note to name its 32-bit entry"))?;

    let segments = || elf.program_headers.iter().filter(|segment| segment.p_type == PT_LOAD && segment.p_memsz > 0);
    let start = segments().map(|it| it.p_paddr).min().unwrap_or_default();
    let contents = segments().filter(|it| it.p_filesz > 0).map(|it| it.p_paddr.saturating_add(it.p_filesz)).max();
    let end = segments().map(|it| it.p_paddr.saturating_add(it.p_memsz)).max().unwrap_or_default();
    let Some(contents) = contents.filter(|_| LOADABLE.contains(&start) && LOADABLE.contains(&end)) else {
        return Err(refusal("the program must be loaded between one megabyte and three gigabytes"));
    };

    let mut disk = lathe_runtime::BOOT_SECTOR.to_vec();
    disk.resize((SECTOR + (contents - start) as usize + LAST_READ).next_multiple_of(DISK_UNIT), 0);
    for segment in segments().filter(|it| it.p_filesz > 0) {
        let bytes = &executable[segment.file_range()];
        disk[SECTOR + (segment.p_paddr - start) as usize..][..bytes.len()].copy_from_slice(bytes);
    }
    let [start, contents, end] = [start, contents, end].map(|address| (address as u32).to_le_bytes());
    disk[PARAMETERS..][..16].copy_from_slice([start, contents, end, *entry].as_flattened());
    let sectors = (disk.len() / SECTOR - 1) as u32;
    disk[PARTITION_LENGTH..][..4].copy_from_slice(&sectors.to_le_bytes());
    Ok(disk)
}
