//! Why a call was refused. Meeting a limit is no error: see [`Status`](crate::Status).

use std::fmt;

use crate::{
    Feature, Infeasibility, Objective, Unsolved, Violation,
    wording::{Wording, describable},
};

/// One of a job's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// The release date.
    Release,
    /// The processing time.
    Processing,
    /// The due date.
    Due,
    /// The weight.
    Weight,
    /// The deadline.
    Deadline,
    /// The start of a fixed job.
    FixedStart,
    /// The earliness weight.
    EarlinessWeight,
    /// What running the job on some machine costs.
    MachineCost,
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Release => "release date",
            Self::Processing => "processing time",
            Self::Due => "due date",
            Self::Weight => "weight",
            Self::Deadline => "deadline",
            Self::FixedStart => "fixed start",
            Self::EarlinessWeight => "earliness weight",
            Self::MachineCost => "machine cost",
        })
    }
}

/// Bad input, or input that a method cannot take. Messages count jobs from 1; fields from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A job's number is out of range.
    #[error("job {}: the {field} is {value}, but must be from {min} to {max}", job + 1)]
    InvalidJob {
        /// The job's index.
        job: usize,
        /// Which of the job's numbers is out of range.
        field: Field,
        /// The value that was given.
        value: i64,
        /// The least value allowed.
        min: i64,
        /// The greatest value allowed.
        max: i64,
    },
    /// The instance as a whole is wrong: its machines, its size, or the size of its costs.
    #[error("{0}")]
    InvalidInstance(String),
    /// A setting, a name or a warm start is wrong.
    #[error("{0}")]
    InvalidSetting(String),
    /// A schedule breaks a rule; this is the first of its violations.
    #[error("the schedule is not feasible: {0}")]
    InvalidSchedule(Violation),
    /// The method is not defined for the objective.
    #[error("{method} does not apply to the objective {objective}")]
    NotApplicable {
        /// The method's name.
        method: &'static str,
        /// The objective asked for.
        objective: Objective,
    },
    /// The instance is valid, but the method would need too much memory for it.
    #[error("{method} cannot take this instance: {reason}; the method auto takes any instance")]
    TooLarge {
        /// The method's name.
        method: &'static str,
        /// What is too large, and the limit.
        reason: String,
    },
    /// The method needs CBC, which is not built in.
    #[error(
        "{0} needs the CBC solver: build with the feature `mip` (cargo run --release --features mip)"
    )]
    NeedsMip(&'static str),
    /// An outside solver gave no usable answer.
    #[error("the solver failed: {0}")]
    Solver(String),
    /// One of a job's rules makes no sense.
    #[error("job {}: {cause}", job + 1)]
    InvalidRule {
        /// The job's index.
        job: usize,
        /// What is wrong.
        cause: String,
    },
    /// The problem has a feature that the method does not cover.
    #[error("{method} does not cover {feature}; the method auto takes any instance")]
    Unsupported {
        /// The method's name.
        method: &'static str,
        /// The first such feature.
        feature: Feature,
    },
    /// It is proved that the rules cannot all be met.
    #[error("no schedule exists: {0}")]
    Infeasible(Box<Infeasibility>),
    /// A limit was met before a schedule was found or shown not to exist.
    #[error("no schedule was found before the limit ({}), but one may exist", .0.status)]
    NoSchedule(Box<Unsolved>),
    /// The precedences form a circle: each of these jobs must follow the next, and the last the first.
    #[error("{}", circle(.0, &Wording::NUMBERS))]
    Circle(Vec<usize>),
}

describable!(Error);

fn circle(jobs: &[usize], words: &Wording) -> String {
    match jobs {
        &[job] => format!("{} must follow itself", words.job(job)),
        _ => format!("{} must follow each other in a circle, so none can start", words.jobs(jobs)),
    }
}

impl Error {
    /// Limits and values out of range stay in the instance's own units.
    fn worded(&self, words: &Wording) -> String {
        let message = self.to_string();
        match (self, message.split_once(": ")) {
            (Self::InvalidJob { job, .. } | Self::InvalidRule { job, .. }, Some((_, cause))) => {
                format!("{}: {cause}", words.job(*job))
            }
            (Self::InvalidSchedule(violation), Some((opening, _))) => {
                format!("{opening}: {}", violation.worded(words))
            }
            (Self::Infeasible(reason), Some((opening, _))) => {
                format!("{opening}: {}", reason.worded(words))
            }
            (Self::Circle(jobs), _) => circle(jobs, words),
            _ => message,
        }
    }

    /// Returns the error for a `name` that is none of the `known` names of its `kind`.
    pub fn unknown_name<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let known = known.collect::<Vec<_>>().join(", ");
        Self::InvalidSetting(format!("unknown {kind} `{name}`: choose from {known}"))
    }
}
