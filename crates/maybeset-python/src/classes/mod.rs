//! What Python sees. Each file imports only from those before it: `stats`, `options`, `base`,
//! `mutable`, `variants`, `read_only`, `foreign`, `files`.

mod base;
mod files;
mod foreign;
mod mutable;
mod options;
mod read_only;
mod stats;
mod variants;

use pyo3::prelude::*;

pub fn export(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<stats::Stats>()?;
    module.add_class::<base::Filter>()?;
    module.add_class::<mutable::MutableFilter>()?;
    variants::export(module)?;
    module.add_class::<read_only::StaticFilter>()?;
    module.add_class::<read_only::StaticMap>()?;
    module.add_class::<read_only::MappedFilter>()?;
    module.add_class::<foreign::ForeignFilter>()?;
    module.add_class::<files::FileLock>()?;
    module.add_function(wrap_pyfunction!(options::plan, module)?)?;
    module.add_function(wrap_pyfunction!(files::load, module)?)?;
    module.add_function(wrap_pyfunction!(files::from_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(files::_restore, module)?)
}
