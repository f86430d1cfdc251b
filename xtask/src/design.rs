//! The paper's design of instances (§6), with fixed seeds.

use std::fmt;

use anyhow::Result;
use pmbound::{Instance, Objective, Scheme};

pub const MACHINES: [usize; 5] = [2, 3, 4, 5, 10];

/// One instance of the design.
#[derive(Clone, Copy)]
pub struct Draw {
    pub objective: Objective,
    pub jobs: usize,
    pub machines: usize,
    /// An index into [`Scheme::paper_design`].
    setting: usize,
    /// Counts the instances that share all of the above.
    pub replicate: usize,
}

impl Draw {
    fn scheme(&self) -> Scheme {
        Scheme::paper_design(self.objective)[self.setting]
    }

    /// The parameters side by side in decimal, so that no two draws share it.
    pub fn seed(&self) -> u64 {
        let parts = [self.machines, self.objective as usize, self.setting, self.replicate];
        parts.into_iter().fold(self.jobs as u64, |seed, part| 100 * seed + part as u64)
    }

    pub fn instance(&self) -> Result<Instance> {
        Ok(self.scheme().generate(self.jobs, self.machines, self.seed())?)
    }
}

impl fmt::Display for Draw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n{}-m{}-{}-", self.jobs, self.machines, self.objective)?;
        match self.scheme() {
            Scheme::HaririPotts { spread } => write!(f, "R{spread}"),
            Scheme::Chu { alpha, beta } => write!(f, "a{alpha}-b{beta}"),
            other => write!(f, "{other:?}"),
        }?;
        write!(f, "-{}", self.replicate)
    }
}

/// Every setting for each objective and number of machines. Each has the paper's 5 or 10 instances,
/// or `replicates` if that is fewer.
pub fn full(
    objectives: &[Objective],
    jobs: usize,
    machines: &[usize],
    replicates: Option<usize>,
) -> Vec<Draw> {
    let mut draws = Vec::new();
    for &objective in objectives {
        let papers = if objective.uses_due_dates() { 10 } else { 5 };
        for &machines in machines {
            for setting in 0..Scheme::paper_design(objective).len() {
                let draw = |replicate| Draw { objective, jobs, machines, setting, replicate };
                draws.extend((0..replicates.unwrap_or(papers).min(papers)).map(draw));
            }
        }
    }
    draws
}

/// Up to ten first instances for each objective. Five of them cover all numbers of machines.
pub fn spread(objectives: &[Objective], jobs: usize, count: usize) -> Vec<Draw> {
    let mut draws = Vec::new();
    for &objective in objectives {
        let (settings, turn) = (Scheme::paper_design(objective).len(), objective as usize);
        draws.extend((0..count.min(10)).map(|index| Draw {
            objective,
            jobs,
            machines: MACHINES[(2 * index + turn) % MACHINES.len()],
            // Seven has no factor in common with ten or twelve, so no setting comes twice.
            setting: (7 * index + turn) % settings,
            replicate: 0,
        }));
    }
    draws
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_design_has_the_papers_size_and_holds_each_spread() {
        let draws = full(Objective::ALL, 20, &MACHINES, None);
        let seeds: BTreeSet<_> = draws.iter().map(Draw::seed).collect();
        let names: BTreeSet<_> = draws.iter().map(Draw::to_string).collect();
        assert_eq!([seeds.len(), names.len()], [5 * (50 + 50 + 120 + 120); 2]);
        let few: BTreeSet<_> = spread(Objective::ALL, 20, 10).iter().map(Draw::seed).collect();
        assert!(few.len() == 40 && few.is_subset(&seeds));
    }
}
