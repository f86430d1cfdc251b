//! Bounds and exact solving under any rules.
//!
//! Three workers take turns by the work that each has done. The [`Relaxation`] climbs job prices.
//! Once it has reached the instance's own unit of time, its prices start the [`TreeProver`]. With
//! few jobs, they also bound a search over [`sequences`], which needs no table and so no fine grid.

mod sequences;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use pmbound_model::{
    Assignment, Budget, Instance, Limits, Objective, Proof, Schedule, Status, TimePrices,
};
use pmbound_runs::{Completion, Relaxation, RunGraph};

use sequences::Sequences;

use crate::TreeProver;

/// The longest turn, in about microseconds.
const TURN: u64 = 50_000;
/// Up to so many jobs, the sequences get as much work as the tree.
const FEW_JOBS: usize = 25;
/// A worker that is unlikely to gain gets one part in so many.
const SIDE_SHARE: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Worker {
    Prices,
    Tree,
    Sequences,
}

const EVERY_WORKER: [Worker; 3] = [Worker::Prices, Worker::Tree, Worker::Sequences];

/// A proof in progress of the least cost, or that no schedule exists, for a problem with any rules.
/// It finds schedules on the way, needs no search, and can be sent between threads.
pub struct ShopProver {
    /// `None` if there are too many jobs times classes of machines.
    workers: Option<Workers>,
    least: i64,
}

struct Workers {
    graph: Arc<RunGraph>,
    objective: Objective,
    /// Some optimal schedule costs a multiple of this.
    cost_unit: i64,
    relaxation: Relaxation,
    tree: Option<TreeProver>,
    /// Whether the tree can go no further, and the threads that it may use.
    is_tree_spent: bool,
    threads: usize,
    /// Whether the whole bound needs a proof; and the best of the sequences that were dropped.
    records: bool,
    kept: Option<(Proof, i64)>,
    sequences: Option<Sequences>,
    /// The grid whose prices the sequences were last started with, and their work in all.
    sequences_unit: Option<i64>,
    sequences_work: u64,
    /// Net of the constant. The bound is `i64::MAX` if there is no schedule.
    bound: i64,
    known: Option<i64>,
    found: Option<Schedule>,
}

impl ShopProver {
    /// Takes O(jobs × classes of machines); the work is in [`advance`](Self::advance).
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let workers =
            RunGraph::new(instance, objective).map(|graph| Workers::new(graph, objective));
        let least = workers
            .as_ref()
            .map_or_else(|| instance.least_cost(objective), |own| own.graph.constant);
        Self { workers, least }
    }

    /// Keeps what [`full_proof`](Self::full_proof) needs. Call it first.
    #[must_use]
    pub fn with_record(mut self) -> Self {
        if let Some(own) = &mut self.workers {
            // No proof says that costs are multiples of a unit.
            (own.records, own.cost_unit) = (true, 1);
            own.tree = own.tree.take().map(TreeProver::with_record);
        }
        self
    }

    /// Lets the next calls use up to so many threads, and returns how many they could keep busy.
    pub fn offer_threads(&mut self, threads: usize) -> usize {
        let Some(own) = &mut self.workers else { return 1 };
        let is_next = own.next_worker(&EVERY_WORKER) == Some(Worker::Tree);
        own.threads =
            own.tree.as_ref().filter(|_| is_next).map_or(1, |tree| tree.busy_threads(threads));
        own.threads
    }

    /// Goes on with the proof, given the cost of a schedule if one is `known`.
    ///
    /// It is complete when the bound meets the least cost known, when no schedule exists, or when
    /// nothing within its memory can lift the bound. An iteration is about a microsecond's work.
    pub fn advance(&mut self, known: Option<i64>, limits: &Limits) -> Status {
        self.advance_with(known, limits, &EVERY_WORKER)
    }

    /// As [`advance`](Self::advance), for the bound that prices [prove](Self::proof) alone.
    pub fn advance_prices(&mut self, known: Option<i64>, limits: &Limits) -> Status {
        self.advance_with(known, limits, &[Worker::Prices])
    }

    fn advance_with(&mut self, known: Option<i64>, limits: &Limits, allowed: &[Worker]) -> Status {
        let budget = limits.start();
        let Some(own) = &mut self.workers else { return Status::Complete };
        own.known = own.known.into_iter().chain(known.map(|known| known - self.least)).min();
        let began = own.work();
        loop {
            let (iterations, bound) = (own.work() - began, self.least.saturating_add(own.bound));
            if own.bound >= own.known.unwrap_or(i64::MAX) {
                return Status::Complete;
            }
            budget.report(iterations, bound, None);
            let Some(worker) = own.next_worker(allowed) else { return Status::Complete };
            if let Some(status) = budget.check(iterations, bound) {
                return status;
            }
            let is_long = |all: u64| own.least_work(worker) > all - iterations;
            if iterations > 0 && limits.iterations().is_some_and(is_long) {
                return Status::IterationLimit;
            }
            let left = limits.iterations().map_or(TURN, |all| TURN.min(all - iterations));
            if let Some(status) = own.take_turn(worker, left, &budget) {
                return status;
            }
        }
    }

    /// No schedule costs less; `i64::MAX` if it is proved that there is none.
    pub fn lower_bound(&self) -> i64 {
        self.least.saturating_add(self.workers.as_ref().map_or(0, |own| own.bound))
    }

    /// Whether it is proved that no schedule exists.
    pub fn is_infeasible(&self) -> bool {
        self.lower_bound() == i64::MAX
    }

    /// About the iterations that the next call will take however few it is given.
    pub fn least_work(&self) -> u64 {
        let next = |own: &Workers| Some(own.least_work(own.next_worker(&EVERY_WORKER)?));
        self.workers.as_ref().and_then(next).unwrap_or(0)
    }

    /// The iterations so far.
    pub fn work(&self) -> u64 {
        self.workers.as_ref().map_or(0, Workers::work)
    }

    /// Whether the first job prices are still to be found.
    pub fn is_pricing(&self) -> bool {
        let relaxation = self.workers.as_ref().map(|own| &own.relaxation);
        relaxation.is_some_and(|own| !own.is_done() && own.rungs() == 0)
    }

    /// The best prices, and their [`proof_bound`](Self::proof_bound).
    pub fn proof(&self) -> (Proof, i64) {
        let proof = self.workers.as_ref().map(|own| own.relaxation.proof());
        (proof.unwrap_or(Proof::Time(TimePrices::free())), self.proof_bound())
    }

    /// With a [record](Self::with_record), a proof of the whole [`lower_bound`](Self::lower_bound),
    /// and that bound. It is the prices where they are enough.
    pub fn full_proof(&self) -> (Proof, i64) {
        let Some(own) = self.workers.as_ref().filter(|own| own.records) else {
            return self.proof();
        };
        let sources: [&dyn Fn() -> Option<(Proof, i64)>; 3] =
            [&|| own.tree.as_ref()?.proof(), &|| own.kept.clone(), &|| {
                own.sequences.as_ref()?.proof()
            }];
        sources.into_iter().fold(self.proof(), |best, source| {
            let other = (best.1 < self.lower_bound()).then(source).flatten();
            other.filter(|other| other.1 > best.1).unwrap_or(best)
        })
    }

    /// The part of the bound that prices prove. It is `i64::MAX` with a [`Proof::Infeasible`].
    pub fn proof_bound(&self) -> i64 {
        self.workers.as_ref().map_or(0, |own| own.relaxation.proof_bound())
    }

    /// A schedule that is cheaper than every cost given, if one was found since the last call.
    pub fn take_schedule(&mut self) -> Option<Schedule> {
        self.workers.as_mut()?.found.take()
    }

    /// Where the relaxation would put the jobs. Places may clash, and repeat or miss jobs.
    pub fn wishes(&mut self, limits: &Limits) -> Vec<Assignment> {
        let Some(own) = &mut self.workers else { return Vec::new() };
        let mut wishes = own.tree.as_ref().map_or(Vec::new(), TreeProver::wishes);
        if wishes.is_empty() {
            let classes = &own.graph.classes;
            let wish =
                |job, class: usize, start| wishes.push((job, &classes[class].machines[..], start));
            own.relaxation.paths(&limits.start(), wish);
        }
        // Within a class, each job goes to the machine that is free first.
        wishes.sort_unstable_by_key(|&(job, _, start)| (start, job));
        let last = own.graph.classes.iter().flat_map(|class| &class.machines).max();
        let mut free = vec![0; last.map_or(0, |last| last + 1)];
        let place = |(job, machines, start): (usize, &[usize], i64)| {
            let machine = *machines.iter().min_by_key(|&&machine| free[machine])?;
            free[machine] =
                start.max(free[machine]) + own.graph.instance.processing(job, machine)?;
            Some(Assignment::new(job, machine, start))
        };
        wishes.into_iter().filter_map(place).collect()
    }
}

impl Workers {
    fn new(graph: RunGraph, objective: Objective) -> Self {
        let graph = Arc::new(graph);
        let relaxation = Relaxation::new(Arc::clone(&graph), objective);
        let is_empty = graph.costs.is_empty();
        Self {
            cost_unit: if objective.counts_late_jobs() { 1 } else { relaxation.finest() },
            tree: TreeProver::new(&graph.instance, objective),
            graph,
            objective,
            relaxation,
            is_tree_spent: false,
            threads: 1,
            records: false,
            kept: None,
            sequences: None,
            sequences_unit: None,
            sequences_work: 0,
            bound: 0,
            known: is_empty.then_some(0),
            found: is_empty.then(Schedule::default),
        }
    }

    fn work(&self) -> u64 {
        self.relaxation.work()
            + self.tree.as_ref().map_or(0, TreeProver::work)
            + self.sequences_work
    }

    /// Of the workers that can still gain, the one that is furthest behind its share.
    fn next_worker(&self, allowed: &[Worker]) -> Option<Worker> {
        let (relaxation, jobs) = (&self.relaxation, self.graph.costs.len());
        let has_tree = allowed.contains(&Worker::Tree)
            && self.tree.is_some()
            && !self.is_tree_spent
            && relaxation.has_reached_finest();
        let has_sequences = jobs <= sequences::MAX_JOBS
            && (relaxation.rungs() > 0 || relaxation.is_done())
            && (self.sequences.is_some() || self.sequences_unit != Some(relaxation.climbed().unit));
        let weighted = |work: u64, is_side: bool| if is_side { SIDE_SHARE * work } else { work };
        let turns = [
            (Worker::Prices, !relaxation.is_done(), weighted(relaxation.work(), has_tree)),
            (Worker::Sequences, has_sequences, weighted(self.sequences_work, jobs > FEW_JOBS)),
            (Worker::Tree, has_tree, self.tree.as_ref().map_or(0, TreeProver::work)),
        ];
        let ready = turns.into_iter().filter(|turn| turn.1 && allowed.contains(&turn.0));
        ready.min_by_key(|turn| turn.2).map(|turn| turn.0)
    }

    fn least_work(&self, worker: Worker) -> u64 {
        self.tree.as_ref().filter(|_| worker == Worker::Tree).map_or(0, TreeProver::least_work)
    }

    /// Returns a status if the time that is left is too short for the worker.
    fn take_turn(&mut self, worker: Worker, work: u64, budget: &Budget) -> Option<Status> {
        let ceiling = self.graph.ceiling();
        let (mut status, mut found) = (None, None);
        let bound = match worker {
            Worker::Prices => {
                let known = self.known.map(|known| known + self.graph.constant);
                status = self.relaxation.advance(known, work, budget);
                if self.relaxation.is_infeasible() {
                    ceiling
                } else {
                    (self.relaxation.bound() - self.graph.constant).min(ceiling - 1)
                }
            }
            Worker::Tree => {
                let (tree, constant) = (self.tree.as_mut()?, self.graph.constant);
                tree.reprice(&self.relaxation.climbed().prices);
                let known = self.known.map(|known| known + constant);
                let bound =
                    tree.tighten(known, self.threads, &budget.for_step().with_iterations(work));
                (self.is_tree_spent, found) =
                    (bound.status() == Status::Complete, tree.take_schedule());
                (bound.value() - constant).max(0)
            }
            Worker::Sequences => {
                let mut sequences = self.fresh_sequences(budget)?;
                // Short turns at first, as a few jobs are done with at once.
                let work = work.min(self.sequences_work + TURN / 50);
                self.sequences_work += sequences.advance(self.known, work, budget);
                found = sequences.take_schedule().map(Schedule::new);
                let (bound, is_spent) = (sequences.bound(), sequences.is_spent());
                self.sequences = Some(sequences);
                if is_spent {
                    self.drop_sequences();
                }
                bound
            }
        };
        let bound = if bound >= ceiling {
            i64::MAX
        } else {
            (bound + self.cost_unit - 1) / self.cost_unit * self.cost_unit
        };
        self.bound = self.bound.max(bound);
        if let Some(schedule) = found {
            let cost = schedule.cost(&self.graph.instance, self.objective);
            let cost = cost.expect("the prover's schedules keep every rule") - self.graph.constant;
            if self.known.is_none_or(|known| cost < known) {
                (self.known, self.found) = (Some(cost), Some(schedule));
            }
        }
        status
    }

    fn drop_sequences(&mut self) {
        let leads = |sequences: &Sequences| self.records && sequences.bound() >= self.bound;
        let proof = self.sequences.take().filter(leads).and_then(|sequences| sequences.proof());
        self.kept = self.kept.take().into_iter().chain(proof).max_by_key(|kept| kept.1);
    }

    /// The search so far, or a new one if a finer grid has been climbed since it began.
    fn fresh_sequences(&mut self, budget: &Budget) -> Option<Sequences> {
        if self.sequences_unit != Some(self.relaxation.climbed().unit) {
            self.drop_sequences();
            let rung = self.relaxation.climbed();
            let completion = Completion::new(&self.graph, rung, budget);
            budget.interrupted().is_none().then_some(())?;
            self.sequences_unit = Some(rung.unit);
            self.sequences = Some(Sequences::new(Arc::clone(&self.graph), completion));
        }
        self.sequences.take()
    }
}
