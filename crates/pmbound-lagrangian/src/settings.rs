//! Which relaxation to climb, and how.

use pmbound_model::{Coverage, Error};

use pmbound_dual::{Repeats, ascent::Ascent};

/// The three Lagrangian bounds of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `t-lag-mach` (§5.2) has a price for each unit of machine time.
    MachineTime,
    /// `t-lag-occ` (§5.3) has a price for each job.
    Occurrences,
    /// `t-lag-ltd-occ` (§5.3.1) has a price for each job, and lets no job follow itself.
    LimitedOccurrences,
}

impl Method {
    /// Returns the name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::MachineTime => "t-lag-mach",
            Self::Occurrences => "t-lag-occ",
            Self::LimitedOccurrences => "t-lag-ltd-occ",
        }
    }

    /// The problems that the method takes as an [`Instance`](pmbound_model::Instance).
    pub(crate) const fn coverage(self) -> Coverage {
        Coverage::plain(self.name())
    }

    /// The rule for paths, if the multipliers are job prices.
    pub(crate) fn repeats(self) -> Option<Repeats> {
        match self {
            Self::MachineTime => None,
            Self::Occurrences => Some(Repeats::Allowed),
            Self::LimitedOccurrences => Some(Repeats::Banned),
        }
    }
}

/// The settings of a [`Solver`](crate::Solver).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub(crate) ascent: Ascent,
    pub(crate) tolerance: f64,
    pub(crate) max_micros: Option<u64>,
}

impl Settings {
    /// Chooses the ascent.
    #[must_use]
    pub fn with_ascent(self, ascent: Ascent) -> Self {
        Self { ascent, ..self }
    }

    /// Makes an ascent of job prices meet the iteration limit after a counted amount of work that
    /// takes about this many microseconds. Unlike a time limit, that gives the same result in every
    /// run.
    #[must_use]
    pub fn with_work(self, micros: u64) -> Self {
        Self { max_micros: Some(micros), ..self }
    }

    /// Stops once about this share of the bound is left to gain. The default, 0, goes on while
    /// the rounded bound may still rise.
    ///
    /// # Errors
    /// Unless the tolerance is from 0 to 1.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        if (0.0..=1.0).contains(&tolerance) {
            return Ok(Self { tolerance, ..self });
        }
        Err(Error::InvalidSetting(format!("the tolerance is {tolerance}, but must be from 0 to 1")))
    }
}
