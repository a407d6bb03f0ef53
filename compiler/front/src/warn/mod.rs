//! Warnings about code that is valid and probably wrong, under gcc's names.
//!
//! The parser calls the `watch_` methods here at the few places where something would be lost from the tree,
//! such as parentheses. Each is one test unless a warning has been asked for. The rest is found in the tree of
//! a finished function. Whether a warning is shown is settled later, by [`lathe_source::Warnings`].

mod declarations;
mod flow;
mod formats;
mod operators;
mod statements;
mod usage;
mod walk;

use lathe_preprocessor::{Token, TokenKind};
use lathe_source::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::operators::Written;
use self::statements::Enumerator;
use crate::globals::GlobalId;
use crate::index::List;
use crate::parse::{Declarator, Parser, Specifiers};
use crate::tree::{ExpressionId, ExpressionKind, LabelId, Statement};
use crate::types::Type;

/// What the parser has seen and the tree does not hold.
#[derive(Default)]
pub(crate) struct Watch {
    /// Something is deprecated or has a result that must be used, so names matter even with no flag.
    has_marked_names: bool,
    /// How many globals were declared before any warning was asked for. Their uses have not all been seen.
    first_watched: Option<usize>,
    /// How often each variable is named, by the place of its declaration. A parameter can be named before the body.
    mentions: FxHashMap<Span, u32>,
    mentioned_globals: FxHashSet<GlobalId>,
    array_parameters: FxHashSet<Span>,
    enumerators: FxHashMap<Type, Vec<Enumerator>>,
    function: FunctionWatch,
}

#[derive(Default)]
struct FunctionWatch {
    /// Warnings were asked for when the function began, so all of it has been watched.
    is_whole: bool,
    /// How many diagnostics came before it.
    earlier_diagnostics: usize,
    names_marked_function: bool,
    /// Where each name that it declares stands.
    declared: FxHashSet<Span>,
    /// The results of the operators that are not in parentheses.
    unparenthesized: FxHashMap<ExpressionId, Written>,
    /// The labels that follow a `fallthrough` attribute.
    fallen_into: FxHashSet<LabelId>,
}

impl Parser<'_> {
    #[inline(always)]
    fn is_watching(&self) -> bool {
        self.source.warnings.has_requests()
    }

    #[inline]
    pub(crate) fn watch_declaration(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        if self.is_watching() {
            self.check_declaration(specifiers, declarator);
        }
    }

    /// Called before a function is declared by its definition.
    #[inline]
    pub(crate) fn watch_definition(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let (is_whole, earlier_diagnostics) = (self.is_watching(), self.source.diagnostics.len());
        self.watch.function = FunctionWatch { is_whole, earlier_diagnostics, ..FunctionWatch::default() };
        if is_whole {
            self.check_declaration(specifiers, declarator);
            self.check_definition(specifiers, declarator);
        }
    }

    #[inline]
    pub(crate) fn watch_parameter(&mut self, declarator: &Declarator) {
        if self.types.as_array(declarator.ty).is_some() {
            self.watch.array_parameters.insert(declarator.span);
        }
    }

    #[inline]
    pub(crate) fn watch_enumerator(&mut self, ty: Type, name: Name, value: i128) {
        if self.is_watching() {
            self.watch.enumerators.entry(self.types.plain(ty)).or_default().push(Enumerator { name, value });
        }
    }

    pub(crate) fn watch_attribute(&mut self, name: Name) {
        match crate::attributes::bare(self.text(name)) {
            "deprecated" | "nodiscard" | "warn_unused_result" => self.watch.has_marked_names = true,
            "fallthrough" => self.watch.function.fallen_into.extend([self.tree.labels.next_key()]),
            _ => {}
        }
    }

    #[inline(always)]
    pub(crate) fn watch_name(&mut self, name: Name, span: Span) {
        if self.is_watching() || self.watch.has_marked_names {
            self.note_mention(name, span);
        }
    }

    /// The operands are as they were written, before any conversion.
    #[inline(always)]
    pub(crate) fn watch_operator(
        &mut self,
        written: TokenKind,
        operands: [ExpressionId; 2],
        result: ExpressionId,
        span: Span,
    ) {
        if self.is_watching()
            && let TokenKind::Punctuator(operator) = written
        {
            self.check_operator(Written { operator, span }, operands, result);
        }
    }

    #[inline(always)]
    pub(crate) fn watch_parentheses(&mut self, inner: ExpressionId) {
        if self.is_watching() {
            self.watch.function.unparenthesized.remove(&inner);
        }
    }

    /// A branch of an `if`, which starts with `first`.
    #[inline(always)]
    pub(crate) fn watch_branch(&mut self, first: Token, branch: List<Statement>, place: Branch) {
        if self.is_watching() {
            self.check_branch(first, branch, place);
        }
    }

    #[inline]
    pub(crate) fn watch_return(&mut self, value: ExpressionId) {
        use ExpressionKind::{Address, Advance, Convert};
        if let Address(_) | Advance { .. } | Convert(_) = self.tree[value].kind {
            self.check_returned_address(value);
        }
    }

    #[inline]
    pub(crate) fn watch_function(&mut self, function: Finished) {
        if self.watch.function.is_whole || self.watch.function.names_marked_function {
            self.check_function(&function);
        }
    }

    #[cold]
    fn check_function(&mut self, function: &Finished) {
        let statements = walk::all_statements(&self.tree, function.body);
        let parameters = &self.parameter_variables();
        statements.iter().for_each(|statement| self.check_statement(statement));
        if self.watch.function.is_whole {
            self.check_formats();
            self.check_variables(&statements, parameters);
            self.check_labels(&statements);
            self.check_flow(function, &statements, parameters);
        }
        let (sources, earlier) = (&self.source.sources, self.watch.function.earlier_diagnostics);
        self.source.diagnostics[earlier..].sort_by_key(|warning| warning.span.map(|span| sources.use_site(span)));
    }
}

/// A function that has been read with no error.
pub(crate) struct Finished {
    pub global: GlobalId,
    pub body: List<Statement>,
    /// The closing brace.
    pub end: Span,
}

/// Which branch of an `if` a statement is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Branch {
    Only,
    Else,
}
