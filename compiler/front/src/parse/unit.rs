//! The translation unit: what is declared before it starts, and what is settled when it ends.

use lathe_ir::{self as ir, Symbols};
use lathe_preprocessor::{Keyword, Punctuator};
use lathe_source::{Span, has_errors};

use super::pragmas::{SymbolEffect, SymbolPragma};
use super::{Parsed, Parser};
use crate::attributes::{DEFAULT_PRIORITY, Flag};
use crate::check::Image;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage, State};
use crate::scopes::Meaning;
use crate::types::{DeclaredMember, Length, RecordKind, RecordRules, Type};

impl Parser<'_> {
    /// translation-unit: external-declaration*
    pub fn translation_unit(mut self) -> Option<Symbols> {
        self.predeclare();
        self.advance();
        self.advance();
        while !self.token.is_end() {
            self.recovering(Self::external_declaration);
            self.tree.clear();
            self.annotations.clear();
            self.pending_sizes = None;
        }
        if self.errors == 0 && !self.source.is_aborted() {
            self.finish_unit();
            self.watch_unit();
        }
        let failed = self.errors > 0 || has_errors(&self.source.diagnostics);
        (!failed).then(|| self.globals.into_symbols(&self.source.names, self.options.visibility))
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
        } else if has_specifiers || self.at_identifier() || self.at(Punctuator::Star) || self.at(Punctuator::LeftParen)
        {
            self.declaration()
        } else {
            self.expected("a declaration")
        }
    }

    fn finish_unit(&mut self) {
        // Errors from here on are not about the end of the file, and must not halt the parser as those do.
        self.token = self.previous;
        for pragma in std::mem::take(&mut self.pragmas.symbols) {
            self.apply_symbol_pragma(pragma);
        }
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
        for &alias in &aliases {
            self.define_alias(alias, aliases.len());
        }
    }

    fn apply_symbol_pragma(&mut self, SymbolPragma { name, span, effect }: SymbolPragma) {
        let declared = self.scopes.records.get(name).linked;
        match (effect, declared) {
            (SymbolEffect::Rename(new), Some(id)) => self.globals[id].assembly_name = Some(new),
            (SymbolEffect::Weak { alias_of }, _) if declared.is_some() || alias_of.is_some() => {
                let new = || Global::new(name, GlobalKind::Object, Type::VOID, span, Linkage::External);
                let id = declared.unwrap_or_else(|| self.globals.add(new()));
                let attributes = &mut self.globals[id].attributes;
                attributes.set(Flag::Weak);
                attributes.alias = alias_of.or(attributes.alias);
            }
            _ => {}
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
