//! Opening a filter whose arrays stay where they are.

#[cfg(feature = "mmap")]
use std::{fs::File, io::Read, path::Path};

#[cfg(target_has_atomic = "ptr")]
use crc32fast::Hasher as Crc;

use super::source::Borrowed;
#[cfg(target_has_atomic = "ptr")]
use super::source::Source;
#[cfg(feature = "mmap")]
use super::stream::{DEFAULT_READ_LIMIT, Stream, whole_file};
use super::{Stored, container, framing};
#[cfg(target_has_atomic = "ptr")]
use crate::cpu::SharedBytes;
use crate::error::Error;

#[inline]
pub fn view<'a, F>(bytes: &'a [u8], verify_arrays: bool) -> Result<F, Error>
where
    F: Stored<Array = &'a [u8]>,
{
    let (frame, rest) = framing::split(bytes)?;
    container::decode_after(frame, Borrowed::new(rest, verify_arrays))
}

#[cfg(target_has_atomic = "ptr")]
pub fn shared_view<F>(bytes: &SharedBytes, verify_arrays: bool) -> Result<F, Error>
where
    F: Stored<Array = SharedBytes>,
{
    let (frame, rest) = framing::split(bytes.as_ref())?;
    let source = Borrowed::new(rest, verify_arrays);
    container::decode_after(frame, AsShared(source, |array| bytes.share(array)))
}

#[cfg(feature = "mmap")]
pub fn open_mapped<F: Stored<Array = SharedBytes>>(path: &Path, verify: bool) -> Result<F, Error> {
    let file = File::open(path)?;
    match SharedBytes::map(&file) {
        Some(map) => shared_view(&map, verify),
        None => whole_file(&file, |stream| container::decode(AsShared(stream, SharedBytes::new))),
    }
}

#[cfg(feature = "mmap")]
pub fn read_as_mapped<F: Stored<Array = SharedBytes>>(reader: impl Read) -> Result<F, Error> {
    container::decode(AsShared(Stream::new(reader, DEFAULT_READ_LIMIT), SharedBytes::new))
}

/// A source, and how to turn each of its arrays into [`SharedBytes`].
#[cfg(target_has_atomic = "ptr")]
struct AsShared<S, C>(S, C);

#[cfg(target_has_atomic = "ptr")]
impl<S: Source, C: Fn(S::Array) -> SharedBytes> Source for AsShared<S, C> {
    type Array = SharedBytes;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read_up_to(buffer)
    }

    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        self.0.expect(arrays_len, trailer_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<SharedBytes, Error> {
        self.0.array(len, crc).map(&self.1)
    }

    fn verifies_arrays(&self) -> bool {
        self.0.verifies_arrays()
    }
}
