//! The record of a search over sequences, one machine after another.

use crate::RunPrices;

/// A label of the search over sequences. It stands for partial schedules of one set of jobs, in
/// which one machine is being filled and all earlier machines are done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SequenceLabel {
    /// The machine that is being filled, as a place in [`ExpandedLabels::machines`].
    pub place: u32,
    /// Bit j is set if job j has run.
    pub placed: u64,
    /// The last job on the machine that is being filled, if it has one.
    pub last: Option<u8>,
    /// The first time at which the machine that is being filled is free.
    pub free: i64,
    /// The cost of the placed jobs if the machine has to be free at `free`.
    pub cost: i64,
    /// The length of time after `free` in which waiting lowers the cost.
    pub reach: i64,
    /// The amount by which each unit of waiting lowers the cost.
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

    /// Collects the parts of the proof. Whether its labels cover every case is for the checker to
    /// say.
    pub fn new(
        threshold: i64,
        prices: RunPrices,
        machines: Vec<usize>,
        labels: Vec<SequenceLabel>,
    ) -> Self {
        Self { threshold, prices, machines, labels }
    }

    /// Returns the bound that the proof is meant to prove. `i64::MAX` says that there is no
    /// schedule.
    pub fn threshold(&self) -> i64 {
        self.threshold
    }

    /// Returns the prices that bound the jobs that a label leaves.
    pub fn prices(&self) -> &RunPrices {
        &self.prices
    }

    /// Returns the machines, in the order in which they are filled.
    pub fn machines(&self) -> &[usize] {
        &self.machines
    }

    /// Returns the labels, in any order.
    pub fn labels(&self) -> &[SequenceLabel] {
        &self.labels
    }
}
