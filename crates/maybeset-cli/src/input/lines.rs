//! Cutting a stream into lines, a read at a time, so that none waits for a batch to fill.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::controls::Controls;

const READ_SIZE: usize = 256 << 10;
const LONGEST_LINE: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Where a line is in the buffer.
struct Span {
    start: u32,
    end: u32,
    number: u64,
}

impl Span {
    fn text<'a>(&self, block: &'a [u8]) -> &'a [u8] {
        &block[self.start as usize..self.end as usize]
    }
}

pub struct Lines<'a> {
    block: &'a [u8],
    spans: &'a [Span],
}

impl<'a> Lines<'a> {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [u8]> + use<'a> {
        let block = self.block;
        self.spans.iter().map(move |span| span.text(block))
    }

    /// The lines whose answer is `wanted`.
    pub fn select(
        &self,
        answers: &[bool],
        wanted: bool,
    ) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        // Gathered first, since a branch on each answer would often be mispredicted.
        let (mut chosen, mut count) = (vec![0; answers.len()], 0);
        for (&answer, index) in answers.iter().zip(0u32..) {
            chosen[count] = index;
            count += usize::from(answer == wanted);
        }
        let Self { block, spans } = *self;
        chosen.into_iter().take(count).map(move |index| spans[index as usize].text(block))
    }

    /// The number in the input of the line at `index`, if there is one.
    pub fn number(&self, index: usize) -> Option<u64> {
        self.spans.get(index).map(|span| span.number)
    }

    pub fn first_invalid_utf8(&self) -> Option<u64> {
        str::from_utf8(self.block).err()?;
        self.number(self.iter().position(|line| str::from_utf8(line).is_err())?)
    }
}

pub struct Splitter<R> {
    /// `None` once it has ended.
    reader: Option<R>,
    raw: bool,
    allows_nul: bool,
    buffer: Vec<u8>,
    spans: Vec<Span>,
    /// The start of a line whose end has not arrived.
    unfinished: Range<usize>,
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
            spans: Vec::new(),
            unfinished: 0..0,
            after_cr: false,
            next_number: 1,
        }
    }

    /// The lines that the next read completes, which may be none. `None` is the end of the input.
    pub fn next_lines(&mut self) -> Result<Option<Lines<'_>>, String> {
        let Some((old_len, len)) = self.read()? else { return Ok(None) };
        let block = &self.buffer[..len];
        let (raw, mut start) = (self.raw, 0);
        self.spans.clear();
        let too_long = |number| format!("line {number} is over the limit of 64 MiB");

        // The end of the input ends its last line.
        let at_end = (old_len == len && len > 0).then_some(len);
        for end in Controls::new(block, old_len).chain(at_end) {
            let byte = block.get(end).copied().unwrap_or(b'\n');
            if byte == 0 && !self.allows_nul {
                return Err(nul_error(self.next_number));
            } else if byte != b'\n' && (raw || byte != b'\r') {
                continue;
            } else if end - start > LONGEST_LINE {
                return Err(too_long(self.next_number));
            }
            let completes_crlf = self.after_cr && end == start && byte == b'\n';
            let text = if raw { start..end } else { clean(block, start..end) };
            if raw || !text.is_empty() {
                let (start, end) = (text.start as u32, text.end as u32);
                self.spans.push(Span { start, end, number: self.next_number });
            }
            self.next_number += u64::from(!completes_crlf);
            (start, self.after_cr) = (len.min(end + 1), byte == b'\r');
        }
        if len - start > LONGEST_LINE {
            return Err(too_long(self.next_number));
        }
        self.unfinished = start..len;
        Ok(Some(Lines { block: &block[..start], spans: &self.spans }))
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

fn nul_error(line: u64) -> String {
    format!(
        "line {line} has a NUL byte. For UTF-16 without a byte order mark, pass --encoding \
         utf-16le or utf-16be; to keep NULs, pass --encoding utf-8 or --raw"
    )
}

/// Drops trailing white space, and a byte order mark, which `cat` can leave on any line.
#[inline(always)]
fn clean(block: &[u8], line: Range<usize>) -> Range<usize> {
    let text = &block[line.clone()];
    let start =
        line.start + if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    match text.last() {
        Some(last) if !last.is_ascii_graphic() => {
            start..start + trim_end(&block[start..line.end]).len()
        }
        _ => start..line.end,
    }
}

/// As `str::trim_end`, for bytes that need not be UTF-8.
fn trim_end(mut line: &[u8]) -> &[u8] {
    let is_space = |tail: &[u8]| str::from_utf8(tail).is_ok_and(|tail| tail.trim_end().is_empty());
    // White space is one to three bytes long.
    while let Some(start) =
        (line.len().saturating_sub(3)..line.len()).rfind(|&start| is_space(&line[start..]))
    {
        line = &line[..start];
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
                    let number = |index| lines.number(index).unwrap();
                    seen.extend(
                        lines.iter().enumerate().map(|(index, line)| {
                            format!("{}:{}", number(index), line.escape_ascii())
                        }),
                    );
                }
                assert_eq!(seen, ["1:a", "3:b", "4:c", "7:\\xc3\\xa9", "8:last"]);
            }
        }
    }
}
