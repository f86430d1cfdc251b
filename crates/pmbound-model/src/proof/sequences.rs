//! The record of a search over sequences, one machine after another.

use crate::RunPrices;

/// Partial schedules of one set of jobs, in which the machines before one are done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SequenceLabel {
    /// The machine that is being filled, as a place in [`ExpandedLabels::machines`].
    pub place: u32,
    /// Bit j is set if job j has run.
    pub placed: u64,
    /// That machine's last job, if it has one.
    pub last: Option<u8>,
    /// The first time at which that machine is free.
    pub free: i64,
    /// What the jobs cost if it is free by then.
    pub cost: i64,
    /// For how long after that the cost falls.
    pub reach: i64,
    /// What it falls by in each unit of that time.
    pub saving: i64,
}

/// Labels that show that no schedule costs less than a threshold: each way to extend one costs too
/// much at the prices, or is dominated by another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpandedLabels {
    threshold: i64,
    prices: RunPrices,
    machines: Vec<usize>,
    labels: Vec<SequenceLabel>,
}

impl ExpandedLabels {
    /// The most labels that a checker has to follow.
    pub const MAX_LABELS: usize = 1 << 22;

    /// Whether the labels are enough is for a checker to say.
    pub fn new(
        threshold: i64,
        prices: RunPrices,
        machines: Vec<usize>,
        labels: Vec<SequenceLabel>,
    ) -> Self {
        Self { threshold, prices, machines, labels }
    }

    /// The bound that it is to prove; `i64::MAX` says that there is no schedule.
    pub fn threshold(&self) -> i64 {
        self.threshold
    }

    /// The prices that bound the jobs that a label leaves.
    pub fn prices(&self) -> &RunPrices {
        &self.prices
    }

    /// The machines, in the order in which they are filled.
    pub fn machines(&self) -> &[usize] {
        &self.machines
    }

    /// The labels, in any order.
    pub fn labels(&self) -> &[SequenceLabel] {
        &self.labels
    }
}
