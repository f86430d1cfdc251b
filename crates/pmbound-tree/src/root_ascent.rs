//! The ascent at the root, whose prices come from a weaker relaxation. It pauses to discard
//! whenever the gap has shrunk, since a smaller graph climbs faster.

use crate::ascents::{Ascents, NodeDual};

/// How far the first steps go, beside those of a cold start.
pub(crate) const NEARNESS: f64 = 0.1;
/// The ascent is over when so many windows of evaluations have closed less than this share of the
/// gap, but not before it has made so many evaluations a job.
const LEVEL_WINDOWS: usize = 4;
const LEVEL: f64 = 0.01;
const LEAST_EVALUATIONS: usize = 4;
/// It discards once this share of the gap is left.
const SHRINK: f64 = 0.7;
/// Between discards, it proves its value each time it has closed this share of the gap, so that a
/// limit loses little. That takes about ten evaluations' time.
const NEWS: f64 = 0.05;
/// Late paths count for more in the solution, by this power of their number.
const LATENESS: i32 = 4;

pub(crate) enum Next {
    Ascend,
    Prove,
    Discard,
    Finish,
}

pub(crate) struct RootAscent {
    pub dual: NodeDual,
    evaluations: usize,
    /// The best value after each window.
    values: Vec<f64>,
    /// The gap at the last discard.
    gap: Option<f64>,
    /// The last value that was proved.
    proved: f64,
}

impl RootAscent {
    pub fn new(dual: NodeDual) -> Self {
        Self { dual, evaluations: 0, values: Vec::new(), gap: None, proved: f64::NEG_INFINITY }
    }

    /// One evaluation. A value above `enough` closes the branch.
    pub fn step(&mut self, ascents: &mut Ascents<[f32; 1]>, enough: f64) -> Next {
        self.evaluations += 1;
        ascents.step(
            std::slice::from_mut(&mut self.dual),
            enough,
            (self.evaluations as f32).powi(LATENESS),
        );
        let last_gap = *self.gap.get_or_insert(enough - ascents.value);
        let (jobs, value) = (self.dual.best.len(), self.dual.value);
        if self.dual.is_done {
            return Next::Finish;
        } else if !self.evaluations.is_multiple_of(10 + jobs / 2) {
            return Next::Ascend;
        }
        self.values.push(value);
        // With no cost to beat, the gap says nothing of how much is left to gain.
        let gap = (enough - value).min(value.abs().max(1.0));
        let is_level = self
            .values
            .iter()
            .nth_back(LEVEL_WINDOWS)
            .is_some_and(|earlier| value - earlier < LEVEL * gap);
        if is_level && self.evaluations >= LEAST_EVALUATIONS * jobs {
            Next::Finish
        } else if enough - value < SHRINK * last_gap {
            self.gap = None;
            Next::Discard
        } else if value - self.proved.max(ascents.value) > NEWS * gap {
            self.proved = value;
            Next::Prove
        } else {
            Next::Ascend
        }
    }
}
