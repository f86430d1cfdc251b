//! Climbs the prices of the [`Pools`] on ever shorter steps.
//!
//! Each job spreads over its starts in proportion to exp(−priced cost / (temperature · length)),
//! which makes the dual smooth. The temperature falls as the steps shrink.
//!
//! [`pmbound_dual::steps`] has the same idea for the paper's model, and shares only [`Lbfgs`] with
//! this. It has one line of prices, keeps lists of the good starts for a round within a trust region,
//! and splits the steps that are overloaded. Here each pool has its own prices and calendar, every
//! evaluation scans all starts, all steps are halved at once, and prices may rise without end where
//! no schedule exists.

use pmbound_dual::{
    ascent::{Lbfgs, Region},
    integer::to_integer,
};
use pmbound_model::{Budget, Objective, PoolPrices, TimePrices, div_ceil};

use crate::{
    RunGraph,
    pools::{Pool, Pools, Step},
    uniform::Uniform,
};

/// The denominator of the prices: a millisecond's worth to a job that counts once must not round away.
const SCALE: i128 = 1 << 44;
/// All time together may be worth this much, which keeps every sum within 128 bits.
const MAX_WORTH: f64 = 1e22;
/// The steps of a pool at first, and of all pools at most.
const FIRST_STEPS: i64 = 8;
const MAX_STEPS: usize = 60_000;
/// With more jobs times pools, an ascent would have too few evaluations to prove anything. The prices
/// are then guessed, on so many steps a pool.
const MAX_CLIMBED: usize = 400_000;
const GUESSED_STEPS: i64 = 96;
/// The most machines times stops.
const MAX_STOPS: usize = 10_000_000;
/// Steps are halved down to this part of a typical job, while an evaluation looks at fewer starts
/// than the second number, and while the checker would try fewer than the third.
const STEPS_A_JOB: f64 = 2.0;
const DEAR_EVALUATION: u64 = 20_000_000;
const MAX_STARTS: usize = 1 << 28;
/// The first temperature, beside the fall in price from one step to the next in a long queue.
const FIRST_TEMPERATURE: f64 = 0.02;
/// On the shortest steps it falls by this factor, at most so many times.
const COOLING: f64 = 0.25;
const COOLINGS: u32 = 6;
/// A start this many temperatures above the cheapest gets no share.
const NEGLIGIBLE: f64 = 14.0;
/// The evaluations in a round, and the most rounds at one temperature.
const ROUND: u64 = 25;
const ROUNDS: u32 = 4;
/// Where an evaluation looks at more starts than this, shorter steps gain more than a second round.
const HURRIED: u64 = 300_000;
/// The fewest evaluations in a turn, one of which is spent on taking up the ascent again.
const SHORTEST_TURN: u64 = 5;
/// A round that gains less than this share of what smoothing may lose is the last at its temperature.
const STALL: f64 = 0.2;
/// The ascent ends when smoothing loses no more than this share of the bound.
const TOLERANCE: f64 = 2e-3;
/// Likewise, on steps of any length, if there are set-ups: job prices, which count them, gain more.
const SETUP_TOLERANCE: f64 = 0.01;
/// Time in which a smaller share of the machines works is left free.
const IDLE: f64 = 0.02;
/// About how many starts are looked at in a microsecond, and how much slower integers are.
const STARTS_A_MICROSECOND: u64 = 75;
const INTEGER_SLOWNESS: u64 = 2;
const JOBS_A_LOOK: usize = 256;

/// What an evaluation found.
#[derive(Clone, Default)]
struct Reading {
    /// With each job at its cheapest start.
    sharp: f64,
    /// What the spread jobs pay above that.
    slack: f64,
    looked: u64,
}

pub(crate) struct Steps {
    pools: Pools,
    width: i64,
    prices: Vec<f64>,
    /// The work that falls in each step.
    usage: Vec<f64>,
    temperature: f64,
    lbfgs: Lbfgs,
    /// The evaluations in this round, its gain, and the rounds at this temperature.
    round: (u64, f64),
    rounds: u32,
    coolings: u32,
    last: Reading,
    looked: u64,
    is_climbed: bool,
    pub is_done: bool,
    /// Net of the constant, with the prices that prove it.
    pub bound: i64,
    pub proof: Option<PoolPrices>,
    /// What each job pays at the latest prices, above its least cost.
    pub job_prices: Vec<f64>,
}

impl Steps {
    /// `None` if the machines or their stops are too many, or if the budget is interrupted.
    pub fn new(graph: &RunGraph, objective: Objective, budget: &Budget) -> Option<Self> {
        let instance = &graph.instance;
        let entries = instance.machines() * (graph.costs.len() + instance.rules().downtime.len());
        let all_stops = instance.machines() * instance.rules().downtime.len();
        (entries <= MAX_STARTS / 4 && all_stops <= MAX_STOPS).then_some(())?;
        let mut pools = Pools::new(graph, objective, budget)?;
        let longest = pools.pools.iter().map(|pool| pool.span.1 - pool.span.0).max()?;
        let width = longest / FIRST_STEPS + 1;
        pools.lay_out(graph, width);
        let stops = |machine: usize| instance.calendar(machine).stops().len();
        let marks: usize =
            pools.pools.iter().map(|pool| pool.steps.len() + 2 * stops(pool.machines[0])).sum();
        let is_climbed = pools.demands.iter().map(Vec::len).sum::<usize>() <= MAX_CLIMBED
            && marks * graph.costs.len() <= 4 * MAX_STARTS;
        (pools.count() <= MAX_STEPS).then_some(())?;
        Some(Self {
            width,
            prices: vec![0.0; pools.count()],
            usage: vec![0.0; pools.count()],
            pools,
            temperature: FIRST_TEMPERATURE * graph.sizes.weight * width as f64
                / graph.sizes.mean_length,
            lbfgs: Lbfgs::default(),
            round: (0, 0.0),
            rounds: 0,
            coolings: 0,
            last: Reading { looked: 8 * entries as u64, ..Reading::default() },
            looked: 0,
            is_climbed,
            is_done: false,
            bound: 0,
            proof: None,
            job_prices: vec![0.0; graph.costs.len()],
        })
    }

    /// The work so far, in about microseconds.
    pub fn work(&self) -> u64 {
        self.looked / STARTS_A_MICROSECOND
    }

    /// Climbs for about `work` microseconds, or to the end of a round.
    pub fn advance(&mut self, graph: &RunGraph, work: u64, budget: &Budget) {
        if !self.is_climbed {
            self.guess(graph, budget);
            self.is_done = true;
            return;
        }
        let affordable = work.saturating_mul(STARTS_A_MICROSECOND) / self.last.looked.max(1);
        let mut left = affordable.clamp(SHORTEST_TURN, ROUND);
        self.round.0 += left;
        let (high, stiffness) = self.region(graph);
        let precondition = |slopes: &mut [f64], _: &[f64]| {
            slopes.iter_mut().zip(&stiffness).for_each(|(slope, stiffness)| *slope /= stiffness);
        };
        let region =
            Region { low: &vec![0.0; high.len()], high: &high, precondition: &precondition };
        let (mut lbfgs, mut point) =
            (std::mem::take(&mut self.lbfgs), std::mem::take(&mut self.prices));
        let mut best = (self.bound as f64, None);
        let values = lbfgs.ascend(&mut point, &region, |prices, gradient| {
            left = left.checked_sub(1)?;
            let smooth = self.evaluate(graph, prices, gradient, budget)?;
            if self.last.sharp > best.0 {
                best = (self.last.sharp, Some(prices.to_vec()));
            }
            Some(smooth)
        });
        (self.lbfgs, self.prices) = (lbfgs, point);
        best.1.inspect(|prices| self.prove(graph, prices, budget).unwrap_or(()));
        self.round.1 += values.map_or(0.0, |(first, last)| last - first);
        if self.round.0 >= ROUND && budget.interrupted().is_none() {
            self.rounds += 1;
            if self.round.1 <= STALL * self.last.slack
                || self.rounds == ROUNDS
                || (self.last.looked > HURRIED && self.may_halve(graph))
            {
                self.cool(graph);
            }
            self.round = (0, 0.0);
        }
    }

    /// Takes the prices of [`Uniform`], and works out what they prove.
    fn guess(&mut self, graph: &RunGraph, budget: &Budget) -> Option<()> {
        let uniform = Uniform::new(graph, &self.pools, budget)?;
        self.looked += uniform.work * STARTS_A_MICROSECOND;
        self.pools
            .pools
            .iter_mut()
            .for_each(|pool| pool.span.1 = pool.span.1.min(uniform.end()).max(pool.span.0));
        let longest = self.pools.pools.iter().map(|pool| pool.span.1 - pool.span.0).max()?;
        let width = longest / GUESSED_STEPS.min((MAX_STEPS / self.pools.pools.len()) as i64) + 1;
        self.pools.lay_out(graph, width);
        let (began, pool) = (self.looked, &self.pools.pools[0]);
        let stops = pool.clock.stops_within(0, pool.clock.end_after_work(pool.span.1)).len()
            / pool.steps.len();
        self.prove(graph, &uniform.prices(&self.pools), budget)?;
        // The checker also tries each start at a stop, and refuses a proof that has too many.
        if (self.looked - began) / INTEGER_SLOWNESS * (1 + stops as u64) > 4 * MAX_STARTS as u64 {
            (self.bound, self.proof) = (0, None);
        }
        Some(())
    }

    /// Each step's highest price, and about how fast its usage falls as its price rises.
    fn region(&self, graph: &RunGraph) -> (Vec<f64>, Vec<f64>) {
        let (mut high, mut stiffness) = (Vec::new(), Vec::new());
        let time =
            |pool: &Pool| (pool.span.1 - pool.span.0 + 1) as f64 * pool.machines.len() as f64;
        let highest = MAX_WORTH / self.pools.pools.iter().map(time).sum::<f64>();
        // Where no schedule exists, prices rise without end.
        let highest = highest.min(graph.ceiling() as f64);
        for pool in &self.pools.pools {
            for (index, step) in pool.steps.iter().enumerate() {
                high.push(if step.date < pool.span.1 { highest } else { 0.0 });
                let width = pool.steps.get(index + 1).map_or(1, |next| next.date - step.date);
                stiffness.push(
                    (step.capacity.max(width) as f64).max(self.usage[pool.offset + index])
                        / self.temperature,
                );
            }
        }
        (high, stiffness)
    }

    /// The smooth value and its gradient: each step's usage less its capacity.
    fn evaluate(
        &mut self,
        graph: &RunGraph,
        prices: &[f64],
        gradient: &mut [f64],
        budget: &Budget,
    ) -> Option<f64> {
        let (tariff, mut reading, mut smooth) =
            (self.pools.tariff(prices), Reading::default(), 0.0);
        // The shares of jobs that end in each step less those that start there, and their time in it.
        let mut crossings = vec![(0.0, 0.0); prices.len()];
        let mut near = Vec::new();
        for job in 0..graph.costs.len() {
            (job % JOBS_A_LOOK != 0 || budget.interrupted().is_none()).then_some(())?;
            let heat = self.temperature * graph.sizes.lengths[job];
            near.clear();
            let (least, looked) =
                self.pools.cheapest(graph, job, &tariff, (1.0, NEGLIGIBLE * heat), |rental| {
                    near.push((rental, 0.0))
                });
            near.retain(|(rental, _)| rental.priced <= least + NEGLIGIBLE * heat);
            near.iter_mut().for_each(|(rental, weight)| {
                *weight = libm::expf(((least - rental.priced) / heat) as f32).into()
            });
            let total = near.iter().map(|near| near.1).sum::<f64>().max(1.0);
            for (rental, weight) in &near {
                let share = weight / total;
                for ((step, into), share) in [(rental.tail, share), (rental.head, -share)] {
                    crossings[step] =
                        (crossings[step].0 + share, crossings[step].1 + share * into as f64);
                }
                reading.slack += share * (rental.priced - least);
            }
            self.job_prices[job] = least;
            reading.sharp += least;
            smooth += least - heat * libm::log(total);
            reading.looked += looked + near.len() as u64;
        }
        for pool in &self.pools.pools {
            let (mut spanning, mut end) = (0.0, 0);
            for (step, index) in
                pool.steps.iter().zip(pool.offset..pool.offset + pool.steps.len()).rev()
            {
                self.usage[index] = crossings[index].1 + spanning * (end - step.date) as f64;
                gradient[index] = self.usage[index] - step.capacity as f64;
                (spanning, end) = (spanning + crossings[index].0, step.date);
                let worth = prices[index] * step.capacity as f64;
                (reading.sharp, smooth) = (reading.sharp - worth, smooth - worth);
            }
        }
        reading.looked += 4 * prices.len() as u64;
        self.looked += reading.looked;
        self.last = reading;
        Some(smooth)
    }

    /// Lowers the temperature, and halves the steps if that is affordable.
    fn cool(&mut self, graph: &RunGraph) {
        self.rounds = 0;
        self.lbfgs.clear();
        if graph.counts_setups() && self.last.slack < SETUP_TOLERANCE * self.last.sharp {
            self.is_done = true;
        } else if self.may_halve(graph) {
            self.halve(graph);
        } else {
            (self.temperature, self.coolings) = (COOLING * self.temperature, self.coolings + 1);
            let reachable = self.last.sharp + self.last.slack;
            self.is_done = self.coolings > COOLINGS
                || reachable - self.bound as f64 <= (TOLERANCE * reachable).max(1.0);
        }
    }

    fn may_halve(&self, graph: &RunGraph) -> bool {
        self.last.looked <= DEAR_EVALUATION
            && 2 * self.pools.count() <= MAX_STEPS.min(MAX_STARTS / graph.costs.len())
            && self.width > 1
            && self.width as f64 * STEPS_A_JOB > graph.sizes.mean_length
    }

    fn halve(&mut self, graph: &RunGraph) {
        let mut old = Vec::new();
        for pool in &mut self.pools.pools {
            let own = pool.offset..pool.offset + pool.steps.len();
            let steps = pool.steps.iter().zip(&self.prices[own.clone()]).zip(&self.usage[own]);
            let is_used = |((step, &price), &usage): ((&Step, &f64), &f64)| {
                price > 0.0 || usage > IDLE * step.capacity.max(1) as f64
            };
            let last_used = steps.clone().rposition(is_used).map_or(0, |last| last + 1);
            let end = pool.steps.get(last_used).map_or(pool.span.1, |step| step.date + self.width);
            pool.span.1 = pool.span.1.min(end);
            old.push(steps.map(|((step, &price), _)| (step.date, price)).collect::<Vec<_>>());
        }
        let longest = self.pools.pools.iter().map(|pool| pool.span.1 - pool.span.0).max();
        let width = ((self.width + 1) / 2).min(longest.unwrap_or(0) / FIRST_STEPS + 1);
        (self.temperature, self.width) =
            (self.temperature * width as f64 / self.width as f64, width);
        self.pools.lay_out(graph, self.width);
        self.prices.clear();
        for (pool, old) in self.pools.pools.iter().zip(old) {
            let price_at = |date: i64| old[old.partition_point(|step| step.0 <= date) - 1].1;
            // The mean over one old step's width, which turns a staircase into a slope.
            let price = |date: i64| {
                (price_at((date - self.width / 2).max(pool.span.0))
                    + price_at(date + self.width / 2)
                    + price_at(date + self.width))
                    / 3.0
            };
            self.prices.extend(
                pool.steps
                    .iter()
                    .map(|step| if step.date < pool.span.1 { price(step.date) } else { 0.0 }),
            );
        }
        self.usage = vec![0.0; self.prices.len()];
    }

    /// Works out in integers what `prices` prove, and keeps them if that is the most so far.
    fn prove(&mut self, graph: &RunGraph, prices: &[f64], budget: &Budget) -> Option<()> {
        let prices: Vec<_> = prices.iter().map(|&price| to_integer(price, SCALE)).collect();
        let (tariff, mut value) = (self.pools.tariff(&prices), 0_i128);
        for job in 0..graph.costs.len() {
            (job % JOBS_A_LOOK != 0 || budget.interrupted().is_none()).then_some(())?;
            let (least, looked) = self.pools.cheapest(graph, job, &tariff, (SCALE, 0), |_| {});
            value = value.checked_add(least)?;
            self.looked += INTEGER_SLOWNESS * looked;
        }
        let mut pools = Vec::new();
        for pool in &self.pools.pools {
            let own = &prices[pool.offset..][..pool.steps.len() - 1];
            for (step, price) in pool.steps.iter().zip(own) {
                (step.capacity < i64::MAX).then_some(())?;
                value -= price * i128::from(step.capacity);
            }
            let dates = pool.steps.iter().map(|step| step.date).collect();
            pools.push((pool.machines.clone(), TimePrices::new(SCALE, dates, own.to_vec()).ok()?));
        }
        let bound =
            div_ceil(value.max(0), SCALE).min((i64::MAX - 1 - graph.constant).into()) as i64;
        if bound > self.bound {
            (self.bound, self.proof) = (bound, PoolPrices::new(pools).ok());
        }
        Some(())
    }
}
