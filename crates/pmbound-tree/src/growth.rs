//! Makes a graph of the arcs that are within reach: at first from the network, then from the graph before.

use pmbound_dual::Label;
use pmbound_model::Budget;

use crate::{
    graph::{Arc, Graph, Vertex, is_interrupted},
    network::{IDLE, Network, SETUP, Spot},
    prices::{NONE, Prices, Value, join},
};

/// Why no graph was made.
pub(crate) enum Unfinished {
    TooLarge,
    Interrupted,
}

/// How large a graph may grow, and for how long.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub arcs: usize,
    pub budget: &'a Budget,
}

impl Graph {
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

/// The cheapest paths from a vertex, and the cheapest that may follow idle time.
#[derive(Clone, Copy)]
struct Onwards {
    label: Label<i64>,
    after_idle: i64,
}

impl Onwards {
    fn all(path: i64) -> Self {
        Self { label: Label::idle(path), after_idle: path }
    }

    #[inline(always)]
    fn after(&self, job: u32) -> i64 {
        match job {
            IDLE => self.after_idle,
            SETUP => self.label.best,
            _ => self.label.after(job),
        }
    }
}

/// The cheapest paths through the whole network, on which two different jobs may always follow
/// each other. That takes no lists of arcs.
pub(crate) struct NetworkPaths {
    onwards: Vec<Onwards>,
    pub value: Value,
}

impl NetworkPaths {
    /// `None` if interrupted.
    pub fn new(network: &Network, prices: &Prices, budget: &Budget) -> Option<Self> {
        let mut onwards = vec![Onwards::all(0); network.vertices()];
        for vertex in (0..network.vertices() - 1).rev() {
            if is_interrupted(vertex, budget) {
                return None;
            }
            let (spot, mut own) = (network.spot(vertex), Onwards::all(NONE));
            network.arcs(vertex, |job, head| {
                let path = join(prices.of(network, job, spot), onwards[head].after(job));
                own.label.offer(path, job);
                if path < own.after_idle && spot.cell > 0 && network.may_follow(IDLE, job, spot) {
                    own.after_idle = path;
                }
            });
            onwards[vertex] = own;
        }
        let value =
            Value::new(prices, onwards.iter().map(|own| own.label.best).zip(network.sources()));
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
                let onwards = join(prices.of(network, job, spot), self.onwards[head].after(job));
                if onwards <= slack {
                    arcs.push(Arc { onwards, job, head: head as u32 });
                }
            });
        };
        let sources =
            self.onwards.iter().map(|own| own.label.best).enumerate().take(network.sources().len());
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
