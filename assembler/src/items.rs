//! Assembly as typed items: what the compiler emits.
//!
//! A program is a list of names and a sequence of [`Piece`]s. Each piece is printed or encoded alone, so
//! the compiler's threads can do it while the list of names is still growing.

pub use iced_x86::{Mnemonic, Register};
use lathe_source::Span;

/// A position in the program's list of names. Two positions with the same name are one symbol. A name
/// that no item mentions is left out of the object, and so is a defined one that starts with `.L`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(pub u32);

/// A label that only its own piece can see. The labels of a piece are numbered densely from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Symbol(SymbolId),
    Label(LabelId),
}

/// One function or object, or the declarations of the symbols. It starts by naming its section.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub items: Vec<Item>,
    pub label_count: u32,
}

#[derive(Clone, Debug)]
pub enum Item {
    Instruction(Instruction),
    Label(Target),
    Section(Section),
    /// Pads to a multiple of `bytes`, unless that takes more than `max_skip` (zero: no limit).
    Align {
        bytes: u32,
        max_skip: u32,
    },
    Bytes(Vec<u8>),
    Zeros(u64),
    /// `target + addend - minus`, in `size` bytes. `minus` may be in another section than `target`.
    Address {
        size: u8,
        target: Target,
        minus: Option<Target>,
        addend: i64,
    },
    Cfi(Cfi),
    /// Where in the source the next items come from. It makes no code and no text.
    Origin(Span),
    /// `.file`. Only number 0, the unit's own file, has a folder.
    SourceFile {
        number: u32,
        folder: Option<String>,
        name: String,
    },
    Location(Location),
    Binding(SymbolId, Binding),
    Visibility(SymbolId, Visibility),
    Type(SymbolId, SymbolType),
    /// `.size symbol, .-symbol`
    EndOf(SymbolId),
    /// `.set symbol, target`
    Alias {
        symbol: SymbolId,
        target: SymbolId,
    },
    Common {
        symbol: SymbolId,
        size: u64,
        align: u32,
    },
    /// Inline assembly, still to be parsed. Its errors point at the span.
    Text(Vec<TextPart>, Span),
}

/// `.loc`.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    pub file: u32,
    pub line: u32,
    pub ends_prologue: bool,
}

#[derive(Clone, Debug)]
pub enum TextPart {
    Text(String),
    Name(Target),
    /// A number that no other piece has (for `%=`).
    PieceNumber,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// The name decides the type of `.init_array` and its like.
    pub name: std::borrow::Cow<'static, str>,
    pub kind: SectionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Code,
    ReadOnly,
    Writable,
    Zeroed,
    ThreadData,
    ThreadZeroed,
    /// Not loaded, such as `.note.GNU-stack`.
    Unallocated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Global,
    Weak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Hidden,
    Protected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolType {
    Function,
    Object,
}

/// The `.cfi_*` directives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cfi {
    StartProc,
    EndProc,
    DefCfa(Register, i32),
    DefCfaOffset(i32),
    DefCfaRegister(Register),
    Offset(Register, i32),
    RememberState,
    RestoreState,
}

/// Mnemonics and operands are Intel's, as `iced-x86` has them: the destination comes first. Operands that
/// AT&T syntax leaves out (of `movsb`, `stosb`) are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    pub mnemonic: Mnemonic,
    pub prefix: Prefix,
    /// The bytes that the memory operand accesses; zero for `lea` and when there is none.
    pub memory_size: u8,
    pub operands: [Operand; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prefix {
    None,
    Lock,
    Repeat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    None,
    Register(Register),
    /// Sign-extended from the operation's size. The shortest encoding that holds it is chosen.
    Immediate(i64),
    Memory(Memory),
    /// Where a direct call or jump goes.
    Branch(Target),
}

/// `segment:target+displacement(base,index,scale)`. Absent registers are `Register::None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    pub segment: Register,
    pub base: Register,
    pub index: Register,
    pub scale: u8,
    pub displacement: i32,
    pub target: Option<Target>,
    pub modifier: Modifier,
}

/// What follows the `@` after a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modifier {
    None,
    GotPcRel,
    TpOff,
    GotTpOff,
    Plt,
    Got,
    GotOff,
    GotPlt,
    PltOff,
    TlsGd,
    TlsLd,
    DtpOff,
    TlsDesc,
    TlsCall,
    Size,
}

impl Modifier {
    pub(crate) const SPELLINGS: [(Modifier, &str); 14] = [
        (Modifier::GotPcRel, "GOTPCREL"),
        (Modifier::TpOff, "tpoff"),
        (Modifier::GotTpOff, "gottpoff"),
        (Modifier::Plt, "PLT"),
        (Modifier::Got, "GOT"),
        (Modifier::GotOff, "GOTOFF"),
        (Modifier::GotPlt, "GOTPLT"),
        (Modifier::PltOff, "PLTOFF"),
        (Modifier::TlsGd, "tlsgd"),
        (Modifier::TlsLd, "tlsld"),
        (Modifier::DtpOff, "dtpoff"),
        (Modifier::TlsDesc, "tlsdesc"),
        (Modifier::TlsCall, "tlscall"),
        (Modifier::Size, "SIZE"),
    ];

    pub(crate) fn is_thread_local(self) -> bool {
        use Modifier::*;
        matches!(self, TpOff | GotTpOff | TlsGd | TlsLd | DtpOff | TlsDesc | TlsCall)
    }
}
