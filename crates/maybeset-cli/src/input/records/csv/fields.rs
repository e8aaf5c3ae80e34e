//! Choosing the fields of a CSV row.

use maybeset_frontend::frame;

use super::search::find;
use super::syntax::{CsvError, Dialect, SplitRecord};
use crate::input::records::cells::Cells;
use crate::input::records::reader::{Choice, FieldChooser};

pub struct CsvFields {
    pub dialect: Dialect,
    /// The header's number of cells, or 0 if there is none.
    pub header_width: usize,
    /// The chosen columns. With none, the whole row is one field.
    pub places: Vec<usize>,
    /// Whether a cell that loses its outer spaces is also kept with them.
    pub keeps_padding: bool,
}

impl FieldChooser for CsvFields {
    type Scratch = SplitRecord;

    fn width(&self) -> usize {
        self.places.len().max(1)
    }

    #[inline]
    fn choose(
        &self,
        row: &[u8],
        record: &mut SplitRecord,
        cells: &mut Cells,
    ) -> Result<Choice, String> {
        record.split(row, self.dialect).map_err(|error| error.to_string())?;
        let is_filled = |&place: &usize| !record.trimmed(place).is_empty();
        let Some(last_filled) = (0..record.width()).rfind(is_filled) else {
            return Ok(Choice::BlankRecord);
        };
        if self.header_width > 0 && last_filled >= self.header_width {
            return Err(CsvError::WiderThanHeader.to_string());
        }
        match (&self.places[..], last_filled) {
            ([], 0) => self.push_cell(record, 0, cells),
            ([], _) => push_whole_row(record, last_filled, cells),
            (places, _) => places.iter().for_each(|&place| self.push_cell(record, place, cells)),
        }
        Ok(Choice::Fields)
    }
}

impl CsvFields {
    #[inline]
    fn push_cell(&self, record: &SplitRecord, place: usize, cells: &mut Cells) {
        if place >= record.width().max(self.header_width) {
            return cells.push_missing();
        }
        if self.keeps_padding && record.quoted(place).is_none() {
            cells.keep_padding(record.padded(place), record.trimmed(place));
        }
        append_text(record, place, &mut cells.bytes);
        cells.end_cell();
    }
}

/// Stored filters have these keys, in which an empty cell is empty text and not `None`.
fn push_whole_row(record: &SplitRecord, last_filled: usize, cells: &mut Cells) {
    let mut unquoted = Vec::new();
    for place in 0..=last_filled {
        if record.quoted(place).is_some() {
            unquoted.clear();
            append_text(record, place, &mut unquoted);
            frame(&unquoted, &mut cells.bytes);
        } else {
            frame(record.trimmed(place), &mut cells.bytes);
        }
    }
    cells.end_cell();
}

/// Quotes keep a cell's outer spaces. A line break in it is LF, however the file was saved.
#[inline]
fn append_text(record: &SplitRecord, place: usize, bytes: &mut Vec<u8>) {
    let Some(mut rest) = record.quoted(place) else {
        return bytes.extend_from_slice(record.trimmed(place));
    };
    while let Some(cr) = find(*b"\r", rest) {
        bytes.extend_from_slice(&rest[..cr]);
        bytes.push(b'\n');
        let after = &rest[cr + 1..];
        rest = after.strip_prefix(b"\n").unwrap_or(after);
    }
    bytes.extend_from_slice(rest);
}
