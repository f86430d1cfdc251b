//! What every method returns.

use std::{fmt, time::Duration};

/// Why a method stopped. The bound is valid in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub enum Status {
    /// The method ran to its own end.
    Complete,
    /// The time ran out.
    TimeLimit,
    /// The iterations ran out.
    IterationLimit,
    /// The bound reached the cutoff.
    Cutoff,
    /// The caller cancelled.
    Cancelled,
}

impl Status {
    /// Returns the name in tables and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::TimeLimit => "time-limit",
            Self::IterationLimit => "iteration-limit",
            Self::Cutoff => "cutoff",
            Self::Cancelled => "cancelled",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A proven lower bound on the cost of every schedule, with how it was reached. A method makes one
/// with [`Budget::finish`](crate::Budget::finish).
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub(crate) value: i64,
    pub(crate) status: Status,
    pub(crate) iterations: u64,
    pub(crate) elapsed: Duration,
}

impl Bound {
    /// Returns the bound. No schedule costs less, and it is never negative.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// Returns why the method stopped.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Returns the steps taken, in the unit that the method documents.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Returns the time from the call to the result.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// Returns ⌈numerator / denominator⌉ for a positive denominator. Costs are integers, so a
/// fractional bound may be rounded up.
#[inline]
pub fn div_ceil(numerator: i128, denominator: i128) -> i128 {
    numerator.div_euclid(denominator) + i128::from(numerator.rem_euclid(denominator) != 0)
}

/// Returns the share of a schedule's cost that a better one could save at most: (upper − lower) /
/// upper, and 0 when the two meet.
pub fn gap(lower: i64, upper: i64) -> f64 {
    if upper <= lower.max(0) { 0.0 } else { (upper - lower.max(0)) as f64 / upper as f64 }
}
