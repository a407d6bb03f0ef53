//! Builds a process's first stack (ABI 3.4.1). From the stack pointer up:
//!
//! ```text
//! argc
//! argv[0] ... argv[argc - 1], 0
//! environment pointers, 0
//! auxiliary vector: pairs of type and value, AT_NULL
//! padding, then the strings that all these point to
//! ```

use std::os::unix::ffi::OsStrExt;

use crate::Request;
use crate::host::AuxiliaryEntry;
use crate::image::{Image, PROGRAM_HEADER_SIZE};

/// What the auxiliary vector tells a program about itself.
pub(crate) struct ProgramFacts {
    pub entry: u64,
    pub headers: u64,
    pub header_count: u64,
    pub interpreter_base: u64,
}

impl ProgramFacts {
    /// `bias` is how far the image is from the addresses in its headers.
    pub fn new(image: &Image, bias: u64) -> Self {
        ProgramFacts {
            entry: image.entry.wrapping_add(bias),
            headers: image.headers_address.wrapping_add(bias),
            header_count: image.header_count,
            interpreter_base: 0,
        }
    }
}

enum Word {
    Number(u64),
    /// The address of the string at this offset.
    String(usize),
}

pub(crate) struct Stack {
    words: Vec<Word>,
    strings: Vec<u8>,
}

impl Stack {
    pub fn new<'a>(
        request: &Request,
        facts: &ProgramFacts,
        environment: impl IntoIterator<Item = &'a [u8]>,
        inherited: impl IntoIterator<Item = AuxiliaryEntry>,
    ) -> Self {
        let mut stack = Stack { words: vec![Word::Number(request.arguments.len() as u64)], strings: Vec::new() };
        stack.push_list(request.arguments.iter().map(|argument| argument.as_bytes()));
        stack.push_list(environment);
        // What the kernel said of the machine and the user holds for the new program too.
        for entry in inherited {
            stack.words.push(Word::Number(entry.kind));
            let value = match entry.kind {
                libc::AT_PHDR => facts.headers,
                libc::AT_PHENT => PROGRAM_HEADER_SIZE.into(),
                libc::AT_PHNUM => facts.header_count,
                libc::AT_BASE => facts.interpreter_base,
                libc::AT_ENTRY => facts.entry,
                libc::AT_EXECFN => {
                    stack.push_string(request.path.as_os_str().as_bytes());
                    continue;
                }
                _ => entry.value,
            };
            stack.words.push(Word::Number(value));
        }
        stack.words.extend([Word::Number(libc::AT_NULL), Word::Number(0)]);
        stack
    }

    /// The stack's contents when its top is at `top`. The length keeps the pointer 16-byte aligned.
    pub fn bytes_ending_at(&self, top: u64) -> Vec<u8> {
        let strings_address = top - self.strings.len() as u64;
        let value = |word: &Word| match *word {
            Word::Number(number) => number,
            Word::String(offset) => strings_address + offset as u64,
        };
        let mut bytes: Vec<u8> = self.words.iter().flat_map(|word| value(word).to_le_bytes()).collect();
        bytes.resize((bytes.len() + self.strings.len()).next_multiple_of(16) - self.strings.len(), 0);
        bytes.extend_from_slice(&self.strings);
        bytes
    }

    fn push_list<'a>(&mut self, strings: impl IntoIterator<Item = &'a [u8]>) {
        strings.into_iter().for_each(|string| self.push_string(string));
        self.words.push(Word::Number(0));
    }

    fn push_string(&mut self, string: &[u8]) {
        self.words.push(Word::String(self.strings.len()));
        self.strings.extend_from_slice(string);
        self.strings.push(0);
    }
}
