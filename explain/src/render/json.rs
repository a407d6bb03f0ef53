//! JSON: an object with a key for each stage. `docs/json.md` describes it.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use crate::report::{Body, Cell, Mark, Part, Report, Row, Shape, Table, Walk};

pub(super) fn render(report: &Report) -> Value {
    let stages = report.stages.iter().map(|stage| match &stage.parts[..] {
        [Part { title, body: Body::Table(table), .. }] if title.is_empty() => (stage.name, rows(table)),
        parts => (stage.name, parts.iter().map(part).collect()),
    });
    let stages: Value = stages.collect();
    if report.results.is_empty() {
        stages
    } else {
        report.results.clone().into_iter().chain([("stages".into(), stages)]).collect()
    }
}

fn part(it: &Part) -> Value {
    let (kind, content) = match &it.body {
        Body::Table(table) | Body::Walk(Walk { trace: table, .. }) => ("table", vec![("rows", rows(table))]),
        Body::Listing(rows) => ("listing", vec![("rows", listing(rows))]),
        Body::Tree(tree) => {
            let nodes = tree.nodes.iter().zip(tree.parents()).map(
                |(node, parent)| json!({ "label": node.label, "detail": node.detail, "parent": parent, "line": node.line }),
            );
            ("tree", vec![("nodes", nodes.collect())])
        }
        Body::Graph(graph) => {
            let nodes = graph.nodes.iter().map(|node| {
                let mut value = json!({ "label": node.label, "rows": listing(&node.rows), "line": node.line });
                if node.shape == Shape::DoubleRound {
                    value["accepting"] = true.into();
                }
                value
            });
            let edges = graph.edges.iter().map(|edge| json!({ "from": edge.from, "to": edge.to, "label": edge.label }));
            ("graph", vec![("nodes", nodes.collect()), ("edges", edges.collect())])
        }
        Body::Steps(steps) => ("steps", vec![("steps", steps.iter().map(part).collect())]),
        Body::Note(text) => ("note", vec![("text", json!(text))]),
    };
    [("title", json!(it.title)), ("function", json!(it.function)), ("kind", json!(kind))]
        .into_iter()
        .chain(content)
        .collect()
}

fn rows(table: &Table) -> Value {
    // A grammar's symbols are columns too, and can have any name.
    let mut taken = HashSet::from(["line", "mark"].map(String::from));
    let keys = Vec::from_iter(table.columns.iter().map(|column| {
        let mut key = column.replace(' ', "_");
        while !taken.insert(key.clone()) {
            key.push('_');
        }
        key
    }));
    table.rows.iter().map(|it| row(it, keys.iter().cloned())).collect()
}

fn listing(rows: &[Row]) -> Value {
    rows.iter().map(|it| row(it, ["text".to_string()].into_iter())).collect()
}

fn row(it: &Row, keys: impl Iterator<Item = String>) -> Value {
    let mut object: Map<String, Value> = keys.zip(it.cells.iter().map(cell)).collect();
    object.insert("line".into(), json!(it.line));
    if it.mark != Mark::None {
        object.insert("mark".into(), json!(format!("{:?}", it.mark).to_lowercase()));
    }
    object.into()
}

fn cell(it: &Cell) -> Value {
    match it {
        Cell::Empty => Value::Null,
        Cell::Number(number) => json!(number),
        Cell::Address(address) => json!(address),
        Cell::List(items) => json!(items),
        Cell::Text(_) | Cell::Bytes(_) => json!(it.to_string()),
    }
}
