//! Rules that plainly cannot all be met, and the jobs to blame.
//!
//! Each finding is a proof that no schedule exists. Finding none proves nothing.

use std::fmt;

use crate::{
    Assignment, Feature, Instance, Objective, Violation,
    wording::{Wording, describable},
};

/// The most (window, job, class) triples that the search for an overload looks at: about 0.1 s.
const OVERLOAD_EFFORT: usize = 2_000_000;

/// Why an instance has no schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflict {
    /// Fixed jobs break this rule, wherever the other jobs go.
    Fixed(Violation),
    /// Even alone, or behind only its predecessors, the job cannot end before `earliest_end`, which is after its deadline.
    Deadline {
        /// The job's index.
        job: usize,
        /// The job's deadline.
        deadline: i64,
        /// The job's earliest end on any machine.
        earliest_end: i64,
    },
    /// These jobs must all run from `start` to `end`, and their machines work less than they need.
    Overload {
        /// The jobs' indices, ascending.
        jobs: Vec<usize>,
        /// The time before which none of the jobs can start.
        start: i64,
        /// The time after which none of the jobs may end.
        end: i64,
    },
}

impl Conflict {
    /// Returns the jobs in conflict.
    pub fn jobs(&self) -> Vec<usize> {
        match self {
            Self::Fixed(violation) => violation.jobs(),
            Self::Deadline { job, .. } => vec![*job],
            Self::Overload { jobs, .. } => jobs.clone(),
        }
    }

    pub(crate) fn worded(&self, words: &Wording) -> String {
        let time = words.time;
        match self {
            Self::Fixed(violation) => {
                format!("the fixed jobs cannot run as given: {}", violation.worded(words))
            }
            Self::Deadline { job, deadline, earliest_end } => format!(
                "{} cannot end before {}, but its deadline is {}",
                words.job(*job),
                time(*earliest_end),
                time(*deadline)
            ),
            Self::Overload { jobs, start, end } => format!(
                "{} must all run from {} to {}, but need more time than their machines have",
                words.jobs(jobs),
                time(*start),
                time(*end)
            ),
        }
    }
}

describable!(Conflict);

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Wording::NUMBERS))
    }
}

/// A job that must run within a window.
struct Demand {
    job: usize,
    start: i64,
    end: i64,
    /// The one machine that can run it, if there is no other.
    only: Option<usize>,
}

impl Instance {
    /// Returns whether a schedule surely exists: only deadlines, fixed jobs and forbidden set-ups
    /// can prevent one.
    pub fn is_surely_feasible(&self) -> bool {
        let binds = |feature| match feature {
            Feature::Deadlines | Feature::FixedJobs | Feature::ForbiddenSetups => true,
            Feature::MachineTimes
            | Feature::Eligibility
            | Feature::Downtime
            | Feature::Pauses
            | Feature::Setups
            | Feature::Earliness
            | Feature::LateJobs
            | Feature::Arrivals
            | Feature::MachineSetups
            | Feature::WorkingSetups
            | Feature::SetupCosts
            | Feature::MachineCosts
            | Feature::Precedences
            | Feature::Resources => false,
        };
        !self.features(Objective::Completion).any(binds)
    }

    /// Looks for a simple reason why no schedule exists. A result of `None` does not promise that
    /// there is a schedule.
    pub fn conflict(&self) -> Option<Conflict> {
        if self.is_surely_feasible() {
            return None;
        }
        let tightened = self.tightened();
        let earliest_end = tightened.earliest_ends();
        let late = |job: usize| {
            let deadline = self.job_rules(job).deadline?;
            let earliest_end = earliest_end(job)?;
            (earliest_end > deadline).then_some(Conflict::Deadline { job, deadline, earliest_end })
        };
        (self.fixed_conflict().map(Conflict::Fixed))
            .or_else(|| (0..self.jobs().len()).find_map(late))
            .or_else(|| self.overload(&self.machine_classes()))
    }

    /// Returns the fixed jobs, by machine and start.
    pub fn fixed_jobs(&self) -> Vec<Assignment> {
        let place =
            |job| self.job_rules(job).fixed.map(|(k, start)| Assignment::new(job, k, start));
        let mut fixed: Vec<_> = (0..self.rules().jobs.len()).filter_map(place).collect();
        fixed.sort_unstable_by_key(|a| (a.machine, a.start, a.job));
        fixed
    }

    fn fixed_conflict(&self) -> Option<Violation> {
        let fixed = crate::Schedule::new(self.fixed_jobs());
        fixed.violations(self).into_iter().find(|violation| match *violation {
            Violation::Missing(_) => false,
            Violation::Setup(before, job, _) => !self.may_bridge(Some(before), job),
            Violation::FirstSetup(job, _) => !self.may_bridge(None, job),
            Violation::ForbiddenSetup(before, job) => !self.may_bridge(before, job),
            _ => true,
        })
    }

    /// Whether free jobs might fit before the fixed job `next`, and so shorten its set-up: the
    /// triangle inequality need not hold.
    fn may_bridge(&self, before: Option<Assignment>, next: Assignment) -> bool {
        let machine = next.machine;
        let free = before.and_then(|a| self.end(a)).unwrap_or(self.ready_time(machine));
        let (mut first_end, mut last_setup) = (i64::MAX, i64::MAX);
        let may_fit = |&job: &usize| {
            let data = self.jobs()[job];
            self.job_rules(job).fixed.is_none()
                && free.max(data.release()) + data.processing() <= next.start
        };
        (0..self.jobs().len()).filter(may_fit).any(|job| {
            let from = free + self.setup_before(machine, before.map(|a| a.job), job);
            if let Some(run) = self.earliest_run(job, machine, from) {
                first_end = first_end.min(run.end);
            }
            if self.earliest_run(job, machine, free).is_some_and(|run| run.end <= next.start) {
                last_setup = last_setup.min(self.setup_before(machine, Some(job), next.job));
            }
            first_end.saturating_add(last_setup) <= next.start
        })
    }

    /// Looks at all machines together, and at each with the jobs that only it can run.
    fn overload(&self, classes: &[Vec<usize>]) -> Option<Conflict> {
        let demand = |job: usize| {
            let rules = self.job_rules(job);
            if let Some((machine, start)) = rules.fixed {
                let end = self.end(Assignment::new(job, machine, start))?;
                return Some(Demand { job, start, end, only: Some(machine) });
            }
            let end = rules.deadline?;
            let able = classes.iter().filter(|class| self.processing(job, class[0]).is_some());
            let mut able = able.flatten().copied();
            let only = able.next().filter(|_| able.next().is_none());
            Some(Demand { job, start: self.jobs()[job].release(), end, only })
        };
        let mut demands: Vec<_> = (0..self.jobs().len()).filter_map(demand).collect();
        demands.sort_unstable_by_key(|demand| (demand.end, demand.job));
        let windows = (OVERLOAD_EFFORT / (demands.len() * classes.len()).max(1)).max(1);
        let mut confined = vec![Vec::new(); self.machines()];
        for demand in &demands {
            demand.only.inspect(|&machine| confined[machine].push(demand));
        }
        let alone = classes.iter().filter(|class| class.len() == 1).find_map(|class| {
            self.overload_of(&confined[class[0]], std::slice::from_ref(class), windows)
        });
        alone.or_else(|| self.overload_of(&Vec::from_iter(&demands), classes, windows))
    }

    /// Tries up to `windows` starts, each with every end. The demands are sorted by end.
    fn overload_of(
        &self,
        demands: &[&Demand],
        classes: &[Vec<usize>],
        windows: usize,
    ) -> Option<Conflict> {
        let length = |demand: &Demand| {
            let own = demand.only.and_then(|machine| self.processing(demand.job, machine));
            i128::from(own.unwrap_or(self.jobs()[demand.job].processing()))
        };
        let supply = |class: &Vec<usize>, start: i64, end: i64| {
            let (calendar, start) = (self.calendar(class[0]), start.max(self.ready_time(class[0])));
            i128::from((calendar.work_by(end) - calendar.work_by(start)).max(0))
                * class.len() as i128
        };
        let mut starts: Vec<_> = demands.iter().map(|demand| demand.start).collect();
        starts.sort_unstable();
        starts.dedup();
        // The latest start first, which blames the fewest jobs.
        starts.iter().step_by(starts.len().div_ceil(windows).max(1)).rev().find_map(|&start| {
            let within = || demands.iter().filter(|demand| demand.start >= start);
            let (mut work, mut supplied) = (0, 0);
            let last = within().find(|demand| {
                work += length(demand);
                // The supply only grows with the end, so it is summed again only once it is used up.
                if work > supplied {
                    supplied = classes.iter().map(|class| supply(class, start, demand.end)).sum();
                }
                work > supplied
            })?;
            let blamed = within().take_while(|d| (d.end, d.job) <= (last.end, last.job));
            let mut jobs: Vec<_> = blamed.map(|demand| demand.job).collect();
            jobs.sort_unstable();
            Some(Conflict::Overload { jobs, start, end: last.end })
        })
    }
}
