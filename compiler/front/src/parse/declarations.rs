//! Declarations: of typedefs, of variables in a block, and of objects with static storage.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Name, Span};

use super::declarators::Naming;
use super::specifiers::TypeSource;
use super::{Declarator, Evaluation, Parsed, Parser, Specifiers, Storage};
use crate::check::Destination;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage, State};
use crate::scopes::Meaning;
use crate::tree::{
    ExpressionId, ExpressionKind, Guard, GuardAction, Initialization, InitializationAction, Local, LocalId,
    StatementKind,
};
use crate::types::Type;

impl Parser<'_> {
    /// declaration: specifiers (declarator (`=` initializer)?),* `;` | function-definition
    pub(super) fn declaration(&mut self) -> Parsed<()> {
        let specifiers = self.specifiers()?;
        if self.accept(Punctuator::Semicolon) {
            self.compute_sizes();
            return Ok(());
        }
        if specifiers.source == TypeSource::Inferred {
            return self.inferred_declaration(specifiers);
        }
        let mut declarator = self.declarator(&specifiers, Naming::Required)?;
        if specifiers.source == TypeSource::Implied && self.edition > lathe_preprocessor::Edition::C89 {
            let message = format!("the type of '{}' defaults to 'int'", self.text(declarator.name));
            self.warn("implicit-int", declarator.span, message);
        }
        if declarator.has_parameters && self.at_function_body(declarator.ty) {
            return self.function_definition(&specifiers, declarator);
        }
        loop {
            self.declare(&specifiers, &declarator, None)
                .inspect_err(|_| self.excuse(declarator.name, declarator.span))?;
            if !self.accept(Punctuator::Comma) {
                return self.expect(Punctuator::Semicolon);
            }
            declarator = self.declarator(&specifiers, Naming::Required)?;
        }
    }

    /// Keeps the uses of a name whose declaration failed from being reported too.
    pub(super) fn excuse(&mut self, name: Name, span: Span) {
        if self.scopes.declared_here(name).is_none() {
            self.scopes.bind(name, Meaning::Erroneous, span);
        }
    }

    /// `__auto_type` name `=` assignment-expression `;`
    fn inferred_declaration(&mut self, specifiers: Specifiers) -> Parsed<()> {
        let mut declarator = self.declarator(&specifiers, Naming::Required)?;
        if declarator.ty != specifiers.ty || !self.accept(Punctuator::Assign) {
            return self
                .error(declarator.span, "a variable whose type is inferred needs a plain name and an initialiser");
        }
        let is_static = self.scopes.at_file_scope() || specifiers.storage == Some(Storage::Static);
        let evaluation = if is_static { Evaluation::AtCompileTime } else { Evaluation::AtRunTime };
        let value =
            self.evaluated(evaluation, |this| this.assignment_expression().and_then(|value| this.value(value)))?;
        declarator.ty = self.type_of(value).with(specifiers.ty.qualifiers());
        let storage = specifiers.storage.filter(|&storage| storage != Storage::Auto);
        self.declare(&Specifiers { storage, ..specifiers }, &declarator, Some(value))?;
        self.expect(Punctuator::Semicolon)
    }

    /// static-assertion: `_Static_assert` `(` constant-expression (`,` string)? `)` `;`
    pub(super) fn static_assertion(&mut self) -> Parsed<()> {
        let span = self.advance();
        self.expect(Punctuator::LeftParen)?;
        let value = self.constant_expression("a static assertion")?;
        let reason = if self.accept(Punctuator::Comma) { format!(": {}", self.string_text()?) } else { String::new() };
        self.expect(Punctuator::RightParen)?;
        if value == 0 {
            self.complain(span, format!("static assertion failed{reason}"));
        }
        self.expect(Punctuator::Semicolon)
    }

    /// Declares one name and parses its initialiser, unless that is already read and given as `value`.
    fn declare(&mut self, specifiers: &Specifiers, declarator: &Declarator, value: Option<ExpressionId>) -> Parsed<()> {
        self.watch_declaration(specifiers, declarator);
        let at_file_scope = self.scopes.at_file_scope();
        if self.types.is_variably_modified(declarator.ty) {
            let linked = specifiers.storage == Some(Storage::Extern) || self.types.is_function(declarator.ty);
            if at_file_scope || (linked && specifiers.storage != Some(Storage::Typedef)) {
                let message = format!("the size in the type of '{}' must be constant here", self.text(declarator.name));
                return self.error(declarator.span, message);
            }
            self.add_guard(GuardAction::ForbidEntry, declarator.span);
        }
        // A structure's members can bring sizes too, though its own type is not variably modified.
        self.compute_sizes();
        match specifiers.storage {
            Some(Storage::Typedef) => self.declare_typedef(declarator)?,
            _ if self.types.is_function(declarator.ty) => drop(self.declare_linked(specifiers, declarator)?),
            Some(Storage::Register) if at_file_scope && declarator.assembly_name.is_some() => {
                return self.unsupported(declarator.span, "a global register variable");
            }
            Some(Storage::Auto | Storage::Register) if at_file_scope => {
                return self.error(specifiers.span, "'auto' and 'register' are for variables in a function");
            }
            _ if at_file_scope => return self.declare_file_object(specifiers, declarator, value),
            Some(Storage::Extern) => drop(self.declare_linked(specifiers, declarator)?),
            Some(Storage::Static) => return self.declare_static_local(specifiers, declarator, value),
            _ => return self.declare_automatic(specifiers, declarator, value),
        }
        if value.is_some() || self.at(Punctuator::Assign) {
            return self.error(declarator.span, format!("'{}' cannot have an initialiser", self.text(declarator.name)));
        }
        Ok(())
    }

    /// Declares a name without linkage, which its scope may declare only once.
    #[inline]
    pub fn declare_new(&mut self, name: Name, meaning: Meaning, span: Span) -> Parsed<()> {
        if let Some(earlier) = self.scopes.declared_here(name).map(|id| self.scopes.bindings[id])
            && !matches!(earlier.meaning, Meaning::Erroneous)
        {
            return self.conflict("redeclaration of", name, span, earlier.span);
        }
        self.scopes.bind(name, meaning, span);
        Ok(())
    }

    fn declare_typedef(&mut self, declarator: &Declarator) -> Parsed<()> {
        let Declarator { name, span, .. } = *declarator;
        let ty = self.attributed_type(declarator.ty, &declarator.attributes);
        match self.scopes.declared_here(name).map(|id| self.scopes.bindings[id]) {
            Some(earlier) if self.scopes.typedef(name).is_some() => {
                if !matches!(earlier.meaning, Meaning::Typedef(old) if self.types.identically_qualified(old, ty)) {
                    return self.conflict("conflicting types for", name, span, earlier.span);
                }
                self.scopes.bind(name, Meaning::Typedef(ty), span);
                Ok(())
            }
            _ => self.declare_new(name, Meaning::Typedef(ty), span),
        }
    }

    /// Emits the computation of the array sizes in the declaration so far.
    fn compute_sizes(&mut self) {
        if let Some(sizes) = self.pending_sizes.take() {
            self.add_statement(StatementKind::Expression(sizes), self.tree[sizes].span);
        }
    }

    fn add_guard(&mut self, action: GuardAction, span: Span) {
        let outer = self.function.guard;
        let guard = self.tree.guards.push(Guard { action, outer, depth: self.tree.guard_depth(outer) + 1, span });
        self.function.guard = Some(guard);
        self.add_statement(StatementKind::Guard(guard), span);
    }

    /// What `alloca` gives lasts until the function returns, so as in gcc the arrays in scope are kept as long.
    pub fn keep_stack(&mut self) {
        let mut next = self.function.guard;
        while let Some(id) = next {
            let guard = &mut self.tree.guards[id];
            if let GuardAction::RestoreStack(_) = guard.action {
                guard.action = GuardAction::ForbidEntry;
            }
            next = guard.outer;
        }
    }

    /// An object's type must be complete, unless it is an array whose initialiser will give its length.
    fn check_object_type(&mut self, declarator: &Declarator, initialized: bool) -> Parsed<()> {
        if self.types.is_complete(declarator.ty) || (initialized && self.types.as_array(declarator.ty).is_some()) {
            return Ok(());
        }
        self.incomplete_object(declarator.name, declarator.ty, declarator.span)
    }

    pub(super) fn incomplete_object(&mut self, name: Name, ty: Type, span: Span) -> Parsed<()> {
        self.error(span, format!("'{}' has the incomplete type '{}'", self.text(name), self.spell(ty)))
    }

    fn declare_automatic(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        value: Option<ExpressionId>,
    ) -> Parsed<()> {
        let Declarator { name, ty, span, .. } = *declarator;
        if specifiers.thread_local {
            return self.error(span, "a thread-local variable in a function must be 'static' or 'extern'");
        }
        let initialized = value.is_some() || self.accept(Punctuator::Assign);
        self.check_object_type(declarator, initialized)?;
        let align = declarator.attributes.alignment().unwrap_or(0);
        if self.types.size_variable(ty).is_some() {
            if initialized {
                return self.error(span, "a variable-length array cannot have an initialiser");
            }
            let pointer = self.tree.locals.push(Local::new(name, self.types.pointer_to(ty), span));
            self.annotations.note_local(pointer, &declarator.attributes);
            self.declare_new(name, Meaning::VariableArray(pointer), span)?;
            let saved = self.temporary(Type::VOID_POINTER, span);
            self.add_guard(GuardAction::RestoreStack(saved), span);
            self.add_statement(
                StatementKind::Allocate { pointer, align: align.max(self.types.align(ty)).max(16) },
                span,
            );
            let address = self.local(pointer, span);
            return self.guard_with_cleanup(declarator, |_| address);
        }
        let is_register = specifiers.storage == Some(Storage::Register);
        let register = declarator.assembly_name.filter(|_| is_register);
        let local = self.tree.locals.push(Local { align, is_register, register, ..Local::new(name, ty, span) });
        self.annotations.note_local(local, &declarator.attributes);
        self.declare_new(name, Meaning::Local(local), span)?;
        if initialized {
            self.initialize_automatic(local, value)?;
        }
        self.guard_with_cleanup(declarator, |this| {
            let variable = this.local(local, span);
            this.address(variable, this.tree[variable].ty, span)
        })
    }

    fn initialize_automatic(&mut self, local: LocalId, value: Option<ExpressionId>) -> Parsed<()> {
        let Local { ty, span, .. } = self.tree.locals[local];
        let initializer = if value.is_none() && (self.at(Punctuator::LeftBrace) || self.types.as_array(ty).is_some()) {
            self.automatic_initializer(local)?
        } else {
            let value = value.map_or_else(|| self.assignment_expression(), Ok)?;
            let value = self.assignable(value, ty, Destination::Initialization)?;
            if ty.is_const() && !ty.is_volatile() && self.is_number(value) {
                self.tree.locals[local].constant = Some(value);
            }
            let action = InitializationAction::Store { value, ty, bits: None };
            self.tree.initializations.add(&[Initialization { offset: 0, action }])
        };
        self.add_statement(StatementKind::Initialize { local, initializer }, span);
        Ok(())
    }

    #[inline]
    fn guard_with_cleanup(
        &mut self,
        declarator: &Declarator,
        address: impl FnOnce(&mut Self) -> ExpressionId,
    ) -> Parsed<()> {
        let Some(cleanup) = declarator.attributes.cleanup else { return Ok(()) };
        let function = self.node(ExpressionKind::Global(cleanup), self.globals[cleanup].ty, declarator.span);
        let address = address(self);
        let call = self.call(function, &mut [address], declarator.span)?;
        self.add_guard(GuardAction::Evaluate(call), declarator.span);
        Ok(())
    }

    fn declare_static_local(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        value: Option<ExpressionId>,
    ) -> Parsed<()> {
        let Declarator { name, ty, span, attributes, assembly_name, .. } = *declarator;
        if self.types.size_variable(ty).is_some() {
            return self.error(span, format!("the size of the static variable '{}' must be constant", self.text(name)));
        }
        let initialized = value.is_some() || self.accept(Punctuator::Assign);
        self.check_object_type(declarator, initialized)?;
        let mut global = Global::new(name, GlobalKind::StaticLocal, ty, span, Linkage::Internal);
        global.state = State::Defined;
        global.thread_local = specifiers.thread_local;
        global.attributes = attributes;
        global.assembly_name = assembly_name;
        let id = self.globals.add(global);
        self.declare_new(name, Meaning::Global { id, ty }, span)?;
        if initialized {
            return self.initialize_named(id, value);
        }
        self.define_object(id, Default::default());
        Ok(())
    }

    fn declare_file_object(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        value: Option<ExpressionId>,
    ) -> Parsed<()> {
        let id = self.declare_linked(specifiers, declarator)?;
        let global = &mut self.globals[id];
        if value.is_none() && self.token.kind != TokenKind::Punctuator(Punctuator::Assign) {
            if specifiers.storage != Some(Storage::Extern) {
                global.state = global.state.max(State::Tentative);
            }
            return Ok(());
        }
        let (state, earlier) = (global.state, global.span);
        if state == State::Defined {
            return self.conflict("redefinition of", declarator.name, declarator.span, earlier);
        }
        (global.state, global.span) = (State::Defined, declarator.span);
        self.accept(Punctuator::Assign);
        self.check_object_type(declarator, true)?;
        self.initialize_named(id, value)
    }

    /// Defines a static object, and tells its scope the length that the initialiser may have given it.
    fn initialize_named(&mut self, id: GlobalId, value: Option<ExpressionId>) -> Parsed<()> {
        self.static_initializer(id, value)?;
        if let Some(binding) = self.scopes.declared_here(self.globals[id].name) {
            self.scopes.bindings[binding].meaning = Meaning::Global { id, ty: self.globals[id].ty };
        }
        Ok(())
    }

    /// Whether a declaration starts here, in a block.
    #[inline]
    pub(super) fn at_declaration(&mut self) -> bool {
        while self.accept_keyword(Keyword::Extension) {
            self.in_extension = true;
        }
        match self.token.kind {
            TokenKind::Identifier if self.next.is(Punctuator::Colon) => false,
            _ => self.starts_specifiers(self.token) || self.at_unknown_type() || self.at_attribute(),
        }
    }
}
