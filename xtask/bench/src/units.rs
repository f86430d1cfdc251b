//! `auto` at 100 jobs when hours become seconds, and when dates count from 1970.

use anyhow::Result;
use pmbound::{Instance, Job, Method, Objective};
use xtask::{
    design::{self, Draw},
    runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, percent, ratio, time},
};

use super::Args;

const FACTOR: i64 = 3600;
const SHIFT: i64 = 1_700_000_000;

pub fn run(args: &Args) -> Result<()> {
    let draws = args.draws(design::spread(Objective::ALL, 100, 10))?;
    let weighted = |draw: &&Draw| draw.objective == Objective::WeightedCompletion;
    let some: Vec<_> = draws.iter().filter(weighted).collect();
    let scaled = runs::in_parallel(&some, args.threads, |draw| scaled(args, draw))?;
    let shifted = runs::in_parallel(&draws, args.threads, shifted)?;

    let short = Sample::of(&scaled, |run| run.0);
    let (times, slowdown) = (Sample::of(&scaled, |run| run.1), Sample::of(&shifted, |run| run.1));
    let mut table =
        Table::new("times × 3,600 + up to 59 | instances | mean below | worst | mean time");
    let [mean, worst] = [short.mean(), short.max()].map(percent);
    table.row(cells![
        Objective::WeightedCompletion,
        short.count(),
        mean,
        worst,
        time(times.mean())
    ]);
    let limit = args.time_or(5).as_secs_f64();
    println!("{table}\nThe bound in {limit} s is held against 3,600 times the original's.");
    println!("What is added raises the optimum a little, so it can be above that.\n");
    let mut targets = Targets::default();
    targets.add("scaled: at most 0.5% below", short.max(), percent, |short| short <= 0.005);
    targets.all("shifted by 1.7e9: only the constant changes", shifted.iter().map(|run| run.0));
    let target = "shifted: at most 1.1 times as long (geometric mean)";
    targets.add(target, slowdown.geometric_mean(), ratio, |slowdown| slowdown <= 1.1);
    targets.print();
    Ok(())
}

fn changed(instance: &Instance, change: impl FnMut(&Job) -> Job) -> Result<Instance> {
    Ok(Instance::new(instance.machines(), instance.jobs().iter().map(change).collect())?)
}

/// The distance below the scaled original's bound, and the seconds.
fn scaled(args: &Args, draw: &Draw) -> Result<(f64, f64)> {
    let (original, mut random) = (draw.instance()?, fastrand::Rng::with_seed(draw.seed()));
    let mut fine = |time: i64| FACTOR * time + random.i64(0..60);
    let instance = changed(&original, |job| {
        Job::new(fine(job.processing())).with_release(fine(job.release())).with_weight(job.weight())
    })?;
    let expected = FACTOR * runs::bound(&original, draw.objective, Method::Auto, None)?.value();
    let bound = runs::bound(&instance, draw.objective, Method::Auto, Some(args.time_or(5)))?;
    let (short, seconds) =
        (stats::distance(bound.value(), expected), bound.elapsed().as_secs_f64());
    eprintln!("{draw} scaled: {} in {}, {} below", bound.value(), time(seconds), percent(short));
    Ok((short, seconds))
}

/// Whether only the constant changes, and the time over the original's.
fn shifted(draw: &Draw) -> Result<(bool, f64)> {
    let (original, objective) = (draw.instance()?, draw.objective);
    let late = |job: &Job| job.with_release(job.release() + SHIFT).with_due(job.due() + SHIFT);
    let instance = changed(&original, late)?;
    let weights: i64 = original.jobs_for(objective).iter().map(Job::weight).sum();
    let constant = if objective.uses_due_dates() { 0 } else { SHIFT * weights };
    let run = |instance| runs::timed(3, || runs::bound(instance, objective, Method::Auto, None));
    let ((before, quick), (after, slow)) = (run(&original)?, run(&instance)?);
    let (change, slowdown) = (after.value() - constant - before.value(), slow.min() / quick.min());
    eprintln!("{draw} shifted: changes by {change}, takes {}", ratio(slowdown));
    Ok((change == 0, slowdown))
}
