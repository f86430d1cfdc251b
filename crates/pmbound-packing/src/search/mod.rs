//! A local search for the makespan, where a machine's end depends only on which jobs it has.
//!
//! It aims at a target below its best cost, and moves jobs until no machine is loaded past that. The
//! distance to the target doubles with each success, and halves when one is long in coming.

mod chains;
mod loads;
mod splits;

use std::sync::Arc;

use chains::Chains;
use fastrand::Rng;
use loads::Loads;
use pmbound_model::{Coverage, Feature, Instance, Objective, Schedule};
use splits::Splits;

use crate::{Meter, machines::Machines, weights::Weights};

/// A target that is more than 1 below the best cost is given up after so many nanoseconds for each
/// job, plus this part of all the work so far.
const PATIENCE_A_JOB: u64 = 2_000;
const PATIENCE_DIVISOR: u64 = 16;

enum Moves {
    Splits(Splits),
    /// The chains wait for the weights.
    Weighing(Weights),
    Chains(Box<Chains>),
}

/// A search that can be taken up again. Its results depend only on the seed and on the work it gets.
pub struct PackingSearch {
    machines: Machines,
    loads: Loads,
    moves: Moves,
    rng: Rng,
    /// Each job's machine in the best schedule, and its makespan.
    best: Vec<usize>,
    cost: i64,
    /// The target, if there is one, and the work by which it is given up.
    target: Option<(i64, u64)>,
    distance: i64,
    /// Whether the jobs are still where the first greedy pass put them.
    is_greedy: bool,
    spent: u64,
}

impl PackingSearch {
    /// The problems that it takes, if no job is released after the first machine is ready.
    pub const COVERAGE: Coverage = Coverage::new(
        "the packing search",
        [Objective::Makespan],
        [Feature::Eligibility, Feature::MachineTimes, Feature::Pauses],
    );

    /// Whether the cost depends only on the machines' loads.
    pub fn accepts(instance: &Instance, objective: Objective) -> bool {
        let first_ready = instance.machine_ready().iter().copied().min().unwrap_or(0);
        Self::COVERAGE.covers(instance, objective)
            && instance.jobs().iter().all(|job| job.release() <= first_ready)
    }

    /// Starts from the longest-first schedule, in O(n log n) and a look at each length. It is `None`
    /// unless it [`accepts`](Self::accepts) the instance's makespan.
    pub fn new(instance: &Arc<Instance>, seed: u64) -> Option<Self> {
        Self::accepts(instance, Objective::Makespan)
            .then(|| Self { is_greedy: true, ..Self::completing(instance, &[], seed) })
    }

    /// Starts from the machines that some jobs have been given.
    pub(crate) fn completing(
        instance: &Arc<Instance>,
        machine_of: &[Option<usize>],
        seed: u64,
    ) -> Self {
        let machines = Machines::new(instance);
        // A job takes a slower machine only if that is far less loaded.
        let haste = (machines.jobs() / machines.classes.len()) as f64 / 2.0;
        let cost = |_, length: i64, end: i64| end as f64 + haste * length as f64;
        let loads = Loads::new(&machines, |job| *machine_of.get(job)?, cost);
        let moves = if machines.are_alike {
            Moves::Splits(Splits::default())
        } else {
            Moves::Weighing(Weights::new(&machines))
        };
        let mut best = vec![0; machines.jobs()];
        loads.record(&mut best);
        let (cost, rng) = (loads.makespan(instance), Rng::with_seed(seed));
        Self {
            machines,
            loads,
            moves,
            rng,
            best,
            cost,
            target: None,
            distance: i64::MAX,
            is_greedy: false,
            spent: 0,
        }
    }

    /// The makespan of the best schedule.
    pub fn cost(&self) -> i64 {
        self.cost
    }

    /// The best schedule.
    pub fn best(&self) -> Schedule {
        loads::schedule(&self.machines.instance, &self.best)
    }

    /// Goes on from a feasible schedule of the instance, if that is better than its own best.
    pub fn offer(&mut self, schedule: &Schedule) {
        let machine_of = |job: usize| Some(schedule.assignments().get(job)?.machine);
        let loads = Loads::new(&self.machines, machine_of, |_, _, end| end as f64);
        if loads.makespan(&self.machines.instance) < self.cost {
            (self.loads, self.target) = (loads, None);
            self.keep_if_better();
            if let Moves::Chains(chains) = &mut self.moves {
                chains.locate(&self.loads);
            }
        }
    }

    /// Searches for a turn, or until the cost is at most `enough`, such as a lower bound.
    pub fn run(&mut self, enough: i64, meter: &mut Meter<'_>) {
        self.run_for(enough, u64::MAX, meter);
    }

    /// Like [`run`](Self::run), with at most so many moves. It returns how many it has tried.
    pub fn run_for(&mut self, enough: i64, moves: u64, meter: &mut Meter<'_>) -> u64 {
        let mut left = moves;
        self.work(enough, meter, |meter| {
            let is_over = left == 0 || meter.is_over();
            left -= u64::from(!is_over);
            is_over
        });
        moves - left
    }

    pub(crate) fn work(
        &mut self,
        enough: i64,
        meter: &mut Meter<'_>,
        mut is_over: impl FnMut(&mut Meter<'_>) -> bool,
    ) {
        let enough = enough.max(0);
        while self.cost > enough && !is_over(meter) {
            let before = meter.spent();
            self.step(enough, meter);
            self.spent += meter.spent() - before;
        }
        self.keep_if_better();
    }

    fn step(&mut self, enough: i64, meter: &mut Meter<'_>) {
        let Some((target, until)) =
            self.target.filter(|target| (enough..self.cost).contains(&target.0))
        else {
            self.distance = self.distance.clamp(1, self.cost - enough);
            let (target, patience) =
                (self.cost - self.distance, PATIENCE_A_JOB * self.best.len() as u64);
            self.target = Some((target, self.spent + patience + self.spent / PATIENCE_DIVISOR));
            self.loads.aim(&self.machines, target);
            return meter.add(50 + 15 * self.loads.bins.len());
        };
        let is_met = self.loads.overloaded.is_empty();
        if is_met
            || (self.spent > until
                && target < self.cost - 1
                && !matches!(self.moves, Moves::Weighing(_)))
        {
            self.keep_if_better();
            self.distance =
                if is_met { 2 * self.distance } else { self.distance.min(self.cost - target) / 2 };
            self.target = None;
            return meter.add(10 * self.loads.bins.len() + 3 * self.best.len());
        }
        match &mut self.moves {
            Moves::Splits(_) if self.loads.bins.len() == 1 => meter.add(1000),
            Moves::Splits(splits) => splits.step(&mut self.loads, &mut self.rng, meter),
            Moves::Weighing(weights) if !weights.is_done(&self.machines) => {
                weights.step(&self.machines, meter)
            }
            Moves::Weighing(weights) => {
                let weights = std::mem::take(&mut weights.best);
                self.start_chains(&weights, enough, meter);
            }
            Moves::Chains(chains) => {
                if chains.step(&self.machines, &mut self.loads, &mut self.rng, meter) {
                    self.keep_if_better();
                }
            }
        }
    }

    /// Unless it was given a start, it begins anew with each job where its weighted length is least,
    /// as far as the machines have room before the bound.
    fn start_chains(&mut self, weights: &[f64], bound: i64, meter: &mut Meter<'_>) {
        if self.is_greedy {
            let cost = |class: usize, length: i64, end: i64| {
                weights[class] * (length as f64 + (end - bound).clamp(0, length) as f64 / 4.0)
                    + end as f64 * 1e-6
            };
            self.loads = Loads::new(&self.machines, |_| None, cost);
            meter.add(150 * self.best.len() + 3 * self.machines.scan_nanos());
            self.keep_if_better();
        }
        let mut chains = Chains::new(&self.machines, weights, &self.loads);
        chains.locate(&self.loads);
        (self.moves, self.target) = (Moves::Chains(Box::new(chains)), None);
    }

    fn keep_if_better(&mut self) {
        let cost = self.loads.makespan(&self.machines.instance);
        if cost < self.cost {
            self.cost = cost;
            self.loads.record(&mut self.best);
        }
    }
}
