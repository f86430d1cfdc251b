//! Why a call was refused. Meeting a limit is no error: see [`Status`](crate::Status).

use std::fmt;

use crate::{Objective, Violation};

/// One of a job's four numbers.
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
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Release => "release date",
            Self::Processing => "processing time",
            Self::Due => "due date",
            Self::Weight => "weight",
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
        /// Which of its numbers.
        field: Field,
        /// What was given.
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
}

impl Error {
    /// The error for a `name` that is none of the `known` names of its `kind`.
    pub fn unknown_name<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let known = known.collect::<Vec<_>>().join(", ");
        Self::InvalidSetting(format!("unknown {kind} `{name}`: choose from {known}"))
    }
}
