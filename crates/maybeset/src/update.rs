//! Changing a file that other processes may be changing too.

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
    /// The file must exist. Whatever `change` returns is saved, even an error of its own; a panic
    /// saves nothing. Give a timed filter [the time](Self::advance_to) in `change`. An update of the
    /// same file from inside `change` would wait for ever.
    ///
    /// # Errors
    /// Those of [`load`](Persist::load), [`check_memory`](Self::check_memory) and
    /// [`save`](Persist::save), and [`Error::Unsupported`] on a file system that has no locks. The
    /// file is then as it was.
    pub fn update<T>(
        path: impl AsRef<Path>,
        change: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let path = path.as_ref();
        let lock = loop {
            match Lock::for_update(path, &mut || {}) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        if lock.is_unsupported() {
            return Err(Error::Unsupported("this file system has no locks".into()));
        }
        let mut filter = Self::load(path)?;
        let answer = change(&mut filter);
        filter.check_memory()?;
        filter.save(path)?;
        Ok(answer)
    }
}
