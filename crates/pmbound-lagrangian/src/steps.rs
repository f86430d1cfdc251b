//! `t-lag-steps`: §5.2 for any horizon and any number of jobs, with prices on ever finer steps.
//!
//! It starts from the [mean-busy-time prices](crate::fluid) on a few steps, climbs, and
//! cuts each step in four while that still pays. Steps are a multiple of the dates' common factor,
//! and stretches in which nothing needs to run get none. All of that only guides the prices: the
//! bound is what they prove, in integers, for the instance as it is.

use std::time::Duration;

use pmbound_model::{Budget, Error, Instance, Limits, Objective, Proof, Status, TimePrices};

use pmbound_dual::{
    FLUID_ROUNDS, Fluid, Problem,
    ascent::{AscentBudget, BestDual},
    integer::{self, SCALE},
};

use crate::{Multipliers, Outcome, machine_time::MachineRelaxation, prove, timeline::Timeline};

const FIRST_STEPS: i64 = 256;
/// Where jobs have slack, the mean-busy-time prices are far off, and few steps mend them soonest.
const FIRST_STEPS_WITH_SLACK: i64 = 16;
const MAX_STEPS: i64 = 1 << 17;
/// Cutting the median job into more steps than this gains next to nothing.
const STEPS_A_JOB: i64 = 128;
/// The most steps, over all jobs, that one evaluation may look at. This keeps a check to seconds.
const MAX_VISITS: f64 = 5e8;
/// Likewise for all evaluations on the finest steps; those on coarser ones are counted.
const LAST_LEVEL_VISITS: f64 = 2e10;
const EVALUATIONS_A_LEVEL: u64 = 45;
/// A cautious guess of the time for one visit in integers and in the last few evaluations, and of
/// the visits that each job's set-up is worth.
const SECONDS_PER_VISIT: f64 = 20e-9;
const VISITS_A_JOB: f64 = 50.0;
/// Likewise for one job in one round of the mean-busy-time relaxation.
const SECONDS_PER_JOB: f64 = 4e-7;

/// A bound from prices of machine time on steps, for an instance of any size.
///
/// It ends within a few hundredths of a percent of the time-indexed LP when steps get well under
/// the processing times. An iteration is one evaluation. The multipliers are job prices, so they
/// can start [`Method::Occurrences`](crate::Method) or its limited form.
///
/// # Errors
/// None today; the signature is that of the other methods.
pub fn t_lag_steps(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let budget = limits.start();
    instance.require_plain("t-lag-steps", objective)?;
    let problem = Problem::new(instance, objective);
    let mut ascent = AscentBudget::new(&budget, &problem, 0.0);
    let mut outcome =
        (problem.constant, Proof::Time(TimePrices::free()), vec![0.0; problem.tasks.len()]);
    let status = match ascent.limit_met(problem.constant) {
        _ if problem.tasks.is_empty() => Status::Complete,
        Some(status) => status,
        None => {
            let (prices, job_prices, status) = refine(&problem, &mut ascent);
            let (value, proof) = prove::steps(&problem, prices);
            outcome = (value, proof, job_prices);
            status
        }
    };
    let bound = prove::finish(&budget, outcome.0, status, ascent.evaluations);
    Ok(Outcome {
        bound,
        multipliers: Multipliers::from_point(&problem, outcome.2, false),
        proof: outcome.1,
    })
}

/// The best time prices, what each job pays under them, and why the work ended.
fn refine(problem: &Problem, ascent: &mut AscentBudget<'_>) -> (TimePrices, Vec<f64>, Status) {
    let seconds_left =
        |budget: &Budget| budget.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
    let jobs = problem.tasks.len() as f64;
    let affordable =
        |budget: &Budget| (0.25 * seconds_left(budget) / SECONDS_PER_VISIT).min(MAX_VISITS);

    let timeline = Timeline::new(problem);
    let short = timeline.shorten(problem);
    let rounds = (0.15 * seconds_left(ascent.budget) / SECONDS_PER_JOB / jobs).min(3e7 / jobs);
    let fluid = Fluid::new(&short, rounds.clamp(1.0, FLUID_ROUNDS.into()) as u32, ascent.budget);

    let unit = short.common_factor();
    let width_for = |steps: i64| unit * ((short.horizon / unit + steps - 1) / steps).max(1);
    let mut lengths: Vec<_> = short.tasks.iter().map(|task| task.processing / unit).collect();
    let median = *lengths.select_nth_unstable(short.tasks.len() / 2).1;
    let finest = width_for(MAX_STEPS).max(unit * (median / STEPS_A_JOB));
    let has_slack = short.tasks.iter().any(|task| task.knee > task.release);
    let first = if has_slack { FIRST_STEPS_WITH_SLACK } else { FIRST_STEPS };
    let mut width = width_for(first.min((affordable(ascent.budget) / jobs) as i64).max(1));
    let mut kept: Option<(i64, BestDual)> = None;
    let mut job_prices = Vec::new();
    let status = loop {
        let mut relaxation = MachineRelaxation::new(&short, width);
        let point = fluid.mean_prices(width, relaxation.steps());
        let mut best = BestDual { value: relaxation.value(&point), point };
        if let Some((coarse, last)) = &kept {
            let point = interpolate(&last.point, width as f64 / *coarse as f64, relaxation.steps());
            let value = relaxation.value(&point);
            if value > best.value {
                best = BestDual { point, value };
            }
        }

        // The next width, if its evaluation in integers would fit.
        let visited = relaxation.visited as f64;
        let next_width = |budget: &Budget| {
            let shrink = (affordable(budget) / visited).clamp(1.0, 4.0);
            let next = (unit * (width as f64 / shrink / unit as f64).ceil() as i64).max(finest);
            (next as f64 <= width as f64 / 1.4).then_some(next)
        };
        ascent.reserve =
            Duration::from_secs_f64((visited + VISITS_A_JOB * jobs) * SECONDS_PER_VISIT);
        ascent.precision = ascent.precision.max(1e-4 * best.value);
        let mut rule = relaxation.momentum(1.0);
        ascent.quota = ascent.evaluations + EVALUATIONS_A_LEVEL;
        let mut status = ascent.run(&mut relaxation, &mut rule, &mut best);
        let next = next_width(ascent.budget);
        if status == Status::Complete && next.is_none() {
            ascent.quota = ascent.evaluations + (LAST_LEVEL_VISITS / visited).min(3000.0) as u64;
            rule = relaxation.momentum(1.0);
            status = ascent.run(&mut relaxation, &mut rule, &mut best);
            if status == Status::Complete
                && width > finest
                && affordable(ascent.budget) < MAX_VISITS
            {
                status = Status::TimeLimit;
            }
        }

        if kept.as_ref().is_none_or(|(_, last)| best.value > last.value) {
            job_prices = relaxation.job_prices(&best.point);
            kept = Some((width, best));
        }
        match next {
            Some(next) if status == Status::Complete => width = next,
            _ => break status,
        }
    };

    let (width, best) = kept.expect("one level ran");
    // The rounding of a price is paid for every unit of a step.
    let scale = SCALE * i128::from((width as u64).next_power_of_two().min(1 << 16));
    let prices: Vec<_> =
        best.point.iter().map(|&price| integer::to_integer(price, scale)).collect();
    (timeline.time_prices(problem.origin, width, &prices, scale), job_prices, status)
}

/// `count` prices on the broken line through the middles of coarser steps; `ratio` is that of the widths.
fn interpolate(coarse: &[f64], ratio: f64, count: usize) -> Vec<f64> {
    let price = |step: usize| coarse[step.min(coarse.len() - 1)];
    let at = |step: usize| {
        let place = ((step as f64 + 0.5) * ratio - 0.5).max(0.0);
        let (left, share) = (place as usize, place.fract());
        price(left) * (1.0 - share) + price(left + 1) * share
    };
    (0..count).map(at).collect()
}
