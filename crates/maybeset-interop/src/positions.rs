//! Each format's hash, and where Guava's and Spark's bits fall.

use crate::Format;
use crate::header::Header;

/// Position `i` comes from `start + i * step`. Parquet has only `start`.
#[derive(Clone, Copy, Default)]
pub struct Hash {
    pub start: u64,
    step: u64,
}

#[inline]
pub fn hash(format: Format, bytes: &[u8]) -> Hash {
    // All but Guava's current strategy count their probes from 1.
    let from_second = |start: u64, step: u64| Hash { start: start.wrapping_add(step), step };
    let spark = |seed: i32| {
        let first = spark_murmur3(bytes, seed);
        (i64::from(first), i64::from(spark_murmur3(bytes, first)) as u64)
    };
    match format {
        Format::Parquet => Hash { start: xxhash_rust::xxh64::xxh64(bytes, 0), step: 0 },
        Format::Guava => {
            let both = murmur3::murmur3_x64_128_of_slice(bytes, 0);
            Hash { start: both as u64, step: (both >> 64) as u64 }
        }
        Format::GuavaLegacy => {
            let first = murmur3::murmur3_x64_128_of_slice(bytes, 0) as u64;
            from_second(first, first >> 32)
        }
        Format::SparkV1 => {
            let (first, second) = spark(0);
            from_second(first as u64, second)
        }
        Format::SparkV2 { seed } => {
            let (first, second) = spark(seed);
            from_second((first * i64::from(i32::MAX)) as u64, second)
        }
    }
}

/// The byte and the mask of each of a hash's bits, in an array of big-endian 64-bit words.
#[inline]
pub fn bits(header: Header, hash: Hash) -> impl Iterator<Item = (usize, u8)> {
    (0..u64::from(header.hashes)).map(move |index| {
        let sum = hash.start.wrapping_add(index.wrapping_mul(hash.step));
        let flip_if_negative = |sum: i64| if sum < 0 { !sum } else { sum };
        let positive = match header.format {
            Format::GuavaLegacy | Format::SparkV1 => flip_if_negative((sum as i32).into()),
            Format::SparkV2 { .. } => flip_if_negative(sum as i64),
            _ => sum as i64 & i64::MAX,
        };
        let bit = positive as u64 % (header.bytes * 8);
        ((bit / 8) as usize ^ 7, 1 << (bit % 8))
    })
}

/// 32-bit Murmur3, except that each of the last 0 to 3 bytes is sign-extended into a word of its own.
fn spark_murmur3(bytes: &[u8], seed: i32) -> i32 {
    let (words, tail) = bytes.as_chunks();
    let words = words.iter().map(|&word| u32::from_le_bytes(word));
    let tail = tail.iter().map(|&byte| byte as i8 as u32);
    let mut state = words.chain(tail).fold(seed as u32, |state, word| {
        let mixed = word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
        (state ^ mixed).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64)
    });
    state ^= bytes.len() as u32;
    state = (state ^ (state >> 16)).wrapping_mul(0x85eb_ca6b);
    state = (state ^ (state >> 13)).wrapping_mul(0xc2b2_ae35);
    (state ^ (state >> 16)) as i32
}
