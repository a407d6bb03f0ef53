//! The `-M` family: rules that tell make which headers a source reads.
//!
//! The built-in headers are not files, so no rule lists them.

use std::collections::HashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lathe_preprocessor::Dependency;
use lathe_source::FileKind;

use super::settings::{Goal, Settings, Source};
use crate::input;

const LINE_WIDTH: usize = 76;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    All,
    /// Without the system headers.
    User,
}

#[derive(Default)]
pub struct Dependencies {
    /// `None` if no rule is wanted.
    pub listing: Option<Listing>,
    pub file: Option<PathBuf>,
    /// Already escaped for make.
    pub targets: Vec<Vec<u8>>,
    /// Adds an empty rule for each header, so that make goes on when one has been deleted.
    pub phony_targets: bool,
}

pub fn file_for(source: &Source, settings: &Settings) -> PathBuf {
    match (&settings.dependencies.file, &settings.output, settings.goal) {
        (Some(file), ..) | (None, Some(file), Goal::Dependencies) => file.clone(),
        (None, None, Goal::Dependencies) => PathBuf::from("-"),
        (None, Some(output), _) => output.with_extension("d"),
        (None, None, _) => source.sibling("d"),
    }
}

pub fn rule(source: &Source, headers: &[Dependency], settings: &Settings) -> Vec<u8> {
    let wanted = &settings.dependencies;
    let mut rule = wanted.targets.join(&b' ');
    if rule.is_empty() {
        let output = settings.output.clone().filter(|_| settings.goal > Goal::Preprocessed);
        rule = escaped(&output.unwrap_or_else(|| source.sibling("o")));
    }
    rule.push(b':');

    let mut seen = HashSet::new();
    let listed = headers.iter().filter(|header| wanted.listing == Some(Listing::All) || header.kind == FileKind::User);
    let headers: Vec<_> =
        listed.filter(|header| seen.insert(&header.path)).map(|header| escaped(&header.path)).collect();
    let main = (!input::is_standard_stream(&source.path)).then(|| escaped(&source.path));
    let mut line_start = 0;
    for name in main.iter().chain(&headers) {
        if rule.len() - line_start + name.len() > LINE_WIDTH {
            rule.extend_from_slice(b" \\\n");
            line_start = rule.len();
        }
        rule.push(b' ');
        rule.extend_from_slice(name);
    }
    rule.push(b'\n');
    if wanted.phony_targets {
        headers.iter().for_each(|name| rule.extend(name.iter().chain(b":\n")));
    }
    rule
}

pub fn escaped(path: &Path) -> Vec<u8> {
    let mut name = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' => name.push(b'\\'),
            b'$' => name.push(b'$'),
            _ => {}
        }
        name.push(byte);
    }
    name
}
