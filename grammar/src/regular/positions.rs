//! A DFA straight from the pattern, by nullable, firstpos, lastpos and followpos.
//!
//! Each character of the pattern is a position, and one more, `#`, follows the whole. A state is the set of positions
//! that may match the next character.

use std::collections::BTreeSet;

use super::alphabet::Alphabet;
use super::dfa::{Dfa, TooLarge};
use super::{CharacterSet, Pattern};

/// Bounds the size of all the sets together, which can be quadratic.
const MOST_MEMBERS: usize = 5_000_000;

pub struct Annotated<'a> {
    pub pattern: &'a Pattern,
    pub depth: u32,
    pub is_nullable: bool,
    pub first: Vec<usize>,
    pub last: Vec<usize>,
}

/// Positions count from 1, and the last is `#`.
pub struct Positions<'a> {
    /// The pattern's nodes, in preorder.
    pub nodes: Vec<Annotated<'a>>,
    /// What each position but the last matches. Entry 0 is position 1's.
    pub sets: Vec<&'a CharacterSet>,
    pub follow: Vec<BTreeSet<usize>>,
    members: usize,
}

impl<'a> Positions<'a> {
    pub fn new(pattern: &'a Pattern) -> Result<Positions<'a>, TooLarge> {
        let mut positions = Positions { nodes: Vec::new(), sets: Vec::new(), follow: Vec::new(), members: 0 };
        positions.annotate(pattern, 0)?;
        let (last, end) = (positions.nodes[0].last.clone(), positions.end());
        positions.link(&last, &[end]).map(|()| positions)
    }

    pub fn end(&self) -> usize {
        self.sets.len() + 1
    }

    /// firstpos of the pattern with its `#`.
    pub fn start(&self) -> Vec<usize> {
        self.nodes[0].first.iter().copied().chain(self.nodes[0].is_nullable.then_some(self.end())).collect()
    }

    fn link(&mut self, from: &[usize], to: &[usize]) -> Result<(), TooLarge> {
        self.members += (from.len() + 1) * (to.len() + 1);
        if self.members > MOST_MEMBERS {
            return Err(TooLarge);
        }
        from.iter().for_each(|position| self.follow[position - 1].extend(to));
        Ok(())
    }

    /// Gives the node's place in `nodes`.
    fn annotate(&mut self, pattern: &'a Pattern, depth: u32) -> Result<usize, TooLarge> {
        let (place, is_sequence) = (self.nodes.len(), matches!(pattern, Pattern::Sequence(_)));
        self.nodes.push(Annotated { pattern, depth, is_nullable: false, first: Vec::new(), last: Vec::new() });
        let (mut is_nullable, mut first, mut last) = (is_sequence, Vec::new(), Vec::new());
        if let Pattern::Set(set) = pattern {
            self.sets.push(set);
            self.follow.push(BTreeSet::new());
            (first, last) = (vec![self.sets.len()], vec![self.sets.len()]);
        }
        for part in pattern.parts() {
            let part = self.annotate(part, depth + 1)?;
            let (part_first, part_is_nullable) = (self.nodes[part].first.clone(), self.nodes[part].is_nullable);
            self.link(if is_sequence { &last } else { &[] }, &part_first)?;
            if !is_sequence || is_nullable {
                first.extend(part_first);
            }
            if is_sequence && !part_is_nullable {
                last.clear();
            }
            last.extend(&self.nodes[part].last);
            is_nullable = if is_sequence { is_nullable && part_is_nullable } else { is_nullable || part_is_nullable };
        }
        if matches!(pattern, Pattern::Star(_) | Pattern::Plus(_)) {
            self.link(&last, &first)?;
        }
        is_nullable |= matches!(pattern, Pattern::Star(_) | Pattern::Optional(_));
        self.nodes[place] = Annotated { pattern, depth, is_nullable, first, last };
        Ok(place)
    }

    /// The members of its states are positions.
    pub fn dfa(&self) -> Result<Dfa, TooLarge> {
        let alphabet = Alphabet::new(self.sets.iter().copied());
        let moves = self.sets.iter().zip(&self.follow).map(|(set, follow)| {
            Vec::from_iter(
                alphabet.classes_in(set).into_iter().flat_map(|class| follow.iter().map(move |&to| (class, to))),
            )
        });
        let moves = Vec::from_iter([Vec::new()].into_iter().chain(moves).chain([Vec::new()]));
        let sorted = |set: &mut Vec<usize>| {
            set.sort_unstable();
            set.dedup();
        };
        Dfa::of_subsets(alphabet, &[self.start()], &moves, |position| (position == self.end()).then_some(0), sorted)
    }
}
