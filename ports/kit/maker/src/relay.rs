//! One message, passed from Rust through each port in turn, and back.

use std::ops::Range;

use maybeset::prelude::*;
use serde::{Deserialize, Serialize};

use crate::forge::noise;
use crate::port::Port;
use crate::{Outcome, notation};

/// Each service adds this many keys of each type, so the filter grows on its way.
const KEYS_PER_SERVICE: u64 = 200;
/// At this rate, no key tests present before it is added.
const RATE: f64 = 1e-9;
/// 2026-01-31, in seconds from 1970.
const MIDNIGHT: u64 = 1_769_817_600;

#[derive(Serialize, Deserialize)]
struct Message {
    #[serde(with = "maybeset::as_bytes")]
    seen: ScalableFilter,
}

/// A key as a request spells it, and as Rust inserts it.
struct SharedKey {
    field: String,
    bytes: Vec<u8>,
}

/// A text, a UUID and an instant for each number that the services own. Rust is service 0.
fn keys_of(services: Range<u64>) -> Vec<SharedKey> {
    let mut keys = Vec::new();
    for number in services.start * KEYS_PER_SERVICE..services.end * KEYS_PER_SERVICE {
        let text = format!("order-{number}-Straße");
        keys.push(SharedKey { field: notation::text(&text), bytes: text.into() });

        let uuid = [noise(2, number).to_be_bytes(), noise(3, number).to_be_bytes()].concat();
        keys.push(SharedKey { field: format!("uuid:{}", notation::hex(&uuid)), bytes: uuid });

        let instant = format!("2026-01-31 {:02}:{:02}:00.25", number / 60, number % 60);
        let field = format!("time:{}:250000000", MIDNIGHT + 60 * number);
        keys.push(SharedKey { field, bytes: instant.into() });
    }
    keys
}

fn keys_request(keys: &[SharedKey]) -> String {
    let fields: Vec<&str> = keys.iter().map(|key| key.field.as_str()).collect();
    format!("keys\t{}", fields.join("\t"))
}

pub fn through(ports: &[Port<'_>]) -> Outcome<String> {
    let mut seen = ScalableFilter::new(100, RATE)?;
    seen.extend(keys_of(0..1).into_iter().map(|key| key.bytes));
    let mut message = serde_json::to_string(&Message { seen })?;
    for (port, service) in ports.iter().zip(1..) {
        message =
            pass_on(port, service, &message).map_err(|error| format!("{}: {error}", port.0))?;
    }

    let Message { seen } = serde_json::from_str(&message)?;
    let keys = keys_of(0..ports.len() as u64 + 1);
    match keys.iter().find(|key| !seen.contains(&key.bytes)) {
        Some(key) => Err(format!("Rust does not find {}", key.field).into()),
        None => Ok(format!("Rust finds all {} texts, UUIDs and instants", keys.len())),
    }
}

/// The port must find the keys of the services before it, and not its own, which it then adds.
fn pass_on(port: &Port<'_>, service: u64, message: &str) -> Outcome<String> {
    let earlier = keys_of(0..service);
    let own = keys_of(service..service + 1);
    let steps = [
        (format!("receive\t{message}"), "scalable".into()),
        (keys_request(&earlier), earlier.len().to_string()),
        ("has".into(), "1".repeat(earlier.len())),
        (keys_request(&own), own.len().to_string()),
        ("add".into(), "1".repeat(own.len())),
    ];
    let mut requests: Vec<&str> = steps.iter().map(|(request, _)| request.as_str()).collect();
    requests.push("send");
    let mut answers = port.answers(&requests)?;
    for ((request, expected), answer) in steps.iter().zip(&answers) {
        if answer != expected {
            return Err(format!("`{request:.20}` gave {answer:.70}, not {expected:.70}").into());
        }
    }
    Ok(answers.pop().expect("an answer to `send`"))
}
