//! Tables of reduced costs over jobs and dates, for an instance with few enough jobs.
//!
//! Under any prices of machine time, a schedule costs the prices' bound (§5.2), plus what each job
//! pays above its cheapest priced start, plus the price of all idle time. No term is negative, so
//! the terms of a partial schedule say how much of the gap it has used up.
//!
//! Where there are too many dates, the tables hold evenly spaced ones and are read by
//! interpolation. Jobs keep their true times, so any unit of time works.

use pmbound_dual::{Problem, Task, steps::StepPrices};
use pmbound_model::{Instance, Objective, Schedule};

/// The most jobs times rows, which keeps the regrets to 32 MB.
const MAX_CELLS: usize = 8_000_000;
const MAX_ROWS: usize = 100_000;
/// More rows than this for the median job's length only cost cache.
const ROWS_A_JOB: i64 = 128;
const MAX_JOBS: usize = 2048;
const MAX_MACHINES: usize = 64;
/// The most jobs that are tried at one date.
const MAX_CHOICES: usize = 128;

/// The problem, and the dates that have a row in its tables.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub problem: Problem,
    /// The last date.
    pub end: i64,
    /// Rows are 2 to this power apart, which is 1 / `density`.
    shift: u32,
    density: f64,
    /// The useful machines' ready times in rising order, cut to the grid.
    pub ready: Vec<i64>,
}

impl Grid {
    /// The grid ends a little after a feasible schedule does, or at the horizon. `None` if the
    /// instance is too large or has no jobs.
    pub fn new(instance: &Instance, objective: Objective, schedule: &Schedule) -> Option<Self> {
        let count = instance.jobs().len();
        if count > MAX_JOBS || instance.machines().min(count) > MAX_MACHINES {
            return None;
        }
        let problem = Problem::new(instance, objective);
        let mut lengths: Vec<_> = problem.tasks.iter().map(|task| task.processing).collect();
        let ends = schedule.assignments().iter().zip(&lengths).map(|(a, length)| a.start + length);
        let makespan = ends.max()? - problem.origin;
        lengths.sort_unstable();
        let end = problem.horizon.min(makespan + 2 * lengths[count - 1]);
        let rows = MAX_ROWS.min(MAX_CELLS / count) as i64;
        let shift = (((end / rows).max(lengths[count / 2] / ROWS_A_JOB) + 1) as u64)
            .next_power_of_two()
            .ilog2();
        let ready = |(time, _): (i64, usize)| (time - problem.origin).clamp(0, end);
        let ready = instance.useful_machines().into_iter().map(ready).collect();
        Some(Self { problem, end, shift, density: 1.0 / (1_u64 << shift) as f64, ready })
    }

    pub fn jobs(&self) -> &[Task] {
        &self.problem.tasks
    }

    /// The length of a set of jobs, at one bit a job.
    pub fn words(&self) -> usize {
        self.jobs().len().div_ceil(64)
    }

    /// The number of rows. The last is past the end.
    pub fn rows(&self) -> usize {
        self.row(self.end) + 2
    }

    /// The last row that is not after a date.
    #[inline]
    pub fn row(&self, date: i64) -> usize {
        (date >> self.shift) as usize
    }

    fn date(&self, row: usize) -> i64 {
        (row as i64) << self.shift
    }

    /// A date's row, and how far it lies towards the next.
    #[inline]
    fn place(&self, date: i64) -> (usize, f64) {
        let row = self.row(date);
        (row, (date - self.date(row)) as f64 * self.density)
    }
}

/// A job that a free machine could take next, and the least that this adds to a state's estimate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub excess: f32,
    pub job: u16,
}

/// Reduced costs under one set of prices, filled in one job at a time.
#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    /// The price of all time before each row.
    before: Vec<f64>,
    /// Each job's least priced cost.
    least: Vec<f64>,
    /// For each job and row, the least reduced cost of a start from then on.
    regrets: Vec<Vec<f32>>,
    /// For each row, a bit for each job that has a regret before the next.
    overdue: Vec<u64>,
}

/// The regret of a job that can no longer end in time. It is finite, so that it can be interpolated.
const HOPELESS: f32 = 1e30;

impl Reduced {
    pub fn new(grid: &Grid, prices: &StepPrices) -> Self {
        Self {
            before: (0..grid.rows()).map(|row| prices.before(grid.date(row))).collect(),
            overdue: vec![0; grid.rows() * grid.words()],
            least: Vec::new(),
            regrets: Vec::new(),
        }
    }

    /// Fills in one more job, unless all are there. Says whether it did.
    pub fn grow(&mut self, grid: &Grid) -> bool {
        let Some(job) = grid.jobs().get(self.least.len()) else { return false };
        let mut table = vec![f64::INFINITY; grid.rows()];
        for (row, entry) in table.iter_mut().enumerate().skip(grid.row(job.release)) {
            *entry = self.priced(grid, job, grid.date(row).max(job.release));
        }
        let knee = job.knee.min(grid.end);
        table[grid.row(knee)] = table[grid.row(knee)].min(self.priced(grid, job, knee));
        let mut least = f64::INFINITY;
        for entry in table.iter_mut().rev() {
            least = least.min(*entry);
            *entry = least;
        }
        self.regrets.push(table.iter().map(|cost| ((cost - least) as f32).min(HOPELESS)).collect());
        let (index, first) = (self.least.len(), table.partition_point(|&cost| cost <= least));
        for words in self.overdue.chunks_mut(grid.words()).skip(first - usize::from(grid.shift > 0))
        {
            words[index / 64] |= 1 << (index % 64);
        }
        self.least.push(least);
        true
    }

    /// The price of all time before a date.
    #[inline]
    fn before(&self, grid: &Grid, date: i64) -> f64 {
        let (row, part) = grid.place(date);
        self.before[row] + part * (self.before[row + 1] - self.before[row])
    }

    /// The job's cost and the price of the time that it takes up or leaves idle, as the next job
    /// of a machine that is free from `date`.
    #[inline]
    fn priced(&self, grid: &Grid, job: &Task, date: i64) -> f64 {
        let start = job.release.max(date);
        if start + job.processing > grid.end {
            return f64::INFINITY;
        }
        job.cost(start) as f64
            + (self.before(grid, start + job.processing) - self.before(grid, date))
    }

    /// The reduced cost of a job as the next one of a machine that is free from `date`.
    #[inline]
    pub fn cost(&self, grid: &Grid, job: usize, date: i64) -> f64 {
        self.priced(grid, &grid.jobs()[job], date) - self.least[job]
    }

    /// The least reduced cost of a job that has not started before `date`.
    #[inline]
    pub fn regret(&self, grid: &Grid, job: usize, date: i64) -> f32 {
        let (row, part) = grid.place(date);
        self.regret_at(job, row, part as f32)
    }

    #[inline]
    fn regret_at(&self, job: usize, row: usize, part: f32) -> f32 {
        let ends = &self.regrets[job][row..row + 2];
        ends[0] + part * (ends[1] - ends[0])
    }

    /// The price of a machine's time from `date` on.
    pub fn rest(&self, grid: &Grid, date: i64) -> f64 {
        self.before(grid, grid.end) - self.before(grid, date)
    }

    /// The prices' bound, above the least cost.
    pub fn bound(&self, grid: &Grid) -> f64 {
        self.least.iter().sum::<f64>()
            - grid.ready.iter().map(|&date| self.rest(grid, date)).sum::<f64>()
    }

    /// The sum of the regrets at `date` over a set of jobs but one, and the number of its terms.
    #[inline]
    pub fn regrets(
        &self,
        grid: &Grid,
        jobs: &[u64],
        except: Option<usize>,
        date: i64,
    ) -> (f32, usize) {
        let (row, part) = grid.place(date);
        let overdue = jobs.iter().zip(&self.overdue[row * jobs.len()..]).map(|(a, b)| a & b);
        let others = members(overdue).filter(|&job| Some(job) != except);
        others.fold((0.0, 0), |(sum, count), job| {
            (sum + self.regret_at(job, row, part as f32), count + 1)
        })
    }

    /// Whether a sum of regrets has none that is hopeless, beside which the others are lost.
    pub fn is_precise(regrets: f32) -> bool {
        regrets < HOPELESS.sqrt()
    }

    /// The best choices at `date` from a set of jobs, by rising excess up to `gap`.
    pub fn choices(&self, grid: &Grid, jobs: &[u64], date: i64, gap: f32) -> Vec<Choice> {
        let choice = |job: usize| {
            let excess = self.cost(grid, job, date) as f32 - self.regret(grid, job, date);
            (excess <= gap).then_some(Choice { excess: excess.max(0.0), job: job as u16 })
        };
        let mut choices: Vec<_> = members(jobs.iter().copied()).filter_map(choice).collect();
        let rank =
            |choice: &Choice| u64::from(choice.excess.to_bits()) << 16 | u64::from(choice.job);
        if choices.len() > MAX_CHOICES {
            choices.select_nth_unstable_by_key(MAX_CHOICES, rank);
            choices = choices[..MAX_CHOICES].to_vec();
        }
        choices.sort_unstable_by_key(rank);
        choices
    }
}

/// The positions of the bits that are set.
#[inline]
fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(word, mut bits)| {
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| 64 * word + bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lowest
        })
    })
}
