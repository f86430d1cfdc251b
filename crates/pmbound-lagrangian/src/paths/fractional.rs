//! A fractional solution from nearly optimal job prices, by the Frank-Wolfe method.
//!
//! It minimises the cost of a mix of paths at those prices, plus a quadratic penalty for running a
//! job more or less than once: one step of the augmented Lagrangian method. The gradient is again
//! a set of prices, so the best path to add comes from the usual recursion. Each step moves weight
//! from the worst path of the mix to that one, which converges much faster than shrinking all.

use std::collections::BTreeMap;

use pmbound_dual::{Repeats, Start, ascent::DualFunction};
use pmbound_model::Limits;

use super::working_set::{Buffers, WorkingSet};
use crate::costs::Costs;

/// The steps: so many, and so many more for each job up to the last number.
const STEPS: (usize, usize, usize) = (60, 4, 500);
/// The penalty's weight, as a share of what one job's delay by another costs. A heavier one runs
/// each job more exactly once, but takes in paths that are further from the cheapest.
const PENALTY: f64 = 0.02;
/// Parts of a job that are smaller than this are noise of the method, and are dropped.
const LEAST_SHARE: f64 = 0.01;

/// A path for each machine, with its weight in the mix.
struct Paths {
    starts: Vec<(Start, f64)>,
    cost: f64,
    weight: f64,
}

impl Paths {
    fn priced(&self, prices: &[f64]) -> f64 {
        self.cost
            - self
                .starts
                .iter()
                .map(|(start, count)| count * prices[start.job as usize])
                .sum::<f64>()
    }

    /// Adds to each job's entry the number of times that it runs, times `factor`.
    fn count(&self, factor: f64, runs: &mut [f64]) {
        self.starts.iter().for_each(|(start, count)| runs[start.job as usize] += factor * count);
    }
}

/// Returns each job's starts with their shares, on the problem's clock.
pub(crate) fn starts(costs: &Costs, repeats: Repeats, prices: &[f64]) -> Vec<Vec<(i64, f64)>> {
    if prices.is_empty() {
        return Vec::new();
    }
    let (mut buffers, budget) = (Buffers::default(), Limits::none().start());
    let mut set = WorkingSet::new(costs, &mut buffers, &budget);
    set.restart(repeats);
    set.confirm(prices, None, 0.0);
    let mut all = vec![BTreeMap::new(); prices.len()];
    for paths in mix(costs, &mut set, prices) {
        for (start, count) in paths.starts {
            *all[start.job as usize].entry(i64::from(start.date)).or_default() +=
                paths.weight * count;
        }
    }
    let shares = |(job, starts): (usize, BTreeMap<i64, f64>)| {
        let mut shares: Vec<_> = starts.into_iter().collect();
        let most = shares.iter().map(|share| share.1).fold(0.0, f64::max);
        shares.retain(|share| share.1 >= LEAST_SHARE * most);
        let total: f64 = shares.iter().map(|share| share.1).sum();
        shares.iter_mut().for_each(|share| share.1 /= total);
        // Far from the optimal prices, no path may have run the job.
        if shares.is_empty() { vec![(set.favourite(job), 1.0)] } else { shares }
    };
    all.into_iter().enumerate().map(shares).collect()
}

fn mix(costs: &Costs, set: &mut WorkingSet<'_>, prices: &[f64]) -> Vec<Paths> {
    let mut cheapest = |prices: &[f64]| {
        let mut starts = Vec::new();
        set.evaluate(prices, |start, count| starts.push((start, count)));
        let cost = |(start, count): &(Start, f64)| {
            count
                * costs.at(start.job as usize, start.date.into()).expect("an allowed start") as f64
        };
        Paths { cost: starts.iter().map(cost).sum(), starts, weight: 0.0 }
    };
    let penalty = PENALTY * costs.typical_cost;
    let mut mix = vec![Paths { weight: 1.0, ..cheapest(prices) }];
    let (mut runs, mut change) = (vec![0.0; prices.len()], vec![0.0; prices.len()]);
    mix[0].count(1.0, &mut runs);
    for _ in 0..STEPS.0 + STEPS.1 * prices.len().min(STEPS.2) {
        let moved: Vec<_> =
            prices.iter().zip(&runs).map(|(price, runs)| price + penalty * (1.0 - runs)).collect();
        let best = cheapest(&moved);
        let priced = mix.iter().map(|paths| paths.priced(&moved)).enumerate();
        let (worst, dearest) =
            priced.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a path in the mix");
        let gain = dearest - best.priced(&moved);
        if gain <= 1e-6 * penalty {
            break;
        }
        change.fill(0.0);
        best.count(1.0, &mut change);
        mix[worst].count(-1.0, &mut change);
        let curvature = penalty * change.iter().map(|change| change * change).sum::<f64>();
        let weight = (gain / curvature).min(mix[worst].weight);
        runs.iter_mut().zip(&change).for_each(|(runs, change)| *runs += weight * change);
        mix[worst].weight -= weight;
        match mix.iter_mut().find(|paths| paths.starts == best.starts) {
            Some(known) => known.weight += weight,
            None => mix.push(Paths { weight, ..best }),
        }
        mix.retain(|paths| paths.weight > 0.0);
    }
    mix
}
