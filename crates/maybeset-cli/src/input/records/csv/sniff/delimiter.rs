//! Choosing the delimiter of a row.
//!
//! The best one splits the row and the next into the same number of cells, and into the most.

use std::cmp::Reverse;

use super::lookahead::{Lookahead, Row, SniffError};
use crate::input::records::csv::options::NO_DELIMITER;

/// The delimiter that a first line such as Excel's `sep=;` names.
pub fn hinted(line: &[u8]) -> Option<u8> {
    const LONGEST: usize = r#""sep=;""#.len();
    match *line {
        _ if line.trim_ascii_end().len() > LONGEST => None,
        [b's', b'e', b'p', b'=', hinted, ..] | [b'"', b's', b'e', b'p', b'=', hinted, b'"'] => {
            Some(hinted).filter(|hinted| !hinted.is_ascii_alphanumeric())
        }
        _ => None,
    }
}

/// The first row from `start` on, split by the best of `delimiters`. With `refuses_ties`, two that
/// are equally good are an error; without, the earlier wins.
pub fn best_row(
    lookahead: &mut Lookahead<'_>,
    start: usize,
    delimiters: &[u8],
    refuses_ties: bool,
) -> Result<Option<Row>, SniffError> {
    if let [only] = *delimiters {
        return lookahead.row(start, only);
    }
    let mut splits = splits(lookahead, start, delimiters)?;
    match splits.len() {
        0 => return lookahead.row(start, NO_DELIMITER),
        1 => return Ok(splits.pop()),
        _ => {}
    }

    let mut ranked = Vec::new();
    for row in splits {
        let next = lookahead.row(row.end, row.delimiter).ok().flatten();
        let fits_next = next.is_none_or(|next| next.width() == row.width());
        ranked.push((fits_next, row));
    }
    ranked.sort_by_key(|(fits_next, row)| Reverse((*fits_next, row.width())));
    let (best_fits, mut best) = ranked.remove(0);
    ranked.retain(|(fits_next, _)| *fits_next == best_fits);

    if let Some((_, second)) = ranked.first()
        && second.width() == best.width()
        && refuses_ties
    {
        let [one, other] = [best.delimiter, second.delimiter].map(char::from);
        return Err(SniffError::Other(format!(
            "its delimiter could be {one:?} or {other:?}; -d says which"
        )));
    }
    let is_serious = |&rival: &u8| {
        !is_punctuation(rival, &best.raw) || is_punctuation(best.delimiter, &best.raw)
    };
    best.rival = ranked.iter().map(|(_, row)| row.delimiter).find(is_serious);
    Ok(Some(best))
}

/// The row by each delimiter that splits it. One that leaves a quote open, or cuts a cell that
/// another finds in quotes, is ruled out.
fn splits(
    lookahead: &mut Lookahead<'_>,
    start: usize,
    delimiters: &[u8],
) -> Result<Vec<Row>, SniffError> {
    let mut splits = Vec::new();
    let mut open_quote = None;
    for &delimiter in delimiters {
        match lookahead.row(start, delimiter) {
            Ok(Some(row)) if row.width() > 1 && row.has_sound_quotes => splits.push(row),
            Ok(_) => {}
            Err(error @ SniffError::OpenQuote { .. }) => open_quote = Some(error),
            Err(error) => return Err(error),
        }
    }
    match open_quote {
        Some(error) if splits.is_empty() => Err(error),
        _ => Ok(splits.iter().filter(|row| !cuts_quoted_cell(row, &splits)).cloned().collect()),
    }
}

fn cuts_quoted_cell(row: &Row, others: &[Row]) -> bool {
    let encloses = |one: &Row, other: &Row| one.quoted_delimiters.contains(&other.delimiter);
    others.iter().any(|other| encloses(other, row) && !encloses(row, other))
}

/// Whether a space always follows `delimiter` in `text`, as in a sentence.
pub fn is_punctuation(delimiter: u8, text: &[u8]) -> bool {
    memchr::memchr_iter(delimiter, text).all(|at| text.get(at + 1) == Some(&b' '))
}
