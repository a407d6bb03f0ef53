//! Initialisers (C17 6.7.9).
//!
//! Each pair of braces keeps a *cursor*: the path from its object down to the subobject that the next value
//! goes to. A designator moves the cursor, and a value whose braces are left out makes it descend. Each value
//! becomes a step at a byte offset. A static object's steps are written into its image at once and their
//! expressions dropped, so a huge table costs no more than its bytes; an automatic object's go in the tree.

use lathe_preprocessor::{Edition, Punctuator};
use lathe_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::type_names::{LiteralStorage, TypeName};
use super::{Evaluation, Parsed, Parser};
use crate::attributes::Flag;
use crate::check::{Destination, Image};
use crate::globals::{GlobalId, GlobalKind};
use crate::index::{List, ListStart};
use crate::tree::{ExpressionId, ExpressionKind, Initialization, InitializationAction, LocalId};
use crate::types::{Array, BitField, LARGEST_SIZE, Length, RecordId, RecordKind, Type, TypeKind};

/// An automatic object with this many constant values is copied from a static one.
const FEWEST_COPIED_VALUES: usize = 16;
const MOST_REPETITIONS: u64 = 1 << 24;

#[derive(Clone, Copy)]
struct Subobject {
    ty: Type,
    offset: u64,
    bits: Option<BitField>,
}

/// An aggregate on the cursor's path, and the position of its current element or member.
#[derive(Clone, Copy)]
struct Level {
    object: Subobject,
    position: u64,
    /// With a range designator, the last position that gets the value.
    last: u64,
}

impl Level {
    fn first_of(object: Subobject) -> Level {
        Level { object, position: 0, last: 0 }
    }
}

/// The innermost level is last. The first is the object that the braces belong to, so it is never empty.
type Cursor = SmallVec<[Level; 4]>;

/// The object that is being initialised.
#[derive(Default)]
struct Target {
    /// `None` for an automatic object.
    image: Option<Image>,
    is_constexpr: bool,
    /// The end of the furthest byte given so far. A step below it may override another.
    reached: u64,
    /// The bytes known to be given a value.
    covered: u64,
    /// The number of elements given to the object's array of unknown length, and where they end.
    open_length: u64,
    open_end: u64,
    /// The type and offset of the first arrays of unknown length that were given elements.
    open_arrays: SmallVec<[(Type, u64); 2]>,
    /// The member last designated in each union, by the union's offset and type.
    union_members: FxHashMap<(u64, RecordId), u64>,
}

impl Parser<'_> {
    /// Parses the initialiser of a static object, unless `value` is it, and defines the object.
    pub(super) fn static_initializer(&mut self, id: GlobalId, value: Option<ExpressionId>) -> Parsed<()> {
        let is_constexpr = self.globals[id].attributes.has(Flag::Constexpr);
        let mut target = Target { image: Some(Image::default()), is_constexpr, ..Target::default() };
        let object = Subobject { ty: self.globals[id].ty, offset: 0, bits: None };
        self.evaluated(Evaluation::AtCompileTime, |this| match value {
            Some(value) => this.store(&mut target, object, value),
            None => this.initializer(&mut target, object),
        })?;
        self.globals[id].ty = self.completed(object.ty, &target, self.globals[id].span)?;
        if target.open_end > 0 && self.types.as_record(object.ty).is_some() {
            self.extension(self.globals[id].span, "an initialiser for a flexible array member");
        }
        let mut image = target.image.unwrap_or_default();
        image.least_size = target.open_end;
        self.define_object(id, image);
        Ok(())
    }

    pub(super) fn automatic_initializer(&mut self, local: LocalId) -> Parsed<List<Initialization>> {
        let (start, mut target) = (self.tree.initializations.start(), Target::default());
        let (ty, span) = (self.tree.locals[local].ty, self.tree.locals[local].span);
        self.tree.initializations.push(Initialization { offset: 0, action: InitializationAction::Zero { size: 0 } });
        let parsed = self.initializer(&mut target, Subobject { ty, offset: 0, bits: None });
        parsed.inspect_err(|_| self.tree.initializations.abandon(start))?;
        let ty = self.completed(ty, &target, span)?;
        self.tree.locals[local].ty = ty;
        let size = self.types.size(ty);
        if target.open_end > size {
            return self.error(span, "only a static object can have an initialiser for its flexible array member");
        }
        if let Some(source) = self.constant_copy(start, ty, span) {
            self.tree.initializations.abandon(start);
            let action = InitializationAction::CopyConstant { source, size };
            self.tree.initializations.push(Initialization { offset: 0, action });
        } else if target.covered < size {
            self.tree.initializations.since_mut(start)[0].action = InitializationAction::Zero { size };
        }
        Ok(self.tree.initializations.finish(start))
    }

    /// A static object with the same content, if the steps are many, dense and all numbers.
    fn constant_copy(&mut self, start: ListStart, ty: Type, span: Span) -> Option<GlobalId> {
        let steps = self.tree.initializations.since(start);
        let is_number = |step: &Initialization| match step.action {
            InitializationAction::Store { value, .. } => self.is_number(value),
            _ => true,
        };
        let dense = self.types.size(ty) <= 16 * steps.len() as u64;
        if steps.len() <= FEWEST_COPIED_VALUES || !dense || !steps.iter().all(is_number) {
            return None;
        }
        let mut image = Image::default();
        for position in 0..steps.len() {
            self.write(&mut image, self.tree.initializations.since(start)[position], span).ok()?;
        }
        let plain = self.types.without_qualifiers(ty);
        let constant = self.types.qualified(plain, crate::types::Qualifiers::CONST);
        let id = self.globals.add_unnamed(GlobalKind::Unnamed, constant, span);
        self.define_object(id, image);
        Some(id)
    }

    /// An array of unknown length gets the length of its initialiser.
    fn completed(&mut self, ty: Type, target: &Target, span: Span) -> Parsed<Type> {
        // Only the object's own array of unknown length can grow: itself, or the last of its members.
        let own = match self.types.as_record(ty).and_then(|id| self.types.record(id).members().last()) {
            Some(last) => (self.types.member(last).ty, self.types.member(last).offset),
            None => (ty, 0),
        };
        if target.open_arrays.iter().any(|&open| open != own) {
            return self.error(span, "a flexible array member inside another object cannot be initialised");
        }
        match self.types.as_array(ty) {
            Some(Array { element, .. }) if self.types.size_variable(element).is_some() => {
                self.error(span, "a variable-length array cannot have an initialiser other than '{}'")
            }
            Some(Array { element, length: Length::Unknown }) => {
                self.fixed_array(element, target.open_length.into(), span)
            }
            _ => Ok(ty),
        }
    }

    /// The braces that follow `(` type-name `)`.
    pub(super) fn compound_literal(&mut self, name: TypeName, span: Span) -> Parsed<ExpressionId> {
        let sized = self.types.is_complete(name.ty) || self.types.as_array(name.ty).is_some();
        if !sized || self.types.size_variable(name.ty).is_some() {
            return self.error(span, format!("a compound literal cannot have the type '{}'", self.spell(name.ty)));
        }
        self.since(Edition::C99, span, "a compound literal");
        let has_static_class = !matches!(name.storage, LiteralStorage::Usual | LiteralStorage::Register);
        if has_static_class || self.scopes.at_file_scope() || self.evaluation == Evaluation::AtCompileTime {
            let id = self.globals.add_unnamed(GlobalKind::Unnamed, name.ty, span);
            self.globals[id].thread_local = name.storage == LiteralStorage::ThreadLocal;
            if name.storage == LiteralStorage::Constexpr {
                self.globals[id].ty = self.constexpr_type(name.ty, span)?;
                self.globals[id].attributes.set(Flag::Constexpr);
            }
            self.static_initializer(id, None)?;
            return Ok(self.node(ExpressionKind::Global(id), self.globals[id].ty, span));
        }
        let local = self.temporary(name.ty, span);
        self.tree.locals[local].is_register = name.storage == LiteralStorage::Register;
        let initializer = self.automatic_initializer(local)?;
        let literal =
            self.node(ExpressionKind::CompoundLiteral { local, initializer }, self.tree.locals[local].ty, span);
        if name.sizes.is_none() {
            return Ok(literal);
        }
        let address = self.address_of(literal, span)?;
        let address = self.after(name.sizes, address);
        self.dereference(address, span)
    }

    /// initializer: assignment-expression | `{` (designation? initializer),* `,`? `}`
    fn initializer(&mut self, target: &mut Target, object: Subobject) -> Parsed<()> {
        if self.at(Punctuator::LeftBrace) {
            return self.nested(|this| this.braced_initializer(target, object));
        }
        let value = self.assignment_expression()?;
        if self.types.as_array(object.ty).is_some() && !self.initializes_whole(object.ty, value) {
            return self
                .error(self.tree[value].span, "an array's initialiser must be in braces, or a string of its type");
        }
        self.store(target, object, value)
    }

    fn braced_initializer(&mut self, target: &mut Target, object: Subobject) -> Parsed<()> {
        self.open_brace()?;
        if self.at(Punctuator::RightBrace) {
            self.since(Edition::C23, self.previous.span, "an empty initialiser");
        }
        if object.bits.is_none() {
            self.clear(target, object)?;
        }
        let mut cursor = Cursor::from_slice(&[Level::first_of(object)]);
        let mut is_first = true;
        while !self.at(Punctuator::RightBrace) {
            let first_expression = self.tree.expressions.next_key();
            let designated = self.designation(target, &mut cursor)?;
            self.element(target, &mut cursor, is_first && !designated)?;
            if target.image.is_some() {
                self.tree.expressions.remove_from(first_expression);
            }
            is_first = false;
            if !self.accept(Punctuator::Comma) {
                break;
            }
        }
        if !self.at(Punctuator::RightBrace) {
            return self.expected("',' or '}'");
        }
        self.close_brace()
    }

    /// Parses one initialiser of a list, gives it to the subobject at the cursor, and moves the cursor on.
    fn element(&mut self, target: &mut Target, cursor: &mut Cursor, is_first: bool) -> Parsed<()> {
        let span = self.token.span;
        let value = if self.at(Punctuator::LeftBrace) { None } else { Some(self.assignment_expression()?) };
        let whole = cursor[0].object;
        // `char s[] = {"text"}`.
        if let Some(value) = value.filter(|&value| is_first && self.is_string_for(whole.ty, value)) {
            cursor[0].position = u64::MAX;
            return self.store(target, whole, value);
        }
        let Some(object) = self.seek(cursor, value) else {
            self.violation(
                "excess-initializers",
                span,
                format!("too many initialisers for '{}'", self.spell(whole.ty)),
            );
            return if value.is_none() { self.skip_braces() } else { Ok(()) };
        };
        self.note_open_arrays(target, cursor);
        match value {
            Some(value) => self.store(target, object, value)?,
            None => self.initializer(target, object)?,
        }
        if cursor.iter().any(|level| level.last > level.position) {
            self.repeat(target, cursor, object, value, span)?;
        }
        self.step(cursor);
        Ok(())
    }

    fn skip_braces(&mut self) -> Parsed<()> {
        let outer = self.open_braces;
        loop {
            if self.at(Punctuator::LeftBrace) {
                self.open_brace()?;
            } else if self.at(Punctuator::RightBrace) || self.token.is_end() {
                self.close_brace()?;
            } else {
                self.advance();
            }
            if self.open_braces == outer {
                return Ok(());
            }
        }
    }

    /// Leaves the aggregates that are full, and enters those whose braces are left out before `value`.
    fn seek(&self, cursor: &mut Cursor, value: Option<ExpressionId>) -> Option<Subobject> {
        loop {
            match self.current(cursor.last_mut()?) {
                Some(object) if value.is_none_or(|value| self.initializes_whole(object.ty, value)) => {
                    return Some(object);
                }
                // An aggregate with nothing in it takes the value, as in gcc; descending would never end.
                Some(object) if self.types.is_complete(object.ty) && self.types.size(object.ty) == 0 => {
                    self.step(cursor);
                    return None;
                }
                Some(object) => cursor.push(Level::first_of(object)),
                None if cursor.len() == 1 => return None,
                None => {
                    cursor.pop();
                    self.step(cursor);
                }
            }
        }
    }

    /// The subobject at a level's position, unless that is past the end.
    fn current(&self, level: &mut Level) -> Option<Subobject> {
        let Subobject { ty, offset, .. } = level.object;
        if let Some(Array { element, length }) = self.types.as_array(ty).or_else(|| self.types.as_vector(ty)) {
            let size = self.types.size(element);
            let count = if let Length::Fixed(count) = length { count } else { LARGEST_SIZE / size.max(1) };
            return (level.position < count).then(|| Subobject {
                ty: element,
                offset: offset + level.position * size,
                bits: None,
            });
        }
        let Some(record) = self.types.as_record(ty).map(|id| self.types.record(id)) else {
            return (level.position == 0).then_some(level.object);
        };
        while level.position < record.member_count as u64 {
            let member = self.types.member(record.member(level.position as usize));
            if member.name.is_some() || member.bits.is_none() {
                return Some(Subobject { ty: member.ty, offset: offset + member.offset, bits: member.bits });
            }
            level.position += 1;
        }
        None
    }

    fn step(&self, cursor: &mut Cursor) {
        let Some(level) = cursor.last_mut() else { return };
        let is_union =
            self.types.as_record(level.object.ty).is_some_and(|id| self.types.record(id).kind == RecordKind::Union);
        level.position = if is_union { u64::MAX } else { level.position + 1 };
    }

    fn note_open_arrays(&self, target: &mut Target, cursor: &Cursor) {
        for level in cursor.iter().filter(|level| !self.types.is_complete(level.object.ty)) {
            self.note_open_array(target, level.object, level.position.max(level.last) + 1);
        }
    }

    fn note_open_array(&self, target: &mut Target, object: Subobject, length: u64) {
        if let Some(array) = self.types.as_array(object.ty) {
            if target.open_arrays.len() < 2 && target.open_arrays.last() != Some(&(object.ty, object.offset)) {
                target.open_arrays.push((object.ty, object.offset));
            }
            target.open_length = target.open_length.max(length);
            target.open_end = target.open_end.max(object.offset + length * self.types.size(array.element));
        }
    }

    /// Whether `value` is for a subobject of this type, rather than for its first member or element.
    #[inline]
    fn initializes_whole(&self, ty: Type, value: ExpressionId) -> bool {
        match self.types.kind(ty) {
            TypeKind::Record(_) => self.types.plain(ty) == self.type_of(value),
            TypeKind::Vector(_) => self.types.is_vector(self.tree[value].ty),
            TypeKind::Array(_) => self.is_string_for(ty, value) || self.constant_array(ty, value).is_some(),
            _ => true,
        }
    }

    fn is_string_for(&self, ty: Type, value: ExpressionId) -> bool {
        let ExpressionKind::Global(id) = self.tree[value].kind else { return false };
        let GlobalKind::String { align, .. } = self.globals[id].kind else { return false };
        let element = self.types.as_array(ty).map(|array| self.types.plain(array.element));
        element
            .is_some_and(|ty| self.types.is_integer(ty) && ty != Type::BOOL && self.types.size(ty) == u64::from(align))
    }

    /// The object behind a string, or a static compound literal, that can fill an array of this type.
    fn constant_array(&self, ty: Type, value: ExpressionId) -> Option<GlobalId> {
        let ExpressionKind::Global(id) = self.tree[value].kind else { return None };
        let literal =
            self.globals[id].kind == GlobalKind::Unnamed && self.types.compatible_unqualified(ty, self.globals[id].ty);
        (literal || self.is_string_for(ty, value)).then_some(id)
    }

    /// designation: (`.` name | `[` constant (`...` constant)? `]`)+ `=` | name `:`
    fn designation(&mut self, target: &mut Target, cursor: &mut Cursor) -> Parsed<bool> {
        let old_style = self.at_identifier() && self.next.is(Punctuator::Colon);
        if !old_style && !self.at(Punctuator::Dot) && !self.at(Punctuator::LeftBracket) {
            return Ok(false);
        }
        self.since(Edition::C99, self.token.span, "a designator");
        cursor.truncate(1);
        loop {
            if old_style || self.accept(Punctuator::Dot) {
                self.member_designator(target, cursor)?;
            } else {
                self.array_designator(cursor)?;
            }
            if old_style {
                return self.expect(Punctuator::Colon).map(|()| true);
            }
            if !self.at(Punctuator::Dot) && !self.at(Punctuator::LeftBracket) {
                // Old GNU C leaves out the `=`.
                if !self.accept(Punctuator::Assign) {
                    self.extension(self.token.span, "a designator without '='");
                }
                return Ok(true);
            }
            self.descend(cursor);
        }
    }

    fn descend(&self, cursor: &mut Cursor) {
        let object = cursor.last_mut().and_then(|level| self.current(level));
        cursor.extend(object.map(Level::first_of));
    }

    fn member_designator(&mut self, target: &mut Target, cursor: &mut Cursor) -> Parsed<()> {
        let (span, name) = (self.token.span, self.identifier()?);
        loop {
            let depth = cursor.len() - 1;
            let object = cursor[depth].object;
            let (record, member) = self.find_member(object.ty, name, span)?;
            let position = u64::from(self.types.member(member).position);
            cursor[depth].position = position;
            if self.types.record(record).kind == RecordKind::Union
                && target.union_members.insert((object.offset, record), position).unwrap_or(0) != position
            {
                self.clear(target, object)?;
            }
            // The name may be that of a member of an anonymous member.
            if self.types.record(record).member(position as usize) == member {
                return Ok(());
            }
            self.descend(cursor);
        }
    }

    fn array_designator(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let (span, depth) = (self.advance(), cursor.len() - 1);
        let first = self.constant_expression("an array designator")?;
        let last =
            if self.accept(Punctuator::Ellipsis) { self.constant_expression("an array designator")? } else { first };
        self.expect(Punctuator::RightBracket)?;
        if last != first {
            self.extension(span, "a range of elements");
        }
        let object = cursor[depth].object;
        if self.types.as_array(object.ty).is_none() {
            return self.error(span, format!("an index cannot designate a part of '{}'", self.spell(object.ty)));
        }
        let mut end = Level { object, position: u64::try_from(last).unwrap_or(u64::MAX), last: 0 };
        if first < 0 || last < first || self.current(&mut end).is_none() {
            return self.error(span, format!("this index is outside '{}'", self.spell(object.ty)));
        }
        cursor[depth] = Level { object, position: first as u64, last: last as u64 };
        Ok(())
    }

    /// Copies what `object` was given to the other elements of each range, and moves the cursor to the last.
    fn repeat(
        &mut self,
        target: &mut Target,
        cursor: &mut Cursor,
        object: Subobject,
        value: Option<ExpressionId>,
        span: Span,
    ) -> Parsed<()> {
        let mut offsets = vec![object.offset];
        for depth in (0..cursor.len()).rev() {
            let level = cursor[depth];
            if level.last <= level.position {
                continue;
            }
            let count = level.last - level.position + 1;
            if count.saturating_mul(offsets.len() as u64) > MOST_REPETITIONS {
                return self.error(span, format!("a range designator can cover at most {MOST_REPETITIONS} elements"));
            }
            let stride = self.types.as_array(level.object.ty).map_or(0, |array| self.types.size(array.element));
            offsets = (0..count).flat_map(|index| offsets.iter().map(move |offset| offset + index * stride)).collect();
            cursor[depth].position = level.last;
            cursor[depth + 1..].iter_mut().for_each(|inner| inner.object.offset += (count - 1) * stride);
        }
        for &offset in &offsets[1..] {
            match (object.bits, value) {
                (Some(_), Some(value)) => self.store(target, Subobject { offset, ..object }, value)?,
                (Some(_), None) => return self.unsupported(span, "a range of bit-fields with a value in braces"),
                (None, _) => {
                    let size = self.types.size(object.ty);
                    self.add_step(
                        target,
                        offset,
                        size,
                        InitializationAction::Repeat { from: object.offset, size },
                        span,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// C17 6.7.9p19: a subobject that is initialised again loses all that it was given before.
    fn clear(&mut self, target: &mut Target, object: Subobject) -> Parsed<()> {
        let size = self.types.size(object.ty).min(target.reached.saturating_sub(object.offset));
        if size == 0 {
            return Ok(());
        }
        self.add_step(target, object.offset, size, InitializationAction::Zero { size }, self.token.span)
    }

    fn store(&mut self, target: &mut Target, object: Subobject, value: ExpressionId) -> Parsed<()> {
        let (Subobject { ty, offset, bits }, span) = (object, self.tree[value].span);
        if let Some(array) = self.types.as_array(ty)
            && let Some(source) = self.constant_array(ty, value)
        {
            let (mut size, element) = (self.types.size(self.globals[source].ty), self.types.size(array.element));
            if array.length == Length::Unknown {
                self.note_open_array(target, object, size / element.max(1));
            } else {
                if size > self.types.size(ty) + element {
                    self.violation(
                        "excess-initializers",
                        span,
                        format!("this string is too long for '{}'", self.spell(ty)),
                    );
                }
                size = size.min(self.types.size(ty));
                self.clear(target, object)?;
            }
            return self.add_step(target, offset, size, InitializationAction::CopyConstant { source, size }, span);
        }
        let (given, value) = (value, self.assignable(value, ty, Destination::Initialization)?);
        if target.is_constexpr {
            self.check_exact(given, value)?;
        }
        let size = bits.map_or(self.types.size(ty), |bits| u64::from(bits.unit_size));
        self.add_step(target, offset, size, InitializationAction::Store { value, ty, bits }, span)
    }

    #[inline]
    fn add_step(
        &mut self,
        target: &mut Target,
        offset: u64,
        size: u64,
        action: InitializationAction,
        span: Span,
    ) -> Parsed<()> {
        if offset >= target.reached && !matches!(action, InitializationAction::Store { bits: Some(_), .. }) {
            target.covered += size;
        }
        target.reached = target.reached.max(offset + size);
        match &mut target.image {
            Some(image) => self.write(image, Initialization { offset, action }, span)?,
            None => self.tree.initializations.push(Initialization { offset, action }),
        }
        Ok(())
    }
}
