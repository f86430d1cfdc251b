//! Finds new starts for the annealing: beams of growing width, under given prices or its own.

use std::sync::Arc;

use pmbound_dual::{
    Problem, Repeats, integer,
    steps::{StepAscent, StepPrices},
};
use pmbound_model::{Budget, Instance, JobPrices, Objective, Schedule, TimePrices};

use crate::{
    beam::{Beam, Outcome},
    grid::{Grid, Reduced},
    rolling::Rolling,
};

/// Up to this many jobs one beam places them all, and up to the second number beams
/// [roll](crate::rolling) over them. Beyond that, even a narrow one would take seconds.
const MAX_JOBS: (usize, usize) = (2048, 30_000);
const MAX_MACHINES: usize = 64;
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
    /// A pass or a stretch is to begin.
    Choosing,
    Tabulating(Grid, Reduced),
    Searching(Grid, Reduced, Box<Beam>),
    /// A wider beam is useless or too large.
    Resting,
}

/// The beams' state between steps.
#[derive(Clone, Debug)]
pub(crate) struct BeamState {
    problem: Problem,
    /// The useful machines' ready times, and the end of a schedule, on the problem's clock.
    ready: Vec<i64>,
    makespan: i64,
    /// It is made when it is first needed, and ends once prices are given.
    ascent: Option<Box<StepAscent>>,
    prices: Arc<StepPrices>,
    /// A pass in stretches, with the prices that it began with.
    rolling: Option<(Rolling, Arc<StepPrices>)>,
    stage: Stage,
    width: usize,
}

impl BeamState {
    /// `None` if the instance is too large or has no jobs.
    pub fn new(instance: &Instance, objective: Objective, schedule: &Schedule) -> Option<Self> {
        let count = instance.jobs().len();
        if count > MAX_JOBS.1 || instance.machines().min(count) > MAX_MACHINES {
            return None;
        }
        let problem = Problem::new(instance, objective);
        let ends = schedule
            .assignments()
            .iter()
            .zip(&problem.tasks)
            .map(|(a, task)| a.start + task.processing);
        let ready = |(time, _): (i64, usize)| (time - problem.origin).clamp(0, problem.horizon);
        Some(Self {
            makespan: ends.max()? - problem.origin,
            ready: instance.useful_machines().into_iter().map(ready).collect(),
            prices: Arc::new(StepPrices::from_proof(&problem, &TimePrices::free())),
            problem,
            ascent: None,
            rolling: None,
            // For many jobs, an ascent of its own would only hold up the annealing.
            stage: if count > MAX_JOBS.0 {
                Stage::Resting
            } else {
                Stage::Pricing(ASCENT_WORK_A_JOB * count as u64)
            },
            width: FIRST_WIDTH,
        })
    }

    pub fn follow_time(&mut self, prices: &TimePrices) {
        self.follow(StepPrices::from_proof(&self.problem, prices));
    }

    /// The slope of the cheapest path's cost is a price of machine time (Proposition 5.1).
    pub fn follow_jobs(&mut self, prices: &JobPrices) {
        let problem = &self.problem;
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
        self.follow(StepPrices::new(&dates, &slopes.collect::<Vec<_>>()));
    }

    /// Starts again from a narrow beam; but a pass in stretches is too long to give up.
    fn follow(&mut self, prices: StepPrices) {
        (self.ascent, self.prices) = (None, Arc::new(prices));
        if self.rolling.is_none() {
            (self.stage, self.width) = (Stage::Choosing, FIRST_WIDTH);
        }
    }

    pub fn is_resting(&self) -> bool {
        matches!(self.stage, Stage::Resting)
    }

    /// Does a bounded amount of work towards a schedule that costs less than `excess` above the
    /// least cost. Returns the work in table look-ups, and the order of a schedule if it has one.
    pub fn step(&mut self, excess: i64, budget: &Budget) -> (usize, Option<Vec<usize>>) {
        let work;
        let mut found = None;
        (work, self.stage) = match std::mem::replace(&mut self.stage, Stage::Resting) {
            Stage::Pricing(until) => self.price(until, budget),
            Stage::Choosing => self.choose(),
            Stage::Tabulating(grid, mut reduced) => match reduced.grow(&grid) {
                Some(work) => (work, Stage::Tabulating(grid, reduced)),
                None => {
                    // A better schedule saves at least 1; half of that is left for rounding.
                    let gap = (excess as f64 - 0.5 - reduced.bound(&grid)) * REACH;
                    let gap = if self.rolling.is_some() { f32::MAX } else { gap as f32 };
                    let beam = Box::new(Beam::new(&grid, self.width, gap));
                    (grid.rows(), Stage::Searching(grid, reduced, beam))
                }
            },
            Stage::Searching(grid, reduced, mut beam) => match beam.step(&grid, &reduced) {
                Outcome::Working(work) => (work, Stage::Searching(grid, reduced, beam)),
                Outcome::Done(order) => {
                    let next;
                    (found, next) = match self.rolling {
                        Some(_) => self.after_stretch(order),
                        None => (order, self.after_beam(grid, reduced, beam.overflowed())),
                    };
                    (1, next)
                }
            },
            Stage::Resting => (0, Stage::Resting),
        };
        (work, found)
    }

    fn price(&mut self, until: u64, budget: &Budget) -> (usize, Stage) {
        let ascent = self.ascent.get_or_insert_with(|| Box::new(StepAscent::new(&self.problem)));
        let before = ascent.work();
        if before >= until || ascent.is_done() {
            self.prices = Arc::new(ascent.prices().clone());
            return (1, Stage::Choosing);
        }
        // The search's iterations are moves, and must not limit the ascent's evaluations.
        ascent.round(&budget.for_step().start());
        (((ascent.work() - before) / LOOKUP_NANOS) as usize, Stage::Pricing(until))
    }

    fn choose(&mut self) -> (usize, Stage) {
        let (problem, count) = (&self.problem, self.problem.tasks.len());
        let (work, grid, prices) = if count <= MAX_JOBS.0 {
            (count, Grid::whole(problem, &self.ready, self.makespan), &self.prices)
        } else {
            let begin = || (Rolling::new(count, &self.ready), Arc::clone(&self.prices));
            let (rolling, prices) = self.rolling.get_or_insert_with(begin);
            if let Some(visits) = rolling.price(problem, prices) {
                return (3 * visits, Stage::Choosing);
            }
            (30 * rolling.waiting(), rolling.next_grid(problem, prices), &*prices)
        };
        let reduced = Reduced::new(&grid, prices);
        (work + 10 * grid.rows(), Stage::Tabulating(grid, reduced))
    }

    fn after_beam(&mut self, grid: Grid, reduced: Reduced, overflowed: bool) -> Stage {
        let jobs = grid.jobs.len();
        self.width *= 2;
        match &self.ascent {
            _ if !overflowed || self.width > Beam::MAX_WIDTH.min(MAX_NODES / jobs) => {
                Stage::Resting
            }
            Some(ascent) if !ascent.is_done() => {
                Stage::Pricing(ascent.work() + ASCENT_WORK_A_JOB * jobs as u64)
            }
            _ => Stage::Tabulating(grid, reduced),
        }
    }

    fn after_stretch(&mut self, placed: Option<Vec<usize>>) -> (Option<Vec<usize>>, Stage) {
        let Some(((mut rolling, prices), placed)) = self.rolling.take().zip(placed) else {
            return (None, Stage::Resting);
        };
        let order = rolling.commit(&self.problem, &placed);
        match order {
            // Each pass builds all its tables again, so the width grows faster.
            Some(_) => self.width *= 4,
            None => self.rolling = Some((rolling, prices)),
        }
        (order, if self.width > Beam::MAX_WIDTH { Stage::Resting } else { Stage::Choosing })
    }
}

#[cfg(test)]
mod tests {
    use pmbound_dual::steps::StepBound;
    use pmbound_model::{Limits, Scheme};
    use pmbound_testkit::{Shape, optimum, small_instances};

    use super::*;
    use crate::best_dispatch;

    /// On so few jobs the widest beam drops nothing, so it is exact without any annealing.
    #[test]
    fn the_beams_alone_find_the_enumerated_optimum() {
        let (mut improved, budget) = (0, Limits::none().start());
        for instance in small_instances(1200, &[Shape::Short, Shape::Ready]) {
            for &objective in Objective::ALL {
                let start = best_dispatch(&instance, objective);
                let Some(mut beams) = BeamState::new(&instance, objective, &start) else {
                    continue;
                };
                let mut best = start.cost(&instance, objective).unwrap();
                while !beams.is_resting() {
                    if let (_, Some(order)) =
                        beams.step(best - instance.least_cost(objective), &budget)
                    {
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
    fn beams_in_stretches_place_every_job_and_beat_dispatching() {
        let objective = Objective::WeightedTardiness;
        for (scheme, machines) in [(Scheme::Cluster, 3), (Scheme::Shop, 1), (Scheme::Products, 50)]
        {
            let instance = scheme.generate(MAX_JOBS.0 + 100, machines, 1).unwrap();
            let mut steps = StepBound::new(Problem::new(&instance, objective), None);
            steps.run(&Limits::none().with_iterations(400).start(), |_| false);
            let start = best_dispatch(&instance, objective);
            let mut beams = BeamState::new(&instance, objective, &start).unwrap();
            beams.follow_time(&steps.proof());
            let budget = Limits::none().start();
            let found = std::iter::from_fn(|| {
                (!beams.is_resting()).then(|| beams.step(i64::MAX, &budget).1)
            });
            let schedule = Schedule::from_order(&instance, found.flatten().next().unwrap());
            let costs =
                [schedule, start].map(|schedule| schedule.cost(&instance, objective).unwrap());
            assert!(costs[0] < costs[1], "{scheme:?} {costs:?}");
        }
    }
}
