//! Translates `iced-x86`'s kinds of operand into the classes and roles of `src/encoder/forms.rs`.

use iced_x86::{EncodingKind, OpCodeInfo, OpCodeOperandKind as Kind};

#[derive(Clone)]
pub(crate) struct Operand {
    /// The classes that it accepts.
    pub classes: Vec<&'static str>,
    /// As a Rust expression.
    pub role: String,
    /// The bytes that it adds to the encoding.
    pub length: usize,
}

impl Operand {
    pub fn new(class: &'static str, role: &str, length: usize) -> Operand {
        Operand { classes: vec![class], role: role.to_owned(), length }
    }

    pub fn accepts(&self, class: &str) -> bool {
        self.classes.contains(&class)
    }

    /// The size of the general register that it accepts.
    pub fn integer_size(&self) -> Option<u32> {
        match self.classes[0] {
            "R8" | "AL" => Some(1),
            "R16" | "AX" => Some(2),
            "R32" | "EAX" => Some(4),
            "R64" | "RAX" => Some(8),
            _ => None,
        }
    }
}

fn immediate(size: usize, extended: usize) -> Operand {
    Operand::new("IMMEDIATE", &format!("Immediate {{ size: {size}, extended: {extended} }}"), size)
}

fn branch(size: usize) -> Operand {
    Operand::new("BRANCH", &format!("Branch {{ size: {size} }}"), size)
}

/// `None` if one is of a kind that the assembler does not offer.
pub(crate) fn translate(info: &OpCodeInfo, kinds: &[Kind]) -> Option<Vec<Operand>> {
    match kinds {
        // An offset and a segment.
        [Kind::farbr2_2] => Some(vec![immediate(2, 2), immediate(2, 2)]),
        [Kind::farbr4_2] => Some(vec![immediate(4, 4), immediate(2, 2)]),
        _ => kinds.iter().map(|&kind| operand(info, kind)).collect(),
    }
}

fn operand(info: &OpCodeInfo, kind: Kind) -> Option<Operand> {
    let name = format!("{kind:?}");
    let implied = |class| Operand::new(class, "Implied", 0);
    let memory = |class| Operand::new(class, "RegisterOrMemory", 1);
    Some(match name.as_str() {
        "al" => implied("AL"),
        "cl" => implied("CL"),
        "ax" => implied("AX"),
        "dx" => implied("DX"),
        "eax" => implied("EAX"),
        "rax" => implied("RAX"),
        "st0" => implied("ST0"),
        "es" | "cs" | "ss" | "ds" | "fs" | "gs" => {
            Operand::new("SEGMENT", &format!("Exactly(Register::{})", name.to_uppercase()), 0)
        }
        "mem" | "sibmem" | "mem_mpx" | "mem_mib" => memory("MEMORY"),
        "mem_offs" => Operand::new("MEMORY", "Address", 8),
        "mem_vsib32x" | "mem_vsib64x" => memory("XMM_INDEXED"),
        "mem_vsib32y" | "mem_vsib64y" => memory("YMM_INDEXED"),
        "mem_vsib32z" | "mem_vsib64z" => memory("ZMM_INDEXED"),
        "imm8_const_1" => Operand::new("IMMEDIATE", "One", 0),
        "imm8" => immediate(1, 1),
        "imm8sex16" => immediate(1, 2),
        "imm8sex32" => immediate(1, 4),
        "imm8sex64" => immediate(1, 8),
        "imm16" => immediate(2, 2),
        "imm32" => immediate(4, 4),
        "imm32sex64" => immediate(4, 8),
        "imm64" => immediate(8, 8),
        // One short branch serves both of the older modes.
        "br32_1" | "br64_1" => branch(1),
        "br16_2" | "xbegin_2" => branch(2),
        "br32_4" | "br64_4" | "xbegin_4" => branch(4),
        _ => return register_operand(name.trim_end_matches("_mpx"), info.encoding() == EncodingKind::EVEX),
    })
}

/// Reads a name such as `r32_or_mem`: a register file, then where the register's number goes.
fn register_operand(name: &str, is_evex: bool) -> Option<Operand> {
    let (file, place) = name.split_once('_')?;
    let class = match file {
        "r8" => "R8",
        "r16" => "R16",
        "r32" => "R32",
        "r64" => "R64",
        "mm" => "MM",
        "xmm" | "xmmp3" => "XMM",
        "ymm" => "YMM",
        "zmm" | "zmmp3" => "ZMM",
        "k" | "kp1" => "MASK",
        "seg" => "SEGMENT",
        "cr" => "CONTROL",
        "dr" => "DEBUG",
        "sti" => "ST",
        "bnd" => "BOUNDS",
        "tmm" => "TILE",
        _ => return None,
    };
    let mut operand = match place {
        "or_mem" | "rm" => Operand::new(class, "RegisterOrMemory", 1),
        "reg" | "reg_mem" => Operand::new(class, "InRegisterField", 0),
        "opcode" => Operand::new(class, "InOpcode", 0),
        "vvvv" => Operand::new(class, "InVex", 0),
        "is4" => Operand::new(class, "InImmediate", 1),
        _ => return None,
    };
    match class {
        "XMM" if is_evex => operand.classes.push("HIGH_XMM"),
        "YMM" if is_evex => operand.classes.push("HIGH_YMM"),
        _ => {}
    }
    operand.classes.extend((place == "or_mem").then_some("MEMORY"));
    Some(operand)
}
