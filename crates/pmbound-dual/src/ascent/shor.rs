//! Shor's r-algorithm: steepest ascent in a space that is dilated, after each line search, along
//! the difference of the last two subgradients. That direction crosses a ridge, so steps soon
//! follow the ridges instead of zigzagging over them.
//!
//! It keeps the symmetric matrix H = B·Bᵀ instead of the usual B. Two subgradients differ in few
//! entries, so a turn reads only those rows of H. The dilations are collected, and written into H
//! several at a time.

use std::hint::black_box;

use super::rule::StepRule;
use crate::{
    kernel,
    vector::{LANES, Lanes, dot, refill},
};

/// How much space is stretched across each ridge; Shor advises from 2 to 4.
const DILATION: f64 = 4.0;
/// A line search that takes several steps lengthens them. Nothing shortens them but the dilations:
/// any other shrinking makes the ascent stall short of the top now and then.
const GROWTH: f64 = 1.15;
/// The dilations that are collected before they are written into H.
const BATCH: usize = LANES;

/// Shor's step rule, whose matrix can be reused from one ascent to the next.
#[derive(Default)]
pub struct Shor {
    /// H and then room for a batch of vectors v, cut into columns that are a block wide. H is still
    /// to lose v·vᵀ for each of the first `count` of them.
    metric: Vec<Lanes>,
    /// The same vectors side by side.
    pending: Vec<Lanes>,
    count: usize,
    scales: Vec<f64>,
    /// The subgradient g at which the line search began, and H·g.
    subgradient: Vec<f64>,
    direction: Vec<f64>,
    /// H times the change in the subgradient.
    change: Vec<f64>,
    /// The rows that make up that product, with their factors.
    terms: Vec<(usize, f64)>,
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
        let count = scales.len();
        for (column, first) in self.metric.chunks_exact_mut(count + BATCH).zip((0..).step_by(LANES))
        {
            for (i, entries) in column[..count].iter_mut().enumerate() {
                entries
                    .0
                    .iter_mut()
                    .zip(first..count)
                    .for_each(|(entry, j)| *entry += covariance(i, j));
            }
        }
    }

    fn forget(&mut self) {
        let (count, width) = (self.scales.len(), self.scales.len().next_multiple_of(LANES));
        refill(&mut self.metric, (count + BATCH) * width / LANES, Lanes::default());
        for (index, scale) in self.scales.iter().enumerate() {
            self.metric[index / LANES * (count + BATCH) + index].0[index % LANES] = scale * scale;
        }
        refill(&mut self.pending, count, Lanes::default());
        refill(&mut self.terms, count + BATCH, (0, 0.0));
        refill(&mut self.direction, width, 0.0);
        refill(&mut self.change, width, 0.0);
        refill(&mut self.subgradient, count, 0.0);
        (self.norm, self.count) = (0.0, 0);
    }
}

impl StepRule for Shor {
    fn lengthen(&mut self, factor: f64) {
        self.step *= factor;
    }

    fn step(&mut self, point: &mut [f64], _value: f64, subgradient: &[f64]) {
        let count = point.len();
        if self.norm > 0.0 && dot(&self.direction[..count], subgradient) > 0.0 {
            if self.steps_on_line >= 2 {
                self.step *= GROWTH;
            }
        } else {
            turn(self, subgradient);
            if self.norm.is_nan() || self.norm == 0.0 {
                // Rounding has cost H its definiteness: go on from a small round metric.
                self.step *= 1e-4;
                self.forget();
                turn(self, subgradient);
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
    /// Dilates along the change in subgradient and takes the new direction.
    fn turn(shor: &mut Shor, subgradient: &[f64]) {
        let count = subgradient.len();
        shor.subgradient.iter_mut().zip(subgradient).for_each(|(old, new)| *old = new - *old);
        if shor.count == BATCH {
            // Working out H·g afresh on this pass also clears the rounding errors of the direction.
            write_pending(shor, subgradient);
            add(&mut shor.change, -1.0, &shor.direction);
        } else {
            multiply_change(shor);
        }
        add(&mut shor.direction, 1.0, &shor.change);

        let curvature = dot(&shor.change[..count], &shor.subgradient);
        if shor.norm > 0.0 && curvature > 0.0 {
            let factor = ((1.0 - 1.0 / (DILATION * DILATION)) / curvature).sqrt();
            shor.change.iter_mut().for_each(|entry| *entry *= factor);
            for (column, entries) in shor.metric.chunks_exact_mut(count + BATCH).zip(shor.change.as_chunks().0) {
                column[count + shor.count].0 = *entries;
            }
            shor.pending.iter_mut().zip(&shor.change).for_each(|(all, &entry)| all.0[shor.count] = entry);
            add(&mut shor.direction, -dot(&shor.change[..count], subgradient), &shor.change);
            shor.count += 1;
        }
        shor.subgradient.copy_from_slice(subgradient);
        shor.norm = dot(&shor.direction[..count], subgradient).sqrt();
        shor.steps_on_line = 0;
    }
}

/// Adds `factor` times `other` to `values`.
#[inline(always)]
fn add(values: &mut [f64], factor: f64, other: &[f64]) {
    values.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
}

/// Sets `change` to H times the change in the subgradient, which `subgradient` holds for now.
#[inline(always)]
fn multiply_change(shor: &mut Shor) {
    let (count, mut listed) = (shor.subgradient.len(), 0);
    for (row, &slope) in shor.subgradient.iter().enumerate() {
        shor.terms[listed] = (row, slope);
        listed += usize::from(slope != 0.0);
    }
    let overlaps = combine(&shor.pending, &shor.terms[..listed]);
    for (index, overlap) in overlaps.0[..shor.count].iter().enumerate() {
        shor.terms[listed + index] = (count + index, -overlap);
    }
    for (column, change) in
        shor.metric.chunks_exact(count + BATCH).zip(shor.change.as_chunks_mut().0)
    {
        *change = combine(column, &shor.terms[..listed + shor.count]).0;
    }
}

#[inline(always)]
fn combine(rows: &[Lanes], terms: &[(usize, f64)]) -> Lanes {
    let mut sum = Lanes::default();
    terms.iter().for_each(|&(row, factor)| sum.add(factor, &rows[row]));
    // This keeps the compiler from splitting the sum into lanes for the sake of later code.
    black_box(sum)
}

/// Writes a full batch of dilations into H, and sets `change` to H·`vector`.
#[inline(always)]
fn write_pending(shor: &mut Shor, vector: &[f64]) {
    let columns = shor.metric.chunks_exact_mut(vector.len() + BATCH);
    for (column, change) in columns.zip(shor.change.as_chunks_mut().0) {
        let (rows, batch) = column.split_last_chunk_mut::<BATCH>().expect("room for a batch");
        let (batch, mut sum) = (*batch, Lanes::default());
        for ((row, own), &factor) in rows.iter_mut().zip(&shor.pending).zip(vector) {
            let mut lost = Lanes::default();
            for (&share, vector) in own.0.iter().zip(&batch) {
                lost.add(share, vector);
            }
            row.add(-1.0, &lost);
            sum.add(factor, row);
        }
        *change = sum.0;
    }
    shor.count = 0;
}
