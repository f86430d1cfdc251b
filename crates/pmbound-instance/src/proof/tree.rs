//! The steps by which a tree discarded runs and split the schedules.

/// The record of a branch and bound with reduced-cost fixing. `docs/proofs.md` says what it proves.
///
/// Its dates and costs are those of the instance with all times divided by `unit`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeProof {
    /// A common divisor of all times that matter.
    pub unit: i64,
    /// A time by which some optimal schedule ends.
    pub horizon: i64,
    /// The denominator of the prices.
    pub scale: i128,
    /// The tree, depth first: after a split comes all of its "yes" half, and then its "no" half.
    pub steps: Vec<TreeStep>,
}

impl TreeProof {
    /// Collects the parts of the proof. It checks nothing, since that is the checker's job.
    pub fn new(unit: i64, horizon: i64, scale: i128, steps: Vec<TreeStep>) -> Self {
        Self { unit, horizon, scale, steps }
    }
}

/// One step of a [`TreeProof`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeStep {
    /// Makes the paths remember the `tracked` jobs, and then discards the arcs that no schedule
    /// below a cost can have.
    Discard {
        /// The cost to beat. Only the arcs of cheaper schedules have to stay.
        below: i64,
        /// The numerator of each job's price.
        prices: Vec<i128>,
        /// The indices of the jobs that paths remember from here on. Usually there are none.
        tracked: Vec<usize>,
    },
    /// Splits on whether a job ends by a date.
    EndsBy {
        /// The job's index.
        job: usize,
        /// The time by which the job ends in the "yes" branch.
        date: i64,
    },
    /// Splits on whether a job runs on a machine's class.
    RunsLike {
        /// The job's index.
        job: usize,
        /// The index of a machine of the class.
        machine: usize,
    },
    /// Ends a branch.
    Leaf,
}
