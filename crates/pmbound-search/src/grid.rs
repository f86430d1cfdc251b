//! Tables of reduced costs over jobs and dates, for an instance with few enough jobs.
//!
//! Under any prices of machine time, a schedule costs the prices' bound (§5.2), plus what each job
//! pays above its cheapest priced start, plus the price of all idle time. No term is negative, so
//! the terms of a partial schedule say how much of the gap it has used up.
//!
//! Where there are too many dates, the tables hold evenly spaced ones and are read by
//! interpolation. Jobs keep their true times, so any unit of time works.

use std::{collections::HashMap, sync::Arc};

use pmbound_dual::{Problem, Task, steps::StepPrices};

/// The most jobs times rows, which keeps the regrets to 32 MB.
const MAX_CELLS: usize = 8_000_000;
const MAX_ROWS: usize = 100_000;
/// More rows than this for the median job's length only cost cache.
const ROWS_A_JOB: i64 = 128;
/// The rows of a stretch, whose tables are used once.
const STRETCH_ROWS: i64 = 2048;
/// A job is long from this many times the mean length, as several others come and go while it runs.
const LONG: f64 = 2.5;
/// The most jobs that are tried at one date.
const MAX_CHOICES: usize = 128;

/// Some jobs and machines, and the dates that have a row in their tables.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub jobs: Vec<Task>,
    /// For each job, whether it is long, and its last copy before it, which goes first.
    pub is_long: Vec<bool>,
    pub earlier_copy: Vec<Option<usize>>,
    /// How many of the jobs a beam places.
    pub depth: usize,
    /// When the machines are ready, in rising order. The first row is for the first of them.
    pub ready: Vec<i64>,
    /// No job ends later than this.
    pub end: i64,
    /// If the rows stop short of that: the last date that has one, and the last start of all.
    stretch: Option<(i64, i64)>,
    /// Rows are 2 to this power apart, which is 1 / `density`.
    shift: u32,
    density: f64,
}

impl Grid {
    /// The whole problem, up to a little after the `makespan` of a schedule.
    pub fn whole(problem: &Problem, ready: &[i64], makespan: i64) -> Self {
        let mut lengths: Vec<_> = problem.tasks.iter().map(|task| task.processing).collect();
        lengths.sort_unstable();
        let count = lengths.len();
        let end = problem.horizon.min(makespan + 2 * lengths[count - 1]);
        let rows = MAX_ROWS.min(MAX_CELLS / count) as i64;
        let ready = ready.iter().map(|&ready| ready.min(end)).collect();
        let spacing = (end / rows).max(lengths[count / 2] / ROWS_A_JOB);
        Self::new(problem.tasks.clone(), count, ready, end, spacing)
    }

    /// Some jobs, of which `depth` are to be placed, with rows up to about `until`.
    pub fn stretch(
        jobs: Vec<Task>,
        ready: Vec<i64>,
        until: i64,
        horizon: i64,
        depth: usize,
    ) -> Self {
        let work: i64 = jobs.iter().map(|job| job.processing).sum();
        let longest = jobs.iter().map(|job| job.processing).max().unwrap_or(0);
        let released = jobs.iter().map(|job| job.release).max().unwrap_or(0);
        // By then, any list schedule has started all the jobs.
        let started = released.max(ready[ready.len() - 1]) + work / ready.len() as i64;
        let until = until.min(started).max(ready[0] + work / ready.len() as i64 / 2);
        let spacing = (until - ready[0]) / STRETCH_ROWS;
        Self {
            stretch: Some((until, horizon)),
            ..Self::new(jobs, depth, ready, started + longest, spacing)
        }
    }

    fn new(jobs: Vec<Task>, depth: usize, ready: Vec<i64>, end: i64, spacing: i64) -> Self {
        let shift = (spacing as u64 + 1).next_power_of_two().ilog2();
        let mean = jobs.iter().map(|job| job.processing as f64).sum::<f64>() / jobs.len() as f64;
        let is_long = jobs.iter().map(|job| job.processing as f64 > LONG * mean).collect();
        let mut last_copy = HashMap::new();
        let copy = |(index, job): (usize, &Task)| {
            last_copy.insert((job.release, job.processing, job.knee, job.weight), index)
        };
        let earlier_copy = jobs.iter().enumerate().map(copy).collect();
        Self {
            jobs,
            is_long,
            earlier_copy,
            depth,
            ready,
            end,
            stretch: None,
            shift,
            density: 1.0 / (1_u64 << shift) as f64,
        }
    }

    /// The length of a set of jobs, at one bit a job.
    pub fn words(&self) -> usize {
        self.jobs.len().div_ceil(64)
    }

    /// The last date that the rows tell apart.
    #[inline]
    fn last(&self) -> i64 {
        self.stretch.map_or(self.end, |stretch| stretch.0)
    }

    /// The number of rows. The last is past the last date.
    pub fn rows(&self) -> usize {
        self.row(self.end) + 2
    }

    /// Which stretch of time between two rows holds a date, if the rows went on for ever.
    #[inline]
    pub fn slot(&self, date: i64) -> usize {
        ((date - self.ready[0]) >> self.shift) as usize
    }

    /// The last row that is not after a date.
    #[inline]
    pub fn row(&self, date: i64) -> usize {
        self.slot(date.clamp(self.ready[0], self.last()))
    }

    fn date(&self, row: usize) -> i64 {
        self.ready[0] + ((row as i64) << self.shift)
    }

    /// A date's row, and how far it lies towards the next.
    #[inline]
    fn place(&self, date: i64) -> (usize, f64) {
        let row = self.row(date);
        (row, (date.min(self.last()) - self.date(row)) as f64 * self.density)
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
    prices: Arc<StepPrices>,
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
    pub fn new(grid: &Grid, prices: &Arc<StepPrices>) -> Self {
        Self {
            prices: Arc::clone(prices),
            before: (0..grid.rows()).map(|row| prices.before(grid.date(row))).collect(),
            overdue: vec![0; grid.rows() * grid.words()],
            least: Vec::new(),
            regrets: Vec::new(),
        }
    }

    /// Fills in one more job, unless all are there. Returns the work in look-ups.
    pub fn grow(&mut self, grid: &Grid) -> Option<usize> {
        let job = grid.jobs.get(self.least.len())?;
        let mut table = vec![f64::INFINITY; grid.rows()];
        for (row, entry) in table.iter_mut().enumerate().skip(grid.row(job.release)) {
            *entry = self.priced(grid, job, grid.date(row).max(job.release));
        }
        let knee = job.knee.clamp(grid.ready[0], grid.last().max(job.release).max(grid.ready[0]));
        table[grid.row(knee)] = table[grid.row(knee)].min(self.priced(grid, job, knee));
        let (mut least, mut work) = (f64::INFINITY, 4 * table.len());
        if let Some((until, horizon)) = grid.stretch {
            let later = Task { release: job.release.max(until), ..*job };
            let cheapest =
                self.prices.cheapest(&later, later.release.max(horizon - job.processing));
            (least, work) = (cheapest.priced, work + 4 * cheapest.visits as usize);
        }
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
        Some(work)
    }

    /// The price of all time before a date.
    #[inline]
    pub fn before(&self, grid: &Grid, date: i64) -> f64 {
        if date > grid.last() {
            return self.prices.before(date);
        }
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
        self.priced(grid, &grid.jobs[job], date) - self.least[job]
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
        // No job is worth waiting for if another, which no node can have placed, fits in before it.
        let next_row = grid.date(grid.slot(date) + 1);
        let later = members(jobs.iter().copied())
            .map(|job| &grid.jobs[job])
            .filter(|job| job.release >= next_row);
        let first_end = later.map(|job| job.release + job.processing).min().unwrap_or(i64::MAX);
        let choice = |job: usize| {
            let excess = self.cost(grid, job, date) as f32 - self.regret(grid, job, date);
            (excess <= gap).then_some(Choice { excess: excess.max(0.0), job: job as u16 })
        };
        let mut choices: Vec<_> = members(jobs.iter().copied())
            .filter(|&job| grid.jobs[job].release < first_end)
            .filter_map(choice)
            .collect();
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
