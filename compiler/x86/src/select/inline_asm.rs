//! Selects inline assembly: reads each operand's constraint and gives it a register, memory or a constant.
//!
//! The registers are chosen here, so to the allocator the statement is like a call with a convention of
//! its own. Outputs get registers apart from the inputs while there are enough.

use lathe_ir::{Asm, AsmOperand};

use super::template::{Binding, expand};
use super::*;

const PREFERENCE: [Physical; 14] =
    [RAX, RCX, RDX, RSI, RDI, R8, R9, R10, R11, RBX, Physical(12), Physical(13), Physical(14), Physical(15)];

type Checked<T> = Result<T, String>;

/// What a constraint allows. Of several alternatives, the first is used.
#[derive(Default)]
struct Constraint {
    registers: RegisterSet,
    immediate: Option<std::ops::RangeInclusive<i64>>,
    allows_symbol: bool,
    tied_to: Option<usize>,
    /// The depth in the x87's stack; `f` has no particular one.
    x87: Option<usize>,
    /// The suffix of a flag output, `=@ccz`.
    flag: Option<String>,
    is_early: bool,
}

const ANY_DEPTH: usize = 8;

impl Constraint {
    fn parse(text: &str, ty: Type) -> Checked<Constraint> {
        let mut constraint = Constraint { is_early: text.contains('&'), ..Default::default() };
        let body = text.split(',').next().unwrap_or_default().trim_start_matches(['=', '+', '&', '%']);
        let general = RegisterSet::of(&PREFERENCE);
        if let Some(name) = body.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            let register = Physical::from_spelling(name).ok_or_else(|| format!("invalid register name '{name}'"))?;
            return Ok(Constraint { registers: RegisterSet::of(&[register]), ..constraint });
        }
        if let Some(flag) = body.strip_prefix("@cc") {
            return Ok(Constraint { registers: general, flag: Some(flag.into()), ..constraint });
        }
        let digits: String = body.chars().filter(char::is_ascii_digit).collect();
        constraint.tied_to = digits.parse().ok();
        let mut letters = body.chars();
        while let Some(letter) = letters.next() {
            let mut allow = |range| constraint.immediate = Some(range);
            match letter {
                'i' | 'g' | 'X' | 'n' | 's' => allow(i64::MIN..=i64::MAX),
                'e' => allow(i32::MIN.into()..=i32::MAX.into()),
                'Z' | 'L' => allow(0..=u32::MAX.into()),
                'I' => allow(0..=31),
                'J' => allow(0..=63),
                'K' => allow(-128..=127),
                'M' => allow(0..=3),
                'N' => allow(0..=255),
                'O' => allow(0..=127),
                _ => {}
            }
            constraint.allows_symbol |= matches!(letter, 'i' | 's' | 'X');
            constraint.registers |= match letter {
                'X' | 'g' if ty.is_vector() => RegisterSet::VECTOR,
                'r' | 'q' | 'l' | 'g' | 'X' | 'p' | 'm' => general,
                'R' => RegisterSet::of(&[RAX, RCX, RDX, RBX, RSI, RDI]),
                'Q' => RegisterSet::of(&[RAX, RCX, RDX, RBX]),
                'a' | 'A' => RegisterSet::of(&[RAX]),
                'b' => RegisterSet::of(&[RBX]),
                'c' => RegisterSet::of(&[RCX]),
                'd' => RegisterSet::of(&[RDX]),
                'S' => RegisterSet::of(&[RSI]),
                'D' => RegisterSet::of(&[RDI]),
                'x' | 'v' => RegisterSet::VECTOR,
                'Y' if letters.next() == Some('z') => RegisterSet::of(&[Physical::xmm(0)]),
                't' | 'u' | 'f' => {
                    constraint.x87 = Some("tu".find(letter).unwrap_or(ANY_DEPTH));
                    RegisterSet::EMPTY
                }
                _ if "insezZLIJKMNOEFoV<>&%*?!# ".contains(letter) || letter.is_ascii_digit() => RegisterSet::EMPTY,
                _ => return Err(format!("the asm constraint '{letter}' is not supported")),
            };
        }
        // Memory is an alternative only for an operand that came as an address.
        if body != "m" && body.contains('m') {
            return Constraint::parse(&text.replacen('m', "", 1), ty);
        }
        if (ty == Type::F80 || ty.is_vector()) && !(constraint.registers & RegisterSet::GENERAL).is_empty() {
            constraint.registers = constraint.registers - RegisterSet::GENERAL;
        }
        Ok(constraint)
    }
}

/// The registers that a statement has given out.
#[derive(Default)]
struct Taken {
    clobbers: RegisterSet,
    inputs: RegisterSet,
    outputs: RegisterSet,
    /// Outputs that are written while the inputs are still needed.
    early_outputs: RegisterSet,
}

impl Taken {
    fn take(&mut self, operand: &AsmOperand, constraint: &Constraint, is_read: bool) -> Checked<Physical> {
        let is_written = operand.output != Type::Void;
        let mut excluded = self.clobbers;
        if is_read {
            excluded |= self.inputs | self.early_outputs;
        }
        if is_written {
            excluded |= self.outputs | if constraint.is_early { self.inputs } else { RegisterSet::EMPTY };
        }
        let allowed = constraint.registers - excluded;
        let best = |set: RegisterSet| PREFERENCE.into_iter().find(|&it| set.contains(it)).or(set.first());
        let register = best(allowed - self.inputs - self.outputs).or(best(allowed));
        let register = register.ok_or_else(|| format!("the asm constraint '{}' cannot be met", operand.constraint))?;
        for (applies, set) in [
            (is_read, &mut self.inputs),
            (is_written, &mut self.outputs),
            (constraint.is_early, &mut self.early_outputs),
        ] {
            if applies {
                set.insert(register);
            }
        }
        Ok(register)
    }
}

impl Selector<'_> {
    pub(super) fn inline_asm(&mut self, value: Value, asm: &Asm, following: &[Value]) {
        if let Err(message) = self.try_inline_asm(value, asm, following) {
            self.error = Some(Diagnostic::error(self.function.nodes[value].span, message));
        }
    }

    fn try_inline_asm(&mut self, value: Value, asm: &Asm, following: &[Value]) -> Checked<()> {
        // The text may push or call.
        self.out.calls = true;
        let function = self.function;
        let type_of = |operand: &AsmOperand| operand.input.map_or(operand.output, |input| function.ty(input));
        let constraints = asm
            .operands
            .iter()
            .map(|it| Constraint::parse(&it.constraint, type_of(it)))
            .collect::<Checked<Vec<_>>>()?;
        let mut taken = Taken { clobbers: clobbered_registers(asm)?, ..Default::default() };
        let (mut bindings, before) = self.bind_operands(asm, &constraints, &mut taken)?;
        let popped_inputs = self.push_x87_inputs(asm, &constraints, &mut bindings);

        let mut after = Vec::new();
        let mut x87_outputs = Vec::new();
        let mut template = asm.template.clone();
        let results: Vec<(usize, Value)> = self.results(following).collect();
        for (index, constraint) in
            constraints.iter().enumerate().filter(|(index, _)| asm.operands[*index].output != Type::Void)
        {
            let result = results.iter().find(|result| result.0 == index).map(|result| result.1);
            if let Some(flag) = &constraint.flag {
                template += &format!("\n\tset{flag} %b{index}\n\tmovzbl %b{index}, %k{index}");
            }
            match (&bindings[index], result) {
                (Binding::X87(depth), _) => x87_outputs.push((*depth, result)),
                (Binding::Register(register, _), Some(result)) => after.push(self.receive(result, *register)),
                _ => {}
            }
        }
        let labels = match &function.blocks[self.block].terminator {
            Terminator::AsmGoto { targets } if following.is_empty() => &targets[1..],
            _ => &[],
        };
        if !labels.is_empty() && popped_inputs > 0 {
            return Err("x87 operands of 'asm goto' are not supported".into());
        }
        bindings.extend(labels.iter().map(|&label| Binding::Successor(self.successor_positions[label])));
        let implied_inputs = asm.operands.iter().filter(|operand| operand.constraint.starts_with('+')).count();
        let code = Code::Template(
            expand(&template, &bindings, implied_inputs, self.has(Extensions::AVX))?,
            function.nodes[value].span,
        );
        if (taken.clobbers | taken.inputs | taken.outputs).contains(RBP) {
            self.out.asm_with_rbp = Some(function.nodes[value].span);
        }
        self.fixed_code(&before, code, taken.clobbers | taken.outputs, &after);

        x87_outputs.sort_unstable_by_key(|output| output.0);
        x87_outputs.into_iter().for_each(|(_, result)| self.x87_pop(result));
        (0..popped_inputs).for_each(|_| self.x87_pop(None));
        Ok(())
    }

    /// Operands with the fewest choices choose first. Returns the moves that load the inputs.
    fn bind_operands(
        &mut self,
        asm: &Asm,
        constraints: &[Constraint],
        taken: &mut Taken,
    ) -> Checked<(Vec<Binding>, Vec<Transfer>)> {
        let mut bindings = vec![Binding::X87(ANY_DEPTH); constraints.len()];
        let mut before = Vec::new();
        let mut order: Vec<usize> = (0..constraints.len()).collect();
        order.sort_by_key(|&index| (constraints[index].tied_to.is_some(), constraints[index].registers.0.count_ones()));
        for index in order {
            let (operand, constraint) = (&asm.operands[index], &constraints[index]);
            let ty = operand.input.map_or(operand.output, |input| self.function.ty(input));
            let is_read = operand.input.is_some() || constraints.iter().any(|other| other.tied_to == Some(index));
            let binding = if let Some(output) = constraint.tied_to {
                let is_output = asm.operands.get(output).is_some_and(|it| it.output != Type::Void);
                match bindings.get(output).filter(|_| is_output).ok_or("a matching asm constraint names no output")? {
                    Binding::Register(register, _) => Binding::Register(*register, ty),
                    other => other.clone(),
                }
            } else if let Some(constant) = operand.input.and_then(|input| self.asm_constant(input, operand, constraint))
            {
                constant
            } else if let Some(depth) = constraint.x87 {
                Binding::X87(depth)
            } else if operand.constraint == "m" {
                Binding::Memory(Address::based(taken.take(operand, constraint, true)?, 0))
            } else {
                Binding::Register(taken.take(operand, constraint, is_read)?, ty)
            };
            let register = match &binding {
                Binding::Register(register, _) => Some(*register),
                Binding::Memory(address) => address.base.as_physical(),
                _ => None,
            };
            if let (Some(input), Some(register)) = (operand.input, register) {
                before.push(self.pass(input, register));
            }
            bindings[index] = binding;
        }
        Ok((bindings, before))
    }

    /// The binding of an operand that needs no register.
    fn asm_constant(&mut self, input: Value, operand: &AsmOperand, constraint: &Constraint) -> Option<Binding> {
        if operand.constraint == "m" {
            let terms = self.terms(input, 0, false);
            let is_fixed = terms.base.is_some_and(|base| match self.function.inst(base) {
                ir::Inst::Slot(slot) => self.function.slots[slot].align <= 16,
                inst => matches!(inst, ir::Inst::Symbol { reach: ir::Reach::Near, offset: -0xffff..=0xffff, .. }),
            });
            return (is_fixed && terms.index.is_none()).then(|| Binding::Memory(self.address_of_terms(terms)));
        }
        match self.function.inst(input) {
            _ if operand.output != Type::Void => None,
            ir::Inst::Int(number) => {
                // Beside a register, only what an ordinary instruction can hold is worth a constant.
                let suits = constraint.registers.is_empty() || i32::try_from(number).is_ok();
                let unsigned = self.function.ty(input).zero_extend(number) as i64;
                let allowed = constraint.immediate.as_ref().filter(|_| suits)?;
                [number, unsigned].into_iter().find(|it| allowed.contains(it)).map(Binding::Number)
            }
            ir::Inst::Symbol { symbol, offset, .. } if constraint.allows_symbol && constraint.registers.is_empty() => {
                Some(Binding::Symbol(symbol, offset))
            }
            _ => None,
        }
    }

    /// Returns how many inputs the text leaves on the stack: those neither tied to an output nor clobbered.
    fn push_x87_inputs(&mut self, asm: &Asm, constraints: &[Constraint], bindings: &mut [Binding]) -> usize {
        let depth_of =
            |index: usize| if let Binding::X87(depth) = bindings[index] { Some((depth, index)) } else { None };
        let mut inputs: Vec<(usize, usize)> =
            (0..bindings.len()).filter(|&it| asm.operands[it].input.is_some()).filter_map(depth_of).collect();
        inputs.sort_unstable();
        let mut left = 0;
        for (depth, &(_, index)) in inputs.iter().enumerate().rev() {
            let operand = &asm.operands[index];
            operand.input.into_iter().for_each(|input| self.x87_push(input));
            bindings[index] = Binding::X87(depth);
            let is_clobbered = asm.clobbers.iter().any(|it| x87_depth(it) == Some(depth));
            left += usize::from(!is_clobbered && constraints[index].tied_to.is_none() && operand.output == Type::Void);
        }
        left
    }
}

fn x87_depth(name: &str) -> Option<usize> {
    match name.trim_start_matches('%').strip_prefix("st")? {
        "" => Some(0),
        rest => rest.strip_prefix('(')?.strip_suffix(')')?.parse().ok(),
    }
}

fn clobbered_registers(asm: &Asm) -> Checked<RegisterSet> {
    let mut registers = RegisterSet::EMPTY;
    for name in &asm.clobbers {
        let is_untracked = matches!(name.as_str(), "memory" | "cc" | "flags" | "fpsr" | "dirflag")
            || x87_depth(name).is_some()
            || name.trim_start_matches('%').starts_with("mm");
        if !is_untracked {
            registers.insert(
                Physical::from_spelling(name).ok_or_else(|| format!("unknown register name '{name}' in 'asm'"))?,
            );
        }
    }
    Ok(registers)
}
