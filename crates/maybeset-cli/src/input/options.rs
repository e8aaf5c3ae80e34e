//! The options that say how inputs are laid out, and the reader that follows from them.

use std::io;
use std::path::PathBuf;

use encoding_rs::Encoding;

use super::bytes::buffer::Buffer;
use super::bytes::magic::Reader;
use super::bytes::{decode, decompress};
use super::keys::options::KeyOptions;
use super::records::csv::sniff::line_end::lines_end_in_cr;
use super::records::csv::{CsvOptions, CsvReader, Header};
use super::records::field_number::place;
use super::records::json::Paths;
use super::records::line_fields::FieldChooser;
use super::records::lines::{LineSplitter, LineStyle};
use super::records::reader::{KeySource, RecordReader};
use super::threads;
use crate::report::{About, Outcome};

#[derive(clap::Args)]
pub struct InputOptions {
    /// Files with one key per record: plain, gzip or zstd. None, or `-`, is standard input
    #[arg(value_name = "INPUT")]
    pub(super) paths: Vec<PathBuf>,
    /// The key is this field: a number from 1, a CSV column's name, or a JSON name or path such
    /// as messages[0].text. Several, as in 1,3, make one key. Lines split at white space, unless -d, --csv or --jsonl is
    /// given, or the file's name ends in .csv, .tsv, .jsonl or .ndjson (or in .json, for a name)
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
    /// Quotes in CSV and TSV are meant, even around lines that look like rows
    #[arg(long, conflicts_with = "no_quotes", help_heading = "Fields")]
    quotes: bool,
    /// Read a JSON object from each line. Without --field the key is the whole object, whatever its
    /// spacing and the order of its members
    #[arg(long, help_heading = "Fields")]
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

/// What a command needs of a reader, beyond what the flags say.
#[derive(Clone, Copy)]
pub struct Needs {
    /// Whether a field that is trimmed is also kept with its spaces.
    pub keeps_padding: bool,
    /// Whether a row of CSV is one record, even where the file is read as lines.
    pub keeps_rows_whole: bool,
    /// The threads that choose fields from lines.
    pub workers: usize,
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
            // By number, its fields are words, and stored filters hold those.
            "json" if self.parts().any(|part| place(part).is_none()) => Mode::Json,
            _ => Mode::Split,
        }
    }

    pub(super) fn reads_csv_as_lines(&self, name: &str) -> bool {
        let heeds_quotes = !self.raw && !self.null_data && !self.no_quotes;
        heeds_quotes && self.mode(name) == Mode::Lines && self.form(name) == KeySource::WholeCsv
    }

    pub(super) fn splits_at_white_space(&self, name: &str) -> bool {
        self.mode(name) == Mode::Split && self.delimiter.is_none()
    }

    pub(super) fn form(&self, name: &str) -> KeySource {
        match &*extension(name) {
            _ if !self.field.is_empty() => KeySource::Fields,
            _ if self.csv => KeySource::WholeCsv,
            _ if self.jsonl => KeySource::WholeJson,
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

    /// The input as UTF-8, and whether it was UTF-16.
    pub(super) fn decode(&self, reader: Reader) -> io::Result<(Reader, bool)> {
        let reader = decompress::decompress(reader)?;
        if self.raw { Ok((reader, false)) } else { decode::to_utf8(reader, self.encoding) }
    }

    pub(super) fn records(&self, name: &str, text: Reader, needs: Needs) -> Outcome<RecordReader> {
        match self.mode(name) {
            Mode::Csv(usual) => self.csv_reader(Buffer::new(text), usual, needs),
            _ => self.line_reader(Buffer::new(text), name, needs),
        }
        .about(name)
    }

    fn allows_nul(&self) -> bool {
        self.raw || self.encoding.is_some()
    }

    fn csv_reader(
        &self,
        buffer: Buffer,
        usual_delimiter: Option<u8>,
        needs: Needs,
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
            trusts_quotes: self.quotes,
            comment: self.comment.clone(),
            allows_nul: self.allows_nul(),
            skips_malformed: self.skip_malformed,
            keeps_padding: needs.keeps_padding,
        };
        let mut csv = CsvReader::new(buffer, options)?;
        let rows = threads::ahead(move || csv.next_rows()).map_err(|error| error.to_string())?;
        Ok(RecordReader::Fields(Box::new(rows), None))
    }

    fn line_reader(
        &self,
        mut buffer: Buffer,
        name: &str,
        needs: Needs,
    ) -> Result<RecordReader, String> {
        let (mode, Needs { keeps_padding, keeps_rows_whole, workers }) = (self.mode(name), needs);
        let cleans = !self.raw && !self.null_data;
        let cr_ends_lines = cleans && (mode == Mode::Lines || lines_end_in_cr(&mut buffer, false)?);
        let style = LineStyle {
            end: self.record_end(),
            cr_ends_lines,
            cleans,
            keeps_empty: self.raw,
            joins_quoted: keeps_rows_whole && self.reads_csv_as_lines(name),
            allows_nul: self.allows_nul(),
            comment: self.comment.clone(),
        };
        let lines = LineSplitter::new(buffer, style);
        let places = self.parts().filter_map(place).collect();
        let chooser = match (mode, &self.delimiter) {
            (Mode::Lines, _) => return Ok(RecordReader::Lines(lines)),
            (Mode::Json, _) => FieldChooser::Json(Paths::new(self.parts())),
            (_, None) => FieldChooser::Words(places),
            (_, Some(text)) => {
                let delimiter = Box::new(memchr::memmem::Finder::new(text).into_owned());
                FieldChooser::Delimited { places, delimiter, trims: cleans, keeps_padding }
            }
        };
        let width = self.parts().count().max(1);
        chooser
            .reader(lines, width, self.skip_malformed, workers)
            .map_err(|error| error.to_string())
    }
}
