//! The primal network simplex method on arcs that exist only as a formula.
//!
//! An interval's potential is the price of its machine time, and a job's is what its dearest unit
//! pays, price included. Arcs are priced a job at a time. A job's costs never fall with time, so
//! its scan ends where the cost alone reaches its potential, and skips each group of intervals
//! whose least price is too high: most arcs are never looked at.

use std::{hint::select_unpredictable, ops::Range};

use crate::{
    Network,
    basis::{Basis, GROUP, Mask, UNLIMITED},
    rates::Rate,
};

/// The least number of arcs that compete for a pivot. Fewer give more pivots, and more cost more.
const BLOCK: usize = 100;

/// Where the arc lies that saves the most for each unit sent.
#[derive(Clone, Copy)]
enum Place {
    /// Between this job and the group of intervals that has this one as its first.
    Group(usize, usize),
    Overflow(usize),
    /// Between this interval and the sink.
    Drain(usize),
}

/// The best that pricing has found.
struct Best<C> {
    gain: C,
    place: Option<Place>,
}

impl<C: Ord> Best<C> {
    #[inline]
    fn offer(&mut self, gain: C, place: Place) {
        if gain > self.gain {
            *self = Self { gain, place: Some(place) };
        }
    }
}

pub(crate) struct Simplex<'a, R: Rate> {
    network: &'a Network,
    rates: &'a [R],
    basis: &'a mut Basis,
    potentials: Vec<R::Cost>,
    /// The least price in each group, unless one of its prices has changed since.
    floors: Vec<Option<R::Cost>>,
    /// The job to price next. The number of jobs stands for the arcs into the sink.
    cursor: usize,
    /// The arcs priced and the nodes moved so far: a clock that is the same on every run.
    work: usize,
}

impl<'a, R: Rate> Simplex<'a, R> {
    pub(crate) fn new(network: &'a Network, rates: &'a [R], basis: &'a mut Basis) -> Self {
        let (intervals, root) = (network.intervals(), basis.tree.root());
        let (potentials, floors) = (vec![0.into(); root + 1], vec![None; root / GROUP + 1]);
        let mut simplex = Self { network, rates, basis, potentials, floors, cursor: 0, work: 0 };
        for (child, parent, _) in simplex.basis.tree.arcs() {
            let step = match (child < intervals, parent == root) {
                (true, true) => 0.into(),
                (true, false) => -simplex.cost(parent - intervals, child),
                (false, true) => simplex.overflow_cost(child - intervals),
                (false, false) => simplex.cost(child - intervals, parent),
            };
            simplex.potentials[child] = simplex.potentials[parent] + step;
        }
        simplex
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// Each interval's potential.
    pub(crate) fn prices(&self) -> &[R::Cost] {
        &self.potentials[..self.network.intervals()]
    }

    /// Makes one pivot. Returns false if the flow is optimal.
    pub(crate) fn step(&mut self) -> bool {
        let Best { gain, place: Some(place) } = self.price() else { return false };
        let (from, to, capacity) = self.entering(place, gain);
        self.mark(from, to, false);
        let exchange = self.basis.tree.pivot(from, to, capacity);
        self.mark(exchange.blocked.0, exchange.blocked.1, true);
        if let Some(top) = exchange.moved {
            let shift = if top == to { gain } else { -gain };
            let subtree = self.basis.tree.subtree(top);
            self.work += subtree.len();
            for node in subtree {
                self.potentials[node] += shift;
                self.floors[node / GROUP] = None;
            }
        }
        true
    }

    /// The arc at `place` that has this gain, in the direction in which it has, and its capacity.
    fn entering(&self, place: Place, gain: R::Cost) -> (usize, usize, i64) {
        let (network, full, root) = (self.network, &self.basis.full, self.basis.tree.root());
        match place {
            Place::Overflow(job) => (network.intervals() + job, root, UNLIMITED),
            Place::Drain(k) if full.intervals[k] => (root, k, network.capacities[k]),
            Place::Drain(k) => (k, root, network.capacities[k]),
            Place::Group(job, start) => {
                let mask = full.mask(job, start);
                let found = self.gains(job, start, mask).position(|other| other == gain);
                let k = start + found.expect("the gain came from this group");
                let (node, length) = (network.intervals() + job, network.length(k));
                if mask >> (k % GROUP) & 1 == 1 { (k, node, length) } else { (node, k, length) }
            }
        }
    }

    /// Records whether the arc between two nodes is outside the tree with no room from `from` to
    /// `to`.
    fn mark(&mut self, from: usize, to: usize, blocked: bool) {
        let (intervals, root) = (self.network.intervals(), self.basis.tree.root());
        match (from.min(to), from.max(to)) {
            (low, _) if low >= intervals => {}
            (low, high) if high == root => self.basis.full.intervals[low] = blocked && to == root,
            (low, high) => self.basis.full.set(high - intervals, low, blocked && to == low),
        }
    }

    /// The best arc of the next few jobs that have one.
    fn price(&mut self) -> Best<R::Cost> {
        let jobs = self.rates.len();
        let mut best = Best { gain: 0.into(), place: None };
        let enough = self.work + BLOCK;
        for _ in 0..=jobs {
            if self.cursor == jobs {
                self.price_drains(&mut best);
                self.cursor = 0;
            } else {
                self.price_job(self.cursor, &mut best);
                self.cursor += 1;
            }
            if self.work >= enough && best.place.is_some() {
                break;
            }
        }
        best
    }

    fn price_drains(&mut self, best: &mut Best<R::Cost>) {
        for (k, (&price, &full)) in
            self.potentials.iter().zip(&self.basis.full.intervals).enumerate()
        {
            best.offer(if full { -price } else { price }, Place::Drain(k));
        }
        self.work += self.network.intervals();
    }

    /// An arc after the end of the scan could gain only from a negative price. At the optimum just
    /// empty intervals have those, and the dual takes them as 0.
    #[inline]
    fn price_job(&mut self, job: usize, best: &mut Best<R::Cost>) {
        let intervals = self.network.intervals();
        let (row, rate) = (self.network.rows[job], self.rates[job]);
        let (masks, potential) = (self.basis.full.row(job), self.potentials[intervals + job]);
        let (mut start, mut index, mut work) = (row.first, 0, 1);
        while start < intervals {
            let Range { end, .. } = self.rest_of_group(start);
            let mask = masks.get(index).copied().unwrap_or(0);
            let margin = potential - row.cost(rate, self.network.dates[start]);
            if margin <= best.gain && index >= masks.len() {
                break;
            }
            let prices = &self.potentials[start / GROUP * GROUP..end];
            let least = || prices.iter().copied().fold(prices[0], Ord::min);
            if mask != 0
                || margin - *self.floors[start / GROUP].get_or_insert_with(least) > best.gain
            {
                let gain = self.gains(job, start, mask).fold(best.gain, Ord::max);
                best.offer(gain, Place::Group(job, start));
                work += end - start;
            }
            (start, index, work) = (end, index + 1, work + 1);
        }
        best.offer(potential - self.overflow_cost(job), Place::Overflow(job));
        self.work += work;
    }

    /// What a unit saves by entering each empty arc of a group, or by leaving each full one.
    #[inline]
    fn gains(&self, job: usize, start: usize, mask: Mask) -> impl Iterator<Item = R::Cost> {
        let (row, rate) = (self.network.rows[job], self.rates[job]);
        let potential = self.potentials[self.network.intervals() + job];
        let group = self.rest_of_group(start);
        let mut bits = mask >> (start % GROUP);
        let arcs = self.network.dates[group.clone()].iter().zip(&self.potentials[group]);
        arcs.map(move |(&date, &price)| {
            let (saving, full) = (potential - row.cost(rate, date) - price, bits & 1 == 1);
            bits >>= 1;
            select_unpredictable(full, -saving, saving)
        })
    }

    #[inline]
    fn rest_of_group(&self, start: usize) -> Range<usize> {
        start..self.network.intervals().min((start / GROUP + 1) * GROUP)
    }

    fn cost(&self, job: usize, interval: usize) -> R::Cost {
        self.network.rows[job].cost(self.rates[job], self.network.dates[interval])
    }

    fn overflow_cost(&self, job: usize) -> R::Cost {
        self.cost(job, self.network.intervals()) + 1.into()
    }
}
