//! `lathe-ar`: reads the archive into a list of members, edits the list, and writes it back whole.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use chrono::DateTime;
use lathe_linker::archive::{self, Archive, Index, Member};

use crate::arguments::{Argument, Arguments};
use crate::input::{self, Binary};
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop, print_message};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Delete,
    Move,
    Print,
    Append,
    Replace,
    Index,
    List,
    Extract,
}

/// The member next to which others are to go.
enum Anchor {
    After(PathBuf),
    Before(PathBuf),
}

struct Request {
    operation: Operation,
    index: Index,
    verbose: bool,
    /// `c`: the user expects that the archive may not exist.
    creating: bool,
    /// `U`: members get their files' dates, which make's rules for `lib.a(member.o)` compare.
    records_dates: bool,
    /// `u`: a member that is as new as its file stays.
    only_newer: bool,
    /// `o`: extracted files get their members' dates.
    restores_dates: bool,
    anchor: Option<Anchor>,
    archive: PathBuf,
    files: Vec<PathBuf>,
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let is_ranlib = arguments.program.as_os_str().as_bytes().ends_with(b"ranlib");
    let mut letters = String::from(if is_ranlib { "s" } else { "" });
    let mut words = Vec::new();
    while let Some(argument) = arguments.next()? {
        if session.take_common_flag(&argument)? {
            continue;
        }
        if argument.text().starts_with("--") {
            return Err(Stop::unknown_flag(argument));
        }
        if letters.is_empty() || argument.is_flag() {
            letters.push_str(argument.into_string()?.trim_start_matches('-'));
        } else {
            words.push(argument);
        }
    }
    // An index is never out of date, so there is nothing for `ranlib -t` to touch.
    letters.retain(|letter| !is_ranlib || letter != 't');
    if letters.contains('V') || is_ranlib && letters.contains('v') {
        return Err(Stop::Answer(session.command.version()));
    }
    let mut request = Request::parse(&letters, words)?;
    // `ranlib` takes any number of archives.
    let others = if request.operation == Operation::Index { std::mem::take(&mut request.files) } else { Vec::new() };
    session.timed("archive", || request.perform())?;
    others.into_iter().try_for_each(|archive| {
        request.archive = archive;
        request.perform()
    })
}

fn member_name(path: &Path) -> &[u8] {
    path.file_name().unwrap_or(path.as_os_str()).as_bytes()
}

impl Request {
    fn parse(letters: &str, words: Vec<Argument>) -> Outcome<Request> {
        let mut operation = None;
        for letter in letters.chars() {
            let named = match letter {
                'd' => Operation::Delete,
                'm' => Operation::Move,
                'p' => Operation::Print,
                'q' => Operation::Append,
                'r' => Operation::Replace,
                't' => Operation::List,
                'x' => Operation::Extract,
                'a' | 'b' | 'c' | 'i' | 'o' | 's' | 'u' | 'v' | 'D' | 'S' | 'U' => continue,
                'T' => return Err(Stop::unsupported("T", "archives always hold their members")),
                _ => return Err(Stop::unknown_flag(letter)),
            };
            if operation.replace(named).is_some_and(|earlier| earlier != named) {
                return Err(Stop::error(format!("'{letters}' names two operations")));
            }
        }
        let operation = operation.or(letters.contains('s').then_some(Operation::Index));
        let operation =
            operation.ok_or_else(|| Stop::error("no operation given; use one of d, m, p, q, r, s, t and x"))?;
        let mut paths = words.into_iter().map(Argument::into_path);
        let anchor = match letters.chars().rfind(|letter| "abi".contains(*letter)) {
            Some('a') => paths.next().map(Anchor::After),
            Some(_) => paths.next().map(Anchor::Before),
            None => None,
        };
        Ok(Request {
            operation,
            index: if letters.contains('S') { Index::Omit } else { Index::Write },
            verbose: letters.contains('v'),
            creating: letters.contains('c'),
            records_dates: letters.rfind('U') > letters.rfind('D'),
            only_newer: letters.contains('u'),
            restores_dates: letters.contains('o'),
            anchor,
            archive: paths.next().ok_or_else(|| Stop::error("no archive given"))?,
            files: paths.collect(),
        })
    }

    fn perform(&self) -> Outcome {
        let adds = matches!(self.operation, Operation::Append | Operation::Replace);
        let existing = std::fs::metadata(&self.archive).ok();
        let old =
            if adds && existing.is_none() { Binary::Owned(Vec::new()) } else { input::read_binary(&self.archive)? };
        let mut members = if adds && old.is_empty() {
            Vec::new()
        } else {
            Archive::parse(&input::name_of(&self.archive), &old)?.members()?
        };
        let mut contents = Vec::new();
        match self.operation {
            Operation::Print | Operation::List | Operation::Extract => return self.read_out(&members),
            Operation::Index => {}
            Operation::Delete => self.remove(&mut members, 'd').map(drop)?,
            Operation::Move => {
                let moved = self.remove(&mut members, 'm')?;
                self.insert(&mut members, moved)?;
            }
            Operation::Append | Operation::Replace => {
                output::refuse_if_input(&self.archive, self.files.iter().map(PathBuf::as_path))?;
                self.files.iter().try_for_each(|path| input::read_binary(path).map(|bytes| contents.push(bytes)))?;
                if existing.is_none() && !self.creating {
                    print_message(&format!("lathe-ar: creating {}\n", self.archive.display()));
                }
                self.add(&mut members, &contents)?;
            }
        }
        let bytes = archive::write(&members, self.index)
            .map_err(|error| Stop::error(format!("{}: {error}", self.archive.display())))?;
        output::write(
            &self.archive,
            &bytes,
            existing.map_or(Access::DATA, |found| Access(found.permissions().mode() & 0o777)),
        )
    }

    fn position(&self, members: &[Member], path: &Path) -> Outcome<usize> {
        let found = members.iter().position(|member| member.name == member_name(path));
        found.ok_or_else(|| Stop::error(format!("{} has no member {}", self.archive.display(), path.display())))
    }

    fn announce(&self, letter: char, member: &Member) -> Outcome {
        if self.verbose {
            output::print(&[format!("{letter} - ").as_bytes(), member.name, b"\n"].concat())
        } else {
            Ok(())
        }
    }

    fn remove<'data>(&self, members: &mut Vec<Member<'data>>, letter: char) -> Outcome<Vec<Member<'data>>> {
        let mut removed = Vec::new();
        for path in &self.files {
            match self.position(members, path) {
                Ok(index) => self.announce(letter, removed.push_mut(members.remove(index)))?,
                // Makefiles delete members that may not be there, and `ar` lets them.
                Err(_) if self.operation == Operation::Delete => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(removed)
    }

    fn insert<'data>(&self, members: &mut Vec<Member<'data>>, new: Vec<Member<'data>>) -> Outcome {
        let index = match &self.anchor {
            Some(Anchor::After(path)) => self.position(members, path)? + 1,
            Some(Anchor::Before(path)) => self.position(members, path)?,
            None => members.len(),
        };
        members.splice(index..index, new);
        Ok(())
    }

    fn add<'data>(&'data self, members: &mut Vec<Member<'data>>, contents: &'data [Binary]) -> Outcome {
        // Each old member is replaced once at most, so `a/x.o` and `b/x.o` can both be in one archive.
        let mut replaceable = std::collections::HashMap::<&[u8], Vec<usize>>::new();
        if self.operation == Operation::Replace {
            members
                .iter()
                .enumerate()
                .rev()
                .for_each(|(index, member)| replaceable.entry(member.name).or_default().push(index));
        }
        let mut new = Vec::new();
        for (path, bytes) in self.files.iter().zip(contents) {
            let status = self.records_dates.then(|| std::fs::metadata(path).ok()).flatten();
            let date = status.map_or(0, |it| it.mtime().max(0) as u64);
            let member = Member { name: member_name(path), bytes, date };
            let replaced = replaceable.get_mut(member.name).and_then(Vec::pop);
            if self.only_newer && date != 0 && replaced.is_some_and(|index| members[index].date >= date) {
                continue;
            }
            self.announce(if replaced.is_some() { 'r' } else { 'a' }, &member)?;
            match replaced {
                Some(index) => members[index] = member,
                None => new.push(member),
            }
        }
        self.insert(members, new)
    }

    fn read_out(&self, members: &[Member]) -> Outcome {
        let named = self.files.iter().map(|path| Ok(members[self.position(members, path)?]));
        let chosen = if self.files.is_empty() { members.to_vec() } else { named.collect::<Outcome<_>>()? };
        for member in chosen {
            match self.operation {
                Operation::Print => output::print(member.bytes)?,
                Operation::List => {
                    let date =
                        DateTime::from_timestamp(member.date as i64, 0).unwrap_or_default().format("%b %e %R %Y");
                    let details = self.verbose.then(|| format!("rw-r--r-- 0/0 {:>6} {date} ", member.bytes.len()));
                    output::print(&[details.unwrap_or_default().as_bytes(), member.name, b"\n"].concat())?;
                }
                _ => self.extract(&member)?,
            }
        }
        Ok(())
    }

    /// Writes a member in the current folder, whatever folders its name has.
    fn extract(&self, member: &Member) -> Outcome {
        let stored = Path::new(OsStr::from_bytes(member.name));
        let name =
            stored.file_name().ok_or_else(|| Stop::error(format!("'{}' is not a file's name", stored.display())))?;
        let path = Path::new(".").join(name);
        output::refuse_if_input(&path, [self.archive.as_path()])?;
        self.announce('x', member)?;
        output::write(&path, member.bytes, Access::DATA)?;
        if self.restores_dates && member.date != 0 {
            let date = UNIX_EPOCH + Duration::from_secs(member.date);
            let dated = std::fs::File::open(&path).and_then(|file| file.set_modified(date));
            dated.map_err(|error| Stop::io("date", path.display(), &error))?;
        }
        Ok(())
    }
}
