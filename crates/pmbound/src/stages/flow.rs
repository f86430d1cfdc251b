//! The prices of `flow-sharp` as a start for the steps. Whole jobs pay more for them than the flow's
//! pieces do.

use pmbound_model::{Budget, Error, TimePrices};
use pmbound_portfolio::{Board, Effort, Kind, Outlook, Priced, Stage, Standing, Turn};

/// The most jobs for the flow, whose network has the square of that in arcs, and its share of the time.
const MAX_JOBS: usize = 3000;
const SHARE: f64 = 0.12;

pub(super) struct FlowStage(Option<TimePrices>);

impl FlowStage {
    /// The stage, unless a tiny table makes it needless, or the run counts evaluations, which it has none of.
    pub fn new(board: &Board, budget: &Budget) -> Option<Self> {
        let accepts = board.is(Kind::Steps, Standing::Gaining)
            && board.jobs() <= MAX_JOBS
            && budget.limits().iterations().is_none();
        accepts.then_some(Self(None))
    }
}

impl Stage for FlowStage {
    fn outlook(&self, _: &Board) -> Outlook {
        Standing::Gaining.into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let limits = crate::share_of_step(&turn.limits.start(), SHARE);
        // A flow that is too large to set up costs the run nothing but this start.
        let flow = pmbound_flow::flow_sharp(&board.instance, board.objective, &limits);
        self.0 = flow.ok().map(|flow| flow.time_prices());
        Ok(Effort::default())
    }

    fn post(&mut self, board: &mut Board) {
        // The steps work out what these prove.
        board.time_prices = self.0.take().map(|prices| Priced { prices, value: 0 });
    }
}
