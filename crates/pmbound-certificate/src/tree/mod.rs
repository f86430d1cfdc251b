//! Follows a branch and bound with reduced-cost fixing. `docs/proofs.md` has the rules and their proofs.
//!
//! Every rule speaks of one schedule, the first optimal one in a fixed order. If that schedule agrees
//! with a branch's decisions, it costs at least the branch's bound. If it also costs less than the
//! branch's cap, its paths are in the branch's graph.

mod discard;
mod network;
mod sweep;
pub(crate) mod text;

use std::{ops::Range, rc::Rc};

use pmbound_model::{TreeProof, TreeStep};

use crate::{
    CertificateError::{self, InvalidPrices, InvalidProof, Overflow, TooLarge, Unreadable},
    exact::{Narrow, Wide},
    view::View,
    work::Meter,
};
use discard::{Discard, Graph};
use network::Network;

/// The most splits on the way to a leaf, and the most jobs that one discard tracks.
const MAX_DEPTH: usize = 4096;
const MAX_TRACKED: usize = 4;
/// The greatest size of a price, so that all of them add up.
const MAX_PRICE: u128 = 1 << 100;
/// The most arcs and vertices in the graphs of the halves that wait, which then take 400 MB.
const MAX_WAITING: usize = 50_000_000;

#[derive(Clone)]
struct Branch<'a> {
    bound: Narrow,
    /// The least `below` so far. Once the bound reaches it, no step can raise the bound.
    cap: Narrow,
    /// `None` for the root's.
    graph: Option<Rc<Graph>>,
    /// The splits since the last discard, with their answers.
    answers: Vec<(&'a TreeStep, bool)>,
    /// The size of the graphs that wait with it, its own included.
    waiting: usize,
}

/// Returns the least bound of any leaf, in the instance's own unit, or `None` if it shows that there
/// is no schedule.
pub(crate) fn follow(
    view: &View,
    proof: &TreeProof,
    meter: &Meter,
) -> Result<Option<Wide>, CertificateError> {
    check_form(view, proof)?;
    if view.jobs.is_empty() {
        return Ok(Some(Wide::ZERO));
    }
    let scale = Wide(proof.scale).checked_narrow().ok_or(Overflow)?;
    let network = Network::new(view.in_unit(proof.unit)?, proof)?;
    meter.count(network.cells.len() + network.windows.len())?;
    // The instance justifies one pass over the root, which is all that a solver's tree takes.
    meter.grant(network.root_work());
    let (mut least, mut halves) = (Narrow::MAX, Vec::<Branch>::new());
    let mut branch = Branch {
        bound: Narrow::ZERO,
        cap: Narrow::MAX,
        graph: None,
        answers: Vec::new(),
        waiting: 0,
    };
    // A lone discard leaves its graph to no other step, and with set-ups that graph can be huge.
    let is_lone = proof.steps.len() == 2 && network.view.has_setups();
    for step in &proof.steps {
        match step {
            TreeStep::Discard { below, prices, tracked } => {
                branch.cap = branch.cap.min(*below);
                if branch.bound < branch.cap {
                    meter.count(network.windows.len().saturating_mul(1 + branch.answers.len()))?;
                    let ends = allowed_ends(&network, &std::mem::take(&mut branch.answers));
                    let discard =
                        Discard::new((&network, meter), &ends, (prices, scale), branch.cap)?;
                    let outcome = if is_lone && sweep::closes(&discard)? {
                        None
                    } else {
                        discard.apply(branch.graph.take(), tracked)?
                    };
                    let proven = outcome.as_ref().map(|own| own.0.to_bound(scale.wide()).narrow());
                    branch.bound = branch.bound.max(proven.unwrap_or(branch.cap));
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
    let unit = if view.objective.counts_late_jobs() { 1 } else { proof.unit };
    Ok((least.wide() <= network.ceiling).then(|| least.times(Narrow(unit))))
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
                let asked = network.classes.of(machine);
                let barred = classes.enumerate().filter(|(class, _)| (*class == asked) != is_yes);
                barred.for_each(|(_, ends)| ends[job] = 0..0);
            }
            _ => {}
        }
    }
    ends
}

/// All that can be judged without a graph.
fn check_form(view: &View, proof: &TreeProof) -> Result<(), CertificateError> {
    if proof.unit < 1 || proof.scale < 1 {
        return Err(InvalidPrices("the unit and the scale must be positive".to_owned()));
    }
    // For each branch that has not ended: its depth, and whether it has had a discard.
    let (jobs, mut open) = (view.jobs.len(), vec![(0_usize, false)]);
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
            TreeStep::RunsLike { machine, .. } if *machine >= view.machines() => {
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
