//! The traits, keys, hashing and sizing shared by every maybeset filter.
//!
//! Applications depend on the `maybeset` crate, which re-exports all of this. Depend on this one
//! to implement [`Filter`] for a type of your own.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(target_has_atomic = "64")]
mod atomic;
mod config;
mod construct;
#[doc(hidden)]
pub mod engine;
mod error;
mod ext;
mod filter;
mod hasher;
mod kernel;
mod key;
mod persist;
mod stats;
pub mod textbook;

#[cfg(target_has_atomic = "64")]
pub use atomic::Atomic;
pub use config::{Config, Plan, Variant};
pub use construct::Build;
pub use error::Error;
pub use ext::FilterExt;
pub use filter::{Filter, Lookup, Merge, Remove};
pub use hasher::{Digest, KeyHasher};
pub use kernel::Kernel;
#[cfg(feature = "serde")]
pub use key::SerdeKey;
pub use key::{EncodedKey, HashKey, Key, Keys};
pub use persist::Persist;
pub use stats::Stats;
