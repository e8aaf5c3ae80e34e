//! Finding the value at a path such as `messages[0].text`.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::values::Text;
use crate::input::records::field_number::number;

type Found<'a> = Option<&'a RawValue>;

/// How a number after a dot chooses from an array. One in brackets always counts from 0.
pub struct Counting {
    pub is_from_zero: bool,
    /// Set when such a number is counted from 1, which its writer may not expect.
    pub has_counted_from_one: AtomicBool,
}

#[inline]
pub fn find<'a>(json: &'a [u8], path: &str, counting: &Counting) -> serde_json::Result<Found<'a>> {
    if path.is_empty() {
        return serde_json::from_slice(json).map(Some);
    }
    Path { steps: path, counting, is_in_record: true }.find(json)
}

#[derive(Clone, Copy)]
struct Path<'a> {
    steps: &'a str,
    counting: &'a Counting,
    /// The items of the record itself are fields, and so are numbered from 1.
    is_in_record: bool,
}

impl<'a> Path<'a> {
    fn find(self, json: &[u8]) -> serde_json::Result<Found<'_>> {
        let mut parser = serde_json::Deserializer::from_slice(json);
        let found = parser.deserialize_any(self)?;
        parser.end().map(|()| found)
    }

    /// Follows `rest`, which is empty or starts with a dot or a bracket. `value` has been parsed
    /// once, so the only error is that it has nothing below it.
    fn follow<'de>(self, value: &'de RawValue, rest: &str) -> Found<'de> {
        if rest.is_empty() {
            return Some(value);
        }
        let steps = rest.strip_prefix('.').unwrap_or(rest);
        let below = Path { steps, counting: self.counting, is_in_record: false };
        below.find(value.get().as_bytes()).ok().flatten()
    }

    /// The item of an array that the first step chooses, and the steps after it.
    fn index(self) -> Option<(usize, &'a str)> {
        if let Some(bracketed) = self.steps.strip_prefix('[') {
            let (index, rest) = bracketed.split_once(']')?;
            return Some((number(index)?, rest));
        }
        let step_len = self.steps.find(['.', '[']).unwrap_or(self.steps.len());
        let (step, rest) = self.steps.split_at(step_len);
        let number = number(step)?;
        if self.is_in_record {
            return Some((number.saturating_sub(1), rest));
        } else if self.counting.is_from_zero {
            return Some((number, rest));
        }
        // Workers that all wrote to it for every record would fight over its cache line.
        if !self.counting.has_counted_from_one.load(Relaxed) {
            self.counting.has_counted_from_one.store(true, Relaxed);
        }
        Some((number.checked_sub(1)?, rest))
    }
}

impl<'de> Visitor<'de> for Path<'_> {
    type Value = Found<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    /// A name with dots or brackets in it comes before a path, and of two equal names the last counts.
    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Found<'de>, A::Error> {
        let mut named = None;
        let mut nested = None;
        while let Some(Text(name)) = members.next_key()? {
            match self.steps.as_bytes().strip_prefix(&*name) {
                Some([]) => named = Some(members.next_value()?),
                Some([b'.' | b'[', ..]) => {
                    nested =
                        self.follow(members.next_value()?, &self.steps[name.len()..]).or(nested)
                }
                _ => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(named.or(nested))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Found<'de>, A::Error> {
        let wanted = self.index();
        let mut found = None;
        let mut index = 0;
        while let Some(item) = items.next_element()? {
            if let Some((wanted, rest)) = wanted
                && wanted == index
            {
                found = self.follow(item, rest);
            }
            index += 1;
        }
        Ok(found)
    }
}
