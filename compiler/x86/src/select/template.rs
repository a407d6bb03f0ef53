//! Fills the operands of an inline assembly statement into its template, as gcc's `%` codes ask.

use lathe_ir::{SymbolId, Type};

use crate::machine::{Address, TemplatePart};
use crate::registers::Physical;

/// What an operand has become.
#[derive(Clone, Debug)]
pub(super) enum Binding {
    Register(Physical, Type),
    Memory(Address),
    Number(i64),
    Symbol(SymbolId, i32),
    /// A depth in the x87's stack.
    X87(usize),
    /// A label of an `asm goto`.
    Successor(u32),
}

/// gcc counts each `+` operand twice before it numbers the labels; `implied_inputs` is how many there are.
pub(super) fn expand(
    template: &str,
    bindings: &[Binding],
    implied_inputs: usize,
    has_avx: bool,
) -> Result<Vec<TemplatePart>, String> {
    let mut parts = Vec::new();
    let mut text = String::new();
    let mut characters = template.chars().peekable();
    let mut in_dialects = false;
    while let Some(character) = characters.next() {
        match character {
            // `{att|intel}` gives a text for each syntax.
            '{' => in_dialects = true,
            '|' if in_dialects => while characters.next_if(|&it| it != '}').is_some() {},
            '}' if in_dialects => in_dialects = false,
            '%' => {
                if let Some(literal) = characters.next_if(|it| "%{|}".contains(*it)) {
                    text.push(literal);
                    continue;
                }
                // `%v` starts the name of an instruction that has a VEX form.
                if characters.next_if_eq(&'v').is_some() {
                    text.extend(has_avx.then_some('v'));
                    continue;
                }
                parts.push(TemplatePart::Text(std::mem::take(&mut text)));
                if characters.next_if_eq(&'=').is_some() {
                    parts.push(TemplatePart::UniqueNumber);
                    continue;
                }
                let modifier = characters.next_if(char::is_ascii_alphabetic);
                let digits: String = std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect();
                let mut number: usize =
                    digits.parse().map_err(|_| "an operand number must follow '%' in the asm template")?;
                if modifier == Some('l') && number >= bindings.len() {
                    number = number.saturating_sub(implied_inputs);
                }
                let binding =
                    bindings.get(number).ok_or_else(|| format!("the asm statement has no operand {digits}"))?;
                operand(binding, modifier, &mut parts)?;
            }
            _ => text.push(character),
        }
    }
    parts.push(TemplatePart::Text(text));
    Ok(parts)
}

fn operand(binding: &Binding, modifier: Option<char>, parts: &mut Vec<TemplatePart>) -> Result<(), String> {
    let unsupported =
        || format!("the asm operand modifier '{}' is not supported for this operand", modifier.unwrap_or(' '));
    let is_bare = matches!(modifier, Some('c' | 'P' | 'p' | 'a'));
    let text = match (binding, modifier) {
        (Binding::Register(register, ty), _) => register_text(*register, *ty, modifier).ok_or_else(unsupported)?,
        (Binding::Memory(address), None | Some('b' | 'h' | 'w' | 'k' | 'q' | 'x' | 'P' | 'H')) => {
            parts.push(TemplatePart::Address(address.plus(if modifier == Some('H') { 8 } else { 0 })));
            return Ok(());
        }
        (Binding::Number(number), Some('n')) => number.wrapping_neg().to_string(),
        (Binding::Number(number), _) if is_bare => number.to_string(),
        (Binding::Number(number), None | Some('b' | 'w' | 'k' | 'q')) => format!("${number}"),
        (Binding::Symbol(symbol, offset), _) if is_bare || modifier.is_none() => {
            parts.push(TemplatePart::Text(if is_bare { "" } else { "$" }.into()));
            parts.push(TemplatePart::Symbol(*symbol));
            format!("{offset:+}{}", if modifier == Some('a') { "(%rip)" } else { "" })
        }
        (Binding::X87(0), None) => "%st".into(),
        (Binding::X87(depth), None) => format!("%st({depth})"),
        (Binding::Successor(position), None | Some('l')) => {
            parts.push(TemplatePart::Successor(*position));
            return Ok(());
        }
        _ => return Err(unsupported()),
    };
    parts.push(TemplatePart::Text(text));
    Ok(())
}

fn register_text(register: Physical, ty: Type, modifier: Option<char>) -> Option<String> {
    let size = match modifier {
        None => ty.bytes() as u8,
        Some('x') => ty.bytes().min(16) as u8,
        Some('t') if !register.is_general() => 32,
        Some('b') => 1,
        Some('w') => 2,
        Some('k') => 4,
        Some('q') => 8,
        Some('h') => return ["%ah", "%ch", "%dh", "%bh"].get(usize::from(register.0)).map(|&name| name.into()),
        Some('z') => {
            return ["b", "w", "l", "q"].get(ty.bytes().trailing_zeros() as usize).map(|&suffix| suffix.into());
        }
        Some('a') => return Some(format!("(%{})", register.spelling(8))),
        Some('V') => return Some(register.spelling(ty.bytes() as u8)),
        Some(_) => return None,
    };
    Some(format!("%{}", register.spelling(size)))
}
