//! Parquet's split block filter: blocks of eight 32-bit words, and a key sets one bit in each.

use alloc::{format, vec, vec::Vec};

use maybeset_core::Error;
use maybeset_core::engine::format::inconsistent;
use maybeset_core::engine::sizing;

use crate::thrift::{self, NextByte};

pub const BLOCK_BYTES: u64 = 32;
pub const HASHES: u32 = 8;
/// Parquet's own readers ignore or refuse a larger filter.
pub const MOST_BYTES: u64 = 128 << 20;
/// Thrift for "field 1, an i32": the array's size.
pub const FIRST_BYTE: u8 = 0x15;

const SALTS: [u32; 8] = [
    0x47b6_137b,
    0x4497_4d91,
    0x8824_ad5b,
    0xa2b7_289d,
    0x7054_95c7,
    0x2df1_424b,
    0x9efc_4947,
    0x5c6b_fb31,
];
/// Fields 2 to 4. Each is a union, of which only the first member is defined.
const CHOICES: [&str; 3] = ["algorithm", "hash", "compression"];

/// Reads on from [`FIRST_BYTE`], and gives the array's size.
pub fn read_header(next: NextByte<'_>) -> Result<u64, Error> {
    let mut reader = thrift::Reader::new(next);
    let bytes = reader.signed()?;
    let mut seen = [false; CHOICES.len()];
    reader.fields_after(1, |reader, id, kind| match (id, kind) {
        (1, thrift::I32) => Err(inconsistent("the Parquet header gives two sizes")),
        (2..=4, thrift::STRUCT) => reader.fields_after(0, |reader, member, kind| {
            let choice = id as usize - 2;
            if (member, kind) != (1, thrift::STRUCT) {
                return Err(Error::Unsupported(format!("Parquet {} {member}", CHOICES[choice])));
            }
            seen[choice] = true;
            reader.skip(kind, 2)
        }),
        _ => reader.skip(kind, 1),
    })?;
    if let Some((name, _)) = CHOICES.iter().zip(seen).find(|(_, seen)| !seen) {
        return Err(inconsistent(format_args!("the Parquet header names no {name}")));
    }
    if !(BLOCK_BYTES as i64..=i32::MAX.into()).contains(&bytes) {
        return Err(inconsistent(format_args!("a Parquet filter cannot have {bytes} bytes")));
    }
    Ok(bytes as u64)
}

pub fn write_header(bytes: u64) -> Vec<u8> {
    let mut header = vec![FIRST_BYTE];
    let mut zigzag = bytes * 2;
    while zigzag >= 0x80 {
        header.push(zigzag as u8 | 0x80);
        zigzag >>= 7;
    }
    header.push(zigzag as u8);
    CHOICES.iter().for_each(|_| header.extend([0x1c, 0x1c, 0, 0]));
    header.push(0);
    header
}

/// The byte at which a hash's block starts.
#[inline]
pub fn block_start(hash: u64, bytes: u64) -> usize {
    ((((hash >> 32) * (bytes / BLOCK_BYTES)) >> 32) * BLOCK_BYTES) as usize
}

#[inline]
fn masks(hash: u64) -> [u32; 8] {
    SALTS.map(|salt| 1 << ((hash as u32).wrapping_mul(salt) >> 27))
}

#[inline]
pub fn test(array: &[u8], hash: u64) -> bool {
    let words = &array[block_start(hash, array.len() as u64)..].as_chunks().0[..8];
    let missing =
        words.iter().zip(masks(hash)).map(|(word, mask)| mask & !u32::from_le_bytes(*word));
    missing.fold(0, |all, missing| all | missing) == 0
}

#[inline]
pub fn mark(array: &mut [u8], hash: u64) -> bool {
    let absent = !test(array, hash);
    let start = block_start(hash, array.len() as u64);
    for (word, mask) in array[start..].as_chunks_mut().0.iter_mut().zip(masks(hash)) {
        *word = (u32::from_le_bytes(*word) | mask).to_le_bytes();
    }
    absent
}

/// The expected rate, allowing for blocks that fill unevenly, as Parquet's writers do not.
pub fn expected_fp_rate(bytes: u64, keys: u64) -> f64 {
    let blocks = (bytes / BLOCK_BYTES) as f64;
    let load = keys as f64 / blocks;
    if load > sizing::HOPELESS_LOAD {
        return 1.0;
    }
    // All eight bits come from 32 bits of hash, so a block's keys collide this often.
    let mut rate = load / f64::from(u32::MAX);
    sizing::for_each_block_fill(blocks, keys as f64, 32, |weight, fill| {
        rate += weight * libm::pow(fill, HASHES.into());
    });
    rate
}

pub fn current_fp_rate(array: &[u8]) -> f64 {
    let blocks = array.as_chunks::<{ BLOCK_BYTES as usize }>().0;
    let fill = |word: &[u8; 4]| f64::from(u32::from_ne_bytes(*word).count_ones()) / 32.0;
    let rates = blocks.iter().map(|block| block.as_chunks().0.iter().map(fill).product::<f64>());
    rates.sum::<f64>() / blocks.len() as f64
}

/// Whether no key passes. Each needs a bit in every word of its block.
pub fn is_empty(array: &[u8]) -> bool {
    let blocks = array.as_chunks::<{ BLOCK_BYTES as usize }>().0;
    blocks.iter().all(|block| block.as_chunks().0.contains(&[0; 4]))
}
