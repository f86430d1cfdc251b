//! The runs of one class on a grid of working time, for the recursion in [`paths`](crate::paths).
//!
//! Working time goes in cells of `unit`. A run that starts anywhere in a cell takes ⌊p / unit⌋
//! cells and the least cost of any such start, so every real sequence is a path at no more cost.
//! Only runs that earn more than they cost take part: leaving the others out of a real sequence
//! makes it cheaper, and set-ups count as the least time in which any jobs could bridge them.
//! That keeps each job to a window around its due date, however long the horizon.

use std::ops::{Add, Sub};

use pmbound_dual::{Label, integer::SCALE, vector::LANES};
use pmbound_model::{Budget, JobCost, JobPrices, RunPrices};

use crate::{RunGraph, blocks::Lanes, gaps::Gap};

/// The most cells times families in a table; in integers it then takes 200 MB.
pub(crate) const MAX_SLOTS: i64 = 2_000_000;
/// Setting up a job's window takes as long as about so many runs, and each family in a cell as so many.
const WINDOW_WORK: u64 = 12;
const CELL_WORK: u64 = 6;
/// So many runs in blocks take as long as one on its own.
const RUNS_IN_A_BLOCK: u64 = 4;

/// Floats to guide, or integers over [`SCALE`] to prove.
pub(crate) trait Value:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Default
{
    /// Whether long runs go a block of cells at a time.
    const IN_BLOCKS: bool;
    /// More than any path earns.
    const BARRED: Self;

    fn of(cost: i64) -> Self;
    fn of_float(value: f64) -> Self;
    fn roughly(self) -> f64;
}

impl Value for f64 {
    const IN_BLOCKS: bool = true;
    const BARRED: Self = f64::INFINITY;

    fn of_float(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn of(cost: i64) -> Self {
        cost as f64
    }

    fn roughly(self) -> f64 {
        self
    }
}

impl Value for i128 {
    const IN_BLOCKS: bool = false;
    const BARRED: Self = i128::MAX / 2;

    fn of_float(value: f64) -> Self {
        pmbound_dual::integer::to_integer(value, SCALE)
    }

    #[inline(always)]
    fn of(cost: i64) -> Self {
        i128::from(cost).wrapping_mul(SCALE)
    }

    fn roughly(self) -> f64 {
        self as f64 / SCALE as f64
    }
}

/// A job's runs in the cells from `first` to `last` of a table.
#[derive(Clone, Copy)]
pub(crate) struct Window<T> {
    pub job: u32,
    pub column: usize,
    pub first: usize,
    pub last: usize,
    /// The whole cells that it takes, and the time left over.
    pub span: usize,
    pub rest: i64,
    pub soonest: i64,
    pub cost: JobCost,
    /// With the least cost in it, and less the cost of the machine.
    pub price: T,
}

/// The working time at which a cell begins, as a real end, and what is left until a blocking stop.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub end: i64,
    pub room: i64,
}

/// The gap between two runs: its time, the whole cells in that, and its cost.
#[derive(Clone, Copy)]
pub(crate) struct Change<T> {
    pub time: i64,
    pub cells: usize,
    pub cost: T,
}

#[derive(Default)]
pub(crate) struct Table<T> {
    pub class: usize,
    pub unit: i64,
    pub columns: usize,
    /// The number of the first cell, and the count of cells. No run reaches the last one.
    pub base: i64,
    pub count: usize,
    pub cells: Vec<Cell>,
    pub windows: Vec<Window<T>>,
    /// By two columns.
    pub gaps: Vec<Change<T>>,
    pub longest_gap: i64,
    /// By cell and column: the paths whose first job is of that family and starts there or later.
    pub starts: Vec<Label<T>>,
    /// The first job of each `other` in `starts`.
    pub seconds: Vec<u32>,
    /// Likewise, the paths that may follow a job of that family that ends there or later.
    pub after: Vec<Label<T>>,
    pub lanes: Lanes,
    /// Runs and set-ups looked at, with those in a block counting less.
    pub work: u64,
}

impl<T: Value> Table<T> {
    /// Finds the runs that cost less than their job's price plus `margin`. Prices are net of the
    /// least costs. `None` if the table would be too large.
    pub fn lay_out(
        &mut self,
        graph: &RunGraph,
        class: usize,
        unit: i64,
        prices: &[T],
        margin: f64,
    ) -> Option<()> {
        let (calendar, columns) = (graph.calendar(class), graph.columns[class].count());
        (self.class, self.unit, self.columns) = (class, unit, columns);
        self.windows.clear();
        let (mut base, mut top) = (i64::MAX, 0);
        for placement in &graph.classes[class].placements {
            let (job, length) = (placement.job as usize, placement.length);
            let (cost, price) = (
                graph.costs[job],
                prices[job] + T::of(graph.least[job] - graph.machine_cost(job, class)),
            );
            // Rounded up generously: a window may hold runs that turn out to earn nothing.
            let allowance = (price.roughly() + margin) * (1.0 + 1e-9);
            if prices[job].roughly() + margin <= 0.0
                || allowance <= 0.0
                || graph.instance.jobs()[job].processing() < unit
            {
                continue;
            }
            let reach = |rate: i64| (allowance / rate as f64).min(2e18) as i64;
            let is_late =
                price > T::of(cost.penalty) || allowance > cost.penalty as f64 && margin > 0.0;
            let last_end =
                (cost.due + if is_late { reach(cost.tardiness) } else { 0 }).min(graph.horizon);
            if last_end < placement.soonest {
                continue;
            }
            let first =
                placement.first.max(calendar.work_by(cost.due - reach(cost.earliness)) - length);
            let last = placement.last.min(calendar.work_by(last_end) - length);
            if first <= last {
                let (first, last, span) = (first / unit, last / unit, length / unit);
                (base, top) = (base.min(first), top.max(last + span));
                self.windows.push(Window {
                    job: placement.job,
                    column: graph.column(class, placement.job),
                    first: first as usize,
                    last: last as usize,
                    span: span as usize,
                    rest: length - span * unit,
                    soonest: placement.soonest,
                    cost,
                    price,
                });
            }
        }
        self.base = base.min(top);
        // Two more for the latest end of a run.
        self.count = (top - self.base) as usize + 3;
        if (self.count as i64).saturating_mul(columns as i64) > MAX_SLOTS {
            return None;
        }
        self.work += WINDOW_WORK * graph.classes[class].placements.len() as u64;
        self.work +=
            self.count as u64 * (CELL_WORK * (1 + columns as u64) + (columns * columns) as u64 / 2);
        for window in &mut self.windows {
            window.first -= self.base as usize;
            window.last -= self.base as usize;
            let share = if T::IN_BLOCKS && window.span >= LANES { RUNS_IN_A_BLOCK } else { 1 };
            self.work += (window.last - window.first) as u64 / share;
        }
        self.lay_out_cells(graph);
        Some(())
    }

    fn lay_out_cells(&mut self, graph: &RunGraph) {
        let (calendar, unit) = (graph.calendar(self.class), self.unit);
        let later = calendar.stops_within(calendar.end_after_work(self.base * unit) - 1, i64::MAX);
        let mut blocks = later
            .iter()
            .filter(|stop| !stop.pause)
            .map(|stop| calendar.work_by(stop.start))
            .peekable();
        self.cells.clear();
        for work in (self.base..).take(self.count).map(|cell| cell * unit) {
            while blocks.next_if(|&block| block < work + unit).is_some() {}
            let room = blocks.peek().map_or(i64::MAX, |block| block - work);
            self.cells.push(Cell { end: calendar.end_after_work(work), room });
        }
        self.gaps.clear();
        for &before in &graph.columns[self.class].families {
            for column in 0..self.columns {
                self.gaps.push(self.change(graph, before, column));
            }
        }
        self.longest_gap = self.gaps.iter().map(|gap| gap.time).max().unwrap_or(0);
    }

    fn change(&self, graph: &RunGraph, before: Option<usize>, column: usize) -> Change<T> {
        match graph.columns[self.class].gap(before, column) {
            Some(Gap { time, cost }) => {
                Change { time, cells: (time / self.unit) as usize, cost: T::of(cost) }
            }
            None => Change { time: 0, cells: 0, cost: T::BARRED },
        }
    }

    /// A run's cost less its price, unless a blocking stop is in its way.
    #[inline(always)]
    pub fn net(&self, window: &Window<T>, cell: usize) -> Option<T> {
        let (cost, last) = (&window.cost, cell + window.span);
        let first_end = (self.cells[last].end + window.rest).max(window.soonest);
        let own = if first_end > cost.due {
            cost.tardiness * (first_end - cost.due) + cost.penalty
        } else if cost.earliness == 0 {
            0
        } else {
            let (more, back) = self.overhang(window);
            let last_end = self.cells[last + more].end - back;
            cost.earliness * (cost.due - last_end).max(0)
        };
        (window.span as i64 * self.unit + window.rest <= self.cells[cell].room)
            .then(|| T::of(own) - window.price)
    }

    /// A run ends no later than this long before the end of the cell so many after its last, as
    /// time runs at least as fast as working time.
    #[inline(always)]
    pub fn overhang(&self, window: &Window<T>) -> (usize, i64) {
        let beyond = window.rest + self.unit - 1;
        let more = i64::from(beyond > 0) + i64::from(beyond > self.unit);
        (more as usize, more * self.unit - beyond)
    }

    /// The first cell in which a job can start after a gap from the real `time`, and the gap's cost.
    fn cell_after(&self, graph: &RunGraph, time: i64, gap: Change<T>) -> (usize, T) {
        let cell = graph.work_after(self.class, time, gap.time) / self.unit - self.base;
        (cell.clamp(0, self.count as i64 - 1) as usize, gap.cost)
    }

    /// The first cell in which a job of `column` can start after one of `before` ends in `cell`,
    /// and the cost of getting there.
    pub fn next_cell(
        &self,
        graph: &RunGraph,
        before: usize,
        cell: usize,
        column: usize,
    ) -> (usize, T) {
        self.cell_after(graph, self.cells[cell].end, self.gaps[before * self.columns + column])
    }

    /// Likewise for the machine's first job.
    pub fn first_cell(&self, graph: &RunGraph, column: usize) -> (usize, T) {
        let (instance, machine) = (&graph.instance, graph.classes[self.class].machines[0]);
        self.cell_after(
            graph,
            instance.ready_time(machine),
            self.change(graph, instance.machine_family(machine), column),
        )
    }
}

impl RunGraph {
    /// The price that counts: none for a job shorter than a cell, which is in no path.
    pub(crate) fn capped<T: Value>(&self, job: usize, unit: i64, price: T) -> T {
        match self.caps[job].map(T::of) {
            _ if self.instance.jobs()[job].processing() < unit => T::default(),
            Some(cap) if cap < price => cap,
            _ => price,
        }
    }

    /// The prices that count, in integers.
    pub(crate) fn integer_prices(&self, unit: i64, prices: &[f64]) -> Vec<i128> {
        let integer = |(job, &price): (usize, &f64)| {
            self.capped(job, unit, pmbound_dual::integer::to_integer(price.max(0.0), SCALE))
        };
        prices.iter().enumerate().map(integer).collect()
    }

    /// Integer prices as a certificate holds them, with the least costs in them.
    pub(crate) fn run_prices(&self, net: &[i128], unit: i64) -> RunPrices {
        let gross =
            net.iter().zip(&self.least).map(|(price, &least)| price + SCALE * i128::from(least));
        JobPrices::new(SCALE, gross.collect())
            .and_then(|prices| RunPrices::new(prices, unit, self.counts_setups()))
            .expect("the scale and the unit are positive")
    }

    /// The sum of the prices and of each machine's cheapest path. `visit` sees each class's table
    /// and path. `None` if interrupted or too large.
    pub(crate) fn value(
        &self,
        table: &mut Table<i128>,
        unit: i64,
        prices: &[i128],
        budget: &Budget,
        mut visit: impl FnMut(&Table<i128>, i128),
    ) -> Option<i128> {
        let mut value: i128 = prices.iter().sum();
        for (index, class) in self.classes.iter().enumerate() {
            budget.interrupted().is_none().then_some(())?;
            table.lay_out(self, index, unit, prices, 0.0)?;
            let path = table.fill(self, budget)?;
            value = value.saturating_add(path.saturating_mul(class.machines.len() as i128));
            visit(table, path);
        }
        Some(value)
    }
}
