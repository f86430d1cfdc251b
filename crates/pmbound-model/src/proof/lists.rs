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
    /// Closes the children of one state in the [`tree`](Self::tree).
    pub const END: u8 = u8::MAX;
    /// The most states that a checker has to follow.
    pub const MAX_STATES: usize = 1 << 25;

    /// Whether the tree is whole is for a checker to say.
    ///
    /// # Errors
    /// Unless the dates of the grid increase.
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

    /// The bound that it is to prove.
    pub fn threshold(&self) -> i64 {
        self.threshold
    }

    /// The prices that bound the jobs that a state leaves.
    pub fn prices(&self) -> &TimePrices {
        &self.prices
    }

    /// Dates, beside those of the prices, from which each job's cheapest start is worked out.
    pub fn grid(&self) -> &[i64] {
        &self.grid
    }

    /// For each state, breadth first from the empty list: the jobs that its kept children add, and
    /// then [`END`](Self::END).
    pub fn tree(&self) -> &[u8] {
        &self.tree
    }
}
