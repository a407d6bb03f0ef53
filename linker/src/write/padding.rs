//! Fills the gaps between the parts of a section: with the script's pattern, or in code with no-ops.
//!
//! The pieces of `.init` run into one another, so the gaps in code must be harmless.

/// Intel's recommended no-op of each length.
const NO_OPS: [&[u8]; 10] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0],
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x2e, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

/// `gap` starts at `offset` in its section. Each of `fills` holds from its own offset on, and starts afresh there.
pub(super) fn fill(mut gap: &mut [u8], mut offset: u64, fills: &[(u64, Vec<u8>)], is_code: bool) {
    while !gap.is_empty() {
        let next = fills.partition_point(|it| it.0 <= offset);
        let length = fills.get(next).map_or(gap.len(), |it| gap.len().min((it.0 - offset) as usize));
        let (bytes, rest) = gap.split_at_mut(length);
        match next.checked_sub(1).map(|index| &fills[index].1).filter(|pattern| !pattern.is_empty()) {
            Some(pattern) => bytes.chunks_mut(pattern.len()).for_each(|it| it.copy_from_slice(&pattern[..it.len()])),
            None if is_code => bytes.chunks_mut(NO_OPS.len()).for_each(|it| it.copy_from_slice(NO_OPS[it.len() - 1])),
            None => {}
        }
        (gap, offset) = (rest, offset + length as u64);
    }
}
