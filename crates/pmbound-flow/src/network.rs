//! The network of Figure 4. Its arcs are never stored: a job's rate and a date give each cost.

use std::ops::Range;

use pmbound_model::{Instance, Job, Objective};

use crate::{
    dates::{Grid, dates},
    rates::{Coarse, Fine, Rate},
    sharp::Sharp,
};

/// Jobs, intervals, and the arcs from each job to the intervals after its release.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) objective: Objective,
    pub(crate) jobs: Vec<Job>,
    pub(crate) dates: Vec<i64>,
    pub(crate) capacities: Vec<i64>,
    pub(crate) rows: Vec<Row>,
    pub(crate) rates: Rates,
}

/// Each job's rate.
#[derive(Clone, Debug)]
pub(crate) enum Rates {
    /// The paper's w/p, in two precisions.
    Linear(Vec<Coarse>, Vec<Fine>),
    Sharp(Vec<Sharp>),
}

/// A job's arcs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// The first interval that the job can use.
    pub(crate) first: usize,
    /// The date from which its costs grow. What a unit pays there is the same on all of its arcs
    /// and is left out, so a late origin of time costs no precision.
    pub(crate) anchor: i64,
}

impl Row {
    /// The cost of a unit in the interval that begins at `date`.
    #[inline]
    pub(crate) fn cost<R: Rate>(self, rate: R, date: i64) -> R::Cost {
        rate.times((date - self.anchor).max(0))
    }
}

impl Network {
    /// The network, or why it would be too large.
    pub(crate) fn new(
        instance: &Instance,
        objective: Objective,
        grid: Grid,
        sharp: bool,
    ) -> Result<Self, String> {
        let jobs = instance.jobs_for(objective);
        let dates = dates(instance, &jobs, grid)?;
        let ready = instance.useful_machines();
        let capacity = |ends: &[i64]| {
            ready.partition_point(|machine| machine.0 <= ends[0]) as i64 * (ends[1] - ends[0])
        };
        let capacities = dates.windows(2).map(capacity).collect();
        let row = |job: &Job| Row {
            first: dates.partition_point(|&date| date < job.release()),
            anchor: if sharp { Sharp::anchor(job) } else { job.release().max(job.due() - 1) },
        };
        let rows: Vec<_> = jobs.iter().map(row).collect();
        let rates = if sharp {
            Rates::Sharp(jobs.iter().map(Sharp::new).collect())
        } else {
            let longest = rows.iter().map(|row| dates[dates.len() - 1] - row.anchor);
            Rates::Linear(Coarse::all(&jobs, longest), jobs.iter().map(Fine::new).collect())
        };
        Ok(Self { objective, jobs, dates, capacities, rows, rates })
    }

    /// Interval k runs from `dates()[k]` to `dates()[k + 1]`. Empty without jobs.
    pub fn dates(&self) -> &[i64] {
        &self.dates
    }

    /// Returns each interval's machine time: its length times the machines that are ready, n at
    /// most.
    pub fn capacities(&self) -> &[i64] {
        &self.capacities
    }

    /// Returns the amount of flow, Σp.
    pub fn supply(&self) -> i64 {
        self.jobs.iter().map(Job::processing).sum()
    }

    /// Returns what the bound adds to the flow's cost: Σw(p − 1)/2 for the completion objectives
    /// (§3.2).
    pub fn constant(&self) -> f64 {
        self.twice_constant() as f64 / 2.0
    }

    pub(crate) fn twice_constant(&self) -> i64 {
        if self.objective.uses_due_dates() {
            return 0;
        }
        self.jobs.iter().map(|job| job.weight() * (job.processing() - 1)).sum()
    }

    /// The part of every flow's cost that the rows leave out.
    pub(crate) fn anchored_cost(&self) -> i64 {
        self.jobs.iter().zip(&self.rows).map(|(job, row)| job.cost_at(row.anchor + 1)).sum()
    }

    pub(crate) fn intervals(&self) -> usize {
        self.capacities.len()
    }

    pub(crate) fn intervals_of(&self, job: usize) -> Range<usize> {
        self.rows[job].first..self.intervals()
    }

    #[inline]
    pub(crate) fn length(&self, interval: usize) -> i64 {
        self.dates[interval + 1] - self.dates[interval]
    }

    pub(crate) fn scaled_cost(&self, job: usize, interval: usize) -> i64 {
        let (row, date) = (self.rows[job], self.dates[interval]);
        match &self.rates {
            Rates::Linear(coarse, _) => row.cost(coarse[job], date),
            Rates::Sharp(sharp) => row.cost(sharp[job], date),
        }
    }

    /// c_ik of §3.1, for display.
    pub(crate) fn unit_cost(&self, job: usize, interval: usize) -> f64 {
        let (data, end) = (&self.jobs[job], self.dates[interval] + 1);
        match &self.rates {
            Rates::Linear(..) => data.cost_at(end) as f64 / data.processing() as f64,
            Rates::Sharp(sharp) => sharp[job].times((end - data.due()).max(0)) as f64,
        }
    }
}
