//! From a file's exact values to an integer instance, and the readers of pmbound's own JSON and of
//! the benchmark layouts.
//!
//! Every reader fills a [`draft::Draft`], which scales all numbers to integers and builds the
//! instance. This crate serves only `pmbound-io`, and may change in any release.
//!
//! ```
//! use pmbound_problem::{draft::Draft, json};
//!
//! let text = r#"{"machines": 1, "jobs": [{"processing": 1.5}]}"#;
//! let loaded = json::instance(text, &Default::default(), Draft::default())?;
//! assert_eq!((loaded.instance.jobs()[0].processing(), loaded.units.time_scale()), (15, 10));
//! # Ok::<(), pmbound_values::Error>(())
//! ```
#![allow(missing_docs, reason = "items are public only for the sibling crates")]

pub mod benchmark;
pub mod clock;
pub mod draft;
pub mod instant;
pub mod json;
pub mod own_columns;
pub mod series;
pub mod shop;
pub mod units;
