//! The assembler.

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::Assembler)
}
