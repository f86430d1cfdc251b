//! What given prices prove, in integers. Every reported bound comes from here.
//!
//! These are also the plain versions of the tuned kernels, which the tests hold to them.

use pmbound_model::{TimePrices, div_ceil};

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

/// The scaled value of time prices in §5.2, or `None` if they are too large to add up.
///
/// Between the starts at which a job's first or last moment meets a step, or its cost has its
/// knee, cost plus price is linear. So only those starts are tried, and time does not depend on the
/// size of the numbers.
pub fn time_value(problem: &Problem, prices: &TimePrices) -> Option<i128> {
    let steps = Steps::new(problem, prices)?;
    let (scale, all) = (prices.scale(), steps.before(problem.horizon));
    // One job's cost plus price is at most this, so the inner loop needs no checks.
    scale.checked_mul(i64::MAX.into())?.checked_add(all)?;

    let mut value = 0_i128;
    for group in &problem.groups {
        let time = all - steps.before(group.ready);
        value = value.checked_sub(time.checked_mul(group.count.into())?)?;
    }
    problem.tasks.iter().try_fold(value, |value, task| {
        value.checked_add(steps.cheapest_start(task, problem.last_start(task), scale))
    })
}

/// Time prices on the problem's clock, from 0 to past the horizon.
struct Steps {
    dates: Vec<i64>,
    prices: Vec<i128>,
    /// The price of all time before each step.
    totals: Vec<i128>,
}

impl Steps {
    fn new(problem: &Problem, prices: &TimePrices) -> Option<Self> {
        let clock = |date: i64| date.saturating_sub(problem.origin).clamp(0, problem.horizon);
        let mut steps = Self { dates: vec![0], prices: vec![0], totals: vec![0] };
        let then_free = prices.prices().iter().copied().chain([0]);
        for (date, price) in prices.dates().iter().map(|&date| clock(date)).zip(then_free) {
            let last = steps.prices.len() - 1;
            let added = steps.prices[last].checked_mul((date - steps.dates[last]).into())?;
            steps.totals.push(steps.totals[last].checked_add(added)?);
            steps.dates.push(date);
            steps.prices.push(price);
        }
        steps.dates.push(i64::MAX);
        Some(steps)
    }

    fn index(&self, date: i64) -> usize {
        self.dates.partition_point(|&start| start <= date) - 1
    }

    /// The price of all time before `date`.
    fn before(&self, date: i64) -> i128 {
        let step = self.index(date);
        self.totals[step] + self.prices[step] * i128::from(date - self.dates[step])
    }

    /// The least of cost plus price over a job's starts up to `last`.
    fn cheapest_start(&self, task: &Task, last: i64, scale: i128) -> i128 {
        let (mut start, length) = (task.release, task.processing);
        let (mut head, mut tail) = (self.index(start), self.index(start + length));
        let (mut cost, mut price) = (0, self.before(start + length) - self.before(start));
        let (mut least, slope) = (price, scale * i128::from(task.weight));
        // No price is negative, so a start whose cost alone reaches the least is no better.
        while start < last && cost < least {
            let (head_end, tail_end) = (self.dates[head + 1], self.dates[tail + 1] - length);
            let next = head_end.min(tail_end).min(if start < task.knee { task.knee } else { last });
            let moved = i128::from((next - start) as u64);
            cost += if start < task.knee { 0 } else { slope * moved };
            price += (self.prices[tail] - self.prices[head]) * moved;
            least = least.min(cost + price);
            head += usize::from(next == head_end);
            tail += usize::from(next == tail_end);
            start = next;
        }
        least
    }
}
