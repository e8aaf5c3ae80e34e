//! Signs that an input does not give the keys that its owner expects. Each is said once.

use super::batch::Texts;
use super::decode::hides_8_bit_lines;
use super::progress::Progress;

pub struct Doubts<'a> {
    pub name: &'a str,
    pub progress: &'a Progress,
    pub expects_utf8: bool,
    pub is_utf16: bool,
    pub warned_of_cr: bool,
}

impl Doubts<'_> {
    pub fn say(&self, doubt: impl std::fmt::Display) {
        self.progress.say(format_args!("warning: {}: {doubt}", self.name));
    }

    pub fn inspect(&mut self, texts: Texts<'_>) {
        let (records, mut indices) = (texts.records, 0..texts.records.spans.len());
        // Only the key matters: another column may well be in another encoding.
        if self.expects_utf8
            && str::from_utf8(texts.cells.map_or(records.block, |(cells, _)| &cells.bytes)).is_err()
            && str::from_utf8(records.block).is_err()
            && let Some(index) = indices
                .clone()
                .find(|&index| texts.parts(index).any(|part| str::from_utf8(part).is_err()))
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

    pub fn stray_cr(&mut self, line: Option<u64>) {
        if let Some(line) = line.filter(|_| !self.warned_of_cr) {
            self.warned_of_cr = true;
            self.say(format_args!(
                "line {line} ends in a CR alone, and others in LF; if the CR is part of the line, \
                 pass --raw or --field"
            ));
        }
    }
}
