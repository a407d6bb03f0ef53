//! Function definitions, and the labels that belong to a whole function.

use std::ops::Range;

use lathe_preprocessor::{Edition, Keyword, Punctuator};
use lathe_source::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::declarators::Naming;
use super::recovery::{starts_line, starts_statement};
use super::{Declarator, Parsed, Parser, Specifiers, Storage};
use crate::attributes::Flag;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage};
use crate::index::List;
use crate::scopes::Meaning;
use crate::tree::{Function, GuardAction, GuardId, Label, LabelId, Statement, StatementKind};
use crate::types::{Prototype, Type};
use crate::warn::Finished;
use crate::{Aliasing, Options, SignedOverflow, lower};

/// The function whose body is being parsed.
#[derive(Clone, Copy)]
pub struct Definition {
    pub global: GlobalId,
    pub result: Type,
    pub variadic: bool,
}

#[derive(Clone, Copy)]
pub struct Switch {
    /// The promoted type of the controlling expression.
    pub ty: Type,
    pub default: Option<LabelId>,
    pub guard: Option<GuardId>,
    /// A statement expression has begun since, so a `case` here would jump into it.
    pub out_of_reach: bool,
}

pub struct Goto {
    pub label: LabelId,
    pub guard: Option<GuardId>,
    pub span: Span,
}

#[derive(Default)]
pub struct FunctionState {
    /// `None` outside a body.
    pub definition: Option<Definition>,
    pub guard: Option<GuardId>,
    pub switch: Option<Switch>,
    pub in_loop: bool,
    pub gotos: Vec<Goto>,
    /// The labels in statement expressions, each with the run of `gotos` that are in the same one.
    pub enclosed_labels: FxHashMap<LabelId, Range<usize>>,
    /// The named labels of the unfinished statement expressions and of the function, in order.
    pub placed_labels: Vec<LabelId>,
    /// The object behind `__func__`, once it is used.
    pub name_object: Option<GlobalId>,
}

impl Parser<'_> {
    /// Whether a body, or the parameter declarations of an old-style definition, follow a declarator.
    pub(super) fn at_function_body(&self, ty: Type) -> bool {
        if self.at(Punctuator::LeftBrace) {
            return true;
        }
        if self.at(Punctuator::Semicolon) || !self.scopes.at_file_scope() || !self.types.is_function(ty) {
            return false;
        }
        (self.parameter_list.is_identifier_list && self.starts_specifiers(self.token)) || self.at_unopened_body()
    }

    /// Whether an indented statement or declaration follows the head of a function, as if its `{` were there.
    fn at_unopened_body(&self) -> bool {
        let starts_item = starts_statement(self.token) || self.starts_specifiers(self.token) || self.at_identifier();
        starts_item
            && starts_line(self.token)
            && !self.is_at_margin(self.token.span)
            && !self.at_keyword(Keyword::Attribute)
    }

    /// function-definition: specifiers declarator declaration* compound-statement
    pub(super) fn function_definition(&mut self, specifiers: &Specifiers, declarator: Declarator) -> Parsed<()> {
        if !self.scopes.at_file_scope() {
            return Err(self.misplaced_definition(specifiers, declarator));
        }
        self.check_specifiers(specifiers, &declarator);
        self.check_defined_parameters(declarator.span);
        let Some(signature) = self.types.as_function(declarator.ty) else { return self.expected("';'") };
        if specifiers.storage == Some(Storage::Typedef) || specifiers.is_constexpr() {
            return self.error(specifiers.span, "a function definition cannot be a typedef or 'constexpr'");
        }
        if !self.types.is_complete(signature.result) && !self.types.is_void(signature.result) {
            let message = format!("a function cannot return the incomplete type '{}'", self.spell(signature.result));
            return self.error(declarator.span, message);
        }
        let (name, span) = (declarator.name, declarator.span);
        let activity = lathe_source::Activity::begin("parse", self.source.names.bytes(name));
        self.watch_definition(specifiers, &declarator);
        // The body of a function that cannot be declared is checked all the same.
        let global =
            self.declare_definition(specifiers, declarator, self.parameter_list.parameters.len()).unwrap_or_else(
                |_| self.globals.add(Global::new(name, GlobalKind::Unnamed, declarator.ty, span, Linkage::Internal)),
            );
        let attributes = &mut self.globals[global].attributes;
        let own_target = attributes.target;
        attributes.merge(&self.pragmas.optimization);
        attributes.target = attributes.target.then(own_target);
        let (result, variadic) = (signature.result, signature.prototype == Prototype::Variadic);
        let body = self.scoped(|this| {
            for position in 0..this.parameter_list.bindings.len() {
                let binding = this.parameter_list.bindings[position];
                this.scopes.bind(binding.name, binding.meaning, binding.span);
            }
            this.pending_sizes = this.parameter_list.sizes;
            if this.parameter_list.is_identifier_list && this.old_style_parameters(global).is_err() {
                while !this.at(Punctuator::LeftBrace) && !this.token.is_end() {
                    this.advance();
                }
            } else if signature.prototype == Prototype::Missing {
                let passed = Vec::from_iter(this.parameter_list.parameters.iter().map(|it| it.passed_as));
                let declared = this.types.as_function(this.globals[global].ty);
                if declared.is_some_and(|declared| declared.prototype == Prototype::Missing) {
                    this.globals[global].implied_prototype =
                        Some(this.types.function(result, &passed, Prototype::Fixed));
                }
            }
            this.function.definition = Some(Definition { global, result, variadic });
            this.function_body()
        });
        self.finish_labels(global);
        self.function = FunctionState::default();
        let (body, is_main) = (body?, result == Type::INT && self.source.names.bytes(name) == b"main");
        if self.errors > 0 {
            return Ok(());
        }
        if self.outline.is_some() {
            self.outline_function(global, span, self.previous.span, body);
        }
        if self.debug_notes.is_some() {
            self.note_function(global, span, signature);
        }
        self.watch_function(Finished { global, body, end: self.previous.span });
        let parameters = &self.parameter_list.parameters;
        let function = Function { global, span, result, parameters, variadic, body, is_main };
        let options = self.options_for(global);
        activity.go_on("lower");
        let context = lower::Context {
            tree: &self.tree,
            types: &self.types,
            names: &self.source.names,
            sources: &self.source.sources,
            options: &options,
            globals: &mut self.globals,
            scratch: &mut self.scratch,
        };
        if let Err(error) = lower::define_function(context, &function) {
            self.report(*error);
        }
        Ok(())
    }

    fn check_defined_parameters(&mut self, span: Span) {
        if let Some(bound) = self.parameter_list.unspecified_bound {
            self.complain(bound, "'[*]' is only for a parameter in a prototype");
        }
        if !self.is_pedantic() {
            return;
        }
        if self.parameter_list.is_identifier_list && self.edition >= Edition::C23 {
            self.extension(span, "an old-style definition since C23");
        }
        let parameters = self.parameter_list.parameters.iter().map(|parameter| self.tree.locals[parameter.local]);
        if let Some(unnamed) = parameters.into_iter().find(|local| local.name == Name::EMPTY) {
            self.since(Edition::C23, unnamed.span, "an unnamed parameter in a definition");
        }
    }

    /// The command's flags, as the function's `optimize` attributes change them.
    fn options_for(&self, function: GlobalId) -> Options {
        let (attributes, mut options) = (&self.globals[function].attributes, *self.options);
        if attributes.has(Flag::Wrapv) {
            options.signed_overflow = SignedOverflow::Wraps;
        }
        if attributes.has(Flag::NoStrictAliasing) {
            options.aliasing = Aliasing::Permissive;
        }
        options
    }

    pub fn parameter_variables(&self) -> Vec<crate::tree::LocalId> {
        self.parameter_list.parameters.iter().map(|parameter| parameter.local).collect()
    }

    /// The declarations between the `)` and the `{`. A parameter that has none is an `int`.
    fn old_style_parameters(&mut self, function: GlobalId) -> Parsed<()> {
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

    /// The outermost block, which shares its scope with the parameters.
    fn function_body(&mut self) -> Parsed<List<Statement>> {
        for position in 0..self.parameter_list.parameters.len() {
            let parameter = self.tree.locals[self.parameter_list.parameters[position].local];
            if !self.types.is_complete(parameter.ty) {
                self.incomplete_object(parameter.name, parameter.ty, parameter.span)?;
            }
        }
        let start = self.tree.statements.start();
        if let Some(sizes) = self.pending_sizes.take() {
            self.add_statement(StatementKind::Expression(sizes), self.token.span);
        }
        // Functions that the body declares have parameter lists of their own.
        let own = std::mem::take(&mut self.parameter_list);
        let parsed = if self.at(Punctuator::LeftBrace) || !self.at_unopened_body() {
            self.block_items()
        } else {
            self.complain(self.token.span, format!("expected '{{' before {}", self.describe_token()));
            self.open_braces += 1;
            self.rest_of_block()
        };
        self.parameter_list = own;
        parsed?;
        Ok(self.tree.statements.finish(start))
    }

    pub(super) fn new_label(&mut self, name: Name, span: Span) -> LabelId {
        self.tree.labels.push(Label { name, span, defined: false, guard: None, address: None })
    }

    /// The label that a name means here. A label may be used before it is defined.
    pub(super) fn label(&mut self, name: Name, span: Span) -> LabelId {
        self.scopes.records.get(name).label.unwrap_or_else(|| {
            let label = self.new_label(name, span);
            self.scopes.records.get_mut(name).label = Some(label);
            label
        })
    }

    /// The symbol that stands for `&&label`.
    pub(super) fn label_symbol(&mut self, label: LabelId, span: Span) -> GlobalId {
        *self.tree.labels[label]
            .address
            .get_or_insert_with(|| self.globals.add_unnamed(GlobalKind::Unnamed, Type::VOID, span))
    }

    fn finish_labels(&mut self, function: GlobalId) {
        for id in self.tree.labels.keys() {
            let label = self.tree.labels[id];
            self.scopes.records.get_mut(label.name).label = None;
            if let Some(address) = label.address {
                self.globals.define(address, None, vec![function]);
            }
            let used = || label.address.is_some() || self.function.gotos.iter().any(|goto| goto.label == id);
            if !label.defined && used() {
                let error =
                    Diagnostic::error(label.span, format!("label '{}' is used but not defined", self.text(label.name)));
                let defined = self.tree.labels.values().iter().filter(|label| label.defined);
                self.report(self.with_suggestion(error, label.name, defined.map(|label| label.name)));
            }
        }
        for (position, goto) in std::mem::take(&mut self.function.gotos).into_iter().enumerate() {
            self.check_jump(goto.guard, self.tree.labels[goto.label].guard, goto.span);
            if self.function.enclosed_labels.get(&goto.label).is_some_and(|inside| !inside.contains(&position)) {
                self.complain(goto.span, "this jump enters a statement expression");
            }
        }
    }

    /// C17 6.8.6.1p1: a jump may not enter the scope of a variably modified type.
    pub(super) fn check_jump(&mut self, mut from: Option<GuardId>, mut to: Option<GuardId>, span: Span) {
        while let Some(entered) = to.filter(|_| from != to).map(|id| self.tree.guards[id]) {
            if let Some(left) = from.map(|id| self.tree.guards[id]).filter(|left| left.depth > entered.depth) {
                from = left.outer;
            } else if let GuardAction::Evaluate(_) = entered.action {
                to = entered.outer;
            } else {
                let error = Diagnostic::error(span, "this jump enters the scope of a variable-length array");
                self.report(error.with_note(entered.span, "it is declared here"));
                return;
            }
        }
    }
}
