//! `lathe manual FOLDER`: writes a manual page for each command.

use roff::{Inline, Roff, bold, italic, roman};

use super::{Paragraph, TEXTS, paragraphs};
use crate::arguments::Arguments;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop};

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let folder = arguments.only_operand(session, "a folder for the pages")?.into_path();
    std::fs::create_dir_all(&folder).map_err(|error| Stop::io("create", folder.display(), &error))?;
    TEXTS.iter().try_for_each(|&(command, text)| {
        let name = command.replace(' ', "-");
        output::write(&folder.join(format!("{name}.1")), page(&name, text).as_bytes(), Access::DATA)
    })
}

fn page(name: &str, text: &'static str) -> String {
    let prose = paragraphs(text).find_map(|it| if let Paragraph::Prose(prose) = it { Some(prose) } else { None });
    let prose = prose.unwrap_or_default().replace('\n', " ") + " ";
    let summary = prose.split(". ").next().and_then(|sentence| sentence.split(':').next()).unwrap_or_default();
    let mut page = Roff::new();
    page.control("TH", [&*name.to_uppercase(), "1", "\"\"", concat!("Lathe ", env!("CARGO_PKG_VERSION"))]);
    page.control("SH", ["NAME"]).text([roman(format!("{name} - {summary}"))]).control("SH", ["SYNOPSIS"]);
    for paragraph in paragraphs(text) {
        if let Paragraph::Usage(lines) = paragraph {
            lines.into_iter().for_each(|line| _ = page.text(styled(line)).control("br", []));
        }
    }
    page.control("SH", ["DESCRIPTION"]);
    for paragraph in paragraphs(text) {
        match paragraph {
            Paragraph::Usage(_) => {}
            Paragraph::Prose(prose) => _ = page.control("PP", []).text([roman(prose.replace('\n', " "))]),
            Paragraph::List { heading, rows } => {
                page.control("SS", [heading]);
                for row in rows {
                    match row.meaning.is_empty() {
                        true => page.control("PP", []).text(styled(row.term)),
                        false => page.control("TP", []).text(styled(row.term)).text([roman(row.meaning)]),
                    };
                }
            }
        }
    }
    let others = TEXTS.iter().map(|it| it.0.replace(' ', "-")).filter(|other| other != name);
    let others = Vec::from_iter(others.map(|other| format!("{other}(1)")));
    page.control("SH", ["SEE ALSO"]).text([roman(others.join(", "))]).render()
}

/// What is typed as it stands is bold, and what stands for something else is italic.
fn styled(line: &str) -> Vec<Inline> {
    let is_placeholder = |word: &str| !word.starts_with('-') && !word.contains(char::is_lowercase);
    line.split_inclusive(' ').map(|word| if is_placeholder(word) { italic(word) } else { bold(word) }).collect()
}
