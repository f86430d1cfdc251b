//! Each machine's jobs, and how far its load is over what a target leaves room for.

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_model::{Assignment, Instance, Schedule};

use crate::machines::Machines;

/// A job with its length on the machine that has it.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub job: usize,
    pub length: i64,
}

pub(super) struct Bin {
    pub machine: usize,
    pub class: usize,
    pub jobs: Vec<Placed>,
    /// Its load less its working time up to the target.
    pub excess: i64,
    pub load: i64,
    /// Its place in the list of overloaded bins.
    place: Option<usize>,
}

pub(super) struct Loads {
    pub bins: Vec<Bin>,
    pub overloaded: Vec<usize>,
}

/// When a machine ends that has this load and never idles.
fn end(instance: &Instance, machine: usize, load: i64) -> i64 {
    let calendar = instance.calendar(machine);
    calendar.end_after_work(calendar.work_by(instance.ready_time(machine)) + load)
}

impl Loads {
    /// Puts each job on its given machine. Those that have none, or one that is never needed, go
    /// longest first to where `cost` is least, given the class, the job's length there and its end.
    pub fn new(
        machines: &Machines,
        machine_of: impl Fn(usize) -> Option<usize>,
        cost: impl Fn(usize, i64, i64) -> f64,
    ) -> Self {
        let instance = &*machines.instance;
        let mut bins = Vec::new();
        for (class, own) in machines.classes.iter().enumerate() {
            let bin = |&machine| Bin {
                machine,
                class,
                jobs: Vec::new(),
                excess: 0,
                load: 0,
                place: None,
            };
            bins.extend(own.members.iter().map(bin));
        }
        bins.sort_unstable_by_key(|bin| bin.machine);
        let mut left = Vec::new();
        for (job, own) in instance.jobs().iter().enumerate() {
            let given = machine_of(job).and_then(|machine| {
                let bin = bins.binary_search_by_key(&machine, |bin| bin.machine).ok()?;
                Some((bin, instance.processing(job, machine)?))
            });
            match given {
                Some((bin, length)) => bins[bin].push(Placed { job, length }),
                None => left.push((Reverse(own.processing()), job)),
            }
        }
        left.sort_unstable();

        // Of machines on which all jobs take the same times, the one that is free first is taken.
        let groups = if machines.are_alike { 1 } else { machines.classes.len() };
        let mut queues = vec![BinaryHeap::new(); groups];
        let free = |bin: &Bin| end(instance, bin.machine, bin.load + 1);
        for (index, bin) in bins.iter().enumerate() {
            queues[bin.class % groups].push(Reverse((free(bin), index)));
        }
        for (_, job) in left {
            let choices = queues.iter().enumerate().filter_map(|(group, queue)| {
                let (bin, length) = (&bins[queue.peek()?.0.1], machines.length(job, group)?);
                Some((
                    cost(group, length, end(instance, bin.machine, bin.load + length)),
                    group,
                    length,
                ))
            });
            let (_, group, length) =
                choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("some machine can run each job");
            let Reverse(first) = &mut *queues[group].peek_mut().expect("no class is empty");
            bins[first.1].push(Placed { job, length });
            first.0 = free(&bins[first.1]);
        }
        Self { bins, overloaded: Vec::new() }
    }

    /// Measures each excess against a new target.
    pub fn aim(&mut self, machines: &Machines, target: i64) {
        for index in 0..self.bins.len() {
            let bin = &mut self.bins[index];
            bin.excess = bin.load - machines.work_by(bin.class, target);
            self.file(index);
        }
    }

    pub fn add(&mut self, bin: usize, placed: Placed) {
        self.bins[bin].push(placed);
        self.file(bin);
    }

    /// Takes out the bin's job at this index, whose place its last job takes.
    pub fn remove(&mut self, bin: usize, index: usize) -> Placed {
        let own = &mut self.bins[bin];
        let placed = own.jobs.swap_remove(index);
        (own.load, own.excess) = (own.load - placed.length, own.excess - placed.length);
        self.file(bin);
        placed
    }

    /// Keeps the list of overloaded bins up to date.
    fn file(&mut self, bin: usize) {
        match (self.bins[bin].place, self.bins[bin].excess > 0) {
            (None, true) => {
                self.bins[bin].place = Some(self.overloaded.len());
                self.overloaded.push(bin);
            }
            (Some(place), false) => {
                self.overloaded.swap_remove(place);
                self.bins[bin].place = None;
                if let Some(&moved) = self.overloaded.get(place) {
                    self.bins[moved].place = Some(place);
                }
            }
            _ => {}
        }
    }

    pub fn makespan(&self, instance: &Instance) -> i64 {
        let used = self.bins.iter().filter(|bin| bin.load > 0);
        used.map(|bin| end(instance, bin.machine, bin.load)).max().unwrap_or(0)
    }

    /// Writes down each job's machine.
    pub fn record(&self, machine_of: &mut [usize]) {
        for bin in &self.bins {
            bin.jobs.iter().for_each(|placed| machine_of[placed.job] = bin.machine);
        }
    }
}

impl Bin {
    fn push(&mut self, placed: Placed) {
        (self.load, self.excess) = (self.load + placed.length, self.excess + placed.length);
        self.jobs.push(placed);
    }
}

/// The schedule in which each machine runs its jobs in the instance's order, and never idles.
pub(super) fn schedule(instance: &Instance, machine_of: &[usize]) -> Schedule {
    let machines = machine_of.iter().max().map_or(0, |last| last + 1);
    let mut loads = vec![0; machines];
    let assign = |(job, &machine): (usize, &usize)| {
        let calendar = instance.calendar(machine);
        let start = calendar
            .start_after_work(calendar.work_by(instance.ready_time(machine)) + loads[machine]);
        loads[machine] += instance.processing(job, machine).unwrap_or(0);
        Assignment::new(job, machine, start)
    };
    Schedule::new(machine_of.iter().enumerate().map(assign).collect())
}
