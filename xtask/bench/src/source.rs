//! Where the instances of `quick`, `limits`, `linked` and `gaps` come from, as data that fits a table.

use anyhow::{Result, ensure};
use pmbound::{
    Instance, Job,
    Objective::{self, WeightedTardiness},
    Scheme,
};
use xtask::{
    listing::{self, Listed},
    runs,
};

use super::{
    case::{Case, finer_unit, scheme_name},
    extremes::Extreme,
    selection::{Selection, name_of},
};

#[derive(Clone, Copy)]
pub enum Source {
    /// A scheme of `generate`, with the numbers of jobs and of machines.
    Drawn(Scheme, Objective, usize, usize),
    /// The same in a unit of time that is a thousand times finer.
    Finer(Scheme, Objective, usize, usize),
    /// An instance at the edge of the model, with the numbers of jobs and of machines.
    Edge(Extreme, usize, usize),
    /// Log-normal lengths under the makespan, with the numbers of jobs and of identical machines.
    LogNormal(usize, usize),
    /// Of a published set's instances with this number of jobs, so many, evenly spaced.
    Published(&'static str, usize, usize),
}

impl Source {
    pub fn is_published(&self) -> bool {
        matches!(self, Self::Published(..))
    }

    pub fn jobs(&self) -> usize {
        let (Self::Drawn(_, _, jobs, _)
        | Self::Finer(_, _, jobs, _)
        | Self::Edge(_, jobs, _)
        | Self::LogNormal(jobs, _)
        | Self::Published(_, jobs, _)) = *self;
        jobs
    }

    /// Its instances: one for each seed if it is generated, and none without `--public` if it is not.
    pub fn cases<Row: Copy>(self, row: Row, selection: &Selection) -> Result<Vec<Case<Row>>> {
        let Self::Published(set, jobs, count) = self else {
            return self.drawn(row, selection.seeds());
        };
        let Some(dir) = &selection.public else { return Ok(Vec::new()) };
        let mut lines = listing::read_set(dir, set)?;
        lines.retain(|line| line.n == jobs);
        ensure!(!lines.is_empty(), "{set} has no instance of {jobs} jobs");
        // A set starts with its easiest, so the spacing starts half a step in.
        let half_step = lines.len() / count / 2;
        lines.rotate_left(half_step);
        runs::spaced(lines, count).iter().map(|line| Case::published(row, line, dir)).collect()
    }

    fn drawn<Row: Copy>(self, row: Row, seeds: &[u64]) -> Result<Vec<Case<Row>>> {
        let seeds = seeds.iter();
        match self {
            Self::Drawn(scheme, objective, jobs, machines)
            | Self::Finer(scheme, objective, jobs, machines) => {
                let is_finer = matches!(self, Self::Finer(..));
                let set = full_name(scheme) + if is_finer { "-finer" } else { "" };
                let case = |&seed| {
                    let drawn = scheme.generate(jobs, machines, seed)?;
                    let instance = if is_finer { finer_unit(&drawn, seed)? } else { drawn };
                    let name = format!("{set}-n{jobs}-m{machines}-{objective}-s{seed}");
                    Ok(Case::new(row, &set, name, instance, objective))
                };
                seeds.map(case).collect()
            }
            Self::Edge(kind, jobs, machines) => {
                let set = name_of(kind);
                let case = |&seed| {
                    let (instance, best_known) = kind.generate(jobs, machines, seed)?;
                    let name = format!("{set}-n{jobs}-m{machines}-s{seed}");
                    Ok(Case {
                        best_known,
                        ..Case::new(row, &set, name, instance, WeightedTardiness)
                    })
                };
                seeds.map(case).collect()
            }
            Self::LogNormal(jobs, machines) => {
                let case = |&seed| {
                    let (name, instance) = (
                        format!("log-normal-n{jobs}-m{machines}-s{seed}"),
                        log_normal(jobs, machines, seed)?,
                    );
                    Ok(Case::new(row, "log-normal", name, instance, Objective::Makespan))
                };
                seeds.map(case).collect()
            }
            Self::Published(..) => Ok(Vec::new()),
        }
    }
}

/// The instances that these sources generate, one for each seed.
pub fn generated(sources: &[Source], seeds: &[u64]) -> Result<Vec<Case<()>>> {
    let each: Result<Vec<_>> = sources.iter().map(|source| source.drawn((), seeds)).collect();
    Ok(each?.into_iter().flatten().collect())
}

/// The instances of a published set that are wanted, which are none without `--public`.
pub fn published(
    set: &str,
    selection: &Selection,
    is_wanted: impl FnMut(&Listed) -> bool,
) -> Result<Vec<Case<()>>> {
    let Some(dir) = &selection.public else { return Ok(Vec::new()) };
    let lines = listing::read_set(dir, set)?.into_iter().filter(is_wanted);
    lines.map(|line| Case::published((), &line, dir)).collect()
}

/// Lengths like those of tests or build steps in milliseconds: their median is 3 s, and their
/// logarithms have a standard deviation of 1.2. The normal draws are by Box and Muller.
fn log_normal(jobs: usize, machines: usize, seed: u64) -> Result<Instance> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let job = |_| {
        let normal =
            (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
        Job::new((3000.0 * (1.2 * normal).exp()).ceil() as i64)
    };
    Ok(Instance::new(machines, (0..jobs).map(job).collect())?)
}

/// With the parameters, since a case's name must be its own.
fn full_name(scheme: Scheme) -> String {
    match scheme {
        Scheme::HaririPotts { spread } => format!("hariri-potts-R{spread}"),
        Scheme::Chu { alpha, beta } => format!("chu-a{alpha}-b{beta}"),
        _ => scheme_name(scheme),
    }
}
