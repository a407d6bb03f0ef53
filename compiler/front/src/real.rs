//! Floating-point constants and their arithmetic, exact for each of the target's formats.
//!
//! A [`Real`] is a format and the bits of a value in it. The arithmetic is `rustc_apfloat`'s, so results do
//! not depend on the machine that runs the compiler.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Round};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Single,
    Double,
    /// The x87's 80 bits, stored in 16 bytes.
    Extended,
    Quad,
}

impl Format {
    pub(crate) fn size(self) -> u64 {
        match self {
            Format::Single => 4,
            Format::Double => 8,
            Format::Extended | Format::Quad => 16,
        }
    }
}

/// Evaluates `$body` with `$float` naming the software type of `$format`.
macro_rules! in_format {
    ($format:expr, $float:ident => $body:expr) => {
        match $format {
            Format::Single => in_format!(@as Single, $float, $body),
            Format::Double => in_format!(@as Double, $float, $body),
            Format::Extended => in_format!(@as X87DoubleExtended, $float, $body),
            Format::Quad => in_format!(@as Quad, $float, $body),
        }
    };
    (@as $software:ty, $float:ident, $body:expr) => {{
        type $float = $software;
        $body
    }};
}

macro_rules! arithmetic {
    ($($name:ident: $operator:tt),*) => {$(
        pub(crate) fn $name(self, other: Real) -> Real {
            self.with(in_format!(self.format, F => {
                (F::from_bits(self.bits) $operator F::from_bits(other.bits)).value.to_bits()
            }))
        }
    )*};
}

/// Values that have a name in C and no literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Landmark {
    Infinity,
    QuietNan,
    SignallingNan,
    SmallestNormal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Real {
    pub format: Format,
    pub bits: u128,
}

impl Real {
    /// Reads a decimal or hexadecimal constant that has no suffix.
    pub(crate) fn parse(text: &str, format: Format) -> Option<Real> {
        let decimal = !text.starts_with("0x") && !text.starts_with("0X");
        let bits = match format {
            Format::Single if decimal => u128::from(text.parse::<f32>().ok()?.to_bits()),
            Format::Double if decimal => u128::from(text.parse::<f64>().ok()?.to_bits()),
            _ => in_format!(format, F => F::from_str_r(text, Round::NearestTiesToEven).ok()?.value.to_bits()),
        };
        Some(Real { format, bits })
    }

    pub(crate) fn landmark(landmark: Landmark, payload: Option<u128>, format: Format) -> Real {
        let bits = in_format!(format, F => match landmark {
            Landmark::Infinity => F::INFINITY,
            Landmark::QuietNan => F::qnan(payload),
            Landmark::SignallingNan => F::snan(payload),
            Landmark::SmallestNormal => F::smallest_normalized(),
        }
        .to_bits());
        Real { format, bits }
    }

    pub(crate) fn from_integer(value: i128, signed: bool, format: Format) -> Real {
        let bits = in_format!(format, F => if signed { F::from_i128(value) } else { F::from_u128(value as u128) }.value.to_bits());
        Real { format, bits }
    }

    /// Rounds towards zero. A value out of range gives the nearest one in range, as gcc's constants do.
    pub(crate) fn to_integer(self, width: u32, signed: bool) -> i128 {
        in_format!(self.format, F => {
            let value = F::from_bits(self.bits);
            if signed { value.to_i128(width as usize).value } else { value.to_u128(width as usize).value as i128 }
        })
    }

    pub(crate) fn convert(self, format: Format) -> Real {
        if format == self.format {
            return self;
        }
        let bits = in_format!(self.format, From => in_format!(format, To => {
            FloatConvert::<To>::convert(From::from_bits(self.bits), &mut false).value.to_bits()
        }));
        Real { format, bits }
    }

    fn with(self, bits: u128) -> Real {
        Real { format: self.format, bits }
    }

    fn sign_bit(self) -> u128 {
        1 << in_format!(self.format, F => F::BITS - 1)
    }

    /// For people to read.
    pub(crate) fn decimal(self) -> String {
        match self.format {
            Format::Single => format!("{:?}", f32::from_bits(self.bits as u32)),
            Format::Double => format!("{:?}", f64::from_bits(self.bits as u64)),
            _ => in_format!(self.format, F => F::from_bits(self.bits).to_string()),
        }
    }

    pub(crate) fn is_negative(self) -> bool {
        self.bits & self.sign_bit() != 0
    }

    pub(crate) fn is_zero(self) -> bool {
        self.magnitude().bits == 0
    }

    pub(crate) fn negated(self) -> Real {
        self.with(self.bits ^ self.sign_bit())
    }

    pub(crate) fn magnitude(self) -> Real {
        self.with(self.bits & !self.sign_bit())
    }

    /// `None` when either value is a NaN.
    pub(crate) fn compare(self, other: Real) -> Option<Ordering> {
        in_format!(self.format, F => F::from_bits(self.bits).partial_cmp(&F::from_bits(other.bits)))
    }

    arithmetic!(plus: +, minus: -, times: *, divided_by: /);
}
