//! `lathe-as`.

use std::path::{Path, PathBuf};

use lathe_assembler::study::Study;
use lathe_source::{Diagnostics, SourceMap};

use crate::arguments::{Argument, Arguments};
use crate::input;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop, print_message};

/// What `-a` asks for.
#[derive(Default)]
struct Listing {
    has_lines: bool,
    has_symbols: bool,
    /// Without one, standard output.
    path: Option<PathBuf>,
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let mut target = PathBuf::from("a.out");
    let (mut source, mut listing) = (None, Listing::default());
    while let Some(argument) = arguments.next()? {
        if let Some(path) = arguments.joined_value(&argument, "-o")? {
            target = path.into_path();
        } else if argument.is("-v") {
            print_message(&session.command.version());
        } else if let Some(letters) = argument.after("-a") {
            listing.take_letters(&letters)?;
        } else if argument.is_flag() {
            if !session.take_common_flag(&argument)? {
                check_flag(&argument, &mut arguments)?;
            }
        } else if source.replace(argument.into_path()).is_some() {
            return Err(Stop::error("more than one input file; assemble them one at a time"));
        }
    }
    let source = source.as_deref().unwrap_or(Path::new("-"));
    output::refuse_if_input(&target, [source])?;
    if let Some(path) = &listing.path {
        output::refuse_if_input(path, [source])?;
        if *path == target {
            return Err(Stop::error(format!("{} cannot be both the listing and the object", path.display())));
        }
    }
    let text = session.timed("read", || input::read_text(source))?;
    let mut sources = SourceMap::new();
    match session.timed("assemble", || listing.assemble(&mut sources, &input::name_of(source), text)) {
        Ok((object, listed)) => session.timed("write", || {
            listing.path.map_or_else(|| output::print(&listed), |path| output::write(&path, &listed, Access::DATA))?;
            output::write(&target, &object, Access::DATA)
        }),
        Err(diagnostics) => {
            print_message(&session.render(&diagnostics, &sources));
            Err(Stop::Reported)
        }
    }
}

impl Listing {
    /// Reads what follows `-a`: letters, and perhaps `=FILE`.
    fn take_letters(&mut self, rest: &Argument) -> Outcome {
        let letters = rest.text().split('=').next().unwrap_or_default();
        // There are no pages for `n` to leave out, and no lines of C for `h` to add.
        if let Some(letter) = letters.chars().find(|&letter| !"lshn".contains(letter)) {
            return Err(match letter {
                'c' | 'd' | 'g' | 'm' => Stop::unsupported(format!("-a{letter}"), "try 'lathe explain --stage pass1'"),
                _ => Stop::unknown_flag(format!("-a{rest}")),
            });
        }
        let is_everything = letters.is_empty();
        self.has_lines |= is_everything || letters.contains('l');
        self.has_symbols |= is_everything || letters.contains('s');
        match rest.after(&format!("{letters}=")) {
            Some(path) if path.is("") => return Err(Stop::error(format!("-a{rest} needs the name of a file"))),
            Some(path) => self.path = Some(path.into_path()),
            None => {}
        }
        Ok(())
    }

    /// Gives the object and the listing, which is empty if none is wanted.
    fn assemble(&self, sources: &mut SourceMap, name: &str, text: Vec<u8>) -> Result<(Vec<u8>, Vec<u8>), Diagnostics> {
        if !self.has_lines && !self.has_symbols {
            return Ok((lathe_assembler::assemble_text(sources, name, text)?, Vec::new()));
        }
        let study = Study::of_text(sources, name, text.clone())?;
        let mut listed = if self.has_lines { study.list_lines(sources, &text) } else { Vec::new() };
        if self.has_symbols {
            listed.extend(study.list_symbols(sources).bytes());
        }
        Ok((study.object, listed))
    }
}

/// Accepts the flags of GNU `as` that ask for what is done anyway, or that concern only warnings.
pub fn check_flag(argument: &Argument, arguments: &mut Arguments) -> Outcome {
    let is_harmless = matches!(
        argument.text(),
        "--64"
            | "--noexecstack"
            | "-W"
            | "--warn"
            | "--no-warn"
            | "--fatal-warnings"
            | "-Qy"
            | "--nocompress-debug-sections"
    );
    let is_tuning = ["-mtune=", "-march="].iter().any(|prefix| argument.text().starts_with(prefix));
    // gcc passes on its -I, which only `.include` would read.
    if is_harmless || is_tuning || arguments.joined_value(argument, "-I")?.is_some() {
        Ok(())
    } else {
        Err(Stop::unknown_flag(argument))
    }
}
