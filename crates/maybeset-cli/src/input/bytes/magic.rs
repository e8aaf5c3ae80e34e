//! Telling what an input is from its first bytes.

use std::io::{self, Cursor, Read};

pub type ByteStream = Box<dyn Read + Send>;

/// Whether `start` begins with `magic`, in which a `?` stands for any byte.
pub fn has(start: &[u8], magic: &[u8]) -> bool {
    magic.len() <= start.len() && agree(magic, start)
}

/// Whether the two are alike for as long as both last.
fn agree(magic: &[u8], start: &[u8]) -> bool {
    magic.iter().zip(start).all(|(&magic, &byte)| magic == b'?' || magic == byte)
}

/// The first bytes, and a reader that still has them. It waits for more only while they could yet
/// become one of `magics`, so that a slow stream's first line is not held up.
pub fn peek<'a>(
    mut reader: ByteStream,
    magics: impl IntoIterator<Item = &'a [u8]>,
) -> io::Result<(Vec<u8>, ByteStream)> {
    let mut magics = Vec::from_iter(magics);
    let mut start = Vec::new();
    // Lines that arrive together stay in one read, and so in one batch.
    let mut piece = vec![0; 64 << 10];
    while !magics.is_empty() {
        match reader.read(&mut piece) {
            Ok(0) => break,
            Ok(len) => start.extend_from_slice(&piece[..len]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        magics.retain(|magic| magic.len() > start.len() && agree(magic, &start));
    }
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

/// Fails if `start` has one of the magics, with what is said of it.
pub fn refuse(start: &[u8], refused: &[(&[u8], &str)]) -> io::Result<()> {
    let found = refused.iter().find(|(magic, _)| has(start, magic));
    found.map_or(Ok(()), |(_, what)| Err(io::Error::other(format!("it is {what}"))))
}
