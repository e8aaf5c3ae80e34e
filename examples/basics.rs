//! Watches an 8-bit filter fill until it is wrong, and then sizes a real one.

use maybeset::prelude::*;

fn main() -> Result<(), maybeset::Error> {
    let mut tiny = ClassicFilter::with_shape(8, 2)?;
    println!("{}", tiny.bit_string());
    for fruit in ["apple", "pear", "plum", "fig", "lime", "kiwi", "date", "mango", "peach"] {
        let positions: Vec<u64> = tiny.positions(fruit).collect();
        if tiny.contains(fruit) {
            println!("{fruit} was never added, but bits {positions:?} are set: a false positive\n");
            break;
        }
        tiny.insert(fruit);
        println!("{}  {fruit} sets bits {positions:?}", tiny.bit_string());
    }

    let mut sized = ClassicFilter::new(100_000, 0.01)?;
    sized.extend(0..80_000);
    assert!(sized.contains(79_999));
    println!("{}", sized.stats());
    Ok(())
}
