//! The dynamic program over each machine's sequence, as a stage.

use std::sync::Arc;

use pmbound_model::{Error, Proof, Schedule};
use pmbound_portfolio::{Board, Effort, Grid, Kind, Lower, Outlook, Stage, Standing, Turn, Work};
use pmbound_runs::Completion;

use super::life::proved;
use crate::sequences::{COVERAGE, MAX_JOBS, Sequences};

/// Up to so many jobs, the sequences are as likely to close the gap as the tree is.
pub(super) const FEW_JOBS: usize = 25;
/// A turn is at most this much longer than all before it, since a few jobs are done with at once.
const FIRST_TURN: Work = Work::millis(1);

/// The search starts anew whenever the prices of a finer grid are posted.
pub struct SequenceStage {
    sequences: Option<Sequences>,
    /// The unit of the grid whose prices the last search began with.
    unit: Option<i64>,
    bound: Lower,
    /// The best proof of the searches that are over, if the run keeps a record.
    kept: Option<(Proof, i64)>,
}

impl SequenceStage {
    /// The stage, if the jobs are few enough.
    pub fn new(board: &Board) -> Option<Self> {
        let accepts = COVERAGE.covers(&board.instance, board.objective)
            && (1..=MAX_JOBS).contains(&board.jobs());
        accepts.then_some(Self { sequences: None, unit: None, bound: Lower::ZERO, kept: None })
    }

    fn end_search(&mut self, board: &Board) {
        let leads = board.records && self.bound >= board.lower();
        let proof = self.sequences.take().filter(|_| leads).and_then(|ended| ended.proof());
        self.kept = self.kept.take().into_iter().chain(proof).max_by_key(|kept| kept.1);
    }
}

impl Stage for SequenceStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let has_work = |grid: &Grid| self.sequences.is_some() || self.unit != Some(grid.rung.unit);
        match board.grid.as_ref().is_some_and(has_work) {
            false => Standing::Waiting,
            true if board.jobs() <= FEW_JOBS => Standing::Favoured,
            true => Standing::Gaining,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.counted().start();
        let Some(Grid { graph, rung, cost_unit, .. }) = &board.grid else {
            return Ok(Effort::default());
        };
        if self.unit != Some(rung.unit) {
            let completion = Completion::new(graph, rung, &budget);
            if let stopped @ Some(_) = budget.interrupted() {
                return Ok(Effort { stopped, ..Effort::default() });
            }
            self.end_search(board);
            self.unit = Some(rung.unit);
            self.sequences = Some(Sequences::new(Arc::clone(graph), completion));
        }
        let Some(sequences) = &mut self.sequences else { return Ok(Effort::default()) };
        let most = (board.spent(Kind::Sequences) + FIRST_TURN).as_micros();
        let micros = budget.limits().iterations().map_or(most, |left| left.min(most));
        let known = board.known().map(|known| known - graph.constant);
        let effort = Effort::counted(sequences.advance(known, micros, &budget));
        let found = sequences.take_schedule().map(Schedule::new);
        self.bound = self.bound.max(Grid::lower(graph, *cost_unit, sequences.bound()));
        if sequences.is_spent() {
            self.end_search(board);
        }
        effort.with_found(board, found)
    }

    fn bound(&self) -> Lower {
        self.bound
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        let running = self.sequences.as_ref().and_then(Sequences::proof);
        proved(running.into_iter().chain(self.kept.clone()).max_by_key(|proof| proof.1))
    }
}
