//! Operations on vectors. They are the machine's own, under Intel's names, and mean what its manual says.
//!
//! On `V256`s an operation is its VEX.256 form, so shuffles, packs and unpacks work within each half. What crosses
//! the halves is:
//!
//! | To get | Use |
//! | --- | --- |
//! | the low or high half of a `V256` | `Vextractf128`, with the immediate 0 or 1 |
//! | a `V256` from two halves | `Vinsertf128` of the low and the high `V128`, with the immediate 1 |
//! | a `V256` whose high half is zero | `Movaps` of a `V128` |
//! | a `V128`'s first lane in all lanes | `Vpbroadcastb`, `w`, `d` or `q`, for floats too |
//! | a `V128`'s first lanes, made wider | `Pmovsx..`, `Pmovzx..`, `Cvtdq2pd`, `Cvtps2pd` |
//! | lanes in another order | `Vpermq`, `Vpermd` (the indices are on the left), `Vperm2f128` |

use crate::{BinaryOp, Extensions, Type};

/// What an operation takes and gives. Unless said otherwise, operands and result are all `V128`s or all `V256`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Binary,
    /// Like `Binary`, and the operands may change places.
    Commutative,
    /// Like `Binary`, but only a part of the right operand is read.
    Partial,
    /// Like `Partial`, with an immediate.
    Selecting,
    /// The count on the right is a `V128` or an `I32`. One that is too large shifts every bit out.
    Shift,
    /// Takes a lane from an `I32` on the right (`Pinsrq`, from an `I64`), and its number from the immediate.
    Insert,
    /// Puts the `V128` on the right in the half of a `V256` that the immediate names. With the immediate 1, the left
    /// operand may be a `V128`.
    InsertHalf,
    /// Gives an `I32`: for the immediate 0 the zero flag, for 1 the carry flag, and for 2 whether both are clear.
    Test,
    /// Belongs in an [`crate::Inst::Ternary`].
    Ternary,
    /// From here on there is one operand, which stands on both sides.
    Unary,
    /// Takes a `V128`, and gives a vector of either size.
    Widen,
    /// Takes a vector of either size, and gives a `V128`.
    Narrow,
    /// Like `Narrow`, with an immediate.
    NarrowBy,
    /// Has an immediate.
    Shuffle,
    /// Shifts each 16 bytes by the immediate, in bytes.
    ShiftBytes,
    /// Gives an `I32` or an `I64`.
    ToInteger,
    /// Gives as an `I32` (`Pextrq`, as an `I64`) the lane that the immediate names.
    Extract,
}

impl Shape {
    pub fn has_one_operand(self) -> bool {
        self as u8 >= Shape::Unary as u8
    }

    pub fn has_immediate(self) -> bool {
        use Shape::*;
        matches!(self, Selecting | Insert | InsertHalf | Test | NarrowBy | Shuffle | ShiftBytes | Extract)
    }

    pub fn gives_integer(self) -> bool {
        matches!(self, Shape::ToInteger | Shape::Extract | Shape::Test)
    }
}

/// Calls a macro with every operation, as `Shape NARROW WIDE: Name Name;`. `NARROW` is the extension that has the
/// form for `V128`s and `WIDE` that for `V256`s; `SSE2` is always there, and `NEVER` never.
#[macro_export]
macro_rules! with_packed_ops {
    ($callback:ident) => {
        $callback! {
            Commutative SSE2 AVX2:
                Paddb Paddw Paddd Paddq Paddsb Paddsw Paddusb Paddusw Pmullw Pmulhw Pmulhuw Pmuludq Pmaddwd Psadbw
                Pavgb Pavgw Pminub Pmaxub Pminsw Pmaxsw Pcmpeqb Pcmpeqw Pcmpeqd;
            Commutative SSE2 AVX: Pand Por Pxor Addps Addpd Mulps Mulpd;
            Binary SSE2 AVX2:
                Psubb Psubw Psubd Psubq Psubsb Psubsw Psubusb Psubusw Pcmpgtb Pcmpgtw Pcmpgtd Packsswb Packssdw
                Packuswb Punpcklbw Punpcklwd Punpckldq Punpcklqdq Punpckhbw Punpckhwd Punpckhdq Punpckhqdq;
            Binary SSE2 AVX: Pandn Subps Subpd Divps Divpd Minps Minpd Maxps Maxpd Unpcklps Unpcklpd Unpckhps Unpckhpd;
            Partial SSE2 NEVER:
                Addss Addsd Subss Subsd Mulss Mulsd Divss Divsd Minss Minsd Maxss Maxsd Sqrtss Sqrtsd Rcpss Rsqrtss
                Movss Movsd Movhlps Movlhps Cvtss2sd Cvtsd2ss;
            Selecting SSE2 AVX: Shufps Shufpd Cmpps Cmppd;
            Selecting SSE2 NEVER: Cmpss Cmpsd;
            Shift SSE2 AVX2: Psllw Pslld Psllq Psrlw Psrld Psrlq Psraw Psrad;
            Insert SSE2 NEVER: Pinsrw;
            Unary SSE2 AVX: Sqrtps Sqrtpd Rcpps Rsqrtps Cvtdq2ps Cvtps2dq Cvttps2dq;
            Unary SSE2 NEVER: Movq;
            Widen SSE2 AVX: Cvtdq2pd Cvtps2pd;
            Narrow SSE2 AVX: Cvtpd2dq Cvttpd2dq Cvtpd2ps;
            Shuffle SSE2 AVX2: Pshufd Pshuflw Pshufhw;
            ShiftBytes SSE2 AVX2: Pslldq Psrldq;
            ToInteger SSE2 AVX2: Pmovmskb;
            ToInteger SSE2 AVX: Movmskps Movmskpd;
            ToInteger SSE2 NEVER: Cvtss2si Cvtsd2si Cvttss2si Cvttsd2si;
            Extract SSE2 NEVER: Pextrw;

            Binary SSE3 AVX: Addsubps Addsubpd Haddps Haddpd Hsubps Hsubpd;
            Unary SSE3 AVX: Movddup Movshdup Movsldup;

            Binary SSSE3 AVX2: Pshufb Phaddw Phaddd Phaddsw Phsubw Phsubd Phsubsw Pmaddubsw Psignb Psignw Psignd;
            Commutative SSSE3 AVX2: Pmulhrsw;
            Selecting SSSE3 AVX2: Palignr;
            Unary SSSE3 AVX2: Pabsb Pabsw Pabsd;

            Commutative SSE4_1 AVX2: Pmulld Pmuldq Pminsb Pminsd Pminuw Pminud Pmaxsb Pmaxsd Pmaxuw Pmaxud Pcmpeqq;
            Binary SSE4_1 AVX2: Packusdw;
            Binary SSE4_2 AVX2: Pcmpgtq;
            Selecting SSE4_1 AVX2: Pblendw Mpsadbw;
            Selecting SSE4_1 AVX: Blendps Blendpd Dpps;
            Selecting SSE4_1 NEVER: Dppd Insertps Roundss Roundsd;
            Insert SSE4_1 NEVER: Pinsrb Pinsrd Pinsrq;
            Test SSE4_1 AVX: Ptest;
            Ternary SSE4_1 AVX2: Pblendvb;
            Ternary SSE4_1 AVX: Blendvps Blendvpd;
            Unary SSE4_1 NEVER: Phminposuw;
            Widen SSE4_1 AVX2:
                Pmovsxbw Pmovsxbd Pmovsxbq Pmovsxwd Pmovsxwq Pmovsxdq Pmovzxbw Pmovzxbd Pmovzxbq Pmovzxwd Pmovzxwq
                Pmovzxdq;
            Shuffle SSE4_1 AVX: Roundps Roundpd;
            Extract SSE4_1 NEVER: Pextrb Pextrd Pextrq;

            Binary AES NEVER: Aesenc Aesenclast Aesdec Aesdeclast;
            Unary AES NEVER: Aesimc;
            Shuffle AES NEVER: Aeskeygenassist;
            Selecting PCLMUL NEVER: Pclmulqdq;

            Binary AVX AVX: Vpermilps Vpermilpd;
            Test AVX AVX: Vtestps Vtestpd;
            Selecting NEVER AVX: Vperm2f128;
            InsertHalf NEVER AVX: Vinsertf128;
            NarrowBy NEVER AVX: Vextractf128;
            Widen NEVER AVX: Movaps;
            Widen F16C F16C: Vcvtph2ps;
            NarrowBy F16C F16C: Vcvtps2ph;

            Binary AVX2 AVX2: Vpsllvd Vpsllvq Vpsrlvd Vpsrlvq Vpsravd;
            Binary NEVER AVX2: Vpermd;
            Selecting AVX2 AVX2: Vpblendd;
            Shuffle NEVER AVX2: Vpermq;
            Widen AVX2 AVX2: Vpbroadcastb Vpbroadcastw Vpbroadcastd Vpbroadcastq;

            Ternary FMA FMA:
                Vfmadd213ps Vfmadd213pd Vfmsub213ps Vfmsub213pd Vfnmadd213ps Vfnmadd213pd Vfnmsub213ps Vfnmsub213pd
                Vfmaddsub213ps Vfmaddsub213pd Vfmsubadd213ps Vfmsubadd213pd;
            Ternary FMA NEVER:
                Vfmadd213ss Vfmadd213sd Vfmsub213ss Vfmsub213sd Vfnmadd213ss Vfnmadd213sd Vfnmsub213ss Vfnmsub213sd;
        }
    };
}

macro_rules! needed {
    (NEVER) => {
        None
    };
    (SSE2) => {
        Some(Extensions::empty())
    };
    ($name:ident) => {
        Some(Extensions::$name)
    };
}

macro_rules! declare {
    ($($shape:ident $narrow:ident $wide:ident: $($name:ident)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum PackedOp { $($($name,)*)* }

        const OPS: &[(PackedOp, &str, Shape, [Option<Extensions>; 2])] =
            &[$($((PackedOp::$name, stringify!($name), Shape::$shape, [needed!($narrow), needed!($wide)]),)*)*];
    };
}
with_packed_ops!(declare);

impl PackedOp {
    pub fn shape(self) -> Shape {
        OPS[self as usize].2
    }

    pub fn spelling(self) -> String {
        OPS[self as usize].1.to_lowercase()
    }

    pub fn from_spelling(spelling: &str) -> Option<PackedOp> {
        OPS.iter().find(|it| it.1.eq_ignore_ascii_case(spelling)).map(|it| it.0)
    }

    /// Whether it raises no floating exception.
    pub fn is_integer(self) -> bool {
        let name = OPS[self as usize].1;
        name.starts_with('P') || name.starts_with("Vp") || name.ends_with("f128")
    }

    /// What the form needs whose widest vector is a `vector`. `None` if there is no such form.
    pub fn needs(self, vector: Type) -> Option<Extensions> {
        OPS[self as usize].3[usize::from(vector == Type::V256)]
    }

    /// Whether a function with these extensions has the form whose widest vector is a `vector`.
    pub fn is_available(self, vector: Type, extensions: Extensions) -> bool {
        self.needs(vector).is_some_and(|needed| extensions.contains(needed))
    }

    /// Whether some form takes operands of these types and gives a `result`. One operand stands on both sides, and
    /// a third is like the second.
    pub fn agrees(self, left: Type, right: Type, immediate: u8, result: Type) -> bool {
        use Type::{I32, I64, V128, V256};
        let lane = if matches!(self, PackedOp::Pinsrq | PackedOp::Pextrq) { I64 } else { I32 };
        let fits = match self.shape() {
            Shape::Shift => matches!(right, I32 | V128) && result == left,
            Shape::Insert => right == lane && result == left,
            Shape::InsertHalf => right == V128 && result == V256 && (left == V256 || immediate == 1),
            _ if left != right => false,
            Shape::Widen => left == V128 && result.is_vector(),
            Shape::Narrow | Shape::NarrowBy => result == V128,
            Shape::Test | Shape::Extract => result == lane,
            Shape::ToInteger => matches!(result, I32 | I64),
            _ => result == left,
        };
        fits && left.is_vector() && self.needs(if result == V256 { result } else { left }).is_some()
    }

    /// Like [`PackedOp::for_lanes`], for a `vector` in a function with these extensions.
    pub fn for_lanes_with(op: BinaryOp, lane: Type, vector: Type, extensions: Extensions) -> Option<PackedOp> {
        let later = (op == BinaryOp::Mul && lane == Type::I32).then_some(PackedOp::Pmulld);
        PackedOp::for_lanes(op, lane).or(later).filter(|it| it.is_available(vector, extensions))
    }

    /// SSE2's operation that does `op` to each pair of lanes. A shift has one count for all the lanes.
    pub fn for_lanes(op: BinaryOp, lane: Type) -> Option<PackedOp> {
        use {BinaryOp::*, PackedOp::*};
        let by_size = match op {
            Add => [Some(Paddb), Some(Paddw), Some(Paddd), Some(Paddq)],
            Sub => [Some(Psubb), Some(Psubw), Some(Psubd), Some(Psubq)],
            Mul => [None, Some(Pmullw), None, None],
            And => [Some(Pand); 4],
            Or => [Some(Por); 4],
            Xor => [Some(Pxor); 4],
            ShiftLeft => [None, Some(Psllw), Some(Pslld), Some(Psllq)],
            UnsignedShiftRight => [None, Some(Psrlw), Some(Psrld), Some(Psrlq)],
            SignedShiftRight => [None, Some(Psraw), Some(Psrad), None],
            FloatAdd => [None, None, Some(Addps), Some(Addpd)],
            FloatSub => [None, None, Some(Subps), Some(Subpd)],
            FloatMul => [None, None, Some(Mulps), Some(Mulpd)],
            FloatDiv => [None, None, Some(Divps), Some(Divpd)],
            _ => return None,
        };
        by_size[[1, 2, 4, 8].iter().position(|&bytes| bytes == lane.bytes())?]
    }
}
