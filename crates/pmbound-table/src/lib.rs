//! Reads a grid of cells by a mapping, which says what each column means.
//!
//! Nothing here guesses a meaning. Every cell that is not empty is read, listed as unread, or
//! refused. This crate serves only `pmbound-io`, and may change in any release.
//!
//! ```
//! use pmbound_grid::{grid::Source, split::split_at};
//! use pmbound_table::{mapping::Mapping, reading::Reading};
//!
//! let mapping = Mapping::from_toml("m", b"[jobs.columns]\nDauer = 'processing'\nKunde = 'unread'")?;
//! let grid = split_at("Dauer;Kunde\n6;Ada", Source::Delimited(b';'), true)?;
//! let mut reading = Reading::new(pmbound_values::Settings { machines: Some(1), ..Default::default() });
//! let table = reading.jobs(grid.into(), mapping.jobs().unwrap())?;
//! assert_eq!(reading.finish(&table)?.notes.unread[0].name, "Kunde");
//! # Ok::<(), pmbound_values::Error>(())
//! ```
#![allow(missing_docs, reason = "items are public only for the sibling crates")]

pub mod cells;
mod job_rules;
mod jobs;
pub mod labels;
pub mod links;
mod machines;
pub mod mapping;
pub mod open;
mod preamble;
mod progress;
mod quantities;
pub mod reading;
mod rows;
pub mod serial;
pub mod setups;
mod shifts;
mod steps;
mod stops;
pub mod table;
mod times;
mod units;
