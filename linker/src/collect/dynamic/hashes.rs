//! The hash tables in which the dynamic loader looks up a name. Each is made from the hashes of the dynamic symbols.

use super::put_words;

const BLOOM_SHIFT: u32 = 26;

/// GNU's table: a Bloom filter, each bucket's first symbol, and each symbol's hash with a bit that ends its bucket.
pub(super) fn hash_table(hashes: &[u32], buckets: u32, first_symbol: u32) -> Vec<u8> {
    let mut filter = vec![0u64; (hashes.len() / 6).next_power_of_two()];
    let (mut firsts, words) = (vec![0; buckets as usize], filter.len());
    for (position, &hash) in hashes.iter().enumerate().rev() {
        filter[hash as usize / 64 % words] |= 1 << (hash % 64) | 1 << ((hash >> BLOOM_SHIFT) % 64);
        firsts[(hash % buckets) as usize] = first_symbol + position as u32;
    }
    let ends_bucket = |at: usize| hashes.get(at + 1).is_none_or(|next| next % buckets != hashes[at] % buckets);
    let mut bytes = Vec::new();
    put_words(&mut bytes, [buckets, first_symbol, words as u32, BLOOM_SHIFT]);
    bytes.extend(filter.into_iter().flat_map(u64::to_le_bytes));
    put_words(
        &mut bytes,
        firsts.into_iter().chain((0..hashes.len()).map(|at| hashes[at] & !1 | u32::from(ends_bucket(at)))),
    );
    bytes
}

/// System V's table: each bucket's first symbol, and each symbol's next.
pub(super) fn old_hash_table(hashes: &[u32]) -> Vec<u8> {
    let (mut firsts, mut bytes) = (vec![0; hashes.len() / 2 + 1], Vec::new());
    let count = firsts.len();
    let nexts = Vec::from_iter(
        hashes.iter().zip(1..).map(|(&hash, symbol)| std::mem::replace(&mut firsts[hash as usize % count], symbol)),
    );
    put_words(&mut bytes, [count as u32, hashes.len() as u32 + 1].into_iter().chain(firsts).chain([0]).chain(nexts));
    bytes
}
