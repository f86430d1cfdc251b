//! Splits a branch after a trial, and closes one that has nothing left to split on.

use std::sync::Arc;

use pmbound_model::Budget;

use super::{Explorer, Outcome};
use crate::{
    ascents::NodeDual,
    branch::{Branch, Record},
    graph::Graph,
    network::Place,
    prices::Prices,
    rounding::{self, Misfit},
    split::Choices,
    strong_branching::StrongBranching,
};

impl Explorer {
    /// Each job has one run left. Prices that equal their costs prove their sum; and if they make
    /// no schedule, more for the runs that crowd and less for those before them proves any cost.
    pub(super) fn settle(&mut self, branch: &Branch, choices: &[Choices]) -> Outcome {
        let (network, scale) = (Arc::clone(&self.network), branch.prices.scale);
        let places: Vec<_> =
            choices.iter().zip(0..).map(|(own, job)| Place { job, spot: own.spot }).collect();
        let mut jobs: Vec<_> =
            places.iter().map(|place| scale * network.cost(place.job, place.spot)).collect();
        match rounding::fit(&network, &places) {
            Ok(found) => self.keep(Some(found)),
            Err(Misfit { crowded, before }) => {
                crowded.into_iter().for_each(|job| jobs[job] += scale * self.below);
                before.into_iter().for_each(|job| jobs[job] -= scale * self.below);
            }
        }
        self.finish(branch.record.clone().with_discard(Prices { scale, jobs }, self.below))
    }

    /// Wherever one half of a split is closed, the other's decision holds for the whole branch. If
    /// there is none such, the branch gives way to the halves of the best split.
    pub(super) fn split(
        &mut self,
        branch: &Branch,
        strong: &StrongBranching,
        enough: f64,
        budget: &Budget,
    ) -> Outcome {
        let (ranking, mut graph) = (strong.ranking(enough), Graph::clone(&branch.graph));
        let (mut record, mut records, mut decisions) =
            (branch.record.clone(), Vec::new(), Vec::new());
        let mut left: Option<&NodeDual> = None;
        for &(index, _) in &ranking {
            let (split, halves) = (strong.splits[index], strong.halves(index));
            let Some(side) = halves.iter().position(|dual| dual.value > enough) else { continue };
            let (answer, prices) =
                (side == 0, Prices::new(&self.network, &halves[side].best, branch.prices.scale));
            if self
                .price(&mut graph, &prices, &[&decisions[..], &[(split, answer)]].concat(), budget)?
                .bound()
                >= self.below
            {
                records.push(record.half(answer).with_discard(prices, self.below));
                let rest = record.half(!answer);
                records.push(Record { split: Some(split), ..std::mem::replace(&mut record, rest) });
                decisions.push((split, !answer));
                left = left
                    .filter(|dual| dual.value >= halves[1 - side].value)
                    .or(Some(&halves[1 - side]));
            }
        }
        let parts = left.map(|dual| vec![(dual, decisions, record.clone())]).unwrap_or_else(|| {
            let (split, halves) = (strong.splits[ranking[0].0], strong.halves(ranking[0].0));
            records.push(Record { split: Some(split), ..record.clone() });
            halves
                .iter()
                .zip([true, false])
                .map(|(dual, answer)| (dual, vec![(split, answer)], record.half(answer)))
                .collect()
        });
        let mut branches = Vec::new();
        for (dual, decisions, record) in parts {
            let (prices, splits) = self.read(branch, dual);
            let bound =
                branch.bound.max(self.price(&mut graph, &prices, &decisions, budget)?.bound());
            branches.push(Branch {
                bound,
                graph: Arc::clone(&branch.graph),
                decisions,
                prices,
                splits,
                record,
            });
        }

        ranking
            .into_iter()
            .for_each(|(index, score)| self.pseudo_costs.note(strong.splits[index], score));
        self.records.append(&mut records);
        for branch in branches {
            if branch.bound < self.below {
                self.frontier.push(branch);
            } else {
                self.records.push(branch.as_leaf(self.below));
            }
        }
        Ok(None)
    }
}
