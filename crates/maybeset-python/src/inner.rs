//! The library's filter that a Python object holds.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use maybeset::interop::ForeignFilter;
use maybeset::prelude::*;
use maybeset::{Error, MappedFilter};
use maybeset_frontend::Spelling;
use pyo3::PyResult;

use crate::errors::{Raise, wrong_type};
use crate::foreign::ForeignKeys;

pub enum Inner {
    Any(AnyFilter),
    Foreign(ForeignFilter, ForeignKeys),
    Static(StaticFilter),
    Map(StaticMap),
    Mapped(MappedFilter, PathBuf),
}

/// Evaluates the body with a filter that can be stored.
macro_rules! stored {
    ($inner:expr, |$filter:ident| $body:expr) => {
        match $inner {
            Inner::Any($filter) => $body,
            Inner::Foreign($filter, _) => $body,
            Inner::Static($filter) => $body,
            Inner::Map($filter) => $body,
            Inner::Mapped(..) => {
                wrong_type("a mapped filter is its file; load it without mmap to store it")
            }
        }
    };
}

impl Inner {
    #[inline]
    pub fn lookup(&self) -> &dyn Lookup {
        match self {
            Self::Any(filter) => filter,
            Self::Foreign(filter, _) => filter,
            Self::Static(filter) => filter,
            Self::Map(filter) => filter,
            Self::Mapped(filter, _) => filter,
        }
    }

    #[inline]
    pub fn filter(&mut self) -> PyResult<&mut dyn Filter> {
        match self {
            Self::Any(filter) => Ok(filter),
            Self::Foreign(filter, _) => Ok(filter),
            _ => wrong_type("this filter is read-only"),
        }
    }

    /// `None` for a label that this release does not know.
    pub fn spelling(&self) -> Option<Spelling> {
        match self {
            Self::Foreign(_, keys) => Some(keys.spelling),
            _ => self.lookup().key_label().map_or(Some(Spelling::Text), Spelling::from_label),
        }
    }

    pub fn set_key_label(&mut self, label: Option<&str>) -> PyResult<()> {
        match self {
            Self::Any(filter) => filter.set_key_label(label).or_raise(),
            Self::Static(filter) => filter.set_key_label(label).or_raise(),
            Self::Map(filter) => filter.set_key_label(label).or_raise(),
            _ => wrong_type("a foreign or mapped filter cannot be labelled"),
        }
    }

    pub fn is_timed(&self) -> bool {
        matches!(self, Self::Any(AnyFilter::Window(filter)) if filter.ttl().is_some())
    }

    /// Gives a timed filter the Unix time, as the command does.
    pub fn tick(&mut self) {
        if let Self::Any(AnyFilter::Window(filter)) = self {
            filter.advance_to(UNIX_EPOCH.elapsed().unwrap_or_default());
        }
    }

    /// A filter that could not grow has kept its keys but not its rate, which must not go unsaid.
    #[inline]
    pub fn check_memory(&self) -> PyResult<()> {
        match self {
            Self::Any(AnyFilter::Scalable(filter)) => filter.check_memory().or_raise(),
            Self::Any(AnyFilter::Window(filter)) => filter.check_memory().or_raise(),
            Self::Any(AnyFilter::Cuckoo(filter)) => filter.check_memory().or_raise(),
            _ => Ok(()),
        }
    }

    pub fn empty_like(&self) -> PyResult<Self> {
        match self {
            Self::Any(filter) => filter.empty_like().map(Self::Any).or_raise(),
            Self::Foreign(filter, keys) => {
                Ok(Self::Foreign(filter.empty_like().or_raise()?, *keys))
            }
            _ => wrong_type("this filter is read-only"),
        }
    }

    /// `Clone` would end the process if memory ran out.
    pub fn try_clone(&self) -> PyResult<Self> {
        match self {
            Self::Mapped(filter, path) => Ok(Self::Mapped(filter.clone(), path.clone())),
            Self::Foreign(..) => {
                self.empty_like().and_then(|mut copy| copy.merge(self, false).map(|()| copy))
            }
            _ => Self::from_bytes(&self.to_bytes()?).or_raise(),
        }
    }

    pub fn merge(&mut self, other: &Self, intersect: bool) -> PyResult<()> {
        fn apply<F: Merge>(ours: &mut F, theirs: &F, intersect: bool) -> PyResult<()> {
            if intersect { ours.intersect_with(theirs) } else { ours.union_with(theirs) }.or_raise()
        }
        match (self, other) {
            (Self::Any(ours), Self::Any(theirs)) => apply(ours, theirs, intersect),
            (Self::Foreign(ours, _), Self::Foreign(theirs, _)) => apply(ours, theirs, intersect),
            _ => unlike(),
        }
    }

    pub fn is_subset(&self, other: &Self) -> PyResult<bool> {
        match (self, other) {
            (Self::Any(ours), Self::Any(theirs)) => ours.is_subset(theirs).or_raise(),
            (Self::Foreign(ours, _), Self::Foreign(theirs, _)) => ours.is_subset(theirs).or_raise(),
            _ => unlike(),
        }
    }

    pub fn estimated_overlap(&self, other: &Self) -> PyResult<f64> {
        match (self, other) {
            (Self::Any(ours), Self::Any(theirs)) => ours.estimated_overlap(theirs).or_raise(),
            (Self::Foreign(ours, _), Self::Foreign(theirs, _)) => {
                ours.estimated_overlap(theirs).or_raise()
            }
            _ => unlike(),
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Any(ours), Self::Any(theirs)) => ours == theirs,
            (Self::Foreign(ours, _), Self::Foreign(theirs, _)) => ours == theirs,
            (Self::Static(ours), Self::Static(theirs)) => ours == theirs,
            (Self::Map(ours), Self::Map(theirs)) => ours == theirs,
            (Self::Mapped(ours, path), Self::Mapped(theirs, other)) => {
                path == other && ours.stats() == theirs.stats()
            }
            _ => false,
        }
    }

    pub fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Fallible(Vec::new());
        stored!(self, |filter| filter.write_to(&mut bytes).or_raise()).map(|()| bytes.0)
    }

    pub fn save(&self, path: &Path) -> PyResult<()> {
        stored!(self, |filter| filter.save(path).or_raise_about(path))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        match FilterView::from_bytes_unverified(bytes)?.kind() {
            Kind::Static => Persist::from_bytes(bytes).map(Self::Static),
            Kind::StaticMap => Persist::from_bytes(bytes).map(Self::Map),
            _ => Persist::from_bytes(bytes).map(Self::Any),
        }
    }
}

fn unlike<T>() -> PyResult<T> {
    wrong_type("only two filters of one class, and not read-only ones, can be combined")
}

struct Fallible(Vec<u8>);

impl Write for Fallible {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
