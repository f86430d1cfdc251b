//! The one unit in which stages count their work.

use std::{
    ops::{Add, AddAssign, Div, Mul, Sub},
    time::Duration,
};

/// An amount of work, named by about how long it takes on one core. It is counted, never timed, so
/// a turn of so much work always ends in the same state. The arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(u64);

impl Work {
    /// No work at all.
    pub const ZERO: Self = Self(0);
    /// More work than any run does.
    pub const UNLIMITED: Self = Self(u64::MAX);

    /// The work of about so many nanoseconds.
    pub const fn nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// The work of about so many microseconds.
    pub const fn micros(micros: u64) -> Self {
        Self(micros.saturating_mul(1000))
    }

    /// The work of about so many milliseconds.
    pub const fn millis(millis: u64) -> Self {
        Self::micros(millis.saturating_mul(1000))
    }

    /// The work that fits in a length of time.
    pub fn within(time: Duration) -> Self {
        Self(time.as_nanos().try_into().unwrap_or(u64::MAX))
    }

    /// The whole microseconds of this work, which the solvers take as their iterations.
    pub const fn as_micros(self) -> u64 {
        self.0 / 1000
    }

    /// A share of this work.
    #[must_use]
    pub fn share(self, share: f64) -> Self {
        Self((self.0 as f64 * share) as u64)
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Work {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u64> for Work {
    type Output = Self;

    fn mul(self, times: u64) -> Self {
        Self(self.0.saturating_mul(times))
    }
}

impl Div<u64> for Work {
    type Output = Self;

    fn div(self, parts: u64) -> Self {
        Self(self.0 / parts)
    }
}
