//! Starts for jobs whose machines and order are given.

use std::collections::HashMap;

use pmbound_model::{Assignment, Instance, Schedule, Usage};

/// The jobs that have been placed so far, each behind those before it.
pub(super) struct Timetable<'a> {
    instance: &'a Instance,
    /// The end and the index of each machine's last job.
    tails: HashMap<usize, (i64, usize)>,
    ends: Vec<Option<i64>>,
    usage: Usage,
}

impl<'a> Timetable<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let ends = vec![None; instance.jobs().len()];
        Self { instance, tails: HashMap::new(), ends, usage: Usage::new(instance) }
    }

    /// Whether each job that this one must follow has been placed.
    pub fn has_predecessors_of(&self, job: usize) -> bool {
        self.instance.predecessors(job).iter().all(|&before| self.ends[before].is_some())
    }

    /// The time from which the jobs so far, and its set-up, let the job start on the machine.
    pub fn free_for(&self, job: usize, machine: usize) -> i64 {
        let (instance, tail) = (self.instance, self.tails.get(&machine));
        let setup = instance.setup_before(machine, tail.map(|tail| tail.1), job);
        let set_up = instance.setup_end(
            machine,
            tail.map_or(instance.ready_time(machine), |tail| tail.0),
            setup,
        );
        let ends = instance.predecessors(job).iter().filter_map(|&before| self.ends[before]);
        ends.fold(set_up.max(self.usage.free_for(instance, job)), i64::max)
    }

    /// Places a job as it is given, whatever rule that breaks.
    pub fn put(&mut self, a: Assignment) {
        let end = self.instance.end(a).unwrap_or(a.start);
        self.tails.insert(a.machine, (end, a.job));
        self.ends[a.job] = Some(end);
        self.usage.take(self.instance, a.job, a.start, end);
    }

    /// The job's first start on its machine from the given one on, and its end there. `None` if
    /// that machine cannot run it.
    fn earliest(
        &self,
        Assignment { job, machine, start, .. }: Assignment,
    ) -> Option<(i64, Assignment)> {
        let instance = self.instance;
        if let Some((machine, start)) = instance.job_rules(job).fixed {
            return Some((start, Assignment::new(job, machine, start)));
        }
        let length =
            (machine < instance.machines()).then(|| instance.processing(job, machine))??;
        let from = start.max(instance.jobs()[job].release()).max(self.free_for(job, machine));
        let run = instance.calendar(machine).earliest(from, length);
        Some((run.end, Assignment::new(job, machine, run.start)))
    }
}

/// Starts each job in turn as early as it can on its machine, but no earlier than it is given. One
/// that cannot run there goes where it ends first. The result may break deadlines and the like.
pub(super) fn retime(instance: &Instance, wished: &[Assignment]) -> Schedule {
    let (mut timetable, mut by_job) = (Timetable::new(instance), wished.to_vec());
    by_job.sort_unstable_by_key(|a| a.job);
    let mut machines = None;
    for job in instance.in_precedence_order(wished.iter().map(|a| a.job)) {
        let elsewhere = || {
            let machines = machines.get_or_insert_with(|| instance.useful_machines());
            let runs = machines
                .iter()
                .filter_map(|&(_, k)| timetable.earliest(Assignment::new(job, k, 0)));
            runs.min_by_key(|run| run.0)
        };
        by_job[job] =
            timetable.earliest(by_job[job]).or_else(elsewhere).map_or(by_job[job], |run| run.1);
        timetable.put(by_job[job]);
    }
    Schedule::new(by_job)
}

/// A schedule with the machines, the order and, where it can, the starts of `old`, which has a job
/// at most once. The jobs that it lacks come last, unless they are fixed.
pub(super) fn like_old(instance: &Instance, old: &Schedule) -> Schedule {
    let unplaced = |job| {
        let (machine, start) = instance.job_rules(job).fixed.unwrap_or((usize::MAX, i64::MAX));
        Assignment::new(job, machine, start)
    };
    let mut wished: Vec<_> = (0..instance.jobs().len()).map(unplaced).collect();
    old.assignments().iter().for_each(|&a| wished[a.job] = a);
    // A job that was cut short, or never began, comes after the fixed ones that did.
    let first_open = old.assignments().iter().map(|a| instance.jobs()[a.job].release()).min();
    let is_open =
        |a: &Assignment| instance.job_rules(a.job).fixed.is_none() || Some(a.start) >= first_open;
    wished.sort_by_key(|a| (is_open(a), a.start));
    retime(instance, &wished)
}
