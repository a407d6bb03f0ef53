//! Boots a program as its users are told to.

use std::path::Path;
use std::process::Command;

pub const QEMU: &str = "qemu-system-x86_64";

/// `medium` is `-kernel`, `-drive` or `-cdrom`. QEMU's status is `2n + 1` for a program's `n`.
pub fn machine(medium: &str, file: &Path) -> Command {
    let mut command = Command::new(QEMU);
    let flags =
        "-accel tcg -nic none -display none -no-reboot -serial stdio -device isa-debug-exit,iobase=0xf4,iosize=4";
    command.args(flags.split(' ')).arg(medium);
    command.arg(format!("{}{}", if medium == "-drive" { "format=raw,file=" } else { "" }, file.display()));
    command
}
