//! Dates and instants: reading them from text, and writing the text that is their key.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

/// NumPy's finest unit is the attosecond.
const MOST_DECIMALS: usize = 18;

/// An instant in UTC. A date is its midnight.
#[derive(Clone, Copy)]
pub struct Timestamp {
    whole_second: NaiveDateTime,
    fraction: Fraction,
}

/// A part of a second: `digits` over 10 to the power of `decimals`.
#[derive(Clone, Copy, Default)]
struct Fraction {
    digits: u64,
    decimals: usize,
}

/// How a program writes an instant in UTC. Unlike a key, it has a time at midnight too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimestampStyle {
    pub(crate) separator: &'static str,
    pub(crate) least_decimals: usize,
    pub(crate) zone: &'static str,
}

impl Timestamp {
    /// `ticks` since the start of 1970, each 10 to the power of minus `decimals` seconds long.
    /// `None` outside the years from -262143 to 262142.
    #[inline]
    pub fn from_unix(ticks: i128, decimals: u32) -> Option<Self> {
        let per_second = 10i128.pow(decimals);
        let seconds = ticks.div_euclid(per_second).try_into().ok()?;
        let digits = ticks.rem_euclid(per_second) as u64;
        Some(Self {
            whole_second: DateTime::from_timestamp(seconds, 0)?.naive_utc(),
            fraction: Fraction { digits, decimals: decimals as usize },
        })
    }

    /// Reads a date, and then perhaps a time and a zone. Without a zone it is in UTC.
    ///
    /// chrono does the calendar, but its parsers stop at nanoseconds, take leap seconds, and take
    /// fields of one digit, which every port would then have to match.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut text = Scanner { rest: text.trim_ascii() };
        let date = text.date()?;
        if text.rest.is_empty() {
            return Some(Self { whole_second: date.into(), fraction: Fraction::default() });
        }
        if !text.skip("T") {
            text.expect(" ")?;
        }
        let (time, fraction) = text.time()?;
        let offset = if text.rest.is_empty() { TimeDelta::zero() } else { text.zone()? };
        let whole_second = date.and_time(time).checked_sub_signed(offset)?;
        text.rest.is_empty().then_some(Self { whole_second, fraction })
    }

    /// `2026-01-31` for midnight, and else `2026-01-31 09:30:00`, with a fraction if it needs one.
    #[inline]
    pub fn key(self, buffer: &mut Vec<u8>) -> &[u8] {
        buffer.clear();
        self.push_date(buffer);
        if self.whole_second.num_seconds_from_midnight() > 0 || self.fraction.digits > 0 {
            self.push_time(" ", buffer);
            self.fraction.push(0, buffer);
        }
        buffer
    }

    pub(crate) fn text_in(self, style: TimestampStyle, buffer: &mut Vec<u8>) -> &[u8] {
        buffer.clear();
        self.push_date(buffer);
        self.push_time(style.separator, buffer);
        self.fraction.push(style.least_decimals, buffer);
        buffer.extend_from_slice(style.zone.as_bytes());
        buffer
    }

    #[inline]
    fn push_date(self, text: &mut Vec<u8>) {
        let date = self.whole_second.date();
        let sign = if date.year() < 0 { "-" } else { "" };
        push_number(text, sign, date.year().unsigned_abs(), 4);
        push_number(text, "-", date.month(), 2);
        push_number(text, "-", date.day(), 2);
    }

    #[inline]
    fn push_time(self, separator: &str, text: &mut Vec<u8>) {
        let time = self.whole_second.time();
        push_number(text, separator, time.hour(), 2);
        push_number(text, ":", time.minute(), 2);
        push_number(text, ":", time.second(), 2);
    }
}

impl Fraction {
    /// Appends it with no more decimals than it needs, or than `least_decimals`.
    #[inline]
    fn push(self, least_decimals: usize, text: &mut Vec<u8>) {
        if self.digits == 0 && least_decimals == 0 {
            return;
        }
        let least_len = text.len() + ".".len() + least_decimals;
        push_number(text, ".", self.digits, self.decimals);
        while text.ends_with(b"0") {
            text.pop();
        }
        text.resize(text.len().max(least_len), b'0');
    }
}

/// Appends the prefix, and then at least `width` digits. `write!` takes several times as long.
#[inline(always)]
fn push_number(text: &mut Vec<u8>, prefix: &str, number: impl Into<u64>, width: usize) {
    text.extend_from_slice(prefix.as_bytes());
    let start = text.len();
    let mut rest = number.into();
    while rest > 0 || text.len() - start < width {
        text.push(b'0' + (rest % 10) as u8);
        rest /= 10;
    }
    text[start..].reverse();
}

/// Takes the parts of an instant from the front of its text.
struct Scanner<'a> {
    rest: &'a [u8],
}

impl Scanner<'_> {
    /// `YYYY-MM-DD`. The year may have a sign, and up to six digits.
    fn date(&mut self) -> Option<NaiveDate> {
        let sign = self.sign().unwrap_or(1);
        let year_len = self.digits_ahead();
        if !(4..=6).contains(&year_len) {
            return None;
        }
        let year = self.number(year_len)? as i32;
        self.expect("-")?;
        let month = self.two_digits()?;
        self.expect("-")?;
        let day = self.two_digits()?;
        NaiveDate::from_ymd_opt(sign * year, month, day)
    }

    /// `HH:MM`, `HH:MM:SS`, or that with a fraction.
    fn time(&mut self) -> Option<(NaiveTime, Fraction)> {
        let hour = self.two_digits()?;
        self.expect(":")?;
        let minute = self.two_digits()?;
        if !self.skip(":") {
            return Some((NaiveTime::from_hms_opt(hour, minute, 0)?, Fraction::default()));
        }
        let time = NaiveTime::from_hms_opt(hour, minute, self.two_digits()?)?;
        let fraction = if self.skip(".") { self.fraction()? } else { Fraction::default() };
        Some((time, fraction))
    }

    fn fraction(&mut self) -> Option<Fraction> {
        let decimals = self.digits_ahead();
        if !(1..=MOST_DECIMALS).contains(&decimals) {
            return None;
        }
        Some(Fraction { digits: self.number(decimals)?, decimals })
    }

    /// How far the zone is ahead of UTC: `Z`, `UTC`, `+01`, `+0100` or `+01:00`, perhaps after a
    /// space. The last may have seconds too, as the local times of the 1800s do.
    fn zone(&mut self) -> Option<TimeDelta> {
        self.skip(" ");
        if self.skip("Z") || self.skip("UTC") {
            return Some(TimeDelta::zero());
        }
        let sign = self.sign()?;
        let hours = self.two_digits()?;
        let has_colon = self.skip(":");
        let minutes = if has_colon || !self.rest.is_empty() { self.two_digits()? } else { 0 };
        let seconds = if has_colon && self.skip(":") { self.two_digits()? } else { 0 };
        let offset = NaiveTime::from_hms_opt(hours, minutes, seconds)? - NaiveTime::MIN;
        Some(offset * sign)
    }

    fn sign(&mut self) -> Option<i32> {
        if self.skip("-") { Some(-1) } else { self.skip("+").then_some(1) }
    }

    fn two_digits(&mut self) -> Option<u32> {
        Some(self.number(2)? as u32)
    }

    /// A number of exactly `len` digits.
    fn number(&mut self, len: usize) -> Option<u64> {
        let mut number = 0;
        for &digit in self.rest.split_off(..len)? {
            number = number * 10 + u64::from(char::from(digit).to_digit(10)?);
        }
        Some(number)
    }

    fn digits_ahead(&self) -> usize {
        self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Passes `word`, in either case, if it comes next.
    #[inline]
    fn skip(&mut self, word: &str) -> bool {
        match self.rest.split_at_checked(word.len()) {
            Some((next, rest)) if next.eq_ignore_ascii_case(word.as_bytes()) => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    #[inline]
    fn expect(&mut self, word: &str) -> Option<()> {
        self.skip(word).then_some(())
    }
}
