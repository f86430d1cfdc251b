//! What prices of machine time prove, in integers.
//!
//! Let each job buy its p cheapest units at cost plus price, and refund the price of all machine
//! time. No flow costs less than that, whatever the prices, so the bound does not rest on the
//! simplex method having finished, or being right. At the optimal prices it is the cheapest flow's
//! cost.

use std::collections::{BinaryHeap, binary_heap::PeekMut};

use pmbound_model::{Budget, div_ceil};

use crate::{Network, Share, rates::Exact};

/// The arcs read between two looks at the clock. A smaller network is evaluated even after a limit.
const READS_PER_CHECK: usize = 1 << 20;

/// A price over `scale` for each interval, or none, and the bound that they prove.
#[derive(Clone, Debug)]
pub(crate) struct Dual {
    pub(crate) scale: i128,
    pub(crate) prices: Vec<i128>,
    pub(crate) value: i64,
}

impl Dual {
    /// A bound that holds when all time is free.
    pub(crate) fn free(value: i64) -> Self {
        Self { scale: 1, prices: Vec::new(), value }
    }

    /// The bound from the intervals' potentials, unless they are so far off that it overflows, or
    /// the budget interrupts a long evaluation.
    ///
    /// `shares` only saves work: a job need not look at units dearer than p that it already has.
    pub(crate) fn new<R: Exact>(
        network: &Network,
        rates: &[R],
        potentials: &[R::Cost],
        shares: &[Share],
        budget: &Budget,
    ) -> Option<Self> {
        // An interval with a machine for every job binds nobody, and may have more machines still.
        let binds = |k| network.capacities[k] < network.jobs.len() as i64 * network.length(k);
        let price = |k: usize| if binds(k) { potentials[k].into().max(0) } else { 0 };
        let prices: Vec<_> = (0..potentials.len()).map(price).collect();
        let cost =
            |job: usize, k: usize| network.rows[job].cost(rates[job], network.dates[k]).into();
        let mut held = vec![(0, 0_i128); rates.len()];
        for &Share { job, interval, units } in shares {
            held[job] =
                (held[job].0 + units, held[job].1.max(cost(job, interval) + prices[interval]));
        }
        let mut total = i128::from(network.anchored_cost()) * R::SCALE
            + i128::from(network.twice_constant()) * R::SCALE / 2;
        let (mut basket, mut reads) = (Basket::default(), 0);
        for (job, (units, dearest)) in held.into_iter().enumerate() {
            let needed = network.jobs[job].processing();
            basket.reset(needed, if units == needed { dearest } else { i128::MAX });
            for k in network.intervals_of(job) {
                let cost = cost(job, k);
                if cost >= basket.dearest {
                    break;
                }
                basket.offer(cost + prices[k], network.length(k));
                reads += 1;
                if reads % READS_PER_CHECK == 0 && budget.interrupted().is_some() {
                    return None;
                }
            }
            total = total.checked_add(basket.total()?)?;
        }
        for (price, &capacity) in prices.iter().zip(&network.capacities) {
            total = total.checked_sub(price.checked_mul(capacity.into())?)?;
        }
        Some(Self { scale: R::SCALE, prices, value: div_ceil(total.max(0), R::SCALE) as i64 })
    }
}

/// A fixed number of units: the cheapest of those offered.
#[derive(Default)]
struct Basket {
    /// (unit cost, units), the dearest on top.
    lots: BinaryHeap<(i128, i64)>,
    dearest: i128,
}

impl Basket {
    fn reset(&mut self, units: i64, cost: i128) {
        self.lots.clear();
        self.lots.push((cost, units));
        self.dearest = cost;
    }

    #[inline]
    fn offer(&mut self, cost: i128, units: i64) {
        if cost >= self.dearest {
            return;
        }
        self.lots.push((cost, units));
        let mut surplus = units;
        while let Some(mut top) = self.lots.peek_mut() {
            if top.1 > surplus {
                top.1 -= surplus;
                self.dearest = top.0;
                return;
            }
            surplus -= PeekMut::pop(top).1;
        }
    }

    fn total(&self) -> Option<i128> {
        let add = |sum: i128, &(cost, units): &(i128, i64)| {
            sum.checked_add(cost.checked_mul(units.into())?)
        };
        self.lots.iter().try_fold(0, add)
    }
}
