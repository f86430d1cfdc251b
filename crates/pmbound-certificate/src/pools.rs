//! What prices of machine time prove under the rules of a shop. `docs/certificates.md` has the proof.

use pmbound_model::{Instance, Objective, PoolPrices};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow, TooLarge},
    shop::{Clock, Cost, MAX_ENTRIES, NEVER},
    steps::StepPrices,
};

/// The most jobs times dates and stops, summed over the pools.
const MAX_STARTS: usize = 1 << 31;

struct Pool<'a> {
    machines: &'a [usize],
    /// Its machines' working time if they pause, or else real time.
    clock: Clock,
    steps: StepPrices,
    /// The times on that clock at which a price or a cost may bend or jump, ascending.
    marks: Vec<i128>,
}

/// V: what the jobs pay at least, each on its own, less the price of all working time.
pub(crate) fn value(
    instance: &Instance,
    objective: Objective,
    proof: &PoolPrices,
) -> Result<i128, CertificateError> {
    let (jobs, stops) = (instance.jobs().len(), instance.rules().downtime.len());
    let mut listed: Vec<_> = proof.pools().iter().flat_map(|pool| pool.0.iter().copied()).collect();
    listed.sort_unstable();
    if !listed.into_iter().eq(0..instance.machines())
        || proof.pools().iter().any(|pool| pool.0.is_empty())
    {
        return Err(InvalidPrices(
            "each machine must be in one pool, and no pool empty".to_owned(),
        ));
    }
    if instance.machines().saturating_mul(jobs + stops) > MAX_ENTRIES {
        return Err(TooLarge(format!("the machines times jobs and stops pass {MAX_ENTRIES}")));
    }
    let (mut pools, mut total) = (Vec::new(), 0_i128);
    for (machines, prices) in proof.pools() {
        let steps = StepPrices::new(prices, NEVER).ok_or(Overflow)?;
        let shared = Some(Clock::of(instance, machines[0])).filter(Clock::pauses);
        for &machine in machines {
            let (own, ready) = (Clock::of(instance, machine), instance.ready_time(machine).into());
            let offered = match &shared {
                Some(shared) if shared.stops == own.stops => {
                    steps.between(own.work_by(ready), NEVER)
                }
                None if !own.pauses() => while_up(&steps, &own, ready),
                _ => {
                    return Err(InvalidPrices(
                        "machines that pause can only share a pool if they have the same stops"
                            .to_owned(),
                    ));
                }
            };
            total = offered.and_then(|offered| total.checked_sub(offered)).ok_or(Overflow)?;
        }
        let clock = shared.unwrap_or_default();
        let mut marks = steps.dates[..steps.dates.len() - 1].to_vec();
        marks.extend(clock.stops.iter().flat_map(|stop| [stop.0, stop.0 + 1]));
        marks.sort_unstable();
        pools.push(Pool { machines, clock, steps, marks });
    }
    if pools.iter().map(|pool| pool.marks.len()).sum::<usize>().saturating_mul(jobs) > MAX_STARTS {
        return Err(TooLarge(format!("the jobs times dates and stops pass {MAX_STARTS}")));
    }
    for job in 0..jobs {
        let (cost, mut least) = (Cost::new(instance, Some(objective), job)?, None);
        for pool in &pools {
            pool.lower(instance, job, &cost, proof.scale(), &mut least).ok_or(Overflow)?;
        }
        total = total.checked_add(least.unwrap_or(0)).ok_or(Overflow)?;
    }
    Ok(total)
}

/// The price of a machine's real time from `ready` on, but for its stops.
fn while_up(steps: &StepPrices, clock: &Clock, ready: i128) -> Option<i128> {
    clock.stops.iter().try_fold(steps.between(ready, NEVER)?, |offered, &(work, end)| {
        offered.checked_sub(steps.between(clock.end_of(work).max(ready), end.max(ready))?)
    })
}

impl Pool<'_> {
    /// Lowers `least` to the job's least cost plus rent in this pool. `None` on overflow.
    fn lower(
        &self,
        instance: &Instance,
        job: usize,
        cost: &Cost,
        scale: i128,
        least: &mut Option<i128>,
    ) -> Option<()> {
        let (rules, clock) = (instance.job_rules(job), &self.clock);
        let able = self.machines.iter().filter(|&&k| rules.fixed.is_none_or(|fixed| fixed.0 == k));
        let Some(length) = able.filter_map(|&k| instance.processing(job, k)).min().map(i128::from)
        else {
            return Some(());
        };
        let ready = self.machines.iter().map(|&machine| instance.ready_time(machine)).min()?;
        let from = rules.fixed.map_or(instance.jobs()[job].release().max(ready), |fixed| fixed.1);
        let first = clock.work_by(from.into());
        let last = rules.deadline.map_or(NEVER, |end| clock.work_by(end.into()) - length);
        let last = if rules.fixed.is_some() { last.min(first) } else { last };
        // Whether later starts may still be cheaper.
        let mut try_start = |start: i128| {
            if !(first..=last).contains(&start) || start == NEVER {
                return Some(start < first);
            }
            let end = clock.end_of(start + length);
            let own = cost.least(end, end)?.checked_mul(scale)?;
            let priced = own.checked_add(self.steps.between(start, start + length)?)?;
            let best = *least.insert(least.map_or(priced, |least| least.min(priced)));
            Some(end <= cost.due || own < best)
        };
        let due = clock.work_by(cost.due) - length;
        for start in [first, last, due, due + 1] {
            try_start(start)?;
        }
        for shift in [0, length] {
            let later = &self.marks[self.marks.partition_point(|&mark| mark - shift < first)..];
            for mark in later {
                if !try_start(mark - shift)? {
                    break;
                }
            }
        }
        Some(())
    }
}
