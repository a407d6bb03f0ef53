//! The entries of types.

use gimli::constants as dwarf;
use gimli::write::{AttributeValue, UnitEntryId};
use lathe_ir::debug::{Encoding, Member, Type, TypeId};

use super::Writer;

fn tag_of(ty: &Type) -> gimli::DwTag {
    match ty {
        Type::Base { .. } => dwarf::DW_TAG_base_type,
        Type::Pointer(_) => dwarf::DW_TAG_pointer_type,
        Type::Const(_) => dwarf::DW_TAG_const_type,
        Type::Volatile(_) => dwarf::DW_TAG_volatile_type,
        Type::Atomic(_) => dwarf::DW_TAG_atomic_type,
        Type::Typedef { .. } => dwarf::DW_TAG_typedef,
        Type::Array { .. } => dwarf::DW_TAG_array_type,
        Type::Function(_) => dwarf::DW_TAG_subroutine_type,
        Type::Record { is_union: true, .. } => dwarf::DW_TAG_union_type,
        Type::Record { .. } => dwarf::DW_TAG_structure_type,
        Type::Enumeration { .. } => dwarf::DW_TAG_enumeration_type,
    }
}

impl Writer<'_> {
    pub(super) fn set_type(&mut self, entry: UnitEntryId, ty: TypeId) {
        if let Some(ty) = ty {
            self.set(entry, dwarf::DW_AT_type, AttributeValue::UnitRef(self.types[ty]));
        }
    }

    fn set_number(&mut self, entry: UnitEntryId, name: gimli::DwAt, number: Option<u64>) {
        number.into_iter().for_each(|number| self.set(entry, name, AttributeValue::Udata(number)));
    }

    fn set_name(&mut self, entry: UnitEntryId, name: Option<&String>) {
        name.into_iter().for_each(|name| self.set_text(entry, dwarf::DW_AT_name, name));
    }

    /// All the entries are made before any is filled, since types refer to each other in circles.
    pub(super) fn add_types(&mut self) {
        let (types, root) = (&self.subject.descriptions.types, self.dwarf.unit.root());
        self.types = types.iter().map(|ty| self.dwarf.unit.add(root, tag_of(ty))).collect();
        types.iter().enumerate().for_each(|(number, ty)| self.fill_type(self.types[number], ty));
    }

    fn fill_type(&mut self, entry: UnitEntryId, ty: &Type) {
        match ty {
            Type::Base { name, encoding, size } => {
                let encoding = match encoding {
                    Encoding::Boolean => dwarf::DW_ATE_boolean,
                    Encoding::Signed => dwarf::DW_ATE_signed,
                    Encoding::Unsigned => dwarf::DW_ATE_unsigned,
                    Encoding::SignedCharacter => dwarf::DW_ATE_signed_char,
                    Encoding::UnsignedCharacter => dwarf::DW_ATE_unsigned_char,
                    Encoding::Real => dwarf::DW_ATE_float,
                    Encoding::Complex => dwarf::DW_ATE_complex_float,
                };
                self.set_name(entry, Some(name));
                self.set(entry, dwarf::DW_AT_encoding, AttributeValue::Encoding(encoding));
                self.set_number(entry, dwarf::DW_AT_byte_size, Some(*size));
            }
            Type::Pointer(to) => {
                self.set_type(entry, *to);
                self.set_number(entry, dwarf::DW_AT_byte_size, Some(8));
            }
            Type::Const(of) | Type::Volatile(of) | Type::Atomic(of) => self.set_type(entry, *of),
            Type::Typedef { name, of } => {
                self.set_name(entry, Some(name));
                self.set_type(entry, *of);
            }
            Type::Array { element, length, is_vector } => {
                self.set_type(entry, *element);
                self.set_flag(entry, dwarf::DW_AT_GNU_vector, *is_vector);
                let range = self.dwarf.unit.add(entry, dwarf::DW_TAG_subrange_type);
                self.set_number(range, dwarf::DW_AT_count, *length);
            }
            Type::Function(signature) => {
                self.set_type(entry, signature.result);
                self.set_flag(entry, dwarf::DW_AT_prototyped, signature.is_prototyped);
                for &ty in &signature.parameters {
                    let parameter = self.dwarf.unit.add(entry, dwarf::DW_TAG_formal_parameter);
                    self.set_type(parameter, ty);
                }
                if signature.is_variadic {
                    self.dwarf.unit.add(entry, dwarf::DW_TAG_unspecified_parameters);
                }
            }
            Type::Record { tag, size, members, .. } => {
                self.set_name(entry, tag.as_ref());
                self.set_number(entry, dwarf::DW_AT_byte_size, *size);
                self.set_flag(entry, dwarf::DW_AT_declaration, size.is_none());
                members.iter().for_each(|member| self.add_member(entry, member));
            }
            Type::Enumeration { tag, representation, size, values } => {
                self.set_name(entry, tag.as_ref());
                self.set_type(entry, *representation);
                self.set_number(entry, dwarf::DW_AT_byte_size, Some(*size));
                for (name, value) in values {
                    let enumerator = self.dwarf.unit.add(entry, dwarf::DW_TAG_enumerator);
                    self.set_name(enumerator, Some(name));
                    self.set(enumerator, dwarf::DW_AT_const_value, AttributeValue::Sdata(*value));
                }
            }
        }
    }

    fn add_member(&mut self, record: UnitEntryId, member: &Member) {
        let entry = self.dwarf.unit.add(record, dwarf::DW_TAG_member);
        self.set_name(entry, member.name.as_ref());
        self.set_type(entry, member.ty);
        self.set_number(entry, dwarf::DW_AT_bit_size, member.width.map(u64::from));
        match member.width {
            Some(_) => self.set_number(entry, dwarf::DW_AT_data_bit_offset, Some(member.bit_offset)),
            None => self.set_number(entry, dwarf::DW_AT_data_member_location, Some(member.bit_offset / 8)),
        }
    }
}
