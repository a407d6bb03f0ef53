//! Blocks, phis and terminators.
//!
//! A block's phis are read when the first jump to it is. Their entries are only noted then, and each is read again by the
//! predecessor that it belongs to, where its value is known and a constant can be computed.

use lathe_ir::{Block, Case, Condition, Incoming, Likelihood, Terminator};
use rustc_hash::FxHashSet;

use super::*;
use crate::scanner::shown;

struct Label<'a> {
    block: Block,
    /// After the phis, once those have been read.
    text: Scanner<'a>,
    is_reached: bool,
    phis: Vec<Operand>,
}

#[derive(Default)]
pub(super) struct Flow<'a> {
    /// In the order of the text, as are the numbers below.
    labels: Vec<Label<'a>>,
    numbers: FxHashMap<&'a [u8], usize>,
    waiting: Vec<usize>,
    current: usize,
    /// For each edge, where each phi of its target names a value.
    entries: FxHashMap<(usize, usize), SmallVec<[Scanner<'a>; 1]>>,
    /// The edges whose phis have their entries.
    connected: FxHashSet<(Block, usize)>,
}

impl Flow<'_> {
    pub(super) fn is_in_entry(&self) -> bool {
        self.current == 0
    }
}

impl<'a> Translator<'a, '_> {
    pub(super) fn blocks(&mut self) -> Parsed<()> {
        self.find_labels()?;
        self.flow.waiting.push(0);
        while let Some(number) = self.flow.waiting.pop() {
            let Label { block, text, .. } = self.flow.labels[number];
            (self.flow.current, self.scanner) = (number, text);
            if number > 0 {
                self.builder.start_block(block);
            }
            while !self.line()? {}
        }
        Ok(())
    }

    /// A label starts its line, and an instruction does not. The first block may have none.
    fn find_labels(&mut self) -> Parsed<()> {
        let (mut scanner, flow) = (self.scanner, &mut self.flow);
        let label = |block, text| Label { block, text, is_reached: block == Block::ENTRY, phis: Vec::new() };
        loop {
            match scanner.rest().first() {
                Some(b'}') if !flow.labels.is_empty() => return Ok(()),
                Some(b' ' | b'\t') if flow.labels.is_empty() => flow.labels.push(label(Block::ENTRY, scanner)),
                Some(b' ' | b'\t' | b'\n' | b';') => {}
                _ => {
                    let (mut start, name) = (scanner, scanner.bare_name()?);
                    scanner.expect(b':')?;
                    if flow.numbers.insert(name, flow.labels.len()).is_some() {
                        return start.error(format!("the label '{}' is defined twice", shown(name)));
                    }
                    let block = if flow.labels.is_empty() { Block::ENTRY } else { self.builder.new_block() };
                    flow.labels.push(label(block, scanner));
                }
            }
            scanner.next_line();
        }
    }

    /// `%`name `=` `phi` type (`[` value `,` label `]`),+
    fn read_phis(&mut self, target: usize) -> Parsed<()> {
        let mut scanner = self.flow.labels[target].text;
        loop {
            scanner.next_line();
            self.flow.labels[target].text = scanner;
            let (mut start, span) = (scanner, scanner.span());
            let Ok(name) = scanner.name(b'%') else { return Ok(()) };
            if !scanner.eat(b'=') || !scanner.eat_word("phi") {
                return Ok(());
            }
            scanner.skip_words(&floats::FAST_MATH);
            let (ty, position) = (self.value_type(&mut scanner)?, self.flow.labels[target].phis.len());
            while scanner.eat(b'[') {
                let value = scanner;
                match scanner.peek() {
                    b'%' => _ = scanner.name(b'%')?,
                    _ => _ = self.outline.constant(&mut scanner, &ty)?,
                }
                scanner.expect(b',')?;
                // Only a first block without a label has a name that is not known.
                let source = self.flow.numbers.get(scanner.name(b'%')?).copied().unwrap_or(0);
                let entries = self.flow.entries.entry((source, target)).or_default();
                entries.extend((entries.len() == position).then_some(value));
                scanner.expect(b']')?;
                scanner.has_more_operands();
            }
            let (function, label) = (&mut self.builder.function, &mut self.flow.labels[target]);
            let parts: Parts =
                ty.parts().into_iter().map(|ty| function.create_phi(ty, SmallVec::new(), span)).collect();
            function.blocks[label.block].insts.extend_from_slice(&parts);
            let phi = label.phis.push_mut(Operand { ty, parts }).clone();
            self.define(&mut start, name, phi)?;
        }
    }

    /// `label` `%`name
    fn label(&mut self) -> Parsed<usize> {
        self.scanner.expect_word("label")?;
        let (mut start, name) = (self.scanner, self.scanner.name(b'%')?);
        let number = self.flow.numbers.get(name).copied();
        number.map_or_else(|| start.error(format!("there is no label '{}'", shown(name))), Ok)
    }

    /// Prepares a jump from the current block.
    fn edge(&mut self, target: usize) -> Parsed<Block> {
        if !std::mem::replace(&mut self.flow.labels[target].is_reached, true) {
            self.read_phis(target)?;
            self.flow.waiting.push(target);
        }
        let (block, count, here) = (self.builder.current_block(), self.flow.labels[target].phis.len(), self.scanner);
        if count > 0 && self.flow.connected.insert((block, target)) {
            let entries = self.flow.entries.get(&(self.flow.current, target)).cloned().unwrap_or_default();
            if entries.len() != count {
                return self.scanner.error("a phi of the target has no entry for this block");
            }
            for (position, entry) in entries.into_iter().enumerate() {
                let phi = self.flow.labels[target].phis[position].clone();
                self.scanner = entry;
                for (phi, value) in phi.parts.into_iter().zip(self.value_or_undefined(&phi.ty)?.parts) {
                    self.builder.function.entries_mut(phi).push(Incoming { block, value });
                }
            }
            self.scanner = here;
        }
        Ok(self.flow.labels[target].block)
    }

    fn target(&mut self) -> Parsed<Block> {
        self.label().and_then(|label| self.edge(label))
    }

    pub(super) fn jump(&mut self) -> Parsed<()> {
        self.target().map(|target| self.builder.jump(target))
    }

    /// `br` label | `br` `i1` value `,` label `,` label
    pub(super) fn branch(&mut self) -> Parsed<()> {
        if self.scanner.peek_word() == "label" {
            return self.jump();
        }
        let condition = self.operand_of(&Type::int(1))?.parts[0];
        self.scanner.expect(b',')?;
        let if_true = self.target()?;
        self.scanner.expect(b',')?;
        let if_false = self.target()?;
        let mut likelihood = Likelihood::Unknown;
        while self.scanner.eat(b',') {
            let (kind, node) = (self.scanner.name(b'!')?, self.scanner.name(b'!')?);
            likelihood = if kind == b"prof" { self.outline.likelihood(node) } else { likelihood };
        }
        self.builder.terminate(Terminator::Branch { condition, if_true, if_false, likelihood });
        Ok(())
    }

    /// `switch` type value `,` label `[` (type constant `,` label)* `]`, with a line for each case.
    pub(super) fn switch(&mut self) -> Parsed<()> {
        let subject = self.integer()?;
        self.scanner.expect(b',')?;
        let (default, bits, mut cases) = (self.label()?, subject.ty.bits(), Vec::new());
        let width = if bits <= 32 { 32 } else { 64 };
        self.scanner.expect(b'[')?;
        self.scanner.next_line();
        while !self.scanner.eat(b']') {
            let case = self.operand_of(&subject.ty)?;
            self.scanner.expect(b',')?;
            match self.builder.function.as_int(case.parts[0]).filter(|_| bits <= 64) {
                Some(number) => {
                    let number = self.builder.ty(case.parts[0]).zero_extend(number) as i64;
                    let number = crate::types::container(width).sign_extend(number);
                    cases.push(Case { low: number, high: number, target: self.target()? });
                }
                None => self.test_case(&subject, &case)?,
            }
            self.scanner.next_line();
        }
        let (value, default) = (self.resize(&subject, width, false).parts[0], self.edge(default)?);
        cases.sort_unstable_by_key(|case| case.low);
        cases.dedup_by(|next, run| {
            let continues = next.target == run.target && run.high.checked_add(1) == Some(next.low);
            run.high += i64::from(continues);
            continues
        });
        let has_cases = !cases.is_empty();
        self.builder.terminate(if has_cases {
            Terminator::Switch { value, cases, default }
        } else {
            Terminator::Jump(default)
        });
        Ok(())
    }

    /// A case that is too wide for Lathe's own `switch`.
    fn test_case(&mut self, subject: &Operand, case: &Operand) -> Parsed<()> {
        let condition = self.compare(Condition::Equal, subject, case).parts[0];
        let (if_true, if_false) = (self.builder.new_block(), self.builder.new_block());
        self.builder.terminate(Terminator::Branch { condition, if_true, if_false, likelihood: Likelihood::Unknown });
        self.builder.start_block(if_true);
        self.jump()?;
        self.builder.start_block(if_false);
        Ok(())
    }

    /// A choice between values that no conditional move can hold.
    pub(super) fn choose_by_branching(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        let (start, other, join) = (self.builder.current_block(), self.builder.new_block(), self.builder.new_block());
        let likelihood = Likelihood::Unknown;
        self.builder.terminate(Terminator::Branch { condition, if_true: join, if_false: other, likelihood });
        self.builder.start_block(other);
        self.builder.start_block(join);
        let entries = [Incoming { block: start, value: if_true }, Incoming { block: other, value: if_false }];
        self.builder.phi(self.builder.ty(if_true), &entries)
    }
}
