//! Choosing fields from records that are single lines.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::cells::{Cells, Rows};
use super::json::Paths;
use super::lines::{LineSplitter, trim_end};
use super::spans::{Records, malformed};
use crate::input::threads;

#[derive(Clone)]
pub enum FieldChooser {
    /// At runs of white space, as awk does.
    Words(Vec<usize>),
    /// At each delimiter, as cut does.
    Delimited {
        places: Vec<usize>,
        delimiter: Box<memchr::memmem::Finder<'static>>,
        trims: bool,
        /// Whether a field that is trimmed is also kept with its spaces.
        keeps_padding: bool,
    },
    Json(Paths),
}

impl FieldChooser {
    fn choose(&self, line: &[u8], cells: &mut Cells) -> Result<(), String> {
        match self {
            Self::Words(places) => {
                let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                for &place in places {
                    match words.clone().nth(place) {
                        Some(word) => cells.push(trim_end(word)),
                        None => cells.push_missing(),
                    }
                }
            }
            Self::Delimited { places, delimiter, trims, keeps_padding } => {
                for &place in places {
                    let skipped = place.checked_sub(1).map_or(Some(0), |before| {
                        Some(delimiter.find_iter(line).nth(before)? + delimiter.needle().len())
                    });
                    let Some(rest) = skipped.map(|skipped| &line[skipped..]) else {
                        cells.push_missing();
                        continue;
                    };
                    let padded = &rest[..delimiter.find(rest).unwrap_or(rest.len())];
                    let field = if *trims { trim_end(padded) } else { padded };
                    if *keeps_padding {
                        cells.note_padding(padded, field);
                    }
                    cells.push(field);
                }
            }
            Self::Json(paths) => paths.choose(line, cells)?,
        }
        Ok(())
    }
}

/// Lines whose fields are being chosen.
struct Work {
    rows: Rows,
    skips_malformed: bool,
    /// The first record that has not been looked at.
    next: usize,
    /// The records that were skipped, in order. They keep their spans until the work is finished.
    skipped: Vec<usize>,
    error: Option<String>,
}

impl Work {
    /// Chooses for as long as `goes_on`. After an error, the records from the malformed one on are gone.
    fn advance(&mut self, chooser: &FieldChooser, goes_on: impl Fn() -> bool) {
        let Rows { block, spans, first_line, cells, notices } = &mut self.rows;
        let records = Records { block, spans, first_line: *first_line };
        let mut index = self.next;
        while index < records.spans.len() && goes_on() {
            if let Err(fault) = chooser.choose(records.whole(index), cells) {
                let fault = format!("line {}: {fault}", records.line(index));
                if !self.skips_malformed {
                    self.error = Some(malformed(fault));
                    spans.truncate(index);
                    break;
                }
                notices.skip(fault);
                self.skipped.push(index);
            }
            index += 1;
        }
        self.next = index;
        if let FieldChooser::Json(paths) = chooser {
            notices.indexed_from_one |= paths.has_counted_from_one();
        }
    }

    fn finish(mut self, chooser: &FieldChooser) -> [Option<Result<Rows, String>>; 2] {
        self.advance(chooser, || true);
        if !self.skipped.is_empty() {
            let spans = self.rows.spans.iter().enumerate();
            let kept = spans.filter(|(index, _)| self.skipped.binary_search(index).is_err());
            self.rows.spans = kept.map(|(_, &span)| span).collect();
        }
        [Some(Ok(self.rows)), self.error.map(Err)]
    }
}

/// The rows of `lines`, with an error after those before it. The second core reads them, and chooses
/// fields until the first has no other block waiting. The first chooses the rest, so neither idles.
pub fn rows(
    mut lines: LineSplitter,
    chooser: FieldChooser,
    skips_malformed: bool,
) -> io::Result<impl Iterator<Item = Result<Rows, String>>> {
    let waiting = Arc::new(AtomicUsize::new(0));
    let (its_chooser, its_waiting) = (chooser.clone(), Arc::clone(&waiting));
    let begun = threads::ahead(move || {
        let Some((lines, _)) = lines.next_lines()? else { return Ok(None) };
        let (block, spans) = (lines.block.to_vec(), lines.spans.to_vec());
        let rows = Rows { block, spans, first_line: lines.first_line, ..Rows::default() };
        let mut work = Work { rows, skips_malformed, next: 0, skipped: Vec::new(), error: None };
        work.advance(&its_chooser, || its_waiting.load(Relaxed) > 0);
        its_waiting.fetch_add(1, Relaxed);
        Ok(Some(work))
    })?;
    Ok(begun
        .flat_map(move |begun| match begun {
            Ok(work) => {
                waiting.fetch_sub(1, Relaxed);
                work.finish(&chooser)
            }
            Err(error) => [Some(Err(error)), None],
        })
        .flatten())
}
