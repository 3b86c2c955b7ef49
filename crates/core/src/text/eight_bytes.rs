//! Byte strings, eight bytes at a time. Wasm has no fast `memcmp`, and the site is optimised for size.

/// Eight bytes, the first lowest, with zeros past the end.
pub const fn word_at(bytes: &[u8], at: usize) -> u64 {
    if let Some((_, rest)) = bytes.split_at_checked(at)
        && let Some(word) = rest.first_chunk()
    {
        return u64::from_le_bytes(*word);
    }
    last_word(bytes, at)
}
pub fn is_same(first: &[u8], second: &[u8]) -> bool {
    let (length, mut at) = (first.len(), 0);
    if length != second.len() {
        return false;
    }
    let (first_words, second_words) = (first.as_chunks::<8>().0, second.as_chunks::<8>().0);
    while at + 1 < first_words.len() && at + 1 < second_words.len() {
        if u64::from_le_bytes(first_words[at]) != u64::from_le_bytes(second_words[at]) {
            return false;
        }
        at += 1;
    }
    let tail = length.saturating_sub(8);
    word_at(first, at * 8) == word_at(second, at * 8) && word_at(first, tail) == word_at(second, tail)
}
pub fn hash(bytes: &[u8]) -> u32 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let (words, mut at) = (bytes.as_chunks::<8>().0, 0);
    let mut state = word_at(bytes, bytes.len().saturating_sub(8)).wrapping_add(bytes.len() as u64).wrapping_mul(ODD);
    while at < words.len() {
        state = (state.rotate_left(29) ^ u64::from_le_bytes(words[at])).wrapping_mul(ODD);
        at += 1;
    }
    (state >> 32) as u32
}
const fn last_word(bytes: &[u8], at: usize) -> u64 {
    let (mut word, mut end) = (0, bytes.len());
    while end > at {
        end -= 1;
        word = word << 8 | bytes[end] as u64;
    }
    word
}
