//! The linker.

#[global_allocator]
static ALLOCATOR: lathe_driver::Allocator = lathe_driver::Allocator;

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::Linker)
}
