//! The variants that the command can build, and what each is for.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use maybeset::Kind;

/// A map needs values, which the command has no way to give.
pub fn all() -> impl Iterator<Item = Kind> {
    Kind::KNOWN.iter().copied().filter(|&kind| kind != Kind::StaticMap)
}

pub fn purpose(kind: Kind) -> &'static str {
    match kind {
        Kind::Blocked => "the usual choice",
        Kind::Classic => "a little smaller, and slower",
        Kind::Partitioned => "as classic, with one rate for every key",
        Kind::Register => "fastest for integers, at about 1%",
        Kind::Elastic => "grows, and stays fast",
        Kind::Scalable => "grows, and suits a cap on memory",
        Kind::Window => "remembers only the latest keys",
        Kind::Cuckoo => "removes keys",
        Kind::Counting => "removes keys, and merges",
        Kind::Static => "smallest, for keys that never change",
        _ => "",
    }
}

pub fn parser() -> impl TypedValueParser<Value = Kind> {
    let values = all().map(|kind| PossibleValue::new(kind.name()).help(purpose(kind)));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Kind>())
}
