//! Takes each kind of input through `pass1` and `pass2`, or as much of them as it has.

use std::path::Path;

use lathe_assembler::study::Study;
use lathe_explain::assembler::{self, Assembled, Binary};
use lathe_explain::front::Scanned;
use lathe_explain::report::Line;
use lathe_preprocessor::{Definitions, Preprocessor, TextOptions};
use lathe_source::{SourceMap, Span};

use super::{Assembly, Explainer, Object};
use crate::cc::settings::{Language, Source};
use crate::input;
use crate::session::{Outcome, Stop};

/// The first and last source lines of the chosen function.
type ChosenLines = Option<std::ops::RangeInclusive<u32>>;

#[derive(Clone, Copy)]
enum Author {
    Compiler,
    User,
}

impl Explainer<'_> {
    /// The compiler's text gives the same object as `-c` does.
    pub(super) fn assemble_compiled(&mut self, Assembly { text, lines }: Assembly) -> Outcome<Object> {
        let line_of = |sources: &SourceMap, span| *lines.get(sources.physical_line(span)? as usize - 1)?;
        Ok(self.assemble(Author::Compiler, text.into_bytes(), &line_of)?.0)
    }

    /// Gives nothing if the request ends before `pass1`.
    pub(super) fn assemble_file(&mut self, source: &Source) -> Outcome<Option<Object>> {
        let (request, name, text) = (self.request, self.report.title.clone(), input::read_text(&source.path)?);
        self.report.source = Some(String::from_utf8_lossy(&text).into_owned());
        if source.language == Language::Assembly {
            return self.assemble(Author::User, text, &SourceMap::physical_line).map(|(object, _)| Some(object));
        }
        let options = self.settings.preprocessor_for(source.language);
        let [mut scanner, mut writer] = [text.clone(), text].map(|text| Preprocessor::new(&options, &name, text));
        let mut scanned = Scanned::new(&mut scanner);
        let text = writer.write_text(TextOptions { line_markers: true, definitions: Definitions::Omit });
        let line_of = |sources: &SourceMap, span| sources.file_and_line(span).filter(|it| it.0 == name).map(|it| it.1);
        let outcome = self.conclude(&mut writer).and_then(|()| {
            if !request.reaches("pass1") && request.function.is_none() {
                return Ok(None);
            }
            let (object, lines) = self.assemble(Author::User, text, &line_of)?;
            scanned.lines = lines;
            Ok(Some(object))
        });
        if outcome.is_ok() || request.function.is_none() {
            self.add_stages(|name| (name == "preprocess").then(|| scanned.stage(name))?);
        }
        outcome
    }

    fn assemble(
        &mut self,
        author: Author,
        text: Vec<u8>,
        line_of: &dyn Fn(&SourceMap, Span) -> Line,
    ) -> Outcome<(Object, ChosenLines)> {
        let name = match author {
            Author::Compiler => format!("<assembly of {}>", self.report.title),
            Author::User => self.report.title.clone(),
        };
        let mut sources = SourceMap::new();
        let file = sources.add_file(name, text).map_err(|error| Stop::error(error.message))?;
        let study = Study::of_file(&mut sources, file, &self.settings.assembler_options()).map_err(|errors| {
            self.session.show(&errors, &sources);
            Stop::Reported
        })?;
        let line_of = |span| line_of(&sources, span);
        let assembled = Assembled::new(&study, &line_of, self.request.function.as_deref()).map_err(Stop::error)?;
        // A function of C may be there, and yet have no code.
        if let (Some(name), Author::User) = (assembled.missing_function(), author) {
            return Err(self.no_such_function(name));
        }
        self.add_stages(|name| assembled.stage(name));
        let (placed, lines) = (assembled.placed(), assembled.chosen_lines());
        Ok(((study.object, placed), lines))
    }

    /// `pass2` of an object or executable.
    pub(super) fn disassemble(&mut self, path: &Path) -> Outcome {
        self.report.title = input::name_of(path);
        if !self.request.wants("pass2") {
            return Ok(());
        }
        let bytes = input::read_binary(path)?;
        let blame = |problem| Stop::error(format!("{}: {problem}", self.report.title));
        let (binary, function) = (Binary::read(&bytes).map_err(blame)?, self.request.function.as_deref());
        if let Some(name) = function.filter(|name| !binary.has_function(name)) {
            return Err(self.no_such_function(name));
        }
        let runtime = [lathe_runtime::START_OBJECT, lathe_runtime::LIBRARY];
        let folded = if self.request.shows_runtime { &[] } else { &runtime[..] };
        let stage = assembler::disassemble(&binary, function, folded).map_err(blame)?;
        self.report.stages.push(stage);
        Ok(())
    }
}
