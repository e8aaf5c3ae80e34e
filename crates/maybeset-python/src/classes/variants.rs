//! A class for each variant that inserts. A new variant needs its class, and a line in `classes!`.

use std::time::Duration;

use maybeset::{AnyFilter, Kind};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::base::{Class, Constructor, Filter};
use super::mutable::{self, MutableFilter, handle};
use super::options::{Argument, Options};
use crate::errors::{Raise, wrong_type};
use crate::handle::{FilterHandle, Repeats};
use crate::readers::Batch;
use crate::runner::Answers;

macro_rules! classes {
    ($($kind:ident => $class:ident,)+) => {
        pub fn export(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add_class::<$class>()?;)+
            Ok(())
        }

        pub fn class_of(kind: Kind) -> Constructor {
            match kind {
                $(Kind::$kind => $class::wrap,)+
                _ => MutableFilter::wrap,
            }
        }
    };
}

classes! {
    Blocked => BlockedFilter,
    Classic => ClassicFilter,
    Partitioned => PartitionedFilter,
    Scalable => ScalableFilter,
    Cuckoo => CuckooFilter,
    Counting => CountingFilter,
    Window => WindowFilter,
    Register => RegisterFilter,
    Elastic => ElasticFilter,
}

/// Defines a class. `adds` gives it the usual `add`, and `removes` that and the methods for removing.
macro_rules! variant {
    ($(#[$doc:meta])* $class:ident, $kind:ident, removes { $($methods:tt)* }) => {
        variant!($(#[$doc])* $class, $kind, adds {
            /// Undoes one add, and returns False if the key was absent.
            ///
            /// Remove only keys that were added: removing a false positive can lose other keys. So
            /// never skip an add because the key tests present, which it may do falsely.
            #[pyo3(signature = (key, /))]
            fn remove(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
                remove(handle(this.as_super()), key)
            }

            /// As `remove`, for an iterable, a column or a table. Returns how many keys were present.
            #[pyo3(signature = (keys, /))]
            fn remove_many(this: &Bound<'_, Self>, keys: &Bound<'_, PyAny>) -> PyResult<usize> {
                remove_many(handle(this.as_super()), keys)
            }

            /// How many times the key is present: never too few, up to the counters' limit.
            #[pyo3(signature = (key, /))]
            fn count(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<u32> {
                handle(this.as_super()).ask_one(key, |contents, key| match contents.native() {
                    Some(AnyFilter::$kind(filter)) => Ok(filter.count(key)),
                    _ => cannot("count"),
                })
            }

            $($methods)*
        });
    };
    ($(#[$doc:meta])* $class:ident, $kind:ident, adds { $($methods:tt)* }) => {
        variant!($(#[$doc])* $class, $kind, {
            // Python calls an inherited method by a slower way, so each class has its own.
            /// Adds a key, and returns True if it was certainly new.
            #[pyo3(signature = (key, /))]
            fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
                mutable::add(handle(this.as_super()), key)
            }

            $($methods)*
        });
    };
    ($(#[$doc:meta])* $class:ident, $kind:ident, { $($methods:tt)* }) => {
        $(#[$doc])*
        ///
        /// Size it by `capacity` and `fp_rate` (0.01), by `capacity` and `memory` in bytes, or by
        /// `bits` and `hashes`. Other keywords: `hasher`, 'quick' or 'xxh3'; `seed`; `secret`, 16
        /// bytes, for keys that an adversary may choose; `max_memory`; `key_label`; and `allow_floats`.
        #[pyclass(frozen, extends = MutableFilter, module = "maybeset")]
        pub struct $class;

        impl Class for $class {
            fn extend(base: Filter) -> PyClassInitializer<Self> {
                MutableFilter::extend(base).add_subclass(Self)
            }
        }

        #[pymethods]
        impl $class {
            #[new]
            #[pyo3(signature = (capacity = None, fp_rate = None, **options))]
            fn new<'py>(
                py: Python<'py>,
                capacity: Argument<'_, 'py>,
                fp_rate: Option<f64>,
                options: Option<&Bound<'py, PyDict>>,
            ) -> PyResult<PyClassInitializer<Self>> {
                Options::new(py, options)?.build(Kind::$kind, capacity, fp_rate).map(Self::holding)
            }

            $($methods)*
        }
    };
}

variant! {
    /// The usual choice: fast for any keys and any rate.
    BlockedFilter, Blocked, adds {}
}
variant! {
    /// The fastest filter for int keys at a rate of about 1%, in a fifth more memory than a blocked
    /// one. Its hasher is 'quick' unless you choose another.
    RegisterFilter, Register, adds {}
}
variant! {
    /// The textbook Bloom filter: a little smaller than a blocked one, and slower.
    ClassicFilter, Classic, adds {}
}
variant! {
    /// A Bloom filter whose rate is known exactly, and is the same for every key.
    PartitionedFilter, Partitioned, adds {}
}
variant! {
    /// A filter that grows and keeps its rate. It needs no capacity, and takes `growth` and `tightening`.
    ScalableFilter, Scalable, adds {}
}
variant! {
    /// A filter that grows and keeps its rate, and stays fast however large it gets. It needs no
    /// capacity: one that is given is only the size to start from.
    ElasticFilter, Elastic, adds {}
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
            let classic = handle(this.as_super()).sibling(this.py(), |contents| match contents.native() {
                Some(AnyFilter::Counting(filter)) => Ok(AnyFilter::from(filter.to_classic().or_raise()?).into()),
                _ => cannot("convert"),
            });
            ClassicFilter::wrap(this.py(), classic?)
        }
    }
}
variant! {
    /// A filter of the last `capacity` adds; or with `ttl`, in seconds or as a timedelta, of the keys
    /// added within that time. With `grow=True` as well, it keeps its rate however many keys come,
    /// and `capacity` is only the size to start from. It cannot be sized by bits.
    WindowFilter, Window, {
        /// Adds a key, and returns True if it was certainly new.
        ///
        /// A key that is present lasts from now on, or with `renew=False` from when it was new.
        #[pyo3(signature = (key, /, *, renew = true))]
        fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>, renew: bool) -> PyResult<bool> {
            if renew {
                return mutable::add(handle(this.as_super()), key);
            }
            handle(this.as_super()).change_one(key, |filter, key| filter.add(key, Repeats::Skip))
        }

        /// As `add`, for an iterable, a column or a table. Returns a NumPy array of bool.
        ///
        /// An exception has that array as `answers`, for the keys that were added before it.
        #[pyo3(signature = (keys, /, *, renew = true))]
        fn add_many<'py>(this: &Bound<'py, Self>, keys: &Bound<'py, PyAny>, renew: bool) -> PyResult<Bound<'py, PyAny>> {
            let repeats = if renew { Repeats::Insert } else { Repeats::Skip };
            mutable::add_many(handle(this.as_super()), keys, repeats)
        }

        /// Gives a timed filter the system's time, after its own was set far ahead by mistake. Its
        /// keys stay, each with the life that it had left.
        fn reset_clock(this: &Bound<'_, Self>) -> PyResult<()> {
            handle(this.as_super()).write(this.py(), |filter| {
                filter.reset_clock();
                Ok(())
            })
        }

        /// The seconds that a key lasts, or None if the filter goes by count.
        #[getter]
        fn ttl(this: &Bound<'_, Self>) -> PyResult<Option<f64>> {
            seconds(this, maybeset::WindowFilter::ttl)
        }

        /// The filter's time, in seconds since 1970, or None if it goes by count.
        #[getter]
        fn time(this: &Bound<'_, Self>) -> PyResult<Option<f64>> {
            seconds(this, maybeset::WindowFilter::now)
        }
    }
}

fn cannot<T>(verb: &str) -> PyResult<T> {
    wrong_type(format!("this filter cannot {verb}"))
}

fn remove(handle: &FilterHandle, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    handle.change_one(key, |filter, key| Ok(filter.remove(Batch::Mixed(&[key]))? > 0))
}

fn remove_many(handle: &FilterHandle, keys: &Bound<'_, PyAny>) -> PyResult<usize> {
    let mut removed = 0;
    handle.change_each(keys, &Answers::none(keys.py()), |filter, batch, _| {
        removed += filter.remove(batch)?;
        Ok(())
    })?;
    Ok(removed)
}

fn seconds(
    window: &Bound<'_, WindowFilter>,
    read: fn(&maybeset::WindowFilter) -> Option<Duration>,
) -> PyResult<Option<f64>> {
    handle(window.as_super()).read(window.py(), |contents| match contents.native() {
        Some(AnyFilter::Window(filter)) => Ok(read(filter).map(|time| time.as_secs_f64())),
        _ => Ok(None),
    })
}
