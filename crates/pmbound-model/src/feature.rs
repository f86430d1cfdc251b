//! The ways in which a problem goes beyond the paper's.

use std::fmt;

use crate::{Error, Instance, Objective};

/// A rule or a cost that the paper's model lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Feature {
    /// Some job takes longer on one machine than on another.
    MachineTimes,
    /// Some job cannot run on some machine.
    Eligibility,
    /// Some job has a deadline.
    Deadlines,
    /// Some job is fixed.
    FixedJobs,
    /// Some stop blocks.
    Downtime,
    /// Some stop pauses.
    Pauses,
    /// Some set-up that can arise takes time.
    Setups,
    /// The objective is earliness-tardiness, and some job pays for ending early.
    Earliness,
    /// The objective counts late jobs.
    LateJobs,
    /// The objective is flow time, and some job's is measured from before its release date.
    Arrivals,
}

impl Feature {
    /// What messages call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::MachineTimes => "processing times that depend on the machine",
            Self::Eligibility => "jobs that only some machines can run",
            Self::Deadlines => "deadlines",
            Self::FixedJobs => "fixed jobs",
            Self::Downtime => "downtime",
            Self::Pauses => "downtime that pauses",
            Self::Setups => "set-up times",
            Self::Earliness => "earliness",
            Self::LateJobs => "late jobs",
            Self::Arrivals => "flow time from before a freeze",
        }
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Instance {
    /// What the problem has beyond the paper's model. Rules without effect do not count, such as
    /// equal times on all machines, or earliness weights under another objective. O(1).
    pub fn features(&self, objective: Objective) -> impl Iterator<Item = Feature> + '_ {
        let counts = move |feature: &Feature| match feature {
            Feature::Earliness => objective == Objective::EarlinessTardiness,
            Feature::Arrivals => objective.is_flow_time(),
            _ => true,
        };
        let late = objective.counts_late_jobs().then_some(Feature::LateJobs);
        self.shop().features.iter().copied().filter(counts).chain(late)
    }

    /// Whether the problem is the paper's: weighted tardiness of [`jobs_for`](Self::jobs_for) on
    /// identical machines. O(1).
    pub fn is_plain(&self, objective: Objective) -> bool {
        self.features(objective).next().is_none()
    }

    /// The guard of a `method` that covers only the paper's model.
    ///
    /// # Errors
    /// [`Error::Unsupported`], unless the problem [`is_plain`](Self::is_plain).
    pub fn require_plain(&self, method: &'static str, objective: Objective) -> Result<(), Error> {
        let first = self.features(objective).next();
        first.map_or(Ok(()), |feature| Err(Error::Unsupported { method, feature }))
    }
}
