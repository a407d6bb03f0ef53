//! The types of values. Integers have no sign: the operations do.

/// Declares a plain enum whose variants each have a spelling in the text form.
macro_rules! spelled_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $spelling:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }

            pub fn from_spelling(spelling: &str) -> Option<Self> {
                match spelling {
                    $($spelling => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use spelled_enum;

spelled_enum! {
    Type {
        /// The type of an instruction that computes nothing.
        Void = "void",
        I8 = "i8",
        I16 = "i16",
        I32 = "i32",
        I64 = "i64",
        I128 = "i128",
        F32 = "f32",
        F64 = "f64",
        /// The x87's extended format. A load or store touches ten bytes.
        F80 = "f80",
        /// The content of a whole SSE register.
        V128 = "v128",
        /// The content of a whole AVX register. Only a function with that extension has any.
        V256 = "v256",
    }
}

impl Type {
    pub const POINTER: Type = Type::I64;

    /// The bytes that a load or store of this type touches.
    #[inline]
    pub fn bytes(self) -> u32 {
        match self {
            Type::Void => 0,
            Type::I8 => 1,
            Type::I16 => 2,
            Type::I32 | Type::F32 => 4,
            Type::I64 | Type::F64 => 8,
            Type::F80 => 10,
            Type::I128 | Type::V128 => 16,
            Type::V256 => 32,
        }
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.bytes() * 8
    }

    /// The integer type of exactly this size.
    pub fn integer(bytes: u32) -> Option<Type> {
        [Type::I8, Type::I16, Type::I32, Type::I64, Type::I128].into_iter().find(|ty| ty.bytes() == bytes)
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32 | Type::I64 | Type::I128)
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64 | Type::F80)
    }

    #[inline]
    pub fn is_vector(self) -> bool {
        matches!(self, Type::V128 | Type::V256)
    }

    /// The low bits of `value` that this type holds, read as signed. Integer constants are kept so.
    #[inline]
    pub fn sign_extend(self, value: i64) -> i64 {
        let spare = 64u32.saturating_sub(self.bits());
        value.wrapping_shl(spare).wrapping_shr(spare)
    }

    /// The low bits of `value` that this type holds, read as unsigned.
    #[inline]
    pub fn zero_extend(self, value: i64) -> u64 {
        let spare = 64u32.saturating_sub(self.bits());
        (value as u64).wrapping_shl(spare).wrapping_shr(spare)
    }
}
