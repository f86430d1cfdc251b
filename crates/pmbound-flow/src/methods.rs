//! The flow bounds (§3): jobs as unit pieces, poured into intervals of time.
//!
//! A job sends p units to the intervals from its release on: at most an interval's length to each,
//! and all jobs together at most its machine time. A unit costs w/p times the tardiness at the end
//! of the interval's first unit of time. Every schedule that ends by the horizon is such a flow and
//! costs at least as much, so the cheapest flow is a bound. For the completion objectives the
//! pieces end on average (p − 1)/2 before their job, which is added back (§3.2).
//!
//! `flow` and `flow-refined` have O(n) intervals and O(n²) arcs whatever the size of the numbers,
//! and take a bit an arc. Choose `flow-refined` for weighted completion time, where it is close to
//! the time-indexed LP, and when times are too long for that LP. `flow` is weak when release dates
//! are few. For tardiness, `flow-sharp` is much stronger in the same time. `flow-capped` grows
//! with the horizon, and pays off only with a small cap.

use pmbound_model::{Error, Instance, Limits, Objective};

use crate::{Flow, Network, dates::Grid, solution::solve};

/// The paper's choice of a, the longest interval of [`flow_capped`].
pub const DEFAULT_CAP: i64 = 15;

/// Computes the bound `flow`, whose intervals lie between the release dates, due dates, ready times
/// and the horizon. An iteration is a pivot of the network simplex method.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_ARCS`](crate::MAX_ARCS) or
/// [`MAX_INTERVALS`](crate::MAX_INTERVALS).
pub fn flow(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Flow, Error> {
    run("flow", instance, objective, Grid::Events, false, limits)
}

/// Computes the paper's flow′, which is [`flow`] after the longest interval has been halved n
/// times.
///
/// # Errors
/// Fails wherever [`flow`] does.
pub fn flow_refined(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Flow, Error> {
    run("flow-refined", instance, objective, Grid::Refined, false, limits)
}

/// Computes the paper's flow″(a), which is [`flow`] with the intervals halved until none is longer
/// than `cap`.
///
/// # Errors
/// Fails wherever [`flow`] does, and with [`Error::InvalidSetting`] for a cap under 1.
pub fn flow_capped(
    instance: &Instance,
    objective: Objective,
    cap: i64,
    limits: &Limits,
) -> Result<Flow, Error> {
    if cap < 1 {
        let message =
            format!("the longest interval of flow-capped is {cap}, but must be at least 1");
        return Err(Error::InvalidSetting(message));
    }
    run("flow-capped", instance, objective, Grid::Capped(cap), false, limits)
}

/// Computes a bound with the intervals of [`flow_refined`] that is never lower than that one. For
/// tardiness, the unit of work that ends at t costs w·⌈(t − d)/p⌉⁺, so the units of a job that runs
/// unbroken add up to its whole cost.
///
/// # Errors
/// Fails wherever [`flow`] does.
pub fn flow_sharp(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Flow, Error> {
    run("flow-sharp", instance, objective, Grid::Refined, objective.uses_due_dates(), limits)
}

fn run(
    method: &'static str,
    instance: &Instance,
    objective: Objective,
    grid: Grid,
    sharp: bool,
    limits: &Limits,
) -> Result<Flow, Error> {
    let budget = limits.start();
    instance.require_plain(method, objective)?;
    let network = Network::new(instance, objective, grid, sharp)
        .map_err(|reason| Error::TooLarge { method, reason })?;
    Ok(solve(network, &budget))
}
