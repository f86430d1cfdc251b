//! One job's costs by start, for a cost of the caller's own.
//!
//! Costs are whole numbers below 2⁵³, which floats hold exactly. So the vector kernels and the
//! recursion in integers read the same array.

use pmbound_dual::vector::{max, min};

/// The greatest cost of one job.
pub(crate) const MAX_JOB_COST: i64 = 1 << 53;
/// The forbidden starts on each side of a row, which let a kernel read whole blocks.
pub(crate) const PADDING: usize = 32;
/// The starts that share one entry in the lists of minima.
const STRETCH: usize = 16;

/// The costs from a job's first allowed start to its last, which are infinite where a start is
/// forbidden. A row is never empty.
#[derive(Debug)]
pub(crate) struct Row {
    /// The first allowed start, on the caller's clock.
    pub first: i64,
    /// The least cost of an allowed start.
    pub least: i64,
    /// The greatest cost of an allowed start, net of the least.
    pub spread: i64,
    padded: Vec<f64>,
    /// The least net cost up to each stretch, and from each stretch on.
    minima: [Vec<f64>; 2],
}

impl Row {
    /// Takes the costs of the starts from `first` on, or returns `None` if all are forbidden.
    pub fn new(first: i64, costs: &[f64]) -> Option<Self> {
        let from = costs.iter().position(|cost| cost.is_finite())?;
        let costs = &costs[from..=costs.iter().rposition(|cost| cost.is_finite())?];
        let least_of = |costs: &[f64]| costs.iter().copied().fold(f64::INFINITY, min);
        let mut minima: Vec<_> = costs.chunks(STRETCH).map(least_of).collect();
        let least = least_of(&minima);
        minima.iter_mut().for_each(|cost| *cost -= least);
        let mut minima = [minima.clone(), minima];
        let count = minima[0].len();
        for index in 1..count {
            minima[0][index] = min(minima[0][index], minima[0][index - 1]);
            minima[1][count - 1 - index] =
                min(minima[1][count - 1 - index], minima[1][count - index]);
        }
        let most = costs.iter().copied().filter(|cost| cost.is_finite()).fold(least, max);
        let mut padded = Vec::with_capacity(costs.len() + 2 * PADDING);
        padded.resize(PADDING, f64::INFINITY);
        padded.extend(costs.iter().map(|cost| cost - least));
        padded.resize(padded.len() + PADDING, f64::INFINITY);
        let spread = (most - least) as i64;
        Some(Self { first: first + from as i64, least: least as i64, spread, padded, minima })
    }

    /// The row of those starts that `keep` accepts, given the start and its net cost.
    pub fn filtered(&self, keep: impl Fn(i64, i64) -> bool) -> Option<Self> {
        let cost = |(&net, start): (&f64, i64)| match net.is_finite() && keep(start, net as i64) {
            true => net + self.least as f64,
            false => f64::INFINITY,
        };
        Self::new(self.first, &self.net().iter().zip(self.first..).map(cost).collect::<Vec<_>>())
    }

    /// The last allowed start, on the caller's clock.
    pub fn last(&self) -> i64 {
        self.first + self.net().len() as i64 - 1
    }

    /// The costs from the first start to the last, net of the least.
    #[inline(always)]
    pub fn net(&self) -> &[f64] {
        &self.padded[PADDING..self.padded.len() - PADDING]
    }

    /// The net costs with [`PADDING`] on each side.
    #[inline(always)]
    pub fn padded(&self) -> &[f64] {
        &self.padded
    }

    /// The net cost of starting `offset` after the first start, if that is allowed.
    #[inline(always)]
    pub fn net_at(&self, offset: i64) -> Option<i64> {
        let cost = *self.net().get(usize::try_from(offset).ok()?)?;
        cost.is_finite().then_some(cost as i64)
    }

    /// Two offsets between which lie all starts whose net cost is at most `allowance`.
    pub fn offsets_within(&self, allowance: f64) -> Option<(i64, i64)> {
        let first = self.minima[0].partition_point(|&cost| cost > allowance);
        let end = self.minima[1].partition_point(|&cost| cost <= allowance);
        (first < end)
            .then(|| ((first * STRETCH) as i64, (end * STRETCH).min(self.net().len()) as i64 - 1))
    }
}
