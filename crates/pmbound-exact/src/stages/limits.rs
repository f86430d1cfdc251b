//! The makespan and the greatest tardiness, by bisection.
//!
//! A limit on either is a deadline for each job. A portfolio of the stages for sums then tries to
//! show that no schedule keeps those deadlines, which proves a bound of the limit plus one.

use std::sync::Arc;

use pmbound_model::{Error, Objective, Proof};
use pmbound_portfolio::{
    Board, Effort, Ending, Goal, Kind, Lower, Outlook, Portfolio, Scope, Stage, Standing, Turn,
    Work,
};

/// With more jobs, the prices under one limit take longer than most runs do.
const MAX_JOBS: usize = 20_000;
/// The limit under which the only question is whether any schedule exists.
const NO_LIMIT: i64 = i64::MAX;
/// A probe by prices gets this part of the run's work, and at least so much.
const PROBES_A_RUN: u64 = 12;
const LEAST_PROBE: Work = Work::millis(20);
/// About the work for each job to set a probe up.
const SET_UP: Work = Work::micros(2);

/// The stage that refutes one limit after another.
pub struct LimitStage {
    scope: Scope,
    probe: Option<(i64, Portfolio)>,
    /// No probe at this limit or above is worth trying again.
    hopeless: Option<i64>,
    /// The greatest limit that is refuted, with its proof if the run keeps one.
    refuted: Option<(i64, Option<Proof>)>,
}

impl LimitStage {
    /// The stage whose probes use the prices alone.
    pub fn by_prices(board: &Board) -> Option<Self> {
        let accepts = matches!(board.objective, Objective::Makespan | Objective::MaxTardiness)
            && board.jobs() <= MAX_JOBS;
        accepts.then_some(Self { scope: Scope::Prices, probe: None, hopeless: None, refuted: None })
    }

    /// The stage whose probes also branch. Where jobs are linked, they would have no such stage.
    pub fn by_search(board: &Board) -> Option<Self> {
        let stage = Self::by_prices(board).filter(|_| !board.instance.is_linked())?;
        Some(Self { scope: Scope::All, ..stage })
    }

    /// The limit to try next, if any is left between the bound and the cost.
    fn next_limit(&self, board: &Board) -> Option<i64> {
        let low = board.lower().max(self.bound()).value();
        let high = match board.known().into_iter().chain(self.hopeless).min() {
            None if !board.instance.is_surely_feasible() => return Some(NO_LIMIT),
            None | Some(NO_LIMIT) => latest_cost(board).saturating_add(1),
            Some(high) => high,
        };
        // A search's cost is mostly the optimum, so one proof just below it may be all that is needed.
        let is_final = self.scope == Scope::All && board.has_searches && self.hopeless.is_none();
        (low < high).then(|| if is_final { high - 1 } else { low + (high - 1 - low) / 2 })
    }

    fn is_worth_trying(board: &Board, limit: i64) -> bool {
        limit >= board.lower().value() && board.known().is_none_or(|known| limit < known)
    }

    fn open(&self, board: &Board, limit: i64) -> Option<Portfolio> {
        let limited = board.instance.limited_to(board.objective, limit).ok()?;
        let mut inner = Board::new(&limited, Objective::WeightedTardiness);
        (inner.records, inner.time) = (board.records, board.time);
        let mut portfolio = Portfolio::new(inner);
        super::add_shop_prices(&mut portfolio, super::RunStage::new);
        if self.scope == Scope::All {
            super::add_shop_closing(&mut portfolio);
        }
        Some(portfolio)
    }
}

/// A cost that some schedule does not pass, if there is any.
fn latest_cost(board: &Board) -> i64 {
    let horizon = board.instance.horizon_for(board.objective);
    let costs = board.instance.job_costs(board.objective);
    costs.iter().map(|cost| cost.least_from(horizon)).max().unwrap_or(0)
}

impl Stage for LimitStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let has_packing = board.is(Kind::Packing, Standing::Favoured);
        match self.scope {
            _ if self.bound() == Lower::NoSchedule => Standing::Done,
            _ if self.probe.is_none()
                && self.hopeless.is_some()
                && self.next_limit(board).is_none() =>
            {
                Standing::Done
            }
            _ if has_packing => Standing::Waiting,
            Scope::All if board.jobs() <= super::sequences::FEW_JOBS => Standing::Favoured,
            Scope::All if board.is_alive(Kind::Limits) => Standing::Waiting,
            Scope::All | Scope::Prices => Standing::Gaining,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let (budget, mut work) = (turn.counted().start(), Work::micros(1));
        self.probe.take_if(|probe| !Self::is_worth_trying(board, probe.0));
        if self.probe.is_none() {
            let limit = self.next_limit(board);
            self.probe = limit.and_then(|limit| Some((limit, self.open(board, limit)?)));
            work += SET_UP * board.jobs() as u64;
            if self.probe.is_none() {
                self.hopeless = Some(0);
            }
        }
        let Some((limit, portfolio)) = &mut self.probe else {
            return Ok(Effort::counted(work.as_micros()));
        };
        let (limit, began) = (*limit, portfolio.board().work());
        // Under a limit nothing costs anything, so any bound above 0 refutes it.
        let limits = budget
            .for_step()
            .with_cutoff(1)
            .with_iterations(budget.limits().iterations().unwrap_or(u64::MAX));
        let ending =
            portfolio.run(&Goal { work: turn.work, ..Goal::default() }, &limits.start())?;
        work += portfolio.board().work() - began;

        let found = portfolio.take_best().map(|best| best.0);
        let quota = (board.allowed() / PROBES_A_RUN).max(LEAST_PROBE);
        if portfolio.board().lower() > Lower::ZERO {
            let (proof, proved) = portfolio.proof();
            let proof = (proved > Lower::ZERO).then_some(proof);
            if proof.is_some() || self.scope == Scope::All {
                self.refuted = Some((limit, proof));
            } else {
                self.hopeless = Some(limit);
            }
            self.probe = None;
        } else if found.is_some() {
            self.probe = None;
        } else if ending == Ending::Exhausted
            || (self.scope == Scope::Prices && portfolio.board().work() > quota)
        {
            (self.probe, self.hopeless) = (None, Some(limit));
        }
        Effort { stopped: budget.interrupted(), ..Effort::counted(work.as_micros()) }
            .with_found(board, found)
    }

    fn bound(&self) -> Lower {
        self.refuted
            .as_ref()
            .map_or(Lower::ZERO, |refuted| Lower::from_value(refuted.0.saturating_add(1)))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        let (limit, proof) = self.refuted.clone()?;
        Some((Proof::Limit(limit, Arc::new(proof?)), self.bound()))
    }
}
