//! An input that is ready to be read, as whole lines or as fields.

use std::ops::ControlFlow;

use super::cells::{KeyTexts, Notices, Rows};
use super::lines::LineSplitter;
use crate::report::{About, Outcome};

pub enum RecordReader {
    Lines(LineSplitter),
    Fields(Box<dyn Iterator<Item = Result<Rows, String>>>),
}

/// What of a record is its key, and what is known of a record that is a key as a whole.
#[derive(Clone, Copy, PartialEq)]
pub enum KeySource {
    Fields,
    Whole,
    WholeCsv,
    WholeJson,
}

impl RecordReader {
    /// Hands over what each read completes, until `visit` breaks. An error names the input.
    pub fn walk(
        self,
        name: &str,
        mut visit: impl FnMut(KeyTexts<'_>, &Notices) -> Outcome<ControlFlow<()>>,
    ) -> Outcome<ControlFlow<()>> {
        match self {
            Self::Lines(mut splitter) => {
                while let Some((records, stray_cr)) = splitter.next_lines().about(name)? {
                    let notices = Notices { stray_cr, ..Notices::default() };
                    if visit(KeyTexts { records, chosen: None }, &notices)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            Self::Fields(blocks) => {
                for rows in blocks {
                    let rows = rows.about(name)?;
                    if visit(rows.texts(), &rows.notices)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
