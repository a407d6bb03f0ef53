//! Brings an instruction as people write it to a form in Intel's manual: supplies the operands that text may leave
//! out, and drops those that the encoding implies.

use super::Syntax;
use super::mnemonics::{self, Spelling};
use super::operands::Operands;
use crate::encoder::forms::{class, facts_of, find_mnemonic, mnemonic_name};
use crate::encoder::{Mode, Problem, Variant, segment_prefix};
use crate::items::{Memory, Mnemonic, Operand, Register};

fn is_vector(operand: &Operand) -> bool {
    matches!(operand, Operand::Register(register) if facts_of(*register).class & (class::VECTOR | class::MM) != 0)
}

/// `(%dx)` is AT&T's way to write the port in `%dx`.
fn port(operand: Operand) -> Operand {
    match operand {
        Operand::Memory(Memory { base: Register::DX, .. }) => Operand::Register(Register::DX),
        other => other,
    }
}

#[inline]
pub(super) fn expand(spelling: &mut Spelling, operands: &mut Operands, syntax: Syntax) -> Result<(), Problem> {
    use Mnemonic::*;
    use Operand::{Immediate, Register as In};
    let stated_size = spelling.memory_size;
    let is_wide = |operand: &Operand| match operand {
        In(register) => register.is_gpr64(),
        _ => stated_size == 8,
    };
    match (spelling.mnemonic, operands.list()) {
        (Movq, list) if !list.iter().any(is_vector) => (spelling.mnemonic, spelling.size) = (Mov, 8),
        (Movd, list) if list.iter().any(is_wide) => spelling.mnemonic = Movq,
        (Vmovd, list) if list.iter().any(is_wide) => spelling.mnemonic = Vmovq,
        (Movsx, &[_, In(from)]) if from.is_gpr32() => spelling.mnemonic = Movsxd,
        (Movsx, _) if stated_size == 4 || spelling.size == 4 => spelling.mnemonic = Movsxd,
        (Movzx | Movsx, [_, Operand::Memory(_)]) if syntax == Syntax::Att && spelling.size == 0 => spelling.size = 1,
        (Movsb, &[In(_), _]) => *spelling = Spelling { size: 1, ..Movsx.into() },
        (Movsw, &[In(_), _]) => *spelling = Spelling { size: 2, ..Movsx.into() },
        (Movsd, list @ &[In(_), _]) if !list.iter().any(is_vector) => *spelling = Movsxd.into(),
        (Shl | Sal | Shr | Sar | Rol | Ror | Rcl | Rcr, &[_]) => operands.push(Immediate(1))?,
        (Shld | Shrd, &[_, _]) => operands.push(In(Register::CL))?,
        (Imul, &[to, factor @ Immediate(_)]) => operands.replace(&[to, to, factor]),
        (Div | Idiv, &[In(Register::AL | Register::AX | Register::EAX | Register::RAX), by]) => operands.replace(&[by]),
        (Aam | Aad, []) => operands.push(Immediate(10))?,
        (Jmp | Call, [Immediate(_), Immediate(_)]) => spelling.variant = Variant::Far,
        (Int, &[Immediate(3)]) => {
            spelling.mnemonic = Int3;
            operands.replace(&[]);
        }
        (Mnemonic::In, &[to, from]) => operands.replace(&[to, port(from)]),
        (Out, &[to, from]) => operands.replace(&[port(to), from]),
        (Mnemonic::In, &[from]) => operands.replace(&[accumulator(spelling.size)?, port(from)]),
        (Out, &[to]) => operands.replace(&[port(to), accumulator(spelling.size)?]),
        (Blendvps | Blendvpd | Pblendvb | Sha256rnds2, &[to, from, In(Register::XMM0)]) => {
            operands.replace(&[to, from])
        }
        (Hreset, &[bits, In(Register::EAX)]) => operands.replace(&[bits]),
        (Fstsw | Fnstsw, []) => operands.push(In(Register::AX))?,
        (Fxch | Fcom | Fcomp | Fucom | Fucomp | Fcomi | Fcomip | Fucomi | Fucomip, [])
        | (Faddp | Fmulp | Fsubp | Fsubrp | Fdivp | Fdivrp, []) => operands.push(In(Register::ST1))?,
        (Fadd | Fmul | Fsub | Fsubr | Fdiv | Fdivr, []) => {
            let popping = find_mnemonic(&format!("{}p", mnemonic_name(spelling.mnemonic)));
            spelling.mnemonic = popping.unwrap_or(spelling.mnemonic);
            operands.push(In(Register::ST1))?;
        }
        (Faddp | Fmulp, &[top @ In(Register::ST0), other]) => operands.replace(&[other, top]),
        _ => {}
    }
    if let Some(immediate) = spelling.immediate {
        operands.push(Immediate(immediate.into()))?;
    }
    if syntax == Syntax::Att {
        spelling.mnemonic = mnemonics::swap_x87_direction(spelling.mnemonic, operands.list());
    }
    Ok(())
}

fn accumulator(size: u8) -> Result<Operand, Problem> {
    Ok(Operand::Register(match size {
        1 => Register::AL,
        2 => Register::AX,
        4 => Register::EAX,
        _ => return Err("the operand size is unclear; name the register"),
    }))
}

/// For an instruction whose operands are always the same, such as `movs` or `monitor`. Writing them can state only the
/// sizes and the source's segment, whose prefix is returned.
pub(super) fn drop_fixed_operands(
    spelling: &mut Spelling,
    operands: &mut Operands,
    mode: Mode,
    syntax: Syntax,
) -> Result<Option<u8>, Problem> {
    let address = match operands.list() {
        list if list.iter().any(is_vector) => return Ok(None),
        _ if is_string(spelling) => return string_operands(spelling, operands, mode),
        list if !list.iter().all(|operand| matches!(operand, Operand::Register(it) if it.is_gpr())) => return Ok(None),
        [.., Operand::Register(first)] if syntax == Syntax::Att => *first,
        [Operand::Register(first), ..] => *first,
        _ => return Ok(None),
    };
    if !matches!(spelling.mnemonic, Mnemonic::Mwait | Mnemonic::Mwaitx | Mnemonic::Skinit) {
        set_address_size(operands, address, mode)?;
    }
    operands.replace(&[]);
    Ok(None)
}

fn is_string(spelling: &Spelling) -> bool {
    spelling.mnemonic == Mnemonic::Xlatb || mnemonics::is_string_instruction(spelling.mnemonic)
}

fn set_address_size(operands: &mut Operands, register: Register, mode: Mode) -> Result<(), Problem> {
    match register.size() as u8 {
        size if size == mode.address_size(false) => {}
        size if size == mode.address_size(true) => operands.extras().other_address_size = true,
        _ => return Err("an address cannot be in a register of this size here"),
    }
    Ok(())
}

fn string_operands(spelling: &mut Spelling, operands: &mut Operands, mode: Mode) -> Result<Option<u8>, Problem> {
    use Register::*;
    const UNSUITED: Problem =
        "a string instruction's operands are %si, %es:%di, the accumulator or the port, as it uses them";
    let name = mnemonic_name(spelling.mnemonic);
    let (stem, letter) = name.split_at(name.len() - 1);
    // In Intel's order. The accumulator may be left out.
    let places: &[Register] = match stem {
        "movs" => &[RDI, RSI],
        "cmps" => &[RSI, RDI],
        "stos" | "scas" => &[RDI],
        "lods" => &[RSI],
        "ins" => &[RDI, RDX],
        "outs" => &[RDX, RSI],
        _ => &[RBX],
    };
    let (mut places, mut segment, mut size) = (places.iter(), Option::None, std::mem::take(&mut spelling.memory_size));
    let written = operands.list().to_vec();
    for operand in written.iter().copied().map(port) {
        match operand {
            Operand::Register(register @ (AL | AX | EAX | RAX)) => size = register.size() as u8,
            Operand::Register(DX) if places.next() == Some(&RDX) => {}
            Operand::Memory(Memory { base, index: None, segment: stated, .. })
                if places.next() == Some(&base.full_register()) =>
            {
                set_address_size(operands, base, mode)?;
                match (base.full_register(), stated) {
                    (RDI, None | ES) | (RSI | RBX, None | DS) => {}
                    (RDI, _) => return Err(UNSUITED),
                    _ => segment = Some(segment_prefix(stated).ok_or(UNSUITED)?),
                }
            }
            _ => return Err(UNSUITED),
        }
    }
    let stated_letter = [(1, "b"), (2, "w"), (4, "d"), (8, "q")].into_iter().find(|it| it.0 == size).map(|it| it.1);
    if operands.address.as_number() != Some(0) || !spelling.lacks_size && size != 0 && stated_letter != Some(letter) {
        return Err(UNSUITED);
    }
    if spelling.lacks_size {
        let sized = stated_letter.and_then(|letter| find_mnemonic(&format!("{stem}{letter}")));
        spelling.mnemonic = sized.ok_or("the operand size is unclear; add it to the instruction's name")?;
    }
    operands.replace(&[]);
    Ok(segment)
}
