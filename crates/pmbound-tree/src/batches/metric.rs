//! The first steps of the ascent: how far each price moves, and which prices move together.

use pmbound_dual::ascent::{Ascent, Shor, StepRule};
use pmbound_model::{Job, JobCost};
use pmbound_runs::RunGraph;

/// How far the first step moves a price on its own, as a share of what a job pays for a delay of its
/// length, at so many jobs. Steps are shorter with more jobs, since a line search lengthens all of them.
const STRIDE: (f64, f64) = (0.007, 300.0);
/// Added to a job's length, in mean lengths, so that the prices of the shortest jobs move too.
const SHORT_JOB_FLOOR: f64 = 0.1;
/// Set-ups make time dearer on some machines and days than on others. So the prices of jobs that share
/// machines move together, by this much more than alone, if they are due within about so many mean lengths.
const COUPLING: f64 = 16.0;
const REACH: f64 = 25.0;
/// How far the first steps go without Shor's matrix, beside those of a cold start.
const NEARNESS: f64 = 0.3;

/// The step rule for prices that begin at `point`.
pub(super) fn rule(runs: &RunGraph, point: &[f64]) -> Box<dyn StepRule + Send> {
    let sizes = &runs.sizes;
    if !sizes.takes_shor(Ascent::Auto) {
        return sizes.rule(Ascent::Auto, NEARNESS, point);
    }
    // Each job's classes, as far as a word tells them apart.
    let mut classes = vec![0_u64; point.len()];
    for (class, index) in runs.classes.iter().zip(0..) {
        class.placements.iter().for_each(|own| classes[own.job as usize] |= 1 << (index % 64));
    }
    let share = STRIDE.0 * (STRIDE.1 / point.len() as f64).min(1.0);
    let unit = share * sizes.weight * sizes.mean_length;
    let lengths: Vec<_> = sizes.lengths.iter().map(|length| length / sizes.mean_length).collect();
    let scales: Vec<_> =
        lengths.iter().map(|length| unit * (length + SHORT_JOB_FLOOR).sqrt()).collect();
    let calendar = runs.calendar(0);
    let date = |(cost, job): (&JobCost, &Job)| {
        calendar.work_by(cost.due.max(job.release())) as f64 / (REACH * sizes.mean_length)
    };
    let dates: Vec<_> = runs.costs.iter().zip(runs.instance.jobs()).map(date).collect();
    let mut shor = Shor::default();
    shor.reset(&scales, |i, j| {
        let count = |set: u64| f64::from(set.count_ones());
        let shared = count(classes[i] & classes[j])
            / (count(classes[i]) * count(classes[j])).max(1.0).sqrt();
        let near = libm::exp(-(dates[i] - dates[j]).abs());
        unit * unit * lengths[i] * lengths[j] * (1.0 + COUPLING * shared * near)
    });
    Box::new(shor)
}
