//! The scanner generator.

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::ScannerGenerator)
}
