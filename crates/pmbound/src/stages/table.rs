//! `t-lag-ltd-occ` as a stage. Its ascent cannot pause, so it takes few, long turns.

use pmbound_dual::{Problem, steps::StepPrices};
use pmbound_exact::stages::TreeStage;
use pmbound_lagrangian::{self as lagrangian, Method, Multipliers, Outcome, Settings, Solver};
use pmbound_model::{Budget, Error, Proof, Status};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Priced, Stage, Standing, Turn, Work};

/// About how long the ascent takes to converge, in passes over the table in integers.
const PASSES_TO_CONVERGE: u64 = 60;
/// The work that even the smallest table takes, as its steps then cost more than its passes.
const LEAST_TURN: Work = Work::millis(2);
/// Beside searches, a turn takes at most this share of the time limit, and is worth taking only if
/// that holds this many passes.
const TURN_SHARE: f64 = 0.3;
const LEAST_PASSES: u64 = 6;
/// The longest pass beside searches. A turn ends with one even if it is cancelled.
const MAX_PASS: Work = Work::millis(400);

/// A table is tiny, or small, if one pass takes no longer than this. Without searches, a tiny one
/// converges before the other stages would, and a small one does best from a cold start.
const TINY_PASS: Work = Work::millis(5);
const SMALL_PASS: Work = Work::millis(20);
/// The time limit must hold this many passes for a cold start, or for one from the step prices.
const COLD_PASSES: u64 = 40;
const WARM_PASSES: u64 = 12;
/// Where a pass takes at most this for each pair of jobs, the dates are so few that steps save little.
/// A cold start then needs only a pass for each so many pairs, and at least two.
const SHORT_PASS_A_PAIR: Work = Work::nanos(350);
const PAIRS_A_PASS: u64 = 3000;

/// Where the ascent starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// From prices of its own, before any other stage.
    AtOnce,
    /// From prices of its own, after the steps.
    Cold,
    /// From what the jobs pay under the step prices.
    Warm,
}

pub(super) struct TableStage {
    start: Start,
    /// The length of its next turn, and the most that this may grow to.
    turn: Work,
    most: Work,
    outcome: Option<Outcome>,
    is_done: bool,
}

impl TableStage {
    /// The stage, unless the table is too large for memory or for the time.
    pub fn new(board: &Board) -> Option<Self> {
        let pass = Work::within(lagrangian::table_pass_time(&board.instance, board.objective)?);
        let (start, turn, most) = if board.has_searches {
            let most = board.allowed().share(TURN_SHARE);
            let turn = most.min(pass * PASSES_TO_CONVERGE + LEAST_TURN);
            (turn >= pass * LEAST_PASSES && pass <= MAX_PASS).then_some((
                Start::Warm,
                turn,
                most,
            ))?
        } else {
            (start_alone(board, pass)?, Work::ZERO, Work::ZERO)
        };
        Some(Self { start, turn, most, outcome: None, is_done: false })
    }

    fn first_prices(&self, board: &Board, budget: &Budget) -> Option<Multipliers> {
        if let Some(last) = &self.outcome {
            return Some(last.multipliers().clone());
        }
        let time = board.time_prices.as_ref().filter(|_| self.start == Start::Warm)?;
        let problem = Problem::new(&board.instance, board.objective);
        let paid = StepPrices::from_proof(&problem, &time.prices).payments(&problem, budget);
        Some(Multipliers::from_point(&problem, paid, false))
    }
}

fn start_alone(board: &Board, pass: Work) -> Option<Start> {
    let pairs = (board.jobs() as u64).pow(2);
    let has_few_dates = pass <= SHORT_PASS_A_PAIR * pairs;
    let passes =
        if has_few_dates { (pairs / PAIRS_A_PASS).clamp(2, COLD_PASSES) } else { COLD_PASSES };
    let may_start_cold = pass * passes <= board.allowed();
    if may_start_cold && pass <= TINY_PASS {
        Some(Start::AtOnce)
    } else if pass * WARM_PASSES > board.allowed() {
        None
    } else if may_start_cold && pass <= SMALL_PASS {
        Some(Start::Cold)
    } else {
        Some(Start::Warm)
    }
}

impl Stage for TableStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let has_steps = board.has_begun(Kind::Steps) || board.is(Kind::Steps, Standing::Done);
        let standing = if self.is_done {
            Standing::Done
        } else if self.start == Start::AtOnce {
            Standing::Favoured
        } else if !has_steps {
            Standing::Waiting
        } else if board.leads(Kind::Cuts) || TreeStage::goes_first(board) {
            Standing::Settled
        } else {
            Standing::Gaining
        };
        Outlook { least_turn: self.turn, is_pricing: !self.is_done, ..standing.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.limits.start();
        let start = self.first_prices(board, &budget);
        let limits = turn.limits_left(&budget);
        let mut settings = Settings::default();
        if board.has_searches {
            settings = settings.with_work(turn.work.as_micros());
        }
        let mut solver = Solver::with_settings(Method::LimitedOccurrences, settings);
        let outcome = solver.bound(&board.instance, board.objective, start.as_ref(), &limits)?;
        let (bound, status) = (outcome.bound(), outcome.bound().status());
        self.is_done = status == Status::Complete;
        if Lower::Cost(bound.value()) >= self.bound() {
            self.outcome = Some(outcome);
        }
        self.turn = self.most.min(self.turn * 2);
        let has_paused = status == Status::IterationLimit && board.has_searches;
        let stopped = (!self.is_done && !has_paused && status != Status::Cutoff).then_some(status);
        Ok(Effort { work: turn.work, iterations: bound.iterations(), stopped, found: None })
    }

    fn post(&mut self, board: &mut Board) {
        let Some(outcome) = &self.outcome else { return };
        let value = outcome.bound().value();
        board.job_prices = Some(Priced { prices: outcome.multipliers().clone(), value });
        board.offer_guide(value, || Some(outcome.proof().clone()));
    }

    fn bound(&self) -> Lower {
        self.outcome.as_ref().map_or(Lower::ZERO, |outcome| Lower::Cost(outcome.bound().value()))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        self.outcome.as_ref().map(|outcome| (outcome.proof().clone(), self.bound()))
    }
}
