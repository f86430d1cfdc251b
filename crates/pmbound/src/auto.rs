//! `auto`: the strongest bound that fits the time limit, for any instance, always with a proof.
//!
//! It is the portfolio of `solve` without the searches and the stages that go past the prices. An
//! iteration is one evaluation in the paper's model, and about a microsecond's work in a shop.

use pmbound_model::{Bound, Error, Instance, Limits, Objective, Proof, Status};
use pmbound_portfolio::{Ending, Goal, Lower, Work};

use crate::{
    blame::{blame, refuse_conflict},
    stages::{self, Purpose},
};

/// The work that may go into finding out whether a schedule exists, once the prices are done.
const FEASIBILITY: Work = Work::millis(1000);

pub(crate) fn auto(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<(Bound, Proof), Error> {
    let budget = crate::start_timed(limits);
    refuse_conflict(instance, objective, false, &budget)?;
    let mut portfolio = stages::portfolio(instance, objective, Purpose::Auto, &budget)?;
    let ending = portfolio.run(&Goal::default(), &budget)?;
    let ((proof, value), iterations) = (portfolio.prices(), portfolio.iterations());
    let is_cut_off = limits.cutoff().is_some_and(|cutoff| value.value() >= cutoff);
    let status = if is_cut_off { Status::Cutoff } else { ending.status() };
    let bound = budget.finish(value.value(), status, iterations);

    let is_open = portfolio.board().known().is_none() && !instance.is_surely_feasible();
    if is_open && ending == Ending::Exhausted {
        stages::add_closing_stages(&mut portfolio);
        let limits = budget.for_step().with_iterations(FEASIBILITY.as_micros());
        portfolio.run(&Goal::default(), &limits.start())?;
    }
    if portfolio.board().lower() == Lower::NoSchedule {
        return Err(blame(instance, portfolio.proof(), &budget));
    }
    Ok((bound, proof))
}
