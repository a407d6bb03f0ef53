//! Checks the arguments of `printf`, `scanf` and their like against a literal format (C23 7.23.6).

use lathe_source::Span;

use super::walk::{addressed_global, unconverted};
use crate::attributes::{Format, FormatKind};
use crate::globals::{GlobalId, GlobalKind, Linkage};
use crate::parse::Parser;
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{IntegerKind, Type};

/// The library's functions, by the position of their format. Each has a `v` form too.
const LIBRARY: [(&str, FormatKind, u8); 9] = [
    ("printf", FormatKind::Printf, 1),
    ("fprintf", FormatKind::Printf, 2),
    ("dprintf", FormatKind::Printf, 2),
    ("sprintf", FormatKind::Printf, 2),
    ("asprintf", FormatKind::Printf, 2),
    ("snprintf", FormatKind::Printf, 3),
    ("scanf", FormatKind::Scanf, 1),
    ("fscanf", FormatKind::Scanf, 2),
    ("sscanf", FormatKind::Scanf, 2),
];

/// The argument that a conversion takes: `base`, behind so many pointers. `void` there stands for any type.
#[derive(Clone, Copy)]
struct Wanted {
    base: Type,
    pointers: u8,
}

/// Reads a format, and notes what each conversion takes.
struct Reader<'a> {
    rest: &'a [u8],
    kind: FormatKind,
    char_type: Type,
    wanted: Vec<Wanted>,
}

impl<'a> Reader<'a> {
    fn take_while(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(self.rest.iter().take_while(|byte| belongs(byte)).count());
        self.rest = rest;
        taken
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    /// A width or a precision of `printf`.
    fn amount(&mut self) {
        if self.eat(b'*') {
            self.wanted.push(Wanted { base: Type::INT, pointers: 0 });
        }
        self.take_while(u8::is_ascii_digit);
    }

    /// What follows a `%`. `None` if it is no conversion.
    fn conversion(&mut self) -> Option<()> {
        let is_scanf = self.kind == FormatKind::Scanf;
        let flags = self.take_while(|byte| if is_scanf { b"*'I".contains(byte) } else { b"-+ #0'I".contains(byte) });
        self.amount();
        if !is_scanf && self.eat(b'.') {
            self.amount();
        }
        let allocates = is_scanf && self.eat(b'm');
        let mut length = self.take_while(|byte| b"hlLqjzZtw".contains(byte));
        if length == b"w" {
            let is_fast = self.eat(b'f');
            length = match self.take_while(u8::is_ascii_digit) {
                b"8" => b"hh",
                b"16" if !is_fast => b"h",
                b"32" if !is_fast => b"",
                b"16" | b"32" | b"64" => b"l",
                _ => return None,
            };
        }
        let &letter = self.rest.split_off_first()?;
        if is_scanf && letter == b'[' {
            self.eat(b'^');
            self.eat(b']');
            self.take_while(|&byte| byte != b']');
            self.eat(b']').then_some(())?;
        } else if letter == b'%' || (letter == b'm' && !is_scanf) {
            return Some(());
        }
        let mut wanted = self.argument(letter, length)?;
        wanted.pointers += u8::from(allocates);
        self.wanted.extend((!flags.contains(&b'*')).then_some(wanted));
        Some(())
    }

    fn argument(&self, letter: u8, length: &[u8]) -> Option<Wanted> {
        let is_scanf = self.kind == FormatKind::Scanf;
        let is_stored = is_scanf || letter == b'n';
        let by_sign = |signed, unsigned| if b"din".contains(&letter) { signed } else { unsigned };
        let base = match (letter, length) {
            (b'd' | b'i' | b'o' | b'u' | b'x' | b'X' | b'b' | b'B' | b'n', _) => match length {
                b"hh" if is_stored => self.char_type,
                b"h" if is_stored => Type::integer(IntegerKind::Short),
                b"" | b"h" | b"hh" => by_sign(Type::INT, Type::UNSIGNED),
                b"l" | b"j" | b"z" | b"Z" | b"t" => by_sign(Type::LONG, Type::UNSIGNED_LONG),
                b"ll" | b"q" | b"L" => by_sign(Type::LONG_LONG, Type::UNSIGNED_LONG_LONG),
                _ => return None,
            },
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', _) => match length {
                b"" if is_scanf => Type::FLOAT,
                b"" | b"l" => Type::DOUBLE,
                b"L" => Type::LONG_DOUBLE,
                _ => return None,
            },
            (b'[', _) if !is_scanf => return None,
            (b'c', b"") if !is_scanf => Type::INT,
            (b'c' | b's' | b'[', b"") => self.char_type,
            (b'c' | b's' | b'[', b"l") | (b'C' | b'S', b"") => Type::INT,
            (b'p', b"") => return Some(Wanted { base: Type::VOID, pointers: if is_scanf { 2 } else { 1 } }),
            _ => return None,
        };
        Some(Wanted { base, pointers: if is_stored || b"sS".contains(&letter) { 1 } else { 0 } })
    }
}

impl Parser<'_> {
    pub(super) fn check_formats(&mut self) {
        for id in self.tree.expressions.keys() {
            if let ExpressionKind::Call { callee, arguments } = self.tree[id].kind
                && let Some(format) = addressed_global(&self.tree, callee).and_then(|id| self.format_of(id))
            {
                let arguments = self.tree.arguments[arguments].to_vec();
                self.check_format(format, &arguments);
            }
        }
    }

    fn format_of(&self, function: GlobalId) -> Option<Format> {
        let global = &self.globals[function];
        global.attributes.format.or_else(|| {
            let name = self.text(global.name).trim_start_matches("__builtin_");
            let &(_, kind, string) = LIBRARY.iter().find(|(known, ..)| *known == name.trim_start_matches('v'))?;
            let first_value = if name.starts_with('v') { 0 } else { string + 1 };
            (global.linkage == Linkage::External && self.options.builtins).then_some(Format {
                kind,
                string,
                first_value,
            })
        })
    }

    fn check_format(&mut self, format: Format, arguments: &[ExpressionId]) {
        let Some(&string) = arguments.get(usize::from(format.string) - 1) else { return };
        let span = self.tree[string].span;
        let values = usize::from(format.first_value).checked_sub(1).and_then(|first| arguments.get(first..));
        let literal = addressed_global(&self.tree, string).map(|id| self.globals[id].kind);
        let Some(GlobalKind::String { bytes, align: 1 }) = literal else {
            let is_variable = matches!(
                self.tree[unconverted(&self.tree, string)].kind,
                ExpressionKind::Local(_) | ExpressionKind::Dereference(_)
            );
            if is_variable && values.is_some_and(<[_]>::is_empty) {
                self.warn("format-security", span, "the format is not a literal; print it with \"%s\"");
            }
            return;
        };
        let text: Vec<u8> = self.globals.strings[bytes].iter().copied().take_while(|&byte| byte != 0).collect();
        let mut reader = Reader { rest: &text, kind: format.kind, char_type: self.char_type, wanted: Vec::new() };
        let mut remaining = values.map(|values| values.iter());
        while let Some(percent) = reader.rest.iter().position(|&byte| byte == b'%') {
            let from_percent = &reader.rest[percent..];
            reader.rest = &from_percent[1..];
            let outcome = reader.conversion();
            let written = String::from_utf8_lossy(&from_percent[..from_percent.len() - reader.rest.len()]);
            match outcome {
                // POSIX's numbered arguments, `%1$d`, are not followed.
                None if written.ends_with('$') => return,
                None => return self.warn("format", span, format!("'{}' is not a conversion", written.escape_debug())),
                Some(()) => {}
            }
            for wanted in reader.wanted.drain(..) {
                match remaining.as_mut().map(Iterator::next) {
                    Some(Some(&value)) => self.check_format_argument(&written, wanted, value, span),
                    Some(None) => return self.warn("format", span, format!("'{written}' has no argument")),
                    None => {}
                }
            }
        }
        if remaining.is_some_and(|remaining| remaining.len() > 0) {
            self.warn("format-extra-args", span, "there are more arguments than the format takes");
        }
    }

    fn check_format_argument(&mut self, written: &str, wanted: Wanted, value: ExpressionId, format: Span) {
        let ty = self.type_of(value);
        let base = (0..wanted.pointers).try_fold(ty, |ty, _| self.types.pointee(ty)).map(|ty| self.types.plain(ty));
        // The sign may differ, as in gcc.
        let rank =
            |ty| self.types.as_integer(ty).map(|kind| (kind.size(), kind.unsigned() == IntegerKind::UnsignedLongLong));
        let suits = |base| base == wanted.base || (rank(base).is_some() && rank(base) == rank(wanted.base));
        if base.is_some_and(|base| wanted.base == Type::VOID || suits(base)) {
            return;
        }
        let expected = (0..wanted.pointers).fold(wanted.base, |ty, _| self.types.pointer_to(ty));
        let message = format!("'{written}' takes '{}', but its argument is '{}'", self.spell(expected), self.spell(ty));
        let own = self.tree[value].span;
        self.warn("format", if self.source.sources.is_in_system_header(own) { format } else { own }, message);
    }
}
