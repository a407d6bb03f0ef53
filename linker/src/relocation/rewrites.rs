//! Rewrites instructions that go through a table into direct ones of the same length (ABI B.2).
//!
//! Each function looks at the code before and after the relocation's field. If it knows the sequence, it puts the
//! new bytes in the plan, and moves the plan's field to its place in them.

use object::elf;

use super::{Field, Plan};
use crate::resolve::Resolution;

/// `mov %fs:0, %rax`, which replaces a call of `__tls_get_addr`.
const LOAD_THREAD_POINTER: [u8; 9] = [0x64, 0x48, 0x8b, 0x04, 0x25, 0, 0, 0, 0];

/// Fills the room that a shorter sequence leaves.
const LONG_NO_OP: [u8; 6] = [0x66, 0x0f, 0x1f, 0x44, 0, 0];

/// The large code model's call, after the field of its `lea`: `movabs $function, %rax; add %reg, %rax; call *%rax`.
fn is_far_call(after: &[u8]) -> bool {
    matches!(after.get(4..19), Some([0x48, 0xb8, .., 0x48 | 0x4c, 0x01, _, 0xff, 0xd0]))
}

/// New bytes for the instructions around a relocation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rewrite {
    pub offset: usize,
    length: u8,
    bytes: [u8; 22],
}

impl Rewrite {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

impl Plan {
    /// Words for the rewrite, if there is one.
    pub fn relaxation(&self) -> Option<&'static str> {
        Some(match (self.relocation.kind, self.rewrite.bytes()) {
            (_, []) => return None,
            (elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX, bytes) => match bytes {
                [0x8d, _] => "load from the GOT becomes lea",
                [_, 0xe8] => "call through the GOT becomes direct",
                _ => "jump through the GOT becomes direct",
            },
            (elf::R_X86_64_GOTTPOFF | elf::R_X86_64_GOTPC32_TLSDESC, _) => "offset in the GOT becomes an immediate",
            (elf::R_X86_64_TLSDESC_CALL, _) => "call of the descriptor becomes nop",
            _ => "call of __tls_get_addr becomes a read of %fs",
        })
    }

    /// Rewrites a request for a thread-local variable's address into a read of its offset from a slot.
    pub(super) fn use_slot(&mut self, before: &[u8], after: &[u8]) -> bool {
        match (self.relocation.kind, before, after) {
            (elf::R_X86_64_TLSGD, [.., 0x66, 0x48, 0x8d, 0x3d], [_, _, _, _, 0x66, ..]) => {
                // add slot(%rip), %rax
                self.replace(4, &[&LOAD_THREAD_POINTER, &[0x48, 0x03, 0x05]]);
                self.offset += 8;
            }
            (elf::R_X86_64_TLSGD, [.., 0x48, 0x8d, 0x3d], _) if is_far_call(after) => {
                self.replace(3, &[&LOAD_THREAD_POINTER, &LONG_NO_OP, &[0x48, 0x03, 0x05]]);
                self.offset += 15;
            }
            (elf::R_X86_64_GOTPC32_TLSDESC, &[.., 0x8d, modrm], _) => self.replace(2, &[&[0x8b, modrm]]),
            _ => return false,
        }
        true
    }

    /// Rewrites an instruction that reads an address from the table into one that computes it.
    pub(super) fn bypass_slot(&mut self, resolution: &Resolution, before: &[u8]) -> bool {
        // An absolute or missing symbol may be out of reach of a relative address.
        let near = resolution.is_in_image(self.target);
        let replacement = match *before {
            _ if !near || resolution.preemptible(self.target).is_some() || self.addend != -4 => return false,
            [.., 0x8b, modrm] => [0x8d, modrm], // mov becomes lea
            [.., 0xff, 0x15] => [0x67, 0xe8],   // call *slot becomes addr32 call
            [.., 0xff, 0x25] => [0x90, 0xe9],   // jmp *slot becomes nop; jmp
            _ => return false,
        };
        self.replace(2, &[&replacement]);
        true
    }

    /// Rewrites `mov`, `add` or `lea` of a thread-local variable's slot to use the offset itself.
    pub(super) fn use_immediate(&mut self, before: &[u8]) -> bool {
        let [.., rex @ (0x48 | 0x4c), opcode, modrm] = *before else { return false };
        let opcode = match (self.relocation.kind, opcode) {
            (elf::R_X86_64_GOTTPOFF, 0x8b) | (elf::R_X86_64_GOTPC32_TLSDESC, 0x8d) => 0xc7,
            (elf::R_X86_64_GOTTPOFF, 0x03) => 0x81,
            _ => return false,
        };
        // The register moves from ModRM's reg field to its r/m field, and its high bit with it.
        self.replace(3, &[&[if rex == 0x4c { 0x49 } else { 0x48 }, opcode, 0xc0 | (modrm >> 3 & 7)]]);
        self.addend = self.addend.wrapping_add(4);
        true
    }

    /// Rewrites the sequences that ask at run time where a module's thread-local block is.
    pub(super) fn remove_call(&mut self, before: &[u8], after: &[u8]) -> Option<Field> {
        match (self.relocation.kind, before, after) {
            (elf::R_X86_64_TLSGD, [.., 0x66, 0x48, 0x8d, 0x3d], [_, _, _, _, 0x66, ..]) => {
                // lea offset(%rax), %rax
                self.replace(4, &[&LOAD_THREAD_POINTER, &[0x48, 0x8d, 0x80]]);
                self.offset += 8;
                self.addend = self.addend.wrapping_add(4);
                return Some(Field::Signed(4));
            }
            (elf::R_X86_64_TLSLD, [.., 0x48, 0x8d, 0x3d], [_, _, _, _, 0xe8, _, _, _, _, ..]) => {
                self.replace(3, &[&[0x66; 3], &LOAD_THREAD_POINTER]);
            }
            (elf::R_X86_64_TLSLD, [.., 0x48, 0x8d, 0x3d], [_, _, _, _, 0xff, 0x15, _, _, _, _, ..]) => {
                self.replace(3, &[&[0x66; 4], &LOAD_THREAD_POINTER]);
            }
            (elf::R_X86_64_TLSGD, [.., 0x48, 0x8d, 0x3d], _) if is_far_call(after) => {
                self.replace(3, &[&LOAD_THREAD_POINTER, &LONG_NO_OP, &[0x48, 0x8d, 0x80]]);
                self.offset += 15;
                self.addend = self.addend.wrapping_add(4);
                return Some(Field::Signed(4));
            }
            (elf::R_X86_64_TLSLD, [.., 0x48, 0x8d, 0x3d], _) if is_far_call(after) => {
                self.replace(3, &[&LOAD_THREAD_POINTER, &LONG_NO_OP, &LONG_NO_OP, &[0x90]]);
            }
            (elf::R_X86_64_TLSDESC_CALL, _, [0xff, 0x10, ..]) => self.replace(0, &[&[0x66, 0x90]]),
            _ => return None,
        }
        Some(Field::Nothing)
    }

    /// Plans to overwrite the code from `back` bytes before the relocation.
    fn replace(&mut self, back: usize, parts: &[&[u8]]) {
        self.rewrite.offset = self.offset - back;
        for &byte in parts.iter().copied().flatten() {
            self.rewrite.bytes[usize::from(self.rewrite.length)] = byte;
            self.rewrite.length += 1;
        }
    }
}
