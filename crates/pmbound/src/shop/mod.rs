//! Bounds for a problem beyond the paper's model, for `auto` and for `solve`.

mod blame;
mod bounds;

pub(crate) use blame::{blame, refuse_conflict};
pub(crate) use bounds::ShopBounds;
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Proof, Status};
use pmbound_search::ShopSearch;

/// A short search gives a cost to stop at: so many moves a job, in at most this share of the time.
const MOVES_A_JOB: u64 = 200;
const SEARCH_SHARE: f64 = 0.03;
/// It is left out unless the time limit has this many microseconds for each job on each machine.
const SEARCH_MICROS: u128 = 40;
/// The work in one turn, and for finding out whether a schedule exists, in about microseconds.
const TURN: u64 = 50_000;
const FEASIBILITY_WORK: u64 = 1_000_000;

/// `auto`: the strongest bound that has a proof. An iteration is about a microsecond's work.
pub(crate) fn auto(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<(Bound, Proof), Error> {
    let budget = crate::start_timed(limits);
    refuse_conflict(instance, false, &budget)?;
    let pairs = instance.jobs().len() * instance.machines().min(instance.jobs().len());
    let is_affordable =
        budget.remaining().is_none_or(|time| time.as_micros() >= SEARCH_MICROS * pairs as u128);
    let known = is_affordable.then(|| {
        let mut search = ShopSearch::new(instance, objective, 0);
        let moves = MOVES_A_JOB * instance.jobs().len() as u64;
        search.run(&crate::share_of(&budget, SEARCH_SHARE).with_iterations(moves));
        search.cost()
    });
    let known = known.flatten();

    let mut bounds = ShopBounds::new(instance, objective, budget.limits().time());
    let cutoff = limits.cutoff().unwrap_or(i64::MAX);
    let status = loop {
        let (work, bound) = (bounds.work(), bounds.proof_bound());
        if bounds.is_done() || bound >= known.unwrap_or(i64::MAX) {
            break Status::Complete;
        }
        budget.report(work, bound, None);
        if let Some(status) = budget.check(work, bound) {
            break status;
        }
        let turn = limits.iterations().map_or(TURN, |all| TURN.min(all - work));
        let step = budget.for_step().with_iterations(turn).with_cutoff(cutoff);
        if let status @ (Status::TimeLimit | Status::Cancelled) =
            bounds.advance(known, &step, false)
        {
            break status;
        }
    };
    let (proof, value) = bounds.proof();
    let bound = budget.finish(value, status, bounds.work());
    if known.is_none() && !instance.is_surely_feasible() && status == Status::Complete {
        bounds.prover.advance(None, &budget.for_step().with_iterations(FEASIBILITY_WORK));
    }
    if bounds.prover.is_infeasible() {
        Err(blame(instance, (proof, value), &budget))
    } else {
        Ok((bound, proof))
    }
}
