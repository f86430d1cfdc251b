//! The objectives. All but earliness and late jobs are special cases of total weighted tardiness.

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
    /// Σ(eE + wT), where E = max(0, d − C) and e is the job's earliness weight.
    EarlinessTardiness,
    /// ΣU, where U is 1 if C > d, and else 0.
    LateJobs,
    /// ΣwU.
    WeightedLateJobs,
    /// ΣF, where F = C − r.
    FlowTime,
    /// ΣwF.
    WeightedFlowTime,
}

impl Objective {
    /// The paper's four objectives, in its order. [`EVERY`](Self::EVERY) has the others too.
    pub const ALL: &'static [Self] =
        &[Self::Completion, Self::WeightedCompletion, Self::Tardiness, Self::WeightedTardiness];

    /// Every objective, the paper's first.
    pub const EVERY: &'static [Self] = &[
        Self::Completion,
        Self::WeightedCompletion,
        Self::Tardiness,
        Self::WeightedTardiness,
        Self::EarlinessTardiness,
        Self::LateJobs,
        Self::WeightedLateJobs,
        Self::FlowTime,
        Self::WeightedFlowTime,
    ];

    /// The name on the command line and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Completion => "completion",
            Self::WeightedCompletion => "weighted-completion",
            Self::Tardiness => "tardiness",
            Self::WeightedTardiness => "weighted-tardiness",
            Self::EarlinessTardiness => "earliness-tardiness",
            Self::LateJobs => "late-jobs",
            Self::WeightedLateJobs => "weighted-late-jobs",
            Self::FlowTime => "flow-time",
            Self::WeightedFlowTime => "weighted-flow-time",
        }
    }

    /// Whether weights count.
    pub const fn uses_weights(self) -> bool {
        !matches!(self, Self::Completion | Self::Tardiness | Self::LateJobs | Self::FlowTime)
    }

    /// Whether due dates count.
    pub const fn uses_due_dates(self) -> bool {
        !(matches!(self, Self::Completion | Self::WeightedCompletion) || self.is_flow_time())
    }

    /// Whether a job costs from its release date on.
    pub const fn is_flow_time(self) -> bool {
        matches!(self, Self::FlowTime | Self::WeightedFlowTime)
    }

    /// Whether a late job costs the same however late it is.
    pub const fn counts_late_jobs(self) -> bool {
        matches!(self, Self::LateJobs | Self::WeightedLateJobs)
    }

    /// The job with w = 1 and d = 0 where this objective ignores them, and d = r for flow time, so
    /// that its weighted tardiness is its cost. Earliness and late jobs have no such form, and count
    /// as 0 here: [`Instance::job_cost`](crate::Instance::job_cost) has them.
    #[inline]
    pub const fn view(self, job: &Job) -> Job {
        let weight = if self.uses_weights() { job.weight() } else { 1 };
        let origin = if self.is_flow_time() { job.release() } else { 0 };
        job.with_weight(if self.counts_late_jobs() { 0 } else { weight })
            .with_due(if self.uses_due_dates() { job.due() } else { origin })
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
        Self::EVERY.iter().copied().find(|objective| objective.name() == name).ok_or_else(|| {
            Error::unknown_name("objective", name, Self::EVERY.iter().map(|known| known.name()))
        })
    }
}
