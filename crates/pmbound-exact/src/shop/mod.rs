//! Bounds and exact solving under any rules.
//!
//! Three workers take turns by the work that each has done. The [`Relaxation`] climbs job prices,
//! and is the one whose bound has a certificate. Once it has reached the instance's own unit of
//! time, its prices start the same tree that the plain problem has ([`closing`]). With few jobs,
//! they also bound a search over [`sequences`], which needs no table and so no fine grid.

mod closing;
mod links;
mod rounding;
mod sequences;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use pmbound_model::{
    Assignment, Budget, Instance, Limits, Objective, Proof, Schedule, Status, TimePrices,
};
use pmbound_runs::{Completion, Relaxation, RunGraph};

use closing::Closing;
use sequences::Sequences;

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
    closing: Option<Closing>,
    is_planted: bool,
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

    /// Goes on with the proof, given the cost of a schedule if one is `known`.
    ///
    /// It is complete when the bound meets the least cost known, when no schedule exists, or when
    /// nothing within its memory can lift the bound. An iteration is about a microsecond's work.
    pub fn advance(&mut self, known: Option<i64>, limits: &Limits) -> Status {
        self.advance_with(known, limits, &EVERY_WORKER)
    }

    /// As [`advance`](Self::advance), for the bound that has a [`proof`](Self::proof) alone.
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
        let mut wishes: Vec<_> = own.closing.iter().flat_map(Closing::wishes).collect();
        if wishes.is_empty() {
            own.relaxation
                .paths(&limits.start(), |job, class, start| wishes.push((job, class, start)));
        }
        // Within a class, each job goes to the machine that is free first.
        wishes.sort_unstable_by_key(|&(job, _, start)| (start, job));
        let mut free = vec![
            0;
            own.graph.instance.machines().min(
                own.graph
                    .classes
                    .iter()
                    .flat_map(|class| &class.machines)
                    .max()
                    .map_or(0, |last| last + 1)
            )
        ];
        let place = |(job, class, start): (usize, usize, i64)| {
            let machine =
                *own.graph.classes[class].machines.iter().min_by_key(|&&machine| free[machine])?;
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
            graph,
            objective,
            relaxation,
            closing: None,
            is_planted: false,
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
            + self.closing.as_ref().map_or(0, |closing| closing.work)
            + self.sequences_work
    }

    /// Of the workers that can still gain, the one that is furthest behind its share.
    fn next_worker(&self, allowed: &[Worker]) -> Option<Worker> {
        let (relaxation, jobs) = (&self.relaxation, self.graph.costs.len());
        let has_tree = allowed.contains(&Worker::Tree)
            && self
                .closing
                .as_ref()
                .map_or(!self.is_planted && relaxation.has_reached_finest(), |tree| {
                    !tree.is_spent()
                });
        let has_sequences = jobs <= sequences::MAX_JOBS
            && (relaxation.rungs() > 0 || relaxation.is_done())
            && (self.sequences.is_some() || self.sequences_unit != Some(relaxation.climbed().unit));
        let weighted = |work: u64, is_side: bool| if is_side { SIDE_SHARE * work } else { work };
        let turns = [
            (Worker::Prices, !relaxation.is_done(), weighted(relaxation.work(), has_tree)),
            (Worker::Sequences, has_sequences, weighted(self.sequences_work, jobs > FEW_JOBS)),
            (Worker::Tree, has_tree, self.closing.as_ref().map_or(0, |closing| closing.work)),
        ];
        let ready = turns.into_iter().filter(|turn| turn.1 && allowed.contains(&turn.0));
        ready.min_by_key(|turn| turn.2).map(|turn| turn.0)
    }

    fn least_work(&self, worker: Worker) -> u64 {
        self.closing.as_ref().filter(|_| worker == Worker::Tree).map_or(0, Closing::planting_work)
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
                if !std::mem::replace(&mut self.is_planted, true) {
                    let units = (self.relaxation.finest(), self.cost_unit);
                    self.closing = Closing::new(
                        &self.graph,
                        self.objective,
                        units,
                        &self.relaxation.climbed().prices,
                    );
                }
                let closing = self.closing.as_mut()?;
                status = closing.advance(self.known, work, budget);
                found = closing.take_schedule();
                closing.bound()
            }
            Worker::Sequences => {
                let mut sequences = self.fresh_sequences(budget)?;
                // Short turns at first, as a few jobs are done with at once.
                let work = work.min(self.sequences_work + TURN / 50);
                self.sequences_work += sequences.advance(self.known, work, budget);
                found = sequences.take_schedule();
                let bound = sequences.bound();
                self.sequences = (!sequences.is_spent()).then_some(sequences);
                bound
            }
        };
        let bound = if bound >= ceiling {
            i64::MAX
        } else {
            (bound + self.cost_unit - 1) / self.cost_unit * self.cost_unit
        };
        self.bound = self.bound.max(bound);
        if let Some(schedule) = found.map(Schedule::new) {
            let cost = schedule.cost(&self.graph.instance, self.objective);
            let cost = cost.expect("the prover's schedules keep every rule") - self.graph.constant;
            if self.known.is_none_or(|known| cost < known) {
                (self.known, self.found) = (Some(cost), Some(schedule));
            }
        }
        status
    }

    /// The search so far, or a new one if a finer grid has been climbed since it began.
    fn fresh_sequences(&mut self, budget: &Budget) -> Option<Sequences> {
        let rung = self.relaxation.climbed();
        if self.sequences_unit != Some(rung.unit) {
            self.sequences = None;
            let completion = Completion::new(&self.graph, rung, budget);
            budget.interrupted().is_none().then_some(())?;
            self.sequences_unit = Some(rung.unit);
            self.sequences = Some(Sequences::new(Arc::clone(&self.graph), completion));
        }
        self.sequences.take()
    }
}
