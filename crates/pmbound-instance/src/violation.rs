//! The ways in which a schedule can break a rule, and how to say so.

use std::fmt;

use crate::{
    Assignment, Stop,
    wording::{Wording, describable, number},
};

/// A broken rule. Fields count from 0; the message counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The instance has no such job.
    UnknownJob(Assignment),
    /// The instance has no such machine.
    UnknownMachine(Assignment),
    /// The job was assigned before.
    Repeated(Assignment),
    /// The job with this index is never run.
    Missing(usize),
    /// The job starts before its release date, which is the second field.
    BeforeRelease(Assignment, i64),
    /// The job starts before its machine's ready time, which is the second field.
    BeforeReady(Assignment, i64),
    /// The second job starts while the first still runs on the same machine.
    Overlap(Assignment, Assignment),
    /// The machine cannot run the job.
    Ineligible(Assignment),
    /// The job starts within this stop of its machine, or reaches into it though it blocks.
    Downtime(Assignment, Stop),
    /// The job ends at the second field, after its deadline, which is the third.
    AfterDeadline(Assignment, i64, i64),
    /// The job is fixed on the machine of the second field, at the start of the third.
    NotAsFixed(Assignment, usize, i64),
    /// The second job starts before the set-up after the first is over, which is at the third field.
    Setup(Assignment, Assignment, i64),
    /// A machine's first job starts before its set-up is over, which is at the second field.
    FirstSetup(Assignment, i64),
    /// The second job may not come directly after the first, or be its machine's first job.
    ForbiddenSetup(Option<Assignment>, Assignment),
    /// The second job starts before the first, which it must follow, ends at the third field.
    Precedence(Assignment, Assignment, i64),
    /// The second job starts while too much is held of the resource in the third field. Of the jobs
    /// that hold it then, the first ends last.
    Resource(Assignment, Assignment, usize),
}

impl Violation {
    /// Returns the indices of the jobs concerned, as the schedule gives them.
    pub fn jobs(&self) -> Vec<usize> {
        match *self {
            Self::Missing(job) => vec![job],
            Self::Overlap(first, second)
            | Self::Setup(first, second, _)
            | Self::ForbiddenSetup(Some(first), second)
            | Self::Precedence(first, second, _)
            | Self::Resource(first, second, _) => {
                vec![first.job, second.job]
            }
            Self::UnknownJob(a)
            | Self::UnknownMachine(a)
            | Self::Repeated(a)
            | Self::BeforeRelease(a, _)
            | Self::BeforeReady(a, _)
            | Self::Ineligible(a)
            | Self::Downtime(a, _)
            | Self::AfterDeadline(a, ..)
            | Self::NotAsFixed(a, ..)
            | Self::ForbiddenSetup(None, a)
            | Self::FirstSetup(a, _) => vec![a.job],
        }
    }

    pub(crate) fn worded(&self, words: &Wording) -> String {
        let (job, on) =
            (|a: Assignment| words.job(a.job), |a: Assignment| words.machine(a.machine));
        let time = words.time;
        let starts = |a: Assignment| format!("{} starts at {}", job(a), time(a.start));
        match *self {
            Self::UnknownJob(a) => format!("the instance has no job {}", number(a.job)),
            Self::UnknownMachine(a) => format!(
                "{} is on machine {}, which the instance does not have",
                job(a),
                number(a.machine)
            ),
            Self::Repeated(a) => format!("{} is scheduled more than once", job(a)),
            Self::Missing(index) => format!("{} is missing", words.job(index)),
            Self::BeforeRelease(a, release) => {
                format!("early start: {}, before its release date {}", starts(a), time(release))
            }
            Self::BeforeReady(a, ready) => {
                format!("early start: {}, before {} is ready at {}", starts(a), on(a), time(ready))
            }
            Self::Overlap(first, second) => format!(
                "overlap on {}: {}, while {} (from {}) still runs",
                on(first),
                starts(second),
                job(first),
                time(first.start)
            ),
            Self::Ineligible(a) => format!("{} is on {}, which cannot run it", job(a), on(a)),
            Self::Downtime(a, stop) => format!(
                "downtime on {}: {}, {} the stop from {} to {}",
                on(a),
                starts(a),
                if a.start < stop.start { "and runs into" } else { "within" },
                time(stop.start),
                time(stop.end)
            ),
            Self::AfterDeadline(a, end, deadline) => format!(
                "missed deadline: {} ends at {}, after its deadline {}",
                job(a),
                time(end),
                time(deadline)
            ),
            Self::NotAsFixed(a, machine, start) => format!(
                "{} on {}, but is fixed at {} on {}",
                starts(a),
                on(a),
                time(start),
                words.machine(machine)
            ),
            Self::Setup(first, second, ready) => format!(
                "short set-up on {}: {}, but the set-up after {} lasts until {}",
                on(first),
                starts(second),
                job(first),
                time(ready)
            ),
            Self::FirstSetup(a, ready) => format!(
                "short set-up on {}: {}, but the first set-up lasts until {}",
                on(a),
                starts(a),
                time(ready)
            ),
            Self::ForbiddenSetup(Some(first), second) => format!(
                "forbidden set-up on {}: {}, but may not come directly after {}",
                on(second),
                starts(second),
                job(first)
            ),
            Self::ForbiddenSetup(None, a) => format!(
                "forbidden set-up on {}: {}, but may not follow what the machine is set up for",
                on(a),
                starts(a)
            ),
            Self::Precedence(first, second, end) => format!(
                "broken precedence: {}, but must follow {}, which ends at {}",
                starts(second),
                job(first),
                time(end)
            ),
            Self::Resource(first, second, resource) => format!(
                "clash over {}: {} on {}, while {} holds it on {}",
                words.resource(resource),
                starts(second),
                on(second),
                job(first),
                on(first)
            ),
        }
    }
}

describable!(Violation);

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Wording::NUMBERS))
    }
}
