//! Shor's r-algorithm: steepest ascent in a space that is dilated, after each line search, along
//! the difference of the last two subgradients. That direction crosses a ridge, so steps soon
//! follow the ridges instead of zigzagging over them.
//!
//! It keeps the symmetric matrix H = B·Bᵀ instead of the usual B, so that a step is one pass over
//! n² numbers instead of four.

use super::rule::StepRule;
use crate::{
    kernel,
    vector::{LANES, dot, refill},
};

/// How much space is stretched across each ridge; Shor advises from 2 to 4.
const DILATION: f64 = 4.0;
/// A line search that takes several steps lengthens them. Nothing shortens them but the dilations:
/// any other shrinking makes the ascent stall short of the top now and then.
const GROWTH: f64 = 1.15;

/// Shor's step rule, whose matrix can be reused from one ascent to the next.
#[derive(Default)]
pub struct Shor {
    /// H, with each row padded to whole blocks. The pending update is not in it yet.
    metric: Vec<f64>,
    /// H is still to lose `pending`·`pending`ᵀ; the next pass does that on its way.
    pending: Vec<f64>,
    scales: Vec<f64>,
    /// The subgradient g at which the line search began, and H·g.
    subgradient: Vec<f64>,
    direction: Vec<f64>,
    product: Vec<f64>,
    /// √(gᵀ·H·g); 0 before the first line search.
    norm: f64,
    step: f64,
    steps_on_line: u32,
}

impl Shor {
    /// Starts afresh. The first steps move each multiplier by about its scale on its own, and pairs
    /// of them together as far as their `covariance` says.
    pub fn reset(&mut self, scales: &[f64], covariance: impl Fn(usize, usize) -> f64) {
        scales.clone_into(&mut self.scales);
        self.step = (scales.len() as f64).sqrt();
        self.forget();
        let (count, width) = (self.scales.len(), self.pending.len());
        for (i, row) in self.metric.chunks_exact_mut(width).enumerate() {
            row[..count].iter_mut().enumerate().for_each(|(j, entry)| *entry += covariance(i, j));
        }
    }

    fn forget(&mut self) {
        let (count, width) = (self.scales.len(), self.scales.len().next_multiple_of(LANES));
        refill(&mut self.metric, count * width, 0.0);
        for (index, scale) in self.scales.iter().enumerate() {
            self.metric[index * width + index] = scale * scale;
        }
        for vector in [&mut self.pending, &mut self.direction, &mut self.product] {
            refill(vector, width, 0.0);
        }
        refill(&mut self.subgradient, count, 0.0);
        self.norm = 0.0;
    }

    /// Dilates along the change in subgradient and takes the new direction.
    fn turn(&mut self, subgradient: &[f64]) {
        let count = subgradient.len();
        update_and_multiply(&mut self.metric, &self.pending, subgradient, &mut self.product);
        for (index, slope) in subgradient.iter().enumerate() {
            self.pending[index] = self.product[index] - self.direction[index];
            self.subgradient[index] = slope - self.subgradient[index];
        }
        let curvature = dot(&self.pending[..count], &self.subgradient);
        let shrink = 1.0 - 1.0 / (DILATION * DILATION);
        let factor =
            if self.norm > 0.0 && curvature > 0.0 { (shrink / curvature).sqrt() } else { 0.0 };
        self.pending.iter_mut().for_each(|entry| *entry *= factor);
        let overlap = dot(&self.pending[..count], subgradient);
        for index in 0..count {
            self.direction[index] = self.product[index] - overlap * self.pending[index];
        }
        self.subgradient.copy_from_slice(subgradient);
        self.norm = dot(&self.direction[..count], subgradient).sqrt();
        self.steps_on_line = 0;
    }
}

impl StepRule for Shor {
    fn step(&mut self, point: &mut [f64], _value: f64, subgradient: &[f64]) {
        let count = point.len();
        if self.norm > 0.0 && dot(&self.direction[..count], subgradient) > 0.0 {
            if self.steps_on_line >= 2 {
                self.step *= GROWTH;
            }
        } else {
            self.turn(subgradient);
            if self.norm.is_nan() || self.norm == 0.0 {
                // Rounding has cost H its definiteness: go on from a small round metric.
                self.step *= 1e-4;
                self.forget();
                self.turn(subgradient);
            }
        }
        self.steps_on_line += 1;
        if self.norm > 0.0 {
            let length = self.step / self.norm;
            point.iter_mut().zip(&self.direction).for_each(|(x, d)| *x += length * d);
        }
    }
}

kernel! {
    /// `metric` −= `pending`·`pending`ᵀ, then `product` = `metric`·`vector`.
    fn update_and_multiply(metric: &mut [f64], pending: &[f64], vector: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        let rows = metric.chunks_exact_mut(pending.len());
        for ((row, &own), &factor) in rows.zip(pending).zip(vector) {
            for ((entry, other), sum) in row.iter_mut().zip(pending).zip(&mut *product) {
                *entry -= own * other;
                *sum += factor * *entry;
            }
        }
    }
}
