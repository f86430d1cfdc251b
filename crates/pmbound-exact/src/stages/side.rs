//! The prices of start-up inequalities and of resources, as a stage.

use std::sync::{Arc, OnceLock};

use pmbound_model::{Error, Proof};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Stage, Standing, Turn};
use pmbound_runs::{RunGraph, SideAscent};

use super::{batches::BatchStage, life::proved, sequences::FEW_JOBS};

/// The share of the run's time that the ascent plans for. The first job prices take the rest.
const SHARE: f64 = 0.8;

/// It starts from the first job prices, if those are for a graph that it suits.
pub struct SideStage {
    ascent: Option<Box<SideAscent>>,
    suits: OnceLock<bool>,
}

impl SideStage {
    /// The stage, if there may be anything for it to price.
    pub fn new(board: &Board) -> Option<Self> {
        let (instance, objective) = (&board.instance, board.objective);
        let has_ties =
            instance.is_linked() || instance.has_feature(objective, pmbound_model::Feature::Setups);
        (has_ties && RunGraph::COVERAGE.covers(instance, objective))
            .then_some(Self { ascent: None, suits: OnceLock::new() })
    }
}

impl Stage for SideStage {
    fn outlook(&self, board: &Board) -> Outlook {
        // With few jobs, the sequences close the gap on the job prices alone.
        let is_needless = board.is_alive(Kind::Sequences) && board.jobs() <= FEW_JOBS;
        let suits = board
            .first_prices
            .as_ref()
            .map(|own| *self.suits.get_or_init(|| SideAscent::suits(&own.0)));
        match &self.ascent {
            None if suits.is_none() && board.is_pricing() => Standing::Waiting,
            None if suits != Some(true) => Standing::Done,
            None if BatchStage::has_taken_over(board) => Standing::Waiting,
            Some(ascent) if ascent.is_done() => Standing::Done,
            _ if is_needless => Standing::Settled,
            Some(ascent) if !ascent.is_new() => Standing::Gaining,
            _ => Standing::Favoured,
        }
        .into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.counted().start();
        let Some((graph, prices)) = &board.first_prices else { return Ok(Effort::default()) };
        let ascent = self.ascent.get_or_insert_with(|| {
            let allowed = board.allowed().share(SHARE).as_micros();
            Box::new(SideAscent::new(Arc::clone(graph), prices, allowed))
        });
        let (began, work) = (ascent.work(), budget.limits().iterations().unwrap_or(u64::MAX));
        while !ascent.is_done() && budget.check(ascent.work() - began, ascent.bound()).is_none() {
            ascent.advance(work - (ascent.work() - began), &budget);
        }
        Ok(Effort { stopped: budget.interrupted(), ..Effort::counted(ascent.work() - began) })
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.ascent.as_ref().map_or(0, |ascent| ascent.bound()))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        proved(self.ascent.as_ref()?.proof())
    }
}
