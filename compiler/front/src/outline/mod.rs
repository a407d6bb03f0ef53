//! Describes the trees and symbol tables of a unit, for those who study them.
//!
//! The parser keeps neither for long, so each tree is described when its function ends, and each table when its
//! scope does.

mod symbols;
mod syntax;

use lathe_source::Span;

#[derive(Default)]
pub struct Outline {
    pub functions: Vec<FunctionOutline>,
    pub file_scope: Vec<Declared>,
    pub records: Vec<RecordOutline>,
    /// The conversions in the current tree that the source spells.
    pub(crate) casts: rustc_hash::FxHashSet<crate::tree::ExpressionId>,
    /// The scopes that have closed within those still open, each with its depth.
    closed: Vec<(u32, ScopeOutline)>,
}

pub struct FunctionOutline {
    pub name: String,
    pub span: Span,
    /// Its closing brace.
    pub end: Span,
    /// In preorder.
    pub nodes: Vec<SyntaxNode>,
    pub scope: ScopeOutline,
}

pub struct SyntaxNode {
    pub depth: u32,
    pub label: String,
    pub role: Role,
    /// Empty for a statement.
    pub ty: String,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Statement,
    /// An operator or operand that the source spells.
    Written,
    /// A conversion that the language implies.
    Implied,
}

#[derive(Default)]
pub struct ScopeOutline {
    pub declared: Vec<Declared>,
    /// Those that declare something.
    pub inner: Vec<ScopeOutline>,
}

pub struct Declared {
    pub name: String,
    pub kind: &'static str,
    pub ty: String,
    pub size: Option<u64>,
    /// Its storage and linkage, or an enumerator's value.
    pub detail: String,
    pub span: Span,
    /// The declaration in an outer scope that it hides.
    pub hides: Option<Span>,
}

pub struct RecordOutline {
    pub name: String,
    pub span: Span,
    pub size: u64,
    pub align: u32,
    pub members: Vec<MemberOutline>,
}

pub struct MemberOutline {
    pub name: String,
    pub ty: String,
    pub offset: u64,
    pub size: u64,
    /// Of a bit-field, counted from the bottom of the unit at `offset`.
    pub bits: Option<std::ops::Range<u32>>,
    pub span: Span,
}
