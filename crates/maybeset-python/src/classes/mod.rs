//! What Python sees. Each file imports only from those before it: `stats`, `options`, `base`,
//! `mutable`, `variants`, `fixed`, `foreign`, `files`.

mod base;
mod files;
mod fixed;
mod foreign;
mod mutable;
mod options;
mod stats;
mod variants;

use pyo3::prelude::*;

pub fn export(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<stats::Stats>()?;
    module.add_class::<base::Filter>()?;
    module.add_class::<mutable::MutableFilter>()?;
    variants::export(module)?;
    module.add_class::<fixed::StaticFilter>()?;
    module.add_class::<fixed::StaticMap>()?;
    module.add_class::<fixed::MappedFilter>()?;
    module.add_class::<foreign::ForeignFilter>()?;
    module.add_class::<files::FileLock>()?;
    module.add_function(wrap_pyfunction!(options::plan, module)?)?;
    module.add_function(wrap_pyfunction!(files::load, module)?)?;
    module.add_function(wrap_pyfunction!(files::from_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(files::_restore, module)?)
}
