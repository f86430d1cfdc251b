//! The types that every pmbound crate shares: instances, objectives, schedules, limits and bounds.
//!
//! In the paper's model, P|r_j|Σw_jT_j, each job has a release date, a processing time, a due date
//! and a weight, and runs without preemption on one of several identical machines. The API calls such
//! a problem *plain*. [`Rules`] add what a real shop has: machines that differ, downtime, set-ups,
//! deadlines, fixed jobs, earliness, precedences and shared resources. [`ShopBuilder`] takes those
//! rules by name.
//!
//! ```
//! use pmbound_model::{Instance, Job, Objective, Schedule};
//!
//! let jobs = vec![Job::new(6), Job::new(4).with_release(1).with_weight(4), Job::new(3)];
//! let instance = Instance::new(2, jobs)?;
//! let schedule = Schedule::from_order(&instance, [2, 1, 0]);
//! assert_eq!(schedule.cost(&instance, Objective::WeightedCompletion)?, 32);
//! # Ok::<(), pmbound_model::Error>(())
//! ```
//!
//! The feature `serde` implements `Serialize` and `Deserialize` for [`Instance`] with all its rules,
//! and for [`Objective`], [`Schedule`] and [`Bound`]. An instance is validated as it is read. This form
//! mirrors the Rust types and counts from 0; `pmbound-io` reads the files that people write.

mod builder;
mod generate;

pub use builder::{NamedInstance, NamedJob, ShopBuilder};
pub use generate::Scheme;
pub use pmbound_instance::*;
