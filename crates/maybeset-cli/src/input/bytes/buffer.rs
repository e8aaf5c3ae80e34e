//! Reading a piece at a time, so that no record waits for a batch to fill.

use std::io::{ErrorKind, Read};

use super::magic::Reader;

const READ_SIZE: usize = 256 << 10;

pub struct Buffer {
    /// `None` once it has ended.
    reader: Option<Reader>,
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    pub fn new(reader: Reader) -> Self {
        Self { reader: Some(reader), bytes: Vec::new(), len: 0 }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn has_ended(&self) -> bool {
        self.reader.is_none()
    }

    pub fn discard(&mut self, count: usize) {
        if count > 0 {
            self.bytes.copy_within(count..self.len, 0);
            self.len -= count;
        }
    }

    /// Appends one read. An error names `line`.
    pub fn read(&mut self, line: u64) -> Result<(), String> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if self.bytes.len() < self.len + READ_SIZE {
            self.bytes.resize(self.len + READ_SIZE, 0);
        }
        let count = loop {
            match reader.read(&mut self.bytes[self.len..self.len + READ_SIZE]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome.map_err(|error| format!("line {line}: {error}"))?,
            }
        };
        self.len += count;
        if count == 0 {
            self.reader = None;
        }
        Ok(())
    }

    /// Whether lines end in CR alone. It is so only if no LF comes, outside any quotes, in the first
    /// mebibyte; otherwise a CR is part of its field.
    pub fn lines_end_in_cr(&mut self, heeds_quotes: bool) -> Result<bool, String> {
        const ENOUGH: usize = 1 << 20;
        let (mut scanned, mut quoted, mut has_cr) = (0, false, false);
        while scanned < ENOUGH && (scanned < self.len || !self.has_ended()) {
            match self.bytes().get(scanned) {
                None => {
                    self.read(1)?;
                    continue;
                }
                // Until a CR has come there is nothing to doubt, and a stray quote must not delay.
                Some(b'\n') if !quoted || !has_cr => return Ok(false),
                Some(b'"') => quoted ^= heeds_quotes,
                Some(b'\r') => has_cr |= !quoted,
                Some(_) => {}
            }
            scanned += 1;
        }
        Ok(has_cr)
    }
}
