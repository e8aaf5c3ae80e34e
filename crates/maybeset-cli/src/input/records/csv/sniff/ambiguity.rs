//! Owning up to a guess about a CSV file.
//!
//! A guess is pointed out if another reading is plausible and would give other keys. Nothing here
//! changes how the file is read.

use super::cell_kind;
use super::delimiter::is_punctuation;
use super::lookahead::Row;
use crate::input::records::csv::options::{DELIMITERS, Header, NO_DELIMITER};

/// The records that a guess is judged by.
pub const SAMPLE: usize = 20;

/// How the top of a file was read.
pub struct Ambiguity {
    /// Those that could be the header, and the lines of all.
    pub titles: Vec<Row>,
    pub title_lines: Vec<u64>,
    /// The header, or the first record if there is none.
    pub first: Row,
    /// Those below `first` that have arrived.
    pub records: Vec<Row>,
    /// The chosen columns. With none, the key is the whole row.
    pub places: Vec<usize>,
    pub is_by_name: bool,
    pub header: Header,
    pub is_delimiter_stated: bool,
}

impl Ambiguity {
    pub fn add_record(&mut self, record: Row) {
        // Files that were joined repeat their header.
        if record.filled() > 0 && record.cells != self.first.cells {
            self.records.push(record);
        }
    }

    /// The first thing to doubt, by the records so far.
    pub fn warning(&self) -> Option<String> {
        if let Some(title) = self.titles.iter().find(|title| self.could_be_header(title)) {
            let title = title.line;
            let header = self.first.line;
            return Some(format!(
                "{}, and line {header} was split at {:?} and taken for the header; pass \
                 --header-line {title} if line {title} is the header, or else --header-line \
                 {header}; --no-header says that none is, and -d where to split",
                self.skipped_titles(),
                char::from(self.first.delimiter)
            ));
        }
        let of_delimiter = self.doubt_of_delimiter().filter(|_| !self.is_delimiter_stated);
        let of_header = self.doubt_of_header().filter(|_| self.header == Header::Detected);
        of_delimiter.or(of_header).filter(|_| !self.is_by_name)
    }

    fn skipped_titles(&self) -> String {
        let lines: Vec<_> = self.title_lines.iter().map(u64::to_string).collect();
        match &lines[..] {
            [earlier @ .., last] if !earlier.is_empty() => {
                format!("lines {} and {last} were skipped as titles", earlier.join(", "))
            }
            _ => format!("line {} was skipped as a title", lines.concat()),
        }
    }

    fn doubt_of_delimiter(&self) -> Option<String> {
        let chosen = char::from(self.first.delimiter);
        let doubt = if let Some(rival) = self.first.rival {
            format!("it was split at {chosen:?}, but {:?} fits too", char::from(rival))
        } else if let Some(line) = self.line_of_a_list() {
            format!("it was split at {chosen:?}, but line {line} has none, so it may be one column")
        } else {
            let unused = char::from(self.unused_delimiter()?);
            format!("it was read as one column, but its records could be split at {unused:?}")
        };
        Some(format!("{doubt}; -d (--delimiter) says which delimiter it has"))
    }

    fn doubt_of_header(&self) -> Option<String> {
        let line = self.first.line;
        let has_number =
            self.places.iter().any(|&place| cell_kind::is_number(self.first.cell(place)));
        if has_number || cell_kind::is_like_the_records(&self.first, &self.records) {
            return Some(format!(
                "line {line} was taken for the header, but looks like a record; pass --no-header \
                 if it is one, or else --header-line {line}"
            ));
        }
        let second = self.second_header_row()?.line;
        Some(format!(
            "line {second} was taken for a record, but looks like a second row of the header; pass \
             --header-line {second} if it is one, or else --header-line {line}"
        ))
    }

    fn needs_one_column(&self) -> bool {
        self.places.iter().all(|&place| place == 0)
    }

    /// A line that lacks the delimiter, if the file could be a list. A comma is no guess.
    fn line_of_a_list(&self) -> Option<u64> {
        if self.first.width() == 1 || self.first.delimiter == b',' || !self.needs_one_column() {
            return None;
        }
        self.records.iter().find(|record| record.width() == 1).map(|record| record.line)
    }

    /// A delimiter that every record of a list has equally often.
    fn unused_delimiter(&self) -> Option<u8> {
        let [one, _, ..] = &self.records[..] else { return None };
        let splits_all = |&delimiter: &u8| {
            let count = |row: &Row| memchr::memchr_iter(delimiter, &row.raw).count();
            let splits = |record: &Row| {
                record.width() == 1
                    && !record.raw.starts_with(b"\"")
                    && !is_punctuation(delimiter, &record.raw)
                    && count(record) == count(one)
            };
            // A stated header that lacks it settles that there is one column.
            let is_settled = matches!(self.header, Header::OnLine(_)) && count(&self.first) == 0;
            !is_settled && self.records.iter().all(splits)
        };
        DELIMITERS.into_iter().find(splits_all).filter(|_| self.first.width() == 1)
    }

    /// Whether the rows below `title` would fit under it, and the header does not stand out from them.
    fn could_be_header(&self, title: &Row) -> bool {
        let header = &self.first;
        let records = &self.records[..];
        if self.is_by_name {
            return !cell_kind::names_any_column(header, records);
        }
        let heads_a_list = title.delimiter == NO_DELIMITER && self.needs_one_column();
        let width_under_title = if title.delimiter == header.delimiter {
            header.width()
        } else {
            memchr::memchr_iter(title.delimiter, &header.raw).count() + 1
        };
        let has_the_columns = self.places.iter().all(|&place| place < title.width());
        if title.width() < width_under_title || !has_the_columns {
            return false;
        }
        if heads_a_list && records.iter().any(|record| record.width() == 1) {
            return true;
        }
        // Where the title has a name for a chosen column, only that column can speak against it.
        let has_rival_name = |&place: &usize| {
            !title.cell(place).is_empty() && !cell_kind::names_column(header, records, place)
        };
        !cell_kind::names_any_column(header, records) || self.places.iter().any(has_rival_name)
    }

    /// The first record, if it has words above values, or lies under names that span columns.
    fn second_header_row(&self) -> Option<&Row> {
        let (second, records) = self.records.split_first()?;
        let is_gap = |&place: &usize| self.first.cell(place).is_empty();
        let last_name = (0..self.first.width()).rfind(|place| !is_gap(place))?;
        let fills_gap = (1..last_name).filter(is_gap).any(|place| !second.cell(place).is_empty());
        let stands_out = records.len() > 1 && cell_kind::names_any_column(second, records);
        let is_header = second.filled() > 1 && cell_kind::has_only_words(second);
        (is_header && (stands_out || fills_gap)).then_some(second)
    }
}
