//! Telling a row of names from a record, by what its cells and those below them look like.

use super::lookahead::Row;

/// What people write for a value that is missing.
const BLANKS: [&str; 9] = ["", "-", "?", "na", "n/a", "nan", "none", "null", "unknown"];

#[derive(Clone, Copy, PartialEq)]
enum CellKind {
    Blank,
    /// The only look that names usually have.
    Words,
    Number,
    /// Apart from other numbers, since it often names a column of them.
    Year,
    /// A date, an id, a hash or a truth value.
    Code,
    /// Of mail, a host, a page or a file.
    Address,
}

impl CellKind {
    fn of(cell: &str) -> Self {
        let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
        let digits = cell.bytes().filter(u8::is_ascii_digit).count();
        let inner = cell.trim_matches(['.', '@']);
        if is_one_of(&BLANKS) {
            Self::Blank
        } else if cell.parse().is_ok_and(|year: u32| (1900..2100).contains(&year)) {
            Self::Year
        } else if is_number(cell) {
            Self::Number
        } else if !cell.contains(' ') && (inner.contains(['.', '@']) || cell.starts_with('/')) {
            Self::Address
        } else if digits >= 4 || cell.starts_with(char::is_numeric) || is_one_of(&["true", "false"])
        {
            Self::Code
        } else {
            Self::Words
        }
    }

    fn is_value(self) -> bool {
        self != Self::Blank && self != Self::Words
    }
}

pub fn is_number(cell: &str) -> bool {
    cell.contains(|digit: char| digit.is_ascii_digit())
        && cell.replace(',', ".").parse::<f64>().is_ok()
}

pub fn has_only_words(row: &Row) -> bool {
    !row.cells.iter().any(|cell| CellKind::of(cell).is_value())
}

/// Whether `row` has words in this column and `records` have only values, as with `age` above `31`.
pub fn names_column(row: &Row, records: &[Row], place: usize) -> bool {
    let mut looks = records.iter().map(|record| CellKind::of(record.cell(place)));
    CellKind::of(row.cell(place)) == CellKind::Words
        && looks.clone().any(CellKind::is_value)
        && looks.all(|look| look != CellKind::Words)
}

pub fn names_any_column(row: &Row, records: &[Row]) -> bool {
    (0..row.width()).any(|place| names_column(row, records, place))
}

/// Whether `row` names no column, and in some column resembles most of `records`.
pub fn is_like_the_records(row: &Row, records: &[Row]) -> bool {
    let fits_column = |place| {
        let alike = records.iter().filter(|record| are_alike(row.cell(place), record.cell(place)));
        2 * alike.count() > records.len()
    };
    !names_any_column(row, records) && (0..row.width()).any(fits_column)
}

/// Words are alike only if they are equal, or differ in a number as `user1` and `user2` do.
fn are_alike(cell: &str, other: &str) -> bool {
    let stem = |cell: &str| cell.replace(char::is_numeric, "");
    let is_numbered = |cell: &str| cell.contains(char::is_numeric);
    match CellKind::of(cell) {
        CellKind::Blank => false,
        CellKind::Words => is_numbered(cell) == is_numbered(other) && stem(cell) == stem(other),
        look => look == CellKind::of(other),
    }
}
