//! The directives that define symbols, or say how they are bound and what they are.

use object::elf;

use super::{Parsed, Parser, fault, quoted};
use crate::expression::Expression;
use crate::items::Modifier;
use crate::program::{Binding, Definition};

impl Parser<'_> {
    /// `None` if `name` is not such a directive.
    pub(super) fn symbol_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        Some(match name {
            b".globl" | b".global" => self.bindings(Binding::Global),
            b".weak" => self.bindings(Binding::Weak),
            b".local" => self.bindings(Binding::Local),
            b".hidden" => self.visibilities(elf::STV_HIDDEN),
            b".protected" => self.visibilities(elf::STV_PROTECTED),
            b".internal" => self.visibilities(elf::STV_INTERNAL),
            b".type" => self.symbol_type(),
            b".size" => self.size(),
            b".set" | b".equ" => self.set(),
            b".equiv" => self.set_once(),
            b".weakref" => self.weak_reference(),
            b".symver" => self.symbol_version(),
            b".comm" | b".common" => self.common(None, b".bss"),
            b".largecomm" => self.common(None, b".lbss"),
            b".lcomm" => self.common(Some(Binding::Local), b".bss"),
            _ => return None,
        })
    }

    fn bindings(&mut self, binding: Binding) -> Parsed<()> {
        self.list(|parser| parser.symbol().map(|symbol| parser.program.set_binding(symbol, binding)))
    }

    fn visibilities(&mut self, visibility: elf::SymbolVisibility) -> Parsed<()> {
        self.list(|parser| parser.symbol().map(|symbol| parser.program.symbol_mut(symbol).visibility = visibility))
    }

    fn symbol_type(&mut self) -> Parsed<()> {
        let symbol = self.symbol()?;
        self.scanner.eat(b',');
        self.program.symbol_mut(symbol).kind = match &self.type_word()?[..] {
            b"function" | b"STT_FUNC" => elf::STT_FUNC,
            b"object" | b"STT_OBJECT" => elf::STT_OBJECT,
            b"tls_object" | b"STT_TLS" => elf::STT_TLS,
            b"notype" | b"STT_NOTYPE" => elf::STT_NOTYPE,
            b"gnu_indirect_function" | b"STT_GNU_IFUNC" => elf::STT_GNU_IFUNC,
            b"gnu_unique_object" => {
                self.program.set_binding(symbol, Binding::Weak);
                self.program.symbol_mut(symbol).is_unique = true;
                elf::STT_OBJECT
            }
            other => return fault(self.start, format!("unknown symbol type {}", quoted(other))),
        };
        Ok(())
    }

    fn size(&mut self) -> Parsed<()> {
        let symbol = self.symbol()?;
        self.scanner.expect(b',')?;
        let size = self.expression()?;
        self.program.set_size(symbol, size);
        Ok(())
    }

    fn set(&mut self) -> Parsed<()> {
        let Some(name) = self.scanner.name()? else { return self.scanner.expected("a symbol") };
        self.scanner.expect(b',')?;
        self.assignment(&name)
    }

    fn set_once(&mut self) -> Parsed<()> {
        let start = self.scanner;
        let symbol = self.symbol()?;
        if self.program.symbol(symbol).definition != Definition::Undefined {
            return fault(self.start, format!("symbol '{}' is already defined", self.program.name_of(symbol)));
        }
        self.scanner = start;
        self.set()
    }

    pub(super) fn assignment(&mut self, name: &[u8]) -> Parsed<()> {
        if let Some(register) = self.register()? {
            self.state.register_aliases.insert(name.to_vec(), register);
            self.state.memo.forget();
            return Ok(());
        } else if !self.state.register_aliases.is_empty() && self.state.register_aliases.remove(name).is_some() {
            self.state.memo.forget();
        }
        let value = self.expression()?;
        if value.modifier != Modifier::None {
            return fault(self.start, "a symbol cannot be set to an expression with '@'");
        }
        if name == b"." {
            return self.origin(value);
        }
        let symbol = self.program.symbol_named(name);
        self.program.set(symbol, value);
        Ok(())
    }

    /// `.weakref alias, target`
    fn weak_reference(&mut self) -> Parsed<()> {
        let alias = self.symbol()?;
        self.scanner.expect(b',')?;
        let known = self.program.symbols.len() as u32;
        let target = self.symbol()?;
        if target.0 >= known {
            self.program.set_binding(target, Binding::WeakIfUndefined);
        }
        self.program.set(alias, Expression::symbol(target));
        Ok(())
    }

    /// `.comm symbol, size [, alignment]`
    fn common(&mut self, binding: Option<Binding>, section: &[u8]) -> Parsed<()> {
        let symbol = self.symbol()?;
        self.scanner.expect(b',')?;
        let size: u64 = self.number_in()?;
        let natural = if binding.is_some() { 1 << size.clamp(1, 8).ilog2() } else { size.min(16).next_power_of_two() };
        let alignment = if self.scanner.eat(b',') { self.number_in()? } else { natural as u32 };
        if let Some(binding) = binding {
            self.program.set_binding(symbol, binding);
        }
        self.program.define_common(symbol, size, alignment.max(1), section);
        Ok(())
    }
}
