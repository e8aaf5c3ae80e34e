//! Dates and instants, whose key is their text in UTC.

use maybeset_frontend::Timestamp;
use pyo3::intern;
use pyo3::prelude::*;

use super::imported::is_a;
use crate::errors::wrong_value;

/// The length of a tick: `multiple` times 10 to the power of minus `decimals`, in seconds.
#[derive(Clone, Copy, PartialEq)]
pub struct TimeUnit {
    multiple: i64,
    decimals: u32,
}

impl TimeUnit {
    pub const DAY: Self = Self { multiple: 86_400, decimals: 0 };

    pub const fn with_decimals(decimals: u32) -> Self {
        Self { multiple: 1, decimals }
    }

    /// The unit of a `datetime64` dtype. `None` for years and months, whose lengths vary.
    pub fn of_numpy(dtype: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let numpy = dtype.py().import("numpy")?;
        let (name, count): (String, i64) =
            numpy.call_method1("datetime_data", (dtype,))?.extract()?;
        let (seconds, decimals) = match &*name {
            "W" => (7 * 86_400, 0),
            "D" => (86_400, 0),
            "h" => (3_600, 0),
            "m" => (60, 0),
            "s" => (1, 0),
            "ms" => (1, 3),
            "us" => (1, 6),
            "ns" => (1, 9),
            "ps" => (1, 12),
            "fs" => (1, 15),
            "as" => (1, 18),
            _ => return Ok(None),
        };
        Ok(Some(Self { multiple: count * seconds, decimals }))
    }
}

/// The time since the start of 1970 in UTC.
#[derive(Clone, Copy)]
pub struct Instant {
    pub ticks: i64,
    pub unit: TimeUnit,
}

impl Instant {
    /// `None` for NaT.
    pub fn from_numpy_ticks(ticks: i64, unit: TimeUnit) -> Option<Self> {
        (ticks != i64::MIN).then_some(Self { ticks, unit })
    }

    /// Of a `datetime64`. `None` for NaT.
    pub fn from_numpy(scalar: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let Some(unit) = TimeUnit::of_numpy(&scalar.getattr("dtype")?)? else {
            return Self::from_numpy(&scalar.call_method1("astype", ("datetime64[D]",))?);
        };
        Ok(Self::from_numpy_ticks(scalar.call_method1("astype", ("int64",))?.extract()?, unit))
    }

    /// Of a `date` or a `datetime`. It is not asked for its `timestamp`, which is a float, and
    /// takes one with no zone for local time.
    pub fn from_python(date: &Bound<'_, PyAny>) -> PyResult<Self> {
        const ORDINAL_OF_1970: i64 = 719_163;
        let py = date.py();
        let days = date.call_method0(intern!(py, "toordinal"))?.extract::<i64>()? - ORDINAL_OF_1970;
        if !is_a(date, "datetime.datetime")? {
            return Ok(Self { ticks: days, unit: TimeUnit::DAY });
        }
        let field = |of: &Bound<'_, PyAny>, name: &str| of.getattr(name)?.extract::<i64>();
        let minutes = (days * 24 + field(date, "hour")?) * 60 + field(date, "minute")?;
        let seconds = minutes * 60 + field(date, "second")?;
        let mut ticks = seconds * 1_000_000 + field(date, "microsecond")?;
        let offset = date.call_method0(intern!(py, "utcoffset"))?;
        if !offset.is_none() {
            let seconds = field(&offset, "days")? * 86_400 + field(&offset, "seconds")?;
            ticks -= seconds * 1_000_000 + field(&offset, "microseconds")?;
        }
        Ok(Self { ticks, unit: TimeUnit::with_decimals(6) })
    }

    /// The text that is its key.
    pub fn text(self, buffer: &mut Vec<u8>) -> PyResult<&[u8]> {
        let ticks = i128::from(self.ticks) * i128::from(self.unit.multiple);
        match Timestamp::from_unix(ticks, self.unit.decimals) {
            Some(timestamp) => Ok(timestamp.key(buffer)),
            None => wrong_value("a date must be in the years from -262143 to 262142 to be a key"),
        }
    }
}
