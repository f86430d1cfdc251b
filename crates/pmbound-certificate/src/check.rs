//! What prices prove, here without the rules of a shop and in [`runs`] and [`pools`] with them.
//! `docs/certificates.md` has the proofs.
//!
//! Of the instance it reads only the numbers as given. Every value is an `i128`. Times and counts
//! come from `i64`s, so their sums cannot overflow; whatever touches a price or the scale is checked.

use std::collections::VecDeque;

use pmbound_model::{Instance, JobPrices, Objective, Proof, TimePrices};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow, TooLarge, Unreadable},
    paths::Paths,
    pools, runs,
    shop::Cost,
    steps::StepPrices,
};

/// The bound of a problem that has no schedule. No schedule of any instance costs as much.
pub const INFEASIBLE: i64 = i64::MAX;

/// For job prices, the most dates from the first release to the horizon.
pub const MAX_TABLE_DATES: u64 = 1 << 25;
/// For job prices, the most dates times jobs.
pub const MAX_TABLE_CELLS: u64 = 1 << 33;

/// The lower bound that `proof` gives for every schedule of `instance`, rounded up and at least 0.
/// It is [`INFEASIBLE`] if the proof shows that there is none.
///
/// Time prices take O(jobs × steps), whatever the horizon; job prices O(jobs × dates).
///
/// # Errors
/// If the arithmetic would overflow, if job prices are not one a job, or if their table would pass
/// [`MAX_TABLE_DATES`] or [`MAX_TABLE_CELLS`].
pub fn proven_bound(
    instance: &Instance,
    objective: Objective,
    proof: &Proof,
) -> Result<i64, CertificateError> {
    let problem = Problem::new(instance, objective)?;
    let (total, scale) = match proof {
        Proof::Time(prices) => (problem.time_value(prices).ok_or(Overflow)?, prices.scale()),
        Proof::Jobs(prices) => {
            let table = problem.table_for(prices)?;
            (problem.job_value(prices, table).ok_or(Overflow)?, prices.scale())
        }
        Proof::Runs(prices) => {
            (runs::value(instance, Some(objective), prices)?, prices.prices().scale())
        }
        Proof::Pools(prices) => (pools::value(instance, objective, prices)?, prices.scale()),
        Proof::Infeasible(prices) => {
            return Ok(if runs::value(instance, None, prices)? > 0 { INFEASIBLE } else { 0 });
        }
        _ => return Err(Unreadable("its kind of prices is unknown".to_owned())),
    };
    // Costs are integers and none is negative.
    let bound = if total > 0 { (total - 1) / scale + 1 } else { 0 };
    // Prices can prove any bound for rules that cannot be met.
    let is_plain = matches!(proof, Proof::Time(_) | Proof::Jobs(_));
    let bound = if is_plain { bound } else { bound.min((INFEASIBLE - 1).into()) };
    i64::try_from(bound).ok().filter(|&bound| bound < INFEASIBLE).ok_or(Overflow)
}

/// A job that starts no earlier than `release` and costs `weight`·max(0, end − `due`).
struct Task {
    release: i128,
    length: i128,
    due: i128,
    weight: i128,
}

impl Task {
    fn cost(&self, end: i128, scale: i128) -> Option<i128> {
        self.weight.checked_mul((end - self.due).max(0))?.checked_mul(scale)
    }
}

struct Problem {
    tasks: Vec<Task>,
    /// (ready time, number of machines), ascending.
    machines: Vec<(i128, i128)>,
    /// Some optimal schedule ends by then.
    horizon: i128,
}

impl Problem {
    fn new(instance: &Instance, objective: Objective) -> Result<Self, CertificateError> {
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
    fn time_value(&self, prices: &TimePrices) -> Option<i128> {
        let steps = StepPrices::new(prices, self.horizon)?;
        let mut total = 0_i128;
        for task in &self.tasks {
            total = total.checked_add(self.cheapest_start(task, &steps, prices.scale())?)?;
        }
        for &(ready, count) in &self.machines {
            let offered = steps.between(ready.min(self.horizon), self.horizon)?;
            total = total.checked_sub(offered.checked_mul(count)?)?;
        }
        Some(total)
    }

    /// The least, over the job's starts, of its cost plus the rent for the time that it takes.
    ///
    /// Both are linear in the start, except where the job's start or end meets a new price or its
    /// end meets the due date. So it is enough to slide the job from one such point to the next.
    fn cheapest_start(&self, task: &Task, steps: &StepPrices, scale: i128) -> Option<i128> {
        let StepPrices { dates, prices, .. } = steps;
        let (mut start, mut end) = (task.release, task.release + task.length);
        let (mut left, mut right) = (steps.step_at(start), steps.step_at(end));
        let (mut cost, mut rent) = (task.cost(end, scale)?, steps.between(start, end)?);
        let late_rate = task.weight.checked_mul(scale)?;
        let mut best = cost.checked_add(rent)?;
        // The cost never falls and no rent is negative: from `cost >= best` on, nothing is cheaper.
        while end < self.horizon && cost < best {
            let mut slide = (dates[left + 1] - start).min(dates[right + 1] - end);
            if end < task.due {
                slide = slide.min(task.due - end);
            } else {
                cost = cost.checked_add(late_rate.checked_mul(slide)?)?;
            }
            rent =
                rent.checked_add(prices[right].checked_sub(prices[left])?.checked_mul(slide)?)?;
            best = best.min(cost.checked_add(rent)?);
            (start, end) = (start + slide, end + slide);
            left += usize::from(start == dates[left + 1]);
            right += usize::from(end == dates[right + 1]);
        }
        Some(best)
    }

    fn first_release(&self) -> i128 {
        self.tasks.iter().map(|task| task.release).min().unwrap_or(self.horizon)
    }

    /// The row of the horizon, with room for as many rows as the longest job looks ahead.
    fn table_for(&self, prices: &JobPrices) -> Result<VecDeque<Paths>, CertificateError> {
        let (given, jobs) = (prices.prices().len(), self.tasks.len());
        if given != jobs {
            return Err(InvalidPrices(format!("there are {given} job prices, but {jobs} jobs")));
        }
        let dates = self.horizon - self.first_release();
        if dates > MAX_TABLE_DATES.into() || dates * jobs as i128 > MAX_TABLE_CELLS.into() {
            return Err(TooLarge(format!(
                "it has {dates} dates and {jobs} jobs, but the limits are {MAX_TABLE_DATES} dates \
                 and {MAX_TABLE_CELLS} dates times jobs"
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
    fn job_value(&self, prices: &JobPrices, mut table: VecDeque<Paths>) -> Option<i128> {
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
