//! CRC-32. Wasm has no carry-less multiplication, and tables alone take more than half as long as inflating.
//!
//! x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1 is a multiple of the CRC's polynomial, and stays one with words in
//! place of bits. So a word can be replaced by XOR into the words at `DISTANCES` after it, until
//! only the last 300 are left for the tables.

use crate::text::eight_bytes::word_at;

/// In bytes. Whole words keep each load in line with the store that it depends on.
const DISTANCES: [usize; 4] = [145 * 8, 183 * 8, 211 * 8, 300 * 8];
const REACH: usize = DISTANCES[3];
const STEP: usize = 16;
const BLOCK: usize = 8192;
pub fn crc32(bytes: &[u8]) -> u32 {
    if bytes.len() < REACH + REACH / 2 {
        return crc32fast::hash(bytes);
    }
    let (head, tail) = bytes.split_at((bytes.len() - REACH) / STEP * STEP);
    // The last `REACH` bytes that were replaced, and then the block in hand.
    let mut window = [0; REACH + BLOCK];
    for (number, block) in head.chunks(BLOCK).enumerate() {
        window[REACH..][..block.len()].copy_from_slice(block);
        // The CRC's register starts with all ones.
        window[REACH..][..if number == 0 { 4 } else { 0 }].iter_mut().for_each(|byte| *byte = !*byte);
        let mut at = 0;
        while at < block.len()
            && let Some((_, rest)) = window.split_at_mut_checked(at)
            && let Some(span) = rest.first_chunk_mut::<{ REACH + STEP }>()
        {
            let [a, b, c, d] = DISTANCES;
            let earlier = step_at(span, REACH - a)
                ^ step_at(span, REACH - b)
                ^ step_at(span, REACH - c)
                ^ step_at(span, REACH - d);
            xor_into(span, REACH, earlier);
            at += STEP;
        }
        window.copy_within(block.len()..block.len() + REACH, 0);
    }
    // Zeros after the replaced bytes let the last step of each distance run over.
    window[REACH..][..STEP].fill(0);
    let mut rest = [0; REACH + STEP];
    rest[..tail.len()].copy_from_slice(tail);
    for distance in DISTANCES {
        let mut at = 0;
        while at < distance {
            xor_into(&mut rest, at, step_at(&window, REACH - distance + at));
            at += STEP;
        }
    }
    let mut from_zero = crc32fast::Hasher::new_with_initial(!0);
    from_zero.update(&rest[..tail.len()]);
    from_zero.finalize()
}
fn step_at(bytes: &[u8], at: usize) -> u128 {
    u128::from(word_at(bytes, at)) | u128::from(word_at(bytes, at + 8)) << 64
}
fn xor_into(bytes: &mut [u8], at: usize, step: u128) {
    if let Some((_, rest)) = bytes.split_at_mut_checked(at)
        && let Some(place) = rest.first_chunk_mut()
    {
        *place = (u128::from_le_bytes(*place) ^ step).to_le_bytes();
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig::default())]

        #[test]
        fn equals_the_table_s(bytes in prop_oneof![prop::collection::vec(any::<u8>(), 3590..3640), prop::collection::vec(any::<u8>(), 0..30_000)]) {
            prop_assert_eq!(super::crc32(&bytes), crc32fast::hash(&bytes));
        }
    }
}
