//! `-fdiagnostics-format=json`, in the form that gcc 9 to 14 write and editors read.

use lathe_source::{Message, Place, Severity};
use serde_json::{Value, json};

/// One array, on one line.
pub fn of_messages(messages: &[Message]) -> String {
    format!("{}\n", Value::from_iter(messages.iter().map(of_message)))
}

fn of_message(message: &Message) -> Value {
    let kind = match message.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let help = message.help.iter().map(|help| json!({ "kind": "note", "message": help, "locations": [] }));
    let mut object = json!({
        "kind": kind,
        "message": message.text,
        "column-origin": 1,
        "locations": Value::from_iter(message.place.iter().map(of_place)),
        "children": Value::from_iter(message.notes.iter().map(of_message).chain(help)),
    });
    if let Some(name) = message.warning_name {
        object["option"] = format!("-W{}{name}", if kind == "error" { "error=" } else { "" }).into();
    }
    object
}

fn of_place(place: &Place) -> Value {
    let at = |column| json!({ "file": place.file, "line": place.line, "column": column, "byte-column": column });
    json!({ "caret": at(place.column), "finish": at(place.last_column) })
}
