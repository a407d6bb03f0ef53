//! Runs C programs from source.

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::Lathe)
}
