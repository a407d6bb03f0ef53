//! A script that is given as an input, as `libc.so` is.

use super::Tokens;
use crate::LinkError;

/// A path, or `-l` and a name.
pub struct NamedInput {
    pub name: String,
    pub is_as_needed: bool,
}

/// script: (`INPUT` | `GROUP`) `(` (name | `AS_NEEDED` `(` name* `)`)* `)`, and what only confirms the target
pub fn named_inputs(file: &str, text: &str) -> Result<Vec<NamedInput>, LinkError> {
    let (mut tokens, mut inputs) = (Tokens::new(file, text), Vec::new());
    while !tokens.peek().is_empty() {
        let command = tokens.word()?;
        if !matches!(command, "INPUT" | "GROUP" | "OUTPUT_FORMAT") {
            return match command {
                "SECTIONS" | "MEMORY" | "PHDRS" | "ENTRY" | "PROVIDE" => {
                    tokens.error(format_args!("'{command}' in a linker script is not supported"))
                }
                _ => Err(LinkError::in_file(file, "not an ELF object, an archive or a script of INPUT and GROUP")),
            };
        }
        tokens.expect("(")?;
        let mut is_as_needed = false;
        loop {
            if tokens.accept(")") {
                if !std::mem::take(&mut is_as_needed) {
                    break;
                }
            } else if tokens.accept("AS_NEEDED") {
                tokens.expect("(")?;
                is_as_needed = true;
            } else if !tokens.accept(",") {
                let name = tokens.word()?.trim_matches('"').to_string();
                if command != "OUTPUT_FORMAT" {
                    inputs.push(NamedInput { name, is_as_needed });
                } else if name != "elf64-x86-64" {
                    return tokens.error(format_args!("the format '{name}' is not supported"));
                }
            }
        }
        tokens.accept(";");
    }
    Ok(inputs)
}
