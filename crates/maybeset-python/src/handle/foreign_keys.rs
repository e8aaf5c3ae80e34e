//! How keys become those of a filter of Parquet, Guava or Spark, which does not record it.

use maybeset::interop::{KeyEncoding, KeyType};
use maybeset_frontend::Spelling;
use pyo3::PyResult;

use crate::errors::wrong_value;

#[derive(Clone, Copy)]
pub struct ForeignKeys {
    pub name: &'static str,
    pub xxhash64: bool,
    pub encoding: KeyEncoding,
    /// How text that is asked becomes a key of that type.
    pub spelling: Spelling,
}

impl ForeignKeys {
    pub fn new(name: &str, xxhash64: bool) -> PyResult<Self> {
        const TYPES: [(&str, KeyType, Spelling); 7] = [
            ("text", KeyType::Text, Spelling::Text),
            ("bytes", KeyType::Bytes, Spelling::Text),
            ("utf16", KeyType::Utf16, Spelling::Text),
            ("int32", KeyType::Int32, Spelling::Int32),
            ("int64", KeyType::Int64, Spelling::Int64),
            ("float", KeyType::Float, Spelling::Float),
            ("double", KeyType::Double, Spelling::Double),
        ];
        let Some((name, key_type, spelling)) = TYPES.into_iter().find(|known| known.0 == name)
        else {
            return wrong_value(format!(
                "key_type must be one of {:?}",
                TYPES.map(|known| known.0)
            ));
        };
        let encoding = if xxhash64 { key_type.xxhash64() } else { key_type.into() };
        Ok(Self { name, xxhash64, encoding, spelling })
    }
}
