//! Prices of machine time on steps of any widths, and what a job pays under them.
//!
//! The same code serves the ascent in floats and the proofs in integers.

use std::ops::{Add, Sub};

use pmbound_model::TimePrices;

use crate::problem::{Group, Problem, Task};

/// A sum of money: a float, or an exact multiple of some fraction.
pub trait Amount: Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> {
    /// Returns the amount, `count` times.
    fn times(self, count: i64) -> Self;

    /// Returns the nearest float. The default, NaN, turns off the shortcuts that floats guide.
    fn to_float(self) -> f64 {
        f64::NAN
    }
}

impl Amount for f64 {
    #[inline(always)]
    fn times(self, count: i64) -> Self {
        self * count as f64
    }

    fn to_float(self) -> f64 {
        self
    }
}

impl Amount for i128 {
    #[inline(always)]
    fn times(self, count: i64) -> Self {
        self * i128::from(count)
    }

    fn to_float(self) -> f64 {
        self as f64
    }
}

/// A start of a job at which its cost plus the price of its time changes slope.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint<T> {
    /// This is the start.
    pub start: i64,
    /// This is the job's cost plus the price of its time.
    pub priced: T,
    /// This is the step in which the job starts.
    pub head: usize,
    /// This is the step in which the job ends, or that begins as it ends.
    pub tail: usize,
}

/// What a job pays at its cheapest start.
#[derive(Clone, Copy, Debug)]
pub struct Cheapest<T> {
    /// This is the job's cost plus the price of its time.
    pub priced: T,
    /// The search visited this many starts.
    pub visits: u64,
}

/// A price for each step from time 0 to the horizon, on a problem's clock. Later time is free.
#[derive(Clone, Debug)]
pub struct StepPrices<T = f64> {
    /// Where each step begins, then the horizon, then the end of time.
    dates: Vec<i64>,
    /// Each step's price for a unit of time, then 0.
    prices: Vec<T>,
    /// The price of all time before each step.
    totals: Vec<T>,
    /// The amount that is one unit of cost.
    scale: T,
}

impl<T: Amount> StepPrices<T> {
    fn with_scale(dates: &[i64], prices: &[T], scale: T) -> Self {
        let dates: Vec<_> = dates.iter().copied().chain([i64::MAX]).collect();
        let zeros = vec![T::default(); prices.len() + 1];
        let mut steps = Self { dates, prices: zeros.clone(), totals: zeros, scale };
        steps.set(prices);
        steps
    }

    /// Gives the same steps other prices.
    pub fn set(&mut self, prices: &[T]) {
        self.prices[..prices.len()].copy_from_slice(prices);
        for (step, price) in prices.iter().enumerate() {
            self.totals[step + 1] = self.totals[step] + price.times(self.width(step));
        }
    }

    /// Returns where each step begins, and where the last one ends.
    pub fn dates(&self) -> &[i64] {
        &self.dates[..self.prices.len()]
    }

    /// Returns each step's price for a unit of time.
    pub fn prices(&self) -> &[T] {
        &self.prices[..self.prices.len() - 1]
    }

    /// Returns the amount that is one unit of cost.
    pub fn scale(&self) -> T {
        self.scale
    }

    /// Returns the length of a step.
    pub fn width(&self, step: usize) -> i64 {
        self.dates[step + 1] - self.dates[step]
    }

    /// Returns the step that holds a date; from the horizon on, one past the last.
    #[inline]
    pub fn step_at(&self, date: i64) -> usize {
        self.dates.partition_point(|&begin| begin <= date) - 1
    }

    /// Returns the price of all time before a date.
    #[inline]
    pub fn before(&self, date: i64) -> T {
        self.before_in(self.step_at(date), date)
    }

    /// The price of all time before a date, given the step that holds the date.
    #[inline(always)]
    pub(super) fn before_in(&self, step: usize, date: i64) -> T {
        self.totals[step] + self.prices[step].times(date - self.dates[step])
    }

    /// Returns the price of one machine's time from a date on.
    #[inline]
    pub fn after(&self, date: i64) -> T {
        self.totals[self.totals.len() - 1] - self.before(date)
    }

    /// Returns the price of all the time that these machines have.
    pub fn supply(&self, groups: &[Group]) -> T {
        let each = groups.iter().map(|group| self.after(group.ready).times(group.count));
        each.fold(T::default(), T::add)
    }

    /// Visits a job's breakpoints from its release up to `last`, in order; between them, cost plus
    /// price is linear. `visit` returns a ceiling: as no price is negative, the scan ends where the
    /// cost alone passes it. Returns the number of visits.
    #[inline(always)]
    pub fn scan(&self, task: &Task, last: i64, mut visit: impl FnMut(Breakpoint<T>) -> T) -> u64 {
        let (mut start, length) = (task.release, task.processing);
        let (mut head, mut tail) = (self.step_at(start), self.step_at(start + length));
        let rate = self.scale.times(task.weight);
        let mut visits = 0;
        loop {
            let cost = rate.times((start - task.knee).max(0));
            let price = self.before_in(tail, start + length) - self.before_in(head, start);
            visits += 1;
            let ceiling = visit(Breakpoint { start, priced: cost + price, head, tail });
            if start >= last || cost > ceiling {
                return visits;
            }
            let (head_end, tail_end) = (self.dates[head + 1], self.dates[tail + 1] - length);
            let bend = if start < task.knee { task.knee.min(last) } else { last };
            start = head_end.min(tail_end).min(bend);
            head += usize::from(start == head_end);
            tail += usize::from(start == tail_end);
        }
    }

    /// Returns a job's cheapest start up to `last`.
    pub fn cheapest(&self, task: &Task, last: i64) -> Cheapest<T> {
        let mut least = None::<T>;
        let visits = self.scan(task, last, |point| {
            *least.insert(least.filter(|&least| least <= point.priced).unwrap_or(point.priced))
        });
        Cheapest { priced: least.expect("a scan visits the release"), visits }
    }
}

/// The steps of exact prices on a problem's clock, from 0 to the horizon.
fn on_clock(problem: &Problem, exact: &TimePrices) -> (Vec<i64>, Vec<i128>) {
    let (mut dates, mut prices) = (vec![0], vec![0]);
    for (date, &price) in exact.dates().iter().zip(exact.prices().iter().chain([&0])) {
        let date = date.saturating_sub(problem.origin);
        if date <= 0 {
            prices[0] = price;
        } else if date < problem.horizon {
            dates.push(date);
            prices.push(price);
        }
    }
    dates.push(problem.horizon);
    (dates, prices)
}

impl StepPrices<f64> {
    /// Creates prices in which step k runs from `dates[k]` to `dates[k + 1]`. The dates rise from 0
    /// to the horizon.
    pub fn new(dates: &[i64], prices: &[f64]) -> Self {
        Self::with_scale(dates, prices, 1.0)
    }

    /// Returns the nearest floats to exact prices.
    pub fn from_proof(problem: &Problem, exact: &TimePrices) -> Self {
        let (dates, prices) = on_clock(problem, exact);
        let prices: Vec<_> =
            prices.iter().map(|&price| price as f64 / exact.scale() as f64).collect();
        Self::new(&dates, &prices)
    }

    /// Returns the nearest exact prices, or `None` if they are too large to add up.
    pub fn rounded(&self, problem: &Problem) -> Option<StepPrices<i128>> {
        /// Rounding a price is paid for each unit of time, so the scale grows with the horizon: up
        /// to this, which leaves room for any cost.
        const MAX_EXTRA_SCALE: u64 = 1 << 24;
        let extra = (problem.horizon as u64).next_power_of_two().min(MAX_EXTRA_SCALE);
        let scale = crate::integer::SCALE * i128::from(extra);
        let round = |&price: &f64| crate::integer::to_integer(price.max(0.0), scale);
        let prices: Vec<_> = self.prices().iter().map(round).collect();
        StepPrices::checked(problem, self.dates(), &prices, scale)
    }
}

impl StepPrices<i128> {
    /// Returns exact prices, or `None` if they are too large to add up.
    pub fn exact(problem: &Problem, exact: &TimePrices) -> Option<Self> {
        let (dates, prices) = on_clock(problem, exact);
        Self::checked(problem, &dates, &prices, exact.scale())
    }

    /// Makes sure that any cost, with the price of all time for each job and each machine, adds up
    /// within 128 bits. Nothing that uses the prices then needs a check.
    fn checked(problem: &Problem, dates: &[i64], prices: &[i128], scale: i128) -> Option<Self> {
        let mut steps = dates.windows(2).zip(prices);
        let all = steps.try_fold(0_i128, |sum, (ends, price)| {
            sum.checked_add(price.checked_mul((ends[1] - ends[0]).into())?)
        })?;
        let buyers = problem.machines() + problem.tasks.len() as i64 + 1;
        scale.checked_mul(i64::MAX.into())?.checked_add(all.checked_mul(buyers.into())?)?;
        Some(Self::with_scale(dates, prices, scale))
    }

    /// Returns the same prices with each step cut into at most `parts`.
    #[must_use]
    pub fn subdivided(&self, parts: i64) -> Self {
        let (mut dates, mut prices) = (Vec::new(), Vec::new());
        for (ends, &price) in self.dates().windows(2).zip(self.prices()) {
            let width = ((ends[1] - ends[0]) as u64).div_ceil(parts as u64).max(1);
            dates.extend((ends[0]..ends[1]).step_by(width as usize));
            prices.resize(dates.len(), price);
        }
        dates.extend(self.dates().last());
        Self::with_scale(&dates, &prices, self.scale)
    }

    /// Returns the prices on the real clock.
    pub fn to_proof(&self, problem: &Problem) -> TimePrices {
        let dates = self.dates().iter().map(|date| problem.origin + date).collect();
        TimePrices::new(self.scale, dates, self.prices().to_vec())
            .unwrap_or_else(|_| TimePrices::free())
    }
}
