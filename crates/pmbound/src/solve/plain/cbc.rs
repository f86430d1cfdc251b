//! CBC's one try at a small model that branching has not soon closed.

use pmbound_exact::Reduction;
use pmbound_model::{Instance, Limits, Objective, Schedule};

/// Branching goes first for this many microseconds, as it closes most gaps sooner than CBC.
pub(super) const HEAD_START: u64 = 2_000_000;
/// CBC gets this share of the time that is left.
const SHARE: f64 = 0.2;
/// Above this, one linear program takes longer than many branches of the reduction.
const MAX_STARTS: usize = 10_000;

/// A bound, and perhaps a schedule below `known`. `None` while too many starts are left. A model
/// that CBC refuses or fails on proves 0.
pub(super) fn try_starts(
    (instance, objective): (&Instance, Objective),
    reduction: &Reduction,
    known: i64,
    limits: &Limits,
) -> Option<(i64, Option<Schedule>)> {
    let starts = reduction.starts();
    if !(1..=MAX_STARTS).contains(&starts.iter().map(Vec::len).sum()) {
        return None;
    }
    let limits =
        crate::share_of(&limits.start(), SHARE).with_cutoff(limits.cutoff().unwrap_or(known));
    let found = pmbound_mip::t_mip_within(instance, objective, &starts, known, &limits);
    Some(found.map_or((0, None), |found| (found.bound().value(), found.schedule().cloned())))
}
