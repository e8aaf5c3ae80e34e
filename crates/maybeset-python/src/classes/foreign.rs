//! The filters of Parquet, Guava and Spark.

use maybeset::interop::{self, Format};
use pyo3::prelude::*;

use super::base::{Class, Filter};
use super::mutable::{self, MutableFilter};
use super::options::{Argument, number};
use crate::errors::{Raise, warn, wrong_type, wrong_value};
use crate::handle::{Contents, FilterHandle, ForeignKeys};

/// A filter in the format of Parquet, Guava or Spark, bit for bit.
///
/// No such format records its `key_type`, so give it here and to `load`. `xxhash64` is for Spark's
/// filters of xxhash64(column), and `seed` for 'spark-v2'.
#[pyclass(frozen, extends = MutableFilter, module = "maybeset")]
pub struct ForeignFilter;

impl Class for ForeignFilter {
    fn extend(base: Filter) -> PyClassInitializer<Self> {
        MutableFilter::extend(base).add_subclass(Self)
    }
}

#[pymethods]
impl ForeignFilter {
    #[new]
    #[pyo3(signature = (format, key_type, capacity = None, fp_rate = 0.01, *, bits = None, hashes = None, seed = None, xxhash64 = false))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        py: Python<'_>,
        format: &str,
        key_type: &str,
        capacity: Argument<'_, '_>,
        fp_rate: f64,
        bits: Argument<'_, '_>,
        hashes: Argument<'_, '_>,
        seed: Argument<'_, '_>,
        xxhash64: bool,
    ) -> PyResult<PyClassInitializer<Self>> {
        let format = format_named(format, number("seed", seed)?)?;
        let keys = ForeignKeys::new(key_type, xxhash64)?;
        let capacity = number("capacity", capacity)?;
        let filter = match (capacity, number("bits", bits)?, number("hashes", hashes)?) {
            (Some(capacity), None, None) => {
                interop::ForeignFilter::new(format, keys.encoding, capacity, fp_rate)
            }
            (None, Some(bits), Some(hashes)) => {
                interop::ForeignFilter::with_shape(format, keys.encoding, bits, hashes)
            }
            _ => return wrong_type("give a capacity, or bits and hashes"),
        };
        let filter = filter.or_raise()?;
        if let Some(capacity) = capacity {
            warn_if_uneven(py, &filter, capacity, fp_rate)?;
        }
        Ok(Self::holding(FilterHandle::new_empty(Contents::foreign(filter, keys))))
    }

    /// Adds a key, and returns True if it was certainly new.
    #[pyo3(signature = (key, /))]
    fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        mutable::add(mutable::handle(this.as_super()), key)
    }
}

fn format_named(name: &str, seed: Option<i32>) -> PyResult<Format> {
    match (name, seed) {
        ("parquet", None) => Ok(Format::Parquet),
        ("guava", None) => Ok(Format::Guava),
        ("guava-legacy", None) => Ok(Format::GuavaLegacy),
        ("spark" | "spark-v1", None) => Ok(Format::SparkV1),
        ("spark-v2", seed) => Ok(Format::SparkV2 { seed: seed.unwrap_or(0) }),
        _ => wrong_value(
            "format must be parquet, guava, guava-legacy, spark or spark-v2, and only the last has \
             a seed",
        ),
    }
}

fn warn_if_uneven(
    py: Python<'_>,
    filter: &interop::ForeignFilter,
    capacity: u64,
    fp_rate: f64,
) -> PyResult<()> {
    let is_old = matches!(filter.format(), Format::SparkV1 | Format::GuavaLegacy);
    let expected = filter.expected_fp_rate(capacity);
    if is_old && capacity > 100_000 && expected > 1.05 * fp_rate {
        let message = format!(
            "at this size the format will have a rate of {expected:.2e}; 'spark-v2' and 'guava' meet {fp_rate:e}"
        );
        warn(py, &message)?;
    }
    Ok(())
}
