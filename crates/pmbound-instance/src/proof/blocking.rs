//! Prices of machine time together with prices of blocking cuts.

use crate::{Error, TimePrices};

/// A blocking cut with its price. The cut names a job and a window that is at least as long as that
/// job. It says that the jobs that span the window, together with the named job if it meets the
/// window, are no more than the machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PricedCut {
    /// The index of the job that may be blocked.
    pub job: usize,
    /// The times at which the window begins and ends.
    pub window: (i64, i64),
    /// The numerator of the price, over the scale of the prices of time.
    pub price: i128,
}

impl PricedCut {
    /// Returns a cut with its price.
    pub const fn new(job: usize, window: (i64, i64), price: i128) -> Self {
        Self { job, window, price }
    }
}

/// Prices of machine time and of blocking cuts, with one common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CutPrices {
    time: TimePrices,
    cuts: Vec<PricedCut>,
}

impl CutPrices {
    /// Collects the prices. Whether the cuts hold for an instance is for the checker to say.
    ///
    /// # Errors
    /// Fails if a cut's price is negative.
    pub fn new(time: TimePrices, cuts: Vec<PricedCut>) -> Result<Self, Error> {
        if cuts.iter().any(|cut| cut.price < 0) {
            return Err(Error::InvalidSetting("the price of a cut is negative".to_owned()));
        }
        Ok(Self { time, cuts })
    }

    /// Returns the prices of machine time.
    pub fn time(&self) -> &TimePrices {
        &self.time
    }

    /// Returns the cuts.
    pub fn cuts(&self) -> &[PricedCut] {
        &self.cuts
    }
}
