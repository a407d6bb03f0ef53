//! `.include` and `.incbin`. A name is tried from the current folder, and then from each `-I`.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lathe_source::{FileKind, describe_io_error};

use super::{Origin, Parsed, Parser, fault, quoted};
use crate::program::LARGEST_CONTENTS;

impl Parser<'_> {
    /// Reads a file's name, and finds the file.
    fn named_file(&mut self) -> Parsed<PathBuf> {
        let mut name = Vec::new();
        self.scanner.string(&mut name)?;
        let path = Path::new(OsStr::from_bytes(&name));
        let in_folders = self.state.options.include_folders.iter().map(|folder| folder.join(path));
        let Some(found) = [path.to_owned()].into_iter().chain(in_folders).find(|it| it.exists() && !it.is_dir()) else {
            return fault(self.start, format!("there is no file {} here, or in a folder that -I names", quoted(&name)));
        };
        if !self.program.read_files.contains(&found) {
            self.program.read_files.push(found.clone());
        }
        Ok(found)
    }

    fn unreadable<T>(&self, path: &Path, error: &io::Error) -> Parsed<T> {
        fault(self.start, format!("cannot read {}: {}", path.display(), describe_io_error(error)))
    }

    /// `.include "name"`
    pub(super) fn include(&mut self) -> Parsed<()> {
        let path = self.named_file()?;
        let text = Arc::new(lathe_source::read_file(&path).or_else(|error| self.unreadable(&path, &error))?);
        self.charge(text.len())?;
        let (span, name) = (self.span(self.start), path.display().to_string());
        let origin = match &mut self.state.sources {
            Some(sources) => match sources.add_included_file(name, Arc::clone(&text), span, FileKind::User) {
                Ok(file) => Origin::File(sources.file(file).start),
                Err(error) => return fault(self.start, error.message),
            },
            None => Origin::Inline(span),
        };
        self.read_expansion(&text, 0, origin).map(drop)
    }

    /// `.incbin "name" [, skip [, count]]`
    pub(super) fn include_bytes(&mut self) -> Parsed<()> {
        let path = self.named_file()?;
        let (skip, count) = (self.optional_number()?.unwrap_or(0), self.optional_number()?);
        let (Ok(skip), Ok(count)) = (u64::try_from(skip), count.map(u64::try_from).transpose()) else {
            return fault(self.start, "the bytes to skip and to take cannot be negative");
        };
        let mut bytes = Vec::new();
        let mut read = || {
            let mut file = File::open(&path)?;
            let metadata = file.metadata()?;
            if skip > 0 {
                file.seek(SeekFrom::Start(skip))?;
            }
            file.take(count.unwrap_or(u64::MAX).min(LARGEST_CONTENTS + 1)).read_to_end(&mut bytes)?;
            Ok(!metadata.is_file() || skip <= metadata.len())
        };
        let starts_within = read().or_else(|error| self.unreadable(&path, &error))?;
        if !starts_within || count.is_some_and(|count| count > bytes.len() as u64) {
            return fault(self.start, format!("{} is too short for the bytes to skip and to take", path.display()));
        }
        self.program.add_repeated(&bytes, 1);
        Ok(())
    }
}
