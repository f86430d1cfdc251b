//! Prices from the mean-busy-time relaxation, in O(n log n) a round and with no table.
//!
//! Replace each job's cost by a line of slope u ≤ w through its knee, which lies below it, and
//! the machines by one that is m times as fast and may preempt. Running the highest u/p first is
//! then optimal. The slopes ascent: a job that runs after its knee raises its own, others lower it.
//! The dual of that schedule prices the unit of time at t by ∫ (least u/p running in t…s) ds over
//! all s > t. Nothing here has to be exact, because any prices prove a valid bound.

use std::collections::BinaryHeap;

use pmbound_model::Budget;

use super::prices::StepPrices;
use crate::{problem::Problem, watch::Watch};

/// More rounds than this gain less than the same time spent on the prices themselves.
pub const FLUID_ROUNDS: u32 = 100;
/// About the nanoseconds for a piece of the schedule, and for the release of a job.
const EVENT_NANOS: f64 = 100.0;

/// A stretch in which the fast machine runs one job, or none.
#[derive(Clone, Copy)]
struct Piece {
    start: f64,
    end: f64,
    /// The running job's u/p, which is also how fast the price falls.
    ratio: f64,
    end_price: f64,
}

impl Piece {
    fn price_at(&self, time: f64) -> f64 {
        self.end_price + self.ratio * (self.end - time)
    }
}

/// Running means of a job's delay past its knee, and of its square.
#[derive(Clone, Default)]
struct Delays {
    mean: f64,
    power: f64,
}

impl Delays {
    /// Which way to move the slope, and how far beside its usual moves. The sign alone would not do:
    /// a job that is by turns a little early and very late must raise its slope.
    fn record(&mut self, delay: f64, round: u32) -> f64 {
        let freshness = 1.0 / f64::from(round);
        self.mean += freshness.max(0.5) * (delay - self.mean);
        self.power += freshness.max(0.1) * (delay * delay - self.power);
        self.mean / (self.power + 1e-9).sqrt()
    }
}

/// The best fast-machine schedule found.
pub struct Fluid {
    pieces: Vec<Piece>,
}

impl Fluid {
    /// Climbs for `rounds` rounds, or until the budget is interrupted. If that happens in the
    /// first round, all time is free.
    pub fn new(problem: &Problem, rounds: u32, budget: &Budget) -> Self {
        let tasks = &problem.tasks;
        let watch = &mut Watch::new(budget);
        let Some(mut machine) = FastMachine::new(problem, watch) else {
            return Self { pieces: Vec::new() };
        };
        let mut slopes: Vec<_> = tasks.iter().map(|task| task.weight as f64).collect();
        let (mut best, mut pieces) = (f64::NEG_INFINITY, Vec::new());
        let mut delays = vec![Delays::default(); tasks.len()];
        let mut step = 1.0_f64;
        let decay = 1.0 - (4.0 / f64::from(rounds)).min(0.3);
        for round in 1..=rounds {
            if machine.run(&slopes, watch).is_none() {
                break;
            }
            let mut value = 0.0;
            let mut moved = false;
            let own = slopes.iter_mut().zip(&mut delays).zip(&machine.moments);
            for (task, ((slope, delays), moment)) in tasks.iter().zip(own) {
                let length = task.processing as f64;
                let delay = moment / length - length / 2.0 - task.knee as f64;
                value += *slope * delay;
                let push = step * delays.record(delay, round);
                let factor = if push > 0.0 { 1.0 + push } else { 1.0 / (1.0 - push) };
                let next = (*slope * factor).min(task.weight as f64);
                moved |= next != *slope;
                *slope = next;
            }
            if value > best {
                best = value;
                std::mem::swap(&mut pieces, &mut machine.pieces);
            }
            step *= decay;
            if !moved || budget.interrupted().is_some() {
                break;
            }
        }
        set_prices(&mut pieces);
        Self { pieces }
    }

    /// Returns the mean price in each of `count` steps of length `width` from time 0.
    pub fn mean_prices(&self, width: i64, count: usize) -> Vec<f64> {
        self.means(&(0..=count as i64).map(|step| step * width).collect::<Vec<_>>())
    }

    /// Returns the prices on at most about `count` steps, in each of which as many pieces end.
    pub fn step_prices(&self, count: usize, horizon: i64) -> StepPrices {
        let ends = self.pieces.iter().rev().step_by(self.pieces.len().div_ceil(count).max(1)).rev();
        let ends = ends.map(|piece| (piece.end.round() as i64).min(horizon));
        let mut dates: Vec<_> = [0].into_iter().chain(ends).chain([horizon]).collect();
        dates.dedup();
        StepPrices::new(&dates, &self.means(&dates))
    }

    /// The mean price between each two dates.
    fn means(&self, dates: &[i64]) -> Vec<f64> {
        let (mut prices, mut first) = (vec![0.0; dates.len() - 1], 0);
        for piece in self.pieces.iter().filter(|piece| piece.ratio > 0.0) {
            while first < prices.len() && dates[first + 1] as f64 <= piece.start {
                first += 1;
            }
            for (price, ends) in prices[first..].iter_mut().zip(dates[first..].windows(2)) {
                let (from, to) = (piece.start.max(ends[0] as f64), piece.end.min(ends[1] as f64));
                if from >= piece.end {
                    break;
                }
                *price +=
                    piece.price_at((from + to) / 2.0) * (to - from) / (ends[1] - ends[0]) as f64;
            }
        }
        prices
    }
}

/// Sweeps backwards with a stack of the later pieces whose ratio is a new low.
fn set_prices(pieces: &mut [Piece]) {
    let mut lows: Vec<Piece> = Vec::new();
    let end = pieces.last().map_or(0.0, |piece| piece.end);
    for piece in pieces.iter_mut().rev() {
        while lows.pop_if(|low| low.ratio >= piece.ratio).is_some() {}
        let (until, price) =
            lows.last().map_or((end, 0.0), |low| (low.start, low.price_at(low.start)));
        piece.end_price = price + piece.ratio * (until - piece.end);
        lows.push(*piece);
    }
}

struct FastMachine<'a> {
    problem: &'a Problem,
    /// Each job's release date and index.
    by_release: Vec<(i64, u32)>,
    /// Ratios are not negative, so their bits order as they do.
    waiting: BinaryHeap<(u64, u32)>,
    left: Vec<f64>,
    /// Each job's ∫ t d(work).
    moments: Vec<f64>,
    pieces: Vec<Piece>,
}

impl<'a> FastMachine<'a> {
    fn new(problem: &'a Problem, watch: &mut Watch<'_>) -> Option<Self> {
        let count = problem.tasks.len();
        let mut by_release: Vec<_> =
            problem.tasks.iter().map(|task| task.release).zip(0..).collect();
        watch.sort_by_key(&mut by_release, |&entry| entry)?;
        let (left, moments) = (vec![0.0; count], vec![0.0; count]);
        Some(Self {
            problem,
            by_release,
            waiting: BinaryHeap::new(),
            left,
            moments,
            pieces: Vec::new(),
        })
    }

    fn run(&mut self, slopes: &[f64], watch: &mut Watch<'_>) -> Option<()> {
        let tasks = &self.problem.tasks;
        let mut arrivals =
            self.by_release.iter().map(|&(release, job)| (release as f64, job)).peekable();
        let mut groups = self.problem.groups.iter().peekable();
        let (mut now, mut speed) = (0.0, 0.0);
        self.pieces.clear();
        while arrivals.peek().is_some() || !self.waiting.is_empty() {
            watch.spend(EVENT_NANOS)?;
            while let Some((_, job)) = arrivals.next_if(|arrival| arrival.0 <= now) {
                watch.spend(EVENT_NANOS)?;
                let (index, length) = (job as usize, tasks[job as usize].processing as f64);
                (self.left[index], self.moments[index]) = (length, 0.0);
                self.waiting.push(((slopes[index] / length).to_bits(), job));
            }
            while let Some(group) = groups.next_if(|group| group.ready as f64 <= now) {
                speed += group.count as f64;
            }
            let mut end = arrivals.peek().map_or(f64::INFINITY, |arrival| arrival.0);
            end = groups.peek().map_or(end, |group| end.min(group.ready as f64));
            let mut ratio = 0.0;
            if let Some(&(bits, job)) = self.waiting.peek() {
                let job = job as usize;
                let mut work = (end - now) * speed;
                if self.left[job] <= work {
                    work = self.left[job];
                    end = end.min(now + work / speed);
                    self.waiting.pop();
                }
                self.left[job] -= work;
                self.moments[job] += work * (now + end) / 2.0;
                ratio = f64::from_bits(bits);
            }
            self.pieces.push(Piece { start: now, end, ratio, end_price: 0.0 });
            now = end;
        }
        Some(())
    }
}
