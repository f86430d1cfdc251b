//! The first discard: over every start time, by the reduced costs of §5.3.1 and the left shift.

use pmbound_dual::{
    Label, Problem, Repeats, Start,
    integer::{self, SCALE},
};

/// The starts, by date, that a schedule cheaper than `below` can use, judged by `prices`.
pub(super) fn surviving(problem: &Problem, prices: &[i128], below: i64) -> Vec<Start> {
    let after = integer::paths(problem, prices, Repeats::Banned);
    let room =
        (SCALE * (i128::from(below) - 1)).saturating_sub(integer::total(problem, prices, &after));

    // Paths that end exactly at a date, and those that may also idle up to it, each less the
    // cheapest path of its machine. Discarded starts take no part in later paths.
    let unreached = Label::idle(i128::MAX / 2);
    let (mut arriving, mut waiting) = (vec![unreached; after.len()], unreached);
    for ready in problem.groups.iter().map(|group| group.ready as usize) {
        arriving[ready] = Label::idle(-after[ready].best);
    }
    let mut starts = Vec::new();
    for date in 0..problem.horizon {
        let arrived = arriving[date as usize];
        waiting.merge(&arrived);
        for (task, job) in problem.tasks.iter().zip(0..) {
            let before = if task.release == date { waiting } else { arrived }.after(job);
            if before == unreached.best
                || !(task.release..=problem.last_start(task)).contains(&date)
            {
                continue;
            }
            let through = before + SCALE * i128::from(task.cost(date)) - prices[job as usize];
            let end = (date + task.processing) as usize;
            if through + after[end].after(job) <= room {
                arriving[end].offer(through, job);
                starts.push(Start { job, date: date as u32 });
            }
        }
    }
    starts
}
