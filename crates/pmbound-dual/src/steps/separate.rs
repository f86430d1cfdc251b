//! Finds the [blocking cuts](super::blocking) that a fractional schedule breaks.

use super::{
    blocking::BlockingCut,
    smooth::{LEAST_SHARE, SmoothRelaxation},
};
use crate::watch::Watch;

/// A cut is added if it is broken by this much of a machine.
const LEAST_VIOLATION: f64 = 0.02;
/// Each window that is tried from one date is at least this much longer than the last.
const WINDOW_GROWTH: f64 = 1.3;
/// About the nanoseconds to count in one part of a job, and to try the windows of one job.
const PART_NANOS: f64 = 30.0;
const WINDOWS_NANOS: f64 = 1000.0;

/// For each job, the broken cut that would cost most to mend, if any, at a price of 0.
pub(super) fn broken_cuts(
    relaxation: &SmoothRelaxation,
    watch: &mut Watch<'_>,
) -> Option<Vec<BlockingCut<f64>>> {
    let (prices, demands) = (&relaxation.prices, &relaxation.demands);
    let (dates, machines) = (prices.dates(), relaxation.machines());
    // Each part of a job as (first date spanned, first date not spanned, count); and by job, as
    // (start, count). A job's windows begin just before its earliest end, which no start escapes.
    let (mut runs, mut parts, mut anchors) = (Vec::new(), Vec::new(), Vec::new());
    relaxation.fractional_schedule(watch, |job, shares| {
        let (task, first) = (&demands[job].task, parts.len());
        for share in shares.iter().filter(|share| share.count > LEAST_SHARE) {
            let is_past = share.start + task.processing > dates[share.tail];
            runs.push((share.head + 1, share.tail + usize::from(is_past), share.count));
            parts.push((share.start, share.count));
        }
        // A cut is about one job, and copies share their prices.
        if demands[job].count == 1.0 && parts.len() > first {
            anchors.push((
                prices.step_at(task.release + task.processing - 1),
                job,
                first..parts.len(),
            ));
        }
    })?;
    runs.retain(|run| run.1 > run.0);
    watch.sort_by_key(&mut runs, |run| run.0)?;
    watch.sort_by_key(&mut anchors, |anchor| (anchor.0, anchor.1))?;

    let (mut runs, mut begun) = (runs.into_iter().peekable(), Fenwick(vec![0.0; dates.len() + 2]));
    let mut cuts = Vec::new();
    for (begin, job, own) in anchors {
        while let Some((_, end, count)) = runs.next_if(|run| run.0 <= begin) {
            watch.spend(PART_NANOS)?;
            begun.add(end, count);
        }
        watch.spend(WINDOWS_NANOS)?;
        let (task, last) = (&demands[job].task, demands[job].last);
        let (first, mut parts) = (parts[own.start].0, parts[own].iter().peekable());
        let (mut started, mut best) = (0.0, (0.0, 0));
        let mut end = prices.step_at(dates[begin] + task.processing - 1) + 1;
        while end < dates.len() {
            let spanning = begun.above(end);
            if spanning + 1.0 < machines + LEAST_VIOLATION {
                break;
            }
            while let Some(part) = parts.next_if(|part| part.0 < dates[end]) {
                started += part.1;
            }
            let violation = spanning + started - machines;
            let promise = violation * (task.cost(dates[end].min(last)) - task.cost(first)) as f64;
            if violation > LEAST_VIOLATION && promise > best.0 {
                best = (promise, end);
            }
            let width = (dates[end] - dates[begin]) as f64;
            end = prices.step_at(dates[begin] + (width * WINDOW_GROWTH) as i64).max(end + 1);
        }
        if best.0 > 0.0 {
            cuts.push(BlockingCut { job, window: (dates[begin], dates[best.1]), price: 0.0 });
        }
    }
    Some(cuts)
}

/// Sums over the indices above a given one, in logarithmic time.
struct Fenwick(Vec<f64>);

impl Fenwick {
    fn add(&mut self, mut index: usize, amount: f64) {
        while index > 0 {
            self.0[index] += amount;
            index &= index - 1;
        }
    }

    fn above(&self, index: usize) -> f64 {
        let nodes = std::iter::successors(Some(index + 1), |node| {
            Some(node + (node & node.wrapping_neg()))
        });
        nodes.map_while(|node| self.0.get(node)).sum()
    }
}
