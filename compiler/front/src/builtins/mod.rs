//! The built-in functions: which names exist, and what each stands for.
//!
//! Some are operations of the compiler ([`Builtin`]). The others are functions of the C library, which
//! `__builtin_` and the name call without a declaration; a few of those can also be compiled in place.

mod library;
pub(crate) mod processor;

use lathe_ir::UnaryOp;

pub(crate) use self::library::{LibraryFunction, library_function};
use crate::real::Landmark;
use crate::tree::{Operator, Part, Relation, Yields};
use crate::types::{RealKind, Type};

const PREFIX: &str = "__builtin_";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Form(Form),
    Library(LibraryOperation),
    Atomic(AtomicOperation),
    Bits(BitOperation, Type),
    /// `__builtin_clzg` and its like, which take any unsigned type.
    BitsOfAnyType(BitOperation),
    /// With a type, all the operands have it; without, each has its own.
    Overflow(Operator, Option<Type>),
    /// `__builtin_add_overflow_p` and its like, which store nothing.
    WouldOverflow(Operator),
    Landmark(Landmark, RealKind),
    Classify(RealClass),
    CompareQuietly(Relation),
    MakeComplex,
    StartArguments,
    CopyArguments,
    Expect,
    ConstantP,
    ObjectSize,
    ClassifyType,
    Trap,
    Unreachable,
    AllocateAligned,
    FrameAddress,
    ReturnAddress,
    SetJump,
    LongJump,
    Prefetch,
    ProcessorSupports,
    /// `__builtin_cpu_init`, which has nothing to prepare.
    PrepareProcessorTests,
    Shuffle,
    PickLanes,
    /// One of the IR's operations on vectors, and the type of a result that is an integer.
    Packed(Type),
    /// An operation on vectors, with the prototype of an intrinsic.
    TypedPacked,
    /// Gives its first argument unchanged.
    Identity,
    /// Gives its first argument as a `void *`.
    FirstPointer,
    /// Only evaluates its arguments.
    Nothing,
}

/// Built-ins with a grammar of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    OffsetOf,
    TypesCompatible,
    Choose,
    NextArgument,
    ConvertLanes,
    Line,
    File,
    Function,
}

/// Library functions whose calls can, at least for some arguments, be compiled in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LibraryOperation {
    Copy,
    Fill,
    StringLength,
    StringCompare,
    Allocate,
    Magnitude,
    SquareRoot,
    /// `floor` and its like, which give the same for a `float` as their `float` forms do.
    Round,
    CopySign,
    Part(Part),
    Conjugate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BitOperation {
    Count(UnaryOp),
    Parity,
    FirstSet,
    RedundantSigns,
    Swap,
    RotateLeft,
    RotateRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RealClass {
    Nan,
    Infinite,
    SignedInfinite,
    Finite,
    Normal,
    Negative,
    /// `fpclassify`: chooses among its first five arguments.
    Any,
}

/// How an atomic built-in takes and gives values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operands {
    /// The `_n` forms.
    Values,
    Pointers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AtomicOperation {
    Load(Operands),
    Store(Operands),
    Exchange(Operands),
    CompareExchange(Operands),
    /// Without an operator: `~(old & operand)`.
    Update(Option<Operator>, Yields),
    /// `__sync_val_compare_and_swap`.
    SwapForValue,
    /// `__sync_bool_compare_and_swap`.
    SwapForSuccess,
    TestAndSet,
    Clear,
    ReleaseLock,
    ThreadFence,
    SignalFence,
    IsLockFree,
}

/// Whether only the compiler can give this name a meaning.
pub(crate) fn is_reserved(name: &str) -> bool {
    name.starts_with(PREFIX) || name.starts_with("__atomic_") || name.starts_with("__sync_")
}

/// The answer to `__has_builtin`.
pub(crate) fn has_builtin(name: &str) -> bool {
    operation(name).is_some() || library_function(library_name(name).unwrap_or(name)).is_some()
}

pub(crate) fn library_name(name: &str) -> Option<&str> {
    name.strip_prefix(PREFIX)
}

pub(crate) fn operation(name: &str) -> Option<Builtin> {
    if let Some(name) = name.strip_prefix("__atomic_") {
        return atomic(name)
            .or_else(|| atomic(&format!("{}_n", without_size(name)?)))
            .or_else(|| atomic(without_size(name)?))
            .map(Builtin::Atomic);
    }
    if let Some(name) = name.strip_prefix("__sync_") {
        return legacy_atomic(without_size(name).unwrap_or(name)).map(Builtin::Atomic);
    }
    let name = name.strip_prefix(PREFIX)?;
    Some(match name {
        "offsetof" => Builtin::Form(Form::OffsetOf),
        "types_compatible_p" => Builtin::Form(Form::TypesCompatible),
        "choose_expr" => Builtin::Form(Form::Choose),
        "va_arg" => Builtin::Form(Form::NextArgument),
        "va_start" | "c23_va_start" => Builtin::StartArguments,
        "va_copy" => Builtin::CopyArguments,
        "convertvector" => Builtin::Form(Form::ConvertLanes),
        "LINE" => Builtin::Form(Form::Line),
        "FILE" => Builtin::Form(Form::File),
        "FUNCTION" => Builtin::Form(Form::Function),
        "shuffle" => Builtin::Shuffle,
        "shufflevector" => Builtin::PickLanes,
        "lathe_intrinsic" => Builtin::TypedPacked,
        "lathe_packed" => Builtin::Packed(Type::INT),
        "lathe_packed_long" => Builtin::Packed(Type::LONG_LONG),
        "setjmp" => Builtin::SetJump,
        "longjmp" => Builtin::LongJump,
        "prefetch" => Builtin::Prefetch,
        "cpu_supports" => Builtin::ProcessorSupports,
        "cpu_init" => Builtin::PrepareProcessorTests,
        "assoc_barrier" => Builtin::Identity,
        "va_end" | "__clear_cache" => Builtin::Nothing,
        "expect" | "expect_with_probability" => Builtin::Expect,
        "constant_p" => Builtin::ConstantP,
        "object_size" | "dynamic_object_size" => Builtin::ObjectSize,
        "classify_type" => Builtin::ClassifyType,
        "trap" => Builtin::Trap,
        "unreachable" => Builtin::Unreachable,
        "alloca_with_align" => Builtin::AllocateAligned,
        "frame_address" => Builtin::FrameAddress,
        "return_address" => Builtin::ReturnAddress,
        "assume_aligned" | "extract_return_addr" | "frob_return_addr" => Builtin::FirstPointer,
        "complex" => Builtin::MakeComplex,
        "fpclassify" => Builtin::Classify(RealClass::Any),
        "isinf_sign" => Builtin::Classify(RealClass::SignedInfinite),
        "isnan" | "isnanf" | "isnanl" => Builtin::Classify(RealClass::Nan),
        "isinf" | "isinff" | "isinfl" => Builtin::Classify(RealClass::Infinite),
        "isfinite" | "finite" | "finitef" | "finitel" => Builtin::Classify(RealClass::Finite),
        "isnormal" => Builtin::Classify(RealClass::Normal),
        "signbit" | "signbitf" | "signbitl" => Builtin::Classify(RealClass::Negative),
        "isgreater" => Builtin::CompareQuietly(Relation::Greater),
        "isgreaterequal" => Builtin::CompareQuietly(Relation::GreaterEqual),
        "isless" => Builtin::CompareQuietly(Relation::Less),
        "islessequal" => Builtin::CompareQuietly(Relation::LessEqual),
        "isunordered" => Builtin::CompareQuietly(Relation::Unordered),
        "islessgreater" => Builtin::CompareQuietly(Relation::NotEqual),
        _ => return bits(name).or_else(|| overflow(name)).or_else(|| landmark(name)),
    })
}

/// The entry of `table` that `name` starts with, and the rest of the name.
fn by_prefix<'a, T: Copy>(name: &'a str, table: &[(&str, T)]) -> Option<(T, &'a str)> {
    table.iter().find_map(|&(prefix, value)| Some((value, name.strip_prefix(prefix)?)))
}

fn bits(name: &str) -> Option<Builtin> {
    use BitOperation::*;
    let (operation, suffix) = by_prefix(
        name,
        &[
            ("clz", Count(UnaryOp::LeadingZeros)),
            ("ctz", Count(UnaryOp::TrailingZeros)),
            ("popcount", Count(UnaryOp::CountOnes)),
            ("parity", Parity),
            ("ffs", FirstSet),
            ("clrsb", RedundantSigns),
            ("bswap", Swap),
            ("rotateleft", RotateLeft),
            ("rotateright", RotateRight),
        ],
    )?;
    let ty = match (matches!(operation, Swap | RotateLeft | RotateRight), suffix) {
        (false, "g") => return Some(Builtin::BitsOfAnyType(operation)),
        (true, "128") if operation == Swap => Type::UNSIGNED_INT128,
        (false, "") | (true, "32") => Type::UNSIGNED,
        (false, "l" | "ll" | "imax") | (true, "64") => Type::UNSIGNED_LONG,
        (true, "16") if operation == Swap => Type::UNSIGNED_SHORT,
        _ => return None,
    };
    Some(Builtin::Bits(operation, ty))
}

fn overflow(name: &str) -> Option<Builtin> {
    let operators = [("add", Operator::Add), ("sub", Operator::Subtract), ("mul", Operator::Multiply)];
    match by_prefix(name, &operators) {
        Some((operator, "_overflow")) => return Some(Builtin::Overflow(operator, None)),
        Some((operator, "_overflow_p")) => return Some(Builtin::WouldOverflow(operator)),
        _ => {}
    }
    let signed = [Type::INT, Type::LONG, Type::LONG_LONG];
    let unsigned = [Type::UNSIGNED, Type::UNSIGNED_LONG, Type::UNSIGNED_LONG_LONG];
    let (types, name) = by_prefix(name, &[("s", signed), ("u", unsigned)])?;
    let (operator, suffix) = by_prefix(name, &operators)?;
    let position = ["_overflow", "l_overflow", "ll_overflow"].iter().position(|&known| known == suffix)?;
    Some(Builtin::Overflow(operator, Some(types[position])))
}

fn landmark(name: &str) -> Option<Builtin> {
    use Landmark::*;
    let names = [("inf", Infinity), ("huge_val", Infinity), ("nans", SignallingNan), ("nan", QuietNan)];
    let (landmark, suffix) = by_prefix(name, &names)?;
    let kind = match suffix {
        "f32" => RealKind::Float32,
        "f64" => RealKind::Float64,
        "f32x" => RealKind::Float32x,
        "f64x" => RealKind::Float64x,
        "f128" | "q" => RealKind::Float128,
        _ => real_of_suffix(suffix)?,
    };
    Some(Builtin::Landmark(landmark, kind))
}

fn real_of_suffix(suffix: &str) -> Option<RealKind> {
    match suffix {
        "" => Some(RealKind::Double),
        "f" => Some(RealKind::Float),
        "l" => Some(RealKind::LongDouble),
        _ => None,
    }
}

/// The name of an atomic built-in, if `name` is that and a size.
fn without_size(name: &str) -> Option<&str> {
    ["_1", "_2", "_4", "_8", "_16"].iter().find_map(|size| name.strip_suffix(size))
}

fn atomic(name: &str) -> Option<AtomicOperation> {
    use AtomicOperation::*;
    let (stem, operands) = name.strip_suffix("_n").map_or((name, Operands::Pointers), |stem| (stem, Operands::Values));
    Some(match (stem, name) {
        ("load", _) => Load(operands),
        ("store", _) => Store(operands),
        ("exchange", _) => Exchange(operands),
        ("compare_exchange", _) => CompareExchange(operands),
        (_, "test_and_set") => TestAndSet,
        (_, "clear") => Clear,
        (_, "thread_fence") => ThreadFence,
        (_, "signal_fence") => SignalFence,
        (_, "always_lock_free" | "is_lock_free") => IsLockFree,
        _ => return atomic_update(name.strip_prefix("fetch_"), name.strip_suffix("_fetch")),
    })
}

fn legacy_atomic(name: &str) -> Option<AtomicOperation> {
    Some(match name {
        "val_compare_and_swap" => AtomicOperation::SwapForValue,
        "bool_compare_and_swap" => AtomicOperation::SwapForSuccess,
        "lock_test_and_set" => AtomicOperation::Exchange(Operands::Values),
        "lock_release" => AtomicOperation::ReleaseLock,
        "synchronize" => AtomicOperation::ThreadFence,
        name => return atomic_update(name.strip_prefix("fetch_and_"), name.strip_suffix("_and_fetch")),
    })
}

fn atomic_update(giving_old: Option<&str>, giving_new: Option<&str>) -> Option<AtomicOperation> {
    let operator = match giving_old.or(giving_new)? {
        "add" => Some(Operator::Add),
        "sub" => Some(Operator::Subtract),
        "and" => Some(Operator::And),
        "or" => Some(Operator::Or),
        "xor" => Some(Operator::Xor),
        "nand" => None,
        _ => return None,
    };
    Some(AtomicOperation::Update(operator, if giving_old.is_some() { Yields::Old } else { Yields::New }))
}

/// The operation that a call to the library function `name` may be compiled as.
pub(crate) fn library_operation(name: &str) -> Option<LibraryOperation> {
    use LibraryOperation::*;
    Some(match name {
        "memcpy" => Copy,
        "memset" => Fill,
        "strlen" => StringLength,
        "strcmp" => StringCompare,
        "alloca" => Allocate,
        "abs" | "labs" | "llabs" | "imaxabs" | "fabs" | "fabsf" | "fabsl" => Magnitude,
        "sqrt" | "sqrtf" | "sqrtl" => SquareRoot,
        "floor" | "ceil" | "trunc" | "round" | "rint" | "nearbyint" => Round,
        "copysign" | "copysignf" | "copysignl" => CopySign,
        "creal" | "crealf" | "creall" => Part(crate::tree::Part::Real),
        "cimag" | "cimagf" | "cimagl" => Part(crate::tree::Part::Imaginary),
        "conj" | "conjf" | "conjl" => Conjugate,
        _ => return None,
    })
}

/// The functions that gcc knows to return twice, whatever their declaration says.
pub(crate) fn returns_twice(name: &str) -> bool {
    matches!(name, "setjmp" | "_setjmp" | "__setjmp" | "sigsetjmp" | "__sigsetjmp" | "savectx" | "vfork" | "getcontext")
}
