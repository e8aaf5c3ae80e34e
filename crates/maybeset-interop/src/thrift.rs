//! Enough of Thrift's compact protocol to read a small struct and skip fields that are unknown.
//!
//! The `thrift` crate allocates from lengths in its input and needs `std`, so it is not used.

use maybeset_core::Error;
use maybeset_core::engine::format::inconsistent;

/// Gives the input's next byte, or [`Error::Truncated`].
pub type NextByte<'a> = &'a mut dyn FnMut() -> Result<u8, Error>;

pub const I32: u8 = 5;
pub const STRUCT: u8 = 12;

const MOST_DEPTH: u32 = 16;
/// A real header has under 20 bytes. The limit ends a hostile one quickly, even on a stream.
const MOST_BYTES: u32 = 64 << 10;

pub struct Reader<'a> {
    next: NextByte<'a>,
    taken: u32,
}

impl<'a> Reader<'a> {
    pub fn new(next: NextByte<'a>) -> Self {
        Self { next, taken: 0 }
    }

    fn byte(&mut self) -> Result<u8, Error> {
        self.taken += 1;
        if self.taken > MOST_BYTES {
            return Err(inconsistent("the Thrift header is over 64 KiB"));
        }
        (self.next)()
    }

    fn varint(&mut self) -> Result<u64, Error> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(inconsistent("a Thrift number is too long"))
    }

    pub fn signed(&mut self) -> Result<i64, Error> {
        self.varint().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// Calls `field` with the id and type of each field that follows field `id`, to the struct's
    /// end. It must consume the value.
    pub fn fields_after(
        &mut self,
        mut id: i64,
        mut field: impl FnMut(&mut Self, i64, u8) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let start = self.byte()?;
            id = match start >> 4 {
                _ if start == 0 => return Ok(()),
                0 => self.signed()?,
                step => id.wrapping_add(step.into()),
            };
            field(self, id, start & 15)?;
        }
    }

    pub fn skip(&mut self, kind: u8, depth: u32) -> Result<(), Error> {
        if depth > MOST_DEPTH {
            return Err(inconsistent("the Thrift header is nested too deeply"));
        }
        match kind {
            1 | 2 => Ok(()),
            3 => self.skip_bytes(1),
            4..=6 => self.varint().map(drop),
            7 => self.skip_bytes(8),
            8 => self.varint().and_then(|len| self.skip_bytes(len)),
            9 | 10 => {
                let start = self.byte()?;
                let count = if start >> 4 == 15 { self.varint()? } else { (start >> 4).into() };
                (0..count).try_for_each(|_| self.skip_element(start & 15, depth))
            }
            11 => {
                let count = self.varint()?;
                let kinds = if count > 0 { self.byte()? } else { 0 };
                (0..count).try_for_each(|_| {
                    self.skip_element(kinds >> 4, depth)?;
                    self.skip_element(kinds & 15, depth)
                })
            }
            STRUCT => self.fields_after(0, |reader, _, kind| reader.skip(kind, depth + 1)),
            13 => self.skip_bytes(16),
            _ => Err(inconsistent(format_args!("there is no Thrift type {kind}"))),
        }
    }

    /// Here a bool takes a byte, so every element does, and no count can outrun the input.
    fn skip_element(&mut self, kind: u8, depth: u32) -> Result<(), Error> {
        if matches!(kind, 1 | 2) { self.skip_bytes(1) } else { self.skip(kind, depth + 1) }
    }

    fn skip_bytes(&mut self, count: u64) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.byte().map(drop))
    }
}
