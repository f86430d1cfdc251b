//! `pmbound` as release 89b0b1e has it.

use std::{fmt::Debug, fmt::Display, hash::Hash, str::FromStr, time::Duration};

use pmbound::{BoundOptions, DEFAULT_TIME_LIMIT, Method, Outcome, Solution, SolveOptions,
    SolveStatus, bound, bound_with, solve};
use pmbound_dual::ascent::Ascent;
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Progress, Proof, Schedule, Status};
use super::Plain;

const _: Duration = DEFAULT_TIME_LIMIT;
function!(bound(instance: &Instance, objective: Objective, method: Method,
    limits: &Limits) -> Result<Outcome, Error>);
function!(bound_with(instance: &Instance, objective: Objective, method: Method,
    options: &BoundOptions, limits: &Limits) -> Result<Outcome, Error>);
function!(solve(instance: &Instance, objective: Objective, options: &SolveOptions,
    limits: &Limits) -> Result<Solution, Error>);

traits!(BoundOptions: Clone, Copy, Debug, Default, Plain);
function!(BoundOptions::with_flow_cap(this: BoundOptions, flow_cap: i64) -> BoundOptions);
function!(BoundOptions::with_subsets(this: BoundOptions, subsets: usize) -> BoundOptions);
function!(BoundOptions::with_ascent(this: BoundOptions, ascent: Ascent) -> BoundOptions);

const _: &[Method] = &[Method::NoRelease, Method::NoReleaseSubsets, Method::Flow,
    Method::FlowRefined, Method::FlowCapped, Method::RPlusP, Method::Spt, Method::Split,
    Method::HornMip, Method::HornLp, Method::Resort, Method::Combo, Method::TLp, Method::TLagMach,
    Method::TLagOcc, Method::TLagLtdOcc, Method::TMip, Method::FlowSharp, Method::TLagSteps,
    Method::Auto, Method::HornLpRaised];
traits!(Method: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display,
    FromStr<Err = Error>, Plain);
const _: &[Method] = Method::ALL;
function!(const Method::name(this: Method) -> &'static str);
function!(const Method::summary(this: Method) -> &'static str);
function!(Method::paper_bounds(objective: Objective) -> Vec<Method>);
function!(const Method::applies_to(this: Method, objective: Objective) -> bool);
function!(const Method::needs_mip(this: Method) -> bool);
function!(const Method::is_built_in(this: Method) -> bool);
function!(const Method::has_proof(this: Method) -> bool);

traits!(Outcome: Clone, Debug, Plain);
function!(Outcome::bound(this: &Outcome) -> Bound);
function!(Outcome::proof(this: &Outcome) -> Option<&Proof>);
function!(Outcome::schedule(this: &Outcome) -> Option<&Schedule>);

traits!(Solution: Clone, Debug, Plain);
function!(Solution::schedule(this: &Solution) -> &Schedule);
function!(Solution::lower_bound(this: &Solution) -> i64);
function!(Solution::upper_bound(this: &Solution) -> i64);
function!(Solution::gap(this: &Solution) -> f64);
function!(Solution::status(this: &Solution) -> SolveStatus);
function!(Solution::proof(this: &Solution) -> &Proof);
function!(Solution::proof_bound(this: &Solution) -> i64);
function!(Solution::history(this: &Solution) -> &[Progress]);
function!(Solution::elapsed(this: &Solution) -> Duration);

traits!(SolveOptions: Clone, Debug, Default, Plain);
function!(SolveOptions::with_seed(this: SolveOptions, seed: u64) -> SolveOptions);
function!(SolveOptions::with_gap(this: SolveOptions, gap: f64) -> SolveOptions);
function!(SolveOptions::with_threads(this: SolveOptions, threads: usize) -> SolveOptions);
function!(SolveOptions::with_strongest_proof(this: SolveOptions,
    strongest_proof: bool) -> SolveOptions);
function!(SolveOptions::with_start(this: SolveOptions, schedule: Schedule) -> SolveOptions);

function!(SolveStatus::Stopped(field0: Status) -> SolveStatus);
const _: &[SolveStatus] = &[SolveStatus::Optimal, SolveStatus::GapReached];
traits!(SolveStatus: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Plain);
function!(const SolveStatus::name(this: SolveStatus) -> &'static str);

#[allow(unused_imports, reason = "naming them is the test")]
mod reexports {
    use pmbound::{Array2, Assignment, Bound, Budget, Calendar, CancelToken, Conflict, CutPrices,
        Downtime, Error, ExpandedLabels, Feature, Field, Infeasibility, Instance, Job, JobCost,
        JobPrices, JobRules, KeptLists, Limits, MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_SHOP_MACHINES,
        MAX_STOPS, MAX_TIME, MAX_WEIGHT, Objective, PartialSchedule, PoolPrices, PricedCut, Progress,
        Proof, Rules, Run, RunPrices, Schedule, Scheme, SequenceLabel, Status, Stop, TimePrices,
        TreeProof, TreeStep, Unsolved, Violation, certificate, completion, div_ceil, exact, flow, gap,
        lagrangian, search};
}
