//! The options that say how inputs are laid out.

use std::io;
use std::path::PathBuf;

use encoding_rs::Encoding;

use super::bytes::decode::{self, Text};
use super::bytes::decompress;
use super::bytes::magic::ByteStream;
use super::keys::options::KeyOptions;
use super::records::field_number::place;

#[derive(clap::Args)]
pub struct InputOptions {
    /// Files with one key per record: plain, gzip or zstd. None, or `-`, is standard input
    #[arg(value_name = "INPUT")]
    pub(super) paths: Vec<PathBuf>,
    /// The key is this field: a number from 1, a CSV column's name, or a JSON name or path such
    /// as messages[0].text. Several, as in 1,3, make one key. Lines split at white space, unless -d, --csv or --jsonl is
    /// given, or the file's name ends in .csv, .tsv, .jsonl or .ndjson (or in .json, for a name)
    #[arg(short, long, value_name = "FIELD", value_parser = parse_field, help_heading = "Fields")]
    pub(super) field: Vec<String>,
    /// Split at this text; \t is a tab
    #[arg(short, long, value_name = "TEXT", value_parser = parse_delimiter, conflicts_with = "jsonl", allow_hyphen_values = true, help_heading = "Fields")]
    pub(super) delimiter: Option<String>,
    /// Read CSV, with a comma, semicolon, tab or bar. Without --field the key is the whole row
    #[arg(long, conflicts_with_all = ["jsonl", "raw", "null_data"], help_heading = "Fields")]
    pub(super) csv: bool,
    /// The CSV has no header
    #[arg(long, help_heading = "Fields")]
    pub(super) no_header: bool,
    /// The CSV's header is on this line, counted from 1. The lines above it are skipped
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "no_header", help_heading = "Fields")]
    pub(super) header_line: Option<u64>,
    /// Quotes in CSV and TSV are ordinary text
    #[arg(long, help_heading = "Fields")]
    pub(super) no_quotes: bool,
    /// Quotes in CSV and TSV are meant, even around lines that look like rows
    #[arg(long, conflicts_with = "no_quotes", help_heading = "Fields")]
    pub(super) quotes: bool,
    /// Read a JSON object from each line. Without --field the key is the whole object, whatever its
    /// spacing and the order of its members
    #[arg(long, help_heading = "Fields")]
    pub(super) jsonl: bool,
    /// Skip the lines that start with this, after any white space
    #[arg(long, value_name = "PREFIX", value_parser = clap::builder::NonEmptyStringValueParser::new(), allow_hyphen_values = true, help_heading = "Fields")]
    pub(super) comment: Option<String>,
    /// Skip and count the records that are broken CSV or JSON, or whose key is not of its type
    #[arg(long, help_heading = "Input")]
    pub(super) skip_malformed: bool,
    /// Records end in NUL, in the input and the output, and are taken exactly as they are
    #[arg(short = 'z', long, help_heading = "Input")]
    null_data: bool,
    /// Take exactly the bytes between line feeds, empty lines included
    #[arg(long, help_heading = "Input")]
    pub(super) raw: bool,
    /// The encoding of input that has no byte order mark, such as utf-16le or shift_jis. As in
    /// browsers, latin1 and ascii mean windows-1252
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, conflicts_with = "raw", help_heading = "Input")]
    encoding: Option<&'static Encoding>,
    #[command(flatten)]
    pub keys: KeyOptions,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    decode::encoding_named(label)
        .ok_or("expected an encoding such as utf-8, utf-16le, latin1 or shift_jis")
}

fn parse_field(field: &str) -> Result<String, &'static str> {
    match field.split(',').any(str::is_empty) {
        true => Err("expected names, or numbers from 1"),
        false => Ok(field.into()),
    }
}

fn parse_delimiter(text: &str) -> Result<String, &'static str> {
    match text {
        "" => Err("expected at least one character"),
        r"\t" | "tab" => Ok("\t".into()),
        _ => Ok(text.into()),
    }
}

impl InputOptions {
    pub(super) fn record_end(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    /// Whether records are text, whose line ends and trailing spaces may vary, and not exact bytes.
    pub(super) fn trims(&self) -> bool {
        !self.raw && !self.null_data
    }

    pub(super) fn heeds_quotes(&self) -> bool {
        self.trims() && !self.no_quotes
    }

    pub(super) fn allows_nul(&self) -> bool {
        self.raw || self.encoding.is_some()
    }

    /// Each field that `--field` lists.
    pub(super) fn parts(&self) -> impl Iterator<Item = &str> {
        self.field.iter().flat_map(|field| field.split(','))
    }

    pub(super) fn first_named_field(&self) -> Option<&str> {
        self.parts().find(|part| place(part).is_none())
    }

    /// Undoes any compression and encoding.
    pub(super) fn decode(&self, bytes: ByteStream) -> io::Result<Text> {
        let plain = decompress::decompress(bytes)?;
        if self.raw {
            return Ok(Text { utf8: plain, was_utf16: false });
        }
        decode::to_utf8(plain, self.encoding)
    }
}
