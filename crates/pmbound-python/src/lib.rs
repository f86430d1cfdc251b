//! The extension module of the Python package, whose interface is in `python/pmbound`.
//!
//! Python turns keywords into a command's arguments, and frames into files in memory. This crate
//! hands both to `pmbound-cli`, on a thread of its own, so no rule has a second copy here.

#![cfg(feature = "extension")]

mod call;
mod held;
mod tree;
mod worker;

use std::{ffi::OsString, path::PathBuf};

use pyo3::{exceptions::PyException, prelude::*, types::PyBytes};

pyo3::create_exception!(pmbound._native, Refusal, PyException, "Bad input.");

/// An error with the command's message.
fn refusal(error: impl Into<anyhow::Error>) -> PyErr {
    Refusal::new_err(format!("{:#}", error.into()))
}

/// Runs the `pmbound` command, and returns its exit status.
#[pyfunction(name = "main")]
fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| pmbound_cli::main(args))
}

/// A random instance as JSON.
#[pyfunction]
fn generate(py: Python<'_>, args: Vec<OsString>) -> PyResult<String> {
    py.detach(|| pmbound_cli::embed::generate(args)).map_err(refusal)
}

/// A file's content.
#[pyfunction]
fn load(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyBytes>> {
    let bytes = py.detach(|| pmbound_cli::embed::load(&path)).map_err(refusal)?;
    Ok(PyBytes::new(py, &bytes))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("KEPT", call::KEPT)?;
    module.add("Refusal", module.py().get_type::<Refusal>())?;
    module.add_class::<call::Call>()?;
    module.add_class::<call::Chart>()?;
    module.add_class::<tree::Tree>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)
}
