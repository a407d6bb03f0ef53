//! Places the nodes and edges of a graph for the page, with `layout-rs`.
//!
//! The crate draws onto a canvas. Ours keeps only the curves and the labels of edges; the page draws the nodes.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::printable;
use crate::report::{Graph, GraphNode, Shape};

/// The layout takes cubic time, and a larger picture cannot be read.
const MOST_NODES: usize = 100;
const MOST_EDGES: usize = 250;
/// As in the page's style sheet.
const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 16.0;
const GAP: f64 = 36.0;
const LONGEST_TEXT: usize = 60;

#[derive(Default)]
struct Canvas {
    edges: Vec<Value>,
    labels: Vec<Value>,
    corner: (f64, f64),
}

/// The page's `Picture`, unless the graph is too large.
pub(super) fn picture(graph: &Graph) -> Option<Value> {
    if graph.nodes.is_empty() || graph.nodes.len() > MOST_NODES || graph.edges.len() > MOST_EDGES {
        return None;
    }
    let orientation = if graph.is_sideways { Orientation::LeftToRight } else { Orientation::TopToBottom };
    let mut visual = VisualGraph::new(orientation);
    let add = |node: &GraphNode| {
        let shape = if node.shape == Shape::Box { ShapeKind::new_box("") } else { ShapeKind::new_circle("") };
        let mut element = Element::create(shape, StyleAttr::simple(), orientation.flip(), size(node));
        element.pos = Position::new(Point::zero(), size(node), Point::zero(), Point::splat(GAP));
        visual.add_node(element)
    };
    let handles: Vec<_> = graph.nodes.iter().map(add).collect();
    for edge in &graph.edges {
        visual.add_edge(Arrow::simple(&shortened(&edge.label)), handles[edge.from], handles[edge.to]);
    }
    let mut canvas = Canvas::default();
    visual.do_it(false, false, false, &mut canvas);
    let nodes = graph.nodes.iter().zip(handles).map(|(node, handle)| {
        let (centre, size) = (visual.pos(handle).center(), size(node));
        canvas.reach(Point::new(centre.x + size.x / 2.0, centre.y + size.y / 2.0));
        let rows = Vec::from_iter(node.rows.iter().map(|row| json!([row.line.unwrap_or(0), 0, shortened(&row.joined())])));
        json!({
            "x": centre.x.round(), "y": centre.y.round(), "width": size.x, "height": size.y,
            "shape": format!("{:?}", node.shape), "label": shortened(&node.label), "line": node.line.unwrap_or(0), "rows": rows,
        })
    });
    let nodes: Vec<Value> = nodes.collect();
    let (width, height) = (canvas.corner.0.ceil() + 24.0, canvas.corner.1.ceil() + 24.0);
    Some(json!({ "width": width, "height": height, "nodes": nodes, "edges": canvas.edges, "labels": canvas.labels }))
}

fn shortened(text: &str) -> String {
    let text = printable(text);
    text.char_indices().nth(LONGEST_TEXT).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

fn size(node: &GraphNode) -> Point {
    let texts = node.rows.iter().map(|row| row.joined()).chain([node.label.clone()]);
    let width = (texts.map(|text| shortened(&text).width()).max().unwrap_or(0) as f64 * CHARACTER_WIDTH).ceil();
    let height = (node.rows.len() + 1) as f64 * LINE_HEIGHT;
    if node.shape == Shape::Box {
        Point::new(width + 20.0, height + 12.0)
    } else {
        Point::new((width + 24.0).max(38.0), height + 22.0)
    }
}

impl Canvas {
    fn reach(&mut self, point: Point) {
        self.corner = (self.corner.0.max(point.x), self.corner.1.max(point.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            self.reach(Point::new(at.x + text.width() as f64 * CHARACTER_WIDTH / 2.0, at.y));
            self.labels.push(json!({ "x": at.x.round(), "y": at.y.round(), "text": text }));
        }
    }

    /// The first pair is the start and its control point; each other is a control point and the point it leads to.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut curve = String::new();
        for (position, &(first, second)) in path.iter().enumerate() {
            let (before, between) = [("M", "C"), (" ", " "), ("S", " ")][position.min(2)];
            curve += &format!("{before}{:.0},{:.0}{between}{:.0},{:.0}", first.x, first.y, second.x, second.y);
            self.reach(second);
        }
        self.edges.push(json!({ "curve": curve, "isReversed": heads.0 }));
    }

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
