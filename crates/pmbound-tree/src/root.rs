//! The first graph of a tree, and the cost that the tree aims at.

use std::{ops::Range, sync::Arc};

use pmbound_model::Budget;

use crate::{
    branch::Discard,
    explorer::PASS_NANOS,
    growth::{Allowance, NetworkPaths, Unfinished},
    network::Network,
    prices::{MAX_SUM, Prices},
    search_tree::SearchTree,
};

/// The first tree may have so many arcs beside half of the network's, as it then takes about as
/// long as the scan. Each later one may have so many times more, up to the most (300 MB).
const FIRST_ARCS: usize = 400_000;
const GROWTH: usize = 3;
const MAX_ARCS: usize = 16_000_000;
/// Prices are multiples of one over this at the finest: rounding them then costs a bound of a
/// thousand jobs about a hundredth.
const MAX_SCALE: i64 = 1024;
/// About the nanoseconds to look at an arc of the network.
const SCAN_NANOS: u64 = 8;

/// About the nanoseconds to build a root in a network of so many arcs.
pub(crate) fn nanos(size: u64) -> u64 {
    (2 * SCAN_NANOS + PASS_NANOS / 2) * size
}

pub(crate) enum Root {
    Tree(SearchTree),
    /// This discard leaves nothing.
    Closed(Discard),
    /// The next attempt will be another.
    Nothing,
    Never,
}

pub(crate) struct RootBuilder {
    arcs: usize,
    /// The lowest aim that left too many.
    too_high: Option<i64>,
}

impl RootBuilder {
    pub fn new(network: &Network) -> Self {
        Self { arcs: MAX_ARCS.min(FIRST_ARCS + network.size() as usize / 2), too_high: None }
    }

    /// The next tree may be larger.
    pub fn grow(&mut self) {
        if self.arcs < MAX_ARCS {
            *self = Self { arcs: MAX_ARCS.min(self.arcs * GROWTH), too_high: None };
        }
    }

    /// The tree below this cost was too large to go on with.
    pub fn give_up(&mut self, below: i64) {
        *self = Self { arcs: MAX_ARCS, too_high: Some(below) };
    }

    /// One attempt at a tree that closes as much of a `gap` as it can, and about its nanoseconds.
    pub fn build(
        &mut self,
        network: &Arc<Network>,
        prices: &[f64],
        gap: Range<i64>,
        records: bool,
        budget: &Budget,
    ) -> (Root, u64) {
        // The prices of a schedule's runs must fit where they can.
        let scale = (network.max_price(MAX_SUM) / gap.end / 2).clamp(1, MAX_SCALE);
        let (prices, scan) = (Prices::new(network, prices, scale), SCAN_NANOS * network.size());
        let Some(paths) = NetworkPaths::new(network, &prices, budget) else {
            return (Root::Nothing, scan);
        };
        let (floor, top) = (gap.start.max(paths.value.bound()), gap.end.min(MAX_SUM / scale));
        let below = self.too_high.map_or(top, |too_high| floor + (too_high - floor) / 2).min(top);
        if paths.value.bound() >= top && top > gap.start {
            return (Root::Closed(Discard { prices, below: top, tracked: Vec::new() }), scan);
        } else if below <= floor {
            let is_largest = self.arcs == MAX_ARCS;
            self.grow();
            return (if is_largest { Root::Never } else { Root::Nothing }, scan);
        }
        let graph = paths.graph(network, &prices, below, Allowance { arcs: self.arcs, budget });
        let nanos = 2 * scan
            + 2 * PASS_NANOS * graph.as_ref().map_or(self.arcs, |graph| graph.arcs.len()) as u64;
        match graph {
            Ok(graph) => {
                return (
                    Root::Tree(SearchTree::new(network, (graph, prices), below, records)),
                    nanos,
                );
            }
            Err(Unfinished::TooLarge) => self.too_high = Some(below),
            Err(Unfinished::Interrupted) => {}
        }
        (Root::Nothing, nanos)
    }
}
