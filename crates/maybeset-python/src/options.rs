//! The constructors' keyword arguments.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_frontend::Spelling;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::base::Filter;
use crate::errors::{Raise, wrong_type, wrong_value};
use crate::inner::Inner;
use crate::keys::Rules;

pub type Given<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// A number that names itself if it is of the wrong type, or out of range.
pub fn number<'py, T>(name: &str, value: Given<'_, 'py>) -> PyResult<Option<T>>
where
    T: FromPyObjectOwned<'py>,
{
    let Some(value) = value.filter(|value| !value.is_none()) else { return Ok(None) };
    // 1e6 is how people write a million.
    let whole = value
        .extract::<f64>()
        .ok()
        .filter(|float| float.fract() == 0.0 && !value.hasattr("__index__").unwrap_or(true));
    let value = if whole.is_some() { value.call_method0("__int__")? } else { value.clone() };
    value.extract().map(Some).or_else(|error| match Into::<PyErr>::into(error) {
        error if error.is_instance_of::<PyOverflowError>(value.py()) => {
            wrong_value(format!("{name} is out of range: {value}"))
        }
        error => wrong_type(format!("{name}: {}", error.value(value.py()))),
    })
}

/// The keywords that have not been used yet.
pub struct Options<'py>(Bound<'py, PyDict>);

/// What is the same for every class.
pub struct Keying {
    pub hasher: KeyHasher,
    label: Option<String>,
    allow_floats: bool,
}

impl Keying {
    pub fn rules(&self) -> Rules {
        let spelling = self.label.as_deref().map_or(Some(Spelling::Text), Spelling::from_label);
        Rules { spelling, allow_floats: self.allow_floats }
    }

    pub fn finish(self, mut inner: Inner) -> PyResult<Filter> {
        inner.set_key_label(self.label.as_deref())?;
        Ok(Filter::new(inner, self.allow_floats))
    }
}

impl<'py> Options<'py> {
    pub fn new(py: Python<'py>, given: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        given.map_or_else(|| Ok(PyDict::new(py)), |given| given.copy()).map(Self)
    }

    fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(Some(self.0.call_method1("pop", (name, self.0.py().None()))?)
            .filter(|value| !value.is_none()))
    }

    fn number<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        number(name, self.take(name)?.as_ref())
    }

    /// It comes last, and refuses any keyword that is left.
    pub fn keying(self) -> PyResult<Keying> {
        let hasher = match (self.number("seed")?, self.take("secret")?) {
            (seed, None) => KeyHasher::seeded(seed.unwrap_or(0)),
            (None, Some(secret)) => {
                match secret.cast::<PyBytes>().map(|bytes| bytes.as_bytes().try_into()) {
                    Ok(Ok(secret)) => KeyHasher::keyed(secret),
                    Ok(Err(_)) => {
                        return wrong_value("secret must be 16 bytes, such as os.urandom(16)");
                    }
                    Err(_) => return wrong_type("secret must be bytes, such as os.urandom(16)"),
                }
            }
            (Some(_), Some(_)) => return wrong_value("give a seed or a secret, not both"),
        };
        let label = self.take("key_label")?.map(|label| label.extract()).transpose()?;
        let allow_floats =
            self.take("allow_floats")?.map_or(Ok(false), |allow| allow.is_truthy())?;
        match self.0.keys().iter().next() {
            Some(unknown) => wrong_type(format!("unexpected keyword argument '{unknown}'")),
            None => Ok(Keying { hasher, label, allow_floats }),
        }
    }

    pub fn config(
        &self,
        kind: Kind,
        capacity: Given<'_, 'py>,
        fp_rate: Option<f64>,
    ) -> PyResult<Config> {
        let (capacity, shape) =
            (number("capacity", capacity)?, (self.number("bits")?, self.number("hashes")?));
        let mut config = match (capacity, fp_rate, self.number("memory")?, shape) {
            (Some(capacity), _, None, (None, None)) => {
                Config::new(capacity, fp_rate.unwrap_or(0.01))
            }
            (None, _, None, (None, None)) if kind == Kind::Scalable => {
                Config::new(1_000, fp_rate.unwrap_or(0.01))
            }
            (Some(capacity), None, Some(bytes), (None, None)) => {
                Config::with_budget(capacity, bytes)
            }
            (None, None, None, (Some(bits), Some(hashes))) => Config::with_shape(bits, hashes),
            _ => {
                return wrong_type(
                    "give a capacity and fp_rate, or a capacity and memory, or bits and hashes",
                );
            }
        };
        config = self.number("max_memory")?.map_or(config, |bytes| config.max_memory(bytes));
        if kind == Kind::Counting {
            config = self.number("counter_bits")?.map_or(config, |bits| config.counter_bits(bits));
        } else if kind == Kind::Scalable {
            config = self.number("growth")?.map_or(config, |growth| config.growth(growth));
            config = self.number("tightening")?.map_or(config, |by| config.tightening(by));
        }
        Ok(config)
    }

    pub fn ttl(&self) -> PyResult<Option<Duration>> {
        let Some(ttl) = self.take("ttl")? else { return Ok(None) };
        let seconds =
            if ttl.hasattr("total_seconds")? { ttl.call_method0("total_seconds")? } else { ttl };
        let ttl = Duration::try_from_secs_f64(number("ttl", Some(&seconds))?.unwrap_or(0.0));
        ttl.map(Some)
            .or_else(|_| wrong_value("ttl must be a time above 0, in seconds or as a timedelta"))
    }
}

/// The size of a filter, such as plan('blocked', 10**9, 0.001), without making it.
#[pyfunction]
#[pyo3(signature = (kind, capacity = None, fp_rate = None, **options))]
pub fn plan<'py>(
    py: Python<'py>,
    kind: &str,
    capacity: Given<'_, 'py>,
    fp_rate: Option<f64>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (kind, options) = (kind.parse::<Kind>().or_raise()?, Options::new(py, options)?);
    let (plan, fields) =
        (options.config(kind, capacity, fp_rate)?.plan(kind).or_raise()?, PyDict::new(py));
    options.keying()?;
    fields.set_item("bits", plan.bits)?;
    fields.set_item("hashes", plan.hashes)?;
    fields.set_item("memory_bytes", plan.memory_bytes)?;
    fields.set_item("target_fp_rate", plan.target_fp_rate)?;
    Ok(fields)
}
