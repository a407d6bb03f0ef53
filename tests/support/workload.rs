//! The real programs of `tests/workloads/workloads.toml`.
//!
//! Their sources ship in crates, which the root `Cargo.toml` pins as dependencies of no platform:
//! `cargo metadata` downloads them and says where they are, and nothing ever builds them.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    /// The library's files, then the one with `main`.
    pub sources: Vec<PathBuf>,
    /// `-I` and `-D` arguments.
    pub flags: Vec<String>,
    pub expected_output: String,
    /// The slower checks leave it out.
    pub is_light: bool,
}

#[derive(Deserialize)]
struct Entry {
    #[serde(rename = "crate")]
    package: Option<Pin>,
    #[serde(default)]
    sources: Vec<String>,
    #[serde(default)]
    include: Vec<String>,
    #[serde(default)]
    define: Vec<String>,
    #[serde(default)]
    exclude: Vec<String>,
    #[serde(default)]
    configured: bool,
    #[serde(default)]
    light: bool,
    driver: String,
}

#[derive(Deserialize)]
struct Pin {
    name: String,
    version: String,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    manifest_path: PathBuf,
}

impl Metadata {
    fn read(project: &Path) -> Result<Metadata, Box<dyn Error>> {
        let arguments = ["metadata", "--locked", "--format-version=1"];
        let output = Command::new(env!("CARGO")).current_dir(project).args(arguments).output()?;
        if !output.status.success() {
            return Err(format!("cargo metadata failed: {}", String::from_utf8_lossy(&output.stderr)).into());
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    fn folder_of(&self, pin: &Pin) -> Result<&Path, String> {
        // A version may carry build metadata after `+`.
        let is_pinned =
            |found: &&Package| found.name == pin.name && found.version.split('+').next() == Some(&pin.version);
        let folder = self.packages.iter().find(is_pinned).and_then(|package| package.manifest_path.parent());
        folder.ok_or_else(|| format!("Cargo.toml does not pin {} {}", pin.name, pin.version))
    }
}

pub fn load_workloads() -> Result<Vec<Workload>, Box<dyn Error>> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = project.join("tests/workloads");
    let entries: BTreeMap<String, Entry> = toml::from_str(&std::fs::read_to_string(folder.join("workloads.toml"))?)?;
    let metadata = Metadata::read(project)?;
    let mut workloads = Vec::new();
    for (name, entry) in entries {
        let root = entry.package.as_ref().map_or(Ok(&*folder), |pin| metadata.folder_of(pin))?;
        let mut sources = Vec::new();
        for pattern in &entry.sources {
            for path in glob::glob(&format!("{}/{pattern}", glob::Pattern::escape(&root.to_string_lossy())))? {
                sources.push(path?);
            }
        }
        for pattern in &entry.exclude {
            let pattern = glob::Pattern::new(pattern)?;
            sources.retain(|path| !pattern.matches(&path.file_name().unwrap_or_default().to_string_lossy()));
        }
        sources.push(folder.join(&entry.driver));
        let includes = entry.include.iter().map(|include| root.join(include));
        let includes = includes.chain(entry.configured.then(|| folder.join("config")));
        let includes = includes.map(|include| format!("-I{}", include.display()));
        let flags = includes.chain(entry.define.iter().map(|definition| format!("-D{definition}"))).collect();
        let expected_output = std::fs::read_to_string(folder.join(format!("{name}.out")))?;
        workloads.push(Workload { name, sources, flags, expected_output, is_light: entry.light });
    }
    Ok(workloads)
}
