//! `solve`: bound and search in turns, until they meet.
//!
//! A short search gives `auto` a cost to stop at, and `auto`'s prices then steer the search. From then
//! on the search shares its time with the proof that [closes](closing) the gap. Turns are counted in moves, not in seconds, so
//! a run that ends before its time limit always ends the same way.

mod closing;
mod history;
mod solution;

use closing::Closing;
use history::History;
use pmbound_exact::Reduction;
use pmbound_model::{Budget, Error, Instance, Limits, Objective, Status, gap};
use pmbound_search::Search;
pub use solution::{Solution, SolveOptions, SolveStatus};

use crate::auto::auto;

/// The moves, for each job, of the search's first turn. Each turn doubles that, up to a cap.
const FIRST_TURN: u64 = 500;
const LONGEST_TURN: u64 = 32_000;

/// Finds a schedule and a bound for it. Stops when the gap is closed or small enough, or at a
/// limit; the time limit is 10 s unless set. An iteration is one move of the search, and a cutoff
/// applies to the bound.
///
/// # Errors
/// If the gap is not from 0 to 1, or the schedule to start from is not feasible.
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
    }
    let mut run = Run {
        search: Search::new(instance, objective, options.seed),
        history: History::new(&budget),
        budget,
        gap: options.gap,
        lower: instance.least_cost(objective),
        moves: 0,
    };
    if let Some(start) = &options.start {
        run.search.offer(start)?;
    }
    let jobs = instance.jobs().len() as u64;
    let mut turn = FIRST_TURN;
    run.search_for(turn * jobs, 0.05);

    let found = auto(instance, objective, &run.bound_limits(0.45))?;
    run.lower = run.lower.max(found.bound.value());
    if run.status().is_none() {
        run.search.guide(&found.proof)?;
    }
    // An instance that is too large for it does without.
    let mut proof = Reduction::new(instance, objective, &found.multipliers).ok().map(Closing::new);

    let status = loop {
        if let Some(status) = run.status() {
            break status;
        }
        turn = LONGEST_TURN.min(2 * turn);
        let cost = run.search.cost();
        run.search_for(turn * jobs, 1.0);
        // The better the schedule, the more starts go: wait until the quick gains are made.
        let ripe = run.search.cost() == cost || turn == LONGEST_TURN;
        if let Some(proof) = proof.as_mut().filter(|_| ripe && run.status().is_none()) {
            proof.take_turn(instance, objective, &mut run)?;
        }
    };

    let (lower_bound, upper_bound) = (run.lower, run.search.cost());
    Ok(Solution {
        schedule: run.search.best(),
        lower_bound,
        upper_bound,
        status,
        proof: found.proof,
        proof_bound: found.bound.value(),
        history: run.history.finish(run.moves, lower_bound, upper_bound),
        elapsed: run.budget.elapsed(),
    })
}

struct Run {
    budget: Budget,
    history: History,
    search: Search,
    gap: f64,
    lower: i64,
    moves: u64,
}

impl Run {
    /// Why to stop now, if at all.
    fn status(&self) -> Option<SolveStatus> {
        let upper = self.search.cost();
        self.history.note(self.moves, self.lower, Some(upper));
        if self.lower >= upper {
            Some(SolveStatus::Optimal)
        } else if gap(self.lower, upper) <= self.gap {
            Some(SolveStatus::GapReached)
        } else {
            self.budget.check(self.moves, self.lower).map(SolveStatus::Stopped)
        }
    }

    /// A turn of the search, for at most this share of the time that is left.
    fn search_for(&mut self, moves: u64, share: f64) {
        if self.status().is_some() {
            return;
        }
        let allowed =
            self.budget.limits().iterations().map_or(moves, |all| moves.min(all - self.moves));
        let slack = (self.lower as f64 * self.gap / (1.0 - self.gap)) as i64;
        let enough = self.lower.saturating_add((slack - 1).max(0));
        let limits =
            crate::share_of(&self.budget, share).with_iterations(allowed).with_cutoff(enough);
        if self.search.run(&self.history.watch(limits)) == Status::IterationLimit {
            self.moves += allowed;
        }
    }

    /// Limits for a bound that stops as soon as it would end the run.
    fn bound_limits(&self, share: f64) -> Limits {
        let upper = self.search.cost();
        let enough = upper - ((upper as f64 * self.gap) as i64 - 1).max(0);
        let cutoff = self.budget.limits().cutoff().map_or(enough, |cutoff| cutoff.min(enough));
        self.history.watch(crate::share_of(&self.budget, share).with_cutoff(cutoff))
    }
}
