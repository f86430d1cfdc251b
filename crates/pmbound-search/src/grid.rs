//! An instance that is small enough for tables over jobs and dates, and its reduced costs.
//!
//! Under any prices of machine time, a schedule costs the prices' bound (§5.2), plus what each job
//! pays above its cheapest priced start, plus the price of all idle time. No term is negative, so
//! the terms of a partial schedule say how much of the gap it has used up.

use pmbound_model::{Instance, Job, Objective, Schedule};

/// The most jobs times dates, which keeps the regrets to 32 MB.
const MAX_CELLS: usize = 8_000_000;
const MAX_DATES: usize = 100_000;
const MAX_JOBS: usize = 2048;
const MAX_MACHINES: usize = 64;
/// The most jobs that are tried at one date.
const MAX_CHOICES: usize = 128;

/// What the job loses by starting at `start` and not at its release.
#[inline]
pub(crate) fn own_cost(job: &Job, start: i64) -> f64 {
    let free_until = job.release().max(job.due() - job.processing());
    job.weight() as f64 * (start - free_until).max(0) as f64
}

/// The instance with dates that count from the first release.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub origin: i64,
    /// The last date.
    pub dates: usize,
    pub jobs: Vec<Job>,
    /// The useful machines' ready times in rising order, cut to the grid.
    pub ready: Vec<usize>,
}

impl Grid {
    /// The grid ends a little after a feasible schedule does, or at the horizon. `None` if the
    /// instance is too large or has no jobs.
    pub fn new(instance: &Instance, objective: Objective, schedule: &Schedule) -> Option<Self> {
        let count = instance.jobs().len();
        if count > MAX_JOBS || instance.machines().min(count) > MAX_MACHINES {
            return None;
        }
        let jobs = instance.jobs_for(objective);
        let origin = jobs.iter().map(Job::release).min()?;
        let ends =
            schedule.assignments().iter().zip(&jobs).map(|(a, job)| a.start + job.processing());
        let longest = jobs.iter().map(Job::processing).max()?;
        let span = instance.horizon().min(ends.max()? + 2 * longest) - origin;
        let dates = usize::try_from(span)
            .ok()
            .filter(|&dates| dates <= MAX_DATES.min(MAX_CELLS / count))?;
        let shift =
            |job: &Job| job.with_release(job.release() - origin).with_due(job.due() - origin);
        let ready = |(time, _): (i64, usize)| (time - origin).clamp(0, span) as usize;
        let ready = instance.useful_machines().into_iter().map(ready).collect();
        Some(Self { origin, dates, jobs: jobs.iter().map(shift).collect(), ready })
    }

    /// The length of a set of jobs, at one bit a job.
    pub fn words(&self) -> usize {
        self.jobs.len().div_ceil(64)
    }

    pub fn cells(&self) -> usize {
        self.dates * self.jobs.len()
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
    /// The price of all time before each date.
    before: Vec<f64>,
    /// Each job's least priced cost.
    least: Vec<f64>,
    /// For each job and date, the least reduced cost of a start from then on.
    regrets: Vec<Vec<f32>>,
    /// For each date, a bit for each job that has a regret there.
    overdue: Vec<u64>,
}

impl Reduced {
    pub fn new(grid: &Grid, before: Vec<f64>) -> Self {
        Self {
            overdue: vec![0; before.len() * grid.words()],
            before,
            least: Vec::new(),
            regrets: Vec::new(),
        }
    }

    /// Fills in one more job, unless all are there. Says whether it did.
    pub fn grow(&mut self, grid: &Grid) -> bool {
        let Some(job) = grid.jobs.get(self.least.len()) else { return false };
        let (mut row, mut least) = (vec![f64::INFINITY; grid.dates + 1], f64::INFINITY);
        for date in (0..=grid.dates - job.processing() as usize).rev() {
            if date as i64 >= job.release() {
                least = least.min(self.priced(job, date));
            }
            row[date] = least;
        }
        self.regrets.push(row.iter().map(|cost| (cost - least) as f32).collect());
        let (index, first) = (self.least.len(), row.partition_point(|&cost| cost <= least));
        for words in self.overdue.chunks_mut(grid.words()).skip(first) {
            words[index / 64] |= 1 << (index % 64);
        }
        self.least.push(least);
        true
    }

    /// The job's cost and the price of the time that it takes up or leaves idle, as the next job
    /// of a machine that is free from `date`.
    #[inline]
    fn priced(&self, job: &Job, date: usize) -> f64 {
        let start = job.release().max(date as i64);
        let end = self.before.get((start + job.processing()) as usize);
        end.map_or(f64::INFINITY, |end| own_cost(job, start) + (end - self.before[date]))
    }

    /// The reduced cost of a job as the next one of a machine that is free from `date`.
    #[inline]
    pub fn cost(&self, grid: &Grid, job: usize, date: usize) -> f64 {
        self.priced(&grid.jobs[job], date) - self.least[job]
    }

    /// The least reduced cost of a job that has not started before `date`.
    #[inline]
    pub fn regret(&self, job: usize, date: usize) -> f32 {
        self.regrets[job][date]
    }

    /// The price of a machine's time from `date` on.
    pub fn rest(&self, date: usize) -> f64 {
        self.before[self.before.len() - 1] - self.before[date]
    }

    /// The prices' bound, above the least cost.
    pub fn bound(&self, grid: &Grid) -> f64 {
        self.least.iter().sum::<f64>() - grid.ready.iter().map(|&date| self.rest(date)).sum::<f64>()
    }

    /// The sum of the regrets at `date` over a set of jobs but one, and the number of its terms.
    #[inline]
    pub fn regrets(&self, jobs: &[u64], except: Option<usize>, date: usize) -> (f32, usize) {
        let overdue = jobs.iter().zip(&self.overdue[date * jobs.len()..]).map(|(a, b)| a & b);
        let others = members(overdue).filter(|&job| Some(job) != except);
        others.fold((0.0, 0), |(sum, count), job| (sum + self.regret(job, date), count + 1))
    }

    /// The best choices at `date` from a set of jobs, by rising excess up to `gap`.
    pub fn choices(&self, grid: &Grid, jobs: &[u64], date: usize, gap: f32) -> Vec<Choice> {
        let choice = |job: usize| {
            let excess = self.cost(grid, job, date) as f32 - self.regret(job, date);
            (excess <= gap).then_some(Choice { excess, job: job as u16 })
        };
        let mut choices: Vec<_> = members(jobs.iter().copied()).filter_map(choice).collect();
        let rank = |choice: &Choice| {
            u64::from(choice.excess.max(0.0).to_bits()) << 16 | u64::from(choice.job)
        };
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
