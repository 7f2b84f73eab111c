//! Searching eight bytes at a time in a `u64`, a technique known as SWAR (SIMD within a register).

/// Sets the top bit of the first byte of `word` that equals `byte`, and of none before it.
#[inline]
pub(crate) fn first_match(word: [u8; 8], byte: u8) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let difference = u64::from_le_bytes(word) ^ (ONES * u64::from(byte));
    difference.wrapping_sub(ONES) & !difference & (ONES << 7)
}

/// The number of bytes before the first `/` or `~`.
#[inline]
pub(super) fn plain_len(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((&word, after)) = rest.split_first_chunk() {
        let marks = first_match(word, b'/') | first_match(word, b'~');
        if marks != 0 {
            return bytes.len() - rest.len() + marks.trailing_zeros() as usize / 8;
        }
        rest = after;
    }
    let tail = rest.iter().position(|byte| matches!(byte, b'/' | b'~'));
    tail.map_or(bytes.len(), |tail| bytes.len() - rest.len() + tail)
}

#[inline]
pub(super) fn has_tilde(bytes: &[u8]) -> bool {
    // Folding without an early exit compiles to one vector comparison per block.
    let in_block = |block: &[u8]| block.iter().fold(false, |seen, &byte| seen | (byte == b'~'));
    match bytes.last_chunk::<16>() {
        Some(last) => in_block(last) || bytes.chunks_exact(16).any(in_block),
        None => in_block(bytes),
    }
}
