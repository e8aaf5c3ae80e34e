//! The Bloom filters of Parquet, Guava and Spark, bit for bit.
//!
//! None of these formats records what type its keys are, and a wrong guess loses keys silently. So
//! every constructor takes a [`KeyType`], and from then on `5u8` and `5i64` are the same key.
//!
//! ```
//! use maybeset_core::FilterExt;
//! use maybeset_interop::{ForeignFilter, Format, KeyType};
//!
//! let mut ids = ForeignFilter::new(Format::Guava, KeyType::Int32, 1_000, 0.01)?;
//! ids.insert(5u8);
//! let bytes = ids.to_bytes(); // for BloomFilter.readFrom(stream, Funnels.integerFunnel())
//!
//! let received = ForeignFilter::from_bytes(&bytes, KeyType::Int32)?;
//! assert!(received.contains(5i64));
//! # Ok::<(), maybeset_core::Error>(())
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod array;
mod filter;
mod format;
mod header;
mod keys;
mod parquet;
mod positions;
mod sizing;
mod thrift;
mod uneven;
mod view;

pub use filter::ForeignFilter;
pub use format::Format;
pub use keys::{KeyEncoding, KeyType};
pub use view::ForeignView;
