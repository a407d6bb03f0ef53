//! The pragmas that concern the compiler proper: `pack`, `weak`, `redefine_extname`, `GCC visibility`,
//! `GCC optimize` and `GCC target`.
//!
//! A pragma is done as soon as it is read, which is when the token before it becomes current.

use lathe_ir::Visibility;
use lathe_preprocessor::{Token, TokenKind};
use lathe_source::{Name, Span};
use rustc_hash::FxHashSet;

use super::Parser;
use super::attributes::visibility_named;
use super::numbers::integer_value;
use crate::attributes::{Attributes, Flag};

#[derive(Default)]
pub(super) struct Pragmas {
    /// The greatest alignment of a member.
    pub pack: Option<u32>,
    saved_packs: Vec<SavedPack>,
    visibilities: Vec<Visibility>,
    /// The token after the latest pragmas, and the visibility before them.
    overtaken: Option<(Token, Option<Visibility>)>,
    /// The names that `weak` has named so far.
    weak: FxHashSet<Name>,
    /// What `GCC optimize` and `GCC target` give to the functions that are defined from here on.
    pub optimization: Attributes,
    saved_optimizations: Vec<Attributes>,
    /// These take effect at the end of the unit, since they may come before or after a declaration.
    pub symbols: Vec<SymbolPragma>,
}

struct SavedPack {
    label: Option<Name>,
    pack: Option<u32>,
}

pub(super) struct SymbolPragma {
    pub name: Name,
    pub span: Span,
    pub effect: SymbolEffect,
}

pub(super) enum SymbolEffect {
    WeakAlias(Name),
    Rename(Name),
}

impl Parser<'_> {
    /// A name is declared while its `;` is current, so a pragma just after that must not count yet.
    pub(crate) fn pragma_visibility(&self) -> Option<Visibility> {
        match self.pragmas.overtaken {
            Some((follower, earlier)) if follower == self.next => earlier,
            _ => self.pragmas.visibilities.last().copied(),
        }
    }

    pub(crate) fn is_weak_by_pragma(&self, name: Name) -> bool {
        !self.pragmas.weak.is_empty() && self.pragmas.weak.contains(&name)
    }

    /// Does the pragmas that start at the next token.
    #[cold]
    #[inline(never)]
    pub(super) fn take_pragmas(&mut self) {
        let earlier = self.pragmas.visibilities.last().copied();
        while matches!(self.next.kind, TokenKind::Pragma) {
            self.pragma(self.next);
            if !self.halted {
                self.next = self.source.next_token();
            }
        }
        self.pragmas.overtaken = Some((self.next, earlier));
    }

    /// C17 6.10.6: a pragma that is not recognised is ignored.
    fn pragma(&mut self, pragma: Token) {
        let tokens = self.source.pragma_tokens(pragma);
        let words: Vec<&str> = tokens.iter().map(|token| self.source.names.text(token.name)).collect();
        let about_symbol = |effect| SymbolPragma { name: tokens[1].name, span: pragma.span, effect };
        match words[..] {
            ["pack", "(", .., ")"] => self.pack(&tokens[2..tokens.len() - 1], pragma.span),
            ["pack", ..] => self.warn("pragmas", pragma.span, "malformed '#pragma pack' is ignored"),
            ["weak", _] => self.weaken(tokens[1].name),
            ["weak", _, "=", _] => {
                self.pragmas.symbols.push(about_symbol(SymbolEffect::WeakAlias(tokens[3].name)));
            }
            ["redefine_extname", _, _] => self.pragmas.symbols.push(about_symbol(SymbolEffect::Rename(tokens[2].name))),
            ["GCC", "visibility", "push", "(", name, ")"] => {
                self.pragmas.visibilities.push(visibility_named(name).unwrap_or(Visibility::Default));
            }
            ["GCC", "visibility", "pop"] => drop(self.pragmas.visibilities.pop()),
            ["GCC", "optimize", ref options @ ..] => {
                let options = options.iter().flat_map(|word| word.trim_matches('"').split(','));
                options.for_each(|option| self.pragmas.optimization.optimize(option));
            }
            ["GCC", "target", ref options @ ..] => {
                let mut lists = options.iter().filter_map(|word| word.strip_prefix('"')?.strip_suffix('"'));
                if let Err(name) = lists.try_for_each(|list| self.pragmas.optimization.take_target(list)) {
                    self.complain(pragma.span, format!("'{name}' is no known x86-64 processor"));
                }
            }
            ["GCC", "push_options"] => self.pragmas.saved_optimizations.push(self.pragmas.optimization),
            ["GCC", "pop_options"] => {
                self.pragmas.optimization = self.pragmas.saved_optimizations.pop().unwrap_or_default();
            }
            ["GCC", "reset_options"] => self.pragmas.optimization = Attributes::default(),
            ["scalar_storage_order", "big", ..] | ["ms_struct", "on"] => {
                self.complain(pragma.span, format!("'#pragma {}' is not supported", words[0]));
            }
            _ => {}
        }
    }

    /// This cannot wait for the end of the unit: code reaches a name that may be missing in another way.
    fn weaken(&mut self, name: Name) {
        self.pragmas.weak.insert(name);
        if let Some(id) = self.scopes.records.get(name).linked {
            self.globals[id].attributes.set(Flag::Weak);
        }
    }

    /// The arguments are `n`, nothing, or `push` or `pop` with an optional label and `n`.
    fn pack(&mut self, arguments: &[Token], span: Span) {
        let number = arguments.iter().find(|token| token.kind == TokenKind::Number);
        let pack = match number.map(|token| integer_value(self.text(token.name))) {
            None => None,
            Some(Some(align @ (0 | 1 | 2 | 4 | 8 | 16))) => Some(Some(align as u32).filter(|&align| align > 0)),
            Some(_) => return self.warn("pragmas", span, "'#pragma pack' needs 1, 2, 4, 8 or 16, and is ignored"),
        };
        let mut words = arguments.iter().filter(|token| token.kind == TokenKind::Identifier).map(|token| token.name);
        let (action, label) = (words.next(), words.next());
        let pragmas = &mut self.pragmas;
        match action.map(|action| self.source.names.text(action)) {
            None => pragmas.pack = None,
            Some("push") => pragmas.saved_packs.push(SavedPack { label, pack: pragmas.pack }),
            Some("pop") => {
                let labelled = pragmas.saved_packs.iter().rposition(|saved| label.is_some() && saved.label == label);
                pragmas.saved_packs.truncate(labelled.map_or(usize::MAX, |position| position + 1));
                pragmas.pack = pragmas.saved_packs.pop().map_or(pragmas.pack, |saved| saved.pack);
            }
            Some(_) => return self.warn("pragmas", span, "malformed '#pragma pack' is ignored"),
        }
        pragmas.pack = pack.unwrap_or(pragmas.pack);
    }
}
