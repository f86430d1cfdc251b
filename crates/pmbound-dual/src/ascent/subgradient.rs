//! The paper's ascent (§5.2): steps along the subgradient, of Polyak's length towards a target
//! that comes closer whenever the value stops rising. It is simple, and stalls short of the top.

use super::rule::StepRule;
use crate::vector::dot;

/// Steps without a better value before the target comes half as close.
const PATIENCE: u32 = 100;

/// The paper's step rule.
pub struct Subgradient {
    /// How far above the best value the target lies.
    reach: f64,
    best: f64,
    stalled: u32,
    floor: f64,
}

impl Subgradient {
    /// Creates the rule, which first aims `reach` above its start. No multiplier goes below
    /// `floor`.
    pub fn new(reach: f64, floor: f64) -> Self {
        Self { reach, best: f64::NEG_INFINITY, stalled: 0, floor }
    }
}

impl StepRule for Subgradient {
    fn step(&mut self, point: &mut [f64], value: f64, subgradient: &[f64]) {
        self.stalled = if value > self.best + 1e-3 * self.reach { 0 } else { self.stalled + 1 };
        self.best = self.best.max(value);
        if self.stalled == PATIENCE {
            (self.reach, self.stalled) = (self.reach / 2.0, 0);
        }
        let length = (self.best + self.reach - value) / dot(subgradient, subgradient).max(1.0);
        for (x, slope) in point.iter_mut().zip(subgradient) {
            *x = (*x + length * slope).max(self.floor);
        }
    }

    fn is_spent(&self) -> bool {
        self.reach < 1e-3_f64.max(1e-9 * self.best)
    }
}
