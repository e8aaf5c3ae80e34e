//! The library's lock on a filter's file, with what the command says about it.

use std::io;
use std::path::Path;

pub use maybeset_frontend::Lock;

use crate::report::{self, About, Outcome, fail};

/// Waits for the lock on the filter at `path`. A stream has none.
pub fn acquire(path: &Path) -> Outcome<Lock> {
    if path == "-" {
        return Ok(Lock::default());
    }
    wait_for(path, Lock::acquire)
}

/// The same, but refuses a filter that could be read and then not replaced, such as a pipe.
pub fn for_update(path: &Path) -> Outcome<Lock> {
    if path == "-" {
        return fail("-: only a regular file can be updated");
    }
    wait_for(path, Lock::for_update)
}

fn wait_for(path: &Path, take: fn(&Path, &mut dyn FnMut()) -> io::Result<Lock>) -> Outcome<Lock> {
    let name = path.display();
    let mut has_said = false;
    let mut say_once = || {
        if !has_said {
            report::say(format_args!("waiting for another process to update {name}"));
        }
        has_said = true;
    };
    let lock = take(path, &mut say_once).about(&name)?;
    if lock.is_unsupported() {
        report::warn(format_args!(
            "{name}: this file system has no locks, so run one update at a time"
        ));
    }
    Ok(lock)
}
