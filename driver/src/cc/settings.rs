//! What a gcc-style command line asks for.

use std::path::{Path, PathBuf};

use lathe_preprocessor::{Definitions, TextOptions};

use super::dependencies::Dependencies;
use crate::arguments::Argument;
use crate::ld::Link;
use crate::session::{Outcome, Stop};
use crate::{assemble, input};

/// How far to go. When several flags disagree, the earliest stop wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// `-M`: only the rule for make.
    Dependencies,
    Preprocessed,
    /// `-fsyntax-only`.
    Nothing,
    Ir,
    Assembly,
    Object,
    Executable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    Header,
    PreprocessedC,
    Assembly,
    AssemblyWithMacros,
    /// LLVM's textual IR.
    Llvm,
}

impl Language {
    /// Reads the value of `-x`. `None` goes back to judging by the file's name.
    pub fn named(name: &Argument) -> Outcome<Option<Language>> {
        Ok(Some(match name.text() {
            "none" => return Ok(None),
            "c" => Language::C,
            "c-header" => Language::Header,
            "cpp-output" => Language::PreprocessedC,
            "ir" => Language::Llvm,
            "assembler" => Language::Assembly,
            "assembler-with-cpp" => Language::AssemblyWithMacros,
            _ => return Err(Stop::unsupported(format!("-x {name}"), "Lathe compiles C and assembly")),
        }))
    }

    /// `None` for a file that goes to the linker.
    pub fn of_file(path: &Path) -> Outcome<Option<Language>> {
        Ok(Some(match path.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
            "c" => Language::C,
            "h" => Language::Header,
            "i" => Language::PreprocessedC,
            "ll" => Language::Llvm,
            "s" => Language::Assembly,
            "S" | "sx" => Language::AssemblyWithMacros,
            "cc" | "cpp" | "cxx" | "c++" | "C" | "hpp" | "ii" | "m" | "mm" => {
                return Err(Stop::error(format!(
                    "{}: this is not C or assembly, to judge by its name",
                    path.display()
                )));
            }
            _ => return Ok(None),
        }))
    }

    pub fn has_directives(self) -> bool {
        matches!(self, Language::C | Language::Header | Language::AssemblyWithMacros)
    }
}

/// What the program runs on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Linux,
    /// No operating system. A loader reads the executable.
    Metal,
    /// No operating system, and no loader but the BIOS.
    Disk,
}

pub struct Source {
    pub path: PathBuf,
    pub language: Language,
    /// If it is in memory, and `path` is only its name.
    pub text: Option<Vec<u8>>,
}

impl Source {
    pub fn read(&self) -> Outcome<Vec<u8>> {
        self.text.clone().map_or_else(|| input::read_text(&self.path), |text| Ok(lathe_source::decode(text)))
    }

    /// The source's name in the current folder, with another extension.
    pub fn sibling(&self, extension: &str) -> PathBuf {
        Path::new(self.path.file_name().unwrap_or_default()).with_extension(extension)
    }
}

/// Something for the linker. Their order matters.
pub enum Operand {
    /// The object of the next source.
    Source,
    File(PathBuf),
    /// One that is in memory.
    Object {
        name: String,
        bytes: Vec<u8>,
    },
    LinkerFlags(Vec<Argument>),
}

pub struct Settings {
    pub goal: Goal,
    pub platform: Platform,
    pub output: Option<PathBuf>,
    pub sources: Vec<Source>,
    pub operands: Vec<Operand>,
    /// Whether a file with an unknown extension is C, rather than for the linker.
    pub takes_any_file: bool,
    pub preprocessor: lathe_preprocessor::Options,
    pub text: TextOptions,
    pub dependencies: Dependencies,
    pub compiler: lathe_pipeline::Options,
    pub assembler: assemble::Flags,
    pub start_up_code: bool,
    pub c_library: bool,
    /// Whether the start-up code and the C library are the machine's, and so among the operands.
    pub uses_system_library: bool,
    /// Whether to link what stands for libgcc, and for its unwinder.
    pub helpers: bool,
    pub unwinder: bool,
    /// What `-fmath-errno` or its opposite says.
    pub math_errno: Option<bool>,
    /// Whether a file that starts with `#!` is C and ends the flags, as it does for `lathe run`.
    pub takes_script: bool,
    pub script: Option<PathBuf>,
    pub interprets: bool,
    pub traces_calls: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            goal: Goal::Executable,
            platform: Platform::Linux,
            output: None,
            sources: Vec::new(),
            operands: Vec::new(),
            takes_any_file: false,
            preprocessor: lathe_preprocessor::Options {
                built_in_headers: lathe_runtime::HEADERS,
                features: lathe_front::FEATURES,
                ..Default::default()
            },
            text: TextOptions { line_markers: true, definitions: Definitions::Omit },
            dependencies: Dependencies::default(),
            compiler: lathe_pipeline::Options::default(),
            assembler: assemble::Flags::default(),
            start_up_code: true,
            c_library: true,
            uses_system_library: false,
            helpers: false,
            unwinder: false,
            math_errno: None,
            takes_script: false,
            script: None,
            interprets: false,
            traces_calls: false,
        }
    }
}

impl Settings {
    /// With no `language`, it is for the linker.
    pub fn add_file(&mut self, language: Option<Language>, path: PathBuf) {
        match language {
            Some(language) => self.add_source(Source { path, language, text: None }),
            None => self.operands.push(Operand::File(path)),
        }
    }

    pub fn add_source(&mut self, source: Source) {
        self.sources.push(source);
        self.operands.push(Operand::Source);
    }

    /// The file that gets what `source` is translated to, if one does.
    pub fn output_for(&self, source: &Source) -> Option<PathBuf> {
        let is_assembly = matches!(source.language, Language::Assembly | Language::AssemblyWithMacros);
        let usual = match self.goal {
            Goal::Dependencies | Goal::Nothing | Goal::Executable => return None,
            Goal::Assembly | Goal::Ir if is_assembly => return None,
            Goal::Preprocessed => PathBuf::from("-"),
            Goal::Ir => source.sibling("ir"),
            Goal::Assembly => source.sibling("s"),
            Goal::Object => source.sibling("o"),
        };
        Some(self.output.clone().unwrap_or(usual))
    }

    pub fn preprocessor_for(&self, language: Language) -> lathe_preprocessor::Options {
        let language = match language {
            Language::Assembly | Language::AssemblyWithMacros => lathe_preprocessor::Language::Assembly,
            Language::PreprocessedC => lathe_preprocessor::Language::PreprocessedC,
            Language::C | Language::Header | Language::Llvm => lathe_preprocessor::Language::C,
        };
        lathe_preprocessor::Options { language, ..self.preprocessor.clone() }
    }

    /// What `-Wa,` says, with what the compiler's own flags mean for assembly.
    pub fn assembler_options(&self) -> lathe_assembler::Options {
        let mut options = self.assembler.options.clone();
        options.include_folders.splice(..0, self.preprocessor.include_directories.iter().cloned());
        options.debug_prefixes.0.splice(..0, self.preprocessor.debug_prefixes.0.iter().cloned());
        if self.compiler.front.debug {
            options.debug_version.get_or_insert(5);
            options.working_folder.clone_from(&self.preprocessor.working_folder);
        }
        options
    }

    pub fn linker_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.operands.iter().filter_map(|operand| if let Operand::File(path) = operand { Some(path) } else { None })
    }

    /// The link that these settings ask for, with no operands yet.
    pub fn link(&self) -> Link {
        let mut link = if self.uses_system_library {
            Link::with_system_library()
        } else {
            Link::with_parts_of_runtime(self.start_up_code, self.c_library)
        };
        link.add_support(
            self.helpers && (self.uses_system_library || !self.c_library),
            self.unwinder && self.uses_system_library,
        );
        link.is_for_metal = self.platform != Platform::Linux;
        link.joins_units = self.compiler.carries_ir;
        link.makes_disk = self.platform == Platform::Disk;
        link.output = self.output.clone();
        link
    }

    /// A link of nothing but what the linker's flags name.
    pub fn libraries(&self) -> Outcome<Link> {
        let mut link = self.link();
        for operand in &self.operands {
            if let Operand::LinkerFlags(flags) = operand {
                link.take_flags(flags)?;
            }
        }
        Ok(link)
    }
}
