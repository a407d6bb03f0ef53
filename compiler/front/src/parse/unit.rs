//! The translation unit: what is declared before it starts, and what is settled when it ends.

use lathe_ir::{self as ir, Symbols};
use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Span, has_errors};

use super::pragmas::{SymbolEffect, SymbolPragma};
use super::recovery::{starts_line, starts_statement};
use super::{Parsed, Parser, Stop};
use crate::attributes::{Attributes, DEFAULT_PRIORITY, Flag};
use crate::check::Image;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage, State};
use crate::outline::Outline;
use crate::scopes::Meaning;
use crate::types::{DeclaredMember, Length, RecordKind, RecordRules, Type};

impl Parser<'_> {
    /// translation-unit: external-declaration*
    pub(crate) fn translation_unit(mut self, outline: Option<&mut Outline>) -> Option<Symbols> {
        self.outline = outline.is_some().then(Box::default);
        self.predeclare();
        self.advance();
        self.advance();
        while !self.token.is_end() {
            self.recovering(Self::external_declaration);
            self.resume_stranded();
            self.scopes.end_excuses();
            self.tree.clear();
            self.annotations.clear();
            self.outline.iter_mut().for_each(|outline| outline.casts.clear());
            self.pending_sizes = None;
        }
        if !self.halted && !self.source.is_aborted() {
            self.finish_unit();
            self.watch_unit();
        }
        if let Some(outline) = outline {
            self.outline_scope();
            *outline = *self.outline.take().unwrap_or_default();
        }
        let failed = self.errors > 0 || has_errors(&self.source.diagnostics);
        let descriptions = self.descriptions().map(Box::new);
        let mut symbols = (!failed).then(|| self.globals.into_symbols(&self.source.names, self.options.visibility))?;
        symbols.descriptions = descriptions;
        Some(symbols)
    }

    fn predeclare(&mut self) {
        // ABI 3.5.7.
        let members = [
            ("gp_offset", Type::UNSIGNED),
            ("fp_offset", Type::UNSIGNED),
            ("overflow_arg_area", Type::VOID_POINTER),
            ("reg_save_area", Type::VOID_POINTER),
        ]
        .map(|(name, ty)| {
            let name = Some(self.source.names.intern(name));
            DeclaredMember { name, ty, span: Span::NONE, width: None, align: None, packed: false }
        });
        let element = self.types.new_record(RecordKind::Struct, Some(self.source.names.intern("__va_list_tag")));
        if let Some(record) = self.types.as_record(element) {
            self.types.complete_record(record, &members, RecordRules::default());
        }
        self.va_list_pointer = self.types.pointer_to(element);
        for (name, meaning) in [
            ("__builtin_va_list", Meaning::Typedef(self.types.array_of(element, Length::Fixed(1)))),
            ("__int128_t", Meaning::Typedef(Type::INT128)),
            ("__uint128_t", Meaning::Typedef(Type::UNSIGNED_INT128)),
            ("__float80", Meaning::Typedef(Type::LONG_DOUBLE)),
            ("__func__", Meaning::FunctionName),
            ("__FUNCTION__", Meaning::FunctionName),
            ("__PRETTY_FUNCTION__", Meaning::FunctionName),
        ] {
            self.scopes.bind(self.source.names.intern(name), meaning, Span::NONE);
        }
    }

    /// external-declaration: declaration | function-definition | static-assertion | `asm` `(` string `)` `;` | `;`
    fn external_declaration(&mut self) -> Parsed<()> {
        let has_specifiers = self.at_declaration();
        if self.accept(Punctuator::Semicolon) {
            self.extension(self.previous.span, "a ';' by itself outside a function");
            Ok(())
        } else if self.at_keyword(Keyword::StaticAssert) {
            self.static_assertion()
        } else if self.at_keyword(Keyword::Asm) {
            let span = self.advance();
            self.expect(Punctuator::LeftParen)?;
            let text = self.string_text()?;
            self.expect(Punctuator::RightParen)?;
            self.globals.emit(ir::Definition::Assembly { text, span });
            self.expect(Punctuator::Semicolon)
        } else if has_specifiers {
            self.recovery.braces_in_doubt = false;
            self.declaration(Attributes::default())
        } else {
            self.without_specifiers()
        }
    }

    /// A declaration of implicit `int`, or else statements that a misplaced brace has left outside their function.
    #[cold]
    fn without_specifiers(&mut self) -> Parsed<()> {
        let (span, after_block) = (self.token.span, self.previous.is(Punctuator::RightBrace));
        let indented = starts_line(self.token) && !self.is_at_margin(span);
        let has_operator = matches!(self.next.kind, TokenKind::Punctuator(punctuator) if !matches!(punctuator,
            Punctuator::LeftParen | Punctuator::LeftBracket | Punctuator::Comma | Punctuator::Semicolon | Punctuator::Assign));
        let is_stray = match self.token.kind {
            TokenKind::Identifier => has_operator || (after_block && indented && !self.next.is(Punctuator::LeftParen)),
            TokenKind::Punctuator(Punctuator::Star | Punctuator::LeftParen) => false,
            _ => true,
        };
        if !is_stray {
            let errors = self.errors;
            let parsed = self.declaration(Attributes::default());
            if self.errors == errors || !indented {
                return parsed;
            }
        } else if self.at(Punctuator::RightBrace) {
            if !std::mem::take(&mut self.recovery.braces_in_doubt) {
                self.complain(span, "this '}' closes nothing");
            }
        } else if self.at(Punctuator::LeftBrace) {
            let error = Diagnostic::error(span, "expected a declaration before '{'");
            self.report(error.with_help("if this is a function's body, no ';' may stand before it"));
            return Err(Stop);
        } else if starts_statement(self.token) || self.at_identifier() || self.at_keyword(Keyword::Else) {
            let error = Diagnostic::error(span, "a statement must be inside a function");
            self.report(error.with_help("a '}' above may end the function too early, or a '{' may be missing"));
        } else {
            return self.expected("a declaration");
        }
        self.skip_stray_statements();
        Ok(())
    }

    fn finish_unit(&mut self) {
        for pragma in std::mem::take(&mut self.pragmas.symbols) {
            self.apply_symbol_pragma(pragma);
        }
        self.check_inline_definitions();
        let mut aliases = Vec::new();
        for id in self.globals.ids() {
            let global = &self.globals[id];
            let (attributes, state) = (global.attributes, global.state);
            if attributes.alias.is_some() && !attributes.has(Flag::WeakReference) {
                aliases.push(id);
            } else if state == State::Tentative && !attributes.has(Flag::WeakReference) {
                self.define_tentative(id);
            } else if state == State::Defined && global.is_root() {
                self.globals.make_live(id);
            }
            if self.globals[id].kind == GlobalKind::Function && state == State::Defined {
                attributes.constructor.into_iter().for_each(|priority| self.register(id, ".init_array", priority));
                attributes.destructor.into_iter().for_each(|priority| self.register(id, ".fini_array", priority));
            }
        }
        if self.errors > 0 {
            return;
        }
        for &alias in &aliases {
            self.define_alias(alias, aliases.len());
        }
        for id in self.globals.ids() {
            let global = &self.globals[id];
            let undefined = global.state == State::Declared && global.linkage == Linkage::Internal;
            if undefined && global.is_live() && global.attributes.alias.is_none() && global.assembly_name.is_none() {
                let message = format!("the static function '{}' is used but never defined", self.text(global.name));
                self.violation("undefined-internal", global.span, message);
            }
        }
    }

    fn apply_symbol_pragma(&mut self, SymbolPragma { name, span, effect }: SymbolPragma) {
        let declared = self.scopes.records.get(name).linked;
        match (effect, declared) {
            (SymbolEffect::Rename(new), Some(id)) => self.globals[id].assembly_name = Some(new),
            (SymbolEffect::Rename(_), None) => {}
            (SymbolEffect::WeakAlias(target), _) => {
                let new = || Global::new(name, GlobalKind::Object, Type::VOID, span, Linkage::External);
                let id = declared.unwrap_or_else(|| self.globals.add(new()));
                let attributes = &mut self.globals[id].attributes;
                attributes.set(Flag::Weak);
                attributes.alias = Some(target);
            }
        }
    }

    /// C17 6.9.2: the object is zero, and an array that never got a length has one element.
    fn define_tentative(&mut self, id: GlobalId) {
        let Global { name, mut ty, span, .. } = self.globals[id];
        if let Some(array) = self.types.as_array(ty).filter(|array| array.length == Length::Unknown) {
            ty = self.types.array_of(array.element, Length::Fixed(1));
            self.globals[id].ty = ty;
        }
        if self.types.is_complete(ty) || self.incomplete_object(name, ty, span).is_ok() {
            self.define_object(id, Image::default());
        }
    }

    /// Puts a pointer to a constructor or destructor in the table that the start-up code walks.
    fn register(&mut self, function: GlobalId, table: &str, priority: u16) {
        let section = if priority == DEFAULT_PRIORITY { table.to_string() } else { format!("{table}.{priority:05}") };
        let entry = self.globals.add_unnamed(GlobalKind::Unnamed, Type::VOID_POINTER, Span::NONE);
        let attributes = &mut self.globals[entry].attributes;
        attributes.section = Some(self.source.names.intern(section));
        attributes.set(Flag::Used);
        self.define_object(entry, Image::pointer_to(self.globals.symbol(function)));
    }

    /// Follows a chain of at most `aliases` links to the definition that an alias names.
    fn define_alias(&mut self, alias: GlobalId, aliases: usize) {
        let named = |id: GlobalId| {
            let name = self.globals[id].attributes.alias?;
            let declared = self.scopes.records.get(name).linked.filter(|&id| self.globals[id].assembly_name.is_none());
            declared.or_else(|| self.globals.ids().find(|&id| self.globals[id].assembly_name == Some(name)))
        };
        let mut chain = std::iter::successors(Some(alias), |&id| named(id)).take(aliases + 1);
        let target = chain.find(|&id| self.globals[id].attributes.alias.is_none());
        let Some(target) = target.filter(|&id| self.globals[id].state != State::Declared) else {
            let Global { name, span, .. } = self.globals[alias];
            return self.complain(
                span,
                format!("'{}' is an alias of something that this file does not define", self.text(name)),
            );
        };
        let global = &mut self.globals[alias];
        (global.state, global.alias_of) = (State::Defined, Some(target));
        self.globals.define(alias, None, vec![target]);
    }
}
