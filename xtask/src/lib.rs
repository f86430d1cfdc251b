//! The checks and experiments of pmbound, and the tools that its benchmarks share with them.
//!
//! Tables go to standard output as Markdown, and progress to standard error. A wrong value ends a
//! task with status 1. A missed target for speed or strength is only marked in its table.

#![allow(missing_docs, reason = "it is public only to the programs in this folder")]

pub mod cases;
pub mod design;
pub mod experiment;
pub mod listing;
pub mod published;
pub mod runs;
pub mod shell;
pub mod stats;
pub mod table;
pub mod verify;

use std::process::ExitCode;

/// Prints the error of a task, if it has one.
pub fn exit_code(result: anyhow::Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
