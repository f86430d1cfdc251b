//! The record of a dynamic program over list schedules.

use crate::{Error, TimePrices};

/// A tree of partial lists of jobs, which shows that no schedule costs less than a threshold: each
/// way to leave the tree breaks a rule, costs too much at the prices, or is dominated within it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeptLists {
    threshold: i64,
    prices: TimePrices,
    grid: Vec<i64>,
    tree: Vec<u8>,
}

impl KeptLists {
    /// The entry of the [`tree`](Self::tree) that ends the children of one state.
    pub const END: u8 = u8::MAX;
    /// The most states that a checker has to follow.
    pub const MAX_STATES: usize = 1 << 25;

    /// Collects the parts of the proof. Whether its tree covers every case is for the checker to
    /// say.
    ///
    /// # Errors
    /// Fails unless the dates of the grid increase.
    pub fn new(
        threshold: i64,
        prices: TimePrices,
        grid: Vec<i64>,
        tree: Vec<u8>,
    ) -> Result<Self, Error> {
        if !grid.is_sorted_by(|a, b| a < b) {
            return Err(Error::InvalidSetting("the dates of the grid must increase".to_owned()));
        }
        Ok(Self { threshold, prices, grid, tree })
    }

    /// Returns the bound that the proof is meant to prove.
    pub fn threshold(&self) -> i64 {
        self.threshold
    }

    /// Returns the prices that bound the jobs that a state leaves.
    pub fn prices(&self) -> &TimePrices {
        &self.prices
    }

    /// Returns the dates, besides those of the prices, from which each job's cheapest start is
    /// worked out.
    pub fn grid(&self) -> &[i64] {
        &self.grid
    }

    /// Returns the kept states, breadth first from the empty list. Each state is written as the
    /// jobs that its kept children add, followed by [`END`](Self::END).
    pub fn tree(&self) -> &[u8] {
        &self.tree
    }
}
