//! Turns the typed tree of a function into IR.
//!
//! One walk over the tree emits the instructions in order. Every variable gets a slot, which the optimiser
//! later promotes. An expression is lowered in one of four ways, as its context needs: to a scalar, to a
//! [`Rvalue`] of any type, to the [`Place`] that it designates, or to a branch.

mod aggregates;
mod asm;
mod atomics;
mod bit_fields;
mod bit_precise;
mod calls;
mod checks;
mod complex;
mod conditions;
mod expressions;
mod extensions;
mod intrinsics;
mod lanes;
mod machine;
mod places;
mod quad;
mod statements;
mod variadic;
mod vectors;

use lathe_ir::{self as ir, Block, Builder, Value};
use lathe_source::{Diagnostic, Names, SourceMap, Span};

use self::places::Place;
use crate::Options;
use crate::attributes::Flag;
use crate::globals::{GlobalId, Globals};
use crate::index::Key;
use crate::real::Format;
use crate::tree::{ExpressionId, Function, GuardId, Tree};
use crate::types::{Type, TypeKind, Types};

/// The greatest height of an expression. The parser bounds nesting, but a long sum is tall without any.
const DEEPEST_EXPRESSION: u32 = 500_000;

/// The value of an expression.
#[derive(Clone, Copy)]
enum Rvalue {
    Void,
    Scalar(Value),
    Complex {
        real: Value,
        imaginary: Value,
    },
    /// A structure, a union or a vector that fills no register stays in memory; whoever takes the value copies it.
    Aggregate {
        address: Value,
        volatile: bool,
    },
}

/// Where a `break` or `continue` goes, and the guards that stay in force there.
#[derive(Clone, Copy)]
struct JumpTarget {
    block: Block,
    guard: Option<GuardId>,
}

/// A mention of a global that may still be parked. It counts only if its block can be reached.
struct Reference {
    global: GlobalId,
    block: Block,
}

/// Buffers that are kept from one function to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The address of each local, once it has one.
    locals: Vec<Option<Value>>,
    labels: Vec<Option<Block>>,
    references: Vec<Reference>,
    reached: Vec<bool>,
    unvisited: Vec<Block>,
}

/// What lowering reads and adds to.
pub(crate) struct Context<'a, 'sink> {
    pub tree: &'a Tree,
    pub types: &'a Types,
    pub names: &'a Names,
    pub sources: &'a SourceMap,
    pub options: &'a Options,
    pub globals: &'a mut Globals<'sink>,
    pub scratch: &'a mut Scratch,
}

struct Lowering<'a, 'sink> {
    tree: &'a Tree,
    types: &'a Types,
    names: &'a Names,
    sources: &'a SourceMap,
    options: &'a Options,
    globals: &'a mut Globals<'sink>,
    scratch: &'a mut Scratch,
    builder: Builder,
    result: Type,
    /// Where the caller wants a result that travels in memory.
    result_address: Option<Value>,
    guard: Option<GuardId>,
    break_target: Option<JumpTarget>,
    continue_target: Option<JumpTarget>,
    /// The two inputs of the update whose new value is being computed.
    update_target: Rvalue,
    update_operand: Rvalue,
    depth: u32,
    /// The first thing that could not be lowered. The walk goes on, and its output is dropped.
    failure: Option<Diagnostic>,
}

/// Lowers a function and gives it to `globals` to emit or park.
pub(crate) fn define_function(context: Context, function: &Function) -> Result<(), Box<Diagnostic>> {
    let Context { tree, types, names, sources, options, globals, scratch } = context;
    let mut output =
        ir::Function::new(globals.symbol(function.global), globals.symbol_name(function.global, names), function.span);
    output.attributes = function_attributes(function, globals, names);
    output.attributes.extensions = globals[function.global].attributes.target.applied_to(options.extensions);
    output.inlined = options.debug.then(Box::default);
    // Most expressions come to one value or none. Room made now is not copied when it is outgrown.
    output.nodes.reserve(tree.expressions.values().len());
    output.slots.reserve(tree.locals.values().len());
    scratch.locals.clear();
    scratch.locals.resize(tree.locals.values().len(), None);
    scratch.labels.clear();
    scratch.labels.resize(tree.labels.values().len(), None);
    scratch.references.clear();
    let mut lowering = Lowering {
        tree,
        types,
        names,
        sources,
        options,
        globals,
        scratch,
        builder: Builder::new(output),
        result: function.result,
        result_address: None,
        guard: None,
        break_target: None,
        continue_target: None,
        update_target: Rvalue::Void,
        update_operand: Rvalue::Void,
        depth: 0,
        failure: None,
    };
    lowering.body(function);
    if let Some(failure) = lowering.failure {
        return Err(Box::new(failure));
    }
    let output = lowering.builder.finish();
    let references = scratch.reachable_references(&output);
    globals.define(function.global, Some(ir::Definition::Function(Box::new(output))), references);
    Ok(())
}

fn function_attributes(function: &Function, globals: &Globals, names: &Names) -> ir::Attributes {
    let global = &globals[function.global];
    let attributes = &global.attributes;
    let entries = [(Flag::Naked, ir::Entry::Naked), (Flag::Interrupt, ir::Entry::Interrupt)];
    let entry = entries.into_iter().find(|it| attributes.has(it.0)).map_or(ir::Entry::Ordinary, |it| it.1);
    let inlining =
        if entry != ir::Entry::Ordinary || attributes.has(Flag::NoInline) || attributes.has(Flag::ReturnsTwice) {
            ir::Inlining::Never
        } else if attributes.has(Flag::AlwaysInline) {
            ir::Inlining::Always
        } else if global.inline.inline {
            ir::Inlining::Hinted
        } else {
            ir::Inlining::ByCost
        };
    ir::Attributes {
        variadic: function.variadic && entry != ir::Entry::Naked,
        entry,
        inlining,
        temperature: if attributes.has(Flag::Cold) { ir::Temperature::Cold } else { ir::Temperature::Normal },
        section: attributes.section.map(|name| names.text(name).into()),
        align: attributes.alignment().unwrap_or(0),
        ..ir::Attributes::default()
    }
}

impl Scratch {
    fn reachable_references(&mut self, function: &ir::Function) -> Vec<GlobalId> {
        if self.references.is_empty() {
            return Vec::new();
        }
        self.reached.clear();
        self.reached.resize(function.blocks.len(), false);
        self.reached[0] = true;
        self.unvisited.push(Block::ENTRY);
        while let Some(block) = self.unvisited.pop() {
            function.blocks[block].terminator.for_each_target(|target| {
                if !std::mem::replace(&mut self.reached[target.0 as usize], true) {
                    self.unvisited.push(target);
                }
            });
        }
        let mut reachable = Vec::with_capacity(self.references.len());
        let reached = self.references.iter().filter(|reference| self.reached[reference.block.0 as usize]);
        reachable.extend(reached.map(|reference| reference.global));
        reachable
    }
}

impl Lowering<'_, '_> {
    fn body(&mut self, function: &Function) {
        let entry = self.builder.function.attributes.entry;
        if entry != ir::Entry::Naked {
            self.receive_parameters(function);
        }
        if entry == ir::Entry::Interrupt {
            self.check_interrupt_handler(function);
        }
        for label in self.tree.labels.keys() {
            if let Some(global) = self.tree.labels[label].address {
                let block = self.label_block(label);
                self.builder.define_label(self.globals.symbol(global), block);
            }
        }
        self.block(function.body);
        if entry == ir::Entry::Naked {
            self.builder.terminate(ir::Terminator::Trap);
        } else if !self.builder.is_terminated() {
            let zero = function.is_main.then(|| Rvalue::Scalar(self.builder.int(ir::Type::I32, 0)));
            let results = self.results(zero.unwrap_or(Rvalue::Void));
            self.builder.terminate(ir::Terminator::Return(results));
        }
    }

    fn check_interrupt_handler(&mut self, function: &Function) {
        let suits = match *function.parameters {
            [frame] => self.types.is_pointer(frame.passed_as),
            [frame, code] => {
                self.types.is_pointer(frame.passed_as) && self.scalar_type(code.passed_as) == ir::Type::I64
            }
            _ => false,
        };
        if !suits || !self.types.is_void(function.result) {
            self.refuse("an interrupt handler takes a pointer and perhaps a 64-bit error code, and returns nothing");
        }
        if self.has(ir::Extensions::AVX) {
            self.refuse("an interrupt handler does not save AVX's registers; use -mno-avx or -mgeneral-regs-only");
        }
    }

    #[inline]
    fn has(&self, extensions: ir::Extensions) -> bool {
        self.builder.function.attributes.extensions.contains(extensions)
    }

    /// The IR type of a scalar type or a vector that fills a register, and `Void` for any other.
    #[inline]
    fn scalar_type(&self, ty: Type) -> ir::Type {
        match self.types.kind(ty) {
            TypeKind::Pointer(_) => ir::Type::POINTER,
            TypeKind::Integer(_) | TypeKind::Enum(_) => integer_type(self.types.size(ty)),
            TypeKind::Real(kind) => match kind.format() {
                Format::Single => ir::Type::F32,
                Format::Double => ir::Type::F64,
                Format::Extended => ir::Type::F80,
                Format::Quad => ir::Type::V128,
            },
            TypeKind::Vector(_) if self.types.size(ty) == 16 => ir::Type::V128,
            TypeKind::Vector(_) if self.types.size(ty) == 32 && self.has(ir::Extensions::AVX) => ir::Type::V256,
            _ => ir::Type::Void,
        }
    }

    /// Whether values of a complete type are other than [`Rvalue::Scalar`].
    #[inline]
    fn is_compound(&self, ty: Type) -> bool {
        match self.types.kind(ty) {
            TypeKind::Vector(_) => self.scalar_type(ty) == ir::Type::Void,
            kind => matches!(kind, TypeKind::Record(_) | TypeKind::Complex(_)),
        }
    }

    #[inline]
    fn type_of(&self, id: ExpressionId) -> Type {
        self.tree[id].ty
    }

    /// The scalar that an expression of scalar type gave. After a failure it may have given none.
    #[inline]
    fn scalar_of(&mut self, value: Rvalue) -> Value {
        match value {
            Rvalue::Scalar(value) => value,
            _ => self.builder.undefined(ir::Type::I64),
        }
    }

    #[cold]
    fn refuse(&mut self, message: &str) {
        let span = self.builder.span;
        self.failure.get_or_insert_with(|| Diagnostic::error(span, message));
    }

    /// Runs `lower` one level further down the tree, or `give_up` where the stack could overflow.
    #[inline(always)]
    fn descend<T>(&mut self, lower: impl FnOnce(&mut Self) -> T, give_up: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth >= DEEPEST_EXPRESSION {
            self.refuse("this expression has too many operators in a row; split it into several statements");
            return give_up(self);
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    /// A size as the IR takes it for slots, copies and arguments.
    fn small_size(&mut self, size: u64) -> u32 {
        if size > i32::MAX as u64 {
            self.refuse("an object of 2 GiB or more cannot be a local variable or be copied");
        }
        size as u32
    }

    /// A debugger finds the variables of unoptimised code by their slots.
    fn wants_slots(&self) -> bool {
        self.options.debug && !self.options.optimize
    }

    fn temporary(&mut self, ty: Type) -> Value {
        self.slot(self.types.size(ty), self.types.align(ty), self.builder.span)
    }

    fn slot(&mut self, size: u64, align: u32, span: Span) -> Value {
        let size = self.small_size(size);
        self.builder.slot(size, align, span)
    }

    fn label_block(&mut self, label: crate::tree::LabelId) -> Block {
        *self.scratch.labels[label.position()].get_or_insert_with(|| self.builder.new_block())
    }

    fn global_address(&mut self, id: GlobalId) -> Value {
        let (symbol, global) = (self.globals.symbol(id), &self.globals[id]);
        if !global.is_live() {
            self.scratch.references.push(Reference { global: id, block: self.builder.current_block() });
        }
        if global.thread_local {
            self.builder
                .emit(ir::Inst::ThreadLocal { symbol, model: global.thread_model(self.options) }, ir::Type::POINTER)
        } else {
            self.builder.symbol(symbol, global.reach(self.options.for_shared_library))
        }
    }
}

/// The narrowest integer type of at least `size` bytes.
#[inline]
fn integer_type(size: u64) -> ir::Type {
    match size {
        0 | 1 => ir::Type::I8,
        2 => ir::Type::I16,
        3 | 4 => ir::Type::I32,
        5..=8 => ir::Type::I64,
        _ => ir::Type::I128,
    }
}
