//! Which step rule moves job prices, and how far its first steps go.

use std::borrow::BorrowMut;

use super::{momentum::Momentum, rule::StepRule, shor::Shor, subgradient::Subgradient};
use crate::problem::Problem;

/// The most jobs for which Shor's ascent keeps its n × n matrix (18 MB).
const MAX_SHOR_JOBS: usize = 1500;
/// How far a cold start's price of a unit of time is from the best, in mean weights.
const TIME_PRICE_ERROR: f64 = 0.1;
/// Added to a job's length, in mean lengths, so that the prices of the shortest jobs move too.
const SHORT_JOB_FLOOR: f64 = 0.1;
/// The subgradient method first aims this many times the sum of the scales above its start.
const FIRST_TARGET: f64 = 4.0;
/// How much more the prices of two jobs move together for each unit of the rate that both pay.
const ALIKE_COUPLING: f64 = 0.05;

/// How the multipliers move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ascent {
    /// [`Shor`](Self::Shor) for job prices, and [`Momentum`](Self::Momentum) for time prices.
    #[default]
    Auto,
    /// Shor's r-algorithm, which reaches the top. A step costs n², so it is for job prices only,
    /// and above 1,500 jobs [`Momentum`](Self::Momentum) stands in.
    Shor,
    /// Steps along a running mean of subgradients. Linear memory; it comes close to the top.
    Momentum,
    /// The paper's plain subgradient method, which stalls further from the top.
    Subgradient,
}

/// Returns the step rule for job prices that start at `point`; `nearness` is 1 for a cold start.
pub fn job_price_rule<'a>(
    problem: &Problem,
    ascent: Ascent,
    nearness: f64,
    point: &[f64],
    shor: &'a mut Shor,
) -> Box<dyn StepRule + 'a> {
    rule_for(&JobSizes::of(problem), ascent, nearness, point, shor)
}

/// The sizes by which an ascent of job prices judges its first steps.
#[derive(Clone, Debug)]
pub struct JobSizes {
    /// These are the lengths of the jobs.
    pub lengths: Vec<f64>,
    /// This is what a unit of delay costs a job on average. It is positive.
    pub weight: f64,
    /// This is the mean length of a job. It is positive.
    pub mean_length: f64,
}

impl JobSizes {
    /// Works out the sizes of a problem in the paper's model.
    pub fn of(problem: &Problem) -> Self {
        let (weight, mean_length) = problem.mean_weight_and_length();
        let lengths = problem.tasks.iter().map(|task| task.processing as f64).collect();
        Self { lengths, weight, mean_length }
    }

    /// Says whether the rule for this choice of ascent is Shor's.
    pub fn takes_shor(&self, ascent: Ascent) -> bool {
        matches!(ascent, Ascent::Auto | Ascent::Shor) && self.lengths.len() <= MAX_SHOR_JOBS
    }

    /// Returns the same rule as [`job_price_rule`], with memory of its own.
    pub fn rule(&self, ascent: Ascent, nearness: f64, point: &[f64]) -> Box<dyn StepRule + Send> {
        rule_for(self, ascent, nearness, point, Shor::default())
    }

    /// Returns the same rule as [`rule`](Self::rule), but reuses the memory of `shor`.
    pub fn rule_in<'a>(
        &self,
        ascent: Ascent,
        nearness: f64,
        point: &[f64],
        shor: &'a mut Shor,
    ) -> Box<dyn StepRule + 'a> {
        rule_for(self, ascent, nearness, point, shor)
    }
}

fn rule_for<'a>(
    sizes: &JobSizes,
    ascent: Ascent,
    nearness: f64,
    point: &[f64],
    mut shor: impl BorrowMut<Shor> + StepRule + Send + 'a,
) -> Box<dyn StepRule + Send + 'a> {
    let (lengths, weight, mean_length) = (&sizes.lengths, sizes.weight, sizes.mean_length);
    // About how far the price of a unit of time, and each job's price, may be from the best.
    let unit = nearness * TIME_PRICE_ERROR * weight;
    let scale = |length: &f64| unit * mean_length * (length / mean_length + SHORT_JOB_FLOOR).sqrt();
    let scales: Vec<_> = lengths.iter().map(scale).collect();
    let total_scale = FIRST_TARGET * scales.iter().sum::<f64>();
    match ascent {
        Ascent::Subgradient => Box::new(Subgradient::new(total_scale, f64::NEG_INFINITY)),
        _ if sizes.takes_shor(ascent) => {
            // A change in the price of time moves all jobs' prices in step with their lengths, and
            // those of jobs that pay a like rate most alike.
            let rate = |(price, length): (&f64, &f64)| (price / length).max(0.0);
            let rates: Vec<_> = point.iter().zip(lengths).map(rate).collect();
            let (common, alike) = (unit * unit, ALIKE_COUPLING * unit * nearness);
            shor.borrow_mut().reset(&scales, |i, j| {
                lengths[i] * lengths[j] * (common + alike * rates[i].min(rates[j]))
            });
            Box::new(shor)
        }
        _ => Box::new(Momentum::new(scales, f64::NEG_INFINITY)),
    }
}
