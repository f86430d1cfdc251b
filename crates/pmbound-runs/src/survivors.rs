//! The runs that a schedule below some cost can use.
//!
//! A schedule costs the sum of the prices plus one path a machine. If the cheapest path through a
//! run lifts that sum to the cost to beat, no better schedule has the run. That holds under every
//! feature: of the path before and after the run, only the runs that earn are counted.

use pmbound_dual::{Label, integer::SCALE};
use pmbound_model::Budget;

use crate::{
    RunGraph,
    table::{Table, Window},
};

/// A run that is left. Its numbers are over [`SCALE`], and net of its class's cheapest path.
#[derive(Clone, Copy, Debug)]
pub struct Survivor {
    /// The job's index.
    pub job: u32,
    /// The class's index.
    pub class: u32,
    /// The start, in working time.
    pub work: i64,
    /// The cheapest path up to its end.
    pub through: i128,
    /// The cheapest path from its start.
    pub onwards: i128,
    /// The cheapest whole path that has it.
    pub excess: i128,
}

/// All runs of the schedules that end by the horizon and cost less than `below`.
pub struct Survivors {
    /// By class, and then by start.
    pub runs: Vec<Survivor>,
    /// The cost, net of the constant. It is the one asked for, or lower if that left too many.
    pub below: i64,
    /// What the prices prove, over [`SCALE`].
    value: i128,
    /// Runs and set-ups looked at.
    pub work: u64,
}

impl Survivors {
    /// What the prices prove, net of the constant.
    pub fn bound(&self) -> i64 {
        pmbound_model::div_ceil(self.value, SCALE).clamp(0, self.below.into()) as i64
    }

    /// The greatest excess of a path in such a schedule.
    pub fn room(&self) -> i128 {
        (SCALE * (i128::from(self.below) - 1)).saturating_sub(self.value).min(i128::MAX / 8)
    }

    /// Lowers the cost until no more than `most` runs are left.
    pub fn keep(&mut self, most: usize) {
        if self.runs.len() > most {
            let mut excesses: Vec<_> = self.runs.iter().map(|run| run.excess).collect();
            let first_out = *excesses.select_nth_unstable(most).1;
            let below = pmbound_model::div_ceil(self.value + first_out, SCALE);
            self.below = below.clamp(0, self.below.into()) as i64;
            let room = self.room();
            self.runs.retain(|run| run.excess <= room);
        }
    }
}

impl RunGraph {
    /// At most `most` runs, judged by `prices` in integers and on the finest grid. Prices and
    /// `below` are net of the least costs. `None` if interrupted, or if the table is too large.
    pub fn survivors(
        &self,
        prices: &[f64],
        below: i64,
        most: usize,
        budget: &Budget,
    ) -> Option<Survivors> {
        let (prices, mut table) = (self.integer_prices(1, prices), Table::default());
        let value = self.value(&mut table, 1, &prices, budget, |_, _| {})?;
        let mut found = Survivors { runs: Vec::new(), below, value, work: 0 };
        for class in 0..self.classes.len() {
            if found.room() < 0 {
                break;
            }
            while table
                .lay_out(self, class, 1, &prices, (found.room() / SCALE + 1) as f64)
                .is_none()
            {
                // Aim lower, where the jobs' windows are shorter.
                let lower =
                    (found.room() / SCALE / 2).try_into().ok().filter(|&by: &i64| by > 0)?;
                found.below = found.below.checked_sub(lower).filter(|&below| below > 0)?;
            }
            let best = table.fill(self, budget)?;
            self.sweep(&table, class, best, &mut found, most, budget)?;
        }
        let room = found.room();
        found.runs.retain(|run| run.excess <= room);
        found.keep(most);
        found.work = table.work;
        Some(found)
    }

    /// The recursion forwards. A run that is discarded takes no part in later paths.
    fn sweep(
        &self,
        table: &Table<i128>,
        class: usize,
        best: i128,
        found: &mut Survivors,
        most: usize,
        budget: &Budget,
    ) -> Option<()> {
        let (columns, unreached) = (table.columns, Label::idle(i128::MAX / 4));
        // The paths after which a family may start in a cell, and those whose last job ends there.
        let mut free = vec![unreached; table.count * columns];
        let mut ended = free.clone();
        for column in 0..columns {
            free[table.first_cell(self, column) * columns + column] = Label::idle(-best);
        }
        let mut waiting: Vec<_> = table.windows.iter().collect();
        waiting.sort_unstable_by_key(|window| std::cmp::Reverse((window.first, window.job)));
        let mut open: Vec<&Window<i128>> = Vec::new();
        for cell in 0..table.count {
            let row = cell * columns;
            for (before, paths) in ended[row..row + columns].iter().enumerate() {
                for column in (0..columns).filter(|_| *paths != unreached) {
                    let label =
                        &mut free[table.next_cell(self, before, cell, column) * columns + column];
                    if column == before {
                        label.merge(paths)
                    } else {
                        label.offer(paths.best, paths.job)
                    }
                }
            }
            for slot in (row..row + columns).filter(|_| cell > 0) {
                let earlier = free[slot - columns];
                free[slot].merge(&earlier);
            }
            open.extend(std::iter::from_fn(|| waiting.pop_if(|window| window.first <= cell)));
            open.retain(|window| window.last >= cell);
            let room = found.room();
            for window in &open {
                let Some(net) = table.net(window, cell) else { continue };
                let (job, end) = (window.job, (cell + window.span) * columns + window.column);
                let through = free[row + window.column].after(job) + net;
                let rest = table.after[end].after(job);
                if through + rest <= room {
                    if net < 0 {
                        ended[end].offer(through, job);
                    }
                    let (class, work) = (class as u32, table.base + cell as i64);
                    found.runs.push(Survivor {
                        job,
                        class,
                        work,
                        through,
                        onwards: net + rest,
                        excess: through + rest,
                    });
                }
            }
            if found.runs.len() > most + most / 2 {
                found.keep(most);
            }
            if cell % 64 == 0 {
                budget.interrupted().is_none().then_some(())?;
            }
        }
        Some(())
    }
}
