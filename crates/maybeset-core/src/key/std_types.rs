//! The encodings of the standard types. They are part of the stored format and never change.

use alloc::borrow::{Cow, ToOwned};
use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};

use super::{EncodedKey, Key, KeyBuffer, Value};

macro_rules! keys_by_value {
    ($($type:ty),+ => |$key:ident| $value:expr) => {$(
        impl Key for $type {
            #[inline(always)]
            fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
                let $key = self;
                then(EncodedKey::new($value))
            }
        }
    )+};
}

keys_by_value!([u8], Vec<u8> => |key| Value::Bytes(key));
keys_by_value!(str, String => |key| Value::Bytes(key.as_bytes()));
keys_by_value!(char => |key| Value::Bytes(key.encode_utf8(&mut [0; 4]).as_bytes()));
keys_by_value!(u64 => |key| Value::Unsigned(*key));
keys_by_value!(bool, u8, u16, u32, usize => |key| Value::Unsigned(*key as u64));
keys_by_value!(i64 => |key| Value::Signed(*key));
keys_by_value!(i8, i16, i32, isize => |key| Value::Signed(*key as i64));
keys_by_value!(f64 => |key| Value::Float(*key));
keys_by_value!(f32 => |key| Value::Float(f64::from(*key)));

impl<const N: usize> Key for [u8; N] {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        self.as_slice().encode(then)
    }
}

impl Key for u128 {
    #[inline]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match u64::try_from(*self) {
            Ok(narrow) => narrow.encode(then),
            Err(_) => self.to_le_bytes().encode(then),
        }
    }
}

impl Key for i128 {
    #[inline]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match i64::try_from(*self) {
            Ok(narrow) => narrow.encode(then),
            Err(_) => (*self as u128).encode(then),
        }
    }
}

macro_rules! keys_by_pointer {
    ($($type:ty $(where $bound:path)?),+) => {$(
        impl<K: Key + ?Sized $(+ $bound)?> Key for $type {
            #[inline(always)]
            fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
                K::encode(self, then)
            }
        }
    )+};
}

keys_by_pointer!(&K, &mut K, Box<K>, Rc<K>, Cow<'_, K> where ToOwned);
#[cfg(target_has_atomic = "ptr")]
keys_by_pointer!(alloc::sync::Arc<K>);

/// A column that may have gaps then agrees with one that cannot.
impl<K: Key> Key for Option<K> {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match self {
            Some(key) => key.encode(then),
            // No text, number or address has these bytes.
            None => b"\xffnone".encode(then),
        }
    }
}

fn append_framed(buffer: &mut KeyBuffer, part: EncodedKey<'_>) {
    part.with_bytes(|bytes| {
        buffer.extend_from_slice(&(bytes.len() as u64).to_le_bytes());
        buffer.extend_from_slice(bytes);
    });
}

macro_rules! tuple_key {
    ($($part:ident $index:tt),+) => {
        impl<$($part: Key),+> Key for ($($part,)+) {
            fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
                let mut buffer = KeyBuffer::new();
                $(self.$index.encode(|part| append_framed(&mut buffer, part));)+
                buffer.as_slice().encode(then)
            }
        }
    };
}

tuple_key!(A 0);
tuple_key!(A 0, B 1);
tuple_key!(A 0, B 1, C 2);
tuple_key!(A 0, B 1, C 2, D 3);
tuple_key!(A 0, B 1, C 2, D 3, E 4);
tuple_key!(A 0, B 1, C 2, D 3, E 4, F 5);
