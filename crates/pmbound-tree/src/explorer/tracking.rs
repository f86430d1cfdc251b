//! On one machine, tracks the jobs that the cheapest path repeats or misses, until that path is a
//! schedule: the successive sublimation of Tanaka, Fujikuma and Araki.

use std::sync::Arc;

use pmbound_model::Budget;

use super::{Explorer, Interrupted, MAX_ASCENT_ARCS, Outcome, PASS_NANOS, Task};
use crate::{
    branch::Branch,
    graph::Graph,
    growth::{Allowance, Unfinished},
    network::SETUP,
    prices::Value,
    rounding,
    split::Choices,
};

/// The jobs that are tracked at a time. More would take fewer passes, each over a larger graph.
const TRACKED: usize = 3;
/// The most arcs that tracking may make: about 400 MB. A graph of set-ups has far fewer vertices for
/// its arcs, and may have the second number, in about 700 MB.
const MAX_TRACKED_ARCS: (usize, usize) = (8_000_000, 14_000_000);

fn is_mostly_setups(graph: &Graph) -> bool {
    2 * graph.arcs.iter().filter(|arc| arc.job == SETUP).count() > graph.arcs.len()
}

impl Explorer {
    /// Whether to go without an ascent. On a large graph of set-ups it is slow, and adds next to
    /// nothing to the prices of ordered batches.
    pub(super) fn tracks_at_once(&self, graph: &Graph) -> bool {
        self.network.runs.instance.machines() == 1
            && graph.arcs.len() > MAX_ASCENT_ARCS
            && is_mostly_setups(graph)
    }

    /// Jobs with few arcs come first, as they split the fewest vertices.
    pub(super) fn track(
        &mut self,
        branch: &mut Branch,
        value: Value,
        choices: &[Choices],
        budget: &Budget,
    ) -> Outcome {
        let network = &*self.network;
        let path = branch.graph.cheapest_path(network, 0);
        let mut counts = vec![0; network.jobs()];
        path.iter().for_each(|place| counts[place.job as usize] += 1);
        let mut tracked: Vec<_> =
            (0..network.jobs() as u32).filter(|&job| counts[job as usize] != 1).collect();
        if tracked.is_empty() {
            // The bound is this schedule's cost.
            self.keep(Some(rounding::fit(network, &path).ok().expect("a path keeps every rule")));
            return self.finish(branch.record.clone());
        }
        tracked.sort_by_key(|&job| choices[job as usize].arcs);
        tracked.truncate(TRACKED);
        let arcs =
            if is_mostly_setups(&branch.graph) { MAX_TRACKED_ARCS.1 } else { MAX_TRACKED_ARCS.0 };
        let allowance = Allowance { arcs, budget };
        match branch.graph.within(
            network,
            (&branch.prices, value.room(self.below)),
            &tracked,
            allowance,
        ) {
            Ok(graph) => {
                self.work += PASS_NANOS * graph.arcs.len() as u64;
                branch.graph = Arc::new(graph);
                Ok(Some(Task::Track.after_discard(tracked)))
            }
            Err(Unfinished::TooLarge) => Ok(Some(Task::Choose)),
            Err(Unfinished::Interrupted) => Err(Interrupted),
        }
    }
}
