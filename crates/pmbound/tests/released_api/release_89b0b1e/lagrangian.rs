//! `pmbound-lagrangian` as release 89b0b1e has it.

use std::{fmt::Debug, hash::Hash, ops::Range, time::Duration};

use pmbound_dual::{Multipliers, ascent::Ascent};
use pmbound_lagrangian::{Method, Outcome, Relaxation, Settings, Solver, t_lag_ltd_occ, t_lag_mach,
    t_lag_occ, t_lag_steps, table_pass_time, time_price_bound, time_prices};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, PartialSchedule, Proof, TimePrices};
use super::Plain;

function!(t_lag_ltd_occ(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<Outcome, Error>);
function!(t_lag_mach(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<Outcome, Error>);
function!(t_lag_occ(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Outcome,
    Error>);
function!(t_lag_steps(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<Outcome, Error>);
function!(table_pass_time(instance: &Instance, objective: Objective) -> Option<Duration>);
function!(time_price_bound(instance: &Instance, objective: Objective,
    prices: &TimePrices) -> Result<i64, Error>);
function!(time_prices(instance: &Instance, objective: Objective,
    job_prices: &Multipliers) -> Result<TimePrices, Error>);

const _: &[Method] = &[Method::MachineTime, Method::Occurrences, Method::LimitedOccurrences];
traits!(Method: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);
function!(const Method::name(this: Method) -> &'static str);

traits!(Outcome: Clone, Debug, Plain);
function!(Outcome::bound(this: &Outcome) -> Bound);
function!(Outcome::multipliers(this: &Outcome) -> &Multipliers);
function!(Outcome::proof(this: &Outcome) -> &Proof);

traits!(Relaxation: Plain);
function!(Relaxation::new(method: Method, instance: &Instance,
    objective: Objective) -> Result<Relaxation, Error>);
function!(Relaxation::dates(this: &Relaxation) -> Range<i64>);
function!(Relaxation::evaluate(this: &mut Relaxation, multipliers: &Multipliers) -> Result<(f64,
    Vec<f64>), Error>);

traits!(Settings: Clone, Copy, Debug, Default, PartialEq, Plain);
function!(Settings::with_ascent(this: Settings, ascent: Ascent) -> Settings);
function!(Settings::with_work(this: Settings, micros: u64) -> Settings);
function!(Settings::with_tolerance(this: Settings, tolerance: f64) -> Result<Settings, Error>);

traits!(Solver: Plain);
function!(Solver::new(method: Method) -> Solver);
function!(Solver::with_settings(method: Method, settings: Settings) -> Solver);
function!(Solver::bound(this: &mut Solver, instance: &Instance, objective: Objective,
    warm_start: Option<&Multipliers>, limits: &Limits) -> Result<Outcome, Error>);
function!(Solver::bound_node(this: &mut Solver, node: &PartialSchedule<'_>,
    parent: Option<&Multipliers>, limits: &Limits) -> Result<Outcome, Error>);

#[allow(unused_imports, reason = "naming them is the test")]
mod reexports {
    use pmbound_lagrangian::{Ascent, MAX_CELLS, MAX_DATES, Multipliers, Reduction};
}
