//! An input that is ready to be read, as whole lines or as fields.

use std::ops::ControlFlow;
use std::sync::mpsc::Sender;

use super::cells::{KeyTexts, Notices, Rows};
use super::lines::LineSplitter;
use crate::report::{About, Outcome};

pub enum RecordReader {
    Lines(LineSplitter),
    /// Spent rows go back by the sender, if there is one. The system would otherwise take their
    /// pages away and clear new ones, which costs more than parsing a long text.
    Fields(Box<dyn Iterator<Item = Result<Rows, String>>>, Option<Sender<Rows>>),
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
        let mut flow = ControlFlow::Continue(());
        match self {
            Self::Lines(mut splitter) => {
                while flow.is_continue()
                    && let Some((records, stray_cr)) = splitter.next_lines().about(name)?
                {
                    let notices = Notices { stray_cr, ..Notices::default() };
                    flow = visit(KeyTexts { records, chosen: None }, &notices)?;
                }
            }
            Self::Fields(mut blocks, spent) => {
                while flow.is_continue()
                    && let Some(rows) = blocks.next().transpose().about(name)?
                {
                    flow = visit(rows.texts(), &rows.notices)?;
                    if let Some(spent) = &spent {
                        _ = spent.send(rows);
                    }
                }
            }
        }
        Ok(flow)
    }
}
