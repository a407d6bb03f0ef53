//! The processor's registers, sets of them, and the operands that stand for them before allocation.

use lathe_assembler::items::Register;
use lathe_ir::{Index, index_type};

/// A general register by its encoding (0 to 15), or an SSE register (16 to 31).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Physical(pub u8);

pub(crate) const RAX: Physical = Physical(0);
pub(crate) const RCX: Physical = Physical(1);
pub(crate) const RDX: Physical = Physical(2);
pub(crate) const RBX: Physical = Physical(3);
pub(crate) const RSP: Physical = Physical(4);
pub(crate) const RBP: Physical = Physical(5);
pub(crate) const RSI: Physical = Physical(6);
pub(crate) const RDI: Physical = Physical(7);
pub(crate) const R8: Physical = Physical(8);
pub(crate) const R9: Physical = Physical(9);
pub(crate) const R10: Physical = Physical(10);
pub(crate) const R11: Physical = Physical(11);
/// Never allocated: it carries moves from memory to memory, and breaks cycles of moves.
pub(crate) const SCRATCH: Physical = Physical::xmm(15);

impl Physical {
    pub const fn xmm(number: u8) -> Physical {
        Physical(16 + number)
    }

    #[inline]
    pub fn is_general(self) -> bool {
        self.0 < 16
    }

    /// The name of the register's low `size` bytes. A vector register has one name for all sizes up to 16.
    #[inline]
    pub fn named(self, size: u8) -> Register {
        let number = u32::from(self.0);
        match size {
            32 if !self.is_general() => Register::YMM0 + (number - 16),
            _ if !self.is_general() => Register::XMM0 + (number - 16),
            // The four high bytes come between `bl` and `spl`.
            1 => Register::AL + if number < 4 { number } else { number + 4 },
            2 => Register::AX + number,
            4 => Register::EAX + number,
            _ => Register::RAX + number,
        }
    }

    /// The name as assembly text has it, without the `%`.
    pub fn spelling(self, size: u8) -> String {
        let name = format!("{:?}", self.named(size)).to_lowercase();
        if size == 1 && (8..16).contains(&self.0) { format!("r{}b", self.0) } else { name }
    }

    /// The register of which `name` is any part.
    pub fn from_spelling(name: &str) -> Option<Physical> {
        let name = name.strip_prefix('%').unwrap_or(name);
        let high_byte = ["ah", "ch", "dh", "bh"].iter().position(|&high| high == name).map(|it| Physical(it as u8));
        let name = name.replace("ymm", "xmm");
        high_byte
            .or_else(|| (0..32).map(Physical).find(|it| [1, 2, 4, 8].iter().any(|&size| it.spelling(size) == name)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegisterSet(pub u32);

impl RegisterSet {
    pub const EMPTY: RegisterSet = RegisterSet(0);
    pub const GENERAL: RegisterSet = RegisterSet(0xffff & !(1 << RSP.0));
    pub const VECTOR: RegisterSet = RegisterSet(0xffff_0000 & !(1 << SCRATCH.0));
    /// ABI 3.2.1: `rbx`, `rbp` and `r12` to `r15`.
    pub const CALLEE_SAVED: RegisterSet = RegisterSet(0xf028);
    pub const CALLER_SAVED: RegisterSet = RegisterSet(!Self::CALLEE_SAVED.0 & !(1 << RSP.0));

    #[inline]
    pub fn of(registers: &[Physical]) -> RegisterSet {
        RegisterSet(registers.iter().fold(0, |set, register| set | 1 << register.0))
    }

    #[inline]
    pub fn contains(self, register: Physical) -> bool {
        self.0 >> register.0 & 1 != 0
    }

    #[inline]
    pub fn insert(&mut self, register: Physical) {
        self.0 |= 1 << register.0;
    }

    #[inline]
    pub fn remove(&mut self, register: Physical) {
        self.0 &= !(1 << register.0);
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn first(self) -> Option<Physical> {
        (!self.is_empty()).then(|| Physical(self.0.trailing_zeros() as u8))
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Physical> {
        std::iter::from_fn(move || self.first().inspect(|&register| self.remove(register)))
    }
}

impl std::ops::BitOr for RegisterSet {
    type Output = RegisterSet;
    #[inline]
    fn bitor(self, other: RegisterSet) -> RegisterSet {
        RegisterSet(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for RegisterSet {
    #[inline]
    fn bitor_assign(&mut self, other: RegisterSet) {
        self.0 |= other.0;
    }
}

impl std::ops::BitAnd for RegisterSet {
    type Output = RegisterSet;
    #[inline]
    fn bitand(self, other: RegisterSet) -> RegisterSet {
        RegisterSet(self.0 & other.0)
    }
}

impl std::ops::Sub for RegisterSet {
    type Output = RegisterSet;
    #[inline]
    fn sub(self, other: RegisterSet) -> RegisterSet {
        RegisterSet(self.0 & !other.0)
    }
}

/// How much of a register a value needs, and of which kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    /// Also the narrower integers. The bits above an integer's own are arbitrary.
    Int32,
    Int64,
    Float,
    Vector,
    /// All of an AVX register.
    WideVector,
}

impl Width {
    pub fn of(ty: lathe_ir::Type) -> Width {
        use lathe_ir::Type;
        match ty {
            Type::I8 | Type::I16 | Type::I32 => Width::Int32,
            Type::F32 | Type::F64 => Width::Float,
            Type::V128 => Width::Vector,
            Type::V256 => Width::WideVector,
            _ => Width::Int64,
        }
    }

    #[inline]
    pub fn registers(self) -> RegisterSet {
        if self <= Width::Int64 { RegisterSet::GENERAL } else { RegisterSet::VECTOR }
    }

    /// A spill keeps all of a general register, because selection may rely on a zero upper half.
    #[inline]
    pub fn spill_size(self) -> u32 {
        match self {
            Width::WideVector => 32,
            Width::Vector => 16,
            _ => 8,
        }
    }
}

index_type!(
    /// A register of the unlimited supply that selection draws on.
    pub(crate) Virtual, "%"
);
index_type!(
    /// An area of the frame: a slot of the IR, a spilled value or a `long double`.
    pub(crate) AreaId, "area"
);
index_type!(pub(crate) ConstantId, "constant");

/// A register operand, packed into 32 bits. Allocation turns each virtual one into one of the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Reg(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Virtual(Virtual),
    Physical(Physical),
    Spill(AreaId),
    Constant(ConstantId),
    None,
}

impl Reg {
    pub const NONE: Reg = Reg(u32::MAX);
    const NUMBER_BITS: u32 = 29;

    #[inline]
    fn tagged(tag: u32, number: usize) -> Reg {
        Reg(tag << Self::NUMBER_BITS | number as u32)
    }

    #[inline]
    pub fn place(self) -> Place {
        let number = self.0 & ((1 << Self::NUMBER_BITS) - 1);
        match self.0 >> Self::NUMBER_BITS {
            0 => Place::Virtual(Virtual(number)),
            1 => Place::Physical(Physical(number as u8)),
            2 => Place::Spill(AreaId(number)),
            3 => Place::Constant(ConstantId(number)),
            _ => Place::None,
        }
    }

    #[inline]
    pub fn as_virtual(self) -> Option<Virtual> {
        if let Place::Virtual(register) = self.place() { Some(register) } else { None }
    }

    #[inline]
    pub fn as_physical(self) -> Option<Physical> {
        if let Place::Physical(register) = self.place() { Some(register) } else { None }
    }
}

impl std::fmt::Debug for Reg {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.place() {
            Place::Virtual(register) => register.fmt(out),
            Place::Physical(register) => out.write_str(&register.spelling(8)),
            Place::Spill(area) => area.fmt(out),
            Place::Constant(constant) => constant.fmt(out),
            Place::None => out.write_str("_"),
        }
    }
}

impl From<Virtual> for Reg {
    #[inline]
    fn from(register: Virtual) -> Reg {
        Reg::tagged(0, register.index())
    }
}

impl From<Physical> for Reg {
    #[inline]
    fn from(register: Physical) -> Reg {
        Reg::tagged(1, register.0.into())
    }
}

impl From<AreaId> for Reg {
    #[inline]
    fn from(area: AreaId) -> Reg {
        Reg::tagged(2, area.index())
    }
}

impl From<ConstantId> for Reg {
    #[inline]
    fn from(constant: ConstantId) -> Reg {
        Reg::tagged(3, constant.index())
    }
}
