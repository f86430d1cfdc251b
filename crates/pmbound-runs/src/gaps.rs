//! What lies at least between two runs on a machine, whatever other jobs run between them.

use std::sync::Arc;

use pmbound_model::{Budget, Instance};

/// A time after all others, such as the last start of a job that has no deadline.
pub(crate) const NEVER: i64 = i64::MAX / 4;

/// The least time from the end of one job to the start of a later one, and the least cost of the
/// set-ups in that time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    pub time: i64,
    pub cost: i64,
}

/// One machine's gaps, by families counted from 1. A time of [`NEVER`] says that there is no way.
#[derive(Debug)]
pub(crate) struct Gaps(Vec<Vec<Gap>>);

impl Gaps {
    /// Runs Floyd and Warshall's recursion twice at once. Passing through a family takes the time of
    /// its shortest job, and costs nothing. It is `None` if the budget is interrupted.
    pub fn new(instance: &Instance, machine: usize, weight: i64, budget: &Budget) -> Option<Self> {
        let all = || [None].into_iter().chain((0..instance.rules().families.len()).map(Some));
        let direct = |before, after| match instance.allows_setup(machine, before, after) {
            true => {
                let time = instance.setup_on(machine, before, after);
                Gap { time, cost: time.saturating_mul(weight).min(NEVER) }
            }
            false => Gap { time: NEVER, cost: NEVER },
        };
        let mut gaps: Vec<Vec<_>> = all().map(|f| all().map(|g| direct(f, g)).collect()).collect();
        let mut shortest = vec![NEVER; gaps.len()];
        for (index, job) in instance.jobs().iter().enumerate() {
            let own = &mut shortest[number(instance.job_rules(index).family)];
            *own = job.processing().min(*own);
        }
        for (via, length) in shortest.into_iter().enumerate().filter(|via| via.1 < NEVER) {
            budget.interrupted().is_none().then_some(())?;
            let onwards = gaps[via].clone();
            for row in &mut gaps {
                let first = row[via];
                for (gap, then) in row.iter_mut().zip(&onwards) {
                    gap.time = gap.time.min(first.time + length + then.time);
                    gap.cost = gap.cost.min(first.cost + then.cost);
                }
            }
        }
        Some(Self(gaps))
    }
}

fn number(family: Option<usize>) -> usize {
    family.map_or(0, |family| family + 1)
}

/// The families that the relaxation tells apart on one class of machines. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Columns {
    /// Ascending.
    pub families: Vec<Option<usize>>,
    /// `None` if set-ups are left out.
    gaps: Option<Arc<Gaps>>,
}

impl Columns {
    /// Takes the family of each job that the class can run.
    pub fn new(families: impl Iterator<Item = Option<usize>>, gaps: Option<Arc<Gaps>>) -> Self {
        let mut families: Vec<_> = families.take_while(|_| gaps.is_some()).collect();
        families.sort_unstable();
        families.dedup();
        families.extend(families.is_empty().then_some(None));
        Self { families, gaps }
    }

    pub fn count(&self) -> usize {
        self.families.len()
    }

    pub fn counts_setups(&self) -> bool {
        self.gaps.is_some()
    }

    /// The column of a family that the class can run.
    #[inline]
    pub fn of(&self, family: Option<usize>) -> usize {
        if self.counts_setups() { self.families.partition_point(|&own| own < family) } else { 0 }
    }

    /// The gap from a job of the family `before` to one in `column`, unless none can follow.
    pub fn gap(&self, before: Option<usize>, column: usize) -> Option<Gap> {
        let Some(gaps) = &self.gaps else { return Some(Gap::default()) };
        Some(gaps.0[number(before)][number(self.families[column])]).filter(|gap| gap.time < NEVER)
    }
}
