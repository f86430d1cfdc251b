//! `pmbound-flow` as release 89b0b1e has it.

use std::{fmt::Debug, fmt::Display, hash::Hash};

use petgraph::graph::DiGraph;
use pmbound_flow::{Arc, DEFAULT_CAP, Flow, MAX_ARCS, MAX_INTERVALS, Network, Node, Share, flow,
    flow_capped, flow_refined, flow_sharp};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, TimePrices};
use super::Plain;

const _: i64 = DEFAULT_CAP;
const _: usize = MAX_ARCS;
const _: usize = MAX_INTERVALS;
function!(flow(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Flow, Error>);
function!(flow_capped(instance: &Instance, objective: Objective, cap: i64,
    limits: &Limits) -> Result<Flow, Error>);
function!(flow_refined(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Flow,
    Error>);
function!(flow_sharp(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Flow,
    Error>);

fields!(Arc { from: usize, to: usize, capacity: i64, cost: f64, scaled_cost: i64 });
traits!(Arc: Clone, Copy, Debug, PartialEq, Display, Plain);

traits!(Flow: Clone, Debug, Plain);
function!(Flow::bound(this: &Flow) -> Bound);
function!(Flow::network(this: &Flow) -> &Network);
function!(Flow::shares(this: &Flow) -> &[Share]);
function!(Flow::units(this: &Flow, job: usize, interval: usize) -> i64);
function!(Flow::cost(this: &Flow) -> f64);
function!(Flow::scaled_cost(this: &Flow) -> Option<i128>);
function!(Flow::time_prices(this: &Flow) -> TimePrices);

traits!(Network: Clone, Debug, Plain);
function!(Network::nodes(this: &Network) -> impl Iterator<Item = Node> + use<>);
function!(Network::arcs(this: &Network) -> impl Iterator<Item = Arc> + '_);
function!(Network::to_graph(this: &Network) -> DiGraph<Node, Arc>);
function!(Network::to_dot(this: &Network) -> String);
function!(Network::to_dimacs(this: &Network) -> String);
function!(Network::dates(this: &Network) -> &[i64]);
function!(Network::capacities(this: &Network) -> &[i64]);
function!(Network::supply(this: &Network) -> i64);
function!(Network::constant(this: &Network) -> f64);

function!(Node::Job(field0: usize) -> Node);
function!(Node::Interval(field0: usize) -> Node);
const _: &[Node] = &[Node::Source, Node::Sink];
traits!(Node: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Plain);

fields!(Share { job: usize, interval: usize, units: i64 });
traits!(Share: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Plain);
