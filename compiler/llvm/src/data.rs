//! Turns a global variable into its bytes and relocations.

use lathe_ir::{Data, Relocation, Storage, SymbolId};

use crate::attributes::alignment;
use crate::constants::Constant;
use crate::outline::Outline;
use crate::scanner::{Parsed, Scanner};
use crate::types::Type;

/// The bytes up to the last that is not zero are held in memory.
const LONGEST_IMAGE: u64 = 1 << 30;

/// type constant (`,` (`section` string | `align` number | `comdat` | metadata))*
pub(crate) fn translate<'a>(
    outline: &Outline<'a>,
    symbol: SymbolId,
    storage: Storage,
    mut scanner: Scanner<'a>,
) -> Parsed<Data> {
    let mut start = scanner;
    let (ty, constant) = outline.typed_constant(&mut scanner)?;
    let (size, align) = (ty.size(), ty.align() as u32);
    let mut data = Data { symbol, storage, section: None, size, align, bytes: Vec::new(), relocations: Vec::new() };
    if place(&mut data, 0, &ty, &constant).is_none() {
        return start.unsupported("this initial value");
    }
    while scanner.eat(b',') && scanner.peek() != b'!' {
        match scanner.word() {
            "section" => data.section = Some(scanner.text()?.into()),
            "align" => data.align = alignment(&mut scanner)?,
            "comdat" => scanner.skip_group()?,
            word => return start.unsupported(format!("a variable with '{word}'")),
        }
    }
    Ok(data)
}

/// Parts come in order of their offsets.
fn place(data: &mut Data, offset: u64, ty: &Type, constant: &Constant) -> Option<()> {
    let mut write = |bytes: &[u8]| {
        data.bytes.resize((offset < LONGEST_IMAGE).then_some(offset as usize)?, 0);
        data.bytes.extend_from_slice(bytes);
        Some(())
    };
    match (constant, ty) {
        (Constant::Undefined | Constant::Zero, _) => Some(()),
        (Constant::Bytes(bytes), _) => write(bytes),
        (Constant::Bits(words), _) => {
            let mut bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
            bytes.truncate(ty.bits().div_ceil(8) as usize);
            *bytes.last_mut()? &= u8::MAX >> (ty.bits().wrapping_neg() % 8);
            write(&bytes)
        }
        (&Constant::Address { plus, minus, offset: addend }, _) => {
            let size =
                Some(ty.size() as u8).filter(|_| matches!(ty.bits(), 32 | 64) && !plus.binding.is_thread_local)?;
            data.relocations.push(Relocation {
                offset,
                size,
                symbol: plus.symbol,
                minus: minus.map(|it| it.symbol),
                addend,
            });
            Some(())
        }
        (Constant::Elements(elements), Type::Aggregate(aggregate)) => {
            let mut fields = aggregate.fields().zip(elements);
            fields.try_for_each(|(field, element)| place(data, offset + field.offset, &field.ty, element))
        }
        (Constant::Elements(elements), Type::Vector(vector)) if vector.lane.bits().is_multiple_of(8) => {
            let offsets = (offset..).step_by(vector.lane.bits() as usize / 8);
            offsets.zip(elements).try_for_each(|(at, element)| place(data, at, &Type::Scalar(vector.lane), element))
        }
        _ => None,
    }
}
