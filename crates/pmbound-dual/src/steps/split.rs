//! Where the steps begin: first by the jobs of a quick schedule, then where a fractional schedule
//! overloads the machines and prices bend.
//!
//! A step's one price only balances its work as a whole. Whatever is overloaded inside it, finer
//! prices could charge for.

use super::{
    prices::StepPrices,
    smooth::{LEAST_SHARE, SmoothRelaxation},
};
use crate::{problem::Problem, watch::Watch};

/// Few steps settle soonest how the prices of many jobs move together.
const FIRST_STEPS: usize = 16;
/// A step whose promise is under this share of the mean is not worth two prices yet.
const WORTHWHILE: f64 = 0.7;
/// A step with this many times the mean work is split whatever its promise, which misses a jump in
/// the price that no neighbour shows.
const CROWDED: f64 = 3.0;
/// Up to this many changes in the load, a megabyte, are not worth merging.
const FEW_CHANGES: usize = 1 << 16;

/// Dates from 0 to the horizon, with as many of a schedule's `starts` in each step. The first step
/// is cut finer, as the price jumps where the machines first fill up.
pub(super) fn first_dates(
    problem: &Problem,
    mut starts: Vec<i64>,
    watch: &mut Watch<'_>,
) -> Option<Vec<i64>> {
    let count = starts.len();
    let ends = starts.iter().zip(&problem.tasks).map(|(start, task)| start + task.processing);
    let mut ends: Vec<_> = ends.collect();
    watch.sort_by_key(&mut ends, |&end| end)?;
    watch.sort_by_key(&mut starts, |&start| start)?;
    let even = (1..=FIRST_STEPS).map(|step| ends[(step * count).div_ceil(FIRST_STEPS) - 1]);
    let early = std::iter::successors(Some(problem.machines() as usize), |jobs| Some(4 * jobs));
    let early = early.take_while(|&jobs| jobs < count / FIRST_STEPS).map(|jobs| starts[jobs]);
    let dates = even.chain(early).chain([0, problem.horizon]);
    let mut dates: Vec<_> = dates.map(|date| date.min(problem.horizon)).collect();
    dates.sort_unstable();
    dates.dedup();
    Some(dates)
}

/// Where one step could be split.
struct Split {
    date: i64,
    /// A guess at the gain.
    promise: f64,
    work: f64,
}

/// The same prices on more steps, at most `most`. `reach` is a typical job's length.
pub(super) fn split(
    relaxation: &SmoothRelaxation,
    reach: f64,
    most: usize,
    watch: &mut Watch<'_>,
) -> Option<StepPrices> {
    let mut splits = overloaded_steps(relaxation, &load_changes(relaxation, watch)?, reach);
    let (prices, steps) = (&relaxation.prices, relaxation.prices.prices().len());
    let mean = |field: fn(&Split) -> f64| splits.iter().map(field).sum::<f64>() / steps as f64;
    let (promise, work) = (mean(|split| split.promise), mean(|split| split.work));
    splits.retain(|split| split.promise >= WORTHWHILE * promise || split.work >= CROWDED * work);
    splits.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    let dates = splits.iter().take(most - steps).map(|split| split.date);
    let mut finer: Vec<_> = prices.dates().iter().copied().chain(dates).collect();
    finer.sort_unstable();
    Some(interpolate(prices, &finer))
}

/// In the order of their dates: from each on, so many more jobs run than there are machines.
fn load_changes(relaxation: &SmoothRelaxation, watch: &mut Watch<'_>) -> Option<Vec<(i64, f64)>> {
    let ready = relaxation.groups.iter().map(|group| (group.ready, -group.count as f64));
    let (mut changes, mut most): (Vec<_>, _) = (ready.collect(), FEW_CHANGES);
    let mut sorting = *watch;
    relaxation.fractional_schedule(watch, |job, shares| {
        let length = relaxation.demands[job].task.processing;
        for share in shares.iter().filter(|share| share.count > LEAST_SHARE) {
            changes.extend([(share.start, share.count), (share.start + length, -share.count)]);
        }
        // Most starts begin or end where a step does, so many changes share their date.
        if changes.len() > most && sorting.sort_by_key(&mut changes, |change| change.0).is_some() {
            changes.dedup_by(|later, kept| {
                let is_same = later.0 == kept.0;
                kept.1 += if is_same { later.1 } else { 0.0 };
                is_same
            });
            most = most.max(2 * changes.len());
        }
    })?;
    watch.sort_by_key(&mut changes, |change| change.0)?;
    Some(changes)
}

/// Each step that is overloaded somewhere, split at the middle of its overload.
fn overloaded_steps(
    relaxation: &SmoothRelaxation,
    changes: &[(i64, f64)],
    reach: f64,
) -> Vec<Split> {
    let (prices, machines) = (relaxation.prices.prices(), relaxation.machines());
    let (mut rest, mut excess, mut splits) = (changes, 0.0, Vec::new());
    // For each stretch of the step: its end, and the overload up to there.
    let mut overloads: Vec<(i64, f64)> = Vec::new();
    for (step, ends) in relaxation.prices.dates().windows(2).enumerate() {
        let (begin, end) = (ends[0], ends[1]);
        let inside;
        (inside, rest) = rest.split_at(rest.partition_point(|change| change.0 < end));
        let (mut now, mut overload, mut work) = (begin, 0.0, 0.0);
        overloads.clear();
        for &(date, change) in inside.iter().chain([&(end, 0.0)]) {
            let length = (date - now) as f64;
            overload += length * f64::max(excess, 0.0);
            work += length * (excess + machines);
            if date > now && date < end {
                overloads.push((date, overload));
            }
            (now, excess) = (date, excess + change);
        }
        if overloads.is_empty() || overload <= LEAST_SHARE {
            continue;
        }
        let median = overloads.partition_point(|entry| entry.1 < overload / 2.0);
        // Short jobs crowd at the edges of a wide step, but need room in proportion to their work.
        let width = (end - begin) as f64;
        let room = (work / machines / 2.0).min(width / 2.0 - reach.min(width / 4.0));
        let room = (room as i64).clamp(1, (end - begin) / 2);
        let date = overloads[median.min(overloads.len() - 1)].0.clamp(begin + room, end - room);
        let neighbours = &prices[step.saturating_sub(1)..prices.len().min(step + 2)];
        let bend: f64 = neighbours.iter().map(|price| (price - prices[step]).abs()).sum();
        splits.push(Split { date, promise: overload * (bend + relaxation.temperature), work });
    }
    splits
}

/// Prices for finer steps. Within each old step they keep its mean, and follow the gentler of its
/// slopes to the two neighbours; at a peak, a trough or a jump they stay level.
fn interpolate(prices: &StepPrices, finer: &[i64]) -> StepPrices {
    let (dates, values) = (prices.dates(), prices.prices());
    let middle = |ends: &[i64]| (ends[0] as f64 + ends[1] as f64) / 2.0;
    let slope = |left: usize| {
        (values[left + 1] - values[left]) / ((dates[left + 2] - dates[left]) as f64 / 2.0)
    };
    let price = |ends: &[i64]| {
        let step = prices.step_at(ends[0]);
        let inner = step > 0 && step + 1 < values.len();
        let (before, after) = if inner { (slope(step - 1), slope(step)) } else { (0.0, 0.0) };
        let gentler = before.min(after).max(0.0) + before.max(after).min(0.0);
        (values[step] + gentler * (middle(ends) - middle(&dates[step..]))).max(0.0)
    };
    StepPrices::new(finer, &finer.windows(2).map(price).collect::<Vec<_>>())
}
