//! Reading from a stream, whose length is unknown and whose header may lie about it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use crc32fast::Hasher as Crc;

use super::source::{CRC_CHUNK, Source};
use crate::cpu::AlignedBytes;
use crate::error::{Error, require_within};

/// The default limit on the arrays of a filter read from a stream.
pub const DEFAULT_READ_LIMIT: u64 = 4 << 30;

pub struct Stream<R> {
    reader: R,
    limit: u64,
    /// An array up to this long is allocated at once, before its bytes have arrived.
    trusted_len: u64,
}

impl<R: Read> Stream<R> {
    pub fn new(reader: R, limit: u64) -> Self {
        Self { reader, limit, trusted_len: 64 << 10 }
    }

    pub fn byte(&mut self) -> Result<u8, Error> {
        let mut byte = [0];
        if self.read_up_to(&mut byte)? == 1 { Ok(byte[0]) } else { Err(Error::Truncated) }
    }

    /// Reads `len` bytes into an array that grows sixteenfold as they arrive. So a false length
    /// costs little, and a true one peaks at a sixteenth over its size.
    pub fn read_array(
        &mut self,
        len: u64,
        mut inspect: impl FnMut(&[u8]),
    ) -> Result<AlignedBytes, Error> {
        require_within(Some(self.limit), len)?;
        let stages = (0..16).take_while(|stage| len >> (4 * stage) > self.trusted_len).count();
        let mut array = AlignedBytes::zeroed(0)?;
        for stage in (0..=stages).rev() {
            let filled = array.as_ref().len();
            let mut larger = AlignedBytes::zeroed(len >> (4 * stage))?;
            larger.as_mut()[..filled].copy_from_slice(array.as_ref());
            array = larger;
            for chunk in array.as_mut()[filled..].chunks_mut(CRC_CHUNK) {
                if self.read_up_to(chunk)? < chunk.len() {
                    return Err(Error::Truncated);
                }
                inspect(chunk);
            }
        }
        Ok(array)
    }
}

impl<R: Read> Source for Stream<R> {
    type Array = AlignedBytes;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.reader.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(filled)
    }

    fn expect(&self, arrays_len: u64, _trailer_len: u64) -> Result<(), Error> {
        require_within(Some(self.limit), arrays_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<AlignedBytes, Error> {
        self.read_array(len, |chunk| crc.update(chunk))
    }
}

/// Reads a file that must hold one filter and nothing more.
pub fn load_whole<F>(
    path: &Path,
    read: impl FnOnce(Stream<&File>) -> Result<F, Error>,
) -> Result<F, Error> {
    whole_file(&File::open(path)?, read)
}

pub(super) fn whole_file<F>(
    file: &File,
    read: impl FnOnce(Stream<&File>) -> Result<F, Error>,
) -> Result<F, Error> {
    let mut stream = Stream::new(file, u64::MAX);
    stream.trusted_len = stream.trusted_len.max(file.metadata()?.len());
    let filter = read(stream)?;
    match Stream::new(file, 0).read_up_to(&mut [0])? {
        0 => Ok(filter),
        _ => Err(super::inconsistent("more bytes follow its end")),
    }
}
