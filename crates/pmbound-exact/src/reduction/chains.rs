//! The runs that are left, with the runs that may follow each on its machine: a graph without
//! cycles in which each machine takes one path. Whoever builds it decides which rules it holds.

use pmbound_dual::{
    integer::{self, SCALE},
    vector::min,
};
use pmbound_model::div_ceil;

/// The cost of a path that does not exist.
const NONE: i128 = i128::MAX / 4;
/// The node that ends every path.
pub(crate) const END: u32 = 0;

/// A job on a class of machines at a start time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub job: u32,
    pub date: u32,
    pub class: u32,
}

/// A run, or, with the job one past the last, a junction that only leads on.
#[derive(Clone, Copy)]
struct Node {
    cost: i64,
    place: Place,
    /// Where this node's links end; they begin where the last node's do.
    links_end: u32,
}

/// Links lead to lower indices. The last nodes are the sources, where machines begin.
pub(crate) struct Chains {
    nodes: Vec<Node>,
    links: Vec<u32>,
    /// The number of machines at each source.
    machines: Vec<i64>,
    jobs: u32,
}

impl Chains {
    /// Just the [`END`].
    pub fn new(jobs: usize) -> Self {
        let mut chains =
            Self { nodes: Vec::new(), links: Vec::new(), machines: Vec::new(), jobs: jobs as u32 };
        chains.push_junction(&mut Vec::new());
        chains
    }

    fn push(&mut self, cost: i64, place: Place) -> u32 {
        self.nodes.push(Node { cost, place, links_end: self.links.len() as u32 });
        self.nodes.len() as u32 - 1
    }

    /// Adds a run, and takes its links.
    pub fn push_run(&mut self, place: Place, cost: i64, links: &mut Vec<u32>) -> u32 {
        self.links.append(links);
        self.push(cost, place)
    }

    pub fn push_junction(&mut self, links: &mut Vec<u32>) -> u32 {
        self.push_run(Place { job: self.jobs, date: 0, class: 0 }, 0, links)
    }

    /// After the first source, only sources may be added.
    pub fn push_source(&mut self, machines: i64, links: &mut Vec<u32>) {
        self.machines.push(machines);
        self.push_junction(links);
    }

    pub fn next_node(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn job(&self, node: u32) -> u32 {
        self.nodes[node as usize].place.job
    }

    pub fn links(&self) -> usize {
        self.links.len()
    }

    fn links_of(&self, node: usize) -> &[u32] {
        &self.links[self.nodes[node - 1].links_end as usize..self.nodes[node].links_end as usize]
    }

    fn first_source(&self) -> usize {
        self.nodes.len() - self.machines.len()
    }

    /// The work of one evaluation, and about a quarter of the bytes held.
    pub fn size(&self) -> usize {
        self.links.len() + 6 * self.nodes.len()
    }

    /// The runs, in the order in which they were added.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.nodes.iter().map(|node| node.place).filter(|place| place.job < self.jobs)
    }

    /// The relaxation's value. Calls `take` for each run on the cheapest paths, with its cost and
    /// the number of machines that take it. `costs` is a buffer.
    pub fn evaluate(
        &self,
        prices: &[f64],
        costs: &mut Vec<f64>,
        mut take: impl FnMut(Place, i64, f64),
    ) -> f64 {
        costs.resize(self.nodes.len(), 0.0);
        let mut from = 0;
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let links = &self.links[from..node.links_end as usize];
            let then =
                links.iter().fold(f64::INFINITY, |least, &next| min(least, costs[next as usize]));
            costs[index] =
                node.cost as f64 - prices.get(node.place.job as usize).unwrap_or(&0.0) + then;
            from = node.links_end as usize;
        }
        let mut value = prices.iter().sum();
        for (&machines, mut node) in self.machines.iter().zip(self.first_source()..) {
            value += machines as f64 * costs[node];
            while node != END as usize {
                let Node { place, cost, .. } = self.nodes[node];
                if place.job < self.jobs {
                    take(place, cost, machines as f64);
                }
                let links = self.links_of(node).iter().map(|&next| next as usize);
                node = links.reduce(|a, b| if costs[b] < costs[a] { b } else { a }).unwrap_or(0);
            }
        }
        value
    }

    /// In integers: the bound that `prices` prove for the schedules whose runs are all `allowed`,
    /// and the chains that those cheaper than `below` can use. `None` if there are none.
    pub fn prune(
        &self,
        prices: &[f64],
        below: i64,
        allowed: impl Fn(Place) -> bool,
    ) -> Option<(i64, Self)> {
        let prices = integer::to_integers(prices);
        let own = |node: &Node| match prices.get(node.place.job as usize) {
            None => 0,
            Some(_) if !allowed(node.place) => NONE,
            Some(price) => SCALE * i128::from(node.cost) - price,
        };
        let (count, sources) = (self.nodes.len(), self.first_source());
        let mut after = vec![0; count];
        for index in 1..count {
            let then =
                self.links_of(index).iter().map(|&next| after[next as usize]).min().unwrap_or(NONE);
            let own = own(&self.nodes[index]);
            after[index] = if then == NONE || own == NONE { NONE } else { own + then };
        }
        let mut value: i128 = prices.iter().sum();
        for (&machines, &path) in self.machines.iter().zip(&after[sources..]) {
            let path = (path != NONE).then_some(path)?;
            value = value.saturating_add(path.saturating_mul(machines.into()));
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

        let mut kept = Self { machines: self.machines.clone(), ..Self::new(self.jobs as usize) };
        let mut moved = vec![0; count];
        let mut has_start = vec![false; prices.len() + 1];
        for index in (1..count).filter(|&index| through[index] != NONE) {
            let links = self.links_of(index).iter().filter(|&&next| usable(through[index], next));
            kept.links.extend(links.map(|&next| moved[next as usize]));
            moved[index] = kept.push(self.nodes[index].cost, self.nodes[index].place);
            has_start[self.nodes[index].place.job as usize] = true;
        }
        let feasible = room >= 0 && !has_start.contains(&false);
        feasible.then(|| (div_ceil(value.max(0), SCALE) as i64, kept))
    }
}
