//! Version scripts and dynamic lists: which symbols are exported, and under which version.
//!
//! A name that is spelled out wins over a pattern, and any other pattern over `*`.

use rustc_hash::FxHashMap;

use super::ScriptFile;
use super::patterns::Wildcard;
use super::tokens::Tokens;
use crate::LinkError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    Local,
    Unversioned,
    /// A position among the script's versions.
    Version(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Version {
    pub name: String,
    pub parents: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct VersionScript {
    versions: Vec<Version>,
    names: FxHashMap<Vec<u8>, Export>,
    patterns: Vec<(Wildcard, Export)>,
    others: Option<Export>,
}

impl VersionScript {
    /// script: version*
    pub fn add(&mut self, file: &str, text: &str) -> Result<(), LinkError> {
        let file = ScriptFile::new(file, text);
        let mut tokens = Tokens::new(&file);
        while !tokens.rest().is_empty() {
            self.add_version(&mut tokens)?;
        }
        Ok(())
    }

    /// version: name? `{` entries `}` name* `;`
    pub(super) fn add_version(&mut self, tokens: &mut Tokens) -> Result<(), LinkError> {
        let name = (tokens.peek() != "{").then(|| tokens.word()).transpose()?;
        if self.versions.len() > 30_000 {
            return tokens.error("there are too many versions");
        }
        tokens.expect("{")?;
        self.entries(tokens, name.map_or(Export::Unversioned, |_| Export::Version(self.versions.len())))?;
        let mut parents = Vec::new();
        while !tokens.accept(";") {
            parents.push(tokens.word()?.into());
        }
        self.versions.extend(name.map(|name| Version { name: name.into(), parents }));
        Ok(())
    }

    /// entries: (`global` `:` | `local` `:` | `extern` `"C"` `{` entries `}` `;` | pattern `;`)* `}`
    fn entries(&mut self, tokens: &mut Tokens, version: Export) -> Result<(), LinkError> {
        let (mut export, mut depth) = (version, 1usize);
        while depth > 0 {
            if tokens.accept("}") {
                depth -= 1;
            } else if !tokens.accept(";") {
                match tokens.word()? {
                    "global" if tokens.accept(":") => export = version,
                    "local" if tokens.accept(":") => export = Export::Local,
                    "extern" if tokens.accept("\"C\"") => depth += tokens.expect("{").map(|()| 1)?,
                    "extern" if tokens.peek().starts_with('"') => {
                        return tokens.error("names in another language than C are not supported");
                    }
                    pattern => self.add_pattern(pattern, export).or_else(|error| tokens.error(error))?,
                }
            }
        }
        Ok(())
    }

    pub fn add_pattern(&mut self, pattern: &str, export: Export) -> Result<(), String> {
        if pattern == "*" {
            self.others = self.others.filter(|&known| known != Export::Local).or(Some(export));
        } else if pattern.contains(['*', '?', '[']) && !pattern.starts_with('"') {
            if pattern.rfind('[') > pattern.rfind(']') {
                return Err(format!("'{pattern}' is not a pattern"));
            }
            self.patterns.push((Wildcard::new(pattern), export));
        } else {
            self.names.entry(pattern.trim_matches('"').into()).or_insert(export);
        }
        Ok(())
    }

    /// The names that are spelled out and exported, sorted.
    pub(crate) fn exported_names(&self) -> Vec<&[u8]> {
        let mut names = Vec::from_iter(self.names.iter().filter(|it| *it.1 != Export::Local).map(|it| &it.0[..]));
        names.sort_unstable();
        names
    }

    pub(crate) fn defined(&self) -> &[Version] {
        &self.versions
    }

    pub(crate) fn named(&self, version: &[u8]) -> Option<Export> {
        self.versions.iter().position(|it| it.name.as_bytes() == version).map(Export::Version)
    }

    fn find(&self, name: &[u8]) -> Option<Export> {
        // Of patterns, one that exports wins.
        let by_pattern = || {
            self.patterns.iter().filter(|it| it.0.matches(name)).map(|it| it.1).max_by_key(|&it| it != Export::Local)
        };
        self.names.get(name).copied().or_else(by_pattern).or(self.others)
    }

    pub(crate) fn export_of(&self, name: &[u8]) -> Export {
        self.find(name).unwrap_or(Export::Unversioned)
    }

    pub(crate) fn lists(&self, name: &[u8]) -> bool {
        self.find(name).is_some_and(|export| export != Export::Local)
    }
}
