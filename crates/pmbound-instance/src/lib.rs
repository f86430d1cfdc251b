//! Instances and their rules, objectives, schedules, limits, and proofs as data.
//!
//! This crate serves `pmbound-model`, which re-exports all of it and adds the ways to build an
//! instance by name or at random. Depend on that crate.
//!
//! ```
//! use pmbound_instance::{Instance, Job, Objective, Schedule};
//!
//! let instance = Instance::new(1, vec![Job::new(6), Job::new(4)])?;
//! let schedule = Schedule::from_order(&instance, [1, 0]);
//! assert_eq!(schedule.cost(&instance, Objective::Completion)?, 4 + 10);
//! # Ok::<(), pmbound_instance::Error>(())
//! ```

mod bound;
mod calendar;
mod calendars;
mod clock;
mod conflict;
mod cost;
mod coverage;
mod error;
mod feature;
mod horizon;
mod instance;
mod job;
mod limits;
mod links;
mod list;
mod objective;
mod partial;
mod proof;
mod rules;
mod schedule;
#[cfg(feature = "serde")]
mod serialize;
mod setups;
mod shop;
mod transform;
mod unsolved;
mod usage;
mod violation;
mod wording;

pub use bound::{Bound, Status, div_ceil, gap};
pub use calendar::{Calendar, Run, Stop};
pub use calendars::MAX_STOPS;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use clock::set_clock;
pub use conflict::Conflict;
pub use cost::JobCost;
pub use coverage::Coverage;
pub use error::{Error, Field};
pub use feature::Feature;
pub use instance::{Instance, MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT};
pub use job::Job;
pub use limits::{Budget, CancelToken, Limits, Progress};
pub use links::{Need, Precedence, Resource};
pub use ndarray::Array2;
pub use objective::Objective;
pub use partial::PartialSchedule;
pub use proof::{
    CutPrices, ExpandedLabels, JobPrices, KeptLists, PartProofs, PoolPrices, PricedCut, Proof,
    RunPrices, SequenceLabel, SidePrices, StartUpCut, TextbookRule, TimePrices, TreeProof,
    TreeStep,
};
pub use rules::{Downtime, JobRules, Rules};
pub use schedule::{Assignment, Schedule};
pub use setups::ForbiddenSetup;
pub use shop::MAX_SHOP_MACHINES;
pub use unsolved::{Infeasibility, Unsolved};
#[doc(hidden)]
pub use usage::Usage;
pub use violation::Violation;
