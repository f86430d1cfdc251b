//! The relaxation of §5.2 made smooth, over the starts that are nearly worth taking.
//!
//! A job no longer takes its cheapest start, but spreads over its starts in proportion to
//! exp(−priced cost / (temperature · size)). The value is then below the true one and has a
//! gradient: the work that falls in each step, less the step's capacity. The spread is also a
//! fractional schedule, which says where the steps are too coarse and which cuts are broken.

use super::{
    blocking::BlockingCuts,
    demand::Demand,
    prices::{Breakpoint, StepPrices, VISITS_A_LOOK},
};
use crate::{problem::Group, vector::min};

/// Beyond this many temperatures above a job's cheapest start, a share is not worth an exponential.
const NEGLIGIBLE: f64 = 18.0;
/// A part of a job that is smaller than this says nothing about overloads.
pub(super) const LEAST_SHARE: f64 = 1e-4;

/// A start: its cost, and how far into which step the job starts and ends.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    cost: f64,
    head_offset: f64,
    tail_offset: f64,
    head: u32,
    tail: u32,
    /// Its part of the list of bills.
    bill: (u32, u32),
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
}

impl SmoothRelaxation {
    pub fn new(
        demands: Vec<Demand>,
        groups: Vec<Group>,
        prices: StepPrices,
        temperature: f64,
    ) -> Self {
        let (starts, ends, bills) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            demands,
            groups,
            prices,
            cuts: BlockingCuts::default(),
            temperature,
            starts,
            ends,
            bills,
        }
    }

    /// The number of chosen starts.
    pub fn starts(&self) -> usize {
        self.starts.len()
    }

    /// About the nanoseconds of one evaluation.
    pub fn work(&self) -> u64 {
        let prices = self.prices.prices().len() + 2 * self.cuts.cuts().len();
        (12 * self.starts.len() + 2 * self.bills.len() + 40 * self.demands.len() + 60 * prices)
            as u64
    }

    /// Likewise of choosing among this many starts.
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
    /// the number looked at, or `None` if `goes_on`, which is asked now and then, said no.
    pub fn choose(&mut self, margin: f64, goes_on: impl Fn() -> bool) -> Option<u64> {
        self.starts.clear();
        self.ends.clear();
        self.bills.clear();
        let (mut near, mut visits, mut next_look) = (Vec::<Breakpoint<f64>>::new(), 0, 0);
        let dates = self.prices.dates();
        for (job, Demand { task, last, size, .. }) in self.demands.iter().enumerate() {
            if visits >= next_look {
                next_look = goes_on().then_some(visits + VISITS_A_LOOK)?;
            }
            let margin = margin * self.temperature * size;
            let mut ceiling = f64::INFINITY;
            // Without the starts that escape them, a job's own cuts could charge it without limit.
            let escapes = |start: i64| self.cuts.is_escape(job, start);
            near.clear();
            visits += self.cuts.scan(&self.prices, (job, task, *last), |point| {
                if point.priced <= ceiling || escapes(point.start) {
                    ceiling = min(ceiling, point.priced + margin);
                    near.push(point);
                }
                ceiling
            });
            for point in near.iter().filter(|point| point.priced <= ceiling || escapes(point.start))
            {
                let billed = self.bills.len() as u32;
                self.cuts.bill(&self.prices, (job, task.processing), point, &mut self.bills);
                self.starts.push(Candidate {
                    cost: task.cost(point.start) as f64,
                    head_offset: (point.start - dates[point.head]) as f64,
                    tail_offset: (point.start + task.processing - dates[point.tail]) as f64,
                    head: point.head as u32,
                    tail: point.tail as u32,
                    bill: (billed, self.bills.len() as u32),
                });
            }
            self.ends.push(self.starts.len());
        }
        Some(visits)
    }

    #[inline(always)]
    fn bill(&self, start: &Candidate) -> impl Iterator<Item = usize> {
        self.bills[start.bill.0 as usize..start.bill.1 as usize]
            .iter()
            .map(|&account| account as usize)
    }

    /// The values, without the price of the machines. Calls `take` with each job's index, its
    /// starts, and the number of jobs that start at each.
    #[inline(always)]
    fn spread(&self, mut take: impl FnMut(usize, &[Candidate], &[f64])) -> Values {
        let (mut values, mut from, mut shares) = (Values::default(), 0, Vec::new());
        let (prices, accounts) = (&self.prices, self.cuts.signed_accounts());
        for (job, (demand, &end)) in self.demands.iter().zip(&self.ends).enumerate() {
            let starts = &self.starts[std::mem::replace(&mut from, end)..end];
            let mut least = f64::INFINITY;
            shares.clear();
            shares.extend(starts.iter().map(|start| {
                let time = prices.up_to(start.tail, start.tail_offset)
                    - prices.up_to(start.head, start.head_offset);
                let priced = self
                    .bill(start)
                    .fold(start.cost + time, |sum, account| sum + accounts[account]);
                least = min(least, priced);
                priced
            }));
            let heat = self.temperature * demand.size;
            let (total, moment) = weigh(&mut shares, least, 1.0 / heat);
            values.sharp += demand.count * least;
            if total > 1.0 {
                values.smooth -= demand.count * heat * total.ln();
                values.slack += demand.count * heat * moment / total;
            }
            let factor = demand.count / total;
            shares.iter_mut().for_each(|share| *share *= factor);
            take(job, starts, &shares);
        }
        Values { smooth: values.sharp + values.smooth, ..values }
    }

    /// The values, and the gradient of the smooth one at [`point`](Self::point).
    pub fn evaluate(&self, gradient: &mut [f64]) -> Values {
        let prices = &self.prices;
        let (by_step, by_cut) = gradient.split_at_mut(prices.prices().len());
        // For each step: the jobs that begin there less those that end, and the work that this
        // count overstates within the step.
        let mut changes = vec![[0.0; 2]; by_step.len() + 1];
        let mut note = |step: usize, offset: f64, count: f64| {
            let change = &mut changes[step];
            *change = [change[0] + count, change[1] + count * offset];
        };
        let mut payers = vec![0.0; self.cuts.signed_accounts().len()];
        let values = self.spread(|_, starts, counts| {
            for (start, &count) in starts.iter().zip(counts).filter(|entry| *entry.1 > 0.0) {
                note(start.head as usize, start.head_offset, count);
                note(start.tail as usize, start.tail_offset, -count);
                self.bill(start).for_each(|account| payers[account] += count);
            }
        });
        for group in &self.groups {
            let step = prices.step_at(group.ready);
            note(step, (group.ready - prices.dates()[step]) as f64, -group.count as f64);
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
        Values { sharp: values.sharp - supply, smooth: values.smooth - supply, ..values }
    }

    /// Calls `take` with each job's index and its starts, each with the number of jobs there.
    pub fn fractional_schedule(&self, mut take: impl FnMut(usize, &[Share])) {
        let mut shares = Vec::new();
        self.spread(|job, starts, counts| {
            let share = |(start, &count): (&Candidate, &f64)| Share {
                start: self.prices.dates()[start.head as usize] + start.head_offset as i64,
                count,
                head: start.head as usize,
                tail: start.tail as usize,
            };
            shares.clear();
            shares.extend(starts.iter().zip(counts).filter(|entry| *entry.1 > 0.0).map(share));
            take(job, &shares);
        });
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
fn weigh(values: &mut [f64], least: f64, sharpness: f64) -> (f64, f64) {
    let (mut total, mut moment) = (0.0, 0.0);
    for value in values {
        let excess = (*value - least) * sharpness;
        *value = if excess < NEGLIGIBLE { (-excess).exp() } else { 0.0 };
        total += *value;
        moment += *value * excess;
    }
    (total, moment)
}
