//! The `main` of all the commands that `./bootstrap` builds, so that one translation serves for them all.

use lathe_driver::Command::*;

unsafe extern "C" {
    /// Which command this is. Each is linked with an object of its own that says.
    safe static LATHE_COMMAND: u8;
}

fn main() -> std::process::ExitCode {
    let commands =
        [Lathe, Preprocessor, Compiler, Assembler, Linker, Archiver, Loader, ScannerGenerator, ParserGenerator];
    lathe_driver::main(commands[usize::from(LATHE_COMMAND)])
}
