//! Tracks who is signed in with a counting filter, and ships a smaller copy that cannot remove.

use maybeset::prelude::*;

fn main() -> Result<(), maybeset::Error> {
    let mut signed_in = CountingFilter::new(10_000, 0.001)?;
    signed_in.extend(["ada", "grace", "ada"]);
    println!("ada has {} sessions", signed_in.count("ada"));

    // Remove only what was inserted: removing a false positive can lose other keys.
    for user in ["ada", "grace"] {
        signed_in.remove(user);
        println!("{user} closes one; still signed in: {}", signed_in.contains(user));
    }
    assert!(signed_in.contains("ada") && !signed_in.contains("grace"));

    let (whole, compact) = (signed_in.to_bytes(), signed_in.to_classic()?.to_bytes());
    println!("{} bytes with counters, {} without", whole.len(), compact.len());
    Ok(())
}
