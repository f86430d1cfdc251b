//! From float multipliers to a reported bound: round them to exact prices, and see what those prove.

use pmbound_model::{Bound, Budget, JobPrices, Proof, Status, TimePrices};

use pmbound_dual::{
    Problem, Repeats,
    integer::{self, SCALE},
    steps::StepPrices,
};

/// The bound of job prices that are net of the least costs.
pub(crate) fn job_prices(problem: &Problem, point: &[f64], repeats: Repeats) -> (i64, Proof) {
    let mut prices = integer::to_integers(point);
    let paths = integer::paths(problem, &prices, repeats);
    let value = integer::total(problem, &prices, &paths);
    if value <= 0 {
        return least_cost(problem);
    }
    for (price, task) in prices.iter_mut().zip(&problem.tasks) {
        *price += SCALE * i128::from(task.least);
    }
    let prices = JobPrices::new(SCALE, prices).expect("the scale is positive");
    (integer::to_bound(problem, value, SCALE), Proof::Jobs(prices))
}

/// Exact prices for each unit of time from the problem's time 0.
pub(crate) fn unit_steps(problem: &Problem, prices: Vec<i128>) -> TimePrices {
    let dates = (problem.origin..).take(prices.len() + 1).collect();
    TimePrices::new(SCALE, dates, prices).expect("steps in order, at prices of at least 0")
}

/// The bound of time prices.
pub(crate) fn steps(problem: &Problem, prices: TimePrices) -> (i64, Proof) {
    match StepPrices::exact(problem, &prices).map(|steps| steps.value(problem)) {
        Some(value) if value > 0 => {
            (integer::to_bound(problem, value, prices.scale()), Proof::Time(prices))
        }
        _ => least_cost(problem),
    }
}

/// The bound of free time, which stands in for prices that prove less.
pub(crate) fn least_cost(problem: &Problem) -> (i64, Proof) {
    (problem.constant, Proof::Time(TimePrices::free()))
}

/// Makes the result. The float value only steered the ascent, so a cutoff is judged again.
pub(crate) fn finish(budget: &Budget, value: i64, status: Status, evaluations: u64) -> Bound {
    let reached = budget.limits().cutoff().is_some_and(|cutoff| value >= cutoff);
    let status = match status {
        _ if reached => Status::Cutoff,
        Status::Cutoff => Status::Complete,
        other => other,
    };
    budget.report(evaluations, value, None);
    budget.finish(value, status, evaluations)
}
