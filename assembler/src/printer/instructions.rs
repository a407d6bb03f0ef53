//! Prints an instruction in AT&T syntax. The form that the encoder would choose decides the suffix, so that the text
//! is assembled to the same bytes.

use std::fmt::Write;

use super::Speller;
use crate::encoder::Request;
use crate::encoder::forms::{Form, class, flag, mnemonic_name, register_name};
use crate::items::{Instruction, Memory, Mnemonic, Modifier, Operand, Prefix, Register};
use crate::parser::mnemonics;

pub(crate) fn write_instruction(out: &mut String, instruction: &Instruction, speller: &Speller) {
    out.push_str(match instruction.prefix {
        Prefix::None => "\t",
        Prefix::Lock => "\tlock ",
        Prefix::Repeat => "\trep ",
    });
    let count = instruction.operands.iter().take_while(|operand| **operand != Operand::None).count();
    let mut operands = instruction.operands;
    let operands = &mut operands[..count];
    match Request::of(instruction).select() {
        Some(form) => write_mnemonic(out, instruction.mnemonic, operands, form),
        None => put!(out, "{}/{}", mnemonic_name(instruction.mnemonic), instruction.memory_size),
    }
    let mut operands = &mut *operands;
    match instruction.mnemonic {
        Mnemonic::Enter => operands.reverse(),
        // These compare with, or exchange with, the top of the x87 stack without naming it.
        Mnemonic::Fxch | Mnemonic::Fcom | Mnemonic::Fcomp | Mnemonic::Fucom | Mnemonic::Fucomp if count == 2 => {
            operands = &mut operands[1..];
        }
        _ => {}
    }
    for (index, operand) in operands.iter().rev().enumerate() {
        out.push_str(if index == 0 { " " } else { ", " });
        if matches!(instruction.mnemonic, Mnemonic::Call | Mnemonic::Jmp) && !matches!(operand, Operand::Branch(_)) {
            out.push('*');
        }
        match operand {
            Operand::None => {}
            Operand::Register(register) => write_register(out, *register),
            Operand::Immediate(value) => put!(out, "${value}"),
            Operand::Memory(memory) => write_memory(out, memory, speller),
            Operand::Branch(target) => speller.write(out, *target),
        }
    }
}

fn write_mnemonic(out: &mut String, mnemonic: Mnemonic, operands: &[Operand], form: &Form) {
    let suffix = |size: usize| {
        mnemonics::SUFFIXES.iter().filter(move |(_, each)| usize::from(*each) == size).map(|(letter, _)| *letter)
    };
    let name = mnemonic_name(mnemonics::swap_x87_direction(mnemonic, operands));
    let has_memory = operands.iter().any(|operand| matches!(operand, Operand::Memory(_)));
    match (mnemonic, operands) {
        (Mnemonic::Movzx | Mnemonic::Movsx | Mnemonic::Movsxd, [Operand::Register(to), _]) => {
            out.push_str(&name[..4]);
            out.extend(suffix(form.size.into()).chain(suffix(to.size())));
        }
        (_, []) => {
            out.push_str(mnemonics::RENAMED.iter().find(|(_, each)| *each == mnemonic).map_or(name, |(name, _)| name))
        }
        _ => {
            out.push_str(name);
            if let Some(suffixes) = mnemonics::x87_suffixes(mnemonic).filter(|_| has_memory) {
                out.extend(suffixes.iter().find(|(_, size)| *size == form.memory_size).map(|(suffix, _)| *suffix));
            } else if mnemonics::is_narrowing(mnemonic) && has_memory {
                out.push(['x', 'y', 'z'][usize::from(form.vector_length)]);
            } else if mnemonics::moves_x87_state(mnemonic) && form.has(flag::WORD) {
                out.push('s');
            } else if takes_suffix(mnemonic, form) {
                out.extend(suffix(form.size.into()));
            }
        }
    }
}

/// Whether to state the operand size, as gcc does for the integer instructions that have several.
fn takes_suffix(mnemonic: Mnemonic, form: &Form) -> bool {
    use Mnemonic::*;
    let general = matches!(mnemonic, Mov | Lea | Push | Pop | Xchg | Xadd | Cmpxchg | Test | Cmp | Nop | In | Out);
    let arithmetic = matches!(mnemonic, Add | Adc | Sub | Sbb | Inc | Dec | Neg | Mul | Imul | Div | Idiv | Crc32);
    let logical = matches!(mnemonic, And | Or | Xor | Not | Bt | Bts | Btr | Btc);
    let shift = matches!(mnemonic, Shl | Sal | Shr | Sar | Rol | Ror | Rcl | Rcr | Shld | Shrd);
    let conversion = matches!(mnemonic, Cvtsi2sd | Cvtsi2ss | Vcvtsi2sd | Vcvtsi2ss | Ptwrite)
        || matches!(mnemonic, Vcvtsi2sh | Vcvtusi2sd | Vcvtusi2ss | Vcvtusi2sh);
    let short_branch = matches!(mnemonic, Call | Jmp) && form.has(flag::WORD);
    (general || arithmetic || logical || shift || conversion || short_branch) && !form.mentions(class::SEGMENT)
}

fn write_register(out: &mut String, register: Register) {
    out.push('%');
    out.push_str(register_name(register));
}

fn write_memory(out: &mut String, memory: &Memory, speller: &Speller) {
    if memory.segment != Register::None {
        write_register(out, memory.segment);
        out.push(':');
    }
    let has_registers = memory.base != Register::None || memory.index != Register::None;
    if let Some(target) = memory.target {
        speller.write(out, target);
        if let Some((_, spelling)) = Modifier::SPELLINGS.iter().find(|(modifier, _)| *modifier == memory.modifier) {
            put!(out, "@{spelling}");
        }
        if memory.displacement != 0 {
            put!(out, "{:+}", memory.displacement);
        }
    } else if memory.displacement != 0 || !has_registers {
        put!(out, "{}", memory.displacement);
    }
    if has_registers {
        out.push('(');
        if memory.base != Register::None {
            write_register(out, memory.base);
        }
        if memory.index != Register::None {
            put!(out, ",%{},{}", register_name(memory.index), memory.scale);
        }
        out.push(')');
    }
}
