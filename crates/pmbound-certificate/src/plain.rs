//! The problem without the rules of a shop, and what prices of time or of jobs prove for it.
//! `docs/certificates.md` has the proofs.

use std::collections::VecDeque;

use pmbound_model::{JobPrices, TimePrices};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow, TooLarge},
    exact::Wide,
    horizon,
    paths::Paths,
    steps::StepPrices,
    view::{Job, View},
    work::Meter,
};

/// The most dates from the first release to the horizon for which prices of jobs are checked.
pub const MAX_TABLE_DATES: u64 = 1 << 25;
/// The most dates times jobs for which prices of jobs are checked.
pub const MAX_TABLE_CELLS: u64 = 1 << 33;

/// A job that starts no earlier than `release` and costs `weight`·max(0, end − `due`).
pub(crate) struct Task {
    pub release: Wide,
    pub length: Wide,
    pub due: Wide,
    pub weight: Wide,
}

impl Task {
    #[inline]
    pub fn cost(&self, end: Wide, scale: Wide) -> Option<Wide> {
        self.weight.checked_mul((end - self.due).max(0))?.checked_mul(scale)
    }
}

pub(crate) struct Problem {
    pub tasks: Vec<Task>,
    /// Each ready time with its number of machines, ascending.
    pub machines: Vec<(Wide, usize)>,
    /// Some optimal schedule ends by then.
    pub horizon: Wide,
}

/// Refuses a list of job prices that is not as long as the list of jobs.
pub(crate) fn require_one_each(prices: &JobPrices, jobs: usize) -> Result<(), CertificateError> {
    match prices.prices().len() {
        given if given == jobs => Ok(()),
        given => Err(InvalidPrices(format!("there are {given} job prices, but {jobs} jobs"))),
    }
}

impl Problem {
    /// Gives each job its shortest time, and leaves out the rules, earliness and penalties. Every
    /// schedule of the view is then a schedule of this problem that costs no more.
    pub fn new(view: &View) -> Self {
        let machines: Vec<_> =
            view.by_ready().iter().map(|&(at, count)| (at.wide(), count)).collect();
        let task = |job: &Job| Task {
            release: machines[0].0.max(job.release),
            length: job.length.wide(),
            due: job.cost.due.wide(),
            weight: job.cost.late.wide(),
        };
        Self {
            tasks: view.jobs.iter().map(task).collect(),
            machines,
            horizon: horizon::plain(view),
        }
    }

    /// Returns what the jobs pay at least, each on its own, less the price of all machine time.
    pub fn time_value(&self, prices: &TimePrices, meter: &Meter) -> Result<Wide, CertificateError> {
        let steps = StepPrices::new(prices, self.horizon).ok_or(Overflow)?;
        let mut total = -self.supply(&steps).ok_or(Overflow)?;
        for task in &self.tasks {
            let (mut least, mut starts) = (Wide::MAX, 0_usize);
            let slid = self.slide(task, &steps, Wide(prices.scale()), |_, _, paid| {
                (least, starts) = (least.min(paid), starts + 1);
                Some(least)
            });
            total = slid.and_then(|()| total.checked_add(least)).ok_or(Overflow)?;
            meter.count(starts)?;
        }
        Ok(total)
    }

    /// Returns the price of all machine time.
    pub fn supply(&self, steps: &StepPrices) -> Option<Wide> {
        self.machines.iter().try_fold(Wide::ZERO, |total, &(ready, count)| {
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
        scale: Wide,
        mut visit: impl FnMut(Wide, usize, Wide) -> Option<Wide>,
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

    /// Returns the sum of the prices, plus each machine's cheapest path from its ready time (§5.3.1).
    pub fn job_value(&self, prices: &JobPrices, meter: &Meter) -> Result<Wide, CertificateError> {
        require_one_each(prices, self.tasks.len())?;
        let first_release =
            self.tasks.iter().map(|task| task.release).min().unwrap_or(self.horizon);
        let (mut table, mut time) = (self.empty_table(self.horizon - first_release)?, self.horizon);
        let mut total = prices.prices().iter().copied().try_fold(Wide::ZERO, Wide::checked_add);
        for &(ready, count) in self.machines.iter().rev() {
            while time > ready.max(first_release) {
                time -= 1;
                let paths = self.paths_from(time, prices, &table).ok_or(Overflow)?;
                table.pop_back();
                table.push_front(paths);
                meter.count(self.tasks.len())?;
            }
            total = total.and_then(|total| total.checked_add(table[0].best.checked_mul(count)?));
        }
        total.ok_or(Overflow)
    }

    /// Returns the row of the horizon, repeated as far as the longest job looks ahead.
    fn empty_table(&self, dates: Wide) -> Result<VecDeque<Paths>, CertificateError> {
        let jobs = self.tasks.len();
        if dates.0 > MAX_TABLE_DATES.into() || (dates * jobs).0 > MAX_TABLE_CELLS.into() {
            return Err(TooLarge(format!(
                "the instance has {dates} dates and {jobs} jobs, but job prices are limited to \
                 {MAX_TABLE_DATES} dates and {MAX_TABLE_CELLS} dates times jobs; time prices have \
                 no such limit"
            )));
        }
        let rows = self.tasks.iter().map(|task| task.length.index()).max().unwrap_or(1);
        let mut table = VecDeque::new();
        let no_memory = |_| TooLarge(format!("there is no memory for a table of {rows} dates"));
        table.try_reserve_exact(rows).map_err(no_memory)?;
        table.resize(rows, Paths::EMPTY);
        Ok(table)
    }

    /// Returns the cheapest paths from `time`, given those from `time + 1 + k` in `later[k]`.
    fn paths_from(&self, time: Wide, prices: &JobPrices, later: &VecDeque<Paths>) -> Option<Paths> {
        let (mut paths, room) = (later[0], self.horizon - time);
        for (job, (task, &price)) in (0..).zip(self.tasks.iter().zip(prices.prices())) {
            if task.release <= time && task.length <= room {
                let rest = later[task.length.index::<usize>() - 1].not_beginning_with(job);
                let net =
                    task.cost(time + task.length, Wide(prices.scale()))?.checked_sub(price)?;
                paths.offer(job, net.checked_add(rest)?);
            }
        }
        Some(paths)
    }
}
