//! Aligns short loops so that they lie in as few lines of the instruction cache as they can.
//!
//! A processor fetches from one line of 64 bytes in a cycle, so a tight loop across a boundary can take half as long again.

use super::*;

const LINE: u32 = 64;
/// Longer loops are not limited by fetching.
const MOST_INSTRUCTIONS: usize = 40;

/// For any frequent loop.
pub(super) const USUAL: Item = Item::Align { bytes: 16, max_skip: 10 };

/// `items` starts with a loop's alignment, and then its label.
pub(super) fn fit_loop(items: &mut [Item]) {
    let [alignment, Item::Label(start), rest @ ..] = items else { return };
    let mut body = Vec::new();
    for item in rest.iter().filter(|item| !matches!(item, Item::Origin(_) | Item::Label(_))).take(MOST_INSTRUCTIONS) {
        let Item::Instruction(instruction) = item else { break };
        body.push(instruction);
    }
    let Some(last) = body.iter().rposition(|it| it.operands[0] == items::Operand::Branch(*start)) else { return };
    if body[..last].iter().all(|it| it.mnemonic != Mnemonic::Call) {
        // With less room than this in the present line, the loop takes a line more than it must.
        let room = (body[..=last].iter().map(|it| it.length()).sum::<u32>() - 1) % LINE;
        if room > 0 {
            *alignment = Item::Align { bytes: LINE, max_skip: room };
        }
    }
}
