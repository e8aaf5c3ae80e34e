//! Folding an array into any smaller number of cells, with no key lost.
//!
//! A probe's cell rises with its hash, at every size. So the hashes that fall on one new cell fell on
//! one run of old cells, and the new cell is the OR of that run.

use core::ops::Range;

#[derive(Clone, Copy)]
pub struct Sizes {
    /// Each is folded by itself.
    pub slices: u64,
    /// 1, or some whole words.
    pub cell_bits: u64,
    /// In one slice.
    pub old_cells: u64,
    pub new_cells: u64,
}

/// `new` must be all zeros.
pub fn fold(sizes: Sizes, old: &[u8], new: &mut [u8]) {
    let runs = runs(sizes).take((sizes.slices * sizes.new_cells) as usize);
    if sizes.cell_bits == 1 {
        fold_bits(runs, old.as_chunks().0, new.as_chunks_mut().0);
    } else {
        fold_words(runs, (sizes.cell_bits / 64) as usize, old.as_chunks().0, new.as_chunks_mut().0);
    }
}

/// For new cell `j`, the old cells from `floor(j * old / new)` up to `ceil((j + 1) * old / new)`. The
/// quotient is carried along, since a division for each bit would take most of the time. It is whole
/// at the end of a slice, so no run crosses into the next.
fn runs(Sizes { old_cells, new_cells, .. }: Sizes) -> impl Iterator<Item = Range<u64>> {
    let (step, step_remainder) = (old_cells / new_cells, old_cells % new_cells);
    let (mut boundary, mut remainder) = (0, 0);
    core::iter::repeat_with(move || {
        let start = boundary;
        remainder += step_remainder;
        let carry = u64::from(remainder >= new_cells);
        remainder -= carry * new_cells;
        boundary += step + carry;
        start..boundary + u64::from(remainder != 0)
    })
}

type Word = [u8; 8];

fn fold_words(
    runs: impl Iterator<Item = Range<u64>>,
    width: usize,
    old: &[Word],
    new: &mut [Word],
) {
    for (run, new_cell) in runs.zip(new.chunks_exact_mut(width)) {
        for old_cell in
            old[run.start as usize * width..run.end as usize * width].chunks_exact(width)
        {
            for (new_word, old_word) in new_cell.iter_mut().zip(old_cell) {
                *new_word =
                    (u64::from_ne_bytes(*new_word) | u64::from_ne_bytes(*old_word)).to_ne_bytes();
            }
        }
    }
}

fn fold_bits(mut runs: impl Iterator<Item = Range<u64>>, old: &[Word], new: &mut [Word]) {
    for new_word in new {
        let mut bits = 0u64;
        for (bit, run) in (0..64).zip(runs.by_ref()) {
            bits |= u64::from(has_a_bit_in(old, run)) << bit;
        }
        *new_word = bits.to_le_bytes();
    }
}

#[inline(always)]
fn has_a_bit_in(words: &[Word], Range { mut start, end }: Range<u64>) -> bool {
    while end - start > 64 {
        if bits_from(words, start) != 0 {
            return true;
        }
        start += 64;
    }
    bits_from(words, start) << (64 - (end - start)) != 0
}

/// The 64 bits from `start` on. Those past the end are zeros.
#[inline(always)]
fn bits_from(words: &[Word], start: u64) -> u64 {
    let word_at = |index| words.get(index).map_or(0, |&word| u128::from(u64::from_le_bytes(word)));
    let first = (start / 64) as usize;
    ((word_at(first + 1) << 64 | word_at(first)) >> (start % 64)) as u64
}

#[cfg(test)]
mod tests {
    use std::vec;

    use super::*;

    fn bit(bytes: &[u8], at: u64) -> bool {
        bytes[(at / 8) as usize] >> (at % 8) & 1 == 1
    }

    #[test]
    fn each_new_cell_is_the_or_of_its_run() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let cell_bits = [1, 1, 64, 512][random.usize(..4)];
            let old_cells = random.u64(1..if cell_bits == 1 { 2_000 } else { 40 });
            let new_cells = random.u64(1..=old_cells).min(1 << random.u32(..12));
            let slices = random.u64(1..4);
            let array =
                |cells: u64| vec![0; (slices * cells * cell_bits).div_ceil(64) as usize * 8];
            let (mut old, mut new) = (array(old_cells), array(new_cells));
            for _ in 0..(slices * new_cells * cell_bits).div_ceil(2) {
                let at = random.u64(..slices * old_cells * cell_bits);
                old[(at / 8) as usize] |= 1 << (at % 8);
            }

            fold(Sizes { slices, cell_bits, old_cells, new_cells }, &old, &mut new);
            for at in 0..new.len() as u64 * 8 {
                let (slice, cell) = (at / cell_bits / new_cells, at / cell_bits % new_cells);
                let mut run =
                    cell * old_cells / new_cells..=((cell + 1) * old_cells - 1) / new_cells;
                let was_set =
                    |cell| bit(&old, (slice * old_cells + cell) * cell_bits + at % cell_bits);
                assert_eq!(bit(&new, at), slice < slices && run.any(was_set));
            }
        }
    }
}
