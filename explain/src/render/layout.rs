//! A graph as the page draws it: the boxes of its nodes, the curves of its edges and the places of their labels.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::layers::{self, Extent, Item, Route};
use super::printable;
use crate::report::{Edge, Graph, GraphNode, Shape};
use crate::wording;

/// A larger picture cannot be read.
const MOST_NODES: usize = 300;
const MOST_EDGES: usize = 600;
/// As in the page's style sheet.
const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 16.0;
const LONGEST_TEXT: usize = 60;
const GAP: Extent = Extent { along: 22.0, across: 18.0 };
/// How far an edge from a node to itself reaches.
const LOOP: f64 = 24.0;

struct Drawing<'a> {
    graph: &'a Graph,
    items: Vec<Item>,
}

/// The page's `Picture`, unless the graph is too large.
pub(super) fn picture(graph: &Graph) -> Option<Value> {
    if graph.nodes.len() > MOST_NODES || graph.edges.len() > MOST_EDGES {
        return None;
    }
    let mut drawing = Drawing { graph, items: Vec::new() };
    let (loops, others): (Vec<&Edge>, Vec<&Edge>) = graph.edges.iter().partition(|edge| edge.from == edge.to);
    let mut sizes = Vec::from_iter(graph.nodes.iter().map(|node| drawing.node_size(node)));
    for edge in &loops {
        let label = drawing.label_size(edge);
        sizes[edge.from] = Extent {
            along: sizes[edge.from].along.max(label.along),
            across: sizes[edge.from].across + 2.0 * (LOOP + label.across),
        };
    }
    let ends = Vec::from_iter(others.iter().map(|edge| (edge.from, edge.to, drawing.label_size(edge))));
    let routes;
    (drawing.items, routes) = layers::place(&sizes, &ends, GAP)?;

    let (mut edges, mut labels) = (Vec::new(), Vec::new());
    let loops = loops.iter().map(|edge| (edge, drawing.self_loop(edge), false));
    let others = others
        .iter()
        .zip(&routes)
        .map(|(edge, route)| (edge, (drawing.curve(route), drawing.items[route.middle()].centre), route.is_reversed));
    for (edge, (curve, place), is_reversed) in others.chain(loops) {
        edges.push(json!({ "curve": curve, "isReversed": is_reversed }));
        let (x, y) = drawing.on_page(place);
        labels.extend((!edge.label.is_empty()).then(|| json!({ "x": x, "y": y, "text": shortened(&edge.label) })));
    }
    let nodes = graph.nodes.iter().zip(&drawing.items).map(|(node, item)| {
        let ((x, y), (width, height)) = (drawing.on_page(item.centre), drawing.on_page(drawing.node_size(node)));
        let rows = Vec::from_iter(node.rows.iter().map(|row| json!([row.line.unwrap_or(0), 0, shortened(&row.joined())])));
        let (shape, label, line) = (format!("{:?}", node.shape), shortened(&node.label), node.line.unwrap_or(0));
        json!({ "x": x, "y": y, "width": width, "height": height, "shape": shape, "label": label, "line": line, "rows": rows })
    });
    let reach = |of: fn(&Extent) -> f64| {
        drawing.items.iter().map(|it| of(&it.centre) + of(&it.size) / 2.0).fold(0.0, f64::max) + of(&GAP)
    };
    let (width, height) = drawing.on_page(Extent { along: reach(|it| it.along), across: reach(|it| it.across) });
    Some(json!({ "width": width, "height": height, "nodes": Vec::from_iter(nodes), "edges": edges, "labels": labels }))
}

fn shortened(text: &str) -> String {
    wording::shortened(&printable(text), LONGEST_TEXT)
}

fn width_of(text: &str) -> f64 {
    shortened(text).width() as f64 * CHARACTER_WIDTH
}

impl Drawing<'_> {
    fn extent(&self, width: f64, height: f64) -> Extent {
        if self.graph.is_sideways {
            Extent { along: width, across: height }
        } else {
            Extent { along: height, across: width }
        }
    }

    fn on_page(&self, Extent { along, across }: Extent) -> (i64, i64) {
        let (along, across) = (along.round() as i64, across.round() as i64);
        if self.graph.is_sideways { (along, across) } else { (across, along) }
    }

    fn node_size(&self, node: &GraphNode) -> Extent {
        let width = node.rows.iter().map(|row| width_of(&row.joined())).fold(width_of(&node.label), f64::max);
        let height = (node.rows.len() + 1) as f64 * LINE_HEIGHT;
        match node.shape {
            Shape::Box => self.extent(width + 20.0, height + 12.0),
            Shape::Bare => self.extent(width + 6.0, height),
            Shape::Round | Shape::DoubleRound => self.extent((width + 24.0).max(36.0), height + 20.0),
        }
    }

    fn label_size(&self, edge: &Edge) -> Extent {
        if edge.label.is_empty() { Extent::default() } else { self.extent(width_of(&edge.label), LINE_HEIGHT - 4.0) }
    }

    fn point(&self, along: f64, across: f64) -> String {
        let (x, y) = self.on_page(Extent { along, across });
        format!("{x},{y}")
    }

    /// Where an edge towards `other` meets a node's outline.
    fn port(&self, node: usize, other: usize) -> Extent {
        let (centre, size, target) =
            (self.items[node].centre, self.node_size(&self.graph.nodes[node]), self.items[other].centre);
        let (along, across) = (target.along - centre.along, target.across - centre.across);
        if self.graph.nodes[node].shape == Shape::Box {
            // A farther target gets a place nearer the corner.
            let half = size.across / 2.0 - 6.0;
            return Extent {
                along: centre.along + (size.along / 2.0).copysign(along),
                across: centre.across + half * (across / half).tanh(),
            };
        }
        let scale = 0.5 / (along / size.along).hypot(across / size.across);
        Extent { along: centre.along + along * scale, across: centre.across + across * scale }
    }

    /// It runs straight through each layer and bends between them, but meets a round node along a radius.
    fn curve(&self, route: &Route) -> String {
        let edges_of = |number: usize| {
            let Item { centre, band, .. } = self.items[number];
            [centre.along - band / 2.0, centre.along + band / 2.0]
        };
        let (&[upper, after, ..], &[.., before, lower]) = (&route.items[..], &route.items[..]) else {
            return String::new();
        };
        let is_round = |node: usize| self.graph.nodes[node].shape != Shape::Box;
        let (start, end) = (self.port(upper, after), self.port(lower, before));
        let mut at = start;
        let mut path = format!("M{}", self.point(at.along, at.across));
        let mut run_to = |path: &mut String, along: f64, across: f64| {
            let middle = (at.along + along) / 2.0;
            let first = if at.along == start.along && is_round(upper) { at.along } else { middle };
            let second = if along == end.along && is_round(lower) { at.across } else { across };
            // A piece of no length would leave an arrowhead with no direction.
            if along - at.along >= 1.0 {
                *path += &format!(
                    "C{} {} {}",
                    self.point(first, at.across),
                    self.point(middle, second),
                    self.point(along, across)
                );
                at = Extent { along, across };
            }
        };
        run_to(&mut path, if is_round(upper) { start.along } else { edges_of(upper)[1] }, start.across);
        for &waypoint in &route.items[1..route.items.len() - 1] {
            edges_of(waypoint)
                .into_iter()
                .for_each(|along| run_to(&mut path, along, self.items[waypoint].centre.across));
        }
        run_to(&mut path, if is_round(lower) { end.along } else { edges_of(lower)[0] }, end.across);
        run_to(&mut path, end.along, end.across);
        path
    }

    /// The curve, and the place of the label.
    fn self_loop(&self, edge: &Edge) -> (String, Extent) {
        let Extent { along, across } = self.items[edge.from].centre;
        let side = across - self.node_size(&self.graph.nodes[edge.from]).across / 2.0;
        let [start, first, second, end] = [(-7.0, 1.0), (-18.0, -1.2 * LOOP), (18.0, -1.2 * LOOP), (7.0, 1.0)]
            .map(|it| self.point(along + it.0, side + it.1));
        (
            format!("M{start}C{first} {second} {end}"),
            Extent { along, across: side - LOOP - self.label_size(edge).across / 2.0 },
        )
    }
}
