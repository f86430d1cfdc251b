//! What each start costs, as the recursions see it: linear past a knee, or read from a row.

use std::{sync::Arc, time::Duration};

use pmbound_dual::{
    Group, Label, Problem, Repeats, Watch,
    ascent::JobSizes,
    integer::{self, SCALE, Span},
    vector::{LANES, block, max, offsets},
};

use crate::row::{PADDING, Row};

/// A cautious guess of the time for one cell of a table in integers, and the cells that a date is worth.
const SECONDS_PER_CELL: f64 = 4e-9;
const CELLS_PER_DATE: f64 = 20.0;
/// The first guess at the greatest Λ₂ − Λ₁, in typical costs. A guess that is too low costs a pass.
const FIRST_GAP: f64 = 2.0;

/// A problem with the costs of its starts, on the problem's clock and net of each job's least cost.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    /// With rows, a task's knee and weight only imitate its row, to guide a cold start.
    pub problem: Problem,
    /// Each job's row, which begins at its task's release; empty if the tasks give the costs.
    pub rows: Vec<Arc<Row>>,
    /// The cost that one unit of a task's weight stands for.
    pub weight_unit: f64,
    /// About what one job's delay by another costs.
    pub typical_cost: f64,
}

impl Costs {
    /// The costs of the paper's model.
    pub fn linear(problem: Problem) -> Self {
        Self::new(problem, Vec::new(), 1.0)
    }

    pub fn new(problem: Problem, rows: Vec<Arc<Row>>, weight_unit: f64) -> Self {
        let (weight, length) = problem.mean_weight_and_length();
        Self { problem, rows, weight_unit, typical_cost: weight * weight_unit * length }
    }

    pub fn jobs(&self) -> usize {
        self.problem.tasks.len()
    }

    /// The job's starts, from its first allowed one to its last.
    pub fn span(&self, job: usize) -> Span {
        let task = &self.problem.tasks[job];
        let last = match self.rows.get(job) {
            Some(row) => row.last() - self.problem.origin,
            None => self.problem.last_start(task),
        };
        Span { first: task.release, last, length: task.processing }
    }

    /// A part of the job's span that holds all starts that cost at most `allowance`.
    pub fn span_within(&self, job: usize, allowance: f64) -> Span {
        let span = self.span(job);
        let Some(row) = self.rows.get(job) else {
            return Span {
                last: self.problem.tasks[job].last_start_within(allowance, span.last),
                ..span
            };
        };
        let (first, last) = row.offsets_within(allowance).unwrap_or((0, -1));
        Span { first: span.first + first, last: span.first + last, ..span }
    }

    /// The cost of a start, or `None` if the job's row does not allow it.
    #[inline(always)]
    pub fn at(&self, job: usize, start: i64) -> Option<i64> {
        let task = &self.problem.tasks[job];
        match self.rows.get(job) {
            Some(row) => row.net_at(start - task.release),
            None => Some(task.cost(start)),
        }
    }

    /// The job's costs as a kernel reads them.
    #[inline(always)]
    pub fn lanes(&self, job: usize) -> JobLanes<'_> {
        let task = &self.problem.tasks[job];
        JobLanes {
            row: self.rows.get(job).map(|row| row.padded()),
            first: task.release,
            last: self.problem.last_start(task),
            knee: task.knee as f64,
            weight: task.weight as f64,
            // Knowing that the first offset is 0, the compiler would treat that lane on its own.
            offsets: std::hint::black_box(const { offsets() }),
        }
    }

    /// The number of pairs of a job and a start in its span.
    pub fn cells(&self) -> f64 {
        (0..self.jobs())
            .map(|job| self.span(job))
            .map(|span| (span.last - span.first + 1) as f64)
            .sum()
    }

    /// The time to set aside for one pass in integers.
    pub fn pass_time(&self) -> Duration {
        let cells = self.cells() + CELLS_PER_DATE * self.problem.horizon as f64;
        Duration::from_secs_f64(cells * SECONDS_PER_CELL)
    }

    /// The sizes by which an ascent judges its first steps.
    pub fn sizes(&self) -> JobSizes {
        let sizes = JobSizes::of(&self.problem);
        JobSizes { weight: sizes.weight * self.weight_unit, ..sizes }
    }

    /// With rows, a cost that no schedule reaches. A bound that reaches it shows that none exists.
    pub fn out_of_reach(&self) -> Option<i64> {
        (!self.rows.is_empty()).then(|| self.rows.iter().map(|row| row.spread).sum::<i64>() + 1)
    }

    /// Replaces wished-for starts by those of a list schedule in their order, and returns its cost.
    /// With rows it may fail, as a job may have no start left when its turn comes. It also fails
    /// if the watch stops it.
    pub fn list_schedule(&self, starts: &mut [i64], watch: &mut Watch<'_>) -> Option<i64> {
        let place = |job: usize, free: i64, wish: i64| {
            let (span, priced) = (self.span(job), |start: i64| Some((self.at(job, start)?, start)));
            let from = free.max(span.first);
            if self.rows.is_empty() {
                return priced(from);
            }
            let earliest = (from..=span.last).find_map(priced)?;
            Some(
                priced(wish)
                    .filter(|_| wish > from)
                    .map_or(earliest, |wished| wished.min(earliest)),
            )
        };
        self.problem.list_schedule_with(starts, place, watch)
    }

    /// What a start pays in integers, net of the job's price.
    #[inline(always)]
    fn net(&self, prices: &[i128], job: usize, start: i64) -> Option<i128> {
        Some(i128::from(self.at(job, start)?) * SCALE - prices[job])
    }

    /// Runs a `recursion` over the starts that can matter, which saves reading most of the rows.
    ///
    /// Idling beats a job that costs more than it earns, unless that job parts two repeats. Even
    /// then it only matters if it loses less than Λ₂ − Λ₁ at its end. So the recursion may leave out
    /// the starts that lose more than some limit, provided that no such gap passes that limit.
    fn over_useful_starts(
        &self,
        prices: &[i128],
        repeats: Repeats,
        mut recursion: impl FnMut(Vec<Span>) -> Option<Vec<Label<i128>>>,
    ) -> Option<Vec<Label<i128>>> {
        let is_banned = repeats == Repeats::Banned;
        let mut limit =
            if is_banned { integer::to_integer(FIRST_GAP * self.typical_cost, SCALE) } else { 0 };
        loop {
            // A net cost is at most 2⁵³, so the conversion is exact wherever it matters.
            let span = |(job, price): (usize, &i128)| {
                self.span_within(job, ((price + limit) / SCALE) as f64)
            };
            let labels = recursion(prices.iter().enumerate().map(span).collect())?;
            let gaps = labels.iter().map(|label| label.other - label.best).filter(|_| is_banned);
            match gaps.max() {
                Some(gap) if gap > limit => limit = 2 * gap,
                _ => return Some(labels),
            }
        }
    }

    /// The cheapest path from each date, in integers.
    pub fn paths_from(
        &self,
        prices: &[i128],
        repeats: Repeats,
        watch: &mut Watch<'_>,
    ) -> Option<Vec<Label<i128>>> {
        if self.rows.is_empty() {
            return integer::paths_within(&self.problem, prices, repeats, watch);
        }
        let (horizon, cost) = (self.problem.horizon, |job, start| self.net(prices, job, start));
        self.over_useful_starts(prices, repeats, |spans| {
            integer::recursion(horizon, &spans, cost, &[(horizon, 0)], repeats, watch)
        })
    }

    /// The cheapest path to each date, less the cheapest whole path of its machine, in integers.
    /// It is the recursion of [`paths_from`](Self::paths_from) on reversed time, for rows only.
    pub fn paths_to(
        &self,
        prices: &[i128],
        repeats: Repeats,
        from: &[Label<i128>],
    ) -> Vec<Label<i128>> {
        let horizon = self.problem.horizon;
        let turn = |job: usize, start: i64| horizon - self.problem.tasks[job].processing - start;
        let turned = |(job, span): (usize, Span)| Span {
            first: turn(job, span.last),
            last: turn(job, span.first),
            ..span
        };
        let exit = |group: &Group| (horizon - group.ready, -from[group.ready as usize].best);
        let exits: Vec<_> = self.problem.groups.iter().map(exit).collect();
        let cost = |job, start| self.net(prices, job, turn(job, start));
        let mut labels = Watch::unlimited(|watch| {
            self.over_useful_starts(prices, repeats, |spans| {
                let spans: Vec<_> = spans.into_iter().enumerate().map(turned).collect();
                integer::recursion(horizon, &spans, cost, &exits, repeats, watch)
            })
        });
        labels.reverse();
        labels
    }
}

/// Reads one job's costs a block of dates at a time.
pub(crate) struct JobLanes<'a> {
    row: Option<&'a [f64]>,
    first: i64,
    last: i64,
    knee: f64,
    weight: f64,
    offsets: [f64; LANES],
}

impl JobLanes<'_> {
    /// The cost of each start in a block that meets the job's span, and ∞ where it may not start.
    #[inline(always)]
    pub fn at(&self, from: usize) -> [f64; LANES] {
        if let Some(row) = self.row {
            return *block(row, from + PADDING - self.first as usize);
        }
        let from = from as i64;
        let (offsets, delay) = (self.offsets, from as f64 - self.knee);
        let mut costs = offsets.map(|offset| self.weight * max(delay + offset, 0.0));
        if from < self.first || self.last < from + LANES as i64 {
            let (first, last) = ((self.first - from) as f64, (self.last - from) as f64);
            for lane in 0..LANES {
                let inside = (offsets[lane] >= first) & (offsets[lane] <= last);
                costs[lane] = if inside { costs[lane] } else { f64::INFINITY };
            }
        }
        costs
    }
}
