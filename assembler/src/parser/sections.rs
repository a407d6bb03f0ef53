//! The directives that choose a section or a subsection.

use object::elf;

use super::{Parsed, Parser, fault, quoted};
use crate::program::{Group, SectionHeader, SectionState};

impl Parser<'_> {
    /// `None` if `name` is not such a directive.
    pub(super) fn section_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        let SectionState { current, previous } = self.program.state;
        match name {
            b".text" | b".data" | b".bss" => {
                self.program.enter_section(SectionHeader::usual(name));
                return Some(if self.scanner.at_end() { Ok(()) } else { self.subsection() });
            }
            b".subsection" => {
                self.program.state.previous = current;
                return Some(self.subsection());
            }
            b".section" | b".sect" => return Some(self.section()),
            b".pushsection" => {
                self.state.section_stack.push(self.program.state);
                return Some(self.section());
            }
            b".popsection" => match self.state.section_stack.pop() {
                Some(state) => self.program.state = state,
                None => return Some(fault(self.start, "'.popsection' has no '.pushsection'")),
            },
            b".previous" => self.program.state = SectionState { current: previous, previous: current },
            b".ident" => return Some(self.identification()),
            _ => return None,
        }
        Some(Ok(()))
    }

    fn subsection(&mut self) -> Parsed<()> {
        self.number_in().map(|number| self.program.enter_subsection(number))
    }

    /// `.ident "text"`, which goes in `.comment`
    fn identification(&mut self) -> Parsed<()> {
        let (mut text, state) = (Vec::new(), self.program.state);
        self.scanner.string(&mut text)?;
        let flags = elf::SHF_MERGE | elf::SHF_STRINGS;
        self.program.enter_section(SectionHeader { flags, entry_size: 1, ..SectionHeader::usual(b".comment") });
        let gap: &[u8] = if self.program.here().offset == 0 { b"\0" } else { b"" };
        self.program.add_bytes(&[gap, &text, b"\0"].concat());
        self.program.state = state;
        Ok(())
    }

    /// `.section name [, subsection] [, "flags" [, @type]]`, and then what the flags call for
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
        let has_subsection = self.eat_comma_before(|next| next.is_ascii_digit());
        let subsection = if has_subsection { self.number_in()? } else { 0 };
        let inherits_group = self.scanner.eat(b',') && self.section_flags(&mut header)?;
        if self.eat_comma_before(|next| b"@%\"".contains(&next)) {
            self.section_type(&mut header)?;
        }
        self.section_arguments(&mut header)?;
        if inherits_group && let Some(group) = self.program.section(self.program.state.current).header.group {
            (header.group, header.flags) = (Some(group), header.flags | elf::SHF_GROUP);
        }
        self.program.enter_section(header);
        self.program.enter_subsection(subsection);
        Ok(())
    }

    fn eat_comma_before(&mut self, is_wanted: fn(u8) -> bool) -> bool {
        let mut after = self.scanner;
        after.eat(b',') && is_wanted(after.peek()) && self.scanner.eat(b',')
    }

    /// Takes a comma and `word` if they come next.
    fn eat_argument(&mut self, word: &[u8]) -> bool {
        let mut after = self.scanner;
        if !after.eat(b',') || after.word() != word {
            return false;
        }
        self.scanner = after;
        true
    }

    /// Returns whether they include `?`, which asks for the current section's group.
    fn section_flags(&mut self, header: &mut SectionHeader) -> Parsed<bool> {
        let mut letters = Vec::new();
        self.scanner.string(&mut letters)?;
        let mut flags = elf::SectionFlags::default();
        for &letter in letters.iter().filter(|&&letter| letter != b'?') {
            match SectionHeader::FLAG_LETTERS.iter().find(|(each, _)| *each == letter) {
                Some(&(_, flag)) => flags |= flag,
                None => return fault(self.start, format!("the section flag {} is not supported", quoted(&[letter]))),
            }
        }
        // A conventional name keeps its flags, unless it is given one that goes against them.
        let access = flags & (elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR);
        header.flags = if header.flags.contains(access) { header.flags | flags } else { flags };
        Ok(letters.contains(&b'?'))
    }

    fn section_type(&mut self, header: &mut SectionHeader) -> Parsed<()> {
        if self.scanner.ahead(1).is_ascii_digit() && self.scanner.eat(b'@') {
            header.kind = elf::SectionType(self.number_in()?);
            return Ok(());
        }
        let word = self.type_word()?;
        match SectionHeader::TYPE_NAMES.iter().find(|(name, _)| name.as_bytes() == word) {
            // Old compilers call the arrays of constructors `progbits`; their names know better.
            Some((_, elf::SHT_PROGBITS)) if !matches!(header.kind, elf::SHT_NOBITS | elf::SHT_NOTE) => {}
            Some(&(_, kind)) => header.kind = kind,
            None => return fault(self.start, format!("unknown section type {}", quoted(&word))),
        }
        Ok(())
    }

    /// `[, entry size] [, linked symbol] [, group [, comdat]] [, unique, number]`
    fn section_arguments(&mut self, header: &mut SectionHeader) -> Parsed<()> {
        if header.flags.contains(elf::SHF_MERGE) {
            self.scanner.expect(b',')?;
            header.entry_size = self.number_in()?;
        }
        if header.flags.contains(elf::SHF_LINK_ORDER) && !self.eat_argument(b"0") {
            self.scanner.expect(b',')?;
            header.linked_to = Some(self.symbol()?);
        }
        if header.flags.contains(elf::SHF_GROUP) {
            self.scanner.expect(b',')?;
            header.group = Some(Group { signature: self.symbol()?, is_comdat: self.eat_argument(b"comdat") });
        }
        if self.eat_argument(b"unique") {
            header.unique = self.optional_number()?;
        } else if self.scanner.eat(b',') {
            return fault(self.start, "too many arguments for the section's flags");
        }
        Ok(())
    }
}
