//! Puts a fault into words: what happened, to which object, where that began and ended, and the calls in progress.
//!
//! The library's own frames are left out, so the place is always one in the program's source.

use lathe_ir::{Inst, Value};
use lathe_source::{Diagnostic, Severity};

use crate::Stopped;
use crate::execute::{Frame, Machine};
use crate::fault::Fault;
use crate::memory::{Action, Kind, Object, Site, offset_of};
use crate::natives::Native;

/// Of a deeper stack, the middle is left out.
const MOST_CALLS_SHOWN: usize = 24;
/// An access below this is through a null pointer, to a member or an element.
const NULL_REGION: u64 = 1 << 20;

fn bytes(count: u64) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}

impl<'a> Machine<'a, '_> {
    /// The innermost place in the program's own code.
    pub fn site(&self) -> Site {
        self.thread.frames.iter().rev().find(|frame| !frame.code.is_library).map(Frame::site).unwrap_or_default()
    }

    /// The identifier that is written at a place.
    fn name_at(&self, site: Site) -> Option<String> {
        let sources = &self.request.units.get(site.unit as usize)?.sources;
        let text = sources.text_from(sources.expansion(site.span).map_or(site.span, |expansion| expansion.spelling));
        let length =
            text.iter().take_while(|&&it| it.is_ascii_alphanumeric() || matches!(it, b'_' | b'$' | 0x80..)).count();
        (length > 0).then(|| String::from_utf8_lossy(&text[..length]).into())
    }

    pub fn name_of(&self, object: &Object) -> Option<String> {
        match object.kind {
            Kind::Variable | Kind::StackBlock => self.name_at(object.origin),
            // A static variable in a block has a number after its name, and a literal has nothing before the dot.
            Kind::Static { name, .. } | Kind::Missing { name } => {
                self.program.names[name as usize].split('.').next().filter(|name| !name.is_empty()).map(String::from)
            }
            Kind::Function { code } => Some(self.program.codes[code as usize].function.name.to_string()),
            Kind::Native(native) => Some(native.name().into()),
            _ => None,
        }
    }

    fn describe(&self, object: &Object) -> String {
        let size = bytes(object.size.into());
        match (object.kind, self.name_of(object)) {
            (Kind::Function { .. } | Kind::Native(_), Some(name)) => format!("the function '{name}'"),
            (_, Some(name)) => format!("'{name}' ({size})"),
            (Kind::Heap, _) => format!("a heap block of {size}"),
            (Kind::VariadicArguments, _) => "the variadic arguments".into(),
            (Kind::Static { .. }, _) => format!("a literal of {size}"),
            _ => format!("an object of {size}"),
        }
    }

    /// The message, and the object that it is about.
    fn message(&self, fault: &Fault, called: Option<&str>) -> (String, Option<&Object>) {
        let object_at = |address| self.memory.object(address);
        match *fault {
            Fault::Access { address, size, action } => (self.bad_access(address, size, action), object_at(address)),
            Fault::Leap { start, end } => {
                let (distance, object) = (end.wrapping_sub(start) as i64, object_at(start));
                let whole = object.map(|it| self.describe(it)).unwrap_or_default();
                (format!("out of bounds: a pointer to {whole} is moved by {distance} bytes"), object)
            }
            Fault::Uninitialised(Some(address)) if let Some(object) = object_at(address) => {
                let (offset, whole) = (offset_of(address), self.describe(object));
                (format!("use of an uninitialised value, at offset {offset} of {whole}"), Some(object))
            }
            Fault::UninitialisedVariable(address) if let Some(name) = self.variable_name(address) => {
                (format!("use of an uninitialised value: '{name}'"), None)
            }
            Fault::Uninitialised(_) | Fault::UninitialisedVariable(_) => ("use of an uninitialised value".into(), None),
            Fault::BadFree(address) => (self.bad_free(address), object_at(address)),
            Fault::CannotRun(ref name) => match called {
                Some(called) => (format!("the interpreter cannot run '{called}', which needs {name}"), None),
                None => (format!("the interpreter cannot run '{name}': no C source defines it"), None),
            },
            Fault::Within(_, ref fault) => self.message(fault, called),
            Fault::Other(ref message) => (message.clone(), None),
            Fault::Exit(status) => (format!("exit with status {status}"), None),
        }
    }

    /// Of a variable of the innermost call that lives in a register.
    fn variable_name(&self, address: Value) -> Option<String> {
        let code = self.thread.frames.last()?.code;
        let Inst::Slot(slot) = code.function.inst(address) else { return None };
        self.name_at(Site { unit: code.unit, span: code.function.slots[slot].span })
    }

    fn bad_free(&self, address: u64) -> String {
        let Some(object) = self.memory.object(address) else {
            return "invalid free of a pointer that is not from malloc, or was freed long ago".into();
        };
        let whole = self.describe(object);
        match (object.kind, object.end) {
            (Kind::Heap, Some(_)) => format!("double free of {whole}"),
            (Kind::Heap, None) => format!("invalid free, at offset {} of {whole}", offset_of(address)),
            _ => format!("invalid free of {whole}, which is not from malloc"),
        }
    }

    fn bad_access(&self, address: u64, size: u64, action: Action) -> String {
        let access = format!("{} of {}", if action == Action::Read { "read" } else { "write" }, bytes(size));
        let Some(object) = self.memory.object(address) else {
            return match address {
                ..NULL_REGION => format!("null pointer dereference: {access}"),
                _ => format!("{access} through an invalid pointer, or one whose object ended long ago"),
            };
        };
        let (offset, whole) = (offset_of(address), self.describe(object));
        match (object.kind, object.end) {
            (Kind::Missing { name }, _) => {
                format!("the interpreter cannot give '{}': no C source defines it", self.program.names[name as usize])
            }
            (Kind::Heap | Kind::Mapping, Some(_)) => format!("use after free: {access} in {whole}"),
            (Kind::StackBlock, Some(_)) => format!("use after return or the end of a block: {access} in {whole}"),
            (_, Some(_)) => format!("use after return: {access} in {whole}"),
            _ if offset >= 0 && size.saturating_add(offset as u64) <= object.size.into() => {
                format!("{access} in {whole}, which is constant")
            }
            _ => format!("out of bounds: {access} at offset {offset} of {whole}"),
        }
    }

    pub fn explain(&self, fault: &Fault) -> Stopped<'a> {
        let frames = &self.thread.frames;
        let in_library = frames.iter().rposition(|frame| !frame.code.is_library).and_then(|last| frames.get(last + 1));
        let native = if let Fault::Within(native, _) = fault { Some(native.name()) } else { None };
        let called = in_library
            .map(|frame| &*frame.code.function.name)
            .or(native)
            .filter(|name| *name != Native::ReportUndefined.name());
        let (mut message, object) = self.message(fault, called);
        if let Some(called) = called.filter(|called| !message.contains(&format!("'{called}'"))) {
            message += &format!(", in a call of '{called}'");
        }
        let mut told = vec![(Severity::Error, self.site(), message)];
        if let Some(object) = object {
            let (began, ended) = match object.kind.is_allocated() {
                true => ("it was allocated here", "it was freed here"),
                false => ("it is declared here", "it ended here"),
            };
            told.extend(object.end.map(|end| (Severity::Note, end, ended.into())));
            told.push((Severity::Note, object.origin, began.into()));
        }
        let messages = told.into_iter().filter_map(|(severity, site, text)| {
            let unit = self
                .request
                .units
                .get(site.unit as usize)
                .filter(|_| severity == Severity::Error || !site.span.is_none())?;
            Some((Diagnostic::new(severity, site.span, text), &unit.sources))
        });
        Stopped { messages: messages.collect(), stack: self.stack() }
    }

    fn stack(&self) -> Vec<String> {
        let own: Vec<&Frame> = self.thread.frames.iter().rev().filter(|frame| !frame.code.is_library).collect();
        let line = |frame: &&Frame| {
            let place = self.request.units[frame.code.unit as usize].sources.locate(frame.site().span);
            let place = place.map(|it| format!(" at {}:{}:{}", it.file, it.line, it.column));
            format!("{}{}", frame.code.function.name, place.unwrap_or_default())
        };
        match own.len().checked_sub(MOST_CALLS_SHOWN) {
            None | Some(0) => own.iter().map(line).collect(),
            Some(hidden) => {
                let (inner, outer) = (&own[..MOST_CALLS_SHOWN / 2], &own[MOST_CALLS_SHOWN / 2 + hidden..]);
                inner
                    .iter()
                    .map(line)
                    .chain([format!("… {hidden} more calls …")])
                    .chain(outer.iter().map(line))
                    .collect()
            }
        }
    }
}
