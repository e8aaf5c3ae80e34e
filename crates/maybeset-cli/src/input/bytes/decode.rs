//! Undoing text encodings.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::magic::{ByteStream, peek, refuse};

const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
const REFUSED: [(&[u8], &str); 4] = [
    (b"\xff\xfe\0\0", "UTF-32; convert it to UTF-8 first"),
    (b"\0\0\xfe\xff", "UTF-32; convert it to UTF-8 first"),
    (b"MAYBESET?\0", "a filter, where lines of keys were expected"),
    (b"PAR1\x15", "a Parquet file, where lines of keys were expected; export the column first"),
];
/// Names that Python or Windows give to encodings that the web knows by others, with no separators.
const ALIASES: [(&str, &str); 11] = [
    ("utf8sig", "utf-8"),
    ("cp65001", "utf-8"),
    ("utf16", "utf-16"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("macroman", "macintosh"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
];

pub struct Text {
    pub utf8: ByteStream,
    pub was_utf16: bool,
}

/// By its name on the web, or in Python, where `-` and `_` are the same and may be left out.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
    let alias = ALIASES.iter().find(|(alias, _)| *alias == bare);
    by_label(name)
        .or_else(|| by_label(&name.replace('_', "-")))
        .or_else(|| by_label(alias.map_or(&bare, |(_, label)| label)))
}

/// A byte order mark overrides `encoding`. UTF-8 passes through as it is, valid or not.
pub fn to_utf8(reader: ByteStream, encoding: Option<&'static Encoding>) -> io::Result<Text> {
    let (start, reader) =
        peek(reader, REFUSED.iter().map(|(magic, _)| *magic).chain(BYTE_ORDER_MARKS))?;
    refuse(&start, &REFUSED)?;
    Ok(match Encoding::for_bom(&start).map(|(marked, _)| marked).or(encoding) {
        Some(encoding) if encoding != UTF_8 => {
            let transcoder = Transcoder {
                input: BufReader::with_capacity(64 << 10, reader),
                decoder: encoding.new_decoder_with_bom_removal(),
                state: DecoderResult::InputEmpty,
                ended: false,
            };
            Text { utf8: Box::new(transcoder), was_utf16: [UTF_16LE, UTF_16BE].contains(&encoding) }
        }
        _ => Text { utf8: reader, was_utf16: false },
    })
}

/// Whether text from UTF-16 has what 8-bit lines turn into: a character made of two printable
/// bytes, then one that hides a line end. Real text would have to mix Chinese with Gurmukhi or
/// Malayalam.
pub fn hides_8_bit_lines(decoded: &[u8]) -> bool {
    let is_text = |byte: u8| matches!(byte, b' '..=b'~' | b'\r');
    if decoded.is_ascii() {
        return false;
    }
    let mut follows_pair = false;
    for unit in String::from_utf8_lossy(decoded).encode_utf16() {
        let [high, low] = unit.to_be_bytes();
        let hides_line_end = (high == b'\n' && is_text(low)) || [high, low] == *b"\r\n";
        if (follows_pair && hides_line_end) || [high, low] == *b"\n\r" {
            return true;
        }
        follows_pair = high.is_ascii_alphanumeric() && is_text(low);
    }
    false
}

/// Fails on malformed input, where a replacement character would make two keys one.
struct Transcoder {
    input: BufReader<ByteStream>,
    decoder: Decoder,
    state: DecoderResult,
    ended: bool,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // Reported only now, after the text before it has been handed over and counted.
            if let DecoderResult::Malformed(..) = self.state {
                return Err(io::Error::other(format!(
                    "not valid {}; text in another encoding may have been joined to it",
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
