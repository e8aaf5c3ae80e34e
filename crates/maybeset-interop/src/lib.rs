//! The Bloom filters of Parquet, Guava and Spark, bit for bit.
//!
//! None of these formats records what type its keys are, and a wrong guess loses keys silently. So
//! every constructor takes a [`KeyType`], and from then on `5u8` and `5i64` are the same key.
//! [`ForeignFilter`] has an example.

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
#[cfg(feature = "parquet")]
mod parquet_file;
#[cfg(feature = "parquet")]
mod parquet_text;
mod positions;
mod sizing;
mod thrift;
mod uneven;
mod view;

pub use filter::ForeignFilter;
pub use format::Format;
pub use keys::{KeyEncoding, KeyType};
#[cfg(feature = "parquet")]
pub use parquet_file::{ParquetColumn, ParquetFile};
pub use view::ForeignView;
