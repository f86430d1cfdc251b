//! The problem without the rules of a shop, and what prices of time or of jobs prove for it.
//! `docs/certificates.md` has the proofs.
//!
//! Of the instance it reads only the numbers as given. Every value is an `i128`. Times and counts
//! come from `i64`s, so their sums cannot overflow; whatever touches a price or the scale is checked.

use std::collections::VecDeque;

use pmbound_model::{Instance, JobPrices, Objective, TimePrices};

use crate::{
    CertificateError::{self, InvalidPrices, TooLarge},
    paths::Paths,
    shop::Cost,
    steps::StepPrices,
};

/// For job prices, the most dates from the first release to the horizon.
pub const MAX_TABLE_DATES: u64 = 1 << 25;
/// For job prices, the most dates times jobs.
pub const MAX_TABLE_CELLS: u64 = 1 << 33;

/// A job that starts no earlier than `release` and costs `weight`·max(0, end − `due`).
pub(crate) struct Task {
    pub release: i128,
    pub length: i128,
    pub due: i128,
    pub weight: i128,
}

impl Task {
    pub fn cost(&self, end: i128, scale: i128) -> Option<i128> {
        self.weight.checked_mul((end - self.due).max(0))?.checked_mul(scale)
    }
}

pub(crate) struct Problem {
    pub tasks: Vec<Task>,
    /// (ready time, number of machines), ascending.
    pub machines: Vec<(i128, i128)>,
    /// Some optimal schedule ends by then.
    pub horizon: i128,
}

impl Problem {
    pub fn new(instance: &Instance, objective: Objective) -> Result<Self, CertificateError> {
        let mut machines: Vec<(i128, i128)> = match instance.machine_ready() {
            [] => vec![(0, instance.machines() as i128)],
            ready => ready.iter().map(|&time| (time.into(), 1)).collect(),
        };
        machines.sort_unstable();
        // Any rules of a shop are left out, and each job takes its shortest time: a relaxation.
        let mut tasks = Vec::new();
        for (index, job) in instance.jobs().iter().enumerate() {
            let Cost { due, late: weight, .. } = Cost::new(instance, Some(objective), index)?;
            let release = machines[0].0.max(job.release().into());
            tasks.push(Task { release, length: job.processing().into(), due, weight });
        }

        // Once all jobs are out, no ready machine idles before the last job starts.
        let last_release = tasks.iter().map(|task| task.release).max().unwrap_or(0);
        let longest = tasks.iter().map(|task| task.length).max().unwrap_or(0);
        let mut total = tasks.iter().map(|task| task.length).sum::<i128>() - longest;
        let (mut working, mut horizon) = (0, i128::MAX);
        for &(ready, count) in &machines {
            total += count * ready.max(last_release);
            working += count;
            horizon = horizon.min(total / working + longest);
        }
        Ok(Self { tasks, machines, horizon })
    }

    /// What the jobs pay at least, each on its own, less the price of all machine time.
    pub fn time_value(&self, prices: &TimePrices) -> Option<i128> {
        let steps = StepPrices::new(prices, self.horizon)?;
        let mut total = -self.supply(&steps)?;
        for task in &self.tasks {
            let mut least = i128::MAX;
            self.slide(task, &steps, prices.scale(), |_, _, paid| {
                least = least.min(paid);
                Some(least)
            })?;
            total = total.checked_add(least)?;
        }
        Some(total)
    }

    /// The price of all machine time.
    pub fn supply(&self, steps: &StepPrices) -> Option<i128> {
        self.machines.iter().try_fold(0_i128, |total, &(ready, count)| {
            let offered = steps.between(ready.min(self.horizon), self.horizon)?;
            total.checked_add(offered.checked_mul(count)?)
        })
    }

    /// Slides a job from its release to the horizon, and shows `visit` some starts, each with its
    /// step and the job's cost plus the rent for the time that it takes.
    ///
    /// Both are linear in the start, except where the job's start or end meets a new step or its
    /// end meets the due date. So it is enough to go from one such point to the next. `visit`
    /// returns a ceiling, and the slide ends once the cost alone meets it: the cost never falls,
    /// and no rent is negative.
    pub fn slide(
        &self,
        task: &Task,
        steps: &StepPrices,
        scale: i128,
        mut visit: impl FnMut(i128, usize, i128) -> Option<i128>,
    ) -> Option<()> {
        let StepPrices { dates, prices, .. } = steps;
        let (mut start, mut end) = (task.release, task.release + task.length);
        let (mut left, mut right) = (steps.step_at(start), steps.step_at(end));
        let (mut cost, mut rent) = (task.cost(end, scale)?, steps.between(start, end)?);
        let late_rate = task.weight.checked_mul(scale)?;
        while cost < visit(start, left, cost.checked_add(rent)?)? && end < self.horizon {
            let mut slide = (dates[left + 1] - start).min(dates[right + 1] - end);
            if end < task.due {
                slide = slide.min(task.due - end);
            } else {
                cost = cost.checked_add(late_rate.checked_mul(slide)?)?;
            }
            rent =
                rent.checked_add(prices[right].checked_sub(prices[left])?.checked_mul(slide)?)?;
            (start, end) = (start + slide, end + slide);
            left += usize::from(start == dates[left + 1]);
            right += usize::from(end == dates[right + 1]);
        }
        Some(())
    }

    fn first_release(&self) -> i128 {
        self.tasks.iter().map(|task| task.release).min().unwrap_or(self.horizon)
    }

    /// The row of the horizon, with room for as many rows as the longest job looks ahead.
    pub fn table_for(&self, prices: &JobPrices) -> Result<VecDeque<Paths>, CertificateError> {
        let (given, jobs) = (prices.prices().len(), self.tasks.len());
        if given != jobs {
            return Err(InvalidPrices(format!("there are {given} job prices, but {jobs} jobs")));
        }
        let dates = self.horizon - self.first_release();
        if dates > MAX_TABLE_DATES.into() || dates * jobs as i128 > MAX_TABLE_CELLS.into() {
            return Err(TooLarge(format!(
                "the instance has {dates} dates and {jobs} jobs, but job prices are limited to \
                 {MAX_TABLE_DATES} dates and {MAX_TABLE_CELLS} dates times jobs; time prices have \
                 no such limit"
            )));
        }
        let rows = self.tasks.iter().map(|task| task.length as usize).max().unwrap_or(1);
        let mut table = VecDeque::new();
        let no_memory = |_| TooLarge(format!("there is no memory for a table of {rows} dates"));
        table.try_reserve_exact(rows).map_err(no_memory)?;
        table.resize(rows, Paths::EMPTY);
        Ok(table)
    }

    /// The sum of the prices, plus each machine's cheapest path from its ready time (§5.3.1).
    pub fn job_value(&self, prices: &JobPrices, mut table: VecDeque<Paths>) -> Option<i128> {
        let mut total = prices.prices().iter().try_fold(0_i128, |sum, &p| sum.checked_add(p))?;
        let (first_release, mut time) = (self.first_release(), self.horizon);
        // `table[k]` holds the paths from `time + k`.
        for &(ready, count) in self.machines.iter().rev() {
            while time > ready.max(first_release) {
                time -= 1;
                let mut paths = table[0];
                for (job, (task, &price)) in (0..).zip(self.tasks.iter().zip(prices.prices())) {
                    let end = time + task.length;
                    if task.release <= time && end <= self.horizon {
                        let rest = table[task.length as usize - 1].not_beginning_with(job);
                        let net = task.cost(end, prices.scale())?.checked_sub(price)?;
                        paths.offer(job, net.checked_add(rest)?);
                    }
                }
                table.pop_back();
                table.push_front(paths);
            }
            total = total.checked_add(table[0].best.checked_mul(count)?)?;
        }
        Some(total)
    }
}
