//! The rate of Guava's and Spark's filters, whose positions need not be equally likely.
//!
//! Spark's first format and Guava's old one take a 31-bit value modulo the size. Unless the size
//! divides 2^31, the first bits of the array are reached by one more value than the rest. Near
//! 2^31 bits that makes them twice as crowded, and twice as often probed.

use core::ops::Range;

use crate::Format;
use crate::header::Header;

/// A run of 64-bit words, and the chance that one position falls in it.
pub struct Region {
    pub words: Range<usize>,
    pub chance: f64,
}

impl Region {
    pub fn bits(&self) -> u64 {
        self.words.len() as u64 * 64
    }
}

/// The words that positions can reach, in runs within which all are equally likely.
pub fn regions(header: Header) -> impl Iterator<Item = Region> {
    const VALUES: u64 = (1 << 31) / 64;
    let words = header.bits() / 64;
    let values = match header.format {
        Format::GuavaLegacy | Format::SparkV1 => VALUES,
        _ => words,
    };
    let (laps, crowded) = (values / words, values % words);
    [(0..crowded, laps + 1), (crowded..words, laps)]
        .into_iter()
        .map(move |(Range { start, end }, laps)| Region {
            words: start as usize..end as usize,
            chance: ((end - start) * laps) as f64 / values as f64,
        })
        .filter(|region| region.chance > 0.0)
}

pub fn expected_fp_rate(header: Header, keys: u64) -> f64 {
    let positions = keys as f64 * f64::from(header.hashes);
    let fill = |region: &Region| -libm::expm1(-positions * region.chance / region.bits() as f64);
    let one_probe = regions(header).map(|region| region.chance * fill(&region)).sum();
    libm::pow(one_probe, header.hashes.into())
}

/// Whether unevenness raises the rate by more than the rounding of textbook sizing does.
pub fn spoils_the_rate(header: Header, keys: u64) -> bool {
    let even = Header { format: Format::Guava, ..header };
    expected_fp_rate(header, keys) > 1.02 * expected_fp_rate(even, keys)
}
