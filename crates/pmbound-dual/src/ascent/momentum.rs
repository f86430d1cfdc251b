//! An ascent with linear memory: steps along a running mean of the subgradients.
//!
//! The mean cancels the zigzag across ridges and keeps the drift along them. Steps grow slowly
//! while the values rise from one round of them to the next, and about halve when they do not.

use super::{layer::Layer, rule::StepRule};
use crate::{
    kernel,
    vector::{dot, max},
};

/// The weight of the newest subgradient in the mean.
const FRESHNESS: f64 = 0.07;
/// The steps in the first round. Later rounds are longer, as they must tell smaller gains from noise.
const FIRST_ROUND: u32 = 15;
const STEPS_A_LONGER_ROUND: u32 = 25;
/// What a better round and a worse one do to the step. A step that is too long costs far more than
/// one that is too short.
const GROWTH: f64 = 1.05;
const SHRINKAGE: f64 = 0.55;
/// Steps that are this much shorter than the first no longer change a rounded bound.
const LEAST_STEP: f64 = 1e-4;
/// The steps over which the subgradients' squares are averaged.
const POWER_MEMORY: u32 = 100;
/// The centre is the mean of about the last one of this many parts of the points.
const CENTRE_PARTS: f64 = 6.0;
/// How far a layer moves, beside a single multiplier.
const LAYER_STEP: f64 = 0.15;

/// The step rule with momentum.
#[derive(Default)]
pub struct Momentum {
    scales: Vec<f64>,
    floor: f64,
    layers: Vec<Layer>,
    mean: Vec<f64>,
    /// The running mean of each entry's square, and of all entries' squares. Steps are in units of
    /// their root, so that only the scales set how far they go.
    powers: Vec<f64>,
    power: f64,
    centre: Vec<f64>,
    step: f64,
    taken: u32,
    /// The sum and the number of this round's values, and the mean of the last round's.
    round: (f64, u32),
    last_mean: f64,
}

impl Momentum {
    /// Creates the rule. Its first steps move each multiplier by a part of its scale. None goes
    /// below `floor`.
    pub fn new(scales: Vec<f64>, floor: f64) -> Self {
        let zeros = vec![0.0; scales.len()];
        let (mean, powers, last_mean) = (zeros.clone(), zeros.clone(), f64::NEG_INFINITY);
        Self { scales, floor, mean, powers, centre: zeros, step: 1.0, last_mean, ..Self::default() }
    }

    /// Also moves prices of time, which must share one scale, by stretches of `span`, four times
    /// that, and so on.
    pub fn with_layers(self, span: usize) -> Self {
        let count = self.scales.len();
        let spans = std::iter::successors(Some(span), |span| Some(4 * span))
            .take_while(|&span| span < count);
        Self { layers: spans.map(|span| Layer::new(count, span, FRESHNESS)).collect(), ..self }
    }
}

impl StepRule for Momentum {
    fn step(&mut self, point: &mut [f64], value: f64, subgradient: &[f64]) {
        self.taken = self.taken.saturating_add(1);
        let freshness = 1.0 / f64::from(self.taken.min(POWER_MEMORY));
        for layer in &mut self.layers {
            layer.advance(point, subgradient, LAYER_STEP * self.step * self.scales[0], freshness);
        }
        advance(self, point, subgradient, freshness);

        self.round = (self.round.0 + value, self.round.1 + 1);
        if self.round.1 >= FIRST_ROUND + self.taken / STEPS_A_LONGER_ROUND {
            let mean = self.round.0 / f64::from(self.round.1);
            self.step *= if mean > self.last_mean { GROWTH } else { SHRINKAGE };
            (self.round, self.last_mean) = ((0.0, 0), mean);
        }
    }

    fn centre(&self) -> Option<&[f64]> {
        Some(&self.centre)
    }

    fn is_spent(&self) -> bool {
        self.step < LEAST_STEP
    }
}

kernel! {
    fn advance(state: &mut Momentum, point: &mut [f64], subgradient: &[f64], freshness: f64) {
        let power = dot(subgradient, subgradient) / point.len() as f64;
        state.power += freshness * (power - state.power);
        let (common, step, floor) = (state.power + 1e-18, state.step, state.floor);
        let own = state.mean.iter_mut().zip(&mut state.powers).zip(&state.scales);
        for ((x, slope), ((mean, power), scale)) in point.iter_mut().zip(subgradient).zip(own) {
            *mean += FRESHNESS * (slope - *mean);
            *power += freshness * (slope * slope - *power);
            // Single precision is enough for a step length, and its root is twice as quick.
            let unit = f64::from(1.0 / (((*power + common) / 2.0) as f32).sqrt());
            *x = max(*x + step * scale * unit * *mean, floor);
        }
        let share = (CENTRE_PARTS / f64::from(state.taken)).min(1.0);
        for (centre, x) in state.centre.iter_mut().zip(point) {
            *centre = max(*centre + share * (*x - *centre), floor);
        }
    }
}
