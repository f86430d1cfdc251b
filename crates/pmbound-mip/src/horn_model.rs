//! The program (1)–(5) of §4.4: the i jobs that a preemptive schedule can finish first.
//!
//! Rows (2) and (3) are multiplied by m, so that each reads Σ a·X ≤ m·λ in integers. Ready times
//! count only through the first machine's: what later ones take away is not linear in λ.

use pmbound_completion::horn_entry;
use pmbound_model::{Error, Instance, Job, Objective, div_ceil};

use crate::program::{Column, Name, Program};

/// The most jobs in Horn's program, whose matrix is dense.
pub const MAX_HORN_JOBS: usize = 1000;

/// The sum of the duals in a proof. Entries are under 2⁸², so all sums stay under 2¹²⁷.
const DUAL_SCALE: f64 = (1_u64 << 44) as f64;

/// Returns Horn's program for the `count`-th completion, for use in other solvers. Its optimum,
/// rounded up, is that λ value. `x_j` is 1 if job j, counted from 1, is among the first `count`.
///
/// # Errors
/// Fails unless `count` is from 1 to the number of jobs, and with [`Error::TooLarge`] above
/// [`MAX_HORN_JOBS`].
pub fn horn_program(instance: &Instance, count: usize) -> Result<Program, Error> {
    let model = HornModel::new(instance, "Horn's program")?;
    let jobs = model.order.len();
    if !(1..=jobs).contains(&count) {
        let message = format!("the position is {count}, but must be from 1 to {jobs}");
        return Err(Error::InvalidSetting(message));
    }
    let lambda = Column { cost: 1.0, ..Column::slack(Name::Plain("lambda")) };
    Ok(model.program(count, 1.0, lambda, model.machines as f64))
}

pub(crate) struct HornModel {
    /// The jobs by their data, so that the order in which they were given changes nothing.
    pub(crate) order: Vec<usize>,
    /// In that order, with `origin` taken off their release dates.
    jobs: Vec<Job>,
    machines: i128,
    pub(crate) origin: i64,
}

impl HornModel {
    pub(crate) fn new(instance: &Instance, method: &'static str) -> Result<Self, Error> {
        let count = instance.jobs().len();
        if count > MAX_HORN_JOBS {
            let reason = format!("it has {count} jobs, but the limit is {MAX_HORN_JOBS}");
            return Err(Error::TooLarge { method, reason });
        }
        let given = instance.jobs_for(Objective::Completion);
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by_key(|&job| (given[job].processing(), given[job].release()));
        let jobs = order.iter().map(|&job| given[job]).collect();
        Ok(Self { order, jobs, machines: instance.machines() as i128, origin: 0 })
    }

    /// With time counted from the first release, and no more machines than jobs. This keeps the
    /// integer optimum, but would change the relaxation.
    pub(crate) fn reduced(mut self) -> Self {
        self.origin = self.jobs.iter().map(Job::release).min().unwrap_or(0);
        self.jobs.iter_mut().for_each(|job| *job = job.with_release(job.release() - self.origin));
        self.machines = self.machines.min(self.jobs.len().max(1) as i128);
        self
    }

    /// The row (4), which sets the number of jobs.
    pub(crate) fn count_row(&self) -> usize {
        2 * self.jobs.len()
    }

    /// The entries of X_k in the rows (2), then in its own row (3).
    fn entries(&self, k: usize) -> impl Iterator<Item = (usize, i128)> {
        let job = self.jobs[k];
        let waits = self.machines * i128::from(job.release());
        let work = self.jobs.iter().enumerate().map(move |(j, other)| {
            (j, i128::from(horn_entry(&job, other)) + if j == k { waits } else { 0 })
        });
        work.chain([(self.jobs.len() + k, waits + self.machines * i128::from(job.processing()))])
    }

    /// The X columns with their entries over `divisor`, the slacks, and λ.
    fn program(&self, count: usize, divisor: f64, lambda: Column, lambda_entry: f64) -> Program {
        let names = |stem| self.order.iter().map(move |&job| Name::Numbered(stem, job as i64 + 1));
        let rows = names("work").chain(names("end")).map(|name| (name, 0.0));
        let rows = rows.chain([(Name::Plain("count"), count as f64)]);
        let mut program = Program::new("horn", rows.collect());
        for (k, name) in names("x").enumerate() {
            let entries = self.entries(k).map(|(row, entry)| (row, entry as f64 / divisor));
            program.push(Column::binary(name, 0.0), entries.chain([(self.count_row(), 1.0)]));
        }
        for (row, name) in names("work_slack").chain(names("end_slack")).enumerate() {
            program.push(Column::slack(name), [(row, 1.0)]);
        }
        program.push(lambda, (0..self.count_row()).map(|row| (row, -lambda_entry)));
        program
    }

    /// The integer program, with λ an integer of at most `most`.
    pub(crate) fn integer_program(&self, count: usize, most: i64) -> Program {
        let lambda = Column { upper: most as f64, ..Column::binary(Name::Plain("lambda"), 1.0) };
        self.program(count, 1.0, lambda, self.machines as f64)
    }

    /// The relaxation, in a unit of time that keeps its numbers moderate. Only its duals are used.
    pub(crate) fn linear_program(&self) -> Program {
        let last = self.jobs.iter().map(|job| job.release() + job.processing()).max().unwrap_or(1);
        let unit = (last as f64 / 1000.0).max(1.0);
        let lambda = Column { cost: 1000.0, ..Column::slack(Name::Plain("lambda")) };
        self.program(1, unit * self.machines as f64, lambda, 1.0)
    }

    /// The λ that follows, in integers, from adding up the rows with the slacks' reduced costs as
    /// weights: no `count` jobs add up to less than the `count` cheapest. Any weights would be valid.
    pub(crate) fn prove(&self, count: usize, reduced_costs: &[f64]) -> i64 {
        let duals = &reduced_costs[self.jobs.len()..][..self.count_row()];
        let sum: f64 = duals.iter().map(|dual| dual.max(0.0)).sum();
        let weight = |dual: &f64| ((dual / sum).clamp(0.0, 1.0) * DUAL_SCALE).round() as i128;
        let weights: Vec<_> = duals.iter().map(weight).collect();
        let cost = |k| self.entries(k).map(|(row, entry)| weights[row] * entry).sum();
        let mut costs: Vec<i128> = (0..self.jobs.len()).map(cost).collect();
        costs.sort_unstable();
        let total = self.machines * weights.iter().sum::<i128>();
        div_ceil(costs[..count].iter().sum(), total.max(1)) as i64
    }
}
