//! The proof of a search's bound: the labels that it expanded below that bound.

use std::sync::Arc;

use pmbound_model::{ExpandedLabels, JobPrices, Proof, RunPrices, SequenceLabel};

use super::{Label, NO_JOB, Sequences};
use pmbound_tree::sets::members;

impl Sequences {
    /// The proof of [`bound`](Self::bound), and that bound with the graph's constant in it:
    /// `i64::MAX` if there is no schedule. It takes time in proportion to the labels, and is `None`
    /// if they are more than a checker follows.
    pub(crate) fn proof(&self) -> Option<(Proof, i64)> {
        let (net, gross) = match self.frontier() {
            i64::MAX => (i64::MAX, i64::MAX),
            _ => (self.bound(), self.graph.constant + self.bound()),
        };
        let needed = &self.expanded[..self.expanded.partition_point(|entry| entry.0 < net)];
        (needed.len() <= ExpandedLabels::MAX_LABELS).then_some(())?;
        let labels =
            needed.iter().map(|entry| self.gross(&self.labels[entry.1 as usize])).collect();
        let prices = match &self.completion {
            Some(tables) => tables.run_prices(&self.graph),
            None => {
                let free = JobPrices::new(1, vec![0; self.graph.costs.len()]).ok()?;
                RunPrices::new(free, 1, false).ok()?
            }
        };
        let machines = self.machines.iter().map(|machine| machine.index).collect();
        let proof = ExpandedLabels::new(gross, prices, machines, labels);
        Some((Proof::Sequences(Arc::new(proof)), gross))
    }

    /// With the least costs of its jobs in it.
    pub(super) fn gross(&self, label: &Label) -> SequenceLabel {
        let least: i64 = members(label.placed).map(|job| self.graph.least[job]).sum();
        let mut own = SequenceLabel::default();
        (own.place, own.placed) = (label.machine, label.placed);
        own.last = (label.job != NO_JOB).then_some(label.job);
        (own.free, own.cost) = (label.free, label.cost + least);
        (own.reach, own.saving) = (label.reach, -label.slope);
        own
    }
}
