//! The variants that the command can build, and what each is for.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use maybeset::Kind;

/// A map needs values, which the command has no way to give.
pub fn all() -> impl Iterator<Item = Kind> {
    Kind::KNOWN.iter().copied().filter(|&kind| kind != Kind::StaticMap)
}

pub fn purpose(kind: Kind) -> &'static str {
    match kind.name() {
        "blocked" => "the usual choice",
        "classic" => "a little smaller, and slower",
        "partitioned" => "as classic, with one rate for every key",
        "register" => "fastest for integers, at about 1%",
        "elastic" => "grows, and stays fast",
        "scalable" => "grows, and suits a cap on memory",
        "window" => "remembers only the latest keys",
        "cuckoo" => "removes keys",
        "counting" => "removes keys, and merges",
        "static" => "smallest, for keys that never change",
        _ => "",
    }
}

pub fn parser() -> impl TypedValueParser<Value = Kind> {
    let values = all().map(|kind| PossibleValue::new(kind.name()).help(purpose(kind)));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Kind>())
}
