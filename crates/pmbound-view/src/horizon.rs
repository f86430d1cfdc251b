//! Times by which some optimal schedule ends. `docs/certificates.md` proves the first formula, and
//! `docs/proofs.md` the second.

use crate::{
    clock::Clock,
    exact::{Narrow, Wide},
    view::{Job, View},
};

/// Returns the horizon of the problem without the rules of a shop. Once all jobs are released, no
/// ready machine idles before the last job starts.
pub fn plain(view: &View) -> Wide {
    let last_release = view.jobs.iter().map(|job| job.release).max().unwrap_or_default();
    let longest = view.jobs.iter().map(|job| job.length).max().unwrap_or_default();
    let mut total = view.jobs.iter().map(|job| job.length).sum::<Wide>() - longest;
    let (mut working, mut horizon) = (Wide::ZERO, Wide::MAX);
    for &(ready, count) in view.by_ready() {
        total += Wide::from(count) * ready.max(last_release);
        working += count;
        horizon = horizon.min(total / working + longest);
    }
    horizon
}

/// Returns the horizon of a shop under the view's objective, for the rules that the kind `tree` keeps.
pub fn shop(view: &View) -> Wide {
    waiting_until(view, view.machines(), false, early_until)
}

/// Returns the horizon if set-ups cost something. A job is then worth a price wherever it runs, so
/// the paths have to end somewhere.
pub fn with_setup_costs(view: &View) -> Option<Wide> {
    view.has_setup_costs().then(|| waiting_until(view, 1, view.is_linked(), early_until))
}

fn early_until(job: &Job) -> Narrow {
    if job.cost.early > 0 { job.cost.due } else { Narrow::ZERO }
}

/// Returns a horizon that holds under every objective. No solver has a reason to look further.
pub fn furthest(view: &View) -> Wide {
    let choices = if view.pins_jobs() { 1 } else { view.machines() };
    waiting_until(view, choices, view.is_linked(), |job| job.target)
}

/// Returns when the slowest calendar has done ⌊(Σq − max q) / e⌋ + max q of work from T, if a job
/// may gain by waiting until its `target`, and e is at most `choices`.
fn waiting_until(
    view: &View,
    mut choices: usize,
    is_linked: bool,
    target: impl Fn(&Job) -> Narrow,
) -> Wide {
    let mut from = view.by_ready().last().map_or(Narrow::ZERO, |last| last.0);
    let (mut total, mut most, mut longest) = (Wide::ZERO, Narrow::ZERO, Narrow(1));
    for job in &view.jobs {
        from = from.max(job.release).max(target(job));
        from = job.fixed.map_or(from, |fixed| from.max(fixed.1));
        let mut length = job.length;
        if view.has_own_times() {
            let times = (0..view.machines()).filter_map(|machine| view.time(job, machine));
            choices = choices.min(times.inspect(|&time| length = length.max(time)).count());
        }
        let work = length + view.longest_setup(job);
        (total, most, longest) = (total + work, most.max(work), longest.max(length));
    }
    let end = |clock: &Clock| {
        let (mut at, mut left) = (clock.work_by(from), (total - most) / choices + most);
        while clock.blocks(at, at + left) {
            // Less than one longest job is lost before a blocking stop.
            let block = clock.next_block(at);
            left -= (block - at - (longest - 1)).max(0);
            at = block;
        }
        clock.end_of(at + left)
    };
    // A job that is linked to others may wait for any machine, so only the time in which all work counts.
    let common = is_linked.then(|| view.common_clock());
    common.iter().chain(view.distinct_clocks()).map(end).fold(from.wide(), Ord::max)
}
