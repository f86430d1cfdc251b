//! Microbenchmarks: one evaluation of each relaxation beside a plain loop, and the fast bounds.

use anyhow::{Result, ensure};
use pmbound::{
    Instance, Job, Limits, Method, Objective, Scheme,
    lagrangian::{self, Multipliers, Relaxation, Solver},
};
use xtask::{
    design::{self, Draw},
    runs,
    stats::Sample,
    table::{Table, Targets, cells, ratio, time},
};

use super::Args;

const RUNS: usize = 15;

pub fn run(args: &Args) -> Result<()> {
    let draws = args.draws(design::spread(Objective::ALL, 100, 5))?;
    relaxations(&draws)?;
    fast_bounds(&draws)
}

fn relaxations(draws: &[Draw]) -> Result<()> {
    use lagrangian::Method::{LimitedOccurrences, MachineTime, Occurrences};
    let mut table = Table::new("an evaluation at 100 jobs | plain loop | tuned | speed-up | least");
    let mut targets = Targets::default();
    for method in [MachineTime, Occurrences, LimitedOccurrences] {
        let mut pairs = Vec::new();
        for draw in draws {
            let (instance, objective) = (&draw.instance()?, draw.objective);
            let limits = Limits::none().with_iterations(200);
            let found = Solver::new(method).bound(instance, objective, None, &limits)?;
            let (at, jobs) = (found.multipliers(), &instance.jobs_for(objective));
            let mut relaxation = Relaxation::new(method, instance, objective)?;
            let (value, tuned) = runs::timed(RUNS, || Ok(relaxation.evaluate(at)?.0))?;
            let (expected, plain) = runs::timed(RUNS, || {
                Ok(match method {
                    MachineTime => plain_machine_time(instance, jobs, at),
                    Occurrences => plain_paths::<false>(instance, jobs, at.values()),
                    _ => plain_paths::<true>(instance, jobs, at.values()),
                })
            })?;
            let slack = 1e-9 * (1.0 + at.values().iter().map(|price| price.abs()).sum::<f64>());
            let (name, plain, tuned) = (method.name(), plain.min(), tuned.min());
            ensure!((value - expected).abs() <= slack, "{name} on {draw}: {value}, not {expected}");
            eprintln!("{draw} {name}: plain {}, tuned {}", time(plain), time(tuned));
            pairs.push((plain, tuned));
        }
        let speed = Sample::of(&pairs, |(plain, tuned)| plain / tuned);
        if method == LimitedOccurrences {
            let target = "t-lag-ltd-occ is at least 8 times as fast as the plain loop";
            targets.add(target, speed.geometric_mean(), ratio, |speed| speed >= 8.0);
        }
        table.row(cells![
            method.name(),
            time(Sample::of(&pairs, |pair| pair.0).geometric_mean()),
            time(Sample::of(&pairs, |pair| pair.1).geometric_mean()),
            ratio(speed.geometric_mean()),
            ratio(speed.min()),
        ]);
    }
    println!("{table}\nGeometric means over {} instances of the best of {RUNS} runs.", draws.len());
    println!("The values agree. Only the tuned side also finds a subgradient.\n");
    targets.print();
    Ok(())
}

/// §5.2: each job takes its cheapest start, and all machine time is paid back.
fn plain_machine_time(instance: &Instance, jobs: &[Job], prices: &Multipliers) -> f64 {
    let first = prices.first_date().unwrap_or(0);
    let mut paid = vec![0.0];
    for date in 0..instance.horizon() {
        let price = usize::try_from(date - first).ok().and_then(|at| prices.values().get(at));
        paid.push(paid[date as usize] + price.unwrap_or(&0.0));
    }
    let cheapest = |job: &Job| {
        let ends = job.release() + job.processing()..=instance.horizon();
        let price = |end| paid[end as usize] - paid[(end - job.processing()) as usize];
        ends.map(|end| job.cost_at(end) as f64 + price(end)).fold(f64::INFINITY, f64::min)
    };
    jobs.iter().map(cheapest).sum::<f64>() - instance.machines() as f64 * paid[paid.len() - 1]
}

/// §5.3, or §5.3.1 if `LIMITED`: the cheapest sequence of jobs from each date to the horizon.
fn plain_paths<const LIMITED: bool>(instance: &Instance, jobs: &[Job], prices: &[f64]) -> f64 {
    let horizon = instance.horizon();
    // The best cost, its first job, and the best cost with another first job.
    let mut from = vec![(0.0, usize::MAX, 0.0); horizon as usize + 1];
    for start in (0..horizon).rev() {
        let (mut best, mut first, mut second) = from[start as usize + 1];
        for (index, job) in jobs.iter().enumerate() {
            let end = start + job.processing();
            if start < job.release() || end > horizon {
                continue;
            }
            let next = from[end as usize];
            let rest = if LIMITED && next.1 == index { next.2 } else { next.0 };
            let cost = job.cost_at(end) as f64 - prices[index] + rest;
            if cost < best {
                second = if LIMITED && index != first { best } else { second };
                (best, first) = (cost, index);
            } else if LIMITED && index != first && cost < second {
                second = cost;
            }
        }
        from[start as usize] = (best, first, second);
    }
    prices.iter().sum::<f64>() + instance.machines() as f64 * from[0].0
}

fn fast_bounds(draws: &[Draw]) -> Result<()> {
    let best_time = |runs, instance: &Instance, objective, method| -> Result<f64> {
        Ok(runs::timed(runs, || runs::bound(instance, objective, method, None))?.1.min())
    };
    let mut table = Table::new("method | jobs | instances | mean | most | target | met");
    let mut row = |method: Method, jobs: usize, seconds: Vec<f64>, target: f64| {
        let sample = Sample::of(seconds, |seconds| seconds);
        let met = if sample.max() < target { "yes" } else { "NO" };
        let [mean, most, target] = [sample.mean(), sample.max(), target].map(time);
        eprintln!("{method} at {jobs} jobs: {mean}");
        table.row(cells![method, jobs, sample.count(), mean, most, target, met]);
    };
    for (method, target) in [(Method::Combo, 200e-6), (Method::FlowRefined, 10e-3)] {
        let each =
            draws.iter().map(|draw| best_time(RUNS, &draw.instance()?, draw.objective, method));
        row(method, 100, each.collect::<Result<_>>()?, target);
    }
    let jobs = 1_000_000;
    let huge = [
        (Scheme::HaririPotts { spread: 0.6 }.generate(jobs, 10, 1)?, Objective::Completion),
        (Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(jobs, 10, 1)?, Objective::Tardiness),
    ];
    for method in [Method::RPlusP, Method::Spt, Method::Split, Method::NoRelease] {
        let each =
            huge.iter().map(|(instance, objective)| best_time(2, instance, *objective, method));
        row(method, jobs, each.collect::<Result<_>>()?, 1.0);
    }
    println!("{table}");
    Ok(())
}
