//! Exact prices of machine time and of jobs.

use std::sync::Arc;

use crate::{Error, SidePrices};

/// A price for each unit of machine time (§5.2), as a step function with a common denominator.
///
/// Any such prices prove Σ_j min_s (cost of j from s + price of the time that it takes), less the
/// price of all machine time, with s from the job's release to the horizon less its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimePrices {
    scale: i128,
    dates: Vec<i64>,
    prices: Vec<i128>,
}

impl TimePrices {
    /// Each unit of time from `dates[k]` to `dates[k + 1]` costs `prices[k] / scale`, and all
    /// other time is free. Neighbouring steps of one price are merged.
    ///
    /// # Errors
    /// Fails unless the scale is positive, no price is negative, and the dates increase and
    /// outnumber the prices by one (or both are empty).
    pub fn new(scale: i128, dates: Vec<i64>, prices: Vec<i128>) -> Result<Self, Error> {
        check_scale(scale)?;
        let refuse = |message: &str| Err(Error::InvalidSetting(message.to_owned()));
        if dates.len() != prices.len() + 1 && !(dates.is_empty() && prices.is_empty()) {
            return refuse("time prices need one date more than prices");
        }
        if !dates.is_sorted_by(|a, b| a < b) {
            return refuse("the dates of time prices must increase");
        }
        if prices.iter().any(|&price| price < 0) {
            return refuse("a price of machine time is negative");
        }
        let mut steps: Vec<_> = dates.iter().copied().zip(prices).collect();
        steps.dedup_by_key(|step| step.1);
        let (mut merged, prices): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
        merged.extend(dates.last().filter(|_| !prices.is_empty()));
        Ok(Self { scale, dates: merged, prices })
    }

    /// Returns the prices at which all time is free. They prove what the jobs would cost if none
    /// had to wait.
    pub fn free() -> Self {
        Self { scale: 1, dates: Vec::new(), prices: Vec::new() }
    }

    /// Returns the denominator of the prices.
    pub fn scale(&self) -> i128 {
        self.scale
    }

    /// Returns where the steps begin, and where the last one ends.
    pub fn dates(&self) -> &[i64] {
        &self.dates
    }

    /// Returns the numerator of each step's price for a unit of time.
    pub fn prices(&self) -> &[i128] {
        &self.prices
    }

    /// Returns each step as (start, end, numerator).
    pub fn steps(&self) -> impl Iterator<Item = (i64, i64, i128)> + '_ {
        self.dates.windows(2).zip(&self.prices).map(|(ends, &price)| (ends[0], ends[1], price))
    }
}

/// A reward of any sign for running each job (§5.3), with a common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobPrices {
    scale: i128,
    prices: Vec<i128>,
}

impl JobPrices {
    /// Returns the prices at which job j earns `prices[j] / scale` each time that it runs.
    ///
    /// # Errors
    /// Fails unless the scale is positive.
    pub fn new(scale: i128, prices: Vec<i128>) -> Result<Self, Error> {
        check_scale(scale)?;
        Ok(Self { scale, prices })
    }

    /// Returns the denominator of the prices.
    pub fn scale(&self) -> i128 {
        self.scale
    }

    /// Returns the numerator of each job's price.
    pub fn prices(&self) -> &[i128] {
        &self.prices
    }
}

/// Job prices for a problem with any rules, and the grid of working time on which they are judged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunPrices {
    prices: JobPrices,
    unit: i64,
    setups: bool,
    side: Option<Arc<SidePrices>>,
}

impl RunPrices {
    /// Returns job prices for a grid whose cells have `unit` of working time. A unit of 1 loses
    /// nothing. Set-up times count only if `setups` is true.
    ///
    /// # Errors
    /// Fails unless the unit is positive.
    pub fn new(prices: JobPrices, unit: i64, setups: bool) -> Result<Self, Error> {
        if unit < 1 {
            let message = format!("the unit of time is {unit}, but must be positive");
            return Err(Error::InvalidSetting(message));
        }
        Ok(Self { prices, unit, setups, side: None })
    }

    /// Adds prices of resources and of start-up inequalities, over the scale of the job prices.
    #[must_use]
    pub fn with_side_prices(self, side: SidePrices) -> Self {
        Self { side: (side != SidePrices::default()).then(|| Arc::new(side)), ..self }
    }

    /// Returns the prices of resources and of start-up inequalities, if there are any.
    pub fn side_prices(&self) -> Option<&SidePrices> {
        self.side.as_deref()
    }

    /// Returns the reward for each job.
    pub fn prices(&self) -> &JobPrices {
        &self.prices
    }

    /// Returns the length of a cell.
    pub fn unit(&self) -> i64 {
        self.unit
    }

    /// Returns whether set-up times count in the relaxation.
    pub fn setups(&self) -> bool {
        self.setups
    }
}

/// Prices of machine time for a problem with any rules: one step function for each pool of machines.
///
/// Dates are in working time in a pool whose machines pause, and in real time in any other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PoolPrices {
    scale: i128,
    pools: Vec<(Vec<usize>, TimePrices)>,
}

impl PoolPrices {
    /// Takes each pool's machines and prices.
    ///
    /// # Errors
    /// Fails unless there is a pool, and all have one scale.
    pub fn new(pools: Vec<(Vec<usize>, TimePrices)>) -> Result<Self, Error> {
        let scale = pools.first().map(|pool| pool.1.scale());
        let common = scale.filter(|&scale| pools.iter().all(|pool| pool.1.scale() == scale));
        let refusal = || Error::InvalidSetting("there must be pools, all of one scale".to_owned());
        Ok(Self { scale: common.ok_or_else(refusal)?, pools })
    }

    /// Returns the denominator of the prices.
    pub fn scale(&self) -> i128 {
        self.scale
    }

    /// Returns each pool's machines and prices.
    pub fn pools(&self) -> &[(Vec<usize>, TimePrices)] {
        &self.pools
    }
}

fn check_scale(scale: i128) -> Result<(), Error> {
    if scale > 0 {
        return Ok(());
    }
    Err(Error::InvalidSetting(format!("the scale of prices is {scale}, but must be positive")))
}
