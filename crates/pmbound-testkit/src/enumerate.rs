//! The truth about small instances, from every list schedule. It uses no horizon and no bound.

use pmbound_model::{Instance, Objective};

/// Calls `visit` with the jobs' completion times in each of the n! list schedules. Every feasible
/// schedule has one among them in which no job ends later.
pub fn for_each_schedule(instance: &Instance, mut visit: impl FnMut(&[i64])) {
    let count = instance.jobs().len();
    let listed = instance.machine_ready().len().max(instance.machines().min(count));
    let mut free: Vec<_> = (0..listed).map(|machine| instance.ready_time(machine)).collect();
    extend(instance, &mut free, &mut vec![0; count], count, &mut visit);
}

fn extend(
    instance: &Instance,
    free: &mut [i64],
    ends: &mut [i64],
    left: usize,
    visit: &mut impl FnMut(&[i64]),
) {
    if left == 0 {
        return visit(ends);
    }
    let machine = (0..free.len()).min_by_key(|&machine| free[machine]).expect("a machine");
    let before = free[machine];
    for (index, job) in instance.jobs().iter().enumerate() {
        if ends[index] == 0 {
            ends[index] = before.max(job.release()) + job.processing();
            free[machine] = ends[index];
            extend(instance, free, ends, left - 1, visit);
            ends[index] = 0;
        }
    }
    free[machine] = before;
}

/// The least cost of a schedule.
pub fn optimum(instance: &Instance, objective: Objective) -> i64 {
    let mut best = i64::MAX;
    for_each_schedule(instance, |ends| {
        let costs = instance.jobs().iter().zip(ends).map(|(job, &end)| match objective {
            Objective::Completion => end,
            Objective::WeightedCompletion => job.weight() * end,
            Objective::Tardiness => (end - job.due()).max(0),
            Objective::WeightedTardiness => job.weight() * (end - job.due()).max(0),
            Objective::FlowTime => end - job.release(),
            Objective::WeightedFlowTime => job.weight() * (end - job.release()),
            _ => panic!("{objective} is for `shop_optimum`"),
        });
        best = best.min(costs.sum());
    });
    best
}

/// For each i, the earliest time at which any schedule has finished i + 1 jobs.
pub fn minimal_completion_times(instance: &Instance) -> Vec<i64> {
    let mut least = vec![i64::MAX; instance.jobs().len()];
    for_each_schedule(instance, |ends| {
        let mut ends = ends.to_vec();
        ends.sort_unstable();
        least.iter_mut().zip(ends).for_each(|(least, end)| *least = end.min(*least));
    });
    least
}
