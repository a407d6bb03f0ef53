//! The section in which an object carries its IR: a checksum, a line of flags, and the text.
//!
//! The checksum covers the whole object and Lathe's version. So if any other tool or release has had a hand in the object,
//! its ordinary code is used.

use std::hash::{DefaultHasher, Hasher};

use lathe_assembler::items::{Item, Piece, TextPart};
use lathe_ir::{Definition, Module, Storage};
use lathe_source::Span;

use super::merge::words_in_asm;
use crate::{Level, Options, StackGuards};

pub const IR_SECTION: &str = ".lathe.ir";
const UNSEALED: &[u8; 16] = b"\0unsealed lathe\0";
const LEVELS: [Level; 3] = [Level::O1, Level::Os, Level::O2];
const GUARDS: [StackGuards; 3] = [StackGuards::None, StackGuards::Exposed, StackGuards::All];

pub struct Envelope<'a> {
    /// Only units with the same flags are compiled together.
    pub flags: &'a str,
    pub text: &'a str,
}

/// The switches that matter after the front end.
fn switches(options: &mut Options) -> [&mut bool; 11] {
    let Options {
        front, function_sections, data_sections, frame_pointer, keeps_loops_scalar, protection, limits, ..
    } = options;
    [
        &mut front.builtins,
        function_sections,
        data_sections,
        frame_pointer,
        keeps_loops_scalar,
        &mut protection.probes_stack,
        &mut protection.marks_targets,
        &mut protection.shadow_stack,
        &mut limits.no_red_zone,
        &mut limits.no_sse,
        &mut limits.no_x87,
    ]
}

fn checksum(object: &[u8], at: usize) -> String {
    let mut hasher = DefaultHasher::new();
    for part in [env!("CARGO_PKG_VERSION").as_bytes(), &object[..at], &object[at + UNSEALED.len()..]] {
        hasher.write(part);
    }
    format!("{:016x}", hasher.finish())
}

/// `None` if the unit must stay apart. Assembly may need a static symbol's name, which merging can change.
pub(crate) fn enclose(module: &Module, options: &Options) -> Option<Piece> {
    let words = words_in_asm(module);
    let is_awkward = |definition: &Definition| match definition {
        Definition::Data(data) => data.storage == Storage::Common,
        other => matches!(other, Definition::Assembly { .. }),
    };
    let names_static = module.symbols.iter().any(|symbol| symbol.is_local() && words.contains(&*symbol.name));
    if options.front.debug || names_static || module.definitions.iter().any(is_awkward) {
        return None;
    }
    let level = LEVELS.iter().position(|&level| level == options.level)?;
    let guards = GUARDS.iter().position(|&guards| guards == options.protection.stack_guards)?;
    let switches = String::from_iter(switches(&mut { *options }).map(|is_on| if *is_on { '1' } else { '0' }));
    let text = format!("{level}{guards}{switches}\n{}", lathe_ir::text::print_module(module));
    let section = Item::Text(vec![TextPart::Text(format!(".section {IR_SECTION}, \"e\", @progbits"))], Span::NONE);
    Some(Piece { items: vec![section, Item::Bytes([UNSEALED, text.as_bytes()].concat())], label_count: 0 })
}

/// Writes the checksum. The IR's text has no null byte, and its section comes after the program's data.
pub(crate) fn seal(object: &mut [u8]) {
    if let Some(at) = memchr::memmem::rfind(object, UNSEALED) {
        let sum = checksum(object, at);
        object[at..][..UNSEALED.len()].copy_from_slice(sum.as_bytes());
    }
}

impl<'a> Envelope<'a> {
    /// `section` is the part of `object` that is named [`IR_SECTION`].
    pub fn open(object: &[u8], section: &'a [u8]) -> Option<Envelope<'a>> {
        let (sum, rest) = section.split_at_checked(UNSEALED.len())?;
        let at = object.element_offset(sum.first()?)?;
        let (flags, text) = str::from_utf8(rest).ok()?.split_once('\n')?;
        (sum == checksum(object, at).as_bytes()).then_some(Envelope { flags, text })
    }

    pub fn options(&self) -> Option<Options> {
        let (mut options, mut digits) = (Options::default(), self.flags.bytes().map(|it| usize::from(it ^ b'0')));
        (options.level, options.protection.stack_guards) = (*LEVELS.get(digits.next()?)?, *GUARDS.get(digits.next()?)?);
        switches(&mut options).into_iter().zip(digits).for_each(|(switch, digit)| *switch = digit == 1);
        Some(options)
    }
}
