//! A schedule of all of a file's jobs, those of length 0 included.

use std::borrow::Cow;

use pmbound_model::{Assignment, Instance, Job, MAX_COST, Objective, Schedule, Violation};
use pmbound_problem::instant;
use pmbound_values::{Error, error::Result, message::Message};

use crate::problem::Problem;

/// Where and when one of a file's jobs runs, in the instance's integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The job's position in the file, from 0.
    pub position: usize,
    /// Its index in the instance, unless its length is 0.
    pub index: Option<usize>,
    /// Its data. The processing time is its shortest, and may be 0.
    pub job: Job,
    /// The machine, from 0.
    pub machine: usize,
    /// When it starts.
    pub start: i64,
    /// When it ends, pauses included.
    pub end: i64,
    is_undated: bool,
}

impl Run {
    /// The due date, unless the file gave other jobs one and this job none.
    pub fn due(&self) -> Option<i64> {
        Some(self.job.due()).filter(|_| !self.is_undated)
    }
}

impl Problem {
    /// A schedule of the instance with the jobs of length 0 added, in the file's order. A job
    /// that the instance lacks ends as it starts.
    pub fn runs(&self, schedule: &Schedule) -> Vec<Run> {
        let is_undated = |position| self.undated.binary_search(&position).is_ok();
        let timed = schedule.assignments().iter().map(|&a| {
            let known = self.instance.jobs().get(a.job).copied();
            let job = known.unwrap_or(Job::new(0));
            let position = self.instants.position(a.job);
            Run {
                position,
                is_undated: is_undated(position),
                index: known.map(|_| a.job),
                job,
                machine: a.machine,
                start: a.start,
                end: self.instance.end(a).unwrap_or(a.start.saturating_add(job.processing())),
            }
        });
        let instants = self.instants.place(&self.instance, schedule).into_iter().map(|a| {
            let (position, job) = self.instants.jobs[a.job];
            Run {
                position,
                index: None,
                job,
                machine: a.machine,
                start: a.start,
                end: a.start,
                is_undated: is_undated(position),
            }
        });
        let mut runs: Vec<_> = timed.chain(instants).collect();
        runs.sort_by_key(|run| run.position);
        runs
    }
}

/// A user's schedule of a file's jobs, which may break rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan<'a> {
    problem: &'a Problem,
    /// The problem's, with more weeks of shifts if the schedule needs them.
    instance: Cow<'a, Instance>,
    schedule: Schedule,
    /// The rows of the jobs of length 0, with indices among those.
    instants: Vec<Assignment>,
}

impl<'a> Plan<'a> {
    /// From rows whose jobs are positions in the file.
    pub(crate) fn new(problem: &'a Problem, rows: Vec<Assignment>) -> Result<Self, Error> {
        let (mut timed, mut instants) = (Vec::new(), Vec::new());
        for row in rows.into_iter().filter(|row| problem.instants.done_at(row.job).is_none()) {
            match problem.instants.find(row.job) {
                Ok(index) => instants.push(Assignment::new(index, row.machine, row.start)),
                Err(job) => timed.push(Assignment::new(job, row.machine, row.start)),
            }
        }
        let last = timed.iter().map(|a| a.start).max().unwrap_or(0);
        let instance = match problem.weeks.clone() {
            Some(mut weeks) => Cow::Owned(weeks.extend(&problem.instance, last)?),
            None => Cow::Borrowed(&problem.instance),
        };
        Ok(Self { problem, instance, schedule: Schedule::new(timed), instants })
    }

    /// The schedule of the instance, which has no jobs of length 0.
    pub fn into_schedule(self) -> Schedule {
        self.schedule
    }

    /// Each broken rule, in the user's names and units.
    pub fn violations(&self) -> Vec<String> {
        self.breaches().iter().map(Message::to_string).collect()
    }

    /// The same, with typed references to the jobs and the machines.
    pub fn breaches(&self) -> Vec<Message> {
        let (problem, instance) = (self.problem, &*self.instance);
        let time = |time| problem.units().describe_time(time);
        let machine = |k| problem.machine_names.markup(k);
        let in_file = |violation| match violation {
            Violation::UnknownJob(a) => Violation::UnknownJob(Assignment::new(
                problem.instants.position(a.job),
                a.machine,
                a.start,
            )),
            other => other,
        };
        let timed = self.schedule.violations(instance).into_iter().map(in_file);
        let job = |job| problem.job_markup(problem.instants.position(job));
        let timed = timed.map(|found| found.describe_in(instance, job, machine, time));

        let jobs = &problem.instants.jobs;
        let (mut found, mut seen) = (Vec::new(), vec![false; jobs.len()]);
        for &a in &self.instants {
            let release = jobs[a.job].1.release().max(problem.instants.now);
            let ready = instance.ready_time(a.machine);
            found.extend(
                std::mem::replace(&mut seen[a.job], true).then_some(Violation::Repeated(a)),
            );
            found.extend(match a.start {
                _ if a.machine >= instance.machines() => Some(Violation::UnknownMachine(a)),
                start if start < release => Some(Violation::BeforeRelease(a, release)),
                start => (start < ready).then_some(Violation::BeforeReady(a, ready)),
            });
        }
        found.extend((0..jobs.len()).filter(|&job| !seen[job]).map(Violation::Missing));
        let instant = |job: usize| problem.job_markup(jobs[job].0);
        timed
            .chain(found.iter().map(|found| found.describe_with(instant, machine, time)))
            .map(Message::new)
            .collect()
    }

    /// The cost of a plan without violations, for [`Units::cost`](crate::Units::cost): that of
    /// the instance's jobs, and what the jobs of length 0 cost by being done later than they could.
    ///
    /// # Errors
    /// If the instance's jobs break a rule, or the cost is past [`MAX_COST`].
    pub fn cost(&self, objective: Objective) -> Result<i64, Error> {
        let instants = &self.problem.instants;
        let delay = |a: &Assignment| {
            let job = &instants.jobs[a.job].1;
            let at = |time| instant::cost_at(job, objective, time);
            at(a.start) - if objective.is_sum() { at(instants.time(job)) } else { 0 }
        };
        let timed = self.schedule.cost(&self.instance, objective)?;
        let total = self
            .instants
            .iter()
            .map(delay)
            .fold(timed.into(), |all, one| instant::join(objective, all, one));
        i64::try_from(total).ok().filter(|&total| total <= MAX_COST).ok_or_else(|| {
            Error::new(format!(
                "the schedule costs more than the limit of {MAX_COST}: its starts are too late"
            ))
        })
    }
}
