//! Where the intervals begin and end (§3.1).

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_model::{Instance, Job};

/// The most arcs from jobs to intervals: about 5,000 jobs for `flow_refined`.
pub const MAX_ARCS: usize = 50_000_000;
/// The most intervals of time in a network.
pub const MAX_INTERVALS: usize = 1_000_000;

/// How the intervals between the instance's own dates are split.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Grid {
    Events,
    Refined,
    Capped(i64),
}

/// The ascending dates from the first release to the horizon, or why there would be too many.
pub(crate) fn dates(instance: &Instance, jobs: &[Job], grid: Grid) -> Result<Vec<i64>, String> {
    let Some(first) = jobs.iter().map(Job::release).min() else { return Ok(Vec::new()) };
    let horizon = instance.horizon();
    let ready = instance.useful_machines().into_iter().map(|machine| machine.0);
    let own = jobs.iter().flat_map(|job| [job.release(), job.due()]).chain(ready).chain([horizon]);
    let mut dates: Vec<_> = own.filter(|date| (first..=horizon).contains(date)).collect();
    dates.sort_unstable();
    dates.dedup();
    check_size(&dates, jobs)?;
    let (splits, cap) = match grid {
        Grid::Events => return Ok(dates),
        Grid::Refined => (jobs.len(), 1),
        Grid::Capped(cap) => (usize::MAX, cap),
    };
    check_intervals(((horizon - first) / cap).min(splits.try_into().unwrap_or(i64::MAX)))?;
    let mut longest: BinaryHeap<_> =
        dates.windows(2).map(|ends| (ends[1] - ends[0], Reverse(ends[0]))).collect();
    for _ in 0..splits.min(MAX_INTERVALS) {
        let Some((length, Reverse(start))) = longest.pop().filter(|top| top.0 > cap) else { break };
        let left = length / 2;
        dates.push(start + left);
        longest.extend([(left, Reverse(start)), (length - left, Reverse(start + left))]);
    }
    dates.sort_unstable();
    check_size(&dates, jobs)?;
    Ok(dates)
}

fn check_intervals(count: i64) -> Result<(), String> {
    if count > MAX_INTERVALS as i64 {
        return Err(format!(
            "it needs at least {count} intervals, but the limit is {MAX_INTERVALS}"
        ));
    }
    Ok(())
}

fn check_size(dates: &[i64], jobs: &[Job]) -> Result<(), String> {
    let intervals = dates.len() - 1;
    check_intervals(intervals as i64)?;
    if intervals.saturating_mul(jobs.len()) <= MAX_ARCS {
        return Ok(());
    }
    let mut arcs = 0;
    for job in jobs {
        arcs += intervals - dates.partition_point(|&date| date < job.release());
        if arcs > MAX_ARCS {
            return Err(format!("its network has more arcs than the limit of {MAX_ARCS}"));
        }
    }
    Ok(())
}
