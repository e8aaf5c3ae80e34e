//! The library's filter inside a Python object.

use std::io::{self, Write};
use std::path::Path;

use maybeset::interop::ForeignFilter;
use maybeset::{AnyFilter, Error, Lookup, Merge, Persist, StoredFilter};
use maybeset_frontend::{KeyType, NativeOrForeign};
use pyo3::PyResult;

use super::foreign_keys::ForeignKeys;
use super::mapped::MappedFile;
use crate::errors::{Raise, wrong_type};

/// A union or an intersection.
pub type MergeOperation = fn(&mut NativeOrForeign, &NativeOrForeign) -> Result<(), Error>;

pub enum Contents {
    /// A foreign filter comes with the type of its keys.
    Editable(NativeOrForeign, Option<ForeignKeys>),
    /// A filter that was made once from all its keys.
    Fixed(StoredFilter),
    Mapped(MappedFile),
}

/// Evaluates the body with a filter that can be stored.
macro_rules! stored {
    ($contents:expr, |$filter:ident| $body:expr) => {
        match $contents {
            Contents::Editable($filter, _) => $body,
            Contents::Fixed($filter) => $body,
            Contents::Mapped(_) => {
                wrong_type("a mapped filter is its file; load it without mmap to store it")
            }
        }
    };
}

impl From<AnyFilter> for Contents {
    fn from(filter: AnyFilter) -> Self {
        Self::Editable(NativeOrForeign::Native(filter), None)
    }
}

impl From<StoredFilter> for Contents {
    fn from(filter: StoredFilter) -> Self {
        match filter {
            StoredFilter::Any(filter) => filter.into(),
            fixed => Self::Fixed(fixed),
        }
    }
}

impl Contents {
    pub fn foreign(filter: ForeignFilter, keys: ForeignKeys) -> Self {
        Self::Editable(NativeOrForeign::Foreign(filter), Some(keys))
    }

    #[inline]
    pub fn lookup(&self) -> &dyn Lookup {
        match self {
            Self::Editable(filter, _) => filter,
            Self::Fixed(filter) => filter,
            Self::Mapped(file) => &file.filter,
        }
    }

    #[inline]
    pub fn editable(&mut self) -> PyResult<&mut NativeOrForeign> {
        match self {
            Self::Editable(filter, _) => Ok(filter),
            _ => read_only(),
        }
    }

    /// The filter, if it is one of ours that inserts.
    #[inline(always)]
    pub fn native(&self) -> Option<&AnyFilter> {
        match self {
            Self::Editable(filter, _) => filter.native(),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn native_mut(&mut self) -> Option<&mut AnyFilter> {
        match self {
            Self::Editable(filter, _) => filter.native_mut(),
            _ => None,
        }
    }

    pub fn is_timed(&self) -> bool {
        matches!(self, Self::Editable(filter, _) if filter.ttl().is_some())
    }

    /// `None` for a label that this release does not know.
    pub fn key_type(&self) -> Option<KeyType> {
        match self {
            Self::Editable(_, Some(keys)) => Some(keys.key_type),
            _ => self.lookup().key_label().map_or(Some(KeyType::Text), KeyType::from_label),
        }
    }

    pub fn set_key_label(&mut self, label: Option<&str>) -> PyResult<()> {
        match self {
            Self::Editable(NativeOrForeign::Native(filter), _) => {
                filter.set_key_label(label).or_raise()
            }
            Self::Fixed(filter) => filter.set_key_label(label).or_raise(),
            _ => wrong_type("a foreign or mapped filter cannot be labelled"),
        }
    }

    pub fn empty_like(&self) -> PyResult<Self> {
        let Self::Editable(filter, keys) = self else { return read_only() };
        Ok(Self::Editable(filter.empty_like().or_raise()?, *keys))
    }

    /// `Clone` would end the process if memory ran out.
    pub fn try_clone(&self) -> PyResult<Self> {
        match self {
            Self::Mapped(file) => Ok(Self::Mapped(file.clone())),
            Self::Editable(NativeOrForeign::Foreign(_), _) => {
                let mut copy = self.empty_like()?;
                copy.merge(self, NativeOrForeign::union_with).map(|()| copy)
            }
            _ => StoredFilter::from_bytes(&self.to_bytes()?).map(Self::from).or_raise(),
        }
    }

    pub fn merge(&mut self, other: &Self, operation: MergeOperation) -> PyResult<()> {
        let (_, theirs) = Self::pair(self, other)?;
        operation(self.editable()?, theirs).or_raise()
    }

    /// The label that a merge would put on keys that were added without it, if it converts text.
    pub fn relabelling<'a>(ours: &'a Self, theirs: &'a Self) -> Option<&'a str> {
        let ours = ours.lookup();
        let theirs = theirs.lookup();
        let (label, unlabelled) = match (ours.key_label(), theirs.key_label()) {
            (Some(label), None) => (label, theirs),
            (None, Some(label)) => (label, ours),
            _ => return None,
        };
        let converts = KeyType::from_label(label).is_some_and(|key_type| key_type != KeyType::Text);
        (converts && !unlabelled.is_empty()).then_some(label)
    }

    /// Two filters that the library can be asked to combine.
    pub fn pair<'a, 'b>(
        ours: &'a Self,
        theirs: &'b Self,
    ) -> PyResult<(&'a NativeOrForeign, &'b NativeOrForeign)> {
        match (ours, theirs) {
            (Self::Editable(ours, our_keys), Self::Editable(theirs, their_keys))
                if our_keys.is_some() == their_keys.is_some() =>
            {
                Ok((ours, theirs))
            }
            _ => {
                wrong_type("only two filters of one class, and not read-only ones, can be combined")
            }
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Editable(ours, _), Self::Editable(theirs, _)) => ours == theirs,
            (Self::Fixed(ours), Self::Fixed(theirs)) => ours == theirs,
            (Self::Mapped(ours), Self::Mapped(theirs)) => {
                ours.is_same(theirs) && ours.filter.stats() == theirs.filter.stats()
            }
            _ => false,
        }
    }

    pub fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut bytes = FallibleBuffer(Vec::new());
        stored!(self, |filter| filter.write_to(&mut bytes).or_raise()).map(|()| bytes.0)
    }

    pub fn save(&self, path: &Path) -> PyResult<()> {
        stored!(self, |filter| filter.save(path).or_raise_about(path))
    }
}

fn read_only<T>() -> PyResult<T> {
    wrong_type("this filter is read-only")
}

/// A buffer whose growth can fail.
struct FallibleBuffer(Vec<u8>);

impl Write for FallibleBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
