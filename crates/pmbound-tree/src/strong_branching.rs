//! Strong branching: both halves of several splits climb side by side, until the best is clear.
//!
//! A split is as good as the geometric mean of its halves' gains. Climbing until that split's
//! halves have settled costs a node more, and makes the tree several times smaller.

use pmbound_model::Budget;

use crate::{
    ascents::{Ascents, NodeDual},
    graph::Graph,
    kernel::Wide,
    network::Network,
    prices::{Prices, Value},
    split::{Decision, Split},
};

/// How far the first steps go, beside those of a cold start, if the gap is what it costs to delay
/// a typical job by its length. They grow with the gap's root, up to a cold start's.
const NEARNESS: f64 = 0.09;
/// Added to each gain, as a share of the gap: a split that lifts only one half is worth a little.
const LEAST_GAIN: f64 = 0.03;
/// A half is taken to have this share of its noise left to gain.
const HOPE: f64 = 0.6;
/// The best split has settled when its halves' noise is this share of its score.
const PRECISION: f64 = 0.1;
/// The most evaluations, for each job.
const MOST_EVALUATIONS: usize = 8;
/// Late paths count for more in the solution, by this power of their number.
const LATENESS: i32 = 6;

pub(crate) struct StrongBranching {
    ascents: Ascents<Wide>,
    pub splits: Vec<Split>,
    /// For each split, its "yes" and its "no".
    duals: Vec<NodeDual>,
    evaluations: usize,
}

impl StrongBranching {
    /// On a graph that was just pruned. `None` if interrupted.
    pub fn new(
        (network, graph): (&Network, &Graph),
        (prices, value): (&Prices, Value),
        splits: Vec<Split>,
        below: i64,
        budget: &Budget,
    ) -> Option<Self> {
        let halves =
            |&split: &Split| [true, false].map(|answer| Decision::new(network, split, answer));
        let decisions: Vec<_> = splits.iter().flat_map(halves).collect();
        let barred = |job, spot| Decision::barred(&decisions, network, job, spot);
        let ascents = Ascents::new((network, graph), (prices, value), barred, budget)?;
        let sizes = &network.runs.sizes;
        let nearness =
            NEARNESS * ((below as f64 - ascents.value) / (sizes.weight * sizes.mean_length)).sqrt();
        let duals =
            decisions.iter().map(|_| NodeDual::new(network, prices, nearness.min(1.0))).collect();
        Some(Self { ascents, splits, duals, evaluations: 0 })
    }

    /// About the nanoseconds of the next step.
    pub fn step_nanos(&self) -> u64 {
        self.ascents.step_nanos(&self.duals)
    }

    /// A split's "yes" and "no".
    pub fn halves(&self, split: usize) -> &[NodeDual] {
        &self.duals[2 * split..][..2]
    }

    fn score(&self, values: impl Iterator<Item = f64>, enough: f64) -> f64 {
        let base = self.ascents.value;
        values
            .map(|value| (value.min(enough) - base).max(0.0) + LEAST_GAIN * (enough - base).abs())
            .product::<f64>()
            .sqrt()
    }

    /// Each split with its score, best first.
    pub fn ranking(&self, enough: f64) -> Vec<(usize, f64)> {
        let score =
            |split| (split, self.score(self.halves(split).iter().map(|dual| dual.value), enough));
        let mut ranking: Vec<_> = (0..self.splits.len()).map(score).collect();
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranking
    }

    /// One evaluation, and whether it was the last. A value above `enough` closes a half.
    pub fn step(&mut self, enough: f64) -> bool {
        let jobs = self.duals[0].best.len();
        let window = 10 + jobs / 4;
        self.evaluations += 1;
        let weight = (self.evaluations as f32 / window as f32).powi(LATENESS);
        self.ascents.step(
            &mut self.duals,
            enough,
            if self.evaluations > window { weight } else { 0.0 },
        );
        let is_closed = |halves: &[NodeDual]| halves.iter().all(|dual| dual.value > enough);
        if self.duals.chunks(2).any(is_closed) || self.duals.iter().all(|dual| dual.is_done) {
            return true;
        } else if !self.evaluations.is_multiple_of(window) {
            return false;
        }
        let noises: Vec<_> = self.duals.iter_mut().map(NodeDual::take_noise).collect();
        if self.evaluations == window {
            return false;
        }
        let (top, lead) = self.ranking(enough)[0];
        let hopes: Vec<_> =
            self.duals.iter().zip(&noises).map(|(dual, noise)| dual.value + HOPE * noise).collect();
        for (index, hope) in hopes.iter().enumerate() {
            // A half that may yet close is worth its climb in any case.
            let is_beaten = self.score(hopes[index / 2 * 2..][..2].iter().copied(), enough) < lead;
            self.duals[index].is_done |= is_beaten && *hope < enough;
        }
        noises[2 * top..][..2].iter().all(|&noise| noise < PRECISION * lead)
            || self.evaluations >= MOST_EVALUATIONS * jobs + 4 * window
    }
}
