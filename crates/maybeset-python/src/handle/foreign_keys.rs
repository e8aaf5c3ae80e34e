//! How keys become those of a filter of Parquet, Guava or Spark, which does not record it.

use maybeset::interop::{self, KeyEncoding};
use maybeset_frontend::KeyType;
use pyo3::PyResult;

use crate::errors::wrong_value;

#[derive(Clone, Copy)]
pub struct ForeignKeys {
    pub name: &'static str,
    pub xxhash64: bool,
    pub encoding: KeyEncoding,
    /// How text that is asked becomes a key of that type.
    pub key_type: KeyType,
}

impl ForeignKeys {
    pub fn new(name: &str, xxhash64: bool) -> PyResult<Self> {
        const TYPES: [(&str, interop::KeyType, KeyType); 7] = [
            ("text", interop::KeyType::Text, KeyType::Text),
            ("bytes", interop::KeyType::Bytes, KeyType::Text),
            ("utf16", interop::KeyType::Utf16, KeyType::Text),
            ("int32", interop::KeyType::Int32, KeyType::Int32),
            ("int64", interop::KeyType::Int64, KeyType::Int64),
            ("float", interop::KeyType::Float, KeyType::Float),
            ("double", interop::KeyType::Double, KeyType::Double),
        ];
        let Some((name, stored_type, key_type)) = TYPES.into_iter().find(|known| known.0 == name)
        else {
            return wrong_value(format!(
                "key_type must be one of {:?}",
                TYPES.map(|known| known.0)
            ));
        };
        let encoding = if xxhash64 { stored_type.xxhash64() } else { stored_type.into() };
        Ok(Self { name, xxhash64, encoding, key_type })
    }
}
