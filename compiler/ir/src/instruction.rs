//! Instructions and constants. Each is 16 bytes; the few with operand lists point into their function.

use smallvec::SmallVec;

use crate::types::spelled_enum;
use crate::{AsmId, Block, CallId, PackedOp, PhiId, SlotId, SymbolId, Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inst {
    /// An integer constant, sign-extended from its type (or to it, for `I128`).
    Int(i64),
    /// A floating constant's bits. Only `F80` uses `high`, for its sign and exponent. The only vector is zero.
    Float {
        low: u64,
        high: u16,
    },
    /// The address of a symbol.
    Symbol {
        symbol: SymbolId,
        offset: i32,
        reach: Reach,
    },
    /// The address of a slot.
    Slot(SlotId),
    /// Any value of its type: what an uninitialised variable holds.
    Undefined,

    /// A parameter. These lead the entry block.
    Parameter(u32),
    /// The value that belongs to the predecessor from which control came. These lead their block.
    Phi(PhiId),
    Unary {
        op: UnaryOp,
        operand: Value,
    },
    Binary {
        op: BinaryOp,
        overflow: Overflow,
        left: Value,
        right: Value,
    },
    /// An operation on vectors. Its [`crate::Shape`] says which operands it has; an unused `immediate` is zero.
    Packed {
        op: PackedOp,
        immediate: u8,
        left: Value,
        right: Value,
    },
    /// A blend, whose mask is `third`, or a fused `first * second + third` and its like.
    Ternary {
        op: PackedOp,
        first: Value,
        second: Value,
        third: Value,
    },
    /// An `I32` that is 1 if the condition holds and 0 if not.
    Compare {
        condition: Condition,
        left: Value,
        right: Value,
    },
    /// `if_true` when the integer `condition` is not zero. The choices are integers, `F32` or `F64`.
    Select {
        condition: Value,
        if_true: Value,
        if_false: Value,
    },
    /// The address of this thread's copy of a symbol.
    ThreadLocal {
        symbol: SymbolId,
        model: ThreadModel,
    },

    /// Loads and stores need no alignment.
    Load {
        address: Value,
        offset: i32,
        access: Access,
    },
    Store {
        address: Value,
        offset: i32,
        value: Value,
        access: Access,
    },
    /// Copies bytes between two areas that are the same or disjoint.
    Copy {
        to: Value,
        from: Value,
        size: u32,
        volatile: bool,
    },
    Fill {
        to: Value,
        byte: u8,
        size: u32,
        volatile: bool,
    },
    /// A sequentially consistent update of up to eight bytes. Its value is the old content.
    Atomic {
        op: AtomicOp,
        address: Value,
        value: Value,
    },
    /// Stores `new` if memory holds `expected`, in one step. Its value is the old content.
    CompareSwap {
        address: Value,
        expected: Value,
        new: Value,
    },
    /// Stops the compiler, and with `processor` also the hardware, from moving accesses across it.
    Fence {
        processor: bool,
    },

    /// Its value is the call's first result.
    Call(CallId),
    Asm(AsmId),
    /// A call's second result (index 1), or the output operand `index` of an `Asm`. These directly follow `of`.
    Result {
        of: Value,
        index: u32,
    },

    /// Takes `size` (an `I64`) bytes of stack, until the function returns or the stack is restored.
    Allocate {
        size: Value,
        align: u32,
    },
    SaveStack,
    RestoreStack {
        saved: Value,
    },
    /// Fills in the ABI's `va_list` at `list`.
    StartArguments {
        list: Value,
    },
    /// The frame pointer: it points to the caller's, and the return address lies eight bytes above.
    FrameAddress,
}

spelled_enum! {
    UnaryOp {
        SignExtend = "sext",
        ZeroExtend = "zext",
        Truncate = "trunc",
        /// The same bits as another type of the same size.
        Bitcast = "bitcast",
        SignedToFloat = "stof",
        UnsignedToFloat = "utof",
        FloatToSigned = "ftos",
        FloatToUnsigned = "ftou",
        FloatToFloat = "ftof",
        FloatNegate = "fneg",
        FloatAbs = "fabs",
        SquareRoot = "sqrt",
        ByteSwap = "bswap",
        /// Undefined for zero. Like the next two, it takes an `I32` or `I64` and gives the same type.
        LeadingZeros = "clz",
        /// Undefined for zero.
        TrailingZeros = "ctz",
        CountOnes = "popcount",
        /// `__builtin_constant_p` of a scalar of at most 64 bits: an `I32` that the optimiser makes 1 if the
        /// operand becomes a number, and that is 0 otherwise.
        IsConstant = "is_constant",
        /// The first lane of a `V128`, as an `I32`, `I64`, `F32` or `F64`.
        FirstLane = "first_lane",
        /// The reverse. The other lanes are zero after an integer, and arbitrary after a float.
        ToVector = "to_vector",
    }
}

spelled_enum! {
    /// Negation is `0 - x`, and the complement is `x ^ -1`. A shift by the type's width or more is undefined.
    BinaryOp {
        Add = "add",
        /// Adds a byte count (right) to a pointer (left). The result points into the same object.
        PtrAdd = "ptradd",
        Sub = "sub",
        Mul = "mul",
        /// The upper half of the product of two `I64`s.
        SignedMulHigh = "smulh",
        UnsignedMulHigh = "umulh",
        SignedDiv = "sdiv",
        UnsignedDiv = "udiv",
        SignedRem = "srem",
        UnsignedRem = "urem",
        And = "and",
        Or = "or",
        Xor = "xor",
        ShiftLeft = "shl",
        SignedShiftRight = "sshr",
        UnsignedShiftRight = "ushr",
        /// The count is taken modulo the width, which is at most 64.
        RotateLeft = "rotl",
        FloatAdd = "fadd",
        FloatSub = "fsub",
        FloatMul = "fmul",
        FloatDiv = "fdiv",
    }
}

impl BinaryOp {
    pub fn is_commutative(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Mul | SignedMulHigh | UnsignedMulHigh | And | Or | Xor | FloatAdd | FloatMul)
    }

    pub fn is_shift(self) -> bool {
        use BinaryOp::*;
        matches!(self, ShiftLeft | SignedShiftRight | UnsignedShiftRight | RotateLeft)
    }

    pub fn is_division(self) -> bool {
        use BinaryOp::*;
        matches!(self, SignedDiv | UnsignedDiv | SignedRem | UnsignedRem)
    }

    pub fn is_float(self) -> bool {
        use BinaryOp::*;
        matches!(self, FloatAdd | FloatSub | FloatMul | FloatDiv)
    }
}

/// What happens when the signed result of `Add`, `Sub`, `Mul` or `ShiftLeft` does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overflow {
    Wraps,
    Undefined,
}

spelled_enum! {
    Condition {
        Equal = "eq",
        NotEqual = "ne",
        SignedLess = "slt",
        SignedLessEqual = "sle",
        SignedGreater = "sgt",
        SignedGreaterEqual = "sge",
        UnsignedLess = "ult",
        UnsignedLessEqual = "ule",
        UnsignedGreater = "ugt",
        UnsignedGreaterEqual = "uge",
        /// The floating conditions are C's: with a NaN, only `FloatNotEqual` and `Unordered` hold.
        FloatEqual = "feq",
        FloatNotEqual = "fne",
        FloatLess = "flt",
        FloatLessEqual = "fle",
        FloatGreater = "fgt",
        FloatGreaterEqual = "fge",
        Unordered = "funordered",
    }
}

impl Condition {
    pub fn is_float(self) -> bool {
        self as u8 >= Condition::FloatEqual as u8
    }

    pub fn is_signed(self) -> bool {
        use Condition::*;
        matches!(self, SignedLess | SignedLessEqual | SignedGreater | SignedGreaterEqual)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Condition::Equal | Condition::NotEqual)
    }

    /// The condition that says the same once the operands have changed places.
    pub fn swapped(self) -> Condition {
        use Condition::*;
        self.partner([
            [SignedLess, SignedGreater],
            [SignedLessEqual, SignedGreaterEqual],
            [UnsignedLess, UnsignedGreater],
            [UnsignedLessEqual, UnsignedGreaterEqual],
            [FloatLess, FloatGreater],
            [FloatLessEqual, FloatGreaterEqual],
        ])
        .unwrap_or(self)
    }

    /// The opposite condition. Floating orderings have none, because a NaN fails both.
    pub fn negated(self) -> Option<Condition> {
        use Condition::*;
        self.partner([
            [Equal, NotEqual],
            [SignedLess, SignedGreaterEqual],
            [SignedLessEqual, SignedGreater],
            [UnsignedLess, UnsignedGreaterEqual],
            [UnsignedLessEqual, UnsignedGreater],
            [FloatEqual, FloatNotEqual],
        ])
    }

    /// The unsigned ordering that corresponds to a signed one.
    pub fn unsigned(self) -> Condition {
        use Condition::*;
        match self {
            SignedLess => UnsignedLess,
            SignedLessEqual => UnsignedLessEqual,
            SignedGreater => UnsignedGreater,
            SignedGreaterEqual => UnsignedGreaterEqual,
            other => other,
        }
    }

    #[inline]
    fn partner(self, pairs: [[Condition; 2]; 6]) -> Option<Condition> {
        pairs.into_iter().find(|pair| pair.contains(&self)).map(|[one, other]| if one == self { other } else { one })
    }
}

spelled_enum! {
    /// Other atomic updates are loops around [`Inst::CompareSwap`].
    AtomicOp {
        Add = "add",
        Swap = "swap",
    }
}

/// How code finds a symbol's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// At a fixed distance: whatever this unit defines, and other units' ordinary data.
    Near,
    /// Through the global offset table: functions and weak symbols that are only declared.
    /// A direct call needs no table either way.
    Far,
}

spelled_enum! {
    /// How code finds a thread-local variable. Each assumes more than the one before, and costs less.
    ThreadModel {
        /// Asks the dynamic linker for the variable.
        GlobalDynamic = "global_dynamic",
        /// Asks it for this module's block.
        LocalDynamic = "local_dynamic",
        /// Reads from a table the variable's distance from the thread pointer.
        InitialExec = "initial_exec",
        /// The linker knows that distance.
        LocalExec = "local_exec",
    }
}

impl ThreadModel {
    /// The cheapest that serves for a variable of this reach.
    pub fn sufficient(reach: Reach, for_shared_library: bool) -> ThreadModel {
        match (for_shared_library, reach) {
            (true, Reach::Far) => ThreadModel::GlobalDynamic,
            (true, Reach::Near) => ThreadModel::LocalDynamic,
            (false, Reach::Far) => ThreadModel::InitialExec,
            (false, Reach::Near) => ThreadModel::LocalExec,
        }
    }
}

spelled_enum! {
    /// Accesses of two different classes, neither of them `Any`, never touch the same bytes (C17 6.5p7).
    AliasClass {
        /// Characters, union members, `may_alias` types, bit-fields and pieces of aggregates.
        Any = "any",
        Short = "short",
        Int = "int",
        /// `long` and `long long`.
        Long = "long",
        Pointer = "pointer",
        Float = "float",
        Double = "double",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub class: AliasClass,
    /// Happens exactly as written. An atomic load is a volatile load and a compiler fence, and a
    /// releasing store is the reverse; a sequentially consistent store is [`AtomicOp::Swap`].
    pub volatile: bool,
}

impl Access {
    pub const ANY: Access = Access { class: AliasClass::Any, volatile: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incoming {
    pub block: Block,
    pub value: Value,
}

/// How an argument travels (ABI 3.2.3). The back end chooses the registers and stack offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// A scalar of any type, or an aggregate's only eightbyte, or its second.
    Direct,
    /// The first of an aggregate's two eightbytes. The next argument is the second: both go in
    /// registers, or both on the stack at this alignment (8 or 16).
    Pair { align: u8 },
    /// The value is an address, and this many bytes there are copied to the stack. As a parameter, the
    /// value is the address of that copy.
    Memory { size: u32, align: u16 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub value: Value,
    pub passing: Passing,
}

spelled_enum! {
    /// What a call can do to memory that the caller sees.
    Effects {
        Anything = "anything",
        /// Only reads, but may never return.
        Waits = "waits",
        /// `__attribute__((pure))`.
        Reads = "reads",
        /// `__attribute__((const))`.
        Nothing = "nothing",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Temperature {
    #[default]
    Normal,
    /// Rarely called.
    Cold,
}

/// A call that cannot return is followed by [`crate::Terminator::Unreachable`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub callee: Value,
    pub arguments: SmallVec<[Argument; 3]>,
    /// Up to two results; the rest are `Void`. A complex `long double` is two `F80`s.
    pub returns: [Type; 2],
    /// The callee is variadic or has no prototype, so `%al` must count the vector registers.
    pub variadic: bool,
    pub effects: Effects,
    pub temperature: Temperature,
}

/// An extended `asm` statement. The back end reads the template and constraints, and reports their errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Asm {
    /// As in the source, with `%[name]` changed to `%N`. A basic statement has each `%` doubled. Labels
    /// are numbered after the operands, and are the targets of [`crate::Terminator::AsmGoto`].
    pub template: String,
    /// Outputs, then inputs.
    pub operands: Vec<AsmOperand>,
    pub clobbers: Vec<String>,
    /// Also set when there are no outputs.
    pub volatile: bool,
}

/// An operand that may be a register or constant is passed as a value; `+r` has both input and output.
/// One that must be in memory, read or written, has the constraint `m` and its address as input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AsmOperand {
    /// As in the source (`=&r`, `0`), or `{r10}` after any modifiers for an explicit register variable.
    pub constraint: String,
    pub input: Option<Value>,
    /// `Void` if there is none.
    pub output: Type,
}

/// Runs `$visit` on a reference to each operand that is stored in the instruction itself.
macro_rules! visit_operands {
    ($inst:expr, $visit:ident) => {
        match $inst {
            Inst::Unary { operand: only, .. }
            | Inst::Load { address: only, .. }
            | Inst::Fill { to: only, .. }
            | Inst::Result { of: only, .. }
            | Inst::Allocate { size: only, .. }
            | Inst::RestoreStack { saved: only }
            | Inst::StartArguments { list: only } => $visit(only),
            Inst::Binary { left: first, right: second, .. }
            | Inst::Packed { left: first, right: second, .. }
            | Inst::Compare { left: first, right: second, .. }
            | Inst::Store { address: first, value: second, .. }
            | Inst::Copy { to: first, from: second, .. }
            | Inst::Atomic { address: first, value: second, .. } => {
                $visit(first);
                $visit(second);
            }
            Inst::Select { condition: first, if_true: second, if_false: third }
            | Inst::Ternary { first, second, third, .. }
            | Inst::CompareSwap { address: first, expected: second, new: third } => {
                $visit(first);
                $visit(second);
                $visit(third);
            }
            _ => {}
        }
    };
}

impl Inst {
    /// Constants stand in no block.
    #[inline]
    pub fn is_constant(&self) -> bool {
        matches!(self, Inst::Int(_) | Inst::Float { .. } | Inst::Symbol { .. } | Inst::Slot(_) | Inst::Undefined)
    }

    /// Whether the value depends on the operands alone. A division is such, though it can trap.
    #[inline]
    pub fn is_arithmetic(&self) -> bool {
        use Inst::*;
        matches!(
            self,
            Unary { .. }
                | Binary { .. }
                | Packed { .. }
                | Ternary { .. }
                | Compare { .. }
                | Select { .. }
                | ThreadLocal { .. }
        )
    }

    #[inline]
    pub(crate) fn visit_inline_operands(&self, mut visit: impl FnMut(&Value)) {
        visit_operands!(self, visit)
    }

    #[inline]
    pub(crate) fn visit_inline_operands_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        visit_operands!(self, visit)
    }
}
