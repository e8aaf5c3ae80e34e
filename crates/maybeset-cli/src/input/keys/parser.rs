//! From the text of records to their keys.

#[cfg(feature = "parquet")]
use maybeset::interop::{self, ParquetColumn};
use maybeset_frontend::{KeyList, KeyType, KeyValue, frame};

use crate::input::records::cells::KeyTexts;
use crate::input::records::spans::malformed;

pub enum KeyParser {
    Labelled(KeyType),
    /// A spelling for each of several fields.
    ByField(Vec<KeyType>),
    #[cfg(feature = "parquet")]
    Column(std::rc::Rc<ParquetColumn>),
}

/// The keys of some records. `has_key` is empty if all of them have one.
#[derive(Default)]
pub struct Keyed<'a> {
    pub keys: Vec<KeyValue<'a>>,
    pub has_key: Vec<bool>,
    /// What is wrong with the record that follows these.
    pub fault: Option<String>,
}

/// Why a record gives no key.
enum Fault {
    NotOfType { part: usize, expected: &'static str },
    Other(String),
}

impl Fault {
    /// The record is not shown: it may be a password.
    #[cold]
    fn describe(self, texts: KeyTexts<'_>, index: usize, fields: &[String]) -> String {
        let line = texts.records.line(index);
        match self {
            Self::NotOfType { expected, .. } if fields.is_empty() => {
                format!("line {line} is not {expected}")
            }
            Self::NotOfType { part, expected } if fields.len() == texts.width() => {
                format!("line {line}: the field {:?} is not {expected}", fields[part])
            }
            // A column's name has a comma in it.
            Self::NotOfType { part, expected } => {
                format!("line {line}: part {} of --field is not {expected}", part + 1)
            }
            Self::Other(cause) => format!("line {line}: {cause}"),
        }
    }
}

impl KeyParser {
    /// That of one part of a key.
    pub fn spelling(&self, part: usize) -> Option<KeyType> {
        match self {
            Self::Labelled(spelling) => Some(*spelling),
            Self::ByField(spellings) => spellings.get(part).copied(),
            #[cfg(feature = "parquet")]
            Self::Column(_) => None,
        }
    }

    /// Whether it has a use for the spaces around a field.
    pub fn wants_padding(&self) -> bool {
        self.spelling(0).is_none()
    }

    /// `fields` has the names that a fault is reported by.
    pub fn keys<'a>(
        &self,
        texts: KeyTexts<'a>,
        fields: &[String],
        list: &'a mut KeyList,
    ) -> Keyed<'a> {
        let mut keyed = Keyed::default();
        if let (Self::Labelled(KeyType::Text), 1) = (self, texts.width()) {
            // These keys need no copy.
            if texts.chosen.is_none() {
                keyed.keys = texts.records.trimmed().map(KeyValue::Bytes).collect();
                return keyed;
            }
            keyed.keys.reserve(texts.len());
            for text in (0..texts.len()).map(|index| texts.part(index, 0)) {
                keyed.has_key.push(!text.is_empty());
                if !text.is_empty() {
                    keyed.keys.push(KeyValue::Bytes(text));
                }
            }
            return keyed;
        }
        let mut buffers = [Vec::new(), Vec::new()];
        list.clear();
        for index in 0..texts.len() {
            let has_key = texts.has_key(index);
            if has_key && let Err(fault) = self.push(texts, index, list, &mut buffers) {
                keyed.fault = Some(fault.describe(texts, index, fields));
                break;
            }
            keyed.has_key.push(has_key);
        }
        keyed.keys = list.keys().collect();
        keyed
    }

    /// Adds to the `fault` of a record the flags that could help.
    pub fn advise(&self, fault: String, texts: KeyTexts<'_>, index: usize) -> String {
        let has_any = |separators: &[u8]| {
            let text = texts.part(index, 0).trim_ascii();
            texts.chosen.is_none() && text.iter().any(|byte| separators.contains(byte))
        };
        match self {
            Self::Labelled(_) if has_any(b" \t,;:|") => {
                malformed(fault + "; --field can choose a part of it")
            }
            Self::Labelled(spelling) if texts.width() > 1 => {
                let fitting = |part| {
                    let text = texts.part(index, part);
                    let fits = text.is_empty() || key(*spelling, text, &mut Vec::new()).is_ok();
                    if fits { *spelling } else { KeyType::Text }
                };
                let types: Vec<_> = (0..texts.width()).map(fitting).map(KeyType::label).collect();
                malformed(format_args!(
                    "{fault}; --key-type can have a type for each field, as in {}",
                    types.join(",")
                ))
            }
            Self::Labelled(_) | Self::ByField(_) => malformed(fault),
            // Spaces and colons belong to a time.
            #[cfg(feature = "parquet")]
            Self::Column(_) if has_any(b"\t,;|") => fault + "; --field can choose a part of it",
            #[cfg(feature = "parquet")]
            Self::Column(column) if column.key_type() == interop::KeyType::Bytes => {
                fault + "; --key-type hex takes the bytes that the file stores"
            }
            #[cfg(feature = "parquet")]
            Self::Column(_) => fault,
        }
    }

    #[inline]
    fn push(
        &self,
        texts: KeyTexts<'_>,
        index: usize,
        list: &mut KeyList,
        [buffer, tuple]: &mut [Vec<u8>; 2],
    ) -> Result<(), Fault> {
        match (self, texts.width()) {
            (Self::Labelled(spelling), 1) => {
                let key = key(*spelling, texts.part(index, 0), buffer);
                list.push(key.map_err(|expected| Fault::NotOfType { part: 0, expected })?)
            }
            (Self::Labelled(spelling), _) => {
                list.push(row(texts, index, |_| *spelling, buffer, tuple)?)
            }
            (Self::ByField(spellings), width) if spellings.len() == width => {
                list.push(row(texts, index, |part| spellings[part], buffer, tuple)?)
            }
            (Self::ByField(_), _) => {
                let cause = "--key-type has too many types, as a column's name has a comma; \
                             choose that column by its number";
                return Err(Fault::Other(cause.into()));
            }
            #[cfg(feature = "parquet")]
            (Self::Column(column), 1) => {
                let key = column.key_from_text(column_text(column, texts, index));
                list.push(key.map_err(|error| Fault::Other(error.to_string()))?);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(_), _) => return Err(Fault::Other("a column's key is one field".into())),
        }
        Ok(())
    }
}

#[inline]
fn key<'a>(
    spelling: KeyType,
    text: &'a [u8],
    buffer: &'a mut Vec<u8>,
) -> Result<KeyValue<'a>, &'static str> {
    let is_integer = matches!(spelling, KeyType::Int32 | KeyType::Int64);
    spelling.key(if is_integer { without_zero_fraction(text) } else { text }, buffer)
}

/// `1001` for `1001.0`, as pandas writes the integers of a column that has a null.
#[inline]
fn without_zero_fraction(text: &[u8]) -> &[u8] {
    let mut digits = text.trim_ascii_end();
    while let [rest @ .., b'0'] = digits {
        digits = rest;
        if let [whole @ .., b'.'] = rest
            && whole.last().is_some_and(u8::is_ascii_digit)
            && !whole.contains(&b'.')
        {
            return whole;
        }
    }
    text
}

/// The encoding of the tuple of a record's fields.
#[inline]
fn row<'a>(
    texts: KeyTexts<'_>,
    index: usize,
    spelling_of: impl Fn(usize) -> KeyType,
    buffer: &mut Vec<u8>,
    tuple: &'a mut Vec<u8>,
) -> Result<&'a [u8], Fault> {
    tuple.clear();
    for part in 0..texts.width() {
        let (spelling, text) = (spelling_of(part), texts.part(index, part));
        if text.is_empty() && empty_is_none(spelling, texts, index, part) {
            frame(None::<u8>, tuple);
        } else {
            let key = key(spelling, text, buffer);
            frame(key.map_err(|expected| Fault::NotOfType { part, expected })?, tuple);
        }
    }
    Ok(tuple)
}

/// Whether an empty part of a row is `None`. Only text can be empty otherwise.
#[inline]
pub fn empty_is_none(spelling: KeyType, texts: KeyTexts<'_>, index: usize, part: usize) -> bool {
    !spelling.is_text() || texts.is_null(index, part)
}

/// A Parquet file's writer trimmed nothing, so a text keeps its spaces if the column may hold it so.
#[cfg(feature = "parquet")]
fn column_text<'a>(column: &ParquetColumn, texts: KeyTexts<'a>, index: usize) -> &'a [u8] {
    use maybeset::FilterExt;

    let trimmed = texts.part(index, 0);
    if matches!(column.key_type(), interop::KeyType::Int32 | interop::KeyType::Int64) {
        return without_zero_fraction(trimmed);
    }
    let padded = match texts.note(index, 0) {
        Some(crate::input::records::cells::Note::Padded(padded)) => padded,
        _ if texts.chosen.is_none() => texts.records.whole(index),
        _ => trimmed,
    };
    let is_held = || column.key_from_text(padded).is_ok_and(|key| column.contains(key));
    if padded.len() > trimmed.len() && is_held() { padded } else { trimmed }
}
