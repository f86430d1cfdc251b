//! Prices for the pools of a shop that is too large to climb them in.
//!
//! The machines are taken to differ only in speed, and time to be the first pool's working time. That
//! is the paper's model, whose step prices are quick at any size. A pool then asks those prices times
//! its speed. This is only a guess: the pools work out what it proves.

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_model::{Budget, Instance, Job, Objective, TimePrices};

use crate::{RunGraph, pools::Pools};

/// The work of the ascent, in about nanoseconds for each job.
const NANOS_A_JOB: u64 = 8_000;

pub(crate) struct Uniform {
    time: TimePrices,
    /// By pool, over the mean of all machines.
    speeds: Vec<f64>,
    /// The real time in a unit of working time, by which a delay costs more than it would here.
    stretch: f64,
    /// About the microseconds that finding the prices took.
    pub work: u64,
}

impl Uniform {
    pub fn new(graph: &RunGraph, pools: &Pools, budget: &Budget) -> Option<Self> {
        let mut slowness = vec![(0.0, 0.0); pools.pools.len()];
        for demands in &pools.demands {
            let mean =
                demands.iter().map(|own| own.length as f64).sum::<f64>() / demands.len() as f64;
            for own in demands {
                slowness[own.pool] =
                    (slowness[own.pool].0 + own.length as f64 / mean, slowness[own.pool].1 + 1.0);
            }
        }
        let mut speeds: Vec<_> =
            slowness.iter().map(|own| if own.0 > 0.0 { own.1 / own.0 } else { 0.0 }).collect();
        let all: f64 = speeds
            .iter()
            .zip(&pools.pools)
            .map(|(speed, pool)| speed * pool.machines.len() as f64)
            .sum();
        speeds.iter_mut().for_each(|speed| *speed *= graph.instance.machines() as f64 / all);

        let clock = &pools.pools.first()?.clock;
        let job = |(index, job): (usize, &Job)| {
            let work = pools.demands[index].iter().map(|own| own.length as f64 * speeds[own.pool]);
            let (cost, length) =
                (graph.costs[index], work.fold(f64::INFINITY, f64::min).round().max(1.0));
            Job::new(length as i64)
                .with_release(clock.work_by(job.release()))
                .with_due(clock.work_by(cost.due))
                .with_weight(cost.tardiness)
        };
        let jobs = graph.instance.jobs().iter().enumerate().map(job).collect();
        let plain = Instance::new(graph.instance.machines(), jobs).ok()?;
        let mut steps =
            StepBound::new(Problem::new(&plain, Objective::WeightedTardiness), budget.remaining());
        steps.run(&budget.for_step().start(), |steps| {
            steps.work() >= NANOS_A_JOB * graph.costs.len() as u64
        });
        let time = steps.proof();
        let (&from, &to) = time.dates().first().zip(time.dates().last())?;
        let stretch =
            (clock.end_after_work(to) - clock.end_after_work(from)) as f64 / (to - from) as f64;
        Some(Self { time, speeds, stretch, work: steps.work() / 1000 })
    }

    /// The working time from which all time is free.
    pub fn end(&self) -> i64 {
        self.time.steps().filter(|step| step.2 > 0).last().map_or(0, |step| step.1)
    }

    /// The price of each step of the pools: the mean over its time.
    pub fn prices(&self, pools: &Pools) -> Vec<f64> {
        let (dates, mut sums) = (self.time.dates(), vec![0.0]);
        self.time.steps().for_each(|(from, to, rate)| {
            sums.push(sums[sums.len() - 1] + rate as f64 * (to - from) as f64)
        });
        let before = |time: i64| {
            let step = dates.partition_point(|&date| date <= time).checked_sub(1);
            step.map_or(0.0, |step| {
                sums[step]
                    + self
                        .time
                        .prices()
                        .get(step)
                        .map_or(0.0, |&rate| rate as f64 * (time - dates[step]) as f64)
            })
        };
        let mut prices = Vec::new();
        for (pool, speed) in pools.pools.iter().zip(&self.speeds) {
            let factor = speed * self.stretch / self.time.scale() as f64;
            let mean = |pair: &[crate::pools::Step]| {
                let [from, to] = [0, 1].map(|at| {
                    pools.pools[0].clock.work_by(pool.clock.end_after_work(pair[at].date))
                });
                factor * (before(to) - before(from)).max(0.0) / (to - from).max(1) as f64
            };
            prices.extend(pool.steps.windows(2).map(mean).chain([0.0]));
        }
        prices
    }
}
