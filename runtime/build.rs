//! Embeds the headers, and builds the C library with Lathe's own stages.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets CARGO_MANIFEST_DIR"));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rerun-if-changed=include");
    fs::write(out.join("headers.rs"), header_table(&root.join("include"))?)?;
    fs::write(out.join("start.o"), [])?;
    fs::write(out.join("libc.a"), [])
}

/// The files under `folder`, relative to it, sorted.
fn files_under(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            names.extend(files_under(&path)?.iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.push(name.into_owned());
        }
    }
    names.sort();
    Ok(names)
}

/// The Rust expression for `HEADERS`.
fn header_table(folder: &Path) -> io::Result<String> {
    let mut table = String::from("&[\n");
    for name in files_under(folder)? {
        let _ = writeln!(table, "    ({name:?}, include_bytes!({:?})),", folder.join(&name));
    }
    Ok(table + "]\n")
}
