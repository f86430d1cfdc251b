//! Job prices under which each machine is a knapsack of working time. `docs/proofs.md` has the proof.

use pmbound_model::JobPrices;

use crate::{
    CertificateError::{self, InvalidPrices, Overflow},
    classes::Classes,
    exact::{Narrow, Wide},
    plain::require_one_each,
    view::View,
    work::{Meter, require_at_most},
};

/// The most items times capacities over all knapsacks, and the greatest capacity, in cells.
const MAX_CELLS: i64 = 1 << 31;
const MAX_CAPACITY: i64 = 1 << 25;

struct Item {
    length: Wide,
    price: Narrow,
}

/// Returns whether the machines cannot earn all the prices, so that there is no schedule.
pub(crate) fn refutes(
    view: &View,
    prices: &JobPrices,
    unit: i64,
    meter: &Meter,
) -> Result<bool, CertificateError> {
    require_one_each(prices, view.jobs.len())?;
    if unit < 0 {
        return Err(InvalidPrices(format!("the unit of time is {unit}, but cannot be negative")));
    }
    let priced = view.jobs.iter().zip(prices.prices());
    let counted = priced.filter(|(job, price)| **price > 0 && job.deadline.is_some());
    let counted: Option<Vec<_>> =
        counted.map(|(job, &price)| Some((job, Wide(price).checked_narrow()?))).collect();
    let counted = counted.ok_or(Overflow)?;
    // No knapsack is worth more than all prices, so with this check no sum below can overflow.
    let total = counted.iter().map(|job| job.1).sum::<Wide>().checked_narrow().ok_or(Overflow)?;

    let (mut earned, mut cells) = (Wide::ZERO, Wide::ZERO);
    for source in Classes::new(view).sources(view) {
        let (mut items, mut first, mut last) = (Vec::new(), Wide::MAX, Wide::ZERO);
        for &(job, price) in &counted {
            let Some(starts) = view.starts(job, source.machine, source.ready) else { continue };
            (first, last) = (first.min(starts.first), last.max(starts.last + starts.length));
            items.push(Item { length: starts.length, price });
        }
        meter.count(counted.len())?;
        let capacity = (last - first).max(0);
        let best = if unit == 0 {
            fractional(items, capacity)
        } else {
            cells += (capacity / unit + 1) * items.len();
            require_at_most(capacity / unit, MAX_CAPACITY, "cells in a knapsack")?;
            require_at_most(cells, MAX_CELLS, "or more items times cells in its knapsacks")?;
            exact(&items, capacity, unit, meter)?
        };
        earned += best * source.count;
    }
    Ok(earned < total.wide())
}

/// Dantzig's bound: the items with the most price for their length, and a part of the next.
fn fractional(mut items: Vec<Item>, mut capacity: Wide) -> Wide {
    items.sort_unstable_by(|a, b| (a.length * b.price).cmp(&(b.length * a.price)));
    let take = |item: &Item| {
        let length = item.length.min(capacity);
        capacity -= length;
        length * item.price / item.length
    };
    items.iter().map(take).sum()
}

/// Bellman's recursion, with the lengths and the capacity rounded down to whole units.
fn exact(
    items: &[Item],
    capacity: Wide,
    unit: i64,
    meter: &Meter,
) -> Result<Wide, CertificateError> {
    let capacity: usize = (capacity / unit).index();
    let mut best = vec![Narrow::ZERO; capacity + 1];
    for item in items {
        let length: usize = (item.length / unit).index();
        for room in (length..=capacity).rev() {
            best[room] = best[room].max(best[room - length] + item.price);
        }
        meter.count(capacity)?;
    }
    Ok(best[capacity].wide())
}
