//! What prices of machine time prove, in integers.
//!
//! Let each job buy its p cheapest units at cost plus price, and refund the price of all machine
//! time. No flow costs less than that, whatever the prices, so the bound does not rest on the simplex
//! method having finished, or being right. At the optimal prices it is the cheapest flow's cost.

use std::collections::BinaryHeap;

use pmbound_model::div_ceil;

use crate::{Network, rates::SCALE};

/// Prices over [`SCALE`], one for each interval, and the bound that they prove.
#[derive(Clone, Debug)]
pub(crate) struct Dual {
    pub(crate) prices: Vec<i128>,
    pub(crate) value: i64,
}

impl Dual {
    /// The bound from the intervals' potentials, unless they are so far off that it overflows.
    pub(crate) fn new(network: &Network, potentials: &[i128]) -> Option<Self> {
        // An interval with a machine for every job binds nobody, and may have more machines still.
        let binds = |k| network.capacities[k] < network.jobs.len() as i64 * network.length(k);
        let price = |(k, &potential): (usize, &i128)| if binds(k) { potential.max(0) } else { 0 };
        let prices: Vec<_> = potentials.iter().enumerate().map(price).collect();
        let mut total = i128::from(network.anchored_cost()) * SCALE
            + i128::from(network.twice_constant()) * (SCALE / 2);
        let mut basket = BinaryHeap::new();
        for job in 0..network.jobs.len() {
            total = total.checked_add(cheapest_units(network, job, &prices, &mut basket)?)?;
        }
        for (price, &capacity) in prices.iter().zip(&network.capacities) {
            total = total.checked_sub(price.checked_mul(capacity.into())?)?;
        }
        Some(Self { prices, value: div_ceil(total.max(0), SCALE) as i64 })
    }
}

/// The least that a job pays for p units. `basket` holds (unit cost, units), the dearest on top.
fn cheapest_units(
    network: &Network,
    job: usize,
    prices: &[i128],
    basket: &mut BinaryHeap<(i128, i64)>,
) -> Option<i128> {
    let mut surplus = -network.jobs[job].processing();
    let mut dearest = i128::MAX;
    basket.clear();
    for k in network.intervals_of(job) {
        let cost = network.rows[job].cost(network.fine[job], network.dates[k]);
        if cost >= dearest {
            break;
        }
        if cost + prices[k] < dearest {
            basket.push((cost + prices[k], network.length(k)));
            surplus += network.length(k);
            while surplus >= basket.peek()?.1 {
                surplus -= basket.pop()?.1;
            }
            if surplus >= 0 {
                dearest = basket.peek()?.0;
            }
        }
    }
    basket.peek_mut()?.1 -= surplus;
    basket
        .iter()
        .try_fold(0_i128, |sum, &(cost, units)| sum.checked_add(cost.checked_mul(units.into())?))
}
