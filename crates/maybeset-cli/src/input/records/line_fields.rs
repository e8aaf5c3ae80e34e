//! Choosing fields from a line of plain text.

use memchr::memmem::Finder;

use super::cells::Cells;
use super::reader::{Choice, FieldChooser};
use super::spans::trim_end;

/// Splits at runs of white space, as awk does.
pub struct Words {
    pub places: Vec<usize>,
}

impl FieldChooser for Words {
    type Scratch = ();

    fn width(&self) -> usize {
        self.places.len()
    }

    #[inline]
    fn choose(&self, line: &[u8], (): &mut (), cells: &mut Cells) -> Result<Choice, String> {
        let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        for &place in &self.places {
            match words.clone().nth(place) {
                Some(word) => cells.push(trim_end(word)),
                None => cells.push_missing(),
            }
        }
        Ok(Choice::Fields)
    }
}

/// Splits at each delimiter, as cut does.
pub struct Delimited {
    pub places: Vec<usize>,
    pub delimiter: Finder<'static>,
    pub trims: bool,
    /// Whether a field that is trimmed is also kept with its spaces.
    pub keeps_padding: bool,
}

impl FieldChooser for Delimited {
    type Scratch = ();

    fn width(&self) -> usize {
        self.places.len()
    }

    #[inline]
    fn choose(&self, line: &[u8], (): &mut (), cells: &mut Cells) -> Result<Choice, String> {
        for &place in &self.places {
            let Some(padded) = self.field(line, place) else {
                cells.push_missing();
                continue;
            };
            let field = if self.trims { trim_end(padded) } else { padded };
            if self.keeps_padding {
                cells.keep_padding(padded, field);
            }
            cells.push(field);
        }
        Ok(Choice::Fields)
    }
}

impl Delimited {
    #[inline]
    fn field<'a>(&self, line: &'a [u8], place: usize) -> Option<&'a [u8]> {
        let start = match place {
            0 => 0,
            _ => self.delimiter.find_iter(line).nth(place - 1)? + self.delimiter.needle().len(),
        };
        let rest = &line[start..];
        Some(&rest[..self.delimiter.find(rest).unwrap_or(rest.len())])
    }
}
