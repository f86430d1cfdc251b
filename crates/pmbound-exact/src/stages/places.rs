//! Turns the runs that a relaxation prefers into places on single machines.

use pmbound_model::{Assignment, Instance};

/// Takes each run as its job, the machines of its class and its start. Within a class, each job
/// goes to the machine that is free first.
pub(super) fn on_machines(
    instance: &Instance,
    mut runs: Vec<(usize, &[usize], i64)>,
) -> Vec<Assignment> {
    runs.sort_unstable_by_key(|&(job, _, start)| (start, job));
    let last = runs.iter().flat_map(|run| run.1).max();
    let mut free = vec![0; last.map_or(0, |last| last + 1)];
    let place = |(job, machines, start): (usize, &[usize], i64)| {
        let machine = *machines.iter().min_by_key(|&&machine| free[machine])?;
        free[machine] = start.max(free[machine]) + instance.processing(job, machine)?;
        Some(Assignment::new(job, machine, start))
    };
    runs.into_iter().filter_map(place).collect()
}
