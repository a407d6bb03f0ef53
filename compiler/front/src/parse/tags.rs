//! Tags, and structure and union specifiers.

use lathe_preprocessor::{Edition, Keyword, Punctuator};
use lathe_source::{Diagnostic, Name, Span};

use super::declarators::Naming;
use super::specifiers::TypeSource;
use super::{Parsed, Parser, Specifiers};
use crate::attributes::{Attributes, Flag};
use crate::scopes::Meaning;
use crate::types::{DeclaredMember, LARGEST_SIZE, Record, RecordId, RecordKind, RecordRules, Type};

/// How many earlier definitions with its tag a new one is compared with.
const MOST_NAMESAKES: usize = 64;

/// The keyword before a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagKind {
    Record(RecordKind),
    Enum,
}

pub(super) struct Tagged {
    pub ty: Type,
    /// In C23, the type whose definition this one must repeat, and then stands for.
    pub earlier: Option<Type>,
}

impl Parser<'_> {
    /// The name after `struct`, `union` or `enum`, if there is one.
    pub(super) fn tag_name(&mut self, attributes: &mut Attributes) -> Parsed<Option<Name>> {
        self.advance();
        self.attributes(attributes)?;
        if self.at(Punctuator::LeftBrace) || self.at(Punctuator::Colon) {
            Ok(None)
        } else {
            self.identifier().map(Some)
        }
    }

    /// Finds or declares the type that a tag names (C17 6.7.2.3).
    pub(super) fn tagged_type(&mut self, kind: TagKind, tag: Option<Name>, span: Span) -> Parsed<Tagged> {
        let defines = self.at(Punctuator::LeftBrace);
        let declares = defines || self.at(Punctuator::Semicolon);
        let known =
            tag.and_then(|tag| if declares { self.scopes.tag_declared_here(tag) } else { self.scopes.tag(tag) });
        let mut earlier = None;
        if let Some(known) = known
            && let Meaning::Tag(ty) = known.meaning
        {
            let found =
                self.types.as_record(ty).map_or(TagKind::Enum, |id| TagKind::Record(self.types.record(id).kind));
            if found != kind {
                return self.conflict("another kind of type already has the tag", known.name, span, known.span);
            }
            if !defines || self.types.begin_definition(ty) {
                return Ok(Tagged { ty, earlier });
            }
            if self.edition < Edition::C23 || !self.types.is_complete(ty) {
                return self.conflict("redefinition of", known.name, span, known.span);
            }
            earlier = Some(ty);
        }
        let ty = match kind {
            TagKind::Record(kind) => self.types.new_record(kind, tag),
            TagKind::Enum => self.types.new_enumeration(tag),
        };
        if defines {
            self.types.begin_definition(ty);
        }
        if let Some(tag) = tag.filter(|_| earlier.is_none()) {
            self.scopes.bind(tag, Meaning::Tag(ty), span);
        }
        Ok(Tagged { ty, earlier })
    }

    /// record-specifier: (`struct` | `union`) attributes? tag? (`{` member-declaration* `}` attributes?)?
    pub(super) fn record_specifier(&mut self, kind: RecordKind) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let tag = self.tag_name(&mut attributes)?;
        let span = self.previous.span;
        let Tagged { ty, earlier } = self.tagged_type(TagKind::Record(kind), tag, span)?;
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
        if members.iter().all(|member| member.name.is_none() && member.width.is_some()) {
            self.extension(span, "a structure or union without named members");
        }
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
        match tag {
            Some(tag) if self.edition >= Edition::C23 => Ok(self.unify(tag, ty, earlier, span)),
            _ => Ok(ty),
        }
    }

    /// C23 6.2.7p1: definitions with the same tag and members are compatible. The first stands for them all.
    fn unify(&mut self, tag: Name, ty: Type, earlier: Option<Type>, span: Span) -> Type {
        if let Some(earlier) = earlier {
            if !self.same_members(earlier, ty) {
                self.complain(span, format!("'{}' is defined again with other contents", self.spell(ty)));
            }
            return earlier;
        }
        // A type that was in use before its definition must stay the one that its tag names.
        let is_new = self.scopes.tag(tag).is_some_and(|binding| binding.span == span);
        let candidates = self.definitions.get(&tag).into_iter().flatten().rev().take(MOST_NAMESAKES);
        let Some(first) = candidates.copied().find(|&known| is_new && self.same_members(known, ty)) else {
            self.definitions.entry(tag).or_default().push(ty);
            return ty;
        };
        self.scopes.bind(tag, Meaning::Tag(first), span);
        first
    }

    fn same_members(&self, old: Type, new: Type) -> bool {
        let types = &self.types;
        let Some((old_id, new_id)) = types.as_record(old).zip(types.as_record(new)) else { return false };
        let (old_record, new_record) = (types.record(old_id), types.record(new_id));
        let same_type = |mut left: Type, mut right: Type| {
            while let Some((a, b)) = types.pointee(left).zip(types.pointee(right))
                && left.qualifiers() == right.qualifiers()
            {
                (left, right) = (a, b);
            }
            let is_unnamed = types.is_untagged_record(left);
            let is_itself = types.plain(left) == old && types.plain(right) == new;
            types.identically_qualified(left, right)
                || (left.qualifiers() == right.qualifiers()
                    && (is_itself || (is_unnamed && self.same_members(left, right))))
        };
        let shape = |record: &Record| {
            (record.kind, record.tag, record.member_count, types.size(record.ty), types.align(record.ty))
        };
        shape(old_record) == shape(new_record)
            && old_record.members().zip(new_record.members()).all(|(left, right)| {
                let (left, right) = (types.member(left), types.member(right));
                (left.name, left.offset, left.bits) == (right.name, right.offset, right.bits)
                    && same_type(left.ty, right.ty)
            })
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
            let last = kind == RecordKind::Struct
                && position + 1 == members.len()
                && members[..position].iter().any(|earlier| earlier.name.is_some() || earlier.width.is_none());
            if !self.types.is_complete(member.ty) && !last {
                self.complain(
                    member.span,
                    "an array without a length must be the last of a structure's several members",
                );
            } else if !self.types.is_complete(member.ty) {
                self.since(Edition::C99, member.span, "a flexible array member");
            } else if self.is_pedantic() && kind == RecordKind::Struct && self.types.has_flexible_member(member.ty) {
                self.extension(member.span, "a member that has a flexible array member");
            }
        }
    }

    /// member-declaration: specifiers member-declarator,* `;` | static-assertion
    fn member_declaration(&mut self, members: &mut Vec<DeclaredMember>) -> Parsed<()> {
        while self.accept_keyword(Keyword::Extension) {
            self.in_extension = true;
        }
        if self.accept(Punctuator::Semicolon) {
            self.extension(self.previous.span, "a ';' by itself among members");
            return Ok(());
        }
        if self.at_keyword(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        if !self.starts_specifiers(self.token) && !self.at_attribute() && !self.at_unknown_type() {
            return self.expected("a member's type");
        }
        let specifiers = self.specifiers()?;
        if specifiers.has_storage_class() || specifiers.source == TypeSource::Inferred {
            self.complain(specifiers.span, "a member cannot have a storage class");
        }
        if specifiers.unterminated {
            return Ok(());
        }
        if self.at(Punctuator::Semicolon) || self.at(Punctuator::RightBrace) {
            // C17 6.7.2.1p13: an anonymous member is a record with no tag, defined on the spot.
            let is_unnamed = self.types.is_untagged_record(specifiers.ty);
            if specifiers.has_tag && is_unnamed {
                self.since(Edition::C11, specifiers.span, "an anonymous structure or union");
                members.push(declared_member(None, specifiers.ty, specifiers.span, &specifiers.attributes));
            } else {
                self.violation("empty-declaration", specifiers.span, "this declaration declares no member");
            }
        } else {
            members.push(self.member_declarator(&specifiers)?);
            while self.accept(Punctuator::Comma) {
                members.push(self.member_declarator(&specifiers)?);
            }
        }
        if self.at(Punctuator::Assign) {
            return self.error(self.token.span, "a member cannot have an initialiser");
        }
        if !self.at(Punctuator::RightBrace) {
            return self.expect(Punctuator::Semicolon);
        }
        self.violation("missing-semicolon", self.token.span, "the last member has no ';'");
        Ok(())
    }

    /// member-declarator: declarator | declarator? `:` constant-expression attributes?
    fn member_declarator(&mut self, specifiers: &Specifiers) -> Parsed<DeclaredMember> {
        let naming = if self.at(Punctuator::Colon) { Naming::Forbidden } else { Naming::Required };
        let mut declarator = self.declarator(specifiers, naming)?;
        let (name, ty, span) =
            (Some(declarator.name).filter(|&name| name != Name::EMPTY), declarator.ty, declarator.span);
        if declarator.has_parameters && self.at(Punctuator::LeftBrace) && self.is_at_margin(specifiers.span) {
            return Err(self.misplaced_definition(specifiers, declarator));
        }
        self.check_non_function(specifiers, &declarator);
        if self.at(Punctuator::Colon) {
            self.forbid_alignas(specifiers, span, "a bit-field");
        }
        if self.types.size_variable(ty).is_some() {
            self.complain(span, "a variable-length array in a structure or union is not supported");
            declarator.ty = self.erroneous_type();
        }
        if self.types.is_variably_modified(declarator.ty) && self.scopes.at_file_scope() {
            return self.error(
                span,
                format!("the size in the type of '{}' must be constant here", self.text(declarator.name)),
            );
        }
        if !self.types.is_complete(ty) && self.types.as_array(ty).is_none() {
            let problem = if self.types.is_function(ty) { "function" } else { "incomplete" };
            let message =
                format!("member '{}' has the {problem} type '{}'", self.text(declarator.name), self.spell(ty));
            self.report(self.with_similar_tag(Diagnostic::error(span, message), ty));
            declarator.ty = self.erroneous_type();
        }
        // A member that has a mistake is kept, so that its uses are not reported.
        let ty = declarator.ty;
        let width = if self.accept(Punctuator::Colon) { self.bit_field_width(name, ty, span)? } else { None };
        self.attributes(&mut declarator.attributes)?;
        Ok(DeclaredMember { width, ..declared_member(name, ty, span, &declarator.attributes) })
    }

    fn bit_field_width(&mut self, name: Option<Name>, ty: Type, span: Span) -> Parsed<Option<u8>> {
        let (width_span, width) = (self.token.span, self.constant_expression("a bit-field's width")?);
        let Some(most) = self.types.as_integer(ty).filter(|_| !ty.is_atomic()).map(|_| self.types.width(ty)) else {
            self.complain(span, format!("a bit-field cannot have the type '{}'", self.spell(ty)));
            return Ok(None);
        };
        let least = i128::from(name.is_some());
        if !(least..=i128::from(most)).contains(&width) {
            let message = format!("the width of this bit-field must be from {least} to {most}, not {width}");
            self.complain(width_span, message);
            return Ok(None);
        }
        Ok(Some(width as u8))
    }
}

fn declared_member(name: Option<Name>, ty: Type, span: Span, attributes: &Attributes) -> DeclaredMember {
    DeclaredMember { name, ty, span, width: None, align: attributes.alignment(), packed: attributes.has(Flag::Packed) }
}
