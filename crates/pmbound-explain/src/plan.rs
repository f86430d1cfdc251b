//! A feasible schedule, machine by machine.

use std::borrow::Cow;

use pmbound_io::{Problem, Run, plain_text};
use pmbound_model::{Instance, Objective, Schedule};
use serde::Serialize;

use crate::{LateJob, Load, cost_unit};

/// Up to this many machines, the idle ones are shown too.
const FEW_MACHINES: usize = 20;

/// One job in its place on a machine. All times are in the instance's integers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Placed {
    /// Where and when the job runs.
    pub run: Run,
    /// The job's due date, if it has one that means anything.
    pub due: Option<i64>,
    /// The length of the set-up before the job.
    pub setup: i64,
    /// The instance's job that the machine runs before this one.
    pub before: Option<usize>,
}

impl Placed {
    /// Returns by how much the job ends after its due date, or 0.
    pub fn late_by(&self) -> i64 {
        self.due.map_or(0, |due| (self.run.end - due).max(0))
    }

    /// Returns when the job's set-up begins and ends, if it has one. It lies as late as it can. In
    /// working time, it waits through the stops between the two, and may end before the job starts.
    pub fn setup_span(&self, instance: &Instance) -> Option<(i64, i64)> {
        let (start, calendar) = (self.run.start, instance.calendar(self.run.machine));
        (self.setup > 0).then(|| {
            if !instance.rules().setups_in_working_time {
                return (start - self.setup, start);
            }
            let work = calendar.work_by(start);
            (calendar.start_after_work(work - self.setup), calendar.end_after_work(work))
        })
    }
}

/// A feasible schedule, ready to be explained. Making one takes O(n log n) time.
pub struct Explanation<'a> {
    /// The jobs and the machines.
    pub problem: &'a Problem,
    /// What the schedule was made for.
    pub objective: Objective,
    placed: Vec<Placed>,
}

/// The explanation as data. It serialises as the key `explanation` of `solve --json --explain`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The unit of the cost, if it has one.
    pub cost_unit: Option<String>,
    /// A sentence that says what the cost is made of.
    pub cost: String,
    /// Each machine's load.
    pub machines: Vec<Load>,
    /// The late jobs, the latest first.
    pub late_jobs: Vec<LateJob>,
}

impl<'a> Explanation<'a> {
    /// Lays out a schedule of the problem's instance, which must be feasible.
    pub fn new(problem: &'a Problem, objective: Objective, schedule: &Schedule) -> Self {
        let (instance, is_dated) = (problem.instance(), problem.shows_due_dates(objective));
        let mut runs = problem.runs(schedule);
        runs.sort_unstable_by_key(|run| (run.machine, run.start, run.end, run.position));
        let mut placed = Vec::with_capacity(runs.len());
        for lane in runs.chunk_by(|a, b| a.machine == b.machine) {
            let mut before = None;
            for &run in lane {
                let setup = run.index.map(|job| instance.setup_before(run.machine, before, job));
                let due = run.due().filter(|_| is_dated);
                placed.push(Placed { run, due, setup: setup.unwrap_or(0), before });
                before = run.index.or(before);
            }
        }
        Self { problem, objective, placed }
    }

    /// Returns all jobs, by machine and then by start.
    pub fn placed(&self) -> &[Placed] {
        &self.placed
    }

    /// Returns each machine with its jobs. Where there are many machines, the idle ones are left out.
    pub fn lanes(&self) -> Vec<(usize, &[Placed])> {
        let lanes = self.placed.chunk_by(|a, b| a.run.machine == b.run.machine);
        let mut lanes: Vec<_> = lanes.map(|lane| (lane[0].run.machine, lane)).collect();
        let machines = self.problem.instance().machines();
        for machine in (0..machines).take_while(|_| machines <= FEW_MACHINES) {
            if lanes.get(machine).is_none_or(|lane| lane.0 != machine) {
                lanes.insert(machine, (machine, &[]));
            }
        }
        lanes
    }

    /// Returns the first release or set-up, and the last end.
    pub fn span(&self) -> (i64, i64) {
        let instance = self.problem.instance();
        let begins = |job: &Placed| {
            let release = job.run.job.release();
            job.setup_span(instance).map_or(release, |(from, _)| from.min(release))
        };
        let first = self.placed.iter().map(begins).min().unwrap_or(0);
        (first, self.placed.iter().map(|job| job.run.end).fold(first, i64::max))
    }

    /// Returns whether any job has a due date.
    pub fn is_dated(&self) -> bool {
        self.placed.iter().any(|job| job.due.is_some())
    }

    /// Returns whether any job has a set-up before it.
    pub fn has_setups(&self) -> bool {
        self.placed.iter().any(|job| job.setup > 0)
    }

    /// Returns a machine's name, or else its number.
    pub fn machine_label(&self, machine: usize) -> String {
        self.problem.machine_name(machine).map_or_else(|| (machine + 1).to_string(), plain_text)
    }

    /// Returns the name of a job's family, if it has one.
    pub fn family(&self, job: &Placed) -> Option<&'a str> {
        let instance = self.problem.instance();
        Some(&instance.rules().families[instance.job_rules(job.run.index?).family?])
    }

    /// Returns the header of a column of lengths, with their unit if that is known.
    pub fn with_unit<'t>(&self, header: &'t str) -> Cow<'t, str> {
        let unit = self.problem.units().time_unit();
        unit.map_or(header.into(), |unit| format!("{header} ({unit})").into())
    }

    /// Returns the whole explanation of a schedule that has this cost in the instance's integers.
    pub fn figures(&self, cost: i64) -> Figures {
        Figures {
            cost_unit: cost_unit(self.problem, self.objective),
            cost: self.cost_in_words(cost),
            machines: self.loads(),
            late_jobs: self.late_jobs(usize::MAX),
        }
    }
}
