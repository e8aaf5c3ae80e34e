//! Cutting a stream into lines, a read at a time, so that none waits for a batch to fill.

use std::io::{ErrorKind, Read};
use std::ops::Deref;

const READ_SIZE: usize = 256 << 10;
const LONGEST_LINE: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
}

pub struct Lines<'a> {
    lines: Vec<Line<'a>>,
    /// The bytes that they were all cut from.
    block: &'a [u8],
}

impl<'a> Deref for Lines<'a> {
    type Target = [Line<'a>];

    fn deref(&self) -> &Self::Target {
        &self.lines
    }
}

impl Lines<'_> {
    pub fn first_invalid_utf8(&self) -> Option<u64> {
        str::from_utf8(self.block).err()?;
        self.iter().find(|line| str::from_utf8(line.text).is_err()).map(|line| line.number)
    }
}

pub struct Splitter<R> {
    /// `None` once it has ended.
    reader: Option<R>,
    raw: bool,
    allows_nul: bool,
    buffer: Vec<u8>,
    /// The start of a line whose end has not arrived.
    unfinished: std::ops::Range<usize>,
    /// The last read ended in CR, so an LF that starts the next one ends no line.
    after_cr: bool,
    next_number: u64,
}

impl<R: Read> Splitter<R> {
    /// Lines are exactly the bytes between LFs.
    pub fn raw(reader: R) -> Self {
        Self { raw: true, ..Self::text(reader, true) }
    }

    /// Lines end in LF, CRLF or CR. They lose trailing white space, and blank ones are skipped.
    pub fn text(reader: R, allows_nul: bool) -> Self {
        let (reader, buffer) = (Some(reader), Vec::new());
        Self {
            reader,
            raw: false,
            allows_nul,
            buffer,
            unfinished: 0..0,
            after_cr: false,
            next_number: 1,
        }
    }

    /// The lines that the next read completes, which may be none. `None` is the end of the input.
    pub fn next_lines(&mut self) -> Result<Option<Lines<'_>>, String> {
        let Some((old_len, len)) = self.read()? else { return Ok(None) };
        let (block, fresh) = (&self.buffer[..len], &self.buffer[old_len..len]);
        let mut lines = Vec::with_capacity(fresh.len() / 32);
        let mut start = 0;
        let mut push = |text, number| {
            let text = if self.raw { text } else { clean(text) };
            if self.raw || !text.is_empty() {
                lines.push(Line { text, number });
            }
        };

        // Only the first line can be longer than one read.
        let other_end = if self.raw { b'\n' } else { b'\r' };
        let first_end = memchr::memchr2(b'\n', other_end, fresh).unwrap_or(fresh.len());
        if old_len + first_end > LONGEST_LINE {
            return Err(format!("line {} is over the limit of 64 MiB", self.next_number));
        }
        let nul = if self.allows_nul { None } else { memchr::memchr(0, fresh) };
        for end in memchr::memchr2_iter(b'\n', other_end, &fresh[..nul.unwrap_or(fresh.len())]) {
            let end = old_len + end;
            let completes_crlf = self.after_cr && end == start && block[end] == b'\n';
            if !completes_crlf {
                push(&block[start..end], self.next_number);
                self.next_number += 1;
            }
            (start, self.after_cr) = (end + 1, block[end] == b'\r');
        }
        if nul.is_some() {
            return Err(format!(
                "line {} has a NUL byte. For UTF-16 without a byte order mark, pass --encoding \
                 utf-16le or utf-16be; to keep NULs, pass --encoding utf-8 or --raw",
                self.next_number
            ));
        }
        if fresh.is_empty() && len > 0 {
            push(block, self.next_number);
            start = len;
        }
        self.unfinished = start..len;
        Ok(Some(Lines { lines, block: &block[..start] }))
    }

    /// Appends one read to the unfinished line, and returns the lengths before and after.
    fn read(&mut self) -> Result<Option<(usize, usize)>, String> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let old_len = self.unfinished.len();
        if self.unfinished.start > 0 {
            self.buffer.copy_within(self.unfinished.clone(), 0);
        }
        if self.buffer.len() < old_len + READ_SIZE {
            self.buffer.resize(old_len + READ_SIZE, 0);
        }
        let count = loop {
            match reader.read(&mut self.buffer[old_len..old_len + READ_SIZE]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => {
                    break outcome
                        .map_err(|error| format!("line {}: {error}", self.next_number))?;
                }
            }
        };
        if count == 0 {
            self.reader = None;
        }
        Ok(Some((old_len, old_len + count)))
    }
}

/// Drops trailing white space, and a byte order mark, which `cat` can leave on any line.
#[inline]
fn clean(line: &[u8]) -> &[u8] {
    let mut line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    while let Some(last) = line.last().filter(|last| !last.is_ascii_graphic()) {
        let width = if last.is_ascii() { 1 } else { 2 };
        // White space is one to three bytes long.
        let is_space = |width: &usize| {
            let tail = line.len().checked_sub(*width).map(|start| str::from_utf8(&line[start..]));
            tail.is_some_and(|tail| tail.is_ok_and(|tail| tail.trim_end().is_empty()))
        };
        let Some(width) = (width..=3).find(is_space) else { break };
        line = &line[..line.len() - width];
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_reads_end_makes_no_difference() {
        let text = "\u{feff}a \r\n\r\nb\u{a0}\t\rc\n\n\ré\u{3000}\r\nlast".as_bytes();
        for cut in 0..text.len() {
            for second_cut in cut..text.len() {
                let reader = text[..cut].chain(&text[cut..second_cut]).chain(&text[second_cut..]);
                let (mut splitter, mut seen) = (Splitter::text(reader, false), Vec::new());
                while let Some(lines) = splitter.next_lines().unwrap() {
                    assert_eq!(lines.first_invalid_utf8(), None);
                    seen.extend(
                        lines
                            .iter()
                            .map(|line| format!("{}:{}", line.number, line.text.escape_ascii())),
                    );
                }
                assert_eq!(seen, ["1:a", "3:b", "4:c", "7:\\xc3\\xa9", "8:last"]);
            }
        }
    }
}
