//! Finds a job's cheapest start quickly where most steps are at least as wide as the job is long.
//!
//! Of the starts at which the job lies wholly inside such a step, the first is the cheapest. There
//! it pays its cost plus its length times the step's price, which vector instructions work out for
//! many steps at once. Floats only sort out the steps that are clearly too dear: each term is
//! positive, so their error is far below [`DOUBT`]. All other breakpoints are priced exactly.

use super::prices::{Amount, Cheapest, StepPrices};
use crate::{
    kernel,
    problem::Task,
    vector::{LANES, least_lane, max, min},
};

/// A step is priced exactly unless its float is this many times the best exact amount or more.
const DOUBT: f64 = 1.0 + 1e-9;
/// The shortcut pays from this many steps in a job's reach, if there are so many more for each
/// narrow step.
const LEAST_STEPS: usize = 8;
const STEPS_A_NARROW_ONE: usize = 6;
/// It takes about as long as so many visits of a scan, and one more for each so many steps.
const VISITS: (u64, u64) = (10, 16);
/// Floats hold all dates up to this one exactly.
const MAX_DATE: i64 = 1 << 53;

/// Prices with the lists that the shortcut needs.
pub(super) struct Shortcut<'a, T> {
    prices: &'a StepPrices<T>,
    /// Each step's first date, and its price in units of cost. Both are padded by a block.
    dates: Vec<f64>,
    rates: Vec<f64>,
    /// Each step's width and index, by width.
    by_width: Vec<(i64, usize)>,
    /// One job's float at each step in its reach.
    values: Vec<[f64; LANES]>,
}

impl<'a, T: Amount> Shortcut<'a, T> {
    pub fn new(prices: &'a StepPrices<T>) -> Self {
        let (steps, scale) = (prices.prices().len(), T::to_float(prices.scale()));
        let dates = prices.dates()[..steps].iter().map(|&date| date as f64).chain([0.0; LANES]);
        let rates = prices.prices().iter().map(|&price| T::to_float(price) / scale);
        let mut by_width: Vec<_> = (0..steps).map(|step| (prices.width(step), step)).collect();
        by_width.sort_unstable();
        let rates = rates.chain([f64::INFINITY; LANES]).collect();
        Self { prices, dates: dates.collect(), rates, by_width, values: Vec::new() }
    }

    /// Returns the same amount as [`StepPrices::cheapest`].
    pub fn cheapest(&mut self, task: &Task, last: i64) -> Cheapest<T> {
        let (prices, length, dates) = (self.prices, task.processing, self.prices.dates());
        let narrow = &self.by_width[..self.by_width.partition_point(|step| step.0 < length)];
        let least_steps = LEAST_STEPS + STEPS_A_NARROW_ONE * narrow.len();
        if self.by_width.len() < least_steps || last >= MAX_DATE || self.rates[0].is_nan() {
            return prices.cheapest(task, last);
        }
        let priced = |step: usize, start: i64| {
            let end = start + length;
            let tail = if end <= dates[step + 1] { step } else { prices.step_at(end) };
            let time = prices.before_in(tail, end) - prices.before_in(step, start);
            prices.scale().times(task.weight).times((start - task.knee).max(0)) + time
        };
        let lesser = |a: T, b: T| if b < a { b } else { a };
        let (scale, knee) = (T::to_float(prices.scale()), task.knee.min(last).max(task.release));
        let first = prices.step_at(task.release) + 1;
        let mut best = lesser(priced(first - 1, task.release), priced(prices.step_at(knee), knee));
        // No price is negative, so a start whose cost alone is more than that is no better.
        let reach = task.last_start_within(max(DOUBT * T::to_float(best) / scale, 0.0), last);
        let end = prices.step_at(reach.max(knee)) + 1;
        if end - first < least_steps {
            return prices.cheapest(task, last);
        }

        let edges = narrow.iter().flat_map(|&(_, step)| [dates[step], dates[step + 1] - length]);
        for start in edges.chain([last]).filter(|start| (task.release..=reach).contains(start)) {
            best = lesser(best, priced(prices.step_at(start), start));
        }
        self.values.resize((end - first).div_ceil(LANES), [0.0; LANES]);
        let least = estimate(task, &self.dates[first..], &self.rates[first..], &mut self.values);
        let mut ceiling = DOUBT * T::to_float(best) / scale;
        // The first round finds the best, unless the least float is that of a step that is narrow
        // or out of reach. The second leaves out no step that may be better.
        for limit in [least, f64::INFINITY] {
            for (values, first) in self.values.iter().zip((first..).step_by(LANES)) {
                let limit = min(limit, ceiling);
                if !values.iter().fold(false, |any, &value| any | (value <= limit)) {
                    continue;
                }
                for (&value, step) in values.iter().zip(first..end) {
                    if value <= limit && value < ceiling {
                        best = lesser(best, priced(step, dates[step]));
                        ceiling = DOUBT * T::to_float(best) / scale;
                    }
                }
            }
        }
        let visits = VISITS.0 + (end - first) as u64 / VISITS.1 + 2 * narrow.len() as u64;
        Cheapest { priced: best, visits }
    }
}

kernel! {
    /// Fills `values` with what the job would pay from the first date of each step, if the step
    /// were wide. Returns the least of them.
    fn estimate(task: &Task, dates: &[f64], rates: &[f64], values: &mut [[f64; LANES]]) -> f64 {
        let (knee, weight, length) = (task.knee as f64, task.weight as f64, task.processing as f64);
        for ((value, date), rate) in values.as_flattened_mut().iter_mut().zip(dates).zip(rates) {
            *value = weight * max(date - knee, 0.0) + length * rate;
        }
        let lesser = |a: [f64; LANES], b: &[f64; LANES]| std::array::from_fn(|lane| min(a[lane], b[lane]));
        least_lane(&std::hint::black_box(values.iter().fold([f64::INFINITY; LANES], lesser)))
    }
}
