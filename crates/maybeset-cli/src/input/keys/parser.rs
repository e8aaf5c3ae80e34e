//! From the text of records to their keys.

#[cfg(feature = "parquet")]
use maybeset::interop::{self, ParquetColumn};
use maybeset_frontend::{KeyList, KeyType, KeyValue, frame};

use crate::input::records::cells::KeyTexts;
use crate::input::records::spans::malformed;

pub enum KeyParser {
    Labelled(KeyType),
    /// A type for each of several fields.
    ByField(Vec<KeyType>),
    #[cfg(feature = "parquet")]
    Column(std::rc::Rc<ParquetColumn>),
}

/// The keys of some records. `has_key` is empty if all of them have one.
#[derive(Default)]
pub struct ParsedKeys<'a> {
    pub keys: Vec<KeyValue<'a>>,
    pub has_key: Vec<bool>,
    /// What is wrong with the record that follows these.
    pub error: Option<String>,
}

impl ParsedKeys<'_> {
    pub fn record_count(&self) -> usize {
        self.keys.len().max(self.has_key.len())
    }
}

/// Where one key after another is written.
#[derive(Default)]
struct Buffers {
    part: Vec<u8>,
    tuple: Vec<u8>,
}

/// Why a record gives no key.
enum KeyError {
    NotOfType { part: usize, expected: &'static str },
    Other(String),
}

impl KeyError {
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
    pub fn key_type(&self, part: usize) -> Option<KeyType> {
        match self {
            Self::Labelled(key_type) => Some(*key_type),
            Self::ByField(key_types) => key_types.get(part).copied(),
            #[cfg(feature = "parquet")]
            Self::Column(_) => None,
        }
    }

    /// Whether it has a use for the spaces around a field.
    pub fn wants_padding(&self) -> bool {
        self.key_type(0).is_none()
    }

    /// `fields` has the names that an error is reported by.
    pub fn keys<'a>(
        &self,
        texts: KeyTexts<'a>,
        fields: &[String],
        list: &'a mut KeyList,
    ) -> ParsedKeys<'a> {
        if matches!(self, Self::Labelled(KeyType::Text)) && texts.width() == 1 {
            return text_keys(texts);
        }
        let mut parsed = ParsedKeys::default();
        let mut buffers = Buffers::default();
        list.clear();
        for index in 0..texts.len() {
            let has_key = texts.has_key(index);
            if has_key && let Err(error) = self.push(texts, index, list, &mut buffers) {
                parsed.error = Some(error.describe(texts, index, fields));
                break;
            }
            parsed.has_key.push(has_key);
        }
        parsed.keys = list.keys().collect();
        parsed
    }

    /// Adds to the `error` of a record the flags that could help.
    pub fn advise(&self, error: String, texts: KeyTexts<'_>, index: usize) -> String {
        let has_any = |separators: &[u8]| {
            let text = texts.part(index, 0).trim_ascii();
            texts.chosen.is_none() && text.iter().any(|byte| separators.contains(byte))
        };
        match self {
            Self::Labelled(_) if has_any(b" \t,;:|") => {
                malformed(error + "; --field can choose a part of it")
            }
            Self::Labelled(key_type) if texts.width() > 1 => {
                let fitting = |part| {
                    let text = texts.part(index, part);
                    let fits = text.is_empty() || key(*key_type, text, &mut Vec::new()).is_ok();
                    if fits { *key_type } else { KeyType::Text }
                };
                let types: Vec<_> = (0..texts.width()).map(fitting).map(KeyType::label).collect();
                malformed(format_args!(
                    "{error}; --key-type can have a type for each field, as in {}",
                    types.join(",")
                ))
            }
            Self::Labelled(_) | Self::ByField(_) => malformed(error),
            // Spaces and colons belong to a time.
            #[cfg(feature = "parquet")]
            Self::Column(_) if has_any(b"\t,;|") => error + "; --field can choose a part of it",
            #[cfg(feature = "parquet")]
            Self::Column(column) if column.key_type() == interop::KeyType::Bytes => {
                error + "; --key-type hex takes the bytes that the file stores"
            }
            #[cfg(feature = "parquet")]
            Self::Column(_) => error,
        }
    }

    #[inline]
    fn push(
        &self,
        texts: KeyTexts<'_>,
        index: usize,
        list: &mut KeyList,
        Buffers { part: buffer, tuple }: &mut Buffers,
    ) -> Result<(), KeyError> {
        match (self, texts.width()) {
            (Self::Labelled(key_type), 1) => {
                let key = key(*key_type, texts.part(index, 0), buffer);
                list.push(key.map_err(|expected| KeyError::NotOfType { part: 0, expected })?)
            }
            (Self::Labelled(key_type), _) => {
                list.push(row(texts, index, |_| *key_type, buffer, tuple)?)
            }
            (Self::ByField(key_types), width) if key_types.len() == width => {
                list.push(row(texts, index, |part| key_types[part], buffer, tuple)?)
            }
            (Self::ByField(_), _) => {
                let cause = "--key-type has too many types, as a column's name has a comma; \
                             choose that column by its number";
                return Err(KeyError::Other(cause.into()));
            }
            #[cfg(feature = "parquet")]
            (Self::Column(column), 1) => {
                let key = column.key_from_text(column_text(column, texts, index));
                list.push(key.map_err(|error| KeyError::Other(error.to_string()))?);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(_), _) => {
                return Err(KeyError::Other("a column's key is one field".into()));
            }
        }
        Ok(())
    }
}

/// These keys need no copy.
fn text_keys(texts: KeyTexts<'_>) -> ParsedKeys<'_> {
    let mut parsed = ParsedKeys::default();
    if texts.chosen.is_none() {
        parsed.keys = texts.records.trimmed().map(KeyValue::Bytes).collect();
        return parsed;
    }
    parsed.keys.reserve(texts.len());
    parsed.has_key.reserve(texts.len());
    for text in (0..texts.len()).map(|index| texts.part(index, 0)) {
        parsed.has_key.push(!text.is_empty());
        if !text.is_empty() {
            parsed.keys.push(KeyValue::Bytes(text));
        }
    }
    parsed
}

#[inline]
fn key<'a>(
    key_type: KeyType,
    text: &'a [u8],
    buffer: &'a mut Vec<u8>,
) -> Result<KeyValue<'a>, &'static str> {
    let is_integer = matches!(key_type, KeyType::Int32 | KeyType::Int64);
    key_type.key(if is_integer { without_zero_fraction(text) } else { text }, buffer)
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
    key_type_of: impl Fn(usize) -> KeyType,
    buffer: &mut Vec<u8>,
    tuple: &'a mut Vec<u8>,
) -> Result<&'a [u8], KeyError> {
    tuple.clear();
    for part in 0..texts.width() {
        let key_type = key_type_of(part);
        let text = texts.part(index, part);
        if text.is_empty() && empty_is_none(key_type, texts, index, part) {
            frame(None::<u8>, tuple);
        } else {
            let key = key(key_type, text, buffer);
            frame(key.map_err(|expected| KeyError::NotOfType { part, expected })?, tuple);
        }
    }
    Ok(tuple)
}

/// Whether an empty part of a row is `None`. Only text can be empty otherwise.
#[inline]
fn empty_is_none(key_type: KeyType, texts: KeyTexts<'_>, index: usize, part: usize) -> bool {
    !key_type.is_text() || texts.is_null(index, part)
}

/// A Parquet file's writer trimmed nothing, so a text keeps its spaces if the column may hold it so.
#[cfg(feature = "parquet")]
fn column_text<'a>(column: &ParquetColumn, texts: KeyTexts<'a>, index: usize) -> &'a [u8] {
    use maybeset::FilterExt;

    let trimmed = texts.part(index, 0);
    if matches!(column.key_type(), interop::KeyType::Int32 | interop::KeyType::Int64) {
        return without_zero_fraction(trimmed);
    }
    let padded = match texts.detail(index, 0) {
        Some(crate::input::records::cells::CellDetail::Padded(padded)) => padded,
        _ if texts.chosen.is_none() => texts.records.whole(index),
        _ => trimmed,
    };
    let is_held = || column.key_from_text(padded).is_ok_and(|key| column.contains(key));
    if padded.len() > trimmed.len() && is_held() { padded } else { trimmed }
}
