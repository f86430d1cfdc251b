//! What proves a bound: what solvers hand over, and what a certificate stores.
//!
//! This is data only. The solvers and the checker each work out for themselves what it proves.

mod blocking;
mod lists;
mod prices;
mod sequences;
mod side;
mod textbook;
mod tree;

use std::sync::Arc;

use crate::{Coverage, Error, Feature, Instance, Objective};
pub use blocking::{CutPrices, PricedCut};
pub use lists::KeptLists;
pub use prices::{JobPrices, PoolPrices, RunPrices, TimePrices};
pub use sequences::{ExpandedLabels, SequenceLabel};
pub use side::{SidePrices, StartUpCut};
pub use textbook::TextbookRule;
pub use tree::{TreeProof, TreeStep};

/// The evidence for a lower bound, from which `pmbound-certificate` works the bound out again.
///
/// Most kinds are prices (Lagrangian multipliers) for a relaxation. Others record a search that
/// prices pruned, and their clones share that record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Prices of machine time. Jobs pay for the time they use, and may then overlap (§5.2).
    Time(TimePrices),
    /// Prices of jobs. Each machine earns a job's price whenever it runs the job, and may run any
    /// jobs any number of times, though not the same one twice in a row (§5.3.1).
    Jobs(JobPrices),
    /// Prices of jobs in a shop, where each machine has its own times, calendar and set-ups.
    Runs(RunPrices),
    /// Prices of jobs in a shop where no job costs anything. If they still prove a bound above 0,
    /// then no schedule exists.
    Infeasible(RunPrices),
    /// Prices of machine time in a shop, with separate prices for each pool of machines.
    Pools(PoolPrices),
    /// Prices of machine time together with prices of blocking cuts.
    Blocking(Arc<CutPrices>),
    /// The states that a dynamic program over list schedules kept.
    Lists(Arc<KeptLists>),
    /// The labels that a search over each machine's sequence expanded, in a shop.
    Sequences(Arc<ExpandedLabels>),
    /// The reduced-cost fixing and the branching of a branch and bound, in a shop.
    Tree(Arc<TreeProof>),
    /// A classical rule that solves a relaxation of the problem exactly.
    Textbook(TextbookRule),
    /// Proofs for disjoint sets of the jobs, whose bounds add up.
    Parts(Arc<PartProofs>),
    /// What the jobs cost if each has the machines to itself: [`Instance::least_cost`].
    Alone,
    /// Prices of jobs with deadlines, for which each machine is a knapsack of working time. If the
    /// machines cannot earn all the prices, then no schedule exists. The number is the unit in
    /// which the knapsacks are solved, or 0 if jobs may be split.
    Packing(JobPrices, i64),
    /// Under an objective that is no sum: a limit on the cost, and a proof that the instance
    /// [limited to](Instance::limited_to) that cost has no schedule.
    Limit(i64, Arc<Proof>),
}

/// Disjoint sets of jobs, each with a proof for the [`Instance::part`] that has only those jobs.
///
/// Any schedule of the whole instance is also a schedule of each part, so the parts' bounds add up.
/// A job that is in no part adds nothing. The sum loses nothing where idle time keeps the parts'
/// optimal schedules apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartProofs {
    parts: Vec<(Vec<usize>, Proof)>,
}

impl PartProofs {
    /// The problems that may be split: the cost is a sum over the jobs, and a schedule stays
    /// feasible when jobs are taken out of it. Set-up times are not among them, because a job that
    /// is taken out may have been a short cut between two families.
    pub const COVERAGE: Coverage =
        Coverage::plain("a proof by parts").with_late_jobs().with_features([
            Feature::Arrivals,
            Feature::Deadlines,
            Feature::Downtime,
            Feature::Earliness,
            Feature::Eligibility,
            Feature::FixedJobs,
            Feature::MachineTimes,
            Feature::Pauses,
        ]);

    /// Takes each part's jobs, as indices into the whole instance, with the proof for that part.
    /// Within a part's proof, job k is the k-th job of its list.
    ///
    /// # Errors
    /// Fails if a part is empty, if a job is listed twice, or if a part's proof has parts itself.
    pub fn new(parts: Vec<(Vec<usize>, Proof)>) -> Result<Self, Error> {
        let refuse = |message: &str| Err(Error::InvalidSetting(message.to_owned()));
        if parts.iter().any(|(jobs, _)| jobs.is_empty()) {
            return refuse("a part has no jobs");
        } else if parts.iter().any(|(_, proof)| matches!(proof, Proof::Parts(_))) {
            return refuse("a part cannot have parts of its own");
        }
        let mut listed: Vec<_> = parts.iter().flat_map(|(jobs, _)| jobs).collect();
        listed.sort_unstable();
        match listed.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => refuse(&format!("the parts list job {} twice", *pair[0] as u128 + 1)),
            None => Ok(Self { parts }),
        }
    }

    /// Returns each part's jobs and proof.
    pub fn parts(&self) -> &[(Vec<usize>, Proof)] {
        &self.parts
    }
}

impl Instance {
    /// Returns the instance that one part of a [`PartProofs`] speaks of: the given jobs alone, in
    /// the given order, on the same machines. This is [`subset`](Self::subset), but only for problems
    /// in which the optima of disjoint parts add up to a lower bound.
    ///
    /// # Errors
    /// Fails if [`PartProofs::COVERAGE`] does not cover the problem, or if an index is out of range.
    pub fn part(&self, objective: Objective, jobs: &[usize]) -> Result<Self, Error> {
        PartProofs::COVERAGE.require(self, objective)?;
        self.subset(jobs)
    }
}
