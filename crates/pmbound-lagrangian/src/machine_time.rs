//! The relaxation of §5.2: machines have no capacity, and each unit of their time has a price.
//!
//! Each job then takes its cheapest start on its own, and the bound is the sum of those minima
//! less the price of all machine time. Prices are constant on steps of one width: 1 in the paper,
//! more for a quick first guess at job prices. The jobs keep their true dates either way.

use pmbound_dual::{
    Problem, Task, Watch,
    ascent::{DualFunction, Momentum},
    kernel,
    vector::{LANES, block, least_lane, max, min, offsets, refill},
};
use pmbound_model::Budget;

use crate::costs::Costs;

/// From this many jobs on, moving prices by stretches saves more steps than it costs.
const LAYERED_JOBS: usize = 250;
/// About the nanoseconds of an evaluation for a job, for a step, and for a pair of the two.
const JOB_NANOS: f64 = 50.0;
const STEP_NANOS: f64 = 10.0;
const PAIR_NANOS: f64 = 0.2;
/// The jobs between two looks at the watch.
const JOBS_A_CALL: usize = 64;

/// The price list, padded by a block past the last step.
#[derive(Default)]
struct UniformPrices {
    width: i64,
    prices: Vec<f64>,
    /// The price of all time before each step.
    totals: Vec<f64>,
}

impl UniformPrices {
    #[inline(always)]
    fn before(&self, date: i64) -> f64 {
        if self.width == 1 {
            return self.totals[date as usize];
        }
        // A table's dates fit 32 bits, whose division is quicker.
        let (date, width) = (date as u32, self.width as u32);
        let step = (date / width) as usize;
        self.totals[step] + f64::from(date % width) * self.prices[step]
    }

    #[inline(always)]
    fn payment(&self, task: &Task, start: i64) -> (f64, i64) {
        let price = self.before(start + task.processing) - self.before(start);
        (task.cost(start) as f64 + price, start)
    }
}

pub(crate) struct MachineRelaxation<'a> {
    costs: &'a Costs,
    problem: &'a Problem,
    budget: &'a Budget,
    list: UniformPrices,
    /// Each job's cheapest start at the last prices, and what it paid.
    choices: Vec<(f64, i64)>,
    ceiling: i64,
    work: f64,
}

impl<'a> MachineRelaxation<'a> {
    /// With rows, this is only a guide for job prices: it tries one start in each step.
    pub fn new(costs: &'a Costs, width: i64, budget: &'a Budget) -> Self {
        let problem = &costs.problem;
        let choices = problem.tasks.iter().map(|task| (0.0, task.release)).collect();
        let list = UniformPrices { width, ..UniformPrices::default() };
        Self { costs, problem, budget, list, choices, ceiling: i64::MAX, work: 0.0 }
    }

    /// The number of steps, which is that of the multipliers.
    pub fn steps(&self) -> usize {
        (self.problem.horizon as u64).div_ceil(self.list.width as u64) as usize
    }

    /// About how far a first guess of a step's price is from its best price.
    pub fn scale(&self) -> f64 {
        let (weight, length) = self.problem.mean_weight_and_length();
        0.3 * weight * self.costs.weight_unit * (self.list.width as f64 / length).max(1.0)
    }

    /// The step rule for these prices; `nearness` is 1 for a cold start.
    pub fn momentum(&self, nearness: f64) -> Momentum {
        let momentum = Momentum::new(vec![nearness * self.scale(); self.steps()], 0.0);
        let steps_a_job = self.problem.mean_weight_and_length().1 / self.list.width as f64;
        if self.problem.tasks.len() < LAYERED_JOBS {
            return momentum;
        }
        momentum.with_layers(((2.0 * steps_a_job) as usize).max(4))
    }

    /// What each job pays at its cheapest start. As job prices, these are worth at least as much
    /// in §5.3 as the time prices are here: one half of Proposition 5.1.
    pub fn job_prices(&mut self, prices: &[f64]) -> Vec<f64> {
        self.value(prices);
        self.choices.iter().map(|choice| choice.0).collect()
    }

    /// The value, or minus infinity if the budget is interrupted.
    fn value(&mut self, prices: &[f64]) -> f64 {
        let (problem, list) = (self.problem, &mut self.list);
        prices.clone_into(&mut list.prices);
        list.prices.resize(prices.len() + 1 + LANES, 0.0);
        refill(&mut list.totals, list.prices.len(), 0.0);
        let mut total = 0.0;
        for (entry, price) in list.totals[1..].iter_mut().zip(&list.prices) {
            total += price * list.width as f64;
            *entry = total;
        }
        let (mut watch, job_nanos) =
            (Watch::new(self.budget), JOB_NANOS + PAIR_NANOS * prices.len() as f64);
        self.work += job_nanos * self.choices.len() as f64 + STEP_NANOS * prices.len() as f64;
        for (choices, first) in self.choices.chunks_mut(JOBS_A_CALL).zip((0..).step_by(JOBS_A_CALL))
        {
            if watch.spend(job_nanos * choices.len() as f64).is_none() {
                return f64::NEG_INFINITY;
            } else if self.costs.rows.is_empty() {
                choose_starts(problem, &problem.tasks[first..], list, choices);
            } else {
                for (choice, job) in choices.iter_mut().zip(first..) {
                    *choice = choose_in_row(self.costs, job, list, choice.1);
                }
            }
        }
        let all = list.before(problem.horizon);
        let machines = problem.groups.iter().map(|g| g.count as f64 * (all - list.before(g.ready)));
        self.choices.iter().map(|choice| choice.0).sum::<f64>() - machines.sum::<f64>()
    }
}

impl DualFunction for MachineRelaxation<'_> {
    /// The subgradient, for a unit of time, is the mean number of jobs that run in each step less
    /// that of machines.
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        let value = self.value(prices);
        let width = self.list.width;
        subgradient.fill(0.0);
        let mut add_from = |date: i64, change: f64| {
            let (step, later) = ((date / width) as usize, (date % width) as f64 / width as f64);
            for (entry, share) in subgradient[step..].iter_mut().zip([1.0 - later, later]) {
                *entry += change * share;
            }
        };
        for group in &self.problem.groups {
            add_from(group.ready, -group.count as f64);
            add_from(self.problem.horizon, group.count as f64);
        }
        for (task, &(_, start)) in self.problem.tasks.iter().zip(&self.choices) {
            add_from(start, 1.0);
            add_from(start + task.processing, -1.0);
        }
        let mut excess = 0.0;
        for entry in subgradient {
            excess += *entry;
            *entry = excess;
        }
        value
    }

    fn confirm(&mut self, prices: &[f64], _: Option<f64>, _: f64) -> f64 {
        let value = self.value(prices);
        let mut starts: Vec<_> = self.choices.iter().map(|choice| choice.1).collect();
        let cost = self.costs.list_schedule(&mut starts, &mut Watch::new(self.budget));
        self.ceiling = self.ceiling.min(cost.unwrap_or(i64::MAX));
        value
    }

    fn period(&self) -> u64 {
        50
    }

    fn ceiling(&self) -> i64 {
        self.ceiling
    }

    fn work(&self) -> u64 {
        self.work as u64
    }
}

/// The cheapest of the `last` choice, the job's knee, and its first allowed start in each step.
fn choose_in_row(costs: &Costs, job: usize, list: &UniformPrices, last: i64) -> (f64, i64) {
    let task = &costs.problem.tasks[job];
    let payment = |start: i64| {
        let cost = costs.at(job, start)? as f64;
        Some((cost + list.before(start + task.processing) - list.before(start), start))
    };
    let cheaper = |a: (f64, i64), b: (f64, i64)| if b.0 < a.0 { b } else { a };
    let known = [last, task.knee]
        .into_iter()
        .filter_map(payment)
        .reduce(cheaper)
        .expect("the last choice is allowed");
    let span = costs.span_within(job, max(known.0, 0.0));
    let in_step = |from: i64| (from..(from + list.width).min(span.last + 1)).find_map(payment);
    (span.first..=span.last).step_by(list.width as usize).filter_map(in_step).fold(known, cheaper)
}

kernel! {
    /// Cost plus price is linear between the starts at which the job's first or last moment meets
    /// a step, its release, its knee and its last start. Tries those.
    fn choose_starts(problem: &Problem, tasks: &[Task], list: &UniformPrices, choices: &mut [(f64, i64)]) {
        let width = list.width;
        let cheaper = |a: (f64, i64), b: (f64, i64)| if b.0 < a.0 { b } else { a };
        for (task, choice) in tasks.iter().zip(choices) {
            let end = problem.last_start(task);
            let mut best = cheaper(list.payment(task, task.release), list.payment(task, choice.1));
            // No price is negative, so a start whose cost alone is more than that is no better.
            let last = task.last_start_within(max(best.0, 0.0), end);
            best = cheaper(best, scan::<false>(task, list, 0, last));
            if width > 1 {
                let offset = (-task.processing).rem_euclid(width);
                best = cheaper(best, scan::<true>(task, list, offset, last));
                best = cheaper(best, list.payment(task, task.knee));
                best = cheaper(best, list.payment(task, end));
            }
            *choice = best;
        }
    }
}

/// The best of the starts up to `last` that lie `offset` into a step. Either that is 0, or the job
/// `ENDS` where a step does.
#[inline(always)]
fn scan<const ENDS: bool>(task: &Task, list: &UniformPrices, offset: i64, last: i64) -> (f64, i64) {
    let width = list.width;
    let (from, to) = ((task.release - offset + width - 1) / width, (last - offset + width) / width);
    let (span, rest) = (((offset + task.processing) / width) as usize, task.processing % width);
    let part = if ENDS { -offset as f64 } else { rest as f64 };
    let (weight, stride, end) = (task.weight as f64, width as f64, (to - from) as f64);
    let delay = (from * width + offset - task.knee) as f64;

    let mut steps = const { offsets::<LANES>() };
    let (mut least, mut places) = ([f64::INFINITY; LANES], steps);
    let mut step = from as usize;
    while step < to as usize {
        let before = *block::<LANES>(&list.totals, step);
        let after = *block::<LANES>(&list.totals, step + span);
        let prices = *block::<LANES>(&list.prices, if ENDS { step } else { step + span });
        for lane in 0..LANES {
            let price = after[lane] - before[lane] + part * prices[lane];
            let cost = weight * max(delay + stride * steps[lane], 0.0) + price;
            let cost = if steps[lane] < end { cost } else { f64::INFINITY };
            places[lane] = if cost < least[lane] { steps[lane] } else { places[lane] };
            least[lane] = min(least[lane], cost);
            steps[lane] += LANES as f64;
        }
        step += LANES;
    }
    let cost = least_lane(&least);
    for lane in 0..LANES {
        places[lane] = if least[lane] == cost { places[lane] } else { f64::INFINITY };
    }
    (cost, (from + least_lane(&places) as i64) * width + offset)
}
