//! A schedule from prices of machine time (§5.2).
//!
//! Each job takes the start at which its own cost plus the price of its time is least. Near the
//! best prices these starts almost fit on the machines, so their order is a good list. Floating
//! point only ranks the jobs: the schedule is feasible whatever the prices are.

use std::collections::VecDeque;

use pmbound_model::{Budget, Instance, Job, Objective, Schedule, TimePrices};

use crate::dispatch::{Dispatcher, Draft};

/// The jobs that are priced between two looks at the clock.
const JOBS_A_LOOK: usize = 256;

/// Where a job goes in a list, given its cheapest start.
type Key = fn(i64, &Job) -> i64;

/// What the job loses by starting at `start` and not at its release.
#[inline]
fn own_cost(job: &Job, start: i64) -> f64 {
    let free_until = job.release().max(job.due() - job.processing());
    job.weight() as f64 * (start - free_until).max(0) as f64
}

/// The best of a few list schedules that the budget lasts for.
pub(crate) fn cheapest_by_prices(
    instance: &Instance,
    objective: Objective,
    prices: &TimePrices,
    budget: &Budget,
) -> Option<Schedule> {
    let goes_on = || budget.interrupted().is_none();
    let dispatcher = Dispatcher::new(instance, objective);
    let longest = dispatcher.jobs().map(Job::processing).max().unwrap_or(0);
    let tree = PriceTree::new(prices, instance.horizon(), longest);
    let start = |(arrival, job)| {
        (arrival % JOBS_A_LOOK != 0 || goes_on()).then(|| tree.cheapest_start(job))
    };
    let starts = dispatcher.jobs().enumerate().map(start).collect::<Option<Vec<_>>>()?;

    // Jobs go by their starts, by their midpoints, and by when they are due if they mean to be on
    // time: prices are then level, and say nothing of the order. Keys count half units of time.
    let by_due: Key = |start, job| 2 * start.max(job.due() - job.processing());
    let has_slack = dispatcher.jobs().any(|job| job.due() - job.processing() > job.release());
    let keys: [Key; 2] = [|start, _| 2 * start, |start, job| 2 * start + job.processing()];
    let keys = has_slack.then_some(by_due).into_iter().chain(keys);
    let drafts = keys.take_while(|_| goes_on()).flat_map(|key| {
        // Of equals, the job that loses most by waiting goes first.
        let entry = |(arrival, job): (usize, &Job)| {
            let ratio = job.processing() as f32 / job.weight() as f32;
            (key(starts[arrival], job), ratio.to_bits(), arrival as u32)
        };
        let mut list: Vec<_> = dispatcher.jobs().enumerate().map(entry).collect();
        list.sort_unstable();
        let order = || list.iter().map(|entry| entry.2 as usize);
        let mut rank = vec![0.0; list.len()];
        order().zip(0..).for_each(|(arrival, place)| rank[arrival] = f64::from(place));
        let listed = goes_on().then(|| dispatcher.by_order(order()));
        [listed, goes_on().then(|| dispatcher.by_key(|arrival, _| rank[arrival]))]
    });
    let mut drafts = drafts.flatten().peekable();
    drafts.peek().is_some().then(|| Draft::cheapest(drafts))
}

/// One price for a unit of time, from `start` to the next step's.
struct Step {
    start: i64,
    price: f64,
    /// The price of all earlier time.
    before: f64,
}

/// Prices from time 0 to the horizon.
struct PriceTree {
    /// The last step is empty and starts at the horizon.
    steps: Vec<Step>,
    /// A binary tree over the steps, with the root at 1: the least price that a job can meet if
    /// it starts in one of the node's steps.
    floors: Vec<f64>,
}

impl PriceTree {
    fn new(prices: &TimePrices, horizon: i64, longest: i64) -> Self {
        let mut steps = vec![Step { start: 0, price: 0.0, before: 0.0 }];
        let values = prices.prices().iter().map(|&price| price as f64 / prices.scale() as f64);
        let changes = prices.dates().iter().copied().zip(values.chain([0.0]));
        for (date, price) in changes.filter(|change| change.0 < horizon).chain([(horizon, 0.0)]) {
            let last = steps.last_mut().expect("the first step stays");
            if date <= last.start {
                last.price = price;
            } else {
                let before = last.before + last.price * (date - last.start) as f64;
                steps.push(Step { start: date, price, before });
            }
        }

        let count = steps.len() - 1;
        let leaves = count.next_power_of_two();
        let mut floors = vec![f64::INFINITY; 2 * leaves];
        // A sliding minimum: the steps within reach that no later one undercuts.
        let (mut rising, mut next) = (VecDeque::<usize>::new(), 0);
        for step in 0..count {
            while next < count && steps[next].start < steps[step + 1].start + longest {
                while rising.back().is_some_and(|&last| steps[last].price >= steps[next].price) {
                    rising.pop_back();
                }
                rising.push_back(next);
                next += 1;
            }
            if rising[0] < step {
                rising.pop_front();
            }
            floors[leaves + step] = steps[rising[0]].price;
        }
        for node in (1..leaves).rev() {
            floors[node] = floors[2 * node].min(floors[2 * node + 1]);
        }
        Self { steps, floors }
    }

    /// The earliest of the job's cheapest starts.
    fn cheapest_start(&self, job: &Job) -> i64 {
        let mut best = (f64::INFINITY, job.release());
        self.descend(job, 1, 0, self.floors.len() / 2, &mut best);
        best.1
    }

    /// Branch and bound over the `width` steps from `first`; `best` is (cost, start).
    fn descend(&self, job: &Job, node: usize, first: usize, width: usize, best: &mut (f64, i64)) {
        if width == 1 {
            return self.try_step(job, first, best);
        }
        let half = width / 2;
        let child = |node: usize, first: usize| {
            let date = |step: usize| self.steps[step.min(self.steps.len() - 1)].start;
            let start = date(first).max(job.release());
            let mut floor = f64::INFINITY;
            if start < date(first + half) {
                floor = own_cost(job, start) + self.floors[node] * job.processing() as f64;
            }
            ((floor, start), node, first)
        };
        let (left, right) = (child(2 * node, first), child(2 * node + 1, first + half));
        for (floor, node, first) in if right.0 < left.0 { [right, left] } else { [left, right] } {
            if floor < *best {
                self.descend(job, node, first, half, best);
            }
        }
    }

    /// Tries the starts within one step at which the priced cost changes its slope.
    fn try_step(&self, job: &Job, index: usize, best: &mut (f64, i64)) {
        let (steps, length) = (&self.steps[index..], job.processing());
        let (step, horizon) = (&steps[0], steps[steps.len() - 1].start);
        let last = (steps[1].start - 1).min(horizon - length);
        let mut start = step.start.max(job.release());
        // A job spans no more steps than units of time.
        let mut ending = 0;
        if steps[1].start < start + length {
            let spanned = &steps[..steps.len().min(length as usize + 1)];
            ending = spanned.partition_point(|step| step.start < start + length) - 1;
        }
        while start <= last {
            let end = &steps[ending];
            let price = if ending == 0 {
                step.price * length as f64
            } else {
                (end.before - step.before) + end.price * (start + length - end.start) as f64
                    - step.price * (start - step.start) as f64
            };
            let found = (own_cost(job, start) + price, start);
            if found < *best {
                *best = found;
            }
            if start == last {
                break;
            }
            ending += usize::from(steps[ending + 1].start == start + length);
            let on_time = Some(job.due() - length).filter(|&time| time > start);
            start = on_time.unwrap_or(last).min(last).min(steps[ending + 1].start - length);
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Small integers are exact as floats, so even the ties must agree.
    #[test]
    fn the_cheapest_start_is_that_of_a_scan_over_all_starts() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..20_000 {
            let widest = rng.i64(1..12);
            let mut dates = vec![rng.i64(-10..20)];
            for _ in 0..rng.usize(..20) {
                dates.push(dates[dates.len() - 1] + rng.i64(1..=widest));
            }
            let values = dates[1..].iter().map(|_| rng.i128(0..30)).collect();
            let prices = TimePrices::new(1, dates, values).unwrap();
            let job = Job::new(rng.i64(1..15))
                .with_release(rng.i64(0..30))
                .with_due(rng.i64(-5..70))
                .with_weight(rng.i64(0..5));
            let length = job.processing();
            let horizon = job.release() + length + rng.i64(0..60);
            let priced = |&start: &i64| {
                let paid = prices.steps().map(|(from, to, price)| {
                    (to.min(start + length) - from.max(start)).max(0) * price as i64
                });
                job.cost_at(start + length) + paid.sum::<i64>()
            };
            let plain = (job.release()..=horizon - length).min_by_key(priced).unwrap();
            let tree = PriceTree::new(&prices, horizon, length + rng.i64(0..3));
            assert_eq!(tree.cheapest_start(&job), plain, "{job:?} {prices:?} {horizon}");
        }
    }
}
