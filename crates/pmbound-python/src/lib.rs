//! The extension module of the Python package, whose interface is in `python/pmbound`.
//!
//! Python checks the types of its keywords, and turns frames into files in memory. This crate makes
//! a request of `pmbound-request` from them, and runs it on a thread of its own, so no rule has a
//! second copy here. Only the `pmbound` script goes through the command line's parser.

#![cfg(feature = "extension")]

mod call;
mod file;
mod keywords;
mod table;
mod tree;
mod wording;
mod worker;

use std::{ffi::OsString, path::PathBuf};

use pmbound_request::Source;
use pyo3::{prelude::*, types::PyBytes};

use crate::wording::{Refusal, refusal};

/// Runs the `pmbound` command, and returns its exit status.
#[pyfunction(name = "main")]
fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| pmbound_cli::main(args))
}

/// A random instance as JSON.
#[pyfunction]
fn generate(py: Python<'_>, keywords: keywords::Generate) -> PyResult<String> {
    let draw = || anyhow::Ok(pmbound_io::instance_json(&keywords.request()?.run()?));
    py.detach(draw).map_err(refusal)
}

/// A file's content.
#[pyfunction]
fn load(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyBytes>> {
    let (_, bytes) = py.detach(|| Source::Path(&path).load()).map_err(refusal)?;
    Ok(PyBytes::new(py, &bytes))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Refusal", module.py().get_type::<Refusal>())?;
    module.add_class::<call::Call>()?;
    module.add_class::<call::Chart>()?;
    module.add_class::<file::File>()?;
    module.add_class::<table::Outcome>()?;
    module.add_class::<table::Table>()?;
    module.add_class::<tree::Tree>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)
}
