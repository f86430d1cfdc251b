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

/// The passes that fit the speeds. Each shrinks the error severalfold where most machines are open to
/// most jobs, and every job runs to a machine whose speed is put a per cent too low.
const SPEED_PASSES: usize = 3;

pub(crate) struct Uniform {
    time: TimePrices,
    /// By pool, over the mean of all machines.
    speeds: Vec<f64>,
    /// The real time in a unit of working time over the mean delay, which costs that much more.
    stretch: f64,
    /// About the microseconds that finding the prices took.
    pub work: u64,
}

impl Uniform {
    pub fn new(graph: &RunGraph, pools: &Pools, budget: &Budget) -> Option<Self> {
        let mut speeds = speeds(pools);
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
        let weights: i64 = plain.jobs().iter().map(|job| job.weight()).sum();
        let (from, delay) = (*time.dates().first()?, (steps.value() / weights.max(1)).max(1));
        let real = clock.end_after_work(from + 1 + delay) - clock.end_after_work(from + 1);
        let stretch = real as f64 / delay as f64;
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
                // A step in which the first pool is down must not be free on the others.
                let to = to.max(from + 1);
                factor * (before(to) - before(from)).max(0.0) / (to - from) as f64
            };
            prices.extend(pool.steps.windows(2).map(mean).chain([0.0]));
        }
        prices
    }
}

/// Fits a speed to each pool and an amount of work to each job, in turn.
fn speeds(pools: &Pools) -> Vec<f64> {
    let mut speeds = vec![1.0; pools.pools.len()];
    for _ in 0..SPEED_PASSES {
        let mut sums = vec![(0.0, 0.0); speeds.len()];
        for demands in &pools.demands {
            let work: f64 = demands.iter().map(|own| own.length as f64 * speeds[own.pool]).sum();
            for own in demands {
                sums[own.pool].0 += work / demands.len() as f64;
                sums[own.pool].1 += own.length as f64;
            }
        }
        speeds = sums.iter().map(|&(work, time)| work / f64::max(time, 1.0)).collect();
    }
    speeds
}
