//! What a storage engine pays: to gather keys, to open a stored filter, and to ask a view.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;

use maybeset::SharedView;
use maybeset::prelude::*;
use maybeset_benches::{FP_RATE, median, nanoseconds, scramble};

/// About 4 KiB of filter, where engines cut theirs.
const KEYS: u64 = 3_000;
const ASKED: u64 = 100_000;
const TURNS: usize = 21;

/// Opens the stored filter once for each of the keys from 0, and counts those that are present.
type Reopen = extern "C" fn(*const u8, usize, u64) -> usize;

fn main() -> Result<(), Box<dyn Error>> {
    let release = load_release().inspect_err(|_| eprintln!("benches/peers/build adds the release"));
    println!(
        "| ns for each key | unverified open and lookup | the release's | borrowed view | shared view |"
    );
    println!("|---|--:|--:|--:|--:|");
    for kind in [Kind::Blocked, Kind::Classic, Kind::Counting, Kind::Register, Kind::Static] {
        let bytes = stored(kind)?;
        let (borrowed, shared) = (FilterView::from_bytes(&bytes)?, SharedView::new(bytes.clone())?);
        // The release has no register filter.
        let reopen = release.as_ref().ok().filter(|_| kind != Kind::Register);
        let [ours, theirs, borrowed, shared] = per_key([
            &|| (0..ASKED).filter(|&key| open_and_ask(black_box(&bytes), key)).count(),
            &|| reopen.map_or(0, |reopen| reopen(bytes.as_ptr(), bytes.len(), ASKED)),
            &|| (0..ASKED).filter(|key| black_box(&borrowed).contains(key)).count(),
            &|| (0..ASKED).filter(|key| black_box(&shared).contains(key)).count(),
        ]);
        let theirs = reopen.map_or(String::new(), |_| format!("{theirs:.0}"));
        println!("| {kind} | {ours:.0} | {theirs} | {borrowed:.1} | {shared:.1} |");
    }

    let [plain, estimating] = per_key([&|| build_filters(false), &|| build_filters(true)]);
    println!(
        "\nPushing and building: {plain:.1} ns a key, or {estimating:.1} with an estimate after each"
    );
    Ok(())
}

fn stored(kind: Kind) -> Result<Vec<u8>, maybeset::Error> {
    let keys = (0..KEYS).map(scramble);
    if kind == Kind::Static {
        return Ok(StaticFilter::from_keys(keys, FP_RATE)?.to_bytes());
    }
    let mut filter = Config::new(KEYS, FP_RATE).build(kind)?;
    filter.extend(keys);
    Ok(filter.to_bytes())
}

fn open_and_ask(bytes: &[u8], key: u64) -> bool {
    FilterView::from_bytes_unverified(bytes).expect("it was just stored").contains(key)
}

/// Builds blocked filters of `KEYS` keys each, and gives the sum of any estimates.
fn build_filters(estimates: bool) -> usize {
    let (mut keys, mut sum) = (BlockedFilter::builder(), 0);
    for key in 1..=ASKED {
        keys.push(key);
        if estimates {
            sum += keys.estimated_bytes(black_box(FP_RATE)).expect("the rate is good");
        }
        if key % KEYS == 0 {
            black_box(std::mem::take(&mut keys).build(FP_RATE).expect("the rate is good"));
        }
    }
    sum as usize
}

/// The median nanoseconds that each piece of work takes for a key, when they take turns.
fn per_key<const N: usize>(work: [&dyn Fn() -> usize; N]) -> [f64; N] {
    let time = |work: &dyn Fn() -> usize| nanoseconds(|| _ = black_box(work())) / ASKED as f64;
    let turns: Vec<[f64; N]> = (0..TURNS).map(|_| work.map(time)).collect();
    std::array::from_fn(|at| median(turns.iter().map(|turn| turn[at])))
}

#[allow(unsafe_code)]
fn load_release() -> Result<Reopen, libloading::Error> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/peers/release.so");
    // SAFETY: `benches/peers/release.rs` gives the function this type, and `main` passes it a
    // slice's pointer and length. The library is leaked, so the function stays valid.
    unsafe { Ok(*Box::leak(Box::new(libloading::Library::new(path)?)).get(b"peer_reopen")?) }
}
