//! The ways in which a problem goes beyond the paper's.

use std::fmt;

use crate::{Instance, Objective};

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
    /// The machines have set-up times of their own.
    MachineSetups,
    /// Some change of family may not happen.
    ForbiddenSetups,
    /// Set-ups wait through stops.
    WorkingSetups,
    /// The objective is a sum, and set-up time adds to it.
    SetupCosts,
    /// The objective is a sum, and running some job on some machine adds to it.
    MachineCosts,
    /// Some job must follow another.
    Precedences,
    /// Some resource is not enough for all jobs at once.
    Resources,
}

impl Feature {
    /// Returns what messages call it.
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
            Self::MachineSetups => "set-up times that depend on the machine",
            Self::ForbiddenSetups => "forbidden set-ups",
            Self::WorkingSetups => "set-ups in working time",
            Self::SetupCosts => "set-up costs",
            Self::MachineCosts => "machine costs",
            Self::Precedences => "precedences",
            Self::Resources => "shared resources",
        }
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Instance {
    /// Returns what the problem has beyond the paper's model, in O(1). Rules without effect do not
    /// count, such as equal times on all machines, or earliness weights under another objective.
    pub fn features(&self, objective: Objective) -> impl Iterator<Item = Feature> + '_ {
        let counts = move |feature: &Feature| match feature {
            Feature::Earliness => objective.counts_earliness(),
            Feature::Arrivals => objective.is_flow_time(),
            Feature::LateJobs => objective.counts_late_jobs(),
            Feature::SetupCosts | Feature::MachineCosts => objective.is_sum(),
            Feature::MachineTimes
            | Feature::Eligibility
            | Feature::Deadlines
            | Feature::FixedJobs
            | Feature::Downtime
            | Feature::Pauses
            | Feature::Setups
            | Feature::MachineSetups
            | Feature::ForbiddenSetups
            | Feature::WorkingSetups
            | Feature::Precedences
            | Feature::Resources => true,
        };
        self.shop().features.iter().copied().chain([Feature::LateJobs]).filter(counts)
    }

    /// Returns whether `feature` is one of the problem's [`features`](Self::features).
    pub fn has_feature(&self, objective: Objective, feature: Feature) -> bool {
        self.features(objective).any(|used| used == feature)
    }
}
