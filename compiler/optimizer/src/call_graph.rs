//! Which definitions refer to which, what is needed at all, and an order with callees before callers.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Definition, Effects, Function, IndexVec, Inst, Linkage, SymbolId, Symbols, Terminator};

use crate::analysis::alias::{self, Object, Touches};
use crate::unit::Unit;

/// The symbols that a definition names, once for each time.
#[derive(Default)]
pub(crate) struct References {
    defined: Vec<SymbolId>,
    called: Vec<SymbolId>,
    others: Vec<SymbolId>,
}

impl References {
    pub fn of(definition: &Definition) -> References {
        match definition {
            Definition::Function(function) => References::of_function(function),
            Definition::Data(data) => References {
                defined: vec![data.symbol],
                others: data.relocations.iter().flat_map(|it| [it.symbol].into_iter().chain(it.minus)).collect(),
                ..References::default()
            },
            Definition::Assembly { .. } => References::default(),
        }
    }

    pub fn named(&self) -> impl Iterator<Item = SymbolId> {
        self.called.iter().chain(&self.others).copied()
    }

    fn of_function(function: &Function) -> References {
        let mut result = References { defined: vec![function.symbol], ..References::default() };
        result.defined.extend(&function.labels);
        let symbol = |value| match function.inst(value) {
            Inst::Symbol { symbol, .. } | Inst::ThreadLocal { symbol, .. } => Some(symbol),
            _ => None,
        };
        for block in function.blocks.iter() {
            for &value in &block.insts {
                if let Inst::Call(call) = function.inst(value) {
                    result.called.extend(symbol(function.calls[call].callee));
                    result.others.extend(function.calls[call].arguments.iter().filter_map(|it| symbol(it.value)));
                } else {
                    function.for_each_operand(value, |operand| result.others.extend(symbol(operand)));
                    result.others.extend(symbol(value));
                }
            }
            result.others.extend(block.terminator.operands().iter().filter_map(|&operand| symbol(operand)));
        }
        result
    }
}

pub(crate) struct CallGraph {
    /// The positions of the needed definitions. Each follows those that it refers to, except in a cycle.
    pub order: Vec<usize>,
    /// How many calls name each symbol.
    pub calls: IndexVec<SymbolId, u32>,
    /// Something other than a call in this unit may use the symbol.
    pub is_exposed: IndexVec<SymbolId, bool>,
}

impl CallGraph {
    pub fn new(symbols: &Symbols, references: &[References]) -> CallGraph {
        let mut definition_of = IndexVec::filled(None, symbols.len());
        for (position, it) in references.iter().enumerate() {
            it.defined.iter().for_each(|&symbol| definition_of[symbol] = Some(position));
        }
        let is_root =
            |symbol: &lathe_ir::Symbol| symbol.retained || matches!(symbol.linkage, Linkage::External | Linkage::Weak);
        let mut is_exposed: IndexVec<SymbolId, bool> = symbols.iter().map(is_root).collect();
        symbols.iter().filter_map(|symbol| symbol.alias_of).for_each(|target| is_exposed[target] = true);
        let roots =
            (0..references.len()).filter(|&it| references[it].defined.first().is_none_or(|&symbol| is_exposed[symbol]));
        let mut roots = roots.collect::<Vec<_>>().into_iter();

        let mut graph = CallGraph { order: Vec::new(), calls: IndexVec::filled(0, symbols.len()), is_exposed };
        let mut is_seen = vec![false; references.len()];
        let mut stack = Vec::new();
        let edges = |position: usize| references[position].named().filter_map(|symbol| definition_of[symbol]);
        while let Some(next) = stack
            .last_mut()
            .map_or_else(|| roots.next().map(Some), |top: &mut (usize, _)| Some(Iterator::next(&mut top.1)))
        {
            match next {
                Some(position) if !std::mem::replace(&mut is_seen[position], true) => {
                    stack.push((position, edges(position)))
                }
                Some(_) => {}
                None => graph.order.extend(stack.pop().map(|top| top.0)),
            }
        }
        for &position in &graph.order {
            references[position].called.iter().for_each(|&symbol| graph.calls[symbol] += 1);
            references[position].others.iter().for_each(|&symbol| graph.is_exposed[symbol] = true);
        }
        graph
    }
}

/// What a call of `function` can do, given what is known of its callees.
pub(crate) fn infer_effects(function: &Function, unit: &Unit) -> Effects {
    let is_own = |touched: Touches| match touched {
        Touches::Only(place) => matches!(place.object, Object::Slot(_)),
        other => matches!(other, Touches::Nothing),
    };
    let (mut reads, mut waits) = (false, false);
    for block in function.blocks.iter() {
        waits |= block.terminator == Terminator::Trap;
        for &value in &block.insts {
            let effects = match function.inst(value) {
                Inst::Call(call) => match (function.calls[call].effects, function.inst(function.calls[call].callee)) {
                    // It does no more than the rest of the function, but perhaps for ever.
                    (_, Inst::Symbol { symbol, offset: 0, .. }) if symbol == function.symbol => Effects::Waits,
                    (Effects::Anything, Inst::Symbol { symbol, offset: 0, .. }) => unit.effects(symbol),
                    (declared, _) => declared,
                },
                _ if alias::is_volatile(function, value) || !is_own(alias::writes(function, value)) => {
                    Effects::Anything
                }
                Inst::FrameAddress | Inst::Asm(_) => Effects::Anything,
                _ if is_own(alias::reads(function, value)) => continue,
                _ => Effects::Reads,
            };
            if effects == Effects::Anything {
                return effects;
            }
            (reads, waits) = (true, waits || effects == Effects::Waits);
        }
    }
    let graph = FlowGraph::new(function);
    let retreats = |&from: &lathe_ir::Block| graph.successors(from).iter().any(|&to| graph.is_retreating(from, to));
    match reads {
        _ if waits || graph.order.iter().any(retreats) => Effects::Waits,
        true => Effects::Reads,
        false => Effects::Nothing,
    }
}
