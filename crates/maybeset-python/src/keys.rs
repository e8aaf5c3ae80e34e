//! From Python's values to keys.

use maybeset::Key;
use maybeset_frontend::{Spelled, Spelling, frame};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyFloat, PyInt, PyMemoryView, PyString, PyTuple};

use crate::errors::{wrong_type, wrong_value};

const DEEPEST_TUPLE: u32 = 32;

/// What a filter's label and options make of a value.
#[derive(Clone, Copy)]
pub struct Rules {
    /// `None` for a label that this release does not know.
    pub spelling: Option<Spelling>,
    pub allow_floats: bool,
}

impl Rules {
    #[inline(always)]
    pub fn takes_text_as_it_is(self) -> bool {
        self.spelling == Some(Spelling::Text)
    }

    #[inline(always)]
    pub fn wants_floats(self) -> bool {
        matches!(self.spelling, Some(Spelling::Float | Spelling::Double))
    }

    pub fn text<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> PyResult<Spelled<'a>> {
        let Some(spelling) = self.spelling else {
            return wrong_value(
                "this release does not know the filter's key_label, so it cannot turn text into its keys",
            );
        };
        spelling.key(text, buffer).or_else(|expected| {
            wrong_value(format!(
                "this filter's keys are {}, and the text is not {expected}",
                spelling.label()
            ))
        })
    }

    /// Bytes are text, except where the label says that text stands for bytes.
    pub fn bytes<'a>(self, bytes: &'a [u8], buffer: &'a mut Vec<u8>) -> PyResult<Spelled<'a>> {
        match self.spelling {
            None | Some(Spelling::Hex) => Ok(Spelled::Bytes(bytes)),
            _ => self.text(bytes, buffer),
        }
    }

    #[inline(always)]
    pub fn number(self, number: Spelled<'_>) -> PyResult<Spelled<'static>> {
        let float = match number {
            Spelled::Signed(integer) if !self.wants_floats() => {
                return Ok(Spelled::Signed(integer));
            }
            Spelled::Unsigned(integer) if !self.wants_floats() => {
                return Ok(Spelled::Unsigned(integer));
            }
            Spelled::Signed(integer) => integer as f64,
            Spelled::Unsigned(integer) => integer as f64,
            Spelled::Float(float) => float,
            Spelled::Bytes(_) => return wrong_type("bytes are not a number"),
        };
        self.float(float)
    }

    pub fn float(self, value: f64) -> PyResult<Spelled<'static>> {
        const EXACT: f64 = (1u64 << 53) as f64;
        match self.spelling {
            Some(Spelling::Float) => Ok(Spelled::Float((value as f32).into())),
            Some(Spelling::Double) => Ok(Spelled::Float(value)),
            _ if !self.allow_floats => wrong_type(
                "a float is not a key here, since 1.0 would not find 1. One null turns a pandas \
                 column of ints into floats: use astype('Int64'). For real floats, pass \
                 key_label='double' or set allow_floats",
            ),
            Some(Spelling::Int32 | Spelling::Int64)
                if value.fract() == 0.0 && value.abs() < EXACT =>
            {
                Ok(Spelled::Signed(value as i64))
            }
            Some(Spelling::Int32 | Spelling::Int64) => {
                wrong_value("this filter's keys are integers, and the float is not exactly one")
            }
            _ => Ok(Spelled::Float(value)),
        }
    }

    /// The key of one value. `None` and its kin are errors.
    #[inline(always)]
    pub fn key<'a>(
        self,
        value: &'a Bound<'_, PyAny>,
        buffer: &'a mut Vec<u8>,
    ) -> PyResult<Spelled<'a>> {
        match self.usual_key(value) {
            Some(key) => Ok(key),
            None => self.any_key(value, buffer, 0),
        }
    }

    #[inline(always)]
    pub fn usual_key<'a>(self, value: &'a Bound<'_, PyAny>) -> Option<Spelled<'a>> {
        if value.is_exact_instance_of::<PyInt>() && !self.wants_floats() {
            return value.extract().ok().map(Spelled::Signed);
        }
        let text = value.cast_exact::<PyString>().ok().filter(|_| self.takes_text_as_it_is())?;
        text.to_str().ok().map(|text| Spelled::Bytes(text.as_bytes()))
    }

    /// Whether a column has nothing here. pandas marks that with NaN, where floats are not keys.
    pub fn is_null(self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        if let Ok(float) = value.cast::<PyFloat>() {
            return Ok(float.value().is_nan() && !self.wants_floats());
        }
        let is_usual = value.is_instance_of::<PyString>()
            || value.is_instance_of::<PyInt>()
            || value.is_instance_of::<PyTuple>()
            || value.is_instance_of::<PyBytes>();
        Ok(value.is_none()
            || (!is_usual
                && matches!(
                    value.get_type().name()?.to_str()?,
                    "NAType" | "NaTType" | "MaskedConstant"
                )))
    }

    #[inline(never)]
    fn any_key<'a>(
        self,
        value: &'a Bound<'_, PyAny>,
        buffer: &'a mut Vec<u8>,
        depth: u32,
    ) -> PyResult<Spelled<'a>> {
        if let Ok(text) = value.cast::<PyString>() {
            return self.text(text.to_str()?.as_bytes(), buffer);
        } else if let Ok(bytes) = value.cast::<PyBytes>() {
            return self.bytes(bytes.as_bytes(), buffer);
        } else if value.is_instance_of::<PyInt>() {
            return self.integer(value, buffer);
        } else if let Ok(float) = value.cast::<PyFloat>() {
            return self.float(float.value());
        } else if let Ok(tuple) = value.cast::<PyTuple>() {
            if depth == DEEPEST_TUPLE {
                return wrong_value("a key's tuples are nested more than 32 deep");
            }
            let mut part_buffer = Vec::new();
            buffer.clear();
            for part in tuple {
                frame(self.any_key(&part, &mut part_buffer, depth + 1)?, buffer);
            }
            return Ok(Spelled::Bytes(buffer));
        }
        let (plain, is_final) = plain_form(value)?;
        let rules = if is_final { Self { spelling: Some(Spelling::Text), ..self } } else { self };
        Ok(match rules.any_key(&plain, &mut Vec::new(), depth)? {
            Spelled::Bytes(bytes) => {
                *buffer = bytes.to_vec();
                Spelled::Bytes(buffer)
            }
            Spelled::Float(float) => Spelled::Float(float),
            integer => self.number(integer)?,
        })
    }

    fn integer<'a>(
        self,
        value: &Bound<'_, PyAny>,
        buffer: &'a mut Vec<u8>,
    ) -> PyResult<Spelled<'a>> {
        if let Ok(narrow) =
            value.extract().map(Spelled::Unsigned).or_else(|_| value.extract().map(Spelled::Signed))
        {
            return self.number(narrow);
        } else if self.wants_floats() {
            return self.float(value.extract()?);
        }
        let Ok(wide) = value
            .extract::<u128>()
            .or_else(|_| value.extract::<i128>().map(|signed| signed as u128))
        else {
            return wrong_value(
                "an int key must fit in 128 bits; pass a larger one as bytes or text",
            );
        };
        *buffer = wide.encode(|key| key.with_bytes(<[u8]>::to_vec));
        Ok(Spelled::Bytes(buffer))
    }
}

/// The `int`, `float`, `bytes` or `str` that a rarer value stands for, and whether no label applies.
fn plain_form<'py>(value: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, bool)> {
    let (py, class) = (value.py(), value.get_type());
    let is = |module: &str, name: &str| value.is_instance(&py.import(module)?.getattr(name)?);
    let (module, name) = (class.module()?.to_string(), class.name()?.to_string());
    let plain = if module == "numpy"
        && name != "ndarray"
        && !name.ends_with("time64")
        && name != "timedelta64"
        && name != "void"
    {
        // NumPy's scalars have buffers too, but stand for their values.
        Some(value.call_method0("item")?).filter(|item| !item.get_type().is(&class))
    } else if value.is_instance_of::<PyByteArray>() || value.is_instance_of::<PyMemoryView>() {
        Some(py.get_type::<PyBytes>().call1((value,))?)
    } else if value.hasattr("__fspath__")? {
        Some(py.import("os")?.call_method1("fsencode", (value,))?)
    } else if is("uuid", "UUID")? {
        return Ok((value.getattr("bytes")?, true));
    } else if is("ipaddress", "IPv4Address")? || is("ipaddress", "IPv6Address")? {
        let mapped = value.getattr_opt("ipv4_mapped")?.filter(|mapped| !mapped.is_none());
        return Ok((mapped.as_ref().unwrap_or(value).getattr("packed")?, true));
    } else if name != "ndarray" && value.hasattr("__index__")? {
        Some(py.import("operator")?.call_method1("index", (value,))?)
    } else {
        None
    };
    plain.map(|plain| (plain, false)).map_or_else(|| wrong_type(not_a_key(&name)), Ok)
}

pub fn not_a_key(name: &str) -> String {
    let lower = name.to_lowercase();
    let advice = match ["date", "time", "duration"].iter().any(|word| lower.contains(word)) {
        true => "dates and times have no one encoding, so convert them to ints or text",
        false => "a key is a str, bytes, an int, or a tuple of those",
    };
    format!("{name} cannot be a key: {advice}")
}
