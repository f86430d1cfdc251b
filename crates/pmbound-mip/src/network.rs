//! The time-indexed model (7)–(11) as a flow of machines over time, and its proof in integers.
//!
//! Each start of a job is an arc from that date to the job's end, and idle arcs join neighbouring
//! dates. A machine enters at its ready time. This is equivalent to (9), with three entries a
//! column, and needs a node only where an arc starts or ends.

use std::ops::Range;

use pmbound_model::{Error, Instance, Job, Objective, div_ceil};

use crate::program::{Column, Name, Program};

/// The most pairs of a job and a start in a time-indexed model.
pub const MAX_STARTS: usize = 2_000_000;

/// The denominator of the prices in a proof.
const SCALE: i128 = 1 << 40;
/// Above every cost times [`SCALE`], and small enough to add up over 2²¹ jobs and machines.
const MAX_PRICE: i128 = 1 << 103;
/// Costs are scaled down to this for an LP, whose tolerances are absolute.
const MAX_LP_COST: f64 = (1 << 27) as f64;

/// Returns the time-indexed model, for other solvers. Its optimum is the instance's.
///
/// `x_j_t` is 1 if job j, counted from 1, starts at t; `idle_t` counts the machines idle from t.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_STARTS`] starts.
pub fn time_indexed_program(instance: &Instance, objective: Objective) -> Result<Program, Error> {
    instance.require_plain("the time-indexed model", objective)?;
    let starts = all_starts(instance, "the time-indexed model")?;
    let network = Network::new(instance, objective, &starts, i64::MAX);
    Ok(network.program(|arc| network.jobs[arc.job].cost_at(network.dates[arc.to]) as f64))
}

/// Each job's starts from r to H − p.
pub(crate) fn all_starts(
    instance: &Instance,
    method: &'static str,
) -> Result<Vec<Vec<i64>>, Error> {
    let (jobs, horizon) = (instance.jobs_for(Objective::Completion), instance.horizon());
    let window = |job: &Job| job.release()..horizon - job.processing() + 1;
    check_size(jobs.iter().map(window).map(|w| i128::from(w.end - w.start)).sum(), method)?;
    Ok(jobs.iter().map(|job| window(job).collect()).collect())
}

pub(crate) fn check_size(starts: i128, method: &'static str) -> Result<(), Error> {
    if starts <= MAX_STARTS as i128 {
        return Ok(());
    }
    let reason = format!("its jobs have {starts} start times, but the limit is {MAX_STARTS}");
    Err(Error::TooLarge { method, reason })
}

/// The greatest common divisor of the weights, which divides every cost; 1 if all are 0.
pub(crate) fn cost_unit(jobs: &[Job]) -> i64 {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    jobs.iter().map(Job::weight).fold(0, gcd).max(1)
}

/// One start of one job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) job: usize,
    from: usize,
    to: usize,
    /// The cost over the job's least, in units.
    excess: i64,
}

/// The model. A schedule costs `constant` + `unit` × its *excess*, and CBC sees only the excess.
pub(crate) struct Network {
    jobs: Vec<Job>,
    /// The jobs by their data, so that the order in which they were given changes nothing.
    order: Vec<usize>,
    dates: Vec<i64>,
    /// The machines that become ready at each date.
    supply: Vec<i64>,
    /// Grouped by job, in `order`.
    arcs: Vec<Arc>,
    /// The arcs of each job that has any, by ascending start.
    windows: Vec<Range<usize>>,
    constant: i64,
    unit: i64,
}

impl Network {
    /// Keeps the starts that could be in a schedule that costs less than `below`.
    pub(crate) fn new(
        instance: &Instance,
        objective: Objective,
        starts: &[Vec<i64>],
        below: i64,
    ) -> Self {
        let jobs = instance.jobs_for(objective);
        let (constant, unit) = (instance.least_cost(objective), cost_unit(&jobs));
        let mut order: Vec<_> = (0..jobs.len()).collect();
        order.sort_by_key(|&j| {
            (jobs[j].release(), jobs[j].processing(), jobs[j].due(), jobs[j].weight())
        });
        let mut kept = Vec::new();
        for &index in &order {
            let job = jobs[index];
            let mut own = starts[index].clone();
            own.sort_unstable();
            own.dedup();
            for start in own.into_iter().filter(|&start| start >= job.release()) {
                let end = start + job.processing();
                let extra = job.cost_at(end) - job.least_cost();
                if constant + extra < below {
                    kept.push((index, start, end, extra / unit));
                }
            }
        }
        let ready: Vec<_> = instance.useful_machines().iter().map(|machine| machine.0).collect();
        let ends = kept.iter().flat_map(|&(_, start, end, _)| [start, end]);
        let mut dates: Vec<_> = ends.chain(ready.iter().copied()).collect();
        dates.sort_unstable();
        dates.dedup();
        let node = |time: i64| dates.partition_point(|&date| date < time);
        let mut supply = vec![0; dates.len()];
        ready.iter().for_each(|&time| supply[node(time)] += 1);
        let arc = |(job, start, end, excess)| Arc { job, from: node(start), to: node(end), excess };
        let arcs: Vec<_> = kept.into_iter().map(arc).collect();
        let mut windows: Vec<Range<usize>> = Vec::new();
        for own in arcs.chunk_by(|a, b| a.job == b.job) {
            let first = windows.last().map_or(0, |window| window.end);
            windows.push(first..first + own.len());
        }
        Self { jobs, order, dates, supply, arcs, windows, constant, unit }
    }

    pub(crate) fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    pub(crate) fn windows(&self) -> &[Range<usize>] {
        &self.windows
    }

    /// Whether every job has a start left.
    pub(crate) fn has_every_job(&self) -> bool {
        self.windows.len() == self.jobs.len()
    }

    /// The weight of a window's job.
    pub(crate) fn weight(&self, window: usize) -> i64 {
        self.jobs[self.order[window]].weight()
    }

    /// An arc's start, from the first date.
    pub(crate) fn offset(&self, arc: usize) -> i64 {
        self.dates[self.arcs[arc].from] - self.dates[0]
    }

    /// The power of two by which CBC's costs are smaller than the excesses.
    fn shrink(&self) -> f64 {
        let largest = self.arcs.iter().map(|arc| arc.excess).max().unwrap_or(0);
        ((largest as f64 / MAX_LP_COST).ceil() as u64).next_power_of_two() as f64
    }

    /// The program for CBC.
    pub(crate) fn excess_program(&self) -> Program {
        let shrink = self.shrink();
        self.program(|arc| arc.excess as f64 / shrink)
    }

    /// The same, but a job may be left out at a cost far above `below`. This LP is feasible
    /// whichever arcs are forbidden, so it always has duals with which to prove a bound.
    pub(crate) fn elastic_program(&self, below: i64) -> Program {
        let mut program = self.excess_program();
        let range = (below - self.constant) as f64 / self.unit as f64 / self.shrink();
        let cost = (16.0 * range + 1000.0).min(64.0 * MAX_LP_COST);
        for (&job, row) in self.order.iter().zip(program.row_count() - self.jobs.len()..) {
            let name = Name::Numbered("skip", job as i64 + 1);
            program.push(Column { cost, ..Column::slack(name) }, [(row, 1.0)]);
        }
        program
    }

    /// The job arcs, then the idle arcs. The last date takes all flow, and needs no row.
    fn program(&self, cost: impl Fn(&Arc) -> f64) -> Program {
        let nodes = self.dates.len().saturating_sub(1);
        let node_row = |k: usize| (Name::Numbered("flow", self.dates[k]), self.supply[k] as f64);
        let job_row = |&job: &usize| (Name::Numbered("job", job as i64 + 1), 1.0);
        let rows = (0..nodes).map(node_row).chain(self.order.iter().map(job_row));
        let mut program = Program::new("time-indexed", rows.collect());
        let flow = |from, to| [(from, 1.0), (to, -1.0)].into_iter().filter(|end| end.0 < nodes);
        for (window, row) in self.windows.iter().zip(nodes..) {
            for arc in &self.arcs[window.clone()] {
                let name = Name::Start(arc.job + 1, self.dates[arc.from]);
                let entries = flow(arc.from, arc.to).chain([(row, 1.0)]);
                program.push(Column::binary(name, cost(arc)), entries);
            }
        }
        for node in 0..nodes {
            let name = Name::Numbered("idle", self.dates[node]);
            program.push(Column::slack(name), flow(node, node + 1));
        }
        program
    }

    /// Takes each idle arc's reduced cost as the price of a machine for that stretch (§5.2), and
    /// lets each job choose among its allowed arcs. Any prices that are not negative would be valid.
    pub(crate) fn price(
        &self,
        reduced_costs: &[f64],
        allowed: impl Fn(usize) -> bool,
    ) -> Priced<'_> {
        let factor = self.shrink() * self.unit as f64 * SCALE as f64;
        let idle = &reduced_costs[self.arcs.len()..][..self.dates.len() - 1];
        let mut after = vec![0_i128; self.dates.len()];
        for (node, cost) in idle.iter().enumerate().rev() {
            let price = ((cost * factor).round() as i128).clamp(0, MAX_PRICE);
            after[node] = (after[node + 1] + price).min(MAX_PRICE);
        }
        let offered = self.supply.iter().zip(&after).map(|(&count, all)| i128::from(count) * all);
        let total = i128::from(self.constant) * SCALE - offered.sum::<i128>();
        let mut priced = Priced { network: self, after, least: Vec::new(), total };
        for window in &self.windows {
            let costs = window.clone().filter(|&arc| allowed(arc)).map(|arc| priced.paid(arc));
            let least = costs.min().expect("every window keeps an arc");
            priced.least.push(least);
            priced.total += least;
        }
        priced
    }
}

/// A network under prices of machine time. All its numbers are exact, over [`SCALE`].
pub(crate) struct Priced<'a> {
    network: &'a Network,
    /// The price of a machine from each date on.
    after: Vec<i128>,
    /// What each window's job pays at least.
    least: Vec<i128>,
    total: i128,
}

impl Priced<'_> {
    fn paid(&self, arc: usize) -> i128 {
        let Arc { from, to, excess, .. } = self.network.arcs[arc];
        i128::from(excess * self.network.unit) * SCALE + self.after[from] - self.after[to]
    }

    /// No schedule of the allowed arcs costs less.
    pub(crate) fn bound(&self) -> i64 {
        div_ceil(self.total, SCALE).clamp(0, i64::MAX.into()) as i64
    }

    /// The bound before rounding, as a guide.
    pub(crate) fn value(&self) -> f64 {
        self.total as f64 / SCALE as f64
    }

    /// Whether no such schedule with this arc of this window costs less than `below`.
    pub(crate) fn rules_out(&self, window: usize, arc: usize, below: i64) -> bool {
        self.total + self.paid(arc) - self.least[window] > i128::from(below - 1) * SCALE
    }
}
