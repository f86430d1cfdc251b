//! Subgradient ascent on the prices of the configuration LP, for machines that differ.
//!
//! It raises the ratio of the jobs' prices to what the machines can earn. A kind's price rises if
//! the knapsacks take too few of it, and falls if they take too many. The steps shrink over a pass,
//! and each pass starts from the best prices and is twice as long as the one before.

use super::{
    bins::{Bins, Earnings, Order, Pattern},
    knapsack::Knapsack,
};
use crate::Meter;

/// The number of steps in the first pass.
const FIRST_PASS: u32 = 150;
/// The first step of a pass, as a share of the mean regret, and how often it halves over the pass.
const FIRST_STEP: f64 = 0.1;
const HALVINGS: f64 = 7.0;
/// The share of a step's direction that comes from the latest subgradient.
const NOVELTY: f64 = 0.3;
/// All later passes together are unlikely to gain more than so many times what the last one did.
const HOPE: f64 = 8.0;

pub(super) struct Ascent {
    prices: Vec<f64>,
    direction: Vec<f64>,
    /// The best prices at the present limit, and their ratio.
    pub best: Vec<f64>,
    best_ratio: f64,
    /// The best ratio when the last pass ended.
    last_ratio: f64,
    /// Whether the last pass gained too little for the next ones to refute the limit.
    pub is_hopeless: bool,
    /// How much more a job's second-best machine asks than its best, on average.
    regret: f64,
    step: f64,
    steps: u32,
    /// The number of passes that have ended.
    pub passes: u32,
    /// The fillings of the latest steps, if they are wanted.
    pub patterns: Option<Vec<Pattern>>,
}

impl Ascent {
    /// Starts from each kind's least weighted size.
    pub fn new(bins: &Bins, weights: &[f64]) -> Self {
        let (mut prices, mut regret) = (Vec::new(), 0.0);
        for kind in 0..bins.kinds.len() {
            let (mut least, mut second) = (f64::MAX, f64::MAX);
            for (sizes, weight) in bins.sizes.iter().zip(weights) {
                let price = f64::from(sizes[kind]) * weight;
                (least, second) = (least.min(price), second.min(least.max(price)));
            }
            prices.push(least);
            regret += (second - least).clamp(least / 500.0, least) / bins.kinds.len() as f64;
        }
        let (direction, best, step) = (vec![0.0; prices.len()], prices.clone(), FIRST_STEP);
        Self {
            prices,
            direction,
            best,
            best_ratio: 0.0,
            last_ratio: 0.0,
            is_hopeless: false,
            regret,
            step,
            steps: 0,
            passes: 0,
            patterns: None,
        }
    }

    /// Takes note that the limit has risen, so that the ratios so far no longer hold.
    pub fn forget_ratio(&mut self) {
        (self.best_ratio, self.last_ratio, self.is_hopeless) = (0.0, 0.0, false);
    }

    /// Takes one step, and returns what the prices before it came to.
    pub fn step(
        &mut self,
        (bins, order): (&Bins, &Order),
        knapsack: &mut Knapsack,
        meter: &mut Meter<'_>,
    ) -> Option<Earnings> {
        let length = FIRST_PASS << self.passes;
        let mut taken = vec![0.0; self.prices.len()];
        let mut patterns = self.patterns.as_mut().filter(|_| 2 * self.steps >= length);
        let prices = bins.rounded(order, &self.prices);
        let earnings = bins.earnings((order, prices), knapsack, meter, |class, knapsack| {
            for &(kind, copies) in &knapsack.filling {
                taken[kind as usize] += f64::from(copies) * order.counts[class] as f64;
            }
            patterns
                .iter_mut()
                .for_each(|all| all.push(Pattern::new(class, knapsack.filling.clone())));
        })?;
        let ratio = earnings.ratio();
        if ratio > self.best_ratio {
            self.best_ratio = ratio;
            self.best.clone_from(&self.prices);
        }

        for ((direction, taken), &demand) in
            self.direction.iter_mut().zip(taken).zip(&order.demands)
        {
            *direction += NOVELTY * (1.0 - ratio * taken / demand as f64 - *direction);
        }
        let square: f64 = self.direction.iter().map(|slope| slope * slope).sum();
        let norm = (square / self.prices.len() as f64).sqrt().max(f64::EPSILON);
        for (price, direction) in self.prices.iter_mut().zip(&self.direction) {
            *price = (*price + self.step * self.regret * direction / norm).max(0.0);
        }
        self.step *= 1.0 - HALVINGS * std::f64::consts::LN_2 / f64::from(length);
        self.steps += 1;
        if self.steps == length {
            (self.step, self.steps, self.passes) = (FIRST_STEP, 0, self.passes + 1);
            self.prices.clone_from(&self.best);
            self.is_hopeless = self.best_ratio + HOPE * (self.best_ratio - self.last_ratio) < 1.0;
            self.last_ratio = self.best_ratio;
        }
        Some(earnings)
    }
}
