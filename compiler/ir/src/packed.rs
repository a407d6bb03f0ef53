//! Operations on vectors. They are the machine's own, under Intel's names, and mean what its manual says.

use crate::{BinaryOp, Type};

/// What an operation takes and gives. Operands and results are `V128`s unless said otherwise.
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
    /// Takes a lane from an `I32` on the right, and its number from the immediate.
    Insert,
    /// From here on there is one operand, which stands on both sides.
    Unary,
    /// Has an immediate.
    Shuffle,
    /// Shifts the whole vector by the immediate, in bytes.
    ShiftBytes,
    /// Gives an `I32` or an `I64`.
    ToInteger,
    /// Gives as an `I32` the lane that the immediate names.
    Extract,
}

impl Shape {
    pub fn has_one_operand(self) -> bool {
        self as u8 >= Shape::Unary as u8
    }

    pub fn has_immediate(self) -> bool {
        use Shape::*;
        matches!(self, Selecting | Insert | Shuffle | ShiftBytes | Extract)
    }

    pub fn gives_integer(self) -> bool {
        matches!(self, Shape::ToInteger | Shape::Extract)
    }
}

/// Calls a macro with every operation, as `Shape: Name Name;` for each shape.
#[macro_export]
macro_rules! with_packed_ops {
    ($callback:ident) => {
        $callback! {
            Commutative:
                Paddb Paddw Paddd Paddq Paddsb Paddsw Paddusb Paddusw Pmullw Pmulhw Pmulhuw Pmuludq Pmaddwd Psadbw
                Pavgb Pavgw Pminub Pmaxub Pminsw Pmaxsw Pand Por Pxor Pcmpeqb Pcmpeqw Pcmpeqd Addps Addpd Mulps Mulpd;
            Binary:
                Psubb Psubw Psubd Psubq Psubsb Psubsw Psubusb Psubusw Pandn Pcmpgtb Pcmpgtw Pcmpgtd
                Packsswb Packssdw Packuswb Punpcklbw Punpcklwd Punpckldq Punpcklqdq Punpckhbw Punpckhwd Punpckhdq
                Punpckhqdq Subps Subpd Divps Divpd Minps Minpd Maxps Maxpd Unpcklps Unpcklpd Unpckhps Unpckhpd;
            Partial:
                Addss Addsd Subss Subsd Mulss Mulsd Divss Divsd Minss Minsd Maxss Maxsd Sqrtss Sqrtsd Rcpss Rsqrtss
                Movss Movsd Movhlps Movlhps Cvtss2sd Cvtsd2ss;
            Selecting: Shufps Shufpd Cmpps Cmppd Cmpss Cmpsd;
            Shift: Psllw Pslld Psllq Psrlw Psrld Psrlq Psraw Psrad;
            Insert: Pinsrw;
            Unary:
                Sqrtps Sqrtpd Rcpps Rsqrtps Cvtdq2ps Cvtdq2pd Cvtps2dq Cvttps2dq Cvtpd2dq Cvttpd2dq Cvtps2pd Cvtpd2ps
                Movq;
            Shuffle: Pshufd Pshuflw Pshufhw;
            ShiftBytes: Pslldq Psrldq;
            ToInteger: Pmovmskb Movmskps Movmskpd Cvtss2si Cvtsd2si Cvttss2si Cvttsd2si;
            Extract: Pextrw;
        }
    };
}

macro_rules! declare {
    ($($shape:ident: $($name:ident)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum PackedOp { $($($name,)*)* }

        const OPS: &[(PackedOp, &str, Shape)] = &[$($((PackedOp::$name, stringify!($name), Shape::$shape),)*)*];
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
        OPS[self as usize].1.starts_with('P')
    }

    /// The operation that does `op` to each pair of lanes. A shift has one count for all the lanes.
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
