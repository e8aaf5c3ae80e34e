//! The size of a new filter. Guava's and Spark's arithmetic is followed step by step, so that our
//! filters merge with theirs.

use core::f64::consts::LN_2;

use maybeset_core::Error;
use maybeset_core::engine::{require_within, sizing};

use crate::header::{Header, MOST_WORDS};
use crate::{Format, parquet};

pub fn for_rate(format: Format, capacity: u64, fp_rate: f64) -> Result<Header, Error> {
    let is_guava = matches!(format, Format::Guava | Format::GuavaLegacy);
    let capacity = if is_guava { capacity.max(1) } else { capacity };
    sizing::check_capacity(capacity)?;
    sizing::check_fp_rate(fp_rate)?;
    if format == Format::Parquet {
        let sizes = (parquet::BLOCK_BYTES.ilog2()..u64::BITS).map(|power| 1 << power);
        let mut sizes =
            sizes.skip_while(|&bytes| parquet::expected_fp_rate(bytes, capacity) > fp_rate);
        let bytes = sizes.next().unwrap_or(u64::MAX);
        require_within(Some(parquet::MOST_BYTES), bytes)?;
        return Ok(Header { format, hashes: parquet::HASHES, bytes });
    }

    let bits = (-(capacity as f64) * libm::log(fp_rate) / (LN_2 * LN_2)) as u64;
    let hashes =
        if is_guava { -libm::log(fp_rate) / LN_2 } else { bits as f64 / capacity as f64 * LN_2 };
    let hashes = (libm::round(hashes) as u32).max(1);
    if bits == 0 || hashes > format.most_hashes() {
        let expected = "low enough to need a bit, and for Guava no lower than 2^-255";
        return Err(Error::invalid_parameter("fp_rate", fp_rate, expected));
    }
    for_shape(format, bits, hashes)
}

pub fn for_shape(format: Format, bits: u64, hashes: u32) -> Result<Header, Error> {
    let (step, most_bytes, allowed_hashes, expected) = match format {
        Format::Parquet => (parquet::BLOCK_BYTES, parquet::MOST_BYTES, 8..=8, "8 for Parquet"),
        _ => (
            8,
            MOST_WORDS * 8,
            1..=format.most_hashes(),
            "1 to 255 for Guava, or to 2048 for Spark",
        ),
    };
    if !allowed_hashes.contains(&hashes) {
        return Err(Error::invalid_parameter("hashes", hashes, expected));
    }
    if bits == 0 {
        return Err(Error::invalid_parameter("bits", bits, "at least 1"));
    }
    let bytes = bits.div_ceil(step * 8) * step;
    require_within(Some(most_bytes), bytes).map(|()| Header { format, hashes, bytes })
}
