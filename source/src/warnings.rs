//! Which warnings are shown, and which count as errors: gcc's names and groups, `-W` flags and pragmas.
//!
//! The stages report every warning that they find, and [`Warnings::apply`] settles each one's fate by its name
//! and its place. Only a check that costs time needs to ask first.

use crate::{Diagnostic, Diagnostics, Severity, SourceMap, Span};

/// When a warning is on, if nothing names it.
#[derive(Clone, Copy)]
enum Rule {
    Always,
    Never,
    WithAny(&'static [&'static str]),
    WithBoth(&'static str, &'static str),
    /// Its plain cases are always on, and the search for the rest comes with `-Wall`.
    InPart,
}

fn rule(name: &str) -> Rule {
    match name {
        "all"
        | "extra"
        | "pedantic"
        | "shadow"
        | "undef"
        | "vla"
        | "missing-prototypes"
        | "missing-declarations"
        | "strict-prototypes"
        | "old-style-definition"
        | "switch-enum"
        | "switch-default"
        | "format-security" => Rule::Never,
        "unused" | "format" | "parentheses" | "switch" | "address" | "main" => Rule::WithAny(&["all"]),
        "sign-compare" | "empty-body" | "implicit-fallthrough" => Rule::WithAny(&["extra"]),
        "uninitialized" => Rule::WithAny(&["all", "extra"]),
        "pointer-sign" => Rule::WithAny(&["all", "pedantic"]),
        "unused-variable"
        | "unused-function"
        | "unused-label"
        | "unused-value"
        | "unused-const-variable"
        | "unused-but-set-variable" => Rule::WithAny(&["unused"]),
        "unused-parameter" | "unused-but-set-parameter" => Rule::WithBoth("unused", "extra"),
        "format-extra-args" => Rule::WithAny(&["format"]),
        "dangling-else" => Rule::WithAny(&["parentheses"]),
        "return-type" => Rule::InPart,
        _ => Rule::Always,
    }
}

/// What a flag or a pragma says of a warning or a group. `None` leaves it to the others.
#[derive(Clone, Debug)]
struct Choice {
    name: String,
    is_on: Option<bool>,
    is_error: Option<bool>,
    /// The choice that was the latest before this one.
    earlier: Latest,
}

/// The head of a chain of choices, which is a whole state.
type Latest = Option<usize>;

/// Orders the places of a translation unit: those of the `#include` lines that lead to one, then its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    /// What `-include` brings comes first, though it is entered later.
    is_under_main_file: bool,
    path: Vec<Span>,
}

impl Position {
    fn of(span: Span, sources: &SourceMap) -> Position {
        let includer = |&span: &Span| Some(sources.use_site(sources.file(sources.file_of(span)?).included_from));
        let chain = std::iter::successors(Some(sources.use_site(span)), includer);
        let mut path: Vec<Span> = chain.take_while(|span| !span.is_none()).collect();
        path.reverse();
        Position { is_under_main_file: path.first().is_some_and(|&root| sources.is_in_first_file(root)), path }
    }
}

/// What follows `#pragma GCC diagnostic`. A name is without its `-W`.
#[derive(Clone, Copy, Debug)]
pub enum WarningPragma<'a> {
    Push,
    Pop,
    Ignored(&'a str),
    Warning(&'a str),
    Error(&'a str),
}

#[derive(Clone, Debug, Default)]
pub struct Warnings {
    /// `-w`.
    pub silent: bool,
    /// `-fmax-errors`, or zero.
    pub most_errors: usize,
    are_errors: bool,
    has_requests: bool,
    choices: Vec<Choice>,
    of_flags: Latest,
    current: Latest,
    pushed: Vec<Latest>,
    /// The state after each pragma, in order.
    history: Vec<(Position, Latest)>,
}

impl Warnings {
    /// Takes what follows `-W`. Names that no stage uses are accepted, and do nothing.
    pub fn take_flag(&mut self, flag: &str) {
        let (flag, on) = flag.strip_prefix("no-").map_or((flag, true), |flag| (flag, false));
        match (flag, flag.strip_prefix("error=")) {
            ("error", _) => self.are_errors = on,
            ("fatal-errors", _) => self.most_errors = usize::from(on),
            ("", _) => self.choose("extra", Some(on), None),
            (_, Some(name)) => self.choose(name, on.then_some(true), Some(on)),
            (name, None) => self.choose(name, Some(on), None),
        }
        self.of_flags = self.current;
    }

    /// The pragma holds from `span` on.
    pub fn take_pragma(&mut self, pragma: WarningPragma, span: Span, sources: &SourceMap) {
        match pragma {
            WarningPragma::Push => self.pushed.push(self.current),
            WarningPragma::Pop => self.current = self.pushed.pop().unwrap_or(self.of_flags),
            WarningPragma::Ignored(name) => self.choose(name, Some(false), None),
            WarningPragma::Warning(name) => self.choose(name, Some(true), Some(false)),
            WarningPragma::Error(name) => self.choose(name, Some(true), Some(true)),
        }
        let last = self.history.last().map(|(position, _)| position.clone());
        self.history.push((Position::of(span, sources).max(last.unwrap_or_default()), self.current));
    }

    fn choose(&mut self, name: &str, is_on: Option<bool>, is_error: Option<bool>) {
        // Levels, as in `-Wformat=2`, are all alike but for zero.
        let (name, level) = name.split_once('=').unwrap_or((name, ""));
        let is_on = is_on.map(|on| on && level != "0");
        self.has_requests |= is_on == Some(true);
        self.choices.push(Choice { name: name.to_owned(), is_on, is_error, earlier: self.current });
        self.current = Some(self.choices.len() - 1);
    }

    /// Whether any warning has been asked for. If not, only those that are on by default can be shown.
    #[inline]
    pub fn has_requests(&self) -> bool {
        self.has_requests && !self.silent
    }

    /// False if the warning has not been on at any place so far, so that looking for it would be wasted.
    pub fn may_be_on(&self, name: &str) -> bool {
        let asked = || self.choices.iter().any(|choice| choice.name == name && choice.is_on == Some(true));
        match rule(name) {
            Rule::Always => true,
            Rule::Never => asked(),
            Rule::WithAny(groups) => asked() || groups.iter().any(|group| self.may_be_on(group)),
            Rule::WithBoth(one, other) => asked() || (self.may_be_on(one) && self.may_be_on(other)),
            Rule::InPart => asked() || self.may_be_on("all"),
        }
    }

    fn chosen(&self, name: &str, state: Latest, aspect: fn(&Choice) -> Option<bool>) -> Option<bool> {
        let chain = std::iter::successors(state, |&index| self.choices[index].earlier);
        chain.map(|index| &self.choices[index]).filter(|choice| choice.name == name).find_map(aspect)
    }

    fn is_on(&self, name: &str, state: Latest) -> bool {
        self.chosen(name, state, |choice| choice.is_on).unwrap_or_else(|| match rule(name) {
            Rule::Always | Rule::InPart => true,
            Rule::Never => false,
            Rule::WithAny(groups) => groups.iter().any(|group| self.is_on(group, state)),
            Rule::WithBoth(one, other) => self.is_on(one, state) && self.is_on(other, state),
        })
    }

    fn is_error(&self, name: &str, state: Latest) -> Option<bool> {
        self.chosen(name, state, |choice| choice.is_error).or_else(|| match rule(name) {
            Rule::WithAny(groups) => groups.iter().find_map(|group| self.is_error(group, state)),
            _ => None,
        })
    }

    fn state_at(&self, span: Option<Span>, sources: &SourceMap) -> Latest {
        let Some(span) = span.filter(|_| !self.history.is_empty()) else { return self.of_flags };
        let position = Position::of(span, sources);
        let before = &self.history[..self.history.partition_point(|(start, _)| *start <= position)];
        before.last().map_or(self.of_flags, |&(_, state)| state)
    }

    /// Drops the warnings that are off, turns some into errors, and stops at the most errors wanted.
    pub fn apply(&self, diagnostics: &mut Diagnostics, sources: &SourceMap) {
        diagnostics.retain_mut(|diagnostic| {
            if diagnostic.severity != Severity::Warning {
                return true;
            }
            let (name, state) = (diagnostic.warning_name.unwrap_or_default(), self.state_at(diagnostic.span, sources));
            if self.is_error(name, state).unwrap_or(self.are_errors) {
                diagnostic.severity = Severity::Error;
            }
            !self.silent && self.is_on(name, state)
        });
        let mut errors = diagnostics.iter().enumerate().filter(|(_, diagnostic)| diagnostic.is_error());
        if let Some((first_unwanted, _)) = errors.nth(self.most_errors).filter(|_| self.most_errors > 0) {
            diagnostics.truncate(first_unwanted);
            diagnostics.push(Diagnostic::new(Severity::Note, Span::NONE, "more errors are not shown"));
        }
    }
}
