//! Which jobs are moved most often: those that run while others are on their way to being late.
//!
//! In a shop with slack, the cost arises in a few busy days, and a move elsewhere changes nothing.

use crate::{lane::Lane, problem::Problem};

/// Time is cut into so many slices.
const SLICES: usize = 64;
/// The further times that a job is listed, on average and at most.
const COPIES: f64 = 6.0;
const MOST_COPIES: usize = 64;

/// Lists each job that may move at least once, and more often the more it could save.
pub(crate) fn list_movers(problem: &Problem, lanes: &[Lane], movers: &mut Vec<u32>) {
    let slots = || lanes.iter().flat_map(|lane| &lane.slots[1..lane.movable()]);
    let starts = || slots().map(|slot| slot.start);
    let (first, last) = (starts().min().unwrap_or(0), starts().max().unwrap_or(0));
    let width = (last - first) / SLICES as i64 + 1;
    let slice = |time: i64| (((time - first).max(0) / width) as usize).min(SLICES - 1);
    // Each job's cost is spread over the time from its release to its end.
    let mut stakes = [0.0; SLICES];
    for slot in slots() {
        let task = slot.task(problem);
        let cost = problem.cost(task, slot.end());
        if cost > 0.0 {
            let own = &mut stakes[slice(task.release.min(slot.start))..=slice(slot.end())];
            let share = cost / own.len() as f64;
            own.iter_mut().for_each(|stake| *stake += share);
        }
    }
    // Stakes above the mean count alike, so that a shop that is late throughout has no focus.
    let mean = |values: &[f64; SLICES]| {
        starts().map(|start| values[slice(start)]).sum::<f64>() / starts().count() as f64
    };
    let most = mean(&stakes);
    let weights = stakes.map(|stake| stake.min(most));
    let mean = mean(&weights);
    let copies =
        weights.map(|weight| if mean > 0.0 { (COPIES * weight / mean) as usize } else { 0 });
    movers.clear();
    for slot in slots().filter(|slot| !problem.is_fixed(slot.job as usize)) {
        let task = slot.task(problem);
        let at = if slot.end() > task.due { slot.start.min(task.due) } else { slot.start };
        let copies = copies[slice(slot.start)].max(copies[slice(at)]);
        movers.extend(std::iter::repeat_n(slot.job, 1 + copies.min(MOST_COPIES)));
    }
}
