//! Chooses a variant at compile time with a generic, and at run time with a trait object.

use maybeset::Error;
use maybeset::prelude::*;

const WORDS: [&str; 6] = ["to", "be", "or", "not", "to", "be"];

fn count_distinct<F: Filter + ?Sized>(seen: &mut F) {
    let distinct = WORDS.iter().filter(|word| seen.insert(word)).count();
    let stats = seen.stats();
    println!("{:<12} {distinct} distinct words, {} bytes", stats.variant, stats.memory_bytes);
    assert_eq!(distinct, 4);
}

fn by_generic<F: Build>() -> Result<(), Error> {
    count_distinct(&mut F::new(1_000, 0.01)?);
    Ok(())
}

fn by_name(name: &str) -> Result<Box<dyn Filter>, Error> {
    let kind: Kind = name.parse()?;
    Ok(Box::new(Config::new(1_000, 0.01).build(kind)?))
}

fn main() -> Result<(), Error> {
    by_generic::<ClassicFilter>()?;
    by_generic::<BlockedFilter>()?;
    for name in ["partitioned", "counting", "scalable"] {
        count_distinct(&mut by_name(name)?);
    }
    Ok(())
}
