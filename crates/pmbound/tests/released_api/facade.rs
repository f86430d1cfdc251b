//! `pmbound` as released.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    str::FromStr,
    time::Duration,
};

use pmbound::{
    BoundOptions, DEFAULT_TIME_LIMIT, Method, Outcome, Solution, SolveOptions, SolveStatus, bound,
    bound_with, solve,
};
use pmbound_lagrangian::Ascent;
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Progress, Proof, Schedule, Status};

use crate::Plain;

const _: Duration = DEFAULT_TIME_LIMIT;

fn functions() {
    let _: fn(&Instance, Objective, Method, &Limits) -> Result<Outcome, Error> = bound;
    let _: fn(&Instance, Objective, Method, &BoundOptions, &Limits) -> Result<Outcome, Error> =
        bound_with;
    let _: fn(&Instance, Objective, &SolveOptions, &Limits) -> Result<Solution, Error> = solve;
}

fn method_type() {
    implements!(Method: Copy, Debug, Hash, Ord, Display, FromStr<Err = Error>, Plain);
    let _ = [
        Method::NoRelease,
        Method::NoReleaseSubsets,
        Method::Flow,
        Method::FlowRefined,
        Method::FlowCapped,
        Method::RPlusP,
        Method::Spt,
        Method::Split,
        Method::HornMip,
        Method::HornLp,
        Method::Resort,
        Method::Combo,
        Method::TLp,
        Method::TLagMach,
        Method::TLagOcc,
        Method::TLagLtdOcc,
        Method::TMip,
        Method::FlowSharp,
        Method::TLagSteps,
        Method::Auto,
    ];
    const _: &[Method] = Method::ALL;
    const_fn!(Method::name(this: Method) -> &'static str);
    const_fn!(Method::summary(this: Method) -> &'static str);
    let _: fn(Objective) -> Vec<Method> = Method::paper_bounds;
    const_fn!(Method::applies_to(this: Method, objective: Objective) -> bool);
    const_fn!(Method::needs_mip(this: Method) -> bool);
    const_fn!(Method::is_built_in(this: Method) -> bool);
    const_fn!(Method::has_proof(this: Method) -> bool);
}

fn bound_options_type() {
    implements!(BoundOptions: Copy, Debug, Default, Plain);
    let _: fn(BoundOptions, i64) -> BoundOptions = BoundOptions::with_flow_cap;
    let _: fn(BoundOptions, usize) -> BoundOptions = BoundOptions::with_subsets;
    let _: fn(BoundOptions, Ascent) -> BoundOptions = BoundOptions::with_ascent;
}

fn outcome_type() {
    implements!(Outcome: Clone, Debug, Plain);
    let _: fn(&Outcome) -> Bound = Outcome::bound;
    let _: fn(&Outcome) -> Option<&Proof> = Outcome::proof;
    let _: fn(&Outcome) -> Option<&Schedule> = Outcome::schedule;
}

fn solution_type() {
    implements!(Solution: Clone, Debug, Plain);
    let _: fn(&Solution) -> &Schedule = Solution::schedule;
    let _: fn(&Solution) -> i64 = Solution::lower_bound;
    let _: fn(&Solution) -> i64 = Solution::upper_bound;
    let _: fn(&Solution) -> f64 = Solution::gap;
    let _: fn(&Solution) -> SolveStatus = Solution::status;
    let _: fn(&Solution) -> &Proof = Solution::proof;
    let _: fn(&Solution) -> i64 = Solution::proof_bound;
    let _: fn(&Solution) -> &[Progress] = Solution::history;
    let _: fn(&Solution) -> Duration = Solution::elapsed;
}

fn solve_options_type() {
    implements!(SolveOptions: Clone, Debug, Default, Plain);
    let _: fn(SolveOptions, u64) -> SolveOptions = SolveOptions::with_seed;
    let _: fn(SolveOptions, f64) -> SolveOptions = SolveOptions::with_gap;
    let _: fn(SolveOptions, Schedule) -> SolveOptions = SolveOptions::with_start;
}

fn solve_status_type() {
    implements!(SolveStatus: Copy, Debug, Eq, Hash, Display, Plain);
    let _ = [SolveStatus::Optimal, SolveStatus::GapReached];
    let _: fn(Status) -> SolveStatus = SolveStatus::Stopped;
    const_fn!(SolveStatus::name(this: SolveStatus) -> &'static str);
}

#[allow(unused_imports, reason = "naming them is the test")]
mod reexports {
    use pmbound::{
        Assignment, Bound, Budget, CancelToken, Error, Field, Instance, Job, JobPrices, Limits,
        MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT, Objective, PartialSchedule,
        Progress, Proof, Schedule, Scheme, Status, TimePrices, Violation, div_ceil, gap,
    };

    const _: fn(pmbound::certificate::Certificate) -> pmbound_certificate::Certificate =
        |same| same;
    const _: fn(pmbound::completion::Split) -> pmbound_completion::Split = |same| same;
    const _: fn(pmbound::flow::Flow) -> pmbound_flow::Flow = |same| same;
    const _: fn(pmbound::lagrangian::Solver) -> pmbound_lagrangian::Solver = |same| same;
    const _: fn(pmbound::search::Rule) -> pmbound_search::Rule = |same| same;
}
