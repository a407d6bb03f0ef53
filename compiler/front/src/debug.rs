//! Describes the unit's functions, variables and types, for `-g`.
//!
//! Variables are noted as their scopes close. Types get only a number then, and are described at the end of the unit,
//! when every structure that will be is complete.

use lathe_ir::debug::{self, Descriptions, Encoding, Home, Scope, TypeId, Variable};
use lathe_source::Span;
use rustc_hash::FxHashMap;

use crate::globals::{GlobalId, GlobalKind, State};
use crate::parse::Parser;
use crate::scopes::{Binding, Meaning};
use crate::types::{IntegerKind, Length, Prototype, Qualifiers, RecordKind, Signature, Type, TypeKind};

/// Makes the qualified form of a type.
type Qualify = fn(TypeId) -> debug::Type;

#[derive(Default)]
pub(crate) struct Notes {
    descriptions: Descriptions,
    /// Of the function being parsed.
    scopes: Vec<Scope>,
    /// The types that have a number, in order.
    wanted: Vec<Type>,
    numbers: FxHashMap<Type, usize>,
    enumerators: FxHashMap<Type, Vec<(String, i64)>>,
    typedefs: Vec<debug::Type>,
}

impl Notes {
    fn number(&mut self, ty: Type) -> TypeId {
        (ty != Type::VOID).then(|| {
            *self.numbers.entry(ty).or_insert_with(|| {
                self.wanted.push(ty);
                self.wanted.len() - 1
            })
        })
    }
}

impl Parser<'_> {
    #[cold]
    pub(crate) fn note_scope(&mut self, end: Span) {
        let Some(mut notes) = self.debug_notes.take() else { return };
        let variables =
            Vec::from_iter(self.scopes.innermost().iter().filter_map(|binding| self.note_binding(&mut notes, binding)));
        if self.scopes.at_file_scope() {
            notes.descriptions.variables = variables;
        } else if self.function.definition.is_some() && (!variables.is_empty() || self.scopes.depth() == 1) {
            notes.scopes.push(Scope { start: variables.first().map_or(end, |first| first.span), end, variables });
        }
        self.debug_notes = Some(notes);
    }

    fn note_binding(&self, notes: &mut Notes, binding: &Binding) -> Option<Variable> {
        let name = || self.text(binding.name).to_string();
        let (ty, span, home) = match binding.meaning {
            // A variable-length array is shown as the pointer through which it is reached.
            Meaning::Local(id) | Meaning::VariableArray(id) if self.function.definition.is_some() => {
                let is_parameter = self.scopes.depth() == 1 && self.parameter_variables().contains(&id);
                (
                    self.tree.locals[id].ty,
                    self.tree.locals[id].span,
                    if is_parameter { Home::Parameter } else { Home::Automatic },
                )
            }
            Meaning::Global { id, .. } => {
                let (global, symbol) = (&self.globals[id], self.globals.symbol(id));
                let kind = if self.scopes.at_file_scope() { GlobalKind::Object } else { GlobalKind::StaticLocal };
                if global.kind != kind || global.state == State::Declared {
                    return None;
                }
                (global.ty, global.span, if global.thread_local { Home::Thread(symbol) } else { Home::Static(symbol) })
            }
            Meaning::Enumerator { value, enumeration, .. } => {
                notes.enumerators.entry(enumeration).or_default().push((name(), value));
                return None;
            }
            Meaning::Typedef(ty)
                if !binding.span.is_none() && !self.source.sources.is_in_system_header(binding.span) =>
            {
                let of = notes.number(ty);
                notes.typedefs.push(debug::Type::Typedef { name: name(), of });
                return None;
            }
            _ => return None,
        };
        Some(Variable { name: name(), ty: notes.number(ty), span, home })
    }

    #[cold]
    pub(crate) fn note_function(&mut self, id: GlobalId, span: Span, signature: Signature) {
        let Some(mut notes) = self.debug_notes.take() else { return };
        let (symbol, name) = (self.globals.symbol(id), self.text(self.globals[id].name).into());
        let (signature, scopes) = (self.describe_signature(&mut notes, signature), std::mem::take(&mut notes.scopes));
        notes.descriptions.functions.push(debug::Function { symbol, name, span, signature, scopes });
        self.debug_notes = Some(notes);
    }

    pub(crate) fn descriptions(&mut self) -> Option<Descriptions> {
        self.note_scope(Span::NONE);
        let mut notes = *self.debug_notes.take()?;
        while let Some(&ty) = notes.wanted.get(notes.descriptions.types.len()) {
            let described = self.describe_type(&mut notes, ty);
            notes.descriptions.types.push(described);
        }
        notes.descriptions.types.append(&mut notes.typedefs);
        Some(notes.descriptions)
    }

    fn describe_signature(&self, notes: &mut Notes, signature: Signature) -> debug::Signature {
        debug::Signature {
            result: notes.number(signature.result),
            parameters: self.types.parameters(signature).iter().map(|&ty| notes.number(ty)).collect(),
            is_prototyped: signature.prototype != Prototype::Missing,
            is_variadic: signature.prototype == Prototype::Variadic,
        }
    }

    fn describe_type(&self, notes: &mut Notes, ty: Type) -> debug::Type {
        let (types, size) = (&self.types, self.types.size(ty));
        let qualifiers: [(_, Qualify); 3] = [
            (Qualifiers::CONST, debug::Type::Const),
            (Qualifiers::VOLATILE, debug::Type::Volatile),
            (Qualifiers::ATOMIC, debug::Type::Atomic),
        ];
        if let Some((qualifier, wrap)) = qualifiers.into_iter().find(|it| ty.qualifiers().contains(it.0)) {
            return wrap(notes.number(ty.unqualified().with(ty.qualifiers().without(qualifier))));
        }
        let base = |encoding| debug::Type::Base { name: self.spell(ty), encoding, size };
        let text = |name| self.text(name).to_string();
        match types.kind(ty) {
            TypeKind::Void => debug::Type::Typedef { name: "void".into(), of: None },
            TypeKind::Integer(IntegerKind::Bool) => base(Encoding::Boolean),
            TypeKind::Integer(kind) if size == 1 => {
                base(if kind.is_signed() { Encoding::SignedCharacter } else { Encoding::UnsignedCharacter })
            }
            TypeKind::Integer(kind) => base(if kind.is_signed() { Encoding::Signed } else { Encoding::Unsigned }),
            TypeKind::Real(_) => base(Encoding::Real),
            TypeKind::Complex(_) => base(Encoding::Complex),
            TypeKind::Pointer(to) => debug::Type::Pointer(notes.number(to)),
            TypeKind::Vector(lane) => debug::Type::Array {
                element: notes.number(lane),
                length: Some(size / types.size(lane)),
                is_vector: true,
            },
            TypeKind::Enum(id) => {
                let representation = notes.number(types.as_integer(ty).map_or(Type::UNSIGNED, Type::integer));
                let values = notes.enumerators.get(&types.plain(ty)).cloned().unwrap_or_default();
                debug::Type::Enumeration { tag: types.enumeration_tag(id).map(text), representation, size, values }
            }
            TypeKind::Record(id) => {
                let record = types.record(id);
                let members = record
                    .members()
                    .map(|id| types.member(id))
                    .filter(|it| it.name.is_some() || it.bits.is_none())
                    .map(|it| debug::Member {
                        name: it.name.map(text),
                        ty: notes.number(it.ty),
                        bit_offset: it
                            .offset
                            .saturating_mul(8)
                            .saturating_add(it.bits.map_or(0, |bits| bits.shift.into())),
                        width: it.bits.map(|bits| bits.width),
                    });
                let (is_union, size) = (record.kind == RecordKind::Union, types.is_complete(ty).then_some(size));
                debug::Type::Record { is_union, tag: record.tag.map(text), size, members: members.collect() }
            }
            TypeKind::Array(_) | TypeKind::Function(_) => match (types.as_function(ty), types.as_array(ty)) {
                (Some(signature), _) => debug::Type::Function(self.describe_signature(notes, signature)),
                (_, array) => {
                    let length =
                        array.and_then(|it| if let Length::Fixed(length) = it.length { Some(length) } else { None });
                    debug::Type::Array {
                        element: array.and_then(|it| notes.number(it.element)),
                        length,
                        is_vector: false,
                    }
                }
            },
        }
    }
}
