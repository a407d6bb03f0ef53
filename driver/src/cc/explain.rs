//! `lathe explain`: runs the stages as far as the last that is asked for, and reports on each.
//!
//! After an error, the stages before it are still printed, but no file is written.

mod assemble;

use std::path::PathBuf;

use lathe_explain::front::{Parsed, Scanned};
use lathe_explain::render::Format;
use lathe_explain::report::{Line, Placed, Report, Stage, line_of};
use lathe_explain::{STAGES, code};
use lathe_front::outline::Outline;
use lathe_ir::{Definition, Module};
use lathe_pipeline::Level;
use lathe_preprocessor::Preprocessor;

use super::settings::{Goal, Language, Operand, Settings, Source};
use super::{explain_link, flags};
use crate::arguments::Arguments;
use crate::session::{Outcome, Session, Stop};
use crate::study::Destination;
use crate::{input, threads};

const NARROWING: &str = "choose one function with --function NAME, or fewer stages with --stage";
/// With more IR instructions than this, a page of all stages would be refused after long work.
const MOST_INSTRUCTIONS_ON_A_PAGE: usize = 150_000;

#[derive(Default)]
struct Request {
    /// Empty for all that the input has.
    stages: Vec<&'static str>,
    function: Option<String>,
    shows_runtime: bool,
    destination: Destination,
}

struct Explainer<'a> {
    session: &'a Session,
    settings: &'a Settings,
    request: &'a Request,
    report: Report,
    /// The files that the output must not replace.
    read: Vec<PathBuf>,
}

/// The compiler's output, and the source line of each of its lines.
struct Assembly {
    text: String,
    lines: Vec<Line>,
}

/// An object file, and the source lines of its bytes.
type Object = (Vec<u8>, Vec<Placed>);

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let (request, mut rest) = Request::parse(arguments)?;
    let settings = flags::parse(session, &mut rest, Settings::default())?;
    if settings.goal != Goal::Executable {
        return Err(Stop::error("'lathe explain' takes no -c, -S or -E; choose a stage with --stage"));
    }
    let (session, settings, request) = (&*session, &settings, &request);
    let explain = |_| {
        let read = settings.sources.iter().map(|source| &source.path).chain(settings.linker_files()).cloned().collect();
        let report = Report::default();
        Explainer { session, settings, request, report, read }.run()
    };
    threads::map(1, 1, explain)?.remove(0)
}

impl Request {
    /// Also gives the arguments that are the compiler's.
    fn parse(mut arguments: Arguments) -> Outcome<(Request, Arguments)> {
        let (mut request, mut others) = (Request::default(), Vec::new());
        while let Some(argument) = arguments.next()? {
            if argument.is("--help") {
                return Err(Stop::Answer(crate::help::of("lathe explain")));
            } else if argument.is("--runtime") {
                request.shows_runtime = true;
            } else if let Some(name) = arguments.long_value(&argument, "function")? {
                request.function = Some(name.into_string()?);
            } else if let Some(names) = arguments.long_value(&argument, "stage")? {
                for name in names.split_commas() {
                    let unknown = || Stop::error(format!("unknown stage '{name}'; there are: {}", STAGES.join(" ")));
                    request.stages.push(STAGES.iter().find(|stage| name.is(stage)).ok_or_else(unknown)?);
                }
            } else if !request.destination.take_flag(&argument, &mut arguments)? {
                others.push(argument);
            }
        }
        arguments.insert(others);
        Ok((request, arguments))
    }

    fn wants(&self, stage: &str) -> bool {
        self.stages.is_empty() || self.stages.contains(&stage)
    }

    /// Whether this stage or a later one is wanted.
    fn reaches(&self, stage: &str) -> bool {
        STAGES.iter().skip_while(|&&name| name != stage).any(|name| self.wants(name))
    }
}

impl Explainer<'_> {
    fn run(mut self) -> Outcome {
        let outcome = self.explain();
        self.report.stages.sort_by_key(|stage| STAGES.iter().position(|&name| name == stage.name));
        if outcome.is_ok() {
            let is_missing = |name: &&&str| !self.report.stages.iter().any(|stage| stage.name == **name);
            if let Some(missing) = self.request.stages.iter().find(is_missing) {
                return Err(Stop::error(format!("{} does not go through the stage '{missing}'", self.report.title)));
            }
        } else if self.request.destination.is_file() || self.report.stages.is_empty() {
            return outcome;
        }
        self.request.destination.write(&self.report, &self.read, NARROWING).and(outcome)
    }

    fn explain(&mut self) -> Outcome {
        let Explainer { session, settings, request, .. } = *self;
        let object = match settings.operands.iter().find(|operand| !matches!(operand, Operand::LinkerFlags(_))) {
            Some(Operand::File(path)) => self.disassemble(path).map(|()| None)?,
            Some(_) => self.translate(&settings.sources[0])?,
            None => return Err(Stop::error("no input files")),
        };
        if request.reaches("link") {
            let (function, is_required) = (request.function.as_deref(), !request.stages.is_empty());
            let stages = explain_link::stages(
                session,
                settings,
                object,
                function,
                request.shows_runtime,
                is_required,
                &mut self.read,
            )?;
            self.report.stages.extend(stages.into_iter().filter(|stage| request.wants(stage.name)));
        }
        Ok(())
    }

    /// The stages from `preprocess` to `pass2`. Gives nothing if the request ends before `pass1`.
    fn translate(&mut self, source: &Source) -> Outcome<Option<Object>> {
        self.report.title = input::name_of(&source.path);
        match source.language {
            Language::Assembly | Language::AssemblyWithMacros => self.assemble_file(source),
            Language::Llvm => {
                Err(Stop::unsupported(source.path.display(), "only C, assembly and ELF files are explained"))
            }
            Language::C | Language::PreprocessedC | Language::Header => {
                let assembly = self.compile(source)?.filter(|_| self.request.reaches("pass1"));
                assembly.map(|assembly| self.assemble_compiled(assembly)).transpose()
            }
        }
    }

    fn add_stages(&mut self, describe: impl Fn(&str) -> Option<Stage>) {
        self.report
            .stages
            .extend(STAGES.iter().filter(|name| self.request.wants(name)).filter_map(|name| describe(name)));
    }

    /// The stages from `preprocess` to `assembly`. Gives nothing if the request ends before `tac`.
    fn compile(&mut self, source: &Source) -> Outcome<Option<Assembly>> {
        let (request, text) = (self.request, input::read_text(&source.path)?);
        self.report.source = Some(String::from_utf8_lossy(&text).into_owned());
        let (options, name) = (self.settings.preprocessor_for(source.language), input::name_of(&source.path));
        // The parser does not keep its tokens, so the text is read twice.
        let [mut scanner, mut parser] = [text.clone(), text].map(|text| Preprocessor::new(&options, &name, text));
        let mut scanned = Scanned::new(&mut scanner);
        let function = request.function.as_deref();
        if !request.reaches("tree") && function.is_none() {
            self.add_stages(|name| scanned.stage(name));
            return self.conclude(&mut scanner).map(|()| None);
        }

        let compiler = &self.settings.compiler;
        let front = lathe_front::Options { optimize: compiler.level != Level::O0, ..compiler.front };
        let (mut outline, mut definitions) = (Outline::default(), Vec::new());
        let symbols = lathe_front::study(&mut parser, &front, &mut |it| definitions.push(it), &mut outline);
        let parsed = Parsed { outline: &outline, sources: &parser.sources, function };
        if let Some(name) = function.filter(|_| symbols.is_some() && parsed.functions().next().is_none()) {
            return Err(self.no_such_function(name));
        }
        self.refuse_if_too_large(&definitions)?;
        scanned.lines = parsed.chosen_lines();
        self.add_stages(|name| scanned.stage(name).or_else(|| symbols.as_ref().and_then(|_| parsed.stage(name))));
        self.conclude(&mut parser)?;
        let Some(symbols) = symbols.filter(|_| request.reaches("tac")) else { return Ok(None) };

        let wants_history =
            |it: &lathe_ir::Function| request.wants("passes") && function.is_none_or(|name| *name == *it.name);
        let study =
            lathe_pipeline::study(Module { symbols, definitions }, compiler, &wants_history).map_err(|error| {
                self.session.show(&[error], &parser.sources);
                Stop::Reported
            })?;
        let subject = code::Subject { study: &study, sources: &parser.sources, function };
        self.add_stages(|name| code::stage(name, &subject));
        let lines = study.assembly_spans.iter().map(|&span| line_of(&parser.sources, span)).collect();
        Ok(Some(Assembly { text: study.assembly, lines }))
    }

    fn no_such_function(&self, name: &str) -> Stop {
        Stop::error(format!("{} defines no function named '{name}'", self.report.title))
    }

    fn refuse_if_too_large(&self, definitions: &[Definition]) -> Outcome {
        let size = |it: &Definition| if let Definition::Function(function) = it { function.nodes.len() } else { 0 };
        let Request { stages, function, destination, .. } = self.request;
        let is_everything = stages.is_empty() && function.is_none() && destination.format() == Format::Html;
        if is_everything && definitions.iter().map(size).sum::<usize>() > MOST_INSTRUCTIONS_ON_A_PAGE {
            return Err(Stop::error(format!("{} is too large for one page; {NARROWING}", self.report.title)));
        }
        Ok(())
    }

    fn conclude(&mut self, unit: &mut Preprocessor) -> Outcome {
        self.read.extend(unit.dependencies().iter().map(|header| header.path.clone()));
        self.session.conclude(unit)
    }
}
