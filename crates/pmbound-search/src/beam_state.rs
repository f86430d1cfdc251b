//! Finds new starts for the annealing: beams of doubling width, under given prices or its own.

use pmbound_dual::{
    Problem, Repeats, integer,
    steps::{StepAscent, StepPrices},
};
use pmbound_model::{JobPrices, Limits, TimePrices};

use crate::{
    beam::{Beam, Outcome},
    grid::{Grid, Reduced},
};

/// A beam may use this many times the gap, as the annealing can mend a slightly worse schedule.
const REACH: f64 = 2.0;
/// The most nodes of one beam, whose history takes four bytes a node.
const MAX_NODES: usize = 4_000_000;
const FIRST_WIDTH: usize = 16;
/// Without given prices, the nanoseconds of ascent for each job before each beam.
const ASCENT_WORK_A_JOB: u64 = 150_000;
/// About the nanoseconds of one look-up in the tables.
pub(crate) const LOOKUP_NANOS: u64 = 2;
/// Job prices become prices of time by one pass over jobs and dates, if those are at most this many.
const MAX_PASS: f64 = 2e7;

#[derive(Clone, Debug)]
enum Stage {
    /// The ascent goes on until it has done this much work.
    Pricing(u64),
    Tabulating(Reduced),
    Searching(Reduced, Box<Beam>),
    /// A wider beam is useless or too large.
    Resting,
}

/// The beams' state between steps.
#[derive(Clone, Debug)]
pub(crate) struct BeamState {
    grid: Grid,
    /// It is made when it is first needed, and ends once prices are given.
    ascent: Option<Box<StepAscent>>,
    stage: Stage,
    width: usize,
}

impl BeamState {
    pub fn new(grid: Grid) -> Self {
        let stage = Stage::Pricing(ASCENT_WORK_A_JOB * grid.jobs().len() as u64);
        Self { grid, ascent: None, stage, width: FIRST_WIDTH }
    }

    pub fn follow_time(&mut self, prices: &TimePrices) {
        self.follow(&StepPrices::from_proof(&self.grid.problem, prices));
    }

    /// The slope of the cheapest path's cost is a price of machine time (Proposition 5.1).
    pub fn follow_jobs(&mut self, prices: &JobPrices) {
        let problem: &Problem = &self.grid.problem;
        if problem.require_table("").is_err() || problem.cells() > MAX_PASS {
            return;
        }
        let net = prices.prices().iter().zip(&problem.tasks);
        let net: Vec<_> = net
            .map(|(&price, task)| price as f64 / prices.scale() as f64 - task.least as f64)
            .collect();
        let paths = integer::paths(problem, &integer::to_integers(&net), Repeats::Allowed);
        let slopes = paths
            .windows(2)
            .map(|pair| (pair[1].best - pair[0].best) as f64 / integer::SCALE as f64);
        let dates: Vec<_> = (0..=problem.horizon).collect();
        self.follow(&StepPrices::new(&dates, &slopes.collect::<Vec<_>>()));
    }

    /// Starts again from a narrow beam.
    fn follow(&mut self, prices: &StepPrices) {
        (self.ascent, self.width) = (None, FIRST_WIDTH);
        self.stage = Stage::Tabulating(Reduced::new(&self.grid, prices));
    }

    pub fn is_resting(&self) -> bool {
        matches!(self.stage, Stage::Resting)
    }

    /// Does a bounded amount of work towards a schedule that costs less than `excess` above the
    /// least cost. Returns the work in table look-ups, and the order of a schedule if it has one.
    pub fn step(&mut self, excess: i64) -> (usize, Option<Vec<usize>>) {
        let (grid, mut work, mut found) = (&self.grid, 0, None);
        self.stage = match std::mem::replace(&mut self.stage, Stage::Resting) {
            Stage::Pricing(until) => {
                let ascent =
                    self.ascent.get_or_insert_with(|| Box::new(StepAscent::new(&grid.problem)));
                let before = ascent.work();
                if before < until && !ascent.is_done() {
                    ascent.round(&Limits::none().start());
                    work = ((ascent.work() - before) / LOOKUP_NANOS) as usize;
                    Stage::Pricing(until)
                } else {
                    Stage::Tabulating(Reduced::new(grid, ascent.prices()))
                }
            }
            Stage::Tabulating(mut reduced) => {
                work = 3 * grid.rows();
                if reduced.grow(grid) {
                    Stage::Tabulating(reduced)
                } else {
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
                    let jobs = grid.jobs().len();
                    match &self.ascent {
                        _ if !beam.overflowed()
                            || self.width > Beam::MAX_WIDTH.min(MAX_NODES / jobs) =>
                        {
                            Stage::Resting
                        }
                        Some(ascent) if !ascent.is_done() => {
                            Stage::Pricing(ascent.work() + ASCENT_WORK_A_JOB * jobs as u64)
                        }
                        _ => Stage::Tabulating(reduced),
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
    use pmbound_model::{Objective, Schedule};
    use pmbound_testkit::{Shape, optimum, small_instances};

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
                let mut beams = BeamState::new(grid);
                let mut best = start.cost(&instance, objective).unwrap();
                while !beams.is_resting() {
                    if let (_, Some(order)) = beams.step(best - instance.least_cost(objective)) {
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
}
