//! Reading from a stream, whose length is unknown and whose header may lie about it.

use std::io::{ErrorKind, Read};

use crc32fast::Hasher as Crc;

use super::source::{CRC_CHUNK, Source};
use crate::Error;
use crate::engine::{AlignedBytes, require_within};

/// The default limit on the arrays of a filter read from a stream.
pub const DEFAULT_READ_LIMIT: u64 = 4 << 30;

pub struct Stream<R> {
    pub reader: R,
    pub limit: u64,
}

impl<R: Read> Source for Stream<R> {
    type Array = AlignedBytes;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        read_up_to(&mut self.reader, buffer)
    }

    fn expect(&self, arrays_len: u64, _trailer_len: u64) -> Result<(), Error> {
        require_within(Some(self.limit), arrays_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<AlignedBytes, Error> {
        read_array(&mut self.reader, len, |chunk| crc.update(chunk))
    }
}

/// Fills `buffer`, unless the input ends first.
pub fn read_up_to(reader: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(filled)
}

/// Reads `len` bytes into an array that grows sixteenfold as they arrive. So a false length costs
/// little, and a true one peaks at a sixteenth over its size.
pub fn read_array(
    reader: &mut impl Read,
    len: u64,
    mut inspect: impl FnMut(&[u8]),
) -> Result<AlignedBytes, Error> {
    const FIRST_STAGE: u64 = 64 << 10;
    let stages = (0..16).take_while(|stage| len >> (4 * stage) > FIRST_STAGE).count();
    let mut array = AlignedBytes::zeroed(0)?;
    for stage in (0..=stages).rev() {
        let filled = array.as_ref().len();
        let mut larger = AlignedBytes::zeroed(len >> (4 * stage))?;
        larger.as_mut()[..filled].copy_from_slice(array.as_ref());
        array = larger;
        for chunk in array.as_mut()[filled..].chunks_mut(CRC_CHUNK) {
            if read_up_to(reader, chunk)? < chunk.len() {
                return Err(Error::Truncated);
            }
            inspect(chunk);
        }
    }
    Ok(array)
}
