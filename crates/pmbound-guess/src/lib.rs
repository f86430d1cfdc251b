//! Guesses a mapping: what the sheets and columns of a file mean, by their names and their cells.
//!
//! All heuristics for tables live here. A column that could change the answer, but whose meaning
//! is not clear, is marked as in doubt, and reading then refuses it. This crate serves only
//! `pmbound-io`, and may change in any release.
//!
//! ```
//! use pmbound_guess::{guess::Known, jobs::guess_jobs, separator::split_jobs};
//!
//! let known = Known::default();
//! let guessed = guess_jobs(split_jobs("Job;Due by;Duration\nsaw;9;6", &known)?.into(), &known)?;
//! assert_eq!(guessed.notes.said[0].to_string(), "`Due by` is taken as the due date");
//! # Ok::<(), pmbound_values::Error>(())
//! ```
#![allow(missing_docs, reason = "items are public only for the sibling crates")]

mod assign;
pub mod beside;
mod date_numbers;
pub mod frame;
pub mod guess;
pub mod jobs;
mod layout;
mod lexicon;
mod link_columns;
mod looks;
mod machine_times;
mod operations;
mod others;
mod rule_columns;
mod rule_headers;
mod rules;
pub mod separator;
pub mod sheet_doubts;
pub mod sheet_names;
pub mod sheets;
mod units;
