//! The options that choose a new filter's hasher.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use maybeset::KeyHasher;
use maybeset_frontend::parse_hex;

use crate::report::{About, Outcome, fail};

#[derive(clap::Args)]
#[group(id = "hashing", multiple = false)]
#[command(next_help_heading = "Hashing")]
pub struct HashOptions {
    /// Hash with this seed. It is no secret [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<i128>,
    /// Hash with a new random secret, for keys that an adversary may choose. The filter stores it
    #[arg(long)]
    keyed: bool,
    /// The same, with the secret in this file: 16 bytes, or 32 hexadecimal digits
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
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
        Ok(match self.seed.is_some() || self.secret_file.is_some() {
            true => hasher == Some(self.hasher()?),
            false => !self.keyed || hasher.is_some_and(|hasher| hasher.is_keyed()),
        })
    }

    pub fn hasher(&self) -> Outcome<KeyHasher> {
        match (&self.secret_file, u64::try_from(self.seed.unwrap_or(0))) {
            (Some(path), _) => read_secret(path).map(KeyHasher::keyed),
            _ if self.keyed => Ok(KeyHasher::random_keyed()?),
            (_, Ok(seed)) => Ok(KeyHasher::seeded(seed)),
            (_, Err(_)) => fail("--seed must be from 0 to 2^64 - 1"),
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
