//! A filter of any variant over arrays that it only reads.

use alloc::vec::Vec;

use maybeset_core::engine::format::{ArrayRef, Header, Stored, TakeArray};
use maybeset_core::engine::{Label, Table};
use maybeset_core::{Error, Lookup};

use crate::Kind;
use crate::variants::variants;

macro_rules! read_only {
    (
        inserts { $($number:literal $case:ident $name:literal $filter:ident, $view:ty,
            merges $merges:ident, removes $removes:ident, grows $grows:ident, timed $timed:ident,
            in_all $in_all:ident;)* }
        answers { $($fixed_number:literal $fixed_case:ident $fixed_name:literal $fixed:ident,
            $fixed_view:ty, $plan:path;)* }
    ) => {
        #[derive(Clone, Debug)]
        pub enum ReadOnly<B> {
            $($case($view),)*
            $($fixed_case($fixed_view),)*
        }

        /// Evaluates the body with the filter inside.
        macro_rules! inside {
            ($any:expr, |$inner:ident| $body:expr) => {
                match $any {
                    $(ReadOnly::$case($inner) => $body,)*
                    $(ReadOnly::$fixed_case($inner) => $body,)*
                }
            };
        }

        /// Evaluates the body with the constructor of the case that a header names.
        macro_rules! stored_as {
            ($header:expr, |$wrap:ident| $body:expr) => {
                match Kind::stored_in($header)? {
                    $(Kind::$case => {
                        let $wrap = ReadOnly::<B>::$case;
                        $body
                    })*
                    $(Kind::$fixed_case => {
                        let $wrap = ReadOnly::<B>::$fixed_case;
                        $body
                    })*
                }
            };
        }

        impl<B> ReadOnly<B> {
            pub fn kind(&self) -> Kind {
                match self {
                    $(Self::$case(_) => Kind::$case,)*
                    $(Self::$fixed_case(_) => Kind::$fixed_case,)*
                }
            }
        }
    };
}
variants!(read_only);

impl<B> ReadOnly<B> {
    pub fn as_map(&self) -> Result<&maybeset_static::FuseMap<B>, Error> {
        match self {
            Self::StaticMap(map) => Ok(map),
            _ => Err(Error::Unsupported(alloc::format!("a {} filter has no values", self.kind()))),
        }
    }
}

/// The methods of every public type whose first field is a [`ReadOnly`].
macro_rules! view_methods {
    () => {
        /// The value of `key`, as [`StaticMap::get`](crate::StaticMap::get) gives it.
        ///
        /// # Errors
        /// [`Error::Unsupported`] if this is any other variant.
        pub fn get(&self, key: impl $crate::Key) -> Result<Option<u64>, Error> {
            Ok(self.0.as_map()?.get(key))
        }

        /// Sets `values[i]` to the value of `keys[i]`, faster than a loop.
        ///
        /// # Errors
        /// As [`get`](Self::get).
        ///
        /// # Panics
        /// If the slices differ in length.
        #[track_caller]
        pub fn get_batch<K: $crate::Key>(
            &self,
            keys: &[K],
            values: &mut [Option<u64>],
        ) -> Result<(), Error> {
            self.0.as_map()?.get_batch(keys, values);
            Ok(())
        }

        /// Which variant this is.
        pub fn kind(&self) -> $crate::Kind {
            self.0.kind()
        }
    };
}
pub(crate) use view_methods;

impl<B: AsRef<[u8]> + core::fmt::Debug + Send + Sync> Lookup for ReadOnly<B> {
    maybeset_core::forward_lookup!(inside);
}

impl<B: AsRef<[u8]>> Stored for ReadOnly<B> {
    type Array = B;

    fn header(&self) -> Header {
        inside!(self, |view| view.header())
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        inside!(self, |view| view.arrays())
    }

    fn label_mut(&mut self) -> &mut Label {
        inside!(self, |view| view.label_mut())
    }

    fn check(header: &Header) -> Result<(), Error> {
        fn check_as<F: Stored, R>(_: fn(F) -> R, header: &Header) -> Result<(), Error> {
            F::check(header)
        }
        stored_as!(header, |wrap| check_as(wrap, header))
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        stored_as!(header, |wrap| Stored::assemble(header, arrays).map(wrap))
    }

    fn assemble_unverified(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        stored_as!(header, |wrap| Stored::assemble_unverified(header, arrays).map(wrap))
    }

    #[inline]
    fn from_one_array(header: &Header, array: TakeArray<'_, B>) -> Result<Self, Error> {
        stored_as!(header, |wrap| Stored::from_one_array(header, array).map(wrap))
    }
}
