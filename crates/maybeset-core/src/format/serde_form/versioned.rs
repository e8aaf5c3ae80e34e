//! The header of the serde form, in either version.

use serde::{Deserialize, Serialize};

use super::header_v1::HeaderV1;
use super::header_v2::HeaderV2;
use crate::error::Error;
use crate::format::Header;

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "the header is malformed")]
pub enum Versioned {
    One(HeaderV1),
    Two(HeaderV2),
}

impl Versioned {
    pub fn of(header: &Header) -> Self {
        HeaderV1::expressing(header)
            .map_or_else(|| Self::Two(HeaderV2::expressing(header)), Self::One)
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
}
