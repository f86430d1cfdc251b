//! The ways in which a schedule can break a rule, and how to say so.

use std::fmt;

use crate::{Assignment, Stop};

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
}

impl Violation {
    /// The indices of the jobs concerned, as the schedule gives them.
    pub fn jobs(&self) -> Vec<usize> {
        match *self {
            Self::Missing(job) => vec![job],
            Self::Overlap(first, second) | Self::Setup(first, second, _) => {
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
            | Self::FirstSetup(a, _) => vec![a.job],
        }
    }

    /// The message, with each job of the instance called what `name` gives for its index, and
    /// each time written by `time`.
    pub fn describe(&self, name: impl Fn(usize) -> String, time: impl Fn(i64) -> String) -> String {
        let count = |index: usize| index as u128 + 1;
        let starts = |a: Assignment| format!("job {} starts at {}", name(a.job), time(a.start));
        match *self {
            Self::UnknownJob(a) => format!("the instance has no job {}", count(a.job)),
            Self::UnknownMachine(a) => format!(
                "job {} is on machine {}, which the instance does not have",
                name(a.job),
                count(a.machine)
            ),
            Self::Repeated(a) => format!("job {} is scheduled more than once", name(a.job)),
            Self::Missing(job) => format!("job {} is missing", name(job)),
            Self::BeforeRelease(a, release) => {
                format!("early start: {}, before its release date {}", starts(a), time(release))
            }
            Self::BeforeReady(a, ready) => format!(
                "early start: {}, before machine {} is ready at {}",
                starts(a),
                count(a.machine),
                time(ready)
            ),
            Self::Overlap(first, second) => format!(
                "overlap on machine {}: {}, while job {} (from {}) still runs",
                count(first.machine),
                starts(second),
                name(first.job),
                time(first.start)
            ),
            Self::Ineligible(a) => format!(
                "job {} is on machine {}, which cannot run it",
                name(a.job),
                count(a.machine)
            ),
            Self::Downtime(a, stop) => format!(
                "downtime on machine {}: {}, {} the stop from {} to {}",
                count(a.machine),
                starts(a),
                if a.start < stop.start { "and runs into" } else { "within" },
                time(stop.start),
                time(stop.end)
            ),
            Self::AfterDeadline(a, end, deadline) => format!(
                "missed deadline: job {} ends at {}, after its deadline {}",
                name(a.job),
                time(end),
                time(deadline)
            ),
            Self::NotAsFixed(a, machine, start) => format!(
                "{} on machine {}, but is fixed at {} on machine {}",
                starts(a),
                count(a.machine),
                time(start),
                count(machine)
            ),
            Self::Setup(first, second, ready) => format!(
                "short set-up on machine {}: {}, but the set-up after job {} lasts until {}",
                count(first.machine),
                starts(second),
                name(first.job),
                time(ready)
            ),
            Self::FirstSetup(a, ready) => format!(
                "short set-up on machine {}: {}, but the first set-up lasts until {}",
                count(a.machine),
                starts(a),
                time(ready)
            ),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|job| (job as u128 + 1).to_string(), |time| time.to_string()))
    }
}
