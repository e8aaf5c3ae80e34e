use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::{io::Read, io::Write, path::Path};

#[cfg(feature = "std")]
use maybeset_core::engine::format;
use maybeset_core::engine::{AlignedBytes, Target, overlap, require_same, words};
use maybeset_core::{Error, Filter, Key, Lookup, Merge};

use crate::array::Array;
use crate::header::Header;
use crate::{Format, KeyEncoding, parquet, sizing, uneven};

/// A Parquet, Guava or Spark filter. It has the methods of any other, and writes the very bytes
/// that its own system would.
///
/// ```
/// use maybeset::interop::{ForeignFilter, Format, KeyType};
/// use maybeset::prelude::*;
///
/// let mut ids = ForeignFilter::new(Format::Guava, KeyType::Int32, 1_000, 0.01)?;
/// ids.insert(5u8);
/// let bytes = ids.to_bytes(); // for BloomFilter.readFrom(stream, Funnels.integerFunnel())
///
/// let received = ForeignFilter::from_bytes(&bytes, KeyType::Int32)?;
/// assert!(received.contains(5i64));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// The formats have **no checksum**: damage to the array goes unnoticed, and can lose keys.
///
#[doc = maybeset_core::everyday_methods!(answers, fills, merges)]
#[derive(Clone, Debug, PartialEq)]
pub struct ForeignFilter(Array<AlignedBytes>);

maybeset_core::forward!(ForeignFilter: Lookup, Filter);

impl ForeignFilter {
    /// An empty filter for `capacity` keys at `fp_rate`.
    ///
    /// Guava's and Spark's are sized as Guava 33.6 and Spark size them. That misses the rate for
    /// tiny filters, and for `SparkV1` and `GuavaLegacy` from about 20 MiB:
    /// [`expected_fp_rate`](Self::expected_fp_rate) tells. Other versions size differently, so to
    /// merge with a filter, copy its shape. Parquet's is the smallest power of two that meets it.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`], [`Error::Unsupported`] for a key type that the format lacks,
    /// [`Error::MemoryLimit`] past the format's largest size, or [`Error::OutOfMemory`].
    pub fn new(
        format: Format,
        keys: impl Into<KeyEncoding>,
        capacity: u64,
        fp_rate: f64,
    ) -> Result<Self, Error> {
        let target = Target { capacity: capacity.max(1), fp_rate };
        Self::zeroed(sizing::for_rate(format, capacity, fp_rate)?, keys.into(), Some(target))
    }

    /// An empty filter of a given shape. `bits` is rounded up to a multiple of 64, or of 256 for
    /// Parquet, where `hashes` must be 8. Arrow's C++ reader takes only a power of two.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_shape(
        format: Format,
        keys: impl Into<KeyEncoding>,
        bits: u64,
        hashes: u32,
    ) -> Result<Self, Error> {
        Self::zeroed(sizing::for_shape(format, bits, hashes)?, keys.into(), None)
    }

    /// An empty filter that can be merged with this one.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn empty_like(&self) -> Result<Self, Error> {
        Self::zeroed(self.0.header, self.0.keys, self.0.target)
    }

    fn zeroed(header: Header, keys: KeyEncoding, target: Option<Target>) -> Result<Self, Error> {
        let keys = keys.check(header.format)?;
        Ok(Self(Array { header, keys, target, bytes: AlignedBytes::zeroed(header.bytes)? }))
    }

    /// The filter's format.
    pub fn format(&self) -> Format {
        self.0.header.format
    }

    /// The false positive rate to expect once it holds `keys` keys, unless it is tiny.
    pub fn expected_fp_rate(&self, keys: u64) -> f64 {
        match self.format() {
            Format::Parquet => parquet::expected_fp_rate(self.0.header.bytes, keys),
            _ => uneven::expected_fp_rate(self.0.header, keys),
        }
    }

    /// Copies a filter, in whichever format it is, out of `bytes`. They must hold nothing more.
    ///
    /// # Errors
    /// [`Error::NotAFilter`], [`Error::NewerVersion`], [`Error::Truncated`],
    /// [`Error::Inconsistent`], [`Error::Unsupported`] or [`Error::OutOfMemory`].
    pub fn from_bytes(bytes: &[u8], keys: impl Into<KeyEncoding>) -> Result<Self, Error> {
        let (header, array) = Header::split(bytes)?;
        let mut filter = Self::zeroed(header, keys.into(), None)?;
        filter.0.bytes.as_mut().copy_from_slice(array);
        Ok(filter)
    }

    /// The header and the array, as the other system reads them.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.0.header.to_bytes(), self.0.bytes.as_ref()].concat()
    }

    fn require_mergeable(&self, other: &Self) -> Result<(), Error> {
        let (ours, theirs) = (&self.0, &other.0);
        require_same("format", ours.header.format, theirs.header.format)?;
        require_same("bits", ours.header.bytes * 8, theirs.header.bytes * 8)?;
        require_same("hashes", ours.header.hashes, theirs.header.hashes)?;
        require_same("key type", ours.keys, theirs.keys)
    }

    /// The words of the two arrays, side by side.
    fn pairs(&self, other: &Self) -> impl Iterator<Item = (u64, u64)> {
        words(self.0.bytes.as_ref()).zip(words(other.0.bytes.as_ref()))
    }

    fn combine(&mut self, other: &Self, merge: impl Fn(u8, u8) -> u8) -> Result<(), Error> {
        self.require_mergeable(other)?;
        let (ours, theirs) = (&mut self.0, &other.0);
        for (ours, &theirs) in ours.bytes.as_mut().iter_mut().zip(theirs.bytes.as_ref()) {
            *ours = merge(*ours, theirs);
        }
        Ok(())
    }
}

#[cfg(feature = "std")]
impl ForeignFilter {
    /// Reads one filter of up to 4 GiB, and no byte past its end. Use it where a Parquet footer
    /// gives a filter's offset but not its length.
    ///
    /// # Errors
    /// As [`read_from_limited`](Self::read_from_limited).
    pub fn read_from(reader: impl Read, keys: impl Into<KeyEncoding>) -> Result<Self, Error> {
        Self::read_from_limited(reader, keys, format::DEFAULT_READ_LIMIT)
    }

    /// Reads one filter whose array takes at most `max_bytes`. Memory is taken as the bytes arrive.
    ///
    /// # Errors
    /// Those of [`from_bytes`](Self::from_bytes), [`Error::MemoryLimit`] and [`Error::Io`].
    pub fn read_from_limited(
        reader: impl Read,
        keys: impl Into<KeyEncoding>,
        max_bytes: u64,
    ) -> Result<Self, Error> {
        Self::read(format::Stream::new(reader, max_bytes), keys.into())
    }

    /// Writes the filter, and flushes `writer`.
    ///
    /// # Errors
    /// [`Error::Io`].
    pub fn write_to(&self, writer: impl Write) -> Result<(), Error> {
        Ok(self.write(writer)?)
    }

    /// Replaces the file at `path` atomically, as [`Persist::save`](maybeset_core::Persist::save)
    /// does.
    ///
    /// # Errors
    /// [`Error::Io`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(format::file::save_atomically(path.as_ref(), false, |file| self.write(file))?)
    }

    /// Reads a file of any size that holds one filter and nothing more.
    ///
    /// # Errors
    /// Those of [`from_bytes`](Self::from_bytes), and [`Error::Io`].
    pub fn load(path: impl AsRef<Path>, keys: impl Into<KeyEncoding>) -> Result<Self, Error> {
        format::load_whole(path.as_ref(), |file| Self::read(file, keys.into()))
    }

    fn read(mut stream: format::Stream<impl Read>, keys: KeyEncoding) -> Result<Self, Error> {
        let header = Header::read(&mut || stream.byte())?;
        let keys = keys.check(header.format)?;
        let bytes = stream.read_array(header.bytes, |_| {})?;
        Ok(Self(Array { header, keys, target: None, bytes }))
    }

    fn write(&self, mut writer: impl Write) -> std::io::Result<()> {
        writer.write_all(&self.0.header.to_bytes())?;
        writer.write_all(self.0.bytes.as_ref())?;
        writer.flush()
    }
}

impl Merge for ForeignFilter {
    fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.combine(other, |ours, theirs| ours | theirs)
    }

    fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        self.combine(other, |ours, theirs| ours & theirs)
    }

    fn estimated_overlap(&self, other: &Self) -> Result<f64, Error> {
        self.require_mergeable(other)?;
        let union = self.0.measure(self.pairs(other).map(|(ours, theirs)| ours | theirs));
        Ok(overlap(&self.stats(), &other.stats(), &union))
    }

    fn is_subset(&self, other: &Self) -> Result<bool, Error> {
        self.require_mergeable(other)?;
        Ok(self.pairs(other).all(|(ours, theirs)| ours & !theirs == 0))
    }
}

impl<K: Key> Extend<K> for ForeignFilter {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        (self as &mut dyn Filter).extend(keys);
    }
}
