//! How the certificate checker reads a problem, with no code from the solvers.
//!
//! It works out costs, calendars, time windows and horizons for itself, in integers that cannot wrap,
//! and counts its work. This crate serves `pmbound-certificate`, which has the kinds of proof.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//! use pmbound_view::{horizon, view::View, work::Meter};
//!
//! // On one machine, some optimal schedule ends when both jobs are done.
//! let instance = Instance::new(1, vec![Job::new(6), Job::new(4)])?;
//! let meter = Meter::start(&Limits::none());
//! let view = View::new(&instance, Objective::Completion, None, &meter)?;
//! assert!(horizon::plain(&view) == 10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(missing_docs, reason = "items are public only for the sibling crates")]
#![deny(clippy::arithmetic_side_effects)]

pub mod classes;
pub mod clock;
pub mod cost;
mod error;
pub mod exact;
pub mod horizon;
mod precedences;
pub mod view;
pub mod work;

pub use error::{CertificateError, LATEST_VERSION};
