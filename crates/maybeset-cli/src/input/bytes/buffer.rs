//! Reading a piece at a time, so that no record waits for a batch to fill.

use std::io::{ErrorKind, Read};

use super::magic::ByteStream;

const READ_SIZE: usize = 256 << 10;

pub struct Buffer {
    /// `None` once it has ended.
    stream: Option<ByteStream>,
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    /// How many bytes from `start` on are known not to be NUL.
    free_of_nul: usize,
    /// Kept, so that a look ahead which ignores it cannot turn it into the end of the input.
    error: Option<String>,
}

impl Buffer {
    pub fn new(stream: ByteStream) -> Self {
        Self {
            stream: Some(stream),
            bytes: Vec::new(),
            start: 0,
            end: 0,
            free_of_nul: 0,
            error: None,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub fn has_ended(&self) -> bool {
        self.stream.is_none()
    }

    pub fn discard(&mut self, count: usize) {
        self.start += count;
        self.free_of_nul = self.free_of_nul.saturating_sub(count);
    }

    /// The first NUL among the first `len` bytes. No byte is searched twice.
    pub fn first_nul(&mut self, len: usize) -> Option<usize> {
        let unsearched = self.bytes().get(self.free_of_nul..len)?;
        let found = memchr::memchr(0, unsearched).map(|at| self.free_of_nul + at);
        self.free_of_nul = found.unwrap_or(len);
        found
    }

    /// Appends one read. An error names `line`.
    pub fn read(&mut self, line: u64) -> Result<(), String> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        self.make_room();
        let Some(stream) = &mut self.stream else { return Ok(()) };
        let count = loop {
            match stream.read(&mut self.bytes[self.end..self.end + READ_SIZE]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(self.error.insert(format!("line {line}: {error}")).clone());
                }
                Ok(count) => break count,
            }
        };
        self.end += count;
        if count == 0 {
            self.stream = None;
        }
        Ok(())
    }

    fn make_room(&mut self) {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        if self.bytes.len() < self.end + READ_SIZE {
            self.bytes.resize(self.end + READ_SIZE, 0);
        }
    }
}
