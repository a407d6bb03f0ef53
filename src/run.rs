//! Runs an executable from memory, as a child process with limits.
//!
//! The executable and its input are files in memory, which have no name to leave behind. One loop waits for output, for
//! the end and for the time limit, so no thread or signal handler is needed.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{MemfdFlags, OFlags, fcntl_setfl, memfd_create};
use rustix::process::{self, Pid, PidfdFlags, Resource, Rlimit, Signal};

/// How to run an [`Executable`](crate::Executable).
///
/// The program gets an empty environment and a new, empty working folder, which is removed afterwards. When it ends or is
/// stopped, so is every process that it started, unless that has left its process group. It is not a sandbox: the program
/// has the caller's rights. Running needs `/proc` and Linux 5.3.
///
/// ```
/// use std::time::Duration;
///
/// let program = lathe::Build::new().source("spin.c", "int main(void) { for (;;); }").executable()?;
/// let outcome = program.command().time_limit(Duration::from_millis(50)).run()?;
/// assert_eq!(outcome.ending, lathe::Ending::TimeLimit);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Run<'a> {
    executable: &'a [u8],
    arguments: Vec<OsString>,
    environment: Vec<(OsString, OsString)>,
    input: Vec<u8>,
    folder: Option<PathBuf>,
    time_limit: Duration,
    output_limit: usize,
}

/// How a program ended, and what it wrote until then.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its status or its signal, or the limit that stopped it.
    pub ending: Ending,
    /// Its standard output.
    pub stdout: Vec<u8>,
    /// Its standard error.
    pub stderr: Vec<u8>,
}

/// The ways in which a program can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It exited with this status.
    Exit(i32),
    /// A signal of this number killed it, such as 6 for `abort` or 11 for a bad access.
    Signal(i32),
    /// It was stopped at [`Run::time_limit`].
    TimeLimit,
    /// It wrote more than [`Run::output_limit`], and was stopped.
    OutputLimit,
}

impl<'a> Run<'a> {
    pub(crate) fn new(executable: &'a [u8]) -> Run<'a> {
        let (arguments, environment, input, folder) = Default::default();
        Run {
            executable,
            arguments,
            environment,
            input,
            folder,
            time_limit: Duration::from_secs(60),
            output_limit: 64 << 20,
        }
    }

    /// Adds an argument. The program's own name is `a.out`.
    pub fn arg(mut self, argument: impl Into<OsString>) -> Self {
        self.arguments.push(argument.into());
        self
    }

    /// Adds several arguments.
    pub fn args(self, arguments: impl IntoIterator<Item: Into<OsString>>) -> Self {
        arguments.into_iter().fold(self, Run::arg)
    }

    /// Sets a variable of its environment.
    pub fn env(mut self, name: impl Into<OsString>, value: impl Into<OsString>) -> Self {
        self.environment.push((name.into(), value.into()));
        self
    }

    /// Sets its standard input.
    pub fn stdin(self, input: impl Into<Vec<u8>>) -> Self {
        Run { input: input.into(), ..self }
    }

    /// Runs it in this folder, where the files that it writes will stay.
    pub fn current_dir(self, folder: impl Into<PathBuf>) -> Self {
        Run { folder: Some(folder.into()), ..self }
    }

    /// Sets how long it may take by the clock. The default is a minute.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Run { time_limit, ..self }
    }

    /// Sets how many bytes it may write to each of its two streams. The default is 64 MiB.
    pub fn output_limit(self, output_limit: usize) -> Self {
        Run { output_limit, ..self }
    }

    /// Runs it to its end. An error means that it could not be started or watched.
    pub fn run(&self) -> io::Result<Outcome> {
        let own_folder =
            self.folder.is_none().then(|| tempfile::Builder::new().prefix("lathe").tempdir()).transpose()?;
        let executable = file_in_memory(self.executable)?;
        let mut command = Command::new(format!("/proc/self/fd/{}", executable.as_raw_fd()));
        command.arg0("a.out").args(&self.arguments).env_clear().envs(self.environment.iter().cloned());
        command.stdin(file_in_memory(&self.input)?).stdout(Stdio::piped()).stderr(Stdio::piped());
        if let Some(folder) = self.folder.as_deref().or(own_folder.as_ref().map(|it| it.path())) {
            command.current_dir(folder);
        }
        let mut child = confined(&mut command).spawn()?;

        let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
        let mut streams =
            pipes.map(|pipe| Stream { pipe: pipe.map(File::from), bytes: Vec::new(), limit: self.output_limit });
        let stopped = self.watch(&child, &mut streams);
        // Until the child has been waited for, no other group can have its number. It may have left its own.
        let _ = process::kill_process_group(Pid::from_child(&child), Signal::KILL);
        let _ = child.kill();
        let (status, stopped) = (child.wait()?, stopped?);
        let own_ending = status.signal().map_or(Ending::Exit(status.code().unwrap_or_default()), Ending::Signal);
        let [stdout, stderr] = streams.map(|stream| stream.bytes);
        Ok(Outcome { ending: stopped.unwrap_or(own_ending), stdout, stderr })
    }

    /// Gathers output until the child ends, or until it passes a limit, which is then the result.
    fn watch(&self, child: &Child, streams: &mut [Stream; 2]) -> io::Result<Option<Ending>> {
        let (start, end) = (Instant::now(), process::pidfd_open(Pid::from_child(child), PidfdFlags::empty())?);
        streams.iter().flat_map(|stream| &stream.pipe).try_for_each(|pipe| fcntl_setfl(pipe, OFlags::NONBLOCK))?;
        loop {
            let mut awaited = vec![PollFd::new(&end, PollFlags::IN)];
            awaited.extend(streams.iter().flat_map(|stream| &stream.pipe).map(|pipe| PollFd::new(pipe, PollFlags::IN)));
            let time_left = self.time_limit.saturating_sub(start.elapsed());
            match poll(&mut awaited, Timespec::try_from(time_left).ok().as_ref()) {
                Err(rustix::io::Errno::INTR) => continue,
                result => result?,
            };
            let has_ended = !awaited[0].revents().is_empty();
            if [streams[0].gather()?, streams[1].gather()?].contains(&false) {
                return Ok(Some(Ending::OutputLimit));
            } else if has_ended || time_left.is_zero() {
                return Ok((!has_ended).then_some(Ending::TimeLimit));
            }
        }
    }
}

fn file_in_memory(bytes: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create("a.out", MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

/// Gives the child a process group of its own and no core file, and has it end if the caller does.
#[expect(unsafe_code, reason = "only the child itself can ask for the last two")]
fn confined(command: &mut Command) -> &mut Command {
    let confine = || {
        process::setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
        Ok(process::set_parent_process_death_signal(Some(Signal::KILL))?)
    };
    // SAFETY: these are two system calls, which take no lock and allocate nothing.
    unsafe { command.process_group(0).pre_exec(confine) }
}

struct Stream {
    /// `None` once it has ended.
    pipe: Option<File>,
    bytes: Vec<u8>,
    limit: usize,
}

impl Stream {
    /// Reads what is waiting, and returns whether all is still within the limit.
    fn gather(&mut self) -> io::Result<bool> {
        // No pipe holds more. Reading on for as long as there is output would miss the time limit.
        const MOST_AT_ONCE: u64 = 1 << 20;
        if let Some(pipe) = &self.pipe {
            match pipe.take(MOST_AT_ONCE).read_to_end(&mut self.bytes) {
                Ok(count) if (count as u64) < MOST_AT_ONCE => self.pipe = None,
                Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
                _ => {}
            }
        }
        let fits = self.bytes.len() <= self.limit;
        self.bytes.truncate(self.limit);
        Ok(fits)
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [stdout, stderr] = [&self.stdout, &self.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        out.debug_struct("Outcome")
            .field("ending", &self.ending)
            .field("stdout", &stdout)
            .field("stderr", &stderr)
            .finish()
    }
}
