//! Signs that an input does not give the keys that its owner expects. Each is said once.

use crate::input::bytes::decode::hides_8_bit_lines;
use crate::input::bytes::progress::Progress;
use crate::input::records::cells::{KeyTexts, Notices};

pub struct Misreadings<'a> {
    pub name: &'a str,
    pub progress: &'a Progress,
    pub expects_utf8: bool,
    pub is_utf16: bool,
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
    }

    fn inspect_encoding(&mut self, texts: KeyTexts<'_>) {
        let (records, mut indices) = (texts.records, 0..texts.len());
        let is_not_utf8 = |bytes: &[u8]| str::from_utf8(bytes).is_err();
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
