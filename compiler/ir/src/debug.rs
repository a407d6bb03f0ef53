//! What a debugger needs to know of the source: its types, variables and scopes, and which calls were inlined.

use lathe_source::Span;

use crate::SymbolId;

/// A position in [`Descriptions::types`]. Where there is none, the type is `void`.
pub type TypeId = Option<usize>;

#[derive(Clone, Debug, Default)]
pub struct Descriptions {
    pub types: Vec<Type>,
    pub functions: Vec<Function>,
    /// Those at file scope.
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub enum Type {
    Base {
        name: String,
        encoding: Encoding,
        size: u64,
    },
    Pointer(TypeId),
    Const(TypeId),
    Volatile(TypeId),
    Atomic(TypeId),
    Typedef {
        name: String,
        of: TypeId,
    },
    Array {
        element: TypeId,
        length: Option<u64>,
        is_vector: bool,
    },
    Function(Signature),
    /// With no size if it is incomplete.
    Record {
        is_union: bool,
        tag: Option<String>,
        size: Option<u64>,
        members: Vec<Member>,
    },
    Enumeration {
        tag: Option<String>,
        representation: TypeId,
        size: u64,
        values: Vec<(String, i64)>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Boolean,
    Signed,
    Unsigned,
    SignedCharacter,
    UnsignedCharacter,
    Real,
    Complex,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub result: TypeId,
    pub parameters: Vec<TypeId>,
    pub is_prototyped: bool,
    pub is_variadic: bool,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Option<String>,
    pub ty: TypeId,
    pub bit_offset: u64,
    /// Of a bit-field.
    pub width: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: SymbolId,
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    /// The blocks that declare variables, in the order that they end. The function's own is the last.
    pub scopes: Vec<Scope>,
}

/// From its first declaration to its last token.
#[derive(Clone, Debug)]
pub struct Scope {
    pub start: Span,
    pub end: Span,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    /// An automatic variable's slot has the same.
    pub span: Span,
    pub home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Parameter,
    Automatic,
    Static(SymbolId),
    Thread(SymbolId),
}

/// The inlined calls of one function. An instruction that came from one has a [`Span::numbered`], which is a position
/// in `origins`.
#[derive(Clone, Debug, Default)]
pub struct Inlined {
    /// A call comes after the one that it is within.
    pub calls: Vec<InlinedCall>,
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug)]
pub struct InlinedCall {
    pub callee: SymbolId,
    pub site: Origin,
}

/// A place in the source, within one of the inlined calls or none.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub span: Span,
    pub call: Option<usize>,
}

impl Inlined {
    pub fn origin(&self, span: Span) -> Origin {
        span.as_number().map_or(Origin { span, call: None }, |number| self.origins[number])
    }

    /// Notes a call at `site`, and gives what each span of the callee's becomes.
    pub fn add<'a>(&'a mut self, site: Span, callee: SymbolId, within: &'a Inlined) -> impl FnMut(Span) -> Span + 'a {
        let own = self.calls.len();
        let moved =
            move |origin: Origin| Origin { call: Some(origin.call.map_or(own, |call| own + 1 + call)), ..origin };
        self.calls.push(InlinedCall { callee, site: self.origin(site) });
        self.calls.extend(within.calls.iter().map(|call| InlinedCall { site: moved(call.site), ..*call }));
        move |span| {
            if span.is_none() {
                return span;
            }
            self.origins.push(moved(within.origin(span)));
            Span::numbered(self.origins.len() - 1)
        }
    }
}
