//! The classes that only answer.

use maybeset::{Config, Kind};
use maybeset_core::engine::try_push;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::base::Filter;
use crate::batches::{self, with_keys};
use crate::errors::{Raise, wrong_type};
use crate::inner::Inner;
use crate::options::{Options, number};

/// A filter made once from all its keys, a fifth smaller than any Bloom filter.
///
/// `keys` is any iterable or column. Other keywords: `seed`, `secret`, `key_label`, `allow_floats`.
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
        let keying = Options::new(keys.py(), options)?.keying()?;
        let (hasher, mut digests) = (keying.hasher, Vec::new());
        Config::new(1, fp_rate).plan(Kind::Static).or_raise()?;
        batches::run(keys, keying.rules(), 0, &mut |_, batch, _| {
            with_keys!(batch, |keys| keys
                .iter()
                .try_for_each(|key| try_push(&mut digests, hasher.hash(key)))
                .or_raise())
        })?;
        let filter =
            keys.py().detach(|| maybeset::StaticFilter::from_digests(digests, fp_rate, hasher));
        Ok(PyClassInitializer::from(keying.finish(Inner::Static(filter.or_raise()?))?)
            .add_subclass(Self))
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
        let (py, keying) = (pairs.py(), Options::new(pairs.py(), options)?.keying()?);
        let (rules, hasher, mut hashed, mut buffer) =
            (keying.rules(), keying.hasher, Vec::new(), Vec::new());
        let pairs =
            if pairs.hasattr("items")? { pairs.call_method0("items")? } else { pairs.clone() };
        for pair in pairs.try_iter()? {
            let [key, value]: [Bound<'_, PyAny>; 2] = pair?.extract()?;
            let Some(value) = number("a value", Some(&value))? else {
                return wrong_type("a value cannot be None");
            };
            try_push(&mut hashed, (hasher.hash(rules.key(&key, &mut buffer)?), value))
                .or_raise()?;
            py.check_signals()?;
        }
        let map = py.detach(|| maybeset::StaticMap::from_digests(hashed, fp_rate, hasher));
        Ok(PyClassInitializer::from(keying.finish(Inner::Map(map.or_raise()?))?).add_subclass(Self))
    }

    /// The key's value, or None if it is certainly not in the map.
    #[pyo3(signature = (key, /))]
    fn get(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        get(this.as_super().get(), key)
    }

    /// The values of an iterable or a column, as a masked NumPy array.
    #[pyo3(signature = (keys, /))]
    fn get_many<'py>(
        this: &Bound<'py, Self>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (filter, mut values) = (this.as_super().get(), Vec::new());
        let answers = batches::run(keys, filter.rules(), 9, &mut |py, batch, answers| {
            let Inner::Map(map) = &*filter.read(py) else { return wrong_type("this is no map") };
            with_keys!(batch, |keys| {
                values.resize(keys.len(), None);
                map.get_batch(keys, &mut values);
            });
            for value in &values {
                answers.extend(value.unwrap_or(0).to_ne_bytes());
                answers.push(value.is_some().into());
            }
            Ok(())
        });
        let records = batches::array(answers?, "u8,?")?;
        let values = records.get_item("f0")?.call_method0("copy")?;
        keys.py()
            .import("numpy.ma")?
            .call_method1("masked_array", (values, records.get_item("f1")?.bitnot()?))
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
    let (py, mut buffer) = (key.py(), Vec::new());
    let key = filter.rules().key(key, &mut buffer)?;
    match &*filter.read(Some(py)) {
        Inner::Map(map) => Ok(map.get(key)),
        Inner::Mapped(map, _) => map.get(key).or_raise(),
        _ => wrong_type("this is no map"),
    }
}
