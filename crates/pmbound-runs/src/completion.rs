//! What prices prove of the jobs that a partial schedule leaves.

use pmbound_model::{Budget, RunPrices};

use crate::{RunGraph, Rung, table::Table};

/// The most entries, at 16 bytes each.
const MAX_ENTRIES: usize = 6_000_000;

/// The cheapest path of each class from any moment on. All numbers are over
/// [`SCALE`](pmbound_dual::integer::SCALE), and net of the least costs.
pub struct Completion {
    /// The job prices.
    pub prices: Vec<i128>,
    /// Each class's cheapest path from its ready time.
    pub paths: Vec<i128>,
    /// For each class, its first cell, its cheapest path of all, and the paths by cell and family.
    tables: Vec<(i64, i128, Vec<i128>)>,
    unit: i64,
}

impl Completion {
    /// `None` if interrupted, or if the tables are too large.
    pub fn new(graph: &RunGraph, rung: &Rung, budget: &Budget) -> Option<Self> {
        let prices = graph.integer_prices(rung.unit, &rung.prices);
        let (mut paths, mut tables, mut entries) = (Vec::new(), Vec::new(), 0);
        graph.value(&mut Table::default(), rung.unit, &prices, budget, |table, path| {
            entries += table.after.len();
            paths.push(path);
            if entries <= MAX_ENTRIES {
                tables.push((
                    table.base,
                    table.cheapest(),
                    table.after.iter().map(|label| label.best).collect(),
                ));
            }
        })?;
        (entries <= MAX_ENTRIES).then_some(Self { prices, paths, tables, unit: rung.unit })
    }

    /// The prices as a certificate holds them.
    pub fn run_prices(&self, graph: &RunGraph) -> RunPrices {
        graph.run_prices(&self.prices, self.unit)
    }

    /// No more than the costs less the prices of any jobs that follow `job`, which ends at `end`.
    pub fn after(&self, graph: &RunGraph, class: usize, job: u32, end: i64) -> i128 {
        let (base, cheapest, paths) = &self.tables[class];
        let cell = graph.calendar(class).work_by(end) / self.unit - base;
        if cell < 0 {
            // A set-up may be over before the first cell.
            return *cheapest;
        }
        let slot = (cell as usize)
            .saturating_mul(graph.columns[class].count())
            .saturating_add(graph.column(class, job));
        paths.get(slot).copied().unwrap_or(0)
    }
}
