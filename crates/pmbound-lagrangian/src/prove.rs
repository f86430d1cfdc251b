//! From float multipliers to a reported bound: round them to exact prices, and see what those prove.

use pmbound_model::{Bound, Budget, JobPrices, Proof, Status, TimePrices};

use pmbound_dual::{
    Problem, Repeats, Watch,
    integer::{self, SCALE},
    steps::StepPrices,
};

use crate::costs::Costs;

/// Exact prices and the bound that they prove.
pub(crate) struct Proved {
    pub value: i64,
    /// Job prices net of the least costs, or prices of each unit of time, times [`SCALE`]. They are
    /// `None` if they would prove no more than the least costs.
    pub prices: Option<Vec<i128>>,
}

impl Proved {
    pub fn least_cost(problem: &Problem) -> Self {
        Self { value: problem.constant, prices: None }
    }

    /// Keeps the multipliers at `point` if they prove more, or returns `None` if the budget is
    /// interrupted first. They are job prices if there is a rule for `repeats`.
    pub fn offer(
        &mut self,
        costs: &Costs,
        repeats: Option<Repeats>,
        point: &[f64],
        budget: &Budget,
    ) -> Option<()> {
        self.offer_exact(costs, repeats, integer::to_integers(point), budget)
    }

    /// Does the same as [`offer`](Self::offer) for exact prices.
    pub fn offer_exact(
        &mut self,
        costs: &Costs,
        repeats: Option<Repeats>,
        prices: Vec<i128>,
        budget: &Budget,
    ) -> Option<()> {
        let problem = &costs.problem;
        let value = if let Some(repeats) = repeats {
            let paths = costs.paths_from(&prices, repeats, &mut Watch::new(budget))?;
            integer::total(problem, &prices, &paths)
        } else if let Some(steps) = StepPrices::exact(problem, &unit_steps(problem, prices.clone()))
        {
            steps.value_within(problem, budget)?
        } else {
            0
        };
        let bound = integer::to_bound(problem, value, SCALE);
        if value > 0 && bound >= self.value {
            *self = Self { value: bound, prices: Some(prices) };
        }
        Some(())
    }

    /// The proof, on the caller's clock and with the least costs.
    pub fn into_proof(self, problem: &Problem, by_time: bool) -> Proof {
        match self.prices {
            None => Proof::Time(TimePrices::free()),
            Some(prices) if by_time => Proof::Time(unit_steps(problem, prices)),
            Some(prices) => Proof::Jobs(job_prices(gross(problem, &prices).collect())),
        }
    }
}

/// Adds each job's least cost to its exact net price.
pub(crate) fn gross<'a>(problem: &'a Problem, net: &'a [i128]) -> impl Iterator<Item = i128> + 'a {
    net.iter().zip(&problem.tasks).map(|(price, task)| price + SCALE * i128::from(task.least))
}

/// Job prices with the denominator [`SCALE`].
pub(crate) fn job_prices(prices: Vec<i128>) -> JobPrices {
    JobPrices::new(SCALE, prices).expect("the scale is positive")
}

/// Maps exact net job prices to the price of each unit of time, Λ(t + 1) − Λ(t) (Proposition 5.1).
pub(crate) fn time_prices_of(problem: &Problem, job_prices: &[i128]) -> Vec<i128> {
    let paths = integer::paths(problem, job_prices, Repeats::Allowed);
    paths.windows(2).map(|pair| pair[1].best - pair[0].best).collect()
}

/// Exact prices for each unit of time from the problem's time 0.
pub(crate) fn unit_steps(problem: &Problem, prices: Vec<i128>) -> TimePrices {
    let dates = (problem.origin..).take(prices.len() + 1).collect();
    TimePrices::new(SCALE, dates, prices).expect("steps in order, at prices of at least 0")
}

/// Makes the result. The float value only steered the ascent, so a cutoff is judged again.
pub(crate) fn finish(budget: &Budget, value: i64, status: Status, evaluations: u64) -> Bound {
    let reached = budget.limits().cutoff().is_some_and(|cutoff| value >= cutoff);
    let status = match status {
        _ if reached => Status::Cutoff,
        Status::Cutoff => Status::Complete,
        // The clock may have cut short some of the work, which the iteration limit would hide.
        Status::IterationLimit => budget.interrupted().unwrap_or(status),
        other => other,
    };
    budget.report(evaluations, value, None);
    budget.finish(value, status, evaluations)
}
