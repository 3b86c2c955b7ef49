//! CRC-32. Wasm has no carry-less multiplication, and tables alone take more than half as long as inflating.
//!
//! x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1 is a multiple of the CRC's polynomial, and stays one with bytes in
//! place of bits. So a byte can be replaced by XOR into the bytes at `DISTANCES` after it, until
//! only the last few hundred are left for the tables.

const DISTANCES: [usize; 4] = [145, 183, 211, 300];
const REACH: usize = 300;
const STEP: usize = 16;
const BLOCK: usize = 4096;

#[inline(never)]
pub fn crc32(bytes: &[u8]) -> u32 {
    if bytes.len() < 2 * REACH {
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
            && let Some(span) = window[at..].first_chunk_mut::<{ REACH + STEP }>()
        {
            let [a, b, c, d] = DISTANCES;
            let earlier = step_at(span, REACH - a)
                ^ step_at(span, REACH - b)
                ^ step_at(span, REACH - c)
                ^ step_at(span, REACH - d);
            xor_into(&mut span[REACH..], earlier);
            at += STEP;
        }
        window.copy_within(block.len()..block.len() + REACH, 0);
    }
    // Zeros after the replaced bytes let the last step of each distance run over.
    window[REACH..][..STEP].fill(0);
    let mut rest = [0; REACH + STEP];
    rest[..tail.len()].copy_from_slice(tail);
    for distance in DISTANCES {
        for at in (0..distance).step_by(STEP) {
            xor_into(&mut rest[at..], step_at(&window, REACH - distance + at));
        }
    }
    let mut from_zero = crc32fast::Hasher::new_with_initial(!0);
    from_zero.update(&rest[..tail.len()]);
    from_zero.finalize()
}

#[inline(always)]
fn step_at(window: &[u8], at: usize) -> u128 {
    match window[at..].first_chunk() {
        Some(&step) => u128::from_le_bytes(step),
        None => 0,
    }
}

#[inline(always)]
fn xor_into(bytes: &mut [u8], step: u128) {
    if let Some(place) = bytes.first_chunk_mut() {
        *place = (u128::from_le_bytes(*place) ^ step).to_le_bytes();
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::tests::support::seeded(200))]

        #[test]
        fn equals_the_table_s(bytes in prop_oneof![prop::collection::vec(any::<u8>(), 590..640), prop::collection::vec(any::<u8>(), 0..13_000)]) {
            prop_assert_eq!(super::crc32(&bytes), crc32fast::hash(&bytes));
        }
    }
}
