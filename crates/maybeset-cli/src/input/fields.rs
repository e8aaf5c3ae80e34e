//! Choosing fields from records that are single lines.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::lines::{Splitter, trim_end};
use super::records::{Cells, Records, Rows};
use super::{background, json};

/// The place, from 0, that a field's number stands for. `None` for a name.
pub fn place(field: &str) -> Option<usize> {
    field
        .parse::<usize>()
        .ok()
        .filter(|_| field.starts_with(|first: char| first.is_ascii_digit()))?
        .checked_sub(1)
}

#[derive(Clone)]
pub enum Chooser {
    /// At runs of white space, as awk does.
    Words(Vec<usize>),
    /// At each delimiter, as cut does.
    Delimited {
        places: Vec<usize>,
        delimiter: Box<memchr::memmem::Finder<'static>>,
        trims: bool,
    },
    Json(Vec<String>),
}

impl Chooser {
    /// Chooses from record `first` on, for as long as `goes_on`, and says where it stopped. A malformed
    /// record is dropped, with all after it.
    fn choose_in(
        &self,
        rows: &mut Rows,
        first: usize,
        goes_on: impl Fn() -> bool,
    ) -> Result<usize, String> {
        let records =
            Records { block: &rows.block, spans: &rows.spans, first_line: rows.first_line };
        for index in first..records.spans.len() {
            if !goes_on() {
                return Ok(index);
            }
            if let Err(fault) = self.choose(records.whole(index), &mut rows.cells) {
                let line = records.line(index);
                rows.spans.truncate(index);
                return Err(format!("line {line}: {fault}"));
            }
        }
        Ok(records.spans.len())
    }

    fn choose(&self, line: &[u8], cells: &mut Cells) -> Result<(), String> {
        match self {
            Self::Words(places) => {
                let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                places.iter().for_each(|&place| {
                    cells.push(trim_end(words.clone().nth(place).unwrap_or_default()))
                });
            }
            Self::Delimited { places, delimiter, trims } => {
                for &place in places {
                    let skipped = place.checked_sub(1).map_or(Some(0), |before| {
                        Some(delimiter.find_iter(line).nth(before)? + delimiter.needle().len())
                    });
                    let rest = &line[skipped.unwrap_or(line.len())..];
                    let field = &rest[..delimiter.find(rest).unwrap_or(rest.len())];
                    cells.push(if *trims { trim_end(field) } else { field });
                }
            }
            Self::Json(paths) => json::choose(line, paths, cells)?,
        }
        Ok(())
    }
}

/// The rows of `lines`, with an error after those before it. The second core reads them, and chooses
/// fields until the first has no other block waiting. The first chooses the rest, so neither idles.
pub fn rows(
    mut lines: Splitter,
    chooser: Chooser,
) -> io::Result<impl Iterator<Item = Result<Rows, String>>> {
    let waiting = Arc::new(AtomicUsize::new(0));
    let (its_chooser, its_waiting) = (chooser.clone(), Arc::clone(&waiting));
    let begun = background::ahead(move || {
        let Some((lines, _)) = lines.next_lines()? else { return Ok(None) };
        let (block, spans) = (lines.block.to_vec(), lines.spans.to_vec());
        let mut rows = Rows { block, spans, first_line: lines.first_line, cells: Cells::default() };
        let reached = its_chooser.choose_in(&mut rows, 0, || its_waiting.load(Relaxed) > 0);
        its_waiting.fetch_add(1, Relaxed);
        Ok(Some((rows, reached)))
    })?;
    Ok(begun
        .flat_map(move |begun| match begun {
            Ok((mut rows, reached)) => {
                waiting.fetch_sub(1, Relaxed);
                let finished = reached.and_then(|rest| chooser.choose_in(&mut rows, rest, || true));
                [Some(Ok(rows)), finished.err().map(Err)]
            }
            Err(error) => [Some(Err(error)), None],
        })
        .flatten())
}
