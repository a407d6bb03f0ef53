//! The `.cfi_*` directives. Most are one rule, which the program encodes at once; the rest describe the whole frame.

use gimli::constants as dwarf;

use super::{Parsed, Parser, fault, quoted};
use crate::program::{Frame, FrameRule, Pointer, dwarf_number};

/// Its DWARF number. No instruction names it.
const FLAGS_REGISTER: u64 = 49;

impl Parser<'_> {
    /// `name` is what follows `.cfi_`.
    pub(super) fn frame_directive(&mut self, name: &[u8]) -> Parsed<()> {
        let mut raw = Vec::new();
        let rule = match name {
            b"def_cfa" => FrameRule::Address { register: self.frame_register()?, offset: self.next_number()? },
            b"def_cfa_register" => FrameRule::AddressRegister(self.frame_register()?),
            b"def_cfa_offset" => FrameRule::AddressOffset(self.number()?),
            b"adjust_cfa_offset" => FrameRule::AdjustAddressOffset(self.number()?),
            b"offset" => FrameRule::Saved { register: self.frame_register()?, offset: self.next_number()? },
            b"rel_offset" => {
                FrameRule::SavedFromRegister { register: self.frame_register()?, offset: self.next_number()? }
            }
            b"register" => {
                let register = self.frame_register()?;
                self.scanner.expect(b',')?;
                FrameRule::InRegister { register, holder: self.frame_register()? }
            }
            b"val_offset" => FrameRule::Value { register: self.frame_register()?, offset: self.next_number()? },
            b"restore" => return self.rule_for_each(FrameRule::Restore),
            b"undefined" => return self.rule_for_each(FrameRule::Undefined),
            b"same_value" => FrameRule::SameValue(self.frame_register()?),
            b"remember_state" => FrameRule::RememberState,
            b"restore_state" => FrameRule::RestoreState,
            b"escape" => {
                self.list(|parser| parser.number().map(|byte| raw.push(byte as u8)))?;
                FrameRule::Raw(&raw)
            }
            _ => return self.whole_frame_directive(name),
        };
        let result = self.program.add_frame_rule(rule);
        self.check(result)
    }

    fn rule_for_each(&mut self, rule: fn(u64) -> FrameRule<'static>) -> Parsed<()> {
        self.list(|parser| {
            let register = parser.frame_register()?;
            let result = parser.program.add_frame_rule(rule(register));
            parser.check(result)
        })
    }

    fn whole_frame_directive(&mut self, name: &[u8]) -> Parsed<()> {
        match name {
            b"startproc" => {
                let result = self.program.start_frame();
                self.check(result)?;
                self.frame()?.is_simple = self.scanner.word() == b"simple";
            }
            b"endproc" => {
                let result = self.program.end_frame();
                self.check(result)?;
            }
            b"personality" => self.frame()?.personality = self.pointer()?,
            b"lsda" => self.frame()?.handler_table = self.pointer()?,
            b"return_column" => {
                let register = u8::try_from(self.frame_register()?);
                self.frame()?.return_column = self.check(register.or(Err("the register's number is too large")))?;
            }
            b"signal_frame" => self.frame()?.is_signal_handler = true,
            // Where both are asked for, `.eh_frame` serves debuggers too.
            b"sections" => self.program.frames.only_for_debuggers = self.scanner.operand_text() == b".debug_frame",
            _ => {
                return fault(
                    self.start,
                    format!("the directive {} is not supported", quoted(&[b".cfi_", name].concat())),
                );
            }
        }
        Ok(())
    }

    fn frame(&mut self) -> Parsed<&mut Frame> {
        self.program.open_frame().or_else(|problem| fault(self.start, problem))
    }

    fn next_number(&mut self) -> Parsed<i64> {
        self.scanner.expect(b',')?;
        self.number()
    }

    fn frame_register(&mut self) -> Parsed<u64> {
        if self.scanner.peek().is_ascii_digit() || self.scanner.peek() == b'(' {
            return self.number_in();
        }
        self.scanner.eat(b'%');
        let mut after = self.scanner;
        if matches!(after.word(), b"rflags" | b"eflags") {
            self.scanner = after;
            return Ok(FLAGS_REGISTER);
        }
        let register = self.register_name()?;
        self.check(dwarf_number(register).ok_or("the register has no DWARF number"))
    }

    /// An encoding, and unless that says "omitted", an address.
    fn pointer(&mut self) -> Parsed<Option<Pointer>> {
        let encoding = gimli::DwEhPe(self.number_in()?);
        if encoding == dwarf::DW_EH_PE_omit {
            return Ok(None);
        }
        let is_variable = matches!(encoding.format(), dwarf::DW_EH_PE_uleb128 | dwarf::DW_EH_PE_sleb128);
        if is_variable || !matches!(encoding.application(), dwarf::DW_EH_PE_absptr | dwarf::DW_EH_PE_pcrel) {
            return fault(self.start, "the pointer's encoding is not supported");
        }
        self.scanner.expect(b',')?;
        Ok(Some(Pointer { encoding, target: self.expression()? }))
    }
}
