//! Closes the gap from below: discards start times by their prices, and branches on the rest.
//! With the feature `mip`, CBC gets one try at a small model that branching has not soon closed.

use pmbound_exact::Reduction;
use pmbound_model::{Error, Instance, Objective, Schedule};

use super::Run;

/// The search's moves that take about as long as one iteration of the reduction.
const MOVES_AN_ITERATION: u64 = 3;

pub(super) struct Closing {
    reduction: Reduction,
    iterations: u64,
    #[cfg(feature = "mip")]
    tried_cbc: bool,
}

impl Closing {
    pub fn new(reduction: Reduction) -> Self {
        Self {
            reduction,
            iterations: 0,
            #[cfg(feature = "mip")]
            tried_cbc: false,
        }
    }

    /// Works until it has had as much time as the search.
    pub fn take_turn(
        &mut self,
        instance: &Instance,
        objective: Objective,
        run: &mut Run,
    ) -> Result<(), Error> {
        let due = (run.moves / MOVES_AN_ITERATION).saturating_sub(self.iterations);
        if due == 0 {
            return Ok(());
        }
        let bound =
            self.reduction.tighten(run.search.cost(), &run.bound_limits(0.3).with_iterations(due));
        self.iterations += bound.iterations();
        run.lower = run.lower.max(bound.value());
        if let Some(order) = self.reduction.take_order() {
            run.search.offer(&Schedule::from_order(instance, order))?;
        }
        self.try_cbc(instance, objective, run)
    }

    #[cfg(not(feature = "mip"))]
    fn try_cbc(&mut self, _: &Instance, _: Objective, _: &mut Run) -> Result<(), Error> {
        Ok(())
    }

    #[cfg(feature = "mip")]
    fn try_cbc(
        &mut self,
        instance: &Instance,
        objective: Objective,
        run: &mut Run,
    ) -> Result<(), Error> {
        /// Branching goes first for about a second, as it closes most gaps sooner than CBC.
        const HEAD_START: u64 = 2_000_000;
        /// Above this, one linear program takes longer than many branches of the reduction.
        const MAX_STARTS: usize = 10_000;

        if self.tried_cbc || self.iterations < HEAD_START || run.status().is_some() {
            return Ok(());
        }
        let starts = self.reduction.starts();
        if !(1..=MAX_STARTS).contains(&starts.iter().map(Vec::len).sum()) {
            return Ok(());
        }
        self.tried_cbc = true;
        let limits = run.bound_limits(0.2);
        // A model that CBC refuses or fails on stays with the reduction.
        if let Ok(found) =
            pmbound_mip::t_mip_within(instance, objective, &starts, run.search.cost(), &limits)
        {
            run.lower = run.lower.max(found.bound().value());
            found.schedule().map(|schedule| run.search.offer(schedule)).transpose()?;
        }
        Ok(())
    }
}
