//! The options that say how inputs are laid out, and the reader that follows from them.

use std::path::PathBuf;

use encoding_rs::Encoding;

use super::bytes::buffer::Buffer;
use super::bytes::decode;
use super::bytes::decompress;
use super::bytes::magic::Reader;
use super::keys::options::KeyOptions;
use super::records::csv::{CsvOptions, CsvReader, Header};
use super::records::field_number::place;
use super::records::json::Paths;
use super::records::line_fields::{self, FieldChooser};
use super::records::lines::{LineSplitter, LineStyle};
use super::records::reader::{Fields, KeySource, RecordReader};
use super::threads;

#[derive(clap::Args)]
pub struct InputOptions {
    /// Files with one key per record: plain, gzip or zstd. None, or `-`, is standard input
    #[arg(value_name = "INPUT")]
    pub(super) paths: Vec<PathBuf>,
    /// The key is this field: a number from 1, a CSV column's name, or a JSON name or path such
    /// as messages[0].text. Several, as in 1,3, make one key. Lines split at white space, unless -d, --csv or --jsonl is
    /// given, or the file's name ends in .csv, .tsv, .jsonl or .ndjson
    #[arg(short, long, value_name = "FIELD", value_parser = parse_field, help_heading = "Fields")]
    field: Vec<String>,
    /// Split at this text; \t is a tab
    #[arg(short, long, value_name = "TEXT", value_parser = parse_delimiter, conflicts_with = "jsonl", allow_hyphen_values = true, help_heading = "Fields")]
    delimiter: Option<String>,
    /// Read CSV, with a comma, semicolon, tab or bar. Without --field the key is the whole row
    #[arg(long, conflicts_with_all = ["jsonl", "raw", "null_data"], help_heading = "Fields")]
    csv: bool,
    /// The CSV has no header
    #[arg(long, help_heading = "Fields")]
    no_header: bool,
    /// The CSV's header is on this line, counted from 1. The lines above it are skipped
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "no_header", help_heading = "Fields")]
    header_line: Option<u64>,
    /// Quotes in CSV and TSV are ordinary text
    #[arg(long, help_heading = "Fields")]
    no_quotes: bool,
    /// Read a JSON object from each line
    #[arg(long, requires = "field", help_heading = "Fields")]
    jsonl: bool,
    /// Skip the lines that start with this, after any white space
    #[arg(long, value_name = "PREFIX", value_parser = clap::builder::NonEmptyStringValueParser::new(), allow_hyphen_values = true, help_heading = "Fields")]
    comment: Option<String>,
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
    Encoding::for_label_no_replacement(label.as_bytes())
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

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Lines,
    Split,
    Csv(Option<u8>),
    Json,
}

/// In lower case, and without that of any compression.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let plain = [".gz", ".zst", ".zstd"].iter().find_map(|suffix| name.strip_suffix(suffix));
    plain.unwrap_or(&name).rsplit_once('.').map_or("", |(_, last)| last).into()
}

impl InputOptions {
    pub fn record_end(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    fn mode(&self, name: &str) -> Mode {
        let may_be_csv = self.csv || !(self.field.is_empty() || self.raw || self.null_data);
        match &*extension(name) {
            _ if self.jsonl => Mode::Json,
            "tsv" if may_be_csv => Mode::Csv(Some(b'\t')),
            _ if self.csv => Mode::Csv(None),
            _ if self.field.is_empty() => Mode::Lines,
            "csv" if may_be_csv => Mode::Csv(None),
            "jsonl" | "ndjson" => Mode::Json,
            _ => Mode::Split,
        }
    }

    pub(super) fn form(&self, name: &str) -> KeySource {
        match &*extension(name) {
            _ if !self.field.is_empty() => KeySource::Fields,
            _ if self.csv => KeySource::WholeCsv,
            "csv" | "tsv" => KeySource::WholeCsv,
            "jsonl" | "ndjson" => KeySource::WholeJson,
            _ => KeySource::Whole,
        }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &str> {
        self.field.iter().flat_map(|field| field.split(','))
    }

    /// Refuses options that cannot be right for the input called `name`.
    pub(super) fn check(&self, name: &str) -> Result<(), String> {
        let delimiter = self.delimiter.as_deref().map(str::as_bytes);
        if self.mode(name) != Mode::Json && self.parts().any(|part| part == "0") {
            return Err("--field takes names, or numbers from 1".into());
        }
        match (self.mode(name), self.parts().find(|part| place(part).is_none())) {
            (Mode::Lines, _) if delimiter.is_some() => Err("-d needs --field or --csv".into()),
            (Mode::Split, Some(name)) => {
                Err(format!("the field name {name:?} needs --csv or --jsonl"))
            }
            (Mode::Csv(_), _)
                if delimiter.is_some_and(|it| it.len() > 1 || b"\"\r\n".contains(&it[0])) =>
            {
                Err("a CSV delimiter is one ASCII character, and no quote or line end".into())
            }
            _ => Ok(()),
        }
    }

    /// Also says whether the input was UTF-16. With `keeps_padding`, a field that is trimmed is also
    /// kept with its spaces.
    pub(super) fn open(
        &self,
        name: &str,
        reader: Reader,
        keeps_padding: bool,
    ) -> Result<(RecordReader, bool), String> {
        let reader = decompress::decompress(reader).and_then(|reader| match self.raw {
            true => Ok((reader, false)),
            false => decode::to_utf8(reader, self.encoding),
        });
        let (reader, is_utf16) = reader.map_err(|error| error.to_string())?;
        let records = match self.mode(name) {
            Mode::Csv(usual) => self.csv_reader(Buffer::new(reader), usual, keeps_padding)?,
            mode => self.line_reader(Buffer::new(reader), mode, keeps_padding)?,
        };
        Ok((records, is_utf16))
    }

    fn allows_nul(&self) -> bool {
        self.raw || self.encoding.is_some()
    }

    fn csv_reader(
        &self,
        buffer: Buffer,
        usual_delimiter: Option<u8>,
        keeps_padding: bool,
    ) -> Result<RecordReader, String> {
        let header = match self.header_line {
            Some(line) => Header::OnLine(line),
            None if self.no_header => Header::Absent,
            None => Header::Detected,
        };
        let options = CsvOptions {
            fields: self.field.clone(),
            delimiter: self.delimiter.as_ref().map(|given| given.as_bytes()[0]),
            usual_delimiter,
            header,
            has_quotes: !self.no_quotes,
            comment: self.comment.clone(),
            allows_nul: self.allows_nul(),
            skips_malformed: self.skip_malformed,
            keeps_padding,
        };
        let mut csv = CsvReader::new(buffer, options)?;
        Ok(RecordReader::Fields(Fields {
            width: csv.width(),
            header: csv.header().map(Into::into),
            doubt: csv.doubt().map(Into::into),
            rows: Box::new(
                threads::ahead(move || csv.next_rows()).map_err(|error| error.to_string())?,
            ),
        }))
    }

    fn line_reader(
        &self,
        mut buffer: Buffer,
        mode: Mode,
        keeps_padding: bool,
    ) -> Result<RecordReader, String> {
        let cleans = !self.raw && !self.null_data;
        let cr_ends_lines = cleans && (mode == Mode::Lines || buffer.lines_end_in_cr(false)?);
        let style = LineStyle {
            end: self.record_end(),
            cr_ends_lines,
            cleans,
            keeps_empty: self.raw,
            allows_nul: self.allows_nul(),
            comment: self.comment.clone(),
        };
        let lines = LineSplitter::new(buffer, style);
        let places = self.parts().filter_map(place).collect();
        let chooser = match (mode, &self.delimiter) {
            (Mode::Lines, _) => return Ok(RecordReader::Lines(lines)),
            (Mode::Json, _) => {
                FieldChooser::Json(Paths::new(self.parts().map(Into::into).collect()))
            }
            (_, None) => FieldChooser::Words(places),
            (_, Some(text)) => {
                let delimiter = Box::new(memchr::memmem::Finder::new(text).into_owned());
                FieldChooser::Delimited { places, delimiter, trims: cleans, keeps_padding }
            }
        };
        let rows = line_fields::rows(lines, chooser, self.skip_malformed);
        let rows = Box::new(rows.map_err(|error| error.to_string())?);
        let width = self.parts().count();
        Ok(RecordReader::Fields(Fields { rows, width, header: None, doubt: None }))
    }
}
