//! Signs that an input does not give the keys that its owner expects. Each is said once.

use encoding_rs::Encoding;

use crate::input::bytes::decode::hides_8_bit_lines;
use crate::input::bytes::progress::Progress;
use crate::input::records::cells::{KeyTexts, Notices};
use crate::input::records::csv::sniff::ambiguity::SAMPLE;
use crate::input::records::csv::sniff::as_lines;
use crate::input::records::spans::Records;

pub struct Misreadings<'a> {
    pub name: &'a str,
    pub progress: &'a Progress,
    pub expects_utf8: bool,
    pub is_utf16: bool,
    /// Of a CSV file that is read as lines.
    pub may_keep_quotes: bool,
    pub may_print_part_of_a_row: bool,
    /// The first lines, while they are split at white space and could be CSV.
    pub first_words: Option<Vec<Vec<u8>>>,
    pub warned_of_cr: bool,
    /// It is about the flags, and so is shared by all inputs.
    pub warned_of_index: &'a mut bool,
}

impl Misreadings<'_> {
    pub fn say(&self, doubt: impl std::fmt::Display) {
        self.progress.say(format_args!("warning: {}: {doubt}", self.name));
    }

    pub fn inspect(&mut self, texts: KeyTexts<'_>, notices: &Notices) {
        if let Some(doubt) = &notices.doubt {
            self.say(doubt);
        }
        if let Some(line) = notices.stray_cr.filter(|_| !self.warned_of_cr) {
            self.warned_of_cr = true;
            self.say(format_args!(
                "line {line} ends in a CR alone, and others in LF; if the CR is part of the line, \
                 pass --raw or --field"
            ));
        }
        if notices.indexed_from_one && !*self.warned_of_index {
            *self.warned_of_index = true;
            self.say(
                "in --field, a.1 is the first item of the array a; to be clear, write a[0] for the \
                 first and a[1] for the second",
            );
        }
        self.inspect_encoding(texts);
        self.inspect_words(texts.records);
        if self.may_keep_quotes {
            self.inspect_quotes(texts.records);
        }
    }

    fn inspect_words(&mut self, records: Records<'_>) {
        for (index, line) in records.trimmed().enumerate() {
            let Some(lines) = self.first_words.as_mut().filter(|it| it.len() < SAMPLE) else {
                return;
            };
            lines.push(line.to_vec());
            if let Some(delimiter) = as_lines::delimiter_of_word(line, &lines[0]).map(char::from) {
                self.first_words = None;
                self.say(format_args!(
                    "--field splits at white space, but line {} has none, and has {delimiter:?}; \
                     pass --csv, or -d {delimiter:?}",
                    records.line(index)
                ));
            }
        }
    }

    fn inspect_quotes(&mut self, records: Records<'_>) {
        for (index, span) in records.spans.iter().enumerate() {
            let (start, end) = (span.start as usize, span.end as usize);
            let goes_on =
                || as_lines::skip_quoted_cells(records.block, start, end, true) > Some(end);
            let fault = if as_lines::is_one_quoted_cell(records.trimmed_at(index)) {
                "is in quotes, which are part of its key"
            } else if self.may_print_part_of_a_row && goes_on() {
                "ends inside quotes, so a part of its row may be printed alone"
            } else {
                continue;
            };
            self.may_keep_quotes = false;
            return self.say(format_args!(
                "line {} {fault}; pass --csv to read rows, or --no-quotes to go on reading lines",
                records.line(index)
            ));
        }
    }

    fn inspect_encoding(&mut self, texts: KeyTexts<'_>) {
        let (records, mut indices) = (texts.records, 0..texts.len());
        let is_not_utf8 = |bytes: &[u8]| Encoding::utf8_valid_up_to(bytes) < bytes.len();
        // Only the key matters: another column may well be in another encoding.
        if self.expects_utf8
            && is_not_utf8(texts.chosen.map_or(records.block, |chosen| &chosen.cells.bytes))
            && is_not_utf8(records.block)
            && let Some(index) = indices
                .clone()
                .find(|&index| (0..texts.width()).any(|part| is_not_utf8(texts.part(index, part))))
        {
            self.expects_utf8 = false;
            self.say(format_args!(
                "line {} is not UTF-8, so its bytes are used as they are; --encoding can name the \
                 real encoding",
                records.line(index)
            ));
        }
        if self.is_utf16
            && let Some(index) = indices.find(|&index| hides_8_bit_lines(records.whole(index)))
        {
            self.is_utf16 = false;
            self.say(format_args!(
                "line {} looks like 8-bit text that was appended to UTF-16, and its keys are lost; \
                 save the parts in one encoding",
                records.line(index)
            ));
        }
    }
}
