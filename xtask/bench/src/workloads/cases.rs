//! The instances of each row, and the default sample of them.
//!
//! The sample is fixed before anything is measured: it takes every shape and size, and two numbers
//! of machines for each, which move on by one from each to the next.

use anyhow::{Result, ensure};
use pmbound::{
    Objective::{self, WeightedCompletion, WeightedTardiness},
    Scheme::{self, Backlog, Cluster, Products, Shop},
};
use xtask::listing::{self, Listed};

use super::{Case, Row};
use crate::{
    case::{finer_unit, scheme_name},
    selection::Selection,
};

const SMALL_MACHINES: [usize; 4] = [1, 2, 3, 4];
const MACHINES: [usize; 5] = [1, 3, 10, 20, 50];
/// The instances of each size of `geiger` in the sample.
const GEIGER_SAMPLE: usize = 5;

/// A row's instances. `auto` has none of its own.
pub fn of(row: Row, selection: &Selection) -> Result<Vec<Case>> {
    match row {
        Row::Geiger100 => geiger(row, 100, selection),
        Row::Geiger1000 => geiger(row, 1000, selection),
        _ => generated(row, selection.seeds(), selection.full),
    }
}

pub fn generated(row: Row, seeds: &[u64], full: bool) -> Result<Vec<Case>> {
    let chu = Scheme::Chu { alpha: 0.5, beta: 0.5 };
    let (schemes, sizes): (&[Scheme], &[usize]) = match row {
        Row::Small => (&[Shop, Backlog, Cluster, Products], &[8, 12, 16, 20]),
        Row::Families => (&[Shop, Backlog, Products], &[100, 1000, 10_000]),
        Row::Cluster => (&[Cluster], &[300, 1000, 3000, 10_000]),
        Row::Chu => (&[chu], &[10_000, 100_000]),
        Row::Geiger100 | Row::Geiger1000 | Row::Auto => return Ok(Vec::new()),
    };
    let (machines, variants): (&[usize], &[(Objective, bool)]) = match row {
        Row::Small => (
            &SMALL_MACHINES,
            &[
                (WeightedTardiness, false),
                (WeightedTardiness, true),
                (WeightedCompletion, true),
                (WeightedCompletion, false),
            ],
        ),
        _ => (&MACHINES, &[(WeightedTardiness, false)]),
    };
    let mut cases = Vec::new();
    let shapes = schemes.iter().flat_map(|&scheme| sizes.iter().map(move |&jobs| (scheme, jobs)));
    for ((scheme, jobs), shape) in shapes.zip(0..) {
        for (&(objective, finer), variant) in variants.iter().zip(0..) {
            for machines in sample(machines, shape + variant, full) {
                for &seed in seeds {
                    let drawn = scheme.generate(jobs, machines, seed)?;
                    let instance = if finer { finer_unit(&drawn, seed)? } else { drawn };
                    let family = scheme_name(scheme);
                    let unit = if finer { "-finer" } else { "" };
                    let name = format!("{family}{unit}-n{jobs}-m{machines}-{objective}-s{seed}");
                    let optimum =
                        (jobs <= 8).then(|| pmbound_testkit::optimum(&instance, objective));
                    cases.push(
                        Case::new(row, &family, name, instance, objective).with_optimum(optimum),
                    );
                }
            }
        }
    }
    Ok(cases)
}

/// Two numbers of machines that are not neighbours, or all.
fn sample(machines: &[usize], turn: usize, full: bool) -> Vec<usize> {
    let two = [turn, turn + 2].map(|index| machines[index % machines.len()]);
    if full { machines.to_vec() } else { two.to_vec() }
}

fn geiger(row: Row, jobs: usize, selection: &Selection) -> Result<Vec<Case>> {
    let Some(dir) = &selection.public else { return Ok(Vec::new()) };
    let mut lines = listing::read_set(dir, "geiger")?;
    lines.retain(|line| line.n == jobs);
    let lines = xtask::runs::spaced(lines, if selection.full { usize::MAX } else { GEIGER_SAMPLE });
    let load = |line: Listed| {
        ensure!(line.is_proven(), "{} has no proven optimum", line.file);
        Case::published(row, &line, dir)
    };
    lines.into_iter().map(load).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_sample_is_an_even_half_of_the_small_instances() -> Result<()> {
        let small = |full| generated(Row::Small, &[1], full);
        let (sample, all) = (small(false)?, small(true)?);
        let names = |cases: &[Case]| cases.iter().map(|case| case.name.clone()).collect();
        let [some, every]: [BTreeSet<_>; 2] = [names(&sample), names(&all)];
        assert!((some.len(), every.len()) == (128, 256) && some.is_subset(&every));
        for jobs in [8, 12, 16, 20] {
            for machines in SMALL_MACHINES {
                let size = format!("-n{jobs}-m{machines}-");
                assert_eq!(some.iter().filter(|name| name.contains(&size)).count(), 8);
            }
        }
        Ok(())
    }
}
