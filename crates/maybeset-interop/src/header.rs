//! The bytes before a foreign filter's array, and how the formats are told apart.

use alloc::{format, vec::Vec};

use maybeset_core::Error;
use maybeset_core::engine::format::{inconsistent, newer_version, require_exactly};

use crate::thrift::NextByte;
use crate::{Format, parquet};

/// The most 64-bit words that a Java array can have.
pub const MOST_WORDS: u64 = i32::MAX as u64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Header {
    pub format: Format,
    pub hashes: u32,
    /// The size of the array. Parquet ignores any bytes after its last whole block.
    pub bytes: u64,
}

impl Header {
    #[inline]
    pub fn bits(self) -> u64 {
        match self.format {
            Format::Parquet => self.bytes / parquet::BLOCK_BYTES * parquet::BLOCK_BYTES * 8,
            _ => self.bytes * 8,
        }
    }

    /// Splits bytes that hold exactly one filter into its header and its array.
    pub fn split(mut bytes: &[u8]) -> Result<(Self, &[u8]), Error> {
        let header = Self::read(&mut || bytes.split_off_first().copied().ok_or(Error::Truncated))?;
        require_exactly(header.bytes, bytes.len() as u64).map(|()| (header, bytes))
    }

    /// No format has a magic number, but their first bytes never coincide.
    pub fn read(next: NextByte<'_>) -> Result<Self, Error> {
        match next()? {
            parquet::FIRST_BYTE => {
                let bytes = parquet::read_header(next)?;
                Ok(Self { format: Format::Parquet, hashes: parquet::HASHES, bytes })
            }
            1 => Self::read_words(Format::Guava, next()?.into(), next),
            0 => match next()? {
                0 => Self::read_spark(next),
                hashes => Self::read_words(Format::GuavaLegacy, hashes.into(), next),
            },
            _ => Err(Error::NotAFilter),
        }
    }

    /// Reads on from the middle of the version.
    fn read_spark(next: NextByte<'_>) -> Result<Self, Error> {
        match u16::from_be_bytes([next()?, next()?]) {
            1 => Self::read_words(Format::SparkV1, read_i32(next)?, next),
            2 => {
                let (hashes, seed) = (read_i32(next)?, read_i32(next)?);
                Self::read_words(Format::SparkV2 { seed }, hashes, next)
            }
            // A small number is likely a later Spark; a large one is some other file.
            version @ 3..=9 => Err(newer_version(version.into(), 2)),
            _ => Err(Error::NotAFilter),
        }
    }

    fn read_words(format: Format, hashes: i32, next: NextByte<'_>) -> Result<Self, Error> {
        let words = read_i32(next)?;
        if (format, hashes, words) == (Format::Guava, 0, 0) {
            // Its version, 1, is a little-endian 64-bit number.
            return Err(Error::Unsupported("the format of DCSO's bloom and of poppy".into()));
        } else if hashes < 1 || words < 1 {
            return Err(inconsistent(format_args!("it has {hashes} hashes and {words} words")));
        }
        let (hashes, most) = (hashes as u32, format.most_hashes());
        if hashes > most {
            return Err(Error::Unsupported(format!("{hashes} hashes per key; the most is {most}")));
        }
        Ok(Self { format, hashes, bytes: words as u64 * 8 })
    }

    pub fn to_bytes(self) -> Vec<u8> {
        let (hashes, words) = (self.hashes.to_be_bytes(), ((self.bytes / 8) as u32).to_be_bytes());
        match self.format {
            Format::Parquet => parquet::write_header(self.bytes),
            Format::Guava => [&[1, hashes[3]][..], &words].concat(),
            Format::GuavaLegacy => [&[0, hashes[3]][..], &words].concat(),
            Format::SparkV1 => [1u32.to_be_bytes(), hashes, words].concat(),
            Format::SparkV2 { seed } => {
                [2u32.to_be_bytes(), hashes, seed.to_be_bytes(), words].concat()
            }
        }
    }
}

fn read_i32(next: NextByte<'_>) -> Result<i32, Error> {
    Ok(i32::from_be_bytes([next()?, next()?, next()?, next()?]))
}
