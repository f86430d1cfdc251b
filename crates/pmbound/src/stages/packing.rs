//! The knapsack bound on the makespan and the greatest tardiness, and the search by loads.

use pmbound_model::{Error, Proof, Schedule};
use pmbound_packing::{Meter, PackingBound, PackingSearch};
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Searches, Stage, Standing, Turn, Work};

/// The most jobs that all searches hold together, and the most lengths by machine, which keeps them
/// to about 400 MB.
const MAX_SEARCHED_JOBS: usize = 2_000_000;
const MAX_SEARCHED_LENGTHS: usize = 8_000_000;
/// About the work for each job to build a search, or to hand it a schedule.
const SET_UP: Work = Work::nanos(300);
/// A search takes over another's better schedule once in this many turns.
const SHARING_PERIOD: u64 = 4;

pub(super) struct PackingStage {
    bound: PackingBound,
    /// Whether only the machines' loads count, so that no other relaxation sees more than this one.
    is_exact: bool,
}

impl PackingStage {
    pub fn new(board: &Board) -> Option<Self> {
        let bound = PackingBound::new(&board.instance, board.objective)?;
        Some(Self { bound, is_exact: PackingSearch::accepts(&board.instance, board.objective) })
    }
}

fn nanos(work: Work) -> u64 {
    work.as_micros().max(1).saturating_mul(1000)
}

impl Stage for PackingStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let (may_rise, is_pricing) = (self.bound.may_rise(), self.bound.is_starting());
        let dives = !may_rise && self.is_exact && board.has_searches && !self.bound.is_done();
        let standing = if is_pricing || (may_rise && self.is_exact) {
            Standing::Favoured
        } else if may_rise || dives {
            Standing::Gaining
        } else {
            Standing::Done
        };
        Outlook { is_pricing, is_closing: dives, ..standing.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.counted().start();
        let work = budget.limits().iterations().map_or(turn.work, Work::micros);
        let mut meter = Meter::new(nanos(work), &budget);
        self.bound.run(board.lower().value(), board.known(), &mut meter);
        Effort::counted(meter.spent().div_ceil(1000)).with_found(board, self.bound.take_schedule())
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.bound.value())
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        Some((self.bound.proof()?, self.bound()))
    }
}

/// The searches of a run, if only the machines' loads count. The first also tries `start`.
pub(crate) fn load_searches<'a>(
    board: &Board,
    seed: u64,
    start: Option<&'a Schedule>,
) -> Option<Searches<'a>> {
    let lengths = board.instance.rules().processing.as_ref().map_or(0, |times| times.len());
    let most = (MAX_SEARCHED_JOBS / board.jobs().max(1)).min(MAX_SEARCHED_LENGTHS / lengths.max(1));
    let make = move |number: usize| -> Box<dyn Stage> {
        let (seed, start) =
            (seed ^ (number as u64).reverse_bits(), start.filter(|_| number == 0).cloned());
        Box::new(LoadStage { search: None, seed, start, turns: 0 })
    };
    PackingSearch::accepts(&board.instance, board.objective).then(|| Searches::new(most, make))
}

struct LoadStage {
    /// It is built in the first turn, on the thread that runs it.
    search: Option<PackingSearch>,
    seed: u64,
    start: Option<Schedule>,
    turns: u64,
}

impl Stage for LoadStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let least_turn =
            if self.search.is_none() { SET_UP * board.jobs() as u64 } else { Work::ZERO };
        Outlook { least_turn, ..Standing::Gaining.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let (budget, left) = (turn.limits.start(), turn.work - self.outlook(board).least_turn);
        if self.search.is_none() {
            self.search = PackingSearch::new(&board.instance, self.seed);
        }
        let Some(search) = &mut self.search else { return Ok(Effort::default()) };
        let given = Effort::default().with_found(board, self.start.take())?.found;
        let shared = board.best().filter(|_| self.turns.is_multiple_of(SHARING_PERIOD));
        let shared = shared.map(|best| (&best.schedule, best.cost));
        for (schedule, cost) in given.iter().map(|given| (&given.0, given.1)).chain(shared) {
            if cost < search.cost() {
                search.offer(schedule);
            }
        }
        let (enough, moves) = (turn.limits.cutoff().unwrap_or(0), turn.limits.iterations());
        let iterations = search.run_for(
            enough,
            moves.unwrap_or(u64::MAX),
            &mut Meter::new(nanos(left), &budget),
        );
        self.turns += 1;
        let is_better = board.known().is_none_or(|known| search.cost() < known);
        let own = is_better.then(|| (search.best(), search.cost()));
        let found = given.into_iter().chain(own).min_by_key(|found| found.1);
        Ok(Effort { work: turn.work, iterations, stopped: None, found })
    }
}
