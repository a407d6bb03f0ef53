//! Calls, parameters and results: C values to and from the scalars and memory that the IR passes.

use lathe_ir::{self as ir, Access, Argument, Value};
use lathe_source::Span;
use smallvec::SmallVec;

use super::aggregates::{Destination, Readers};
use super::{Lowering, Place, Rvalue, integer_type};
use crate::abi::{self, Class, Passing};
use crate::attributes::{Attributes, Flag};
use crate::index::Key;
use crate::tree::{ExpressionId, ExpressionKind, Function, Parameter};
use crate::types::{Prototype, Type, TypeKind};

pub(super) const INTEGER_REGISTERS: u32 = 6;
pub(super) const SSE_REGISTERS: u32 = 8;

/// A part of an aggregate or complex value that travels in one register.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub offset: i32,
    /// The bytes of the value that the register holds.
    pub size: u64,
    pub ty: ir::Type,
}

/// How a value of some type travels.
pub(super) enum Route {
    /// As one IR value of this type, which is at least 32 bits wide.
    Scalar(ir::Type),
    /// `void` and empty structures have no pieces.
    Pieces(SmallVec<[Piece; 2]>),
    Memory,
}

/// The argument registers that are taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Registers {
    pub integer: u32,
    pub sse: u32,
}

impl Registers {
    /// Takes registers for all of `types`, or for none of them (ABI 3.2.3).
    pub(super) fn take(&mut self, types: impl Iterator<Item = ir::Type>) -> bool {
        let mut after = *self;
        for ty in types {
            match ty {
                ir::Type::F80 => return false,
                ir::Type::I128 => after.integer += 2,
                _ if ty.is_integer() => after.integer += 1,
                _ => after.sse += 1,
            }
        }
        let fits = after.integer <= INTEGER_REGISTERS && after.sse <= SSE_REGISTERS;
        if fits {
            *self = after;
        }
        fits
    }
}

impl Lowering<'_, '_> {
    /// The route of a result. An argument takes the same one if it finds registers.
    #[inline]
    fn route(&self, ty: Type) -> Route {
        self.route_with(ty, self.has(ir::Extensions::AVX))
    }

    #[inline]
    pub(super) fn route_with(&self, ty: Type, has_avx: bool) -> Route {
        match self.types.kind(ty) {
            TypeKind::Record(_) | TypeKind::Vector(_) if has_avx && abi::fills_avx_register(self.types, ty) => {
                Route::Pieces(SmallVec::from_slice(&[Piece { offset: 0, size: 32, ty: ir::Type::V256 }]))
            }
            TypeKind::Void => Route::Pieces(SmallVec::new()),
            TypeKind::Record(_) | TypeKind::Complex(_) => self.aggregate_route(ty),
            TypeKind::Vector(_) if abi::classify(self.types, ty) != Passing::WideSse => self.aggregate_route(ty),
            // It travels as a structure of two `long`s, which on the stack is aligned less than an `__int128`.
            TypeKind::Integer(_) if self.types.size(ty) == 16 && self.types.is_bit_precise(ty) => {
                self.aggregate_route(ty)
            }
            _ => Route::Scalar(self.working_type(self.scalar_type(ty))),
        }
    }

    fn aggregate_route(&self, ty: Type) -> Route {
        let whole = |offset, ty| Piece { offset, size: 16, ty };
        let eightbyte = |(offset, class): (i32, Class)| {
            let size = self.types.size(ty).saturating_sub(offset as u64).min(8);
            let ty = match class {
                Class::Integer => self.working_type(integer_type(size)),
                Class::Sse if size <= 4 => ir::Type::F32,
                Class::Sse => ir::Type::F64,
                _ => return None,
            };
            Some(Piece { offset, size, ty })
        };
        Route::Pieces(match abi::classify(self.types, ty) {
            Passing::Memory => return self.memory_route(ty),
            Passing::Eightbytes(classes) => [0, 8].into_iter().zip(classes).filter_map(eightbyte).collect(),
            Passing::WideSse => SmallVec::from_slice(&[whole(0, ir::Type::V128)]),
            Passing::X87 => SmallVec::from_slice(&[whole(0, ir::Type::F80)]),
            Passing::ComplexX87 => SmallVec::from_buf([whole(0, ir::Type::F80), whole(16, ir::Type::F80)]),
        })
    }

    #[inline]
    fn argument_route(&self, ty: Type, registers: &mut Registers, has_avx: bool) -> Route {
        let route = self.route_with(ty, has_avx);
        match &route {
            // The back end puts a scalar on the stack when it finds no register.
            Route::Scalar(ty) => drop(registers.take([*ty].into_iter())),
            Route::Pieces(pieces) if !registers.take(pieces.iter().map(|piece| piece.ty)) => {
                return self.memory_route(ty);
            }
            _ => {}
        }
        route
    }

    fn memory_route(&self, ty: Type) -> Route {
        if abi::is_hollow(self.types, ty) { Route::Pieces(SmallVec::new()) } else { Route::Memory }
    }

    fn in_stack_memory(&mut self, ty: Type) -> ir::Passing {
        let align = self.types.align(self.types.plain(ty)).clamp(8, 1 << 15) as u16;
        ir::Passing::Memory { size: self.small_size(self.types.size(ty)), align }
    }

    fn load_piece(&mut self, address: Value, piece: Piece) -> Value {
        if !piece.ty.is_integer() {
            return self.builder.load(piece.ty, address, piece.offset, Access::ANY);
        }
        let bytes = self.load_bytes(Place { offset: piece.offset, ..Place::raw(address, Type::VOID) }, piece.size);
        self.resize(bytes, piece.ty, false)
    }

    pub(super) fn store_piece(&mut self, address: Value, piece: Piece, value: Value) {
        if piece.ty.is_integer() {
            self.store_bytes(Place { offset: piece.offset, ..Place::raw(address, Type::VOID) }, piece.size, value);
        } else {
            self.builder.store(address, piece.offset, value, Access::ANY);
        }
    }

    /// Extends a scalar that is narrower than the register in which it is sent.
    #[inline]
    fn widen(&mut self, value: Rvalue, ty: Type, to: ir::Type) -> Value {
        let value = self.scalar_of(value);
        self.resize(value, to, self.types.is_signed(ty))
    }

    /// The reverse, for a scalar that is received.
    #[inline]
    fn narrow(&mut self, value: Value, ty: Type) -> Value {
        let value = self.resize(value, self.scalar_type(ty), false);
        self.reduced(value, ty)
    }

    /// With a `destination`, the result is left there.
    pub(super) fn call(
        &mut self,
        callee: ExpressionId,
        arguments: &[ExpressionId],
        destination: Option<Destination>,
        span: Span,
    ) -> Rvalue {
        let function_type = self.types.pointee(self.type_of(callee));
        let Some(signature) = function_type.and_then(|ty| self.types.as_function(ty)) else { return Rvalue::Void };
        let (mut attributes, mut has_avx) = (Attributes::default(), self.has(ir::Extensions::AVX));
        if let ExpressionKind::Address(function) = self.tree[callee].kind
            && let ExpressionKind::Global(global) = self.tree[function].kind
        {
            attributes = self.globals[global].attributes;
            has_avx = self.calls_with_avx(global, signature);
            if self.has(ir::Extensions::SSE4_1)
                && destination.is_none()
                && let Some(value) = self.call_as_instruction(global, arguments, signature.result)
            {
                return Rvalue::Scalar(value);
            }
        }
        let mut call = new_call(self.scalar(callee));
        call.variadic = signature.prototype != Prototype::Fixed;
        let route = self.route_with(signature.result, has_avx);
        let mut registers = Registers::default();
        if let Route::Memory = route {
            // Stands for the result's address, which depends on how the other arguments travel.
            call.arguments.push(direct(call.callee));
            registers.integer = 1;
        } else if attributes.has(Flag::Const) {
            call.effects = ir::Effects::Nothing;
        } else if attributes.has(Flag::Pure) {
            call.effects = ir::Effects::Reads;
        }
        for (position, &argument) in arguments.iter().enumerate() {
            // ABI 3.5.7: a vector of 32 bytes that matches `...` goes on the stack.
            let is_named = signature.prototype != Prototype::Variadic || position < signature.parameters.count();
            self.pass(argument, &mut registers, has_avx && is_named, &mut call);
        }
        if attributes.has(Flag::Cold) {
            call.temperature = ir::Temperature::Cold;
        }
        if attributes.has(Flag::NoReturn) {
            call.effects = ir::Effects::Anything;
        }
        self.builder.function.attributes.calls_setjmp |= attributes.has(Flag::ReturnsTwice);
        self.builder.span = span;
        // ABI 3.2.3: memory for the result must not overlap anything that the callee can reach.
        let copies_memory = || call.arguments.iter().any(|argument| argument.passing != ir::Passing::Direct);
        let filled = destination.filter(|destination| match destination.readers {
            _ if !matches!(route, Route::Memory) => true,
            Readers::Nobody => true,
            Readers::ThisFunction => !copies_memory(),
            Readers::Anybody => false,
        });
        let result = self.finish_call(call, signature.result, route, filled.map(|filled| filled.place));
        if let (Some(destination), None) = (destination, filled) {
            self.assign(destination.place, result);
        }
        if attributes.has(Flag::NoReturn) {
            self.builder.terminate(ir::Terminator::Unreachable);
        }
        result
    }

    fn pass(&mut self, argument: ExpressionId, registers: &mut Registers, has_avx: bool, call: &mut ir::Call) {
        let (ty, value) = (self.type_of(argument), self.value(argument));
        match self.argument_route(ty, registers, has_avx) {
            Route::Scalar(register) => call.arguments.push(direct(self.widen(value, ty, register))),
            Route::Pieces(pieces) => {
                let address = self.in_memory(value, ty);
                call.arguments.extend(pieces.into_iter().map(|piece| direct(self.load_piece(address, piece))));
            }
            Route::Memory => {
                call.arguments.push(Argument { value: self.in_memory(value, ty), passing: self.in_stack_memory(ty) });
                // The copy is made at the call, so even a `const` function reads memory.
                if call.effects == ir::Effects::Nothing {
                    call.effects = ir::Effects::Reads;
                }
            }
        }
    }

    /// Calls a function of the run-time library with scalar arguments. Its result must not travel in memory.
    pub(super) fn call_support(&mut self, name: &'static str, arguments: &[Value], result: Type) -> Rvalue {
        let function = self.globals.support_function(name);
        let mut call = new_call(self.global_address(function));
        call.arguments.extend(arguments.iter().copied().map(direct));
        self.finish_call(call, result, self.route(result), None)
    }

    /// An aggregate result goes to `place`, or else to a temporary.
    fn finish_call(&mut self, mut call: ir::Call, ty: Type, route: Route, place: Option<Place>) -> Rvalue {
        call.returns = returned_types(&route);
        if matches!(route, Route::Scalar(_)) || self.types.is_void(ty) {
            let (result, _) = self.builder.call(call);
            return match route {
                Route::Scalar(_) => Rvalue::Scalar(self.narrow(result, ty)),
                _ => Rvalue::Void,
            };
        }
        let address = match place {
            Some(place) => self.address_of(place),
            None => self.temporary(ty),
        };
        if let Route::Pieces(pieces) = route {
            let (first, second) = self.builder.call(call);
            for (piece, value) in pieces.into_iter().zip([first].into_iter().chain(second)) {
                self.store_piece(address, piece, value);
            }
        } else {
            call.arguments[0] = direct(address);
            self.builder.call(call);
        }
        self.load(Place::raw(address, ty.unqualified()))
    }

    pub(super) fn receive_parameters(&mut self, function: &Function) {
        let route = self.route(function.result);
        self.builder.function.returns = returned_types(&route);
        let mut registers = Registers::default();
        if let Route::Memory = route {
            self.result_address = Some(self.builder.parameter(ir::Type::POINTER, ir::Passing::Direct));
            registers.integer = 1;
        }
        // The IR wants all parameters declared before the first store, so there are two rounds.
        let mut second_round = registers;
        let mut values = SmallVec::<[Value; 16]>::new();
        self.builder.function.parameters.reserve(function.parameters.len());
        for parameter in function.parameters {
            match self.argument_route(parameter.passed_as, &mut registers, self.has(ir::Extensions::AVX)) {
                Route::Scalar(ty) => values.push(self.builder.parameter(ty, ir::Passing::Direct)),
                Route::Pieces(pieces) => {
                    values.extend(pieces.iter().map(|piece| self.builder.parameter(piece.ty, ir::Passing::Direct)));
                }
                Route::Memory => {
                    let passing = self.in_stack_memory(parameter.passed_as);
                    values.push(self.builder.parameter(ir::Type::POINTER, passing));
                }
            }
        }
        let mut values = values.into_iter();
        for &parameter in function.parameters {
            let route = self.argument_route(parameter.passed_as, &mut second_round, self.has(ir::Extensions::AVX));
            self.store_parameter(parameter, route, &mut values);
        }
    }

    fn store_parameter(&mut self, parameter: Parameter, route: Route, values: &mut impl Iterator<Item = Value>) {
        let Parameter { local, passed_as } = parameter;
        if let Route::Pieces(pieces) = route {
            let address = self.local_address(local);
            pieces.into_iter().zip(values).for_each(|(piece, value)| self.store_piece(address, piece, value));
            return;
        }
        let Some(value) = values.next() else { return };
        let ty = self.tree.locals[local].ty;
        if let Route::Scalar(_) = route {
            let value = self.narrow(value, passed_as);
            let value = if ty == passed_as { value } else { self.convert(value, passed_as, ty) };
            let ty = if ty.is_atomic() { ty.unqualified() } else { ty };
            let place = Place::new(self.local_address(local), ty);
            self.assign(place, Rvalue::Scalar(value));
        } else if self.local_align(local) <= self.types.align(passed_as).max(8) && !self.wants_slots() {
            self.scratch.locals[local.position()] = Some(value);
        } else {
            let address = self.local_address(local);
            self.copy(address, value, self.types.size(ty), false);
        }
    }

    /// Evaluates the operand of a `return`, and gives what it hands back.
    pub(super) fn returned(&mut self, operand: Option<ExpressionId>) -> SmallVec<[Value; 2]> {
        if let (Some(address), Some(operand)) = (self.result_address, operand)
            && self.is_plain_record(self.result)
        {
            self.build(operand, Destination { place: Place::raw(address, self.result), readers: Readers::Nobody });
            return SmallVec::from_slice(&[address]);
        }
        let value = operand.map_or(Rvalue::Void, |operand| self.value(operand));
        self.results(value)
    }

    /// What a `return` of `value` hands back. Without a value, the results are undefined.
    pub(super) fn results(&mut self, value: Rvalue) -> SmallVec<[Value; 2]> {
        let ty = self.result;
        if let Some(address) = self.result_address {
            self.assign(Place::raw(address, ty), value);
            return SmallVec::from_slice(&[address]);
        }
        match (self.route(ty), value) {
            (Route::Scalar(register), Rvalue::Scalar(_)) => SmallVec::from_slice(&[self.widen(value, ty, register)]),
            (Route::Pieces(pieces), Rvalue::Aggregate { .. } | Rvalue::Complex { .. } | Rvalue::Scalar(_))
                if !pieces.is_empty() =>
            {
                let address = self.in_memory(value, ty);
                pieces.into_iter().map(|piece| self.load_piece(address, piece)).collect()
            }
            _ => {
                let types = self.builder.function.returns.into_iter().filter(|&ty| ty != ir::Type::Void);
                types.map(|ty| self.builder.undefined(ty)).collect()
            }
        }
    }
}

fn direct(value: Value) -> Argument {
    Argument { value, passing: ir::Passing::Direct }
}

fn new_call(callee: Value) -> ir::Call {
    ir::Call {
        callee,
        arguments: SmallVec::new(),
        returns: [ir::Type::Void; 2],
        variadic: false,
        effects: ir::Effects::Anything,
        temperature: ir::Temperature::Normal,
    }
}

fn returned_types(route: &Route) -> [ir::Type; 2] {
    match route {
        Route::Scalar(ty) => [*ty, ir::Type::Void],
        Route::Pieces(pieces) => [0, 1].map(|index| pieces.get(index).map_or(ir::Type::Void, |piece| piece.ty)),
        Route::Memory => [ir::Type::POINTER, ir::Type::Void],
    }
}
