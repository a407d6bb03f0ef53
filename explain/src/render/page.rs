//! One HTML file that needs nothing else.
//!
//! The report goes in as JSON, in the form that `page/model.js` describes. The script builds elements from it only as
//! they come into view, and never treats its text as markup.

use serde_json::{Value, json};

use super::{Refusal, layout, printable, text};
use crate::report::{Body, Part, Report, Row, Table};

const TEMPLATE: &str = include_str!("../../page/page.html");
const STYLE: &str = include_str!("../../page/page.css");
const SCRIPT: &str = concat!(
    include_str!("../../page/model.js"),
    include_str!("../../page/rows.js"),
    include_str!("../../page/pictures.js"),
    include_str!("../../page/parts.js"),
    include_str!("../../page/walks.js"),
    include_str!("../../page/page.js"),
);
const MOST_MEGABYTES: usize = 48;

pub(super) fn render(report: &Report) -> Result<String, Refusal> {
    let stages = report.stages.iter().map(|stage| {
        json!({ "name": stage.name, "about": stage.about, "parts": Vec::from_iter(stage.parts.iter().map(part)) })
    });
    let source = report.source.as_ref().map(|source| Vec::from_iter(source.lines().map(printable)));
    let data =
        json!({ "title": printable(&report.title), "source": source, "stages": Vec::from_iter(stages) }).to_string();
    if data.len() >> 20 >= MOST_MEGABYTES {
        return Err(Refusal::TooLarge { megabytes: data.len() >> 20 });
    }
    // Only '<' could end the element that holds the data.
    let page = TEMPLATE.replacen("/*STYLE*/", STYLE, 1).replacen("/*SCRIPT*/", SCRIPT, 1);
    Ok(page.replacen("/*DATA*/", &data.replace('<', "\\u003c"), 1))
}

fn part(it: &Part) -> Value {
    let mut value = body(&it.body);
    value["title"] = printable(&it.title).into();
    value["function"] = it.function.clone().unwrap_or_default().into();
    value
}

fn body(it: &Body) -> Value {
    let listing = |rows: &[Row]| Vec::from_iter(rows.iter().map(|it| row(it, [it.joined()].into_iter())));
    match it {
        Body::Table(it) => table(it),
        Body::Walk(walk) => {
            json!({ "walk": { "trace": table(&walk.trace), "scene": body(&walk.picture), "active": walk.active } })
        }
        Body::Listing(rows) => json!({ "rows": listing(rows) }),
        Body::Tree(tree) => {
            let nodes = tree
                .nodes
                .iter()
                .map(|it| json!([it.line.unwrap_or(0), it.depth, printable(&it.label), printable(&it.detail)]));
            json!({ "tree": Vec::from_iter(nodes) })
        }
        Body::Graph(graph) => match layout::picture(graph) {
            Some(picture) => json!({ "picture": picture }),
            None => {
                let note =
                    "This graph is too large to draw here, so it is listed. '--format dot' gives it to Graphviz.";
                json!({ "note": note, "rows": listing(&text::graph_rows(graph)) })
            }
        },
        Body::Steps(steps) => json!({ "steps": Vec::from_iter(steps.iter().map(part)) }),
        Body::Note(text) => json!({ "note": printable(text) }),
    }
}

fn table(table: &Table) -> Value {
    let shown: Vec<usize> = table.shown_columns().collect();
    let columns =
        shown.iter().map(|&at| json!({ "title": printable(&table.columns[at]), "isNumeric": table.is_numeric(at) }));
    let cell = |it: &Row, column: usize| it.cells.get(column).map(ToString::to_string).unwrap_or_default();
    let rows = table.rows.iter().map(|it| row(it, shown.iter().map(|&column| cell(it, column))));
    json!({ "columns": Vec::from_iter(columns), "rows": Vec::from_iter(rows) })
}

fn row(it: &Row, cells: impl Iterator<Item = String>) -> Value {
    [json!(it.line.unwrap_or(0)), json!(it.mark as u8)]
        .into_iter()
        .chain(cells.map(|cell| printable(&cell).into()))
        .collect()
}
