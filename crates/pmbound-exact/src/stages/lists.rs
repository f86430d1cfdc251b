//! The dynamic program over list schedules, as a stage.

use pmbound_model::{Error, Proof, Schedule, Status, TimePrices};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Stage, Standing, Turn, Work};

use super::{
    life::{Life, proved},
    tree::TreeStage,
};
use crate::{ListProof, MAX_LIST_JOBS, lists::COVERAGE};

/// The program starts after this much work on the step prices: a pass under worse ones costs more.
const FIRST_PRICING: Work = Work::millis(2);
/// A program that closes a gap mostly does so soon. So on several machines it first gets as much
/// work as the tree's root will take, up to this. On one machine, the tree is surer.
const HEAD_START: Work = Work::millis(600);

/// A [`ListProof`] under the latest step prices.
pub struct ListStage {
    life: Life<Box<ListProof>>,
    /// The bound of the prices that it has.
    priced: i64,
    bound: i64,
}

impl ListStage {
    /// The stage, if the jobs are few enough.
    pub fn new(board: &Board) -> Option<Self> {
        let accepts =
            COVERAGE.covers(&board.instance, board.objective) && board.jobs() <= MAX_LIST_JOBS;
        accepts.then_some(Self { life: Life::Waiting, priced: 0, bound: 0 })
    }

    /// Begins, or takes the latest prices. It is `None` if the first are too large to add up.
    fn resume(&mut self, board: &Board) -> Option<Box<ListProof>> {
        let (free, latest) = (TimePrices::free(), board.time_prices.as_ref());
        let (prices, value) = latest.map_or((&free, 0), |time| (&time.prices, time.value));
        let is_news = std::mem::replace(&mut self.priced, value) != value;
        if let Life::Running(mut lists) = std::mem::replace(&mut self.life, Life::Over(None)) {
            // Later prices that are too large to add up leave the last ones in place.
            drop(is_news.then(|| lists.reprice(prices)));
            return Some(lists);
        }
        let lists = ListProof::new(&board.instance, board.objective, prices).ok()?;
        Some(Box::new(if board.records { lists.with_record() } else { lists }))
    }
}

impl Stage for ListStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let (is_parallel, has_tree_begun) =
            (board.instance.machines() > 1, board.has_begun(Kind::Tree));
        let root = board.outlook(Kind::Tree).filter(|_| is_parallel && !has_tree_begun);
        let head_start = root.map_or(Work::ZERO, |tree| HEAD_START.min(tree.least_turn));
        let has_prices =
            board.spent(Kind::Steps) >= FIRST_PRICING || board.is(Kind::Steps, Standing::Done);
        if matches!(self.life, Life::Over(_)) {
            Standing::Done
        } else if TreeStage::has_prices(board) && board.spent(Kind::Lists) < head_start {
            Standing::Favoured
        } else if !has_prices {
            Standing::Waiting
        } else if TreeStage::is_favoured(board) && !(is_parallel && has_tree_begun) {
            Standing::Settled
        } else {
            Standing::Gaining
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let Some(mut lists) = self.resume(board) else { return Ok(Effort::default()) };
        let bound = lists.tighten(board.known().unwrap_or(i64::MAX), &turn.counted());
        let found = lists.take_order().map(|order| Schedule::from_order(&board.instance, order));
        self.bound = bound.value();
        self.life = match bound.status() {
            Status::Complete => Life::Over(board.records.then(|| lists.proof()).flatten()),
            _ => Life::Running(lists),
        };
        Effort::counted(bound.iterations()).with_found(board, found)
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.bound)
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        proved(self.life.proof(|lists| lists.proof()))
    }
}
