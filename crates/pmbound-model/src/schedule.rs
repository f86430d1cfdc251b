//! Schedules, the rules that they must keep, and their cost.

use std::{cmp::Reverse, collections::BinaryHeap, fmt};

use crate::{Error, Instance, MAX_COST, Objective};

/// Where and when one job starts. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Assignment {
    /// The job's index in the instance.
    pub job: usize,
    /// The machine's index.
    pub machine: usize,
    /// The start time.
    pub start: i64,
}

impl Assignment {
    /// `job` starts on `machine` at `start`.
    pub const fn new(job: usize, machine: usize, start: i64) -> Self {
        Self { job, machine, start }
    }
}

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
}

impl Violation {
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
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|job| (job as u128 + 1).to_string(), |time| time.to_string()))
    }
}

/// Assignments, sorted by job. Whether they are feasible is for [`Schedule::violations`] to say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    assignments: Vec<Assignment>,
}

impl Schedule {
    /// Takes the assignments in any order.
    pub fn new(mut assignments: Vec<Assignment>) -> Self {
        assignments.sort_by_key(|assignment| assignment.job);
        Self { assignments }
    }

    /// The list schedule: each job in turn starts as early as it can on the machine that is free
    /// first. Given the jobs of a feasible schedule by start time, it starts none of them later.
    ///
    /// # Panics
    /// If an index is no job's.
    pub fn from_order(instance: &Instance, order: impl IntoIterator<Item = usize>) -> Self {
        let mut free: BinaryHeap<_> = instance.useful_machines().into_iter().map(Reverse).collect();
        let place = |job: usize| {
            let data = instance.jobs()[job];
            let mut first = free.peek_mut().expect("an instance with a job has a machine");
            let Reverse((time, machine)) = *first;
            let start = time.max(data.release());
            first.0.0 = start.saturating_add(data.processing());
            Assignment::new(job, machine, start)
        };
        Self::new(order.into_iter().map(place).collect())
    }

    /// The assignments; in a feasible schedule, job j's is at index j.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }

    /// The jobs by start time.
    pub fn order(&self) -> Vec<usize> {
        let mut starts: Vec<_> = self.assignments.iter().map(|a| (a.start, a.job)).collect();
        starts.sort_unstable();
        starts.into_iter().map(|(_, job)| job).collect()
    }

    /// Every broken rule. A job that starts inside several others is reported once, against the
    /// one that ends last.
    pub fn violations(&self, instance: &Instance) -> Vec<Violation> {
        let jobs = instance.jobs();
        let mut found = Vec::new();
        let mut seen = vec![false; jobs.len()];
        let mut placed = Vec::with_capacity(jobs.len());
        for &a in &self.assignments {
            let Some(job) = jobs.get(a.job) else {
                found.push(Violation::UnknownJob(a));
                continue;
            };
            if std::mem::replace(&mut seen[a.job], true) {
                found.push(Violation::Repeated(a));
            }
            if a.start < job.release() {
                found.push(Violation::BeforeRelease(a, job.release()));
            } else if a.start < instance.ready_time(a.machine) {
                found.push(Violation::BeforeReady(a, instance.ready_time(a.machine)));
            }
            if a.machine < instance.machines() {
                placed.push(a);
            } else {
                found.push(Violation::UnknownMachine(a));
            }
        }
        found.extend((0..jobs.len()).filter(|&job| !seen[job]).map(Violation::Missing));

        let end = |a: Assignment| i128::from(a.start) + i128::from(jobs[a.job].processing());
        placed.sort_unstable_by_key(|a| (a.machine, a.start, a.job));
        for machine in placed.chunk_by(|a, b| a.machine == b.machine) {
            let mut running = machine[0];
            for &next in &machine[1..] {
                if i128::from(next.start) < end(running) {
                    found.push(Violation::Overlap(running, next));
                }
                if end(next) > end(running) {
                    running = next;
                }
            }
        }
        found
    }

    /// The schedule's cost.
    ///
    /// # Errors
    /// If it is not feasible, or idles so long that it costs more than [`MAX_COST`].
    pub fn cost(&self, instance: &Instance, objective: Objective) -> Result<i64, Error> {
        if let Some(&first) = self.violations(instance).first() {
            return Err(Error::InvalidSchedule(first));
        }
        let total = self.assignments.iter().zip(instance.jobs()).fold(0_i128, |sum, (a, job)| {
            let job = objective.view(job);
            let lateness = i128::from(a.start) + i128::from(job.processing() - job.due());
            sum.saturating_add(lateness.max(0) * i128::from(job.weight()))
        });
        if total > MAX_COST.into() {
            return Err(Error::InvalidSetting(format!(
                "the schedule costs more than the limit of {MAX_COST}: its starts are too late"
            )));
        }
        Ok(total as i64)
    }
}
