//! The whole instruction set, in both syntaxes and all three modes, beside GNU `as`.
//!
//! Random bytes that `iced-x86` can decode give samples of every form. `objdump` writes them as text, and each line
//! that GNU `as` takes without a warning must give the same bytes in `lathe-as`.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use goblin::elf::Elf;
use iced_x86::{Code, Decoder, DecoderOptions, Instruction, OpKind};

use crate::scratch::{Scratch, lacks};

const TRIES: usize = 2_500_000;
/// For each form, this many with an operand in memory, and as many without.
const SAMPLES: usize = 4;
/// The room for each line's bytes.
const SLOT: usize = 16;

/// Whether the manual names the line as refused, or GNU `as` has its own way with it in 16-bit code.
fn is_excepted(line: &str, bits: u32) -> bool {
    let mut words = line.split([' ', ',', '%']);
    let is_word = |name: &str| name.len() == 2 || name.starts_with('r') && name.ends_with('w');
    match words.next().unwrap_or_default() {
        "movsxd" => words.any(is_word),
        "encodekey128" | "encodekey256" => bits == 16,
        _ => ["vpermil2p", "riz", "eiz", "xcrypt-", "xstore-"].iter().any(|refused| line.contains(refused)),
    }
}

/// Bytes that have the shape of an instruction, with any opcode.
fn random_bytes(random: &mut fastrand::Rng, bits: u32) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32);
    let mut sometimes =
        |one_in: u8, choices: &[u8]| (random.u8(..one_in) == 0).then(|| choices[random.usize(..choices.len())]);
    bytes.extend([sometimes(12, &[0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65]), sometimes(8, &[0x67])].into_iter().flatten());
    let legacy = [sometimes(3, &[0x66]), sometimes(3, &[0xf2, 0xf3]), sometimes(2, &[0x48, 0x4d, 0x41, 0x46, 0x40])];
    // Most forms need some fields to be unused, which VEX and EVEX write as ones.
    let unused = if random.bool() { 0x78 } else { 0 };
    let low = if bits == 64 && random.bool() { 0 } else { 0xf0 };
    let [first, second, third] = [random.u8(..), random.u8(..) | unused, random.u8(..)];
    let map = [1, 2, 3, 5, 6][random.usize(..5)];
    match random.u8(..16) {
        0..=6 => {
            bytes.extend(legacy[..if bits == 64 { 3 } else { 2 }].iter().flatten());
            let escapes: [&[u8]; 8] = [&[], &[], &[15], &[15], &[15, 0x38], &[15, 0x3a], &[15, 15], &[]];
            bytes.extend(escapes[random.usize(..8)]);
        }
        7..=9 => bytes.extend([0xc4, (first | low) & 0xe0 | map.min(3), second]),
        10 => bytes.extend([0x8f, (first | low) & 0xe0 | random.u8(8..=10), second & 0xfc]),
        _ => bytes.extend([
            0x62,
            (first | low) & 0xf0 | map,
            second | 4,
            if random.bool() { third } else { third & 0x60 | 8 },
        ]),
    }
    bytes.extend([random.u8(..), random.u8(..) | if random.bool() { 0xc0 } else { 0 }]);
    bytes.extend((0..12).map(|_| if random.u8(..3) == 0 { 0 } else { random.u8(..) }));
    bytes
}

/// Each sample is in a slot of its own, filled out with `nop`.
fn samples(bits: u32) -> Vec<u8> {
    let (mut random, mut code) = (fastrand::Rng::with_seed(bits.into()), Vec::new());
    let mut counts = vec![[0; 2]; Code::values().len()];
    let has = |instruction: &Instruction, kinds: &[OpKind]| instruction.op_kinds().any(|kind| kinds.contains(&kind));
    for _ in 0..TRIES {
        let bytes = random_bytes(&mut random, bits);
        let instruction = Decoder::new(bits, &bytes, DecoderOptions::MPX).decode();
        let count = &mut counts[instruction.code() as usize][usize::from(has(&instruction, &[OpKind::Memory]))];
        // A branch's bytes depend on where it stands. The samples have those.
        let is_branch = has(&instruction, &[OpKind::NearBranch16, OpKind::NearBranch32, OpKind::NearBranch64]);
        if *count < SAMPLES && !instruction.is_invalid() && !is_branch {
            *count += 1;
            code.extend(&bytes[..instruction.len()]);
            code.resize(code.len().next_multiple_of(SLOT), 0x90);
        }
    }
    code
}

/// The text of the first instruction in each slot.
fn disassemble(scratch: &Scratch, bits: u32, syntax: &str) -> Vec<String> {
    let machine = [(16, "i8086"), (32, "i386"), (64, "i386:x86-64")].into_iter().find(|it| it.0 == bits).unwrap().1;
    let listing =
        scratch.succeeds(&format!("objdump -D -z -b binary -m {machine} -M {syntax} --no-show-raw-insn code"));
    let lines = listing.lines().filter_map(|line| line.split_once("0:\t")?.1.split('#').next());
    // `objdump` writes the prefixes that have no effect as words, which no program does.
    let is_idle = |word: &str| {
        word.starts_with("rex")
            || "data16 data32 addr16 addr32 repz repnz cs ds es fs gs ss".split(' ').any(|it| it == word)
    };
    let without_idle = |line: &str| Vec::from_iter(line.split_whitespace().skip_while(|word| is_idle(word))).join(" ");
    let lines = BTreeSet::from_iter(lines.map(without_idle));
    lines.into_iter().filter(|line| !line.is_empty() && !is_excepted(line, bits)).collect()
}

/// The bytes of each line, or else the message about it.
fn assemble(scratch: &Scratch, command: &str, heading: &str, lines: &[String]) -> Vec<Result<Vec<u8>, String>> {
    let mut messages = HashMap::new();
    loop {
        let mut text = format!("{heading}\n");
        for (number, line) in lines.iter().enumerate() {
            let line = if messages.contains_key(&number) { "" } else { line };
            writeln!(text, "{line}; .org {}, 0xcc", SLOT * (number + 1)).unwrap();
        }
        scratch.write("p.s", text);
        let (stderr, known) = (scratch.run(&format!("{command} p.s -o p.o")).stderr, messages.len());
        if stderr.is_empty() {
            break;
        }
        for (number, message) in stderr.lines().filter_map(|line| line.strip_prefix("p.s:")?.split_once(':')) {
            messages.extend(number.parse().map(|number: usize| (number - 2, message.to_owned())));
        }
        assert!(messages.len() > known, "{command}: {stderr}");
    }
    let object = scratch.read("p.o");
    let elf = Elf::parse(&object).unwrap();
    let text = elf.section_headers.iter().find(|section| &elf.shdr_strtab[section.sh_name] == ".text").unwrap();
    let slots = object[text.file_range().unwrap()].chunks(SLOT).enumerate();
    slots.map(|(number, bytes)| messages.remove(&number).map_or(Ok(bytes.to_vec()), Err)).collect()
}

fn sweep(bits: u32) {
    if lacks(&["as", "objdump"]) {
        return;
    }
    let (scratch, mut differences) = (Scratch::new(), String::new());
    scratch.write("code", samples(bits));
    for (syntax, directive) in [("att", ".att_syntax"), ("intel", ".intel_syntax noprefix")] {
        let (lines, heading) = (disassemble(&scratch, bits, syntax), format!(".code{bits}; {directive}"));
        let results = assemble(&scratch, "as", &heading, &lines).into_iter().zip(lines);
        let (theirs, lines): (Vec<_>, Vec<_>) = results.filter(|(bytes, _)| bytes.is_ok()).unzip();
        assert!(lines.len() > 15_000, "GNU as takes only {} lines", lines.len());
        println!("{bits}-bit {syntax}: {} lines", lines.len());
        let ours = assemble(&scratch, "lathe-as", &heading, &lines);
        for ((line, ours), theirs) in lines.iter().zip(ours).zip(theirs).filter(|((_, ours), theirs)| ours != theirs) {
            writeln!(differences, "{bits} {syntax}: {line}: {ours:02x?}, not {theirs:02x?}").unwrap();
        }
    }
    assert!(differences.is_empty(), "{}", differences.replace(", cc, cc", ""));
}

#[test]
fn every_form_agrees_in_64_bit_code() {
    sweep(64);
}

#[test]
fn every_form_agrees_in_32_bit_code() {
    sweep(32);
}

#[test]
fn every_form_agrees_in_16_bit_code() {
    sweep(16);
}
