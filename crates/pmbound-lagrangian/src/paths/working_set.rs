//! Makes an evaluation cheap by looking only at start times that are nearly worth taking.
//!
//! Fewer arcs can only raise the value, so it is an estimate. Every so often the full table
//! confirms the best estimate, and its reduced costs choose the arcs anew: those within a margin of
//! each job's best. The margin follows the scatter of the estimates, which tells how far prices
//! still move, and widens whenever an estimate was wrong.

use pmbound_dual::{Repeats, Start, Watch, ascent::DualFunction, vector::LANES};
use pmbound_model::Budget;

use super::{bands::Bands, choice::Choice, graph::Graph, table::Table};
use crate::costs::Costs;

/// The most patches of starts to keep, which caps their memory at about 200 MB.
const MAX_PATCHES: usize = 1 << 21;
/// The most arcs in a graph, and the most starts of recent paths to remember.
const MAX_ARCS: usize = 4_000_000;
/// The first margin, as a share of what one job's delay by another costs, and the first ratio of
/// the margin to the scatter. Less of either makes so many estimates wrong that it saves nothing.
const FIRST_MARGIN: f64 = 0.165;
const FIRST_CAUTION: f64 = 0.7;
/// A confirmation leaves at least this share of the margin.
const MARGIN_DECAY: f64 = 0.6;
/// The steps between two confirmations take this many times as long as one of those.
const STEPS_A_CHECK: f64 = 2.0;
/// About the nanoseconds of an evaluation: for a cell of the table, a patch of the bands, a date of
/// either, and an arc of the graph. A ban on repeats multiplies them all.
const CELL_NANOS: f64 = 0.15;
const PATCH_NANOS: f64 = 1.3;
const DATE_NANOS: f64 = 1.5;
const ARC_NANOS: f64 = 1.0;
const BAN_FACTOR: f64 = 2.0;
/// A cell takes longer if its cost has to be read from memory.
const ROW_CELL_NANOS: f64 = 0.35;
/// A confirmation takes about as long as so many evaluations on the table.
const TABLES_A_CONFIRMATION: f64 = 4.0;
/// About the nanoseconds for a pair of jobs in a step of the ascent.
const PAIR_NANOS: f64 = 0.12;
const MAX_PAIRS_A_JOB: f64 = 1500.0;

#[derive(Default)]
pub(crate) struct Buffers {
    backward: Table,
    forward: Table,
    choice: Choice,
    bands: Bands,
    graph: Graph,
    /// The starts of the best list schedule. With them among the chosen, no estimate passes its cost.
    schedule: Vec<i64>,
}

/// Which recursion makes the estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Table,
    Bands,
    Graph,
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
    /// The quickest form for the chosen starts, and about the nanoseconds that it takes.
    form: (Form, f64),
    /// The cost of the best list schedule.
    schedule_cost: Option<i64>,
    /// The first confirmed value and the best.
    confirmed: Option<(f64, f64)>,
    ceiling: i64,
    work: f64,
}

impl<'a> WorkingSet<'a> {
    pub fn new(costs: &'a Costs, buffers: &'a mut Buffers, budget: &'a Budget) -> Self {
        buffers.choice.required.clear();
        Self {
            costs,
            budget,
            repeats: Repeats::Allowed,
            buffers,
            cells: costs.cells(),
            margin: 0.0,
            caution: FIRST_CAUTION,
            form: (Form::Table, 0.0),
            schedule_cost: None,
            confirmed: None,
            ceiling: i64::MAX,
            work: 0.0,
        }
    }

    /// Gets ready for an ascent.
    pub fn restart(&mut self, repeats: Repeats) {
        self.caution = FIRST_CAUTION * if repeats == Repeats::Banned { 2.0 } else { 1.0 };
        (self.repeats, self.margin) = (repeats, FIRST_MARGIN * self.costs.typical_cost);
    }

    /// The job's start of least reduced cost at the last confirmation.
    pub fn favourite(&self, job: usize) -> i64 {
        self.buffers.choice.favourites[job]
    }

    /// Returns the estimate at these prices, or `None` if the budget is interrupted. It visits each
    /// start on the cheapest paths, with the number of machines that take it.
    pub fn evaluate(&mut self, prices: &[f64], mut visit: impl FnMut(Start, f64)) -> Option<f64> {
        self.work += self.form.1 * self.ban_factor();
        let (costs, Buffers { backward, choice, bands, graph, .. }) =
            (self.costs, &mut *self.buffers);
        // Starts that a path has taken stay among the chosen for one more round.
        let keeps = self.form.0 != Form::Table && choice.required.len() < MAX_ARCS;
        let visit = |start, count| {
            if keeps {
                choice.required.push(start);
            }
            visit(start, count);
        };
        Some(match self.form.0 {
            Form::Table => {
                backward.backward(costs, prices, self.repeats, &mut Watch::new(self.budget))?;
                backward.walk(costs, prices, visit)
            }
            Form::Bands => {
                bands.sweep(prices);
                bands.labels.walk(costs, prices, visit)
            }
            Form::Graph => graph.evaluate(&costs.problem, prices, self.repeats, visit),
        })
    }

    fn ban_factor(&self) -> f64 {
        if self.repeats == Repeats::Banned { BAN_FACTOR } else { 1.0 }
    }

    /// About the nanoseconds of an evaluation on the table, with repeats allowed.
    fn table_nanos(&self) -> f64 {
        let cell = if self.costs.rows.is_empty() { CELL_NANOS } else { ROW_CELL_NANOS };
        cell * self.cells + DATE_NANOS * self.costs.problem.horizon as f64
    }

    /// About the nanoseconds of one step of the ascent.
    fn step_nanos(&self) -> f64 {
        let jobs = self.costs.jobs() as f64;
        PAIR_NANOS * jobs * jobs.min(MAX_PAIRS_A_JOB)
    }

    /// Chooses the starts anew from the backward table, and the form that is quickest for them.
    fn choose(&mut self, prices: &[f64], watch: &mut Watch<'_>) -> Option<()> {
        self.form = (Form::Table, self.table_nanos());
        let (costs, Buffers { backward, forward, choice, bands, graph, schedule }) =
            (self.costs, &mut *self.buffers);
        forward.forward(costs, prices, backward, watch)?;
        if self.schedule_cost.is_some() {
            let start = |(&date, job): (&i64, u32)| Start {
                job,
                date: date.min(costs.span(job as usize).last) as u32,
            };
            choice.required.extend(schedule.iter().zip(0..).map(start));
        }
        choice.choose(
            (costs, prices),
            (&forward.labels, &backward.labels),
            (self.margin, MAX_PATCHES),
            watch,
        )?;
        let mut listed = choice.favourites.clone();
        let cost = costs.list_schedule(&mut listed, watch);
        if cost.is_some_and(|cost| self.schedule_cost.is_none_or(|best| cost < best)) {
            (self.schedule_cost, *schedule) = (cost, listed);
        }

        let (patches, arcs) = (&choice.patches, choice.starts);
        let dates =
            patches.iter().map(|patch| (patch.block as usize + 1) * LANES).max().unwrap_or(0);
        let in_bands = PATCH_NANOS * patches.len() as f64 + DATE_NANOS * dates as f64;
        let in_graph = if arcs < MAX_ARCS { ARC_NANOS * arcs as f64 } else { f64::INFINITY };
        if patches.len() >= MAX_PATCHES || self.form.1 <= in_bands.min(in_graph) {
            return Some(());
        }
        watch.spend(5.0 * in_bands.min(in_graph))?;
        if in_bands < in_graph {
            bands.build(costs, patches, self.repeats);
            self.form = (Form::Bands, in_bands);
        } else {
            graph.build(costs, patches);
            self.form = (Form::Graph, in_graph);
        }
        Some(())
    }

    /// Sets the estimate at which the ascent must stop and confirm. Without a schedule in the
    /// graph, estimates can rise without end, so they may only double the gain so far.
    fn set_ceiling(&mut self, value: f64) {
        let (first, best) = self.confirmed.get_or_insert((value, value));
        *best = best.max(value);
        let reach = (2.0 * *best - *first + self.costs.typical_cost) as i64;
        let open =
            self.costs.out_of_reach().map_or(i64::MAX, |most| most.min(reach.saturating_add(2)));
        self.ceiling = self.schedule_cost.unwrap_or(open);
    }
}

impl DualFunction for WorkingSet<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        self.work += self.step_nanos();
        subgradient.fill(1.0);
        let value = self.evaluate(prices, |start, count| subgradient[start.job as usize] -= count);
        value.unwrap_or(f64::NEG_INFINITY)
    }

    fn confirm(&mut self, prices: &[f64], estimate: Option<f64>, noise: f64) -> f64 {
        let (Buffers { backward, choice, .. }, mut watch) =
            (&mut *self.buffers, Watch::new(self.budget));
        if backward.backward(self.costs, prices, self.repeats, &mut watch).is_none() {
            return f64::NEG_INFINITY;
        }
        let value = backward.walk(self.costs, prices, |start, _| choice.required.push(start));
        if let Some(estimate) = estimate {
            let wrong = estimate - value > 0.3 * noise + 1e-9 * value.abs();
            if wrong {
                self.caution *= 2.0;
            } else if self.form.0 != Form::Table {
                self.caution *= 0.9;
            }
            self.margin = (self.caution * noise)
                .min(self.margin * if wrong { 2.0 } else { 1.0 })
                .max(self.margin * MARGIN_DECAY);
        }
        self.work += TABLES_A_CONFIRMATION * self.table_nanos() * self.ban_factor();
        // If the budget is interrupted, the ascent ends and needs no arcs.
        let _ = self.choose(prices, &mut watch);
        self.set_ceiling(value);
        value
    }

    fn period(&self) -> u64 {
        let steps = TABLES_A_CONFIRMATION * self.table_nanos() / (self.form.1 + self.step_nanos());
        (STEPS_A_CHECK * steps).clamp(20.0, 500.0) as u64
    }

    fn ceiling(&self) -> i64 {
        self.ceiling
    }

    fn work(&self) -> u64 {
        self.work as u64
    }
}
