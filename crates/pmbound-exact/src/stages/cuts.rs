//! Blocking cuts as a stage.

use pmbound_dual::Problem;
use pmbound_model::{Error, Proof, Status};
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Stage, Standing, Turn};

use super::life::{Life, proved};
use crate::{BlockingBound, blocking::COVERAGE};

/// The cuts have settled once they have under this share of the gap left to gain. It is small, as
/// their later levels go on gaining for long.
const SETTLED: f64 = 0.005;

/// A [`BlockingBound`] that goes on from the first step prices.
pub struct CutStage {
    life: Life<Box<BlockingBound>>,
    bound: i64,
}

impl CutStage {
    /// The stage, if the jobs' lengths differ enough for it to pay.
    pub fn new(board: &Board) -> Option<Self> {
        let (instance, objective) = (&board.instance, board.objective);
        let accepts = COVERAGE.covers(instance, objective)
            && BlockingBound::suits(&Problem::new(instance, objective));
        accepts.then_some(Self { life: Life::Waiting, bound: 0 })
    }
}

impl Stage for CutStage {
    fn outlook(&self, board: &Board) -> Outlook {
        match &self.life {
            Life::Waiting if board.ascent.is_none() => Standing::Waiting,
            Life::Running(cuts) if cuts.doubt() < SETTLED * board.gap_above(self.bound) => {
                Standing::Settled
            }
            Life::Waiting | Life::Running(_) => Standing::Gaining,
            Life::Over(_) => Standing::Done,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let mut cuts = match (std::mem::replace(&mut self.life, Life::Over(None)), &board.ascent) {
            (Life::Running(cuts), _) => cuts,
            (_, Some(ascent)) => {
                let problem = Problem::new(&board.instance, board.objective);
                Box::new(BlockingBound::new(problem, ascent.clone()))
            }
            (_, None) => return Ok(Effort::default()),
        };
        let bound = cuts.tighten(&turn.counted());
        self.bound = bound.value();
        self.life = match bound.status() {
            Status::Complete => Life::Over(board.records.then(|| cuts.proof()).flatten()),
            _ => Life::Running(cuts),
        };
        Ok(Effort::counted(bound.iterations()))
    }

    fn post(&mut self, board: &mut Board) {
        board.ascent = None;
        if let Life::Running(cuts) = &self.life {
            board.offer_guide(self.bound, || cuts.long_job_prices().map(Proof::Time));
        }
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.bound)
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        proved(self.life.proof(|cuts| cuts.proof()))
    }
}
