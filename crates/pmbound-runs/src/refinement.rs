//! Grid refinement: climbs the job prices on ever finer grids of time, each from the prices of the last.
//!
//! The first prices come from the prices of time in [`steps`](crate::steps), which also give the
//! first bound. A coarse grid is quick, and its prices are nearly right. The refinement ends at the
//! instance's own unit, or where a finer grid would take too long, so it works in any unit of time.

use std::{sync::Arc, time::Duration};

use pmbound_dual::{
    ascent::{Ascent, AscentBudget, BestDual, DualFunction, Position, StepRule},
    integer::SCALE,
};
use pmbound_model::{Budget, Feature, Limits, Objective, Proof, RunPrices, Status, div_ceil};

use crate::{RunGraph, steps::Steps, table::Table};

/// About how many runs are looked at in a microsecond, in floats and in integers.
const RUNS_A_MICROSECOND: u64 = 300;
const INTEGER_SLOWNESS: u64 = 2;
/// A proof in integers, which has no blocks, takes at most about as long as so many evaluations.
const PROOF_EVALUATIONS: u64 = 8;
/// The first grid has at least about so many cells in a typical job.
const FIRST_CELLS_A_JOB: i64 = 32;
/// In runs an evaluation: a grid that is not worth a coarser one before it, one after which there
/// is time for more, one that may be the first and only, and the dearest of all.
const CHEAP_GRID: u64 = 40_000;
const QUICK_GRID: u64 = 1_500_000;
const DEAR_GRID: u64 = 20_000_000;
const DEAREST_GRID: u64 = 50_000_000;
/// The runs that the ascent on one grid may look at, within the least and the most evaluations.
const GRID_WORK: u64 = 300_000_000;
const FEWEST_EVALUATIONS: u64 = 150;
const EVALUATIONS_A_JOB: u64 = 20;
/// Shor's ascent gains little before it has had this many evaluations a job.
const SHOR_EVALUATIONS_A_JOB: u64 = 3;
/// How far the first steps go on a later grid, beside those of a cold start.
const NEARNESS: f64 = 0.3;
/// The share of the bound that a grid may leave to the next.
const GRID_TOLERANCE: f64 = 1e-3;
/// The evaluations between two looks at the best point, and between two proofs in integers.
const CONFIRM_PERIOD: u64 = 10;
const PROOF_PERIOD: u64 = 40;
/// Prices that prove this many times any schedule's cost mostly show infeasibility without costs.
const DIVERGED: i64 = 1024;

/// Prices, net of the least costs, and the grid on which they were climbed.
#[derive(Clone, Debug)]
pub struct Rung {
    /// The length of a cell.
    pub unit: i64,
    /// The price of each job.
    pub prices: Vec<f64>,
}

struct Climb {
    rule: Box<dyn StepRule + Send>,
    position: Option<Position>,
    evaluations: u64,
    quota: u64,
    /// The evaluations at the last proof, and the value then.
    proved: (u64, f64),
    /// The runs in an evaluation.
    work: u64,
}

/// The ascent of job prices, which can be stopped and taken up again.
pub struct Relaxation {
    graph: Arc<RunGraph>,
    steps: Option<Steps>,
    finest: i64,
    unit: i64,
    best: BestDual,
    climb: Option<Climb>,
    table: Table<f64>,
    rungs: u32,
    climbed: Rung,
    /// The times that the last grid was climbed again.
    repeats: u32,
    is_done: bool,
    /// Net of the constant, with the prices that prove it.
    bound: i64,
    proof: Proof,
    infeasibility: Option<RunPrices>,
    work: u64,
}

impl Relaxation {
    /// Sets the relaxation up, and climbs no price yet.
    pub fn new(graph: Arc<RunGraph>, objective: Objective) -> Self {
        Self::new_within(graph, objective, &Limits::none().start())
    }

    /// Like [`new`](Self::new), but does without the prices of time if the budget is interrupted
    /// before their steps are laid out.
    pub fn new_within(graph: Arc<RunGraph>, objective: Objective, budget: &Budget) -> Self {
        let has = |feature| graph.instance.has_feature(objective, feature);
        // A job that pays for earliness may do best to end just after a pause.
        let is_exact = !(has(Feature::Earliness) && has(Feature::Pauses));
        let finest = if is_exact { graph.instance.time_unit(objective) } else { 1 };
        let best = BestDual { point: vec![0.0; graph.costs.len()], value: 0.0 };
        let climbed = Rung { unit: finest, prices: best.point.clone() };
        // On a grid longer than any job, each counts with its least cost.
        let free = graph.run_prices(&vec![0; graph.costs.len()], i64::MAX);
        let (table, is_done) = (Table::default(), graph.costs.is_empty());
        Self {
            steps: Steps::new(&graph, objective, budget).filter(|_| !is_done),
            graph,
            finest,
            unit: finest,
            best,
            climb: None,
            table,
            rungs: 0,
            climbed,
            repeats: 0,
            is_done,
            bound: 0,
            proof: Proof::Runs(free),
            infeasibility: None,
            work: 0,
        }
    }

    /// The bound so far: no schedule costs less than this.
    pub fn bound(&self) -> i64 {
        self.graph.constant.saturating_add(self.bound)
    }

    /// Prices that prove the bound, or else that no schedule exists.
    pub fn proof(&self) -> Proof {
        self.infeasibility.clone().map_or_else(|| self.proof.clone(), Proof::Infeasible)
    }

    /// What the [`proof`](Self::proof) proves; `i64::MAX` if that no schedule exists.
    pub fn proof_bound(&self) -> i64 {
        if self.infeasibility.is_some() { i64::MAX } else { self.bound() }
    }

    /// Whether it is proved that no schedule exists.
    pub fn is_infeasible(&self) -> bool {
        self.infeasibility.is_some() || (self.is_done && self.bound >= self.graph.ceiling())
    }

    /// Whether there is no more to gain.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The instance's own unit: some optimal schedule starts each job at a multiple of it.
    pub fn finest(&self) -> i64 {
        self.finest
    }

    /// Whether the instance's own unit has been climbed.
    pub fn has_reached_finest(&self) -> bool {
        self.rungs > 0 && self.climbed.unit == self.finest
    }

    /// The number of grids on which the ascent has ended.
    pub fn rungs(&self) -> u32 {
        self.rungs
    }

    /// The prices at which the ascent ended on the last grid. They are all 0 before the first.
    pub fn climbed(&self) -> &Rung {
        &self.climbed
    }

    /// The latest job prices, once the prices of time have given the first.
    pub fn prices(&self) -> Option<&[f64]> {
        (self.rungs > 0 || self.climb.is_some() || self.is_done).then_some(&self.best.point)
    }

    /// The work so far, in about microseconds.
    pub fn work(&self) -> u64 {
        self.work + self.table.work / RUNS_A_MICROSECOND
    }

    /// Calls `take` with the job, class and start of each run on the cheapest paths.
    pub fn paths(&mut self, budget: &Budget, mut take: impl FnMut(usize, usize, i64)) {
        let graph = &*self.graph;
        for class in (0..graph.classes.len()).filter(|_| self.rungs > 0 || self.climb.is_some()) {
            let laid = self.table.lay_out(graph, class, self.unit, &self.best.point, 0.0);
            if laid.and_then(|()| self.table.fill(graph, budget)).is_some() {
                let start = |work| graph.calendar(class).start_after_work(work);
                self.table.trace(graph, |job, work| take(job as usize, class, start(work)));
            }
        }
    }

    /// Climbs for about `work` microseconds, or to the end of a grid, or until the bound meets
    /// `known`, the cost of a schedule. Of the budget, only time and cancellation count;
    /// the result says if one of them struck, which may be before the time is quite over.
    pub fn advance(&mut self, known: Option<i64>, work: u64, budget: &Budget) -> Option<Status> {
        if self.rungs == 0 && self.climb.is_none() && !self.is_done {
            self.climb_steps(known, work, budget);
            return None;
        }
        let climb = self.climb.as_mut()?;
        let graph = &*self.graph;
        let jobs = graph.costs.len() as u64;
        let ceiling =
            known.map_or(graph.ceiling().saturating_mul(DIVERGED), |known| known - graph.constant);
        let affordable =
            (work.saturating_mul(RUNS_A_MICROSECOND) / climb.work).clamp(1, PROOF_PERIOD);
        let step = budget.for_step().with_iterations(climb.evaluations + affordable + 2).start();
        let mut ascent = AscentBudget::with_scale(
            &step,
            graph.constant,
            graph.sizes.weight * graph.sizes.mean_length,
        );
        (ascent.evaluations, ascent.quota) = (climb.evaluations, climb.quota);
        ascent.tolerance = if self.unit > self.finest { GRID_TOLERANCE } else { 0.0 };
        ascent.reserve =
            Duration::from_micros(2 * PROOF_EVALUATIONS * climb.work / RUNS_A_MICROSECOND);
        let mut dual =
            Dual { graph, table: &mut self.table, unit: self.unit, ceiling, budget, failed: false };
        let status =
            ascent.resume(&mut dual, climb.rule.as_mut(), &mut self.best, &mut climb.position);
        let is_too_large = dual.failed && budget.interrupted().is_none();
        let matrix = if climb.rule.centre().is_none() { jobs * jobs / 8 } else { 0 };
        self.work +=
            (ascent.evaluations - climb.evaluations) * (matrix + 8 * jobs) / RUNS_A_MICROSECOND + 1;
        climb.evaluations = ascent.evaluations;
        let is_settled = climb.evaluations < climb.quota;
        let is_due =
            status != Status::IterationLimit || climb.evaluations >= climb.proved.0 + PROOF_PERIOD;
        if is_due && self.best.value > climb.proved.1.max(self.bound as f64) {
            climb.proved = (climb.evaluations, self.best.value);
            self.prove(budget);
        }
        if status == Status::Complete || is_too_large {
            if known.is_none() && !self.graph.instance.is_surely_feasible() {
                self.refute(budget);
            }
            (self.climb, self.rungs) = (None, self.rungs + 1);
            self.climbed = Rung { unit: self.unit, prices: self.best.point.clone() };
            if !is_too_large && self.bound < ceiling && self.infeasibility.is_none() {
                self.next_grid(is_settled);
            }
            self.is_done = self.climb.is_none();
        }
        matches!(status, Status::TimeLimit | Status::Cancelled).then_some(status)
    }

    /// A turn of the prices of time, which in the end give the first job prices.
    fn climb_steps(&mut self, known: Option<i64>, work: u64, budget: &Budget) {
        let graph = &*self.graph;
        let ceiling = known.map_or(graph.ceiling(), |known| known - graph.constant);
        if let Some(steps) = &mut self.steps {
            let began = steps.work();
            steps.advance(graph, work, budget);
            self.work += steps.work() - began + 1;
            if let Some(proof) = steps.proof.take() {
                (self.bound, self.proof) = (steps.bound, Proof::Pools(proof));
            }
            self.best.point.clone_from(&steps.job_prices);
            if !steps.is_done && self.bound < ceiling {
                return;
            }
        }
        self.steps = None;
        self.start();
    }

    /// Chooses the first grid.
    fn start(&mut self) {
        let mut lengths: Vec<_> =
            self.graph.instance.jobs().iter().map(|job| job.processing()).collect();
        let middle = lengths.len() / 2;
        let typical = *lengths.select_nth_unstable(middle).1;
        while 2 * self.unit * FIRST_CELLS_A_JOB <= typical {
            self.unit *= 2;
        }
        // With many jobs there is time for just one grid, and a coarse one would prove too little.
        let is_quick = self.grid_work(self.unit).is_some_and(|work| work <= QUICK_GRID);
        let most = if is_quick { CHEAP_GRID } else { DEAR_GRID };
        while self.unit > self.finest
            && self.grid_work(self.unit / 2).is_some_and(|work| work <= most)
        {
            self.unit /= 2;
        }
        self.begin(self.unit, NEARNESS);
        self.is_done = self.climb.is_none();
    }

    fn next_grid(&mut self, is_settled: bool) {
        let is_cheap = |work: u64| work <= QUICK_GRID;
        if self.unit >= 4 * self.finest && self.grid_work(self.unit / 4).is_some_and(is_cheap) {
            self.begin(self.unit / 4, NEARNESS);
        } else if self.unit > self.finest {
            self.begin(self.unit / 2, NEARNESS);
        }
        if self.climb.is_none() && !is_settled {
            self.repeats += 1;
            self.begin(self.unit, NEARNESS * NEARNESS);
        }
    }

    /// The runs in an evaluation near the present prices, if the grid is within reach.
    fn grid_work(&mut self, unit: i64) -> Option<u64> {
        let (graph, mut table) = (&*self.graph, Table::default());
        // Prices that are yet to rise would make a grid look cheaper than it will be.
        let margin = graph.sizes.weight * graph.sizes.mean_length;
        for class in 0..graph.classes.len() {
            table.lay_out(graph, class, unit, &self.best.point, margin)?;
            self.work +=
                table.count as u64 / 100 + graph.classes[class].placements.len() as u64 / 30;
            (table.work <= DEAREST_GRID).then_some(())?;
        }
        Some(table.work.max(1))
    }

    fn begin(&mut self, unit: i64, nearness: f64) {
        let Some(work) = self.grid_work(unit) else { return };
        let jobs = self.graph.costs.len() as u64;
        let quota = (GRID_WORK / work)
            .clamp(FEWEST_EVALUATIONS, FEWEST_EVALUATIONS + EVALUATIONS_A_JOB * jobs)
            << self.repeats.min(20);
        let ascent =
            if quota >= SHOR_EVALUATIONS_A_JOB * jobs { Ascent::Auto } else { Ascent::Momentum };
        let rule = self.graph.sizes.rule(ascent, nearness, &self.best.point);
        (self.unit, self.best.value) = (unit, 0.0);
        self.climb =
            Some(Climb { rule, position: None, evaluations: 0, quota, proved: (0, 0.0), work });
    }

    /// What the best prices prove in `graph`, net of its constant.
    fn judge(&mut self, graph: &RunGraph, budget: &Budget) -> Option<(i64, RunPrices)> {
        let (mut table, net) =
            (Table::default(), graph.integer_prices(self.unit, &self.best.point));
        let value = graph.value(&mut table, self.unit, &net, budget, |_, _| {});
        self.work += INTEGER_SLOWNESS * table.work / RUNS_A_MICROSECOND;
        let bound =
            div_ceil(value?.max(0), SCALE).min((i64::MAX - 1 - graph.constant).into()) as i64;
        Some((bound, graph.run_prices(&net, self.unit)))
    }

    fn prove(&mut self, budget: &Budget) {
        let found = self.judge(&Arc::clone(&self.graph), budget);
        if let Some((bound, proof)) = found.filter(|found| found.0 > self.bound) {
            (self.bound, self.proof) = (bound, Proof::Runs(proof));
        }
    }

    fn refute(&mut self, budget: &Budget) {
        let found = self.graph.without_costs(budget).and_then(|free| self.judge(&free, budget));
        self.infeasibility = found.filter(|found| found.0 > 0).map(|found| found.1);
    }
}

struct Dual<'a> {
    graph: &'a RunGraph,
    table: &'a mut Table<f64>,
    unit: i64,
    ceiling: i64,
    budget: &'a Budget,
    /// Whether an evaluation was interrupted, or its table too large.
    failed: bool,
}

impl Dual<'_> {
    fn value(&mut self, prices: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let (graph, mut value) = (self.graph, 0.0);
        for (job, (&price, slope)) in prices.iter().zip(&mut *subgradient).enumerate() {
            let counted = graph.capped(job, self.unit, price);
            value += counted;
            *slope = if graph.capped(job, self.unit, f64::INFINITY) > price && counted == price {
                1.0
            } else {
                0.0
            };
        }
        for (index, class) in graph.classes.iter().enumerate() {
            let machines = class.machines.len() as f64;
            self.table.lay_out(graph, index, self.unit, prices, 0.0)?;
            value += machines * self.table.fill(graph, self.budget)?;
            self.table.trace(graph, |job, _| subgradient[job as usize] -= machines);
            (index % 16 != 15 || self.budget.interrupted().is_none()).then_some(())?;
        }
        Some(value)
    }
}

impl DualFunction for Dual<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        let value = if self.failed { None } else { self.value(prices, subgradient) };
        self.failed = value.is_none();
        value.unwrap_or(-1.0)
    }

    fn confirm(&mut self, prices: &[f64], estimate: Option<f64>, _: f64) -> f64 {
        estimate.unwrap_or_else(|| self.estimate(prices, &mut vec![0.0; prices.len()]))
    }

    fn period(&self) -> u64 {
        CONFIRM_PERIOD
    }

    fn ceiling(&self) -> i64 {
        self.ceiling
    }
}
