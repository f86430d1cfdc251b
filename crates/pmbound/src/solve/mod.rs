//! `solve`: the portfolio raises the bound and its searches lower the cost, until the two meet.

mod history;
mod solution;

use history::History;
use pmbound_model::{Error, Instance, Limits, Objective, Unsolved};
use pmbound_portfolio::{Ending, Goal, Incumbent};
pub use solution::{Solution, SolveOptions, SolveStatus};

use crate::{
    blame::{blame, refuse_conflict},
    stages::{self, Purpose},
};

/// More independent searches than this find little that the others do not.
const MAX_THREADS: usize = 64;

/// Finds a schedule and a bound for it. Stops when the gap is closed or small enough, or at a
/// limit; the time limit is 10 s unless set. An iteration is one move of the search, and a cutoff
/// applies to the bound.
///
/// # Errors
/// If the gap is not from 0 to 1, there is no thread, or the schedule to start from is not feasible.
/// With deadlines or fixed jobs there may be no schedule to return: [`Error::Infeasible`] says that
/// none exists, and [`Error::NoSchedule`] that a limit was met before that was settled.
pub fn solve(
    instance: &Instance,
    objective: Objective,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Solution, Error> {
    let budget = crate::start_timed(limits);
    if !(0.0..=1.0).contains(&options.gap) {
        let message = format!("the gap is {}, but must be a share from 0 to 1", options.gap);
        return Err(Error::InvalidSetting(message));
    } else if options.threads == Some(0) {
        return Err(Error::InvalidSetting("the number of threads must be at least 1".to_owned()));
    }
    refuse_conflict(instance, objective, options.strongest_proof, &budget)?;
    options.start.iter().try_for_each(|start| start.cost(instance, objective).map(drop))?;
    let purpose = Purpose::Solve { records: options.strongest_proof };
    let mut portfolio = stages::portfolio(instance, objective, purpose, &budget)?;

    let history = History::new(&budget);
    let tell = |best: &Incumbent| options.tell(&best.schedule, best.cost);
    let threads = options.threads.unwrap_or(1).min(MAX_THREADS);
    let goal = Goal { gap: options.gap, threads, on_schedule: Some(&tell), ..Goal::default() };
    let searches = stages::load_searches(portfolio.board(), options.seed, options.start.as_ref())
        .unwrap_or_else(|| stages::searches(instance, options.seed, options.start.as_ref()));
    let watched =
        budget.remaining().into_iter().fold(history.watch(limits.clone()), Limits::with_time);
    let status = match portfolio.run_with(searches, &goal, &watched.start())? {
        Ending::NoSchedule => return Err(blame(instance, portfolio.proof(), &budget)),
        Ending::Optimal => SolveStatus::Optimal,
        Ending::GapReached => SolveStatus::GapReached,
        ending @ (Ending::Stopped(_) | Ending::Exhausted) => SolveStatus::Stopped(ending.status()),
    };
    if !matches!(status, SolveStatus::Stopped(_)) {
        portfolio.catch_up(&budget)?;
    }

    let (lower_bound, (proof, proved)) = (portfolio.board().lower().value(), portfolio.proof());
    let proof_bound = proved.value();
    let Some((schedule, upper_bound)) = portfolio.take_best() else {
        let SolveStatus::Stopped(limit) = status else { unreachable!("a gap needs a schedule") };
        let unsolved = Unsolved::new(limit, lower_bound, (proof, proof_bound), budget.elapsed());
        return Err(Error::NoSchedule(Box::new(unsolved)));
    };
    Ok(Solution {
        schedule,
        lower_bound,
        upper_bound,
        status,
        proof,
        proof_bound,
        history: history.finish(portfolio.iterations(), lower_bound, upper_bound),
        elapsed: budget.elapsed(),
    })
}
