//! Describes a scanner's tables to people.

use std::fmt::Write;

use lathe_source::SourceMap;

use super::Scanner;
use super::emit::element_type;
use crate::regular::CharacterSet;

impl Scanner {
    /// The sizes of the automata and of the tables.
    pub fn summary(&self, sources: &SourceMap) -> String {
        let (automaton, specification) = (&self.automaton, &self.specification);
        let (states, classes) = (automaton.rows.len(), automaton.classes.len());
        let bytes = |(_, _, numbers): &(_, _, Vec<usize>)| numbers.len() * element_type(numbers).1;
        let figures = [
            (specification.rules.len(), "rules"),
            (specification.conditions.len(), "start conditions"),
            (automaton.nfa_states, "NFA states"),
            (states, "DFA states, with the dead one"),
            (classes, "classes of bytes, with the end of the buffer"),
            (states * classes, "moves in the full table"),
            (self.packed.next.len(), "slots in next and check"),
            (self.tables(sources).iter().map(bytes).sum(), "bytes of tables"),
        ];
        figures.iter().map(|(figure, meaning)| format!("{figure:>8} {meaning}\n")).collect()
    }

    /// The classes, and the four arrays with what each slot means.
    pub fn packed_tables(&self) -> String {
        let (automaton, packed, specification) = (&self.automaton, &self.packed, &self.specification);
        let mut text = String::from("class  bytes\n    0  the end of the buffer\n");
        for (class, bytes) in automaton.classes.iter().enumerate().skip(1) {
            let _ = writeln!(text, "{class:>5}  {}", shown(bytes));
        }
        text += "\nstate  default  base  meaning\n";
        for (state, accepts) in automaton.accepts.iter().enumerate() {
            let begun = specification.conditions.iter().zip(&automaton.starts).filter(|(_, it)| it.contains(&state));
            let starts = begun.map(|(condition, starts)| {
                format!("starts {}{}", condition.name, if starts[0] == state { "" } else { " at a line's start" })
            });
            let accepted = accepts.first().map(|&rule| match specification.rules.get(rule as usize - 1) {
                Some(rule) => format!("accepts {}", String::from_utf8_lossy(&specification.text[rule.written.clone()])),
                None => "accepts by the default rule".to_owned(),
            });
            let meaning = Vec::from_iter(starts.chain(accepted).chain((state == 0).then(|| "dead".into()))).join("; ");
            let row = format!("{state:>5}  {:>7}  {:>4}  {meaning}", packed.default[state], packed.base[state]);
            let _ = writeln!(text, "{}", row.trim_end());
        }
        text += "\n slot  next  check  class\n";
        for (slot, (&next, &owner)) in packed.next.iter().zip(&packed.check).enumerate() {
            if owner != 0 || slot < automaton.classes.len() {
                let _ = writeln!(text, "{slot:>5}  {next:>4}  {owner:>5}  {:>5}", slot - packed.base[owner]);
            }
        }
        text
    }

    /// The states in which the scanner has read on without a match, and the bytes on which it goes further.
    pub fn backing_up(&self) -> String {
        let automaton = &self.automaton;
        let describe = |&state: &usize| {
            let onward = automaton.classes.iter().zip(&automaton.rows[state]).filter(|&(_, &to)| to != 0);
            let bytes = CharacterSet::new(onward.flat_map(|(bytes, _)| bytes.ranges()).copied());
            format!("State {state} accepts nothing.\n  It backs up unless one of these follows: {}\n", shown(&bytes))
        };
        match &automaton.backing_states()[..] {
            // Builds look for this line.
            [] => "No backing up.\n".to_owned(),
            states => states.iter().map(describe).collect(),
        }
    }
}

fn shown(bytes: &CharacterSet) -> String {
    let byte = |byte: u32| if byte == 0x20 { "\\x20".into() } else { (byte as u8).escape_ascii().to_string() };
    let range =
        |&(low, high): &(u32, u32)| if low == high { byte(low) } else { format!("{}-{}", byte(low), byte(high)) };
    Vec::from_iter(bytes.ranges().iter().map(range)).join(" ")
}
