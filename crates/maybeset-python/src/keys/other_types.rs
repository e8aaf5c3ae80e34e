//! Rarer objects, which stand for a plain value: other libraries' scalars, dates, paths, UUIDs, addresses.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString, PyTuple};

use super::imported::is_a;
use super::instants::Instant;
use crate::errors::wrong_type;

pub enum Meaning<'py> {
    Null,
    /// The key's own bytes, to which no label applies.
    Encoded(Vec<u8>),
    /// The key of this plainer object.
    Like(Bound<'py, PyAny>),
}

pub fn meaning_of<'py>(value: &Bound<'py, PyAny>) -> PyResult<Meaning<'py>> {
    let py = value.py();
    let module = value.get_type().module()?.to_string();
    let name = value.get_type().name()?.to_string();
    let plain = if matches!(&*name, "NAType" | "NaTType" | "MaskedConstant") {
        return Ok(Meaning::Null);
    } else if module == "numpy" && name == "datetime64" {
        let Some(instant) = Instant::from_numpy(value)? else { return Ok(Meaning::Null) };
        text_of(py, instant)?
    } else if module == "numpy" {
        numpy_value(value, &name)?
    } else if is_a(value, "datetime.date")? {
        // pandas' `Timestamp` has nanoseconds and years that a `datetime` has not.
        match value.getattr_opt("to_datetime64")? {
            Some(convert) => convert.call0()?,
            None => text_of(py, Instant::from_python(value)?)?,
        }
    } else if module == "pyarrow.lib" && value.hasattr("as_py")? {
        arrow_value(value, &name)?
    } else if value.is_instance_of::<PyByteArray>() || value.is_instance_of::<PyMemoryView>() {
        py.get_type::<PyBytes>().call1((value,))?
    } else if value.hasattr("__fspath__")? {
        py.import("os")?.call_method1("fsencode", (value,))?
    } else if is_a(value, "uuid.UUID")? {
        return Ok(Meaning::Encoded(value.getattr("bytes")?.extract()?));
    } else if is_a(value, "ipaddress.IPv4Address")? || is_a(value, "ipaddress.IPv6Address")? {
        let mapped = value.getattr_opt("ipv4_mapped")?.filter(|mapped| !mapped.is_none());
        let packed = mapped.as_ref().unwrap_or(value).getattr("packed")?;
        return Ok(Meaning::Encoded(packed.extract()?));
    } else if value.hasattr("__index__")? {
        py.import("operator")?.call_method1("index", (value,))?
    } else {
        return wrong_type(not_a_key(&name));
    };
    Ok(Meaning::Like(plain))
}

fn text_of(py: Python<'_>, instant: Instant) -> PyResult<Bound<'_, PyAny>> {
    PyString::from_bytes(py, instant.text(&mut Vec::new())?).map(Bound::into_any)
}

/// NumPy's scalars have buffers too, but stand for their values.
fn numpy_value<'py>(scalar: &Bound<'py, PyAny>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    // `item` would make an int of a duration in nanoseconds.
    if matches!(name, "ndarray" | "timedelta64") || !scalar.hasattr("item")? {
        return wrong_type(not_a_key(name));
    }
    if !scalar.getattr("dtype")?.getattr("names")?.is_none() {
        let fields: Vec<_> = scalar.try_iter()?.collect::<PyResult<_>>()?;
        return PyTuple::new(scalar.py(), fields).map(Bound::into_any);
    }
    let item = scalar.call_method0("item")?;
    // Python has no type for a long double, so that is its own item.
    if item.get_type().is(scalar.get_type()) { wrong_type(not_a_key(name)) } else { Ok(item) }
}

fn arrow_value<'py>(scalar: &Bound<'py, PyAny>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    // For another library's extension type, `as_py` gives only the storage.
    let arrow_type = scalar.getattr("type")?.to_string();
    if arrow_type.contains("extension<") && !arrow_type.contains("extension<arrow.") {
        return wrong_type(not_a_key(&arrow_type));
    }
    // `as_py` has no years past 9999, and no nanoseconds without pandas.
    let unit = match name {
        "TimestampScalar" => scalar.getattr("type")?.getattr("unit")?.to_string(),
        "Date32Scalar" => "D".into(),
        _ => return scalar.call_method0("as_py"),
    };
    scalar.py().import("numpy")?.call_method1("datetime64", (scalar.getattr("value")?, unit))
}

pub fn not_a_key(name: &str) -> String {
    let lower = name.to_lowercase();
    let is_temporal = ["time", "duration", "period"].iter().any(|word| lower.contains(word));
    let advice = if is_temporal {
        "dates and instants are, but convert durations, periods and times of day to ints or text"
    } else {
        "a key is a str, bytes, an int, a date, or a tuple of those"
    };
    format!("{name} cannot be a key: {advice}")
}
