//! The `main` of all the commands that `./bootstrap` builds, so that one translation serves for them all.

unsafe extern "C" {
    /// Which command this is. Each is linked with an object of its own that says.
    safe static LATHE_COMMAND: u8;
}

#[global_allocator]
static ALLOCATOR: lathe_driver::Allocator = lathe_driver::Allocator;

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::ALL[usize::from(LATHE_COMMAND)])
}
