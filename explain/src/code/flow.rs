//! Leaders, basic blocks, the flow graph, dominators and loops, from the analyses that the optimiser uses.

use lathe_ir::Block;
use lathe_ir::analysis::{Dominators, Loops};

use super::quadruples::{Code, Form};
use crate::report::{Body, Edge, Graph, GraphNode, Part, Row, Shape, cells};

pub(super) const ABOUT: &str = "A leader is the first statement, a jump's target, or the statement after a jump; a basic \
    block runs from one to the next. A block dominates another if every path from the entry to the other passes it. An \
    edge to a dominator closes a loop.";
/// A longer chain of dominators is cut at the top.
const MOST_DOMINATORS: usize = 32;

pub(super) fn parts(code: &Code) -> Vec<Part> {
    let graph = &code.graph;
    let dominators = Dominators::new(graph);
    let names = |blocks: &[Block]| blocks.iter().map(|&block| code.block_name(block)).collect::<Vec<_>>();
    let line = |block: Block| code.line_of_block(graph.position(block) as usize);
    let blocks = graph.order.iter().zip(&code.blocks).map(|(&block, statements)| {
        let parent = |&block: &Block| (block != Block::ENTRY).then(|| dominators.parent(block));
        let mut above: Vec<Block> = std::iter::successors(Some(block), parent).take(MOST_DOMINATORS).collect();
        above.reverse();
        let (from, to) = (names(&graph.predecessors[block]), names(graph.successors(block)));
        let immediate = parent(&block).map(|it| code.block_name(it));
        let name = code.block_name(block);
        Row::new(cells![name, statements.start, statements.end - 1, from, to, immediate, names(&above)], line(block))
    });
    let columns = ["block", "leader", "last", "predecessors", "successors", "immediate dominator", "dominators"];
    let mut parts =
        vec![Part::new("Flow graph", Body::Graph(picture(code))), Part::table("Basic blocks", &columns, blocks)];
    let loops = Loops::new(graph, &dominators);
    if !loops.loops.is_empty() {
        let rows = loops.loops.entries().map(|(id, it)| {
            let latches = graph.predecessors[it.header].iter().filter(|&&from| loops.contains(id, from));
            let edges: Vec<_> = latches.map(|&from| names(&[from, it.header]).join(" → ")).collect();
            Row::new(cells![code.block_name(it.header), edges, names(&it.blocks), it.depth as usize], line(it.header))
        });
        parts.push(Part::table("Natural loops", &["header", "back edges", "blocks", "depth"], rows));
    }
    parts
}

fn picture(code: &Code) -> Graph {
    let mut picture = Graph::default();
    for (from, (&block, statements)) in code.graph.order.iter().zip(&code.blocks).enumerate() {
        let body = &code.quadruples[statements.clone()];
        let rows =
            statements.clone().zip(body).map(|(number, it)| Row::text(format!("({number}) {}", it.text()), it.line));
        picture.nodes.push(GraphNode {
            label: code.block_name(block),
            shape: Shape::Box,
            rows: rows.collect(),
            line: None,
        });
        let tests: Vec<_> = body.iter().filter(|it| it.form == Form::Jump && !it.operands.is_empty()).collect();
        for &target in code.graph.successors(block) {
            let to = code.graph.position(target) as usize;
            let leader = Some(format!("({})", code.blocks[to].start));
            let label = match (&tests[..], tests.iter().find(|it| it.result == leader)) {
                ([], _) => "",
                ([_], Some(_)) => "yes",
                ([_], None) => "no",
                (_, taken) => taken.map_or("default", |it| &it.operands[1]),
            };
            picture.edges.push(Edge { from, to, label: label.into() });
        }
    }
    picture
}
