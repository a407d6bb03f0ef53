//! The first pass: every line outside a function, so that each definition can then be read alone.

use lathe_ir::{self as ir, Definition, Likelihood, Linkage, Reach, Storage, SymbolId, Symbols, ThreadModel};
use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::attributes::{Binding, Group};
use crate::constants::Constant;
use crate::scanner::{Parsed, Scanner, shown, unescaped};
use crate::types::NamedTypes;

/// The functions of the C library that instructions and intrinsics become.
const MEMORY: [&str; 3] = ["memcpy", "memmove", "memset"];
/// Each also has a form for `float` and one for `long double`.
pub(crate) const MATHEMATICS: &str = "floor ceil trunc round roundeven rint nearbyint sin cos tan asin acos atan atan2 \
    sinh cosh tanh exp exp2 exp10 log log2 log10 pow fma fmod ldexp";
const POWERS: [&str; 3] = ["__powisf2", "__powidf2", "__powixf2"];
/// A branch is foreseeable when one way weighs this many times the other.
const FORESEEABLE: u64 = 20;

#[derive(Clone, Copy)]
pub(crate) struct Global<'a> {
    pub symbol: SymbolId,
    pub binding: Binding,
    /// The name of a function's group of attributes.
    pub group: &'a [u8],
}

/// A definition, from just after its binding.
pub(crate) enum Body<'a> {
    Function { symbol: SymbolId, text: Scanner<'a> },
    Data { symbol: SymbolId, storage: Storage, text: Scanner<'a> },
}

#[derive(Default)]
pub(crate) struct Outline<'a> {
    pub symbols: Symbols,
    pub types: NamedTypes<'a>,
    pub bodies: Vec<Body<'a>>,
    pub assembly: Option<Definition>,
    globals: FxHashMap<&'a [u8], Global<'a>>,
    library: FxHashMap<String, SymbolId>,
    groups: FxHashMap<&'a [u8], Group>,
    likelihoods: FxHashMap<&'a [u8], Likelihood>,
    for_shared_library: bool,
    /// What refers to other symbols, and so is read last.
    aliases: Vec<(SymbolId, Scanner<'a>)>,
    retained: Vec<Scanner<'a>>,
}

impl<'a> Outline<'a> {
    pub(crate) fn read(mut scanner: Scanner<'a>, for_shared_library: bool) -> Parsed<Outline<'a>> {
        let mut outline = Outline { for_shared_library, ..Outline::default() };
        while !scanner.rest().is_empty() {
            outline.item(&mut scanner)?;
            scanner.next_line();
        }
        outline.finish().map(|()| outline)
    }

    fn item(&mut self, scanner: &mut Scanner<'a>) -> Parsed<()> {
        let mut start = *scanner;
        match (scanner.peek(), scanner.word()) {
            (b'\n' | b'$', _) | (_, "source_filename") => {}
            (b'!', _) => self.metadata(scanner)?,
            (b'@', _) => self.variable(scanner)?,
            (b'%', _) => {
                let name = scanner.name(b'%')?;
                scanner.expect(b'=')?;
                scanner.expect_word("type")?;
                self.types.define(name, *scanner);
            }
            (_, word @ ("define" | "declare")) => self.function(scanner, word == "define")?,
            (_, "attributes") => _ = self.groups.insert(scanner.name(b'#')?, Group::of(scanner.line())),
            (_, "module") => self.module_assembly(scanner)?,
            (_, "target") if scanner.eat_word("triple") => {
                scanner.expect(b'=')?;
                let triple = scanner.text()?;
                if !triple.starts_with("x86_64-") || !triple.contains("-linux") || triple.ends_with("x32") {
                    return start.unsupported(format!("the target '{triple}'"));
                }
            }
            (_, "target") => {}
            _ => return start.error("expected a definition, a declaration or metadata of LLVM IR"),
        }
        Ok(())
    }

    fn declare(
        &mut self,
        scanner: &mut Scanner,
        name: &'a [u8],
        binding: Binding,
        group: &'a [u8],
    ) -> Parsed<SymbolId> {
        let spelling = shown(&unescaped(name)).trim_start_matches('\u{1}').to_owned();
        let spelling = if binding.linkage == Linkage::Private { format!(".L.ir.{spelling}") } else { spelling };
        let symbol = ir::Symbol { visibility: binding.visibility, ..ir::Symbol::new(spelling, binding.linkage) };
        let symbol = self.symbols.add(symbol);
        match self.globals.insert(name, Global { symbol, binding, group }) {
            Some(_) => scanner.error(format!("'@{}' is defined twice", shown(name))),
            None => Ok(symbol),
        }
    }

    /// `@`name `=` binding (`global` | `constant` | `alias`) …
    fn variable(&mut self, scanner: &mut Scanner<'a>) -> Parsed<()> {
        let mut start = *scanner;
        let name = scanner.name(b'@')?;
        scanner.expect(b'=')?;
        let (binding, kind) = (Binding::read(scanner)?, scanner.word());
        if matches!(name, b"llvm.used" | b"llvm.compiler.used") {
            self.retained.push(*scanner);
            return Ok(());
        } else if name.starts_with(b"llvm.") {
            return start.unsupported(format!("'@{}'", shown(name)));
        }
        let symbol = self.declare(&mut start, name, binding, b"")?;
        let storage = match kind {
            "alias" => {
                self.aliases.push((symbol, *scanner));
                return Ok(());
            }
            "global" | "constant" if binding.is_thread_local => Storage::ThreadLocal,
            "global" if binding.is_common => Storage::Common,
            "global" => Storage::Writable,
            "constant" => Storage::Constant,
            _ => return start.unsupported(format!("a symbol with '{kind}'")),
        };
        self.bodies.extend((!binding.is_foreign).then_some(Body::Data { symbol, storage, text: *scanner }));
        Ok(())
    }

    fn function(&mut self, scanner: &mut Scanner<'a>, is_defined: bool) -> Parsed<()> {
        while scanner.peek() == b'!' {
            scanner.name(b'!')?;
        }
        let mut binding = Binding::read(scanner)?;
        binding.is_foreign |= !is_defined;
        let text = *scanner;
        scanner.advance(memchr::memchr(b'@', scanner.line()).unwrap_or_default());
        let (mut start, name) = (*scanner, scanner.name(b'@')?);
        scanner.skip_group()?;
        scanner.skip_words(&["unnamed_addr", "local_unnamed_addr"]);
        let group = if scanner.peek() == b'#' { scanner.name(b'#')? } else { b"" };
        let symbol = self.declare(&mut start, name, binding, group)?;
        self.bodies.extend((!binding.is_foreign).then_some(Body::Function { symbol, text }));
        if is_defined {
            let Some(length) = memmem::find(scanner.rest(), b"\n}") else {
                return start.error("the function does not end with a line that starts with '}'");
            };
            scanner.advance(length + 1);
        }
        Ok(())
    }

    /// Only the weights of a branch's two ways are kept.
    fn metadata(&mut self, scanner: &mut Scanner<'a>) -> Parsed<()> {
        let name = scanner.name(b'!')?;
        if let Some(rest) = scanner.rest().strip_prefix(b" = !{!\"branch_weights\"") {
            let line = shown(&rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]);
            let weight = |field: &str| field.strip_prefix(" i32 ")?.parse::<i64>().ok().map(|it| u64::from(it as u32));
            match Vec::from_iter(line.split([',', '}']).filter_map(weight))[..] {
                [first, second] if first > FORESEEABLE * second => {
                    _ = self.likelihoods.insert(name, Likelihood::Likely)
                }
                [first, second] if second > FORESEEABLE * first => {
                    _ = self.likelihoods.insert(name, Likelihood::Unlikely)
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `module` `asm` string. All such lines make one text.
    fn module_assembly(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        scanner.expect_word("asm")?;
        let first = Definition::Assembly { text: String::new(), span: scanner.span() };
        if let Definition::Assembly { text, .. } = self.assembly.get_or_insert(first) {
            match scanner.text()?.as_str() {
                // LLVM's assembler never wants `%` in Intel's syntax.
                ".intel_syntax" => *text += ".intel_syntax noprefix\n",
                line => text.extend([line, "\n"]),
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Parsed<()> {
        for (alias, mut text) in std::mem::take(&mut self.aliases) {
            text.advance(memchr::memchr(b'@', text.line()).unwrap_or_default());
            let (mut start, target) = (text, self.global(&mut text)?);
            if target.binding.is_foreign || !matches!(text.peek(), b'\n') {
                return start.unsupported("an alias of anything but a definition");
            }
            self.symbols[alias].alias_of = Some(target.symbol);
        }
        for mut text in std::mem::take(&mut self.retained) {
            let (_, Constant::Elements(elements)) = self.typed_constant(&mut text)? else { continue };
            for element in elements {
                if let Constant::Address { plus, .. } = element {
                    self.symbols[plus.symbol].retained = true;
                }
            }
        }
        let forms =
            MATHEMATICS.split_whitespace().flat_map(|name| ["", "f", "l"].map(|suffix| format!("{name}{suffix}")));
        for name in forms.chain(MEMORY.into_iter().chain(POWERS).map(String::from)) {
            let declared = self.globals.get(name.as_bytes()).map(|global| global.symbol);
            let symbol = declared.unwrap_or_else(|| self.symbols.add(ir::Symbol::new(&*name, Linkage::External)));
            self.library.insert(name, symbol);
        }
        Ok(())
    }

    /// `@`name
    pub(crate) fn global(&self, scanner: &mut Scanner<'a>) -> Parsed<Global<'a>> {
        let (mut start, name) = (*scanner, scanner.name(b'@')?);
        self.globals.get(name).copied().map_or_else(|| start.error(format!("'@{}' is not declared", shown(name))), Ok)
    }

    pub(crate) fn library_function(&self, name: &str) -> SymbolId {
        self.library[name]
    }

    pub(crate) fn group(&self, name: &[u8]) -> Group {
        self.groups.get(name).copied().unwrap_or(Group::NONE)
    }

    pub(crate) fn likelihood(&self, metadata: &[u8]) -> Likelihood {
        self.likelihoods.get(metadata).copied().unwrap_or_default()
    }

    /// Whether the file is a whole Rust program in which a panic aborts, so that no landing pad is ever reached.
    pub(crate) fn never_unwinds(&self) -> bool {
        let find = |name: &str| self.globals.get(name.as_bytes());
        find("rust_eh_personality").is_some_and(|global| !global.binding.is_foreign)
            && find("_Unwind_RaiseException").is_none()
    }

    pub(crate) fn reach(&self, global: Global) -> Reach {
        let Binding { linkage, visibility, is_foreign, .. } = global.binding;
        let is_exported = matches!(linkage, Linkage::External | Linkage::Weak) && visibility != ir::Visibility::Hidden;
        if is_foreign || self.for_shared_library && is_exported { Reach::Far } else { Reach::Near }
    }

    pub(crate) fn thread_model(&self, global: Global) -> ThreadModel {
        ThreadModel::sufficient(self.reach(global), self.for_shared_library)
    }
}
