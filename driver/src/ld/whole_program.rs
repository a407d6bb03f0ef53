//! `-flto`: after a first link, compiles the objects that carry IR as one, and links again with that in their place.

use std::collections::HashSet;

use lathe_linker::resolve::{Definition, Resolution, Unit};
use lathe_linker::{Input, Options, Output, Role};
use lathe_pipeline::{Binding, Envelope, IR_SECTION};

use crate::session::{Outcome, Session, Stop};

/// The object that stands for some of a link's.
pub struct Whole {
    object: Vec<u8>,
    /// The positions of the inputs that it replaces.
    replaced: HashSet<usize>,
    /// The names of the archives' members that are in it.
    members: HashSet<String>,
}

fn envelope_of<'a>(unit: &'a Unit) -> Option<Envelope<'a>> {
    let section = unit.object.sections.iter().find(|section| section.name == IR_SECTION.as_bytes())?;
    // Every member of such an archive would be taken again.
    Envelope::open(unit.object.bytes, &section.bytes).filter(|_| unit.role != Role::WholeArchive)
}

fn library_text(unit: &Unit) -> Option<&'static str> {
    let member = unit.object.name.strip_prefix("<runtime>/libc.a(")?.strip_suffix(')')?;
    lathe_runtime::ir_of_member(member)
}

impl Whole {
    /// `None` if there is nothing to join, or if the link's flags speak of the files or names as they were.
    pub fn compile(session: &Session, resolution: &Resolution, options: &Options) -> Outcome<Option<Whole>> {
        let envelopes = Vec::from_iter(resolution.units.iter().map(envelope_of));
        let is_free = options.wrapped.is_empty() && !options.script.is_whole && options.output != Output::Relocatable;
        let Some(largest) = envelopes.iter().flatten().max_by_key(|it| it.text.len()).filter(|_| is_free) else {
            return Ok(None);
        };
        let Some(compiler) = largest.options() else { return Ok(None) };
        let takes_library = !compiler.limits.no_sse && !compiler.limits.no_x87;
        let (mut texts, mut positions) = (Vec::new(), Vec::new());
        for (unit, envelope) in resolution.units.iter().zip(&envelopes) {
            let own = envelope.as_ref().filter(|it| it.flags == largest.flags).map(|it| it.text);
            let text = own.or_else(|| library_text(unit).filter(|_| takes_library));
            positions.push(text.map(|_| texts.len()));
            texts.extend(text);
        }
        let units = |is_merged| {
            resolution.units.iter().zip(&positions).filter(move |it| it.1.is_some() == is_merged).map(|it| it.0)
        };
        let others = units(false).flat_map(|unit| &unit.object.symbols[unit.object.first_global..]);
        let needed: HashSet<&[u8]> = others.map(|symbol| symbol.name).collect();
        let binding_of = |name: &str| {
            let Some(id) = resolution.find(name.as_bytes()) else { return Binding::default() };
            let definer = match resolution.global(id).definition {
                Definition::Symbol(at) => positions[at.unit as usize],
                _ => None,
            };
            Binding { definer, is_needed: needed.contains(name.as_bytes()) || resolution.is_named_by_link(id, options) }
        };
        let (compiler, mut times) = (
            lathe_pipeline::Options { threads: options.threads, verify_ir: cfg!(debug_assertions), ..compiler },
            Vec::new(),
        );
        let object = lathe_pipeline::compile_whole(&texts, binding_of, &compiler, &mut times);
        times.into_iter().for_each(|(stage, time)| session.add_time(stage, time));
        Ok(Some(Whole {
            object: object.map_err(|errors| Stop::Errors(errors.into_iter().map(|it| it.message).collect()))?,
            replaced: units(true).filter(|unit| unit.taken_for.is_none()).map(|unit| unit.input).collect(),
            members: units(true).filter(|unit| unit.taken_for.is_some()).map(|unit| unit.object.name.clone()).collect(),
        }))
    }

    pub fn inputs<'a>(&'a self, old: &[Input<'a>]) -> Vec<Input<'a>> {
        let kept = old.iter().enumerate().filter(|(position, _)| !self.replaced.contains(position));
        let mut inputs = Vec::from_iter(kept.map(|(_, input)| input.clone()));
        let own = Input {
            name: "<whole program>".into(),
            bytes: &self.object,
            role: Role::Ordinary,
            was_searched_for: false,
        };
        // The last of the start-up files must stay last.
        inputs.insert(self.replaced.iter().copied().min().unwrap_or(inputs.len().min(1)), own);
        inputs
    }

    /// A member that is taken again would bring a second copy of its variables.
    pub fn is_alone(&self, resolution: &Resolution) -> bool {
        resolution.units.iter().all(|unit| !self.members.contains(&unit.object.name))
    }
}
