//! The instances of each set, and the default sample of them, which is fixed before anything is measured.

use std::path::Path;

use anyhow::{Result, ensure};
use pmbound::{Instance, Objective, Scheme};
use pmbound_io::ReadOptions;
use serde::Deserialize;

use super::Set;
use crate::{bench::Args, listing, runs};

const PLANT_JOBS: [usize; 3] = [20, 100, 1000];
/// With more machines, a plant of 100 jobs often has no late job, and so no gap to measure.
const PLANT_MACHINES: [usize; 4] = [2, 3, 4, 5];
/// The targets of `common-due-date` end here.
pub const MOST_DUE_DATE_JOBS: usize = 200;

pub const SAMPLE: &str = "The sample: evenly spaced in the order of values.csv, 20 of unrelated-wc, 15 of \
    common-due-date up to 200 jobs, 10 of capacity-tardiness and 12 of setups; and plants of 20, 100 and \
    1,000 jobs on 2 to 5 machines";

pub struct Case {
    pub set: Set,
    pub name: String,
    pub instance: Instance,
    pub objective: Objective,
    /// The cheapest published schedule.
    pub best_known: Option<i64>,
    /// Whether that is proved optimal.
    pub is_optimum: bool,
}

impl Case {
    pub fn jobs(&self) -> usize {
        self.instance.jobs().len()
    }
}

/// A line of `values.csv`.
#[derive(Deserialize)]
struct Published {
    set: String,
    file: String,
    n: usize,
    objective: String,
    best_known: Option<i64>,
    proven: String,
}

pub fn of(set: Set, bench: &Args) -> Result<Vec<Case>> {
    let is_wanted = |jobs: usize| bench.jobs.is_empty() || bench.jobs.contains(&jobs);
    let (sample, most_jobs) = match set {
        Set::UnrelatedWc => (20, usize::MAX),
        Set::CommonDueDate => (15, MOST_DUE_DATE_JOBS),
        Set::CapacityTardiness => (10, usize::MAX),
        Set::Setups => (12, usize::MAX),
        Set::Plant => {
            return plants(
                PLANT_JOBS.into_iter().filter(|&jobs| is_wanted(jobs)),
                bench.selection.seeds(),
            );
        }
    };
    let Some(folder) = &bench.selection.public else { return Ok(Vec::new()) };
    let mut lines: Vec<Published> = listing::read(folder)?;
    lines.retain(|line| line.set == set.name());
    ensure!(!lines.is_empty(), "{} lists no instance of {}", folder.display(), set.name());
    if !bench.selection.full {
        lines.retain(|line| line.n <= most_jobs);
        lines = runs::spaced(lines, sample);
    }
    lines.into_iter().filter(|line| is_wanted(line.n)).map(|line| line.load(set, folder)).collect()
}

fn plants(sizes: impl Iterator<Item = usize>, seeds: &[u64]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for jobs in sizes {
        for (machines, &seed) in
            PLANT_MACHINES.into_iter().flat_map(|m| seeds.iter().map(move |seed| (m, seed)))
        {
            cases.push(Case {
                set: Set::Plant,
                name: format!("plant-n{jobs}-m{machines}-s{seed}"),
                instance: Scheme::Plant.generate(jobs, machines, seed)?,
                objective: Objective::WeightedTardiness,
                best_known: None,
                is_optimum: false,
            });
        }
    }
    Ok(cases)
}

impl Published {
    fn load(self, set: Set, folder: &Path) -> Result<Case> {
        let instance =
            pmbound_io::read_path(folder.join(&self.file), &ReadOptions::new())?.into_instance();
        ensure!(instance.jobs().len() == self.n, "{} does not have {} jobs", self.file, self.n);
        let (objective, is_optimum) = (self.objective.parse()?, self.proven == "yes");
        Ok(Case {
            set,
            name: self.file,
            instance,
            objective,
            best_known: self.best_known,
            is_optimum,
        })
    }
}
