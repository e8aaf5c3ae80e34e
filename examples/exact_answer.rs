//! A yes or no with no false positives, when every key that can be asked is known: here, which of
//! the certificates that were ever issued have been revoked.

use maybeset::prelude::*;

const ISSUED: u64 = 500_000;

fn main() -> Result<(), maybeset::Error> {
    let (serial, is_revoked) =
        (|number: u64| format!("{number:016x}"), |number: u64| number % 7 == 3);
    // A rate of 1 leaves out the fingerprint: a serial that was never issued gets either answer.
    let answers = (0..ISSUED).map(|number| (serial(number), u64::from(is_revoked(number))));
    let revoked = StaticMap::from_pairs(answers, 1.0)?;

    assert!(
        (0..ISSUED).all(|number| (revoked.get(serial(number)) == Some(1)) == is_revoked(number))
    );
    let bits = revoked.stats().memory_bytes as f64 * 8.0 / ISSUED as f64;
    println!("{ISSUED} exact answers, in {bits:.2} bits each");
    Ok(())
}
