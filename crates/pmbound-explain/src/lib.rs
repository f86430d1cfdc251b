//! What a schedule means for a planner: the late jobs and what each waits for, each machine's load,
//! and the cost in words. This crate serves only its siblings, and may change in any release.
//!
//! ```
//! use pmbound_explain::Explanation;
//! use pmbound_io::{ReadOptions, read_bytes};
//! use pmbound_model::{Objective, Schedule};
//!
//! let jobs = br#"{"jobs": [{"id": "saw", "processing": 6, "due": 6}, {"id": "drill", "processing": 4, "due": 7}]}"#;
//! let problem = read_bytes("jobs.json", jobs, &ReadOptions::new().with_machines(1))?;
//! let schedule = Schedule::from_order(problem.instance(), [0, 1]);
//! let plan = Explanation::new(&problem, Objective::Tardiness, &schedule);
//! let late = plan.late_jobs(10);
//! assert_eq!(late[0].why, "waits for machine 1, which runs saw until 6");
//! # Ok::<(), pmbound_io::Error>(())
//! ```

mod clock;
mod cost;
mod delay;
mod late;
mod load;
mod plan;
mod tools;

pub use clock::{time_label, wall_clock};
pub use cost::{cost_unit, headline, measure};
pub use delay::{Delay, Delays, Wait};
pub use late::LateJob;
pub use load::Load;
pub use plan::{Explanation, Figures, Placed};
