//! Dates and instants, whose key is their text as SQL prints it, in UTC.

use chrono::{DateTime, Datelike, Timelike};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDateTime;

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
        if !date.is_instance_of::<PyDateTime>() {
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

    /// `2026-01-31` for midnight, and else `2026-01-31 09:30:00`, with a fraction if it needs one.
    pub fn text(self, text: &mut Vec<u8>) -> PyResult<&[u8]> {
        let TimeUnit { multiple, decimals } = self.unit;
        let (scaled, per_second) =
            (i128::from(self.ticks) * i128::from(multiple), 10i128.pow(decimals));
        let (seconds, fraction) = (scaled.div_euclid(per_second), scaled.rem_euclid(per_second));
        let Some(time) = seconds.try_into().ok().and_then(|it| DateTime::from_timestamp(it, 0))
        else {
            return wrong_value("a date must be in the years from -262143 to 262142 to be a key");
        };
        let time = time.naive_utc();
        text.clear();
        push_number(text, if time.year() < 0 { "-" } else { "" }, time.year().unsigned_abs(), 4);
        push_number(text, "-", time.month(), 2);
        push_number(text, "-", time.day(), 2);
        if time.num_seconds_from_midnight() > 0 || fraction > 0 {
            push_number(text, " ", time.hour(), 2);
            push_number(text, ":", time.minute(), 2);
            push_number(text, ":", time.second(), 2);
        }
        if fraction > 0 {
            push_number(text, ".", fraction as u64, decimals as usize);
            while text.pop_if(|&mut digit| digit == b'0').is_some() {}
        }
        Ok(text)
    }
}

/// Appends the prefix, and then at least `width` digits. `write!` takes several times as long.
#[inline(always)]
fn push_number(text: &mut Vec<u8>, prefix: &str, number: impl Into<u64>, width: usize) {
    text.extend_from_slice(prefix.as_bytes());
    let (start, mut rest) = (text.len(), number.into());
    while rest > 0 || text.len() - start < width {
        text.push(b'0' + (rest % 10) as u8);
        rest /= 10;
    }
    text[start..].reverse();
}
