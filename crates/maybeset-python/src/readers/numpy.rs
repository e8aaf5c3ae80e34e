//! NumPy's arrays: plain, masked and structured.

use pyo3::prelude::*;

use super::buffer_protocol::{self, require_one_dimension};
use super::collection::{Collection, key_columns};
use crate::errors::wrong_type;
use crate::keys::{NanPolicy, is_a, not_a_key};

/// `None` if it is no array of NumPy's.
pub fn collection<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Option<Collection<'py>>> {
    is_a(keys, "numpy.ndarray")?.then(|| array_collection(keys)).transpose()
}

/// For a column of any library that is a NumPy array underneath, and says so by its dtype.
pub fn wrapped_collection<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Option<Collection<'py>>> {
    let Some(dtype) = keys.getattr_opt("dtype")? else { return Ok(None) };
    if is_a(&dtype, "numpy.dtype")? && keys.hasattr("to_numpy")? {
        return collection(&keys.call_method0("to_numpy")?);
    }
    Ok(None)
}

pub fn array_collection<'py>(array: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    require_one_dimension(array.getattr("ndim")?.extract()?)?;
    let dtype = array.getattr("dtype")?;
    if let Some(names) = dtype.getattr("names")?.extract::<Option<Vec<String>>>()? {
        let field = |name: &str| array_collection(&array.get_item(name)?);
        let fields = Vec::from_iter(names.iter().map(|name| (name.clone(), field(name))));
        // A record is a tuple even if it has one field.
        let fields = if fields.len() > 1 { key_columns(fields)? } else { fields };
        return Collection::table(fields, NanPolicy::InTuple);
    }
    let is_plain_type = match dtype.getattr("kind")?.extract()? {
        'm' => return wrong_type(not_a_key(&dtype.to_string())),
        'b' | 'i' | 'u' | 'f' | 'S' | 'U' | 'M' => true,
        // Other libraries' types, such as bfloat16, have this kind too.
        'V' => is_numpys_own(&dtype.getattr("type")?)?,
        _ => false,
    };
    // Another library's subclass may give its items a meaning that the buffer does not show.
    if is_plain_type && is_numpys_own(&array.get_type())? {
        let mask = array.getattr_opt("mask")?.filter(|mask| mask.len().is_ok());
        if let Some(column) = buffer_protocol::of_array(array, mask.as_ref())? {
            return Ok(Collection::whole(column));
        }
    }
    Ok(Collection::Objects(array.clone()))
}

fn is_numpys_own(class: &Bound<'_, PyAny>) -> PyResult<bool> {
    let module: String = class.getattr("__module__")?.extract()?;
    Ok(module.split('.').next() == Some("numpy"))
}
