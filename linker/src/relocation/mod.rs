//! What each x86-64 relocation means (ABI 4.4).
//!
//! [`plans`] turns relocations into [`Plan`]s. Collection reads them to learn which table slots
//! are needed, and writing carries them out, so the two cannot disagree. Position-independent code
//! reaches addresses and thread-local variables through tables; where the address is known,
//! [`rewrites`] makes such instructions direct.

mod rewrites;

use object::elf;

use self::rewrites::Rewrite;
use crate::Output;
use crate::error::{LinkError, text};
use crate::read::{Relocation, Section};
use crate::resolve::{Definition, Resolution, SectionRef, SymbolRef, Target};

/// The ABI's letters: S is the symbol's address, A the addend, P the place being relocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formula {
    /// S + A
    Absolute,
    /// S + A - P
    Relative,
    /// The address of the symbol's slot + A - P
    SlotRelative(SlotKind),
    /// The address of the symbol's slot + A - GOT
    SlotOffset,
    /// GOT + A - P
    TableRelative,
    /// S + A - GOT
    TableOffset,
    /// S + A - the thread pointer
    ThreadOffset,
    /// S + A - the start of the thread-local block
    BlockOffset,
    /// The symbol's size + A
    Size,
}

impl Formula {
    /// The names of the term that the addend is added to, and of the one that is subtracted.
    pub fn letters(self) -> (&'static str, Option<&'static str>) {
        match self {
            Formula::Absolute => ("S", None),
            Formula::Relative => ("S", Some("P")),
            Formula::SlotRelative(_) => ("slot", Some("P")),
            Formula::SlotOffset => ("slot", Some("GOT")),
            Formula::TableRelative => ("GOT", Some("P")),
            Formula::TableOffset => ("S", Some("GOT")),
            Formula::ThreadOffset => ("S", Some("TP")),
            Formula::BlockOffset => ("S", Some("TLS")),
            Formula::Size => ("Z", None),
        }
    }
}

/// What a slot of the global offset table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SlotKind {
    Address,
    ThreadOffset,
    /// The function that an indirect function's resolver chooses at start-up.
    Chosen,
    /// The number of the module that has a thread-local variable. The next slot is its `BlockOffset`.
    Module,
    BlockOffset,
    /// The output's own number. The next slot is `Zero`.
    OwnModule,
    Zero,
    /// The function that finds a thread-local variable. The next slot is its `Argument`.
    Descriptor,
    Argument,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Field {
    /// The rewrite says it all.
    Nothing,
    /// Signed or unsigned, of so many bytes.
    Either(u8),
    Signed(u8),
    Unsigned32,
    /// A distance in 16-bit code, where addresses wrap around.
    Wrapping16,
}

impl Field {
    pub fn size(self) -> usize {
        match self {
            Field::Nothing => 0,
            Field::Either(size) | Field::Signed(size) => size.into(),
            Field::Unsigned32 => 4,
            Field::Wrapping16 => 2,
        }
    }

    pub fn holds(self, value: i64) -> bool {
        let bits = 8 * self.size() as u32;
        match self {
            Field::Nothing | Field::Either(8) | Field::Signed(8) => true,
            Field::Either(_) => (-(1 << (bits - 1))..1 << bits).contains(&value),
            Field::Signed(_) => (-(1 << (bits - 1))..1 << (bits - 1)).contains(&value),
            Field::Wrapping16 => (-(1 << bits)..1 << bits).contains(&value),
            Field::Unsigned32 => u32::try_from(value).is_ok(),
        }
    }
}

/// How to carry out one relocation. The rewrite and the field are known to be inside the section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub relocation: Relocation,
    pub target: Target,
    pub rewrite: Rewrite,
    pub formula: Formula,
    pub field: Field,
    pub offset: usize,
    pub addend: i64,
    pub access: Access,
}

/// How the target is reached, beyond what the formula says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Direct,
    /// The loader adds the output's address.
    Moved,
    /// The loader puts in the target's address.
    Bound,
    /// Through the procedure linkage table.
    Called,
    /// The target is a library's, and gets an address in the executable.
    Brought,
}

pub(crate) fn plans<'link>(
    resolution: &'link Resolution,
    at: SectionRef,
    mut relocations: impl Iterator<Item = Relocation> + 'link,
) -> impl Iterator<Item = Result<Plan, LinkError>> + 'link {
    let section = resolution.section(at);
    std::iter::from_fn(move || {
        let relocation = relocations.next()?;
        if matches!(relocation.kind, elf::R_X86_64_TLSGD | elf::R_X86_64_TLSLD) && resolution.output != Output::Shared {
            // The next relocation is for the call that the rewrite removes.
            relocations.next();
        }
        let mut plan = Plan {
            relocation,
            target: resolution.target(SymbolRef { unit: at.unit, symbol: relocation.symbol }),
            rewrite: Rewrite::default(),
            formula: Formula::Absolute,
            field: Field::Nothing,
            offset: relocation.offset as usize,
            addend: relocation.addend,
            access: Access::Direct,
        };
        Some(
            match plan
                .choose(resolution, &section.bytes, section.is_loaded())
                .and_then(|()| plan.choose_access(resolution, section))
            {
                Ok(()) => Ok(plan),
                Err(problem) => Err(plan.error(resolution, at, problem)),
            },
        )
    })
}

impl Plan {
    pub fn error(&self, resolution: &Resolution, at: SectionRef, problem: &str) -> LinkError {
        let place = resolution.object(at.unit).describe_place(at.section, self.relocation.offset);
        let (kind, name) = (kind_name(self.relocation.kind), text(resolution.name(self.target)));
        let definer = match resolution.definition(self.target) {
            Definition::Symbol(it) | Definition::Common { first: it, .. } if it.unit != at.unit => {
                Some(&resolution.object(it.unit).name)
            }
            Definition::Shared(it) => Some(&resolution.libraries[it.library as usize].name),
            _ => None,
        };
        let notes = Vec::from_iter(definer.map(|file| format!("defined in {file}")));
        LinkError { notes, ..LinkError::new(format!("{place}: relocation {kind} against '{name}' {problem}")) }
    }

    fn choose(&mut self, resolution: &Resolution, code: &[u8], loaded: bool) -> Result<(), &'static str> {
        const OUTSIDE: &str = "lies outside its section; the file is damaged";
        let (before, after) = code.split_at_checked(self.offset).ok_or(OUTSIDE)?;
        // Debuggers want an offset in the block. Code gets the thread pointer in place of the block.
        let is_library = resolution.output == Output::Shared;
        let module_offset = if loaded && !is_library { Formula::ThreadOffset } else { Formula::BlockOffset };
        let has_known_offset = !is_library && resolution.preemptible(self.target).is_none();
        let kind = self.relocation.kind;
        (self.formula, self.field) = match kind {
            elf::R_X86_64_NONE => (Formula::Absolute, Field::Nothing),
            elf::R_X86_64_64 => (Formula::Absolute, Field::Either(8)),
            elf::R_X86_64_32 => (Formula::Absolute, Field::Unsigned32),
            elf::R_X86_64_32S => (Formula::Absolute, Field::Signed(4)),
            elf::R_X86_64_16 => (Formula::Absolute, Field::Either(2)),
            elf::R_X86_64_8 => (Formula::Absolute, Field::Either(1)),
            elf::R_X86_64_PC64 => (Formula::Relative, Field::Signed(8)),
            elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => (Formula::Relative, Field::Signed(4)),
            elf::R_X86_64_PC16 => (Formula::Relative, Field::Wrapping16),
            elf::R_X86_64_PC8 => (Formula::Relative, Field::Signed(1)),
            elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX if self.bypass_slot(resolution, before) => {
                (Formula::Relative, Field::Signed(4))
            }
            elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
                (Formula::SlotRelative(SlotKind::Address), Field::Signed(4))
            }
            elf::R_X86_64_GOTPCREL64 => (Formula::SlotRelative(SlotKind::Address), Field::Signed(8)),
            elf::R_X86_64_GOT32 => (Formula::SlotOffset, Field::Signed(4)),
            elf::R_X86_64_GOT64 | elf::R_X86_64_GOTPLT64 => (Formula::SlotOffset, Field::Signed(8)),
            elf::R_X86_64_GOTPC32 => (Formula::TableRelative, Field::Signed(4)),
            elf::R_X86_64_GOTPC64 => (Formula::TableRelative, Field::Signed(8)),
            elf::R_X86_64_GOTOFF64 | elf::R_X86_64_PLTOFF64 => (Formula::TableOffset, Field::Signed(8)),
            elf::R_X86_64_SIZE32 => (Formula::Size, Field::Unsigned32),
            elf::R_X86_64_SIZE64 => (Formula::Size, Field::Either(8)),
            elf::R_X86_64_TPOFF32 => (Formula::ThreadOffset, Field::Signed(4)),
            elf::R_X86_64_TPOFF64 => (Formula::ThreadOffset, Field::Signed(8)),
            elf::R_X86_64_DTPOFF32 => (module_offset, Field::Signed(4)),
            elf::R_X86_64_DTPOFF64 => (module_offset, Field::Signed(8)),
            elf::R_X86_64_TLSGD if is_library => (Formula::SlotRelative(SlotKind::Module), Field::Signed(4)),
            elf::R_X86_64_TLSLD if is_library => (Formula::SlotRelative(SlotKind::OwnModule), Field::Signed(4)),
            elf::R_X86_64_GOTPC32_TLSDESC if is_library => {
                (Formula::SlotRelative(SlotKind::Descriptor), Field::Signed(4))
            }
            elf::R_X86_64_TLSDESC_CALL if is_library => (Formula::Absolute, Field::Nothing),
            elf::R_X86_64_TLSGD | elf::R_X86_64_GOTPC32_TLSDESC
                if !has_known_offset && self.use_slot(before, after) =>
            {
                (Formula::SlotRelative(SlotKind::ThreadOffset), Field::Signed(4))
            }
            elf::R_X86_64_GOTTPOFF | elf::R_X86_64_GOTPC32_TLSDESC
                if has_known_offset && self.use_immediate(before) =>
            {
                (Formula::ThreadOffset, Field::Signed(4))
            }
            elf::R_X86_64_GOTTPOFF => (Formula::SlotRelative(SlotKind::ThreadOffset), Field::Signed(4)),
            elf::R_X86_64_TLSGD | elf::R_X86_64_TLSLD | elf::R_X86_64_TLSDESC_CALL | elf::R_X86_64_GOTPC32_TLSDESC => {
                let field = self.remove_call(before, after).ok_or("is not in the code sequence that the ABI gives")?;
                (Formula::ThreadOffset, field)
            }
            _ => return Err("is not supported"),
        };
        if self.offset + self.field.size() > code.len() { Err(OUTSIDE) } else { Ok(()) }
    }

    #[inline]
    fn choose_access(&mut self, resolution: &Resolution, section: &Section) -> Result<(), &'static str> {
        if !resolution.is_dynamic || !section.is_loaded() || matches!(self.field, Field::Nothing) {
            return Ok(());
        }
        let (is_preemptible, is_library) =
            (resolution.preemptible(self.target).is_some(), resolution.output == Output::Shared);
        let is_word = self.field.size() == 8 && section.flags.contains(elf::SHF_WRITE);
        let refusal = match is_library {
            true => Err("cannot be used in a shared library; compile with -fPIC"),
            false => {
                Err("cannot be used in a position-independent executable; compile with -fPIE, or link with -no-pie")
            }
        };
        self.access = match self.formula {
            Formula::Absolute if is_word && is_preemptible => Access::Bound,
            Formula::Absolute if is_word && resolution.moves(self.target) => Access::Moved,
            Formula::Absolute if resolution.moves(self.target) => return refusal,
            Formula::ThreadOffset if is_library => return refusal,
            Formula::ThreadOffset if is_preemptible => {
                return Err("needs the variable to be in the executable, but a shared library has it");
            }
            _ if !is_preemptible => Access::Direct,
            _ if matches!(self.relocation.kind, elf::R_X86_64_PLT32 | elf::R_X86_64_PLTOFF64) => Access::Called,
            Formula::Absolute | Formula::Relative | Formula::TableOffset if is_library => return refusal,
            Formula::Absolute | Formula::Relative | Formula::TableOffset => Access::Brought,
            _ => Access::Direct,
        };
        Ok(())
    }
}

/// The ABI's name for a type of relocation.
pub fn kind_name(kind: elf::RelocationType) -> String {
    const NAMES: &str = "NONE 64 PC32 GOT32 PLT32 COPY GLOB_DAT JUMP_SLOT RELATIVE GOTPCREL 32 32S 16 PC16 8 PC8 \
        DTPMOD64 DTPOFF64 TPOFF64 TLSGD TLSLD DTPOFF32 GOTTPOFF TPOFF32 PC64 GOTOFF64 GOTPC32 GOT64 GOTPCREL64 \
        GOTPC64 GOTPLT64 PLTOFF64 SIZE32 SIZE64 GOTPC32_TLSDESC TLSDESC_CALL TLSDESC IRELATIVE RELATIVE64 \
        PC32_BND PLT32_BND GOTPCRELX REX_GOTPCRELX";
    match NAMES.split(' ').nth(kind.0 as usize) {
        Some(name) => format!("R_X86_64_{name}"),
        None => format!("of type {kind}"),
    }
}
