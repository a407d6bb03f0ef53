//! The directives about sections and symbols, and the dispatch to all others.

use object::elf;

use super::{Parsed, Parser, fault, quoted};
use crate::expression::Expression;
use crate::items::Modifier;
use crate::program::{Binding, Definition, SectionHeader, SectionState};

impl Parser<'_> {
    pub(super) fn directive(&mut self, name: &[u8]) -> Parsed<()> {
        if let Some(rule) = name.strip_prefix(b".cfi_") {
            return self.frame_directive(rule);
        }
        let known =
            self.data_directive(name).or_else(|| self.symbol_directive(name)).or_else(|| self.section_directive(name));
        if known.is_none() && name.iter().any(u8::is_ascii_uppercase) {
            return self.directive(&name.to_ascii_lowercase());
        }
        let known = known.or_else(|| self.macro_directive(name)).or_else(|| self.conditional_directive(name));
        known.unwrap_or_else(|| match name {
            b".file" => self.file(),
            b".loc" => self.location(),
            // These speak to other tools, or ask for what is so already.
            b".ident" | b".addrsig" | b".addrsig_sym" | b".code64" | b".att_syntax" | b".extern" => {
                self.scanner.skip_arguments()
            }
            b".end" => {
                self.scanner.at = self.scanner.text.len();
                Ok(())
            }
            b".error" => {
                let mut message = Vec::new();
                self.scanner.string(&mut message)?;
                fault(self.start, String::from_utf8_lossy(&message).into_owned())
            }
            b".err" => fault(self.start, "'.err' was reached"),
            _ => fault(self.start, format!("the directive {} is not supported", quoted(name))),
        })
    }

    fn symbol_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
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
            b".comm" => self.common(None),
            b".lcomm" => self.common(Some(Binding::Local)),
            _ => return None,
        })
    }

    fn bindings(&mut self, binding: Binding) -> Parsed<()> {
        self.list(|parser| parser.symbol().map(|symbol| parser.program.set_binding(symbol, binding)))
    }

    fn visibilities(&mut self, visibility: elf::SymbolVisibility) -> Parsed<()> {
        self.list(|parser| parser.symbol().map(|symbol| parser.program.symbol_mut(symbol).visibility = visibility))
    }

    /// A word after `@` or `%`, in quotes, or bare.
    fn type_word(&mut self) -> Parsed<Vec<u8>> {
        let _ = self.scanner.eat(b'@') || self.scanner.eat(b'%');
        self.scanner.name()?.map_or_else(|| self.scanner.expected("a type"), |name| Ok(name.into_owned()))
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
    fn common(&mut self, binding: Option<Binding>) -> Parsed<()> {
        let symbol = self.symbol()?;
        self.scanner.expect(b',')?;
        let size: u64 = self.number_in()?;
        let alignment =
            if self.scanner.eat(b',') { self.number_in()? } else { size.min(16).next_power_of_two() as u32 };
        if let Some(binding) = binding {
            self.program.set_binding(symbol, binding);
        }
        self.program.define_common(symbol, size, alignment);
        Ok(())
    }

    fn section_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        let SectionState { current, previous } = self.program.state;
        match name {
            b".text" | b".data" | b".bss" => {
                self.program.enter_section(SectionHeader::usual(name));
                if !self.scanner.at_end() && !matches!(self.number(), Ok(0)) {
                    return Some(fault(self.start, "subsections are not supported"));
                }
            }
            b".section" => return Some(self.section()),
            b".pushsection" => {
                self.state.section_stack.push(self.program.state);
                return Some(self.section());
            }
            b".popsection" => match self.state.section_stack.pop() {
                Some(state) => self.program.state = state,
                None => return Some(fault(self.start, "'.popsection' has no '.pushsection'")),
            },
            b".previous" => self.program.state = SectionState { current: previous, previous: current },
            _ => return None,
        }
        Some(Ok(()))
    }

    /// `.section name [, "flags" [, @type [, entry size] [, group [, comdat]] [, unique, number]]]`
    fn section(&mut self) -> Parsed<()> {
        let mut name = Vec::new();
        match self.scanner.peek() {
            b'"' => self.scanner.string(&mut name)?,
            _ => name.extend(self.scanner.take_while(|byte| !byte.is_ascii_whitespace() && !b",;#".contains(&byte))),
        }
        if name.is_empty() || name.contains(&0) {
            return self.scanner.expected("a section name");
        }
        let mut header = SectionHeader::usual(&name);
        if self.scanner.eat(b',') {
            self.section_flags(&mut header)?;
        }
        if self.scanner.eat(b',') {
            let word = self.type_word()?;
            match SectionHeader::TYPE_NAMES.iter().find(|(name, _)| name.as_bytes() == word) {
                // Old compilers call the arrays of constructors `progbits`; their names know better.
                Some((_, elf::SHT_PROGBITS)) if !matches!(header.kind, elf::SHT_NOBITS | elf::SHT_NOTE) => {}
                Some(&(_, kind)) => header.kind = kind,
                None => return fault(self.start, format!("unknown section type {}", quoted(&word))),
            }
        }
        if header.flags.contains(elf::SHF_MERGE) {
            self.scanner.expect(b',')?;
            header.entry_size = self.number_in()?;
        }
        if header.flags.contains(elf::SHF_GROUP) {
            self.scanner.expect(b',')?;
            header.group = Some(self.symbol()?);
            if !(self.scanner.eat(b',') && self.scanner.word() == b"comdat") {
                return fault(self.start, "only 'comdat' section groups are supported");
            }
        }
        if self.scanner.eat(b',') {
            if self.scanner.word() != b"unique" {
                return fault(self.start, "too many arguments for the section's flags");
            }
            header.unique = self.optional_number()?;
        }
        self.program.enter_section(header);
        Ok(())
    }

    fn section_flags(&mut self, header: &mut SectionHeader) -> Parsed<()> {
        let mut letters = Vec::new();
        self.scanner.string(&mut letters)?;
        if !letters.is_empty() {
            header.flags = elf::SectionFlags::default();
        }
        for letter in letters {
            match SectionHeader::FLAG_LETTERS.iter().find(|(each, _)| *each == letter) {
                Some(&(_, flag)) => header.flags |= flag,
                None => return fault(self.start, format!("the section flag {} is not supported", quoted(&[letter]))),
            }
        }
        Ok(())
    }
}
