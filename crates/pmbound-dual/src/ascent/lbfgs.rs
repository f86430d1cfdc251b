//! Limited-memory BFGS within a box, for a concave function that is smooth.
//!
//! It takes the length of its steps from the curvature that it has met, so it needs no scale from
//! the instance. Coordinates that press against the box are held there, and steps are projected.

use std::collections::VecDeque;

use crate::vector::dot;

/// The steps that are remembered. More gain little, and each costs four passes over the point.
const MEMORY: usize = 12;
/// A step must gain this share of what its slope promises (Armijo's rule).
const SUFFICIENT_GAIN: f64 = 1e-4;
/// The least and the greatest share of a failed step that is tried next.
const BACKTRACK: (f64, f64) = (0.05, 0.5);
/// A step that has to be cut below this share is given up: rounding has the upper hand.
const SHORTEST: f64 = 1e-7;

/// Where a smooth ascent may go, and the shape of the function there.
pub struct Region<'a> {
    /// These are the least values of the coordinates.
    pub low: &'a [f64],
    /// These are the greatest values of the coordinates.
    pub high: &'a [f64],
    /// Multiplies a gradient by a guess at the inverse curvature, given a 1 for each coordinate that
    /// is free to move and a 0 for the others.
    pub precondition: &'a dyn Fn(&mut [f64], &[f64]),
}

/// One step, the fall in the gradient along it, and the inverse of their product.
#[derive(Clone, Debug)]
struct Pair {
    step: Vec<f64>,
    fall: Vec<f64>,
    inverse: f64,
}

/// The curvature met so far. It stays useful while the function changes little.
#[derive(Clone, Debug, Default)]
pub struct Lbfgs {
    pairs: VecDeque<Pair>,
}

impl Lbfgs {
    /// Forgets the curvature, as is needed when the coordinates change.
    pub fn clear(&mut self) {
        self.pairs.clear();
    }

    /// Keeps the curvature when coordinates come and go. Each new coordinate has its old index, if any.
    pub fn remap(&mut self, origins: &[Option<usize>]) {
        let moved =
            |old: &[f64]| origins.iter().map(|origin| origin.map_or(0.0, |at| old[at])).collect();
        for Pair { step, fall, .. } in std::mem::take(&mut self.pairs) {
            self.remember(moved(&step), moved(&fall));
        }
    }

    /// Moves `point` uphill for about `evaluations` calls of `function`, which returns the value and
    /// fills in the gradient. Returns the first value and the last.
    pub fn ascend(
        &mut self,
        point: &mut Vec<f64>,
        region: &Region<'_>,
        mut function: impl FnMut(&[f64], &mut [f64]) -> Option<f64>,
    ) -> Option<(f64, f64)> {
        let mut gradient = vec![0.0; point.len()];
        let first = function(point, &mut gradient)?;
        let mut value = first;
        loop {
            let direction = self.direction(point, &gradient, region);
            let (mut next, mut next_gradient) = (point.clone(), gradient.clone());
            let mut length = 1.0;
            let step = loop {
                for (index, next) in next.iter_mut().enumerate() {
                    let moved = point[index] + length * direction[index];
                    *next = moved.max(region.low[index]).min(region.high[index]);
                }
                let step: Vec<_> = next.iter().zip(&*point).map(|(new, old)| new - old).collect();
                let promised = dot(&step, &gradient);
                let mut share = BACKTRACK.0;
                if promised > 0.0 {
                    let Some(reached) = function(&next, &mut next_gradient) else {
                        return Some((first, value));
                    };
                    if reached - value >= SUFFICIENT_GAIN * promised {
                        value = reached;
                        break Some(step);
                    }
                    // The top of the parabola through what is known.
                    share = promised / (2.0 * (promised - (reached - value)));
                }
                length *= share.max(BACKTRACK.0).min(BACKTRACK.1);
                if length < SHORTEST {
                    break None;
                }
            };
            match step {
                Some(step) => {
                    let fall = gradient.iter().zip(&next_gradient).map(|(old, new)| old - new);
                    self.remember(step, fall.collect());
                    (*point, gradient) = (next, next_gradient);
                }
                None if self.pairs.is_empty() => return Some((first, value)),
                None => self.clear(),
            }
        }
    }

    fn remember(&mut self, step: Vec<f64>, mut fall: Vec<f64>) {
        // What a held coordinate feels says nothing about the curvature among the free ones.
        fall.iter_mut().zip(&step).for_each(|(fall, &step)| *fall *= f64::from(step != 0.0));
        let product = dot(&step, &fall);
        if product > f64::MIN_POSITIVE {
            if self.pairs.len() == MEMORY {
                self.pairs.pop_front();
            }
            self.pairs.push_back(Pair { step, fall, inverse: 1.0 / product });
        }
    }

    /// The two-loop recursion, over the coordinates that are free to move.
    fn direction(&self, point: &[f64], gradient: &[f64], region: &Region<'_>) -> Vec<f64> {
        let is_free = |index: usize| {
            (point[index] > region.low[index] || gradient[index] > 0.0)
                && (point[index] < region.high[index] || gradient[index] < 0.0)
        };
        let free: Vec<_> = (0..point.len()).map(|index| f64::from(is_free(index))).collect();
        let times = |values: &mut [f64], factors: &[f64]| {
            values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
        };
        let add = |values: &mut [f64], factor: f64, other: &[f64]| {
            values.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
        };
        let mut direction = gradient.to_vec();
        times(&mut direction, &free);
        let mut shares = Vec::new();
        for pair in self.pairs.iter().rev() {
            let share = pair.inverse * dot(&pair.step, &direction);
            add(&mut direction, -share, &pair.fall);
            shares.push(share);
        }
        times(&mut direction, &free);
        (region.precondition)(&mut direction, &free);
        if let Some(pair) = self.pairs.back() {
            let mut scaled = pair.fall.clone();
            (region.precondition)(&mut scaled, &free);
            let factor = 1.0 / (pair.inverse * dot(&scaled, &pair.fall)).max(1e-3);
            direction.iter_mut().for_each(|entry| *entry *= factor);
        }
        for (pair, share) in self.pairs.iter().zip(shares.iter().rev()) {
            let excess = pair.inverse * dot(&pair.fall, &direction);
            add(&mut direction, share - excess, &pair.step);
        }
        times(&mut direction, &free);
        direction
    }
}
