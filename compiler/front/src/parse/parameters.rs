//! Parameter lists, as prototypes and as the bare names of an old-style definition.
//!
//! A list has a scope of its own, which closes at the `)`. What a body needs of it is kept in a [`ParameterList`].

use lathe_preprocessor::{Edition, Punctuator};
use lathe_source::{Name, Span};

use super::declarators::{Derivation, Naming};
use super::specifiers::TypeSource;
use super::{Declarator, Parsed, Parser, Specifiers, Storage};
use crate::globals::GlobalId;
use crate::scopes::{Binding, Meaning};
use crate::tree::{ExpressionId, Local, LocalId, Parameter};
use crate::types::{Prototype, Qualifiers, Type};

/// What a function's body needs of its parameter list, whose scope closed at the `)`.
#[derive(Default)]
pub(super) struct ParameterList {
    pub parameters: Vec<Parameter>,
    pub bindings: Vec<Binding>,
    pub sizes: Option<ExpressionId>,
    /// The names of an old-style definition, without types.
    pub is_identifier_list: bool,
    /// Where a parameter has `[*]`, which a definition may not.
    pub unspecified_bound: Option<Span>,
}

impl Parser<'_> {
    /// The parameters up to and including the `)`. Those next to a declared name, the `owner`, are saved for a
    /// body that may follow.
    pub(super) fn parameter_list(&mut self, owner: Option<Name>) -> Parsed<()> {
        let (first, outer_sizes, keep) = (self.parameter_types.len(), self.pending_sizes.take(), owner.is_some());
        if keep {
            self.parameter_list.parameters.clear();
            self.parameter_list.bindings.clear();
            self.parameter_list.unspecified_bound = None;
            self.parameter_list.is_identifier_list = false;
        }
        let (outer_bound, braces) = (self.parameter_list.unspecified_bound, self.open_braces);
        let parsed = self.nested(|this| {
            this.scoped(|this| {
                let prototype = this.parameters(keep);
                if keep {
                    this.parameter_list.bindings.extend_from_slice(this.scopes.innermost());
                    this.parameter_list.sizes = this.pending_sizes;
                } else {
                    this.parameter_list.unspecified_bound = outer_bound;
                }
                this.warn_of_hidden_tags();
                prototype
            })
        });
        self.pending_sizes = outer_sizes;
        let prototype =
            match (parsed.and_then(|prototype| self.expect(Punctuator::RightParen).map(|()| prototype)), owner) {
                (Ok(prototype), _) => prototype,
                (Err(stop), None) => return Err(stop),
                // The function is declared all the same, and its body is checked.
                (Err(_), Some(name)) => {
                    self.skip_parameters();
                    self.excuse(name);
                    self.parameter_types.truncate(first);
                    self.parameter_list.parameters.clear();
                    self.parameter_list.is_identifier_list = false;
                    self.open_braces = braces;
                    Prototype::Missing
                }
            };
        self.derivations.push(Derivation::Function { first, prototype });
        Ok(())
    }

    /// A tag that a parameter list declares is a type that no caller can name.
    #[inline]
    fn warn_of_hidden_tags(&mut self) {
        let mut bindings = self.scopes.innermost().iter();
        if let Some(&Binding { meaning: Meaning::Tag(ty), span, .. }) =
            bindings.find(|binding| matches!(binding.meaning, Meaning::Tag(ty) if !self.types.is_complete(ty)))
        {
            let message =
                format!("'{}' is first declared in this parameter list, and unknown outside it", self.spell(ty));
            self.warn("visibility", span, message);
        }
    }

    /// parameters: `void` | name,* | parameter-declaration,+ (`,` `...`)?
    fn parameters(&mut self, keep: bool) -> Parsed<Prototype> {
        if self.at(Punctuator::RightParen) {
            return Ok(if self.edition >= Edition::C23 { Prototype::Fixed } else { Prototype::Missing });
        }
        let ends_name = self.next.is(Punctuator::Comma) || self.next.is(Punctuator::RightParen);
        let old_style = self.at_identifier() && ends_name && !self.starts_specifiers(self.token);
        let old_style = old_style && keep && !self.scopes.is_excused(self.token.name);
        self.parameter_list.is_identifier_list |= old_style;
        let first = self.parameter_types.len();
        loop {
            if !old_style && self.accept(Punctuator::Ellipsis) {
                if self.parameter_types.len() == first && self.edition < Edition::C23 {
                    self.violation(
                        "c23-extensions",
                        self.previous.span,
                        "'...' needs a parameter before it, until C23",
                    );
                }
                return Ok(Prototype::Variadic);
            }
            let span = self.token.span;
            let variable = if old_style { Local::new(self.identifier()?, Type::INT, span) } else { self.parameter()? };
            if self.types.is_void(variable.ty) {
                let alone = self.parameter_types.len() == first && self.at(Punctuator::RightParen);
                if alone && variable.name == Name::EMPTY {
                    if variable.ty.qualifiers() != Qualifiers::NONE || variable.is_register {
                        self.complain(span, "'void' as the only parameter cannot have a qualifier or a storage class");
                    }
                    return Ok(Prototype::Fixed);
                }
                return self.error(span, "'void' must be the only parameter, and have no name");
            }
            let local = self.tree.locals.push(variable);
            if variable.name != Name::EMPTY {
                self.declare_new(variable.name, Meaning::Local(local), variable.span)?;
            }
            let passed_as = self.types.plain(variable.ty);
            if !old_style {
                self.parameter_types.push(passed_as);
            }
            if keep {
                self.parameter_list.parameters.push(Parameter { local, passed_as });
            }
            if !self.accept(Punctuator::Comma) {
                return Ok(if old_style { Prototype::Missing } else { Prototype::Fixed });
            }
        }
    }

    /// parameter-declaration: specifiers (declarator | abstract-declarator)?
    fn parameter(&mut self) -> Parsed<Local> {
        let mut specifiers = self.specifiers()?;
        if specifiers.source != TypeSource::Written && self.token.span == specifiers.span {
            if !self.at_identifier() {
                return self.expected("a parameter");
            }
            // Either a type without a name, or a name without a type.
            (specifiers.ty, specifiers.source) = (self.unknown_type(&mut specifiers), TypeSource::Written);
        } else if specifiers.source == TypeSource::Inferred {
            return self.error(specifiers.span, "a parameter's type cannot be inferred");
        }
        let declarator = self.declarator(&specifiers, Naming::Optional)?;
        self.check_implicit_int(&specifiers, &declarator);
        self.annotations.note_local(self.tree.locals.next_key(), &declarator.attributes);
        self.parameter_variable(&specifiers, &declarator)
    }

    /// C17 6.7.6.3p7: a parameter declared as an array or a function is a pointer.
    fn parameter_variable(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<Local> {
        self.watch_parameter(declarator);
        if specifiers.storage.is_some_and(|storage| storage != Storage::Register)
            || specifiers.thread_local
            || specifiers.is_constexpr()
        {
            self.complain(specifiers.span, "the only storage class for a parameter is 'register'");
        }
        self.forbid_alignas(specifiers, declarator.span, "a parameter");
        self.check_non_function(specifiers, declarator);
        let ty = match self.types.as_array(declarator.ty) {
            Some(array) => self.types.pointer_to(array.element).with(declarator.array_qualifiers),
            None if self.types.is_function(declarator.ty) => self.types.pointer_to(declarator.ty),
            None => declarator.ty,
        };
        Ok(Local {
            is_register: specifiers.storage == Some(Storage::Register),
            ..Local::new(declarator.name, ty, declarator.span)
        })
    }

    pub(crate) fn parameter_variables(&self) -> Vec<LocalId> {
        self.parameter_list.parameters.iter().map(|parameter| parameter.local).collect()
    }

    /// The declarations between the `)` and the `{`. A parameter that has none is an `int`.
    pub(super) fn old_style_parameters(&mut self, function: GlobalId) -> Parsed<()> {
        let mut declared = Vec::new();
        while self.starts_specifiers(self.token) {
            let specifiers = self.specifiers()?;
            loop {
                let declarator = self.declarator(&specifiers, Naming::OldStyle)?;
                let Some(Meaning::Local(local)) = self.scopes.meaning(declarator.name) else {
                    return self.error(declarator.span, format!("'{}' is not a parameter", self.text(declarator.name)));
                };
                if declared.contains(&local) {
                    return self.conflict(
                        "redeclaration of",
                        declarator.name,
                        declarator.span,
                        self.tree.locals[local].span,
                    );
                }
                declared.push(local);
                self.annotations.note_local(local, &declarator.attributes);
                self.tree.locals[local] = self.parameter_variable(&specifiers, &declarator)?;
                if !self.accept(Punctuator::Comma) {
                    break;
                }
            }
            self.expect(Punctuator::Semicolon)?;
        }
        // Callers that see an earlier prototype pass what it says, and others pass promoted arguments.
        let prototype = self.types.as_function(self.globals[function].ty);
        for position in 0..self.parameter_list.parameters.len() {
            let own = self.tree.locals[self.parameter_list.parameters[position].local];
            if !declared.contains(&self.parameter_list.parameters[position].local) && self.edition > Edition::C89 {
                self.violation(
                    "implicit-int",
                    own.span,
                    format!("the type of '{}' defaults to 'int'", self.text(own.name)),
                );
            }
            let promoted = self.types.promoted_argument(own.ty);
            let passed_as =
                prototype.and_then(|known| self.types.parameters(known).get(position)).map_or(promoted, |&ty| ty);
            if ![own.ty, promoted].iter().any(|&ty| self.types.compatible_unqualified(ty, passed_as)) {
                return self.conflict(
                    "the prototype gives another type to",
                    own.name,
                    own.span,
                    self.globals[function].span,
                );
            }
            self.parameter_list.parameters[position].passed_as = passed_as;
        }
        Ok(())
    }
}
