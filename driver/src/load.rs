//! `lathe-load`, and the last step of `lathe run`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use lathe_loader::Request;

use crate::arguments::Arguments;
use crate::input::{self, Binary};
use crate::ld::Link;
use crate::session::{Outcome, Session, Stop, print_message};

/// A program to start, and how.
#[derive(Default)]
pub struct Launch {
    pub path: PathBuf,
    /// Without `argv[0]`.
    pub arguments: Vec<OsString>,
    pub base: Option<u64>,
    pub print_map: bool,
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let mut launch = Launch::default();
    launch.path = loop {
        let argument = arguments.next()?.ok_or_else(|| Stop::error("no program to load"))?;
        if let Some(address) = arguments.long_value(&argument, "base")? {
            launch.base = Some(parse_address(&address.to_string())?);
        } else if argument.is("--map") {
            launch.print_map = true;
        } else if argument.is("--") {
            break arguments.required("--")?.into_path();
        } else if !argument.is_flag() {
            break argument.into_path();
        } else if !session.take_common_flag(&argument)? {
            return Err(Stop::unknown_flag(argument));
        }
    };
    launch.arguments = arguments.take_rest();

    let mut program = input::read_binary(&launch.path)?;
    if lathe_linker::read::Object::is_relocatable(&program) {
        let mut link = Link::with_runtime();
        link.add_object(input::name_of(&launch.path), program.to_vec());
        // More objects and archives may follow. `--` ends them, for a program that takes such files itself.
        let is_input = |word: &&OsString| Path::new(word).extension().is_some_and(|it| it == "o" || it == "a");
        let count = launch.arguments.iter().take_while(is_input).count();
        launch.arguments.drain(..count).for_each(|path| link.add_file(path.into()));
        if launch.arguments.first().is_some_and(|word| word == "--") {
            launch.arguments.remove(0);
        }
        launch
            .base
            .iter()
            .try_for_each(|base| link.take_flags(&[format!("-Ttext-segment={base:#x}").as_str().into()]))?;
        program = Binary::Owned(link.executable(session, &[])?);
    }
    launch.start(session, program)
}

impl Launch {
    /// Returns only if the program cannot be loaded.
    pub fn start(mut self, session: &Session, program: Binary) -> Outcome {
        self.arguments.insert(0, self.path.clone().into());
        let request = Request { path: &self.path, bytes: &program, arguments: &self.arguments, base: self.base };
        let process = session.timed("load", || lathe_loader::load(&request)).map_err(Stop::error)?;
        drop(program);
        if self.print_map {
            print_message(&process.to_string());
        }
        session.end_work();
        process.start()
    }
}

fn parse_address(text: &str) -> Outcome<u64> {
    let parsed = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    parsed.map_err(|_| Stop::error(format!("--base needs an address such as 0x10000000, not '{text}'")))
}
