//! The branch-and-bound over the order of starts, as a stage.

use pmbound_model::Error;
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Stage, Standing, Turn};

use crate::starts::{COVERAGE, MAX_JOBS, MAX_MACHINES, Starts};

/// Under a sum its bound is weak, so with more jobs than this it seldom ends.
const FEW_JOBS: usize = 14;

/// The only stage that can close the gap where precedences or resources link the machines. It has
/// no bound until it is done, and keeps no record.
pub struct StartStage {
    /// It is built in the first turn.
    search: Option<Starts>,
    bound: Option<Lower>,
}

impl StartStage {
    /// The stage, if the jobs are linked and few enough.
    pub fn new(board: &Board) -> Option<Self> {
        let instance = &board.instance;
        let accepts = instance.is_linked()
            && COVERAGE.covers(instance, board.objective)
            && board.jobs() <= MAX_JOBS
            && instance.useful_machines().len() <= MAX_MACHINES;
        accepts.then_some(Self { search: None, bound: None })
    }
}

impl Stage for StartStage {
    fn outlook(&self, board: &Board) -> Outlook {
        match self.bound {
            Some(_) => Standing::Done,
            None if board.jobs() > FEW_JOBS
                && board.known().is_some()
                && board.objective.is_sum() =>
            {
                Standing::Settled
            }
            None => Standing::Favoured,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.counted().start();
        let search =
            self.search.get_or_insert_with(|| Starts::new(&board.instance, board.objective));
        let micros = search.advance(
            board.known(),
            budget.limits().iterations().unwrap_or(u64::MAX),
            &budget,
        );
        let found = search.take_schedule();
        self.bound = search.optimum().map(Lower::from_value);
        Effort::counted(micros).with_found(board, found)
    }

    fn bound(&self) -> Lower {
        self.bound.unwrap_or(Lower::ZERO)
    }
}
