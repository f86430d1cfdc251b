//! What given prices prove, in integers. Every reported bound comes from here.
//!
//! These are also the plain versions of the tuned kernels, which the tests hold to them.

use pmbound_model::div_ceil;

use crate::{
    label::{Label, Repeats},
    problem::{Problem, Task},
    watch::Watch,
};

/// The denominator of the prices that ascents hand over.
pub const SCALE: i128 = 1 << 24;

/// Above any cost, and small enough that no sum of prices over a table overflows.
pub const MAX_PRICE: f64 = 1e19;

/// About the nanoseconds that a recursion takes for a date, and for a start of a job.
const DATE_NANOS: f64 = 20.0;
const CELL_NANOS: f64 = 1.5;

/// Returns the numerator of the nearest multiple of 1/`scale`.
pub fn to_integer(price: f64, scale: i128) -> i128 {
    (price.clamp(-MAX_PRICE, MAX_PRICE) * scale as f64).round() as i128
}

/// Returns the numerators of prices over [`SCALE`].
pub fn to_integers(prices: &[f64]) -> Vec<i128> {
    prices.iter().map(|&price| to_integer(price, SCALE)).collect()
}

/// The starts that a recursion tries for one job.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// This is the first start.
    pub first: i64,
    /// This is the last start. If it lies before the first, the job is left out.
    pub last: i64,
    /// This is the job's processing time.
    pub length: i64,
}

/// Returns the cheapest path from each date (§5.3, §5.3.1), times [`SCALE`]. Job prices are net of
/// the least costs.
pub fn paths(problem: &Problem, prices: &[i128], repeats: Repeats) -> Vec<Label<i128>> {
    Watch::unlimited(|watch| paths_within(problem, prices, repeats, watch))
}

/// Does the same as [`paths`], but returns `None` if the watch stops it.
pub fn paths_within(
    problem: &Problem,
    prices: &[i128],
    repeats: Repeats,
    watch: &mut Watch<'_>,
) -> Option<Vec<Label<i128>>> {
    let span = |(task, &price): (&Task, &i128)| {
        let mut last = problem.last_start(task);
        if repeats == Repeats::Allowed && task.weight > 0 {
            // From here on, the job costs more than it earns.
            let worthwhile = i128::from(task.knee) + price / (SCALE * i128::from(task.weight));
            last = worthwhile.clamp(-1, last.into()) as i64;
        }
        Span { first: task.release, last, length: task.processing }
    };
    let spans: Vec<_> = problem.tasks.iter().zip(prices).map(span).collect();
    let cost =
        |job: usize, start| Some(i128::from(problem.tasks[job].cost(start)) * SCALE - prices[job]);
    recursion(problem.horizon, &spans, cost, &[(problem.horizon, 0)], repeats, watch)
}

/// Runs the recursion of §5.3 or §5.3.1 for any costs, or returns `None` if the watch stops it.
///
/// `cost` gives what a job pays at a start, net of its price, or `None` if it may not start there.
/// A path may end at any of the `exits`, each a date with the cost of ending there. Their dates
/// must fall, from the horizon on.
pub fn recursion(
    horizon: i64,
    spans: &[Span],
    cost: impl Fn(usize, i64) -> Option<i128>,
    exits: &[(i64, i128)],
    repeats: Repeats,
    watch: &mut Watch<'_>,
) -> Option<Vec<Label<i128>>> {
    let mut waiting: Vec<_> =
        spans.iter().zip(0_u32..).map(|(span, job)| (span.last, job)).collect();
    watch.sort_by_key(&mut waiting, |&entry| entry)?;
    let (&(_, last_exit), mut exits) = exits.split_first()?;
    let mut label = Label::idle(last_exit);
    let mut labels = Vec::with_capacity(horizon as usize + 1);
    labels.push(label);
    let mut open: Vec<(Span, u32)> = Vec::new();
    let mut latest_first = 0;
    for date in (0..horizon).rev() {
        while let Some((_, job)) = waiting.pop_if(|entry| entry.0 >= date) {
            open.push((spans[job as usize], job));
            latest_first = latest_first.max(spans[job as usize].first);
        }
        if date < latest_first {
            open.retain(|entry| entry.0.first <= date);
            latest_first = open.iter().map(|entry| entry.0.first).max().unwrap_or(0);
        }
        if let Some(((_, cost), later)) = exits.split_first().filter(|(exit, _)| exit.0 == date) {
            label.merge(&Label::idle(*cost));
            exits = later;
        }
        watch.spend(DATE_NANOS + CELL_NANOS * open.len() as f64)?;
        for &(span, job) in &open {
            let Some(cost) = cost(job as usize, date) else { continue };
            let then = &labels[labels.len() - span.length as usize];
            label.offer(
                cost + if repeats == Repeats::Banned { then.after(job) } else { then.best },
                job,
            );
        }
        labels.push(label);
    }
    labels.reverse();
    Some(labels)
}

/// Returns Σλ plus each machine's cheapest path from its ready time.
pub fn total(problem: &Problem, prices: &[i128], paths: &[Label<i128>]) -> i128 {
    problem.groups.iter().fold(prices.iter().sum(), |sum: i128, group| {
        // No path costs more than 0, so saturating can only hit a value far below any bound.
        sum.saturating_add(paths[group.ready as usize].best.saturating_mul(group.count.into()))
    })
}

/// Returns the bound that a scaled value proves; the least costs alone prove the constant.
pub fn to_bound(problem: &Problem, value: i128, scale: i128) -> i64 {
    problem.constant.saturating_add(div_ceil(value.max(0), scale).try_into().unwrap_or(i64::MAX))
}
