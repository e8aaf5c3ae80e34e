//! What the benchmarks share: keys, and timing.

use std::time::Instant;

/// The false positive rate that every filter is asked for.
pub const FP_RATE: f64 = 0.01;
/// Keys per batch call.
pub const BATCH: usize = 4_096;

/// A random-looking key for each number, never the same for two.
pub fn scramble(number: u64) -> u64 {
    let mixed = (number ^ (number >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// Appends a URL of 27 to 39 bytes, 33 on average, that is never the same for two numbers.
pub fn push_url(number: u64, text: &mut String) {
    const PAGES: [&str; 4] = ["a/", "news/", "products/", "users/profile/"];
    let random = scramble(number);
    text.push_str("https://ex.com/");
    text.push_str(PAGES[(random >> 62) as usize]);
    // Multiplying by an odd number permutes the low 40 bits.
    let id = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    text.extend(
        (0..10).map(|digit| b"0123456789abcdef"[(id >> (4 * digit)) as usize % 16] as char),
    );
}

/// The nanoseconds that `work` takes.
pub fn nanoseconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_nanos() as f64
}

/// The middle sample.
pub fn median(samples: impl IntoIterator<Item = f64>) -> f64 {
    let mut samples: Vec<f64> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied().unwrap_or(f64::NAN)
}
