//! Declarations: of typedefs, of variables in a block, and of objects with static storage.

use lathe_preprocessor::{Edition, Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::declarators::Naming;
use super::specifiers::TypeSource;
use super::{Declarator, Evaluation, Parsed, Parser, Specifiers, Stop, Storage};
use crate::attributes::Attributes;
use crate::check::Destination;
use crate::globals::{Global, GlobalId, GlobalKind, Linkage, State};
use crate::scopes::Meaning;
use crate::tree::{
    ExpressionId, ExpressionKind, Guard, GuardAction, Initialization, InitializationAction, Local, LocalId,
    StatementKind,
};
use crate::types::Type;

/// An object that is being declared.
struct Declared<'a> {
    specifiers: &'a Specifiers,
    declarator: &'a Declarator,
    /// The initialiser, if it had to be read first.
    value: Option<ExpressionId>,
}

impl Parser<'_> {
    /// declaration: specifiers (declarator (`=` initializer)?),* `;` | function-definition
    ///
    /// The `leading` attributes are already read.
    pub(super) fn declaration(&mut self, leading: Attributes) -> Parsed<()> {
        let mut specifiers = self.specifiers()?;
        specifiers.attributes.merge(&leading);
        self.declarators(&specifiers)
    }

    /// What follows the specifiers of a declaration.
    pub(super) fn declarators(&mut self, specifiers: &Specifiers) -> Parsed<()> {
        if specifiers.unterminated || self.accept(Punctuator::Semicolon) {
            self.check_empty_declaration(specifiers);
            self.compute_sizes();
            return Ok(());
        }
        if specifiers.source == TypeSource::Inferred {
            return self.inferred_declaration(*specifiers);
        }
        let mut declarator = self.declarator(specifiers, Naming::Required)?;
        self.check_implicit_int(specifiers, &declarator);
        if declarator.has_parameters && self.at_function_body(declarator.ty) {
            return self.function_definition(specifiers, declarator);
        }
        loop {
            if declarator.has_parameters && self.parameter_list.is_identifier_list {
                self.violation(
                    "parameter-names",
                    declarator.span,
                    "only a definition can list parameters without types",
                );
            }
            self.declare(specifiers, &declarator, None).inspect_err(|_| self.excuse(declarator.name))?;
            if !self.accept(Punctuator::Comma) {
                return self.expect(Punctuator::Semicolon);
            }
            declarator = self.declarator(specifiers, Naming::Required)?;
        }
    }

    #[inline]
    pub(super) fn check_implicit_int(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        if specifiers.source == TypeSource::Implied && self.edition > Edition::C89 && self.errors == 0 {
            let message = format!("the type of '{}' defaults to 'int'", self.text(declarator.name));
            self.violation("implicit-int", declarator.span, message);
        }
    }

    /// C17 6.7p2: a declaration without a declarator must declare a tag or enumerators.
    fn check_empty_declaration(&mut self, specifiers: &Specifiers) {
        let is_unnamed = self.types.is_untagged_record(specifiers.ty);
        let only_attributes = specifiers.source == TypeSource::Implied && !specifiers.has_storage_class();
        if specifiers.inline
            || specifiers.noreturn
            || specifiers.is_constexpr()
            || specifiers.source == TypeSource::Inferred
        {
            self.complain(specifiers.span, "these specifiers need a name to declare");
        } else if (!specifiers.has_tag || is_unnamed) && !only_attributes && self.errors == 0 {
            self.violation("empty-declaration", specifiers.span, "this declaration declares nothing");
        }
    }

    /// `__auto_type` name `=` assignment-expression `;`
    fn inferred_declaration(&mut self, specifiers: Specifiers) -> Parsed<()> {
        let mut declarator = self.declarator(&specifiers, Naming::Required)?;
        if declarator.ty != specifiers.ty || !self.accept(Punctuator::Assign) {
            return self
                .error(declarator.span, "a variable whose type is inferred needs a plain name and an initialiser");
        }
        let is_static =
            self.scopes.at_file_scope() || specifiers.storage == Some(Storage::Static) || specifiers.is_constexpr();
        let evaluation = if is_static { Evaluation::AtCompileTime } else { Evaluation::AtRunTime };
        let value = self.evaluated(evaluation, |this| this.assignment_expression().and_then(|value| this.value(value)));
        let value = value.inspect_err(|_| self.excuse(declarator.name))?;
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
        self.since(Edition::C11, span, "'_Static_assert'");
        if self.at(Punctuator::RightParen) {
            self.since(Edition::C23, span, "a static assertion without a message");
        }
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
        self.check_specifiers(specifiers, declarator);
        let declared = Declared { specifiers, declarator, value };
        if specifiers.is_constexpr() {
            return self.declare_constexpr(declared);
        }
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
            _ if at_file_scope => return self.declare_file_object(declared),
            Some(Storage::Extern) => drop(self.declare_linked(specifiers, declarator)?),
            Some(Storage::Static) => return self.declare_static_local(declared),
            _ => return self.declare_automatic(declared),
        }
        if value.is_some() || self.at(Punctuator::Assign) {
            return self.error(declarator.span, format!("'{}' cannot have an initialiser", self.text(declarator.name)));
        }
        Ok(())
    }

    /// The constraints on specifiers that depend on what is declared.
    #[inline]
    pub(super) fn check_specifiers(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let span = declarator.span;
        match specifiers.storage {
            Some(Storage::Typedef) => self.forbid_alignas(specifiers, span, "a typedef"),
            _ if self.types.is_function(declarator.ty) => return self.forbid_alignas(specifiers, span, "a function"),
            Some(Storage::Register) => self.forbid_alignas(specifiers, span, "a 'register' variable"),
            _ => {}
        }
        if specifiers.thread_local && specifiers.storage == Some(Storage::Typedef) {
            self.complain(span, "a typedef cannot be thread-local");
        }
        self.check_non_function(specifiers, declarator);
    }

    #[cold]
    fn declare_constexpr(&mut self, Declared { specifiers, declarator, value }: Declared) -> Parsed<()> {
        let Declarator { name, ty, span, .. } = *declarator;
        if specifiers.thread_local || matches!(specifiers.storage, Some(Storage::Typedef | Storage::Extern)) {
            return self.error(specifiers.span, "'constexpr' cannot be used with this storage class");
        }
        let declarator = Declarator { ty: self.constexpr_type(ty, span)?, ..*declarator };
        if value.is_none() && !self.at(Punctuator::Assign) {
            return self.error(span, format!("'{}' is 'constexpr' and needs an initialiser", self.text(name)));
        }
        let specifiers = Specifiers { storage: Some(Storage::Static), ..*specifiers };
        let declared = Declared { specifiers: &specifiers, declarator: &declarator, value };
        if self.scopes.at_file_scope() {
            self.declare_file_object(declared)
        } else {
            self.declare_static_local(declared)
        }
    }

    /// Declares a name without linkage, which its scope may declare only once.
    #[inline]
    pub(crate) fn declare_new(&mut self, name: Name, meaning: Meaning, span: Span) -> Parsed<()> {
        if let Some(earlier) = self.scopes.declared_here(name).map(|id| self.scopes.bindings[id])
            && !matches!(earlier.meaning, Meaning::Erroneous)
        {
            // A misspelt keyword, as in `retrun x;`, reads as a declaration.
            if matches!(meaning, Meaning::Local(local) if self.is_erroneous(self.tree.locals[local].ty)) {
                return Ok(());
            }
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
                // C17 6.7p3: the type must be the same, which is more than compatible.
                let old = self.scopes.typedef(name).unwrap_or(ty);
                let same = self.types.identically_qualified(old, ty)
                    && !self.types.is_variably_modified(ty)
                    && self.types.is_complete(old) == self.types.is_complete(ty);
                if !same {
                    return self.conflicting_types(name, (ty, span), (old, earlier.span));
                }
                self.since(Edition::C11, span, "a repeated typedef");
                let most_aligned = if self.types.align(old) > self.types.align(ty) { old } else { ty };
                self.scopes.bind(name, Meaning::Typedef(most_aligned), span);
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
    pub(crate) fn keep_stack(&mut self) {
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
        // A tag whose definition had a mistake stays incomplete.
        if self.errors > 0 && self.types.has_definition(ty) {
            return Err(Stop);
        }
        let error =
            Diagnostic::error(span, format!("'{}' has the incomplete type '{}'", self.text(name), self.spell(ty)));
        Err(self.report(self.with_similar_tag(error, ty)))
    }

    fn declare_automatic(&mut self, Declared { specifiers, declarator, value }: Declared) -> Parsed<()> {
        let Declarator { name, ty, span, .. } = *declarator;
        if specifiers.thread_local {
            return self.error(span, "a thread-local variable in a function must be 'static' or 'extern'");
        }
        let initialized = value.is_some() || self.accept(Punctuator::Assign);
        self.check_object_type(declarator, initialized)?;
        let align = declarator.attributes.alignment().unwrap_or(0);
        if self.types.size_variable(ty).is_some() {
            if initialized && !(self.at(Punctuator::LeftBrace) && self.next.is(Punctuator::RightBrace)) {
                return self.error(span, "a variable-length array cannot have an initialiser other than '{}'");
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
            if initialized {
                self.zero_variable_array(address, ty, span)?;
            }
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

    /// The `{}` of a variable-length array.
    fn zero_variable_array(&mut self, address: ExpressionId, ty: Type, span: Span) -> Parsed<()> {
        self.since(Edition::C23, span, "an empty initialiser");
        self.open_brace()?;
        self.close_brace()?;
        let name = self.source.names.intern("__builtin_memset");
        let memset = self.builtin_named(name, span).expect("the library table has memset");
        let callee = self.node(ExpressionKind::Global(memset), self.globals[memset].ty, span);
        let mut arguments =
            [self.convert(address, Type::VOID_POINTER), self.zero(Type::INT, span), self.size_of(ty, span)];
        let call = self.call(callee, &mut arguments, span)?;
        self.add_statement(StatementKind::Expression(call), span);
        Ok(())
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

    fn declare_static_local(&mut self, Declared { specifiers, declarator, value }: Declared) -> Parsed<()> {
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
        if !self.types.innermost_element(ty).is_const() {
            self.note_static(id, span);
        }
        self.declare_new(name, Meaning::Global { id, ty }, span)?;
        if initialized {
            return self.initialize_named(id, value);
        }
        self.define_object(id, Default::default());
        Ok(())
    }

    fn declare_file_object(&mut self, Declared { specifiers, declarator, value }: Declared) -> Parsed<()> {
        let id = self.declare_linked(specifiers, declarator)?;
        let global = &mut self.globals[id];
        if value.is_none() && self.token.kind != TokenKind::Punctuator(Punctuator::Assign) {
            if specifiers.storage != Some(Storage::Extern) {
                global.state = global.state.max(State::Tentative);
            }
            if specifiers.storage == Some(Storage::Static) && !self.types.is_complete(declarator.ty) {
                self.extension(declarator.span, "a static object of incomplete type");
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
