//! The ways to state a rule of the format as files.

use crate::forge::Parts;
use crate::notation::bytes;
use crate::script::Script;

/// Records files, and makes sure that the library treats each as its description says.
pub struct Rules<'a>(pub &'a mut Script);

impl Rules<'_> {
    pub fn refuses(&mut self, what: &str, file: &[u8], error: &str) {
        self.0.comment(what);
        self.0.expect(format!("open\t{}", bytes(file)), error);
    }

    pub fn inconsistent(&mut self, what: &str, parts: &Parts) {
        let variant = parts.variant.escape_ascii();
        self.refuses(&format!("{variant}: {what}"), &parts.file(), "Inconsistent");
    }

    pub fn accepts(&mut self, what: &str, parts: &Parts) {
        let variant = parts.variant.escape_ascii().to_string();
        self.0.comment(format_args!("{variant}, sound: {what}"));
        self.0.expect(format!("open\t{}", bytes(&parts.file())), &variant);
        self.0.ask(if variant == "static-map" { "get" } else { "has" });
    }

    /// Values that the parameter `at` an index may have, and values that it may not.
    pub fn parameter(&mut self, name: &str, of: &Parts, at: usize, sound: &[u64], wrong: &[u64]) {
        for &value in sound {
            self.accepts(&format!("{name} is {value}"), &of.set(&[(at, value)]));
        }
        for &value in wrong {
            self.inconsistent(&format!("{name} is {value}"), &of.set(&[(at, value)]));
        }
    }

    /// A filter that has every parameter that it may, of which the last `optional` can be left out.
    pub fn counts(&mut self, parts: &Parts, optional: usize) {
        let count = parts.parameters.len();
        let with_count = |count| parts.with(|parts| parts.parameters.resize(count, 1));
        self.inconsistent("a parameter too many", &with_count(count + 1));
        self.inconsistent("a parameter too few", &with_count(count - optional - 1));
        if optional > 0 {
            self.accepts("without what is optional", &with_count(count - optional));
        }
        let with_lengths = |change: fn(&mut Vec<u64>)| {
            parts.with(|parts| {
                change(&mut parts.lengths);
                parts.fit_payload();
            })
        };
        self.inconsistent("an array is too long", &with_lengths(|lengths| lengths[0] += 8));
        self.inconsistent("an array too many", &with_lengths(|lengths| lengths.push(0)));
    }
}
