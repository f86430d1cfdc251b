//! `t-lag-steps` as a stage: for the paper's model, and as a floor under a shop's own bound.

use pmbound_dual::{
    Problem,
    steps::{StepBound, StepPrices},
};
use pmbound_model::{Coverage, Error, Feature, Limits, Proof, Status};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Priced, Stage, Standing, Turn, Work};

/// The steps price one line of time that identical machines share.
const PAPERS_MODEL: Coverage = Coverage::plain("t-lag-steps");
/// The floor leaves all of these out, which only lowers the cost: see [`Instance::relaxation`].
///
/// [`Instance::relaxation`]: pmbound_model::Instance::relaxation
const LEFT_OUT: Coverage =
    Coverage::plain("the bound without rules").with_late_jobs().with_features([
        Feature::MachineTimes,
        Feature::Eligibility,
        Feature::Deadlines,
        Feature::FixedJobs,
        Feature::Downtime,
        Feature::Pauses,
        Feature::Setups,
        Feature::Earliness,
        Feature::Arrivals,
        Feature::MachineSetups,
        Feature::ForbiddenSetups,
        Feature::WorkingSetups,
        Feature::SetupCosts,
        Feature::MachineCosts,
        Feature::Precedences,
        Feature::Resources,
    ]);
/// The floor waits for this much work on the shop's own bound, which is then done with few jobs.
const HEAD_START: Work = Work::millis(20);
/// Where a table follows and no search gives a gap to go by, the steps get at most this share of
/// the time, and stop once this share of their bound is in doubt.
const SHARE_BEFORE_TABLE: f64 = 0.4;
const DOUBT_BESIDE_TABLE: f64 = 2e-4;

pub(super) struct StepStage {
    steps: StepBound,
    is_floor: bool,
    /// The work of the ascent's last round, which cannot be cut shorter.
    round: Work,
}

impl StepStage {
    pub fn new(board: &Board) -> Option<Self> {
        let (instance, objective) = (&board.instance, board.objective);
        PAPERS_MODEL
            .covers(instance, objective)
            .then(|| Self::on(Problem::new(instance, objective), board, false))
    }

    /// The step prices of the problem without its rules. Their steps follow the prices, so they can
    /// lead on very many jobs.
    pub fn without_rules(board: &Board) -> Option<Self> {
        LEFT_OUT.covers(&board.instance, board.objective).then(|| {
            let (relaxed, objective) = board.instance.relaxation(board.objective);
            Self::on(Problem::new(&relaxed, objective), board, true)
        })
    }

    fn on(problem: Problem, board: &Board, is_floor: bool) -> Self {
        Self { steps: StepBound::new(problem, board.time), is_floor, round: Work::ZERO }
    }

    fn standing_as_floor(&self, board: &Board) -> Standing {
        let others = [Kind::Runs, Kind::Tree, Kind::Sequences].map(|kind| board.bound(kind));
        if board.is_alive(Kind::Runs) && board.work() < HEAD_START {
            Standing::Waiting
        } else if others.into_iter().all(|other| other < self.bound()) {
            Standing::Favoured
        } else {
            Standing::Gaining
        }
    }

    /// Without searches, the steps go before the table, and after it if they may still beat it.
    fn standing_alone(&self, board: &Board) -> Standing {
        let may_lead =
            (board.lower().value() as f64) < self.steps.value() as f64 + self.steps.doubt();
        match board.outlook(Kind::Table).map(|table| table.standing) {
            None | Some(Standing::Waiting) => Standing::Gaining,
            Some(Standing::Done)
                if board.has_begun(Kind::Steps) && may_lead && !is_sure(&self.steps) =>
            {
                Standing::Gaining
            }
            Some(Standing::Done) => Standing::Done,
            Some(_) => Standing::Waiting,
        }
    }

    fn standing_beside_searches(board: &Board) -> Standing {
        // The list schedules need these prices, whichever stage leads.
        let is_outdone = board.leads(Kind::Cuts) && !board.is_alive(Kind::Lists);
        let has_tree = board.has_begun(Kind::Tree) && board.is(Kind::Tree, Standing::Favoured);
        if board.is(Kind::Table, Standing::Done) {
            Standing::Done
        } else if board.is(Kind::Lists, Standing::Favoured) {
            Standing::Favoured
        } else if has_tree || is_outdone || board.have_steps_settled() {
            Standing::Settled
        } else {
            Standing::Gaining
        }
    }

    /// Runs until the ascent has done about `work` more, or `is_enough`.
    fn ascend(
        &mut self,
        work: Work,
        limits: &Limits,
        is_enough: impl Fn(&StepBound) -> bool,
    ) -> Status {
        let began = Work::nanos(self.steps.work());
        let (last, round) = (std::cell::Cell::new(began), std::cell::Cell::new(self.round));
        let status = self.steps.run(&limits.start(), |steps| {
            let now = Work::nanos(steps.work());
            if now > last.get() {
                round.set(now - last.replace(now));
            }
            // It stops at the end of the round that is nearest to the end of the turn.
            (now > began && now - began + round.get() / 2 > work) || is_enough(steps)
        });
        self.round = round.get();
        status
    }
}

/// Whether so little of the bound is in doubt that a table would gain more.
fn is_sure(steps: &StepBound) -> bool {
    steps.doubt() < DOUBT_BESIDE_TABLE * (steps.estimate() - steps.problem().constant) as f64
}

impl Stage for StepStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let standing = match self {
            _ if self.steps.is_done() => Standing::Done,
            Self { is_floor: true, .. } => self.standing_as_floor(board),
            _ if board.has_searches => Self::standing_beside_searches(board),
            _ => self.standing_alone(board),
        };
        let is_pricing = !self.is_floor && standing != Standing::Done;
        Outlook { least_turn: self.round, is_pricing, ..standing.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.limits.start();
        let (began, evaluations) = (self.steps.work(), self.steps.evaluations());
        if let Some(first) = board.time_prices.as_ref().filter(|_| !board.has_begun(Kind::Steps)) {
            self.steps.offer(StepPrices::exact(self.steps.problem(), &first.prices), &budget);
        }
        let mut limits = turn.limits_left(&budget);
        let is_before_table = !board.has_searches && board.is(Kind::Table, Standing::Waiting);
        let status = if self.is_floor || board.has_searches {
            let work = Work::micros(turn.counted().iterations().unwrap_or(u64::MAX));
            self.ascend(work, &limits.with_iterations(u64::MAX), |_| false)
        } else {
            // The ascent counts its evaluations from its first run.
            let all = limits.iterations().map(|left| left.saturating_add(evaluations));
            limits = all.into_iter().fold(limits, Limits::with_iterations);
            if let Some(time) = limits.time().filter(|_| is_before_table) {
                limits = limits.with_time(crate::share_of(time, SHARE_BEFORE_TABLE));
            }
            let has_table = board.outlook(Kind::Table).is_some();
            self.ascend(Work::UNLIMITED, &limits, |steps| has_table && is_sure(steps))
        };
        let work = Work::nanos(self.steps.work() - began);
        let evaluations = self.steps.evaluations() - evaluations;
        let is_stopped = !matches!(status, Status::Complete | Status::Cutoff) && !is_before_table;
        Ok(Effort {
            work,
            iterations: if self.is_floor { work.as_micros() } else { evaluations },
            stopped: is_stopped.then_some(status),
            found: None,
        })
    }

    fn post(&mut self, board: &mut Board) {
        if self.is_floor {
            return;
        }
        let value = self.steps.value();
        board.doubt = self.steps.doubt();
        if board.time_prices.as_ref().is_none_or(|posted| value > posted.value) {
            board.time_prices = Some(Priced { prices: self.steps.proof(), value });
            board.offer_guide(value, || Some(Proof::Time(self.steps.proof())));
        }
        if board.is_alive(Kind::Cuts) && !board.has_begun(Kind::Cuts) {
            board.ascent = self.steps.ascent().cloned();
        }
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.steps.value())
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        Some((Proof::Time(self.steps.proof()), self.bound()))
    }
}
