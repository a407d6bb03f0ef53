//! Facts about a function's flow of control. Each is a snapshot: a pass that changes edges computes it again.

mod dominators;
mod flow_graph;
mod frequency;
mod lists;
mod loops;

pub use dominators::Dominators;
pub use flow_graph::FlowGraph;
pub use frequency::Frequencies;
pub use lists::Lists;
pub use loops::{Loop, LoopId, Loops};
