//! Positions in the source, in 32 bits.
//!
//! All text shares one address space. Each inclusion of a file takes a range in the lower half, and
//! each macro expansion a range in the upper half, as long as the macro's body. Only the
//! [`SourceMap`](crate::SourceMap) can turn an address back into a file and line.

/// Where a token starts. The default, [`Span::NONE`], is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span(pub(crate) u32);

impl Span {
    pub const NONE: Span = Span(0);
    pub(crate) const FIRST_EXPANSION: u32 = 1 << 31;
    pub(crate) const FIRST_NUMBERED: u32 = 7 << 29;

    /// A span that no source map knows: it is a position in some table of its maker's.
    pub fn numbered(number: usize) -> Span {
        Span(Span::FIRST_NUMBERED + number as u32)
    }

    pub fn as_number(self) -> Option<usize> {
        self.0.checked_sub(Span::FIRST_NUMBERED).map(|number| number as usize)
    }

    pub fn is_none(self) -> bool {
        self == Span::NONE
    }

    /// Whether the token came from the body of a macro.
    #[inline]
    pub fn is_from_macro(self) -> bool {
        (Span::FIRST_EXPANSION..Span::FIRST_NUMBERED).contains(&self.0)
    }

    /// The position `bytes` further on in the same file or expansion.
    #[inline]
    pub fn offset(self, bytes: usize) -> Span {
        Span(self.0.wrapping_add(bytes as u32))
    }

    /// How many bytes this position lies after `start`, in the same file or expansion.
    #[inline]
    pub fn distance_from(self, start: Span) -> usize {
        self.0.wrapping_sub(start.0) as usize
    }
}
