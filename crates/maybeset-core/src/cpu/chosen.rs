//! Walking the answers of one value. A branch on each would often be mispredicted, and a store to a
//! place that depends on it holds up every later load on some machines.

/// A bit for each of up to 64 answers that is `wanted`.
#[inline(always)]
pub fn mask_of(answers: &[bool], wanted: bool) -> u64 {
    // This gathers the lowest bit of each byte into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (eights, rest) = answers.as_chunks::<8>();
    let tail = rest.iter().rev().fold(0, |mask, &answer| mask << 1 | u64::from(answer));
    let mask = eights.iter().rev().fold(tail, |mask, eight| {
        mask << 8 | u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(GATHER) >> 56
    });
    if wanted { mask } else { !mask & u64::MAX.unbounded_shr(64 - answers.len() as u32) }
}

/// Calls `visit` with the index of each answer that is `wanted`, in order.
#[inline(always)]
pub fn for_each_chosen(answers: &[bool], wanted: bool, mut visit: impl FnMut(usize)) {
    for (index, answers) in answers.chunks(64).enumerate() {
        let mut mask = mask_of(answers, wanted);
        while mask != 0 {
            visit(64 * index + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
    }
}
