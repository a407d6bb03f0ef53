//! What build scripts ask of a compiler: `-dumpmachine`, `-print-prog-name=ld` and their like.

use std::path::PathBuf;

use crate::input;

pub const TARGET: &str = "x86_64-linux-gnu";
/// The gcc whose language is accepted, as `__GNUC__` and its fellows say. Scripts compare it with gcc's releases.
const GCC_VERSION: &str = "12.2.0";

/// The answer, if `flag` is a question.
pub fn answer(flag: &str) -> Option<String> {
    let flag = flag.strip_prefix("--").or(flag.strip_prefix('-'))?;
    let answer = match flag.split_once('=').unwrap_or((flag, "")) {
        ("dumpmachine" | "print-multiarch" | "print-target-triple", "") => TARGET.into(),
        ("dumpversion", "") => GCC_VERSION.split('.').next()?.into(),
        ("dumpfullversion", "") => GCC_VERSION.into(),
        ("print-multi-directory" | "print-multi-os-directory", "") => ".".into(),
        ("print-multi-lib", "") => ".;".into(),
        ("print-sysroot", "") => String::new(),
        // The libraries are built in. gcc, too, gives a name back when it finds no file.
        ("print-file-name", name) => name.into(),
        ("print-libgcc-file-name", "") => "libgcc.a".into(),
        ("print-prog-name", name) => sibling(name).map_or(name.into(), |path| input::name_of(&path)),
        ("print-search-dirs", "") => {
            let folder = input::name_of(&own_folder().unwrap_or_default());
            format!("install: {folder}/\nprograms: ={folder}/\nlibraries: =")
        }
        _ => return None,
    };
    Some(answer + "\n")
}

fn own_folder() -> Option<PathBuf> {
    Some(std::env::current_exe().ok()?.parent()?.into())
}

/// Lathe's command that stands in for GNU's `name`, if it is installed beside this one.
fn sibling(name: &str) -> Option<PathBuf> {
    Some(own_folder()?.join(format!("lathe-{name}"))).filter(|path| path.is_file())
}
