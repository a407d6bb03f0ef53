//! The defences that code can be asked to carry.

use lathe_assembler::items::{Item, Section, SectionKind};

/// The least that the kernel leaves unmapped below a stack.
pub(crate) const GUARD_PAGE: i32 = 4096;

#[derive(Clone, Copy, Debug, Default)]
pub struct Protection {
    pub stack_guards: StackGuards,
    /// `-fstack-clash-protection`: the stack grows a page at a time, and each page is touched.
    pub probes_stack: bool,
    /// `-fcf-protection=branch`: an indirect branch lands on `endbr64`.
    pub marks_targets: bool,
    /// `-fcf-protection=return`: the object says that it can run with a shadow stack.
    pub shadow_stack: bool,
}

/// Which functions check, before they return, that a guard word above their variables is whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StackGuards {
    #[default]
    None,
    /// Those that keep a variable in memory.
    Exposed,
    All,
}

impl Protection {
    /// The bits of `__CET__`, which are also those of the object's property.
    pub fn control_flow(self) -> u32 {
        u32::from(self.marks_targets) | u32::from(self.shadow_stack) << 1
    }

    /// The note that tells the linker which of the processor's defences the object is fit for.
    pub(crate) fn note(self) -> Vec<Item> {
        const PROPERTIES: u32 = 5;
        const X86_FEATURES: u32 = 0xc000_0002;
        if self.control_flow() == 0 {
            return Vec::new();
        }
        let words = [4, 16, PROPERTIES, u32::from_le_bytes(*b"GNU\0"), X86_FEATURES, 4, self.control_flow(), 0];
        vec![
            Item::Section(Section { name: ".note.gnu.property".into(), kind: SectionKind::ReadOnly }),
            Item::Align { bytes: 8, max_skip: 0 },
            Item::Bytes(words.map(u32::to_le_bytes).concat()),
        ]
    }
}
