//! Finds new starts for the annealing: beams of doubling width, under given or rough prices.

use pmbound_model::{Job, JobPrices, Schedule, TimePrices};

use crate::{
    beam::{Beam, Outcome},
    grid::{Grid, Reduced},
    rough::{Ascent, cheapest_paths},
};

/// A beam may use this many times the gap, as the annealing can mend a slightly worse schedule.
const REACH: f64 = 2.0;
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
    /// A wider beam is useless or too large.
    Resting,
}

/// The beams' state between steps.
#[derive(Clone, Debug)]
pub(crate) struct Scout {
    grid: Grid,
    ascent: Ascent,
    /// The last beam's tables, which serve again unless the next prices prove more.
    kept: Option<Reduced>,
    stage: Stage,
    width: usize,
}

impl Scout {
    /// A scout whose rough prices start from a feasible schedule.
    pub fn new(grid: Grid, schedule: &Schedule) -> Self {
        let starts: Vec<_> = schedule.assignments().iter().map(|a| a.start - grid.origin).collect();
        let (ascent, stage) = (Ascent::new(&grid, &starts), Stage::Pricing(ASCENT_STEPS));
        Self { grid, ascent, kept: None, stage, width: FIRST_WIDTH }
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
        (self.kept, self.width) = (None, FIRST_WIDTH);
        self.stage = Stage::Tabulating(Reduced::new(&self.grid, before));
    }

    pub fn is_resting(&self) -> bool {
        matches!(self.stage, Stage::Resting)
    }

    /// Does a bounded amount of work towards a schedule that costs less than `excess` above the
    /// least cost. Returns the work in table look-ups, and the order of a schedule if it has one.
    pub fn step(&mut self, excess: i64) -> (usize, Option<Vec<usize>>) {
        let (grid, ascent, mut work, mut found) = (&self.grid, &mut self.ascent, 0, None);
        self.stage = match std::mem::replace(&mut self.stage, Stage::Resting) {
            Stage::Pricing(0) => Stage::Tabulating(Reduced::new(grid, ascent.cumulative_prices())),
            Stage::Pricing(steps) => {
                ascent.step(grid, excess as f64);
                work = grid.cells() / 4;
                Stage::Pricing(steps - 1)
            }
            Stage::Tabulating(mut reduced) => {
                work = 2 * grid.dates;
                if reduced.grow(grid) {
                    Stage::Tabulating(reduced)
                } else {
                    let kept =
                        self.kept.take().filter(|kept| kept.bound(grid) > reduced.bound(grid));
                    let reduced = kept.unwrap_or(reduced);
                    // A better schedule saves at least 1; half of that is left for rounding.
                    let gap = (excess as f64 - 0.5 - reduced.bound(grid)) * REACH;
                    Stage::Searching(reduced, Box::new(Beam::new(grid, self.width, gap as f32)))
                }
            }
            Stage::Searching(reduced, mut beam) => match beam.step(grid, &reduced) {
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
                    } else {
                        self.kept = Some(reduced);
                        Stage::Pricing(ASCENT_STEPS)
                    }
                }
            },
            Stage::Resting => Stage::Resting,
        };
        (work, found)
    }
}

#[cfg(test)]
mod tests {
    use pmbound_model::Objective;
    use pmbound_testkit::{Shape, optimum, reference_cases, small_instances};

    use super::*;
    use crate::best_dispatch;

    /// On so few jobs the widest beam drops nothing, so it is exact without any annealing.
    #[test]
    fn the_beams_alone_find_the_enumerated_optimum() {
        let mut improved = 0;
        for instance in small_instances(1200, &[Shape::Short, Shape::Ready]) {
            for &objective in Objective::ALL {
                let start = best_dispatch(&instance, objective);
                let Some(grid) = Grid::new(&instance, objective, &start) else { continue };
                let mut scout = Scout::new(grid, &start);
                let mut best = start.cost(&instance, objective).unwrap();
                while !scout.is_resting() {
                    if let (_, Some(order)) = scout.step(best - instance.least_cost(objective)) {
                        let cost = Schedule::from_order(&instance, order)
                            .cost(&instance, objective)
                            .unwrap();
                        improved += usize::from(cost < best);
                        best = best.min(cost);
                    }
                }
                assert_eq!(best, optimum(&instance, objective), "{objective} {instance:?}");
            }
        }
        assert!(improved > 100);
    }

    #[test]
    fn rough_prices_prove_nearly_the_lp_value() {
        for case in reference_cases().iter().filter(|case| case.instance.jobs().len() == 20) {
            let (instance, objective) = (&case.instance, case.objective);
            let (start, least) =
                (best_dispatch(instance, objective), instance.least_cost(objective));
            let upper = start.cost(instance, objective).unwrap();
            let mut scout = Scout::new(Grid::new(instance, objective, &start).unwrap(), &start);
            (0..2000).for_each(|_| scout.ascent.step(&scout.grid, (upper - least) as f64));
            let mut reduced = Reduced::new(&scout.grid, scout.ascent.cumulative_prices());
            while reduced.grow(&scout.grid) {}
            let bound = reduced.bound(&scout.grid) + least as f64;
            assert!(bound <= upper as f64 + 1e-6, "{}", case.name);
            assert!(
                bound >= case.t_lp_value - 0.02 * upper as f64,
                "{} {bound} {}",
                case.name,
                case.t_lp_value
            );
        }
    }
}
