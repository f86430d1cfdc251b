//! Multipliers as callers hold them: on the real clock, and with each job's least cost in its price.

use pmbound_model::Error;

use crate::{integer::MAX_PRICE, problem::Problem};

/// Lagrange multipliers: one for each job, or one for each unit of time.
///
/// With the feature `serde`, they can be stored and read back. A solver checks them when it uses them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Multipliers {
    values: Vec<f64>,
    first_date: Option<i64>,
}

impl Multipliers {
    /// Creates multipliers from a price for each job, for `t-lag-occ` and `t-lag-ltd-occ`.
    pub fn for_jobs(prices: Vec<f64>) -> Self {
        Self { values: prices, first_date: None }
    }

    /// Creates multipliers from a price for each unit of time from `first_date` on, for
    /// `t-lag-mach`. Other time is free.
    pub fn for_time(first_date: i64, prices: Vec<f64>) -> Self {
        Self { values: prices, first_date: Some(first_date) }
    }

    /// Returns the prices.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Returns the date of the first price, if these are prices of time.
    pub fn first_date(&self) -> Option<i64> {
        self.first_date
    }

    /// Returns the multipliers at a point on the problem's clock and net of its least costs.
    pub fn from_point(problem: &Problem, mut point: Vec<f64>, by_time: bool) -> Self {
        if !by_time {
            point
                .iter_mut()
                .zip(&problem.tasks)
                .for_each(|(price, task)| *price += task.least as f64);
        }
        // An ascent can drift far along a ridge that is flat, and these must do as a warm start.
        point.iter_mut().for_each(|price| *price = price.clamp(-MAX_PRICE, MAX_PRICE));
        Self { values: point, first_date: by_time.then_some(problem.origin) }
    }

    /// Returns the multipliers on the problem's clock and net of its least costs.
    ///
    /// # Errors
    /// If they are not of the kind or the size that is asked for, or not finite.
    pub fn to_point(&self, problem: &Problem, by_time: bool) -> Result<Vec<f64>, Error> {
        let refuse = |message: &str| Err(Error::InvalidSetting(message.to_owned()));
        if !self.values.iter().all(|value| value.abs() <= MAX_PRICE) {
            return refuse("a multiplier is not a number, or is beyond 1e19");
        }
        match self.first_date {
            None if by_time => refuse("this method needs prices of time, not of jobs"),
            Some(_) if !by_time => refuse("this method needs prices of jobs, not of time"),
            None => {
                self.require_jobs(problem.tasks.len())?;
                let net = self.values.iter().zip(&problem.tasks);
                Ok(net.map(|(price, task)| price - task.least as f64).collect())
            }
            Some(_) if self.values.iter().any(|&price| price < 0.0) => {
                refuse("a price of machine time is negative")
            }
            Some(first) => {
                let index =
                    |date: i64| usize::try_from((problem.origin + date).checked_sub(first)?).ok();
                let price = |date| index(date).and_then(|index| self.values.get(index).copied());
                Ok((0..problem.horizon).map(|date| price(date).unwrap_or(0.0)).collect())
            }
        }
    }

    /// Picks the multipliers of the jobs in `left` from those of all `count` jobs.
    ///
    /// # Errors
    /// If job prices are not `count` many.
    pub fn of_jobs(&self, left: &[usize], count: usize) -> Result<Self, Error> {
        if self.first_date.is_some() {
            return Ok(self.clone());
        }
        self.require_jobs(count)?;
        Ok(Self::for_jobs(left.iter().map(|&job| self.values[job]).collect()))
    }

    /// Undoes [`of_jobs`](Self::of_jobs), with a price of 0 for the other jobs.
    pub fn spread(&mut self, left: &[usize], count: usize) {
        if self.first_date.is_none() {
            let mut all = vec![0.0; count];
            left.iter().zip(&self.values).for_each(|(&job, &price)| all[job] = price);
            self.values = all;
        }
    }

    fn require_jobs(&self, count: usize) -> Result<(), Error> {
        let given = self.values.len();
        if given == count {
            return Ok(());
        }
        Err(Error::InvalidSetting(format!("there are {given} multipliers, but {count} jobs")))
    }
}
