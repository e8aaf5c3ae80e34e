//! Where a container's bytes come from.

use crc32fast::Hasher as Crc;

use super::inconsistent;
use crate::cpu::AlignedBytes;
use crate::error::Error;

/// Bytes that are copied and then summed while they are still in the cache.
pub const CRC_CHUNK: usize = 256 << 10;

pub trait Source {
    type Array;

    /// Fills `buffer`, unless the input ends first.
    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error>;

    /// Refuses the rest of the filter, if it can already tell that it must.
    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error>;

    /// Takes an array that `expect` allowed, and adds it to `crc`.
    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<Self::Array, Error>;

    fn verifies_arrays(&self) -> bool {
        true
    }
}

/// Whether the bytes that are left are just those that the filter needs.
#[inline]
pub fn require_exactly(needed: u64, left: u64) -> Result<(), Error> {
    match left.checked_sub(needed) {
        None => Err(Error::Truncated),
        Some(0) => Ok(()),
        Some(spare) => Err(inconsistent(format_args!("{spare} bytes follow its end"))),
    }
}

/// Bytes in memory, lent to a view.
pub struct Borrowed<'a> {
    rest: &'a [u8],
    verify: bool,
}

impl<'a> Borrowed<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8], verify: bool) -> Self {
        Self { rest: bytes, verify }
    }
}

impl<'a> Source for Borrowed<'a> {
    type Array = &'a [u8];

    #[inline]
    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let (taken, rest) = self.rest.split_at(buffer.len().min(self.rest.len()));
        buffer[..taken.len()].copy_from_slice(taken);
        self.rest = rest;
        Ok(taken.len())
    }

    #[inline]
    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        require_exactly(arrays_len + trailer_len, self.rest.len() as u64)
    }

    #[inline]
    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<&'a [u8], Error> {
        let Some(array) = self.rest.split_off(..len as usize) else { return Err(Error::Truncated) };
        if self.verify {
            crc.update(array);
        }
        Ok(array)
    }

    #[inline]
    fn verifies_arrays(&self) -> bool {
        self.verify
    }
}

/// Bytes in memory, copied into a filter.
pub struct Copied<'a>(Borrowed<'a>);

impl<'a> Copied<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Borrowed::new(bytes, false))
    }
}

impl Source for Copied<'_> {
    type Array = AlignedBytes;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read_up_to(buffer)
    }

    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        self.0.expect(arrays_len, trailer_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<AlignedBytes, Error> {
        let stored = self.0.array(len, crc)?;
        let mut array = AlignedBytes::zeroed(len)?;
        for (copy, chunk) in array.as_mut().chunks_mut(CRC_CHUNK).zip(stored.chunks(CRC_CHUNK)) {
            crc.update(chunk);
            copy.copy_from_slice(chunk);
        }
        Ok(array)
    }
}
