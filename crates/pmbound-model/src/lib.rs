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

mod bound;
mod builder;
mod calendar;
mod calendars;
mod clock;
mod conflict;
mod cost;
mod coverage;
mod error;
mod feature;
mod generate;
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
pub use builder::{NamedInstance, NamedJob, ShopBuilder};
pub use calendar::{Calendar, Run, Stop};
pub use calendars::MAX_STOPS;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use clock::set_clock;
pub use conflict::Conflict;
pub use cost::JobCost;
pub use coverage::Coverage;
pub use error::{Error, Field};
pub use feature::Feature;
pub use generate::Scheme;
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
