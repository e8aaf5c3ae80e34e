//! The options that say how text becomes a key, and how they meet a filter's label.

use std::path::Path;

use maybeset::interop::{self, KeyEncoding};
use maybeset_frontend::KeyType;

use crate::report::{self, Outcome, fail};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum KeyTypeFlag {
    /// The line itself, as the library's strings
    Text,
    /// Bytes in hexadecimal, or a UUID, as the library's byte slices
    Hex,
    /// A decimal integer, as the library's integers of any width
    Int64,
    /// The same, but 4 bytes wide in Parquet and Guava
    Int32,
    /// A 32-bit float
    Float,
    /// A 64-bit float
    Double,
    /// A date or a time, as in 2026-01-31T09:30:00+01:00, as Python's datetime. With no zone it is UTC
    Timestamp,
    /// Text for Guava's unencodedCharsFunnel
    Utf16,
}

impl KeyTypeFlag {
    /// `text` says whether case is folded.
    fn key_type(self, text: KeyType) -> KeyType {
        match self {
            Self::Text | Self::Utf16 => text,
            Self::Hex => KeyType::Hex,
            Self::Int64 => KeyType::Int64,
            Self::Int32 => KeyType::Int32,
            Self::Float => KeyType::Float,
            Self::Double => KeyType::Double,
            Self::Timestamp => KeyType::Timestamp,
        }
    }
}

/// The value of `--key-type` that gives the fields these types.
pub fn type_list(key_types: impl Iterator<Item = KeyType>) -> String {
    let name = |key_type: KeyType| if key_type.is_text() { "text" } else { key_type.label() };
    let names: Vec<_> = key_types.map(name).collect();
    match &names[..] {
        [first, rest @ ..] if rest.iter().all(|name| name == first) => (*first).into(),
        _ => names.join(","),
    }
}

/// Whose format a filter has. Only ours records how its keys are spelled.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Native,
    Foreign,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Prehash {
    Xxhash64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct KeyOptions {
    /// How a line becomes a key. Our filters record it. A list, as in text,int64, has a type for
    /// each --field, and is not recorded [default: as recorded, or text]
    #[arg(long, value_name = "TYPE", value_delimiter = ',')]
    key_type: Vec<KeyTypeFlag>,
    /// Take upper and lower case as the same, by Unicode's case folding. Our filters record it
    #[arg(short, long)]
    ignore_case: bool,
    /// For a Spark filter of xxhash64(column)
    #[arg(long, value_name = "HASH")]
    prehash: Option<Prehash>,
}

impl KeyOptions {
    fn is_mixed(&self) -> bool {
        self.key_type.windows(2).any(|pair| pair[0] != pair[1])
    }

    /// A key of mixed types counts as text: a label then says only whether its text is folded,
    /// which older releases and Python understand.
    fn overall_type(&self) -> Option<KeyTypeFlag> {
        if self.is_mixed() { Some(KeyTypeFlag::Text) } else { self.key_type.first().copied() }
    }

    /// The type of each field, if they differ. `text` is the filter's type.
    pub(in crate::input) fn by_field(&self, text: KeyType) -> Option<Vec<KeyType>> {
        self.is_mixed().then(|| self.key_type.iter().map(|it| it.key_type(text)).collect())
    }

    pub(in crate::input) fn check_count(&self, fields: usize) -> Outcome {
        match self.key_type.len() {
            types @ 2.. if types != fields => fail(format_args!(
                "--key-type has {types} types, but --field chooses {fields}; give one type for \
                 each field, or one for all"
            )),
            _ => Ok(()),
        }
    }

    pub fn foreign_encoding(&self) -> KeyEncoding {
        let key_type = match self.overall_type().unwrap_or(KeyTypeFlag::Text) {
            KeyTypeFlag::Text | KeyTypeFlag::Timestamp => interop::KeyType::Text,
            KeyTypeFlag::Hex => interop::KeyType::Bytes,
            KeyTypeFlag::Int64 => interop::KeyType::Int64,
            KeyTypeFlag::Int32 => interop::KeyType::Int32,
            KeyTypeFlag::Float => interop::KeyType::Float,
            KeyTypeFlag::Double => interop::KeyType::Double,
            KeyTypeFlag::Utf16 => interop::KeyType::Utf16,
        };
        if self.prehash.is_some() { key_type.xxhash64() } else { key_type.into() }
    }

    /// What the flags ask for, if there are any.
    pub fn asked(&self) -> Option<KeyType> {
        let text = if self.ignore_case { KeyType::FoldedText } else { KeyType::Text };
        Some(self.overall_type().or(self.ignore_case.then_some(KeyTypeFlag::Text))?.key_type(text))
    }

    /// The key type for a new filter at `path`. Refuses options that it has no use for, and owns
    /// up to a guess.
    pub fn for_new(&self, path: &Path, family: Family) -> Outcome<KeyType> {
        let name = path.display();
        let is_native = family == Family::Native;
        if is_native && self.prehash.is_some() {
            return fail(format_args!("{name}: --prehash is only for Spark filters"));
        } else if is_native && self.key_type.contains(&KeyTypeFlag::Utf16) {
            return fail(format_args!(
                "{name}: --key-type utf16 is only for Guava filters; --encoding reads UTF-16 input"
            ));
        } else if !is_native && self.key_type.is_empty() {
            report::say(format_args!(
                "{name}: this format does not record its key type, so text is assumed; \
                 --key-type says otherwise"
            ));
        }
        Ok(self.asked().unwrap_or_default())
    }

    /// The label that records `key_type` in a new filter at `path`. Plain text needs none, and
    /// without one the file stays in format 1.
    pub fn label_for_new(&self, path: &Path, key_type: KeyType) -> Option<&'static str> {
        if key_type == KeyType::FoldedText && self.key_type.contains(&KeyTypeFlag::Hex) {
            report::warn(format_args!(
                "{}: its label says to fold the case of every part of a key, so Python and other \
                 languages will fold the bytes of the hex field too, and miss keys; for them, pass \
                 --no-label, and fold the text yourself",
                path.display()
            ));
        }
        (key_type != KeyType::Text).then(|| key_type.label())
    }

    /// The key type for the filter at `path`: what the flags say, or else what its label does.
    pub fn for_existing(
        &self,
        path: &Path,
        family: Family,
        label: Option<&str>,
    ) -> Outcome<KeyType> {
        let name = path.display();
        let asked = self.for_new(path, family)?;
        let Some(label) = label else {
            if asked == KeyType::FoldedText {
                report::warn(format_args!(
                    "{name} does not record that it ignores case; unless it was built \
                     with -i, keys that had capitals are missed"
                ));
            }
            return Ok(asked);
        };
        match (KeyType::from_label(label), self.asked()) {
            (Some(recorded), None) => Ok(recorded),
            (None, None) => fail(format_args!(
                "{name}: its keys are spelled as {label:?}, which this release does not know; \
                 --key-type can say how to read them"
            )),
            // The flag names the type, and says nothing of case.
            (Some(KeyType::FoldedText), Some(KeyType::Text)) => Ok(KeyType::FoldedText),
            // Python puts integers in such a filter, so only its answers can show a mismatch.
            (Some(recorded), Some(KeyType::Int32 | KeyType::Int64)) if recorded.is_text() => {
                Ok(asked)
            }
            // Either width gives the same keys.
            (Some(KeyType::Int32 | KeyType::Int64), Some(KeyType::Int32 | KeyType::Int64)) => {
                Ok(asked)
            }
            (recorded, _) => {
                if recorded != Some(asked) {
                    let mixed = self.by_field(asked).map(|each| type_list(each.into_iter()));
                    report::warn(format_args!(
                        "{name} holds keys spelled as {label:?}; read as {:?}, they may \
                         be missed",
                        mixed.as_deref().unwrap_or(asked.label())
                    ));
                }
                Ok(asked)
            }
        }
    }
}
