//! A beam search for paths of a branch's graph that run each job once.
//!
//! The graph has only what a cheaper schedule could use, and knows the cheapest way on from each
//! arc. A partial schedule is judged by how much dearer its paths are than the cheapest, and by
//! what the jobs that it has put off will add.

use std::collections::HashSet;

use pmbound_model::Budget;

use crate::{
    graph::Graph,
    network::{Network, Place, SETUP},
    prices::{NONE, Prices},
    regrets::Regrets,
};

/// About the nanoseconds to look at an arc, and to keep a state.
const ARC_NANOS: u64 = 25;
const STATE_NANOS: u64 = 150;
/// The width allows so many nanoseconds for each state with its arcs. Long idle stretches take far
/// more: a layer ends once the beam is so many times over its plan, and at the second number it gives up.
const PLANNED_NANOS: u64 = 250;
const OVERRUN: (u64, u64) = (2, 3);
/// Copies of a state are dropped only at the end of a layer, so it holds this many times the width.
const SPARE: usize = 2;
/// The states between two looks at the clock.
const STATES_A_LOOK: usize = 64;

/// Where a machine's path has got to: the job of its last arc, that arc's head, and the cheapest path on.
#[derive(Clone, Copy)]
struct PathEnd {
    job: u32,
    vertex: u32,
    onwards: i64,
}

struct State {
    /// By time, without those that have finished.
    machines: Vec<PathEnd>,
    /// A bit for each job that is left, in the order of [`Regrets`].
    left: Vec<u64>,
    excess: i64,
    /// The sum of a hash of each job that has run.
    key: u64,
    /// Its last run in the trail.
    trail: usize,
}

impl State {
    /// Its key once another job has run.
    fn key_with(&self, job: u32) -> u64 {
        self.key.wrapping_add(hash(!u64::from(job)))
    }
}

/// A state with one more run, on a machine whose predecessors in the list finish.
struct Child {
    score: i64,
    excess: i64,
    parent: usize,
    machine: usize,
    tail: u32,
    end: PathEnd,
}

pub(crate) struct Beam<'a> {
    network: &'a Network,
    graph: &'a Graph,
    prices: &'a Prices,
    /// The most excess of a schedule below the cost to beat.
    room: i64,
    /// About the nanoseconds so far.
    pub work: u64,
}

impl<'a> Beam<'a> {
    /// On a graph that was just pruned under these prices.
    pub fn new(network: &'a Network, graph: &'a Graph, prices: &'a Prices, room: i64) -> Self {
        Self { network, graph, prices, room, work: ARC_NANOS * graph.arcs.len() as u64 }
    }

    /// The runs of the best schedule that it finds in about `nanos`, one more job in each layer.
    pub fn search(&mut self, nanos: u64, budget: &Budget) -> Option<Vec<Place>> {
        let (graph, jobs, regrets) =
            (self.graph, self.network.jobs(), Regrets::new(self.network, self.graph));
        let at_source = |(source, &count): (usize, &i64)| {
            let onwards = graph.path_from(source);
            vec![PathEnd { job: SETUP, vertex: source as u32, onwards }; count as usize]
        };
        let machines = graph.machines.iter().enumerate().flat_map(at_source).collect();
        let left = (0..jobs).step_by(64).map(|from| u64::MAX >> (64 - 64.min(jobs - from)));
        let mut states =
            vec![State { machines, left: left.collect(), excess: 0, key: 0, trail: 0 }];
        let (mut trail, mut children, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let (began, each) = (self.work, nanos / jobs as u64);
        let width = (each / PLANNED_NANOS) as usize + 1;
        for layer in 1..=jobs as u64 {
            let mut cutoff = i64::MAX;
            for (parent, state) in states.iter().enumerate() {
                let is_cut = parent % STATES_A_LOOK == 0 && budget.interrupted().is_some();
                if is_cut || self.work - began > OVERRUN.1 * nanos {
                    return None;
                } else if self.work - began > OVERRUN.0 * each * layer && !children.is_empty() {
                    break;
                }
                self.expand(parent, state, (&regrets, cutoff), &mut children);
                let kept = SPARE * width;
                if children.len() > 2 * kept {
                    cutoff = children.select_nth_unstable_by_key(kept, |child| child.score).1.score;
                    children.truncate(kept);
                }
            }
            children.sort_by_key(|child| child.score);
            seen.clear();
            let is_new = |child: &Child| {
                let parent = &states[child.parent];
                let others = parent.machines[child.machine + 1..].iter().chain([&child.end]);
                let key = parent.key_with(child.end.job);
                seen.insert(others.fold(key, |key, own| key.wrapping_add(hash(own.vertex.into()))))
            };
            let grow = |child: Child| {
                let (parent, job) = (&states[child.parent], child.end.job);
                trail.push((parent.trail, Place { job, spot: graph.spot(child.tail as usize) }));
                let mut machines = parent.machines[child.machine..].to_vec();
                machines[0] = child.end;
                machines.sort_by_key(|end| graph.time(self.network, end.vertex));
                let (mut left, bit) = (parent.left.clone(), regrets.bit_of[job as usize]);
                left[bit / 64] &= !(1 << (bit % 64));
                let key = parent.key_with(job);
                State { machines, left, excess: child.excess, key, trail: trail.len() - 1 }
            };
            states = children.drain(..).filter(is_new).take(width).map(grow).collect();
            self.work += STATE_NANOS * states.len() as u64;
        }
        let last = trail[states.first()?.trail];
        let runs = std::iter::successors(Some(last), |run| Some(trail[run.0]));
        Some(runs.take(jobs).map(|run| run.1).collect())
    }

    /// Lists the next runs of the first machine, and of each later one if those before can finish.
    fn expand(
        &mut self,
        parent: usize,
        state: &State,
        (regrets, cutoff): (&Regrets, i64),
        children: &mut Vec<Child>,
    ) {
        let (network, graph) = (self.network, self.graph);
        let (mut excess, mut waiting) = (state.excess, Vec::new());
        for (machine, &end) in state.machines.iter().enumerate() {
            let other = state
                .machines
                .get(machine + 1)
                .map_or(i64::MAX, |next| graph.time(network, next.vertex));
            waiting.push((end, std::mem::replace(&mut excess, NONE)));
            while let Some((PathEnd { job, vertex, onwards }, before)) = waiting.pop() {
                if vertex as usize + 1 == graph.vertices() {
                    excess = excess.min(before);
                }
                let spot = graph.spot(vertex as usize);
                for arc in graph.from(vertex as usize) {
                    let excess = before + arc.onwards - onwards;
                    self.work += ARC_NANOS;
                    let bit = regrets.bit_of.get(arc.job as usize).copied();
                    if excess > self.room.min(cutoff) {
                        break;
                    } else if bit.is_some_and(|bit| state.left[bit / 64] >> (bit % 64) & 1 == 0)
                        || !network.may_follow(job, arc.job, spot)
                    {
                        continue;
                    }
                    let onwards = arc.onwards - self.prices.of(network, arc.job, spot);
                    let end = PathEnd { job: arc.job, vertex: arc.head, onwards };
                    let Some(bit) = bit else {
                        waiting.push((end, excess));
                        continue;
                    };
                    let regret =
                        regrets.sum(&state.left, bit, other.min(graph.time(network, arc.head)));
                    if let Some(score) = regret.map(|sum| sum + excess).filter(|&s| s < cutoff) {
                        children.push(Child { score, excess, parent, machine, tail: vertex, end });
                    }
                }
            }
            if excess == NONE {
                break;
            }
        }
    }
}

/// The finalizer of SplitMix64.
fn hash(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
