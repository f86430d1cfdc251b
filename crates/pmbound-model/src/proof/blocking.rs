//! Prices of machine time together with prices of blocking cuts.

use crate::{Error, TimePrices};

/// The jobs that span a window, and one job if it meets the window, are no more than the machines.
/// That holds if the window is at least as long as that job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PricedCut {
    /// The index of the job that may be blocked.
    pub job: usize,
    /// Where the window begins and ends.
    pub window: (i64, i64),
    /// The numerator of the price, over the scale of the prices of time.
    pub price: i128,
}

impl PricedCut {
    /// A cut with its price.
    pub const fn new(job: usize, window: (i64, i64), price: i128) -> Self {
        Self { job, window, price }
    }
}

/// Prices of time and of cuts, with one denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CutPrices {
    time: TimePrices,
    cuts: Vec<PricedCut>,
}

impl CutPrices {
    /// Whether the cuts hold depends on the instance, and is for a checker to say.
    ///
    /// # Errors
    /// If a cut's price is negative.
    pub fn new(time: TimePrices, cuts: Vec<PricedCut>) -> Result<Self, Error> {
        if cuts.iter().any(|cut| cut.price < 0) {
            return Err(Error::InvalidSetting("the price of a cut is negative".to_owned()));
        }
        Ok(Self { time, cuts })
    }

    /// The prices of machine time.
    pub fn time(&self) -> &TimePrices {
        &self.time
    }

    /// The cuts.
    pub fn cuts(&self) -> &[PricedCut] {
        &self.cuts
    }
}
