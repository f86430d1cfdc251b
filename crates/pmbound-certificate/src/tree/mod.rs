//! Follows a tree of discards and splits. `docs/proofs.md` has the rules and their proofs.
//!
//! All is said of one optimal schedule, the *least*. If it answers a branch's splits, then it costs
//! at least the branch's bound, and if it also costs less than the cap, its paths are in the graph.

mod discard;
mod network;
mod problem;
pub(crate) mod text;

use std::{ops::Range, rc::Rc};

use pmbound_model::{Instance, Objective, TreeProof, TreeStep};

use crate::{
    CertificateError::{self, InvalidPrices, InvalidProof, Overflow, TooLarge, Unreadable},
    INFEASIBLE,
};
use discard::{Discard, Graph, Work};
use network::Network;
use problem::Problem;

/// The most splits on the way to a leaf, and the most jobs that one discard tracks.
const MAX_DEPTH: usize = 4096;
const MAX_TRACKED: usize = 4;
/// The greatest size of a price, so that all of them add up.
const MAX_PRICE: u128 = 1 << 100;
/// The most arcs and vertices in the graphs of the halves that wait, which then take 400 MB.
const MAX_WAITING: usize = 50_000_000;

#[derive(Clone)]
struct Branch<'a> {
    bound: i64,
    /// The least `below` so far. Once the bound reaches it, no step can raise the bound.
    cap: i64,
    /// `None` for the root's.
    graph: Option<Rc<Graph>>,
    /// The splits since the last discard, with their answers.
    answers: Vec<(&'a TreeStep, bool)>,
    /// The size of the graphs that wait with it, its own included.
    waiting: usize,
}

/// The least bound of any leaf, in the instance's own unit.
pub(crate) fn follow(
    instance: &Instance,
    objective: Objective,
    proof: &TreeProof,
) -> Result<i64, CertificateError> {
    check_form(instance, proof)?;
    if instance.jobs().is_empty() {
        return Ok(0);
    }
    let scale = i64::try_from(proof.scale).map_err(|_| Overflow)?;
    let network = Network::new(Problem::new(instance, objective, proof.unit)?, proof.horizon)?;
    let (work, mut least, mut halves) = (Work::default(), i64::MAX, Vec::<Branch>::new());
    let mut branch =
        Branch { bound: 0, cap: i64::MAX, graph: None, answers: Vec::new(), waiting: 0 };
    for step in &proof.steps {
        match step {
            TreeStep::Discard { below, prices, tracked } => {
                branch.cap = branch.cap.min(*below);
                if branch.bound < branch.cap {
                    work.add(network.windows.len() * (1 + branch.answers.len()))?;
                    let ends = allowed_ends(&network, &std::mem::take(&mut branch.answers));
                    let discard =
                        Discard::new((&network, &work), &ends, (prices, scale), branch.cap)?;
                    let outcome = discard.apply(branch.graph.take(), tracked)?;
                    let proven = |value: i128| (value.max(0) + proof.scale - 1) / proof.scale;
                    let bound = outcome.as_ref().map_or(branch.cap, |own| proven(own.0) as i64);
                    branch.bound = branch.bound.max(bound);
                    branch.graph = outcome.map(|own| Rc::new(own.1));
                }
            }
            TreeStep::Leaf => {
                least = least.min(branch.bound);
                let Some(next) = halves.pop() else { break };
                branch = next;
            }
            split => {
                // A graph that is shared has been counted.
                let own = branch.graph.as_ref().filter(|graph| Rc::strong_count(graph) == 1);
                branch.waiting = halves.last().map_or(0, |half| half.waiting)
                    + own.map_or(0, |graph| graph.size());
                if branch.waiting > MAX_WAITING {
                    return Err(TooLarge(format!(
                        "its open splits hold more than {MAX_WAITING} arcs and vertices"
                    )));
                }
                let mut other = branch.clone();
                other.answers.push((split, false));
                halves.push(other);
                branch.answers.push((split, true));
            }
        }
    }
    let unit = if objective.counts_late_jobs() { 1 } else { proof.unit };
    let is_infeasible = i128::from(least) > network.ceiling;
    Ok(if is_infeasible { INFEASIBLE } else { least.saturating_mul(unit).min(INFEASIBLE - 1) })
}

/// By class and job, the ends that agree with the answers.
fn allowed_ends(network: &Network, answers: &[(&TreeStep, bool)]) -> Vec<Range<i64>> {
    let mut ends = vec![0..i64::MAX; network.windows.len()];
    for &(split, is_yes) in answers {
        let classes = ends.chunks_mut(network.jobs());
        match *split {
            TreeStep::EndsBy { job, date } => {
                for (other, ends) in classes.flat_map(|class| class.iter_mut().enumerate()) {
                    if is_yes && (other == job || network.goes_before(other, job)) {
                        ends.end = ends.end.min(date.saturating_add(1));
                    } else if !is_yes && (other == job || network.goes_before(job, other)) {
                        ends.start = ends.start.max(date.saturating_add(1));
                    }
                }
            }
            TreeStep::RunsLike { job, machine } => {
                let asked = network.problem.class_of(machine);
                let barred = classes.enumerate().filter(|(class, _)| (*class == asked) != is_yes);
                barred.for_each(|(_, ends)| ends[job] = 0..0);
            }
            _ => {}
        }
    }
    ends
}

/// All that can be judged without a graph.
fn check_form(instance: &Instance, proof: &TreeProof) -> Result<(), CertificateError> {
    if proof.unit < 1 || proof.scale < 1 {
        return Err(InvalidPrices("the unit and the scale must be positive".to_owned()));
    }
    // For each branch that has not ended: its depth, and whether it has had a discard.
    let (jobs, mut open) = (instance.jobs().len(), vec![(0, false)]);
    for (step, number) in proof.steps.iter().zip(1_usize..) {
        let refuse = |cause: &str| Err(InvalidProof(format!("step {number} {cause}")));
        let Some((depth, has_graph)) = open.pop() else { return refuse("follows the last leaf") };
        match step {
            TreeStep::Discard { prices, tracked, .. } => {
                let is_wrong =
                    |at: usize| tracked[at] >= jobs || tracked[..at].contains(&tracked[at]);
                if prices.len() != jobs {
                    return refuse(&format!(
                        "has {} prices, but there are {jobs} jobs",
                        prices.len()
                    ));
                } else if prices.iter().any(|price| price.unsigned_abs() > MAX_PRICE) {
                    return Err(Overflow);
                } else if tracked.len() > MAX_TRACKED {
                    return refuse(&format!("tracks more than {MAX_TRACKED} jobs"));
                } else if (0..tracked.len()).any(is_wrong) {
                    return refuse("tracks an unknown job, or one twice");
                } else if !has_graph && !tracked.is_empty() {
                    return refuse("tracks jobs, but no discard comes before it");
                }
                open.push((depth, true));
            }
            TreeStep::EndsBy { job, .. } | TreeStep::RunsLike { job, .. } if *job >= jobs => {
                return refuse("names no job");
            }
            TreeStep::RunsLike { machine, .. } if *machine >= instance.machines() => {
                return refuse("names no machine");
            }
            TreeStep::EndsBy { .. } | TreeStep::RunsLike { .. } if depth == MAX_DEPTH => {
                return Err(TooLarge(format!("its tree is more than {MAX_DEPTH} splits deep")));
            }
            TreeStep::EndsBy { .. } | TreeStep::RunsLike { .. } => {
                open.extend([(depth + 1, has_graph); 2])
            }
            TreeStep::Leaf => {}
            _ => return Err(Unreadable(format!("step {number} is of an unknown kind"))),
        }
    }
    match open.len() {
        0 => Ok(()),
        count => Err(InvalidProof(format!("its steps end with {count} of the leaves missing"))),
    }
}
