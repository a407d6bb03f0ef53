//! Writes the text form.

use std::fmt::{self, Write};

use crate::analysis::FlowGraph;
use crate::module::HELPER_NAMES;
use crate::*;

pub fn print_module(module: &Module) -> String {
    let mut out = String::new();
    write_module(&mut out, module).expect("writing to a string cannot fail");
    out
}

/// Blocks that cannot be reached are left out.
pub fn print_function(function: &Function, symbols: &Symbols) -> String {
    let mut out = String::new();
    Printer::new(function, &Names::new(symbols)).function(&mut out).expect("writing to a string cannot fail");
    out
}

fn write_module(out: &mut String, module: &Module) -> fmt::Result {
    let names = &Names::new(&module.symbols);
    for (id, symbol) in module.symbols.entries().skip(HELPER_NAMES.len()) {
        write!(out, "symbol {} {}", names.of(id), symbol.linkage.spelling())?;
        if symbol.visibility != Visibility::Default {
            write!(out, " {}", symbol.visibility.spelling())?;
        }
        out.push_str(word_if(symbol.retained, " retained"));
        if let Some(target) = symbol.alias_of {
            write!(out, " = {}", names.of(target))?;
        }
        out.push('\n');
    }
    for definition in &module.definitions {
        out.push('\n');
        match definition {
            Definition::Function(function) => Printer::new(function, names).function(out)?,
            Definition::Data(data) => write_data(out, data, names)?,
            Definition::Assembly { text, .. } => writeln!(out, "asm {}", quoted(text.as_bytes()))?,
        }
    }
    Ok(())
}

fn write_data(out: &mut String, data: &Data, names: &Names) -> fmt::Result {
    write!(out, "data {} {} size {} align {}", names.of(data.symbol), data.storage.spelling(), data.size, data.align)?;
    if let Some(section) = &data.section {
        write!(out, " section {}", quoted(section.as_bytes()))?;
    }
    writeln!(out, " {}", quoted(&data.bytes))?;
    for Relocation { offset, size, symbol, minus, addend } in &data.relocations {
        write!(out, "    at {offset} size {size} {}{addend:+}", names.of(*symbol))?;
        if let Some(minus) = minus {
            write!(out, " minus {}", names.of(*minus))?;
        }
        out.push('\n');
    }
    Ok(())
}

fn word_if(present: bool, word: &'static str) -> &'static str {
    if present { word } else { "" }
}

pub struct TextLine {
    pub text: String,
    pub span: lathe_source::Span,
}

/// Two symbols can have one name in assembly, as a weak reference and its target do. The text numbers the later.
pub struct Names<'a> {
    symbols: &'a Symbols,
    repeats: IndexVec<SymbolId, u32>,
}

impl<'a> Names<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        let mut seen = rustc_hash::FxHashMap::default();
        let repeats = symbols.iter().map(|it| *seen.entry(&it.name).and_modify(|count| *count += 1).or_insert(0));
        Names { symbols, repeats: repeats.collect() }
    }

    /// A function's blocks, with each value and block under its own number, which a pass does not change.
    pub fn lines(&self, function: &Function) -> Vec<TextLine> {
        let mut printer = Printer { keeps_numbers: true, ..Printer::new(function, self) };
        printer.numbers.iter_mut().zip(0..).for_each(|(number, own)| *number = number.map(|_| own));
        printer.lines()
    }

    fn of(&self, symbol: SymbolId) -> String {
        let name = &self.symbols[symbol].name;
        let is_word = name.starts_with(|it: char| !it.is_ascii_digit()) && name.bytes().all(super::scan::is_word_byte);
        let name = if is_word { name.to_string() } else { quoted(name.as_bytes()) };
        match self.repeats[symbol] {
            0 => format!("@{name}"),
            number => format!("@{name}#{number}"),
        }
    }
}

fn quoted(bytes: &[u8]) -> String {
    let plain = |byte: u8| (b' '..=b'~').contains(&byte) && byte != b'"' && byte != b'\\';
    let escaped = bytes.iter().map(|&byte| if plain(byte) { char::from(byte).into() } else { format!("\\{byte:02x}") });
    format!("\"{}\"", escaped.collect::<String>())
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn passing(passing: Passing) -> String {
    match passing {
        Passing::Direct => String::new(),
        Passing::Pair { align } => format!(" pair {align}"),
        Passing::Memory { size, align } => format!(" memory {size} {align}"),
    }
}

fn returns(types: [Type; 2]) -> String {
    match types {
        [first, Type::Void] => format!(" -> {}", first.spelling()),
        [first, second] => format!(" -> {}, {}", first.spelling(), second.spelling()),
    }
}

struct Printer<'a> {
    function: &'a Function,
    names: &'a Names<'a>,
    graph: FlowGraph,
    numbers: IndexVec<Value, Option<u32>>,
    keeps_numbers: bool,
}

impl<'a> Printer<'a> {
    fn new(function: &'a Function, names: &'a Names<'a>) -> Self {
        let graph = FlowGraph::new(function);
        let mut numbers = IndexVec::filled(None, function.nodes.len());
        let placed = graph.order.iter().flat_map(|&block| &function.blocks[block].insts);
        let named =
            placed.filter(|&&value| function.ty(value) != Type::Void || matches!(function.inst(value), Inst::Asm(_)));
        for (number, &value) in (0..).zip(named) {
            numbers[value] = Some(number);
        }
        Printer { function, names, graph, numbers, keeps_numbers: false }
    }

    fn function(&self, out: &mut String) -> fmt::Result {
        let function = self.function;
        self.heading(out)?;
        for (id, slot) in function.slots.entries() {
            writeln!(out, "    slot {id:?} size {} align {}", slot.size, slot.align)?;
        }
        self.lines().iter().try_for_each(|line| writeln!(out, "{}", line.text))?;
        writeln!(out, "}}")
    }

    fn lines(&self) -> Vec<TextLine> {
        let (function, mut lines) = (self.function, Vec::new());
        for &block in &self.graph.order {
            let body = &function.blocks[block];
            lines.push(TextLine { text: format!("{}:", self.block(block)), span: lathe_source::Span::NONE });
            for &value in &body.insts {
                let Node { ty, span, .. } = function.nodes[value];
                let result = self.numbers[value].map(|_| format!("{} = {} ", self.value(value), ty.spelling()));
                lines.push(TextLine {
                    text: format!("    {}{}", result.unwrap_or_default(), self.instruction(value)),
                    span,
                });
            }
            lines.push(TextLine { text: format!("    {}", self.terminator(&body.terminator)), span: body.span });
        }
        lines
    }

    fn heading(&self, out: &mut String) -> fmt::Result {
        let (function, attributes) = (self.function, &self.function.attributes);
        let parameters = function.parameters.iter().map(|it| format!("{}{}", it.ty.spelling(), passing(it.passing)));
        write!(out, "function {}({}){}", self.names.of(function.symbol), list(parameters), returns(function.returns))?;
        out.push_str(word_if(attributes.variadic, " variadic"));
        if attributes.entry != crate::Entry::Ordinary {
            write!(out, " {}", attributes.entry.spelling())?;
        }
        out.push_str(word_if(attributes.calls_setjmp, " setjmp"));
        out.push_str(word_if(attributes.temperature == Temperature::Cold, " cold"));
        if attributes.inlining != Inlining::ByCost {
            write!(out, " {}", attributes.inlining.spelling())?;
        }
        if !attributes.extensions.is_empty() {
            write!(out, " target({})", list(attributes.extensions.spellings().map(String::from)))?;
        }
        if let Some(section) = &attributes.section {
            write!(out, " section {}", quoted(section.as_bytes()))?;
        }
        if attributes.align != 0 {
            write!(out, " align {}", attributes.align)?;
        }
        if !function.labels.is_empty() {
            write!(out, " labels({})", list(function.labels.iter().map(|&label| self.names.of(label))))?;
        }
        writeln!(out, " {{")
    }

    fn block(&self, block: Block) -> String {
        format!("b{}", if self.keeps_numbers { block.0 } else { self.graph.position(block) })
    }

    fn symbol(&self, symbol: SymbolId, offset: i32, reach: Reach) -> String {
        let offset = if offset == 0 { String::new() } else { format!("{offset:+}") };
        format!("{}{}{offset}", word_if(reach == Reach::Far, "far "), self.names.of(symbol))
    }

    fn value(&self, value: Value) -> String {
        let ty = self.function.ty(value).spelling();
        match (self.function.inst(value), self.numbers[value]) {
            (Inst::Int(number), _) => format!("{number}:{ty}"),
            (Inst::Float { low, high }, _) => format!("{:#x}:{ty}", u128::from(high) << 64 | u128::from(low)),
            (Inst::Symbol { symbol, offset, reach }, _) => self.symbol(symbol, offset, reach),
            (Inst::Slot(slot), _) => format!("{slot:?}"),
            (Inst::Undefined, _) => format!("undefined:{ty}"),
            (_, Some(number)) => format!("v{number}"),
            (_, None) => format!("missing_{value:?}"),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        list(values.iter().map(|&value| self.value(value)))
    }

    fn place(&self, address: Value, offset: i32, access: Access) -> String {
        let offset = if offset == 0 { String::new() } else { format!(", {offset}") };
        let class =
            if access.class == AliasClass::Any { String::new() } else { format!(" {}", access.class.spelling()) };
        format!("[{}{offset}]{class}{}", self.value(address), word_if(access.volatile, " volatile"))
    }

    fn instruction(&self, value: Value) -> String {
        let mut operands = Vec::new();
        self.function.for_each_operand(value, |operand| operands.push(operand));
        let operands = self.values(&operands);
        match self.function.inst(value) {
            Inst::Parameter(index) => format!("parameter {index}"),
            Inst::Phi(phi) => {
                let entries = self.function.phis[phi].iter().filter(|entry| self.graph.is_reachable(entry.block));
                format!(
                    "phi {}",
                    list(entries.map(|entry| format!("{} {}", self.block(entry.block), self.value(entry.value))))
                )
            }
            Inst::Unary { op, .. } => format!("{} {operands}", op.spelling()),
            Inst::Binary { op, overflow, .. } => {
                format!("{}{} {operands}", op.spelling(), word_if(overflow == Overflow::Undefined, " nsw"))
            }
            Inst::Ternary { op, .. } => format!("ternary {} {operands}", op.spelling()),
            Inst::Packed { op, immediate, .. } => format!("packed {} {operands}, {immediate}", op.spelling()),
            Inst::Compare { condition, .. } => format!("{} {operands}", condition.spelling()),
            Inst::Select { .. } => format!("select {operands}"),
            Inst::ThreadLocal { symbol, model } => {
                format!("thread_local {} {}", model.spelling(), self.names.of(symbol))
            }
            Inst::Load { address, offset, access } => format!("load {}", self.place(address, offset, access)),
            Inst::Store { address, offset, value, access } => {
                format!("store {}, {}", self.value(value), self.place(address, offset, access))
            }
            Inst::Copy { size, volatile, .. } => format!("copy {operands}, {size}{}", word_if(volatile, " volatile")),
            Inst::Fill { byte, size, volatile, .. } => {
                format!("fill {operands}, {byte}, {size}{}", word_if(volatile, " volatile"))
            }
            Inst::Atomic { op, .. } => format!("atomic {} {operands}", op.spelling()),
            Inst::CompareSwap { .. } => format!("compare_swap {operands}"),
            Inst::Fence { processor } => format!("fence{}", word_if(processor, " processor")),
            Inst::Call(call) => self.call(&self.function.calls[call]),
            Inst::Asm(asm) => self.asm(&self.function.asms[asm]),
            Inst::Result { index, .. } => format!("result {operands}, {index}"),
            Inst::Allocate { align, .. } => format!("allocate {operands}, {align}"),
            Inst::SaveStack => "save_stack".into(),
            Inst::RestoreStack { .. } => format!("restore_stack {operands}"),
            Inst::StartArguments { .. } => format!("start_arguments {operands}"),
            Inst::FrameAddress => "frame_address".into(),
            _ => self.value(value),
        }
    }

    fn call(&self, call: &Call) -> String {
        let arguments =
            list(call.arguments.iter().map(|it| format!("{}{}", self.value(it.value), passing(it.passing))));
        let mut text = format!("call {}({arguments})", self.value(call.callee));
        if call.returns[1] != Type::Void {
            text += &returns(call.returns);
        }
        text += word_if(call.variadic, " variadic");
        text += word_if(call.temperature == Temperature::Cold, " cold");
        if call.effects != Effects::Anything {
            text = format!("{text} {}", call.effects.spelling());
        }
        text
    }

    fn asm(&self, asm: &Asm) -> String {
        let operands = list(asm.operands.iter().map(|operand| {
            let input = operand.input.map(|input| format!(" = {}", self.value(input))).unwrap_or_default();
            format!("{} {}{input}", quoted(operand.constraint.as_bytes()), operand.output.spelling())
        }));
        let clobbers = list(asm.clobbers.iter().map(|clobber| quoted(clobber.as_bytes())));
        format!(
            "asm {} ({operands}) ({clobbers}){}",
            quoted(asm.template.as_bytes()),
            word_if(asm.volatile, " volatile")
        )
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let operands = self.values(terminator.operands());
        match terminator {
            Terminator::Jump(target) => format!("jump {}", self.block(*target)),
            Terminator::Branch { if_true, if_false, likelihood, .. } => {
                let hint = match likelihood {
                    Likelihood::Unknown => "",
                    Likelihood::Likely => " likely",
                    Likelihood::Unlikely => " unlikely",
                };
                format!("branch {operands}, {}, {}{hint}", self.block(*if_true), self.block(*if_false))
            }
            Terminator::Switch { cases, default, .. } => {
                let cases = list(cases.iter().map(|case| match case.low == case.high {
                    true => format!("{} {}", case.low, self.block(case.target)),
                    false => format!("{} to {} {}", case.low, case.high, self.block(case.target)),
                }));
                format!("switch {operands}, {} ({cases})", self.block(*default))
            }
            Terminator::IndirectJump { labels, .. } => {
                let labels = labels.iter().map(|it| format!("{} {}", self.names.of(it.symbol), self.block(it.target)));
                format!("indirect_jump {operands} ({})", list(labels))
            }
            Terminator::AsmGoto { targets } => format!("asm_goto ({})", list(targets.iter().map(|&it| self.block(it)))),
            Terminator::Return(_) => format!("return {operands}").trim_end().into(),
            Terminator::Trap => "trap".into(),
            Terminator::Unreachable => "unreachable".into(),
        }
    }
}
