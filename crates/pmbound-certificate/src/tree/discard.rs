//! One discard: the cheapest path onwards from each arc, and then the arcs within reach.
//!
//! Paths are summed in 64 bits. [`Discard::new`] sees to it that all machines together earn at most
//! [`MAX_GAIN`] and may spend at most twice that, so a path that costs [`FAR`] is as good as none.

use std::{ops::Range, rc::Rc};

use super::network::{IDLE, Network, SETUP};
use crate::{
    CertificateError::{self, Overflow, TooLarge},
    exact::{Narrow, Wide},
    work::Meter,
};

const MAX_GAIN: Wide = Wide(1 << 59);
pub(super) const FAR: Narrow = Narrow(1 << 61);
/// The most arcs in one graph. While it is made, each takes 40 bytes.
const MAX_ARCS: usize = 25_000_000;
/// The most vertices times sets of tracked jobs, at 4 bytes each.
const MAX_STATES: usize = 1 << 27;

/// The sources come first and the sink last, and arcs lead to higher vertices.
#[derive(Default)]
pub(super) struct Graph {
    /// Each vertex's cell and first arc.
    vertices: Vec<(u32, u32)>,
    /// Each arc's job and head.
    arcs: Vec<(u32, u32)>,
}

impl Graph {
    /// In pairs of 4 bytes.
    pub fn size(&self) -> usize {
        self.vertices.len() + self.arcs.len()
    }

    /// For any vertex but the sink.
    fn from(&self, vertex: usize) -> &[(u32, u32)] {
        &self.arcs[self.vertices[vertex].1 as usize..self.vertices[vertex + 1].1 as usize]
    }

    fn has_all(&self, jobs: usize) -> bool {
        let mut has_run = vec![false; jobs];
        self.arcs.iter().filter(|arc| arc.0 < IDLE).for_each(|arc| has_run[arc.0 as usize] = true);
        !has_run.contains(&false)
    }
}

#[derive(Clone, Copy)]
struct Arc {
    /// No path that begins with this arc is cheaper.
    onwards: Narrow,
    job: u32,
    head: u32,
}

/// A graph's arcs that lead to the sink, from the last vertex to the first. Each one's go by `onwards`.
struct Priced {
    /// Each vertex's cell, and where its arcs end.
    vertices: Vec<(u32, u32)>,
    arcs: Vec<Arc>,
}

impl Priced {
    /// For any vertex but the sink.
    #[inline]
    fn from(&self, vertex: usize) -> &[Arc] {
        &self.arcs[self.vertices[vertex + 1].1 as usize..self.vertices[vertex].1 as usize]
    }

    fn cheapest(&self, source: usize) -> Narrow {
        self.from(source).first().map_or(FAR, |arc| arc.onwards)
    }
}

/// V, and the arcs that stay. `None` if no schedule of the branch costs less than the cap.
type Outcome = Option<(Wide, Graph)>;

pub(super) struct Discard<'a> {
    pub network: &'a Network<'a>,
    pub meter: &'a Meter,
    /// By class and job, the ends that the splits allow.
    ends: &'a [Range<i64>],
    prices: &'a [i128],
    scale: Narrow,
    /// The most that the paths of a schedule below the cap cost together.
    pub allowance: Wide,
}

impl<'a> Discard<'a> {
    /// The prices are small enough to add up.
    pub fn new(
        (network, meter): (&'a Network<'a>, &'a Meter),
        ends: &'a [Range<i64>],
        (prices, scale): (&'a [i128], Narrow),
        cap: Narrow,
    ) -> Result<Self, CertificateError> {
        let (mut gain, mut shortest) = (Wide::ZERO, u32::MAX);
        for (window, job) in network.windows.iter().zip((0..prices.len()).cycle()) {
            if window.length > 0 {
                let ends = [window.starts.start, window.starts.end - 1];
                let [first, last] =
                    ends.map(|cell| network.cells[(cell + window.length) as usize].end.wide());
                let least = network.view.jobs[job].cost.least(first, last).ok_or(Overflow)?;
                gain = gain.max(Wide(prices[job]) - least * scale);
                shortest = shortest.min(window.length);
            }
        }
        let machines: usize = network.sources.iter().map(|source| source.count).sum();
        let runs = Wide::from(network.cells.len()) / shortest * machines;
        let allowance = scale.times(cap - 1) - prices.iter().copied().sum::<Wide>();
        if gain.saturating_mul(runs.max(1)) > MAX_GAIN || allowance > MAX_GAIN * 2 {
            return Err(TooLarge(
                "its prices and scale are too large to sum paths in 64 bits".to_owned(),
            ));
        }
        Ok(Self { network, meter, ends, prices, scale, allowance })
    }

    /// Discards from a graph, or with none, from the root's.
    pub fn apply(
        &self,
        graph: Option<Rc<Graph>>,
        tracked: &[usize],
    ) -> Result<Outcome, CertificateError> {
        let graph = match graph {
            None => self.outline()?.map(|outcome| Rc::new(outcome.1)),
            Some(graph) if tracked.is_empty() => Some(graph),
            Some(graph) => self.track(graph, tracked)?.map(|outcome| Rc::new(outcome.1)),
        };
        let Some(graph) = graph else { return Ok(None) };
        let priced = self.price(graph)?;
        let offer = |vertex, slack, arcs: &mut Vec<Arc>| {
            arcs.extend(priced.from(vertex).iter().take_while(|arc| arc.onwards <= slack));
            priced.vertices[vertex].0
        };
        let outcome =
            self.grow(priced.vertices.len(), |source| (source, priced.cheapest(source)), offer)?;
        Ok(outcome.filter(|outcome| outcome.1.has_all(self.prices.len())))
    }

    /// What an arc costs, up to [`FAR`]. `None` if a split forbids it.
    #[inline]
    fn value(&self, job: u32, cell: u32) -> Option<Narrow> {
        if job < IDLE { self.value_of_run(job, cell) } else { Some(Narrow::ZERO) }
    }

    pub fn value_of_run(&self, job: u32, cell: u32) -> Option<Narrow> {
        let place = self.network.place(job, cell);
        let end = cell + self.network.windows[place].length;
        let value = self.network.cost(job, end).times(self.scale) - self.prices[job as usize];
        let is_allowed = self.ends[place].contains(&self.network.cells[end as usize].end.0);
        is_allowed.then_some(value.min(FAR).narrow())
    }

    /// The root's arcs that are within reach if any arc may follow any other.
    fn outline(&self) -> Result<Outcome, CertificateError> {
        let (network, sink) = (self.network, self.network.sink());
        network.require_room()?;
        self.meter
            .charge(network.root_work(), "many of its branches begin again from the whole graph")?;
        let mut cheapest = vec![Narrow::ZERO; sink + 1];
        let onwards = |job, cell, rest: Narrow| match self.value(job, cell) {
            Some(own) if rest < FAR => own + rest,
            _ => FAR,
        };
        for vertex in (0..sink).rev() {
            let (cell, mut least, mut looks) = (network.cell(vertex), FAR, 1_usize);
            network.arcs(vertex, |job, head| {
                (least, looks) = (least.min(onwards(job, cell, cheapest[head])), looks + 2);
            });
            cheapest[vertex] = least;
            self.meter.count(looks)?;
        }
        let offer = |vertex, slack: Narrow, arcs: &mut Vec<Arc>| {
            let cell = network.cell(vertex);
            network.arcs(vertex, |job, head| {
                let arc =
                    Arc { onwards: onwards(job, cell, cheapest[head]), job, head: head as u32 };
                arcs.extend((arc.onwards <= slack && arc.onwards < FAR).then_some(arc));
            });
            cell
        };
        self.grow(sink + 1, |source| (source, cheapest[source]), offer)
    }

    /// Splits each vertex by the tracked jobs that are done, or cannot run from there on. It leaves
    /// out the arcs that are out of reach by the paths of the graph before.
    fn track(&self, graph: Rc<Graph>, tracked: &[usize]) -> Result<Outcome, CertificateError> {
        let (shift, all) = (tracked.len(), !(u8::MAX << tracked.len()));
        let bit =
            |job| tracked.iter().position(|&own| own == job as usize).map_or(0, |at| 1_u8 << at);
        let mut ahead = vec![0; graph.vertices.len()];
        for vertex in (0..ahead.len() - 1).rev() {
            for &(job, head) in graph.from(vertex) {
                if self.value(job, graph.vertices[vertex].0).is_some() {
                    ahead[vertex] |= bit(job) | ahead[head as usize];
                }
            }
        }
        let (priced, is_alone) = (self.price(graph)?, self.network.view.machines() == 1);
        let offer = |state: usize, slack, arcs: &mut Vec<Arc>| {
            let done = state as u8 & all;
            for arc in priced.from(state >> shift).iter().take_while(|arc| arc.onwards <= slack) {
                let (own, ahead) = (bit(arc.job), ahead[arc.head as usize]);
                if done & own == 0 && (!is_alone || done | own | ahead == all) {
                    let head = arc.head << shift | u32::from(done | own | all & !ahead);
                    arcs.push(Arc { head, ..*arc });
                }
            }
            priced.vertices[state >> shift].0
        };
        self.grow(ahead.len() << shift, |source| (source << shift, priced.cheapest(source)), offer)
    }

    fn price(&self, graph: Rc<Graph>) -> Result<Priced, CertificateError> {
        let vertices = graph.vertices.iter().map(|vertex| (vertex.0, 0)).collect();
        let mut priced = Priced { vertices, arcs: Vec::with_capacity(graph.arcs.len()) };
        let sink = graph.vertices.len() - 1;
        for vertex in (0..sink).rev() {
            let (cell, first, mut looks) = (graph.vertices[vertex].0, priced.arcs.len(), 0);
            for &(job, head) in graph.from(vertex) {
                let Some(mut onwards) = self.value(job, cell) else { continue };
                if head as usize != sink {
                    let (next, cell) =
                        (priced.from(head as usize), priced.vertices[head as usize].0);
                    let found =
                        next.iter().position(|then| self.network.may_follow(job, then.job, cell));
                    looks += 1 + found.unwrap_or(next.len());
                    onwards = found.map_or(FAR, |found| onwards + next[found].onwards);
                }
                priced.arcs.extend((onwards < FAR).then_some(Arc { onwards, job, head }));
            }
            self.meter.count(looks)?;
            priced.arcs[first..].sort_unstable_by_key(|arc| arc.onwards);
            priced.vertices[vertex].1 = priced.arcs.len() as u32;
        }
        self.meter.count(graph.size())?;
        Ok(priced)
    }

    /// Goes forwards, and keeps the arcs that lie on a path within reach of its source's cheapest.
    ///
    /// `source` gives a source's vertex and cheapest path. `offer` lists a vertex's arcs whose
    /// `onwards` is at most a slack, and returns its cell. If those are too low, more arcs stay.
    fn grow(
        &self,
        vertices: usize,
        source: impl Fn(usize) -> (usize, Narrow),
        offer: impl Fn(usize, Narrow, &mut Vec<Arc>) -> u32,
    ) -> Result<Outcome, CertificateError> {
        if vertices > MAX_STATES {
            return Err(TooLarge(format!(
                "tracking splits a graph into more than {MAX_STATES} vertices"
            )));
        }
        self.meter.count(vertices)?;
        // For each way into a vertex: its cost less its source's cheapest path, its last job, and the
        // way before it into the same vertex. They count from 1, and `last` has each vertex's last.
        let (mut ways, mut last) = (vec![(Narrow::ZERO, SETUP, 0)], vec![0_u32; vertices]);
        let mut paths = Wide::ZERO;
        for (index, machines) in self.network.sources.iter().enumerate() {
            let (vertex, cheapest) = source(index);
            paths += cheapest.wide() * machines.count;
            last[vertex] = ways.len() as u32;
            ways.push((-cheapest, SETUP, 0));
        }
        if paths > self.allowance {
            return Ok(None);
        }
        let room = (self.allowance - paths).narrow();
        let (mut graph, mut entering, mut offered) = (Graph::default(), Vec::new(), Vec::new());
        for vertex in 0..vertices - 1 {
            if last[vertex] == 0 {
                continue;
            }
            // From here on, `last` has its new number.
            let mut way = std::mem::replace(&mut last[vertex], graph.vertices.len() as u32);
            entering.clear();
            while way > 0 {
                let (cost, job, before) = ways[way as usize];
                entering.push((cost, job));
                way = before;
            }
            entering.sort_unstable_by_key(|way| way.0);
            let cell = offer(vertex, room - entering[0].0, &mut offered);
            graph.vertices.push((cell, graph.arcs.len() as u32));
            let mut looks = 0;
            for Arc { onwards, job, head } in offered.drain(..) {
                let reach = room - onwards;
                let mut near = entering.iter().take_while(|way| way.0 <= reach);
                let found = near.position(|way| self.network.may_follow(way.1, job, cell));
                looks += 1 + found.unwrap_or(entering.len());
                if let (Some(found), Some(own)) = (found, self.value(job, cell)) {
                    let before = std::mem::replace(&mut last[head as usize], ways.len() as u32);
                    ways.push((entering[found].0 + own, job, before));
                    graph.arcs.push((job, head));
                }
            }
            self.meter.count(looks)?;
            if graph.arcs.len() > MAX_ARCS {
                return Err(TooLarge(format!("a discard leaves more than {MAX_ARCS} arcs")));
            }
        }
        last[vertices - 1] = graph.vertices.len() as u32;
        graph.vertices.push((0, graph.arcs.len() as u32));
        graph.arcs.iter_mut().for_each(|arc| arc.1 = last[arc.1 as usize]);
        graph.arcs.shrink_to_fit();
        graph.vertices.shrink_to_fit();
        Ok(Some((self.prices.iter().copied().sum::<Wide>() + paths, graph)))
    }
}
