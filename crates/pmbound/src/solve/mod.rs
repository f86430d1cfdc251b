//! `solve`: a prover raises the bound and searches lower the cost, side by side, until they meet.
//!
//! [`rounds`] is the loop, [`worker`] what it asks of them, and [`plain`] has those of the plain problem.

mod crew;
mod history;
mod plain;
mod rounds;
mod solution;
mod worker;

use pmbound_model::{Error, Instance, Limits, Objective};
use rounds::Rounds;
pub use solution::{Solution, SolveOptions, SolveStatus};
use worker::Hint;

/// Finds a schedule and a bound for it. Stops when the gap is closed or small enough, or at a
/// limit; the time limit is 10 s unless set. An iteration is one move of the search, and a cutoff
/// applies to the bound.
///
/// # Errors
/// If the gap is not from 0 to 1, there is no thread, or the schedule to start from is not feasible.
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
    instance.require_plain("solve", objective)?;
    let (prover, mut searcher) = plain::workers(instance, objective, options.seed, &budget);
    if let Some(start) = &options.start {
        searcher.take_hint(&Hint::Schedule(start.clone()), &budget)?;
    }
    let mut rounds = Rounds::new(budget, options, instance.jobs().len(), prover, searcher);
    let status = rounds.run()?;

    let (schedule, upper_bound) = rounds.best().expect("a plain problem has a schedule");
    let (lower_bound, (proof, proof_bound)) = (rounds.prover.lower_bound(), rounds.prover.proof());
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
