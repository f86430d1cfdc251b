//! What a problem keeps for a replan.

use pmbound_model::{Instance, Schedule};

/// What a problem knows of the time before its plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Past {
    /// The positions of the jobs of which the file says that only a part is left.
    pub partly_done: Vec<usize>,
    /// The time of `--now`.
    pub now: Option<i64>,
    /// The instance as it was before its jobs had to wait for that time.
    pub unwaited: Option<Instance>,
    /// The old schedule of the jobs that are planned anew.
    pub old: Option<Schedule>,
    /// What a job that leaves its machine costs, in the instance's integers.
    pub move_cost: i64,
}

impl Past {
    pub fn new(partly_done: Vec<usize>) -> Self {
        Self { partly_done, ..Self::default() }
    }
}
