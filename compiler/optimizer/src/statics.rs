//! Finds the constants that only the whole unit shows: static objects that nothing writes, and parameters of static
//! functions that every call gives the same value.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{
    BinaryOp, Definition, Entry, Function, IndexVec, Inst, Linkage, Module, Passing, Storage, SymbolId, Type, Value,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::inline::matches_call;

/// A larger object that is mostly zeros stays where it takes no room in the file.
const LARGEST_EMPTY: u64 = 4096;

/// How a definition uses a symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Called,
    Read,
    /// Written, or passed on to be used in any way.
    Other,
}

/// Returns for each symbol whether its function now has new constants to fold.
pub(crate) fn run(module: &mut Module) -> IndexVec<SymbolId, bool> {
    let uses: Vec<_> = module.definitions.par_iter().map(uses_in).collect();
    let is_own = |it: &lathe_ir::Symbol| it.linkage == Linkage::Internal && !it.retained && it.alias_of.is_none();
    let mut worst: IndexVec<SymbolId, Use> =
        module.symbols.iter().map(|it| if is_own(it) { Use::None } else { Use::Other }).collect();
    module.symbols.iter().filter_map(|symbol| symbol.alias_of).for_each(|target| worst[target] = Use::Other);
    uses.iter().flatten().for_each(|&(symbol, how)| worst[symbol] = worst[symbol].max(how));

    let mut changed = IndexVec::filled(false, module.symbols.len());
    for definition in &mut module.definitions {
        if let Definition::Data(data) = definition
            && (worst[data.symbol], data.storage, &data.section) == (Use::Read, Storage::Writable, &None)
            && data.size - data.bytes.len() as u64 <= LARGEST_EMPTY
        {
            (data.storage, changed[data.symbol]) = (Storage::Constant, true);
        }
    }
    let (is_frozen, agreed) = (changed.clone(), agreed_arguments(module, &worst));
    for (definition, uses) in module.definitions.iter_mut().zip(uses) {
        if let Definition::Function(function) = definition {
            let has_arguments = agreed.get(&function.symbol).is_some_and(|it| substitute(function, it));
            changed[function.symbol] = has_arguments || uses.iter().any(|it| is_frozen[it.0]);
        }
    }
    changed
}

fn uses_in(definition: &Definition) -> Vec<(SymbolId, Use)> {
    match definition {
        Definition::Function(function) => uses_in_function(function),
        Definition::Data(data) => data
            .relocations
            .iter()
            .flat_map(|it| [it.symbol].into_iter().chain(it.minus))
            .map(|it| (it, Use::Other))
            .collect(),
        Definition::Assembly { .. } => Vec::new(),
    }
}

fn uses_in_function(function: &Function) -> Vec<(SymbolId, Use)> {
    let _activity = lathe_source::Activity::begin("statics", &*function.name);
    let symbol = |node: &lathe_ir::Node| if let Inst::Symbol { symbol, .. } = node.inst { Some(symbol) } else { None };
    // The symbol that each address points into.
    let mut objects: IndexVec<Value, Option<SymbolId>> = function.nodes.iter().map(symbol).collect();
    let (order, mut uses) = (FlowGraph::new(function).order, Vec::new());
    let insts = || order.iter().flat_map(|&block| &function.blocks[block].insts).copied();
    for value in insts() {
        if let Inst::Binary { op: BinaryOp::PtrAdd, left, .. } = function.inst(value) {
            objects[value] = objects[left];
        }
    }
    let mut note = |value: Value, how: Use| uses.extend(objects[value].map(|symbol| (symbol, how)));
    for value in insts() {
        match function.inst(value) {
            Inst::Load { address, access, .. } if !access.volatile => note(address, Use::Read),
            Inst::Copy { to, from, volatile: false, .. } => {
                note(to, Use::Other);
                note(from, Use::Read);
            }
            Inst::Binary { op: BinaryOp::PtrAdd, right, .. } => note(right, Use::Other),
            Inst::Call(call) if let Inst::Symbol { offset: 0, .. } = function.inst(function.calls[call].callee) => {
                note(function.calls[call].callee, Use::Called);
                function.calls[call].arguments.iter().for_each(|it| note(it.value, Use::Other));
            }
            _ => function.for_each_operand(value, |operand| note(operand, Use::Other)),
        }
    }
    order.iter().flat_map(|&block| function.blocks[block].terminator.operands()).for_each(|&it| note(it, Use::Other));
    uses
}

type Arguments = Vec<Option<(Inst, Type)>>;

/// For each function that is only called, the constant that all its calls pass for each parameter.
fn agreed_arguments(module: &Module, worst: &IndexVec<SymbolId, Use>) -> FxHashMap<SymbolId, Arguments> {
    let functions = || {
        module.definitions.iter().filter_map(|it| if let Definition::Function(it) = it { Some(&**it) } else { None })
    };
    let suits = |it: &&Function| worst[it.symbol] == Use::Called && it.attributes.entry == Entry::Ordinary;
    let callees: FxHashMap<SymbolId, &Function> = functions().filter(suits).map(|it| (it.symbol, it)).collect();
    let mut agreed = FxHashMap::<SymbolId, Arguments>::default();
    for (caller, call) in functions().flat_map(|caller| caller.calls.iter().map(move |call| (caller, call))) {
        let Inst::Symbol { symbol, .. } = caller.inst(call.callee) else { continue };
        let Some(callee) = callees.get(&symbol) else { continue };
        let is_regular = matches_call(caller, call, callee);
        let constant = |position: usize| {
            let argument = call.arguments.get(position).filter(|it| is_regular && it.passing == Passing::Direct)?;
            let inst = caller.inst(argument.value);
            matches!(inst, Inst::Int(_) | Inst::Float { .. } | Inst::Symbol { .. })
                .then(|| (inst, caller.ty(argument.value)))
        };
        let known = agreed.entry(symbol).or_insert_with(|| (0..callee.parameters.len()).map(constant).collect());
        known.iter_mut().enumerate().for_each(|(position, it)| *it = it.filter(|&it| constant(position) == Some(it)));
    }
    agreed
}

fn substitute(function: &mut Function, arguments: &Arguments) -> bool {
    let mut constants = FxHashMap::default();
    for value in function.blocks[lathe_ir::Block::ENTRY].insts.clone() {
        if let Inst::Parameter(index) = function.inst(value)
            && let Some((inst, ty)) = arguments[index as usize]
        {
            constants.insert(value, function.constant(inst, ty));
        }
    }
    if !constants.is_empty() {
        function.map_all_operands(|value| constants.get(&value).copied().unwrap_or(value));
    }
    !constants.is_empty()
}
