//! What a proof proves. Each kind has a file of its own, but `time` and `jobs` share [`plain`](crate::plain).

use pmbound_model::{Instance, Objective, Proof};

use crate::{
    CertificateError::{self, Overflow, Unreadable},
    blocking, lists,
    plain::Problem,
    pools, runs, sequences, tree,
};

/// The bound of a problem that has no schedule. No schedule of any instance costs as much.
pub const INFEASIBLE: i64 = i64::MAX;

/// The lower bound that `proof` gives for every schedule of `instance`, rounded up and at least 0.
/// It is [`INFEASIBLE`] if the proof shows that there is none.
///
/// Time prices take O(jobs × steps), whatever the horizon; job prices O(jobs × dates). The
/// record of a search takes time in proportion to its length, and proves its own threshold. A
/// tree takes a pass over the arcs that are left for each of its discards.
///
/// # Errors
/// If the arithmetic would overflow, if the proof breaks a rule of its kind, or if the work would
/// pass a limit, such as [`MAX_TABLE_DATES`](crate::MAX_TABLE_DATES).
pub fn proven_bound(
    instance: &Instance,
    objective: Objective,
    proof: &Proof,
) -> Result<i64, CertificateError> {
    let problem = Problem::new(instance, objective)?;
    let (total, scale) = match proof {
        Proof::Time(prices) => (problem.time_value(prices).ok_or(Overflow)?, prices.scale()),
        Proof::Jobs(prices) => {
            let table = problem.table_for(prices)?;
            (problem.job_value(prices, table).ok_or(Overflow)?, prices.scale())
        }
        Proof::Runs(prices) => {
            (runs::value(instance, Some(objective), prices)?, prices.prices().scale())
        }
        Proof::Pools(prices) => (pools::value(instance, objective, prices)?, prices.scale()),
        Proof::Infeasible(prices) => {
            return Ok(if runs::value(instance, None, prices)? > 0 { INFEASIBLE } else { 0 });
        }
        Proof::Blocking(prices) => (blocking::value(&problem, prices)?, prices.time().scale()),
        Proof::Lists(kept) => {
            return lists::follow(&problem, kept).map(|()| kept.threshold().max(0));
        }
        Proof::Sequences(labels) => {
            return sequences::follow(instance, objective, labels)
                .map(|()| labels.threshold().max(0));
        }
        Proof::Tree(steps) => return tree::follow(instance, objective, steps),
        _ => return Err(Unreadable("its kind of proof is unknown".to_owned())),
    };
    // Costs are integers and none is negative.
    let bound = if total > 0 { (total - 1) / scale + 1 } else { 0 };
    // Prices can prove any bound for rules that cannot be met.
    let is_plain = matches!(proof, Proof::Time(_) | Proof::Jobs(_) | Proof::Blocking(_));
    let bound = if is_plain { bound } else { bound.min((INFEASIBLE - 1).into()) };
    i64::try_from(bound).ok().filter(|&bound| bound < INFEASIBLE).ok_or(Overflow)
}
