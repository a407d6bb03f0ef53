//! Takes one source through the stages that its language and the goal call for.

use lathe_pipeline::Output;
use lathe_preprocessor::{Definitions, Dependency, Preprocessor, TextOptions};
use lathe_source::{Diagnostics, Message, SourceMap, Warnings, has_errors};

use super::settings::{Goal, Language, Settings, Source};
use crate::input;
use crate::session::{Outcome, Session, Stop};

pub struct Translation {
    pub messages: Vec<Message>,
    pub headers: Vec<Dependency>,
    pub result: Outcome<Vec<u8>>,
}

struct Translator<'a> {
    session: &'a Session,
    settings: &'a Settings,
    name: String,
    threads: usize,
    messages: Vec<Message>,
    headers: Vec<Dependency>,
}

pub fn translate(session: &Session, settings: &Settings, source: &Source, threads: usize) -> Translation {
    let name = input::name_of(&source.path);
    let mut translator = Translator { session, settings, name, threads, messages: Vec::new(), headers: Vec::new() };
    let result = translator.run(source);
    Translation { messages: translator.messages, headers: translator.headers, result }
}

impl Translator<'_> {
    fn run(&mut self, source: &Source) -> Outcome<Vec<u8>> {
        use lathe_preprocessor::Language as Syntax;
        let text = self.session.timed("read", || source.read())?;
        let goal = self.settings.goal;
        if source.language == Language::Assembly {
            return if goal >= Goal::Object { self.assemble(text) } else { Ok(text) };
        }
        if source.language == Language::Llvm {
            return if goal > Goal::Preprocessed { self.compile_llvm(text) } else { Ok(text) };
        }
        let options = self.settings.preprocessor_for(source.language);
        let syntax = options.language;
        let mut preprocessor = Preprocessor::new(&options, &self.name, text);
        let mut preprocess = |options| Some(self.session.timed("preprocess", || preprocessor.write_text(options)));
        let result = match syntax {
            _ if goal <= Goal::Preprocessed => preprocess(self.settings.text),
            Syntax::Assembly => preprocess(TextOptions { line_markers: true, definitions: Definitions::Omit }),
            Syntax::C | Syntax::PreprocessedC => self.compile(&mut preprocessor),
        };
        self.headers = preprocessor.dependencies().to_vec();
        let diagnostics = std::mem::take(&mut preprocessor.diagnostics);
        let bytes = self.conclude(result, diagnostics, &preprocessor.sources, &preprocessor.warnings)?;
        if (syntax == Syntax::Assembly || self.settings.assembler.changes_compiled_code()) && goal >= Goal::Object {
            self.assemble(bytes)
        } else {
            Ok(bytes)
        }
    }

    fn compiler_options(&self) -> lathe_pipeline::Options {
        let output = match self.settings.goal {
            Goal::Ir => Output::Ir,
            Goal::Assembly => Output::Assembly,
            _ if self.settings.assembler.changes_compiled_code() => Output::Assembly,
            _ => Output::Object,
        };
        lathe_pipeline::Options { output, threads: self.threads, ..self.settings.compiler }
    }

    fn compile_llvm(&mut self, text: Vec<u8>) -> Outcome<Vec<u8>> {
        let (mut sources, mut times) = (SourceMap::new(), Vec::new());
        let file = sources.add_file(&self.name, text).map_err(|error| vec![error]);
        let result =
            file.and_then(|it| lathe_pipeline::compile_llvm(sources.file(it), &self.compiler_options(), &mut times));
        times.into_iter().for_each(|(stage, time)| self.session.add_time(stage, time));
        result.or_else(|errors| self.conclude(None, errors, &sources, &self.settings.preprocessor.warnings))
    }

    fn compile(&self, preprocessor: &mut Preprocessor) -> Option<Vec<u8>> {
        let options = self.compiler_options();
        if !self.session.is_timing() {
            return lathe_pipeline::compile(preprocessor, &options).ok();
        }
        let mut times = Vec::new();
        let result = lathe_pipeline::compile_timed(preprocessor, &options, &mut times);
        times.into_iter().for_each(|(stage, time)| self.session.add_time(stage, time));
        result.ok()
    }

    fn assemble(&mut self, text: Vec<u8>) -> Outcome<Vec<u8>> {
        let mut sources = SourceMap::new();
        let file = sources.add_file(&self.name, text).map_err(|error| Stop::error(error.message))?;
        let options = self.settings.assembler_options();
        let assembled =
            self.session.timed("assemble", || lathe_assembler::assemble_files(&mut sources, &[file], &options));
        let (object, diagnostics) = match assembled {
            Ok(assembled) => (Some(assembled.object), self.settings.assembler.judge(assembled.warnings)),
            Err(errors) => (None, errors),
        };
        self.conclude(object, diagnostics, &sources, &self.settings.preprocessor.warnings)
    }

    /// Keeps a stage's messages, and gives its result unless one of them is an error.
    fn conclude(
        &mut self,
        result: Option<Vec<u8>>,
        mut diagnostics: Diagnostics,
        sources: &SourceMap,
        warnings: &Warnings,
    ) -> Outcome<Vec<u8>> {
        warnings.apply(&mut diagnostics, sources);
        self.messages.extend(self.session.resolve(&diagnostics, sources));
        result.filter(|_| !has_errors(&diagnostics)).ok_or(Stop::Reported)
    }
}
