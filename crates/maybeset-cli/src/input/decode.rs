//! Undoing gzip and text encodings, judged by an input's first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use flate2::read::MultiGzDecoder;

type Reader<'a> = Box<dyn Read + 'a>;

const GZIP: &[u8] = b"\x1f\x8b";
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
/// A `?` stands for any digit.
const REFUSED: [(&[u8], &str); 8] = [
    (GZIP, "gzipped twice; decompress it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; decompress it first"),
    (b"\xfd7zXZ\0", "compressed with xz; decompress it first"),
    (b"BZh?1AY&SY", "compressed with bzip2; decompress it first"),
    (b"PK\x03\x04", "a zip archive; extract it first"),
    (b"\xff\xfe\0\0", "UTF-32; convert it to UTF-8 first"),
    (b"\0\0\xfe\xff", "UTF-32; convert it to UTF-8 first"),
    (b"MAYBESET\x01\0", "a filter, where lines of keys were expected"),
];

/// A byte order mark overrides `encoding`. UTF-8 passes through as it is, valid or not.
pub fn to_utf8<'a>(
    reader: Reader<'a>,
    encoding: Option<&'static Encoding>,
) -> io::Result<Reader<'a>> {
    let (mut start, mut reader) = peek(reader)?;
    if start.starts_with(GZIP) {
        (start, reader) = peek(Box::new(Gunzip(MultiGzDecoder::new(reader))))?;
    }
    if let Some((_, what)) =
        REFUSED.iter().find(|(magic, _)| magic.len() <= start.len() && agree(magic, &start))
    {
        return Err(io::Error::other(format!("it is {what}")));
    }
    Ok(match Encoding::for_bom(&start).map(|(marked, _)| marked).or(encoding) {
        Some(encoding) if encoding != UTF_8 => Box::new(Transcoder {
            input: BufReader::with_capacity(64 << 10, reader),
            decoder: encoding.new_decoder_with_bom_removal(),
            state: DecoderResult::InputEmpty,
            ended: false,
        }),
        _ => reader,
    })
}

/// Whether the two are alike for as long as both last.
fn agree(magic: &[u8], start: &[u8]) -> bool {
    magic
        .iter()
        .zip(start)
        .all(|(&magic, byte)| if magic == b'?' { byte.is_ascii_digit() } else { magic == *byte })
}

/// The first bytes, and a reader that still has them. It takes only as many as could yet become a
/// known signature, so that a slow stream's first line is not held up.
fn peek(mut reader: Reader<'_>) -> io::Result<(Vec<u8>, Reader<'_>)> {
    let mut signatures =
        REFUSED.iter().map(|(magic, _)| *magic).chain(BYTE_ORDER_MARKS).collect::<Vec<_>>();
    let mut start = Vec::new();
    while !signatures.is_empty() && reader.by_ref().take(1).read_to_end(&mut start)? == 1 {
        signatures.retain(|magic| magic.len() > start.len() && agree(magic, &start));
    }
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

/// Says that its errors are about gzip, which flate2's do not always.
struct Gunzip<R>(R);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| io::Error::new(error.kind(), format!("gzip: {error}")))
    }
}

/// Fails on malformed input, where a replacement character would make two keys one.
struct Transcoder<'a> {
    input: BufReader<Reader<'a>>,
    decoder: Decoder,
    state: DecoderResult,
    ended: bool,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // Reported only now, after the text before it has been handed over and counted.
            if let DecoderResult::Malformed(..) = self.state {
                return Err(io::Error::other(format!(
                    "not valid {}",
                    self.decoder.encoding().name()
                )));
            } else if self.ended {
                return Ok(0);
            }
            let input = self.input.fill_buf()?;
            self.ended = input.is_empty();
            let (state, read, written) =
                self.decoder.decode_to_utf8_without_replacement(input, buffer, self.ended);
            self.input.consume(read);
            self.state = state;
            if written > 0 {
                return Ok(written);
            }
        }
    }
}
