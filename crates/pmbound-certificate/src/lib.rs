//! Checks proofs of lower bounds in integer arithmetic, with no code from the solvers.
//!
//! A [`Certificate`] holds a claim and its proof: prices, or the record of a search. The checker
//! works out what that proves, so whoever checks one need not trust whoever wrote it.
//!
//! ```
//! use pmbound_certificate::Certificate;
//! use pmbound_model::{Instance, Job, Objective, Proof, TimePrices};
//!
//! // Two unit jobs want the same unit of time on one machine. At a price of 1, either will wait.
//! let instance = Instance::new(1, vec![Job::new(1), Job::new(1)])?;
//! let proof = Proof::Time(TimePrices::new(1, vec![0, 1], vec![1])?);
//! let json = Certificate::new(&instance, Objective::Completion, 3, &proof)?.to_json();
//!
//! assert_eq!(Certificate::from_json(json.as_bytes())?.check(&instance)?, 3);
//! assert!(Certificate::new(&instance, Objective::Completion, 4, &proof).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![deny(clippy::arithmetic_side_effects)]

mod alone;
mod blocking;
mod certificate;
mod check;
mod coverage;
mod file;
mod fingerprint;
mod gaps;
mod lists;
mod numbering;
mod packing;
mod paths;
mod plain;
mod pools;
mod runs;
mod sequences;
mod side;
mod steps;
mod textbook;
mod tree;

use pmbound_view::{classes, clock, cost, exact, horizon, view, work};

pub use certificate::{Certificate, MAX_FILE_BYTES, VERSION};
pub use check::{INFEASIBLE, proven_bound};
pub use fingerprint::fingerprint;
pub use plain::{MAX_TABLE_CELLS, MAX_TABLE_DATES};
pub use pmbound_view::{CertificateError, LATEST_VERSION};
