//! `asm` statements. The back end reads the template and the constraints; this checks the C side of the
//! operands and replaces their names by numbers.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Name, Span};

use super::{Parsed, Parser};
use crate::tree::{Asm, AsmOperand, AsmRole, ExpressionKind, StatementKind};

/// The parts of an extended statement, which colons separate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Outputs,
    Inputs,
    Clobbers,
    Labels,
}

impl Parser<'_> {
    /// asm-statement: `asm` qualifier* `(` string (`:` outputs (`:` inputs (`:` clobbers (`:` labels)?)?)?)? `)`
    pub(super) fn asm_statement(&mut self) -> Parsed<StatementKind> {
        let span = self.advance();
        let mut volatile = false;
        while let TokenKind::Keyword(keyword @ (Keyword::Volatile | Keyword::Inline | Keyword::Goto)) = self.token.kind
        {
            volatile |= keyword != Keyword::Inline;
            self.advance();
        }
        self.expect(Punctuator::LeftParen)?;
        let template = self.string_text()?;
        let mut asm = Asm { template, operands: Vec::new(), clobbers: Vec::new(), labels: Vec::new(), volatile };
        if self.accept(Punctuator::RightParen) {
            // gcc assumes that a basic statement may touch any memory.
            (asm.template, asm.volatile) = (asm.template.replace('%', "%%"), true);
            asm.clobbers.push("memory".to_string());
            return Ok(StatementKind::Asm(self.tree.asms.push(asm)));
        }
        let (mut names, mut outputs) = (Vec::new(), 0);
        let mut second_colon = false;
        for section in [Section::Outputs, Section::Inputs, Section::Clobbers, Section::Labels] {
            if !std::mem::take(&mut second_colon) && !self.accept(Punctuator::Colon) {
                second_colon = self.accept(Punctuator::ColonColon);
                if second_colon { continue } else { break }
            }
            self.asm_section(section, &mut asm, &mut names)?;
            if section == Section::Outputs {
                outputs = asm.operands.len();
            }
        }
        self.expect(Punctuator::RightParen)?;
        if outputs > 0 && !asm.labels.is_empty() {
            return self.unsupported(span, "'asm goto' with outputs");
        }
        asm.volatile |= outputs == 0;
        asm.template = self.numbered_template(&asm.template, &names, span)?;
        for operand in &mut asm.operands {
            if let Some(name) = operand.constraint.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                operand.constraint = self.operand_number(name, &names, span)?.to_string();
            }
        }
        Ok(StatementKind::Asm(self.tree.asms.push(asm)))
    }

    /// Adds to `names` the name, or an empty one, of each operand and label.
    fn asm_section(&mut self, section: Section, asm: &mut Asm, names: &mut Vec<Name>) -> Parsed<()> {
        if [Punctuator::Colon, Punctuator::ColonColon, Punctuator::RightParen].into_iter().any(|end| self.at(end)) {
            return Ok(());
        }
        loop {
            match section {
                Section::Clobbers => asm.clobbers.push(self.string_text()?),
                Section::Labels => {
                    names.push(self.token.name);
                    asm.labels.push(self.jump_target()?);
                }
                Section::Outputs | Section::Inputs => {
                    let mut name = Name::EMPTY;
                    if self.accept(Punctuator::LeftBracket) {
                        name = self.identifier()?;
                        self.expect(Punctuator::RightBracket)?;
                    }
                    names.push(name);
                    asm.operands.push(self.asm_operand(section)?);
                }
            }
            if !self.accept(Punctuator::Comma) {
                return Ok(());
            }
        }
    }

    /// operand: string `(` expression `)`
    fn asm_operand(&mut self, section: Section) -> Parsed<AsmOperand> {
        let (span, mut constraint) = (self.token.span, self.string_text()?);
        self.expect(Punctuator::LeftParen)?;
        let mut expression = self.expression()?;
        self.expect(Punctuator::RightParen)?;
        let mut role = match (section, constraint.chars().next()) {
            (Section::Outputs, Some('=')) => AsmRole::Output,
            (Section::Outputs, Some('+')) => AsmRole::InputAndOutput,
            (Section::Outputs, _) => return self.error(span, "an output's constraint must start with '=' or '+'"),
            (_, Some('=' | '+')) => return self.error(span, "an input's constraint cannot have '=' or '+'"),
            _ => AsmRole::Input,
        };
        if role != AsmRole::Input && !self.is_lvalue(expression) {
            return self.error(self.tree[expression].span, "an output of 'asm' must be an lvalue");
        }
        if role != AsmRole::Input && self.tree[expression].ty.is_const() {
            return self.error(self.tree[expression].span, "an output of 'asm' cannot be read-only");
        }
        let letters = constraint.trim_start_matches(['=', '+', '&', '%']);
        let only_memory = letters.chars().all(|letter| "moV<>,".contains(letter));
        if role == AsmRole::Input && !only_memory {
            expression = self.value(expression)?;
        }
        let ty = self.type_of(expression);
        let fits_register = self.types.as_real(ty).is_some()
            || (self.types.is_vector(ty) && matches!(self.types.size(ty), 16 | 32))
            || (self.types.as_array(ty).is_none() && matches!(self.types.size(ty), 1 | 2 | 4 | 8));
        if only_memory || (!fits_register && letters.contains(['m', 'o', 'g', 'X'])) {
            if self.bit_field(expression).is_some() {
                return self.error(span, "a bit-field cannot be a memory operand");
            }
            (constraint, role) = ("m".to_string(), AsmRole::Memory);
        } else if self.types.size(ty) == 16 && !fits_register {
            return self.unsupported(span, &format!("an 'asm' operand of type '{}' in registers", self.spell(ty)));
        } else if !fits_register {
            return self.error(span, format!("a value of type '{}' does not fit in a register", self.spell(ty)));
        } else if let ExpressionKind::Local(local) = self.tree[expression].kind
            && let Some(register) = self.tree.locals[local].register
            && !letters.starts_with(|letter: char| letter.is_ascii_digit() || letter == '[')
        {
            let modifiers = &constraint[..constraint.len() - letters.len()];
            constraint = format!("{modifiers}{{{}}}", self.text(register).trim_start_matches('%'));
        }
        Ok(AsmOperand { constraint, expression, role })
    }

    /// Changes `%[name]` and `%k[name]` to `%2` and `%k2`.
    fn numbered_template(&mut self, template: &str, names: &[Name], span: Span) -> Parsed<String> {
        let (mut numbered, mut rest) = (String::new(), template);
        while let Some(percent) = rest.find('%') {
            let modifier =
                rest[percent + 1..].starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '%');
            let (before, after) = rest.split_at(percent + 1 + usize::from(modifier));
            numbered += before;
            rest = after;
            if let Some((name, after)) = after.strip_prefix('[').and_then(|inside| inside.split_once(']'))
                && !before.ends_with("%%")
            {
                numbered += &self.operand_number(name, names, span)?.to_string();
                rest = after;
            }
        }
        Ok(numbered + rest)
    }

    fn operand_number(&mut self, name: &str, names: &[Name], span: Span) -> Parsed<usize> {
        match names.iter().position(|&known| self.text(known) == name) {
            Some(number) => Ok(number),
            None => self.error(span, format!("this 'asm' has no operand named '{name}'")),
        }
    }
}
