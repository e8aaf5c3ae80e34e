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

/// For a filter that grows, and is given no capacity.
const STARTING_CAPACITY: u64 = 1_000;
const DEFAULT_RATE: f64 = 0.01;
const HOW_TO_SIZE: &str =
    "give a capacity and fp_rate, or a capacity and memory, or bits and hashes";
const HOW_TO_SIZE_A_WINDOW: &str =
    "give a capacity, or a ttl and grow=True for a filter that finds its own size";

pub type Argument<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// A number that names itself if it is of the wrong type, or out of range.
pub fn number<'py, T>(name: &str, value: Argument<'_, 'py>) -> PyResult<Option<T>>
where
    T: FromPyObjectOwned<'py>,
{
    let Some(value) = value.filter(|value| !value.is_none()) else { return Ok(None) };
    // 1e6 is how people write a million.
    let is_whole = value.extract::<f64>().is_ok_and(|float| float.fract() == 0.0);
    let is_whole_float = is_whole && !value.hasattr("__index__")?;
    let value = if is_whole_float { value.call_method0("__int__")? } else { value.clone() };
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
        let key_type = self.label.as_deref().map_or(Some(KeyType::Text), KeyType::from_label);
        KeyRules { key_type, allow_floats: self.allow_floats }
    }

    pub fn finish(self, filter: impl Into<Contents>) -> PyResult<FilterHandle> {
        let mut contents = filter.into();
        contents.set_key_label(self.label.as_deref())?;
        let handle = FilterHandle::new_empty(contents);
        handle.set_allow_floats(self.allow_floats);
        Ok(handle)
    }
}

impl<'py> Options<'py> {
    pub fn new(py: Python<'py>, given: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        given.map_or_else(|| Ok(PyDict::new(py)), |given| given.copy()).map(Self)
    }

    fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok((!value.is_none()).then_some(value))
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
        let ttl = if kind == Kind::Window { self.ttl()? } else { None };
        let grow = kind == Kind::Window && self.flag("grow")?;
        let default_capacity = if grow { Some(STARTING_CAPACITY) } else { default_capacity(kind) };
        let config = self.config(kind, capacity, default_capacity, fp_rate)?;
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
            (None, None, Some(secret)) => keyed_hasher(&secret).map(Some),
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
        default_capacity: Option<u64>,
        fp_rate: Option<f64>,
    ) -> PyResult<Config> {
        let capacity = number("capacity", capacity)?;
        let shape = (self.number("bits")?, self.number("hashes")?);
        let config = match (capacity, fp_rate, self.number("memory")?, shape) {
            (_, _, None, (None, None)) => match capacity.or(default_capacity) {
                Some(capacity) => Config::new(capacity, fp_rate.unwrap_or(DEFAULT_RATE)),
                None if kind == Kind::Window => return wrong_type(HOW_TO_SIZE_A_WINDOW),
                None => return wrong_type(HOW_TO_SIZE),
            },
            (Some(capacity), None, Some(bytes), (None, None)) => {
                Config::with_budget(capacity, bytes)
            }
            (None, None, None, (Some(bits), Some(hashes))) => Config::with_shape(bits, hashes),
            _ => return wrong_type(HOW_TO_SIZE),
        };
        self.tuned(kind, config)
    }

    /// Applies the keywords that do not size the filter.
    fn tuned(&self, kind: Kind, mut config: Config) -> PyResult<Config> {
        if let Some(bytes) = self.number("max_memory")? {
            config = config.max_memory(bytes);
        }
        if kind == Kind::Counting
            && let Some(bits) = self.number("counter_bits")?
        {
            config = config.counter_bits(bits);
        }
        if kind == Kind::Scalable
            && let Some(growth) = self.number("growth")?
        {
            config = config.growth(growth);
        }
        if kind == Kind::Scalable
            && let Some(tightening) = self.number("tightening")?
        {
            config = config.tightening(tightening);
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

fn default_capacity(kind: Kind) -> Option<u64> {
    matches!(kind, Kind::Scalable | Kind::Elastic).then_some(STARTING_CAPACITY)
}

fn keyed_hasher(secret: &Bound<'_, PyAny>) -> PyResult<KeyHasher> {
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
    let kind = kind.parse::<Kind>().or_raise()?;
    let options = Options::new(py, options)?;
    let config = options.config(kind, capacity, default_capacity(kind), fp_rate)?;
    let plan = config.plan(kind).or_raise()?;
    options.key_options()?;
    let fields = PyDict::new(py);
    fields.set_item("bits", plan.bits)?;
    fields.set_item("hashes", plan.hashes)?;
    fields.set_item("memory_bytes", plan.memory_bytes)?;
    fields.set_item("target_fp_rate", plan.target_fp_rate)?;
    Ok(fields)
}
