//! What a request needs from the program that runs it.

use std::path::Path;

use anyhow::Result;
use pmbound::{Limits, Objective};
use pmbound_io::{Message, Units};

/// The program that runs a request. It hears the request's news, and can stop it.
pub trait Shell {
    /// Tells the user what was assumed or left out.
    fn note(&self, note: Message);

    /// Returns limits that stop the work when the user asks.
    fn limits(&self) -> Limits {
        Limits::none()
    }

    /// Runs `work` under `limits`, and shows its progress meanwhile.
    fn watch<T>(
        &self,
        _label: &str,
        _units: &Units,
        _objective: Objective,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> T,
    ) -> T {
        work(limits)
    }

    /// Stores a certificate that has been checked.
    ///
    /// # Errors
    /// If the file cannot be written.
    fn write_certificate(&self, path: &Path, json: &str) -> Result<()> {
        Ok(pmbound_io::write_atomically(path, json)?)
    }
}
