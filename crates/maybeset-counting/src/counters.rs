//! Packed counters that stick at their limit.

use maybeset_core::engine::{Cells, Probe, Probes};

/// Counters of `WIDTH` bits. Where two share a byte, the even one is the low half.
#[derive(Clone, Copy)]
pub struct Counters<const WIDTH: u8>;

/// Evaluates the body with the [`Counters`] of a shape, compiled once for each width.
macro_rules! with_counters {
    ($shape:expr, |$counters:ident| $body:expr) => {
        if $shape.counter_bits == 4 {
            let $counters = Counters::<4>;
            $body
        } else {
            let $counters = Counters::<8>;
            $body
        }
    };
}
pub(crate) use with_counters;

impl<const WIDTH: u8> Counters<WIDTH> {
    const LIMIT: u8 = u8::MAX >> (8 - WIDTH);
    const PER_BYTE: u8 = 8 / WIDTH;

    /// The byte that holds a counter, and its shift there.
    #[inline(always)]
    fn locate(cell: u64) -> (usize, u8) {
        ((cell / u64::from(Self::PER_BYTE)) as usize, cell as u8 % Self::PER_BYTE * WIDTH)
    }

    #[inline(always)]
    pub fn get(self, bytes: &[u8], cell: u64) -> u8 {
        let (index, shift) = Self::locate(cell);
        bytes[index] >> shift & Self::LIMIT
    }

    /// A stuck counter has lost count, so it stays. One may reach zero early if a false positive
    /// visits it twice.
    #[inline(always)]
    fn decrement(self, bytes: &mut [u8], cell: u64) {
        let (index, shift) = Self::locate(cell);
        let count = self.get(bytes, cell);
        bytes[index] -= u8::from(count != 0 && count != Self::LIMIT) << shift;
    }

    /// Undoes one insert if the key tests present, and returns whether it did.
    #[inline(always)]
    pub fn remove_key(self, bytes: &mut [u8], probes: Probes, digest: u64) -> bool {
        let present = self.test_key(bytes, probes, digest);
        if present {
            probes.of(digest).for_each(|probe| self.decrement(bytes, probe.cell));
        }
        present
    }

    /// The lowest bit of each counter that is not zero.
    #[inline(always)]
    pub fn in_use(self, word: u64) -> u64 {
        (1..WIDTH).fold(word, |any, by| any | word >> by) & (u64::MAX / u64::from(Self::LIMIT))
    }

    /// Replaces each of our counters with `merge` of it and theirs, up to the limit.
    pub fn combine(self, ours: &mut [u8], theirs: &[u8], merge: impl Fn(u8, u8) -> u8) {
        for (ours, theirs) in ours.iter_mut().zip(theirs) {
            let mut merged = 0;
            for slot in 0..Self::PER_BYTE {
                let read = |byte: u8| byte >> (slot * WIDTH) & Self::LIMIT;
                merged |= merge(read(*ours), read(*theirs)).min(Self::LIMIT) << (slot * WIDTH);
            }
            *ours = merged;
        }
    }

    /// How many counters are not zero, and how many are stuck.
    #[inline(always)]
    pub fn census(self, words: impl Iterator<Item = u64>) -> (u64, u64) {
        let lowest_bits = u64::MAX / u64::from(Self::LIMIT);
        let (mut in_use, mut stuck) = (0, 0);
        for word in words {
            let all = (1..WIDTH).fold(word, |all, by| all & word >> by);
            in_use += u64::from(self.in_use(word).count_ones());
            stuck += u64::from((all & lowest_bits).count_ones());
        }
        (in_use, stuck)
    }
}

impl<const WIDTH: u8> Cells for Counters<WIDTH> {
    const BITS: u64 = WIDTH as u64;

    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        self.get(bytes, probe.cell) != 0
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        let (index, shift) = Self::locate(probe.cell);
        let count = self.get(bytes, probe.cell);
        bytes[index] += u8::from(count != Self::LIMIT) << shift;
        count == 0
    }
}
