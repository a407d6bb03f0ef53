//! Structure, union and enumeration specifiers.

use lathe_preprocessor::{Keyword, Punctuator};
use lathe_source::{Name, Span};

use super::declarators::Naming;
use super::{Parsed, Parser, Specifiers};
use crate::attributes::{Attributes, Flag, Mode};
use crate::scopes::Meaning;
use crate::types::{DeclaredMember, IntegerKind, LARGEST_SIZE, RecordId, RecordKind, RecordRules, Type, TypeKind};

/// The keyword before a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TagKind {
    Record(RecordKind),
    Enum,
}

impl Parser<'_> {
    /// The name after `struct`, `union` or `enum`, if there is one.
    fn tag_name(&mut self, attributes: &mut Attributes) -> Parsed<Option<Name>> {
        self.advance();
        self.attributes(attributes)?;
        if self.at(Punctuator::LeftBrace) || self.at(Punctuator::Colon) {
            Ok(None)
        } else {
            self.identifier().map(Some)
        }
    }

    /// Finds or declares the type that a tag names (C17 6.7.2.3).
    fn tagged_type(&mut self, kind: TagKind, tag: Option<Name>, span: Span) -> Parsed<Type> {
        let defines = self.at(Punctuator::LeftBrace);
        let declares = defines || self.at(Punctuator::Semicolon);
        let known =
            tag.and_then(|tag| if declares { self.scopes.tag_declared_here(tag) } else { self.scopes.tag(tag) });
        if let Some(known) = known
            && let Meaning::Tag(ty) = known.meaning
        {
            let found =
                self.types.as_record(ty).map_or(TagKind::Enum, |id| TagKind::Record(self.types.record(id).kind));
            if found != kind {
                return self.conflict("another kind of type already has the tag", known.name, span, known.span);
            }
            if defines && !self.types.begin_definition(ty) {
                return self.conflict("redefinition of", known.name, span, known.span);
            }
            return Ok(ty);
        }
        let ty = match kind {
            TagKind::Record(kind) => self.types.new_record(kind, tag),
            TagKind::Enum => self.types.new_enumeration(tag),
        };
        if defines {
            self.types.begin_definition(ty);
        }
        if let Some(tag) = tag {
            self.scopes.bind(tag, Meaning::Tag(ty), span);
        }
        Ok(ty)
    }

    /// record-specifier: (`struct` | `union`) attributes? tag? (`{` member-declaration* `}` attributes?)?
    pub(super) fn record_specifier(&mut self, kind: RecordKind) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let tag = self.tag_name(&mut attributes)?;
        let span = self.previous.span;
        let ty = self.tagged_type(TagKind::Record(kind), tag, span)?;
        let Some(record) = self.types.as_record(ty).filter(|_| self.at(Punctuator::LeftBrace)) else { return Ok(ty) };
        self.open_brace()?;
        let mut members = Vec::new();
        while !self.at(Punctuator::RightBrace) && !self.token.is_end() {
            self.recovering(|this| this.member_declaration(&mut members));
        }
        let pack = self.pragmas.pack;
        self.close_brace()?;
        self.attributes(&mut attributes)?;
        self.check_flexible_members(kind, &members);
        let rules = RecordRules {
            packed: attributes.has(Flag::Packed),
            align: attributes.alignment(),
            pack,
            may_alias: attributes.has(Flag::MayAlias),
        };
        self.complete_record(record, &members, rules, span)?;
        if attributes.has(Flag::TransparentUnion) && kind == RecordKind::Union {
            self.types.make_transparent(record);
        }
        Ok(ty)
    }

    fn complete_record(
        &mut self,
        id: RecordId,
        members: &[DeclaredMember],
        rules: RecordRules,
        span: Span,
    ) -> Parsed<()> {
        for duplicate in self.types.complete_record(id, members, rules) {
            let name = self.text(duplicate.name.unwrap_or_default());
            self.complain(duplicate.span, format!("duplicate member '{name}'"));
        }
        let record = self.types.record(id);
        if self.types.size(record.ty) > LARGEST_SIZE {
            return self.error(span, format!("'{}' is too large", self.spell(record.ty)));
        }
        let mut fields = record.members().map(|member| self.types.member(member));
        match fields.find(|member| member.bits.is_some_and(|bits| bits.unit_size > 16)) {
            Some(member) => self.unsupported(member.span, "a packed bit-field that spans 17 bytes"),
            None => Ok(()),
        }
    }

    fn check_flexible_members(&mut self, kind: RecordKind, members: &[DeclaredMember]) {
        for (position, member) in members.iter().enumerate() {
            let last = kind == RecordKind::Struct && position + 1 == members.len() && position > 0;
            if !self.types.is_complete(member.ty) && !last {
                self.complain(
                    member.span,
                    "an array without a length must be the last of a structure's several members",
                );
            }
        }
    }

    /// member-declaration: specifiers member-declarator,* `;` | static-assertion
    fn member_declaration(&mut self, members: &mut Vec<DeclaredMember>) -> Parsed<()> {
        while self.accept_keyword(Keyword::Extension) {}
        if self.accept(Punctuator::Semicolon) {
            return Ok(());
        }
        if self.at_keyword(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        if !self.starts_specifiers(self.token) && !self.at_attribute() && !self.at_unknown_type() {
            return self.expected("a member's type");
        }
        let specifiers = self.specifiers()?;
        if specifiers.storage.is_some() {
            return self.error(specifiers.span, "a member cannot have a storage class");
        }
        if self.at(Punctuator::Semicolon) || self.at(Punctuator::RightBrace) {
            // C17 6.7.2.1p13: an anonymous member is a record with no tag, defined on the spot.
            let defined_here = self.previous.is(Punctuator::RightBrace) || self.previous.is(Punctuator::RightParen);
            if defined_here && self.types.as_record(specifiers.ty).is_some_and(|id| self.types.record(id).tag.is_none())
            {
                members.push(declared_member(None, specifiers.ty, specifiers.span, &specifiers.attributes));
            }
        } else {
            members.push(self.member_declarator(&specifiers)?);
            while self.accept(Punctuator::Comma) {
                members.push(self.member_declarator(&specifiers)?);
            }
        }
        // gcc lets the last member go without its semicolon.
        if self.at(Punctuator::RightBrace) { Ok(()) } else { self.expect(Punctuator::Semicolon) }
    }

    /// member-declarator: declarator | declarator? `:` constant-expression attributes?
    fn member_declarator(&mut self, specifiers: &Specifiers) -> Parsed<DeclaredMember> {
        let naming = if self.at(Punctuator::Colon) { Naming::Forbidden } else { Naming::Required };
        let mut declarator = self.declarator(specifiers, naming)?;
        let (name, ty, span) =
            (Some(declarator.name).filter(|&name| name != Name::EMPTY), declarator.ty, declarator.span);
        if self.types.size_variable(ty).is_some() {
            return self.unsupported(span, "a variable-length array in a structure or union");
        }
        if self.types.is_variably_modified(ty) && self.scopes.at_file_scope() {
            return self.error(
                span,
                format!("the size in the type of '{}' must be constant here", self.text(declarator.name)),
            );
        }
        if !self.types.is_complete(ty) && self.types.as_array(ty).is_none() {
            let problem = if self.types.is_function(ty) { "function" } else { "incomplete" };
            let message =
                format!("member '{}' has the {problem} type '{}'", self.text(declarator.name), self.spell(ty));
            return self.error(span, message);
        }
        let width = if self.accept(Punctuator::Colon) { Some(self.bit_field_width(name, ty, span)?) } else { None };
        self.attributes(&mut declarator.attributes)?;
        Ok(DeclaredMember { width, ..declared_member(name, ty, span, &declarator.attributes) })
    }

    fn bit_field_width(&mut self, name: Option<Name>, ty: Type, span: Span) -> Parsed<u8> {
        let (width_span, width) = (self.token.span, self.constant_expression("a bit-field's width")?);
        let Some(most) = self.types.as_integer(ty).filter(|_| !ty.is_atomic()).map(|_| self.types.width(ty)) else {
            return self.error(span, format!("a bit-field cannot have the type '{}'", self.spell(ty)));
        };
        let least = i128::from(name.is_some());
        if !(least..=i128::from(most)).contains(&width) {
            let message = format!("the width of this bit-field must be from {least} to {most}, not {width}");
            return self.error(width_span, message);
        }
        Ok(width as u8)
    }

    /// enum-specifier: `enum` attributes? tag? (`:` specifiers)? (`{` enumerator,+ `,`? `}` attributes?)?
    pub(super) fn enum_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let tag = self.tag_name(&mut attributes)?;
        let span = self.previous.span;
        let mut fixed = None;
        if self.starts_specifiers(self.next) && self.accept(Punctuator::Colon) {
            let underlying = self.specifiers()?;
            let TypeKind::Integer(kind) = self.types.kind(underlying.ty) else {
                return self.error(underlying.span, "an enumeration's underlying type must be an integer type");
            };
            fixed = Some(kind);
        }
        let ty = self.tagged_type(TagKind::Enum, tag, span)?;
        fixed.into_iter().for_each(|kind| self.types.complete_enumeration(ty, kind));
        if !self.at(Punctuator::LeftBrace) {
            return Ok(ty);
        }
        let first = self.scopes.bindings.next_key();
        let range = self.enumerators(ty)?;
        self.attributes(&mut attributes)?;
        if fixed.is_some() {
            return Ok(ty);
        }
        // gcc's choice: unsigned unless a value is negative, and as wide as `int` unless packed or too narrow.
        let least_size = match attributes.mode {
            Some(Mode::Integer { size }) => u64::from(size),
            _ if attributes.has(Flag::Packed) || self.options.short_enums => 1,
            _ => 4,
        };
        let sizes = [1, 2, 4, 8].into_iter().filter(|&size| size >= least_size);
        let mut kinds = sizes.filter_map(|size| IntegerKind::of_size(size, *range.start() < 0));
        let Some(kind) = kinds.find(|kind| kind.holds(*range.start()) && kind.holds(*range.end())) else {
            return self.error(span, "no integer type holds all the values of this enumeration");
        };
        self.types.complete_enumeration(ty, kind);
        for binding in self.scopes.bindings.values_from_mut(first) {
            if let Meaning::Enumerator { ty: own @ (Type::LONG | Type::UNSIGNED_LONG | Type::UNSIGNED), .. } =
                &mut binding.meaning
            {
                *own = ty;
            }
        }
        Ok(ty)
    }

    /// Declares the constants of `enumeration`, and returns the range of their values.
    fn enumerators(&mut self, enumeration: Type) -> Parsed<std::ops::RangeInclusive<i128>> {
        self.open_brace()?;
        let (mut next, mut least, mut greatest) = (0, i128::MAX, i128::MIN);
        loop {
            let (span, name) = (self.token.span, self.identifier()?);
            self.attributes(&mut Attributes::default())?;
            let value =
                if self.accept(Punctuator::Assign) { self.constant_expression("an enumerator's value")? } else { next };
            let candidates = match self.types.is_complete(enumeration) {
                true => &[enumeration][..],
                false => &[Type::INT, Type::UNSIGNED, Type::LONG, Type::UNSIGNED_LONG],
            };
            let holds =
                |&ty: &Type| self.types.as_integer(ty).is_some_and(|kind| kind.size() <= 8 && kind.holds(value));
            let Some(ty) = candidates.iter().copied().find(holds) else {
                return self.error(span, format!("the value of '{}' does not fit its enumeration", self.text(name)));
            };
            self.watch_enumerator(enumeration, name, value);
            self.declare_new(name, Meaning::Enumerator { value: value as i64, ty }, span)?;
            (next, least, greatest) = (value + 1, least.min(value), greatest.max(value));
            if !self.accept(Punctuator::Comma) || self.at(Punctuator::RightBrace) {
                self.close_brace()?;
                return Ok(least..=greatest);
            }
        }
    }
}

fn declared_member(name: Option<Name>, ty: Type, span: Span, attributes: &Attributes) -> DeclaredMember {
    DeclaredMember { name, ty, span, width: None, align: attributes.alignment(), packed: attributes.has(Flag::Packed) }
}
