//! The header of the serde form, in either version.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::version1::Version1;
use super::version2::Version2;
use crate::error::Error;
use crate::format::{Header, head};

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

    /// The container's head, which the checksum covers.
    pub fn head(&self) -> Vec<u8> {
        let fields = postcard::to_allocvec(self).expect("a header has only plain fields");
        head::frame(self.number(), &fields)
    }
}
