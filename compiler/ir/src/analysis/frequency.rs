//! Estimates how often each block runs, for one entry to the function.
//!
//! Each edge gets a probability from the shape of the code: hints in the source, paths that end in a
//! crash or a cold call, exits from loops, and tests that usually fail. Frequencies then flow forwards.
//! A loop multiplies its entry by a fixed count, and its exits together give back what came in.

use super::{FlowGraph, LoopId, Loops};
use crate::{Block, Condition, Function, IndexVec, Inst, Likelihood, Temperature, Terminator, Value};

const ITERATIONS: f32 = 8.0;
/// An interpreter's dispatch loop shares its iterations among many cases, each of which may be hot.
const MOST_ITERATIONS: f32 = 256.0;
const COLD: f32 = 0.002;
const UNLIKELY: f32 = 0.03;
const LOOP_EXIT: f32 = 0.12;
const LEAST: f32 = 1e-9;
const MOST: f32 = 1e12;

pub struct Frequencies {
    blocks: IndexVec<Block, f32>,
    /// The frequencies of a block's edges start here in `edges`, in the order of its successors.
    first_edge: IndexVec<Block, u32>,
    edges: Vec<f32>,
}

impl Frequencies {
    pub fn new(function: &Function, graph: &FlowGraph, loops: &Loops) -> Frequencies {
        let count = graph.block_count();
        let mut result = Frequencies {
            blocks: IndexVec::filled(0.0, count),
            first_edge: IndexVec::filled(0, count),
            edges: Vec::new(),
        };
        let cold = cold_blocks(function, graph);
        for &block in &graph.order {
            let first = result.edges.len();
            result.first_edge[block] = first as u32;
            result.edges.extend(graph.successors(block).iter().map(|&target| {
                let exit = if loops.is_exit(block, target) { LOOP_EXIT } else { 1.0 };
                let temperature = if cold[target] { COLD } else { 1.0 };
                exit * temperature * branch_weight(function, graph, block, target)
            }));
            let total: f32 = result.edges[first..].iter().sum();
            result.edges[first..].iter_mut().for_each(|weight| *weight /= total);
        }

        let mut scales = IndexVec::filled(LoopScale { iterations: ITERATIONS, exits: 1.0 }, loops.loops.len());
        for id in loops.loops.indices() {
            scales[id] = result.measure_loop(graph, loops, &scales, id);
        }
        result.blocks.fill(0.0);
        result.blocks[Block::ENTRY] = 1.0;
        for &block in &graph.order {
            result.spread(graph, loops, &scales, block, None, |frequencies, edge, _, flow| {
                frequencies.edges[edge] = flow
            });
        }
        result
    }

    /// Sends one unit into the loop's header, to find how much leaves in one iteration.
    fn measure_loop(&mut self, graph: &FlowGraph, loops: &Loops, scales: &Scales, id: LoopId) -> LoopScale {
        let body = &loops.loops[id];
        body.blocks.iter().for_each(|&block| self.blocks[block] = 0.0);
        self.blocks[body.header] = 1.0;
        let (mut leaving, mut widest) = (0.0, 0);
        for &block in &body.blocks {
            if loops.around(block) == Some(id) {
                widest = widest.max(graph.successors(block).len());
            }
            self.spread(graph, loops, scales, block, Some(id), |_, _, target, flow| {
                if !loops.contains(id, target) {
                    leaving += flow;
                }
            });
        }
        let iterations = (widest as f32 * 2.0).clamp(ITERATIONS, MOST_ITERATIONS);
        LoopScale { iterations, exits: 1.0 / (leaving * iterations).max(LEAST) }
    }

    /// Finishes `block`'s frequency and passes it on to its successors. `within` is not yet measured.
    fn spread(
        &mut self,
        graph: &FlowGraph,
        loops: &Loops,
        scales: &Scales,
        block: Block,
        within: Option<LoopId>,
        mut record: impl FnMut(&mut Self, usize, Block, f32),
    ) {
        let mut frequency = self.blocks[block];
        if let Some(id) = loops.around(block).filter(|&id| loops.loops[id].header == block && Some(id) != within) {
            frequency *= scales[id].iterations;
        }
        frequency = frequency.clamp(LEAST, MOST);
        self.blocks[block] = frequency;
        for (edge, &target) in (self.first_edge[block] as usize..).zip(graph.successors(block)) {
            let mut flow = frequency * self.edges[edge];
            let mut around = loops.around(block);
            while let Some(id) = around.filter(|&id| Some(id) != within && !loops.contains(id, target)) {
                flow *= scales[id].exits;
                around = loops.loops[id].parent;
            }
            flow = flow.min(frequency);
            if !graph.is_retreating(block, target) {
                self.blocks[target] += flow;
            }
            record(self, edge, target, flow);
        }
    }

    #[inline]
    pub fn of(&self, block: Block) -> f32 {
        self.blocks[block]
    }

    /// The frequency of the edge to `block`'s successor number `position`.
    #[inline]
    pub fn of_edge(&self, block: Block, position: usize) -> f32 {
        self.edges[self.first_edge[block] as usize + position]
    }
}

#[derive(Clone, Copy)]
struct LoopScale {
    iterations: f32,
    /// The factor that makes the flow out of the loop equal to the flow into it.
    exits: f32,
}

type Scales = IndexVec<LoopId, LoopScale>;

/// Blocks from which every path meets a cold call or never returns.
fn cold_blocks(function: &Function, graph: &FlowGraph) -> IndexVec<Block, bool> {
    let mut cold = IndexVec::filled(false, graph.block_count());
    for &block in graph.order.iter().rev() {
        let body = &function.blocks[block];
        let is_cold_call = |&value: &Value| matches!(function.inst(value), Inst::Call(call) if function.calls[call].temperature == Temperature::Cold);
        let returns = matches!(body.terminator, Terminator::Return(_));
        cold[block] = !returns && graph.successors(block).iter().all(|&target| cold[target])
            || body.insts.iter().any(is_cold_call);
    }
    cold
}

/// The weight of one side of a branch, from its condition.
fn branch_weight(function: &Function, graph: &FlowGraph, block: Block, target: Block) -> f32 {
    let Terminator::Branch { condition, if_true, likelihood, .. } = function.blocks[block].terminator else {
        return 1.0;
    };
    let taken = match (likelihood, function.inst(condition)) {
        (Likelihood::Likely, _) => 1.0 - UNLIKELY,
        (Likelihood::Unlikely, _) => UNLIKELY,
        (_, Inst::Compare { condition, right, .. }) => match (condition, function.as_int(right)) {
            (Condition::Equal, Some(0) | None) | (Condition::FloatEqual, _) => 0.4,
            (Condition::NotEqual, Some(0) | None) | (Condition::FloatNotEqual, _) => 0.6,
            (Condition::SignedLess | Condition::SignedLessEqual, Some(0)) => 0.3,
            (Condition::SignedGreater | Condition::SignedGreaterEqual, Some(0)) => 0.7,
            (Condition::Unordered, _) => UNLIKELY,
            _ => 0.5,
        },
        _ => 0.5,
    };
    // A call that only one side makes is usually the slow path.
    let calls = graph.predecessors[target].len() == 1
        && function.blocks[target].insts.iter().any(|&value| matches!(function.inst(value), Inst::Call(_)));
    (if target == if_true { taken } else { 1.0 - taken }) * if calls { 0.5 } else { 1.0 }
}
