//! The words that every pmbound crate shares: instance, objective, schedule, limits and bound.
//!
//! n jobs, each with a release date, a processing time, a due date and a weight, run without
//! preemption on m identical machines.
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

mod bound;
mod error;
mod generate;
mod instance;
mod job;
mod limits;
mod objective;
mod partial;
mod proof;
mod schedule;

pub use bound::{Bound, Status, div_ceil, gap};
pub use error::{Error, Field};
pub use generate::Scheme;
pub use instance::{Instance, MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT};
pub use job::Job;
pub use limits::{Budget, CancelToken, Limits, Progress};
pub use objective::Objective;
pub use partial::PartialSchedule;
pub use proof::{JobPrices, Proof, TimePrices};
pub use schedule::{Assignment, Schedule, Violation};
