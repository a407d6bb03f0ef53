//! Emits the code of a function that has AVX.
//!
//! Every SSE instruction takes its VEX form. Some processors run older code slowly while the high half of any
//! register is in use, which is called dirty here, so `vzeroupper` comes before a call or return that may find it so.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forms::width_for;
use super::*;

/// For each mnemonic, by its number: its VEX form, and for a fused one the form that overwrites its addend.
static RELATIVES: LazyLock<Vec<[Mnemonic; 2]>> = LazyLock::new(|| {
    let names: Vec<String> = Mnemonic::values().map(|it| format!("{it:?}").to_lowercase()).collect();
    let by_name: FxHashMap<&str, Mnemonic> = names.iter().map(String::as_str).zip(Mnemonic::values()).collect();
    let relatives = |(name, own): (&String, Mnemonic)| {
        [format!("v{name}"), name.replace("213", "231")].map(|name| by_name.get(&*name).copied().unwrap_or(own))
    };
    names.iter().zip(Mnemonic::values()).map(relatives).collect()
});

fn vex_form(mnemonic: Mnemonic) -> Mnemonic {
    RELATIVES[mnemonic as usize][0]
}

fn has_wide(function: &MachineFunction, transfers: Transfers) -> bool {
    function.transfers[transfers.range()].iter().any(|it| it.width == Width::WideVector)
}

pub(super) fn is_dirty_after(function: &MachineFunction, inst: &Inst, was_dirty: bool) -> bool {
    match *inst {
        Inst::Fixed { before, body, after, .. } => {
            has_wide(function, before) || has_wide(function, after) || was_dirty && !matches!(body, Body::Call(_))
        }
        Inst::Move(Transfer { width, .. }) => was_dirty || width == Width::WideVector,
        Inst::Unary { op, .. } | Inst::Binary { op, .. } | Inst::Vex { op, .. } | Inst::Fused { op, .. } => {
            was_dirty || op.size == 32
        }
        _ => was_dirty,
    }
}

/// Each block is walked at most twice: once clean, and once dirty.
pub(super) fn dirty_blocks(function: &MachineFunction) -> IndexVec<BlockId, bool> {
    let mut dirty = IndexVec::filled(false, function.blocks.len());
    let mut pending = function.order.clone();
    while let Some(block) = pending.pop() {
        if function.body(block).iter().fold(dirty[block], |was, inst| is_dirty_after(function, inst, was)) {
            let targets = function.blocks[block].successors.iter().map(|edge| edge.target);
            pending.extend(targets.filter(|&target| !std::mem::replace(&mut dirty[target], true)));
        }
    }
    dirty
}

impl Emitter<'_> {
    /// Before control leaves the function with `passed`.
    #[inline]
    pub(super) fn clear_high_halves(&mut self, passed: Transfers) {
        if self.is_dirty && !has_wide(self.function, passed) {
            self.put(Mnemonic::Vzeroupper, 0, &[]);
        }
    }

    /// Takes an instruction in its SSE form, or with all the operands of its VEX form.
    #[inline(never)]
    pub(super) fn put_with_avx(&mut self, mnemonic: Mnemonic, memory_size: u8, operands: &[items::Operand]) {
        use Mnemonic::*;
        let is_vector = |it: &items::Operand| matches!(it, items::Operand::Register(name) if (Register::XMM0..=Register::YMM15).contains(name));
        let chosen = if operands.iter().any(is_vector) { vex_form(mnemonic) } else { mnemonic };
        self.items.push(match (mnemonic, operands) {
            (Xorps | Cvtsi2ss | Cvtsi2sd | Cvtss2sd | Cvtsd2ss | Sqrtss | Sqrtsd, &[to, from]) => {
                Item::Instruction(instruction(chosen, memory_size, &[to, to, from]))
            }
            (_, [_, _, _, _]) => Item::Text(vec![TextPart::Text(as_text(chosen, operands))], self.span),
            _ => Item::Instruction(instruction(chosen, memory_size, operands)),
        });
    }

    pub(super) fn binary_with_avx(&mut self, op: Op, to: Reg, mut left: Reg, mut right: Operand) {
        match right {
            _ if left.as_physical().is_some() => {}
            Operand::Reg(other) if op.is_commutative() && other.as_physical().is_some() => {
                (left, right) = (other, Operand::Reg(left));
            }
            _ => {
                self.transfer(Transfer { to: self.scratch.into(), from: left, width: width_for(op, to) });
                left = self.scratch.into();
            }
        }
        self.put(
            op.mnemonic,
            op.size,
            &[self.reg(to, op.size), self.reg(left, op.size), self.operand(&right, op.size)],
        );
    }

    pub(super) fn vex(&mut self, op: Op, immediate: Option<u8>, to: Reg, sources: [Reg; 3], sizes: [u8; 3]) {
        let registers = [(to, op.size)].into_iter().chain(sources.into_iter().zip(sizes));
        let registers = registers.filter(|it| it.0 != Reg::NONE).map(|(reg, size)| self.reg(reg, size));
        let immediate = immediate.map(|it| items::Operand::Immediate(it.into()));
        self.put(op.mnemonic, 0, &registers.chain(immediate).collect::<SmallVec<[_; 4]>>());
    }

    pub(super) fn fused(&mut self, op: Op, is_scalar: bool, to: Reg, [first, second, third]: [Reg; 3]) {
        let (width, scratch) = (width_for(op, to), Reg::from(self.scratch));
        let (mnemonic, operands) = match to {
            _ if to == first => (op.mnemonic, [to, second, third]),
            _ if is_scalar => {
                let result = if to == second || to == third { scratch } else { to };
                self.transfer(Transfer { to: result, from: first, width });
                (op.mnemonic, [result, second, third])
            }
            _ if to == second => (op.mnemonic, [to, first, third]),
            _ => {
                self.transfer(Transfer { to, from: third, width });
                (RELATIVES[op.mnemonic as usize][1], [to, first, second])
            }
        };
        self.put(mnemonic, 0, &operands.map(|reg| self.reg(reg, op.size)));
        self.transfer(Transfer { to, from: operands[0], width });
    }
}

/// An item has room for three operands, which keeps all code small. The few instructions with four go as text.
fn as_text(mnemonic: Mnemonic, operands: &[items::Operand]) -> String {
    let spelled = operands.iter().rev().map(|operand| match operand {
        items::Operand::Register(register) => format!("%{register:?}"),
        items::Operand::Immediate(number) => format!("${number}"),
        _ => unreachable!("an instruction with four operands has none in memory"),
    });
    format!("{mnemonic:?} {}", Vec::from_iter(spelled).join(", ")).to_lowercase()
}
