use crate::error::Error;
use crate::filter::{Config, Plan};

/// How large a [`Builder`](super::Builder) makes its filter. A plain number is a rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sizing {
    /// The smallest filter with this false positive rate, above 0 and below 1.
    Rate(f64),
    /// The lowest rate that this many bits for each key can give. An array is rounded up to 64
    /// bytes, and a static or cuckoo filter of under a thousand keys may take more.
    BitsPerKey(f64),
}

impl From<f64> for Sizing {
    fn from(fp_rate: f64) -> Self {
        Self::Rate(fp_rate)
    }
}

impl Sizing {
    /// Below this, the spare cells that a filter of fingerprints needs can be most of its bits.
    const FEW_KEYS: u64 = 1_000;

    /// The rate that this comes to, by a variant's `plan`. A few keys get the rate of a thousand.
    #[doc(hidden)]
    pub fn rate(self, keys: u64, plan: fn(Config) -> Result<Plan, Error>) -> Result<f64, Error> {
        if let Self::Rate(fp_rate) = self {
            return Ok(fp_rate);
        }
        let plan = plan(self.config(keys.max(Self::FEW_KEYS))?)?;
        Ok(plan.target_fp_rate.expect("a budget has a capacity, and so a rate"))
    }

    /// Calls `make` with the config for `keys`. If they are few and their bits are too few, it is
    /// called again with a rate.
    #[doc(hidden)]
    pub fn with_config_for<T>(
        self,
        keys: u64,
        plan: fn(Config) -> Result<Plan, Error>,
        make: impl Fn(Config) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match make(self.config(keys)?) {
            Err(Error::InvalidParameter { .. }) if keys < Self::FEW_KEYS => {
                make(Config::new(keys.max(1), self.rate(keys, plan)?))
            }
            outcome => outcome,
        }
    }

    /// Names the caller's own setting, in an error about the budget that it came to.
    pub(crate) fn blame(self, error: Error) -> Error {
        match (self, error) {
            (Self::BitsPerKey(bits), Error::InvalidParameter { name: "bytes", expected, .. }) => {
                Error::invalid_parameter("bits_per_key", bits, expected)
            }
            (_, error) => error,
        }
    }

    fn config(self, keys: u64) -> Result<Config, Error> {
        let keys = keys.max(1);
        match self {
            Self::Rate(fp_rate) => Ok(Config::new(keys, fp_rate)),
            Self::BitsPerKey(bits) if bits > 0.0 && bits.is_finite() => {
                let lines = libm::ceil(keys as f64 * bits / 512.0) as u64;
                Ok(Config::with_budget(keys, lines.saturating_mul(64)))
            }
            Self::BitsPerKey(bits) => {
                Err(Error::invalid_parameter("bits_per_key", bits, "finite and above 0"))
            }
        }
    }
}
