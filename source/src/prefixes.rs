//! `-ffile-prefix-map`: how paths are spelled in what a compilation writes.

/// Pairs of an old prefix and the new one. As in gcc, the last that fits is used.
#[derive(Clone, Debug, Default)]
pub struct PrefixMap(pub Vec<(String, String)>);

impl PrefixMap {
    pub fn apply(&self, path: &str) -> String {
        let mapped = self.0.iter().rev().find_map(|(old, new)| Some(format!("{new}{}", path.strip_prefix(old)?)));
        mapped.unwrap_or_else(|| path.into())
    }
}
