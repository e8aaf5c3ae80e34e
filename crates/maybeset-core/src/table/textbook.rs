//! The textbook sizing formulas.
//!
//! They assume a fractional number of hashes and a large array, so they miss the rate: slightly
//! at ordinary sizes, and several times over for a handful of keys. Filters are not sized with
//! them; [`Build::plan`](crate::Build::plan) gives the real size.

use core::f64::consts::LN_2;

use super::sizing::{check_capacity, check_fp_rate, ideal_bits};
use crate::error::Error;

/// The bits for `capacity` keys at `fp_rate`: m = -n ln p / ln²2, rounded up.
///
/// ```
/// use maybeset_core::textbook::{optimal_bits, optimal_hashes};
///
/// assert_eq!(optimal_bits(100_000, 0.01)?, 958_506);
/// assert_eq!(optimal_hashes(958_506, 100_000)?, 7);
/// # Ok::<(), maybeset_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidParameter`] if `capacity` is 0, if `fp_rate` is not above 0 and below 1, or if
/// the result does not fit a `u64`.
pub fn optimal_bits(capacity: u64, fp_rate: f64) -> Result<u64, Error> {
    check_capacity(capacity)?;
    check_fp_rate(fp_rate)?;
    ideal_bits(capacity, fp_rate)
}

/// The hashes for `capacity` keys in `bits`: k = (m / n) ln 2, to the nearest, and at least 1.
///
/// # Errors
/// [`Error::InvalidParameter`] if either argument is 0.
pub fn optimal_hashes(bits: u64, capacity: u64) -> Result<u32, Error> {
    check_capacity(capacity)?;
    if bits == 0 {
        return Err(Error::invalid_parameter("bits", bits, "at least 1"));
    }
    Ok((libm::round(bits as f64 / capacity as f64 * LN_2) as u32).max(1))
}
