//! From the text of records to their keys.

#[cfg(feature = "parquet")]
use maybeset::interop::ParquetColumn;
use maybeset_frontend::{KeyList, Spelled, Spelling, frame};

use super::cells::Texts;
use super::records::malformed;

pub enum Speller {
    Labelled(Spelling),
    #[cfg(feature = "parquet")]
    Column(std::rc::Rc<ParquetColumn>),
}

impl From<Spelling> for Speller {
    fn from(spelling: Spelling) -> Self {
        Self::Labelled(spelling)
    }
}

/// The keys of some records. `has_key` is empty if all of them have one.
#[derive(Default)]
pub struct Keyed<'a> {
    pub keys: Vec<Spelled<'a>>,
    pub has_key: Vec<bool>,
    /// What is wrong with the record that follows these.
    pub fault: Option<String>,
}

impl Speller {
    pub fn spelling(&self) -> Option<Spelling> {
        match self {
            Self::Labelled(spelling) => Some(*spelling),
            #[cfg(feature = "parquet")]
            Self::Column(_) => None,
        }
    }

    /// Whether it has a use for the spaces around a field.
    pub fn wants_padding(&self) -> bool {
        self.spelling().is_none()
    }

    pub fn keys<'a>(&self, texts: Texts<'a>, list: &'a mut KeyList) -> Keyed<'a> {
        let mut keyed = Keyed::default();
        if let (Self::Labelled(Spelling::Text), 1) = (self, texts.width()) {
            // These keys need no copy.
            if texts.chosen.is_none() {
                keyed.keys = texts.records.trimmed().map(Spelled::Bytes).collect();
                return keyed;
            }
            keyed.keys.reserve(texts.len());
            for text in (0..texts.len()).map(|index| texts.part(index, 0)) {
                keyed.has_key.push(!text.is_empty());
                if !text.is_empty() {
                    keyed.keys.push(Spelled::Bytes(text));
                }
            }
            return keyed;
        }
        let mut buffers = [Vec::new(), Vec::new()];
        list.clear();
        for index in 0..texts.len() {
            let has_key = texts.has_key(index);
            if has_key && let Err(fault) = self.push(texts, index, list, &mut buffers) {
                // The record is not shown: it may be a password.
                keyed.fault = Some(format!("line {}{fault}", texts.records.line(index)));
                break;
            }
            keyed.has_key.push(has_key);
        }
        keyed.keys = list.keys().collect();
        keyed
    }

    /// Adds to the `fault` of a record the flags that could help.
    pub fn advise(&self, fault: String, texts: Texts<'_>, index: usize) -> String {
        let has_any = |separators: &[u8]| {
            let text = texts.part(index, 0).trim_ascii();
            texts.chosen.is_none() && text.iter().any(|byte| separators.contains(byte))
        };
        match self {
            Self::Labelled(_) if has_any(b" \t,;:|") => {
                malformed(fault + "; --field can choose a part of it")
            }
            Self::Labelled(_) => malformed(fault),
            // Spaces and colons belong to a time.
            #[cfg(feature = "parquet")]
            Self::Column(_) if has_any(b"\t,;|") => fault + "; --field can choose a part of it",
            #[cfg(feature = "parquet")]
            Self::Column(column) if column.key_type() == maybeset::interop::KeyType::Bytes => {
                fault + "; --key-type hex takes the bytes that the file stores"
            }
            #[cfg(feature = "parquet")]
            Self::Column(_) => fault,
        }
    }

    #[inline]
    pub fn push(
        &self,
        texts: Texts<'_>,
        index: usize,
        list: &mut KeyList,
        [buffer, tuple]: &mut [Vec<u8>; 2],
    ) -> Result<(), String> {
        let is_not = |expected| format!(" is not {expected}");
        match (self, texts.width()) {
            (Self::Labelled(spelling), 1) => {
                list.push(spelling.key(texts.part(index, 0), buffer).map_err(is_not)?)
            }
            (Self::Labelled(spelling), width) => {
                let is_text = matches!(spelling, Spelling::Text | Spelling::FoldedText);
                tuple.clear();
                for part in 0..width {
                    let text = texts.part(index, part);
                    if text.is_empty() && (!is_text || texts.is_null(index, part)) {
                        frame(None::<u8>, tuple);
                    } else {
                        frame(spelling.key(text, buffer).map_err(is_not)?, tuple);
                    }
                }
                list.push(&*tuple);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(column), 1) => {
                let key = column.key_from_text(column_text(column, texts, index));
                list.push(key.map_err(|error| format!(": {error}"))?);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(_), _) => return Err(": a column's key is one field".into()),
        }
        Ok(())
    }
}

/// A Parquet file's writer trimmed nothing, so a text keeps its spaces if the column may hold it so.
#[cfg(feature = "parquet")]
fn column_text<'a>(column: &ParquetColumn, texts: Texts<'a>, index: usize) -> &'a [u8] {
    use maybeset::FilterExt;

    let trimmed = texts.part(index, 0);
    let padded = match texts.note(index, 0) {
        Some(super::cells::Note::Padded(padded)) => padded,
        _ if texts.chosen.is_none() => texts.records.whole(index),
        _ => trimmed,
    };
    let is_held = || column.key_from_text(padded).is_ok_and(|key| column.contains(key));
    if padded.len() > trimmed.len() && is_held() { padded } else { trimmed }
}
