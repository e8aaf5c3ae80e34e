//! The kit's files.

mod changes;
mod container;
mod digests;
mod elastic;
pub mod golden;
mod keys;
mod refusals;
mod sizing;
mod variants;

use crate::script::Script;

pub const DIRECTORY: &str = "ports/kit";
/// Files for keys that only some languages have. A port's own tests run those that it can.
pub const OPTIONAL: [&str; 2] = ["keys-float", "keys-wide"];

pub fn path(name: &str) -> String {
    format!("{DIRECTORY}/{name}.tsv")
}

pub fn all() -> Vec<(&'static str, Script)> {
    let file = |name, write: fn(&mut Script)| {
        let mut script = Script::default();
        script.comment("Made by `cargo run -p maybeset-kit -- write`. See README.md.");
        write(&mut script);
        (name, script)
    };
    vec![
        file("digests", digests::of_keys),
        file("keys", keys::encodings),
        file("keys-float", keys::floats),
        file("keys-wide", keys::wide_integers),
        file("golden", golden::answers),
        file("sizing", sizing::shapes),
        file("changes", changes::sequences),
        file("refusals", refusals::files),
    ]
}
