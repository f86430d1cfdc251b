//! The starts that are left, with the starts that may follow each on its machine.
//!
//! A job may not follow itself, nor follow a job when swapping the two would be better: cheaper,
//! or as cheap with the shorter job first, or else with the lower index first. A swap moves no other
//! job, so the schedule that is best in that order has no such pair. This is the arc-time-indexed
//! relaxation, and far stronger than §5.3.1 where many jobs are on time.

use std::ops::RangeInclusive;

use pmbound_dual::{
    Problem, Start,
    integer::{self, SCALE},
    vector::min,
};

/// The cost of a path that does not exist.
const NONE: i128 = i128::MAX / 4;

/// A job at a start time, or, with the job one past the last, a wait for a release date.
#[derive(Clone, Copy)]
struct Node {
    cost: f64,
    start: Start,
    /// Where this node's links end; they begin where the last node's do.
    links_end: u32,
}

/// Links lead to lower indices. Node 0 ends a path, and the last nodes begin one for each group.
pub(super) struct Chains {
    nodes: Vec<Node>,
    links: Vec<u32>,
}

impl Chains {
    /// Links `starts`, which go by date, unless that would take more than `max_links`.
    pub fn new(problem: &Problem, starts: &[Start], max_links: usize) -> Option<Self> {
        let wait = Start { job: problem.tasks.len() as u32, date: 0 };
        let mut chains = Self { nodes: Vec::new(), links: Vec::new() };
        chains.push(0.0, wait);
        // For each date: its nodes, and the node that waits for the next release after it.
        let mut dates = vec![(0..0, 0); problem.horizon as usize + 1];
        let (mut later, mut next_wait) = (starts.iter().rev().peekable(), 0);
        for date in (0..problem.horizon as u32).rev() {
            let first = chains.nodes.len() as u32;
            while let Some(&start) = later.next_if(|start| start.date == date) {
                let task = &problem.tasks[start.job as usize];
                let (next, waiting) = dates[date as usize + task.processing as usize].clone();
                let allowed =
                    |&node: &u32| may_follow(problem, start, chains.nodes[node as usize].start.job);
                chains.links.extend(next.filter(allowed).chain([waiting]));
                chains.push(task.cost(date.into()) as f64, start);
            }
            let here = first..chains.nodes.len() as u32;
            dates[date as usize] = (here.clone(), next_wait);
            let release =
                |node: u32| problem.tasks[chains.nodes[node as usize].start.job as usize].release;
            let released: Vec<_> = here.filter(|&node| release(node) == date.into()).collect();
            if !released.is_empty() {
                chains.links.extend(released.into_iter().chain([next_wait]));
                next_wait = chains.push(0.0, wait);
            }
            if chains.links.len() > max_links {
                return None;
            }
        }
        for group in &problem.groups {
            let (next, waiting) = dates[group.ready as usize].clone();
            chains.links.extend(next.chain([waiting]));
            chains.push(0.0, wait);
        }
        Some(chains)
    }

    fn push(&mut self, cost: f64, start: Start) -> u32 {
        self.nodes.push(Node { cost, start, links_end: self.links.len() as u32 });
        self.nodes.len() as u32 - 1
    }

    fn links_of(&self, node: usize) -> &[u32] {
        &self.links[self.nodes[node - 1].links_end as usize..self.nodes[node].links_end as usize]
    }

    fn first_source(&self, problem: &Problem) -> usize {
        self.nodes.len() - problem.groups.len()
    }

    /// The work of one evaluation, and about a quarter of the bytes held.
    pub fn size(&self) -> usize {
        self.links.len() + 6 * self.nodes.len()
    }

    /// The starts, latest first.
    pub fn starts(&self, problem: &Problem) -> impl Iterator<Item = Start> {
        let jobs = problem.tasks.len() as u32;
        self.nodes.iter().map(|node| node.start).filter(move |start| start.job < jobs)
    }

    /// The relaxation's value. Calls `take` for each start on the cheapest paths, with the number
    /// of machines that take it. `costs` is a buffer.
    pub fn evaluate(
        &self,
        problem: &Problem,
        prices: &[f64],
        costs: &mut Vec<f64>,
        mut take: impl FnMut(Start, f64),
    ) -> f64 {
        costs.resize(self.nodes.len(), 0.0);
        let mut from = 0;
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let links = &self.links[from..node.links_end as usize];
            let then =
                links.iter().fold(f64::INFINITY, |least, &next| min(least, costs[next as usize]));
            costs[index] = node.cost - prices.get(node.start.job as usize).unwrap_or(&0.0) + then;
            from = node.links_end as usize;
        }
        let mut value = prices.iter().sum();
        for (group, mut node) in problem.groups.iter().zip(self.first_source(problem)..) {
            value += group.count as f64 * costs[node];
            while node != 0 {
                let start = self.nodes[node].start;
                if (start.job as usize) < prices.len() {
                    take(start, group.count as f64);
                }
                let links = self.links_of(node).iter().map(|&next| next as usize);
                node = links.reduce(|a, b| if costs[b] < costs[a] { b } else { a }).unwrap_or(0);
            }
        }
        value
    }

    /// In integers: the bound that `prices` prove for the schedules in which each job starts in its
    /// window, and the chains that those cheaper than `below` can use. `None` if there are none.
    pub fn prune(
        &self,
        problem: &Problem,
        prices: &[f64],
        below: i64,
        window: impl Fn(u32) -> RangeInclusive<u32>,
    ) -> Option<(i64, Self)> {
        let prices = integer::to_integers(prices);
        let own = |node: &Node| match problem.tasks.get(node.start.job as usize) {
            None => 0,
            Some(_) if !window(node.start.job).contains(&node.start.date) => NONE,
            Some(task) => {
                SCALE * i128::from(task.cost(node.start.date.into()))
                    - prices[node.start.job as usize]
            }
        };
        let (count, sources) = (self.nodes.len(), self.first_source(problem));
        let mut after = vec![0; count];
        for index in 1..count {
            let then =
                self.links_of(index).iter().map(|&next| after[next as usize]).min().unwrap_or(NONE);
            let own = own(&self.nodes[index]);
            after[index] = if then == NONE || own == NONE { NONE } else { own + then };
        }
        let mut value: i128 = prices.iter().sum();
        for (group, &path) in problem.groups.iter().zip(&after[sources..]) {
            let path = (path != NONE).then_some(path)?;
            value = value.saturating_add(path.saturating_mul(group.count.into()));
        }
        let room = (SCALE * (i128::from(below) - 1)).saturating_sub(value).min(NONE / 2);

        // The cheapest way through the end of each node, less the cheapest path of its machine.
        let mut through = vec![NONE; count];
        (sources..count).for_each(|source| through[source] = -after[source]);
        let usable = |through: i128, next: u32| {
            after[next as usize] != NONE && through + after[next as usize] <= room
        };
        for index in (1..count).rev() {
            if through[index] != NONE {
                through[index] += own(&self.nodes[index]);
                for &next in self.links_of(index) {
                    if usable(through[index], next) {
                        through[next as usize] = through[next as usize].min(through[index]);
                    }
                }
            }
        }

        let mut kept = Self { nodes: vec![self.nodes[0]], links: Vec::new() };
        let mut places = vec![0; count];
        let mut has_start = vec![false; prices.len() + 1];
        for index in (1..count).filter(|&index| through[index] != NONE) {
            let links = self.links_of(index).iter().filter(|&&next| usable(through[index], next));
            kept.links.extend(links.map(|&next| places[next as usize]));
            places[index] = kept.push(self.nodes[index].cost, self.nodes[index].start);
            has_start[self.nodes[index].start.job as usize] = true;
        }
        let feasible = room >= 0 && !has_start.contains(&false);
        feasible.then(|| (integer::to_bound(problem, value, SCALE) - problem.constant, kept))
    }
}

/// Whether `job` may start on the same machine as `first` ends.
fn may_follow(problem: &Problem, first: Start, job: u32) -> bool {
    let (a, b) = (&problem.tasks[first.job as usize], &problem.tasks[job as usize]);
    let date = i64::from(first.date);
    if b.release > date {
        return true;
    }
    let kept = (a.cost(date) + b.cost(date + a.processing), a.processing, first.job);
    let swapped = (b.cost(date) + a.cost(date + b.processing), b.processing, job);
    kept < swapped
}
