//! Bounds and schedules for the makespan and the greatest tardiness, by bin packing.
//!
//! A limit on either cost gives each job a deadline, and each machine so much working time before
//! it. [`PackingBound`] refutes such limits by prices of the jobs, under any rules.
//! [`PackingSearch`] packs the jobs within them, where a machine's end depends only on its load.
//!
//! This crate is a part of `pmbound`. Its interface may change in any release, so depend on that.
//!
//! ```
//! use std::sync::Arc;
//!
//! use pmbound_model::{Instance, Job, Limits, Objective};
//! use pmbound_packing::{Meter, PackingBound, PackingSearch};
//!
//! // The lengths add up to 2 × 11, but no jobs fill a machine to exactly 11.
//! let instance = Arc::new(Instance::new(2, [6, 6, 4, 4, 2].map(Job::new).to_vec())?);
//! let budget = Limits::none().start();
//! let mut bound = PackingBound::new(&instance, Objective::Makespan).expect("it is covered");
//! bound.run(0, None, &mut Meter::new(1_000_000, &budget));
//! assert_eq!(bound.value(), 12);
//!
//! let mut search = PackingSearch::new(&instance, 1).expect("only the loads count");
//! search.run(bound.value(), &mut Meter::new(1_000_000, &budget));
//! assert_eq!(search.best().cost(&instance, Objective::Makespan)?, 12);
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod bound;
mod machines;
mod meter;
mod search;
mod weights;

pub use bound::PackingBound;
pub use meter::Meter;
pub use search::PackingSearch;
