//! What a unit costs, in integers. The fraction w/p is always rounded down, so it never lifts a
//! bound.
//!
//! The simplex method does nearly all of its work on 64-bit costs, and ends on 128-bit ones if
//! those were rounded. A path in its tree meets each job once, so no potential is above the sum of
//! the jobs' largest costs.

use std::ops::{Add, AddAssign, Neg, Sub};

use pmbound_model::{Job, div_ceil};

/// What a unit of a job costs, as a function that never falls as the unit is delayed.
pub(crate) trait Rate: Copy {
    type Cost: Copy
        + Ord
        + From<i64>
        + Into<i128>
        + Add<Output = Self::Cost>
        + Sub<Output = Self::Cost>
        + Neg<Output = Self::Cost>
        + AddAssign;

    fn times(self, delay: i64) -> Self::Cost;
}

/// A rate that is close enough to the truth to give the bound.
pub(crate) trait Exact: Rate {
    /// The denominator of its costs.
    const SCALE: i128;
}

/// w/p on the finest scale that keeps the instance's potentials under 2⁵⁹.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coarse(i64);

impl Coarse {
    /// The rates of jobs whose delays go up to `longest`.
    pub(crate) fn all(jobs: &[Job], longest: impl Iterator<Item = i64> + Clone) -> Vec<Self> {
        let jobs = jobs.iter().zip(longest).map(|(job, delay)| {
            let weight = if delay > 0 { job.weight() } else { 0 };
            (i128::from(weight), i128::from(job.processing()), i128::from(delay))
        });
        let total: i128 = jobs.clone().map(|(w, p, delay)| div_ceil(w * delay, p)).sum();
        let spare_bits = (total as u64).leading_zeros();
        jobs.map(|(w, p, _)| Self((((w << spare_bits) / p) >> 5) as i64)).collect()
    }
}

impl Rate for Coarse {
    type Cost = i64;

    #[inline]
    fn times(self, delay: i64) -> i64 {
        self.0 * delay
    }
}

/// w/p times 2⁵⁴, with 64 more bits: any cost is less than 2⁻⁵³ short of the truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fine {
    whole: i128,
    fraction: u64,
}

impl Fine {
    pub(crate) fn new(job: &Job) -> Self {
        let (scaled, processing) =
            (i128::from(job.weight()) * Self::SCALE, i128::from(job.processing()));
        let fraction = (((scaled % processing) << 64) / processing) as u64;
        Self { whole: scaled / processing, fraction }
    }
}

impl Exact for Fine {
    /// Times `MAX_COST` this is under 2¹¹⁶.
    const SCALE: i128 = 1 << 54;
}

impl Rate for Fine {
    type Cost = i128;

    #[inline]
    fn times(self, delay: i64) -> i128 {
        let delay = i128::from(delay as u64);
        self.whole * delay + ((i128::from(self.fraction) * delay) >> 64)
    }
}
