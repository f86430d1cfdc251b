//! The four objectives, all special cases of total weighted tardiness.

use std::{fmt, str::FromStr};

use crate::{Error, Job};

/// What a schedule costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Objective {
    /// ΣC.
    Completion,
    /// ΣwC.
    WeightedCompletion,
    /// ΣT, where T = max(0, C − d).
    Tardiness,
    /// ΣwT.
    WeightedTardiness,
}

impl Objective {
    /// Every objective, in the paper's order.
    pub const ALL: &'static [Self] =
        &[Self::Completion, Self::WeightedCompletion, Self::Tardiness, Self::WeightedTardiness];

    /// The name on the command line and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Completion => "completion",
            Self::WeightedCompletion => "weighted-completion",
            Self::Tardiness => "tardiness",
            Self::WeightedTardiness => "weighted-tardiness",
        }
    }

    /// Whether weights count.
    pub const fn uses_weights(self) -> bool {
        matches!(self, Self::WeightedCompletion | Self::WeightedTardiness)
    }

    /// Whether due dates count.
    pub const fn uses_due_dates(self) -> bool {
        matches!(self, Self::Tardiness | Self::WeightedTardiness)
    }

    /// The job with w = 1 and d = 0 where this objective ignores them, so that its weighted
    /// tardiness is its cost.
    #[inline]
    pub const fn view(self, job: &Job) -> Job {
        job.with_weight(if self.uses_weights() { job.weight() } else { 1 })
            .with_due(if self.uses_due_dates() { job.due() } else { 0 })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|objective| objective.name() == name).ok_or_else(|| {
            Error::unknown_name("objective", name, Self::ALL.iter().map(|known| known.name()))
        })
    }
}
