//! The primal network simplex method on arcs that exist only as a formula.
//!
//! An interval's potential is the price of its machine time, and a job's is what its dearest unit
//! pays, price included. Arcs are priced a job at a time. A job's costs never fall with time, so the
//! scan ends where the cost alone reaches the job's potential: most arcs are never looked at.

use crate::{
    Network,
    basis::{Basis, UNLIMITED},
    rates::Rate,
};

/// An arc on which flow from `from` to `to` saves `gain` a unit.
#[derive(Clone, Copy)]
struct Entering<C> {
    gain: C,
    from: usize,
    to: usize,
}

pub(crate) struct Simplex<'a, R: Rate> {
    network: &'a Network,
    rates: &'a [R],
    basis: &'a mut Basis,
    potentials: Vec<R::Cost>,
    /// The job to price next. The number of jobs stands for the arcs into the sink.
    cursor: usize,
    /// The arcs priced and the nodes moved so far: a clock that is the same on every run.
    work: usize,
    block: usize,
}

impl<'a, R: Rate> Simplex<'a, R> {
    pub(crate) fn new(network: &'a Network, rates: &'a [R], basis: &'a mut Basis) -> Self {
        let root = basis.tree.root();
        let potentials = vec![0.into(); root + 1];
        let block = 100;
        let mut simplex = Self { network, rates, basis, potentials, cursor: 0, work: 0, block };
        let intervals = network.intervals();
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
        let Some(Entering { gain, from, to }) = self.find_entering() else { return false };
        let (intervals, root) = (self.network.intervals(), self.basis.tree.root());
        let capacity = match (from.min(to), from.max(to)) {
            (low, _) if low >= intervals => UNLIMITED,
            (low, high) if high == root => self.network.capacities[low],
            (low, _) => self.network.length(low),
        };
        self.mark(from, to, false);
        let exchange = self.basis.tree.pivot(from, to, capacity);
        self.mark(exchange.blocked.0, exchange.blocked.1, true);
        if let Some(top) = exchange.moved {
            let shift = if top == to { gain } else { -gain };
            for node in self.basis.tree.subtree(top) {
                self.potentials[node] += shift;
                self.work += 1;
            }
        }
        true
    }

    /// Records whether the arc between two nodes is outside the tree with no room from `from` to `to`.
    fn mark(&mut self, from: usize, to: usize, blocked: bool) {
        let (intervals, root) = (self.network.intervals(), self.basis.tree.root());
        match (from.min(to), from.max(to)) {
            (low, _) if low >= intervals => {}
            (low, high) if high == root => self.basis.full.intervals[low] = blocked && to == root,
            (low, high) => self.basis.full.set(high - intervals, low, blocked && to == low),
        }
    }

    /// The best arc of the next few jobs that have one.
    fn find_entering(&mut self) -> Option<Entering<R::Cost>> {
        let jobs = self.rates.len();
        let mut best = Entering { gain: 0.into(), from: 0, to: 0 };
        let enough = self.work + self.block;
        for _ in 0..=jobs {
            if self.cursor == jobs {
                self.work += self.price_sink(&mut best);
                self.cursor = 0;
            } else {
                self.work += self.price_job(self.cursor, &mut best);
                self.cursor += 1;
            }
            if self.work >= enough && best.from != best.to {
                break;
            }
        }
        (best.from != best.to).then_some(best)
    }

    /// Offers `best` the arcs from the intervals to the sink. Returns how many it read.
    fn price_sink(&self, best: &mut Entering<R::Cost>) -> usize {
        let root = self.basis.tree.root();
        for (k, (&price, &full)) in self.prices().iter().zip(&self.basis.full.intervals).enumerate()
        {
            let (gain, from, to) = if full { (-price, root, k) } else { (price, k, root) };
            if gain > best.gain {
                *best = Entering { gain, from, to };
            }
        }
        self.network.intervals()
    }

    /// Offers `best` one job's arcs. Returns how many it read.
    ///
    /// An arc that the scan leaves out could gain only from a negative price. At the end just empty
    /// intervals have those, and the dual takes them as 0.
    #[inline]
    fn price_job(&self, job: usize, best: &mut Entering<R::Cost>) -> usize {
        let (row, rate) = (self.network.rows[job], self.rates[job]);
        let node = self.network.intervals() + job;
        let potential = self.potentials[node];
        let (prices, dates) = (&self.prices()[row.first..], &self.network.dates[row.first..]);
        let flags = self.basis.full.row(job);
        let (mut most, mut chosen) = (best.gain, None);
        for (index, ((&full, &date), &price)) in flags.iter().zip(dates).zip(prices).enumerate() {
            let saving = potential - row.cost(rate, date) - price;
            let gain = if full { -saving } else { saving };
            if gain > most {
                (most, chosen) = (gain, Some(index));
            }
        }
        let mut read = flags.len();
        for (&date, &price) in dates[read..].iter().zip(&prices[read..]) {
            let margin = potential - row.cost(rate, date);
            if margin <= most {
                break;
            }
            if margin - price > most {
                (most, chosen) = (margin - price, Some(read));
            }
            read += 1;
        }
        if let Some(index) = chosen {
            let k = row.first + index;
            let (from, to) = if flags.get(index) == Some(&true) { (k, node) } else { (node, k) };
            *best = Entering { gain: most, from, to };
        }
        let gain = potential - self.overflow_cost(job);
        if gain > best.gain {
            *best = Entering { gain, from: node, to: self.basis.tree.root() };
        }
        read + 1
    }

    fn cost(&self, job: usize, interval: usize) -> R::Cost {
        self.network.rows[job].cost(self.rates[job], self.network.dates[interval])
    }

    fn overflow_cost(&self, job: usize) -> R::Cost {
        self.cost(job, self.network.intervals()) + 1.into()
    }
}
