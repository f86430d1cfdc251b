//! The work on the configuration LP: an ascent, then column generation if it is small, then dives.

use fastrand::Rng;
use pmbound_model::Schedule;

use super::{
    Horizon, Refutation,
    ascent::Ascent,
    bins::{Bins, Earnings, MAX_CAPACITY, Order, Pattern},
    columns::{Columns, Finding},
    dive::Dive,
    knapsack::Knapsack,
};
use crate::{Meter, PackingSearch, machines::Machines, meter::last_passing};

/// The most kinds and classes together for which the simplex method's dense basis is quick enough.
const MAX_ROWS: usize = 400;
/// The ascent makes so many passes before column generation, and so many where it is on its own.
const PASSES: (u32, u32) = (1, 5);
/// The local search gets this many nanoseconds for each job to mend what a dive has left.
const MENDING_A_JOB: u64 = 50_000;
const MAX_MENDING: u64 = 50_000_000;

/// With up to so many jobs a machine, rounding loses little, and many limits must be refuted one by
/// one. Long lengths are then tried in coarse units first, in which a machine holds these many.
const FEW_JOBS: usize = 8;
const CAPACITIES: [i64; 3] = [1 << 10, 1 << 13, MAX_CAPACITY];

enum State {
    Ascending(Ascent),
    Generating(Columns),
    /// The limit is not refuted. The program is there if the jobs fit it.
    Settled(Option<Columns>),
}

pub(super) struct Configurations {
    bins: Bins,
    /// The index into `CAPACITIES` at which finer bins are worth a try, if there is one.
    finer: Option<usize>,
    horizon: Horizon,
    /// The limit that is being tried, and its capacities.
    limit: i64,
    order: Order,
    state: State,
    knapsack: Knapsack,
    only_loads_count: bool,
    dive: Option<(Dive, i64)>,
    dives: u64,
    rng: Rng,
}

impl Configurations {
    /// Starts with bins that are at least as fine as `CAPACITIES[fineness]`.
    pub fn new(
        machines: &Machines,
        (horizon, limit): (Horizon, i64),
        (weights, fineness): (&[f64], usize),
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        let most_kinds = MAX_ROWS.saturating_sub(machines.classes.len()).max(MAX_ROWS / 2);
        let capacity = (0..machines.classes.len())
            .map(|class| horizon.capacity(machines, class, limit))
            .max()?;
        let is_few = machines.jobs() / machines.instance.machines() < FEW_JOBS;
        let is_coarse =
            is_few && fineness + 1 < CAPACITIES.len() && capacity > CAPACITIES[fineness + 1];
        let most_capacity = if is_coarse { CAPACITIES[fineness] } else { MAX_CAPACITY };
        let bins = Bins::new(machines, (horizon, limit), (most_kinds, most_capacity), meter)?;
        // If something else has made the unit coarser still, a finer try would come to the same.
        let may_refine =
            is_coarse && !bins.is_exact && 2 * (capacity / bins.unit + 1) > most_capacity;
        let finer = may_refine.then_some(fineness + 1);
        let order = bins.order(machines, horizon, limit)?;
        let (mut ascent, mut rng) = (Ascent::new(&bins, weights), Rng::with_seed(0));
        let is_small = bins.kinds.len() + machines.classes.len() <= MAX_ROWS;
        let state = if is_small && machines.are_alike {
            let patterns = bins.first_fit(order.clone(), meter);
            State::Generating(Columns::new(
                order.clone(),
                ascent.best,
                patterns.iter(),
                &mut rng,
                meter,
            ))
        } else {
            ascent.patterns = is_small.then(Vec::new);
            State::Ascending(ascent)
        };
        let knapsack = Knapsack::default();
        let only_loads_count = PackingSearch::accepts(&machines.instance, horizon.objective);
        Some(Self {
            bins,
            finer,
            horizon,
            limit,
            order,
            state,
            knapsack,
            only_loads_count,
            dive: None,
            dives: 0,
            rng,
        })
    }

    /// Whether the unit is fine enough to tell the open limits from `first` to `last` apart.
    pub fn can_tell(&self, first: i64, last: i64) -> bool {
        self.bins.is_exact || self.finer.is_some() || last - first >= self.bins.unit / 2
    }

    pub fn may_refute(&self) -> bool {
        self.finer.is_some() || !matches!(self.state, State::Settled(_))
    }

    /// The fineness at which to start anew, once these bins can refute no more.
    pub fn next_fineness(&self) -> Option<usize> {
        self.finer.filter(|_| matches!(self.state, State::Settled(_)))
    }

    /// Takes a step towards refuting the limit `first`. If that succeeds, it returns the greatest
    /// limit up to `last` that the same prices refute.
    pub fn refute(
        &mut self,
        machines: &Machines,
        (first, last): (i64, i64),
        meter: &mut Meter<'_>,
    ) -> Option<Refutation> {
        if first > self.limit {
            self.raise(machines, first);
        }
        let earnings = self.step(meter)?;
        let (bins, knapsack) = (&self.bins, &mut self.knapsack);
        let limit = last_passing(first, last, |limit| {
            let order = bins.order(machines, self.horizon, limit);
            order.is_some_and(|order| {
                order.capacities == self.order.capacities
                    || (bins.earnings(
                        (&order, earnings.prices.clone()),
                        knapsack,
                        meter,
                        |_, _| (),
                    ))
                    .is_some_and(|earnings| earnings.refutes())
            })
        });
        let prices = bins.job_prices(machines.jobs(), &earnings.prices);
        meter.add(5 * prices.len());
        Some(Refutation { limit, prices, unit: bins.unit })
    }

    fn raise(&mut self, machines: &Machines, limit: i64) {
        self.limit = limit;
        let Some(order) = self.bins.order(machines, self.horizon, limit) else {
            self.state = State::Settled(None);
            return;
        };
        match &mut self.state {
            State::Ascending(ascent) => ascent.forget_ratio(),
            State::Generating(columns) => columns.enlarge(order.clone()),
            State::Settled(_) => {}
        }
        self.order = order;
    }

    /// Takes a step, and returns the prices if they refute the limit and are worth keeping.
    fn step(&mut self, meter: &mut Meter<'_>) -> Option<Earnings> {
        match &mut self.state {
            State::Ascending(Ascent { passes, best, patterns: Some(patterns), .. })
                if *passes >= PASSES.0 =>
            {
                let (order, centre) = (self.order.clone(), std::mem::take(best));
                self.state = State::Generating(Columns::new(
                    order,
                    centre,
                    patterns.iter(),
                    &mut self.rng,
                    meter,
                ));
            }
            State::Ascending(ascent) if ascent.passes >= PASSES.1 || ascent.is_hopeless => {
                self.state = State::Settled(None)
            }
            State::Ascending(ascent) => {
                return ascent
                    .step((&self.bins, &self.order), &mut self.knapsack, meter)
                    .filter(Earnings::refutes);
            }
            State::Generating(columns) => match columns.step(&self.bins, &mut self.knapsack, meter)
            {
                Finding::Refuted(earnings, true) => return Some(earnings),
                Finding::Refuted(_, false) | Finding::Nothing => {}
                Finding::Fits | Finding::Stuck => {
                    if let State::Generating(columns) =
                        std::mem::replace(&mut self.state, State::Settled(None))
                    {
                        self.state = State::Settled(Some(columns));
                    }
                }
            },
            State::Settled(_) => {}
        }
        None
    }

    pub fn can_dive(&self) -> bool {
        self.only_loads_count && matches!(self.state, State::Settled(Some(_)))
    }

    /// Takes a step of a dive, and returns a schedule if that has found one below `known`. Every
    /// other dive aims at the bound, and the rest between the bound and the known cost.
    pub fn dive(
        &mut self,
        machines: &Machines,
        (bound, known): (i64, i64),
        meter: &mut Meter<'_>,
    ) -> Option<Schedule> {
        let State::Settled(Some(root)) = &self.state else { return None };
        let Some((dive, target)) = self.dive.as_mut().filter(|dive| dive.1 < known) else {
            let target =
                if self.dives.is_multiple_of(2) { bound } else { self.rng.i64(bound..known) };
            let order = self
                .bins
                .order(machines, self.horizon, target)
                .unwrap_or_else(|| self.order.clone());
            let columns =
                Columns::new(order, root.centre.clone(), root.patterns(), &mut self.rng, meter);
            (self.dive, self.dives) = (Some((Dive::new(columns), target)), self.dives + 1);
            return None;
        };
        let (target, patterns) =
            (*target, dive.step((&self.bins, &mut self.knapsack), &mut self.rng, meter)?);
        self.dive = None;
        let machine_of = self.machine_of(machines, &patterns);
        let mut search = PackingSearch::completing(&machines.instance, &machine_of, self.dives);
        let until = meter.spent() + (MENDING_A_JOB * machines.jobs() as u64).min(MAX_MENDING);
        search.work(target, meter, |meter| meter.spent() >= until || meter.is_interrupted());
        (search.cost() < known).then(|| search.best())
    }

    /// Each job's machine, as far as the patterns have the job.
    fn machine_of(&self, machines: &Machines, patterns: &[Pattern]) -> Vec<Option<usize>> {
        let mut machine_of = vec![None; machines.jobs()];
        let mut jobs: Vec<_> = self.bins.kinds.iter().map(|jobs| jobs.iter()).collect();
        let mut free: Vec<_> = machines.classes.iter().map(|class| class.members.iter()).collect();
        for pattern in patterns {
            let machine = free[pattern.class].next().copied();
            for &(kind, copies) in &pattern.filling {
                jobs[kind as usize]
                    .by_ref()
                    .take(copies as usize)
                    .for_each(|&job| machine_of[job] = machine);
            }
        }
        machine_of
    }
}
