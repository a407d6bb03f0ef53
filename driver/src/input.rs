//! Reads the files that commands are given. `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;

use crate::session::{Outcome, Stop};

/// A smaller file is quicker to read than to map.
const SMALLEST_MAPPED: u64 = 64 << 10;
/// Stops the reading of a stream that never ends, such as `/dev/zero`.
const LONGEST_STREAM: u64 = 1 << 30;

/// The contents of an object, archive or executable.
pub enum Binary {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Deref for Binary {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Binary::Mapped(map) => map,
            Binary::Owned(bytes) => bytes,
        }
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How messages name an input.
pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Whether the file starts with `#!`. A pipe is not looked at, since it can be read only once.
pub fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    !is_standard_stream(path)
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok_and(|()| start == *b"#!")
}

pub fn read_text(path: &Path) -> Outcome<Vec<u8>> {
    let text = match is_standard_stream(path) {
        true => read_stream(io::stdin(), 0).map(lathe_source::decode),
        false => lathe_source::read_file(path),
    };
    text.map_err(|error| Stop::io("read", name_of(path), &error))
}

pub fn read_binary(path: &Path) -> Outcome<Binary> {
    let binary =
        if is_standard_stream(path) { read_stream(io::stdin(), 0).map(Binary::Owned) } else { map_or_read(path) };
    binary.map_err(|error| Stop::io("read", name_of(path), &error))
}

#[expect(unsafe_code, reason = "mapping spares reading the archive members that a link does not take")]
fn map_or_read(path: &Path) -> io::Result<Binary> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() && metadata.len() >= SMALLEST_MAPPED {
        // SAFETY: the mapping is only read. Like every linker, we rely on nobody rewriting an input
        // in place during the link; Lathe's own commands replace files by renaming.
        if let Ok(map) = unsafe { Mmap::map(&file) } {
            return Ok(Binary::Mapped(map));
        }
    }
    read_stream(file, metadata.len().min(SMALLEST_MAPPED) as usize).map(Binary::Owned)
}

fn read_stream(stream: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    match stream.take(LONGEST_STREAM).read_to_end(&mut bytes)? as u64 {
        LONGEST_STREAM => Err(io::ErrorKind::FileTooLarge.into()),
        _ => Ok(bytes),
    }
}
