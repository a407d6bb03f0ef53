//! Writes a type as C does, for messages.

use lathe_source::{Name, Names};

use super::{Length, Prototype, Qualifiers, RecordKind, Type, TypeKind, Types};

/// A spelling is cut off past this length: typedefs can make one that doubles at each step.
const LONGEST_SPELLING: usize = 400;

impl Types {
    pub(crate) fn spell(&self, ty: Type, names: &Names) -> String {
        self.spell_within(ty, names, LONGEST_SPELLING)
    }

    /// Wraps a declarator from the inside out, as each derived type dictates, until a basic type remains.
    fn spell_within(&self, mut ty: Type, names: &Names, room: usize) -> String {
        let mut declarator = String::new();
        let tagged =
            |keyword, tag: Option<Name>| format!("{keyword} {}", tag.map_or("<unnamed>", |tag| names.text(tag)));
        let basic = loop {
            let kind = self.kind(ty);
            if matches!(kind, TypeKind::Array(_) | TypeKind::Function(_)) && declarator.starts_with('*') {
                declarator = format!("({declarator})");
            }
            match kind {
                _ if declarator.len() >= room => break "...".to_string(),
                TypeKind::Void => break "void".to_string(),
                _ if self.plain(ty) == Type::NULL_POINTER => break "nullptr_t".to_string(),
                TypeKind::Integer(kind) if self.is_bit_precise(ty) => {
                    break format!("{}_BitInt({})", if kind.is_signed() { "" } else { "unsigned " }, self.width(ty));
                }
                TypeKind::Vector(lane) => {
                    break format!("__vector({}) {}", self.lane_count(ty), self.spell(lane, names));
                }
                TypeKind::Integer(kind) => break kind.spelling().to_string(),
                TypeKind::Real(kind) => break kind.spelling().to_string(),
                TypeKind::Complex(part) => break format!("_Complex {}", self.spell(part, names)),
                TypeKind::Enum(id) => break tagged("enum", self.enumerations[id].tag),
                TypeKind::Record(id) => {
                    let record = self.record(id);
                    break tagged(if record.kind == RecordKind::Union { "union" } else { "struct" }, record.tag);
                }
                TypeKind::Pointer(pointee) => {
                    declarator = format!("*{}{declarator}", spell_qualifiers(ty)).trim_end().to_string();
                    ty = pointee;
                }
                TypeKind::Array(id) => {
                    declarator += &match self.arrays[id].length {
                        Length::Fixed(count) => format!("[{count}]"),
                        Length::Unknown => "[]".to_string(),
                        Length::Variable(_) => "[*]".to_string(),
                    };
                    ty = self.arrays[id].element;
                }
                TypeKind::Function(id) => {
                    let signature = self.signatures[id];
                    let parameters = self.parameters(signature);
                    let share = room / parameters.len().clamp(2, 8);
                    let spelled = parameters.iter().take(16).map(|&ty| self.spell_within(ty, names, share));
                    let mut list: Vec<String> = spelled.collect();
                    if signature.prototype == Prototype::Variadic || list.len() < parameters.len() {
                        list.push("...".to_string());
                    } else if signature.prototype == Prototype::Fixed && list.is_empty() {
                        list.push("void".to_string());
                    }
                    declarator += &format!("({})", list.join(", "));
                    ty = signature.result;
                }
            }
        };
        let space = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{}{basic}{space}{declarator}", spell_qualifiers(ty))
    }
}

fn spell_qualifiers(ty: Type) -> String {
    let spellings = [
        (Qualifiers::CONST, "const "),
        (Qualifiers::VOLATILE, "volatile "),
        (Qualifiers::RESTRICT, "restrict "),
        (Qualifiers::ATOMIC, "_Atomic "),
    ];
    spellings.into_iter().filter(|&(qualifier, _)| ty.qualifiers().contains(qualifier)).map(|(_, word)| word).collect()
}
