//! Reads constants. An expression is worked out as it is read, to a number or to what a relocation can say.

use lathe_ir as ir;
use smallvec::{SmallVec, smallvec};

use crate::outline::{Global, Outline};
use crate::scanner::{Parsed, Scanner};
use crate::types::{Scalar, Type};

/// It means nothing without its type.
#[derive(Clone)]
pub(crate) enum Constant<'a> {
    Undefined,
    Zero,
    /// The bits of an integer or a float, in words, the lowest first. Those above its type's are arbitrary.
    Bits(SmallVec<[u64; 2]>),
    Address {
        plus: Global<'a>,
        minus: Option<Global<'a>>,
        offset: i64,
    },
    Bytes(Vec<u8>),
    Elements(Vec<Constant<'a>>),
}

pub(crate) const ADDRESS_FLAGS: [&str; 3] = ["inbounds", "nuw", "nusw"];

impl Constant<'_> {
    /// The value of an integer of `bits` bits, if it is a number.
    pub(crate) fn signed(&self, bits: u32) -> Option<i64> {
        let spare = 64u32.saturating_sub(bits).min(63);
        match self {
            Constant::Undefined | Constant::Zero => Some(0),
            Constant::Bits(words) => Some((words[0] as i64) << spare >> spare),
            _ => None,
        }
    }
}

impl<'a> Outline<'a> {
    pub(crate) fn typed_constant(&self, scanner: &mut Scanner<'a>) -> Parsed<(Type, Constant<'a>)> {
        let ty = self.types.read(scanner)?;
        self.constant(scanner, &ty).map(|constant| (ty, constant))
    }

    pub(crate) fn constant(&self, scanner: &mut Scanner<'a>, ty: &Type) -> Parsed<Constant<'a>> {
        let mut start = *scanner;
        let constant = match (scanner.peek(), scanner.word(), ty) {
            (_, "undef" | "poison", _) => Some(Constant::Undefined),
            (_, "zeroinitializer" | "null" | "false", _) => Some(Constant::Zero),
            (_, "true", Type::Scalar(Scalar::Int(1))) => Some(Constant::Bits(smallvec![1])),
            (b'@', _, Type::Scalar(Scalar::Int(64))) => {
                Some(Constant::Address { plus: self.global(scanner)?, minus: None, offset: 0 })
            }
            (b'-' | b'0'..=b'9', word, &Type::Scalar(Scalar::Int(bits))) => integer(word, bits).map(Constant::Bits),
            (b'-' | b'0'..=b'9', word, &Type::Scalar(Scalar::Float(ty))) => {
                float(word, ty).map(|bits| Constant::Bits(smallvec![bits as u64, (bits >> 64) as u64]))
            }
            (_, "c", Type::Aggregate(array)) if array.element() == Some(&Type::int(8)) => {
                Some(scanner.string()?).filter(|bytes| bytes.len() as u64 == array.count).map(Constant::Bytes)
            }
            (_, "splat", Type::Vector(vector)) => {
                scanner.expect(b'(')?;
                let lane = self.element(scanner, &Type::Scalar(vector.lane))?;
                scanner.expect(b')')?;
                Some(Constant::Elements(vec![lane; vector.count as usize]))
            }
            (b'[' | b'{' | b'<', _, _) => self.elements(scanner, ty)?.map(Constant::Elements),
            (b'a'..=b'z', word, &Type::Scalar(Scalar::Int(bits @ ..=64))) => {
                match scanner.nested(|scanner| self.expression(scanner, word, bits))? {
                    None => return start.unsupported(format!("this constant with '{word}'")),
                    known => known,
                }
            }
            _ => None,
        };
        constant.map_or_else(|| start.error("expected a value of the type before it"), Ok)
    }

    fn element(&self, scanner: &mut Scanner<'a>, wanted: &Type) -> Parsed<Constant<'a>> {
        let mut start = *scanner;
        let (ty, constant) = scanner.nested(|scanner| self.typed_constant(scanner))?;
        if ty == *wanted { Ok(constant) } else { start.error("the element has the wrong type") }
    }

    /// `None` if there are too few.
    fn elements(&self, scanner: &mut Scanner<'a>, ty: &Type) -> Parsed<Option<Vec<Constant<'a>>>> {
        let is_packed = scanner.rest().starts_with(b"<{") && scanner.eat(b'<');
        let close = scanner.peek() + 2;
        scanner.advance(1);
        let type_at = |index: u64| match ty {
            Type::Aggregate(aggregate) => aggregate.field(index).map(|field| field.ty),
            Type::Vector(vector) => (index < vector.count.into()).then_some(Type::Scalar(vector.lane)),
            _ => None,
        };
        let mut types = (0..).map(type_at);
        let elements = scanner.list(close, |scanner| match types.next().flatten() {
            Some(ty) => self.element(scanner, &ty),
            None => scanner.error("the type has no more elements"),
        })?;
        if is_packed {
            scanner.expect(b'>')?;
        }
        Ok(Some(elements).filter(|_| types.next().flatten().is_none() && !matches!(ty, Type::Scalar(_))))
    }

    /// operator flags `(` operands `)`, of `bits` bits.
    fn expression(&self, scanner: &mut Scanner<'a>, operator: &str, bits: u32) -> Parsed<Option<Constant<'a>>> {
        scanner.skip_words(&["inbounds", "nuw", "nusw", "nsw"]);
        if scanner.eat_word("inrange") {
            scanner.skip_group()?;
        }
        if !scanner.eat(b'(') {
            return Ok(None);
        }
        let result = match operator {
            "getelementptr" => self.element_address(scanner)?,
            "ptrtoint" | "ptrtoaddr" | "inttoptr" | "bitcast" | "trunc" => {
                let (from, operand) = self.typed_constant(scanner)?;
                scanner.expect_word("to")?;
                self.types.read(scanner)?;
                Some(operand).filter(|_| matches!(from, Type::Scalar(Scalar::Int(from)) if from >= bits))
            }
            "add" | "sub" => {
                let left = self.element(scanner, &Type::int(bits))?;
                scanner.expect(b',')?;
                sum(left, self.element(scanner, &Type::int(bits))?, operator == "sub")
            }
            _ => return Ok(None),
        };
        scanner.expect(b')').map(|()| result)
    }

    fn element_address(&self, scanner: &mut Scanner<'a>) -> Parsed<Option<Constant<'a>>> {
        let mut walk = Walk::new(self.types.read(scanner)?);
        scanner.expect(b',')?;
        let (base, mut offset) = (self.element(scanner, &Type::POINTER)?, 0i64);
        while scanner.eat(b',') {
            let (ty, index) = self.typed_constant(scanner)?;
            let index = index.signed(ty.bits());
            let (Some(index), Some(step)) = (index, walk.step(index)) else { return Ok(None) };
            offset = offset.wrapping_add(step.offset).wrapping_add(index.wrapping_mul(step.stride));
        }
        Ok(sum(base, Constant::Bits(smallvec![offset as u64]), false))
    }
}

fn sum<'a>(left: Constant<'a>, right: Constant<'a>, subtracts: bool) -> Option<Constant<'a>> {
    let combine = |left: i64, right: i64| if subtracts { left.wrapping_sub(right) } else { left.wrapping_add(right) };
    Some(match (left, right) {
        (
            Constant::Address { plus, minus: None, offset },
            Constant::Address { plus: other, minus: None, offset: more },
        ) => subtracts.then_some(Constant::Address { plus, minus: Some(other), offset: combine(offset, more) })?,
        (Constant::Address { plus, minus, offset }, right) => {
            Constant::Address { plus, minus, offset: combine(offset, right.signed(64)?) }
        }
        (left, right) => Constant::Bits(smallvec![combine(left.signed(64)?, right.signed(64)?) as u64]),
    })
}

/// Follows the indices of a `getelementptr` into a type.
pub(crate) struct Walk {
    ty: Type,
    has_started: bool,
}

/// An index moves the address by `offset + index * stride`.
pub(crate) struct Step {
    pub offset: i64,
    pub stride: i64,
}

impl Walk {
    pub(crate) fn new(ty: Type) -> Walk {
        Walk { ty, has_started: false }
    }

    /// `None` if the type has no such element.
    pub(crate) fn step(&mut self, index: Option<i64>) -> Option<Step> {
        self.ty = match &self.ty {
            ty if !std::mem::replace(&mut self.has_started, true) => ty.clone(),
            Type::Aggregate(array) if let Some(element) = array.element() => element.clone(),
            Type::Aggregate(record) => {
                let field = record.field(index? as u64)?;
                self.ty = field.ty;
                return Some(Step { offset: field.offset as i64, stride: 0 });
            }
            Type::Vector(vector) => Type::Scalar(vector.lane),
            _ => return None,
        };
        Some(Step { offset: 0, stride: self.ty.size() as i64 })
    }
}

/// A decimal number, in two's complement.
fn integer(text: &str, bits: u32) -> Option<SmallVec<[u64; 2]>> {
    let (digits, sign) = text.strip_prefix('-').map_or((text, 1), |digits| (digits, -1));
    let mut words: SmallVec<[u64; 2]> = smallvec![0; bits.div_ceil(64) as usize];
    for digit in digits.chars() {
        let mut carry = sign * i128::from(digit.to_digit(10)?);
        for word in &mut words {
            carry += i128::from(*word) * 10;
            (*word, carry) = (carry as u64, carry >> 64);
        }
    }
    Some(words)
}

/// A `float` is written as the `double` of the same value.
fn float(text: &str, ty: ir::Type) -> Option<u128> {
    if ty == ir::Type::F80 {
        return u128::from_str_radix(text.strip_prefix("0xK")?, 16).ok();
    }
    let bits = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok()?,
        None => text.parse::<f64>().ok()?.to_bits(),
    };
    Some(match f64::from_bits(bits) {
        _ if ty == ir::Type::F64 => bits.into(),
        // Converting would make a signalling NaN quiet.
        nan if nan.is_nan() => (bits >> 63 << 31 | bits >> 29 & 0x7fff_ffff).into(),
        number => (number as f32).to_bits().into(),
    })
}
