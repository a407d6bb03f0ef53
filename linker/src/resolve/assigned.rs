//! The symbols that scripts define. Their values are known only to the layout.
//!
//! An assignment wins over an object's definition. A `PROVIDE` counts only if the symbol is referred to and
//! missing; then the symbols in its expression are wanted too, which may bring in members and other `PROVIDE`s.

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, GlobalId, Provided, Resolver, Target};
use crate::LinkError;
use crate::script::{Assignment, Binary, Expression, Property, Statement, Unary};

impl<'data> Resolver<'data> {
    fn assignments(&self) -> impl Iterator<Item = (&'data Assignment, bool)> + use<'data> {
        self.options.script.all_statements().filter_map(|(statement, is_inside)| match statement {
            Statement::Assign(assignment) if !assignment.moves_counter() => Some((assignment, is_inside)),
            _ => None,
        })
    }

    fn want_symbols_of(&mut self, expression: &'data Expression) {
        for name in expression.symbols() {
            let id = self.intern(name.as_bytes());
            self.want(id);
            self.resolution.used_by_script.push(id);
        }
    }

    /// Before the archives are searched.
    pub(super) fn enter_script(&mut self) {
        let script = &self.options.script;
        let mut expressions = Vec::from_iter(script.regions.iter().flat_map(|it| [&it.origin, &it.length]));
        for (statement, _) in script.all_statements() {
            match statement {
                Statement::Assign(assignment) if !assignment.is_provided => expressions.push(&assignment.value),
                Statement::Check(value) | Statement::Datum { value, .. } => expressions.push(value),
                Statement::Section(it) => expressions.extend(it.address.iter().chain(&it.load_address)),
                _ => {}
            }
        }
        expressions.into_iter().for_each(|it| self.want_symbols_of(it));
        for (Assignment { target, value, .. }, _) in self.assignments().filter(|it| !it.0.is_provided) {
            self.intern(target.text.as_bytes());
            if !value.symbols().contains(&&*target.text) {
                self.offers.remove(target.text.as_bytes());
            }
        }
    }

    /// After they have been searched.
    pub(super) fn define_assigned(&mut self) -> Result<(), LinkError> {
        let (mut waiting, mut active): (Vec<_>, Vec<_>) = self.assignments().partition(|it| it.0.is_provided);
        let mut names = FxHashSet::from_iter(active.iter().map(|it| &*it.0.target.text));
        while let Some(index) = waiting.iter().position(|(it, _)| {
            let global = self.resolution.find(it.target.text.as_bytes()).map(|id| self.resolution.global(id));
            global.is_some_and(|it| matches!(it.definition, Definition::Missing)) && !names.contains(&*it.target.text)
        }) {
            let (assignment, _) = *active.push_mut(waiting.remove(index));
            names.insert(&assignment.target.text);
            self.resolution.provided_by_script.insert(assignment.target.text.as_bytes());
            self.want_symbols_of(&assignment.value);
            self.take_members()?;
        }
        let mut counts = FxHashMap::<GlobalId, usize>::default();
        for (assignment, _) in &active {
            let id = self.intern(assignment.target.text.as_bytes());
            *counts.entry(id).or_default() += 1;
            let global = &mut self.resolution.globals[id.0 as usize];
            if let Definition::Symbol(at) = global.definition {
                self.resolution.overridden.insert(id, at);
            }
            global.definition = Definition::Provided(Provided::Assigned { is_absolute: true });
            if assignment.is_hidden {
                global.visibility = elf::STV_HIDDEN;
            }
        }
        self.classify(&active, &counts);
        Ok(())
    }

    /// Finds the symbols that move with the output, and those that are only another name for an object's symbol.
    fn classify(&mut self, active: &[(&'data Assignment, bool)], counts: &FxHashMap<GlobalId, usize>) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(Assignment { target, value, .. }, is_inside) in active {
                let id = self.intern(target.text.as_bytes());
                if !is_absolute(self.resolution.global(id).definition) {
                    continue;
                }
                let original = if let Expression::Symbol(name) = value { self.global_named(&name.text) } else { None };
                self.resolution.globals[id.0 as usize].definition = match original {
                    Some(it) if counts[&id] == 1 && self.resolution.home(it).is_some() => {
                        self.resolution.definition(it)
                    }
                    _ if self.moves(value, is_inside) => {
                        Definition::Provided(Provided::Assigned { is_absolute: false })
                    }
                    _ => continue,
                };
                has_changed = true;
            }
        }
    }

    fn global_named(&self, name: &str) -> Option<Target> {
        self.resolution.find(name.as_bytes()).map(Target::Global)
    }

    /// In an output section even a number is an offset in the section.
    fn moves(&self, value: &Expression, is_inside: bool) -> bool {
        let moves = |it| self.moves(it, false);
        match value {
            Expression::Unary(Unary::Absolute, _) | Expression::Property(Property::LoadAddress, _) => false,
            _ if is_inside => true,
            Expression::Counter | Expression::Property(Property::Address, _) => true,
            Expression::Unary(Unary::AlignCounter | Unary::DataEnd, _) => true,
            Expression::Symbol(name) => self.global_named(&name.text).is_some_and(|it| {
                matches!(self.resolution.definition(it), Definition::Missing) || self.resolution.is_in_image(it)
            }),
            Expression::Binary(Binary::Subtract, operands, _) => moves(&operands[0]) && !moves(&operands[1]),
            Expression::Binary(
                Binary::Add | Binary::And | Binary::Or | Binary::Align | Binary::Maximum | Binary::Minimum,
                operands,
                _,
            ) => operands.iter().any(moves),
            Expression::Choice(operands) => operands[1..].iter().any(moves),
            Expression::SegmentStart(..) => true,
            _ => false,
        }
    }
}

fn is_absolute(definition: Definition) -> bool {
    matches!(definition, Definition::Provided(Provided::Assigned { is_absolute: true }))
}
