//! Reads the text form. The result is not yet verified.

use rustc_hash::FxHashMap;

use super::scan::{Parsed, Scanner};
use crate::*;

#[derive(Debug)]
pub struct SyntaxError {
    /// In bytes from the start of the text.
    pub offset: usize,
    pub message: String,
}

pub fn parse(text: &str) -> Result<Module, SyntaxError> {
    let module = Module::default();
    let names = module.symbols.entries().map(|(id, symbol)| ((symbol.name.clone(), 0), id)).collect();
    let mut parser = Parser { scanner: Scanner::new(text), module, names, body: Body::new(SymbolId(0), "") };
    while !parser.scanner.at_end() {
        parser.top_level()?;
    }
    Ok(parser.module)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    module: Module,
    names: FxHashMap<(Box<str>, u32), SymbolId>,
    body: Body,
}

/// The function being read. A value or block is made at its first mention, which may be a use.
struct Body {
    function: Function,
    values: FxHashMap<u32, Value>,
    blocks: FxHashMap<u32, Block>,
    slots: FxHashMap<u32, Value>,
}

impl Body {
    fn new(symbol: SymbolId, name: &str) -> Body {
        let function = Function::new(symbol, name, Default::default());
        Body { function, values: Default::default(), blocks: Default::default(), slots: Default::default() }
    }

    fn value(&mut self, number: u32) -> Value {
        // Until it is defined it stands in no block, which the verifier reports.
        let function = &mut self.function;
        *self.values.entry(number).or_insert_with(|| function.create(Inst::SaveStack, Type::Void, Default::default()))
    }

    fn block(&mut self, number: u32) -> Block {
        let (function, is_first) = (&mut self.function, self.blocks.is_empty());
        *self.blocks.entry(number).or_insert_with(|| if is_first { Block::ENTRY } else { function.add_block() })
    }
}

impl Parser<'_> {
    fn top_level(&mut self) -> Parsed<()> {
        let definition = if self.scanner.eat("symbol") {
            return self.declaration();
        } else if self.scanner.eat("data") {
            Definition::Data(self.data()?)
        } else if self.scanner.eat("asm") {
            let text = self.scanner.string()?;
            self.scanner.end_line()?;
            Definition::Assembly { text, span: Default::default() }
        } else {
            self.scanner.expect("function")?;
            Definition::Function(Box::new(self.function()?))
        };
        self.module.definitions.push(definition);
        Ok(())
    }

    /// A symbol that is not declared is external.
    fn symbol(&mut self) -> Parsed<SymbolId> {
        self.scanner.expect("@")?;
        let name: Box<str> = match self.scanner.starts_with("\"") {
            true => self.scanner.string()?.into(),
            false => self.scanner.expect_word("a name", |word| (!word.is_empty()).then_some(word))?.into(),
        };
        let repeat = self.after("#", |parser| parser.scanner.number())?.unwrap_or(0);
        let symbols = &mut self.module.symbols;
        Ok(*self
            .names
            .entry((name.clone(), repeat))
            .or_insert_with(|| symbols.add(Symbol::new(name, Linkage::External))))
    }

    /// `symbol` name linkage visibility? `retained`? (`=` name)?
    fn declaration(&mut self) -> Parsed<()> {
        let id = self.symbol()?;
        self.module.symbols[id] = Symbol {
            name: self.module.symbols[id].name.clone(),
            linkage: self.scanner.expect_word("a linkage", Linkage::from_spelling)?,
            visibility: self.scanner.eat_word(Visibility::from_spelling).unwrap_or(Visibility::Default),
            retained: self.scanner.eat("retained"),
            alias_of: self.after("=", Self::symbol)?,
        };
        self.scanner.end_line()
    }

    fn after<T>(&mut self, token: &str, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.scanner.eat(token).then(|| item(self)).transpose()
    }

    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.scanner.starts_with(")")
            && !self.scanner.starts_with("\n")
            && (items.is_empty() || self.scanner.eat(","))
        {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesised<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.scanner.expect("(")?;
        let items = self.separated(item)?;
        self.scanner.expect(")")?;
        Ok(items)
    }

    fn section(&mut self) -> Parsed<Option<Box<str>>> {
        self.after("section", |parser| Ok(parser.scanner.string()?.into()))
    }

    fn extensions(&mut self) -> Parsed<crate::Extensions> {
        let named = |parser: &mut Self| parser.scanner.expect_word("an extension", crate::Extensions::from_spelling);
        Ok(self.parenthesised(named)?.into_iter().collect())
    }

    fn data(&mut self) -> Parsed<Data> {
        let mut data = Data {
            symbol: self.symbol()?,
            storage: self.scanner.expect_word("a kind of storage", Storage::from_spelling)?,
            size: self.scanner.field("size")?,
            align: self.scanner.field("align")?,
            section: self.section()?,
            bytes: self.scanner.bytes()?,
            relocations: Vec::new(),
        };
        self.scanner.end_line()?;
        while self.scanner.eat("at") {
            data.relocations.push(Relocation {
                offset: self.scanner.number()?,
                size: self.scanner.field("size")?,
                symbol: self.symbol()?,
                addend: self.scanner.number()?,
                minus: self.after("minus", Self::symbol)?,
            });
            self.scanner.end_line()?;
        }
        Ok(data)
    }

    fn ty(&mut self) -> Parsed<Type> {
        self.scanner.expect_word("a type", Type::from_spelling)
    }

    fn returns(&mut self) -> Parsed<[Type; 2]> {
        Ok([self.ty()?, self.after(",", Self::ty)?.unwrap_or(Type::Void)])
    }

    fn passing(&mut self) -> Parsed<Passing> {
        Ok(if self.scanner.eat("pair") {
            Passing::Pair { align: self.scanner.number()? }
        } else if self.scanner.eat("memory") {
            Passing::Memory { size: self.scanner.number()?, align: self.scanner.number()? }
        } else {
            Passing::Direct
        })
    }

    fn temperature(&mut self) -> Temperature {
        if self.scanner.eat("cold") { Temperature::Cold } else { Temperature::Normal }
    }

    fn function(&mut self) -> Parsed<Function> {
        let symbol = self.symbol()?;
        self.body = Body::new(symbol, &self.module.symbols[symbol].name);
        self.body.function.parameters =
            self.parenthesised(|it| Ok(Parameter { ty: it.ty()?, passing: it.passing()? }))?;
        self.scanner.expect("->")?;
        self.body.function.returns = self.returns()?;
        self.body.function.attributes = Attributes {
            variadic: self.scanner.eat("variadic"),
            entry: self.scanner.eat_word(crate::Entry::from_spelling).unwrap_or(crate::Entry::Ordinary),
            calls_setjmp: self.scanner.eat("setjmp"),
            temperature: self.temperature(),
            inlining: self.scanner.eat_word(Inlining::from_spelling).unwrap_or(Inlining::ByCost),
            extensions: self.after("target", Self::extensions)?.unwrap_or_default(),
            section: self.section()?,
            align: self.after("align", |parser| parser.scanner.number())?.unwrap_or(0),
        };
        self.body.function.labels =
            self.after("labels", |parser| parser.parenthesised(Self::symbol))?.unwrap_or_default();
        self.scanner.expect("{")?;
        self.scanner.end_line()?;
        while self.scanner.eat("slot") {
            let Some(number) = self.scanner.eat_numbered('s') else { return self.scanner.error("expected a slot") };
            let slot = Slot {
                size: self.scanner.field("size")?,
                align: self.scanner.field("align")?,
                span: Default::default(),
            };
            self.body.slots.insert(number, self.body.function.add_slot(slot));
            self.scanner.end_line()?;
        }
        while !self.scanner.eat("}") {
            self.basic_block()?;
        }
        self.scanner.end_line()?;
        Ok(std::mem::replace(&mut self.body, Body::new(symbol, "")).function)
    }

    fn block(&mut self) -> Parsed<Block> {
        self.scanner
            .eat_numbered('b')
            .map_or_else(|| self.scanner.error("expected a block"), |it| Ok(self.body.block(it)))
    }

    fn basic_block(&mut self) -> Parsed<()> {
        let block = self.block()?;
        self.scanner.expect(":")?;
        loop {
            self.scanner.end_line()?;
            if let Some(terminator) = self.terminator()? {
                self.body.function.blocks[block].terminator = terminator;
                return self.scanner.end_line();
            }
            let value = match self.scanner.eat_numbered('v') {
                Some(number) => self.body.value(number),
                None => self.body.function.create(Inst::SaveStack, Type::Void, Default::default()),
            };
            let ty = self.after("=", Self::ty)?.unwrap_or(Type::Void);
            self.body.function.nodes[value] = Node { inst: self.instruction(ty)?, ty, span: Default::default() };
            self.body.function.blocks[block].insts.push(value);
        }
    }

    fn reach(&mut self) -> Reach {
        if self.scanner.eat("far") { Reach::Far } else { Reach::Near }
    }

    fn value(&mut self) -> Parsed<Value> {
        if let Some(number) = self.scanner.eat_numbered('v') {
            return Ok(self.body.value(number));
        }
        if let Some(number) = self.scanner.eat_numbered('s') {
            return self.body.slots.get(&number).map_or_else(|| self.scanner.error("no such slot"), |&slot| Ok(slot));
        }
        let reach = self.reach();
        if self.scanner.starts_with("@") {
            let symbol = self.symbol()?;
            let has_offset = self.scanner.starts_with("+") || self.scanner.starts_with("-");
            let offset = if has_offset { self.scanner.number()? } else { 0 };
            return Ok(self.body.function.constant(Inst::Symbol { symbol, offset, reach }, Type::POINTER));
        }
        let number: Option<i128> = if self.scanner.eat("undefined") { None } else { Some(self.scanner.number()?) };
        self.scanner.expect(":")?;
        let ty = self.ty()?;
        let inst = match number {
            None => Inst::Undefined,
            Some(bits) if !ty.is_integer() => Inst::Float { low: bits as u64, high: (bits >> 64) as u16 },
            Some(number) => Inst::Int(ty.sign_extend(number as i64)),
        };
        Ok(self.body.function.constant(inst, ty))
    }

    /// A value, and the comma after it.
    fn leading(&mut self) -> Parsed<Value> {
        let value = self.value()?;
        self.scanner.expect(",")?;
        Ok(value)
    }

    fn place(&mut self, inst: impl FnOnce(Value, i32, Access) -> Inst) -> Parsed<Inst> {
        self.scanner.expect("[")?;
        let address = self.value()?;
        let offset = self.after(",", |parser| parser.scanner.number())?.unwrap_or(0);
        self.scanner.expect("]")?;
        let class = self.scanner.eat_word(AliasClass::from_spelling).unwrap_or(AliasClass::Any);
        Ok(inst(address, offset, Access { class, volatile: self.scanner.eat("volatile") }))
    }

    fn instruction(&mut self, ty: Type) -> Parsed<Inst> {
        if let Some(op) = self.scanner.eat_word(UnaryOp::from_spelling) {
            return Ok(Inst::Unary { op, operand: self.value()? });
        }
        if let Some(op) = self.scanner.eat_word(BinaryOp::from_spelling) {
            let overflow = if self.scanner.eat("nsw") { Overflow::Undefined } else { Overflow::Wraps };
            return Ok(Inst::Binary { op, overflow, left: self.leading()?, right: self.value()? });
        }
        if let Some(condition) = self.scanner.eat_word(Condition::from_spelling) {
            return Ok(Inst::Compare { condition, left: self.leading()?, right: self.value()? });
        }
        Ok(match self.scanner.expect_word("an instruction", Some)? {
            "parameter" => Inst::Parameter(self.scanner.number()?),
            "phi" => {
                let entries =
                    self.separated(|parser| Ok(Incoming { block: parser.block()?, value: parser.value()? }))?;
                Inst::Phi(self.body.function.phis.add(entries.into()))
            }
            "packed" => Inst::Packed {
                op: self.scanner.expect_word("an operation", PackedOp::from_spelling)?,
                left: self.leading()?,
                right: self.leading()?,
                immediate: self.scanner.number()?,
            },
            "ternary" => Inst::Ternary {
                op: self.scanner.expect_word("an operation", PackedOp::from_spelling)?,
                first: self.leading()?,
                second: self.leading()?,
                third: self.value()?,
            },
            "select" => Inst::Select { condition: self.leading()?, if_true: self.leading()?, if_false: self.value()? },
            "thread_local" => Inst::ThreadLocal {
                model: self.scanner.expect_word("a model", crate::ThreadModel::from_spelling)?,
                symbol: self.symbol()?,
            },
            "load" => self.place(|address, offset, access| Inst::Load { address, offset, access })?,
            "store" => {
                let value = self.leading()?;
                self.place(|address, offset, access| Inst::Store { address, offset, value, access })?
            }
            "copy" => Inst::Copy {
                to: self.leading()?,
                from: self.leading()?,
                size: self.scanner.number()?,
                volatile: self.scanner.eat("volatile"),
            },
            "fill" => Inst::Fill {
                to: self.leading()?,
                byte: self.scanner.number()?,
                size: self.scanner.field(",")?,
                volatile: self.scanner.eat("volatile"),
            },
            "atomic" => Inst::Atomic {
                op: self.scanner.expect_word("an operation", AtomicOp::from_spelling)?,
                address: self.leading()?,
                value: self.value()?,
            },
            "compare_swap" => {
                Inst::CompareSwap { address: self.leading()?, expected: self.leading()?, new: self.value()? }
            }
            "fence" => Inst::Fence { processor: self.scanner.eat("processor") },
            "call" => self.call(ty)?,
            "asm" => self.asm()?,
            "result" => Inst::Result { of: self.leading()?, index: self.scanner.number()? },
            "allocate" => Inst::Allocate { size: self.leading()?, align: self.scanner.number()? },
            "save_stack" => Inst::SaveStack,
            "restore_stack" => Inst::RestoreStack { saved: self.value()? },
            "start_arguments" => Inst::StartArguments { list: self.value()? },
            "frame_address" => Inst::FrameAddress,
            other => return self.scanner.error(format!("'{other}' is not an instruction")),
        })
    }

    fn call(&mut self, ty: Type) -> Parsed<Inst> {
        let call = Call {
            callee: self.value()?,
            arguments: self.parenthesised(|it| Ok(Argument { value: it.value()?, passing: it.passing()? }))?.into(),
            returns: self.after("->", Self::returns)?.unwrap_or([ty, Type::Void]),
            variadic: self.scanner.eat("variadic"),
            temperature: self.temperature(),
            effects: self.scanner.eat_word(Effects::from_spelling).unwrap_or(Effects::Anything),
        };
        Ok(Inst::Call(self.body.function.calls.add(call)))
    }

    fn asm(&mut self) -> Parsed<Inst> {
        let asm = Asm {
            template: self.scanner.string()?,
            operands: self.parenthesised(|it| {
                Ok(AsmOperand {
                    constraint: it.scanner.string()?,
                    output: it.ty()?,
                    input: it.after("=", Self::value)?,
                })
            })?,
            clobbers: self.parenthesised(|parser| parser.scanner.string())?,
            volatile: self.scanner.eat("volatile"),
        };
        Ok(Inst::Asm(self.body.function.asms.add(asm)))
    }

    fn terminator(&mut self) -> Parsed<Option<Terminator>> {
        Ok(Some(if self.scanner.eat("jump") {
            Terminator::Jump(self.block()?)
        } else if self.scanner.eat("branch") {
            let (condition, if_true) = (self.leading()?, self.block()?);
            self.scanner.expect(",")?;
            let if_false = self.block()?;
            let likelihood = self.scanner.eat_word(|word| match word {
                "likely" => Some(Likelihood::Likely),
                "unlikely" => Some(Likelihood::Unlikely),
                _ => None,
            });
            Terminator::Branch { condition, if_true, if_false, likelihood: likelihood.unwrap_or_default() }
        } else if self.scanner.eat("switch") {
            Terminator::Switch {
                value: self.leading()?,
                default: self.block()?,
                cases: self.parenthesised(Self::case)?,
            }
        } else if self.scanner.eat("indirect_jump") {
            let address = self.value()?;
            let labels =
                self.parenthesised(|parser| Ok(Label { symbol: parser.symbol()?, target: parser.block()? }))?;
            Terminator::IndirectJump { address, labels }
        } else if self.scanner.eat("asm_goto") {
            Terminator::AsmGoto { targets: self.parenthesised(Self::block)? }
        } else if self.scanner.eat("return") {
            Terminator::Return(self.separated(Self::value)?.into())
        } else if self.scanner.eat("trap") {
            Terminator::Trap
        } else if self.scanner.eat("unreachable") {
            Terminator::Unreachable
        } else {
            return Ok(None);
        }))
    }

    fn case(&mut self) -> Parsed<Case> {
        let low = self.scanner.number()?;
        let high = self.after("to", |parser| parser.scanner.number())?.unwrap_or(low);
        Ok(Case { low, high, target: self.block()? })
    }
}
