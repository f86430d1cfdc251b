//! What prices of machine time prove under the rules of a shop. `docs/certificates.md` has the proof.

use std::mem::take;

use pmbound_model::{PoolPrices, TimePrices};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow},
    clock::{Clock, NEVER, REAL_TIME},
    exact::{Narrow, Wide},
    horizon,
    steps::StepPrices,
    view::{Job, Starts, View},
    work::{Meter, require_at_most},
};

/// The most starts that are tried, over all jobs and pools.
const MAX_STARTS: i64 = 1 << 31;
/// A job needs up to so many starts at stops past the horizon to see that later ones cost more.
const STARTS_TO_STOP: usize = 8;
/// So many jobs go through one pool before the next, so that its stops and their times stay in cache.
const JOBS_AT_ONCE: usize = 256;

struct Pool<'a> {
    machines: &'a [usize],
    /// The first of their ready times.
    ready: Narrow,
    /// Their working time if they pause, and otherwise real time.
    clock: &'a Clock,
    steps: StepPrices,
    /// The horizon on that clock.
    horizon: Wide,
}

/// The cheapest start of one job so far, and the work of finding it.
#[derive(Clone, Default)]
struct Cheapest {
    paid: Option<Wide>,
    starts: usize,
    /// The starts at stops that only a price past the horizon can have made worth trying.
    needless: usize,
}

/// Returns V: what the jobs pay at least, each on its own, less the price of all working time.
pub(crate) fn value(
    view: &View,
    proof: &PoolPrices,
    meter: &Meter,
) -> Result<Wide, CertificateError> {
    let listed = proof.pools().iter().zip(0..);
    let mut pool_of: Vec<(usize, usize)> =
        listed.flat_map(|(pool, number)| pool.0.iter().map(move |&k| (k, number))).collect();
    pool_of.sort_unstable();
    if !pool_of.iter().map(|pair| pair.0).eq(0..view.machines())
        || proof.pools().iter().any(|pool| pool.0.is_empty())
    {
        let cause = "each machine must be in one pool, and no pool empty";
        return Err(InvalidPrices(cause.to_owned()));
    }
    let (mut pools, mut total, horizon) = (Vec::new(), Wide::ZERO, horizon::furthest(view));
    for (machines, prices) in proof.pools() {
        let pool = Pool::new(view, machines, prices, horizon)?;
        for &machine in machines {
            let offered = pool.supply(view.clock(machine), view.ready(machine));
            total = offered.and_then(|offered| total.checked_sub(offered)).ok_or(Overflow)?;
            meter.count(view.clock(machine).stops.len())?;
        }
        pools.push(pool);
    }
    let mut starts = Wide::ZERO;
    for jobs in view.jobs.chunks(JOBS_AT_ONCE) {
        let mut found = vec![Cheapest::default(); jobs.len()];
        for (number, pool) in pools.iter().enumerate() {
            for (job, cheapest) in jobs.iter().zip(&mut found) {
                if job.fixed.is_none_or(|fixed| pool_of[fixed.0].1 == number)
                    && let Some(window) = pool.starts(view, job)
                {
                    pool.lower(
                        job,
                        (window, pool.machine_cost(view, job)),
                        Wide(proof.scale()),
                        cheapest,
                    )
                    .ok_or(Overflow)?;
                }
                let (tried, needless) = (take(&mut cheapest.starts), take(&mut cheapest.needless));
                starts += tried;
                meter.count(1 + tried)?;
                meter.charge(needless, "it prices time far beyond the horizon")?;
            }
            require_at_most(starts, MAX_STARTS, "or more starts of jobs to try")?;
        }
        let mut paid = found.iter().filter_map(|cheapest| cheapest.paid);
        total = paid.try_fold(total, Wide::checked_add).ok_or(Overflow)?;
    }
    Ok(total)
}

impl<'a> Pool<'a> {
    fn new(
        view: &'a View,
        machines: &'a [usize],
        prices: &TimePrices,
        horizon: Wide,
    ) -> Result<Self, CertificateError> {
        let clocks = || machines.iter().map(|&machine| view.clock(machine));
        let clock = clocks().find(|clock| clock.pauses()).unwrap_or(&REAL_TIME);
        if clock.pauses()
            && clocks().any(|own| !std::ptr::eq(own, clock) && own.stops != clock.stops)
        {
            let cause = "machines that pause can only share a pool if they have the same stops";
            return Err(InvalidPrices(cause.to_owned()));
        }
        let ready = machines.iter().map(|&machine| view.ready(machine)).min().unwrap_or_default();
        let steps = StepPrices::new(prices, NEVER).ok_or(Overflow)?;
        Ok(Self { machines, ready, clock, steps, horizon: clock.work_by(horizon) })
    }

    /// Returns the price of the time in which one of its machines is ready and up.
    fn supply(&self, own: &Clock, ready: Narrow) -> Option<Wide> {
        let all = self.steps.between(self.clock.work_by(ready), NEVER)?;
        if self.clock.pauses() {
            return Some(all);
        }
        let stops = own.stops.iter().map(|&(work, end)| (own.end_of(work.wide()), end.wide()));
        let last_date = self.steps.dates[self.steps.dates.len() - 2];
        stops.take_while(|stop| stop.0 < last_date).try_fold(all, |offered, (start, end)| {
            offered.checked_sub(self.steps.between(start.max(ready), end.max(ready))?)
        })
    }

    /// A job takes its shortest time on the machines of the pool that may run it.
    fn starts(&self, view: &View, job: &Job) -> Option<Starts> {
        let length = match job.fixed {
            Some((machine, _)) => view.time(job, machine)?,
            None if !view.has_own_times() => job.length,
            None => self.machines.iter().filter_map(|&machine| view.time(job, machine)).min()?,
        };
        job.starts(length, self.clock, self.ready)
    }

    /// Likewise, it pays the least machine cost.
    fn machine_cost(&self, view: &View, job: &Job) -> Narrow {
        let machines = if view.has_machine_costs() { self.machines } else { &[] };
        let able = machines.iter().filter(|&&machine| view.time(job, machine).is_some());
        able.map(|&machine| view.machine_cost(job, machine)).min().unwrap_or_default()
    }

    /// Lowers `cheapest` to the job's least cost plus rent in this pool. Returns `None` on overflow.
    fn lower(
        &self,
        job: &Job,
        (window, extra): (Starts, Narrow),
        scale: Wide,
        cheapest: &mut Cheapest,
    ) -> Option<()> {
        let (Starts { first, last, length }, cost, clock) = (window, &job.cost, self.clock);
        // This returns whether a later start may still be cheaper. No rent is negative, and the
        // job's own cost can only fall while it is early.
        let mut try_start = |start: Wide| {
            if start < first || start > last || start == NEVER {
                return Some(start < first);
            }
            let end = clock.end_of(start + length);
            let own = cost.least(end, end)?.checked_add(extra)?.checked_mul(scale)?;
            let is_falling = cost.early > 0 && end <= cost.due.wide();
            cheapest.starts += 1;
            if cheapest.paid.is_some_and(|best| own >= best) {
                return Some(is_falling);
            }
            let paid = own.checked_add(self.steps.between(start, start + length)?)?;
            let best = *cheapest.paid.insert(paid.min(cheapest.paid.unwrap_or(paid)));
            Some(is_falling || own < best)
        };
        if !try_start(first)? {
            return Some(());
        }
        let due = clock.work_by(cost.due) - length;
        for start in [last, due, due + 1] {
            try_start(start)?;
        }
        let dates = &self.steps.dates[..self.steps.dates.len() - 1];
        for shift in [Wide::ZERO, length] {
            for &date in &dates[dates.partition_point(|&date| date - shift < first)..] {
                if !try_start(date - shift)? {
                    break;
                }
            }
        }
        // The job's end jumps where it meets a stop.
        let mut beyond = 0_usize;
        for &(work, _) in clock.stops_after(first + length - 2) {
            let start = work.wide() - length;
            beyond += if start > self.horizon { 2 } else { 0 };
            if !(try_start(start)? && try_start(start + 1)?) {
                break;
            }
        }
        cheapest.needless += beyond.saturating_sub(STARTS_TO_STOP);
        Some(())
    }
}
