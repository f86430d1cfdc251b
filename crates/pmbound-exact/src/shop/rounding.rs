//! Schedules from the runs that a branch prefers.

use std::sync::Arc;

use pmbound_model::{Assignment, Run};
use pmbound_runs::RunGraph;

use crate::reduction::{
    chains::Place,
    spread::{Rounding, Spreads},
};

/// Rounds under any rules. Costs are net of the graph's constant.
pub(super) struct Rounder {
    pub graph: Arc<RunGraph>,
    /// The real time of date 0.
    pub origin: i64,
    /// The cost of the best schedule known, and the schedule if it was found here.
    pub known: i64,
    pub found: Option<Vec<Assignment>>,
    /// Where the last branch would have each job.
    pub wishes: Vec<Place>,
}

impl Rounder {
    fn keep(&mut self, schedule: Option<(i64, Vec<Assignment>)>) {
        if let Some((cost, assignments)) = schedule.filter(|found| found.0 < self.known) {
            (self.known, self.found) = (cost, Some(assignments));
        }
    }

    /// Each job in turn goes last on a machine of its class, and waits for its date if that pays.
    fn list(&self, places: &[Place]) -> Option<(i64, Vec<Assignment>)> {
        let (graph, instance) = (&*self.graph, &self.graph.instance);
        let fresh = |&machine: &usize| (machine, instance.ready_time(machine), None);
        let mut tails: Vec<Vec<_>> =
            graph.classes.iter().map(|class| class.machines.iter().map(fresh).collect()).collect();
        let (mut cost, mut assignments) = (0, Vec::new());
        for place in by_date(places) {
            let job = place.job as usize;
            let wish = if graph.costs[job].earliness > 0 {
                self.origin + i64::from(place.date)
            } else {
                0
            };
            let options = tails[place.class as usize].iter_mut().filter_map(|tail| {
                let from = tail.1 + instance.setup_before(tail.0, tail.2, job);
                Some((instance.earliest_run(job, tail.0, from.max(wish))?, tail))
            });
            let (run, tail) = options
                .min_by_key(|option| option.0.end)
                .filter(|best| best.0.end <= graph.horizon)?;
            *tail = (tail.0, run.end, Some(job));
            cost += graph.cost(place.job, run.end);
            assignments.push(Assignment::new(job, tail.0, run.start));
        }
        Some((cost, assignments))
    }

    /// Exactly these runs, if they are cheap enough and their classes' machines can share them out.
    fn fit(&self, places: &[Place]) -> Option<(i64, Vec<Assignment>)> {
        let (graph, instance) = (&*self.graph, &self.graph.instance);
        let (mut cost, mut runs) = (0, vec![Vec::new(); graph.classes.len()]);
        for place in by_date(places) {
            let (job, start) = (place.job as usize, self.origin + i64::from(place.date));
            let run =
                instance.earliest_run(job, graph.classes[place.class as usize].machines[0], start);
            let run = run.filter(|run| run.start == start && run.end <= graph.horizon)?;
            cost += graph.cost(place.job, run.end);
            runs[place.class as usize].push((job, run));
        }
        (cost < self.known).then_some(())?;
        let mut assignments = Vec::new();
        for (class, runs) in graph.classes.iter().zip(&runs) {
            let next = vec![None; class.machines.len() + runs.len()];
            let mut matching = Matching { graph, machines: &class.machines, runs, next };
            (0..runs.len())
                .all(|run| matching.augment(run, &mut vec![false; matching.next.len()]))
                .then_some(())?;
            for (mut at, &machine) in class.machines.iter().enumerate() {
                while let Some(run) = matching.next[at] {
                    assignments.push(Assignment::new(runs[run].0, machine, runs[run].1.start));
                    at = class.machines.len() + run;
                }
            }
        }
        Some((cost, assignments))
    }
}

fn by_date(places: &[Place]) -> Vec<Place> {
    let mut sorted = places.to_vec();
    sorted.sort_unstable_by_key(|place| (place.date, place.job));
    sorted
}

impl Rounding for Rounder {
    fn round(&mut self, spreads: &Spreads, _: i64) -> i64 {
        let jobs = || spreads.jobs.iter().zip(0..);
        let leaders: Vec<_> = jobs().map(|(spread, job)| Place { job, ..spread.leader }).collect();
        self.keep(self.fit(&leaders));
        self.keep(self.list(&leaders));
        self.wishes = jobs()
            .map(|(spread, job)| Place {
                job,
                date: spread.date.mean().round() as u32,
                class: spreads.class(job as usize).0,
            })
            .collect();
        self.keep(self.list(&self.wishes));
        self.known
    }

    fn settle(&mut self, places: &[Place], _: i64) -> i64 {
        self.keep(self.fit(places));
        self.known
    }
}

/// Gives each run its own predecessor: a machine, or an earlier run. With set-ups, taking the first
/// machine that is free can fail where this succeeds.
struct Matching<'a> {
    graph: &'a RunGraph,
    machines: &'a [usize],
    runs: &'a [(usize, Run)],
    /// For each machine and then each run, the run that follows it.
    next: Vec<Option<usize>>,
}

impl Matching<'_> {
    fn fits(&self, before: usize, run: usize) -> bool {
        let (instance, machine) = (&self.graph.instance, self.machines[0]);
        let earlier = before.checked_sub(self.machines.len()).map(|index| self.runs[index]);
        let free = earlier.map_or(instance.ready_time(machine), |earlier| earlier.1.end);
        let (job, run) = self.runs[run];
        free + instance.setup_before(machine, earlier.map(|earlier| earlier.0), job) <= run.start
    }

    /// Kuhn's search for an augmenting path.
    fn augment(&mut self, run: usize, seen: &mut [bool]) -> bool {
        let earlier = 0..self.machines.len() + run;
        let free =
            earlier.clone().rfind(|&before| self.next[before].is_none() && self.fits(before, run));
        let found = free.or_else(|| {
            earlier.rev().find(|&before| {
                self.fits(before, run)
                    && !std::mem::replace(&mut seen[before], true)
                    && self.next[before].is_some_and(|other| self.augment(other, seen))
            })
        });
        found.inspect(|&before| self.next[before] = Some(run)).is_some()
    }
}
