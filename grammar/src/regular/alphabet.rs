//! The classes of characters that no pattern tells apart.

use rustc_hash::FxHashMap;

use super::CharacterSet;

/// A character that is in none of the patterns' sets is in no class.
#[derive(Clone, Default)]
pub struct Alphabet {
    /// In the order of their first characters.
    pub classes: Vec<CharacterSet>,
    /// The first character of each run that lies in one class or in none, sorted.
    runs: Vec<(u32, Option<usize>)>,
}

impl Alphabet {
    pub(super) fn new<'a>(sets: impl IntoIterator<Item = &'a CharacterSet>) -> Alphabet {
        let mut sets = Vec::from_iter(sets);
        sets.sort_by_key(|set| set.ranges());
        sets.dedup();
        let bounds = sets.iter().flat_map(|set| set.ranges()).flat_map(|&(low, high)| [low, high + 1]);
        let mut starts = Vec::from_iter(bounds.chain([0]));
        starts.sort_unstable();
        starts.dedup();
        // Two runs are of one class if the same sets hold them.
        let mut holders = vec![Vec::new(); starts.len()];
        for (number, set) in sets.iter().enumerate() {
            for &(low, high) in set.ranges() {
                let within =
                    starts.partition_point(|&start| start < low)..starts.partition_point(|&start| start <= high);
                holders[within].iter_mut().for_each(|holders| holders.push(number));
            }
        }
        let (mut numbers, mut classes) = (FxHashMap::default(), Vec::<Vec<_>>::new());
        let runs = holders.into_iter().enumerate().map(|(at, holders)| {
            let class = (!holders.is_empty()).then(|| *numbers.entry(holders).or_insert(classes.len()));
            if let Some(class) = class {
                classes.resize(classes.len().max(class + 1), Vec::new());
                classes[class].push((starts[at], starts[at + 1] - 1));
            }
            (starts[at], class)
        });
        Alphabet { runs: runs.collect(), classes: classes.into_iter().map(CharacterSet::new).collect() }
    }

    pub(super) fn class_of(&self, character: u32) -> Option<usize> {
        self.runs[self.runs.partition_point(|run| run.0 <= character).checked_sub(1)?].1
    }

    /// The classes that make up one of the sets that the alphabet was made from.
    pub(super) fn classes_in(&self, set: &CharacterSet) -> Vec<usize> {
        let runs = |&(low, high): &(u32, u32)| {
            self.runs[self.runs.partition_point(|run| run.0 < low)..].iter().take_while(move |run| run.0 <= high)
        };
        let mut classes = Vec::from_iter(set.ranges().iter().flat_map(runs).filter_map(|run| run.1));
        classes.sort_unstable();
        classes.dedup();
        classes
    }
}
