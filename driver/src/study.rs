//! What the commands for study share: the choice of a format, and the writing of a report.

use std::path::{Path, PathBuf};

use lathe_explain::render::{self, Format, Refusal};
use lathe_explain::report::Report;

use crate::arguments::{Argument, Arguments};
use crate::output::{self, Access};
use crate::session::{Outcome, Stop};

#[derive(Default)]
pub struct Destination {
    format: Option<Format>,
    path: Option<PathBuf>,
}

impl Destination {
    /// Returns whether `argument` is `--format` or `-o`.
    pub fn take_flag(&mut self, argument: &Argument, arguments: &mut Arguments) -> Outcome<bool> {
        if let Some(name) = arguments.long_value(argument, "format")? {
            let unknown = || Stop::error(format!("unknown format '{name}'; there are text, json, dot and html"));
            self.format = Some(Format::named(name.text()).ok_or_else(unknown)?);
        } else if let Some(path) = arguments.joined_value(argument, "-o")? {
            self.path = Some(path.into_path()).filter(|path| !crate::input::is_standard_stream(path));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    pub fn format(&self) -> Format {
        let by_extension = || Format::named(self.path.as_ref()?.extension()?.to_str()?);
        self.format.or_else(by_extension).unwrap_or(Format::Text)
    }

    pub fn is_file(&self) -> bool {
        self.path.is_some()
    }

    /// `narrowing` says how to ask for less.
    pub fn write(&self, report: &Report, inputs: &[PathBuf], narrowing: &str) -> Outcome {
        let text = render::render(report, self.format()).map_err(|refusal| match refusal {
            Refusal::NoGraph => Stop::error("there is no graph or tree here to write as dot; try --format text"),
            Refusal::TooLarge { megabytes } => {
                Stop::error(format!("the page would take {megabytes} MB, too much for a browser; {narrowing}"))
            }
        })?;
        let path = self.path.as_deref().unwrap_or(Path::new("-"));
        output::refuse_if_input(path, inputs.iter().map(PathBuf::as_path))?;
        output::write(path, text.as_bytes(), Access::DATA)
    }
}
