//! The relaxation of §5.2 made smooth, over the starts that are nearly worth taking.
//!
//! A job no longer takes its cheapest start, but spreads over its starts in proportion to
//! exp(−priced cost / (temperature · size)). The value is then below the true one and has a
//! gradient: the work that falls in each step, less the step's capacity. The spread is also a
//! fractional schedule, which says where the steps are too coarse and which cuts are broken.

use std::ops::Range;

use super::{
    blocking::BlockingCuts,
    demand::Demand,
    prices::{Breakpoint, StepPrices},
};
use crate::{
    kernel,
    problem::Group,
    vector::{LANES, min},
    watch::Watch,
};

/// Beyond this many temperatures above a job's cheapest start, a share is not worth an exponential.
const NEGLIGIBLE: f64 = 18.0;
/// A part of a job that is smaller than this says nothing about overloads.
pub(super) const LEAST_SHARE: f64 = 1e-4;
/// About the nanoseconds of an evaluation for a chosen start and for a job.
const START_NANOS: usize = 12;
const JOB_NANOS: usize = 40;

/// A start, and the steps in which the job then starts and ends. These are most of an ascent's
/// memory, so they hold nothing that is quick to work out.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    start: i64,
    head: u32,
    tail: u32,
}

/// What a pass over the starts found.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Values {
    /// With each job at its cheapest start: the bound, if no cheaper start was left out.
    pub sharp: f64,
    pub smooth: f64,
    /// What the spread jobs pay above their cheapest starts. Smoothing loses no more than this.
    pub slack: f64,
}

/// The jobs, the prices, and the starts among which the jobs spread.
#[derive(Clone, Debug)]
pub(super) struct SmoothRelaxation {
    pub demands: Vec<Demand>,
    pub groups: Vec<Group>,
    pub prices: StepPrices,
    pub cuts: BlockingCuts<f64>,
    /// In units of the price of time.
    pub temperature: f64,
    starts: Vec<Candidate>,
    /// Where each job's starts end in that list.
    ends: Vec<usize>,
    /// The accounts of the cuts that each start pays.
    bills: Vec<u32>,
    /// Where each start's part of that list begins, and where the last ends; empty without cuts.
    bill_edges: Vec<u32>,
}

impl SmoothRelaxation {
    pub fn new(
        demands: Vec<Demand>,
        groups: Vec<Group>,
        prices: StepPrices,
        temperature: f64,
    ) -> Self {
        Self {
            demands,
            groups,
            prices,
            cuts: BlockingCuts::default(),
            temperature,
            starts: Vec::new(),
            ends: Vec::new(),
            bills: Vec::new(),
            bill_edges: Vec::new(),
        }
    }

    /// Sets aside room for this many starts. It takes no memory until it is used, whereas a list
    /// that grows leaves its smaller copies behind in the heap.
    pub fn reserve(&mut self, starts: usize) {
        self.starts.reserve(starts);
    }

    /// The number of chosen starts.
    pub fn starts(&self) -> usize {
        self.starts.len()
    }

    /// About the nanoseconds of one evaluation.
    pub fn work(&self) -> u64 {
        let prices = self.prices.prices().len() + 2 * self.cuts.cuts().len();
        (START_NANOS * self.starts.len()
            + 2 * self.bills.len()
            + JOB_NANOS * self.demands.len()
            + 60 * prices) as u64
    }

    /// About the nanoseconds of choosing among this many starts.
    pub fn scan_work(&self, visits: u64) -> u64 {
        visits * if self.cuts.cuts().is_empty() { 5 } else { 12 }
    }

    pub fn machines(&self) -> f64 {
        self.groups.iter().map(|group| group.count as f64).sum()
    }

    /// The price of a unit of time in each step, then of each cut for a unit of its job's size.
    pub fn point(&self) -> Vec<f64> {
        let rates = self.cuts.cuts().iter().map(|cut| cut.price / self.demands[cut.job].size);
        self.prices.prices().iter().copied().chain(rates).collect()
    }

    pub fn move_to(&mut self, point: &[f64]) {
        let (prices, rates) = point.split_at(self.prices.prices().len());
        self.prices.set(prices);
        self.cuts.set_rates(rates, |job| self.demands[job].size);
    }

    /// Chooses, of all starts, those within `margin` temperatures of each job's cheapest. Returns
    /// the number looked at, or `None` if the watch stops it.
    pub fn choose(&mut self, margin: f64, watch: &mut Watch<'_>) -> Option<u64> {
        self.starts.clear();
        self.ends.clear();
        self.bills.clear();
        self.bill_edges.clear();
        let has_cuts = !self.cuts.cuts().is_empty();
        self.bill_edges.extend(has_cuts.then_some(0));
        let (mut near, mut visits) = (Vec::<Breakpoint<f64>>::new(), 0);
        for (job, Demand { task, last, size, .. }) in self.demands.iter().enumerate() {
            let margin = margin * self.temperature * size;
            let mut ceiling = f64::INFINITY;
            // Without the starts that escape them, a job's own cuts could charge it without limit.
            let escapes = |start: i64| self.cuts.is_escape(job, start);
            near.clear();
            let own = self.cuts.scan(&self.prices, (job, task, *last), |point| {
                if point.priced <= ceiling || escapes(point.start) {
                    ceiling = min(ceiling, point.priced + margin);
                    near.push(point);
                }
                ceiling
            });
            visits += own;
            watch.spend((JOB_NANOS as u64 + self.scan_work(own)) as f64)?;
            for point in near.iter().filter(|point| point.priced <= ceiling || escapes(point.start))
            {
                let (head, tail) = (point.head as u32, point.tail as u32);
                self.starts.push(Candidate { start: point.start, head, tail });
                if has_cuts {
                    self.cuts.bill(&self.prices, (job, task.processing), point, &mut self.bills);
                    self.bill_edges.push(self.bills.len() as u32);
                }
            }
            self.ends.push(self.starts.len());
        }
        Some(visits)
    }

    /// The accounts that each of these starts pays; nothing at all without cuts.
    #[inline(always)]
    fn bills(&self, starts: Range<usize>) -> impl Iterator<Item = &[u32]> {
        let edges = self.bill_edges.get(starts.start..=starts.end).unwrap_or_default();
        edges.windows(2).map(|edges| &self.bills[edges[0] as usize..edges[1] as usize])
    }

    /// The values, without the price of the machines. Calls `take` with each job's index, its
    /// part of the starts, and the number of jobs that start at each.
    #[inline(always)]
    fn spread(
        &self,
        watch: &mut Watch<'_>,
        mut take: impl FnMut(usize, Range<usize>, &[f64]),
    ) -> Option<Values> {
        let (mut values, mut from, mut shares) = (Values::default(), 0, Vec::new());
        let (prices, accounts) = (&self.prices, self.cuts.signed_accounts());
        for (job, (demand, &end)) in self.demands.iter().zip(&self.ends).enumerate() {
            let (own, task) = (std::mem::replace(&mut from, end)..end, demand.task);
            watch.spend((JOB_NANOS + START_NANOS * own.len()) as f64)?;
            let mut least = f64::INFINITY;
            shares.clear();
            shares.extend(self.starts[own.clone()].iter().map(
                |&Candidate { start, head, tail }| {
                    let time = prices.before_in(tail as usize, start + task.processing)
                        - prices.before_in(head as usize, start);
                    let priced = task.cost(start) as f64 + time;
                    least = min(least, priced);
                    priced
                },
            ));
            if !self.bills.is_empty() {
                least = f64::INFINITY;
                for (priced, bill) in shares.iter_mut().zip(self.bills(own.clone())) {
                    bill.iter().for_each(|&account| *priced += accounts[account as usize]);
                    least = min(least, *priced);
                }
            }
            let heat = self.temperature * demand.size;
            let (total, moment) = weigh(&mut shares, least, 1.0 / heat);
            values.sharp += demand.count * least;
            if total > 1.0 {
                values.smooth -= demand.count * heat * total.ln();
                values.slack += demand.count * heat * moment / total;
            }
            let factor = demand.count / total;
            shares.iter_mut().for_each(|share| *share *= factor);
            take(job, own, &shares);
        }
        Some(Values { smooth: values.sharp + values.smooth, ..values })
    }

    /// The values, and the gradient of the smooth one at [`point`](Self::point).
    pub fn evaluate(&self, gradient: &mut [f64], watch: &mut Watch<'_>) -> Option<Values> {
        let prices = &self.prices;
        let (by_step, by_cut) = gradient.split_at_mut(prices.prices().len());
        // For each step: the jobs that begin there less those that end, and the work that this
        // count overstates within the step.
        let mut changes = vec![[0.0; 2]; by_step.len() + 1];
        let dates = prices.dates();
        let mut note = |step: usize, date: i64, count: f64| {
            let change = &mut changes[step];
            *change = [change[0] + count, change[1] + count * (date - dates[step]) as f64];
        };
        let mut payers = vec![0.0; self.cuts.signed_accounts().len()];
        let values = self.spread(watch, |job, own, counts| {
            let (starts, length) = (&self.starts[own.clone()], self.demands[job].task.processing);
            for (start, &count) in starts.iter().zip(counts).filter(|entry| *entry.1 > 0.0) {
                note(start.head as usize, start.start, count);
                note(start.tail as usize, start.start + length, -count);
            }
            for (bill, &count) in self.bills(own).zip(counts).filter(|entry| *entry.1 > 0.0) {
                bill.iter().for_each(|&account| payers[account as usize] += count);
            }
        })?;
        for group in &self.groups {
            note(prices.step_at(group.ready), group.ready, -group.count as f64);
        }
        let mut excess = 0.0;
        for (step, (slope, change)) in by_step.iter_mut().zip(changes).enumerate() {
            excess += change[0];
            *slope = excess * prices.width(step) as f64 - change[1];
        }
        let machines = self.machines();
        for ((slope, cut), payers) in
            by_cut.iter_mut().zip(self.cuts.cuts()).zip(self.cuts.payers(&payers))
        {
            *slope = (payers - machines) * self.demands[cut.job].size;
        }
        let supply = prices.supply(&self.groups) + machines * self.cuts.total();
        Some(Values { sharp: values.sharp - supply, smooth: values.smooth - supply, ..values })
    }

    /// Calls `take` with each job's index and its starts, each with the number of jobs there.
    pub fn fractional_schedule(
        &self,
        watch: &mut Watch<'_>,
        mut take: impl FnMut(usize, &[Share]),
    ) -> Option<()> {
        let mut shares = Vec::new();
        self.spread(watch, |job, own, counts| {
            let starts = &self.starts[own];
            let share = |(start, &count): (&Candidate, &f64)| Share {
                start: start.start,
                count,
                head: start.head as usize,
                tail: start.tail as usize,
            };
            shares.clear();
            shares.extend(starts.iter().zip(counts).filter(|entry| *entry.1 > 0.0).map(share));
            take(job, &shares);
        })?;
        Some(())
    }
}

/// A part of a job in a fractional schedule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    /// When it starts.
    pub start: i64,
    /// How many jobs it is.
    pub count: f64,
    /// The step in which it starts.
    pub head: usize,
    /// The step in which it ends, or that begins as it ends.
    pub tail: usize,
}

/// Turns priced costs into weights exp(−x), where x is `sharpness` times the excess over `least`.
/// Returns the sum of the weights, and that of the weights times x.
#[inline(always)]
fn weigh(values: &mut Vec<f64>, least: f64, sharpness: f64) -> (f64, f64) {
    let count = values.len();
    if count == 1 {
        values[0] = 1.0;
        return (1.0, 0.0);
    }
    // The weights go behind the costs. Whole blocks spare the kernel a scalar tail.
    let padded = count.next_multiple_of(LANES);
    values.resize(2 * padded, f64::INFINITY);
    let (costs, weights) = values.split_at_mut(padded);
    exponentials(costs, least, sharpness, weights);
    let (mut total, mut moment) = (0.0, 0.0);
    for (cost, &weight) in costs[..count].iter_mut().zip(&*weights) {
        total += weight;
        moment += weight * (*cost - least);
        *cost = weight;
    }
    values.truncate(count);
    (total, sharpness * moment)
}

kernel! {
    fn exponentials(costs: &[f64], least: f64, sharpness: f64, weights: &mut [f64]) {
        for (weight, cost) in weights.iter_mut().zip(costs) {
            let excess = min((cost - least) * sharpness, NEGLIGIBLE);
            *weight = f64::from(excess < NEGLIGIBLE) * decay(excess);
        }
    }
}

/// exp(−x) for x from 0 to [`NEGLIGIBLE`], as the 64th power of a Taylor polynomial. Its error is
/// under 10⁻¹⁰, and it has no branch or table, so it runs on vectors.
#[inline(always)]
fn decay(x: f64) -> f64 {
    const TERMS: [f64; 7] = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let small = x * (-1.0 / 64.0);
    let root = TERMS.iter().rev().fold(1.0 / 5040.0, |sum, term| sum * small + term);
    (0..6).fold(root, |power, _| power * power)
}
