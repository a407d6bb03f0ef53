//! The parser generator.

fn main() -> std::process::ExitCode {
    lathe_driver::main(lathe_driver::Command::ParserGenerator)
}
