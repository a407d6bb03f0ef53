//! Changes to a function's edges that keep its phis true.

use crate::analysis::FlowGraph;
use crate::{BasicBlock, Block, Function, Incoming, IndexVec, Inst, Terminator, Value};

impl Function {
    /// Calls `change` on the entries of each phi of `block`.
    pub fn edit_phis(&mut self, block: Block, mut change: impl FnMut(&mut smallvec::SmallVec<[Incoming; 2]>)) {
        for &value in &self.blocks[block].insts {
            let Inst::Phi(phi) = self.nodes[value].inst else { break };
            change(&mut self.phis[phi]);
        }
    }

    /// Tells the phis of `block` that what came from `old` now comes from `new`.
    pub fn rename_predecessor(&mut self, block: Block, old: Block, new: Block) {
        self.edit_phis(block, |entries| {
            entries.iter_mut().filter(|entry| entry.block == old).for_each(|entry| entry.block = new)
        });
    }

    pub fn forget_predecessor(&mut self, block: Block, old: Block) {
        self.edit_phis(block, |entries| entries.retain(|entry| entry.block != old));
    }

    /// Sends the edges from `block` to `old` to `new`. Phis are the caller's task.
    pub fn redirect(&mut self, block: Block, old: Block, new: Block) {
        self.blocks[block].terminator.map_targets(|target| if target == old { new } else { target });
    }

    /// A new, empty block that goes on to `target`.
    pub fn add_jump_block(&mut self, target: Block, span: lathe_source::Span) -> Block {
        self.blocks.add(BasicBlock { insts: Default::default(), terminator: Terminator::Jump(target), span })
    }

    /// Puts an empty block on an edge.
    pub fn split_edge(&mut self, from: Block, to: Block) -> Block {
        let middle = self.add_jump_block(to, self.blocks[from].span);
        self.redirect(from, to, middle);
        self.rename_predecessor(to, from, middle);
        middle
    }

    /// Puts an empty block on each edge that leaves a branch and enters a block that `wanted` accepts.
    /// Takes linear time, however wide the switches and phis. Returns whether there was such an edge.
    pub fn split_edges_into(&mut self, graph: &FlowGraph, wanted: impl Fn(&Function, Block) -> bool) -> bool {
        let count = self.blocks.len();
        let mut renamed: IndexVec<Block, Block> = self.blocks.indices().collect();
        let mut new_edges = Vec::new();
        for &from in &graph.order {
            if matches!(self.blocks[from].terminator, Terminator::Jump(_)) {
                continue;
            }
            for &to in graph.successors(from) {
                if wanted(self, to) {
                    renamed[to] = self.add_jump_block(to, self.blocks[from].span);
                    new_edges.push((to, (from, renamed[to])));
                }
            }
            self.blocks[from].terminator.map_targets(|to| renamed[to]);
            graph.successors(from).iter().for_each(|&to| renamed[to] = to);
        }
        if new_edges.is_empty() {
            return false;
        }
        let new_edges = crate::analysis::Lists::group(count, &new_edges);
        for &to in graph.order.iter().filter(|&&to| !new_edges[to].is_empty()) {
            new_edges[to].iter().for_each(|&(from, middle)| renamed[from] = middle);
            self.edit_phis(to, |entries| entries.iter_mut().for_each(|entry| entry.block = renamed[entry.block]));
            new_edges[to].iter().for_each(|&(from, _)| renamed[from] = from);
        }
        true
    }

    /// Empties the blocks that `graph` does not reach, and drops the phi entries of edges that it lacks.
    pub fn prune(&mut self, graph: &FlowGraph) {
        let mut leads_to = IndexVec::filled(Block::ENTRY, self.blocks.len());
        for block in self.blocks.indices() {
            if !graph.is_reachable(block) {
                self.blocks[block] = BasicBlock::default();
            } else if self.phis_of(block).next().is_some() {
                graph.predecessors[block].iter().for_each(|&from| leads_to[from] = block);
                self.edit_phis(block, |entries| entries.retain(|entry| leads_to[entry.block] == block));
            }
        }
    }

    /// Applies `map` to every operand of every instruction and terminator.
    pub fn map_all_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        for block in self.blocks.indices() {
            for position in 0..self.blocks[block].insts.len() {
                self.map_operands(self.blocks[block].insts[position], &mut map);
            }
            self.blocks[block].terminator.operands_mut().iter_mut().for_each(|operand| *operand = map(*operand));
        }
    }

    /// Visits each use of a value, with the block where it happens: for a phi, the predecessor.
    #[inline]
    pub fn for_each_use(&self, blocks: &[Block], mut visit: impl FnMut(Value, Block)) {
        for &block in blocks {
            for &value in &self.blocks[block].insts {
                match self.inst(value) {
                    Inst::Phi(phi) => self.phis[phi].iter().for_each(|entry| visit(entry.value, entry.block)),
                    _ => self.for_each_operand(value, |operand| visit(operand, block)),
                }
            }
            self.blocks[block].terminator.operands().iter().for_each(|&operand| visit(operand, block));
        }
    }

    /// The block of each instruction. Constants count as defined in the entry block.
    pub fn defining_blocks(&self) -> IndexVec<Value, Block> {
        let mut defining = IndexVec::filled(Block::ENTRY, self.nodes.len());
        for (block, body) in self.blocks.entries() {
            body.insts.iter().for_each(|&value| defining[value] = block);
        }
        defining
    }
}
