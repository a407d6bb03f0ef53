//! Likely fixes for a name that is not known: the standard header that declares it, or a name that is spelt alike.

use lathe_source::{Diagnostic, Name};

use super::Parser;
use crate::standard_names::header_of;

impl Parser<'_> {
    /// Adds a "did you mean" for the candidate that is closest to `name`, if one is close.
    pub fn with_suggestion(&self, error: Diagnostic, name: Name, candidates: impl Iterator<Item = Name>) -> Diagnostic {
        match closest(self.text(name), candidates.map(|candidate| self.text(candidate))) {
            Some(closest) => error.with_help(format!("did you mean '{closest}'?")),
            None => error,
        }
    }

    /// For an undeclared name: names its standard header, or else the closest candidate.
    pub fn with_likely_fix(&self, error: Diagnostic, name: Name, candidates: impl Iterator<Item = Name>) -> Diagnostic {
        match header_of(self.text(name)) {
            Some(header) => {
                error.with_help(format!("'{}' is declared in <{header}>; add '#include <{header}>'", self.text(name)))
            }
            None => self.with_suggestion(error, name, candidates),
        }
    }
}

/// The first of the candidates that are closest to `wanted`, if they are close. A wrong case always is.
pub(super) fn closest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (wanted.len() / 3).min(3);
    let distance = |candidate: &str| match candidate.eq_ignore_ascii_case(wanted) {
        true => 0,
        false => edit_distance(wanted.as_bytes(), candidate.as_bytes()),
    };
    candidates
        .filter(|&candidate| candidate != wanted && wanted.len() <= 64)
        .filter(|candidate| candidate.len().abs_diff(wanted.len()) <= tolerance)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one spelling into another.
fn edit_distance(from: &[u8], to: &[u8]) -> usize {
    let mut rows = vec![(0..=to.len()).collect::<Vec<_>>()];
    for row in 0..from.len() {
        let mut costs = vec![row + 1];
        for column in 0..to.len() {
            let replace = rows[row][column] + usize::from(from[row] != to[column]);
            let swapped = row > 0 && column > 0 && from[row] == to[column - 1] && from[row - 1] == to[column];
            let swap = if swapped { rows[row - 1][column - 1] + 1 } else { replace };
            costs.push(replace.min(swap).min(rows[row][column + 1] + 1).min(costs[column] + 1));
        }
        rows.push(costs);
    }
    rows[from.len()][to.len()]
}
