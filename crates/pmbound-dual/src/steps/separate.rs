//! Finds the [blocking cuts](super::blocking) that a fractional schedule breaks.

use super::{
    blocking::BlockingCut,
    smooth::{LEAST_SHARE, SmoothRelaxation},
};

/// A cut is added if it is broken by this much of a machine.
const LEAST_VIOLATION: f64 = 0.02;
/// Each window that is tried for a job is at least this much longer than the last.
const WINDOW_GROWTH: f64 = 1.3;

/// For each job, the broken cut that promises most, if any.
pub(super) fn broken_cuts(relaxation: &SmoothRelaxation) -> Vec<BlockingCut<f64>> {
    let (prices, demands) = (&relaxation.prices, &relaxation.demands);
    let (dates, machines) = (prices.dates(), relaxation.machines());
    // Each part of a job as (first date spanned, first date not spanned, count), and by job.
    let (mut runs, mut parts, mut ends) = (Vec::new(), Vec::new(), vec![0]);
    relaxation.fractional_schedule(|job, shares| {
        for share in shares.iter().filter(|share| share.count > LEAST_SHARE) {
            let past = share.start + demands[job].task.processing > dates[share.tail];
            runs.push((share.head + 1, share.tail + usize::from(past), share.count));
            parts.push((share.start, share.count));
        }
        ends.push(parts.len());
    });
    runs.retain(|run| run.1 > run.0);
    runs.sort_unstable_by_key(|run| run.0);
    let begin =
        |job: usize| prices.step_at(demands[job].task.release + demands[job].task.processing);
    let mut jobs: Vec<_> = (0..demands.len()).map(|job| (begin(job), job)).collect();
    jobs.sort_unstable();

    let (mut runs, mut begun) = (runs.into_iter().peekable(), Fenwick(vec![0.0; dates.len() + 2]));
    let mut cuts = Vec::new();
    for (begin, job) in jobs {
        while let Some((_, end, count)) = runs.next_if(|run| run.0 <= begin) {
            begun.add(end, count);
        }
        let demand = &demands[job];
        let mut parts = parts[ends[job]..ends[job + 1]].iter().peekable();
        let (mut started, mut best) = (0.0, (0.0, 0));
        let mut end = prices.step_at(dates[begin] + demand.task.processing - 1) + 1;
        while end < dates.len() && demand.count == 1.0 {
            let spanning = begun.above(end);
            if spanning + 1.0 < machines + LEAST_VIOLATION {
                break;
            }
            while let Some(part) = parts.next_if(|part| part.0 < dates[end]) {
                started += part.1;
            }
            let (violation, width) =
                (spanning + started - machines, (dates[end] - dates[begin]) as f64);
            let promise = violation * demand.task.cost(dates[end].min(demand.last)) as f64;
            if violation > LEAST_VIOLATION && promise > best.0 {
                best = (promise, end);
            }
            end = prices.step_at(dates[begin] + (width * WINDOW_GROWTH) as i64).max(end + 1);
        }
        if best.0 > 0.0 {
            cuts.push(BlockingCut { job, window: (dates[begin], dates[best.1]), price: 0.0 });
        }
    }
    cuts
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
