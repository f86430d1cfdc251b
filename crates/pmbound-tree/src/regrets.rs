//! What it costs to put a job off: how much dearer the cheapest path that runs it gets with time.
//! It only guides, and so can leave out which arc may follow which.

use crate::sets::members;
use crate::{
    graph::Graph,
    network::{IDLE, Network},
    prices::NONE,
};

pub(crate) struct Regrets {
    /// For each job, the last start with each regret, both rising from a regret of 0.
    stairs: Vec<Vec<(i64, i64)>>,
    /// Each job's place in those, which go by their first time; and its bit in a set of jobs.
    pub bit_of: Vec<usize>,
}

impl Regrets {
    /// On a graph that was just pruned.
    pub fn new(network: &Network, graph: &Graph) -> Self {
        let mut reach = vec![NONE; graph.vertices()];
        reach[..graph.machines.len()].fill(0);
        let mut stairs = vec![Vec::new(); network.jobs()];
        for vertex in 0..graph.vertices() {
            let before = reach[vertex] - graph.path_from(vertex);
            for arc in graph.from(vertex) {
                let excess = before + arc.onwards;
                reach[arc.head as usize] = reach[arc.head as usize].min(excess);
                if arc.job < IDLE {
                    stairs[arc.job as usize].push((graph.time(network, vertex as u32), excess));
                }
            }
        }
        for steps in &mut stairs {
            steps.sort_by_key(|step| std::cmp::Reverse(step.0));
            steps.dedup_by(|earlier, later| earlier.1 >= later.1);
            steps.reverse();
            let least = steps.first().map_or(0, |step| step.1);
            steps.iter_mut().for_each(|step| step.1 -= least);
        }
        let mut order: Vec<_> = (0..stairs.len()).collect();
        order.sort_by_key(|&job| stairs[job].first().map(|step| step.0));
        let mut bit_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(bit, &job)| bit_of[job] = bit);
        let stairs = order.into_iter().map(|job| std::mem::take(&mut stairs[job])).collect();
        Self { stairs, bit_of }
    }

    /// Over the jobs that are `left` but for one, if none starts before `time`. `None` if one must.
    pub fn sum(&self, left: &[u64], but: usize, time: i64) -> Option<i64> {
        let mut sum = 0_i64;
        for (word, &bits) in left.iter().enumerate() {
            for bit in members(bits).map(|bit| 64 * word + bit) {
                let steps = &self.stairs[bit];
                if steps.first()?.0 >= time {
                    return Some(sum);
                } else if bit != but {
                    sum = NONE.min(sum + steps.get(steps.partition_point(|step| step.0 < time))?.1);
                }
            }
        }
        Some(sum)
    }
}
