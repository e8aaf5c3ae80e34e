//! Changing a file that other processes may be changing too.

use std::io::ErrorKind;
use std::path::Path;

use maybeset_core::engine::format::file::Lock;
use maybeset_core::{Error, Persist};

use crate::AnyFilter;

impl AnyFilter {
    /// Locks the file at `path`, loads it, calls `change`, and saves it. The command and Python take
    /// the same lock, so updates wait for each other, and none loses another's keys.
    ///
    /// ```
    /// use maybeset::prelude::*;
    ///
    /// # let directory = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&directory)?;
    /// BlockedFilter::new(1_000, 0.01)?.save("seen.filter")?;
    /// let is_new = AnyFilter::update("seen.filter", |filter| filter.insert("apple"))?;
    /// assert!(is_new && AnyFilter::load("seen.filter")?.contains("apple"));
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    ///
    /// The file must exist; [`update_or_create`](Self::update_or_create) can make it. Whatever
    /// `change` returns is saved, even an error of its own; a panic saves nothing. Give a timed
    /// filter [the time](Self::advance_to) in `change`. An update of the same file from inside
    /// `change` would wait for ever.
    ///
    /// # Errors
    /// Those of [`load`](Persist::load), [`check_memory`](Self::check_memory) and
    /// [`save`](Persist::save), and [`Error::Unsupported`] on a file system that has no locks. The
    /// file is then as it was.
    pub fn update<T>(
        path: impl AsRef<Path>,
        change: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        update(path.as_ref(), Self::load, change)
    }

    /// As [`update`](Self::update), but starts from what `create` gives if there is no file. That
    /// happens under the lock, so of several processes that find none, only one makes it.
    ///
    /// ```
    /// use maybeset::prelude::*;
    ///
    /// # let directory = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&directory)?;
    /// let create = || ScalableFilter::new(1_000, 0.01);
    /// assert!(AnyFilter::update_or_create("seen.filter", create, |seen| seen.insert("apple"))?);
    /// assert!(!AnyFilter::update_or_create("seen.filter", create, |seen| seen.insert("apple"))?);
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`update`](Self::update) and of `create`. A file that is there and cannot be loaded
    /// is an error, and is not replaced.
    pub fn update_or_create<F: Into<Self>, T>(
        path: impl AsRef<Path>,
        create: impl FnOnce() -> Result<F, Error>,
        change: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let open = |path| match Self::load(path) {
            Err(Error::Io(error)) if error.kind() == ErrorKind::NotFound => create().map(F::into),
            outcome => outcome,
        };
        update(path.as_ref(), open, change)
    }
}

fn update<'a, T>(
    path: &'a Path,
    open: impl FnOnce(&'a Path) -> Result<AnyFilter, Error>,
    change: impl FnOnce(&mut AnyFilter) -> T,
) -> Result<T, Error> {
    let lock = loop {
        match Lock::for_update(path, &mut || {}) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => break outcome?,
        }
    };
    if lock.is_unsupported() {
        return Err(Error::Unsupported("this file system has no locks".into()));
    }
    let mut filter = open(path)?;
    let answer = change(&mut filter);
    filter.check_memory()?;
    filter.save(path)?;
    Ok(answer)
}
