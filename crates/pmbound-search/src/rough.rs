//! Rough prices of machine time, for a search that is given none.
//!
//! This is the relaxation of §5.3 under a subgradient method with momentum, in small steps and in
//! floating point. The prices only steer the beam and prove nothing. They are a running mean over
//! the steps, which evens out the method's zigzag.

use crate::grid::{Grid, own_cost};

/// Jobs at least this long are priced for this many start times at once.
const BLOCK: usize = 8;
/// The share of the latest subgradient in the direction.
const BLEND: f64 = 0.07;
/// Running means cover about the last one of this many parts of the steps so far.
const AVERAGING: f64 = 6.0;
/// The first stride, in Polyak steps, and the steps after which it has halved.
const STRIDE: f64 = 6.0;
const HALVING: f64 = 150.0;

/// An ascent over a reward for each job.
#[derive(Clone, Debug)]
pub(crate) struct Ascent {
    rewards: Vec<f64>,
    direction: Vec<f64>,
    /// The best bound so far, above the least cost.
    value: f64,
    /// Running means of the cheapest path from each date, and of the subgradient's squared norm.
    paths: Vec<f64>,
    norm: f64,
    steps: f64,
}

impl Ascent {
    /// Starts from a schedule, given as each job's start on the grid: a job's reward is its cost
    /// and that of the delay to the late jobs after it. A job that starts at its release passes
    /// no delay on, which frees one machine's share of them.
    pub fn new(grid: &Grid, starts: &[i64]) -> Self {
        let mut order: Vec<_> = (0..starts.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(starts[index]));
        let (mut rewards, mut price) = (vec![0.0; starts.len()], 0.0);
        for index in order {
            let job = &grid.jobs[index];
            let cost = own_cost(job, starts[index]);
            rewards[index] = cost + price * job.processing() as f64;
            let lost = if starts[index] == job.release() { price } else { 0.0 };
            let gained = if cost > 0.0 { job.weight() as f64 } else { 0.0 };
            price += (gained - lost) / grid.ready.len() as f64;
        }
        let (direction, paths) = (vec![0.0; starts.len()], vec![0.0; grid.dates + 1]);
        Self { rewards, value: f64::NEG_INFINITY, paths, direction, norm: 0.0, steps: 0.0 }
    }

    /// The price of all time before each date, up to a constant.
    pub fn cumulative_prices(&self) -> Vec<f64> {
        self.paths.clone()
    }

    /// One step towards `target`, the cost of a schedule above the least cost.
    pub fn step(&mut self, grid: &Grid, target: f64) {
        let paths = cheapest_paths(grid, &self.rewards);
        let earned: f64 = grid.ready.iter().map(|&ready| paths[ready]).sum();
        let value = self.rewards.iter().sum::<f64>() + earned;
        self.value = self.value.max(value);
        let slope = subgradient(grid, &self.rewards, &paths);
        self.steps += 1.0;
        let share = (AVERAGING / self.steps).min(1.0);
        self.paths.iter_mut().zip(paths).for_each(|(mean, path)| *mean += share * (path - *mean));

        let lengths = || grid.jobs.iter().map(|job| job.processing() as f64);
        let norm: f64 = lengths().zip(&slope).map(|(length, slope)| length * slope * slope).sum();
        self.norm += share * (norm - self.norm);
        let stride = STRIDE / (1.0 + self.steps / HALVING)
            * (target - self.value).clamp(0.0, 2.0 * target)
            / self.norm.max(1.0);
        for (index, length) in lengths().enumerate() {
            self.direction[index] += BLEND * (slope[index] - self.direction[index]);
            self.rewards[index] += stride * length * self.direction[index];
        }
    }
}

/// The cost of the cheapest path that begins with job `index` at `date`.
#[inline]
fn through(grid: &Grid, rewards: &[f64], paths: &[f64], index: usize, date: usize) -> f64 {
    let job = &grid.jobs[index];
    match paths.get(date + job.processing() as usize) {
        Some(rest) if date as i64 >= job.release() => {
            own_cost(job, date as i64) - rewards[index] + rest
        }
        _ => f64::INFINITY,
    }
}

/// For each date, the least cost less rewards of one machine that may run any jobs from then on.
pub(crate) fn cheapest_paths(grid: &Grid, rewards: &[f64]) -> Vec<f64> {
    let mut paths = vec![0.0; grid.dates + 1];
    let mut others = Vec::new();
    for first in (0..grid.dates).step_by(BLOCK).rev() {
        let mut least = [0.0; BLOCK];
        others.clear();
        for (index, job) in grid.jobs.iter().enumerate() {
            let (start, end) = (first as i64, first + job.processing() as usize);
            if job.release() >= start + BLOCK as i64 || own_cost(job, start) >= rewards[index] {
                continue;
            }
            match paths.get(end..end + BLOCK) {
                Some(rests) if job.release() <= start && end >= first + BLOCK => {
                    let late = (start - job.release().max(job.due() - job.processing())) as f64;
                    for (offset, (least, rest)) in least.iter_mut().zip(rests).enumerate() {
                        let late = late + offset as f64;
                        let cost = job.weight() as f64 * if late > 0.0 { late } else { 0.0 };
                        *least = lesser(*least, cost - rewards[index] + rest);
                    }
                }
                _ => others.push(index),
            }
        }
        for date in (first..grid.dates.min(first + BLOCK)).rev() {
            let costs = others.iter().map(|&index| through(grid, rewards, &paths, index, date));
            paths[date] = lesser(costs.fold(least[date - first], lesser), paths[date + 1]);
        }
    }
    paths
}

/// `f64::min` without its care for NaN, so that it is one instruction.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// For each job, 1 less the number of times that the machines' cheapest paths run it.
fn subgradient(grid: &Grid, rewards: &[f64], paths: &[f64]) -> Vec<f64> {
    let mut slope = vec![1.0; rewards.len()];
    let mut machines = vec![0.0; grid.dates + 1];
    grid.ready.iter().for_each(|&ready| machines[ready] += 1.0);
    for date in 0..grid.dates {
        let (count, mut next) = (machines[date], date + 1);
        if count > 0.0 && paths[date] < paths[next] {
            let tight = |&index: &usize| through(grid, rewards, paths, index, date) <= paths[date];
            if let Some(index) = (0..rewards.len()).find(tight) {
                slope[index] -= count;
                next = date + grid.jobs[index].processing() as usize;
            }
        }
        machines[next] += count;
    }
    slope
}
