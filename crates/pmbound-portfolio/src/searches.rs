//! The searches of a run: how many there are, and when they leave their threads to the bound.

use crate::{Board, Stage, Work};

/// A search has stalled when it has found nothing for as long as it took to find its best, and for
/// at least this much work. It then runs in only one round of so many, if the gap is being closed.
const LEAST_STALL: Work = Work::millis(200);
const STALLED_PERIOD: u64 = 5;

/// The stages that lower the cost. Each runs on a thread of its own, beside the bound.
pub struct Searches<'a> {
    make: Box<dyn Fn(usize) -> Box<dyn Stage> + 'a>,
    most: usize,
    pub(crate) stages: Vec<Box<dyn Stage>>,
    /// The length of the run when its cost last fell.
    improved: Work,
}

impl<'a> Searches<'a> {
    /// At most `most` searches, which `make` returns by their numbers as they are needed. The moves
    /// of the first are the run's iterations.
    pub fn new(most: usize, make: impl Fn(usize) -> Box<dyn Stage> + 'a) -> Self {
        let stages = vec![make(0)];
        Self { make: Box::new(make), most: most.max(1), stages, improved: Work::ZERO }
    }

    /// Whether the searches have stalled, and this is not one of the rounds that they keep. A search
    /// that is closing has not stalled: it is cooling for the end of the run.
    pub(crate) fn would_yield(&mut self, board: &Board, length: Work, round: u64) -> bool {
        if board.is_cost_new() {
            self.improved = length;
        }
        board.known().is_some()
            && !self.stages[0].outlook(board).is_closing
            && length - self.improved >= self.improved.max(LEAST_STALL)
            && !round.is_multiple_of(STALLED_PERIOD)
    }

    /// Makes sure of as many searches as may run now, up to the number wanted, and returns that.
    ///
    /// Until the first prices are found there is only one. More would gain little without prices,
    /// and would slow the bound wherever threads outnumber cores or share their caches.
    pub(crate) fn enlist(&mut self, board: &Board, wanted: usize) -> usize {
        let has_prices = !board.is_pricing() || board.have_steps_settled() || self.stages.len() > 1;
        let count = wanted.min(if has_prices { self.most } else { 1 });
        while self.stages.len() < count {
            self.stages.push((self.make)(self.stages.len()));
        }
        count
    }
}
