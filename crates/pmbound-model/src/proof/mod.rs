//! What proves a bound: what solvers hand over, and what a certificate stores.
//!
//! This is data only. The solvers and the checker each work out for themselves what it proves.

mod blocking;
mod lists;
mod prices;
mod sequences;
mod tree;

use std::sync::Arc;

pub use blocking::{CutPrices, PricedCut};
pub use lists::KeptLists;
pub use prices::{JobPrices, PoolPrices, RunPrices, TimePrices};
pub use sequences::{ExpandedLabels, SequenceLabel};
pub use tree::{TreeProof, TreeStep};

/// Prices and the relaxation in which they prove a bound, or the record of a search that they
/// pruned. Clones share the record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Jobs buy machine time, and machines have no capacity (§5.2).
    Time(TimePrices),
    /// The sum of the prices, plus for each machine the cheapest sequence of jobs from its ready
    /// time to the horizon, in which no job follows itself, even after idling (§5.3.1).
    Jobs(JobPrices),
    /// As `Jobs`, with each machine's own times, calendar and set-ups, and any cost.
    Runs(RunPrices),
    /// As `Runs`, with no job costing anything. A bound above 0 then shows that no schedule exists.
    Infeasible(RunPrices),
    /// As `Time`, with each pool's own times, calendar and prices, and any cost.
    Pools(PoolPrices),
    /// As `Time`, with prices for blocking cuts too.
    Blocking(Arc<CutPrices>),
    /// The partial list schedules that a dynamic program kept.
    Lists(Arc<KeptLists>),
    /// The labels that a search over each machine's sequence expanded, under any rules.
    Sequences(Arc<ExpandedLabels>),
    /// The discards and splits of a branch and bound over runs, under any rules.
    Tree(Arc<TreeProof>),
}
