//! Schedules, the rules that they must keep, and their cost.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{Error, Instance, JobRules, MAX_COST, Objective, Rules, Violation};

/// Where and when one job starts. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Assignment {
    /// The job's index in the instance.
    pub job: usize,
    /// The machine's index.
    pub machine: usize,
    /// The start time.
    pub start: i64,
}

impl Assignment {
    /// Returns the assignment in which `job` starts on `machine` at `start`.
    pub const fn new(job: usize, machine: usize, start: i64) -> Self {
        Self { job, machine, start }
    }
}

/// A machine and a start for each job. It need not be feasible, and [`Schedule::violations`] says
/// whether it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    assignments: Vec<Assignment>,
}

impl Schedule {
    /// Returns the schedule with these assignments, which may come in any order.
    pub fn new(mut assignments: Vec<Assignment>) -> Self {
        assignments.sort_by_key(|assignment| assignment.job);
        Self { assignments }
    }

    /// Returns the list schedule of an order of the jobs. Each job in turn starts as early as it
    /// can on the machine that is free first. If the order is that of the starts in a feasible
    /// schedule, no job starts later than it does there.
    ///
    /// With rules, fixed jobs keep their place, and each other job goes last on the machine where
    /// it ends first, once its predecessors have ended and its resources are free. That keeps every rule if the instance
    /// [`is_surely_feasible`](Instance::is_surely_feasible). If not, no list rule can promise to
    /// meet the deadlines and reach the fixed jobs in time: ask [`violations`](Self::violations).
    ///
    /// # Panics
    /// Panics if an index is no job's.
    pub fn from_order(instance: &Instance, order: impl IntoIterator<Item = usize>) -> Self {
        if !instance.is_plain(Objective::Completion) {
            return Self::new(crate::list::place(instance, order));
        }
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

    /// Returns the assignments; in a feasible schedule, job j's is at index j.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }

    /// Returns the jobs by start time.
    pub fn order(&self) -> Vec<usize> {
        let mut starts: Vec<_> = self.assignments.iter().map(|a| (a.start, a.job)).collect();
        starts.sort_unstable();
        starts.into_iter().map(|(_, job)| job).collect()
    }

    /// Returns every rule that the schedule breaks. A job that starts inside several others is
    /// reported once, against the one that ends last.
    pub fn violations(&self, instance: &Instance) -> Vec<Violation> {
        // A new rule does not compile until it is checked here, or in `checked_end` if it is a job's.
        let Rules {
            jobs: _,
            processing: _,
            downtime: _,
            families: _,
            setups: _,
            machine_family: _,
            machine_setups: _,
            forbidden_setups: _,
            setups_in_working_time: _,
            setup_weight: _,
            machine_costs: _,
            precedences: _,
            resources: _,
            needs: _,
        } = instance.rules();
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

        placed.sort_unstable_by_key(|a| (a.machine, a.start, a.job));
        for machine in placed.chunk_by(|a, b| a.machine == b.machine) {
            let mut running: Option<(Assignment, i128)> = None;
            for &next in machine {
                let end = checked_end(instance, next, &mut found);
                found.extend(clash(instance, running, next));
                let before = running.map(|running| running.0);
                if !instance.may_follow(next.machine, before.map(|a| a.job), next.job) {
                    found.push(Violation::ForbiddenSetup(before, next));
                }
                if running.is_none_or(|running| end > running.1) {
                    running = Some((next, end));
                }
            }
        }
        if instance.is_linked() {
            broken_links(instance, placed, &mut found);
        }
        found
    }

    /// Returns the schedule's cost.
    ///
    /// # Errors
    /// Fails if it is not feasible, or idles so long that it costs more than [`MAX_COST`].
    pub fn cost(&self, instance: &Instance, objective: Objective) -> Result<i64, Error> {
        if let Some(&first) = self.violations(instance).first() {
            return Err(Error::InvalidSchedule(first));
        }
        let total = objective.total(self.assignments.iter().map(|&a| {
            let end = checked_end(instance, a, &mut Vec::new());
            instance.job_cost(objective, a.job).wide_at(end)
                + i128::from(instance.machine_cost(objective, a.job, a.machine))
        }));
        let total = total.saturating_add(self.setup_cost(instance, objective));
        if total > MAX_COST.into() {
            return Err(Error::InvalidSetting(format!(
                "the schedule costs more than the limit of {MAX_COST}: its starts are too late"
            )));
        }
        Ok(total as i64)
    }

    fn setup_cost(&self, instance: &Instance, objective: Objective) -> i128 {
        match instance.setup_weight(objective) {
            0 => 0,
            weight => {
                self.setup_times(instance).into_iter().map(i128::from).sum::<i128>()
                    * i128::from(weight)
            }
        }
    }

    /// Returns the length of the set-up before each of the [`assignments`](Self::assignments).
    ///
    /// # Panics
    /// May panic if the instance lacks one of the schedule's jobs or machines.
    pub fn setup_times(&self, instance: &Instance) -> Vec<i64> {
        let all = &self.assignments;
        let (mut order, mut times) = (Vec::from_iter(0..all.len()), vec![0; all.len()]);
        order.sort_unstable_by_key(|&index| (all[index].machine, all[index].start, index));
        for lane in order.chunk_by(|&a, &b| all[a].machine == all[b].machine) {
            let mut before = None;
            for &index in lane {
                let Assignment { job, machine, .. } = all[index];
                times[index] = instance.setup_before(machine, before.replace(job), job);
            }
        }
        times
    }
}

/// When a known job ends on a known machine. The rules of its own that it breaks go into `found`;
/// where they leave it no end, it takes its bare length.
#[inline]
fn checked_end(instance: &Instance, a: Assignment, found: &mut Vec<Violation>) -> i128 {
    let JobRules { deadline, fixed, family: _, earliness_weight: _, undated: _, arrival: _ } =
        *instance.job_rules(a.job);
    let calendar = instance.calendar(a.machine);
    let length = instance.processing(a.job, a.machine).unwrap_or_else(|| {
        found.push(Violation::Ineligible(a));
        instance.jobs()[a.job].processing()
    });
    let mut end = i128::from(a.start) + i128::from(length);
    if calendar.stops().last().is_some_and(|last| a.start < last.end) {
        if let Some(paused) = calendar.end(a.start, length) {
            end = paused.into();
        } else {
            let later = calendar.stops_within(a.start, i64::MAX).iter();
            let mut forbidding = later.filter(|stop| stop.start <= a.start || !stop.pause);
            found.extend(forbidding.next().map(|&stop| Violation::Downtime(a, stop)));
        }
    }
    if let Some((machine, start)) = fixed.filter(|&fixed| fixed != (a.machine, a.start)) {
        found.push(Violation::NotAsFixed(a, machine, start));
    }
    if let Some(deadline) = deadline.filter(|&deadline| end > deadline.into()) {
        found.push(Violation::AfterDeadline(a, saturated(end), deadline));
    }
    end
}

/// What is wrong with `next` following the job that ends last so far, given with its end.
#[inline]
fn clash(
    instance: &Instance,
    running: Option<(Assignment, i128)>,
    next: Assignment,
) -> Option<Violation> {
    let setup = instance.setup_before(next.machine, running.map(|r| r.0.job), next.job);
    let set_up = |from: i128| match i64::try_from(from) {
        Ok(from) if (0..i64::MAX / 2).contains(&from) => {
            instance.setup_end(next.machine, from, setup).into()
        }
        _ => from + i128::from(setup),
    };
    let start = i128::from(next.start);
    match running {
        Some((before, end)) if start < end => Some(Violation::Overlap(before, next)),
        Some((before, end)) => {
            (start < set_up(end)).then(|| Violation::Setup(before, next, saturated(set_up(end))))
        }
        None => {
            let ready = i128::from(instance.ready_time(next.machine));
            (ready..set_up(ready))
                .contains(&start)
                .then(|| Violation::FirstSetup(next, saturated(set_up(ready))))
        }
    }
}

/// Adds each broken precedence, and each start at which too much of a resource is held.
fn broken_links(instance: &Instance, mut placed: Vec<Assignment>, found: &mut Vec<Violation>) {
    placed.sort_unstable_by_key(|a| (a.start, a.job));
    let end_of = |a| saturated(checked_end(instance, a, &mut Vec::new()));
    let mut runs = vec![None; instance.jobs().len()];
    placed.iter().for_each(|&a| runs[a.job] = Some((a, end_of(a))));
    let mut holders = vec![Vec::<(i64, Assignment, i64)>::new(); instance.rules().resources.len()];
    for next in placed {
        let earlier = instance.predecessors(next.job).iter().filter_map(|&job| runs[job]);
        let running = earlier.filter(|run| run.1 > next.start);
        found.extend(running.map(|(before, end)| Violation::Precedence(before, next, end)));
        for need in instance.needs(next.job) {
            let holders = &mut holders[need.resource];
            holders.retain(|held| held.0 > next.start);
            let held: i128 = holders.iter().map(|held| i128::from(held.2)).sum();
            if held > (instance.rules().resources[need.resource].capacity - need.amount).into() {
                let last = holders.iter().max_by_key(|held| held.0);
                found.extend(last.map(|held| Violation::Resource(held.1, next, need.resource)));
            }
            holders.push((end_of(next), next, need.amount));
        }
    }
}

fn saturated(time: i128) -> i64 {
    time.try_into().unwrap_or(i64::MAX)
}
