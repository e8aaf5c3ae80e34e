//! The constructors' keyword arguments.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_frontend::KeyType;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::errors::{Raise, wrong_type, wrong_value};
use crate::handle::{Contents, FilterHandle};
use crate::keys::KeyRules;

pub type Argument<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// A number that names itself if it is of the wrong type, or out of range.
pub fn number<'py, T>(name: &str, value: Argument<'_, 'py>) -> PyResult<Option<T>>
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
pub struct KeyOptions {
    /// `None` leaves the choice to the variant.
    pub hasher: Option<KeyHasher>,
    label: Option<String>,
    allow_floats: bool,
}

impl KeyOptions {
    pub fn rules(&self) -> KeyRules {
        let spelling = self.label.as_deref().map_or(Some(KeyType::Text), KeyType::from_label);
        KeyRules { spelling, allow_floats: self.allow_floats }
    }

    pub fn finish(self, filter: impl Into<Contents>) -> PyResult<FilterHandle> {
        let mut contents = filter.into();
        contents.set_key_label(self.label.as_deref())?;
        Ok(FilterHandle::new_empty(contents, self.allow_floats))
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

    fn flag(&self, name: &str) -> PyResult<bool> {
        self.take(name)?.map_or(Ok(false), |flag| flag.is_truthy())
    }

    /// An empty filter of a variant that inserts.
    pub fn build(
        self,
        kind: Kind,
        capacity: Argument<'_, 'py>,
        fp_rate: Option<f64>,
    ) -> PyResult<FilterHandle> {
        let (ttl, grow) =
            if kind == Kind::Window { (self.ttl()?, self.flag("grow")?) } else { (None, false) };
        let config = self.config(kind, capacity, fp_rate, grow)?;
        let key_options = self.key_options()?;
        let config = key_options.hasher.map_or(config, |hasher| config.hasher(hasher));
        let filter = match (ttl, grow) {
            (None, false) => config.build(kind),
            (None, true) => return wrong_type("grow needs a ttl: a filter by count has one size"),
            (Some(ttl), false) => WindowFilter::with_config_and_ttl(config, ttl).map(Into::into),
            (Some(ttl), true) => WindowFilter::growing_with_config(config, ttl).map(Into::into),
        };
        key_options.finish(filter.or_raise()?)
    }

    fn hasher(&self) -> PyResult<Option<KeyHasher>> {
        let name = self.take("hasher")?.map(|name| name.to_string());
        match (name.as_deref(), self.number("seed")?, self.take("secret")?) {
            (None, None, None) => Ok(None),
            (None | Some("xxh3"), seed, None) => Ok(Some(KeyHasher::seeded(seed.unwrap_or(0)))),
            (Some("quick"), None, None) => Ok(Some(KeyHasher::quick())),
            (None, None, Some(secret)) => keyed(&secret).map(Some),
            (None, Some(_), Some(_)) => wrong_value("give a seed or a secret, not both"),
            (Some("quick" | "xxh3"), _, Some(_)) => {
                wrong_value("a secret chooses its own hasher; give one or the other")
            }
            (Some("quick"), Some(_), None) => {
                wrong_value("the quick hasher has no seed; xxh3 does")
            }
            (Some(name), ..) => {
                wrong_value(format!("hasher must be 'quick' or 'xxh3', not '{name}'"))
            }
        }
    }

    /// It comes last, and refuses any keyword that is left.
    pub fn key_options(self) -> PyResult<KeyOptions> {
        let hasher = self.hasher()?;
        let label = self.take("key_label")?.map(|label| label.extract()).transpose()?;
        let allow_floats = self.flag("allow_floats")?;
        match self.0.keys().iter().next() {
            Some(unknown) => wrong_type(format!("unexpected keyword argument '{unknown}'")),
            None => Ok(KeyOptions { hasher, label, allow_floats }),
        }
    }

    fn config(
        &self,
        kind: Kind,
        capacity: Argument<'_, 'py>,
        fp_rate: Option<f64>,
        grow: bool,
    ) -> PyResult<Config> {
        let (capacity, shape) =
            (number("capacity", capacity)?, (self.number("bits")?, self.number("hashes")?));
        let mut config = match (capacity, fp_rate, self.number("memory")?, shape) {
            (Some(capacity), _, None, (None, None)) => {
                Config::new(capacity, fp_rate.unwrap_or(0.01))
            }
            (None, _, None, (None, None))
                if grow || matches!(kind, Kind::Scalable | Kind::Elastic) =>
            {
                Config::new(1_000, fp_rate.unwrap_or(0.01))
            }
            (Some(capacity), None, Some(bytes), (None, None)) => {
                Config::with_budget(capacity, bytes)
            }
            (None, None, None, (Some(bits), Some(hashes))) => Config::with_shape(bits, hashes),
            (None, _, None, (None, None)) if kind == Kind::Window => {
                return wrong_type(
                    "give a capacity, or a ttl and grow=True for a filter that finds its own size",
                );
            }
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

    fn ttl(&self) -> PyResult<Option<Duration>> {
        let Some(ttl) = self.take("ttl")? else { return Ok(None) };
        let seconds =
            if ttl.hasattr("total_seconds")? { ttl.call_method0("total_seconds")? } else { ttl };
        let ttl = Duration::try_from_secs_f64(number("ttl", Some(&seconds))?.unwrap_or(0.0));
        ttl.map(Some)
            .or_else(|_| wrong_value("ttl must be a time above 0, in seconds or as a timedelta"))
    }
}

fn keyed(secret: &Bound<'_, PyAny>) -> PyResult<KeyHasher> {
    let Ok(secret) = secret.cast::<PyBytes>() else {
        return wrong_type("secret must be bytes, such as os.urandom(16)");
    };
    match secret.as_bytes().try_into() {
        Ok(secret) => Ok(KeyHasher::keyed(secret)),
        Err(_) => wrong_value("secret must be 16 bytes, such as os.urandom(16)"),
    }
}

/// The size of a filter, such as plan('blocked', 10**9, 0.001), without making it.
#[pyfunction]
#[pyo3(signature = (kind, capacity = None, fp_rate = None, **options))]
pub fn plan<'py>(
    py: Python<'py>,
    kind: &str,
    capacity: Argument<'_, 'py>,
    fp_rate: Option<f64>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (kind, options) = (kind.parse::<Kind>().or_raise()?, Options::new(py, options)?);
    let (plan, fields) =
        (options.config(kind, capacity, fp_rate, false)?.plan(kind).or_raise()?, PyDict::new(py));
    options.key_options()?;
    fields.set_item("bits", plan.bits)?;
    fields.set_item("hashes", plan.hashes)?;
    fields.set_item("memory_bytes", plan.memory_bytes)?;
    fields.set_item("target_fp_rate", plan.target_fp_rate)?;
    Ok(fields)
}
