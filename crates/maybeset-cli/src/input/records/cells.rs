//! The fields that were chosen from records.

use std::ops::Range;

use super::spans::{Records, Span};

/// Records that own their bytes, with the fields that were chosen from each.
#[derive(Default)]
pub struct Rows {
    pub block: Vec<u8>,
    pub spans: Vec<Span>,
    pub first_line: u64,
    pub cells: Cells,
    /// The cells that each record has.
    pub width: usize,
    pub findings: Findings,
    /// What is wrong with the record after these, which ends the input.
    pub error: Option<String>,
}

impl Rows {
    /// Starts over with a copy of `records`, in the memory that it has.
    pub fn refill(&mut self, records: Records<'_>, findings: Findings) {
        records.block.clone_into(&mut self.block);
        records.spans.clone_into(&mut self.spans);
        self.cells.truncate(0);
        self.first_line = records.first_line;
        self.findings = findings;
    }

    pub fn texts(&self) -> KeyTexts<'_> {
        let records =
            Records { block: &self.block, spans: &self.spans, first_line: self.first_line };
        KeyTexts {
            records,
            chosen: Some(Chosen { cells: &self.cells, width: self.width, first: 0 }),
        }
    }
}

/// What was met in a block, besides its records.
#[derive(Default)]
pub struct Findings {
    /// The first line that a CR alone has ended, if others end in LF.
    pub stray_cr: Option<u64>,
    /// The header of the records that follow, as it came.
    pub header: Option<Vec<u8>>,
    /// Guesses about a CSV file that may be wrong.
    pub doubts: Vec<String>,
    /// Whether a number in a JSON path chose from an inner array, counting from 1.
    pub indexed_from_one: bool,
    pub skipped: Skipped,
}

/// Malformed records that were left out.
#[derive(Default)]
pub struct Skipped {
    pub count: u64,
    /// The earliest line, and its error.
    first: Option<(u64, String)>,
}

impl Skipped {
    pub fn add(&mut self, line: u64, error: String) {
        self.count += 1;
        if self.first.as_ref().is_none_or(|(first, _)| line < *first) {
            self.first = Some((line, error));
        }
    }

    pub fn first_error(&self) -> Option<&str> {
        self.first.as_ref().map(|(_, error)| error.as_str())
    }
}

/// What the bytes of a cell do not show.
#[derive(PartialEq)]
pub enum CellDetail {
    /// The record has no such field.
    Missing,
    /// JSON's `""`. Any other empty cell is a null.
    EmptyText,
    /// The cell with the spaces that it lost.
    Padded(Vec<u8>),
}

/// The same number of fields for each record. A missing one is empty.
#[derive(Default)]
pub struct Cells {
    /// The cell being written is at the end.
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
    /// In the order of their cells. Few cells have one.
    details: Vec<(usize, CellDetail)>,
}

impl Cells {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.end_cell();
    }

    /// Ends the cell that has been written to `bytes`.
    #[inline]
    pub fn end_cell(&mut self) {
        self.ends.push(self.bytes.len());
    }

    #[cold]
    pub fn describe_next(&mut self, detail: CellDetail) {
        self.details.push((self.ends.len(), detail));
    }

    pub fn keep_padding(&mut self, padded: &[u8], trimmed: &[u8]) {
        if padded.len() > trimmed.len() {
            self.describe_next(CellDetail::Padded(padded.to_vec()));
        }
    }

    pub fn push_missing(&mut self) {
        self.describe_next(CellDetail::Missing);
        self.end_cell();
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
        self.details.truncate(self.details.partition_point(|&(cell, _)| cell < len));
    }

    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    fn detail_of(&self, index: usize) -> Option<&CellDetail> {
        let at = self.details.binary_search_by_key(&index, |&(cell, _)| cell).ok()?;
        Some(&self.details[at].1)
    }
}

/// The text of each record's key: the record itself, or the cells that were chosen from it.
#[derive(Clone, Copy)]
pub struct KeyTexts<'a> {
    pub records: Records<'a>,
    pub chosen: Option<Chosen<'a>>,
}

#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub cells: &'a Cells,
    width: usize,
    /// The first record's first cell.
    first: usize,
}

impl<'a> KeyTexts<'a> {
    pub fn len(self) -> usize {
        self.records.spans.len()
    }

    /// The parts of each key.
    #[inline]
    pub fn width(self) -> usize {
        self.chosen.map_or(1, |chosen| chosen.width)
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        let skip = |chosen: Chosen<'a>| Chosen {
            first: chosen.first + range.start * chosen.width,
            ..chosen
        };
        let chosen = self.chosen.map(skip);
        Self { records: Records { spans: &self.records.spans[range], ..self.records }, chosen }
    }

    #[inline]
    pub fn part(self, index: usize, part: usize) -> &'a [u8] {
        match self.chosen {
            Some(Chosen { cells, width, first }) => cells.get(first + index * width + part),
            None => self.records.trimmed_at(index),
        }
    }

    pub fn detail(self, index: usize, part: usize) -> Option<&'a CellDetail> {
        let Chosen { cells, width, first } = self.chosen?;
        cells.detail_of(first + index * width + part)
    }

    #[inline]
    pub fn is_null(self, index: usize, part: usize) -> bool {
        self.part(index, part).is_empty()
            && self.detail(index, part) != Some(&CellDetail::EmptyText)
    }

    /// One field must not be empty. Of several, one must not be null.
    #[inline]
    pub fn has_key(self, index: usize) -> bool {
        match self.chosen {
            None => true,
            Some(Chosen { width: 1, .. }) => !self.part(index, 0).is_empty(),
            Some(Chosen { width, .. }) => !(0..width).all(|part| self.is_null(index, part)),
        }
    }
}
