//! Turns the origins in a function's assembly into lines, and finds the code of each scope and inlined call.

use lathe_assembler::items::{Cfi, Item, Location, Piece, Target};
use lathe_ir::debug::{Origin, Scope};
use lathe_source::SourceMap;

use super::{Places, Run, Writer};

/// The parts of a function that hold code: its scopes, then its inlined calls.
pub(super) struct Regions {
    /// The function's own scope has none.
    pub parents: Vec<Option<usize>>,
    pub runs: Vec<Vec<Run>>,
    /// For each scope, those directly within it, in the order of the source.
    children: Vec<Vec<usize>>,
}

impl Regions {
    fn new(scopes: &[Scope], places: &Places, sources: &SourceMap) -> Regions {
        let (mut children, mut waiting) = (Vec::new(), Vec::<usize>::new());
        let mut parents = vec![None; scopes.len()];
        for (number, scope) in scopes.iter().enumerate() {
            let is_outside = |&inner: &usize| {
                number + 1 < scopes.len() && sources.use_site(scopes[inner].start) < sources.use_site(scope.start)
            };
            let within = waiting.split_off(waiting.iter().rposition(is_outside).map_or(0, |last| last + 1));
            within.iter().for_each(|&inner| parents[inner] = Some(number));
            children.push(within);
            waiting.push(number);
        }
        let mut regions =
            Regions { parents, runs: vec![Vec::new(); scopes.len() + places.inlined.calls.len()], children };
        for call in &places.inlined.calls {
            regions.parents.push(Some(regions.innermost(call.site, scopes, sources)));
        }
        regions
    }

    fn innermost(&self, origin: Origin, scopes: &[Scope], sources: &SourceMap) -> usize {
        let (place, mut scope) = (sources.use_site(origin.span), scopes.len() - 1);
        while origin.call.is_none() {
            let begun = self.children[scope].partition_point(|&inner| sources.use_site(scopes[inner].start) <= place);
            match self.children[scope][..begun].last().filter(|&&inner| place <= sources.use_site(scopes[inner].end)) {
                Some(&inner) => scope = inner,
                None => break,
            }
        }
        origin.call.map_or(scope, |call| scopes.len() + call)
    }

    /// Adds a run to a region and to those around it.
    fn cover(&mut self, region: usize, run: Run) {
        for region in std::iter::successors(Some(region), |&region| self.parents[region]) {
            match self.runs[region].last_mut() {
                Some(last) if last.1 == run.0 => last.1 = run.1,
                _ => self.runs[region].push(run),
            }
        }
    }
}

impl Writer<'_> {
    pub fn add_function(&mut self, piece: &mut Piece, places: &Places) {
        let Some(&function) = self.functions.get(&places.symbol) else { return };
        let (scopes, sources) = (&function.scopes[..], self.subject.sources);
        let mut regions = Regions::new(scopes, places, sources);
        let (mut region, mut start) = (scopes.len() - 1, self.new_label());
        let (mut origin, mut written, mut is_in_prologue) = (Some(function.span), None::<Location>, true);
        let items = std::mem::take(&mut piece.items);
        piece.items.reserve(items.len());
        for item in items {
            let is_code = matches!(item, Item::Instruction(_) | Item::Text(..));
            let pending = origin.take_if(|_| is_code).map(|span| places.inlined.origin(span));
            let next = pending.map_or(region, |pending| regions.innermost(pending, scopes, sources));
            // The code before the first line is the function's own.
            if (next != region && written.is_some()) || matches!(item, Item::Cfi(Cfi::EndProc)) {
                let end = self.new_label();
                piece.items.push(Item::Label(Target::Symbol(end)));
                regions.cover(region, (start, end));
                (region, start) = (next, end);
            }
            if let Some((file, line)) = pending.and_then(|pending| sources.file_and_line(pending.span)) {
                let location =
                    Location { file: self.file_number(file), line, ends_prologue: is_in_prologue && written.is_some() };
                if written.is_none_or(|last| (last.file, last.line) != (location.file, line))
                    || (location.ends_prologue && pending.is_some_and(|it| it.span != function.span))
                {
                    piece.items.push(Item::Location(location));
                    (written, is_in_prologue) = (Some(location), is_in_prologue && !location.ends_prologue);
                }
            }
            match item {
                Item::Origin(span) => origin = Some(span),
                Item::Cfi(Cfi::StartProc) => piece.items.extend([Item::Label(Target::Symbol(start)), item]),
                _ => piece.items.push(item),
            }
        }
        self.code.extend(&regions.runs[scopes.len() - 1]);
        self.add_entries(function, places, &regions);
    }
}
