//! Two bounds that rest on rounding each machine's fractional knapsack down to a whole price.

use super::Horizon;
use crate::{Meter, machines::Machines, meter::last_passing};

/// If all lengths are multiples of some time, then a machine can use only whole multiples of that.
/// Each job's price is its number of them.
///
/// Returns the greatest limit in `from..=to` that this refutes, with the prices for that.
pub(super) fn by_divisor(
    machines: &Machines,
    horizon: Horizon,
    (from, to): (i64, i64),
    meter: &mut Meter<'_>,
) -> Option<(i64, Vec<i128>)> {
    let (divisor, mut prices) = (machines.divisor(), vec![0; machines.jobs()]);
    for job in horizon.jobs(machines) {
        prices[job] = i128::from(machines.instance.jobs()[job].processing() / divisor);
    }
    meter.add(20 * prices.len());
    let asked: i128 = prices.iter().sum();
    let refutes = |limit: i64| {
        let earned = machines.classes.iter().enumerate().map(|(index, class)| {
            i128::from(class.count) * i128::from(horizon.capacity(machines, index, limit) / divisor)
        });
        earned.sum::<i128>() < asked
    };
    (from <= to && refutes(from)).then(|| (last_passing(from, to, refutes), prices))
}

/// Of the k·m + 1 longest jobs, some machine runs k + 1. Each of those jobs has the price 1, so a
/// machine earns at most the number of the shortest of them that fit.
///
/// Returns the greatest limit in `from..=to` that this refutes, with the prices for that.
pub(super) fn by_number(
    machines: &Machines,
    horizon: Horizon,
    (mut from, to): (i64, i64),
    meter: &mut Meter<'_>,
) -> Option<(i64, Vec<i128>)> {
    let mut jobs: Vec<_> = horizon
        .jobs(machines)
        .map(|job| (machines.instance.jobs()[job].processing(), job))
        .collect();
    jobs.sort_unstable_by(|a, b| b.cmp(a));
    let mut sums = vec![0];
    jobs.iter().for_each(|job| sums.push(sums[sums.len() - 1] + job.0));
    meter.add(80 * jobs.len());

    let all = machines.classes.iter().map(|class| class.count).sum::<i64>() as usize;
    let mut best = None;
    for count in (all + 1..=jobs.len()).step_by(all) {
        let mut refutes = |limit: i64| {
            meter.add(40 * machines.classes.len());
            let held = machines.classes.iter().enumerate().map(|(index, class)| {
                let room = horizon.capacity(machines, index, limit);
                let left_out = sums[..count].partition_point(|&sum| sums[count] - sum > room);
                class.count * (count - left_out) as i64
            });
            held.sum::<i64>() < count as i64
        };
        if from <= to && refutes(from) {
            let limit = last_passing(from, to, refutes);
            (best, from) = (Some((limit, count)), limit + 1);
        }
    }
    let (limit, count) = best?;
    let mut prices = vec![0; machines.jobs()];
    jobs[..count].iter().for_each(|job| prices[job.1] = 1);
    Some((limit, prices))
}
