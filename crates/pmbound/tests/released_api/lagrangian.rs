//! `pmbound-lagrangian` as released.

use std::{fmt::Debug, hash::Hash, ops::Range, time::Duration};

use pmbound_lagrangian::{
    Ascent, MAX_CELLS, MAX_DATES, Method, Multipliers, Outcome, Reduction, Relaxation, Settings,
    Solver, t_lag_ltd_occ, t_lag_mach, t_lag_occ, t_lag_steps, table_pass_time, time_price_bound,
    time_prices,
};
use pmbound_model::{
    Bound, Error, Instance, Limits, Objective, PartialSchedule, Proof, TimePrices,
};

use crate::Plain;

const _: i64 = MAX_CELLS;
const _: i64 = MAX_DATES;

fn functions() {
    let _: fn(&Instance, Objective, &TimePrices) -> Result<i64, Error> = time_price_bound;
    let _: fn(&Instance, Objective, &Multipliers) -> Result<TimePrices, Error> = time_prices;
    let _: fn(&Instance, Objective, &Limits) -> Result<Outcome, Error> = t_lag_ltd_occ;
    let _: fn(&Instance, Objective, &Limits) -> Result<Outcome, Error> = t_lag_mach;
    let _: fn(&Instance, Objective, &Limits) -> Result<Outcome, Error> = t_lag_occ;
    let _: fn(&Instance, Objective) -> Option<Duration> = table_pass_time;
    let _: fn(&Instance, Objective, &Limits) -> Result<Outcome, Error> = t_lag_steps;
}

fn multipliers_type() {
    implements!(Multipliers: Clone, Debug, PartialEq, Plain);
    let _: fn(Vec<f64>) -> Multipliers = Multipliers::for_jobs;
    let _: fn(i64, Vec<f64>) -> Multipliers = Multipliers::for_time;
    let _: fn(&Multipliers) -> &[f64] = Multipliers::values;
    let _: fn(&Multipliers) -> Option<i64> = Multipliers::first_date;
}

fn outcome_type() {
    implements!(Outcome: Clone, Debug, Plain);
    let _: fn(&Outcome) -> Bound = Outcome::bound;
    let _: fn(&Outcome) -> &Multipliers = Outcome::multipliers;
    let _: fn(&Outcome) -> &Proof = Outcome::proof;
}

fn reduction_type() {
    implements!(Reduction: Plain);
    let _: fn(&Instance, Objective, &Multipliers) -> Result<Reduction, Error> = Reduction::new;
    let _: fn(&mut Reduction, i64, &Limits) -> Bound = Reduction::tighten;
    let _: fn(&Reduction) -> Vec<Vec<i64>> = Reduction::starts;
    let _: fn(&mut Reduction) -> Option<Vec<usize>> = Reduction::take_order;
}

fn relaxation_type() {
    implements!(Relaxation: Plain);
    let _: fn(Method, &Instance, Objective) -> Result<Relaxation, Error> = Relaxation::new;
    let _: fn(&Relaxation) -> Range<i64> = Relaxation::dates;
    let _: fn(&mut Relaxation, &Multipliers) -> Result<(f64, Vec<f64>), Error> =
        Relaxation::evaluate;
}

fn ascent_type() {
    implements!(Ascent: Copy, Debug, Default, Eq, Plain);
    let _ = [Ascent::Auto, Ascent::Shor, Ascent::Momentum, Ascent::Subgradient];
}

fn method_type() {
    implements!(Method: Copy, Debug, Eq, Hash, Plain);
    let _ = [Method::MachineTime, Method::Occurrences, Method::LimitedOccurrences];
    const_fn!(Method::name(this: Method) -> &'static str);
}

fn settings_type() {
    implements!(Settings: Copy, Debug, Default, PartialEq, Plain);
    let _: fn(Settings, Ascent) -> Settings = Settings::with_ascent;
    let _: fn(Settings, f64) -> Result<Settings, Error> = Settings::with_tolerance;
}

fn solver_type() {
    implements!(Solver: Plain);
    let _: fn(Method) -> Solver = Solver::new;
    let _: fn(Method, Settings) -> Solver = Solver::with_settings;
    let _: fn(
        &mut Solver,
        &Instance,
        Objective,
        Option<&Multipliers>,
        &Limits,
    ) -> Result<Outcome, Error> = Solver::bound;
    let _: fn(
        &mut Solver,
        &PartialSchedule<'_>,
        Option<&Multipliers>,
        &Limits,
    ) -> Result<Outcome, Error> = Solver::bound_node;
}
