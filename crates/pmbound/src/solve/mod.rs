//! `solve`: a prover raises the bound and searches lower the cost, side by side, until they meet.
//!
//! [`rounds`] is the loop, [`worker`] what it asks of them, [`plain`] has those of the plain problem,
//! and [`shop`] those for any rules.

mod crew;
mod history;
mod plain;
mod rounds;
mod shop;
mod solution;
mod worker;

use pmbound_model::{Error, Instance, Limits, Objective, Unsolved};
use rounds::Rounds;
pub use solution::{Solution, SolveOptions, SolveStatus};
use worker::Hint;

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
    crate::shop::refuse_conflict(instance, options.strongest_proof, &budget)?;
    let workers = if instance.is_plain(objective) { plain::workers } else { shop::workers };
    let (prover, mut searcher) = workers(instance, objective, options, &budget);
    if let Some(start) = &options.start {
        searcher.take_hint(&Hint::Schedule(start.clone()), &budget)?;
    }
    let mut rounds = Rounds::new(budget, options, instance.jobs().len(), prover, searcher);
    let status = rounds.run()?;

    let (lower_bound, (proof, proof_bound)) = (rounds.prover.lower_bound(), rounds.prover.proof());
    let Some((schedule, upper_bound)) = rounds.best() else {
        return Err(match status {
            SolveStatus::Stopped(status) if lower_bound < i64::MAX => {
                let unsolved = Unsolved::new(
                    status,
                    lower_bound,
                    (proof, proof_bound),
                    rounds.budget.elapsed(),
                );
                Error::NoSchedule(Box::new(unsolved))
            }
            _ => crate::shop::blame(instance, (proof, proof_bound), &rounds.budget),
        });
    };
    Ok(Solution {
        schedule,
        lower_bound,
        upper_bound,
        status,
        proof,
        proof_bound,
        history: rounds.history.finish(rounds.moves, lower_bound, upper_bound),
        elapsed: rounds.budget.elapsed(),
    })
}
