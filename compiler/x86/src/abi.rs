//! The System V calling convention: which register or stack offset each argument and result gets.

use lathe_ir::{Passing, Type};
use smallvec::SmallVec;

use crate::registers::*;

pub(crate) const INTEGER_ARGUMENTS: [Physical; 6] = [RDI, RSI, RDX, RCX, R8, R9];
pub(crate) const VECTOR_ARGUMENTS: u8 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Register(Physical),
    /// In bytes from the first stack argument.
    Stack(i32),
}

#[derive(Default)]
pub(crate) struct Arguments {
    pub locations: SmallVec<[Location; 8]>,
    pub integers: u8,
    pub vectors: u8,
    pub stack_size: u32,
}

impl Arguments {
    pub fn assign(arguments: impl Iterator<Item = (Type, Passing)>) -> Arguments {
        let mut result = Arguments::default();
        let mut arguments = arguments;
        while let Some((ty, passing)) = arguments.next() {
            match passing {
                Passing::Memory { size, align } => result.on_stack(size, align.into()),
                Passing::Direct if ty == Type::F80 => result.on_stack(16, 16),
                Passing::Direct if result.have_room_for(&[ty]) => result.in_register(ty),
                Passing::Direct => result.on_stack(ty.bytes(), ty.bytes()),
                Passing::Pair { align } => {
                    let second = arguments.next().expect("a pair has a second half").0;
                    // ABI 3.2.3: if one eightbyte finds no register, the whole argument goes on the stack.
                    if result.have_room_for(&[ty, second]) {
                        result.in_register(ty);
                        result.in_register(second);
                    } else {
                        result.on_stack(8, align.into());
                        result.on_stack(8, 8);
                    }
                }
            }
        }
        result
    }

    fn have_room_for(&self, types: &[Type]) -> bool {
        let integers = types.iter().filter(|ty| ty.is_integer()).count();
        usize::from(self.integers) + integers <= INTEGER_ARGUMENTS.len()
            && self.vectors + (types.len() - integers) as u8 <= VECTOR_ARGUMENTS
    }

    fn in_register(&mut self, ty: Type) {
        let count = if ty.is_integer() { &mut self.integers } else { &mut self.vectors };
        let register = if ty.is_integer() { INTEGER_ARGUMENTS[usize::from(*count)] } else { Physical::xmm(*count) };
        *count += 1;
        self.locations.push(Location::Register(register));
    }

    fn on_stack(&mut self, size: u32, align: u32) {
        let offset = self.stack_size.next_multiple_of(align.max(8));
        self.stack_size = offset + size.next_multiple_of(8);
        self.locations.push(Location::Stack(offset as i32));
    }
}

/// The register of each result. A `long double` has none: it comes on the x87's stack.
pub(crate) fn result_registers(types: [Type; 2]) -> [Option<Physical>; 2] {
    let register = |ty: Type, is_second_of_its_kind: bool| match ty {
        Type::Void | Type::F80 => None,
        _ if ty.is_integer() => Some(if is_second_of_its_kind { RDX } else { RAX }),
        _ => Some(Physical::xmm(is_second_of_its_kind.into())),
    };
    [register(types[0], false), register(types[1], types[0].is_integer() == types[1].is_integer())]
}
