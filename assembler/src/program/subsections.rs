//! Subsections. Each is a section of its own while the text is read. Then they are joined to their sections in the
//! order of their numbers, so the two passes never see one.

use super::{Definition, LARGEST_SIZE, Position, Program, Section, SectionIndex, SectionState};

/// Where each section's start has gone.
pub(crate) struct Moves(Vec<Position>);

impl Moves {
    pub fn apply(&self, position: &mut Position) {
        let start = self.0[position.section.0 as usize];
        position.section = start.section;
        position.stretches += start.stretches;
        position.offset += start.offset;
    }
}

impl Section {
    #[inline]
    pub(super) fn end(&self, index: SectionIndex) -> Position {
        Position { section: index, stretches: self.stretches.len() as u32, offset: self.fixed_size }
    }

    fn append(&mut self, mut part: Section) {
        part.stretches.iter_mut().for_each(|stretch| stretch.offset += self.fixed_size);
        for fixup in &mut part.fixups {
            fixup.field.offset += self.fixed_size;
            fixup.stretches += self.stretches.len() as u32;
        }
        self.alignment = self.alignment.max(part.alignment);
        self.fixed_size = (self.fixed_size + part.fixed_size).min(LARGEST_SIZE + 1);
        self.bytes.append(&mut part.bytes);
        self.stretches.append(&mut part.stretches);
        self.fixups.append(&mut part.fixups);
    }
}

impl Program {
    /// Makes a subsection of the current section current. It leaves alone the one that `.previous` returns to.
    pub(crate) fn enter_subsection(&mut self, number: u32) {
        let current = self.state.current;
        let whole = self.section(current).part_of.unwrap_or(current);
        self.state.current = match self.subsections.get(&(whole.0, number)) {
            _ if number == 0 => whole,
            Some(&index) => index,
            None => {
                let index = SectionIndex(self.sections.len() as u32);
                self.sections
                    .push(Section { part_of: Some(whole), ..Section::new(self.section(whole).header.clone()) });
                self.subsections.insert((whole.0, number), index);
                index
            }
        };
    }

    /// `None` if there are none.
    pub(crate) fn join_subsections(&mut self) -> Option<Moves> {
        if self.subsections.is_empty() {
            return None;
        }
        let mut parts = Vec::new();
        let mut moves = Moves(Vec::new());
        for section in std::mem::take(&mut self.sections) {
            moves.0.push(Position { section: SectionIndex(self.sections.len() as u32), stretches: 0, offset: 0 });
            if section.part_of.is_some() {
                parts.push(Some(section));
            } else {
                parts.push(None);
                self.sections.push(section);
            }
        }
        for ((whole, _), part) in std::mem::take(&mut self.subsections) {
            let index = moves.0[whole as usize].section;
            let section = &mut self.sections[index.0 as usize];
            moves.0[part.0 as usize] = section.end(index);
            parts[part.0 as usize].take().into_iter().for_each(|part| section.append(part));
            if section.fixed_size > section.header.largest_size() {
                self.report("a section would be too large with its subsections");
            }
        }
        self.move_positions(&moves);
        Some(moves)
    }

    fn move_positions(&mut self, moves: &Moves) {
        let labels = self.symbols.iter_mut().filter_map(|symbol| match &mut symbol.definition {
            Definition::Label(position) => Some(position),
            _ => None,
        });
        let frames = self.frames.finished.iter_mut().flat_map(|frame| [&mut frame.start, &mut frame.end]);
        let steps = self.frames.steps.iter_mut().map(|step| &mut step.position);
        let rows = self.lines.rows.iter_mut().map(|row| &mut row.0);
        labels.chain(frames).chain(steps).chain(rows).for_each(|position| moves.apply(position));
        self.lines.rows.sort_by_key(|(position, _)| (position.section.0, position.offset, position.stretches));
        self.section_indices.values_mut().for_each(|index| *index = moves.0[index.0 as usize].section);
        self.state = SectionState { current: SectionIndex(0), previous: SectionIndex(0) };
    }
}
