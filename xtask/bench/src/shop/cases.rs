//! The instances of each set, and the default sample of them, which is fixed before anything is measured.

use anyhow::Result;
use pmbound::{Objective, Scheme};
use xtask::{listing, runs};

use super::{Case, Set};
use crate::Args;

const PLANT_JOBS: [usize; 3] = [20, 100, 1000];
/// With more machines, a plant of 100 jobs often has no late job, and so no gap to measure.
const PLANT_MACHINES: [usize; 4] = [2, 3, 4, 5];
/// The targets of `common-due-date` end here.
pub const MOST_DUE_DATE_JOBS: usize = 200;

pub const SAMPLE: &str = "The sample: evenly spaced in the order of values.csv, 20 of unrelated-wc, 15 of \
    common-due-date up to 200 jobs, 10 of capacity-tardiness and 12 of setups; and plants of 20, 100 and \
    1,000 jobs on 2 to 5 machines";

pub fn of(set: Set, bench: &Args) -> Result<Vec<Case>> {
    let is_wanted = |jobs: usize| bench.keeps_size(jobs);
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
    let mut lines = listing::read_set(folder, &set.name())?;
    if !bench.selection.full {
        lines.retain(|line| line.n <= most_jobs);
        lines = runs::spaced(lines, sample);
    }
    lines.retain(|line| is_wanted(line.n));
    lines.iter().map(|line| Case::published(set, line, folder)).collect()
}

fn plants(sizes: impl Iterator<Item = usize>, seeds: &[u64]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for jobs in sizes {
        for (machines, &seed) in
            PLANT_MACHINES.into_iter().flat_map(|m| seeds.iter().map(move |seed| (m, seed)))
        {
            let name = format!("plant-n{jobs}-m{machines}-s{seed}");
            let instance = Scheme::Plant.generate(jobs, machines, seed)?;
            cases.push(Case::new(
                Set::Plant,
                "plant",
                name,
                instance,
                Objective::WeightedTardiness,
            ));
        }
    }
    Ok(cases)
}
