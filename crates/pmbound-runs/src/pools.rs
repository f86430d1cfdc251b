//! Prices of machine time on steps (§5.2) under any rules, whose work does not depend on the unit.
//!
//! Machines with the same processing times and costs form a pool and share their prices, unless they pause
//! at different times. A job rents time in the pool where that is cheapest. Set-ups are left out.

use std::{
    collections::HashMap,
    ops::{Add, Mul, Sub},
};

use pmbound_model::{Budget, Calendar, Coverage, Feature, JobCost, Objective};

use crate::{RunGraph, gaps::NEVER};

/// Set-ups and resources are left out, and every other rule changes a job's starts, times or costs.
const COVERAGE: Coverage =
    Coverage::plain("prices of time by pool").with_late_jobs().with_features([
        Feature::MachineTimes,
        Feature::Eligibility,
        Feature::Deadlines,
        Feature::FixedJobs,
        Feature::Downtime,
        Feature::Pauses,
        Feature::Setups,
        Feature::Earliness,
        Feature::Arrivals,
        Feature::MachineSetups,
        Feature::ForbiddenSetups,
        Feature::WorkingSetups,
        Feature::SetupCosts,
        Feature::MachineCosts,
        Feature::Precedences,
        Feature::Resources,
    ]);
/// Steps end at the stops if those are at most so many times the steps.
const CHANGES_A_STEP: usize = 2;

/// Floats to guide, or integers to prove.
pub(crate) trait Amount:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn whole(number: i64) -> Self;
}

impl Amount for f64 {
    #[inline(always)]
    fn whole(number: i64) -> Self {
        number as f64
    }
}

impl Amount for i128 {
    #[inline(always)]
    fn whole(number: i64) -> Self {
        number.into()
    }
}

/// A job in a pool, with its first and last start on the pool's clock.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub pool: usize,
    pub length: i64,
    first: i64,
    last: i64,
    /// The last start at which it is not late.
    on_time: i64,
    machine_cost: i64,
}

/// Where a step begins.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub date: i64,
    /// The real times at which the clock reaches the date, and leaves it.
    reached: i64,
    left: i64,
    /// Whether the step has an end and no pause within it.
    is_unbroken: bool,
    /// The working time of all the pool's machines in the step.
    pub capacity: i64,
}

pub(crate) struct Pool {
    pub machines: Vec<usize>,
    /// Its machines' working time if they pause, or else real time.
    pub clock: Calendar,
    /// The first start of any job, and the time up to which steps have a price.
    pub span: (i64, i64),
    longest: i64,
    /// The index of its first step among those of all pools.
    pub offset: usize,
    /// The last one has no end and no price.
    pub steps: Vec<Step>,
}

/// A start, with the steps in which it begins and ends among those of all pools, and how far into them.
#[derive(Clone, Copy)]
pub(crate) struct Rental<T> {
    /// The job's cost plus the rent.
    pub priced: T,
    pub head: (usize, i64),
    pub tail: (usize, i64),
}

pub(crate) struct Pools {
    pub pools: Vec<Pool>,
    /// By job.
    pub demands: Vec<Vec<Demand>>,
    has_earliness: bool,
}

impl Pools {
    /// `None` if the classes leave machines out, as they do when there are more than jobs, if some
    /// job has no run at all, or if the budget is interrupted.
    pub fn new(graph: &RunGraph, objective: Objective, budget: &Budget) -> Option<Self> {
        let (instance, jobs) = (&graph.instance, graph.costs.len());
        let listed: usize = graph.classes.iter().map(|class| class.machines.len()).sum();
        (listed == instance.machines() && COVERAGE.covers(instance, objective)).then_some(())?;
        let mut has_run = vec![false; jobs];
        graph
            .classes
            .iter()
            .flat_map(|class| &class.placements)
            .for_each(|own| has_run[own.job as usize] = true);
        (!has_run.contains(&false)).then_some(())?;
        let (mut pools, mut known) = (Vec::<Pool>::new(), HashMap::new());
        for (index, class) in graph.classes.iter().enumerate() {
            budget.interrupted().is_none().then_some(())?;
            let times: Vec<_> = (0..jobs)
                .map(|job| {
                    (instance.processing(job, class.machines[0]), graph.machine_cost(job, index))
                })
                .collect();
            let pausing =
                Some(graph.calendar(index)).filter(|own| own.stops().iter().any(|stop| stop.pause));
            let pool = *known.entry((times, pausing)).or_insert(pools.len());
            if pool == pools.len() {
                let clock = pausing.cloned().unwrap_or_default();
                let span = (NEVER, clock.work_by(graph.horizon));
                pools.push(Pool {
                    machines: Vec::new(),
                    clock,
                    span,
                    longest: 0,
                    offset: 0,
                    steps: Vec::new(),
                });
            }
            pools[pool].machines.extend(&class.machines);
        }
        let mut demands = vec![Vec::new(); jobs];
        for (index, pool) in pools.iter_mut().enumerate() {
            budget.interrupted().is_none().then_some(())?;
            let ready = pool.machines.iter().map(|&machine| instance.ready_time(machine)).min()?;
            for (job, demands) in demands.iter_mut().enumerate() {
                let (rules, clock) = (instance.job_rules(job), &pool.clock);
                let is_here = rules.fixed.is_none_or(|fixed| pool.machines.contains(&fixed.0));
                let Some(length) = instance.processing(job, pool.machines[0]).filter(|_| is_here)
                else {
                    continue;
                };
                let first = clock.work_by(
                    rules.fixed.map_or(instance.jobs()[job].release().max(ready), |fixed| fixed.1),
                );
                let last =
                    rules.deadline.map_or(NEVER, |deadline| clock.work_by(deadline) - length);
                let last = if rules.fixed.is_some() { last.min(first) } else { last };
                if first <= last {
                    let on_time = clock.work_by(graph.costs[job].due) - length;
                    let machine_cost = instance.machine_cost(objective, job, pool.machines[0]);
                    demands.push(Demand {
                        pool: index,
                        length,
                        first,
                        last,
                        on_time,
                        machine_cost,
                    });
                    (pool.span.0, pool.longest) =
                        (pool.span.0.min(first), pool.longest.max(length));
                }
            }
            pool.span.0 = pool.span.0.min(pool.span.1);
        }
        let has_earliness = instance.has_feature(objective, Feature::Earliness);
        Some(Self { pools, demands, has_earliness })
    }

    /// The steps of all pools.
    pub fn count(&self) -> usize {
        self.pools.last().map_or(0, |pool| pool.offset + pool.steps.len())
    }

    /// Lays out steps of `width`, which also end at the stops and ready times if those are few.
    pub fn lay_out(&mut self, graph: &RunGraph, width: i64) {
        let (instance, mut offset) = (&graph.instance, 0);
        for pool in &mut self.pools {
            let (clock, (from, to)) = (&pool.clock, pool.span);
            let is_real = clock.stops().is_empty();
            let mut dates: Vec<_> = (from..to).step_by(width as usize).chain([to]).collect();
            let mut changes = Vec::new();
            for &machine in &pool.machines {
                changes.push(clock.work_by(instance.ready_time(machine)));
                let stops =
                    instance.calendar(machine).stops_within(from, to).iter().filter(|_| is_real);
                changes.extend(stops.flat_map(|stop| [stop.start, stop.end]));
            }
            let (first, last) =
                (clock.end_after_work(from), clock.start_after_work(to + pool.longest));
            let pauses =
                clock.stops_within(first, last + 1).iter().map(|stop| clock.work_by(stop.start));
            changes.extend(pauses.clone());
            changes.retain(|date| (from..=to).contains(date));
            changes.sort_unstable();
            changes.dedup();
            if changes.len() <= CHANGES_A_STEP * dates.len() {
                dates.extend(changes);
                dates.sort_unstable();
            }
            // A cost jumps at a pause. That can make a start the cheapest only if the rent changes
            // there too, so only for a job that runs across a date.
            let mut jumps = Vec::new();
            for jump in pauses
                .flat_map(|work| work..=work + i64::from(self.has_earliness))
                .filter(|&jump| jump >= from)
            {
                let date = dates[dates.partition_point(|&date| date <= jump) - 1];
                if jump - jumps.last().map_or(date, |&last| date.max(last)) <= pool.longest {
                    jumps.push(jump);
                }
            }
            dates.extend(jumps);
            dates.sort_unstable();
            dates.dedup();
            let step = |(index, &date): (usize, &i64)| {
                let end = dates.get(index + 1).map_or(date, |&end| end);
                let works = |&machine: &usize| {
                    let (own, start) = (
                        instance.calendar(machine),
                        date.max(clock.work_by(instance.ready_time(machine))).min(end),
                    );
                    if is_real { own.work_by(end) - own.work_by(start) } else { end - start }
                };
                let capacity = pool.machines.iter().map(works).fold(0, i64::saturating_add);
                Step {
                    date,
                    reached: clock.end_after_work(date),
                    left: clock.start_after_work(date),
                    is_unbroken: clock.start_after_work(date) + (end - date)
                        == clock.end_after_work(end)
                        && date < end,
                    capacity,
                }
            };
            (pool.steps, pool.offset) = (dates.iter().enumerate().map(step).collect(), offset);
            offset += dates.len();
        }
    }

    /// Each step's price, with that of all its pool's time before it.
    pub fn tariff<T: Amount>(&self, prices: &[T]) -> Vec<(T, T)> {
        let mut tariff = Vec::with_capacity(prices.len());
        for pool in &self.pools {
            let (mut before, mut last) = (T::whole(0), (T::whole(0), 0));
            for (step, &price) in pool.steps.iter().zip(&prices[pool.offset..]) {
                before = before + last.0 * T::whole(step.date - last.1);
                tariff.push((price, before));
                last = (price, step.date);
            }
        }
        tariff
    }

    /// A job's least priced cost above its least cost, with costs times `scale`, and the starts
    /// looked at. `near` is called for each start within `margin` of the least so far.
    ///
    /// Cost plus rent is linear until the job's start or end meets a step, or its end its due date.
    #[inline]
    pub fn cheapest<T: Amount>(
        &self,
        graph: &RunGraph,
        job: usize,
        tariff: &[(T, T)],
        (scale, margin): (T, T),
        mut near: impl FnMut(Rental<T>),
    ) -> (T, u64) {
        let (cost, least): (JobCost, _) = (graph.costs[job], graph.least[job]);
        let (mut best, mut looked) = (None, 0);
        for demand in &self.demands[job] {
            let pool = &self.pools[demand.pool];
            let (steps, tariff) = (&pool.steps[..], &tariff[pool.offset..]);
            let step_at = |time: i64| steps.partition_point(|step| step.date <= time) - 1;
            let next_date = |step: usize| steps.get(step + 1).map_or(NEVER, |next| next.date);
            let mut start = demand.first;
            let (mut head, mut tail) = (step_at(start), step_at(start + demand.length));
            looked += 8;
            loop {
                let (into_head, into_tail) =
                    (start - steps[head].date, start + demand.length - steps[tail].date);
                let end = match into_tail {
                    0 => steps[tail].reached,
                    _ if steps[tail].is_unbroken => steps[tail].left + into_tail,
                    _ => pool.clock.end_after_work(start + demand.length),
                };
                // Past the horizon, costs are taken to stop rising, and so cannot overflow.
                let own =
                    T::whole(cost.at(end.min(graph.horizon + 1)) + demand.machine_cost - least)
                        * scale;
                let rent = (tariff[tail].1 - tariff[head].1)
                    + (tariff[tail].0 * T::whole(into_tail) - tariff[head].0 * T::whole(into_head));
                let priced = own + rent;
                let least_priced =
                    *best.insert(best.filter(|&best| best < priced).unwrap_or(priced));
                if priced <= least_priced + margin {
                    near(Rental {
                        priced,
                        head: (pool.offset + head, into_head),
                        tail: (pool.offset + tail, into_tail),
                    });
                }
                looked += 1;
                let may_fall = start <= demand.on_time && cost.earliness > 0;
                let is_free = head + 1 == steps.len();
                if start == demand.last || (!may_fall && (is_free || own >= least_priced + margin))
                {
                    break;
                }
                let bend = if start < demand.on_time {
                    demand.on_time
                } else if may_fall {
                    start + 1
                } else {
                    NEVER
                };
                start =
                    next_date(head).min(next_date(tail) - demand.length).min(bend).min(demand.last);
                head += usize::from(start == next_date(head));
                tail += usize::from(start + demand.length == next_date(tail));
            }
        }
        (best.unwrap_or(T::whole(-least) * scale), looked)
    }
}
