//! Branch and bound on the jobs' windows of start times, with CBC solving only the LPs.
//!
//! CBC's own search branches on one start, and forbidding one start of a hundred changes nothing.
//! Here a job starts either by some date or after it. Each node is bounded in integers from the
//! LP's duals, and the same prices discard starts, so no conclusion rests on floating point.
//! The order is depth first, which suits a cost to beat that is optimal or nearly so.

use std::ops::Range;

use crate::{
    cbc::Solver,
    network::{Network, Priced},
    worker::Stop,
};

/// An LP value under this counts as 0. It only guides the branching.
const ZERO: f64 = 1e-6;

/// What the search needs from its caller.
pub(crate) trait Host {
    /// A node is dropped once its bound reaches this.
    fn below(&self) -> i64;
    /// Takes an order of the jobs, which may give a better schedule.
    fn offer(&mut self, order: &[usize]) -> Result<(), Stop>;
    /// Takes a bound for all that is left to search, before each slice of an LP.
    fn step(&mut self, bound: i64) -> Result<(), Stop>;
}

/// One side of a split, waiting to be searched.
struct Node {
    /// The length of the trail at its parent.
    trail: usize,
    /// The arcs that this side forbids.
    forbidden: Range<usize>,
    /// The parent's proven bound, and its LP value.
    bound: i64,
    value: f64,
    /// The window, the side, and how far the job's mean start must move.
    lesson: Option<(usize, usize, f64)>,
}

/// What moving a job's mean start by one unit has added to the LP value so far.
#[derive(Clone, Copy, Default)]
struct Gain {
    sum: f64,
    count: f64,
}

impl Gain {
    fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

pub(crate) struct Search<'a> {
    network: &'a Network,
    solver: Solver,
    allowed: Vec<bool>,
    /// The forbidden arcs, in the order of forbidding.
    trail: Vec<usize>,
    open: Vec<Node>,
    /// For each window: moving its job earlier, and later.
    gains: Vec<[Gain; 2]>,
}

impl<'a> Search<'a> {
    /// Every job must have a start.
    pub(crate) fn new(network: &'a Network, below: i64) -> Self {
        let root = Node { trail: 0, forbidden: 0..0, bound: 0, value: 0.0, lesson: None };
        Self {
            network,
            solver: Solver::load(&network.elastic_program(below)),
            allowed: vec![true; network.arcs().len()],
            trail: Vec::new(),
            open: vec![root],
            gains: vec![Default::default(); network.windows().len()],
        }
    }

    /// Returns once no schedule of the network's starts can cost less than the cost to beat.
    pub(crate) fn run(mut self, host: &mut impl Host) -> Result<(), Stop> {
        while let Some(node) = self.open.pop() {
            if node.bound >= host.below() {
                continue;
            }
            for arc in self.trail.drain(node.trail..) {
                self.allowed[arc] = true;
                self.solver.set_upper(arc, 1.0);
            }
            node.forbidden.clone().for_each(|arc| self.forbid(arc));
            // Bounds grow along the stack, so the first is the least.
            let least = self.open.first().map_or(node.bound, |first| first.bound);
            self.solver.relax(|| host.step(least))?;
            let priced = self.network.price(self.solver.reduced_costs(), |arc| self.allowed[arc]);
            if let Some((window, side, distance)) = node.lesson {
                let gain = &mut self.gains[window][side];
                gain.sum +=
                    (priced.value().min(host.below() as f64) - node.value).max(0.0) / distance;
                gain.count += 1.0;
            }
            if priced.bound() < host.below() {
                self.expand(&priced, node.bound.max(priced.bound()), host)?;
            }
        }
        Ok(())
    }

    fn forbid(&mut self, arc: usize) {
        if std::mem::take(&mut self.allowed[arc]) {
            self.trail.push(arc);
            self.solver.set_upper(arc, 0.0);
        }
    }

    fn expand(&mut self, priced: &Priced, bound: i64, host: &mut impl Host) -> Result<(), Stop> {
        let network = self.network;
        let flows = self.solver.values().to_vec();
        for (window, arcs) in network.windows().iter().enumerate() {
            for arc in arcs.clone() {
                if self.allowed[arc] && priced.rules_out(window, arc, host.below()) {
                    self.forbid(arc);
                }
            }
        }
        let spreads: Vec<_> = network.windows().iter().map(|w| self.spread(w, &flows)).collect();
        // If each job has one start left, and these fit, their list schedule costs no more.
        let mut order: Vec<_> = spreads.iter().collect();
        order.sort_by(|a, b| a.mean.total_cmp(&b.mean).then(a.earliest.cmp(&b.earliest)));
        host.offer(&order.iter().map(|spread| spread.job).collect::<Vec<_>>())?;

        let open = spreads.iter().enumerate().filter_map(|(window, spread)| {
            let (cut, distances) = spread.split?;
            let gains = [0, 1].map(|side| self.expected_gain(window, side) * distances[side]);
            Some((window, cut, distances, gains))
        });
        let score = |gains: &[f64; 2]| gains[0] * gains[1];
        let best = open.max_by(|a, b| score(&a.3).total_cmp(&score(&b.3)));
        let Some((window, cut, distances, gains)) = best else { return Ok(()) };
        let arcs = &network.windows()[window];
        let forbidden = [cut..arcs.end, arcs.start..cut];
        // The cheaper side is searched first, as it is likelier to hold a better schedule.
        for side in if gains[0] < gains[1] { [1, 0] } else { [0, 1] } {
            self.open.push(Node {
                trail: self.trail.len(),
                forbidden: forbidden[side].clone(),
                bound,
                value: priced.value(),
                lesson: (distances[side] > ZERO).then_some((window, side, distances[side])),
            });
        }
        Ok(())
    }

    /// A job that was never moved is expected to gain its weight for each unit.
    fn expected_gain(&self, window: usize, side: usize) -> f64 {
        let weight = self.network.weight(window) as f64;
        self.gains[window][side].mean().unwrap_or(weight).max(ZERO)
    }

    fn spread(&self, window: &Range<usize>, flows: &[f64]) -> Spread {
        let arcs: Vec<_> = window.clone().filter(|&arc| self.allowed[arc]).collect();
        let job = self.network.arcs()[window.start].job;
        let start = |arc: usize| self.network.offset(arc) as f64;
        let used = || arcs.iter().copied().filter(|&arc| flows[arc] > ZERO);
        let mass: f64 = used().map(|arc| flows[arc]).sum();
        let mean = match used().next() {
            Some(only) if used().count() == 1 => start(only),
            Some(_) => used().map(|arc| flows[arc] * start(arc)).sum::<f64>() / mass,
            None => start(arcs[0]),
        };
        let later = used().skip(1).find(|&arc| start(arc) > mean);
        let split = match later {
            Some(later) => {
                // Halfway between the two sides, so that neither can stay by moving a little.
                let earlier = used().take_while(|&arc| arc < later).last().unwrap_or(later);
                let middle = (start(earlier) + start(later)) / 2.0;
                let cut = (earlier..later).find(|&arc| start(arc) > middle).unwrap_or(later);
                let moved = |arc: usize| flows[arc] * (start(arc) - middle).abs();
                let (left, right): (Vec<_>, Vec<_>) = used().partition(|&arc| arc < cut);
                Some((cut, [right, left].map(|side| side.into_iter().map(moved).sum())))
            }
            // The LP gives no reason to split this job, but rounding may leave no other.
            None => (arcs.len() > 1).then(|| (arcs[arcs.len() / 2], [0.0; 2])),
        };
        Spread { job, mean, earliest: self.network.offset(arcs[0]), split }
    }
}

/// Where the LP puts one job.
struct Spread {
    job: usize,
    mean: f64,
    /// The first start that is left. It is exact where `mean` may be rounded.
    earliest: i64,
    /// The first arc of the later side, and how far the mean start moves on each side. Both sides
    /// keep an arc. `None` if only one is left.
    split: Option<(usize, [f64; 2])>,
}
