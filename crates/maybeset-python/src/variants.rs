//! A class for each variant that inserts.

use maybeset::{AnyFilter, Kind};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::base::Filter;
use crate::batches::{self, with_keys};
use crate::errors::{Raise, wrong_type};
use crate::inner::Inner;
use crate::mutable::{self, MutableFilter};
use crate::options::{Given, Options};

fn build<'py>(
    py: Python<'py>,
    kind: Kind,
    capacity: Given<'_, 'py>,
    fp_rate: Option<f64>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<PyClassInitializer<MutableFilter>> {
    let options = Options::new(py, options)?;
    let config = options.config(kind, capacity, fp_rate)?;
    let ttl = if kind == Kind::Window { options.ttl()? } else { None };
    let keying = options.keying()?;
    let filter = match (config.hasher(keying.hasher), ttl) {
        (config, Some(ttl)) => {
            maybeset::WindowFilter::with_config_and_ttl(config, ttl).map(Into::into)
        }
        (config, None) => config.build(kind),
    };
    Ok(PyClassInitializer::from(keying.finish(Inner::Any(filter.or_raise()?))?)
        .add_subclass(MutableFilter))
}

macro_rules! variant {
    ($(#[$doc:meta])* $class:ident, $kind:ident, removes { $($methods:tt)* }) => {
        variant!($(#[$doc])* $class, $kind, {
            /// Undoes one add, and returns False if the key was absent.
            ///
            /// Remove only keys that were added: removing a false positive can lose other keys.
            #[pyo3(signature = (key, /))]
            fn remove(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
                remove(this.as_super().as_super().get(), key)
            }

            /// As `remove`, for an iterable or a column. Returns how many keys were present.
            #[pyo3(signature = (keys, /))]
            fn remove_many(this: &Bound<'_, Self>, keys: &Bound<'_, PyAny>) -> PyResult<usize> {
                remove_many(this.as_super().as_super().get(), keys)
            }

            /// How many times the key is present: never too few, up to the counters' limit.
            #[pyo3(signature = (key, /))]
            fn count(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<u32> {
                count(this.as_super().as_super().get(), key)
            }

            $($methods)*
        });
    };
    ($(#[$doc:meta])* $class:ident, $kind:ident, { $($methods:tt)* }) => {
        $(#[$doc])*
        ///
        /// Size it by `capacity` and `fp_rate` (0.01), by `capacity` and `memory` in bytes, or by
        /// `bits` and `hashes`. Other keywords: `seed`; `secret`, 16 bytes, for keys that an
        /// adversary may choose; `max_memory`; `key_label`; and `allow_floats`.
        #[pyclass(frozen, extends = MutableFilter, module = "maybeset")]
        pub struct $class;

        #[pymethods]
        impl $class {
            #[new]
            #[pyo3(signature = (capacity = None, fp_rate = None, **options))]
            fn new<'py>(
                py: Python<'py>,
                capacity: Given<'_, 'py>,
                fp_rate: Option<f64>,
                options: Option<&Bound<'py, PyDict>>,
            ) -> PyResult<PyClassInitializer<Self>> {
                Ok(build(py, Kind::$kind, capacity, fp_rate, options)?.add_subclass(Self))
            }

            // Python calls an inherited method by a slower way, so each class has its own.
            /// Adds a key, and returns True if it was certainly new.
            #[pyo3(signature = (key, /))]
            fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
                mutable::add(this.as_super().as_super().get(), key)
            }

            $($methods)*
        }
    };
}

variant! {
    /// The fastest filter, and the usual choice.
    BlockedFilter, Blocked, {}
}
variant! {
    /// The textbook Bloom filter: a little smaller than a blocked one, and slower.
    ClassicFilter, Classic, {}
}
variant! {
    /// A Bloom filter whose rate is known exactly, and is the same for every key.
    PartitionedFilter, Partitioned, {}
}
variant! {
    /// A filter that grows and keeps its rate. It needs no capacity, and takes `growth` and `tightening`.
    ScalableFilter, Scalable, {}
}
variant! {
    /// A filter that removes keys, in about 10.5 bits each at 1%. Every add counts against its capacity.
    CuckooFilter, Cuckoo, removes {}
}
variant! {
    /// A filter that removes and counts keys, and merges. `counter_bits` is 4 or 8.
    CountingFilter, Counting, removes {
        /// The classic filter with the same answers, in a quarter of the size.
        fn to_classic<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
            this.as_super().as_super().get().sibling(this.py(), |inner| match inner {
                Inner::Any(AnyFilter::Counting(filter)) => Ok(Inner::Any(filter.to_classic().or_raise()?.into())),
                _ => cannot("convert"),
            })
        }
    }
}
variant! {
    /// A filter of the last `capacity` adds; or with `ttl`, in seconds or as a timedelta, of the keys
    /// added within that time by the system's clock. It cannot be sized by bits.
    WindowFilter, Window, {
        /// The seconds that a key lasts, or None if the filter goes by count.
        #[getter]
        fn ttl(this: &Bound<'_, Self>) -> Option<f64> {
            match &*this.as_super().as_super().get().read(Some(this.py())) {
                Inner::Any(AnyFilter::Window(filter)) => filter.ttl().map(|ttl| ttl.as_secs_f64()),
                _ => None,
            }
        }
    }
}

fn cannot<T>(verb: &str) -> PyResult<T> {
    wrong_type(format!("this filter cannot {verb}"))
}

fn remove(filter: &Filter, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    let (py, mut buffer) = (key.py(), Vec::new());
    let key = filter.rules().key(key, &mut buffer)?;
    let Inner::Any(filter) = &mut *filter.write(Some(py)) else { return cannot("remove") };
    filter.try_remove(key).or_raise()
}

fn remove_many(filter: &Filter, keys: &Bound<'_, PyAny>) -> PyResult<usize> {
    let mut removed = 0;
    batches::run(keys, filter.rules(), 0, &mut |py, batch, _| {
        let Inner::Any(filter) = &mut *filter.write(py) else { return cannot("remove") };
        removed += with_keys!(batch, |keys| filter.try_remove_batch(keys).or_raise()?);
        Ok(())
    })?;
    Ok(removed)
}

fn count(filter: &Filter, key: &Bound<'_, PyAny>) -> PyResult<u32> {
    let (py, mut buffer) = (key.py(), Vec::new());
    let key = filter.rules().key(key, &mut buffer)?;
    match &*filter.read(Some(py)) {
        Inner::Any(AnyFilter::Counting(filter)) => Ok(filter.count(key)),
        Inner::Any(AnyFilter::Cuckoo(filter)) => Ok(filter.count(key)),
        _ => cannot("count"),
    }
}
