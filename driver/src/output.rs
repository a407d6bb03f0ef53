//! Writes output files so that a failed or killed run leaves the old file whole and no new one.
//!
//! The bytes go to a file that has no name until it is complete, and which is then renamed into
//! place. Devices and pipes cannot be replaced, so they are written directly.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use rustix::process::{Resource, getrlimit};

use crate::input::is_standard_stream;
use crate::session::{Outcome, Stop};

/// The kernel's own limit on a chain of symbolic links.
const MOST_LINKS: usize = 40;

/// The permissions of a new file, before the umask.
#[derive(Clone, Copy)]
pub struct Access(pub u32);

impl Access {
    pub const DATA: Access = Access(0o666);
    pub const PROGRAM: Access = Access(0o777);
}

pub fn print(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| Stop::io("write to", "standard output", &error))
}

/// Fails if writing `output` would destroy one of `inputs`, under whatever name.
pub fn refuse_if_input<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let regular_file =
        |path: &Path| fs::metadata(path).ok().filter(|found| found.is_file() && !is_standard_stream(path));
    let Some(target) = regular_file(output) else { return Ok(()) };
    let is_target = |found: Metadata| (found.dev(), found.ino()) == (target.dev(), target.ino());
    match inputs.into_iter().find(|input| regular_file(input).is_some_and(is_target)) {
        Some(input) => Err(Stop::error(format!(
            "the output {} is the same file as the input {}",
            output.display(),
            input.display()
        ))),
        None => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8], access: Access) -> Outcome {
    if is_standard_stream(path) {
        return print(bytes);
    }
    let written = match file_to_replace(path) {
        Some(file) => replace(&file, bytes, access),
        None => File::create(path).and_then(|mut stream| stream.write_all(bytes)),
    };
    written.map_err(|error| Stop::io("write", path.display(), &error))
}

/// Follows symbolic links. `None` if the path leads to something that renaming cannot replace.
fn file_to_replace(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::symlink_metadata(&path) {
            // These links, behind `/dev/stdout` for one, stand for files that are already open.
            Ok(found) if found.is_symlink() && (path.starts_with("/proc") || path.starts_with("/dev/fd")) => break,
            Ok(found) if found.is_symlink() => path = folder_of(&path).join(fs::read_link(&path).ok()?),
            Ok(found) if !found.is_file() => break,
            _ => return Some(path),
        }
    }
    None
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, bytes: &[u8], access: Access) -> io::Result<()> {
    // Going past this limit would not fail, but kill the process.
    if getrlimit(Resource::Fsize).current.is_some_and(|limit| bytes.len() as u64 > limit) {
        return Err(rustix::io::Errno::FBIG.into());
    }
    let folder = folder_of(path);
    let mut builder = tempfile::Builder::new();
    builder.prefix(".lathe");
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    match rustix::fs::open(folder, flags, Mode::from_raw_mode(access.0)) {
        Ok(nameless) => {
            let mut nameless = File::from(nameless);
            nameless.write_all(bytes)?;
            let handle = format!("/proc/self/fd/{}", nameless.as_raw_fd());
            let link = |name: &Path| Ok(rustix::fs::linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
            if let Ok(named) = builder.make_in(folder, link) {
                drop(nameless);
                return Ok(named.persist(path)?);
            }
        }
        Err(rustix::io::Errno::OPNOTSUPP | rustix::io::Errno::ISDIR | rustix::io::Errno::INVAL) => {}
        Err(error) => return Err(error.into()),
    }
    // This file system has no nameless files, or there is no /proc through which to name one.
    let mut named = builder.permissions(Permissions::from_mode(access.0)).tempfile_in(folder)?;
    named.as_file_mut().write_all(bytes)?;
    Ok(named.into_temp_path().persist(path)?)
}
