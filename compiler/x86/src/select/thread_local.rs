//! Selects the address of a thread-local variable, in each of the ABI's four models.
//!
//! The linker rewrites a dynamic model's instructions when it knows more, so they must be exactly the ABI's.

use lathe_assembler::items::Modifier;
use lathe_ir::ThreadModel;

use super::*;

impl Selector<'_> {
    pub(super) fn thread_local(&mut self, value: Value, symbol: ir::SymbolId, model: ThreadModel) {
        let (to, base) = (self.result(value), self.temporary(Width::Int64));
        let at = |modifier| Address::at(Anchor::Symbol(symbol, modifier), 0);
        match model {
            ThreadModel::GlobalDynamic => {
                self.ask_dynamic_linker(to, ".byte 0x66; leaq ", symbol, "@tlsgd(%rip), %rdi; .byte 0x66, 0x66, 0x48")
            }
            ThreadModel::LocalDynamic => {
                self.ask_dynamic_linker(base, "leaq ", symbol, "@tlsld(%rip), %rdi");
                self.load_address(to, 8, Address { base, ..at(Modifier::DtpOff) });
            }
            ThreadModel::InitialExec => {
                self.load_into(base, Type::I64, Address::at(Anchor::Thread, 0));
                let right = Operand::Memory(at(Modifier::GotTpOff));
                self.emit(Inst::Binary { op: op(Mnemonic::Add, 8), to, left: base, right });
            }
            ThreadModel::LocalExec => {
                self.load_into(base, Type::I64, Address::at(Anchor::Thread, 0));
                self.load_address(to, 8, Address { base, ..at(Modifier::TpOff) });
            }
        }
    }

    /// `before` and `after` are the text around the symbol that sets up the argument.
    fn ask_dynamic_linker(&mut self, to: Reg, before: &str, symbol: ir::SymbolId, after: &str) {
        self.out.calls = true;
        let call = TemplatePart::Text(format!("{after}; call __tls_get_addr@PLT"));
        let code = Code::Template(
            vec![TemplatePart::Text(before.into()), TemplatePart::Symbol(symbol), call],
            self.function.span,
        );
        let result = Transfer { to, from: RAX.into(), width: Width::Int64 };
        self.fixed_code(&[], code, RegisterSet::CALLER_SAVED, &[result]);
    }
}
