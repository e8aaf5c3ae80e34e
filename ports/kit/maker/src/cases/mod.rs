//! The kit's files.

mod changes;
mod container;
mod creation;
mod digests;
mod elastic;
pub mod golden;
mod keys;
mod messages;
mod refusals;
mod rules;
mod sizing;
mod stats;
mod timestamps;
mod typed_keys;
mod variants;

use crate::script::Script;

pub const DIRECTORY: &str = "ports/kit";
/// Files for keys that only some languages have. A port's own tests run those that it can.
pub const OPTIONAL: [&str; 6] =
    ["keys-float", "keys-wide", "keys-nanos", "keys-timestamp", "keys-uuid", "keys-address"];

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
        file("keys-time", typed_keys::times),
        file("keys-nanos", typed_keys::fine_instants),
        file("keys-timestamp", timestamps::texts),
        file("keys-uuid", typed_keys::uuids),
        file("keys-address", typed_keys::addresses),
        file("golden", golden::answers),
        file("sizing", sizing::shapes),
        file("changes", changes::sequences),
        file("creation", creation::filters),
        file("stats", stats::of_every_variant),
        file("messages", messages::in_json),
        file("refusals", refusals::files),
    ]
}
