//! Makes an evaluation cheap by looking only at start times that are nearly worth taking.
//!
//! Fewer arcs can only raise the value, so it is an estimate. Every so often the full table
//! confirms the best estimate, and its reduced costs choose the arcs anew: those within a margin of
//! each job's best. The margin follows the scatter of the estimates, which tells how far prices
//! still move, and widens whenever an estimate was wrong.

use pmbound_dual::{
    Problem, Repeats, Start, Task,
    ascent::DualFunction,
    kernel,
    vector::{LANES, least_lane, max, min, offsets, refill},
};

use super::{graph::Graph, table::Table};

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

#[derive(Default)]
pub(crate) struct Buffers {
    backward: Table,
    forward: Table,
    graph: Graph,
    starts: Vec<Start>,
    reduced: Vec<f64>,
    /// Each job's start of least reduced cost, then its start in the list schedule of that order.
    favourite: Vec<i64>,
    /// The starts of the best list schedule. With them in the graph, no estimate passes its cost.
    schedule: Vec<i64>,
}

pub(crate) struct WorkingSet<'a> {
    problem: &'a Problem,
    repeats: Repeats,
    buffers: &'a mut Buffers,
    cells: f64,
    margin: f64,
    /// The margin that is aimed at, over the scatter of recent estimates.
    caution: f64,
    /// Whether the graph is small enough to be quicker than the table.
    sparse: bool,
    ceiling: i64,
    work: f64,
}

impl<'a> WorkingSet<'a> {
    pub fn new(problem: &'a Problem, buffers: &'a mut Buffers) -> Self {
        let (cells, repeats, margin) = (problem.cells(), Repeats::Allowed, 0.0);
        Self {
            problem,
            repeats,
            buffers,
            cells,
            margin,
            caution: FIRST_CAUTION,
            sparse: false,
            ceiling: i64::MAX,
            work: 0.0,
        }
    }

    /// Gets ready for an ascent; `nearness` is 1 for a cold start.
    pub fn restart(&mut self, repeats: Repeats, nearness: f64) {
        let (weight, length) = self.problem.mean_weight_and_length();
        self.caution = FIRST_CAUTION * if repeats == Repeats::Banned { 2.0 } else { 1.0 };
        (self.repeats, self.margin) = (repeats, 0.1 * (1.0 + nearness) * weight * length);
    }

    fn table_work(&self) -> f64 {
        let cell = if self.repeats == Repeats::Banned { CELL_NANOS.1 } else { CELL_NANOS.0 };
        cell * self.cells + DATE_NANOS * self.problem.horizon as f64
    }

    fn choose_arcs(&mut self, prices: &[f64]) {
        let problem = self.problem;
        let Buffers { backward, forward, graph, starts, reduced, favourite, schedule } =
            self.buffers;
        // An arc takes about as long as five cells of the table.
        let room = (self.cells / 5.0 + 4000.0).min(MAX_ARCS) as usize;
        forward.forward(problem, prices, backward);
        starts.clear();
        refill(favourite, prices.len(), 0);
        reduced.resize(backward.costs().len(), 0.0);
        for (job, (task, &price)) in problem.tasks.iter().zip(prices).enumerate() {
            // A reduced cost is at least the arc's own cost less its price, unless it parts repeats.
            let allowance = match self.repeats {
                Repeats::Allowed => price.max(0.0) + 2.0 * self.margin,
                Repeats::Banned => f64::INFINITY,
            };
            let last = task.last_start_within(allowance, problem.last_start(task));
            let reduced = &mut reduced[..(last - task.release + 1) as usize + LANES];
            let least = reduced_costs(task, job as f64, forward, backward, reduced);
            let margin = if starts.len() < room { self.margin } else { 0.0 };
            let mut best = None;
            each_within(reduced, least + margin, |offset, cost| {
                let date = task.release + offset as i64;
                if cost == least {
                    best = best.or(Some(date));
                }
                if starts.len() < room {
                    starts.push(Start { job: job as u32, date: date as u32 });
                }
            });
            favourite[job] = best.unwrap_or(task.release);
        }

        let cost = problem.list_schedule(favourite);
        if cost < self.ceiling {
            self.ceiling = cost;
            std::mem::swap(favourite, schedule);
        }
        let fits = starts.len() < room;
        if fits {
            for (job, (task, &date)) in problem.tasks.iter().zip(&*schedule).enumerate() {
                starts.push(Start {
                    job: job as u32,
                    date: date.min(problem.last_start(task)) as u32,
                });
            }
            backward.walk(problem, |start, _| starts.push(start));
            if self.sparse {
                let taken = (0..graph.arcs.len()).filter(|&arc| graph.taken[arc]);
                starts.extend(taken.map(|arc| graph.start(arc)));
            }
            graph.build(problem, starts);
        }
        self.sparse = fits;
    }
}

impl DualFunction for WorkingSet<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        let jobs = prices.len() as f64;
        self.work += PAIR_NANOS * jobs * jobs.min(MAX_PAIRS_A_JOB);
        if self.sparse {
            self.work += ARC_NANOS * self.buffers.graph.arcs.len() as f64;
            return self.buffers.graph.evaluate(self.problem, prices, self.repeats, subgradient);
        }
        self.work += self.table_work();
        let value = self.buffers.backward.backward(self.problem, prices, self.repeats);
        self.buffers.backward.subgradient(self.problem, subgradient);
        value
    }

    fn confirm(&mut self, prices: &[f64], estimate: Option<f64>, noise: f64) -> f64 {
        let value = self.buffers.backward.backward(self.problem, prices, self.repeats);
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
        self.choose_arcs(prices);
        value
    }

    fn period(&self) -> u64 {
        // Checks should take about as long as the steps between them.
        let jobs = self.problem.tasks.len() as f64;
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
    /// the release on costs beyond the cheapest path, the job's price aside. Returns the least.
    fn reduced_costs(task: &Task, job: f64, forward: &Table, backward: &Table, reduced: &mut [f64]) -> f64 {
        let (release, count) = (task.release as usize, reduced.len() - LANES);
        let weight = task.weight as f64;
        let mut delays = const { offsets::<LANES>() };
        delays.iter_mut().for_each(|delay| *delay += (task.release - task.knee) as f64);
        let end = (task.release - task.knee) as f64 + count as f64;
        let mut least = [f64::INFINITY; LANES];
        let blocks = reduced.as_chunks_mut::<LANES>().0;
        for (index, costs) in blocks.iter_mut().enumerate() {
            let before = forward.beside(release + index * LANES, job);
            let after = backward.beside(release + task.processing as usize + index * LANES, job);
            for lane in 0..LANES {
                let cost = before[lane] + weight * max(delays[lane], 0.0) + after[lane];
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
