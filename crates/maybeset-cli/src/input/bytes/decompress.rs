//! Undoing gzip and zstd, and naming the other kinds of compression.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use super::magic::{ByteStream, has, peek, refuse};
use crate::input::threads;

const GZIP: &[u8] = b"\x1f\x8b\x08";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
/// A frame for zstd to skip, with which `pzstd` starts.
const SKIPPABLE: &[u8] = b"?\x2a\x4d\x18";
const REFUSED: [(&[u8], &str); 7] = [
    (GZIP, "gzipped twice; decompress it first"),
    (ZSTD, "compressed twice, with zstd; decompress it first"),
    (b"\x04\x22\x4d\x18", "compressed with lz4; decompress it first"),
    (b"\x02\x21\x4c\x18", "compressed with lz4; decompress it first"),
    (b"\xfd7zXZ\0", "compressed with xz; decompress it first"),
    (b"BZh?1AY&SY", "compressed with bzip2; decompress it first"),
    (b"PK\x03\x04", "a zip archive; extract it first"),
];
const BUFFER: usize = 256 << 10;

pub fn is_compressed(start: &[u8]) -> bool {
    [GZIP, ZSTD, SKIPPABLE].iter().any(|magic| has(start, magic))
}

pub fn decompress(reader: ByteStream) -> io::Result<ByteStream> {
    let magics = || REFUSED.iter().map(|(magic, _)| *magic).chain([SKIPPABLE]);
    let (mut start, mut reader) = peek(reader, magics())?;
    if is_compressed(&start) {
        let compressed = BufReader::with_capacity(BUFFER, reader);
        let plain = match has(&start, GZIP) {
            true => ahead("gzip", Members(Some(GzDecoder::new(compressed)))),
            // Its window is limited to 128 MiB, which bounds the memory.
            false => ahead("zstd", zstd::Decoder::with_buffer(compressed)?),
        };
        (start, reader) = peek(plain?, magics())?;
    }
    refuse(&start, &REFUSED).map(|()| reader)
}

/// Decompresses on a thread of its own. Errors name the format, which its own do not always.
fn ahead(format: &'static str, mut decoder: impl Read + Send + 'static) -> io::Result<ByteStream> {
    let pieces = threads::ahead(move || {
        let mut piece = vec![0; BUFFER];
        let len = decoder.read(&mut piece);
        piece.truncate(len.map_err(|error| io::Error::other(format!("{format}: {error}")))?);
        Ok((!piece.is_empty()).then_some(piece))
    })?;
    Ok(Box::new(Pieces(pieces, Cursor::default())))
}

struct Pieces<I>(I, Cursor<Vec<u8>>);

impl<I: Iterator<Item = io::Result<Vec<u8>>>> Read for Pieces<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.fill_buf()?.is_empty() {
            self.1 = Cursor::new(self.0.next().transpose()?.unwrap_or_default());
        }
        self.1.read(buffer)
    }
}

/// Gzip files one after another. Zeros may follow any of them, as from a tape or a disk image.
struct Members(Option<GzDecoder<BufReader<ByteStream>>>);

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let has_more = loop {
                let rest = member.get_mut().fill_buf()?;
                match rest.iter().take_while(|&&byte| byte == 0).count() {
                    0 => break !rest.is_empty(),
                    zeros => member.get_mut().consume(zeros),
                }
            };
            self.0 =
                self.0.take().filter(|_| has_more).map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}
