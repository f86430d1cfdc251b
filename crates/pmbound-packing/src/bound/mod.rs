//! Refutes ever higher limits on the cost by prices of the jobs, from the cheapest kind to the best.
//!
//! Under a limit, each machine can earn no more than its knapsack: the best prices of jobs that fit
//! in its working time together. If all machines earn less than the jobs' prices add up to, then no
//! schedule keeps the limit. Set-ups and every other rule only take more time, so they may be left out.

mod ascent;
mod bins;
mod columns;
mod configurations;
mod counting;
mod dive;
mod knapsack;
mod simplex;
mod windows;

use std::sync::Arc;

use configurations::Configurations;
use pmbound_model::{Coverage, Feature, Instance, JobPrices, MAX_TIME, Objective, Proof, Schedule};

use crate::{Meter, machines::Machines, weights::Weights};

/// A window that holds all jobs whose deadlines follow from the limit.
#[derive(Clone, Copy)]
struct Horizon {
    objective: Objective,
    first_release: i64,
    last_due: i64,
}

impl Horizon {
    fn jobs(self, machines: &Machines) -> impl Iterator<Item = usize> {
        let counts =
            move |&job: &usize| machines.instance.job_cost(self.objective, job).tardiness > 0;
        (0..machines.jobs()).filter(counts)
    }

    /// The working time that one machine of the class has for those jobs.
    fn capacity(self, machines: &Machines, class: usize, limit: i64) -> i64 {
        let by = |time| machines.work_by(class, time);
        (by(self.last_due + limit) - by(self.first_release)).max(0)
    }
}

/// A limit, and the prices and the unit of time with which the knapsacks refute it.
struct Refutation {
    limit: i64,
    prices: Vec<i128>,
    unit: i64,
}

/// A search for the greatest limit under which some window is overloaded.
struct Sweeps {
    weights: Vec<i64>,
    prices: Vec<i128>,
    /// The least limit that is known not to be overloaded.
    fitting: i64,
    /// How far beyond the least open limit the next sweep looks, and the least such leap.
    leap: i64,
    stride: i64,
}

enum Phase {
    /// It sweeps with equal weights, or with those of the assignment LP.
    Sweeping {
        sweeps: Option<Sweeps>,
        is_weighted: bool,
    },
    Weighing,
    Counting,
    /// It is about to build bins of this fineness.
    Binning(usize),
    Configuring(Box<Configurations>),
    Done,
}

/// A lower bound on the makespan or the greatest tardiness that can be taken up again.
pub struct PackingBound {
    machines: Machines,
    horizon: Horizon,
    weights: Weights,
    phase: Phase,
    best: Option<Refutation>,
    found: Option<Schedule>,
}

impl PackingBound {
    /// The problems for which the bound holds. It heeds the jobs' lengths and windows and the
    /// machines' working time, and leaves out the other rules.
    pub const COVERAGE: Coverage = Coverage::new(
        "the packing bound",
        [Objective::Makespan, Objective::MaxTardiness],
        [
            Feature::Deadlines,
            Feature::Downtime,
            Feature::Eligibility,
            Feature::FixedJobs,
            Feature::ForbiddenSetups,
            Feature::MachineSetups,
            Feature::MachineTimes,
            Feature::Pauses,
            Feature::Precedences,
            Feature::Resources,
            Feature::Setups,
            Feature::WorkingSetups,
        ],
    );

    /// A bound of 0, or `None` if the problem is not covered or no job can cost anything.
    pub fn new(instance: &Arc<Instance>, objective: Objective) -> Option<Self> {
        if !Self::COVERAGE.covers(instance, objective) {
            return None;
        }
        let machines = Machines::new(instance);
        let mut horizon = Horizon { objective, first_release: 0, last_due: 0 };
        horizon.first_release =
            horizon.jobs(&machines).map(|job| instance.jobs()[job].release()).min()?;
        horizon.last_due =
            horizon.jobs(&machines).map(|job| instance.job_cost(objective, job).due).max()?;
        let phase = Phase::Sweeping { sweeps: None, is_weighted: false };
        let weights = Weights::new(&machines);
        Some(Self { machines, horizon, weights, phase, best: None, found: None })
    }

    /// No schedule costs less than this.
    pub fn value(&self) -> i64 {
        self.best.as_ref().map_or(0, |best| best.limit + 1)
    }

    /// The proof of [`value`](Self::value), unless that is 0.
    pub fn proof(&self) -> Option<Proof> {
        let best = self.best.as_ref()?;
        let prices = JobPrices::new(1, best.prices.clone()).ok()?;
        Some(Proof::Limit(best.limit, Arc::new(Proof::Packing(prices, best.unit))))
    }

    /// Whether it is still at the prices that take only a few passes over the jobs.
    pub fn is_starting(&self) -> bool {
        matches!(self.phase, Phase::Sweeping { .. } | Phase::Weighing | Phase::Counting)
    }

    /// Whether the bound may still rise.
    pub fn may_rise(&self) -> bool {
        match &self.phase {
            Phase::Configuring(configurations) => configurations.may_refute(),
            Phase::Done => false,
            _ => true,
        }
    }

    /// Whether more work can neither raise the bound nor find a schedule.
    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Hands over the latest schedule that beat the known cost, if there is one.
    pub fn take_schedule(&mut self) -> Option<Schedule> {
        self.found.take()
    }

    /// Works for a turn, or until the bound meets `known`, which is the cost of some schedule.
    /// Limits below `proved` are not tried, because something else has refuted them.
    ///
    /// The turn also ends when the bound can rise no more. If `known` is given and only the loads
    /// count, later turns look for a cheaper schedule by diving, and end with the first.
    pub fn run(&mut self, proved: i64, known: Option<i64>, meter: &mut Meter<'_>) {
        // A deadline must stay within the model's range.
        let last =
            (MAX_TIME - self.horizon.last_due.max(0)).min(known.map_or(i64::MAX, |cost| cost - 1));
        let could_rise = self.may_rise();
        while !self.is_done()
            && self.may_rise() == could_rise
            && self.found.is_none()
            && !meter.is_over()
        {
            let first = proved.max(self.value());
            if first > last {
                self.phase = Phase::Done;
            } else {
                let phase = std::mem::replace(&mut self.phase, Phase::Done);
                self.phase = self.step(phase, (first, last), known, meter);
            }
        }
    }

    /// Takes one step on the open limits from `first` to `last`, and returns the next phase.
    fn step(
        &mut self,
        phase: Phase,
        (first, last): (i64, i64),
        known: Option<i64>,
        meter: &mut Meter<'_>,
    ) -> Phase {
        let (machines, horizon) = (&self.machines, self.horizon);
        match phase {
            Phase::Sweeping { sweeps: None, is_weighted } => {
                let weights = if is_weighted {
                    self.weights.rounded(machines)
                } else {
                    vec![1; machines.classes.len()]
                };
                let prices = (0..machines.jobs())
                    .map(|job| machines.weighted_length(&weights, job))
                    .collect();
                meter.add(machines.scan_nanos());
                let sweeps = Sweeps { weights, prices, fitting: i64::MAX, leap: 0, stride: 0 };
                Phase::Sweeping { sweeps: Some(sweeps), is_weighted }
            }
            Phase::Sweeping { sweeps: Some(mut sweeps), is_weighted } if first < sweeps.fitting => {
                self.sweep(&mut sweeps, (first, last), meter);
                Phase::Sweeping { sweeps: Some(sweeps), is_weighted }
            }
            Phase::Sweeping { is_weighted: false, .. } if !machines.are_alike => Phase::Weighing,
            Phase::Sweeping { .. } => Phase::Counting,
            Phase::Weighing if self.weights.is_done(machines) => {
                Phase::Sweeping { sweeps: None, is_weighted: true }
            }
            Phase::Weighing => {
                self.weights.step(machines, meter);
                Phase::Weighing
            }
            Phase::Counting => {
                for refuted in [counting::by_divisor, counting::by_number] {
                    let open = (first.max(self.value()), last);
                    if let Some((limit, prices)) = refuted(machines, horizon, open, meter) {
                        self.best = Some(Refutation { limit, prices, unit: 0 });
                    }
                }
                Phase::Binning(0)
            }
            Phase::Binning(fineness) => Configurations::new(
                machines,
                (horizon, first),
                (&self.weights.best, fineness),
                meter,
            )
            .filter(|new| new.can_tell(first, last))
            .map_or(Phase::Done, |new| Phase::Configuring(Box::new(new))),
            Phase::Configuring(mut configurations) => {
                if let Some(fineness) = configurations.next_fineness() {
                    return Phase::Binning(fineness);
                } else if configurations.may_refute() {
                    self.best =
                        configurations.refute(machines, (first, last), meter).or(self.best.take());
                } else if let Some(known) = known.filter(|_| configurations.can_dive()) {
                    self.found = configurations.dive(machines, (first, known), meter);
                } else {
                    return Phase::Done;
                }
                Phase::Configuring(configurations)
            }
            Phase::Done => Phase::Done,
        }
    }

    /// Tries one limit. An overloaded window says how much higher the next may be, as in Newton's
    /// method. Where that gains little the strides double, and after a miss it bisects.
    fn sweep(&mut self, sweeps: &mut Sweeps, (first, last): (i64, i64), meter: &mut Meter<'_>) {
        let limit = first + sweeps.leap.min((sweeps.fitting - first) / 2).min(last - first);
        let priced = (&sweeps.weights[..], &sweeps.prices[..]);
        match windows::overload(&self.machines, (self.horizon.objective, limit), priced, meter) {
            Some(overload) => {
                self.best = Some(Refutation { limit, prices: overload.prices, unit: 0 });
                sweeps.leap = (overload.margin - 1).max(sweeps.stride / 8);
                sweeps.stride = (2 * sweeps.stride).clamp(1, MAX_TIME);
            }
            None => sweeps.fitting = limit,
        }
    }
}
