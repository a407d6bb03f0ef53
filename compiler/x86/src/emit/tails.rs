//! Cross-jumping: keeps one copy of the instructions that several paths run just before they meet.
//!
//! It works on the finished items. The tails that lead to each place go into a trie, last instruction first, starting
//! with the one that falls through. A tail that is found there becomes a jump to the earlier copy, and its labels move
//! into that copy. Jumps are then tidied, which can make more tails meet.

use rustc_hash::FxHashMap;

use super::*;
use crate::conditions::Flag;

const MOST_ROUNDS: usize = 4;
const LONGEST_TAIL: usize = 48;
/// How many jumps in a row are followed.
const LONGEST_CHAIN: usize = 4;
/// What a tail must save, in bytes. A jump that was short may become long.
const LEAST_SAVING: u32 = 3;
const NEW_JUMP: u32 = 3;

pub(super) fn merge(piece: &mut Piece) {
    tidy_jumps(piece);
    for _ in 0..MOST_ROUNDS {
        if !Merger::new(piece).run() {
            break;
        }
        tidy_jumps(piece);
    }
}

fn jump_to(label: LabelId) -> Item {
    Item::Instruction(instruction(Mnemonic::Jmp, 0, &[items::Operand::Branch(Target::Label(label))]))
}

fn branch_label(instruction: &items::Instruction) -> Option<LabelId> {
    if let items::Operand::Branch(Target::Label(label)) = instruction.operands[0] { Some(label) } else { None }
}

fn jump_label(item: &Item) -> Option<LabelId> {
    if let Item::Instruction(it @ items::Instruction { mnemonic: Mnemonic::Jmp, .. }) = item {
        branch_label(it)
    } else {
        None
    }
}

fn never_goes_on(item: &Item) -> bool {
    matches!(item, Item::Instruction(it) if matches!(it.mnemonic, Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2))
}

fn is_weightless(item: &Item) -> bool {
    matches!(item, Item::Label(Target::Label(_)) | Item::Origin(_))
}

/// For each label, the position of the first item after it that is more than a mark.
fn places(piece: &Piece) -> Vec<usize> {
    let (mut places, mut next) = (vec![0; piece.label_count as usize], 0);
    for (position, item) in piece.items.iter().enumerate().rev() {
        match item {
            Item::Label(Target::Label(label)) => places[label.0 as usize] = next,
            _ if !is_weightless(item) => next = position,
            _ => {}
        }
    }
    places
}

/// A node of the trie.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The root for the tails that go on to this position.
    Before(usize),
    /// The root for the tails that leave the function.
    Exit,
    /// An instruction, by its position.
    Kept(usize),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Fate {
    #[default]
    Open,
    Shared,
    Removed,
}

struct Merger<'a> {
    piece: &'a mut Piece,
    places: Vec<usize>,
    trie: FxHashMap<(Node, items::Instruction), usize>,
    fates: Vec<Fate>,
    /// Items to add, each with the position before which it goes.
    added: Vec<(usize, Item)>,
}

impl<'a> Merger<'a> {
    fn new(piece: &'a mut Piece) -> Self {
        let (places, fates) = (places(piece), vec![Fate::Open; piece.items.len()]);
        Merger { piece, places, trie: FxHashMap::default(), fates, added: Vec::new() }
    }

    fn run(mut self) -> bool {
        let ends: Vec<usize> = (0..self.piece.items.len()).filter(|&it| never_goes_on(&self.piece.items[it])).collect();
        let mut meetings: Vec<usize> = ends.iter().filter_map(|&end| self.destination(end)).collect();
        meetings.sort_unstable();
        meetings.dedup();
        for place in meetings {
            self.insert(Node::Before(place), &self.tail(place, false));
        }
        ends.into_iter().rev().for_each(|end| self.merge_or_insert(end));
        let Merger { piece, fates, mut added, .. } = self;
        if added.is_empty() {
            return false;
        }
        added.sort_by_key(|it| (it.0, !matches!(it.1, Item::Label(_))));
        let mut added = added.into_iter().peekable();
        for (position, item) in std::mem::take(&mut piece.items).into_iter().enumerate() {
            piece.items.extend(std::iter::from_fn(|| added.next_if(|it| it.0 == position)).map(|it| it.1));
            piece.items.extend((fates[position] != Fate::Removed).then_some(item));
        }
        true
    }

    fn destination(&self, jump: usize) -> Option<usize> {
        jump_label(&self.piece.items[jump]).map(|label| self.places[label.0 as usize])
    }

    /// The instructions that run straight on to `end`, the last first, with their positions. A branch names the
    /// position of its label.
    fn tail(&self, end: usize, with_end: bool) -> Vec<(usize, items::Instruction)> {
        let before = self.piece.items[..end + usize::from(with_end)].iter().enumerate().rev();
        let tail = before.filter(|it| !is_weightless(it.1)).map_while(|(position, item)| match *item {
            Item::Instruction(mut it) if position == end || !never_goes_on(item) => {
                if let Some(label) = branch_label(&it) {
                    it.operands[0] = items::Operand::Immediate(self.places[label.0 as usize] as i64);
                }
                Some((position, it))
            }
            _ => None,
        });
        tail.take(LONGEST_TAIL).collect()
    }

    fn insert(&mut self, mut node: Node, tail: &[(usize, items::Instruction)]) {
        for &(position, instruction) in tail {
            node = Node::Kept(*self.trie.entry((node, instruction)).or_insert(position));
        }
    }

    fn merge_or_insert(&mut self, end: usize) {
        let root = self.destination(end).map_or(Node::Exit, Node::Before);
        let tail = self.tail(end, root == Node::Exit);
        // Each of its instructions that has a twin, and the twin.
        let (mut pairs, mut node, mut saving) = (Vec::<(usize, usize)>::new(), root, 0);
        for &(position, instruction) in &tail {
            let Some(&twin) = self.trie.get(&(node, instruction)) else { break };
            let overlaps = twin == position || pairs.iter().any(|pair| pair.0 == twin || pair.1 == position);
            if overlaps || self.fates[position] != Fate::Open || self.fates[twin] == Fate::Removed {
                break;
            }
            pairs.push((position, twin));
            node = Node::Kept(twin);
            saving += if let Item::Instruction(it) = &self.piece.items[position] { it.length() } else { 0 };
        }
        let Some(&(first, twin)) = pairs.last() else { return self.insert(root, &tail) };
        // If the tail is a whole block, the jump to its twin goes as well.
        let previous = self.piece.items[..first].iter().rfind(|item| !is_weightless(item));
        let least = LEAST_SAVING + if root == Node::Exit { NEW_JUMP } else { 0 };
        if saving < least && !(root != Node::Exit && previous.is_some_and(never_goes_on)) {
            return self.insert(root, &tail);
        }
        let label = LabelId(self.piece.label_count);
        self.piece.label_count += 1;
        self.added.extend([(twin, Item::Label(Target::Label(label))), (first, jump_to(label))]);
        let mut next = end + 1;
        for (position, twin) in pairs {
            for between in position..next {
                if let Item::Label(_) = self.piece.items[between] {
                    self.added.push((twin + 1, self.piece.items[between].clone()));
                }
                if !matches!(self.piece.items[between], Item::Origin(_)) {
                    self.fates[between] = Fate::Removed;
                }
            }
            (self.fates[twin], next) = (Fate::Shared, position);
        }
    }
}

/// Sends branches past jumps, and drops the jumps and labels that are then of no use.
fn tidy_jumps(piece: &mut Piece) {
    let places = places(piece);
    let mut is_named = vec![false; places.len()];
    for position in 0..piece.items.len() {
        if let Item::Instruction(it) = &piece.items[position]
            && let Some(label) = branch_label(it)
        {
            let onward = |label: &LabelId| jump_label(&piece.items[places[label.0 as usize]]);
            let last = std::iter::successors(Some(label), onward).take(LONGEST_CHAIN).last().unwrap_or(label);
            if let Item::Instruction(it) = &mut piece.items[position] {
                it.operands[0] = items::Operand::Branch(Target::Label(last));
            }
        }
        for_each_label(&piece.items[position], |label| is_named[label.0 as usize] = true);
    }
    let old = std::mem::take(&mut piece.items);
    for (position, item) in old.iter().enumerate() {
        if matches!(item, Item::Label(Target::Label(label)) if !is_named[label.0 as usize]) {
            continue;
        }
        if let Some(label) = jump_label(item) {
            let next = old[position + 1..].iter().position(|item| !is_weightless(item)).map(|it| it + position + 1);
            let is_next = |label: LabelId| Some(places[label.0 as usize]) == next;
            match piece.items.iter_mut().rfind(|item| !matches!(item, Item::Origin(_))) {
                Some(previous) if is_next(label) || never_goes_on(previous) => continue,
                Some(Item::Instruction(branch))
                    if let Some(flag) = Flag::of_jump(branch.mnemonic)
                        && branch_label(branch).is_some_and(is_next) =>
                {
                    *branch = instruction(flag.negated().jump(), 0, &[items::Operand::Branch(Target::Label(label))]);
                    continue;
                }
                _ => {}
            }
        }
        piece.items.push(item.clone());
    }
}

fn for_each_label(item: &Item, mut visit: impl FnMut(LabelId)) {
    let mut visit = |target: Option<Target>| {
        if let Some(Target::Label(label)) = target {
            visit(label);
        }
    };
    match item {
        Item::Instruction(it) => it.operands.iter().for_each(|operand| match *operand {
            items::Operand::Branch(target) => visit(Some(target)),
            items::Operand::Memory(memory) => visit(memory.target),
            _ => {}
        }),
        Item::Address { target, minus, .. } => [Some(*target), *minus].into_iter().for_each(visit),
        Item::Text(parts, _) => {
            parts.iter().for_each(|part| visit(if let TextPart::Name(it) = part { Some(*it) } else { None }))
        }
        _ => {}
    }
}
