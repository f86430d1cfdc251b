//! `pmbound-runs` as release 89b0b1e has it.

use std::{fmt::Debug, sync::Arc};

use pmbound_dual::ascent::JobSizes;
use pmbound_model::{Budget, Calendar, Instance, JobCost, Objective, Proof, RunPrices, Status};
use pmbound_runs::{Class, Completion, Placement, Relaxation, RunGraph, Rung};
use super::Plain;

literal!(Class = Class { machines: Vec<usize>, placements: Vec<Placement> });
traits!(Class: Clone, Debug, Plain);

fields!(Completion { prices: Vec<i128>, paths: Vec<i128> });
traits!(Completion: Plain);
function!(Completion::new(graph: &RunGraph, rung: &Rung, budget: &Budget) -> Option<Completion>);
function!(Completion::run_prices(this: &Completion, graph: &RunGraph) -> RunPrices);
function!(Completion::after(this: &Completion, graph: &RunGraph, class: usize, job: u32,
    end: i64) -> i128);

literal!(Placement = Placement { job: u32, length: i64, first: i64, last: i64, soonest: i64 });
traits!(Placement: Clone, Copy, Debug, Plain);

traits!(Relaxation: Send, Sync, Unpin);
function!(Relaxation::new(graph: Arc<RunGraph>, objective: Objective) -> Relaxation);
function!(Relaxation::bound(this: &Relaxation) -> i64);
function!(Relaxation::proof(this: &Relaxation) -> Proof);
function!(Relaxation::proof_bound(this: &Relaxation) -> i64);
function!(Relaxation::is_infeasible(this: &Relaxation) -> bool);
function!(Relaxation::is_done(this: &Relaxation) -> bool);
function!(Relaxation::finest(this: &Relaxation) -> i64);
function!(Relaxation::has_reached_finest(this: &Relaxation) -> bool);
function!(Relaxation::rungs(this: &Relaxation) -> u32);
function!(Relaxation::climbed(this: &Relaxation) -> &Rung);
function!(Relaxation::work(this: &Relaxation) -> u64);
function!(Relaxation::paths(this: &mut Relaxation, budget: &Budget, take: impl FnMut(usize, usize,
    i64)));
function!(Relaxation::advance(this: &mut Relaxation, known: Option<i64>, work: u64,
    budget: &Budget) -> Option<Status>);

fields!(RunGraph { instance: Instance, classes: Vec<Class>, costs: Vec<JobCost>, least: Vec<i64>,
    constant: i64, horizon: i64, sizes: JobSizes, family_of: Vec<usize>,
    families: Vec<Option<usize>> });
traits!(RunGraph: Clone, Debug, Plain);
function!(RunGraph::new(instance: &Instance, objective: Objective) -> Option<RunGraph>);
function!(RunGraph::calendar(this: &RunGraph, class: usize) -> &Calendar);
function!(RunGraph::cost(this: &RunGraph, job: u32, end: i64) -> i64);
function!(RunGraph::ceiling(this: &RunGraph) -> i64);

literal!(Rung = Rung { unit: i64, prices: Vec<f64> });
traits!(Rung: Clone, Debug, Plain);
