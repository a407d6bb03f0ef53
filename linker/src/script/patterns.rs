//! The wildcards of scripts: `*`, `?` and `[a-z]`, as in a shell, except that `*` also matches `/`.

#[derive(Clone, Debug)]
pub(crate) struct Wildcard(String);

/// `file`, `archive:member`, `archive:` or `:file`.
#[derive(Clone, Debug)]
pub(crate) struct FilePattern {
    archive: Option<Wildcard>,
    file: Wildcard,
    pub(super) excluded: Vec<FilePattern>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileName<'a> {
    pub archive: Option<&'a str>,
    file: &'a str,
}

impl<'a> FileName<'a> {
    /// From the name by which messages know an object: `main.o` or `libm.a(sin.o)`.
    pub fn of(object: &'a str) -> Self {
        match object.strip_suffix(')').and_then(|name| name.rsplit_once('(')) {
            Some((archive, file)) => FileName { archive: Some(archive), file },
            None => FileName { archive: None, file: object },
        }
    }
}

impl Wildcard {
    pub(super) fn new(pattern: &str) -> Self {
        Wildcard(pattern.into())
    }

    pub fn matches(&self, name: &[u8]) -> bool {
        let (mut pattern, mut name) = (self.0.as_bytes(), name);
        // After a mismatch only the last `*` need take more, so the time is at worst the product of the lengths.
        let mut retry = None;
        loop {
            match (pattern, name) {
                ([], []) | ([b'*'], _) => return true,
                ([b'*', rest @ ..], _) => (pattern, retry) = (rest, Some((rest, name))),
                (_, [byte, others @ ..]) if let Some(rest) = after_match(pattern, *byte) => {
                    (pattern, name) = (rest, others)
                }
                _ => match retry {
                    Some((rest, [_, others @ ..])) => (pattern, name, retry) = (rest, others, Some((rest, others))),
                    _ => return false,
                },
            }
        }
    }
}

/// The rest of `pattern`, if its first element matches `byte`.
fn after_match(pattern: &[u8], byte: u8) -> Option<&[u8]> {
    match pattern {
        [b'?', rest @ ..] => Some(rest),
        [b'[', _, inside @ ..] if let Some(length) = inside.iter().position(|&it| it == b']') => {
            let is_negated = matches!(pattern[1], b'!' | b'^');
            let (mut set, mut is_in_set) = (&pattern[1 + usize::from(is_negated)..length + 2], false);
            while let [low, b'-', high, rest @ ..] | [low @ high, rest @ ..] = set {
                (set, is_in_set) = (rest, is_in_set || (*low..=*high).contains(&byte));
            }
            (is_in_set != is_negated).then_some(&inside[length + 1..])
        }
        [b'\\', plain, rest @ ..] | [plain, rest @ ..] => (*plain == byte).then_some(rest),
        [] => None,
    }
}

impl FilePattern {
    pub(super) fn new(pattern: &str) -> Self {
        let (archive, file) = match pattern.split_once(':') {
            Some((archive, file)) => (Some(Wildcard::new(archive)), if file.is_empty() { "*" } else { file }),
            None => (None, pattern),
        };
        FilePattern { archive, file: Wildcard::new(file), excluded: Vec::new() }
    }

    pub(super) fn literal(&self) -> Option<&str> {
        (self.archive.is_none() && !self.file.0.contains(['*', '?', '['])).then_some(&self.file.0)
    }

    pub fn matches(&self, name: FileName) -> bool {
        let matches_file = |file: &str| self.file.matches(file.as_bytes());
        let is_named = match &self.archive {
            Some(archive) => archive.matches(name.archive.unwrap_or_default().as_bytes()) && matches_file(name.file),
            None => matches_file(name.file) || name.archive.is_some_and(matches_file),
        };
        is_named && !self.excluded.iter().any(|it| it.matches(name))
    }
}
