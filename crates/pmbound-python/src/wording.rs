//! Messages in Python's terms.

use pyo3::{exceptions::PyException, prelude::*};

pyo3::create_exception!(pmbound._native, Refusal, PyException, "Bad input.");

/// An error as the exception that the package raises as its `Error`.
pub fn refusal(error: impl Into<anyhow::Error>) -> PyErr {
    Refusal::new_err(format!("{:#}", error.into()))
}
