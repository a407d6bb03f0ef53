//! Checks that what a shared library leaves undefined will be found when the program runs.
//!
//! The linker tells which names no input offers. Only if there are any are the libraries' own dependencies looked
//! for, much as the dynamic loader would, and read.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lathe_linker::read::SharedLibrary;
use lathe_linker::resolve::Resolution;
use lathe_linker::{Input, Role};

use crate::input;
use crate::session::{Outcome, Stop};

/// A library that another names.
struct Dependency {
    name: Vec<u8>,
    /// Where the one that names it looks.
    folders: Vec<PathBuf>,
}

/// `$ORIGIN` stands for the folder of `file`.
pub(super) fn run_folders(run_path: &str, file: &Path) -> Vec<PathBuf> {
    let origin = Path::new(".").join(file).with_file_name("").display().to_string();
    let folders = run_path.split(':').filter(|it| !it.is_empty());
    folders.map(|it| it.replace("${ORIGIN}", &origin).replace("$ORIGIN", &origin).into()).collect()
}

fn dependencies_of(library: &SharedLibrary) -> impl Iterator<Item = Dependency> {
    let folders = run_folders(&String::from_utf8_lossy(library.run_path), Path::new(&library.name));
    library.dependencies.iter().map(move |name| Dependency { name: name.to_vec(), folders: folders.clone() })
}

/// Those that the machine's dynamic loader is set up to search.
fn configured_folders() -> Vec<PathBuf> {
    let mut files =
        Vec::from_iter(std::fs::read_dir("/etc/ld.so.conf.d").into_iter().flatten().flatten().map(|it| it.path()));
    files.sort();
    let texts = ["/etc/ld.so.conf".into()].into_iter().chain(files).filter_map(|it| std::fs::read_to_string(it).ok());
    texts
        .flat_map(|text| {
            Vec::from_iter(text.lines().map(str::trim).filter(|it| it.starts_with('/')).map(PathBuf::from))
        })
        .collect()
}

/// `first` are searched before a library's own folders, and `last` after them.
pub(super) fn check(resolution: &Resolution, first: &[PathBuf], last: &[PathBuf]) -> Outcome {
    let mut unmet: HashSet<&[u8]> = resolution.unmet.iter().map(|it| it.1).collect();
    if unmet.is_empty() {
        return Ok(());
    }
    // A reference to an old version finds a definition that is hidden from new ones.
    resolution.libraries.iter().flat_map(|it| &it.symbols).for_each(|it| _ = unmet.remove(it.name));
    let mut seen: HashSet<Vec<u8>> = resolution.libraries.iter().map(|it| it.soname.clone()).collect();
    let mut waiting = VecDeque::from_iter(resolution.libraries.iter().flat_map(dependencies_of));
    let from_environment = Vec::from_iter(std::env::var_os("LD_LIBRARY_PATH").iter().flat_map(std::env::split_paths));
    let (configured, mut lost) = (configured_folders(), String::new());
    while let Some(Dependency { name, folders }) = waiting.pop_front().filter(|_| !unmet.is_empty()) {
        if !seen.insert(name.clone()) {
            continue;
        }
        let file = Path::new(OsStr::from_bytes(&name));
        let folders = first.iter().chain(&from_environment).chain(&folders).chain(&configured).chain(last);
        let paths =
            name.contains(&b'/').then(|| file.into()).into_iter().chain(folders.map(|folder| folder.join(file)));
        let mut opened =
            paths.filter(|it| it.is_file()).filter_map(|path| Some((input::read_binary(&path).ok()?, path)));
        let Some((bytes, path)) = opened.find(|it| SharedLibrary::is_shared(&it.0)) else {
            lost +=
                &format!("\n  {} is needed too, but was not found; name its folder with -rpath-link", file.display());
            continue;
        };
        let input = Input { name: input::name_of(&path), bytes: &bytes, role: Role::Ordinary, was_searched_for: true };
        let library = SharedLibrary::parse(&input)?;
        library.symbols.iter().for_each(|it| _ = unmet.remove(it.name));
        waiting.extend(dependencies_of(&library));
    }
    let report = |&(library, name): &(u32, &[u8])| {
        let (name, library) = (String::from_utf8_lossy(name), &resolution.libraries[library as usize].name);
        format!("undefined symbol '{name}'\n  referenced by {library}{lost}")
    };
    let errors =
        Vec::from_iter(resolution.unmet.iter().filter(|it| unmet.contains(it.1)).take(super::MOST_ERRORS).map(report));
    if errors.is_empty() { Ok(()) } else { Err(Stop::Errors(errors)) }
}
