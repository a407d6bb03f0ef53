//! The script that is followed when flags or an input script ask for what only a script can do.
//!
//! A plain link needs no script, and is quicker without. This one has GNU ld's order of sections, so that
//! `-Ttext` and `-N` give the addresses that their users know.

use std::sync::OnceLock;

use super::{Insertion, Script, Statement};
use crate::{LinkError, Options, Output, Paging};

/// In order. Most take the input sections of their own name, and those whose name adds a suffix to it.
const LINES: &str = ".interp .note.gnu.build-id .hash .gnu.hash .dynsym .dynstr .gnu.version .gnu.version_d \
    .gnu.version_r .rela.dyn .rela.plt .rela.iplt page .init .plt .iplt .text .fini page .rodata .eh_frame_hdr .eh_frame \
    .gcc_except_table data .tdata .tbss .preinit_array .init_array .fini_array .data.rel.ro .dynamic .got relro .got.plt \
    .data .bss end";

fn text(paging: Paging) -> String {
    let line = |name| match (name, paging) {
        ("page", Paging::Paged) => ". = ALIGN(CONSTANT(MAXPAGESIZE));".into(),
        ("page", _) | ("data", Paging::Writable) => String::new(),
        ("data", _) => ". = DATA_SEGMENT_ALIGN(CONSTANT(MAXPAGESIZE), CONSTANT(COMMONPAGESIZE));".into(),
        ("relro", _) => ". = DATA_SEGMENT_RELRO_END(0, .);".into(),
        ("end", _) => ". = DATA_SEGMENT_END(ALIGN(8));".into(),
        (".init_array" | ".fini_array", _) => {
            let old = if name == ".init_array" { ".ctors" } else { ".dtors" };
            format!("{name} : {{ *(SORT_BY_INIT_PRIORITY({name}.*) SORT_BY_INIT_PRIORITY({old}.*)) *({name} {old}) }}")
        }
        (".bss", _) => ".bss : { *(.dynbss) *(.bss .bss.*) *(COMMON) . = ALIGN(. != 0 ? 8 : 1); }".into(),
        (".got", _) => ".got : { *(.got) }".into(),
        _ => format!("{name} : {{ *({name} {name}.*) }}"),
    };
    let lines = Vec::from_iter(LINES.split(' ').map(line)).join("\n");
    format!("SECTIONS {{\n. = SEGMENT_START(\"text-segment\", 0x400000) + SIZEOF_HEADERS;\n{lines}\n}}")
}

fn standard(paging: Paging) -> &'static Script {
    static SCRIPTS: [OnceLock<Script>; 3] = [const { OnceLock::new() }; 3];
    SCRIPTS[paging as usize].get_or_init(|| {
        let mut options = Options::default();
        options.use_script("<standard script>", &text(paging)).expect("the standard script is sound");
        options.script
    })
}

impl Options {
    pub(crate) fn follows_script(&self) -> bool {
        self.script.is_whole
            || !self.script.statements.is_empty()
            || !self.script.insertions.is_empty()
            || !self.section_starts.is_empty()
            || self.paging != Paging::Paged
            || self.is_binary()
            || self.output == Output::Relocatable
    }

    pub(crate) fn uses_standard_script(&self) -> bool {
        !self.script.is_whole && self.output != Output::Relocatable
    }

    /// Each with whether it is inserted. Only if the link [follows a script](Self::follows_script).
    pub(crate) fn statements(&self) -> Result<Vec<(&Statement, bool)>, LinkError> {
        let standard = if self.uses_standard_script() { &standard(self.paging).statements[..] } else { &[] };
        let mut all = Vec::from_iter(standard.iter().chain(&self.script.statements).map(|it| (it, false)));
        for Insertion { statements, anchor, is_after } in &self.script.insertions {
            let found = all.iter().position(|it| matches!(it.0, Statement::Section(it) if it.name.text == anchor.text));
            let missing = || anchor.position.error(format_args!("there is no output section '{}'", anchor.text));
            let index = found.ok_or_else(missing)? + usize::from(*is_after);
            all.splice(index..index, statements.iter().map(|it| (it, true)));
        }
        Ok(all)
    }
}
