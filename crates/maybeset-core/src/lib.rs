//! The traits, keys, hashing and sizing shared by every maybeset filter.
//!
//! Applications depend on the `maybeset` crate, which re-exports all of this. Depend on this one
//! to implement [`Filter`] for a type of your own.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// The layers, lowest first. Each imports only from those before it.
mod error;

mod cpu;

mod key;

mod filter;

mod table;

mod format;

mod macros;

#[doc(hidden)]
pub mod engine;

pub use cpu::Kernel;
pub use error::Error;
pub use filter::{
    Build, Builder, Config, Filter, FilterExt, KeyHashes, Lookup, Merge, Plan, Remove, Sizing,
    Stats, Variant,
};
pub use format::Persist;
#[cfg(feature = "serde")]
pub use format::as_bytes;
#[cfg(feature = "serde")]
pub use key::SerdeKey;
pub use key::{Digest, EncodedKey, HashKey, Key, KeyHasher, Keys, Prehashed};
#[cfg(target_has_atomic = "64")]
pub use table::Atomic;
pub use table::textbook;
