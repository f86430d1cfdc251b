//! `pmbound-flow` as released.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
};

use pmbound_flow::{
    Arc, DEFAULT_CAP, Flow, MAX_ARCS, MAX_INTERVALS, Network, Node, Share, flow, flow_capped,
    flow_refined, flow_sharp,
};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, TimePrices};

use crate::Plain;

const _: usize = MAX_ARCS;
const _: usize = MAX_INTERVALS;
const _: i64 = DEFAULT_CAP;

fn functions() {
    let _: fn(&Instance, Objective, &Limits) -> Result<Flow, Error> = flow;
    let _: fn(&Instance, Objective, i64, &Limits) -> Result<Flow, Error> = flow_capped;
    let _: fn(&Instance, Objective, &Limits) -> Result<Flow, Error> = flow_refined;
    let _: fn(&Instance, Objective, &Limits) -> Result<Flow, Error> = flow_sharp;
}

fn arc_type() {
    implements!(Arc: Copy, Debug, PartialEq, Display, Plain);
    let _: fn(Arc) -> usize = |this| this.from;
    let _: fn(Arc) -> usize = |this| this.to;
    let _: fn(Arc) -> i64 = |this| this.capacity;
    let _: fn(Arc) -> f64 = |this| this.cost;
    let _: fn(Arc) -> i64 = |this| this.scaled_cost;
}

fn node_type() {
    implements!(Node: Copy, Debug, Eq, Hash, Display, Plain);
    let _ = [Node::Source, Node::Sink];
    let _: fn(usize) -> Node = Node::Job;
    let _: fn(usize) -> Node = Node::Interval;
}

fn network_type() {
    implements!(Network: Clone, Debug, Plain);
    fn nodes(this: &Network) -> impl Iterator<Item = Node> {
        Network::nodes(this)
    }
    fn arcs(this: &Network) -> impl Iterator<Item = Arc> + '_ {
        Network::arcs(this)
    }
    let _: fn(&Network) -> petgraph::graph::DiGraph<Node, Arc> = Network::to_graph;
    let _: fn(&Network) -> String = Network::to_dot;
    let _: fn(&Network) -> String = Network::to_dimacs;
    let _: fn(&Network) -> &[i64] = Network::dates;
    let _: fn(&Network) -> &[i64] = Network::capacities;
    let _: fn(&Network) -> i64 = Network::supply;
    let _: fn(&Network) -> f64 = Network::constant;
}

fn flow_type() {
    implements!(Flow: Clone, Debug, Plain);
    let _: fn(&Flow) -> Bound = Flow::bound;
    let _: fn(&Flow) -> &Network = Flow::network;
    let _: fn(&Flow) -> &[Share] = Flow::shares;
    let _: fn(&Flow, usize, usize) -> i64 = Flow::units;
    let _: fn(&Flow) -> f64 = Flow::cost;
    let _: fn(&Flow) -> Option<i128> = Flow::scaled_cost;
    let _: fn(&Flow) -> TimePrices = Flow::time_prices;
}

fn share_type() {
    implements!(Share: Copy, Debug, Ord, Plain);
    let _: fn(Share) -> usize = |this| this.job;
    let _: fn(Share) -> usize = |this| this.interval;
    let _: fn(Share) -> i64 = |this| this.units;
}
