//! Reading a piece at a time, so that no record waits for a batch to fill.

use std::io::{ErrorKind, Read};

use super::magic::Reader;

const READ_SIZE: usize = 256 << 10;

pub struct Buffer {
    /// `None` once it has ended.
    reader: Option<Reader>,
    bytes: Vec<u8>,
    len: usize,
    /// Kept, so that a look ahead which ignores it cannot turn it into the end of the input.
    error: Option<String>,
}

impl Buffer {
    pub fn new(reader: Reader) -> Self {
        Self { reader: Some(reader), bytes: Vec::new(), len: 0, error: None }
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
        self.error.clone().map_or(Ok(()), Err)?;
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if self.bytes.len() < self.len + READ_SIZE {
            self.bytes.resize(self.len + READ_SIZE, 0);
        }
        let count = loop {
            match reader.read(&mut self.bytes[self.len..self.len + READ_SIZE]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(self.error.insert(format!("line {line}: {error}")).clone());
                }
                Ok(count) => break count,
            }
        };
        self.len += count;
        if count == 0 {
            self.reader = None;
        }
        Ok(())
    }
}
