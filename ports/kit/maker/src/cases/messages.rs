//! Filters inside JSON.

use std::fs;

use maybeset::prelude::*;

use super::golden;
use crate::forge::Parts;
use crate::message;
use crate::script::Script;

pub fn in_json(script: &mut Script) {
    script.ask("keys\ttexts:90:110");
    script.comment("New filters, sent and received");
    for variant in ["blocked", "counting", "scalable"] {
        script.ask_each(&[&format!("new\t{variant}\t10\t0.01"), "add"]);
        let message = script.ask("send");
        script.ask("clear");
        script.expect(format!("receive\t{message}"), variant);
        script.ask_each(&["has", "save"]);
    }

    script.comment("Each length of padding, and both of the signs in the alphabet");
    for bits in [512, 576, 640] {
        let message = message::wrap(&Parts::new("classic", 1, &[1, bits, 1]).filled(1).file());
        script.expect(format!("receive\t{message}"), "classic");
        script.expect("send", &message);
    }

    script.comment("Variants that a port only reads, and a secret");
    for name in ["cuckoo.xxh3", "static.xxh3", "window.xxh3", "blocked.siphash13"] {
        let file = fs::read(format!("{}/v2/{name}.maybeset", golden::DIRECTORY));
        script.ask(format!("receive\t{}", message::wrap(&file.expect("a golden file"))));
        script.ask("has");
    }
    refusals(script);
}

fn refusals(script: &mut Script) {
    let filter = BlockedFilter::new(10, 0.01).expect("a small filter");
    let file = filter.to_bytes();
    let mut damaged = file.clone();
    damaged[64] ^= 1;
    let cases = [
        ("Rust's serde form", serde_json::json!({ "seen": filter }).to_string(), "NotAFilter"),
        ("Not base64", message::wrap(&file).replacen("TUFZ", "TU*Z", 1), "NotAFilter"),
        ("Base64 of something else", message::wrap(b"not a filter"), "NotAFilter"),
        ("An empty string", message::wrap(&[]), "Truncated"),
        ("Half a filter", message::wrap(&file[..file.len() / 2]), "Truncated"),
        ("A flipped bit", message::wrap(&damaged), "Checksum"),
    ];
    for (what, message, error) in cases {
        script.comment(what);
        script.expect(format!("receive\t{message}"), error);
    }
}
