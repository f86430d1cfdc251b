//! The network with its arcs written out: as a list, a `petgraph` graph, DOT and DIMACS.

use std::fmt;

use petgraph::{
    dot::Dot,
    graph::{DiGraph, NodeIndex},
};

use crate::Network;

/// A node of Figure 4. Indices count from 0; labels count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// Where all flow begins.
    Source,
    /// The job with this index.
    Job(usize),
    /// The interval with this index.
    Interval(usize),
    /// Where all flow ends.
    Sink,
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Source => f.write_str("S"),
            Self::Job(job) => write!(f, "J{}", job + 1),
            Self::Interval(interval) => write!(f, "I{}", interval + 1),
            Self::Sink => f.write_str("T"),
        }
    }
}

/// An arc of Figure 4. It is displayed as there: (capacity, cost).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// The tail's position in [`Network::nodes`].
    pub from: usize,
    /// The position of the arc's head in [`Network::nodes`].
    pub to: usize,
    /// The most units that it carries.
    pub capacity: i64,
    /// The cost of a unit, in the objective's units.
    pub cost: f64,
    /// The cost as a 64-bit solver takes it: less a constant for each job, and with w/p rounded
    /// down on a scale that all arcs share.
    pub scaled_cost: i64,
}

impl fmt::Display for Arc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A cost under 0.1 keeps four significant digits, so that none shows as 0.
        let zeros = if self.cost == 0.0 { 0.0 } else { (-self.cost.abs().log10()).ceil() };
        let places = if zeros > 1.0 { 3 + zeros as usize } else { 3 };
        write!(f, "({}, {:.places$})", self.capacity, self.cost)
    }
}

impl Network {
    /// Returns the source, the jobs, the intervals and the sink, in that order.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        let inner =
            (0..self.jobs.len()).map(Node::Job).chain((0..self.intervals()).map(Node::Interval));
        [Node::Source].into_iter().chain(inner).chain([Node::Sink])
    }

    /// Returns the arcs out of the source, out of the jobs and into the sink, in that order.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + '_ {
        let jobs = self.jobs.len();
        let sink = 1 + jobs + self.intervals();
        let free = |from, to, capacity| Arc { from, to, capacity, cost: 0.0, scaled_cost: 0 };
        let supply = (0..jobs).map(move |job| free(0, 1 + job, self.jobs[job].processing()));
        let work = (0..jobs).flat_map(move |job| {
            self.intervals_of(job).map(move |k| Arc {
                cost: self.unit_cost(job, k),
                scaled_cost: self.scaled_cost(job, k),
                ..free(1 + job, 1 + jobs + k, self.length(k))
            })
        });
        let drain =
            (0..self.intervals()).map(move |k| free(1 + jobs + k, sink, self.capacities[k]));
        supply.chain(work).chain(drain)
    }

    /// Returns the graph, indexed like [`nodes`](Self::nodes) and [`arcs`](Self::arcs). It takes 56
    /// bytes an arc.
    pub fn to_graph(&self) -> DiGraph<Node, Arc> {
        let mut graph = DiGraph::new();
        for node in self.nodes() {
            graph.add_node(node);
        }
        for arc in self.arcs() {
            graph.add_edge(NodeIndex::new(arc.from), NodeIndex::new(arc.to), arc);
        }
        graph
    }

    /// Returns the graph in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        Dot::new(&self.to_graph()).to_string()
    }

    /// Returns the minimum-cost-flow problem in the DIMACS format, with the scaled costs. Its
    /// optimum is [`Flow::scaled_cost`](crate::Flow::scaled_cost), which may need more than 64
    /// bits.
    pub fn to_dimacs(&self) -> String {
        let (nodes, arcs, supply) = (self.nodes().count(), self.arcs().count(), self.supply());
        let mut text = format!("p min {nodes} {arcs}\nn 1 {supply}\nn {nodes} {}\n", -supply);
        text.extend(self.arcs().map(|Arc { from, to, capacity, scaled_cost, .. }| {
            format!("a {} {} 0 {capacity} {scaled_cost}\n", from + 1, to + 1)
        }));
        text
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_small_cost_keeps_its_digits() {
        let shown =
            |cost| super::Arc { from: 0, to: 1, capacity: 2, cost, scaled_cost: 0 }.to_string();
        let costs = [0.0, 0.5, 12.0, 1.0 / 30_000.0, -2e-9];
        let expected = ["0.000", "0.500", "12.000", "0.00003333", "-0.000000002000"];
        assert_eq!(costs.map(shown), expected.map(|cost| format!("(2, {cost})")));
    }
}
