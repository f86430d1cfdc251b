//! The jobs' own least costs, as the floor under every other bound in a shop.

use pmbound_model::{Coverage, Error, Feature, Objective, Proof};
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Stage, Standing, Turn};

/// Each rule either delays a job that runs alone, or is left out.
const COVERAGE: Coverage = pmbound_runs::RunGraph::COVERAGE
    .with_objectives([Objective::Makespan, Objective::MaxTardiness])
    .with_features([Feature::Precedences, Feature::Resources]);

/// [`Instance::least_cost`](pmbound_model::Instance::least_cost) as a stage.
pub struct AloneStage(Option<i64>);

impl AloneStage {
    /// The stage, which works the bound out in its one turn.
    pub fn new(board: &Board) -> Option<Self> {
        COVERAGE.covers(&board.instance, board.objective).then_some(Self(None))
    }
}

impl Stage for AloneStage {
    fn outlook(&self, _: &Board) -> Outlook {
        if self.0.is_none() { Standing::Gaining } else { Standing::Done }.into()
    }

    fn take_turn(&mut self, board: &Board, _: &Turn) -> Result<Effort, Error> {
        self.0 = Some(board.instance.least_cost(board.objective));
        Ok(Effort::default())
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.0.unwrap_or(0))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        self.0.map(|_| (Proof::Alone, self.bound()))
    }
}
