//! The recursion of §5.3 and §5.3.1 over every start time, on vector instructions.
//!
//! Λ(t) = min(Λ(t + 1), min_j f_j(t + p_j) − λ_j + Λ(t + p_j)). A job at least as long as a block
//! of dates reads only dates after the block, so it relaxes the whole block at once. Jobs go by
//! length into blocks of 32, of 8, or one date at a time. Run on reversed time, the same code gives
//! the cheapest way to reach each date. The plain version is in [`pmbound_dual::integer`].

use pmbound_dual::{
    Label, NO_JOB, Problem, Repeats, Start, kernel,
    vector::{LANES, block, max, min, offsets, refill},
};

const WIDE: usize = 4 * LANES;

/// A job's arcs: from each date `first..=last` at cost max(0, base + slope · date) − price.
#[derive(Clone, Copy)]
struct Row {
    first: usize,
    last: usize,
    length: usize,
    base: f64,
    slope: f64,
    price: f64,
    job: u32,
}

impl Row {
    #[inline(always)]
    fn cost(&self, date: f64) -> f64 {
        max(self.base + self.slope * date, 0.0) - self.price
    }

    #[inline(always)]
    fn meets(&self, from: usize, width: usize) -> bool {
        self.first < from + width && from <= self.last
    }
}

/// [`Label`]s, a field an array. Jobs are floats so that they share a vector width with costs.
#[derive(Default)]
struct Columns {
    best: Vec<f64>,
    other: Vec<f64>,
    job: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Table {
    columns: Columns,
    /// Rows for wide blocks, for narrow blocks, and for single dates.
    rows: [Vec<Row>; 3],
    banned: bool,
}

impl Table {
    /// Λ(t) for each date t, then padding.
    pub fn costs(&self) -> &[f64] {
        &self.columns.best
    }

    /// Fills the table with the cheapest path from each date, and returns the relaxation's value.
    pub fn backward(&mut self, problem: &Problem, prices: &[f64], repeats: Repeats) -> f64 {
        self.prepare(problem, prices, repeats, 0.0);
        self.sweep();
        let paths = problem.groups.iter().map(|g| g.count as f64 * self.costs()[g.ready as usize]);
        prices.iter().sum::<f64>() + paths.sum::<f64>()
    }

    /// Fills the table with the cheapest path to each date, less the cheapest whole path of its
    /// machine. Adding an arc and `backward`'s cost from its end gives the arc's reduced cost.
    pub fn forward(&mut self, problem: &Problem, prices: &[f64], backward: &Self) {
        let repeats = if backward.banned { Repeats::Banned } else { Repeats::Allowed };
        let horizon = problem.horizon as usize;
        self.prepare(problem, prices, repeats, f64::INFINITY);
        for row in self.rows.iter_mut().flatten() {
            let turn = horizon - row.length;
            (row.first, row.last) = (turn - row.last, turn - row.first);
            (row.base, row.slope) = (row.base + row.slope * turn as f64, -row.slope);
        }
        for ready in problem.groups.iter().map(|group| group.ready as usize) {
            self.columns.best[horizon - ready] = -backward.costs()[ready];
        }
        if self.banned {
            self.columns.other.copy_from_slice(&self.columns.best);
        }
        self.sweep();
        self.columns.best[..=horizon].reverse();
        if self.banned {
            self.columns.other[..=horizon].reverse();
            self.columns.job[..=horizon].reverse();
        }
    }

    /// After [`backward`](Self::backward): 1 less the number of times that each job runs.
    pub fn subgradient(&self, problem: &Problem, subgradient: &mut [f64]) {
        subgradient.fill(1.0);
        self.walk(problem, |start, machines| subgradient[start.job as usize] -= machines as f64);
    }

    /// After [`backward`](Self::backward): visits each start on the cheapest paths, with the number
    /// of machines that take it.
    pub fn walk(&self, problem: &Problem, mut visit: impl FnMut(Start, i64)) {
        for group in &problem.groups {
            let (mut date, mut previous) = (group.ready as usize, NO_JOB - 1);
            while self.after(date, previous) < 0.0 {
                let target = self.after(date, previous);
                while self.after(date + 1, previous) == target {
                    date += 1;
                }
                let allowed =
                    |row: &&Row| row.meets(date, 1) && !(self.banned && row.job == previous);
                let cost =
                    |row: &Row| row.cost(date as f64) + self.after(date + row.length, row.job);
                let mut rows = self.rows.iter().flatten().filter(allowed);
                let row = rows.find(|row| cost(row) == target).expect("an arc gave the cost");
                visit(Start { job: row.job, date: date as u32 }, group.count);
                (date, previous) = (date + row.length, row.job);
            }
        }
    }

    /// For a block of dates, the cheapest paths that may be next to `job`.
    #[inline(always)]
    pub fn beside(&self, from: usize, job: f64) -> [f64; LANES] {
        let mut costs = *block::<LANES>(&self.columns.best, from);
        if self.banned {
            let other = *block::<LANES>(&self.columns.other, from);
            let first = *block::<LANES>(&self.columns.job, from);
            for lane in 0..LANES {
                costs[lane] = if first[lane] == job { other[lane] } else { costs[lane] };
            }
        }
        costs
    }

    fn after(&self, date: usize, job: u32) -> f64 {
        if self.banned { self.columns.label(date).after(job) } else { self.columns.best[date] }
    }

    fn prepare(&mut self, problem: &Problem, prices: &[f64], repeats: Repeats, idle: f64) {
        self.banned = repeats == Repeats::Banned;
        let length = (problem.horizon as usize + 1).next_multiple_of(WIDE) + WIDE;
        refill(&mut self.columns.best, length, idle);
        if self.banned {
            refill(&mut self.columns.other, length, idle);
            refill(&mut self.columns.job, length, NO_JOB.into());
        }
        self.rows.iter_mut().for_each(Vec::clear);
        for (job, (task, &price)) in problem.tasks.iter().zip(prices).enumerate() {
            let mut last = problem.last_start(task);
            // Idling beats a job that costs more than it earns, unless it parts two repeats.
            if !self.banned {
                last = task.last_start_within(price, last);
            }
            if last >= task.release {
                let (length, slope) = (task.processing as usize, task.weight as f64);
                self.rows[usize::from(length < WIDE) + usize::from(length < LANES)].push(Row {
                    first: task.release as usize,
                    last: last as usize,
                    length,
                    base: -slope * task.knee as f64,
                    slope,
                    price,
                    job: job as u32,
                });
            }
        }
    }

    fn sweep(&mut self) {
        if self.banned {
            sweep_banned(&mut self.columns, &self.rows);
        } else {
            sweep_allowed(&mut self.columns.best, &self.rows);
        }
    }
}

impl Columns {
    #[inline(always)]
    fn label(&self, date: usize) -> Label<f64> {
        Label { best: self.best[date], other: self.other[date], job: self.job[date] as u32 }
    }
}

/// The row's cost from each date of a block, and ∞ outside its window.
#[inline(always)]
fn block_costs<const N: usize>(row: &Row, from: usize, dates: &[f64; N]) -> [f64; N] {
    let mut costs = [0.0; N];
    for lane in 0..N {
        costs[lane] = row.cost(dates[lane]);
    }
    if from < row.first || row.last < from + N - 1 {
        let (first, last) = (row.first as f64, row.last as f64);
        for lane in 0..N {
            let inside = (dates[lane] >= first) & (dates[lane] <= last);
            costs[lane] = if inside { costs[lane] } else { f64::INFINITY };
        }
    }
    costs
}

#[inline(always)]
fn block_dates<const N: usize>(from: usize) -> [f64; N] {
    let mut dates = const { offsets::<N>() };
    dates.iter_mut().for_each(|date| *date += from as f64);
    dates
}

#[inline(always)]
fn relax_allowed<const N: usize>(table: &mut [f64], rows: &[Row], from: usize) {
    let dates = block_dates::<N>(from);
    let mut best = *block::<N>(table, from);
    for row in rows {
        if row.meets(from, N) {
            let (costs, then) =
                (block_costs(row, from, &dates), block::<N>(table, from + row.length));
            for lane in 0..N {
                best[lane] = min(best[lane], costs[lane] + then[lane]);
            }
        }
    }
    table[from..from + N].copy_from_slice(&best);
}

kernel! {
    fn sweep_allowed(table: &mut [f64], rows: &[Vec<Row>; 3]) {
        let mut best = table[table.len() - WIDE];
        for from in (0..(table.len() - WIDE) / LANES).rev().map(|index| index * LANES) {
            if (from + LANES).is_multiple_of(WIDE) {
                relax_allowed::<WIDE>(table, &rows[0], from + LANES - WIDE);
            }
            relax_allowed::<LANES>(table, &rows[1], from);
            let (short, count) = rows_meeting(&rows[2], from);
            for date in (from..from + LANES).rev() {
                let mut here = table[date];
                for row in &rows[2][short..short + count] {
                    if row.meets(date, 1) {
                        here = min(here, row.cost(date as i64 as f64) + table[date + row.length]);
                    }
                }
                best = min(best, here);
                table[date] = best;
            }
        }
    }
}

/// The least run of rows, as its start and length, that holds all those that meet a narrow block.
#[inline(always)]
fn rows_meeting(rows: &[Row], from: usize) -> (usize, usize) {
    let meets = |row: &Row| row.meets(from, LANES);
    let first = rows.iter().position(meets).unwrap_or(rows.len());
    (first, rows[first..].iter().rposition(meets).map_or(0, |last| last + 1))
}

#[inline(always)]
fn relax_banned<const N: usize>(table: &mut Columns, rows: &[Row], from: usize) {
    let dates = block_dates::<N>(from);
    let mut best = *block::<N>(&table.best, from);
    let mut other = *block::<N>(&table.other, from);
    let mut first = *block::<N>(&table.job, from);
    for row in rows {
        if row.meets(from, N) {
            let (mut costs, job, end) =
                (block_costs(row, from, &dates), f64::from(row.job), from + row.length);
            let then_best = *block::<N>(&table.best, end);
            let then_other = *block::<N>(&table.other, end);
            let then_job = *block::<N>(&table.job, end);
            let mut matters = false;
            for lane in 0..N {
                costs[lane] +=
                    if then_job[lane] == job { then_other[lane] } else { then_best[lane] };
            }
            for lane in 0..N {
                matters |= costs[lane] < other[lane];
            }
            if !matters {
                continue;
            }
            // `Label::offer`, knowing that no job comes twice to one date.
            for lane in 0..N {
                let cost = costs[lane];
                other[lane] = min(other[lane], max(best[lane], cost));
                // Exact for whole numbers. A plain choice becomes a slow masked store on AVX2.
                let taken = if cost < best[lane] { 1.0 } else { 0.0 };
                first[lane] += taken * (job - first[lane]);
                best[lane] = min(cost, best[lane]);
            }
        }
    }
    table.best[from..from + N].copy_from_slice(&best);
    table.other[from..from + N].copy_from_slice(&other);
    table.job[from..from + N].copy_from_slice(&first);
}

kernel! {
    fn sweep_banned(table: &mut Columns, rows: &[Vec<Row>; 3]) {
        let end = table.best.len() - WIDE;
        let mut label = table.label(end);
        for from in (0..end / LANES).rev().map(|index| index * LANES) {
            if (from + LANES).is_multiple_of(WIDE) {
                relax_banned::<WIDE>(table, &rows[0], from + LANES - WIDE);
            }
            relax_banned::<LANES>(table, &rows[1], from);
            let (short, count) = rows_meeting(&rows[2], from);
            for date in (from..from + LANES).rev() {
                label.merge(&table.label(date));
                for row in &rows[2][short..short + count] {
                    if row.meets(date, 1) {
                        let then = table.label(date + row.length).after(row.job);
                        label.offer(row.cost(date as i64 as f64) + then, row.job);
                    }
                }
                table.best[date] = label.best;
                table.other[date] = label.other;
                table.job[date] = label.job.into();
            }
        }
    }
}
