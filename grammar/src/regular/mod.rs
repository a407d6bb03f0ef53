//! Regular expressions and finite automata.
//!
//! [`syntax`] reads a [`Pattern`]. From there, [`nfa`] makes Thompson's automaton, [`dfa`] its subset construction,
//! and [`minimize`] the least equivalent one. Transitions are on the classes of an [`alphabet::Alphabet`].

pub mod alphabet;
pub mod dfa;
pub mod keywords;
pub mod linear;
pub mod minimize;
pub mod nfa;
pub mod positions;
pub mod syntax;

/// Characters or bytes, as sorted ranges that neither overlap nor touch. Both ends are included.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharacterSet(Vec<(u32, u32)>);

impl CharacterSet {
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharacterSet {
        let mut ranges = Vec::from_iter(ranges);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
            joins
        });
        CharacterSet(ranges)
    }

    pub fn single(character: u32) -> CharacterSet {
        CharacterSet(vec![(character, character)])
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn contains(&self, character: u32) -> bool {
        self.0.iter().any(|&(low, high)| (low..=high).contains(&character))
    }

    /// The other characters up to `last`.
    pub fn complement(&self, last: u32) -> CharacterSet {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0).chain([last + 1]);
        CharacterSet(starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| (start, end - 1)).collect())
    }
}

/// Counted repetition has been written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// One character of the set.
    Set(CharacterSet),
    /// With no parts, ε.
    Sequence(Vec<Pattern>),
    /// Two parts or more.
    Choice(Vec<Pattern>),
    Star(Box<Pattern>),
    Plus(Box<Pattern>),
    Optional(Box<Pattern>),
}

impl Pattern {
    const EMPTY: Pattern = Pattern::Sequence(Vec::new());

    pub fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Set(_) => &[],
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Star(part) | Pattern::Plus(part) | Pattern::Optional(part) => std::slice::from_ref(part),
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Pattern::size).sum::<usize>()
    }
}
