//! Makes an evaluation cheap by looking only at start times that are nearly worth taking.
//!
//! Fewer arcs can only raise the value, so it is an estimate. Every so often the full table
//! confirms the best estimate, and its reduced costs choose the arcs anew: those within a margin of
//! each job's best. The margin follows the scatter of the estimates, which tells how far prices
//! still move, and widens whenever an estimate was wrong.

use pmbound_dual::{
    Repeats, Start, Watch,
    ascent::DualFunction,
    kernel,
    vector::{LANES, block, least_lane, max, min, offsets, refill},
};
use pmbound_model::Budget;

use super::{graph::Graph, table::Table};
use crate::{costs::Costs, row::PADDING};

/// The most arcs to keep, which caps the graph's memory at about 200 MB.
const MAX_ARCS: f64 = 4e6;
const FIRST_CAUTION: f64 = 0.4;
/// About the nanoseconds for a cell of the table with repeats allowed and banned, for a date, for an
/// arc, and for a pair of jobs in a step of the ascent.
const CELL_NANOS: (f64, f64) = (0.2, 0.7);
const DATE_NANOS: f64 = 10.0;
const ARC_NANOS: f64 = 3.0;
const PAIR_NANOS: f64 = 0.3;
const MAX_PAIRS_A_JOB: f64 = 1500.0;
/// About the nanoseconds that a job takes in the choice of arcs, beside those of its starts.
const JOB_NANOS: f64 = 50.0;

#[derive(Default)]
pub(crate) struct Buffers {
    backward: Table,
    forward: Table,
    graph: Graph,
    starts: Vec<Start>,
    reduced: Vec<f64>,
    /// Each job's start of least reduced cost.
    favourite: Vec<i64>,
    /// The starts of the best list schedule. With them in the graph, no estimate passes its cost.
    schedule: Vec<i64>,
}

pub(crate) struct WorkingSet<'a> {
    costs: &'a Costs,
    budget: &'a Budget,
    repeats: Repeats,
    buffers: &'a mut Buffers,
    cells: f64,
    margin: f64,
    /// The margin that is aimed at, over the scatter of recent estimates.
    caution: f64,
    /// Whether the graph is small enough to be quicker than the table.
    sparse: bool,
    /// The cost of the best list schedule.
    schedule_cost: Option<i64>,
    /// The first confirmed value and the best.
    confirmed: Option<(f64, f64)>,
    ceiling: i64,
    work: f64,
}

impl<'a> WorkingSet<'a> {
    pub fn new(costs: &'a Costs, buffers: &'a mut Buffers, budget: &'a Budget) -> Self {
        Self {
            costs,
            budget,
            repeats: Repeats::Allowed,
            buffers,
            cells: costs.cells(),
            margin: 0.0,
            caution: FIRST_CAUTION,
            sparse: false,
            schedule_cost: None,
            confirmed: None,
            ceiling: i64::MAX,
            work: 0.0,
        }
    }

    /// Gets ready for an ascent; `nearness` is 1 for a cold start.
    pub fn restart(&mut self, repeats: Repeats, nearness: f64) {
        self.caution = FIRST_CAUTION * if repeats == Repeats::Banned { 2.0 } else { 1.0 };
        (self.repeats, self.margin) = (repeats, 0.1 * (1.0 + nearness) * self.costs.typical_cost());
    }

    /// The job's start of least reduced cost at the last confirmation.
    pub fn favourite(&self, job: usize) -> i64 {
        self.buffers.favourite[job]
    }

    /// Returns the estimate at these prices, or `None` if the budget is interrupted. It visits each
    /// start on the cheapest paths, with the number of machines that take it.
    pub fn evaluate(&mut self, prices: &[f64], visit: impl FnMut(Start, f64)) -> Option<f64> {
        if self.sparse {
            self.work += ARC_NANOS * self.buffers.graph.arcs.len() as f64;
            return Some(self.buffers.graph.evaluate(
                &self.costs.problem,
                prices,
                self.repeats,
                visit,
            ));
        }
        self.work += self.table_work();
        let table = &mut self.buffers.backward;
        table.backward(self.costs, prices, self.repeats, &mut Watch::new(self.budget))?;
        Some(table.walk(self.costs, prices, visit))
    }

    fn table_work(&self) -> f64 {
        let cell = if self.repeats == Repeats::Banned { CELL_NANOS.1 } else { CELL_NANOS.0 };
        cell * self.cells + DATE_NANOS * self.costs.problem.horizon as f64
    }

    /// Adds to the starts of the cheapest paths those that are nearly as good, and builds the graph.
    fn choose_arcs(&mut self, prices: &[f64], watch: &mut Watch<'_>) -> Option<()> {
        let costs = self.costs;
        let Buffers { backward, forward, graph, starts, reduced, favourite, schedule } =
            self.buffers;
        // An arc takes about as long as five cells of the table.
        let room = (self.cells / 5.0 + 4000.0).min(MAX_ARCS) as usize;
        forward.forward(costs, prices, backward, watch)?;
        refill(favourite, prices.len(), 0);
        reduced.resize(costs.problem.horizon as usize + LANES, 0.0);
        for (job, &price) in prices.iter().enumerate() {
            // A reduced cost is at least the arc's own cost less its price, unless it parts repeats.
            let allowance = match self.repeats {
                Repeats::Allowed => price.max(0.0) + 2.0 * self.margin,
                Repeats::Banned => f64::INFINITY,
            };
            let span = costs.span_within(job, allowance);
            let reduced = &mut reduced[..(span.last - span.first + 1) as usize + LANES];
            watch.spend(JOB_NANOS + reduced.len() as f64)?;
            let least = reduced_costs(costs, job, span.first, (forward, backward), reduced);
            let margin = if starts.len() < room { self.margin } else { 0.0 };
            let mut best = None;
            each_within(reduced, least + margin, |offset, cost| {
                let date = span.first + offset as i64;
                if cost == least {
                    best = best.or(Some(date));
                }
                if starts.len() < room {
                    starts.push(Start { job: job as u32, date: date as u32 });
                }
            });
            favourite[job] = best.unwrap_or(span.first);
        }

        let mut listed = favourite.clone();
        let cost = costs.list_schedule(&mut listed, watch);
        if cost.is_some_and(|cost| self.schedule_cost.is_none_or(|best| cost < best)) {
            (self.schedule_cost, *schedule) = (cost, listed);
        }
        let fits = starts.len() < room;
        if fits {
            for (job, &date) in schedule.iter().enumerate().filter(|_| self.schedule_cost.is_some())
            {
                starts.push(Start { job: job as u32, date: date.min(costs.span(job).last) as u32 });
            }
            if self.sparse {
                let taken = (0..graph.arcs.len()).filter(|&arc| graph.taken[arc]);
                starts.extend(taken.map(|arc| graph.start(arc)));
            }
            graph.build(costs, starts);
        }
        self.sparse = fits;
        Some(())
    }

    /// Sets the estimate at which the ascent must stop and confirm. Without a schedule in the
    /// graph, estimates can rise without end, so they may only double the gain so far.
    fn set_ceiling(&mut self, value: f64) {
        let (first, best) = self.confirmed.get_or_insert((value, value));
        *best = best.max(value);
        let reach = (2.0 * *best - *first + self.costs.typical_cost()) as i64;
        let open =
            self.costs.out_of_reach().map_or(i64::MAX, |most| most.min(reach.saturating_add(2)));
        self.ceiling = self.schedule_cost.unwrap_or(open);
    }
}

impl DualFunction for WorkingSet<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        let jobs = prices.len() as f64;
        self.work += PAIR_NANOS * jobs * jobs.min(MAX_PAIRS_A_JOB);
        subgradient.fill(1.0);
        let value = self.evaluate(prices, |start, count| subgradient[start.job as usize] -= count);
        value.unwrap_or(f64::NEG_INFINITY)
    }

    fn confirm(&mut self, prices: &[f64], estimate: Option<f64>, noise: f64) -> f64 {
        let (Buffers { backward, starts, .. }, mut watch) =
            (&mut *self.buffers, Watch::new(self.budget));
        if backward.backward(self.costs, prices, self.repeats, &mut watch).is_none() {
            return f64::NEG_INFINITY;
        }
        starts.clear();
        let value = backward.walk(self.costs, prices, |start, _| starts.push(start));
        if let Some(estimate) = estimate {
            let wrong = estimate - value > 0.3 * noise + 1e-9 * value.abs();
            if wrong {
                self.caution *= 2.0;
            } else if self.sparse {
                self.caution *= 0.9;
            }
            self.margin = (self.caution * noise)
                .min(self.margin * if wrong { 2.0 } else { 1.0 })
                .max(self.margin * 0.5);
        }
        self.work += 3.0 * self.table_work();
        // If the budget is interrupted, the ascent ends and needs no arcs.
        let _ = self.choose_arcs(prices, &mut watch);
        self.set_ceiling(value);
        value
    }

    fn period(&self) -> u64 {
        // Checks should take about as long as the steps between them.
        let jobs = self.costs.jobs() as f64;
        let arcs =
            if self.sparse { self.buffers.graph.arcs.len() as f64 } else { self.cells / 5.0 };
        let step = arcs + (jobs * jobs / 4.0).min(100.0 * jobs);
        (2.0 * self.cells / step).clamp(20.0, 500.0) as u64
    }

    fn ceiling(&self) -> i64 {
        self.ceiling
    }

    fn work(&self) -> u64 {
        self.work as u64
    }
}

kernel! {
    /// Fills `reduced`, but for a last block of padding, with what a path through each start from
    /// `first` on costs, the job's price and a constant aside. Returns the least.
    fn reduced_costs(costs: &Costs, job: usize, first: i64, tables: (&Table, &Table), reduced: &mut [f64]) -> f64 {
        let (task, row) = (&costs.problem.tasks[job], costs.rows.get(job));
        let row = row.map(|row| &row.padded()[PADDING + (first - task.release) as usize..]);
        let weight = task.weight as f64;
        let mut delays = const { offsets::<LANES>() };
        delays.iter_mut().for_each(|delay| *delay += (first - task.knee) as f64);
        let end = (first - task.knee) as f64 + (reduced.len() - LANES) as f64;
        let mut least = [f64::INFINITY; LANES];
        for (index, costs) in reduced.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let start = first as usize + index * LANES;
            let before = tables.0.beside(start, job as u32);
            let after = tables.1.beside(start + task.processing as usize, job as u32);
            let mut own = [0.0; LANES];
            match row {
                Some(row) => own = *block(row, index * LANES),
                None => (0..LANES).for_each(|lane| own[lane] = weight * max(delays[lane], 0.0)),
            }
            for lane in 0..LANES {
                let cost = before[lane] + own[lane] + after[lane];
                costs[lane] = if delays[lane] < end { cost } else { f64::INFINITY };
                least[lane] = min(least[lane], costs[lane]);
                delays[lane] += LANES as f64;
            }
        }
        least_lane(&least)
    }
}

kernel! {
    /// Visits each value up to `limit` in the whole blocks of `values`.
    fn each_within<F: FnMut(usize, f64)>(values: &[f64], limit: f64, mut visit: F) {
        for (index, values) in values.as_chunks::<LANES>().0.iter().enumerate() {
            let mut within = 0_u8;
            for (lane, &value) in values.iter().enumerate() {
                within |= u8::from(value <= limit) << lane;
            }
            while within != 0 {
                let lane = within.trailing_zeros() as usize;
                visit(index * LANES + lane, values[lane]);
                within &= within - 1;
            }
        }
    }
}
