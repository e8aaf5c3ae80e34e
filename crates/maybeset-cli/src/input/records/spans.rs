//! The records that one read completes.

pub const LONGEST_RECORD: usize = 64 << 20;
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Where a record is in the block.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: u32,
    /// Before any white space at its end.
    pub trimmed_end: u32,
    pub end: u32,
    /// Its line, counted from the block's first.
    pub line: u32,
}

#[derive(Clone, Copy)]
pub struct Records<'a> {
    pub block: &'a [u8],
    pub spans: &'a [Span],
    pub first_line: u64,
}

impl<'a> Records<'a> {
    pub fn trimmed(self) -> impl ExactSizeIterator<Item = &'a [u8]> {
        self.spans
            .iter()
            .map(move |span| &self.block[span.start as usize..span.trimmed_end as usize])
    }

    #[inline]
    pub fn trimmed_at(self, index: usize) -> &'a [u8] {
        &self.block[self.spans[index].start as usize..self.spans[index].trimmed_end as usize]
    }

    /// The record as it came, without its line end.
    #[inline]
    pub fn whole(self, index: usize) -> &'a [u8] {
        &self.block[self.spans[index].start as usize..self.spans[index].end as usize]
    }

    pub fn line(self, index: usize) -> u64 {
        self.first_line + u64::from(self.spans[index].line)
    }
}

/// The error for a record that could be skipped.
pub fn malformed(fault: impl std::fmt::Display) -> String {
    format!("{fault}; --skip-malformed skips such records")
}

pub fn too_long(line: u64) -> String {
    format!("line {line} is over the limit of 64 MiB")
}

pub fn nul_error(line: u64) -> String {
    format!(
        "line {line} has a NUL byte. If NULs separate the records, pass -z; for UTF-16 without a \
         byte order mark, --encoding utf-16le or utf-16be; to keep NULs, --encoding utf-8"
    )
}

pub fn is_comment(line: &[u8], prefix: Option<&str>) -> bool {
    prefix.is_some_and(|prefix| line.trim_ascii_start().starts_with(prefix.as_bytes()))
}

/// As `str::trim_end`, for bytes that need not be UTF-8.
#[inline]
pub fn trim_end(mut line: &[u8]) -> &[u8] {
    if line.last().is_some_and(u8::is_ascii_graphic) {
        return line;
    }
    let is_space = |tail: &[u8]| str::from_utf8(tail).is_ok_and(|tail| tail.trim_end().is_empty());
    // White space is one to three bytes long.
    while let Some(start) =
        (line.len().saturating_sub(3)..line.len()).rfind(|&start| is_space(&line[start..]))
    {
        line = &line[..start];
    }
    line
}
