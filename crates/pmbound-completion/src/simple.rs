//! Two simple bounds on the minimal completion times (§4.2).
//!
//! `r-plus-p` ignores the machines: i jobs have not ended before the i-th smallest r + p. It is
//! near the truth when few jobs wait. `spt` ignores the release dates but the first: i jobs hold at
//! least the work of the i shortest, and the machines, each from its ready time, must do it. It is
//! of use only when nearly all jobs wait. Both take O(n log n). `resort` is never below the first
//! and `split` never below the second, so choose these only for their speed.

use pmbound_model::{Error, Instance, Job, Limits, Objective};

use crate::{
    CompletionTimes,
    capacity::Capacity,
    times::{COVERAGE, earliest_end, sorted},
};

/// Computes the bound `r-plus-p`, in which λ\[i\] is the i-th smallest r + p. It counts as one
/// iteration.
///
/// # Errors
/// Fails only for an objective or a rule that the method does not know to be safe to leave out.
pub fn r_plus_p(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<CompletionTimes, Error> {
    COVERAGE.named("r-plus-p").require(instance, objective)?;
    let times = |jobs: &[Job]| sorted(jobs, earliest_end);
    Ok(CompletionTimes::in_one_step(instance, objective, &limits.start(), times))
}

/// Computes the bound `spt`, in which λ\[i\] is min r + ⌈(the sum of the i shortest p) / m⌉. It
/// counts as one iteration.
///
/// # Errors
/// Fails only for an objective or a rule that the method does not know to be safe to leave out.
pub fn spt(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<CompletionTimes, Error> {
    COVERAGE.named("spt").require(instance, objective)?;
    Ok(CompletionTimes::in_one_step(instance, objective, &limits.start(), |jobs| {
        let capacity = Capacity::new(instance);
        let mut work = jobs.iter().map(Job::release).min().map_or(0, |r| capacity.work_by(r));
        let end = |processing| {
            work += i128::from(processing);
            capacity.time_for(work)
        };
        sorted(jobs, Job::processing).into_iter().map(end).collect()
    }))
}
