//! The prices of `flow-sharp` as a start for the steps. Whole jobs pay more for them than the flow's
//! pieces do. Before a table that has little time, they are a bound of their own, since the table's
//! ascent is slow to begin where most jobs can be on time.

use pmbound_dual::{
    Problem,
    steps::{StepBound, StepPrices},
};
use pmbound_model::{Budget, Error, Proof, TimePrices};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Priced, Stage, Standing, Turn, Work};

/// The most jobs for the flow, whose network has the square of that in arcs, and its share of the time.
const MAX_JOBS: usize = 3000;
const SHARE: f64 = 0.12;
/// With this much time, a tiny table converges whatever the due dates are.
const AMPLE: Work = Work::millis(100);

#[derive(Default)]
pub(super) struct FlowStage {
    prices: Option<TimePrices>,
    /// What they prove, if the steps will not run next.
    proved: Option<StepBound>,
}

impl FlowStage {
    /// The stage, unless a tiny table makes it needless, or the run counts evaluations, which it has none of.
    pub fn new(board: &Board, budget: &Budget) -> Option<Self> {
        let is_hurried = board.is(Kind::Table, Standing::Favoured)
            && board.objective.uses_due_dates()
            && board.allowed() < AMPLE;
        let accepts = (board.is(Kind::Steps, Standing::Gaining) || is_hurried)
            && board.jobs() <= MAX_JOBS
            && budget.limits().iterations().is_none();
        accepts.then(Self::default)
    }
}

impl Stage for FlowStage {
    fn outlook(&self, _: &Board) -> Outlook {
        Standing::Gaining.into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.limits.start();
        let limits = crate::share_of_step(&budget, SHARE);
        // A flow that is too large to set up costs the run nothing but this start.
        let flow = pmbound_flow::flow_sharp(&board.instance, board.objective, &limits);
        self.prices = flow.ok().map(|flow| flow.time_prices());
        if let Some(prices) =
            self.prices.as_ref().filter(|_| board.is(Kind::Table, Standing::Favoured))
        {
            let mut steps = StepBound::new(Problem::new(&board.instance, board.objective), None);
            steps.offer(StepPrices::exact(steps.problem(), prices), &budget);
            self.proved = Some(steps);
        }
        Ok(Effort::default())
    }

    fn post(&mut self, board: &mut Board) {
        // The steps work out what these prove.
        board.time_prices = self.prices.take().map(|prices| Priced { prices, value: 0 });
    }

    fn bound(&self) -> Lower {
        self.proved.as_ref().map_or(Lower::ZERO, |steps| Lower::Cost(steps.value()))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        self.proved.as_ref().map(|steps| (Proof::Time(steps.proof()), self.bound()))
    }
}
