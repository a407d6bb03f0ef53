//! Function definitions: the body is parsed into a tree, which is then checked for warnings and lowered.

use std::ops::Range;

use lathe_preprocessor::{Edition, Keyword, Punctuator};
use lathe_source::{Name, Span};
use rustc_hash::FxHashMap;

use super::jumps::{Goto, Switch};
use super::recovery::{starts_line, starts_statement};
use super::{Declarator, Parsed, Parser, Specifiers, Storage};
use crate::attributes::Flag;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage};
use crate::index::List;
use crate::tree::{Function, GuardId, LabelId, Statement, StatementKind};
use crate::types::{Prototype, Signature, Type};
use crate::warn::Finished;
use crate::{Aliasing, Options, SignedOverflow, lower};

/// The function whose body is being parsed.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub global: GlobalId,
    pub result: Type,
    pub variadic: bool,
}

#[derive(Default)]
pub(crate) struct FunctionState {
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
        let definition =
            Definition { global, result: signature.result, variadic: signature.prototype == Prototype::Variadic };
        let body = self.scoped(|this| {
            this.declare_parameters(global, signature);
            this.function.definition = Some(definition);
            this.function_body()
        });
        self.finish_labels(global);
        self.function = FunctionState::default();
        let body = body?;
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
        activity.go_on("lower");
        self.lower_function(definition, span, body);
        Ok(())
    }

    /// Brings the parameters into the body's scope, with the types that an old-style definition goes on to give them.
    fn declare_parameters(&mut self, global: GlobalId, signature: Signature) {
        for position in 0..self.parameter_list.bindings.len() {
            let binding = self.parameter_list.bindings[position];
            self.scopes.bind(binding.name, binding.meaning, binding.span);
        }
        self.pending_sizes = self.parameter_list.sizes;
        if self.parameter_list.is_identifier_list && self.old_style_parameters(global).is_err() {
            while !self.at(Punctuator::LeftBrace) && !self.token.is_end() {
                self.advance();
            }
        } else if signature.prototype == Prototype::Missing {
            let passed = Vec::from_iter(self.parameter_list.parameters.iter().map(|it| it.passed_as));
            let declared = self.types.as_function(self.globals[global].ty);
            if declared.is_some_and(|declared| declared.prototype == Prototype::Missing) {
                self.globals[global].implied_prototype =
                    Some(self.types.function(signature.result, &passed, Prototype::Fixed));
            }
        }
    }

    fn lower_function(
        &mut self,
        Definition { global, result, variadic }: Definition,
        span: Span,
        body: List<Statement>,
    ) {
        let is_main = result == Type::INT && self.source.names.bytes(self.globals[global].name) == b"main";
        let parameters = &self.parameter_list.parameters;
        let function = Function { global, span, result, parameters, variadic, body, is_main };
        let options = self.options_for(global);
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
}
