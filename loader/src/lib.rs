//! The loader: does in this process what `execve` does in the kernel.
//!
//! An executable's bytes and its arguments go in, as a [`Request`]; a running program comes out.
//!
//! Start at [`load`], which reads the program headers, maps the segments and builds the first stack.
//! The [`Process`] that it returns can be inspected, and [`Process::start`] jumps into it, never to
//! come back. A dynamic executable is started through the interpreter that it names.
//! [`preview`] works out the same addresses and the same stack, but maps nothing.

#![expect(unsafe_code, reason = "the loader maps memory and jumps into it")]

mod host;
mod image;
mod memory;
pub mod preview;
mod stack;

use std::ffi::OsString;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use image::Image;
pub use memory::{Permissions, Region};
use stack::Stack;

/// Why a program cannot be loaded. The message names the file.
#[derive(Debug)]
pub struct LoadError(String);

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for LoadError {}

pub struct Request<'a> {
    /// The name of the executable, for messages and for the program itself.
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// With `argv[0]`.
    pub arguments: &'a [OsString],
    /// Where a position-independent executable should start, if not wherever there is room.
    pub base: Option<u64>,
}

/// A program that is in memory and ready to start.
pub struct Process {
    pub regions: Vec<Region>,
    pub entry: u64,
    pub stack_pointer: u64,
    name: Vec<u8>,
}

fn in_file(path: &Path, problem: String) -> LoadError {
    LoadError(format!("{}: {problem}", path.display()))
}

/// Maps the program into this process. The pages stay mapped, whether it is started or not.
pub fn load(request: &Request) -> Result<Process, LoadError> {
    let in_program = |problem| in_file(request.path, problem);

    let image = Image::parse(request.bytes).map_err(in_program)?;
    if let Some(interpreter) = image.interpreter.filter(|_| needs_origin(request)) {
        return load_by(interpreter, request);
    }
    let mut regions = Vec::new();
    let bias = memory::map_image(&image, request.base, request.path, &mut regions).map_err(in_program)?;
    let mut facts = stack::ProgramFacts::new(&image, bias);
    let mut entry = facts.entry;
    if let Some(path) = image.interpreter {
        let bytes = read_interpreter(path, request)?;
        let interpreter = Image::parse(&bytes).map_err(|problem| in_file(path, problem))?;
        facts.interpreter_base =
            memory::map_image(&interpreter, None, path, &mut regions).map_err(|problem| in_file(path, problem))?;
        entry = interpreter.entry.wrapping_add(facts.interpreter_base);
    }

    let stack = Stack::new(request, &facts, host::environment(), host::auxiliary_vector());
    let region = memory::map_stack(host::stack_limit(), image.stack_permissions).map_err(in_program)?;
    let stack_pointer = memory::fill_stack(&region, &stack).map_err(in_program)?;
    regions.push(region);
    let name = request.path.file_name().unwrap_or_default().as_bytes().to_vec();
    Ok(Process { regions, entry, stack_pointer, name })
}

fn read_interpreter(path: &Path, request: &Request) -> Result<Vec<u8>, LoadError> {
    let problem = |error| format!("cannot read its interpreter {}: {error}", path.display());
    std::fs::read(path).map_err(|error| in_file(request.path, problem(error)))
}

/// Whether the program is a file that looks for libraries beside itself.
fn needs_origin(request: &Request) -> bool {
    let names_origin = |elf: goblin::elf::Elf| elf.runpaths.iter().chain(&elf.rpaths).any(|it| it.contains("ORIGIN"));
    goblin::elf::Elf::parse(request.bytes).is_ok_and(names_origin)
        && std::fs::read(request.path).is_ok_and(|bytes| bytes == request.bytes)
}

/// An interpreter asks the kernel where the program is, and would hear of the loader. Run as a command, it is told.
fn load_by(interpreter: &Path, request: &Request) -> Result<Process, LoadError> {
    let bytes = read_interpreter(interpreter, request)?;
    if Image::parse(&bytes).is_ok_and(|image| image.interpreter.is_some()) {
        return Err(in_file(interpreter, "an interpreter cannot have an interpreter".into()));
    } else if request.base.is_some() {
        return Err(in_file(request.path, "cannot be moved, because it finds its libraries by $ORIGIN".into()));
    }
    let path = request.path.canonicalize().unwrap_or_else(|_| request.path.into());
    let mut arguments = vec![interpreter.into(), "--argv0".into()];
    arguments.extend(request.arguments.iter().take(1).cloned().chain([path.into()]));
    arguments.extend(request.arguments.iter().skip(1).cloned());
    load(&Request { path: request.path, bytes: &bytes, arguments: &arguments, base: None })
}

impl Process {
    /// Gives this thread to the program. Call it on the main thread, with no other at work and
    /// all output flushed.
    pub fn start(self) -> ! {
        host::reset_process(&self.name);
        // SAFETY: `load` mapped the code and built the stack. No Rust code runs after the jump.
        unsafe { host::enter(self.entry, self.stack_pointer) }
    }
}

/// The memory map, as `lathe-load --map` prints it.
impl fmt::Display for Process {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for Region { addresses, permissions, name } in &self.regions {
            writeln!(formatter, "{:012x}-{:012x} {permissions} {name}", addresses.start, addresses.end)?;
        }
        writeln!(formatter, "entry {:#x}\nstack pointer {:#x}", self.entry, self.stack_pointer)
    }
}
