//! Runs SlateDB on a local directory, with its own filter and with ours: writes a million keys,
//! reopens the database, finds them all, and times lookups of absent keys.

mod policy;
mod watched;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use maybeset::Sizing;
use policy::MaybesetPolicy;
use slatedb::bytes::Bytes;
use slatedb::filter_policy::{BloomFilterPolicy, Filter, FilterPolicy, FilterQuery};
use slatedb::object_store::local::LocalFileSystem;
use slatedb::{Db, Settings, WriteBatch};
use watched::Watched;

type Outcome<T> = Result<T, Box<dyn Error>>;

const KEYS: u64 = 1_000_000;
const TURNS: u64 = 11;
const LOOKUPS_PER_TURN: u64 = 50_000;

/// Even numbers are written, and odd ones are absent. They are scrambled, so that every table
/// spans all the keys and only its filter can rule one out.
fn key(number: u64) -> Bytes {
    format!("user:{:016x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15)).into()
}

/// A database that has been filled and reopened, and what has been measured on it.
struct Contender {
    name: &'static str,
    database: Db,
    filters: Vec<Arc<dyn Filter>>,
    get_nanoseconds: Vec<f64>,
    filter_nanoseconds: Vec<f64>,
    false_positives: usize,
}

#[tokio::main]
async fn main() -> Outcome<()> {
    let policies: [(&str, Arc<dyn FilterPolicy>); 2] = [
        ("SlateDB's own", Arc::new(BloomFilterPolicy::new(10))),
        ("maybeset blocked", Arc::new(MaybesetPolicy::new(Sizing::BitsPerKey(10.0))?)),
    ];
    let directory = tempfile::tempdir()?;
    let mut contenders = Vec::new();
    for (number, (name, policy)) in policies.into_iter().enumerate() {
        let directory = directory.path().join(number.to_string());
        std::fs::create_dir(&directory)?;
        write_all(&directory, policy.clone()).await?;
        contenders.push(Contender::reopen(name, &directory, policy).await?);
    }

    for turn in 0..TURNS {
        let numbers = turn * LOOKUPS_PER_TURN..(turn + 1) * LOOKUPS_PER_TURN;
        let absent: Vec<Bytes> = numbers.map(|number| key(2 * number + 1)).collect();
        for contender in &mut contenders {
            contender.time(&absent).await?;
        }
    }

    println!("| Filter | tables | bits/key | rate | ns to ask a filter | ns for an absent `get` |");
    println!("|---|--:|--:|--:|--:|--:|");
    for contender in contenders {
        contender.database.close().await?;
        contender.print();
    }
    Ok(())
}

async fn open(directory: &Path, policy: Arc<dyn FilterPolicy>) -> Outcome<Db> {
    // Without compaction the tables stay as they were written, and are the same for each filter.
    let settings = Settings {
        l0_sst_size_bytes: 8 << 20,
        l0_max_ssts: 100,
        l0_max_ssts_per_key: 100,
        compactor_options: None,
        ..Settings::default()
    };
    let store = Arc::new(LocalFileSystem::new_with_prefix(directory)?);
    let builder = Db::builder("db", store).with_settings(settings);
    Ok(builder.with_filter_policies(vec![policy]).build().await?)
}

async fn write_all(directory: &Path, policy: Arc<dyn FilterPolicy>) -> Outcome<()> {
    const BATCH: u64 = 10_000;
    let database = open(directory, policy).await?;
    for first in (0..KEYS).step_by(BATCH as usize) {
        let mut batch = WriteBatch::new();
        for number in first..first + BATCH {
            batch.put(key(2 * number), number.to_le_bytes());
        }
        database.write(batch).await?;
    }
    Ok(database.close().await?)
}

impl Contender {
    /// Fails unless every key is found.
    async fn reopen(
        name: &'static str,
        directory: &Path,
        policy: Arc<dyn FilterPolicy>,
    ) -> Outcome<Self> {
        let watched = Watched::new(policy);
        let database = open(directory, watched.clone()).await?;
        for number in 0..KEYS {
            if database.get(key(2 * number)).await?.as_deref() != Some(&number.to_le_bytes()) {
                return Err(format!("{name}: key {number} was lost").into());
            }
        }
        let filters = watched.filters();
        if filters.is_empty() {
            return Err(format!("{name}: the database read no filter").into());
        }
        eprintln!("{name}: found all {KEYS} keys");
        let (get_nanoseconds, filter_nanoseconds) = Default::default();
        Ok(Self {
            name,
            database,
            filters,
            get_nanoseconds,
            filter_nanoseconds,
            false_positives: 0,
        })
    }

    async fn time(&mut self, absent: &[Bytes]) -> Outcome<()> {
        let started = Instant::now();
        for key in absent {
            if self.database.get(key).await?.is_some() {
                return Err("an absent key has a value".into());
            }
        }
        self.get_nanoseconds.push(started.elapsed().as_nanos() as f64 / absent.len() as f64);

        let queries: Vec<FilterQuery> = absent.iter().cloned().map(FilterQuery::point).collect();
        let started = Instant::now();
        for query in &queries {
            let passed = self.filters.iter().filter(|filter| filter.might_match(query));
            self.false_positives += black_box(passed.count());
        }
        let asked = queries.len() * self.filters.len();
        self.filter_nanoseconds.push(started.elapsed().as_nanos() as f64 / asked as f64);
        Ok(())
    }

    fn print(self) {
        let tables = self.filters.len();
        let bytes: usize = self.filters.iter().map(|filter| filter.size()).sum();
        let asked = TURNS * LOOKUPS_PER_TURN * tables as u64;
        println!(
            "| {} | {tables} | {:.2} | {:.2}% | {:.0} | {:.0} |",
            self.name,
            8.0 * bytes as f64 / KEYS as f64,
            100.0 * self.false_positives as f64 / asked as f64,
            median(self.filter_nanoseconds),
            median(self.get_nanoseconds),
        );
    }
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
