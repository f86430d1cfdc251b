//! The arcs that are left: a graph without cycles in which each machine takes one path.
//!
//! A schedule costs the sum of the job prices plus its paths, on which each run costs its job's cost
//! less its price. If the cheapest path through an arc lifts that sum to the cost to beat, no better
//! schedule has the arc. All of this is in integers, and the checker makes the same graphs.

use std::ops::Range;

use pmbound_model::Budget;

use crate::{
    network::{IDLE, Network, Place, Spot},
    prices::{NONE, Prices, Value, join},
};

/// The vertices between two looks at the clock.
const VERTICES_A_LOOK: usize = 512;

/// Looks at the clock now and then in a pass.
pub(crate) fn is_interrupted(vertex: usize, budget: &Budget) -> bool {
    vertex % VERTICES_A_LOOK == VERTICES_A_LOOK - 1 && budget.interrupted().is_some()
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    /// The cheapest path that begins with this arc.
    pub onwards: i64,
    pub job: u32,
    pub head: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub spot: Spot,
    pub first_arc: u32,
}

/// The sources come first and the sink last. Each vertex's arcs go by `onwards`.
#[derive(Clone)]
pub(crate) struct Graph {
    pub vertices: Vec<Vertex>,
    pub arcs: Vec<Arc>,
    /// The number of machines at each source.
    pub machines: Vec<i64>,
}

impl Graph {
    pub fn vertices(&self) -> usize {
        self.vertices.len()
    }

    pub fn spot(&self, vertex: usize) -> Spot {
        self.vertices[vertex].spot
    }

    /// When a machine at a vertex is free. Sources come before all times, and the sink after.
    pub fn time(&self, network: &Network, vertex: u32) -> i64 {
        match vertex as usize {
            source if source < self.machines.len() => i64::MIN,
            sink if sink + 1 == self.vertices() => i64::MAX,
            vertex => network.time(self.spot(vertex)),
        }
    }

    #[inline(always)]
    pub fn range(&self, vertex: usize) -> Range<usize> {
        let end =
            self.vertices.get(vertex + 1).map_or(self.arcs.len(), |next| next.first_arc as usize);
        self.vertices[vertex].first_arc as usize..end
    }

    #[inline(always)]
    pub fn from(&self, vertex: usize) -> &[Arc] {
        &self.arcs[self.range(vertex)]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.arcs[..]) + size_of_val(&self.vertices[..])
    }

    pub fn runs(&self) -> impl Iterator<Item = Place> {
        let arcs = move |vertex| {
            self.from(vertex).iter().map(move |arc| Place { job: arc.job, spot: self.spot(vertex) })
        };
        (0..self.vertices()).flat_map(arcs).filter(|place| place.job < IDLE)
    }

    /// The first arc of the cheapest path that may follow `arc`.
    #[inline(always)]
    fn next(&self, network: &Network, arc: &Arc) -> Option<&Arc> {
        let spot = self.spot(arc.head as usize);
        self.from(arc.head as usize).iter().find(|then| network.may_follow(arc.job, then.job, spot))
    }

    /// The runs of the cheapest path from a source.
    pub fn cheapest_path(&self, network: &Network, source: usize) -> Vec<Place> {
        let first = self.from(source).first().map(|arc| (arc, self.spot(source)));
        let step = |&(arc, _): &(&Arc, Spot)| {
            Some((self.next(network, arc)?, self.spot(arc.head as usize)))
        };
        let path = std::iter::successors(first, step);
        path.filter(|step| step.0.job < IDLE)
            .map(|(arc, spot)| Place { job: arc.job, spot })
            .collect()
    }

    pub fn path_from(&self, source: usize) -> i64 {
        self.from(source).first().map_or(NONE, |arc| arc.onwards)
    }

    /// Works out the cheapest paths whose runs are all `allowed`. `None` if interrupted.
    pub fn price(
        &mut self,
        network: &Network,
        prices: &Prices,
        allowed: impl Fn(u32, Spot) -> bool,
        budget: &Budget,
    ) -> Option<Value> {
        let sink = self.vertices() - 1;
        let mut highest = vec![0; self.arcs.len()];
        for vertex in (0..sink).rev() {
            if is_interrupted(vertex, budget) {
                return None;
            }
            let (spot, range) = (self.spot(vertex), self.range(vertex));
            for index in range.clone() {
                let arc = self.arcs[index];
                self.arcs[index].onwards = if arc.job < IDLE && !allowed(arc.job, spot) {
                    NONE
                } else if arc.head as usize == sink {
                    join(prices.of(network, arc.job, spot), 0)
                } else {
                    let (head, rank) = (arc.head as usize, network.rank(arc.job));
                    let mut next = highest[self.range(head)].iter().zip(self.from(head));
                    let then = next.find(|(highest, then)| {
                        rank <= **highest && network.may_follow(arc.job, then.job, self.spot(head))
                    });
                    let then = then.map_or(NONE, |then| then.1.onwards);
                    join(prices.of(network, arc.job, spot), then)
                };
            }
            self.arcs[range.clone()].sort_unstable_by_key(|arc| arc.onwards);
            range.for_each(|index| {
                highest[index] = network.highest_before(self.arcs[index].job, spot)
            });
        }
        Some(Value::new(
            prices,
            self.machines
                .iter()
                .enumerate()
                .map(|(source, &count)| (self.path_from(source), count)),
        ))
    }
}
