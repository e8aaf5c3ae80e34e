//! Screens passwords against a stored list, with keyed hashing and a view over a memory map.

use std::error::Error;
use std::fs::File;

use maybeset::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    // Users choose these keys, so the hash needs a secret. The file holds it: keep the file private.
    let config = Config::new(100_000, 1e-6).hasher(KeyHasher::random_keyed()?);
    let mut forbidden = BlockedFilter::with_config(config)?;
    for stem in ["password", "qwerty", "letmein", "hunter"] {
        forbidden.extend((0..25_000).map(|number| format!("{stem}{number}")));
    }
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("forbidden.filter");
    forbidden.save(&path)?;

    #[allow(unsafe_code)]
    // SAFETY: nothing changes the file in place; `save` renames a new one over it.
    let bytes = unsafe { memmap2::Mmap::map(&File::open(&path)?)? };
    let forbidden = FilterView::from_bytes(&bytes)?;
    for password in ["hunter2", "qwerty1234", "nine lanterns, one goose"] {
        println!(
            "{password:<26} {}",
            if forbidden.contains(password) { "refused" } else { "allowed" }
        );
    }
    assert!(forbidden.contains("hunter2"));
    Ok(())
}
