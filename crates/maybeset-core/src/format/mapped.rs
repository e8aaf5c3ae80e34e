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
    match Mapped::whole(&file) {
        Some(map) => container::decode(Parts(Borrowed::new(map.as_ref(), verify), &map)),
        None => whole_file(&file, |stream| container::decode(Copies(stream))),
    }
}

pub fn read_as_mapped<F: Stored<Array = Mapped>>(reader: impl Read) -> Result<F, Error> {
    container::decode(Copies(Stream::new(reader, super::DEFAULT_READ_LIMIT)))
}

struct Parts<'a>(Borrowed<'a>, &'a Mapped);

impl Source for Parts<'_> {
    type Array = Mapped;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read_up_to(buffer)
    }

    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        self.0.expect(arrays_len, trailer_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<Mapped, Error> {
        let array = self.0.array(len, crc)?;
        let start = array.as_ptr().addr() - self.1.as_ref().as_ptr().addr();
        Ok(self.1.part(start..start + array.len()))
    }

    fn verifies_arrays(&self) -> bool {
        self.0.verifies_arrays()
    }
}

struct Copies<R>(Stream<R>);

impl<R: Read> Source for Copies<R> {
    type Array = Mapped;

    fn read_up_to(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read_up_to(buffer)
    }

    fn expect(&self, arrays_len: u64, trailer_len: u64) -> Result<(), Error> {
        self.0.expect(arrays_len, trailer_len)
    }

    fn array(&mut self, len: u64, crc: &mut Crc) -> Result<Mapped, Error> {
        self.0.array(len, crc).map(Mapped::copied)
    }
}
