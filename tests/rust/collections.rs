use std::collections::*;

fn main() {
    let mut state = std::hint::black_box(7u64);
    let mut next = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 40) as u32
    };
    let numbers: Vec<u32> = (0..5000).map(|_| next() % 997).collect();
    let mut counts = HashMap::<u32, usize>::new();
    numbers.iter().for_each(|&number| *counts.entry(number).or_default() += 1);
    counts.retain(|key, _| key % 3 != 0);
    let sorted: BTreeMap<_, _> = counts.clone().into_iter().collect();
    println!("{} {:?}", counts.len(), sorted.range(100..120).collect::<Vec<_>>());
    let mut heap: BinaryHeap<_> = numbers.iter().map(|&number| std::cmp::Reverse((number as i16 - 500, number as u8))).collect();
    println!("{:?}", (0..8).filter_map(|_| heap.pop()).collect::<Vec<_>>());
    let mut queue: VecDeque<_> = numbers[..50].iter().map(u32::to_string).collect();
    queue.rotate_left(17);
    queue.make_contiguous().sort();
    println!("{queue:?}");
    let words: HashSet<&str> = queue.iter().map(|word| &word[..1]).collect();
    println!("{:?}", words.into_iter().collect::<BTreeSet<_>>());
    let mut copy = numbers.clone();
    copy.sort_unstable_by_key(|number| number.reverse_bits());
    copy.dedup();
    println!("{:?} {:?}", &copy[..9], copy.chunks(100).map(|chunk| chunk.iter().max()).collect::<LinkedList<_>>());
}
