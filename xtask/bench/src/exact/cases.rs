//! The instances of each row, and the default sample of them, which is fixed before anything is measured.

use std::{collections::BTreeMap, path::Path};

use anyhow::{Result, ensure};
use pmbound::{Objective, Scheme, certificate::INFEASIBLE};
use xtask::listing::{self, Listed};

use super::{Case, Row};
use crate::{
    selection::{Selection, name_of},
    workloads,
};

const SAMPLE_SIZE: usize = 25;
pub const SAMPLE: &str =
    "The sample: 25 evenly spaced instances of each larger set, but all of model";
/// The targets for certificates end here.
const MOST_CERTIFIED_JOBS: usize = 50;

pub fn of(row: Row, selection: &Selection) -> Result<Vec<Case>> {
    let (set, jobs) = match row {
        Row::OrlibParallel => ("orlib-parallel", 100..=100),
        Row::Tanaka150 => ("tanaka-wt", 150..=150),
        Row::Tanaka250 => ("tanaka-wt", 250..=250),
        Row::Kramer => ("kramer", 100..=100),
        Row::KramerLarge => ("kramer-large", 150..=200),
        Row::Geiger => ("geiger", 100..=100),
        Row::Families => return families(selection),
        Row::Certified => return certified(selection),
    };
    let Some(dir) = &selection.public else { return Ok(Vec::new()) };
    let mut lines = listing::read_set(dir, set)?;
    lines.retain(|line| jobs.contains(&line.n));
    ensure!(!lines.is_empty(), "{} lists no instance for {}", dir.display(), name_of(row));
    load(row, sample(lines, selection.full), dir)
}

fn load(row: Row, lines: Vec<Listed>, dir: &Path) -> Result<Vec<Case>> {
    lines.iter().map(|line| Case::published(row, line, dir)).collect()
}

fn families(selection: &Selection) -> Result<Vec<Case>> {
    let (mut cases, jobs, machines) = (Vec::new(), 100, 5);
    for (set, scheme) in [("products", Scheme::Products), ("shop", Scheme::Shop)] {
        for &seed in selection.seeds_or(&[1, 2]) {
            let instance = scheme.generate(jobs, machines, seed)?;
            let name = format!("{set}-n{jobs}-m{machines}-s{seed}");
            cases.push(Case::new(Row::Families, set, name, instance, Objective::WeightedTardiness));
        }
    }
    Ok(cases)
}

fn certified(selection: &Selection) -> Result<Vec<Case>> {
    let (row, mut cases) = (Row::Certified, Vec::new());
    if let Some(dir) = &selection.public {
        let mut sets: BTreeMap<String, Vec<Listed>> = BTreeMap::new();
        for line in listing::read::<Listed>(dir)? {
            if line.n <= MOST_CERTIFIED_JOBS {
                sets.entry(line.set.clone()).or_default().push(line);
            }
        }
        for lines in sets.into_values() {
            cases.extend(load(row, sample(lines, selection.full), dir)?);
        }
    }
    let small = workloads::cases::generated(workloads::Row::Small, selection.seeds(), true)?;
    cases.extend(sample(small, selection.full).into_iter().map(|case| {
        let optimum = case.optimum();
        Case::new(row, "small", case.name, case.instance, case.objective).with_optimum(optimum)
    }));
    cases.extend(pmbound_testkit::shop_cases().into_iter().map(|case| {
        let optimum = Some(case.optimum.unwrap_or(INFEASIBLE));
        Case::new(row, "model", case.name, case.instance, case.objective).with_optimum(optimum)
    }));
    Ok(cases)
}

/// One item from each of 25 equal stretches, unless the `full` set is wanted.
///
/// The sets made as OR-Library's have 25 classes in a row, so a stretch is a class, and the place in
/// it moves on by one from each to the next. Of two items it is always the first: `orlib-parallel`
/// runs through the classes once for each number of machines, and each class then comes up once.
fn sample<T>(items: Vec<T>, full: bool) -> Vec<T> {
    let all = items.len();
    let place = |stretch: usize| {
        let [from, to] = [stretch, stretch + 1].map(|edge| edge * all / SAMPLE_SIZE);
        if to - from > 2 { from + stretch % (to - from) } else { from }
    };
    let places: Vec<_> = (0..SAMPLE_SIZE).map(place).collect();
    let kept = items.into_iter().enumerate().filter(|(index, _)| full || places.contains(index));
    kept.map(|(_, item)| item).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn distinct(all: usize, key: fn(usize) -> usize) -> usize {
        sample((0..all).collect(), false).into_iter().map(key).collect::<BTreeSet<_>>().len()
    }

    #[test]
    fn the_sample_takes_every_class_and_every_place_in_a_class() {
        assert_eq!([distinct(125, |item| item / 5), distinct(125, |item| item % 5)], [25, 5]);
        assert_eq!([distinct(100, |item| item / 4), distinct(100, |item| item % 4)], [25, 4]);
        // The classes on two machines, then on four.
        assert_eq!([distinct(50, |item| item % 25), distinct(50, |item| item / 25)], [25, 2]);
    }

    #[test]
    fn a_small_set_is_taken_whole() {
        for all in 0..300 {
            assert_eq!(distinct(all, |item| item), all.min(SAMPLE_SIZE));
            assert_eq!(sample((0..all).collect(), true).len(), all);
        }
    }
}
