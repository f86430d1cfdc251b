//! The bound of a cost table, and what a search needs from its dual.
//!
//! A start's reduced cost is what the cheapest path through it costs beyond the cheapest path of
//! its machine. A schedule that uses the start has such a path on one machine, and no machine does
//! better than its cheapest path, so the schedule costs at least the bound plus the reduced cost.

use std::sync::OnceLock;

use pmbound_dual::{
    Label, Multipliers, Repeats, Watch,
    integer::{self, SCALE},
};
use pmbound_model::{Bound, JobPrices};

use super::table::CostTable;
use crate::{costs::Costs, paths::fractional};

/// The bound of a [`CostTable`], with its prices, its reduced costs and a fractional solution.
///
/// The first question about reduced costs takes two passes over the table, and later ones take
/// constant time. All answers hold even if a limit stopped the solver.
#[derive(Clone, Debug)]
pub struct TableOutcome {
    pub(crate) bound: Bound,
    pub(crate) multipliers: Multipliers,
    pub(crate) prices: JobPrices,
    pub(crate) table: CostTable,
    /// `None` if no schedule exists.
    pub(crate) dual: Option<Dual>,
}

/// The exact prices on the problem's own terms: for the jobs that are left, net of their least costs.
#[derive(Clone, Debug)]
pub(crate) struct Dual {
    costs: Costs,
    repeats: Repeats,
    /// The table's index of each job that is left, rising.
    jobs: Vec<usize>,
    prices: Vec<i128>,
    paths: OnceLock<Paths>,
}

#[derive(Clone, Debug)]
struct Paths {
    to: Vec<Label<i128>>,
    from: Vec<Label<i128>>,
    /// The relaxation's value above the least costs, times the scale.
    value: i128,
}

impl TableOutcome {
    /// Returns the bound. Its value is `i64::MAX` if the table [is infeasible](Self::is_infeasible),
    /// so that comparing it with any cost prunes the node.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Says whether it is proved that no schedule uses only the allowed starts. That happens if a
    /// job has no start left, or if the bound passes the cost of the dearest starts. `false` does
    /// not promise a schedule, and a cutoff may stop the solver before it has that proof.
    pub fn is_infeasible(&self) -> bool {
        self.dual.is_none()
    }

    /// Returns the multipliers, which are a warm start for any table of the same jobs.
    pub fn multipliers(&self) -> &Multipliers {
        &self.multipliers
    }

    /// Returns the exact prices from which [`recheck`](crate::recheck) works out the same bound.
    pub fn prices(&self) -> &JobPrices {
        &self.prices
    }

    /// Returns the table that was bounded.
    pub fn table(&self) -> &CostTable {
        &self.table
    }

    /// Returns how far the relaxation's value rises if the job must start at `start`, which is
    /// never negative. It is `None` if the start is not allowed or the table is infeasible.
    pub fn reduced_cost(&self, job: usize, start: i64) -> Option<f64> {
        Some(self.dual.as_ref()?.reduced_cost(job, start)? as f64 / SCALE as f64)
    }

    /// Returns an exact lower bound for the schedules in which the job starts at `start`. It is
    /// `None` if the start is not allowed or the table is infeasible.
    pub fn bound_with_start(&self, job: usize, start: i64) -> Option<i64> {
        let dual = self.dual.as_ref()?;
        let value = dual.paths().value + dual.reduced_cost(job, start)?;
        Some(integer::to_bound(&dual.costs.problem, value, SCALE))
    }

    /// Returns the table without the starts that no schedule cheaper than `cost_to_beat` can use.
    /// This is reduced-cost fixing. To keep the schedules that tie with a cost, pass one more.
    pub fn table_below(&self, cost_to_beat: i64) -> CostTable {
        let mut table = self.table.clone();
        match &self.dual {
            None => table.retain(|_, _, _| false),
            Some(dual) => {
                let (paths, problem) = (dual.paths(), &dual.costs.problem);
                let room = (i128::from(cost_to_beat) - 1 - i128::from(problem.constant)) * SCALE
                    - paths.value;
                let mut places = vec![0; table.width()];
                dual.jobs.iter().enumerate().for_each(|(place, &job)| places[job] = place);
                table.retain(|job, start, net| {
                    dual.detour(paths, places[job], start - problem.origin, net) <= room
                });
            }
        }
        table
    }

    /// Returns a fractional solution to branch on: for each job, its starts in rising order with
    /// shares that add up to 1. The list of a removed job is empty, and so are all lists if the
    /// table is infeasible.
    ///
    /// It is a mix of paths that are nearly cheapest at the final prices, so it approximates an
    /// optimal solution of the relaxation, and may overload the machines a little. It takes about
    /// as long as a warm bound.
    pub fn fractional_starts(&self) -> Vec<Vec<(i64, f64)>> {
        let mut all = vec![Vec::new(); self.table.width()];
        let Some(dual) = &self.dual else { return all };
        let prices: Vec<_> = dual.prices.iter().map(|&price| price as f64 / SCALE as f64).collect();
        for (mut shares, &job) in
            fractional::starts(&dual.costs, dual.repeats, &prices).into_iter().zip(&dual.jobs)
        {
            shares.iter_mut().for_each(|share| share.0 += dual.costs.problem.origin);
            all[job] = shares;
        }
        all
    }
}

impl Dual {
    pub fn new(costs: Costs, repeats: Repeats, jobs: Vec<usize>, prices: Vec<i128>) -> Self {
        Self { costs, repeats, jobs, prices, paths: OnceLock::new() }
    }

    fn paths(&self) -> &Paths {
        self.paths.get_or_init(|| {
            let Self { costs, repeats, prices, .. } = self;
            let from = Watch::unlimited(|watch| costs.paths_from(prices, *repeats, watch));
            let value = integer::total(&costs.problem, prices, &from);
            Paths { to: costs.paths_to(prices, *repeats, &from), from, value }
        })
    }

    /// The scaled reduced cost of a start, for the table's index and the caller's clock.
    fn reduced_cost(&self, job: usize, start: i64) -> Option<i128> {
        let place = self.jobs.binary_search(&job).ok()?;
        let row = &self.costs.rows[place];
        let net = row.net_at(start.checked_sub(row.first)?)?;
        Some(self.detour(self.paths(), place, start - self.costs.problem.origin, net))
    }

    /// The scaled reduced cost of an allowed start with the cost `net`, on the problem's own terms.
    #[inline]
    fn detour(&self, paths: &Paths, job: usize, start: i64, net: i64) -> i128 {
        let beside = |label: &Label<i128>| match self.repeats {
            Repeats::Allowed => label.best,
            Repeats::Banned => label.after(job as u32),
        };
        let end = start + self.costs.problem.tasks[job].processing;
        let own = i128::from(net) * SCALE - self.prices[job];
        beside(&paths.to[start as usize]) + own + beside(&paths.from[end as usize])
    }
}
