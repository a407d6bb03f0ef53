//! Both sides of a call: parameters, returns and arguments.
//!
//! The front end that wrote the file has already broken aggregates up as the ABI wants. What is left is to widen narrow
//! integers, to put short vectors in one register, and to return through memory what two registers cannot hold.

use lathe_ir::{Access, Argument, Call, Effects, Passing, Reach, Temperature, Terminator};

use super::*;
use crate::attributes::{Group, ValueAttributes};
use crate::scanner::shown;
use crate::types::Scalar;

/// How the function being translated gives its result.
pub(super) struct Returned {
    ty: Type,
    is_signed: bool,
    /// Where the result goes, if to memory. The function returns this.
    address: Option<Value>,
}

impl Returned {
    pub(super) const NONE: Returned = Returned { ty: Type::Void, is_signed: false, address: None };
}

/// An argument as the text gives it.
pub(super) struct Passed {
    pub operand: Operand,
    attributes: ValueAttributes,
}

/// The type in which a scalar or a vector travels.
fn carrier(ty: &Type) -> Type {
    match *ty {
        Type::Scalar(Scalar::Int(..32)) => Type::int(32),
        Type::Vector(vector) if !vector.is_mask() && ty.bits() <= 64 => Type::Scalar(Scalar::Float(ir::Type::F64)),
        _ => ty.clone(),
    }
}

fn carried_parts(ty: &Type) -> Vec<ir::Type> {
    ty.leaves().iter().flat_map(|leaf| carrier(&leaf.ty).parts()).collect()
}

/// `None` if registers cannot hold it.
fn result_registers(ty: &Type) -> Option<[ir::Type; 2]> {
    match carried_parts(ty)[..] {
        [] => Some([ir::Type::Void; 2]),
        [only] => Some([only, ir::Type::Void]),
        [first, second] if first != ir::Type::I128 && second != ir::Type::I128 => Some([first, second]),
        _ => None,
    }
}

const RETURNS_ADDRESS: [ir::Type; 2] = [ir::Type::POINTER, ir::Type::Void];

impl Translator<'_, '_> {
    /// Keeps the low bits, or adds high ones.
    fn recast(&mut self, operand: &Operand, to: &Type, is_signed: bool) -> Operand {
        if operand.ty == *to {
            return operand.clone();
        }
        let bits = self.reinterpret(operand, &Type::int(operand.ty.bits()));
        let bits = self.resize(&bits, to.bits(), is_signed);
        self.reinterpret(&bits, to)
    }

    fn sent(&mut self, operand: &Operand, is_signed: bool) -> Parts {
        let leaves = operand.split(operand.ty.leaves().into_iter().map(|leaf| leaf.ty));
        leaves.iter().flat_map(|leaf| self.recast(leaf, &carrier(&leaf.ty), is_signed).parts).collect()
    }

    fn received(&mut self, ty: &Type, parts: Parts) -> Operand {
        let leaves = ty.leaves();
        let carried = Operand { ty: Type::Void, parts }.split(leaves.iter().map(|leaf| carrier(&leaf.ty)));
        Operand::joined(ty.clone(), carried.iter().zip(&leaves).map(|(it, leaf)| self.recast(it, &leaf.ty, false)))
    }

    fn value_attributes(&mut self) -> Parsed<ValueAttributes> {
        ValueAttributes::read(&mut self.scanner, &self.outline.types)
    }

    /// attributes type `@`name `(` (type attributes name | `...`),* `)`
    pub(super) fn signature(&mut self) -> Parsed<()> {
        let (is_signed, ty) = (self.value_attributes()?.is_signed, self.ty()?);
        let registers = result_registers(&ty);
        let mut address = registers.is_none().then(|| self.builder.parameter(ir::Type::POINTER, Passing::Direct));
        self.scanner.name(b'@')?;
        self.scanner.expect(b'(')?;
        let mut parameters = Vec::new();
        while !self.scanner.eat(b')') {
            self.scanner.eat(b',');
            if self.scanner.eat_word("...") {
                self.builder.function.attributes.variadic = true;
                continue;
            }
            let (ty, attributes) = (self.ty()?, self.value_attributes()?);
            let parts = Parts::from_iter(
                carried_parts(&ty).into_iter().map(|ty| self.builder.parameter(ty, attributes.passing)),
            );
            address = address.or(parts.first().copied().filter(|_| attributes.is_result));
            parameters.push((self.scanner, self.scanner.name(b'%')?, ty, parts));
        }
        for (mut place, name, ty, parts) in parameters {
            let value = self.received(&ty, parts);
            self.define(&mut place, name, value)?;
        }
        self.builder.function.returns = registers.filter(|_| address.is_none()).unwrap_or(RETURNS_ADDRESS);
        self.result = Returned { ty, is_signed, address };
        Ok(())
    }

    /// `ret` `void` | `ret` value
    pub(super) fn leave(&mut self) -> Parsed<()> {
        let value = match self.result.ty.clone() {
            Type::Void => self.scanner.expect_word("void").map(|()| Operand::void())?,
            ty => self.operand_of(&ty)?,
        };
        let values = match self.result.address {
            Some(address) => {
                self.store(&value, address, Access::ANY);
                smallvec::smallvec![address]
            }
            None => self.sent(&value, self.result.is_signed),
        };
        // After a trap, the builder has no block to end.
        self.builder.terminate(Terminator::Return(values));
        Ok(())
    }

    /// `(` (type attributes value),* `)` group?
    pub(super) fn arguments(&mut self) -> Parsed<(Vec<Passed>, Group)> {
        let mut arguments = Vec::new();
        self.scanner.expect(b'(')?;
        while !self.scanner.eat(b')') {
            self.scanner.eat(b',');
            let (ty, attributes) = (self.ty()?, self.value_attributes()?);
            arguments.push(Passed { operand: self.value(&ty)?, attributes });
        }
        let group =
            if self.scanner.peek() == b'#' { self.outline.group(self.scanner.name(b'#')?) } else { Group::NONE };
        Ok((arguments, group))
    }

    /// attributes type (`(` types `)`)? callee arguments. The types of the parameters are given if there are more.
    pub(super) fn call(&mut self) -> Parsed<Operand> {
        self.scanner.skip_words(&floats::FAST_MATH);
        let ty = self.value_attributes().and_then(|_| self.ty())?;
        let variadic = self.scanner.peek() == b'(';
        self.scanner.skip_group()?;
        if self.scanner.eat_word("asm") {
            return self.inline_assembly(&ty);
        }
        let mut named = self.scanner;
        if named.rest().starts_with(b"@llvm.") {
            let name = self.scanner.name(b'@')?;
            return self.intrinsic(&shown(name), &ty);
        }
        let global = if named.peek() == b'@' { Some(self.outline.global(&mut named)?) } else { None };
        let callee = self.value(&Type::POINTER)?.parts[0];
        let (arguments, own) = self.arguments()?;
        let groups = [own, global.map_or(Group::NONE, |global| self.outline.group(global.group))];
        self.builder.function.attributes.calls_setjmp |= groups.iter().any(|group| group.returns_twice);
        let is_cold = groups.iter().any(|group| group.temperature == Temperature::Cold);
        let temperature = if is_cold { Temperature::Cold } else { Temperature::Normal };
        let (registers, mut call) = (result_registers(&ty), Call { variadic, temperature, ..new_call(callee) });
        if registers.is_none() && global.is_some_and(|global| global.binding.is_foreign) {
            return Ok(self.refuse("so large a result from another file", &ty));
        }
        let slot =
            registers.is_none().then(|| self.builder.slot(ty.size() as u32, ty.align() as u32, self.builder.span));
        call.arguments.extend(slot.map(|value| Argument { value, passing: Passing::Direct }));
        for Passed { operand, attributes: ValueAttributes { is_signed, passing, .. } } in &arguments {
            call.arguments
                .extend(self.sent(operand, *is_signed).into_iter().map(|value| Argument { value, passing: *passing }));
        }
        call.returns =
            registers.filter(|_| arguments.iter().all(|it| !it.attributes.is_result)).unwrap_or(RETURNS_ADDRESS);
        let (first, second) = self.builder.call(call);
        Ok(match slot {
            Some(slot) => self.load(&ty, slot, Access::ANY),
            None => self.received(&ty, [first].into_iter().chain(second).collect()),
        })
    }

    pub(super) fn call_library(&mut self, name: &str, arguments: &[Value], result: ir::Type) -> Value {
        let callee = self.builder.symbol(self.outline.library_function(name), Reach::Far);
        let arguments = arguments.iter().map(|&value| Argument { value, passing: Passing::Direct }).collect();
        self.builder.call(Call { arguments, returns: [result, ir::Type::Void], ..new_call(callee) }).0
    }
}

fn new_call(callee: Value) -> Call {
    let (arguments, returns) = (SmallVec::new(), [ir::Type::Void; 2]);
    Call { callee, arguments, returns, variadic: false, effects: Effects::Anything, temperature: Temperature::Normal }
}
