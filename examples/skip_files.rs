//! Keeps a filter for each data file, and reads only the files that may hold an id.

use std::error::Error;
use std::fs;

use maybeset::prelude::*;

const FILES: u64 = 50;
const IDS: u64 = 100_000;

fn main() -> Result<(), Box<dyn Error>> {
    let directory = tempfile::tempdir()?;
    let hasher = KeyHasher::default();
    let mut index = Vec::new();
    for file in 0..FILES {
        let ids: Vec<u64> = (file..IDS).step_by(FILES as usize).collect();
        let path = directory.path().join(format!("{file}.txt"));
        fs::write(&path, ids.iter().map(|id| format!("{id}\n")).collect::<String>())?;

        let config = Config::new(ids.len() as u64, 0.01).hasher(hasher);
        let mut filter = BlockedFilter::with_config(config)?;
        filter.insert_batch(&ids);
        index.push((path, filter));
    }

    let wanted: Vec<u64> = (0..2 * IDS).step_by(199).collect();
    let (mut reads, mut found) = (0, 0);
    for &id in &wanted {
        let (digest, line) = (hasher.digest(id), id.to_string()); // hashed once for all the filters
        for (path, _) in index.iter().filter(|(_, filter)| filter.contains(digest)) {
            reads += 1;
            found += fs::read_to_string(path)?.lines().filter(|other| *other == line).count();
        }
    }
    assert_eq!(found, wanted.iter().filter(|&&id| id < IDS).count());
    let saved = wanted.len() as u64 * FILES - reads;
    println!("found {found} of {} ids in {reads} reads; the filters saved {saved}", wanted.len());
    Ok(())
}
