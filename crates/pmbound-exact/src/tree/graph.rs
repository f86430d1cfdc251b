//! The arcs that are left: a graph without cycles in which each machine takes one path.
//!
//! A schedule costs the sum of the job prices plus its paths, on which each run costs its job's cost
//! less its price. If the cheapest path through an arc lifts that sum to the cost to beat, no better
//! schedule has the arc. All of this is in integers, and the checker makes the same graphs.

use std::ops::Range;

use pmbound_model::{Budget, div_ceil};

use super::network::{IDLE, Network, Place, SETUP, Spot};

/// The cost of a path that does not exist, and the most that prices may add up to along all paths.
pub(super) const NONE: i64 = 1 << 61;
pub(super) const MAX_SUM: i64 = NONE / 8;
/// The vertices between two looks at the clock.
const VERTICES_A_LOOK: usize = 512;

/// Looks at the clock now and then in a pass.
pub(super) fn is_interrupted(vertex: usize, budget: &Budget) -> bool {
    vertex % VERTICES_A_LOOK == VERTICES_A_LOOK - 1 && budget.interrupted().is_some()
}

/// Job prices, net of the least costs and times `scale`.
#[derive(Clone)]
pub(super) struct Prices {
    pub scale: i64,
    pub jobs: Vec<i64>,
}

impl Prices {
    /// The nearest prices that cannot overflow.
    pub fn new(network: &Network, prices: &[f64], scale: i64) -> Self {
        let most = network.max_price(MAX_SUM);
        Self {
            scale,
            jobs: prices
                .iter()
                .map(|price| ((price * scale as f64).round() as i64).clamp(-most, most))
                .collect(),
        }
    }

    /// What an arc costs.
    #[inline(always)]
    pub fn of(&self, network: &Network, job: u32, spot: Spot) -> i64 {
        let Some(price) = self.jobs.get(job as usize) else { return 0 };
        network.cost(job, spot).saturating_mul(self.scale).min(NONE) - price
    }
}

/// The cost of two parts of a path together.
#[inline(always)]
fn join(first: i64, then: i64) -> i64 {
    if first + then >= NONE / 2 { NONE } else { first + then }
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// The cheapest path that begins with this arc.
    pub onwards: i64,
    pub job: u32,
    pub head: u32,
}

#[derive(Clone, Copy)]
struct Vertex {
    spot: Spot,
    first_arc: u32,
}

/// Why no graph was made.
pub(super) enum Unfinished {
    TooLarge,
    Interrupted,
}

/// How large a graph may grow, and for how long.
#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub arcs: usize,
    pub budget: &'a Budget,
}

/// The sources come first and the sink last. Each vertex's arcs go by `onwards`.
#[derive(Clone)]
pub(super) struct Graph {
    vertices: Vec<Vertex>,
    pub arcs: Vec<Arc>,
    /// The number of machines at each source.
    pub machines: Vec<i64>,
}

/// What prices prove on a graph.
#[derive(Clone, Copy)]
pub(super) struct Value {
    /// The sum of the prices and the cheapest paths; `NONE` if a machine has no path.
    pub total: i64,
    scale: i64,
}

impl Value {
    fn new(prices: &Prices, paths: impl Iterator<Item = (i64, i64)>) -> Self {
        let add = |sum: i64, (path, machines): (i64, i64)| {
            join(sum, path.saturating_mul(machines).min(NONE))
        };
        Self { total: paths.fold(prices.jobs.iter().sum(), add), scale: prices.scale }
    }

    pub fn bound(self) -> i64 {
        if self.total == NONE {
            i64::MAX
        } else {
            div_ceil(self.total.into(), self.scale.into()) as i64
        }
    }

    /// How much dearer than the cheapest a path of a schedule below some cost can be.
    pub fn room(self, below: i64) -> i64 {
        self.scale * (below - 1) - self.total
    }
}

impl Graph {
    pub fn vertices(&self) -> usize {
        self.vertices.len()
    }

    pub fn spot(&self, vertex: usize) -> Spot {
        self.vertices[vertex].spot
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

    fn path_from(&self, source: usize) -> i64 {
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

    /// The arcs with a path within `room` of the cheapest, under the prices last worked out.
    ///
    /// Vertices are split by which of the `tracked` jobs have run, so that no path has one of them
    /// twice, and the only machine's has each. With any of them, the result must be priced again.
    pub fn within(
        &self,
        network: &Network,
        (prices, room): (&Prices, i64),
        tracked: &[u32],
        allowance: Allowance,
    ) -> Result<Self, Unfinished> {
        let (shift, all) = (tracked.len(), (1_usize << tracked.len()) - 1);
        let mut bits = vec![0; network.jobs()];
        tracked.iter().enumerate().for_each(|(bit, &job)| bits[job as usize] = 1 << bit);
        let bit = |job: u32| bits.get(job as usize).copied().unwrap_or(0_u8);
        // The tracked jobs that can still run from each vertex. The others count as done.
        let mut ahead = vec![0; self.vertices()];
        for vertex in (0..self.vertices()).rev().take_while(|_| shift > 0) {
            ahead[vertex] = self
                .from(vertex)
                .iter()
                .fold(0, |set, arc| set | bit(arc.job) | ahead[arc.head as usize]);
        }
        let is_alone = network.runs.instance.machines() == 1;
        let arcs = |state: usize, slack: i64, arcs: &mut Vec<Arc>| {
            for arc in self.from(state >> shift).iter().take_while(|arc| arc.onwards <= slack) {
                let (own, ahead) =
                    (usize::from(bit(arc.job)), usize::from(ahead[arc.head as usize]));
                let done = state & all | own;
                if state & own == 0 && (!is_alone || done | ahead == all) {
                    arcs.push(Arc {
                        head: arc.head << shift | (done | all & !ahead) as u32,
                        ..*arc
                    });
                }
            }
        };
        let sources =
            (0..self.machines.len()).map(|source| (source << shift, self.path_from(source)));
        let growth = Growth { network, prices, room, allowance };
        growth.run(self.vertices() << shift, sources, |state| self.spot(state >> shift), arcs)
    }
}

/// The cheapest paths through the whole network, with no rule on what follows what.
pub(super) struct Outline {
    onwards: Vec<i64>,
    pub value: Value,
}

impl Outline {
    /// `None` if interrupted.
    pub fn new(network: &Network, prices: &Prices, budget: &Budget) -> Option<Self> {
        let mut onwards = vec![0; network.vertices()];
        for vertex in (0..network.vertices() - 1).rev() {
            if is_interrupted(vertex, budget) {
                return None;
            }
            let (spot, mut least) = (network.spot(vertex), NONE);
            network.arcs(vertex, |job, head| {
                least = least.min(prices.of(network, job, spot) + onwards[head])
            });
            onwards[vertex] = join(least, 0);
        }
        let value = Value::new(prices, onwards.iter().copied().zip(network.sources()));
        Some(Self { onwards, value })
    }

    /// A graph with every arc that a schedule below a cost can have. It must be priced.
    pub fn graph(
        &self,
        network: &Network,
        prices: &Prices,
        below: i64,
        allowance: Allowance,
    ) -> Result<Graph, Unfinished> {
        let arcs = |vertex: usize, slack: i64, arcs: &mut Vec<Arc>| {
            let spot = network.spot(vertex);
            network.arcs(vertex, |job, head| {
                let onwards = join(prices.of(network, job, spot), self.onwards[head]);
                if onwards <= slack {
                    arcs.push(Arc { onwards, job, head: head as u32 });
                }
            });
        };
        let sources = self.onwards.iter().copied().enumerate().take(network.sources().len());
        let growth = Growth { network, prices, room: self.value.room(below), allowance };
        growth.run(network.vertices(), sources, |vertex| network.spot(vertex), arcs)
    }
}

/// A pass from the sources that keeps the arcs within reach.
struct Growth<'a> {
    network: &'a Network,
    prices: &'a Prices,
    room: i64,
    allowance: Allowance<'a>,
}

impl Growth<'_> {
    /// Takes each source's number and cheapest path. `offer` lists a vertex's arcs whose `onwards`,
    /// which may be too low, is at most a slack.
    fn run(
        &self,
        vertices: usize,
        sources: impl Iterator<Item = (usize, i64)>,
        spot_of: impl Fn(usize) -> Spot,
        offer: impl Fn(usize, i64, &mut Vec<Arc>),
    ) -> Result<Graph, Unfinished> {
        const UNREACHED: u32 = u32::MAX;
        let Self { network, prices, room, allowance } = *self;
        let mut graph =
            Graph { vertices: Vec::new(), arcs: Vec::new(), machines: network.sources() };
        // Each vertex's list of arrivals, and once it is passed, its new number. An arrival has the
        // cheapest path to an arc's end less its machine's cheapest, and the arc's job and rank.
        let mut numbers = vec![UNREACHED; vertices];
        let (mut lists, mut free) = (Vec::<Vec<(i64, u32, u32)>>::new(), Vec::new());
        let (mut sources, mut entering, mut offered) = (sources.peekable(), Vec::new(), Vec::new());
        for vertex in 0..vertices {
            entering.clear();
            if let Some(list) = lists.get_mut(numbers[vertex] as usize) {
                std::mem::swap(list, &mut entering);
                free.push(numbers[vertex]);
            }
            entering.extend(
                sources.next_if(|source| source.0 == vertex).map(|source| (-source.1, SETUP, 0)),
            );
            if entering.is_empty() && vertex + 1 < vertices {
                continue;
            } else if graph.arcs.len() > allowance.arcs {
                return Err(Unfinished::TooLarge);
            } else if is_interrupted(graph.vertices(), allowance.budget) {
                return Err(Unfinished::Interrupted);
            }
            let spot = spot_of(vertex);
            numbers[vertex] = graph.vertices() as u32;
            graph.vertices.push(Vertex { spot, first_arc: graph.arcs.len() as u32 });
            entering.sort_unstable_by_key(|entry| entry.0);
            if vertex + 1 < vertices {
                offer(vertex, room - entering[0].0, &mut offered);
            }
            let lowest = entering.iter().map(|entry| entry.2).min().unwrap_or(0);
            for arc in offered.drain(..) {
                let highest = network.highest_before(arc.job, spot);
                let mut near = entering
                    .iter()
                    .take_while(|entry| lowest <= highest && entry.0 + arc.onwards <= room);
                if let Some(before) = near
                    .find(|entry| entry.2 <= highest && network.may_follow(entry.1, arc.job, spot))
                {
                    let list = &mut numbers[arc.head as usize];
                    if *list == UNREACHED {
                        *list = free.pop().unwrap_or(lists.len() as u32);
                        lists.resize_with(lists.len().max(*list as usize + 1), Vec::new);
                    }
                    let through = before.0 + prices.of(network, arc.job, spot);
                    lists[*list as usize].push((through, arc.job, network.rank(arc.job)));
                    graph.arcs.push(arc);
                }
            }
        }
        graph.arcs.iter_mut().for_each(|arc| arc.head = numbers[arc.head as usize]);
        graph.arcs.shrink_to_fit();
        Ok(graph)
    }
}
