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
    pub notices: Notices,
}

impl Rows {
    /// Starts over with a copy of `records`, in the memory that it has.
    pub fn refill(&mut self, records: Records<'_>) {
        records.block.clone_into(&mut self.block);
        records.spans.clone_into(&mut self.spans);
        self.cells.truncate(0);
        (self.first_line, self.notices) = (records.first_line, Notices::default());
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

/// What a reader met among some records that their owner should hear of.
#[derive(Default)]
pub struct Notices {
    /// The first line that a CR alone has ended, if others end in LF.
    pub stray_cr: Option<u64>,
    /// The header of the records that follow, as it came.
    pub header: Option<Vec<u8>>,
    /// A guess about a CSV file that may be wrong.
    pub doubt: Option<String>,
    /// Whether a number in a JSON path chose from an inner array, counting from 1.
    pub indexed_from_one: bool,
    pub skipped: u64,
    /// The line and the fault of the first record that was skipped.
    pub first_skipped: Option<String>,
}

impl Notices {
    pub fn skip(&mut self, fault: String) {
        self.skipped += 1;
        self.first_skipped.get_or_insert(fault);
    }
}

/// What the bytes of a cell do not show.
#[derive(PartialEq)]
pub enum Note {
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
    notes: Vec<(usize, Note)>,
}

impl Cells {
    #[inline]
    pub fn push(&mut self, rest: &[u8]) {
        self.bytes.extend_from_slice(rest);
        self.ends.push(self.bytes.len());
    }

    /// Of the cell that is pushed next.
    #[cold]
    pub fn note(&mut self, note: Note) {
        self.notes.push((self.ends.len(), note));
    }

    pub fn note_padding(&mut self, padded: &[u8], trimmed: &[u8]) {
        if padded.len() > trimmed.len() {
            self.note(Note::Padded(padded.to_vec()));
        }
    }

    pub fn push_missing(&mut self) {
        self.note(Note::Missing);
        self.push(b"");
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
        self.notes.truncate(self.notes.partition_point(|&(cell, _)| cell < len));
    }

    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    fn note_of(&self, index: usize) -> Option<&Note> {
        let at = self.notes.binary_search_by_key(&index, |&(cell, _)| cell).ok()?;
        Some(&self.notes[at].1)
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

    pub fn note(self, index: usize, part: usize) -> Option<&'a Note> {
        let Chosen { cells, width, first } = self.chosen?;
        cells.note_of(first + index * width + part)
    }

    #[inline]
    pub fn is_null(self, index: usize, part: usize) -> bool {
        self.part(index, part).is_empty() && self.note(index, part) != Some(&Note::EmptyText)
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
