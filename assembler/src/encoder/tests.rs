//! Holds the direct encoder equal to `iced-x86`, for every form with operands of every class.
//!
//! `iced-x86` must decode our bytes to the form and operands that were asked for, and its own encoder
//! must give those bytes back.

use iced_x86::{Code, Decoder, DecoderOptions, Encoder, OpKind};

use super::forms::{Form, Role, class, facts_of, flag, forms_of};
use super::selection::class_of;
use super::{Extras, Request};
use crate::items::{Instruction, Item, Memory, Mnemonic, Modifier, Operand, Piece, Prefix, Register};

/// How many operand lists each form is tried with: enough to use every sample in every position.
const ROUNDS: usize = 61;

fn memory(base: Register, index: Register, scale: u8, displacement: i32) -> Memory {
    Memory { segment: Register::None, base, index, scale, displacement, target: None, modifier: Modifier::None }
}

/// Every register, each special case of ModRM and SIB, and the immediates at each size's edges.
fn sample_operands() -> Vec<Operand> {
    use Register::*;
    let plain = [RAX, RSP, RBP, R12, R13, R15, RIP, None].into_iter();
    let plain = plain.flat_map(|base| [0, -128, 128].map(|displacement| memory(base, None, 1, displacement)));
    let indexed = [RCX, RBP, R12, XMM4, XMM9, XMM21, YMM5, YMM12, ZMM7, ZMM30].into_iter().flat_map(|index| {
        [memory(RBX, index, 1, 0), memory(R13, index, 2, 0), memory(RSP, index, 4, 127), memory(None, index, 8, -4)]
    });
    let prefixed = [memory(EAX, R9D, 2, 1), Memory { segment: FS, ..memory(RDI, None, 1, i32::MIN) }];
    let immediates = [0, 1, -1, 127, -128, 128, 255, 0x7fff, -0x8000, 0x7fff_ffff, -0x8000_0000, 0xffff_ffff, i64::MIN];
    // The processor has only some of the control and debug registers, and cannot load %cs.
    let exists = |register: &Register| match register {
        _ if register.is_cr() => matches!(register, CR0 | CR2 | CR3 | CR4 | CR8),
        _ if register.is_dr() => register.number() < 8,
        _ => *register != CS && facts_of(*register).class != class::UNUSABLE,
    };
    let registers = Register::values().filter(exists).map(Operand::Register);
    let memories = plain.chain(indexed).chain(prefixed).map(Operand::Memory);
    registers.chain(memories).chain(immediates.map(Operand::Immediate)).collect()
}

/// The samples that each of a form's operands accepts.
fn choices(form: &Form, samples: &[Operand]) -> Vec<Vec<Operand>> {
    let classes = (0..4).map(|position| (form.accepts >> (32 * position)) as u32);
    let accepted = |classes: u32| samples.iter().filter(|sample| class_of(sample) & classes != 0).copied().collect();
    classes.take_while(|&classes| classes != class::ABSENT).map(accepted).collect()
}

fn is_same_operand(decoded: &iced_x86::Instruction, position: u32, operand: &Operand, role: Role) -> bool {
    match (*operand, role) {
        (Operand::Register(register), _) => {
            decoded.op_kind(position) == OpKind::Register && decoded.op_register(position) == register
        }
        (Operand::Immediate(value), Role::Immediate { extended, .. }) => {
            (decoded.immediate(position) ^ value as u64) << (64 - 8 * extended) == 0
        }
        (Operand::Immediate(value), _) => decoded.immediate(position) == value as u64,
        (Operand::Memory(memory), _) => {
            let origin = if memory.base == Register::RIP { decoded.next_ip() } else { 0 };
            decoded.op_kind(position) == OpKind::Memory
                && (decoded.memory_base(), decoded.memory_index()) == (memory.base, memory.index)
                && decoded.memory_index_scale() == memory.scale.into()
                && decoded.memory_displacement64().wrapping_sub(origin) as i32 == memory.displacement
                && decoded.segment_prefix() == memory.segment
        }
        (Operand::None | Operand::Branch(_), _) => false,
    }
}

/// The order of the legacy prefixes means nothing, and ours is that of GNU `as`.
fn with_sorted_prefixes(mut bytes: Vec<u8>) -> Vec<u8> {
    let count = bytes.iter().take_while(|byte| matches!(byte, 0x64..=0x67 | 0x9b | 0xf2 | 0xf3)).count();
    bytes[..count].sort_unstable();
    bytes
}

/// `iced-x86` tells forms apart by prefixes that change nothing, which the table leaves out as GNU `as` does.
fn with_idle_prefixes(form: &Form) -> Form {
    let info = form.code.op_code();
    let is_wide = info.operand_size() == 64 && !info.default_op_size64() || info.w() == 1;
    let prefixes = if is_wide { flag::WIDE } else { 0 } | if info.operand_size() == 16 { flag::WORD } else { 0 };
    Form { flags: form.flags | prefixes, ..*form }
}

/// Returns whether the operands could be tried: the encoder refuses some, such as `%ah` beside `%r8b`.
fn check(mnemonic: Mnemonic, form: &Form, operands: &[Operand]) -> bool {
    let extras = Extras { mask: if form.has(flag::NEEDS_MASK) { 5 } else { 0 }, ..Extras::default() };
    let bare = Instruction { mnemonic, prefix: Prefix::None, memory_size: 0, operands: [Operand::None; 3] };
    let request = Request { operands, extras: Some(&extras), ..Request::of(&bare) };
    let mut bytes = Vec::new();
    if !request.values_fit(form) || request.encode(form, &mut bytes).is_err() {
        return false;
    }
    let context = format!("{:?} {operands:?} gave {bytes:02x?}", form.code);
    // `iced-x86` reads a leading `wait` as an instruction of its own.
    let skipped = usize::from(form.code.op_code().fwait());
    // Only AMD's processors have some forms, such as the 16-bit branches.
    let vendor = if form.code.op_code().intel_decoder64() { DecoderOptions::NONE } else { DecoderOptions::AMD };
    let mut decoded = Decoder::with_ip(
        64,
        &bytes[skipped..],
        skipped as u64,
        DecoderOptions::NO_INVALID_CHECK | DecoderOptions::MPX | vendor,
    )
    .decode();
    if decoded.mnemonic() == Mnemonic::Nop && mnemonic == Mnemonic::Xchg {
        assert_eq!(operands[0], operands[1], "{context}");
        return true;
    }
    if skipped == 1 {
        decoded.set_code(form.code);
    }
    assert_eq!((decoded.code(), decoded.len() + skipped), (form.code, bytes.len()), "{context}");
    // Operands that may be left out, such as `%st(0)`, are missing from ours.
    let are_among = |mut positions: &mut dyn Iterator<Item = u32>| {
        let mut ours = operands.iter().zip(form.roles);
        ours.all(|(operand, role)| (&mut positions).any(|position| is_same_operand(&decoded, position, operand, role)))
    };
    let is_symmetric = matches!(mnemonic, Mnemonic::Xchg | Mnemonic::Test);
    assert!(are_among(&mut (0..decoded.op_count())) || is_symmetric && are_among(&mut (0..2).rev()), "{context}");
    // Its encoder leaves out the REX prefix of a 3DNow! instruction, which its decoder has just read.
    if form.has(flag::OPCODE_LAST) && bytes.iter().take_while(|&&byte| byte != 0x0f).any(|byte| byte >> 4 == 4) {
        return true;
    }
    let mut encoder = Encoder::new(64);
    encoder.encode(&decoded, 0).unwrap_or_else(|error| panic!("{context}: {error}"));
    assert_eq!(with_sorted_prefixes(encoder.take_buffer()), with_sorted_prefixes(bytes), "{context}");
    true
}

/// Operand lists for `form`. Branches and 64-bit addresses get none: pass 2 fills them in.
fn operand_lists(form: &Form, samples: &[Operand]) -> Vec<Vec<Operand>> {
    if form.mentions(class::BRANCH) || !form.has(flag::LONG_MODE) || form.roles.contains(&Role::Address) {
        return Vec::new();
    }
    let choices = choices(form, samples);
    let operands = |round: usize| {
        let pick = |(position, choices): (usize, &Vec<Operand>)| {
            choices[(round + position * (round / choices.len() + 5)) % choices.len()]
        };
        choices.iter().enumerate().map(pick).collect()
    };
    (0..ROUNDS).map(operands).collect()
}

#[test]
fn every_form_is_encoded_as_iced_x86_encodes_it() {
    let samples = sample_operands();
    for mnemonic in Mnemonic::values() {
        for form in forms_of(mnemonic) {
            let lists = operand_lists(form, &samples);
            let tried = lists.iter().filter(|operands| check(mnemonic, &with_idle_prefixes(form), operands)).count();
            assert!(tried > 0 || lists.is_empty(), "no operands suit {:?}", form.code);
        }
    }
}

/// This is what makes `-S` and `-c` agree, whatever instructions the compiler chooses.
#[test]
fn every_instruction_gives_the_same_object_as_its_text() {
    let samples = sample_operands();
    let no_names: [&str; 0] = [];
    let mut differences = Vec::new();
    for mnemonic in Mnemonic::values() {
        for form in forms_of(mnemonic) {
            let instruction = |list: Vec<Operand>| {
                let mut operands = [Operand::None; 3];
                operands.get_mut(..list.len())?.copy_from_slice(&list);
                let has_memory = list.iter().any(|operand| matches!(operand, Operand::Memory(_)));
                let memory_size = if has_memory { form.memory_size } else { 0 };
                let instruction = Instruction { mnemonic, prefix: Prefix::None, memory_size, operands };
                let request = Request::of(&instruction);
                request.encode(request.select()?, &mut Vec::new()).ok()?;
                Some(Item::Instruction(instruction))
            };
            let items = operand_lists(form, &samples).into_iter().filter_map(instruction).collect();
            let piece = Piece { items, label_count: 0 };
            let text = crate::print(&no_names, std::slice::from_ref(&piece));
            let direct = crate::assemble(&no_names, [crate::encode(&piece)], &[]).ok();
            if crate::assemble_text(&mut lathe_source::SourceMap::new(), "text", text.into()).ok() != direct {
                differences.push(form.code);
            }
        }
    }
    assert_eq!(differences, []);
}

#[test]
fn the_shortest_form_is_selected() {
    use Operand::{Immediate, Register as In};
    use Register::{EAX, ECX, RAX};
    let cases = [
        (Mnemonic::Add, [In(EAX), Immediate(127)], Code::Add_rm32_imm8),
        (Mnemonic::Add, [In(EAX), Immediate(128)], Code::Add_EAX_imm32),
        (Mnemonic::Add, [In(ECX), Immediate(128)], Code::Add_rm32_imm32),
        (Mnemonic::And, [In(ECX), Immediate(0xffff_ff80)], Code::And_rm32_imm8),
        (Mnemonic::Shl, [In(ECX), Immediate(1)], Code::Shl_rm32_1),
        (Mnemonic::Mov, [In(RAX), Immediate(-0x8000_0000)], Code::Mov_rm64_imm32),
        (Mnemonic::Mov, [In(RAX), Immediate(0x8000_0000)], Code::Mov_r64_imm64),
        (Mnemonic::Xchg, [In(EAX), In(EAX)], Code::Xchg_rm32_r32),
    ];
    for (mnemonic, [first, second], code) in cases {
        let operands = [first, second, Operand::None];
        let instruction = Instruction { mnemonic, prefix: Prefix::None, memory_size: 0, operands };
        assert_eq!(Request::of(&instruction).select().map(|form| form.code), Some(code));
    }
}
