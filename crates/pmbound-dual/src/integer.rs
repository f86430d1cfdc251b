//! What given prices prove, in integers. Every reported bound comes from here.
//!
//! These are also the plain versions of the tuned kernels, which the tests hold to them.

use pmbound_model::div_ceil;

use crate::{
    label::{Label, Repeats},
    problem::{Problem, Task},
};

/// The denominator of the prices that ascents hand over.
pub const SCALE: i128 = 1 << 24;

/// Above any cost, and small enough that no sum of prices over a table overflows.
pub const MAX_PRICE: f64 = 1e19;

/// The numerator of the nearest multiple of 1/`scale`.
pub fn to_integer(price: f64, scale: i128) -> i128 {
    (price.clamp(-MAX_PRICE, MAX_PRICE) * scale as f64).round() as i128
}

/// The numerators of prices over [`SCALE`].
pub fn to_integers(prices: &[f64]) -> Vec<i128> {
    prices.iter().map(|&price| to_integer(price, SCALE)).collect()
}

/// The cheapest path from each date (§5.3, §5.3.1), times [`SCALE`]. Job prices are net of the
/// least costs.
pub fn paths(problem: &Problem, prices: &[i128], repeats: Repeats) -> Vec<Label<i128>> {
    let last_start = |job: usize| {
        let task = &problem.tasks[job];
        let last = problem.last_start(task);
        if repeats == Repeats::Banned || task.weight == 0 {
            return last;
        }
        // From here on, the job costs more than it earns.
        let worthwhile = i128::from(task.knee) + prices[job] / (SCALE * i128::from(task.weight));
        worthwhile.clamp(-1, last.into()) as i64
    };
    let mut waiting: Vec<_> = (0..prices.len()).map(|job| (last_start(job), job)).collect();
    waiting.sort_unstable();

    let mut label = Label::idle(0);
    let mut labels = vec![label; problem.horizon as usize + 1];
    let mut open: Vec<(Task, u32, i128)> = Vec::new();
    let mut latest_release = 0;
    for date in (0..problem.horizon).rev() {
        while let Some((_, job)) = waiting.pop_if(|entry| entry.0 >= date) {
            open.push((problem.tasks[job], job as u32, prices[job]));
            latest_release = latest_release.max(problem.tasks[job].release);
        }
        if date < latest_release {
            open.retain(|entry| entry.0.release <= date);
            latest_release = open.iter().map(|entry| entry.0.release).max().unwrap_or(0);
        }
        for &(task, job, price) in &open {
            let then = &labels[(date + task.processing) as usize];
            let then = if repeats == Repeats::Banned { then.after(job) } else { then.best };
            label.offer(i128::from(task.cost(date)) * SCALE - price + then, job);
        }
        labels[date as usize] = label;
    }
    labels
}

/// Σλ plus each machine's cheapest path from its ready time.
pub fn total(problem: &Problem, prices: &[i128], paths: &[Label<i128>]) -> i128 {
    problem.groups.iter().fold(prices.iter().sum(), |sum: i128, group| {
        // No path costs more than 0, so saturating can only hit a value far below any bound.
        sum.saturating_add(paths[group.ready as usize].best.saturating_mul(group.count.into()))
    })
}

/// The bound that a scaled value proves; the least costs alone prove the constant.
pub fn to_bound(problem: &Problem, value: i128, scale: i128) -> i64 {
    problem.constant.saturating_add(div_ceil(value.max(0), scale).try_into().unwrap_or(i64::MAX))
}
