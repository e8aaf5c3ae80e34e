//! What the command line says of CSV files.

/// In the order that breaks a tie.
pub const DELIMITERS: [u8; 4] = *b"\t,;|";
/// For a table of one column, in which a comma is just text. It is never in UTF-8.
pub const NO_DELIMITER: u8 = 0xff;

pub struct CsvOptions {
    pub fields: Vec<String>,
    /// From `-d`.
    pub delimiter: Option<u8>,
    /// From the file's name.
    pub usual_delimiter: Option<u8>,
    pub header: Header,
    pub has_quotes: bool,
    /// From `--quotes`: no quote is suspected of being a stray one.
    pub trusts_quotes: bool,
    pub comment: Option<String>,
    pub allows_nul: bool,
    pub skips_malformed: bool,
    /// Whether a cell that loses its outer spaces is also kept with them.
    pub keeps_padding: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Header {
    Absent,
    /// The first row that is no title.
    Detected,
    OnLine(u64),
}
