//! Job prices under the swap rule, as a stage. They start from the first job prices under any rules,
//! and the tree starts from them.

use pmbound_model::{Error, Proof};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Stage, Standing, Turn};
use pmbound_tree::BatchAscent;

use super::{life::proved, sequences::FEW_JOBS};

pub struct BatchStage(BatchAscent);

impl BatchStage {
    /// The stage, if there are set-ups. With few jobs the other stages close the gap.
    pub fn new(board: &Board) -> Option<Self> {
        (board.jobs() > FEW_JOBS).then_some(())?;
        BatchAscent::new(&board.instance, board.objective, board.time).map(Self)
    }

    /// Whether this stage has made the job prices under any rules needless, or is likely to.
    pub(super) fn has_taken_over(board: &Board) -> bool {
        board.is(Kind::Batches, Standing::Favoured) || board.batch_prices.is_some()
    }
}

impl Stage for BatchStage {
    fn outlook(&self, board: &Board) -> Outlook {
        match board.first_prices {
            _ if self.0.is_done() => Standing::Done,
            Some(_) => Standing::Favoured,
            None if board.is_alive(Kind::Runs) => Standing::Waiting,
            None => Standing::Done,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let (budget, ascent) = (turn.counted().start(), &mut self.0);
        if let Some((_, prices)) = board.first_prices.as_ref().filter(|_| ascent.is_new()) {
            ascent.reprice(prices);
        }
        let began = ascent.work();
        while !ascent.is_done() && budget.check(ascent.work() - began, ascent.bound()).is_none() {
            ascent.advance(board.known(), &budget);
        }
        Ok(Effort { stopped: budget.interrupted(), ..Effort::counted(ascent.work() - began) })
    }

    fn post(&mut self, board: &mut Board) {
        if self.0.bound() > 0 {
            board.batch_prices = Some(self.0.prices());
        }
    }

    fn bound(&self) -> Lower {
        Lower::from_value(self.0.bound())
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        proved(self.0.proof())
    }
}
