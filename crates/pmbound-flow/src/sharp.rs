//! Sharper costs for tardiness: the unit that ends at t pays w·⌈(t − d)/p⌉⁺, not w·(t − d)⁺/p.
//!
//! Over the p units of a job that runs unbroken, these add up to exactly its weighted tardiness,
//! where the paper's costs fall short by up to w(p − 1)/2. They never fall with time, so an
//! interval may still charge the cost of its first unit, and the cheapest flow is a bound. The
//! network and its size are those of `flow-refined`, which this is never below. Choose it for the
//! tardiness objectives, above all when jobs are late by little. For the completion objectives,
//! where §3.2's constant already makes up the loss, it is `flow-refined`.

use pmbound_model::Job;

use crate::rates::{Exact, Rate};

/// w for each p of delay that has begun.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharp {
    weight: i64,
    processing: u64,
}

impl Sharp {
    pub(crate) fn new(job: &Job) -> Self {
        Self { weight: job.weight(), processing: job.processing() as u64 }
    }

    /// The date from which a job's costs grow: d − 1, and as many times p as fit before its
    /// release.
    pub(crate) fn anchor(job: &Job) -> i64 {
        let late = (job.release() + 1 - job.due()).max(0);
        job.due() - 1 + late - late % job.processing()
    }
}

impl Exact for Sharp {
    const SCALE: i128 = 1;
}

impl Rate for Sharp {
    type Cost = i64;

    #[inline]
    fn times(self, delay: i64) -> i64 {
        self.weight * (delay as u64).div_ceil(self.processing) as i64
    }
}
