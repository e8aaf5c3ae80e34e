//! The classes that only answer.

use maybeset::{Config, Kind, StoredFilter};
use maybeset_frontend::try_push;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::base::{Class, Filter};
use super::options::{Options, number};
use crate::errors::{Raise, wrong_type};
use crate::handle::Contents;
use crate::readers::with_keys;
use crate::runner::{self, Answers};

macro_rules! extends_filter {
    ($($class:ident),+) => {$(
        impl Class for $class {
            fn extend(base: Filter) -> PyClassInitializer<Self> {
                PyClassInitializer::from(base).add_subclass(Self)
            }
        }
    )+};
}
extends_filter!(StaticFilter, StaticMap, MappedFilter);

/// A filter made once from all its keys, a fifth smaller than any Bloom filter.
///
/// `keys` is any iterable, column or table. Other keywords: `hasher`, `seed`, `secret`, `key_label`
/// and `allow_floats`.
#[pyclass(frozen, extends = Filter, module = "maybeset")]
pub struct StaticFilter;

#[pymethods]
impl StaticFilter {
    #[new]
    #[pyo3(signature = (keys, fp_rate = 0.01, **options))]
    fn new(
        keys: &Bound<'_, PyAny>,
        fp_rate: f64,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<Self>> {
        let key_options = Options::new(keys.py(), options)?.key_options()?;
        let mut builder =
            maybeset::StaticFilter::builder_with_hasher(key_options.hasher.unwrap_or_default());
        // A bad rate must be refused before a generator is used up.
        Config::new(1, fp_rate).plan(Kind::Static).or_raise()?;
        runner::run(keys, key_options.rules(), &Answers::none(keys.py()), &mut |_, batch, _| {
            with_keys!(batch, |keys| builder.extend(keys));
            Ok(())
        })?;
        let filter = keys.py().detach(move || builder.build(fp_rate));
        key_options.finish(StoredFilter::Static(filter.or_raise()?)).map(Self::holding)
    }
}

/// A map from keys to ints from 0 to 2**64 - 1, made once, which does not keep the keys.
///
/// `pairs` is a mapping, or an iterable of (key, value). A key that is not in it gets None, or, at
/// `fp_rate`, some value; a rate of 1 makes it smallest. Other keywords are as for StaticFilter.
#[pyclass(frozen, extends = Filter, module = "maybeset")]
pub struct StaticMap;

#[pymethods]
impl StaticMap {
    #[new]
    #[pyo3(signature = (pairs, fp_rate = 0.01, **options))]
    fn new(
        pairs: &Bound<'_, PyAny>,
        fp_rate: f64,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<Self>> {
        let py = pairs.py();
        let key_options = Options::new(py, options)?.key_options()?;
        let rules = key_options.rules();
        let hasher = key_options.hasher.unwrap_or_default();
        let mut hashed = Vec::new();
        let mut buffer = Vec::new();
        let pairs =
            if pairs.hasattr("items")? { pairs.call_method0("items")? } else { pairs.clone() };
        for pair in pairs.try_iter()? {
            let [key, value]: [Bound<'_, PyAny>; 2] = pair?.extract()?;
            let Some(value) = number("a value", Some(&value))? else {
                return wrong_type("a value cannot be None");
            };
            let digest = hasher.hash(rules.key(&key, &mut buffer)?);
            try_push(&mut hashed, (digest, value)).or_raise()?;
            py.check_signals()?;
        }
        let map = py.detach(|| maybeset::StaticMap::from_digests(hashed, fp_rate, hasher));
        key_options.finish(StoredFilter::StaticMap(map.or_raise()?)).map(Self::holding)
    }

    /// The key's value, or None if it is certainly not in the map.
    #[pyo3(signature = (key, /))]
    fn get(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        get(this.as_super().get(), key)
    }

    /// The values of an iterable, a column or a table, as a masked NumPy array.
    #[pyo3(signature = (keys, /))]
    fn get_many<'py>(
        this: &Bound<'py, Self>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // An answer is a value, and then whether there is one.
        let answers = Answers::new(keys.py(), size_of::<u64>() + size_of::<bool>());
        let mut values = Vec::new();
        this.as_super().get().handle.ask_each(keys, &answers, |contents, batch, answers| {
            let Contents::Fixed(StoredFilter::StaticMap(map)) = contents else { return no_map() };
            with_keys!(batch, |keys| {
                values.resize(keys.len(), None);
                map.get_batch(keys, &mut values);
            });
            for value in &values {
                answers.extend(value.unwrap_or(0).to_ne_bytes());
                answers.push(value.is_some().into());
            }
            Ok(())
        })?;
        let records = answers.into_array("u8,?")?;
        let values = records.get_item("f0")?.call_method0("copy")?;
        let is_absent = records.get_item("f1")?.bitnot()?;
        keys.py().import("numpy.ma")?.call_method1("masked_array", (values, is_absent))
    }
}

/// A read-only filter that stays in its file, from `load(path, mmap=True)`.
///
/// Never write into that file while it is open. `save` is safe, since it replaces the file.
#[pyclass(frozen, extends = Filter, module = "maybeset")]
pub struct MappedFilter;

#[pymethods]
impl MappedFilter {
    /// The key's value, if the file is a StaticMap.
    #[pyo3(signature = (key, /))]
    fn get(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        get(this.as_super().get(), key)
    }
}

fn get(filter: &Filter, key: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
    filter.handle.ask_one(key, |contents, key| match contents {
        Contents::Fixed(StoredFilter::StaticMap(map)) => Ok(map.get(key)),
        Contents::Mapped(file) => file.filter.get(key).or_raise(),
        _ => no_map(),
    })
}

fn no_map<T>() -> PyResult<T> {
    wrong_type("this is no map")
}
