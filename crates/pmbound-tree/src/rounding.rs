//! Schedules from the runs that a branch prefers.

use pmbound_model::{Assignment, Run};

use crate::{
    network::{Network, Place, Spot},
    split::Spreads,
};

/// A schedule, and its cost above the jobs' least.
pub(crate) type Found = (i64, Vec<Assignment>);

/// Why runs make no schedule: the `crowded` jobs outnumber the machines and the jobs that could
/// come just `before` one of them.
pub(crate) struct Misfit {
    pub crowded: Vec<usize>,
    pub before: Vec<usize>,
}

/// Each job at its likeliest run, and at its mean start on that run's class. `None` if one has no run.
pub(crate) fn wishes(spreads: &Spreads) -> Option<[Vec<Place>; 2]> {
    let (mut likeliest, mut mean) = (Vec::new(), Vec::new());
    for (runs, job) in spreads.0.iter().zip(0..) {
        let top = runs.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
        let alike = || runs.iter().filter(|run| run.0.class == top.class);
        let cell = alike().map(|run| run.1 * f64::from(run.0.cell)).sum::<f64>()
            / alike().map(|run| run.1).sum::<f64>();
        likeliest.push(Place { job, spot: top });
        mean.push(Place { job, spot: Spot { cell: cell.round() as u32, ..top } });
    }
    Some([likeliest, mean])
}

pub(crate) fn cost(network: &Network, places: &[Place]) -> i64 {
    places.iter().map(|place| network.cost(place.job, place.spot)).sum()
}

/// Each job, its class and its start, by start.
pub(crate) fn by_start(network: &Network, places: &[Place]) -> Vec<(usize, usize, i64)> {
    let run =
        |place: &Place| (place.job as usize, place.spot.class as usize, network.start(place.spot));
    let mut runs: Vec<_> = places.iter().map(run).collect();
    runs.sort_unstable_by_key(|&(job, _, start)| (start, job));
    runs
}

/// Each job in turn goes last on a machine of its class, and waits for its date if that pays.
pub(crate) fn list(network: &Network, places: &[Place]) -> Option<Found> {
    let (runs, instance) = (&network.runs, &network.runs.instance);
    let fresh = |&machine: &usize| (machine, instance.ready_time(machine), None);
    let mut tails: Vec<Vec<_>> =
        network.classes.iter().map(|class| class.machines.iter().map(fresh).collect()).collect();
    let (mut cost, mut assignments) = (0, Vec::new());
    for (job, class, start) in by_start(network, places) {
        let wish = if runs.costs[job].earliness > 0 { start } else { 0 };
        let options = tails[class].iter_mut().filter_map(|tail| {
            let from = tail.1 + instance.setup_before(tail.0, tail.2, job);
            Some((instance.earliest_run(job, tail.0, from.max(wish))?, tail))
        });
        let (run, tail) =
            options.min_by_key(|option| option.0.end).filter(|best| best.0.end <= runs.horizon)?;
        *tail = (tail.0, run.end, Some(job));
        cost += runs.cost(job as u32, run.end);
        assignments.push(Assignment::new(job, tail.0, run.start));
    }
    Some((cost, assignments))
}

/// Exactly these runs of the network, if their classes' machines can share them out.
pub(crate) fn fit(network: &Network, places: &[Place]) -> Result<Found, Misfit> {
    let mut runs = vec![Vec::new(); network.classes.len()];
    for (job, class, start) in by_start(network, places) {
        let end = network.runs.instance.end(Assignment::new(
            job,
            network.classes[class].machines[0],
            start,
        ));
        runs[class].push((job, Run { start, end: end.expect("a run keeps its job's rules") }));
    }
    let mut assignments = Vec::new();
    for (class, runs) in network.classes.iter().zip(&runs) {
        let machines = class.machines.len();
        let mut matching = Matching {
            network,
            machines: &class.machines,
            runs,
            next: vec![None; machines + runs.len()],
        };
        for run in 0..runs.len() {
            let mut seen = vec![false; matching.next.len()];
            if !matching.augment(run, &mut seen) {
                let seen = || (0..seen.len()).filter(|&at| seen[at]);
                let crowded = seen().filter_map(|at| matching.next[at]).chain([run]);
                let before = seen().filter_map(|at| at.checked_sub(machines));
                let job = |run: usize| runs[run].0;
                return Err(Misfit {
                    crowded: crowded.map(job).collect(),
                    before: before.map(job).collect(),
                });
            }
        }
        for (mut at, &machine) in class.machines.iter().enumerate() {
            while let Some(run) = matching.next[at] {
                assignments.push(Assignment::new(runs[run].0, machine, runs[run].1.start));
                at = machines + run;
            }
        }
    }
    Ok((cost(network, places), assignments))
}

/// Gives each run its own predecessor: a machine, or an earlier run. With set-ups, taking the first
/// machine that is free can fail where this succeeds.
struct Matching<'a> {
    network: &'a Network,
    machines: &'a [usize],
    runs: &'a [(usize, Run)],
    /// For each machine and then each run, the run that follows it.
    next: Vec<Option<usize>>,
}

impl Matching<'_> {
    fn fits(&self, before: usize, run: usize) -> bool {
        let (instance, machine) =
            (&self.network.runs.instance, self.machines[before.min(self.machines.len() - 1)]);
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
