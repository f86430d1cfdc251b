//! Lets the arcs into one vertex share the work of finding the cheapest that may follow them.

use crate::{graph::Graph, kernel::FAN, network::Network};

/// The sets of successors among which one is sought that a larger set can build on.
const LOOK_BACK: usize = 12;

/// A value, and what it stands for under the graph's own prices, times their scale.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub value: u32,
    pub base: i64,
}

/// For each arc into one vertex, the set of those that may follow it.
#[derive(Default)]
pub(crate) struct Successors {
    words: usize,
    bits: Vec<u64>,
    highest: Vec<u32>,
    /// The size of each set and its index, ascending; and in that order, its least value once made.
    order: Vec<(u32, usize)>,
    least: Vec<Option<Operand>>,
}

impl Successors {
    pub fn fill(
        &mut self,
        network: &Network,
        graph: &Graph,
        vertex: usize,
        entering: impl Iterator<Item = u32>,
    ) {
        let (leaving, spot) = (graph.from(vertex), graph.spot(vertex));
        self.words = leaving.len().div_ceil(64);
        self.bits.clear();
        self.order.clear();
        self.least.clear();
        self.highest.clear();
        self.highest.extend(leaving.iter().map(|then| network.highest_before(then.job, spot)));
        for (index, job) in entering.enumerate() {
            let rank = network.rank(job);
            for (arcs, highest) in leaving.chunks(64).zip(self.highest.chunks(64)) {
                let follows = arcs.iter().zip(highest).rev().map(|(then, &highest)| {
                    u64::from(rank <= highest && network.may_follow(job, then.job, spot))
                });
                self.bits.push(follows.fold(0, |word, bit| word << 1 | bit));
            }
            self.order.push((
                self.bits[index * self.words..].iter().map(|word| word.count_ones()).sum(),
                index,
            ));
            self.least.push(None);
        }
        self.order.sort_unstable();
    }

    /// Which of the entering arcs has this turn. Those with the fewest successors go first.
    pub fn entering(&self, turn: usize) -> usize {
        self.order[turn].1
    }

    fn set(&self, turn: usize) -> &[u64] {
        &self.bits[self.order[turn].1 * self.words..][..self.words]
    }

    /// Few values whose least is that of a set: a smaller set's least, and the arcs that it lacks.
    pub fn list(
        &mut self,
        turn: usize,
        arcs: &[Operand],
        merge: impl FnOnce(&mut Vec<Operand>) -> Operand,
        list: &mut Vec<Operand>,
    ) {
        if arcs.is_empty() {
            return list.push(Operand { value: 0, base: 0 });
        }
        let size = self.order[turn].0 as usize;
        let is_within = |other: &usize| {
            self.set(*other).iter().zip(self.set(turn)).all(|(part, whole)| part & !whole == 0)
        };
        let made = (0..turn).rev().filter(|&other| self.least[other].is_some());
        let smaller = made.take(LOOK_BACK).find(is_within).filter(|_| size > FAN);
        list.extend(smaller.and_then(|other| self.least[other]));
        for (word, &bits) in self.set(turn).iter().enumerate() {
            let mut bits = bits & !smaller.map_or(0, |other| self.set(other)[word]);
            while bits != 0 {
                list.push(arcs[64 * word + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
        if list.len() > FAN {
            // The run's own instruction has room for the rest.
            let least = merge(list);
            list.push(least);
            self.least[turn] = Some(least);
        }
    }
}
