//! The two kinds of worker that `solve` runs side by side, and what passes between them.
//!
//! A turn is counted in work of about a microsecond, never on the clock, so it always ends in the
//! same state. Its limits only interrupt it, or end it once the run could end.

use pmbound_model::{Assignment, Budget, Error, Limits, Proof, Schedule};

/// What a prover has for the search.
pub(super) enum Hint {
    /// A feasible schedule.
    Schedule(Schedule),
    /// Prices to steer by.
    Prices(Proof),
    /// Where a relaxation would put the jobs.
    Places(Vec<Assignment>),
}

/// A prover's next turn.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub micros: u64,
    pub threads: usize,
    /// Whether it goes to a method that can close the gap and finds schedules on the way.
    pub is_closing: bool,
}

/// Raises the lower bound.
pub(super) trait Prover: Send {
    /// Chooses the next turn, given the best cost, a wish for its length, and the threads that it
    /// may have. `None` if it sits this round out.
    fn plan(&mut self, known: Option<i64>, micros: u64, threads: usize) -> Option<Plan>;

    /// Takes the turn that was planned.
    fn take_turn(&mut self, known: Option<i64>, limits: &Limits) -> Result<Vec<Hint>, Error>;

    /// No schedule costs less; `i64::MAX` if there is none.
    fn lower_bound(&self) -> i64;

    /// The best prices and their bound; or if it keeps a record, a proof of the whole lower bound.
    fn proof(&self) -> (Proof, i64);

    /// Whether it is still finding its first good prices, for which a run waits even when the
    /// search has used up its iterations.
    fn is_pricing(&self) -> bool;

    /// The search has used up its iterations: from now on, work only on those prices.
    fn only_price(&mut self) {}

    /// The run is over: raises the [proof](Self::proof) towards the lower bound, for about this many
    /// microseconds, or a little more if its prices then converge.
    fn catch_up(&mut self, _micros: u64, _limits: &Limits) -> Result<(), Error> {
        Ok(())
    }
}

/// Lowers the cost.
pub(super) trait Searcher: Send {
    /// Takes a turn, and returns the moves that it tried.
    fn take_turn(&mut self, micros: u64, limits: &Limits) -> u64;

    /// Takes a hint, and returns about the microseconds that this took.
    fn take_hint(&mut self, hint: &Hint, budget: &Budget) -> Result<u64, Error>;

    /// The cost of the best schedule, if there is one.
    fn cost(&self) -> Option<i64>;

    fn best(&self) -> Option<Schedule>;

    /// Another search from the same schedule, for another thread.
    fn fork(&self, seed: u64) -> Box<dyn Searcher>;
}
