//! A bucket: one cache line of slots. This is part of the stored format and never changes.
//!
//! A slot is 0 if it is empty. Otherwise it is a fingerprint, then a 1 that marks its end, then
//! zeros. A *void* slot is the marker alone, and matches every key.
//!
//! Each of a bucket's eight words holds as many slots as fit, and arithmetic on a word works on all
//! of them at once. Slot `j` of word `i` is number `8j + i`, and the slots in use come first.

use core::mem;

pub const BUCKET_BYTES: usize = 64;
const WORDS: usize = 8;
const MOST_SLOTS: usize = 32;

/// Eight little-endian words, at any alignment.
pub type Bucket = [u8; BUCKET_BYTES];

#[inline(always)]
pub fn words(bucket: &Bucket) -> [u64; WORDS] {
    bytemuck::cast::<_, [u64; WORDS]>(*bucket).map(u64::from_le)
}

#[inline(always)]
pub fn from_words(words: [u64; WORDS]) -> Bucket {
    bytemuck::cast(words.map(u64::to_le))
}

/// The size of a slot, and the masks that follow from it.
#[derive(Clone, Copy, PartialEq)]
pub struct Width {
    pub bits: u32,
    /// The lowest bit of each slot of a word.
    pub low_bits: u64,
    /// The highest bit of each.
    pub high_bits: u64,
    /// Every bit of a word's last slot.
    last_slot: u64,
}

impl Width {
    /// Narrowest first.
    pub const ALL: [Self; 4] = [Self::of(16), Self::of(21), Self::of(32), Self::of(64)];

    pub const fn of(bits: u32) -> Self {
        let (slot, last_start) = (u64::MAX >> (64 - bits), (64 / bits - 1) * bits);
        let low_bits = (u64::MAX >> (64 % bits)) / slot;
        Self { bits, low_bits, high_bits: low_bits << (bits - 1), last_slot: slot << last_start }
    }

    pub const fn slots_per_bucket(self) -> u64 {
        WORDS as u64 * (64 / self.bits) as u64
    }

    /// The keys per bucket at which a segment doubles. With more, too many buckets would be full.
    pub fn keys_per_bucket(self) -> u64 {
        self.slots_per_bucket() / 8 * 7
    }

    /// The void slot. A key has one chance in this many of matching a whole fingerprint.
    #[inline(always)]
    pub fn void(self) -> u64 {
        1 << (self.bits - 1)
    }

    #[inline(always)]
    pub fn first_slot(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The slot whose fingerprint is the top of `hash`.
    #[inline(always)]
    pub fn slot_of(self, hash: u64) -> u64 {
        hash >> (64 - self.bits) | 1
    }

    /// The lowest set bit of each slot. The high bits keep a borrow within its own slot.
    #[inline(always)]
    pub fn markers(self, word: u64) -> u64 {
        word & !((word | self.high_bits) - self.low_bits)
    }

    #[inline(always)]
    pub fn is_full(self, bucket: &Bucket) -> bool {
        self.last_slot_of(bucket) != 0
    }

    /// It is left in its place in its word.
    #[inline(always)]
    pub fn last_slot_of(self, bucket: &Bucket) -> u64 {
        words(bucket)[WORDS - 1] & self.last_slot
    }

    /// Adds a slot to a bucket that is not full. It goes first and moves all the others along, so
    /// that no address depends on the bucket's contents: some machines hold up every later load
    /// until such a store is placed.
    #[inline(always)]
    pub fn push(self, bucket: &mut Bucket, slot: u64) {
        // With one slot to a word, the last word is 0 and any shift will do.
        let first = words(bucket)[WORDS - 1].wrapping_shl(self.bits) | slot;
        bucket.copy_within(..BUCKET_BYTES - 8, 8);
        bucket[..8].copy_from_slice(&first.to_le_bytes());
    }

    /// Makes the bucket match every key, the one whose slot is overwritten included.
    pub fn make_void(self, bucket: &mut Bucket) {
        let mut words = words(bucket);
        words[0] = words[0] & !self.first_slot() | self.void();
        *bucket = from_words(words);
    }

    /// The slots in use, and the chance that a key matches one of them, in units of `1 / void`.
    #[inline(always)]
    pub fn measure(self, bucket: &Bucket) -> (u64, u64) {
        let markers = words(bucket).map(|word| self.markers(word));
        let used = markers.iter().map(|markers| u64::from(markers.count_ones())).sum();
        if markers.iter().fold(0, |all, markers| all | markers) & self.high_bits != 0 {
            return (used, self.void());
        }
        let mut chances = [0u64; WORDS];
        for start in (0..=64 - self.bits).step_by(self.bits as usize) {
            for (chance, markers) in chances.iter_mut().zip(markers) {
                *chance += markers >> start & self.first_slot();
            }
        }
        (used, chances.into_iter().fold(0, u64::saturating_add).min(self.void()))
    }

    /// Shares each bucket's slots between its two children, and counts the slots that they get.
    ///
    /// Both get a bucket's first void slot, and neither gets its others, which say no more. If all
    /// were copied, a segment that is full of them would be due to double for ever.
    #[inline(always)]
    pub fn split(self, parents: &[Bucket], children: &mut [[Bucket; 2]]) -> u64 {
        match self.bits {
            16 => split::<16>(parents, children),
            21 => split::<21>(parents, children),
            32 => split::<32>(parents, children),
            _ => split::<64>(parents, children),
        }
    }
}

/// With the width a constant, the loops over slots are unrolled.
#[inline(always)]
fn split<const BITS: u32>(parents: &[Bucket], children: &mut [[Bucket; 2]]) -> u64 {
    let width = const { Width::of(BITS) };
    let (void, slots) = (width.void(), width.slots_per_bucket() as usize);
    let start_of = |number: usize| (number / WORDS) as u32 * BITS;
    let mut used = 0;
    for (parent, children) in parents.iter().zip(children) {
        let parent = words(parent);
        let mut halves = [[0; MOST_SLOTS + 1]; 2];
        let mut counts = [0; 2];
        let mut has_void = false;
        for number in 0..slots {
            let slot = parent[number % WORDS] >> start_of(number) & width.first_slot();
            let slot = if slot == void && mem::replace(&mut has_void, true) { 0 } else { slot };
            let shifted = if slot == void { void } else { slot << 1 & width.first_slot() };
            // Both halves are written and only the right ones advance, which needs no branch.
            halves[0][counts[0]] = shifted;
            halves[1][counts[1]] = shifted;
            counts[0] += usize::from((1..=void).contains(&slot));
            counts[1] += usize::from(slot >= void);
        }
        for ((child, half), count) in children.iter_mut().zip(&mut halves).zip(counts) {
            half[count] = 0;
            let mut packed = [0; WORDS];
            for (number, slot) in half[..slots].iter().enumerate() {
                packed[number % WORDS] |= slot << start_of(number);
            }
            *child = from_words(packed);
            used += count as u64;
        }
    }
    used
}

#[cfg(test)]
pub mod tests {
    use alloc::vec::Vec;

    use super::*;

    /// The slots in the order of their numbers.
    pub fn slots(width: Width, bucket: &Bucket) -> Vec<u64> {
        let slot = |number| {
            words(bucket)[number % 8] >> (number as u32 / 8 * width.bits) & width.first_slot()
        };
        (0..width.slots_per_bucket() as usize).map(slot).collect()
    }

    /// Any number of slots, with fingerprints of every length.
    pub fn random_bucket(width: Width, random: &mut fastrand::Rng) -> Bucket {
        let mut bucket = [0; BUCKET_BYTES];
        let most_age = random.u32(..width.bits);
        for _ in 0..random.u64(..=width.slots_per_bucket()) {
            let slot = width.slot_of(random.u64(..)) << random.u32(..=most_age);
            width.push(&mut bucket, slot & width.first_slot());
        }
        bucket
    }

    #[test]
    fn a_bucket_fills_from_the_front_until_it_is_full() {
        for width in Width::ALL {
            let (mut bucket, mut pushed) = ([0; BUCKET_BYTES], Vec::new());
            for number in 1..=width.slots_per_bucket() {
                assert!(!width.is_full(&bucket));
                pushed.insert(0, width.slot_of(number << 58));
                width.push(&mut bucket, pushed[0]);
                assert!(slots(width, &bucket).starts_with(&pushed));
                assert_eq!(width.measure(&bucket), (number, number));
            }
            assert!(width.is_full(&bucket));
            width.make_void(&mut bucket);
            assert_eq!(width.measure(&bucket), (width.slots_per_bucket(), width.void()));
        }
    }

    #[test]
    fn a_split_sends_each_slot_by_its_top_bit_and_one_void_slot_both_ways() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in Width::ALL {
            for _ in 0..1_000 {
                let parent = random_bucket(width, &mut random);
                let mut expected = [Vec::new(), Vec::new()];
                let mut has_void = false;
                for slot in slots(width, &parent).into_iter().filter(|&slot| slot != 0) {
                    if slot != width.void() {
                        expected[(slot / width.void()) as usize].push(slot % width.void() * 2);
                    } else if !mem::replace(&mut has_void, true) {
                        expected.iter_mut().for_each(|child| child.push(slot));
                    }
                }
                let mut children = [[[0; BUCKET_BYTES]; 2]];
                assert_eq!(width.split(&[parent], &mut children), expected.concat().len() as u64);
                for (child, mut expected) in children[0].iter().zip(expected) {
                    expected.resize(width.slots_per_bucket() as usize, 0);
                    assert_eq!(slots(width, child), expected);
                }
            }
        }
    }
}
