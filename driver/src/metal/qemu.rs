//! `lathe run --target=x86_64-none`: boots the program in an emulated machine that has a serial port and no network.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, Command, Stdio};

use rustix::process::{Signal, set_parent_process_death_signal};

use crate::session::{Outcome, Stop};

const QEMU: &str = "qemu-system-x86_64";
const MACHINE: &str = "-accel tcg -cpu max -m 1G -nodefaults -no-user-config -nic none -display none -no-reboot \
    -chardev stdio,id=streams,signal=off -serial chardev:streams -device isa-debug-exit,iobase=0xf4,iosize=4 \
    -device isa-debugcon,iobase=0xed,chardev=status";
/// What the start-up code has room for.
const LONGEST_COMMAND_LINE: usize = 4000;
const MOST_ARGUMENTS: usize = 256;
/// The characters to which the runtime's serial driver gives a meaning.
const END_OF_INPUT: u8 = 4;
const LITERAL_NEXT: u8 = 22;

/// A file with no name, which therefore cannot be left behind, and a path by which QEMU can open it.
fn nameless_file(bytes: &[u8]) -> Outcome<(File, String)> {
    let file = tempfile::tempfile().and_then(|mut file| file.write_all(bytes).map(|()| file));
    let file = file.map_err(|error| Stop::io("write", "a temporary file", &error))?;
    let path = format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd());
    Ok((file, path))
}

fn command_line(arguments: &[OsString]) -> Outcome<OsString> {
    let escaped = |&byte: &u8| matches!(byte, b'"' | b'\\').then_some(b'\\').into_iter().chain([byte]);
    let quoted =
        |word: &OsString| [b"\"", &Vec::from_iter(word.as_bytes().iter().flat_map(escaped))[..], b"\" "].concat();
    let line = Vec::from_iter(arguments.iter().flat_map(quoted));
    if line.len() > LONGEST_COMMAND_LINE || arguments.len() > MOST_ARGUMENTS {
        return Err(Stop::error("the arguments are too long for a program with no operating system"));
    }
    Ok(OsString::from_vec(line))
}

fn forward_input(mut port: ChildStdin) -> io::Result<()> {
    let escaped = |&byte: &u8| {
        matches!(byte, END_OF_INPUT | LITERAL_NEXT | b'\r').then_some(LITERAL_NEXT).into_iter().chain([byte])
    };
    let mut bytes = [0; 4096];
    while let Ok(count @ 1..) = io::stdin().read(&mut bytes) {
        port.write_all(&Vec::from_iter(bytes[..count].iter().flat_map(escaped)))?;
    }
    port.write_all(&[END_OF_INPUT])
}

/// Returns the program's exit status.
pub fn boot(program: &[u8], is_disk: bool, arguments: &[OsString]) -> Outcome<u8> {
    let ((_program, path), (mut status_file, status_path)) = (nameless_file(program)?, nameless_file(&[])?);
    let mut command = Command::new(QEMU);
    command.args(MACHINE.split_whitespace()).args(["-chardev", &format!("file,id=status,path={status_path}")]);
    if !is_disk {
        command.args(["-kernel", &path, "-append"]).arg(command_line(arguments)?);
    } else if arguments.is_empty() {
        command.args(["-drive", &format!("format=raw,file={path}")]);
    } else {
        return Err(Stop::error("a program that boots from a disk takes no arguments"));
    }
    #[expect(unsafe_code, reason = "QEMU must not outlive a `lathe run` that is killed")]
    // SAFETY: the closure makes one system call, and allocates nothing.
    unsafe {
        command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?));
    }
    let mut child =
        command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                Stop::error(format!("{QEMU} is not installed; Debian's package is qemu-system-x86"))
            }
            _ => Stop::io("start", QEMU, &error),
        })?;
    let port = child.stdin.take();
    // It may wait for input for ever, so nothing waits for it.
    std::thread::spawn(|| port.map(forward_input));
    let finished = child.wait_with_output().map_err(|error| Stop::io("wait for", QEMU, &error))?;
    let mut reported = Vec::new();
    status_file.read_to_end(&mut reported).map_err(|error| Stop::io("read", "a temporary file", &error))?;
    // The exit device turns `n` into `2n + 1`, of which only eight bits arrive.
    match (finished.status.code(), reported.last()) {
        (Some(code), Some(&status)) if code as u8 == status << 1 | 1 => Ok(status),
        (Some(code), _) if code % 2 == 1 && finished.stderr.is_empty() => Ok(code as u8 / 2),
        (Some(0), _) => Err(Stop::error("the machine was reset or switched off before the program exited")),
        _ => Err(Stop::error(format!(
            "{QEMU} failed ({}): {}",
            finished.status,
            String::from_utf8_lossy(&finished.stderr).trim()
        ))),
    }
}
