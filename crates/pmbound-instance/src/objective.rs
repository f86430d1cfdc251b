//! The objectives. Those that are sums, but for earliness and late jobs, are special cases of total
//! weighted tardiness.

use std::{fmt, str::FromStr};

use crate::{Error, Job};

/// What a schedule costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Objective {
    /// The total completion time, ΣC.
    Completion,
    /// The total weighted completion time, ΣwC.
    WeightedCompletion,
    /// The total tardiness, ΣT, where T = max(0, C − d).
    Tardiness,
    /// The total weighted tardiness, ΣwT.
    WeightedTardiness,
    /// The total weighted earliness and tardiness, Σ(eE + wT), where E = max(0, d − C) and e is the
    /// job's earliness weight.
    EarlinessTardiness,
    /// The number of late jobs, ΣU, where U is 1 if C > d, and else 0.
    LateJobs,
    /// The total weight of the late jobs, ΣwU.
    WeightedLateJobs,
    /// The total flow time, ΣF, where F = C − r.
    FlowTime,
    /// The total weighted flow time, ΣwF.
    WeightedFlowTime,
    /// The last end of any job, max C.
    Makespan,
    /// The greatest tardiness of any job, max T.
    MaxTardiness,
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
        Self::Makespan,
        Self::MaxTardiness,
    ];

    /// Returns the name on the command line and in JSON.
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
            Self::Makespan => "makespan",
            Self::MaxTardiness => "max-tardiness",
        }
    }

    /// Says how the objective charges a job. Everything else about an objective follows from this
    /// one match, so a new objective does not compile until it has a row here.
    pub(crate) const fn terms(self) -> (Charge, Weights) {
        match self {
            Self::Completion => (Charge::Completion, Weights::Ignored),
            Self::WeightedCompletion => (Charge::Completion, Weights::Counted),
            Self::Tardiness => (Charge::Tardiness, Weights::Ignored),
            Self::WeightedTardiness => (Charge::Tardiness, Weights::Counted),
            Self::EarlinessTardiness => (Charge::EarlinessTardiness, Weights::Counted),
            Self::LateJobs => (Charge::BeingLate, Weights::Ignored),
            Self::WeightedLateJobs => (Charge::BeingLate, Weights::Counted),
            Self::FlowTime => (Charge::FlowTime, Weights::Ignored),
            Self::WeightedFlowTime => (Charge::FlowTime, Weights::Counted),
            Self::Makespan => (Charge::LastEnd, Weights::Ignored),
            Self::MaxTardiness => (Charge::WorstTardiness, Weights::Ignored),
        }
    }

    /// Returns what a schedule costs, given what each of its jobs is charged.
    pub(crate) fn total(self, charges: impl Iterator<Item = i128>) -> i128 {
        charges.fold(0, if self.is_sum() { i128::saturating_add } else { i128::max })
    }

    /// Returns whether a schedule costs the sum of its jobs' costs. If not, it costs the greatest.
    pub const fn is_sum(self) -> bool {
        match self.terms().0 {
            Charge::Completion
            | Charge::FlowTime
            | Charge::Tardiness
            | Charge::EarlinessTardiness
            | Charge::BeingLate => true,
            Charge::LastEnd | Charge::WorstTardiness => false,
        }
    }

    /// Returns whether the jobs' weights affect the cost.
    pub const fn uses_weights(self) -> bool {
        match self.terms().1 {
            Weights::Counted => true,
            Weights::Ignored => false,
        }
    }

    /// Returns whether the jobs' due dates affect the cost.
    pub const fn uses_due_dates(self) -> bool {
        match self.terms().0 {
            Charge::Tardiness
            | Charge::EarlinessTardiness
            | Charge::BeingLate
            | Charge::WorstTardiness => true,
            Charge::Completion | Charge::FlowTime | Charge::LastEnd => false,
        }
    }

    /// Returns whether a job costs from its release date on.
    pub const fn is_flow_time(self) -> bool {
        matches!(self.terms().0, Charge::FlowTime)
    }

    /// Returns whether a late job costs the same however late it is.
    pub const fn counts_late_jobs(self) -> bool {
        matches!(self.terms().0, Charge::BeingLate)
    }

    /// Returns whether a job pays its earliness weight for ending before its due date.
    pub const fn counts_earliness(self) -> bool {
        matches!(self.terms().0, Charge::EarlinessTardiness)
    }

    /// Returns the job with the weight and due date that make its weighted tardiness its cost.
    ///
    /// The weight is 1 and the due date 0 where this objective ignores them, and flow time counts
    /// from the release date. Earliness, late jobs and the objectives that are no sums have no such
    /// form and count as 0 here, so use [`Instance::job_cost`](crate::Instance::job_cost) for them.
    #[inline]
    pub const fn view(self, job: &Job) -> Job {
        let weight = if self.uses_weights() { job.weight() } else { 1 };
        let (weight, due) = match self.terms().0 {
            Charge::Completion => (weight, 0),
            Charge::FlowTime => (weight, job.release()),
            Charge::Tardiness | Charge::EarlinessTardiness => (weight, job.due()),
            Charge::BeingLate | Charge::LastEnd | Charge::WorstTardiness => (0, job.due()),
        };
        job.with_weight(weight).with_due(due)
    }
}

/// What an objective charges each job for.
#[derive(Clone, Copy)]
pub(crate) enum Charge {
    Completion,
    FlowTime,
    Tardiness,
    EarlinessTardiness,
    BeingLate,
    /// Only the greatest end counts.
    LastEnd,
    /// Only the greatest tardiness counts.
    WorstTardiness,
}

/// Whether an objective multiplies each job's charge by its weight.
#[derive(Clone, Copy)]
pub(crate) enum Weights {
    Counted,
    Ignored,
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
