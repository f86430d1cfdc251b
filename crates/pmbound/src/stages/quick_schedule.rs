//! A quick schedule for `auto`. An ascent takes long to find out that it can gain nothing, as with
//! loose due dates, and this schedule's cost tells it at once.

use pmbound_model::{Error, Schedule};
use pmbound_portfolio::{Board, Effort, Kind, Outlook, Stage, Standing, Turn, Work};
use pmbound_search::ShopSearch;

/// The time limit must hold this much for each job, or in a shop for each job on each machine. The
/// schedule then takes about a twentieth of it.
const LIMIT_A_JOB: Work = Work::micros(40);
/// In a shop, a search makes so many moves a job, in at most this share of the time.
const MOVES_A_JOB: u64 = 200;
const SEARCH_SHARE: f64 = 0.03;

pub(super) struct QuickSchedule {
    is_shop: bool,
}

impl QuickSchedule {
    /// The stage, if it is affordable and the bound might meet its cost.
    pub fn new(board: &Board) -> Option<Self> {
        let (jobs, is_shop) = (board.jobs(), board.outlook(Kind::Steps).is_none());
        let size = if is_shop { jobs * board.instance.machines().min(jobs) } else { jobs };
        let may_pay = is_shop || board.objective.uses_due_dates();
        (may_pay && LIMIT_A_JOB * size as u64 <= board.allowed()).then_some(Self { is_shop })
    }

    fn schedule(&self, board: &Board, turn: &Turn) -> Option<Schedule> {
        let (instance, objective) = (&board.instance, board.objective);
        if !self.is_shop {
            return Some(pmbound_search::best_dispatch(instance, objective));
        }
        let budget = turn.limits.start();
        let mut search = ShopSearch::new_within(instance, objective, 0, &budget);
        let limits = crate::share_of_step(&budget, SEARCH_SHARE);
        search.run(&limits.with_iterations(MOVES_A_JOB * board.jobs() as u64));
        search.best()
    }
}

impl Stage for QuickSchedule {
    fn outlook(&self, _: &Board) -> Outlook {
        Standing::Gaining.into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        Effort::default().with_found(board, self.schedule(board, turn))
    }
}
