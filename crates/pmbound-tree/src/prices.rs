//! Job prices in integers, and what they prove.

use pmbound_model::div_ceil;

use crate::network::{Network, Spot};

/// The cost of a path that does not exist, and the most that prices may add up to along all paths.
pub(crate) const NONE: i64 = 1 << 61;
pub(crate) const MAX_SUM: i64 = NONE / 8;

/// Job prices, net of the least costs and times `scale`.
#[derive(Clone)]
pub(crate) struct Prices {
    pub scale: i64,
    pub jobs: Vec<i64>,
}

impl Prices {
    /// The nearest prices that cannot overflow.
    pub fn new(network: &Network, prices: &[f64], scale: i64) -> Self {
        let most = network.max_price(MAX_SUM);
        Self {
            scale,
            jobs: prices
                .iter()
                .map(|price| ((price * scale as f64).round() as i64).clamp(-most, most))
                .collect(),
        }
    }

    /// What an arc costs.
    #[inline(always)]
    pub fn of(&self, network: &Network, job: u32, spot: Spot) -> i64 {
        let Some(price) = self.jobs.get(job as usize) else { return 0 };
        network.cost(job, spot).saturating_mul(self.scale).min(NONE) - price
    }
}

/// The cost of two parts of a path together.
#[inline(always)]
pub(crate) fn join(first: i64, then: i64) -> i64 {
    if first + then >= NONE / 2 { NONE } else { first + then }
}

/// What prices prove on a graph.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    /// The sum of the prices and the cheapest paths; `NONE` if a machine has no path.
    pub total: i64,
    scale: i64,
}

impl Value {
    pub fn new(prices: &Prices, paths: impl Iterator<Item = (i64, i64)>) -> Self {
        let add = |sum: i64, (path, machines): (i64, i64)| {
            join(sum, path.saturating_mul(machines).min(NONE))
        };
        Self { total: paths.fold(prices.jobs.iter().sum(), add), scale: prices.scale }
    }

    pub fn bound(self) -> i64 {
        if self.total == NONE {
            i64::MAX
        } else {
            div_ceil(self.total.into(), self.scale.into()) as i64
        }
    }

    /// How much dearer than the cheapest a path of a schedule below some cost can be.
    pub fn room(self, below: i64) -> i64 {
        self.scale * (below - 1) - self.total
    }
}
