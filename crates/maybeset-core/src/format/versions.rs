//! Which version stores a header: always the oldest that can, so that old readers go on reading.

use serde::{Deserialize, Serialize};

use super::version1::Version1;
use super::version2::Version2;
use super::{Header, Stored, inconsistent, newer_version};
use crate::error::Error;

const NEWEST: u32 = 2;

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "the header is malformed")]
pub enum Versioned {
    One(Version1),
    Two(Version2),
}

impl Versioned {
    pub fn of(header: &Header) -> Self {
        Version1::expressing(header)
            .map_or_else(|| Self::Two(Version2::expressing(header)), Self::One)
    }

    pub fn number(&self) -> u32 {
        match self {
            Self::One(_) => 1,
            Self::Two(_) => 2,
        }
    }

    pub fn to_header(&self) -> Result<Header, Error> {
        match self {
            Self::One(header) => Ok(header.to_header()),
            Self::Two(header) => header.to_header(),
        }
    }

    /// The header, if it describes a filter of type `F`.
    pub fn validate<F: Stored>(&self) -> Result<Header, Error> {
        let header = self.to_header()?;
        header.check()?;
        F::check(&header)?;
        // One filter has one encoding.
        if Self::of(&header).number() != self.number() {
            return Err(inconsistent(format_args!("it is not of version {}", self.number())));
        }
        Ok(header)
    }
}

pub fn check_version(found: u32) -> Result<(), Error> {
    match found {
        0 => Err(inconsistent("there is no format version 0")),
        1..=NEWEST => Ok(()),
        _ => Err(newer_version(found, NEWEST)),
    }
}
