//! Opening a filter whose arrays stay in its file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crc32fast::Hasher as Crc;

use super::source::{Borrowed, Source};
use super::stream::whole_file;
use super::{Stored, Stream, container};
use crate::cpu::Mapped;
use crate::error::Error;

pub fn open_mapped<F: Stored<Array = Mapped>>(path: &Path, verify: bool) -> Result<F, Error> {
    let file = File::open(path)?;
    let Some(map) = Mapped::whole(&file) else {
        return whole_file(&file, |stream| container::decode(AsMapped(stream, Mapped::copied)));
    };
    let part = |array: &[u8]| {
        let start = array.as_ptr().addr() - map.as_ref().as_ptr().addr();
        map.part(start..start + array.len())
    };
    container::decode(AsMapped(Borrowed::new(map.as_ref(), verify), part))
}

pub fn read_as_mapped<F: Stored<Array = Mapped>>(reader: impl Read) -> Result<F, Error> {
    container::decode(AsMapped(Stream::new(reader, super::DEFAULT_READ_LIMIT), Mapped::copied))
}

/// A source, and how to turn each of its arrays into a [`Mapped`].
struct AsMapped<S, C>(S, C);

impl<S: Source, C: Fn(S::Array) -> Mapped> Source for AsMapped<S, C> {
    type Array = Mapped;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read_up_to(buffer)
    }

    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        self.0.expect(arrays_len, trailer_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<Mapped, Error> {
        self.0.array(len, crc).map(&self.1)
    }

    fn verifies_arrays(&self) -> bool {
        self.0.verifies_arrays()
    }
}
