//! The typed tree of one function.
//!
//! Every expression has its type, every implicit conversion is a node, and operations on constants are already
//! folded. Reading an object is the one step without a node: an lvalue that stands as an operand is read.
//! The tables are emptied, not freed, after each function.

use lathe_source::{Name, Span};

use crate::globals::GlobalId;
use crate::index::{List, Lists, Table, define_index};
use crate::types::{BitField, MemberId, Type};

define_index!(ExpressionId);
define_index!(LocalId);
define_index!(LabelId);
define_index!(GuardId);
define_index!(BitsId);
define_index!(AsmId);

#[derive(Default)]
pub(crate) struct Tree {
    pub expressions: Table<ExpressionId, Expression>,
    pub arguments: Lists<ExpressionId>,
    /// Constants too wide for a node.
    pub bits: Table<BitsId, u128>,
    pub statements: Lists<Statement>,
    pub initializations: Lists<Initialization>,
    pub cases: Lists<Case>,
    pub locals: Table<LocalId, Local>,
    pub labels: Table<LabelId, Label>,
    pub guards: Table<GuardId, Guard>,
    pub asms: Table<AsmId, Asm>,
}

impl Tree {
    pub(crate) fn clear(&mut self) {
        self.expressions.clear();
        self.arguments.clear();
        self.bits.clear();
        self.statements.clear();
        self.initializations.clear();
        self.cases.clear();
        self.locals.clear();
        self.labels.clear();
        self.guards.clear();
        self.asms.clear();
    }

    /// The automatic variable that an expression is, or is a member of.
    pub(crate) fn variable_of(&self, mut id: ExpressionId) -> Option<LocalId> {
        loop {
            match self[id].kind {
                ExpressionKind::Local(local) => return Some(local),
                ExpressionKind::Member { record: whole, .. } | ExpressionKind::Part { complex: whole, .. } => {
                    id = whole
                }
                _ => return None,
            }
        }
    }

    #[inline]
    pub(crate) fn is_lvalue(&self, mut id: ExpressionId) -> bool {
        use ExpressionKind::*;
        loop {
            match self[id].kind {
                Local(_) | Global(_) | Dereference(_) | CompoundLiteral { .. } => return true,
                Member { record: whole, .. } | Part { complex: whole, .. } => id = whole,
                _ => return false,
            }
        }
    }

    pub(crate) fn small_constant(&self, id: ExpressionId) -> Option<i64> {
        if let ExpressionKind::Integer(number) = self[id].kind { Some(number) } else { None }
    }

    /// The number of guards from `guard` outwards.
    pub(crate) fn guard_depth(&self, guard: Option<GuardId>) -> u32 {
        guard.map_or(0, |guard| self.guards[guard].depth)
    }
}

impl std::ops::Index<ExpressionId> for Tree {
    type Output = Expression;

    #[inline]
    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id]
    }
}

pub(crate) struct Function<'a> {
    pub global: GlobalId,
    pub span: Span,
    pub result: Type,
    pub parameters: &'a [Parameter],
    pub variadic: bool,
    pub body: List<Statement>,
    /// C17 5.1.2.2.3: reaching the end of `main` returns zero.
    pub is_main: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub local: LocalId,
    /// Differs from the variable's type in an old-style definition, whose arguments arrive promoted.
    pub passed_as: Type,
}

/// A variable with automatic storage. The front end's own temporaries have an empty name.
#[derive(Clone, Copy)]
pub(crate) struct Local {
    pub name: Name,
    pub ty: Type,
    pub span: Span,
    /// What `_Alignas` or an attribute asks for, or zero.
    pub align: u32,
    pub is_register: bool,
    /// The register named by `register long x asm("r10")`.
    pub register: Option<Name>,
    /// The first expression that takes the address of the variable or of a part of it.
    pub first_address: Option<ExpressionId>,
    /// The number that a `const` variable was initialised with.
    pub constant: Option<ExpressionId>,
}

impl Local {
    pub(crate) fn new(name: Name, ty: Type, span: Span) -> Local {
        Local { name, ty, span, align: 0, is_register: false, register: None, first_address: None, constant: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Label {
    /// Empty for the label of a `case`.
    pub name: Name,
    /// The definition, or until then the first use.
    pub span: Span,
    pub defined: bool,
    /// The innermost guard in force at the label.
    pub guard: Option<GuardId>,
    /// The label's symbol, once its address is taken.
    pub address: Option<GlobalId>,
}

/// Work that must be done when control leaves a declaration's scope, by whatever way.
#[derive(Clone, Copy)]
pub(crate) struct Guard {
    pub action: GuardAction,
    pub outer: Option<GuardId>,
    pub depth: u32,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum GuardAction {
    /// Frees a variable-length array: the variable holds the stack pointer from before it.
    RestoreStack(LocalId),
    /// Calls a `cleanup` function.
    Evaluate(ExpressionId),
    /// Nothing to do, but no jump may enter the scope of this variably modified type.
    ForbidEntry,
}

#[derive(Clone, Copy)]
pub(crate) struct Expression {
    pub kind: ExpressionKind,
    /// An lvalue's type has its qualifiers; any other's has none.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind {
    /// An integer or pointer constant. Of a 128-bit type, only one that this holds when sign-extended.
    Integer(i64),
    WideInteger(BitsId),
    Real(BitsId),
    LabelAddress(GlobalId),

    Local(LocalId),
    /// A function, an object with static or thread storage, or a string literal.
    Global(GlobalId),
    Dereference(ExpressionId),
    Member {
        record: ExpressionId,
        member: MemberId,
    },
    /// `__real__` or `__imag__` of a complex operand.
    Part {
        complex: ExpressionId,
        part: Part,
    },
    CompoundLiteral {
        local: LocalId,
        initializer: List<Initialization>,
    },

    /// `&`, the conversion of an array or function to a pointer, and the address of a vector's first lane.
    Address(ExpressionId),
    /// To the node's type, which may be `void` or the operand's own.
    Convert(ExpressionId),
    Unary {
        operator: UnaryOperator,
        operand: ExpressionId,
    },
    /// The operands have the node's type, except a shift's count and the real operand beside a complex one.
    Arithmetic {
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
    },
    Compare {
        relation: Relation,
        left: ExpressionId,
        right: ExpressionId,
    },
    Logical {
        connective: Connective,
        left: ExpressionId,
        right: ExpressionId,
    },
    /// Moves a pointer by `index` (a `long`) elements.
    Advance {
        pointer: ExpressionId,
        index: ExpressionId,
    },
    /// The number of elements between two pointers.
    Distance {
        left: ExpressionId,
        right: ExpressionId,
    },
    MakeComplex {
        real: ExpressionId,
        imaginary: ExpressionId,
    },

    Assign {
        target: ExpressionId,
        value: ExpressionId,
    },
    /// `+=`, `++` and their like: evaluates `operand`, reads `target`, and stores `value`, which is made of
    /// [`ExpressionKind::UpdateTarget`], [`ExpressionKind::UpdateOperand`] and constants.
    Update {
        target: ExpressionId,
        operand: Option<ExpressionId>,
        value: ExpressionId,
        yields: Yields,
    },
    UpdateTarget,
    UpdateOperand,

    Conditional {
        condition: ExpressionId,
        if_true: ExpressionId,
        if_false: ExpressionId,
    },
    Comma {
        left: ExpressionId,
        right: ExpressionId,
    },
    /// The callee is a pointer to a function.
    Call {
        callee: ExpressionId,
        arguments: List<ExpressionId>,
    },
    Intrinsic {
        intrinsic: Intrinsic,
        arguments: List<ExpressionId>,
    },
    /// `({ body; value; })`.
    Statements {
        body: List<Statement>,
        value: Option<ExpressionId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOperator {
    Negate,
    /// `~`, which conjugates a complex number.
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// One of two floating operands is a NaN.
    Unordered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

/// Which content of its target an update has as its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Yields {
    Old,
    New,
}

/// The built-in operations that C's own operators cannot express. Each names its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intrinsic {
    /// (value): one IR instruction.
    Instruction(lathe_ir::UnaryOp),
    /// (value, count)
    RotateLeft,
    /// (value): whether a real's sign bit is set.
    SignBit,
    /// (value)
    Expect(lathe_ir::Likelihood),
    Trap,
    Unreachable,
    /// (size, constant alignment)
    Allocate,
    /// (constant number of frames to go up)
    FrameAddress,
    /// (to, from, constant size)
    Copy,
    /// (to, constant byte, constant size)
    Fill,
    /// (list)
    StartArguments,
    /// (list)
    NextArgument,
    Fence {
        processor: bool,
    },
    Atomic(AtomicIntrinsic),
    /// (vector, the operation's other operands...)
    Packed {
        op: lathe_ir::PackedOp,
        immediate: u8,
    },
    /// (vector, mask) or (vector, vector, mask)
    Shuffle,
    /// (vector, vector, constant numbers of lanes...)
    PickLanes,
    /// (vector)
    ConvertLanes,
    Machine(MachineCode),
}

/// The intrinsics on an atomic object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AtomicIntrinsic {
    /// (address)
    Load,
    /// (address, value), with release ordering.
    Release,
    /// (address, value)
    Exchange,
    /// (address, addend): gives the old value.
    Add,
    /// (address, address of the expected value, desired value): gives whether it stored.
    CompareExchange,
}

/// The intrinsics that the IR has no instruction for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MachineCode {
    /// (address), with a locality from 0 to 3.
    Prefetch { locality: u8 },
    /// (buffer)
    SetJump,
    /// (buffer)
    LongJump,
    /// Whether the processor has this entry of [`crate::builtins::processor::FEATURES`].
    TestProcessor { feature: u8 },
}

/// One step in giving an automatic object its first value.
#[derive(Clone, Copy)]
pub(crate) struct Initialization {
    pub offset: u64,
    pub action: InitializationAction,
}

#[derive(Clone, Copy)]
pub(crate) enum InitializationAction {
    Store {
        value: ExpressionId,
        ty: Type,
        bits: Option<BitField>,
    },
    Zero {
        size: u64,
    },
    /// Copies the start of a string literal or of another constant.
    CopyConstant {
        source: GlobalId,
        size: u64,
    },
    /// Copies an earlier part of the same object, for a range designator.
    Repeat {
        from: u64,
        size: u64,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind {
    Expression(ExpressionId),
    Block(List<Statement>),
    Initialize {
        local: LocalId,
        initializer: List<Initialization>,
    },
    /// Makes room for a variable-length array, and sets the hidden pointer through which it is reached.
    Allocate {
        pointer: LocalId,
        align: u32,
    },
    /// The guard is in force from here to the end of the block.
    Guard(GuardId),
    If {
        condition: ExpressionId,
        then: List<Statement>,
        otherwise: List<Statement>,
    },
    /// `while` and `for`.
    Loop {
        condition: Option<ExpressionId>,
        step: Option<ExpressionId>,
        body: List<Statement>,
    },
    DoWhile {
        body: List<Statement>,
        condition: ExpressionId,
    },
    Switch {
        value: ExpressionId,
        body: List<Statement>,
        cases: List<Case>,
        default: Option<LabelId>,
    },
    Label(LabelId),
    Goto(LabelId),
    ComputedGoto(ExpressionId),
    Break,
    Continue,
    Return(Option<ExpressionId>),
    Asm(AsmId),
}

/// The values from `low` to `high` inclusive, in the type of the controlling expression.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
}

pub(crate) struct Asm {
    /// In the form that [`lathe_ir::Asm`] describes.
    pub template: String,
    pub operands: Vec<AsmOperand>,
    pub clobbers: Vec<String>,
    pub labels: Vec<LabelId>,
    pub volatile: bool,
}

pub(crate) struct AsmOperand {
    pub constraint: String,
    pub expression: ExpressionId,
    pub role: AsmRole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AsmRole {
    Input,
    Output,
    InputAndOutput,
    /// The statement reads or writes the operand where it lies.
    Memory,
}
