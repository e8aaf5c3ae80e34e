//! The options that choose a new filter's hasher.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use maybeset::KeyHasher;
use maybeset_frontend::parse_hex;

use crate::report::{About, Outcome, fail};

#[derive(clap::Args)]
#[group(id = "hashing")]
#[command(next_help_heading = "Hashing")]
pub struct HashOptions {
    /// The hash function [default: xxh3, or quick for a register filter]
    #[arg(long, value_name = "NAME", ignore_case = true, conflicts_with_all = ["keyed", "secret_file"])]
    hasher: Option<HashFunction>,
    /// Hash with xxh3 and this seed. It is no secret
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with_all = ["keyed", "secret_file"])]
    pub seed: Option<i128>,
    /// Hash with a new random secret, for keys that an adversary may choose. The filter stores it
    #[arg(long, conflicts_with = "secret_file")]
    keyed: bool,
    /// The same, with the secret in this file: 16 bytes, or 32 hexadecimal digits
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum HashFunction {
    /// Takes --seed
    Xxh3,
    /// Faster for integer keys. It has no seed
    Quick,
}

impl HashOptions {
    pub fn wants_secret(&self) -> bool {
        self.keyed || self.secret_file.is_some()
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Outcome {
        let is_output = |secret: &PathBuf| {
            secret.is_file()
                && output.is_file()
                && same_file::is_same_file(secret, output).unwrap_or(false)
        };
        if self.secret_file.as_ref().is_some_and(is_output) {
            return fail(format_args!("{}: the output would replace the secret", output.display()));
        }
        Ok(())
    }

    /// Whether an existing filter's hasher is what these options ask for, if they ask at all.
    pub fn is_met_by(&self, hasher: Option<KeyHasher>) -> Outcome<bool> {
        if self.keyed {
            return Ok(hasher.is_some_and(|hasher| hasher.is_keyed()));
        }
        Ok(self.chosen()?.is_none_or(|chosen| hasher == Some(chosen)))
    }

    /// The hasher that these options ask for, or `None` to leave that to the variant.
    pub fn chosen(&self) -> Outcome<Option<KeyHasher>> {
        if let Some(path) = &self.secret_file {
            return Ok(Some(KeyHasher::keyed(read_secret(path)?)));
        }
        if self.keyed {
            return Ok(Some(KeyHasher::random_keyed()?));
        }
        match (self.hasher, self.seed.map(u64::try_from)) {
            (None, None) => Ok(None),
            (Some(HashFunction::Xxh3), None) => Ok(Some(KeyHasher::default())),
            (Some(HashFunction::Quick), None) => Ok(Some(KeyHasher::quick())),
            (Some(HashFunction::Quick), Some(_)) => {
                fail("the quick hasher has no seed; --seed alone hashes with xxh3")
            }
            (_, Some(Ok(seed))) => Ok(Some(KeyHasher::seeded(seed))),
            (_, Some(Err(_))) => fail("--seed must be from 0 to 2^64 - 1"),
        }
    }
}

fn read_secret(path: &Path) -> Outcome<[u8; 16]> {
    let mut contents = Vec::new();
    let file = File::open(path).about(path.display())?;
    file.take(128).read_to_end(&mut contents).about(path.display())?;
    let text = contents.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&contents);
    let from_hex = || parse_hex(text, &mut Vec::new())?.try_into().ok();
    let secret = contents[..].try_into().ok().or_else(from_hex);
    secret.ok_or("a secret must be 16 bytes, or 32 hexadecimal digits").about(path.display())
}
