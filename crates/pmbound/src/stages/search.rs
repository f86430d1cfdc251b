//! The local search as a stage, and what it takes from the board.

use std::time::Duration;

use pmbound_model::{Budget, Error, Instance, Limits, Schedule, gap};
use pmbound_portfolio::{Board, Effort, Kind, Outlook, Searches, Stage, Standing, Turn, Work};
use pmbound_search::Search;

/// The most jobs that all searches hold together, which keeps them to about 400 MB. Where machines
/// have times of their own, so many machines count as one job more.
const MAX_SEARCHED_JOBS: usize = 1_500_000;
const MACHINES_A_JOB: usize = 20;
/// Odd, and about 2⁶⁴ over the golden ratio: the searches of neighbouring seeds share no seed.
const SEED_SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
/// A search takes over another's better schedule once in this many turns, and goes its own way between.
const SHARING_PERIOD: u64 = 4;
/// About the work for each job to build the first schedule, and to take over a schedule or places:
/// in the paper's model, and in a shop.
const SET_UP: (Work, Work) = (Work::micros(1), Work::micros(8));
const OFFER: (Work, Work) = (Work::nanos(200), Work::micros(2));
/// About the work for each job to build a schedule from prices.
const GUIDE: Work = Work::nanos(2500);
/// The search takes better prices once the work on them has grown this many times: the first number
/// if they have gained this share of the gap. New prices set its beams back, so they come seldom.
const NEWS_WORK: (u64, u64) = (2, 4);
const NEWS: f64 = 0.05;
/// A search is told when the run will end once this share of the limit is over.
const OPENING: f64 = 0.04;
/// The clock steers a search only if the gap is at least the first of these, or the second with more
/// than so many jobs. A run that may soon be proved then keeps to counted work, and so repeats.
const WIDE_GAP: (f64, f64) = (0.03, 0.005);
const PROVABLE_JOBS: usize = 200;
/// The share of the time left that a search may count on, and the part of its record of speed that
/// each turn keeps.
const SAFE_SHARE: f64 = 0.97;
const SPEED_MEMORY: f64 = 0.8;

/// The searches of a run. The first builds its own schedule, tries `start`, and steers by the prices.
/// The others anneal the best schedule with seeds of their own.
pub(crate) fn searches<'a>(
    instance: &Instance,
    seed: u64,
    start: Option<&'a Schedule>,
) -> Searches<'a> {
    let columns = instance.rules().processing.as_ref().map_or(0, |times| times.ncols());
    let size = instance.jobs().len().max(1) * (1 + columns / MACHINES_A_JOB);
    Searches::new(MAX_SEARCHED_JOBS / size, move |number| {
        Box::new(SearchStage {
            search: None,
            seed: seed.wrapping_add(SEED_SPREAD.wrapping_mul(number as u64)),
            is_first: number == 0,
            start: start.filter(|_| number == 0).cloned(),
            turns: 0,
            guided: None,
            pace: Pace::default(),
        })
    })
}

struct SearchStage {
    /// It is built in the first turn, on the thread that runs it.
    search: Option<Search>,
    seed: u64,
    is_first: bool,
    start: Option<Schedule>,
    turns: u64,
    /// The bound of the prices that the search has, and the work that they had taken.
    guided: Option<(i64, Work)>,
    pace: Pace,
}

/// How far a search has come, and how fast it goes.
#[derive(Default)]
struct Pace {
    moves: u64,
    work: Work,
    /// The moves and the time left when the last turn began.
    last: Option<(u64, Duration)>,
    /// The moves of the recent turns, and the seconds that those took with the waits between them.
    recent: (f64, f64),
}

impl Pace {
    /// The moves that are left under these limits, if the search should plan by them. A limit on
    /// the iterations goes before the clock, so that such a run repeats.
    fn moves_left(&mut self, board: &Board, limits: &Limits, is_finishing: bool) -> Option<u64> {
        if let Some(left) = limits.iterations().filter(|&left| left < u64::MAX) {
            let is_due = self.moves as f64 >= OPENING * self.moves.saturating_add(left) as f64;
            return is_due.then_some(left);
        }
        let left = limits.time()?;
        let (moves, before) = self.last.replace((self.moves, left))?;
        self.recent.0 = SPEED_MEMORY * self.recent.0 + (self.moves - moves) as f64;
        self.recent.1 = SPEED_MEMORY * self.recent.1 + before.saturating_sub(left).as_secs_f64();
        let wide = if board.jobs() > PROVABLE_JOBS { WIDE_GAP.1 } else { WIDE_GAP.0 };
        let is_wide = gap(board.lower().value(), board.known()?) >= wide;
        let is_due = is_finishing || (is_wide && self.work >= board.allowed().share(OPENING));
        let speed = (is_due && self.recent.1 > 0.0).then(|| self.recent.0 / self.recent.1)?;
        Some((SAFE_SHARE * speed * left.as_secs_f64()) as u64)
    }
}

/// The work of a pair of constants for all jobs.
fn for_all_jobs(board: &Board, (identical, shop): (Work, Work)) -> Work {
    (if board.outlook(Kind::Steps).is_some() { identical } else { shop }) * board.jobs() as u64
}

impl SearchStage {
    fn set_up(&mut self, board: &Board, budget: &Budget) -> Result<Search, Error> {
        let (instance, objective) = (&board.instance, board.objective);
        if let Some(best) = board.best().filter(|_| !self.is_first) {
            return Search::starting_from(instance, objective, self.seed, &best.schedule, budget);
        }
        let mut search = Search::new_within(instance, objective, self.seed, budget);
        self.start.take().map_or(Ok(()), |start| search.offer(&start))?;
        Ok(search)
    }

    /// Takes what is new on the board, and returns the work of that.
    fn listen(
        &mut self,
        search: &mut Search,
        board: &Board,
        budget: &Budget,
    ) -> Result<Work, Error> {
        let mut work = Work::ZERO;
        let shares = self.turns.is_multiple_of(SHARING_PERIOD);
        if let Some(best) = board.best().filter(|best| best.cost < search.cost())
            && (shares || (self.is_first && !best.is_from_search))
        {
            search.offer(&best.schedule)?;
            work += for_all_jobs(board, OFFER);
        }
        if !self.is_first || budget.interrupted().is_some() {
            return Ok(work);
        }
        if !board.places.is_empty() {
            search.suggest(&board.places);
            work += for_all_jobs(board, OFFER);
        }
        if let Some(guide) = board.guide.as_ref().filter(|guide| self.is_news(board, guide.value)) {
            search.guide_within(&guide.prices, budget)?;
            work += GUIDE * board.jobs() as u64;
        }
        Ok(work)
    }

    /// Whether prices of this bound are clearly better than those that the search has. If so, it
    /// notes that the search has them from now on.
    fn is_news(&mut self, board: &Board, value: i64) -> bool {
        let least = || (board.instance.least_cost(board.objective), Work::ZERO);
        let (last, last_work) = *self.guided.get_or_insert_with(least);
        let cuts = if board.leads(Kind::Cuts) { board.spent(Kind::Cuts) } else { Work::ZERO };
        let work = board.spent(Kind::Steps) + board.spent(Kind::Table) + cuts;
        let is_clear = (value - last) as f64 > NEWS * board.gap_above(value);
        let is_due = work >= last_work * if is_clear { NEWS_WORK.0 } else { NEWS_WORK.1 };
        let is_news = value > last && (is_due || (is_clear && !board.is_pricing()));
        if is_news {
            self.guided = Some((value, work));
        }
        is_news
    }
}

impl Stage for SearchStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let least_turn =
            if self.search.is_none() { for_all_jobs(board, SET_UP) } else { Work::ZERO };
        let is_closing = self.search.as_ref().is_some_and(Search::is_finishing);
        Outlook { least_turn, is_closing, ..Standing::Gaining.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let (budget, mut left) = (turn.limits.start(), turn.work - self.outlook(board).least_turn);
        let mut search = self.search.take().map_or_else(|| self.set_up(board, &budget), Ok)?;
        left = left - self.listen(&mut search, board, &budget)?;
        let limits = turn.limits_left(&budget);
        if let Some(moves) = self.pace.moves_left(board, &limits, search.is_finishing()) {
            search.finish_within(moves);
        }
        let (_, moves) = search.run_for(left.as_micros(), &limits);
        (self.pace.moves, self.pace.work) = (self.pace.moves + moves, self.pace.work + turn.work);
        // The search's cost is `i64::MAX` while it has no schedule.
        let is_better = search.cost() < board.known().unwrap_or(i64::MAX);
        let found = is_better.then(|| (search.best(), search.cost()));
        (self.search, self.turns) = (Some(search), self.turns + 1);
        Ok(Effort { work: turn.work, iterations: moves, stopped: None, found })
    }
}
