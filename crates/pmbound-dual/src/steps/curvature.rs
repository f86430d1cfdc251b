//! A cheap guess at the inverse of the smooth relaxation's curvature, which preconditions the ascent.
//!
//! A short wave in the prices moves all the work that it touches. One that is longer than a job's
//! spread moves work only by its slope, as heat flows along a rod, so prices must move much further
//! that way. The inverse is about the sum of those two inverses.

use super::{demand::Lengths, smooth::SmoothRelaxation};
use crate::watch::Watch;

/// Each step is tied to its neighbours, and to its present price, by at least these shares of its
/// own curvature. Without them, a stretch in which no job is in doubt would move without limit.
const LEAST_LINK: f64 = 0.1;
const ANCHOR: f64 = 1e-3;
/// The greatest variance of whether a job starts in a window.
const DOUBT: f64 = 0.25;

pub(super) struct Curvature {
    /// Against a change in one price alone, of a step and then of a cut.
    own: Vec<f64>,
    /// Against a difference between a step's price and the next one's.
    links: Vec<f64>,
}

impl Curvature {
    pub fn new(
        relaxation: &SmoothRelaxation,
        lengths: &Lengths,
        watch: &mut Watch<'_>,
    ) -> Option<Self> {
        let SmoothRelaxation { prices, demands, temperature, .. } = relaxation;
        let (steps, machines) = (prices.prices().len(), relaxation.machines());
        let of_time = |width: f64| {
            (machines * width).min(lengths.total()) * lengths.share_within(width) / temperature
        };
        let of_steps = (0..steps).map(|step| of_time(prices.width(step) as f64));
        let of_cuts = relaxation.cuts.cuts().iter().map(|cut| {
            let size = demands[cut.job].size;
            DOUBT * size / temperature
        });
        let own: Vec<_> = of_steps.chain(of_cuts).collect();

        // A job's Stein kernel bounds the variance of any price over its starts by the price's slope.
        let mut links = vec![0.0; steps + 1];
        relaxation.fractional_schedule(watch, |job, shares| {
            let demand = &demands[job];
            let mean = shares.iter().map(|share| share.start as f64 * share.count).sum::<f64>()
                / demand.count;
            let stiffness = (demand.task.processing as f64).powi(2) / (temperature * demand.size);
            for share in shares {
                let flow = stiffness * share.count * (mean - share.start as f64) / 2.0;
                links[share.head] += flow;
                links[share.tail] += flow;
            }
        })?;
        links.pop();
        let mut flow = 0.0;
        for (step, link) in links.iter_mut().enumerate() {
            let distance =
                (prices.width(step) + prices.width((step + 1).min(steps - 1))) as f64 / 2.0;
            flow += *link;
            *link = flow.max(0.0) / distance + LEAST_LINK * own[step];
        }
        Some(Self { own, links })
    }

    /// Turns a gradient into a direction. Prices at which `free` is 0 are held.
    pub fn apply(&self, gradient: &mut [f64], free: &[f64]) {
        // The rod, by the tridiagonal algorithm.
        let steps = self.links.len();
        let (mut rod, mut ratios) = (vec![0.0; steps], vec![0.0; steps]);
        let (mut link, mut ratio, mut flow) = (0.0, 0.0, 0.0);
        for step in 0..steps {
            let pivot = ANCHOR * self.own[step] + link * (1.0 - ratio) + self.links[step];
            let inverse = free[step] / pivot;
            (ratio, flow) = (self.links[step] * inverse, (gradient[step] + link * flow) * inverse);
            (link, ratios[step], rod[step]) = (self.links[step], ratio, flow);
        }
        gradient.iter_mut().zip(&self.own).for_each(|(slope, own)| *slope /= own);
        let mut level = 0.0;
        for step in (0..steps).rev() {
            level = rod[step] + ratios[step] * level;
            gradient[step] += level;
        }
    }
}
