//! Finds new starts for the annealing: beams of doubling width, under given or rough prices.

use pmbound_model::{Job, JobPrices, Schedule, TimePrices};

use crate::{
    beam::{Beam, Outcome},
    grid::{Grid, Reduced},
    rough::{Ascent, cheapest_paths},
};

/// The most jobs times dates for which the scout finds prices of its own.
const MAX_ROUGH_CELLS: usize = 1_500_000;
/// The most nodes of one beam, whose history takes four bytes a node.
const MAX_NODES: usize = 4_000_000;
const FIRST_WIDTH: usize = 16;
/// The steps of the ascent before each beam.
const ASCENT_STEPS: u32 = 150;

#[derive(Clone, Debug)]
enum Stage {
    /// So many steps of the ascent are left.
    Pricing(u32),
    Tabulating(Reduced),
    Searching(Reduced, Box<Beam>),
    /// There are no prices, or a wider beam is useless or too large.
    Resting,
}

/// The beams' state between steps.
#[derive(Clone, Debug)]
pub(crate) struct Scout {
    grid: Grid,
    /// `None` if the grid is too large for it.
    ascent: Option<Ascent>,
    /// Whether the tables are those of given prices, which serve until the ascent passes them.
    given: bool,
    kept: Option<Reduced>,
    stage: Stage,
    width: usize,
}

impl Scout {
    /// A scout whose rough prices start from a feasible schedule.
    pub fn new(grid: Grid, schedule: &Schedule) -> Self {
        let starts: Vec<_> = schedule.assignments().iter().map(|a| a.start - grid.origin).collect();
        let ascent = (grid.cells() <= MAX_ROUGH_CELLS).then(|| Ascent::new(&grid, &starts));
        let stage = if ascent.is_some() { Stage::Pricing(ASCENT_STEPS) } else { Stage::Resting };
        Self { grid, ascent, given: false, kept: None, stage, width: FIRST_WIDTH }
    }

    pub fn follow_time(&mut self, prices: &TimePrices) {
        let mut before = vec![0.0; self.grid.dates + 1];
        let on_grid = |date: i64| {
            date.saturating_sub(self.grid.origin).clamp(0, self.grid.dates as i64) as usize
        };
        for (start, end, price) in prices.steps() {
            before[on_grid(start) + 1..on_grid(end) + 1].fill(price as f64 / prices.scale() as f64);
        }
        (1..before.len()).for_each(|date| before[date] += before[date - 1]);
        self.follow(before);
    }

    /// The slope of the cheapest path's cost is a price of machine time (Proposition 5.1).
    pub fn follow_jobs(&mut self, prices: &JobPrices) {
        let reward = |(&price, job): (&i128, &Job)| {
            price as f64 / prices.scale() as f64 - job.least_cost() as f64
        };
        let rewards: Vec<_> = prices.prices().iter().zip(&self.grid.jobs).map(reward).collect();
        self.follow(cheapest_paths(&self.grid, &rewards));
    }

    /// Starts again from a narrow beam, given the price of all time before each date.
    fn follow(&mut self, before: Vec<f64>) {
        (self.given, self.kept, self.width) = (true, None, FIRST_WIDTH);
        self.stage = Stage::Tabulating(Reduced::new(before));
    }

    pub fn is_resting(&self) -> bool {
        matches!(self.stage, Stage::Resting)
    }

    /// Does a bounded amount of work towards a schedule that costs less than `excess` above the
    /// least cost. Returns the work in table look-ups, and the order of a schedule if it has one.
    pub fn step(&mut self, excess: i64) -> (usize, Option<Vec<usize>>) {
        let (grid, mut work, mut found) = (&self.grid, 0, None);
        self.stage = match (std::mem::replace(&mut self.stage, Stage::Resting), &mut self.ascent) {
            (Stage::Pricing(0), Some(ascent)) => {
                let kept = self.kept.take().filter(|kept| kept.bound(grid) > ascent.value());
                self.given = kept.is_some();
                Stage::Tabulating(kept.unwrap_or_else(|| Reduced::new(ascent.cumulative_prices())))
            }
            (Stage::Pricing(steps), Some(ascent)) => {
                ascent.step(grid, excess as f64);
                work = grid.cells() / 4;
                Stage::Pricing(steps - 1)
            }
            (Stage::Tabulating(mut reduced), _) => {
                work = 2 * grid.dates;
                if reduced.grow(grid) {
                    Stage::Tabulating(reduced)
                } else {
                    // A better schedule saves at least 1; half of that is left for rounding.
                    let gap = excess as f64 - 0.5 - reduced.bound(grid);
                    Stage::Searching(reduced, Box::new(Beam::new(grid, self.width, gap as f32)))
                }
            }
            (Stage::Searching(mut reduced, mut beam), ascent) => {
                match beam.step(grid, &mut reduced) {
                    Outcome::Working(done) => {
                        work = done;
                        Stage::Searching(reduced, beam)
                    }
                    Outcome::Done(order) => {
                        (found, self.width) = (order, 2 * self.width);
                        if !beam.overflowed()
                            || self.width > Beam::MAX_WIDTH.min(MAX_NODES / grid.jobs.len())
                        {
                            Stage::Resting
                        } else if ascent.is_some() {
                            self.kept = self.given.then_some(reduced);
                            Stage::Pricing(ASCENT_STEPS)
                        } else {
                            Stage::Tabulating(reduced)
                        }
                    }
                }
            }
            (Stage::Pricing(_) | Stage::Resting, _) => Stage::Resting,
        };
        (work, found)
    }
}
