//! The format of an input, and all that follows from it.
//!
//! No match here has a default, so a new format is a compile error at each place that must know.

use std::io;

use memchr::memmem::Finder;

use super::bytes::buffer::Buffer;
use super::bytes::magic::ByteStream;
use super::keys::batch::KeySource;
use super::options::InputOptions;
use super::records::csv::as_lines::WholeRowCutter;
use super::records::csv::options::{CsvOptions, Header};
use super::records::csv::rows;
use super::records::csv::sniff::line_end::lines_end_in_cr;
use super::records::field_number::place;
use super::records::json::Paths;
use super::records::line_fields::{Delimited, Words};
use super::records::lines::{LineCutter, LineOptions, LineStyle};
use super::records::reader::{RecordReader, Workers};
use super::warnings::misreading::Suspect;

#[derive(Clone, PartialEq)]
pub enum InputFormat {
    /// Each line is a key.
    Lines,
    /// The same, though the file's name says CSV.
    CsvAsLines,
    /// The same, though the file's name says JSON.
    JsonAsLines,
    /// Lines, split at white space.
    Words,
    /// Lines, split at this text.
    Delimited(String),
    Csv {
        /// What the file's name says.
        usual_delimiter: Option<u8>,
    },
    Json,
}

/// How a command reads, beyond what the flags say.
#[derive(Clone, Copy)]
pub struct ReadSettings {
    /// Whether a field that is trimmed is also kept with its spaces.
    pub keeps_padding: bool,
    /// Whether a row of CSV is one record, even where the file is read as lines.
    pub keeps_rows_whole: bool,
    /// The threads that choose fields.
    pub workers: usize,
}

impl InputFormat {
    /// The format of the input called `name`. Refuses options that cannot be right for it.
    pub fn resolve(options: &InputOptions, name: &str) -> Result<Self, String> {
        let format = Self::by_flags_and_name(options, name);
        format.check(options)?;
        Ok(format)
    }

    fn by_flags_and_name(options: &InputOptions, name: &str) -> Self {
        let extension = &*extension(name);
        let is_named_csv = matches!(extension, "csv" | "tsv");
        let is_named_json_lines = matches!(extension, "jsonl" | "ndjson");
        // By number, the fields of a `.json` file are words, and stored filters hold those.
        let asks_json_by_name = extension == "json" && options.first_named_field().is_some();
        let has_fields = !options.field.is_empty();

        if options.jsonl {
            Self::Json
        } else if options.csv || (has_fields && is_named_csv && options.trims()) {
            Self::Csv { usual_delimiter: (extension == "tsv").then_some(b'\t') }
        } else if (has_fields && is_named_json_lines) || asks_json_by_name {
            Self::Json
        } else if has_fields {
            options.delimiter.clone().map_or(Self::Words, Self::Delimited)
        } else if is_named_csv {
            Self::CsvAsLines
        } else if is_named_json_lines {
            Self::JsonAsLines
        } else {
            Self::Lines
        }
    }

    fn check(&self, options: &InputOptions) -> Result<(), String> {
        let delimiter = options.delimiter.as_deref().map(str::as_bytes);
        let has_field_zero = options.parts().any(|part| part == "0");
        match self {
            Self::Json => Ok(()),
            Self::Words | Self::Delimited(_) | Self::Csv { .. } if has_field_zero => {
                Err("--field takes names, or numbers from 1".into())
            }
            Self::Lines | Self::CsvAsLines | Self::JsonAsLines => match delimiter {
                Some(_) => Err("-d needs --field or --csv".into()),
                None => Ok(()),
            },
            Self::Words | Self::Delimited(_) => match options.first_named_field() {
                Some(name) => Err(format!("the field name {name:?} needs --csv or --jsonl")),
                None => Ok(()),
            },
            Self::Csv { .. } => match delimiter {
                Some([b'"' | b'\r' | b'\n'] | [_, _, ..]) => {
                    Err("a CSV delimiter is one ASCII character, and no quote or line end".into())
                }
                _ => Ok(()),
            },
        }
    }

    /// Starts to read `text` in this format.
    pub fn records(
        &self,
        text: ByteStream,
        options: &InputOptions,
        settings: ReadSettings,
    ) -> Result<RecordReader, String> {
        let buffer = Buffer::new(text);
        let workers = Workers { count: settings.workers, skip_malformed: options.skip_malformed };
        let places = options.parts().filter_map(place).collect();
        let reader: io::Result<RecordReader> = match self {
            Self::CsvAsLines if settings.keeps_rows_whole && options.heeds_quotes() => {
                let cutter = WholeRowCutter::new(buffer, line_options(options), options.quotes);
                Ok(RecordReader::whole(cutter))
            }
            Self::Lines | Self::CsvAsLines | Self::JsonAsLines => {
                let cutter = LineCutter::new(buffer, line_style(options), line_options(options));
                Ok(RecordReader::whole(cutter))
            }
            Self::Words => {
                RecordReader::fields(lines_of_fields(buffer, options)?, Words { places }, workers)
            }
            Self::Delimited(delimiter) => {
                let chooser = Delimited {
                    places,
                    delimiter: Finder::new(delimiter).into_owned(),
                    trims: options.trims(),
                    keeps_padding: settings.keeps_padding,
                };
                RecordReader::fields(lines_of_fields(buffer, options)?, chooser, workers)
            }
            Self::Json => {
                let chooser = Paths::new(options.parts());
                RecordReader::fields(lines_of_fields(buffer, options)?, chooser, workers)
            }
            Self::Csv { usual_delimiter } => {
                let options = csv_options(options, *usual_delimiter, settings);
                let (cutter, chooser) = rows::open(buffer, options)?;
                RecordReader::fields(cutter, chooser, workers)
            }
        };
        reader.map_err(|error| error.to_string())
    }

    pub fn key_source(&self, options: &InputOptions) -> KeySource {
        let has_fields = !options.field.is_empty();
        match self {
            Self::Words | Self::Delimited(_) => KeySource::Fields,
            Self::Csv { .. } | Self::Json if has_fields => KeySource::Fields,
            Self::Lines => KeySource::Whole,
            Self::CsvAsLines | Self::Csv { .. } => KeySource::WholeCsv,
            Self::JsonAsLines | Self::Json => KeySource::WholeJson,
        }
    }

    /// How this format may be the wrong one for a file.
    pub fn suspect(&self, options: &InputOptions, settings: ReadSettings) -> Option<Suspect> {
        match self {
            Self::CsvAsLines if options.heeds_quotes() && !settings.keeps_rows_whole => {
                Some(Suspect::QuotesInLines)
            }
            Self::Words => Some(Suspect::TableAsWords),
            Self::Lines
            | Self::CsvAsLines
            | Self::JsonAsLines
            | Self::Delimited(_)
            | Self::Csv { .. }
            | Self::Json => None,
        }
    }
}

/// In lower case, and without that of any compression.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let plain = [".gz", ".zst", ".zstd"].iter().find_map(|suffix| name.strip_suffix(suffix));
    plain.unwrap_or(&name).rsplit_once('.').map_or("", |(_, last)| last).into()
}

fn line_style(options: &InputOptions) -> LineStyle {
    LineStyle {
        end: options.record_end(),
        cr_ends_lines: options.trims(),
        trims: options.trims(),
        keeps_empty: options.raw,
    }
}

fn line_options(options: &InputOptions) -> LineOptions {
    LineOptions { allows_nul: options.allows_nul(), comment: options.comment.clone() }
}

/// A CR may be part of a field, so it ends these lines only in a file that has no LF.
fn lines_of_fields(mut buffer: Buffer, options: &InputOptions) -> Result<LineCutter, String> {
    let cr_ends_lines = options.trims() && lines_end_in_cr(&mut buffer, false)?;
    let style = LineStyle { cr_ends_lines, ..line_style(options) };
    Ok(LineCutter::new(buffer, style, line_options(options)))
}

fn csv_options(
    options: &InputOptions,
    usual_delimiter: Option<u8>,
    settings: ReadSettings,
) -> CsvOptions {
    CsvOptions {
        fields: options.field.clone(),
        delimiter: options.delimiter.as_ref().map(|given| given.as_bytes()[0]),
        usual_delimiter,
        header: match options.header_line {
            Some(line) => Header::OnLine(line),
            None if options.no_header => Header::Absent,
            None => Header::Detected,
        },
        has_quotes: !options.no_quotes,
        trusts_quotes: options.quotes,
        comment: options.comment.clone(),
        allows_nul: options.allows_nul(),
        skips_malformed: options.skip_malformed,
        keeps_padding: settings.keeps_padding,
    }
}
