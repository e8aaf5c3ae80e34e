//! The false positive rate of a blocked filter.
//!
//! Lines fill unevenly, and the crowded ones give most of the false positives, so the classic
//! formula is too hopeful. This one averages over a line's load.

use maybeset_core::engine::{MAX_HASHES, sizing};

use crate::LINE_WORDS;

const MAX_PROBES: usize = MAX_HASHES as usize / LINE_WORDS;

/// A bound on the rate when each of `keys` keys marks `probes` of `lines` lines. It is exact for
/// one probe, and tight unless there are only a few lines.
pub fn fp_rate(lines: u64, probes: u32, keys: u64) -> f64 {
    let (lines, patterns) = (lines as f64, keys as f64 * f64::from(probes));
    if patterns / lines > sizing::HOPELESS_LOAD {
        return 1.0;
    }
    let together = pass_together(lines, patterns, probes as usize);

    // `all_pass[count]` is for that many probes. The first shares its line with `shared - 1` of
    // the others, and the rest are a smaller case of the same problem.
    let mut all_pass = [1.0; MAX_PROBES + 1];
    for count in 1..=probes as usize {
        let (mut sum, mut ways) = (0.0, 1.0);
        for shared in 1..=count {
            sum += ways * together[shared - 1] * all_pass[count - shared];
            ways *= (count - shared) as f64 / (shared as f64 * lines);
        }
        all_pass[count] = sum;
    }
    all_pass[probes as usize].min(1.0)
}

/// At index `i`, the chance that `i + 1` probes into one line all pass.
fn pass_together(lines: f64, patterns: f64, probes: usize) -> [f64; MAX_PROBES] {
    let mut together = [0.0; MAX_PROBES];
    sizing::for_each_block_fill(lines, patterns, 64, |weight, fill| {
        let mut one_word = 1.0;
        for (sum, earlier) in together[..probes].iter_mut().zip(0..) {
            one_word *= sizing::pass_chance(fill, earlier, 64);
            let two_words = one_word * one_word;
            *sum += weight * (two_words * two_words) * (two_words * two_words);
        }
    });
    together
}
