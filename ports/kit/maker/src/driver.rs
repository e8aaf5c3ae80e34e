//! The library's own answers to the kit's requests.

use maybeset::prelude::*;
use maybeset::{Error, StoredFilter};
use maybeset_core::engine::format::Stored;

use crate::message;
use crate::notation::{self, number, read_double, read_file, read_hasher};
use crate::value::Value;

/// The variants that a port inserts into. All but the last merge.
pub const WRITABLE: [&str; 6] =
    ["classic", "partitioned", "blocked", "register", "counting", "scalable"];

const STATS_TOLERANCE: f64 = 0.02;

#[derive(Default)]
pub struct Driver {
    filter: Option<StoredFilter>,
    keys: Vec<Value>,
}

impl Driver {
    pub fn answer(&mut self, request: &str) -> String {
        let fields: Vec<&str> = request.split('\t').collect();
        self.serve(&fields).unwrap_or_else(|error| error_name(&error).into())
    }

    fn serve(&mut self, fields: &[&str]) -> Result<String, Error> {
        let config = |capacity, rate| Config::new(number(capacity), number(rate));
        Ok(match *fields {
            ["open", file] => self.open(&read_file(file))?,
            ["receive", message] => self.open(&message::unwrap(message)?)?,
            ["send"] => message::wrap(&self.filter().to_bytes()),
            ["new", variant, capacity, rate] => {
                self.replace(config(capacity, rate).build(variant.parse::<Kind>()?)?)
            }
            ["create", variant, capacity, rate, label, secret] => {
                self.replace(create(config(capacity, rate), variant, label, secret)?)
            }
            ["clear"] => {
                writable(self.filter())?.clear();
                "ok".into()
            }
            ["stats", len, rate] => {
                let stats = self.filter().stats();
                let len = compare(stats.estimated_len, number(len));
                let rate = compare(stats.current_fp_rate, number(rate));
                format!("{len} {rate} {} {}", digit(stats.meets_target), stats.memory_bytes)
            }
            ["empty"] => {
                let empty = writable(self.filter())?.empty_like()?;
                self.replace(empty)
            }
            ["merge", file] => {
                let mut other = StoredFilter::from_bytes(&read_file(file))?;
                writable(self.filter())?.union_with(writable(&mut other)?)?;
                "ok".into()
            }
            ["save"] => notation::bytes(&self.filter().to_bytes()),
            ["sum"] => format!("{:016x}", KeyHasher::seeded(0).hash(self.filter().to_bytes())),
            ["keys", ref keys @ ..] => {
                self.keys = keys.iter().flat_map(|field| Value::read_many(field)).collect();
                self.keys.len().to_string()
            }
            ["has"] => self.each_key("", |filter, key| Ok(digit(filter.contains(key)))),
            ["add"] => self.each_key("", |filter, key| Ok(digit(writable(filter)?.insert(key)))),
            ["remove"] => {
                self.each_key("", |filter, key| writable(filter)?.try_remove(key).map(digit))
            }
            ["get"] => self.each_key(" ", |filter, key| {
                let StoredFilter::StaticMap(map) = filter else { return Err(not_offered()) };
                Ok(map.get(key).map_or("-".into(), |value| value.to_string()))
            }),
            ["encode", label, key] => notation::bytes(&encode(label, key)?),
            ["digest", hasher, label, key] => {
                format!("{:016x}", read_hasher(hasher).hash(encode(label, key)?))
            }
            ["plan", variant, capacity, rate] => {
                let plan = config(capacity, rate).plan(variant.parse::<Kind>()?)?;
                format!("{} {}", plan.bits, plan.hashes)
            }
            ["math", "exp", x] => notation::double(libm::exp(read_double(x))),
            ["math", "expm1", x] => notation::double(libm::expm1(read_double(x))),
            ["math", "log1p", x] => notation::double(libm::log1p(read_double(x))),
            _ => panic!("{fields:?} is no request"),
        })
    }

    fn open(&mut self, file: &[u8]) -> Result<String, Error> {
        let filter = self.filter.insert(StoredFilter::from_bytes(file)?);
        Ok(filter.header().variant.text().into())
    }

    pub fn filter(&mut self) -> &mut StoredFilter {
        self.filter.as_mut().expect("an earlier `open` or `new`")
    }

    fn replace(&mut self, filter: AnyFilter) -> String {
        self.filter = Some(StoredFilter::Any(filter));
        "ok".into()
    }

    fn each_key(
        &mut self,
        separator: &str,
        ask: fn(&mut StoredFilter, &[u8]) -> Result<String, Error>,
    ) -> String {
        let filter = self.filter.as_mut().expect("an earlier `open` or `new`");
        let answers = self.keys.iter().map(|key| {
            let answer = key.encode(filter.key_label()).and_then(|key| ask(filter, &key));
            answer.unwrap_or_else(|error| error_name(&error)[..1].into())
        });
        answers.collect::<Vec<_>>().join(separator)
    }
}

fn create(
    mut config: Config,
    variant: &str,
    label: &str,
    secret: &str,
) -> Result<AnyFilter, Error> {
    if let Some(digits) = secret.strip_prefix("b:") {
        config = config.hasher(read_hasher(&format!("siphash13:{digits}")));
    }
    let mut filter = config.build(variant.parse::<Kind>()?)?;
    if label != "-" {
        filter.set_key_label(Some(label))?;
    }
    Ok(filter)
}

fn compare(measured: f64, given: f64) -> String {
    let is_close = (measured - given).abs() <= STATS_TOLERANCE * given;
    if is_close { "close".into() } else { measured.to_string() }
}

fn encode(label: &str, key: &str) -> Result<Vec<u8>, Error> {
    Value::read(key).encode((label != "-").then_some(label))
}

fn digit(answer: bool) -> String {
    u8::from(answer).to_string()
}

fn writable(filter: &mut StoredFilter) -> Result<&mut AnyFilter, Error> {
    match filter {
        StoredFilter::Any(filter) if WRITABLE.contains(&filter.kind().name()) => Ok(filter),
        _ => Err(not_offered()),
    }
}

fn not_offered() -> Error {
    Error::Unsupported("a port does not offer this".into())
}

fn error_name(error: &Error) -> &'static str {
    match error {
        Error::NotAFilter => "NotAFilter",
        Error::NewerVersion { .. } => "NewerVersion",
        Error::Truncated => "Truncated",
        Error::Checksum => "Checksum",
        Error::Inconsistent(_) => "Inconsistent",
        Error::Unsupported(_) => "Unsupported",
        Error::InvalidKey(_) => "InvalidKey",
        Error::InvalidParameter { .. } => "InvalidParameter",
        Error::BelowCollisionFloor { .. } => "BelowCollisionFloor",
        Error::Incompatible { .. } => "Incompatible",
        _ => panic!("the kit has no name for: {error}"),
    }
}

/// Whether the answer to `open` names a variant. Errors start with a capital.
pub fn is_variant(answer: &str) -> bool {
    answer.starts_with(|first: char| first.is_ascii_lowercase())
}
