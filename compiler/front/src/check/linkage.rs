//! Names with linkage (C17 6.2.2): every declaration of one is merged into a single [`Global`].

use lathe_preprocessor::Edition;
use lathe_source::{Name, Span};
use smallvec::SmallVec;

use crate::attributes::Flag;
use crate::builtins::{self, Builtin, LibraryFunction};
use crate::globals::{Global, GlobalId, GlobalKind, Linkage, State};
use crate::parse::{Declarator, Parsed, Parser, Specifiers, Storage};
use crate::scopes::Meaning;
use crate::types::{Prototype, Qualifiers, Type};

impl Parser<'_> {
    /// Declares a function, or an object that is at file scope or `extern`.
    pub(crate) fn declare_linked(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<GlobalId> {
        let Declarator { name, ty, span, .. } = *declarator;
        let is_function = self.types.is_function(ty);
        if is_function && specifiers.storage == Some(Storage::Auto) && !self.scopes.at_file_scope() {
            return self.unsupported(span, "a nested function");
        }
        if is_function
            && (specifiers.thread_local || matches!(specifiers.storage, Some(Storage::Auto | Storage::Register)))
        {
            return self.error(specifiers.span, "a function can only be 'static' or 'extern'");
        }
        if specifiers.storage == Some(Storage::Static) && !self.scopes.at_file_scope() {
            return self.error(specifiers.span, "a function declared in a block cannot be 'static'");
        }
        if specifiers.inline && is_function && self.source.names.bytes(name) == b"main" {
            self.violation("main", span, "'main' cannot be 'inline'");
        }
        let id = match self.scopes.records.get(name).linked.filter(|_| !builtins::is_reserved(self.text(name))) {
            Some(id) => self.redeclare(id, specifiers, declarator).map(|()| id)?,
            None => {
                let linkage =
                    if specifiers.storage == Some(Storage::Static) { Linkage::Internal } else { Linkage::External };
                let id = self.add_linked(name, ty, span, linkage);
                self.globals[id].thread_local = specifiers.thread_local;
                id
            }
        };
        self.bind_linked(id, ty, span)?;
        let (visibility, gnu_inline) = (self.pragma_visibility(), self.follows_gnu_inline(id, declarator));
        let global = &mut self.globals[id];
        global.attributes.merge(&declarator.attributes);
        global.attributes.visibility = global.attributes.visibility.or(visibility);
        global.assembly_name = declarator.assembly_name.or(global.assembly_name);
        if is_function && self.scopes.at_file_scope() {
            let (inline, is_extern) = (&mut global.inline, specifiers.storage == Some(Storage::Extern));
            inline.inline |= specifiers.inline;
            inline.inline_without_extern |= specifiers.inline && !is_extern;
            inline.extern_or_not_inline |= is_extern || !specifiers.inline;
            inline.definition_is_inline_only &=
                if gnu_inline { !inline.inline_without_extern } else { !inline.extern_or_not_inline };
        }
        Ok(id)
    }

    fn follows_gnu_inline(&self, id: GlobalId, declarator: &Declarator) -> bool {
        let asked = declarator.attributes.has(Flag::GnuInline) || self.globals[id].attributes.has(Flag::GnuInline);
        asked || self.options.gnu89_inline || self.edition == Edition::C89
    }

    fn add_linked(&mut self, name: Name, ty: Type, span: Span, linkage: Linkage) -> GlobalId {
        let kind = if self.types.is_function(ty) { GlobalKind::Function } else { GlobalKind::Object };
        let mut global = Global::new(name, kind, ty, span, linkage);
        if self.is_weak_by_pragma(name) {
            global.attributes.set(Flag::Weak);
        }
        if kind == GlobalKind::Function && linkage == Linkage::External {
            if builtins::returns_twice(self.text(name)) {
                global.attributes.set(Flag::ReturnsTwice);
            }
            // The name stands for the operation only if it is declared as the library declares it.
            if let Some(operation) = builtins::library_operation(self.text(name))
                && (self.options.builtins || self.text(name) == "alloca")
                && let Some(function) = builtins::library_function(self.text(name))
                && self.library_type(&function) == ty
            {
                global.builtin = Some(Builtin::Library(operation));
            }
        }
        let id = self.globals.add(global);
        self.scopes.records.get_mut(name).linked = Some(id);
        id
    }

    fn redeclare(&mut self, id: GlobalId, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<()> {
        let Declarator { name, ty, span, .. } = *declarator;
        let Global { ty: earlier_type, span: earlier, linkage, thread_local, implicit, .. } = self.globals[id];
        let is_function = self.types.is_function(ty);
        // An implicit declaration was only a guess, and a `void` result cannot have been used.
        let returns_nothing = self.types.as_function(ty).is_some_and(|signature| signature.result == Type::VOID);
        let was_guessed =
            implicit && (returns_nothing || (is_function && builtins::library_function(self.text(name)).is_some()));
        if let Some(implied) = self.globals[id].implied_prototype
            && !self.types.compatible(implied, ty)
        {
            return self.conflicting_types(name, (ty, span), (implied, earlier));
        }
        if self.types.identically_qualified(earlier_type, ty) {
            self.globals[id].ty = self.types.composite(earlier_type, ty);
        } else if was_guessed {
            (self.globals[id].ty, self.globals[id].builtin) = (ty, None);
        } else {
            return self.conflicting_types(name, (ty, span), (earlier_type, earlier));
        }
        match (specifiers.storage, linkage) {
            (Some(Storage::Static), Linkage::External)
                if implicit || self.globals[id].inline.definition_is_inline_only =>
            {
                (self.globals[id].linkage, self.globals[id].builtin) = (Linkage::Internal, None);
            }
            (Some(Storage::Static), Linkage::External) => {
                return self.conflict("a 'static' declaration follows an external one of", name, span, earlier);
            }
            (None, Linkage::Internal) if !is_function => {
                return self.conflict("an external declaration follows a 'static' one of", name, span, earlier);
            }
            _ if thread_local != specifiers.thread_local => {
                return self.conflict("all declarations or none must be thread-local, for", name, span, earlier);
            }
            _ => {}
        }
        self.globals[id].implicit = false;
        Ok(())
    }

    /// C17 6.2.7p4: the name's type here is the composite of this declaration's and the visible one's.
    fn bind_linked(&mut self, id: GlobalId, mut ty: Type, span: Span) -> Parsed<()> {
        let name = self.globals[id].name;
        if let Some(Meaning::Global { id: visible, ty: known }) = self.scopes.meaning(name)
            && visible == id
        {
            if self.types.compatible(known, ty) {
                ty = self.types.composite(known, ty);
            }
            if let Some(binding) = self.scopes.declared_here(name) {
                self.scopes.bindings[binding].meaning = Meaning::Global { id, ty };
                return Ok(());
            }
        }
        self.declare_new(name, Meaning::Global { id, ty }, span)
    }

    /// Declares the function whose body follows, which has `parameters` parameters.
    pub(crate) fn declare_definition(
        &mut self,
        specifiers: &Specifiers,
        mut declarator: Declarator,
        parameters: usize,
    ) -> Parsed<GlobalId> {
        let Declarator { name, span, .. } = declarator;
        let earlier = self.scopes.records.get(name).linked;
        // An old-style definition takes on an earlier prototype; its parameters are checked against that later.
        if let Some(own) = self.types.as_function(declarator.ty).filter(|own| own.prototype == Prototype::Missing)
            && let Some(id) = earlier
            && let Some(known) = self.types.as_function(self.globals[id].ty)
            && known.prototype != Prototype::Missing
            && !self.globals[id].implicit
        {
            if known.parameters.count() != parameters || !self.types.compatible(known.result, own.result) {
                return self.conflicting_types(
                    name,
                    (declarator.ty, span),
                    (self.globals[id].ty, self.globals[id].span),
                );
            }
            declarator.ty = self.globals[id].ty;
        }
        if let Some(id) = earlier.filter(|&id| self.globals[id].state == State::Defined) {
            if !self.globals[id].inline.definition_is_inline_only || !self.follows_gnu_inline(id, &declarator) {
                return self.conflict("redefinition of", name, span, self.globals[id].span);
            }
            // GNU C lets the real definition follow an `extern inline` one. From here on the name means the new one.
            self.scopes.records.get_mut(name).linked = None;
            self.scopes.bind(name, Meaning::Erroneous, span);
        }
        let id = self.declare_linked(specifiers, &declarator)?;
        let gnu_inline = self.follows_gnu_inline(id, &declarator);
        let global = &mut self.globals[id];
        let inline_only = match gnu_inline {
            true => specifiers.inline && !global.inline.inline_without_extern,
            false => !global.inline.extern_or_not_inline,
        };
        global.inline.definition_is_inline_only = inline_only && global.linkage == Linkage::External;
        (global.state, global.span) = (State::Defined, span);
        Ok(id)
    }

    /// C89 3.3.2.2: calling an undeclared name declares `int name()`. gcc uses a library function's real type.
    pub(crate) fn declare_implicitly(&mut self, name: Name, span: Span) -> GlobalId {
        if let Some(id) =
            self.scopes.records.get(name).linked.filter(|&id| self.globals[id].kind == GlobalKind::Function)
        {
            return id;
        }
        if self.edition > Edition::C89 {
            self.report_implicit_declaration(name, span);
        }
        let ty = match builtins::library_function(self.text(name)).filter(|_| self.options.builtins) {
            Some(function) => self.library_type(&function),
            None => self.types.function(Type::INT, &[], Prototype::Missing),
        };
        let id = self.add_linked(name, ty, span, Linkage::External);
        self.globals[id].implicit = true;
        id
    }

    /// The global for a built-in's name, made at its first use. One that is no function has the type `void`.
    pub(crate) fn builtin_named(&mut self, name: Name, span: Span) -> Option<GlobalId> {
        if !builtins::is_reserved(self.text(name)) {
            return None;
        }
        if let Some(id) = self.scopes.records.get(name).linked {
            return Some(id);
        }
        let mut global = Global::new(name, GlobalKind::Function, Type::VOID, span, Linkage::External);
        global.builtin = builtins::operation(self.text(name));
        if global.builtin.is_none() {
            let plain = builtins::library_name(self.text(name))?.to_string();
            let function = builtins::library_function(&plain)?;
            global.ty = self.library_type(&function);
            global.builtin = builtins::library_operation(&plain).map(Builtin::Library);
            global.assembly_name = Some(self.source.names.intern(plain));
            if function.letters.starts_with('!') {
                global.attributes.set(Flag::NoReturn);
            }
        }
        let id = self.globals.add(global);
        self.scopes.records.get_mut(name).linked = Some(id);
        Some(id)
    }

    fn library_type(&mut self, function: &LibraryFunction) -> Type {
        let real = Type::real(function.real);
        let letters = function.letters.trim_end_matches('.');
        let types: SmallVec<[Type; 8]> = letters.chars().map(|letter| self.type_of_letter(letter, real)).collect();
        let prototype = if letters == function.letters { Prototype::Fixed } else { Prototype::Variadic };
        self.types.function(types[0], &types[1..], prototype)
    }

    /// See [`LibraryFunction`].
    fn type_of_letter(&mut self, letter: char, real: Type) -> Type {
        match letter {
            'i' => Type::INT,
            'l' => Type::LONG,
            'q' => Type::LONG_LONG,
            'z' => Type::SIZE,
            'e' => Type::LONG_DOUBLE,
            'r' => real,
            'c' => self.types.complex_of(real),
            'a' => self.va_list_pointer,
            'p' => Type::VOID_POINTER,
            'P' => self.types.pointer_to(Type::VOID.with(Qualifiers::CONST)),
            's' => self.types.pointer_to(self.char_type),
            'S' => self.types.pointer_to(self.char_type.with(Qualifiers::CONST)),
            'I' => self.types.pointer_to(Type::INT),
            'R' => self.types.pointer_to(real),
            _ => Type::VOID,
        }
    }
}
